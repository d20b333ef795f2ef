//! One client's packets, with acknowledgements, time-outs and deadlines.
//!
//! A packet is sent only if it can arrive by its frame's deadline; one of enhancement is cut short to fit, as
//! fine-granular video allows. Acknowledgements are never lost, so a time-out always means a lost packet.
//!
//! Every scheduler has the link for exactly as long as the clip lasts. One that runs behind the frames must catch up
//! by then, or it would have more of the link than a long stream can.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rand_core::Rng;
use rand_pcg::Pcg64;

use crate::loss::chain::Chain;
use crate::scenario::serving::Scheduler;
use crate::units::{fits, round_down, round_up};

/// A lost packet is sent again after this many round trips.
const TIME_OUT_RTTS: f64 = 2.0;
const BYTE_KBITS: f64 = 0.008;

/// Frames of equal size, each a base and enhancement layers cut into packets.
pub struct Video {
    pub frames: usize,
    frame_rate: f64,
    buffer_s: f64,
    packet_kbits: f64,
    /// Each layer's rate, and the index within a frame of its first packet; then the end.
    layer_kbps: Vec<f64>,
    starts: Vec<usize>,
}

/// Ordered as a decoder needs them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Packet {
    frame: usize,
    layer: usize,
    index: usize,
}

impl Video {
    pub fn new(layer_kbps: &[f64], packet_bytes: usize, frame_rate: f64, frames: usize, buffer_s: f64) -> Self {
        let packet_kbits = packet_bytes as f64 * 8.0 / 1000.0;
        let mut starts = vec![0_usize];
        for kbps in layer_kbps {
            starts.push(starts[starts.len() - 1].saturating_add(round_up(kbps / frame_rate / packet_kbits).max(1)));
        }
        Self { frames, frame_rate, buffer_s, packet_kbits, layer_kbps: layer_kbps.to_vec(), starts }
    }

    /// Its packets.
    pub fn size(&self) -> f64 {
        self.frames as f64 * self.frame_packets() as f64
    }

    /// How long it lasts, which is how long every scheduler has the link.
    pub fn duration_s(&self) -> f64 {
        self.slot(self.frames)
    }

    /// What remains of it after a frame's slot.
    fn left_after(&self, frame: usize) -> f64 {
        self.duration_s() - self.slot(frame + 1)
    }

    fn deadline(&self, frame: usize) -> f64 {
        self.slot(frame) + self.buffer_s
    }

    fn slot(&self, frame: usize) -> f64 {
        frame as f64 / self.frame_rate
    }

    fn frame_packets(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    fn packets_in(&self, layer: usize) -> usize {
        self.starts[layer + 1] - self.starts[layer]
    }

    fn kbits(&self, packet: Packet) -> f64 {
        (self.layer_kbps[packet.layer] / self.frame_rate - packet.index as f64 * self.packet_kbits)
            .min(self.packet_kbits)
    }
}

/// A rate in kbit/s from each time on.
pub struct Pace(Vec<(f64, f64)>);

impl Pace {
    pub fn new(rates: Vec<(f64, f64)>) -> Self {
        Self(rates)
    }

    fn part(&self, of_rate: impl Fn(f64) -> f64) -> Self {
        Self(self.0.iter().map(|&(from, kbps)| (from, of_rate(kbps))).collect())
    }

    /// Each span of one rate from `start` on: its start, its end and the rate.
    fn spans(&self, start: f64) -> impl Iterator<Item = (f64, f64, f64)> {
        let first = self.0.partition_point(|&(from, _)| from <= start).saturating_sub(1);
        (first..self.0.len())
            .map(move |i| (self.0[i].0.max(start), self.0.get(i + 1).map_or(f64::INFINITY, |next| next.0), self.0[i].1))
    }

    /// When `kbits` that start at `start` have gone; infinite if never.
    fn finish(&self, start: f64, mut kbits: f64) -> f64 {
        for (from, until, kbps) in self.spans(start).filter(|&(.., kbps)| kbps > 0.0) {
            if from + kbits / kbps <= until {
                return from + kbits / kbps;
            }
            kbits -= (until - from) * kbps;
        }
        f64::INFINITY
    }

    pub fn kbits_between(&self, start: f64, end: f64) -> f64 {
        let spans = self.spans(start).take_while(|&(from, ..)| from < end);
        spans.map(|(from, until, kbps)| (until.min(end) - from) * kbps).sum()
    }
}

/// What came of a stream.
pub struct Sent {
    /// When each packet of each frame arrived; infinite if it did not.
    pub arrivals: Vec<f64>,
    /// What is left of each packet that was cut short, in kbit.
    cuts: BTreeMap<Packet, f64>,
    pub packets: usize,
    pub lost: usize,
    pub kbits: f64,
}

impl Sent {
    /// The rate of a frame's unbroken start, or `None` without its base; and the packets that it uses.
    pub fn prefix(&self, video: &Video, frame: usize) -> (Option<f64>, usize) {
        let arrivals = &self.arrivals[frame * video.frame_packets()..][..video.frame_packets()];
        let unbroken = arrivals.iter().take_while(|at| at.is_finite()).count();
        let place = |packet: &Packet| video.starts[packet.layer] + packet.index;
        let mut cuts = self.cuts.range(Packet { frame, layer: 0, index: 0 }..);
        let cut = cuts.next().filter(|(packet, _)| packet.frame == frame && place(packet) < unbroken);
        let (whole, last_kbits) = cut.map_or((unbroken, 0.0), |(packet, &kbits)| (place(packet), kbits));
        let layers = video.starts.partition_point(|&start| start <= whole) - 1;
        if layers == 0 {
            return (None, 0);
        }
        let begun = ((whole - video.starts[layers]) as f64 * video.packet_kbits + last_kbits) * video.frame_rate;
        (Some(video.layer_kbps[..layers].iter().sum::<f64>() + begun), whole + usize::from(cut.is_some()))
    }
}

/// A share of the client's rate, which sends one packet at a time.
struct Lane {
    pace: Pace,
    /// When it next looks for a packet.
    free_at: f64,
    /// The layers whose first transmissions it makes, and whether it makes retransmissions.
    layers: std::ops::Range<usize>,
    resends: bool,
}

pub struct Sender<'a> {
    video: &'a Video,
    chain: Chain,
    rtt_s: f64,
    scheduler: Scheduler,
    random: Pcg64,
    /// The chance that the next packet meets the bad state.
    bad_now: f64,
    /// For each layer, its next packet that has never been sent, and those that have timed out.
    fresh: Vec<Packet>,
    timed_out: Vec<BTreeSet<Packet>>,
    /// Lost packets by the bits of their time-out, which sort as the times do.
    waiting: BinaryHeap<Reverse<(u64, Packet)>>,
    sent: Sent,
}

impl<'a> Sender<'a> {
    pub fn new(video: &'a Video, chain: Chain, rtt_s: f64, scheduler: Scheduler, seed: u64, client: u64) -> Self {
        let layers = video.layer_kbps.len();
        Self {
            video,
            chain,
            rtt_s,
            scheduler,
            random: Pcg64::new(seed.into(), client.into()),
            bad_now: chain.bad,
            fresh: (0..layers).map(|layer| Packet { frame: 0, layer, index: 0 }).collect(),
            timed_out: vec![BTreeSet::new(); layers],
            waiting: BinaryHeap::new(),
            sent: Sent {
                arrivals: vec![f64::INFINITY; video.frames * video.frame_packets()],
                cuts: BTreeMap::new(),
                packets: 0,
                lost: 0,
                kbits: 0.0,
            },
        }
    }

    pub fn send(mut self, pace: &Pace) -> Sent {
        let (base_kbps, layers) = (self.video.layer_kbps[0], self.fresh.len());
        let lane = |pace, layers, resends| Lane { pace, free_at: 0.0, layers, resends };
        let mut lanes = match self.scheduler {
            Scheduler::Layer => {
                vec![
                    lane(pace.part(|kbps| kbps.min(base_kbps)), 0..1, false),
                    lane(pace.part(|kbps| (kbps - base_kbps).max(0.0)), 1..layers, true),
                ]
            }
            _ => vec![lane(pace.part(|kbps| kbps), 0..layers, true)],
        };
        let mut idle = vec![false; lanes.len()];
        loop {
            // An idle lane wakes for its next frame or time-out, which the other lane can bring forward.
            let wakes_at =
                |i: usize| if idle[i] { self.next_work(&lanes[i]).max(lanes[i].free_at) } else { lanes[i].free_at };
            let Some((i, now)) = (0..lanes.len())
                .map(|i| (i, wakes_at(i)))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .filter(|next| next.1.is_finite())
            else {
                return self.sent;
            };
            lanes[i].free_at = now;
            idle[i] = !self.step(&mut lanes[i]);
        }
    }

    /// When a packet's frame exists; never for one past the end.
    fn made_at(&self, packet: Packet) -> f64 {
        if packet.frame < self.video.frames { self.video.slot(packet.frame) } else { f64::INFINITY }
    }

    /// The top layer is released half the buffer after the base, or sooner as the clip ends. A packet goes before its
    /// release only if the link would otherwise stand idle.
    fn release(&self, packet: Packet) -> f64 {
        let rank = packet.layer as f64 / (self.fresh.len() - 1).max(1) as f64;
        let delay = rank * self.video.buffer_s.min(self.video.left_after(packet.frame) / 2.0) / 2.0;
        self.video.slot(packet.frame) + if self.scheduler == Scheduler::Frame { 0.0 } else { delay }
    }

    fn next_work(&self, lane: &Lane) -> f64 {
        let time_out = self.waiting.peek().filter(|_| lane.resends).map(|Reverse((at, _))| f64::from_bits(*at));
        let fresh = self.fresh[lane.layers.clone()].iter().map(|&packet| self.made_at(packet));
        fresh.chain(time_out).fold(f64::INFINITY, f64::min)
    }

    /// Sends or gives up the lane's most urgent packet. Returns whether it had one.
    fn step(&mut self, lane: &mut Lane) -> bool {
        let now = lane.free_at;
        while let Some(&Reverse((_, packet))) =
            self.waiting.peek().filter(|Reverse((at, _))| lane.resends && f64::from_bits(*at) <= now)
        {
            self.waiting.pop();
            self.timed_out[packet.layer].insert(packet);
        }
        let fresh = self.fresh[lane.layers.clone()].iter().filter(|&&packet| self.made_at(packet) <= now);
        let fresh = fresh.map(|&packet| (self.release(packet) > now, packet));
        let lost = self.timed_out.iter().filter(|_| lane.resends).filter_map(|lost| Some((false, *lost.first()?)));
        let rank = |&(is_early, packet): &(bool, Packet)| {
            (is_early, if self.scheduler == Scheduler::Layer { packet.layer } else { 0 }, packet)
        };
        let Some((_, packet)) = fresh.chain(lost).min_by_key(rank) else { return false };

        let is_fresh = !self.timed_out[packet.layer].remove(&packet);
        let end = self.last_moment(packet, is_fresh);
        let mut kbits = self.sent.cuts.get(&packet).copied().unwrap_or(self.video.kbits(packet));
        let is_whole = fits(lane.pace.finish(now, kbits), end);
        if !is_whole {
            let bytes = if packet.layer > 0 { round_down(lane.pace.kbits_between(now, end) / BYTE_KBITS) } else { 0 };
            kbits = kbits.min(bytes as f64 * BYTE_KBITS);
            self.sent.cuts.extend((bytes > 0).then_some((packet, kbits)));
        }
        if is_fresh {
            // What follows a packet that is cut or given up is no use.
            let has_more = is_whole && packet.index + 1 < self.video.packets_in(packet.layer);
            self.fresh[packet.layer] = if has_more {
                Packet { index: packet.index + 1, ..packet }
            } else {
                Packet { frame: packet.frame + 1, index: 0, ..packet }
            };
        }
        if kbits > 0.0 {
            // Rounding must not carry a cut packet over into a time when the link is down.
            lane.free_at = lane.pace.finish(now, kbits).min(if is_whole { f64::INFINITY } else { end });
            self.transmit(packet, kbits, lane.free_at);
        }
        true
    }

    /// When a packet must have left the server.
    fn last_moment(&self, packet: Packet, is_fresh: bool) -> f64 {
        let (video, frame) = (self.video, packet.frame);
        let in_time = (video.deadline(frame) - self.rtt_s / 2.0).min(video.duration_s());
        // New enhancement keeps to its frame's slot, or may run behind by half of the time that is left, so that the
        // last frames get their turn. A base may overrun that: without it the frame is no use.
        let behind = if self.scheduler == Scheduler::Frame { 0.0 } else { video.left_after(frame) / 2.0 };
        if is_fresh && packet.layer > 0 { in_time.min(video.slot(frame + 1) + behind) } else { in_time }
    }

    fn transmit(&mut self, packet: Packet, kbits: f64, finish: f64) {
        let draw = (self.random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64;
        let is_lost = self.chain.send(draw, &mut self.bad_now);
        self.sent.packets += 1;
        self.sent.kbits += kbits;
        if is_lost {
            self.sent.lost += 1;
            self.waiting.push(Reverse(((finish + TIME_OUT_RTTS * self.rtt_s).to_bits(), packet)));
        } else {
            self.sent.arrivals
                [packet.frame * self.video.frame_packets() + self.video.starts[packet.layer] + packet.index] =
                finish + self.rtt_s / 2.0;
        }
    }
}

#[cfg(all(test, not(target_arch = "wasm32")))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn no_packet_is_late_and_no_scheduler_delivers_more_than_the_link_carries_in_the_clip(
            layers in prop::collection::vec(20.0..900.0, 1..6),
            rates in prop::collection::vec(prop_oneof![Just(0.0), 10.0..3000.0, 500.0..3000.0], 1..5),
            (loss, rtt_s, buffer_s) in (0.0..0.4, 0.0..0.4, 0.05..1.5),
            scheduler in prop::sample::select(vec![Scheduler::Layer, Scheduler::Deadline, Scheduler::Frame]),
        ) {
            let video = Video::new(&layers, 1024, 30.0, 60, buffer_s);
            let pace = Pace::new(rates.iter().enumerate().map(|(i, &kbps)| (0.6 * i as f64, kbps)).collect());
            let sent = Sender::new(&video, crate::loss::Channel::independent(loss).chain(1), rtt_s, scheduler, 1, 0).send(&pace);
            for (frame, arrivals) in sent.arrivals.chunks(video.frame_packets()).enumerate() {
                let window = frame as f64 / 30.0 + rtt_s / 2.0..=frame as f64 / 30.0 + buffer_s + 1e-9;
                prop_assert!(arrivals.iter().all(|at| at.is_infinite() || window.contains(at)));
            }
            prop_assert_eq!(sent.arrivals.iter().filter(|at| at.is_finite()).count(), sent.packets - sent.lost);
            let played: f64 = (0..60).filter_map(|frame| sent.prefix(&video, frame).0).sum::<f64>() / 30.0;
            prop_assert!(played <= sent.kbits + 1e-6 && sent.kbits <= pace.kbits_between(0.0, 2.0) + 1e-5);
        }
    }
}
