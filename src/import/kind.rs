//! What a file holds, told from its contents alone.

use super::field::{Field, Fit, METRICS};
use super::options::Options;
use super::table::{Table, Tables, logs};
use super::text::{self, among, words_of};
use super::{Kind, curve, manifest, sessions, trace};
use crate::error::{Error, Result};

impl Kind {
    /// The kinds of text that are no table.
    pub(crate) fn of_text(text: &str) -> Option<Self> {
        if manifest::is_manifest(text) {
            return Some(Self::Ladder);
        }
        (!logs::is_log(text) && trace::is_ping(text)).then_some(Self::Trace)
    }

    /// The kind that a table's names show, if any.
    pub(crate) fn of_table(table: &Table) -> Option<Self> {
        let has_word = |list: &str| table.names.iter().flat_map(|name| words_of(name)).any(|word| among(&word, list));
        let is_link = has_word("download downlink dl bandwidth throughput speed");
        match table.tool {
            Some(tool) => Some(tool.kind),
            None if has_word(METRICS) && !is_link => Some(Self::Curve),
            None if table.best_fit(Field::Kbps) >= Fit::Weak => Some(Self::Audience),
            None => trace::is_trace(table, &Options::default()).then_some(Self::Trace),
        }
    }

    /// A table whose names show nothing is offered as an audience, whose reader then asks.
    #[cfg_attr(not(any(target_arch = "wasm32", feature = "page")), allow(dead_code, reason = "only the page asks"))]
    pub(crate) fn of_file(file: &[u8]) -> Result<Self> {
        if let Ok(text) = text::decode(file) {
            if let Some(kind) = Self::of_text(&text.content) {
                return Ok(kind);
            } else if sessions::is_bare(&text.content) {
                return Ok(Self::Sessions);
            } else if trace::is_list(&text.content) {
                return Ok(Self::Trace);
            } else if curve::read_own_form(file).is_some() {
                return Ok(Self::Curve);
            }
        }
        let tables = Tables::open(file)?.0;
        if tables.iter().any(sessions::is_sessions) {
            return Ok(Self::Sessions);
        }
        let named_quality = |table: &Table| table.names.iter().any(|name| name.eq_ignore_ascii_case("quality"));
        let kinds: Vec<Self> = (tables.iter())
            .filter_map(|table| {
                if named_quality(table) && table.tool.is_none() { Some(Self::Curve) } else { Self::of_table(table) }
            })
            .collect();
        let shown = [Self::Curve, Self::Audience, Self::Trace].into_iter().find(|kind| kinds.contains(kind));
        shown.or(tables.iter().any(Table::has_numbers).then_some(Self::Audience)).ok_or_else(|| {
            text::wrong_kind("found no scenario, table, loss trace or manifest in it; give JSON, CSV, xlsx, ping output, .m3u8 or .mpd")
        })
    }

    pub(crate) fn in_place_of(self, wanted: &str) -> Error {
        let (found, kind) = match self {
            Self::Audience => ("a table of links", "an audience"),
            Self::Sessions => ("a throughput trace", "sessions"),
            Self::Curve => ("a table of encodes", "a curve"),
            Self::Trace => ("a record of lost packets", "a trace"),
            Self::Ladder => ("an HLS or DASH manifest", "a ladder"),
        };
        text::wrong_kind(format!("this is {found}, not {wanted}; import it as {kind}"))
    }
}
