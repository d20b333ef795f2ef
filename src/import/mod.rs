//! Reads people's files: audiences, curves, loss traces and ladders.
//!
//! Each reader takes a file's bytes and never guesses silently. What it read, assumed and skipped
//! is in the result's `notes`. What it cannot tell is an error with the code `ambiguous`, which
//! [`Options`] answers.
//!
//! ```
//! use layerplan::import::{self, Options};
//!
//! let file = b"home;speed\nA;2,5\nB;16\n";
//! assert_eq!(import::audience(file, &Options::default()).unwrap_err().path, "unit.kbps");
//! let audience = import::audience(file, &Options::default().unit("kbps", "Mbit/s"))?;
//! assert_eq!(audience.summary().median_kbps, 9250.0);
//! audience.put_in(&mut layerplan::Scenario::default());
//! # Ok::<(), layerplan::Error>(())
//! ```

mod text;
mod xml;

mod number;
mod range;
mod unit;

mod field;
mod options;

mod table;

mod columns;
mod rows;
mod titled;

mod audience;
mod curve;
mod distribution;
mod ladder;
mod trace;

pub(crate) mod imported;

#[cfg(any(target_arch = "wasm32", feature = "page"))]
#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code))]
pub(crate) mod preview;

pub use audience::{Audience, AudienceSummary};
pub use curve::Curve;
pub use ladder::Ladder;
pub use options::Options;
pub use trace::{RunLength, Trace};

use columns::Columns;
pub(crate) use imported::Kind;
use rows::Rows;
use table::Tables;

use crate::error::{Error, ErrorCode, Result, Warning};
use crate::words::{self, counted};

/// Reads measured links, a histogram or percentiles from CSV, other delimited text, xlsx or JSON.
pub fn audience(file: &[u8], options: &Options) -> Result<Audience> {
    let table = Tables::open(file)?.choose(options)?.stacked(options)?;
    let rows = Rows::new(&table, options)?;
    audience::read(&rows, &Columns::settle(&rows, options, &audience::FIELDS, 1)?, options)
}

/// Reads rates and qualities from the same kinds of file, keeping the best point at each rate.
pub fn curve(file: &[u8], options: &Options) -> Result<Curve> {
    if let Some(curve) = curve::read_own_form(file).filter(|_| options.units.is_empty() && options.filters.is_empty()) {
        return Ok(curve);
    }
    let table = Tables::open(file)?.choose(options)?;
    let rows = Rows::new(&table, options)?;
    curve::read(&rows, &Columns::settle(&rows, options, &curve::FIELDS, 2)?, options)
}

/// Reads ping output, a string of 0 and 1, or sequence numbers, and fits loss and burst to it.
pub fn trace(file: &[u8], options: &Options) -> Result<Trace> {
    trace::read(file, options)
}

/// Reads the video rungs of an HLS playlist or a DASH manifest.
pub fn ladder(file: &[u8]) -> Result<Ladder> {
    ladder::read(&text::decode(file)?.content)
}

impl Kind {
    /// The kinds that text shows beyond doubt.
    fn of_text(text: &str) -> Option<Self> {
        if ladder::is_manifest(text) { Some(Self::Ladder) } else { trace::is_ping(text).then_some(Self::Trace) }
    }

    fn in_place_of(self, wanted: &str) -> Error {
        let (found, kind) = match self {
            Self::Audience => ("a table of links", "an audience"),
            Self::Curve => ("a table of encodes", "a curve"),
            Self::Trace => ("ping output", "a trace"),
            Self::Ladder => ("an HLS or DASH manifest", "a ladder"),
        };
        text::wrong_kind(format!("this is {found}, not {wanted}; import it as {kind}"))
    }
}

fn note(code: &str, message: impl Into<String>) -> Warning {
    Warning::new(code, "", message)
}

/// A question that the user must answer; `path` names the option that does.
fn ambiguous(path: &str, message: String) -> Error {
    Error::new(ErrorCode::Ambiguous, path, message)
}

/// The first few of a user's names, in quotes.
fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 12;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| words::quoted(name.as_ref())).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
