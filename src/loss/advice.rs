//! One link, one answer: FEC, resending or both, at what video rate and latency.

use schemars::JsonSchema;
use serde::Serialize;

use super::replay::{LossTrace, TraceReplay};
use super::resend::{Resending, reserve};
use super::{Code, CodeFamily, LossPattern, glitches_a_block, settings};
use crate::units::{partition_point, round_down};

/// Longer blocks gain little, and few decoders take them.
const LONGEST_BLOCK: usize = 2000;
/// SRT's guidelines ask for a latency of this many round trips, and its default is this long.
const USUAL_ROUND_TRIPS: f64 = 4.0;
const USUAL_LATENCY_MS: f64 = 120.0;
/// No longer latency is advised.
pub const LONGEST_LATENCY_MS: f64 = 8000.0;
/// Where nothing keeps the promise, a setting with up to this many times the fewest glitches may win on rate.
pub const AS_GOOD: f64 = 1.5;

/// A way to recover lost packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RecoveryWay {
    /// Parity packets alone, which may be none.
    Fec,
    /// Resending on request alone.
    Resend,
    /// Parity packets, and resending at the same time.
    Both,
}

/// The best that one way can do on a link.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LinkSetting {
    /// How it recovers lost packets.
    pub way: RecoveryWay,
    /// The payload that is left for video.
    pub video_kbps: f64,
    /// The delay that it adds to the path's own.
    pub latency_ms: f64,
    /// With FEC: the source packets in a block.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<u32>,
    /// With FEC: the parity packets in a block.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parity: Option<u32>,
    /// The mean time between glitches, in the worst condition; absent if there are none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub glitch_every_s: Option<f64>,
    /// Whether that is as long as was asked for.
    pub keeps_promise: bool,
    /// The same in a tool's own words, to copy.
    pub setting: String,
    /// With a trace: what a replay of it gives.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub replay: Option<TraceReplay>,
}

/// What to use on one link.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LinkAdvice {
    /// The time between glitches that was asked for.
    pub wanted_glitch_every_s: f64,
    /// The one of `ways` with the most video that keeps to it or, if none does, with about the fewest glitches.
    pub best: LinkSetting,
    /// Each way that fits the limit on delay.
    pub ways: Vec<LinkSetting>,
    /// If none keeps to it: the least latency at which resending would.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub needed_delay_ms: Option<f64>,
}

pub struct OneLink<'a> {
    /// The least payload that it carries in any condition, and its loss in each. The first is as measured.
    pub capacity_kbps: f64,
    pub patterns: Vec<LossPattern>,
    /// More video than this is no better.
    pub most_video_kbps: f64,
    pub rtt_ms: Option<f64>,
    pub max_delay_ms: f64,
    pub glitch_every_s: f64,
    pub packet_bytes: f64,
    pub codes: &'static dyn CodeFamily,
    pub trace: Option<&'a LossTrace>,
}

/// Packets `gap_ms` apart, with or without parity and resending.
#[derive(Clone, Copy)]
struct Scheme {
    gap_ms: f64,
    code: Option<Code>,
    resending: Option<Resending>,
}

/// The least latency, in steps of 10 ms up to `most_ms`, that `suffices` and is not under the usual one.
pub fn least_latency_ms(rtt_ms: f64, most_ms: f64, suffices: &dyn Fn(f64) -> bool) -> f64 {
    let usual = ((USUAL_ROUND_TRIPS * rtt_ms).max(USUAL_LATENCY_MS) / 10.0).ceil() as usize;
    let steps =
        partition_point(usual..round_down(most_ms / 10.0).max(usual) + 1, |steps| !suffices(10.0 * steps as f64));
    (10.0 * steps as f64).min(most_ms)
}

impl OneLink<'_> {
    /// `None` if the link carries nothing, or not one packet within the delay.
    pub fn advice(&self) -> Option<LinkAdvice> {
        let resending = self.rtt_ms.map(|rtt_ms| Resending { rtt_ms, latency_ms: self.max_delay_ms });
        let in_time = resending.filter(|own| own.rtt_ms < own.latency_ms && self.capacity_kbps > 0.0);
        let schemes = [
            self.coded(None),
            in_time.map(|own| self.resent(own.rtt_ms, self.max_delay_ms)),
            in_time
                .and_then(|own| self.coded(Some(own)))
                .filter(|both| both.code.is_some_and(|code| code.parity() > 0)),
        ];
        let ways: Vec<LinkSetting> = schemes.into_iter().flatten().map(|scheme| self.setting(scheme)).collect();
        let interval = |way: &LinkSetting| way.glitch_every_s.unwrap_or(f64::INFINITY);
        let longest = ways.iter().map(interval).fold(0.0, f64::max);
        let is_kept = ways.iter().any(|way| way.keeps_promise);
        let good =
            ways.iter().filter(|way| if is_kept { way.keeps_promise } else { interval(way) * AS_GOOD >= longest });
        // Of two that carry as much, the one that sends less parity.
        let parity = |way: &LinkSetting| way.parity.unwrap_or(0);
        let is_better = |new: &LinkSetting, old: &LinkSetting| {
            new.video_kbps > 1.01 * old.video_kbps
                || (1.01 * new.video_kbps >= old.video_kbps && parity(new) < parity(old))
        };
        let best = good.reduce(|best, way| if is_better(way, best) { way } else { best })?.clone();
        let patient = self.rtt_ms.filter(|_| !is_kept).map(|rtt_ms| self.resent(rtt_ms, LONGEST_LATENCY_MS));
        let needed_delay_ms =
            patient.filter(|&scheme| self.keeps(scheme)).and_then(|scheme| Some(scheme.resending?.latency_ms));
        Some(LinkAdvice { wanted_glitch_every_s: self.glitch_every_s, best, ways, needed_delay_ms })
    }

    /// The rate that first tries may fill.
    fn room_kbps(&self, resends: bool) -> f64 {
        let loss = self.patterns.iter().map(|pattern| pattern.loss).fold(0.0, f64::max);
        self.capacity_kbps / if resends { 1.0 + reserve(loss) } else { 1.0 }
    }

    fn resent(&self, rtt_ms: f64, most_ms: f64) -> Scheme {
        let gap_ms = 8.0 * self.packet_bytes / self.room_kbps(true).min(self.most_video_kbps);
        let at = |latency_ms| Scheme { gap_ms, code: None, resending: Some(Resending { rtt_ms, latency_ms }) };
        at(least_latency_ms(rtt_ms, most_ms, &|latency_ms| self.keeps(at(latency_ms))))
    }

    /// The most source, and then the least parity, in a block as long as the delay allows.
    fn coded(&self, resending: Option<Resending>) -> Option<Scheme> {
        let (packet_bits, room_kbps) = (8.0 * self.packet_bytes, self.room_kbps(resending.is_some()));
        let sent_kbps = room_kbps.min(4.0 * self.most_video_kbps);
        let most =
            round_down(sent_kbps * self.max_delay_ms / packet_bits).min(self.codes.longest_block().min(LONGEST_BLOCK));
        let block_ms = (most as f64 * packet_bits / sent_kbps).min(self.max_delay_ms);
        let scheme = |k, n| Scheme { gap_ms: block_ms / n as f64, code: Some(Code { k, n }), resending };
        let highest = round_down(self.most_video_kbps * block_ms / packet_bits).max(1).min(most);
        let lowest = most.div_ceil(4).min(highest);
        if most == 0 {
            return None;
        }
        if self.keeps(scheme(lowest, most)) {
            let k = partition_point(lowest + 1..highest + 1, |k| self.keeps(scheme(k, most))) - 1;
            return Some(scheme(k, partition_point(k..most, |n| !self.keeps(scheme(k, n)))));
        }
        let lowest = most.div_ceil(2).min(highest);
        let enough = AS_GOOD * self.glitches_per_s(scheme(lowest, most));
        Some(scheme(
            partition_point(lowest + 1..highest + 1, |k| self.glitches_per_s(scheme(k, most)) <= enough) - 1,
            most,
        ))
    }

    fn keeps(&self, scheme: Scheme) -> bool {
        self.glitches_per_s(scheme) * self.glitch_every_s <= 1.0
    }

    fn glitches_per_s(&self, scheme: Scheme) -> f64 {
        self.patterns.iter().map(|pattern| self.glitch_chance(pattern, scheme)).fold(0.0, f64::max) * 1000.0
            / scheme.gap_ms
    }

    /// The glitches for each packet that is sent.
    fn glitch_chance(&self, pattern: &LossPattern, Scheme { gap_ms, code, resending }: Scheme) -> f64 {
        let chain = pattern.chain(gap_ms);
        let channel = super::Channel::of_chain(chain);
        let (by_fec, unrepaired) = match code.filter(|code| code.parity() > 0) {
            None => (chain.run_chance(), 1.0),
            Some(code) => {
                let failure = |k: usize| self.codes.failures(&[channel], Code { k, ..code }, 1e-30)[0];
                // The losses past the parity fall off about geometrically.
                let own = failure(code.k);
                let ratio =
                    if resending.is_some() && code.k > 1 && own > 0.0 { failure(code.k - 1) / own } else { 0.0 };
                let lost = (code.parity() as f64 + 1.0 / (1.0 - ratio).max(1e-9)).min(code.n as f64);
                ((glitches_a_block(own) / code.n as f64).min(chain.run_chance()), own * lost / code.n as f64)
            }
        };
        resending.map_or(by_fec, |resending| resending.left(&chain, gap_ms, unrepaired).glitches.min(by_fec))
    }

    fn setting(&self, scheme: Scheme) -> LinkSetting {
        let Scheme { gap_ms, code, resending } = scheme;
        let source_share = code.map_or(1.0, |code| code.k as f64 / code.n as f64);
        let protecting = code.filter(|code| code.parity() > 0);
        let fec_ms = protecting.map_or(0.0, |code| code.n as f64 * gap_ms);
        let parts = [code.map(settings::of_block), resending.map(|own| settings::of_latency(own.latency_ms))];
        let replay = self.trace.map(|trace| {
            let stream = trace.stream(gap_ms, 1);
            let failed = protecting.map(|code| (code.n as u64, stream.failed_blocks(code)));
            let is_unrepaired = |packet: u64| {
                failed
                    .as_ref()
                    .is_none_or(|(n, all)| all.get(all.partition_point(|&own| own < packet / n)) == Some(&(packet / n)))
            };
            let failures = match (resending, &failed) {
                (None, Some((_, blocks))) => blocks.len(),
                _ => stream.glitches(&resending.unwrap_or(Resending { rtt_ms: 1.0, latency_ms: 0.0 }), &is_unrepaired),
            };
            stream.replay(failures, 1, self.glitch_chance(&self.patterns[0], scheme))
        });
        LinkSetting {
            way: match (code, resending) {
                (None, _) => RecoveryWay::Resend,
                (_, None) => RecoveryWay::Fec,
                _ => RecoveryWay::Both,
            },
            video_kbps: (8.0 * self.packet_bytes / gap_ms * source_share + 1e-6).floor(),
            latency_ms: resending.map_or(fec_ms, |own| own.latency_ms),
            source: code.map(|code| code.k as u32),
            parity: code.map(|code| code.parity() as u32),
            glitch_every_s: Some(1.0 / self.glitches_per_s(scheme)).filter(|&seconds| seconds < 1e20),
            keeps_promise: self.keeps(scheme),
            setting: parts.into_iter().flatten().collect::<Vec<_>>().join("; "),
            replay,
        }
    }
}
