//! What a column can stand for, and how its name tells.

use schemars::JsonSchema;
use serde::Serialize;

use super::text::{among, words_of};
use super::unit::{self, Dimension, Unit};
use crate::error::{Error, Result};
use crate::words;

/// What a column is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Field {
    Kbps,
    ToKbps,
    Percentile,
    Count,
    Loss,
    Burst,
    RttMs,
    Id,
    Title,
    Quality,
    Seq,
}

/// How well a column's name suits a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    No,
    /// A like quantity, such as an upload or an advertised rate. Never taken unasked.
    Near,
    /// Taken when nothing fits better.
    Weak,
    Strong,
    /// The field's own name.
    Exact,
}

const UPLOAD: &str = "upload uploads up ul uplink upstream u tx sent";
const ADVERTISED: &str =
    "advertised headline plan tier package contract contracted nominal provisioned subscribed promised";
const NOT_A_RATE: &str = "jitter latency rtt ping loss lost time duration elapsed size std stdev stddev sd variance frame fps error \
                          errors fail audio id url count sample samples";
const UPPER_END: &str = "to upper high max end bis";
const LOWER_END: &str = "from lower low min start von";
pub const METRICS: &str = "vmaf psnr xpsnr ssim msssim ssimulacra mos dmos";

impl Field {
    pub fn name(self) -> &'static str {
        match self {
            Self::Kbps => "kbps",
            Self::ToKbps => "to_kbps",
            Self::Percentile => "percentile",
            Self::Count => "count",
            Self::Loss => "loss",
            Self::Burst => "burst",
            Self::RttMs => "rtt_ms",
            Self::Id => "id",
            Self::Title => "title",
            Self::Quality => "quality",
            Self::Seq => "seq",
        }
    }

    /// The field in a sentence.
    pub fn label(self) -> &'static str {
        match self {
            Self::Kbps => "rate",
            Self::ToKbps => "upper end of a range",
            Self::Count => "number of viewers",
            Self::RttMs => "round-trip time",
            Self::Seq => "sequence number",
            other => other.name(),
        }
    }

    pub fn named(name: &str, fields: &[Self]) -> Result<Self> {
        fields.iter().copied().find(|field| field.name() == name).ok_or_else(|| {
            let known: Vec<&str> = fields.iter().map(|field| field.name()).collect();
            Error::invalid(
                "",
                format!("{} is not a field of this table; give one of {}", words::quoted(name), known.join(", ")),
            )
        })
    }

    pub fn dimension(self) -> Option<Dimension> {
        match self {
            Self::Kbps | Self::ToKbps => Some(Dimension::Rate),
            Self::Loss => Some(Dimension::Share),
            Self::RttMs => Some(Dimension::Time),
            _ => None,
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Id | Self::Title)
    }

    /// The part of a cell that is its number: 95 of `p95` or `95th`.
    pub fn digits_of(self, cell: &str) -> &str {
        match self {
            Self::Percentile if cell.eq_ignore_ascii_case("median") => "50",
            Self::Percentile => {
                cell.trim_start_matches(['p', 'P']).trim_end_matches(|c: char| c.is_alphabetic() || c == ' ')
            }
            _ => cell,
        }
    }

    pub fn fit(self, column: &str) -> Fit {
        let words = words_of(column);
        let has = |list: &str| words.iter().any(|word| among(word, list));
        let only = |list: &str| words.iter().all(|word| among(word, list));
        let holds = |part: &str| words.concat().contains(part);
        let fit = |strong: bool, near: bool| {
            if strong {
                Fit::Strong
            } else if near {
                Fit::Near
            } else {
                Fit::No
            }
        };
        let has_rate_unit = Unit::in_name(column, Dimension::Rate).is_some();
        match self {
            // Splitting by title changes the result's form, so it is done only on request.
            Self::Title => fit(false, has("title channel programme program")),
            _ if words.join("_") == self.name() => Fit::Exact,
            Self::Kbps if has(NOT_A_RATE) || (has("bytes") && !has_rate_unit) => Fit::No,
            Self::Kbps => {
                let names_rate = has("download downlink downstream down dl bw capacity goodput bandbreite débit debit")
                    || ["bandwidth", "throughput", "bitrate", "download"].into_iter().any(holds)
                    || column.starts_with("DL")
                    || column.starts_with("rx");
                let hints_rate =
                    has("speed rate geschwindigkeit velocidad vitesse") || (has(LOWER_END) && words.len() == 1);
                if has(UPLOAD) || column.starts_with("UL") || has(ADVERTISED) {
                    fit(false, names_rate || has_rate_unit || hints_rate || has("upload ul uplink"))
                } else if names_rate || has_rate_unit {
                    Fit::Strong
                } else if hints_rate {
                    Fit::Weak
                } else {
                    Fit::No
                }
            }
            Self::ToKbps => fit(
                has(UPPER_END) && (words.len() == 1 || Self::Kbps.fit(column) >= Fit::Weak || has("bin bound edge")),
                false,
            ),
            Self::Percentile => fit(
                has("percentile percentiles quantile pctl centile cdf cumulative") && Self::Kbps.fit(column) == Fit::No,
                false,
            ),
            Self::Count => {
                const COUNTED: &str = "count counts viewers users clients sessions subscribers households homes customers weight weights \
                                       wt share percent percentage pct anzahl";
                let counts = has(COUNTED) || column.trim() == "%";
                let plain = |word: &String| {
                    among(word, COUNTED) || among(word, "number num no n of total viewer user client session sample")
                };
                fit(counts && words.iter().all(plain), has("weight wt viewers frequency freq tests"))
            }
            Self::Loss => {
                let names_loss = holds("loss")
                    || has("plr paketverlust verlust")
                    || (has("lost") && Unit::in_name(column, Dimension::Share).is_some());
                let is_loss = names_loss && !has("burst run path");
                fit(is_loss && !has(UPLOAD) && !has("count"), is_loss)
            }
            Self::Burst => fit(
                has("burst") && !has_rate_unit && only("burst mean avg average length len size packets loss"),
                has("burst"),
            ),
            Self::RttMs => {
                let is_delay = has("rtt latency ping latenz") || holds("roundtrip");
                fit(is_delay && !has("jitter loss dns stdev std"), false)
            }
            Self::Id => fit(
                !words.is_empty() && only("id name label client user viewer unit device host home link site"),
                false,
            ),
            Self::Quality => fit(has(METRICS) || has("quality"), has("score")),
            Self::Seq => fit(has("seq seqno seqnum sequence sn"), false),
        }
    }

    /// Whether a name reads as the low end of a range, as `from_kbps` does.
    pub fn is_lower_end(column: &str) -> bool {
        words_of(column).iter().any(|word| among(word, LOWER_END))
    }
}

/// The metric that a column of quality holds: `vmaf` for `VMAF score`, `psnr-y` for `psnr_y`.
pub fn metric_of(column: &str) -> String {
    let name = super::text::plain(column).to_lowercase();
    let words: Vec<&str> = (name.split(|c: char| !c.is_alphanumeric()))
        .filter(|word| !word.is_empty() && !among(word, "score scores db mean avg average value values results"))
        .collect();
    let is_known = words.iter().any(|word| among(word, METRICS));
    let words: Vec<&str> = words.into_iter().filter(|&word| !(is_known && word == "quality")).collect();
    if words.is_empty() || words[0] == "column" { "quality".into() } else { words.join("-") }
}

/// A measuring tool whose header settles which column is which, and in what unit.
pub struct Tool {
    pub name: &'static str,
    /// Columns that together only this tool writes.
    signature: &'static [&'static str],
    columns: &'static [(Field, &'static str, Unit)],
}

const SPEEDTEST_CLI: &[(Field, &str, Unit)] =
    &[(Field::Kbps, "download", unit::BIT_S), (Field::RttMs, "ping", unit::MILLISECONDS)];

const TOOLS: [Tool; 6] = [
    Tool { name: "speedtest-cli", signature: &["serverid", "sponsor", "download"], columns: SPEEDTEST_CLI },
    Tool { name: "speedtest-cli", signature: &["serversponsor", "bytesreceived", "download"], columns: SPEEDTEST_CLI },
    Tool {
        name: "Ookla's speedtest",
        signature: &["serverid", "downloadbytes", "shareurl", "download"],
        columns: &[
            (Field::Kbps, "download", unit::BYTE_S),
            (Field::Loss, "packetloss", unit::PERCENT),
            (Field::RttMs, "idlelatency", unit::MILLISECONDS),
            (Field::RttMs, "latency", unit::MILLISECONDS),
        ],
    },
    Tool {
        name: "Ookla's speedtest",
        signature: &["downloadbandwidth", "downloadbytes", "downloadelapsed"],
        columns: &[
            (Field::Kbps, "downloadbandwidth", unit::BYTE_S),
            (Field::Loss, "packetloss", unit::PERCENT),
            (Field::RttMs, "pinglatency", unit::MILLISECONDS),
        ],
    },
    Tool {
        name: "M-Lab",
        signature: &["meanthroughputmbps", "minrtt"],
        columns: &[(Field::Loss, "lossrate", unit::FRACTION), (Field::RttMs, "minrtt", unit::MILLISECONDS)],
    },
    Tool {
        name: "M-Lab",
        signature: &["ameanthroughputmbps", "aminrtt"],
        columns: &[(Field::Loss, "alossrate", unit::FRACTION), (Field::RttMs, "aminrtt", unit::MILLISECONDS)],
    },
];

/// A name without its case, spaces and punctuation.
pub fn key(name: &str) -> String {
    words_of(name).concat()
}

impl Tool {
    pub fn behind(names: &[String]) -> Option<&'static Self> {
        let keys: Vec<String> = names.iter().map(|name| key(name)).collect();
        TOOLS.iter().find(|tool| tool.signature.iter().all(|needed| keys.iter().any(|key| key == needed)))
    }

    /// The unit of `column`, if that is where the tool writes `field`.
    pub fn unit(&self, field: Field, column: &str) -> Option<Unit> {
        self.columns.iter().find(|known| known.0 == field && known.1 == key(column)).map(|known| known.2)
    }
}
