//! A measured trace played through a code, as a check on the channel that was fitted to it.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Code;
use super::resend::Resending;
use crate::error::Warning;
use crate::units::{Millis, Probability};
use crate::words;

/// A replay stops after this many packets: some hours of video.
const MOST_PACKETS: f64 = 1e7;

/// The packets of a measured link, in order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "a loss trace: an object with loss and runs")]
pub struct LossTrace {
    /// The share of its packets that were lost. A plan replays it only while `all_links.loss` is the same.
    pub loss: Probability,
    /// The time between its packets. Default: each stands for one packet of video.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval_ms: Option<Millis>,
    /// How many packets arrived, were lost, arrived and so on, with spaces between: `"112 2 40"`.
    #[schemars(with = "String")]
    pub runs: RunList,
}

/// As text, a long list takes one line of a scenario.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct RunList(pub Vec<u32>);

impl TryFrom<String> for RunList {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let number = |word: &str| {
            word.parse().map_err(|_| {
                format!("found {}; give whole numbers of packets, with spaces between", words::quoted(word))
            })
        };
        text.split_ascii_whitespace().map(number).collect::<Result<_, _>>().map(Self)
    }
}

impl From<RunList> for String {
    fn from(list: RunList) -> Self {
        list.0.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
    }
}

/// What a trace does to a stream, beside what the fitted channel does.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct TraceReplay {
    /// How much video the trace covers.
    pub duration_s: f64,
    /// The failures in that time: failed blocks or, with resending, runs of packets that are missing or late.
    /// In a [`Retransmission`](crate::Retransmission), packets that stay missing.
    pub failures: u64,
    /// The failures that the model expects in that time.
    pub expected_failures: f64,
}

impl TraceReplay {
    pub(crate) fn words(&self) -> String {
        format!(
            "{} in {} of the trace, where the model expects {}",
            words::counted(self.failures as usize, "failure"),
            words::duration(self.duration_s),
            words::significant(self.expected_failures, 2)
        )
    }

    /// Says so if the trace contradicts the model, or is too short to tell.
    pub(crate) fn doubt(&self, path: &str) -> Option<Warning> {
        // The rule of three: a 95% bound after no events.
        const FEWEST: f64 = 3.0;
        let (failures, expected) = (self.failures as f64, self.expected_failures);
        if failures > 1.5 * expected + FEWEST * expected.sqrt() + 0.9 {
            let message = format!("a replay has {}; trust the replay, and plan with a longer burst", self.words());
            return Some(Warning::new("replay_fails_more", path, message));
        }
        let message = format!(
            "the trace covers {}, so it cannot show that glitches are more than about {} apart; a longer time between them rests on the fitted model, so measure for longer",
            words::duration(self.duration_s),
            words::duration(self.duration_s / FEWEST),
        );
        (expected < FEWEST && failures < FEWEST).then(|| Warning::new("beyond_trace", path, message))
    }
}

/// A stream's packets on a trace.
pub struct Stream {
    packets: u64,
    gap_ms: f64,
    /// Rising, with arrivals between them.
    lost: Vec<Range<u64>>,
}

impl LossTrace {
    /// A stream with a packet every `gap_ms`, which is every `stride`-th on the link. Each fares as the trace's
    /// packet that is nearest in time.
    pub fn stream(&self, gap_ms: f64, stride: usize) -> Stream {
        let step = self.interval_ms.map(Millis::get).filter(|&ms| ms > 0.0).map_or(stride as f64, |ms| gap_ms / ms);
        let (mut place, mut packets, mut lost) = (0.0, 0, Vec::<Range<u64>>::new());
        for (index, &run) in self.runs.0.iter().enumerate() {
            place += f64::from(run);
            let start = std::mem::replace(&mut packets, (place / step - 0.5).ceil().min(MOST_PACKETS) as u64);
            match lost.last_mut() {
                _ if index % 2 == 0 || start == packets => {}
                Some(last) if last.end == start => last.end = packets,
                _ => lost.push(start..packets),
            }
        }
        Stream { packets, gap_ms, lost }
    }
}

impl Stream {
    pub fn is_lost(&self, packet: u64) -> bool {
        self.lost.get(self.lost.partition_point(|run| run.end <= packet)).is_some_and(|run| run.start <= packet)
    }

    /// The numbers of the whole blocks of `n` packets that lose any, each with how many.
    pub fn lossy_blocks(&self, n: usize) -> Vec<(u64, usize)> {
        let (n, mut blocks) = (n as u64, Vec::<(u64, usize)>::new());
        for run in &self.lost {
            for block in run.start / n..run.end.div_ceil(n).min(self.packets / n) {
                let lost = (run.end.min((block + 1) * n) - run.start.max(block * n)) as usize;
                match blocks.last_mut() {
                    Some(last) if last.0 == block => last.1 += lost,
                    _ => blocks.push((block, lost)),
                }
            }
        }
        blocks
    }

    /// Those that an ideal `code` fails on.
    pub fn failed_blocks(&self, code: Code) -> Vec<u64> {
        self.lossy_blocks(code.n)
            .into_iter()
            .filter(|&(_, lost)| lost > code.parity())
            .map(|(block, _)| block)
            .collect()
    }

    /// The runs of packets that are lost, are among those that FEC leaves, and are not resent in time.
    pub fn glitches(&self, resending: &Resending, is_left: &dyn Fn(u64) -> bool) -> usize {
        let gaps = resending.gaps_ms(0.5);
        let glitches_in = |run: &Range<u64>| {
            let is_late = |packet: u64| {
                // A run is resent in a row.
                let mut at_ms = (run.end + packet - run.start) as f64 * self.gap_ms;
                (0..resending.tries((run.end - packet) as f64 * self.gap_ms, gaps)).all(|done| {
                    at_ms += gaps[done.min(2)];
                    self.is_lost((at_ms / self.gap_ms) as u64)
                })
            };
            let mut last_failed = false;
            let starts_one = |&packet: &u64| {
                let fails = is_left(packet) && is_late(packet);
                !std::mem::replace(&mut last_failed, fails) && fails
            };
            run.clone().filter(starts_one).count()
        };
        self.lost.iter().map(glitches_in).sum()
    }

    /// The packets that are lost at every one of so many `retries`, which are `gap` packets apart.
    pub fn still_missing(&self, retries: usize, gap: u64) -> usize {
        let stays_lost = |packet: &u64| (1..=retries.min(1000) as u64).all(|retry| self.is_lost(packet + retry * gap));
        self.lost.iter().cloned().flatten().filter(stays_lost).count()
    }

    /// `chance` is the model's that a block of `n` packets fails.
    pub fn replay(&self, failures: usize, n: usize, chance: f64) -> TraceReplay {
        let blocks = (self.packets / n as u64) as f64;
        TraceReplay {
            duration_s: blocks * n as f64 * self.gap_ms / 1000.0,
            failures: failures as u64,
            expected_failures: blocks * chance,
        }
    }
}
