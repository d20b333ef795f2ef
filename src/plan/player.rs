//! The player: the throughput rule of the Sabre simulator, without abandoned downloads. `docs/ladders.md` states it.
//!
//! Sessions are played in step, a segment at a time. Each walks its own trace; the rest is done for four at once.

use wide::f64x4;

use crate::scenario::bandwidth::{Bandwidth, Moment};
use crate::scenario::player::{MOST_HALF_LIVES, Player};
use crate::units::TOLERANCE;

const LANES: usize = 4;
/// Enough sessions in step that none waits for its own last result.
const BATCHES: usize = 4;
/// What the share of the buffer that a download may take is multiplied by after each choice, and where that stops.
const CAUTION_STEP: f64 = 0.9;
const LEAST_CAUTION: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Session<'a> {
    pub bandwidth: &'a Bandwidth,
    /// Multiplies the bandwidth. The product carries something.
    pub scale: f64,
    pub rtt_s: f64,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Played {
    pub startup_s: f64,
    pub stall_s: f64,
    pub stalls: f64,
    pub switches: f64,
}

/// One segment's request.
#[derive(Clone, Copy, Debug)]
pub struct Download {
    pub rung: usize,
    /// The wait for room in the buffer, and the time from the request to the last bit.
    pub wait_s: f64,
    pub took_s: f64,
}

/// Four sessions between two downloads.
#[derive(Clone, Copy, Default)]
struct Batch {
    rtt_s: f64x4,
    rung: f64x4,
    kbps: f64x4,
    wait_s: f64x4,
    buffer_s: f64x4,
    /// For each half-life: the average of the throughput, and of 1, which corrects its start from 0.
    averages: [(f64x4, f64x4); MOST_HALF_LIVES],
    startup_s: f64x4,
    stall_s: f64x4,
    stalls: f64x4,
    switches: f64x4,
}

/// `1 − 2^(−x)`, to 1e-14. It takes a series at a small part of `x`, and doubles that back.
#[inline]
fn decay(x: f64x4) -> f64x4 {
    const DOUBLINGS: i32 = 8;
    let u = x.fast_min(f64x4::splat(52.0)) * (std::f64::consts::LN_2 / f64::from(1 << DOUBLINGS));
    let (square, two) = (u * u, f64x4::splat(2.0));
    let pair = |even: f64, odd: f64| f64x4::splat(1.0 / even) - u * (1.0 / odd);
    let small = u * (pair(1.0, 2.0) + square * (pair(6.0, 24.0) + square * pair(120.0, 720.0)));
    (0..DOUBLINGS).fold(small, |own, _| own * (two - own))
}

impl Batch {
    /// Takes in a download whose bits flowed for `flow_s`, and chooses the next rung.
    #[inline]
    fn advance(
        &mut self,
        player: &Player,
        rates: &[f64],
        flow_s: f64x4,
        caution: f64,
        (is_first, is_last): (bool, bool),
    ) {
        let (segment_s, took_s) = (f64x4::splat(player.segment_s.get()), flow_s + self.rtt_s);
        if is_first {
            self.startup_s = took_s;
        } else {
            let over_s = took_s - self.buffer_s;
            let is_stalled = over_s.simd_gt(f64x4::splat(TOLERANCE));
            self.stall_s += is_stalled & over_s;
            self.stalls += is_stalled & f64x4::ONE;
        }
        if is_last {
            return;
        }
        let filled_s = (self.buffer_s - took_s).fast_max(f64x4::ZERO) + segment_s;
        self.buffer_s = filled_s.fast_min(f64x4::splat(player.buffer_s.get()) - segment_s);
        self.wait_s = filled_s - self.buffer_s;

        let (throughput, mut estimate) = (self.kbps * segment_s / flow_s, f64x4::splat(f64::INFINITY));
        for ((average, weight), half_life) in self.averages.iter_mut().zip(&player.half_lives_s) {
            let step = decay(flow_s * half_life.get().recip());
            (*average, *weight) = (*average + step * (throughput - *average), *weight + step * (f64x4::ONE - *weight));
            estimate = estimate.fast_min(*average / *weight);
        }
        let usable_s =
            ((segment_s - self.rtt_s) * player.safety.get()).fast_min((self.buffer_s - self.rtt_s) * caution);
        let most_kbps = usable_s * estimate * ((1.0 + TOLERANCE) / player.segment_s.get());
        let (mut rung, mut kbps) = (f64x4::ZERO, f64x4::splat(rates[0]));
        for rate in rates[1..].iter().map(|&rate| f64x4::splat(rate)) {
            let fits = rate.simd_le(most_kbps);
            (rung, kbps) = (rung + (fits & f64x4::ONE), kbps.fast_max(fits & rate));
        }
        self.switches += rung.simd_ne(self.rung) & f64x4::ONE;
        (self.rung, self.kbps) = (rung, kbps);
    }
}

/// Plays each session on a ladder of rising `rates`. `observe` gets each download, with its session's place.
pub fn play(
    player: &Player,
    rates: &[f64],
    sessions: &[Session],
    mut observe: impl FnMut(usize, Download),
) -> Vec<Played> {
    let (segments, segment_s, mut all) =
        (player.segments(), player.segment_s.get(), Vec::with_capacity(sessions.len()));
    for together in sessions.chunks(LANES * BATCHES) {
        let batch = |own: &[Session]| {
            let rtt_s = f64x4::from(std::array::from_fn::<_, LANES, _>(|lane| {
                own.get(lane).map_or(0.0, |session| session.rtt_s)
            }));
            Batch { rtt_s, kbps: f64x4::splat(rates[0]), ..Batch::default() }
        };
        let mut batches: Vec<Batch> = together.chunks(LANES).map(batch).collect();
        let mut places: Vec<(Moment, f64)> =
            together.iter().map(|own| (Moment::default(), segment_s / own.scale)).collect();
        let (mut caution, mut flows) = (player.safety.get(), [[1.0; LANES]; BATCHES]);
        for segment in 0..segments {
            for (index, (session, (now, kbits_a_kbps))) in together.iter().zip(&mut places).enumerate() {
                let (batch, lane) = (&batches[index / LANES], index % LANES);
                let [wait_s, kbps, rung] =
                    [&batch.wait_s, &batch.kbps, &batch.rung].map(|lanes| lanes.as_array()[lane]);
                let flow_s = session.bandwidth.download(now, wait_s + session.rtt_s, kbps * *kbits_a_kbps);
                flows[index / LANES][lane] = flow_s;
                observe(
                    all.len() + index,
                    Download { rung: rung as u32 as usize, wait_s, took_s: session.rtt_s + flow_s },
                );
            }
            for (batch, flow_s) in batches.iter_mut().zip(flows) {
                batch.advance(player, rates, flow_s.into(), caution, (segment == 0, segment + 1 == segments));
            }
            caution = (caution * CAUTION_STEP).max(LEAST_CAUTION);
        }
        all.extend((0..together.len()).map(|index| {
            let own = &batches[index / LANES];
            let [startup_s, stall_s, stalls, switches] =
                [own.startup_s, own.stall_s, own.stalls, own.switches].map(|lanes| lanes.to_array()[index % LANES]);
            Played { startup_s, stall_s, stalls, switches }
        }));
    }
    all
}
