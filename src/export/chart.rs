//! One figure, as an SVG file that stands alone.

use quick_xml::escape::escape;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::title_named;
use crate::error::{Error, Result};
use crate::present::charts::{self, Figure, Frame, Theme};
use crate::present::figures::sweep::Varied;
use crate::present::figures::{Scene, frames, lines, session, timeline};
use crate::present::{self, Presented};
use crate::questions::Question;
use crate::questions::compare::{CompareRequest, compare};
use crate::questions::replay::replay;
use crate::questions::schedule::schedule;
use crate::questions::sweep::{SweepMode, SweepRequest};
use crate::scenario::Scenario;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::{methods, words};

/// Narrower than this the labels collide, and wider the marks are lost.
const WIDTHS: std::ops::RangeInclusive<u32> = 280..=4000;

/// Which title a chart shows, and how it looks.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChartOptions {
    /// The name of the title to show, where there are several.
    title: Option<String>,
    /// The width in pixels, from 280 to 4000.
    width: u32,
    /// Whether to draw for a dark page.
    dark: bool,
    /// What the `sweep` chart varies.
    sweep: Option<SweepRequest>,
}

impl Default for ChartOptions {
    fn default() -> Self {
        Self { title: None, width: 760, dark: false, sweep: None }
    }
}

impl ChartOptions {
    /// Chooses the title by name, where there are several.
    #[must_use]
    pub fn title(self, name: &str) -> Self {
        Self { title: Some(name.into()), ..self }
    }

    /// Gives the width in pixels, from 280 to 4000. Default: 760.
    #[must_use]
    pub fn width(self, pixels: u32) -> Self {
        Self { width: pixels, ..self }
    }

    /// Draws for a dark page. Default: for a light one.
    #[must_use]
    pub fn dark(self, dark: bool) -> Self {
        Self { dark, ..self }
    }

    /// Says what the `sweep` chart varies, as for [`sweep()`](crate::sweep()).
    #[must_use]
    pub fn sweep(self, path: &str, values: &[f64], mode: SweepMode) -> Self {
        let (hold, compare) = (mode == SweepMode::Hold, mode == SweepMode::Compare);
        Self { sweep: Some(SweepRequest { vary: path.into(), values: values.into(), hold, compare }), ..self }
    }
}

/// A figure of the page, as a file.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Chart {
    /// Its heading.
    pub title: String,
    /// What it shows, in a sentence: a caption, or the text that stands in for it.
    pub summary: String,
    /// An SVG document that needs no script, style sheet or network.
    pub svg: String,
}

/// Plans a scenario, and draws the figure with this name.
///
/// A plan of layers has `clusters`, `layers`, `quality` and `curve`, and some methods add their own.
/// `compare`, `boundaries` and `groups` run the comparison of methods, and `sweep` the sweep in `options`. `frames`
/// simulates `unicast`, and `rates` and `class-quality` replay `relay`. With a `player`, `playback` and `buffer` follow
/// the worst session. The error for any other name lists them all.
pub fn chart(scenario: &Scenario, name: &str, options: &ChartOptions) -> Result<Chart> {
    if !WIDTHS.contains(&options.width) {
        let message = format!("found {}; give {} to {} pixels", options.width, WIDTHS.start(), WIDTHS.end());
        return Err(Error::invalid("width", message));
    }
    if options.sweep.is_some() && name != "sweep" {
        return Err(Error::invalid("sweep", "only the sweep chart varies a number; draw that, or vary nothing"));
    }
    let figure = match name {
        "compare" | "boundaries" | "groups" | "sweep" | "frames" if options.title.is_some() => {
            Err(Error::invalid("title", "this chart is not of one title; leave the title out"))
        }
        "compare" | "boundaries" | "groups" => of_comparison(scenario, name),
        "sweep" => of_sweep(scenario, options),
        "frames" => Ok(frames::figure(&schedule(scenario, None, 1)?, scenario.document.outage_quality.get())),
        "rates" | "class-quality" => of_replay(scenario, name, options),
        "playback" | "buffer" => of_session(scenario, name, options),
        _ => of_plan(scenario, name, options),
    }?;
    let frame = Frame::new(&figure.plot, options.width.into(), figure.height as f64);
    let drawing = charts::svg(&figure.plot, &frame, Theme { dark: options.dark });
    let summary = figure.caption();
    let labels = format!(" role=\"img\">\n<title>{}</title>\n<desc>{}</desc>", escape(&figure.title), escape(&summary));
    // XML allows no control characters, even escaped, and a user's names may hold them.
    let is_forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    Ok(Chart { svg: drawing.replacen('>', &labels, 1).replace(is_forbidden, " "), title: figure.title, summary })
}

fn of_session(scenario: &Scenario, name: &str, options: &ChartOptions) -> Result<Figure> {
    let problem = Problem::new(&scenario.document)?;
    let title = chosen_title(&problem, options)?;
    let solved = methods::solve(&problem, &scenario.document.method)?;
    let scene = Scene::new(&problem, &solved, title, Vec::new());
    let worst = session::worst_first(&scene)
        .first()
        .and_then(|&row| session::figures(&scene, solved.plan.titles[title].layers(), row));
    let figure = worst.into_iter().flatten().find(|figure| figure.name == name);
    figure.ok_or_else(|| {
        Error::invalid(
            "player",
            "this chart follows a session, and none is played; give a player, such as {}, and a ladder",
        )
    })
}

fn of_comparison(scenario: &Scenario, name: &str) -> Result<Figure> {
    let figures = CompareRequest.view(scenario, &compare(scenario)?, 0).figures;
    let why_not = match name {
        _ if figures.is_empty() => "no method has a plan to draw; compare them to see why",
        "boundaries" => {
            "this chart needs two or more variants of clusters and no other method, with at most 40 clusters"
        }
        _ => {
            "this chart needs two or more variants of one of clusters, unicast and relay, with at most 40 clusters or clients"
        }
    };
    figures.into_iter().find(|figure| figure.name == name).ok_or_else(|| Error::invalid("compare", why_not))
}

fn of_sweep(scenario: &Scenario, options: &ChartOptions) -> Result<Figure> {
    let request =
        options.sweep.as_ref().ok_or_else(|| Error::missing("sweep", "give the field to vary, and its values"))?;
    let mut steps = present::sweep::steps(&request.answer(scenario)?);
    steps.sort_by(|a, b| a.value.total_cmp(&b.value));
    lines::figure(&Varied::by_path(&request.vary), &steps)
        .ok_or_else(|| Error::invalid("sweep", "there is no plan to draw at any value; run the sweep to see why"))
}

fn of_replay(scenario: &Scenario, name: &str, options: &ChartOptions) -> Result<Figure> {
    let problem = Problem::new(&scenario.document)?;
    let replay = replay(scenario, chosen_title(&problem, options)?)?;
    let end_s = timeline::end_s(&replay)
        .ok_or_else(|| Error::invalid("title", "nobody joins, so there is nothing to draw; give it viewers"))?;
    Ok(if name == "rates" { timeline::rates(&replay, end_s, end_s) } else { timeline::quality(&replay, end_s) })
}

fn chosen_title(problem: &Problem, options: &ChartOptions) -> Result<usize> {
    match &options.title {
        Some(title) => title_named(problem, title),
        None if problem.titles.len() == 1 => Ok(0),
        None => Err(Error::missing("title", format!("a chart is of one title; choose {}", super::names(problem)))),
    }
}

fn of_plan(scenario: &Scenario, name: &str, options: &ChartOptions) -> Result<Figure> {
    let problem = Problem::new(&scenario.document)?;
    let title = chosen_title(&problem, options)?;
    let solved = methods::solve(&problem, &scenario.document.method)?;
    let figures = Scene::new(&problem, &solved, title, Vec::new()).figures();
    let others: &[&str] = match scenario.document.method {
        Method::Clusters(_) => &["boundaries", "groups"],
        Method::Unicast(_) => &["frames", "groups"],
        Method::Relay(_) => &["rates", "class-quality", "groups"],
        _ => &[],
    };
    let names = [&figures.iter().map(|figure| figure.name).collect::<Vec<_>>(), others, &["compare", "sweep"]].concat();
    figures.into_iter().find(|figure| figure.name == name).ok_or_else(|| {
        Error::invalid(
            "chart",
            format!("found {}; the charts of this plan are {}", words::quoted(name), names.join(", ")),
        )
    })
}
