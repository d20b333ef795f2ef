//! A plan as other tools' settings.
//!
//! Where a tool cannot do what the plan does, the export is the nearest setting, scored anew by the
//! evaluator, or else a refusal that says why.

mod carrier;
mod encoder;
mod mpegts;
mod script;
mod streams;

mod chart;
mod clients;
mod ladder;
mod libvpx;
mod netem;
mod prompeg;
mod report;
mod srt;
mod sunshine;
mod webrtc;
mod wfb;

use std::str::FromStr;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use chart::{Chart, ChartOptions, chart};

use crate::error::{Error, ErrorCode, Result, Warning};
use crate::methods::{self, Solved};
use crate::plan::report::{PlanKind, TitleReport};
use crate::scenario::method::Method;
use crate::scenario::problem::{Problem, Title};
use crate::scenario::{Scenario, parse};
use crate::words;

macro_rules! formats {
    ($($variant:ident => $name:literal, $file:literal, $description:literal;)*) => {
        /// What a plan can be exported as.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum ExportFormat {
            $(#[doc = $description] $variant,)*
        }

        impl ExportFormat {
            /// Every format.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in the command, which [`str::parse`] reads.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            /// What it is, in a line.
            pub fn description(self) -> &'static str {
                match self { $(Self::$variant => $description,)* }
            }

            fn file_name(self) -> &'static str {
                match self { $(Self::$variant => $file,)* }
            }
        }
    };
}

formats! {
    Ffmpeg => "ffmpeg", "encode.sh", "FFmpeg script: an MP4 file for each layer";
    Hls => "hls", "hls.sh", "HLS ladder: an FFmpeg script with its playlist";
    Webrtc => "webrtc", "encodings.json", "WebRTC sendEncodings, as JSON";
    Libvpx => "libvpx", "layers.c", "libvpx spatial layers for VP9, as C";
    Srt => "srt", "srt.sh", "SRT script: each layer with its latency, and an FEC matrix where that helps";
    Prompeg => "prompeg", "prompeg.sh", "Pro-MPEG script: each layer over RTP with its best FEC matrix";
    Netem => "netem", "netem.sh", "netem script: each cluster's hardest link, for testing";
    Csv => "csv", "who-gets-what.csv", "Who gets what: every link's layer and quality, as CSV";
    Report => "report", "report.html", "Report with charts, as one HTML file";
    WfbNg => "wfb-ng", "wifibroadcast.cfg", "wfb-ng settings: fec_k and fec_n for an FPV link";
    Sunshine => "sunshine", "sunshine.conf", "Sunshine settings: fec_percentage, with the bitrate for Moonlight";
    Livekit => "livekit", "livekit.js", "LiveKit room options, as JavaScript";
    Jitsi => "jitsi", "jitsi.js", "Jitsi Meet settings, for config.js";
}

impl FromStr for ExportFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let names: Vec<&str> = Self::ALL.iter().map(|format| format.name()).collect();
        Self::ALL
            .iter()
            .copied()
            .find(|format| format.name() == name)
            .ok_or_else(|| parse::unknown_choice(name, &names).under("format"))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object of options")]
#[schemars(rename = "ExportOptions")]
pub struct ExportRequest {
    /// The name of the title to export, where there are several.
    pub title: Option<String>,
}

/// Settings for another tool.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Export {
    /// The settings, in the tool's own form.
    pub text: String,
    /// A name to save them under.
    pub file_name: String,
    /// Where they depart from the plan, and what they score then; and the plan's own warnings.
    pub warnings: Vec<Warning>,
}

/// Plans a scenario, and writes the plan of one title in another tool's form.
///
/// `title` may be left out where there is only one. Without it, [`ExportFormat::Csv`] and
/// [`ExportFormat::Report`] cover all titles.
pub fn export(scenario: &Scenario, format: ExportFormat, title: Option<&str>) -> Result<Export> {
    let problem = Problem::new(&scenario.document)?;
    export_title(scenario, &problem, format, title.map(|name| title_named(&problem, name)).transpose()?)
}

pub(crate) fn export_title(
    scenario: &Scenario,
    problem: &Problem,
    format: ExportFormat,
    title: Option<usize>,
) -> Result<Export> {
    let mut solved = methods::solve(problem, &scenario.document.method)?;
    methods::explain(problem, &scenario.document.method, &mut solved);
    let titles = title.and_then(|index| problem.titles.get(index..=index)).unwrap_or(&problem.titles);
    let write = match format {
        ExportFormat::Csv => {
            methods::effort::check_listing(titles.iter().map(|title| title.links.len()).sum(), "this export")?;
            return Ok(finished(format, clients::csv(problem, &solved, titles), Vec::new(), solved));
        }
        ExportFormat::Report => {
            return Ok(finished(format, report::html(scenario, problem, &solved, titles), Vec::new(), solved));
        }
        ExportFormat::Ffmpeg => ladder::mp4,
        ExportFormat::Hls => ladder::hls,
        ExportFormat::Webrtc => webrtc::encodings,
        ExportFormat::Livekit => webrtc::livekit,
        ExportFormat::Jitsi => webrtc::jitsi,
        ExportFormat::Libvpx => libvpx::layers,
        ExportFormat::Srt => srt::callers,
        ExportFormat::Prompeg => prompeg::sender,
        ExportFormat::WfbNg => wfb::settings,
        ExportFormat::Sunshine => sunshine::settings,
        ExportFormat::Netem => netem::script_for,
    };
    let [title] = titles else {
        return Err(Error::missing("title", format!("these settings are for one title; choose {}", names(problem))));
    };
    if solved.report.kind == PlanKind::Streams {
        return Err(inexpressible(format!(
            "{} gives each client a rate of its own, not layers; export csv, or choose another method",
            solved.report.method
        )));
    }
    let mut job = Job { problem, method: &scenario.document.method, title, solved: &solved, warnings: Vec::new() };
    let recovers =
        matches!(format, ExportFormat::Srt | ExportFormat::Prompeg | ExportFormat::WfbNg | ExportFormat::Sunshine);
    if job.report().layers.is_empty() && !recovers {
        return Err(job.nothing_to_set());
    }
    let text = write(&mut job)?;
    Ok(finished(format, text, job.warnings, solved))
}

fn finished(format: ExportFormat, text: String, warnings: Vec<Warning>, solved: Solved) -> Export {
    Export { text, file_name: format.file_name().into(), warnings: [warnings, solved.report.warnings].concat() }
}

fn title_named(problem: &Problem, name: &str) -> Result<usize> {
    let found = problem.titles.iter().position(|title| title.name == name);
    found.ok_or_else(|| {
        Error::invalid("title", format!("found no title {}; choose {}", words::quoted(name), names(problem)))
    })
}

fn names(problem: &Problem) -> String {
    let names: Vec<String> = problem.titles.iter().take(12).map(|title| words::quoted(&title.name)).collect();
    format!("one of {}{}", names.join(", "), if problem.titles.len() > names.len() { ", …" } else { "" })
}

fn inexpressible(message: impl Into<String>) -> Error {
    Error::new(ErrorCode::CannotExport, "", message)
}

/// One title's plan on its way out.
struct Job<'a> {
    problem: &'a Problem<'a>,
    method: &'a Method,
    title: &'a Title<'a>,
    solved: &'a Solved,
    warnings: Vec<Warning>,
}

impl Job<'_> {
    fn report(&self) -> &TitleReport {
        &self.solved.report.titles[self.title.index]
    }

    fn nothing_to_set(&self) -> Error {
        let title = words::quoted(&self.title.name);
        inexpressible(format!(
            "the plan for {title} has no layers, so there is nothing to set; see the plan's warnings"
        ))
    }

    fn warn(&mut self, code: &str, message: impl Into<String>) {
        self.warnings.push(Warning::new(code, "", message));
    }

    /// What the export is, and its warnings, as lines for a comment.
    fn remarks(&self, what: &str) -> Vec<String> {
        let heading =
            format!("Planned for {} by layerplan {}.", words::quoted(&self.title.name), env!("CARGO_PKG_VERSION"));
        [heading, format!("{what}.")]
            .into_iter()
            .chain(self.warnings.iter().map(|warning| format!("Note: {}.", warning.message)))
            .collect()
    }
}
