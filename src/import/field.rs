//! What a column can stand for, and how its name tells.

use schemars::JsonSchema;
use serde::Serialize;

use super::text::{among, words_of};
use super::unit::{Dimension, Unit};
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
    Status,
    Stream,
    Sent,
    Received,
    Lost,
    Session,
    Duration,
    Time,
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
const NOT_A_RATE: &str = "jitter latency lat ms rtt ping loss lost time duration elapsed size std stdev stddev sd variance frame fps error \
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
            Self::Status => "status",
            Self::Stream => "stream",
            Self::Sent => "sent",
            Self::Received => "received",
            Self::Lost => "lost",
            Self::Session => "session",
            Self::Duration => "duration",
            Self::Time => "time",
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
            Self::Sent => "packets sent",
            Self::Received => "packets received",
            Self::Lost => "packets lost",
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
            Self::RttMs | Self::Duration | Self::Time => Some(Dimension::Time),
            _ => None,
        }
    }

    pub fn is_text(self) -> bool {
        matches!(self, Self::Id | Self::Title | Self::Status | Self::Stream | Self::Session)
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
        let counts_packets = |verbs: &str| {
            fit(
                has(verbs) && only(&format!("{verbs} packets packet pkts pkt datagrams pings count total n num stats")),
                false,
            )
        };
        let has_rate_unit = Unit::in_name(column, Dimension::Rate).is_some();
        match self {
            // Splitting by title changes the result's form, so it is done only on request.
            Self::Title => fit(false, has("title channel programme program")),
            // An encoder's setting is often named so too.
            Self::Quality => fit(has(METRICS) || has("quality"), has("score")),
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
            Self::Seq => fit(has("seq seqno seqnum sequence sn"), false),
            // Its cells tell, more than its name.
            Self::Status => Fit::No,
            Self::Stream if has("ssrc") => Fit::Strong,
            Self::Stream => {
                let is_named = has(
                    "stream flow host hostname src source dst dest destination target ip address socket camera port dstport srcport",
                );
                if is_named
                    && !has("time len ttl seq bytes size proto checksum")
                    && words.join(" ") != "ip id"
                    && !has("response")
                {
                    Fit::Weak
                } else {
                    Fit::No
                }
            }
            Self::Sent => counts_packets("sent snt xmt transmitted transmit expected"),
            Self::Received => counts_packets("received receive recv rcv rcvd"),
            Self::Lost => counts_packets("lost dropped"),
            Self::Session
                if has("session sid trace run drive trip")
                    && only("session sid trace run drive trip id name no nr") =>
            {
                Fit::Strong
            }
            Self::Session if Self::Id.fit(column) >= Fit::Strong || has("file filename") => Fit::Weak,
            Self::Session => Fit::No,
            Self::Duration => fit(has("duration dur interval") && !has_rate_unit, false),
            Self::Time => {
                let is_named =
                    has("time timestamp t ts elapsed offset") || (words.len() == 1 && has("seconds second sec secs"));
                fit(
                    is_named && !has_rate_unit && Self::RttMs.fit(column) == Fit::No && !has("duration download"),
                    false,
                )
            }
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
        .filter(|word| {
            !word.is_empty()
                && !among(word, "score scores db mean avg average value values results reference anchor tested")
        })
        .collect();
    let is_known = words.iter().any(|word| among(word, METRICS));
    let words: Vec<&str> = words.into_iter().filter(|&word| !(is_known && word == "quality")).collect();
    if words.is_empty() || words[0] == "column" { "quality".into() } else { words.join("-") }
}

/// Whether a name is that of a clip's or an encoder's column, whose values may be numbers.
pub fn is_clip(column: &str) -> bool {
    const THINGS: &str = "clip video sequence seq source src content title scene shot asset movie codec encoder";
    let words = words_of(column);
    words.iter().any(|word| among(word, THINGS))
        && words.iter().all(|word| among(word, THINGS) || among(word, "id no nr num number index idx name"))
}

/// A name without its case, spaces and punctuation.
pub fn key(name: &str) -> String {
    words_of(name).concat()
}
