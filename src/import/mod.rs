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

mod codec;
mod number;
mod range;
mod unit;

mod field;
mod options;

mod kind;
mod question;
mod table;
mod tool;

mod columns;
mod rows;
mod titled;

mod audience;
mod curve;
mod distribution;
mod ladder;
mod manifest;
mod sessions;
mod trace;

pub(crate) mod imported;

#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code))]
pub(crate) mod preview;

pub use audience::{Audience, AudienceSummary};
pub use curve::Curve;
pub use ladder::Ladder;
pub use options::Options;
pub use trace::{FitIntervals, FittedChannel, RunLength, Trace};

use columns::Columns;
pub(crate) use imported::Kind;
use preview::Preview;
use question::asking_all;
use rows::Rows;
use table::Tables;

use crate::error::{Result, Warning};
use crate::scenario::file_warnings::FileWarning;
use crate::words::{self, counted};

/// Reads measured links, a histogram or percentiles from CSV, other delimited text, xlsx, JSON or a tool's log.
pub fn audience(file: &[u8], options: &Options) -> Result<Audience> {
    asking_all(options, |options| read_audience(file, options, None))
}

/// Reads throughput traces as clients: a table with a rate and a time or duration, Sabre's JSON, lines of seconds and
/// Mbit/s, or Mahimahi's times. [`Audience::append`] joins several files.
pub fn sessions(file: &[u8], options: &Options) -> Result<Audience> {
    asking_all(options, |options| read_sessions(file, options, None))
}

/// Reads rates and qualities from the same kinds of file, keeping the best point at each rate.
pub fn curve(file: &[u8], options: &Options) -> Result<Curve> {
    asking_all(options, |options| read_curve(file, options, None))
}

/// Reads ping output, a string of 0 and 1, sequence numbers or counts of packets, and fits loss and burst to it.
pub fn trace(file: &[u8], options: &Options) -> Result<Trace> {
    asking_all(options, |options| trace::read(file, options, None))
}

/// Reads the video rungs of an HLS playlist or a DASH manifest that holds one ladder.
pub fn ladder(file: &[u8]) -> Result<Ladder> {
    ladder_with(file, &Options::default())
}

/// The same, with a filter on `codec`, `range` or `period`, or with `average_kbps` as the column of `kbps`.
pub fn ladder_with(file: &[u8], options: &Options) -> Result<Ladder> {
    asking_all(options, |options| read_ladder(file, options, None))
}

fn read_audience(file: &[u8], options: &Options, preview: Option<&mut Preview>) -> Result<Audience> {
    read_table(Tables::open(file)?, Kind::Audience, options, preview, audience::read)
}

fn read_sessions(file: &[u8], options: &Options, preview: Option<&mut Preview>) -> Result<Audience> {
    let bare = text::decode(file)
        .ok()
        .filter(|_| options.columns.is_empty())
        .and_then(|text| sessions::read_bare(&text.content, options));
    bare.unwrap_or_else(|| read_table(Tables::open(file)?, Kind::Sessions, options, preview, sessions::read))
}

fn read_curve(file: &[u8], options: &Options, preview: Option<&mut Preview>) -> Result<Curve> {
    match curve::read_own_form(file).filter(|_| options.units.is_empty() && options.filters.is_empty()) {
        Some(curve) => Ok(curve),
        None => read_table(Tables::open(file)?, Kind::Curve, options, preview, curve::read),
    }
}

fn read_ladder(file: &[u8], options: &Options, preview: Option<&mut Preview>) -> Result<Ladder> {
    let tables = Tables::of_sheets(vec![manifest::sheet(&text::decode(file)?.content)?])?;
    read_table(tables, Kind::Ladder, options, preview, ladder::read)
}

/// Chooses the table, its rows and its columns, and reads them. The page's `preview` fills as far as this gets.
fn read_table<T>(
    tables: Tables,
    kind: Kind,
    options: &Options,
    mut preview: Option<&mut Preview>,
    read: fn(&Rows, &Columns, &Options) -> Result<T>,
) -> Result<T> {
    if let Some(preview) = &mut preview {
        preview.sheets = tables.names();
    }
    let mut table = tables.choose(kind, options)?;
    let (fields, required): (&[_], _) = match kind {
        Kind::Audience => {
            table = table.stacked(options)?;
            (&audience::FIELDS, 1)
        }
        Kind::Sessions => (&sessions::FIELDS, 1),
        Kind::Curve => (&curve::FIELDS, 2),
        Kind::Trace => trace::fields(&table, options),
        Kind::Ladder => (&ladder::FIELDS, 1),
    };
    let rows = Rows::new(&table, kind, options)?;
    let columns = Columns::settle(&rows, options, fields, required);
    if let Some(preview) = preview {
        preview.show(&rows, columns.as_ref().ok(), fields, required);
    }
    read(&rows, &columns?, options)
}

/// The notes that bear on a plan, because they tell of data that was left out or may be wrong.
fn lasting<'a>(notes: impl IntoIterator<Item = &'a Warning>) -> Vec<FileWarning> {
    const CODES: &str = "left_out skipped_rows missing_values odd_rates unnamed_total decimal_mark falling_quality \
        best_of_several offered_rate several_periods layered_rungs torn_run restarts trace_too_short \
        trace_too_sparse poor_fit burst_unknown burst_bounded steps_as_viewers browser_encoder";
    let lasts = |note: &&Warning| text::among(&note.code, CODES) && note.path != "column.title";
    notes
        .into_iter()
        .filter(lasts)
        .map(|note| FileWarning { code: note.code.clone(), message: note.message.clone() })
        .collect()
}

fn note(code: &str, message: impl Into<String>) -> Warning {
    Warning::new(code, "", message)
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
