//! Resending on request, timed as SRT does it.
//!
//! A receiver notices a loss when a later packet arrives, so not before a burst is over. It asks at once, and again
//! in a report every half round trip; a sender answers a repeated request only a round trip after its last try.
//! Requests are taken to get through.

use super::chain::{Chain, States, dot, sum};

/// SRT reports no more often than this, and its timer adds about this much to each period.
const LEAST_REPORT_MS: f64 = 20.0;
const TIMER_MS: f64 = 5.0;
/// A sender keeps a packet at least this long.
const KEPT_MS: f64 = 1000.0;
/// The time to the next report is averaged over these parts of a period.
const PHASES: [f64; 6] = [0.083, 0.25, 0.417, 0.583, 0.75, 0.917];
/// Past this many tries, more change nothing that shows.
const MOST_TRIES: usize = 400;
/// For each packet that is resent on average, this many are left room for, so that a burst's backlog drains.
const HEADROOM: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Resending {
    pub rtt_ms: f64,
    /// How long after its first try a packet is played.
    pub latency_ms: f64,
}

/// What resending leaves, as shares of all packets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Left {
    /// Packets that are never delivered.
    pub missing: f64,
    /// Runs of packets that are missing or late. Each is a glitch.
    pub glitches: f64,
}

/// The rate to keep free for resending, as a share of the stream's.
pub fn reserve(loss: f64) -> f64 {
    HEADROOM * loss / (1.0 - loss).max(0.01)
}

impl Resending {
    fn report_ms(&self) -> f64 {
        (self.rtt_ms / 2.0).max(LEAST_REPORT_MS) + TIMER_MS
    }

    /// The time from a loss being noticed to the first try, from that to the second, and between later ones.
    pub fn gaps_ms(&self, phase: f64) -> [f64; 3] {
        let period = self.report_ms();
        [self.rtt_ms, self.rtt_ms + phase * period, (self.rtt_ms + period / 2.0).max(period)]
    }

    /// The tries that are in time for a packet whose loss is noticed `noticed_ms` after it was sent.
    pub fn tries(&self, noticed_ms: f64, [first, second, later]: [f64; 3]) -> usize {
        match self.latency_ms - noticed_ms - first {
            ..0.0 => 0,
            spare if spare < second => 1,
            spare => (2 + ((spare - second) / later) as usize).min(MOST_TRIES),
        }
    }

    /// `chain` steps by one packet, in `packet_ms`. FEC beside it leaves the share `unrepaired` of all packets, and
    /// those are taken to be the ones that are noticed last, in the longest bursts. Without FEC, pass 1.
    pub fn left(&self, chain: &Chain, packet_ms: f64, unrepaired: f64) -> Left {
        let one = |states| chain.lose(states);
        let [late, _] = self.failing(chain, packet_ms, 1.0, &one);
        let [late_with_fec, missing] = self.failing(chain, packet_ms, unrepaired, &one);
        // A run has one more packet than it has pairs of neighbours.
        let [pairs, _] = self.failing(chain, packet_ms, 1.0, &|states| chain.lose(chain.step(chain.lose(states))));
        let runs = (late - pairs).max(late * packet_ms / (self.latency_ms + 3.6e6));
        Left { missing, glitches: runs * late_with_fec / late.max(f64::MIN_POSITIVE) }
    }

    /// The chance that what `lose` loses is not in time, and that it is never delivered.
    fn failing(&self, chain: &Chain, packet_ms: f64, unrepaired: f64, lose: &dyn Fn(States) -> States) -> [f64; 2] {
        let after = |ms: f64| chain.every((ms / packet_ms).round().max(1.0) as usize);
        // For each phase and count of tries: the chance that all fail, given the state when the loss is noticed.
        let all_fail = PHASES.map(|phase| {
            let gaps = self.gaps_ms(phase);
            let (steps, most) = (gaps.map(after), self.tries(0.0, gaps).max(1));
            let mut from_each = [[1.0, 0.0], [0.0, 1.0]];
            let one_more = |done: usize| {
                from_each = from_each.map(|states| lose(steps[done.min(2)].step(states)));
                from_each.map(sum)
            };
            (gaps, [[1.0; 2]].into_iter().chain((0..most).map(one_more)).collect::<Vec<States>>())
        });
        // After a long burst SRT still delivers what the first try brings, though late.
        let last_ms = if self.rtt_ms <= self.latency_ms { self.latency_ms.max(KEPT_MS) - self.rtt_ms } else { 0.0 };
        let (mut unnoticed, mut noticed_ms) = (lose(chain.start()), packet_ms);
        let (mut late, mut missing) = (0.0, 0.0);
        while noticed_ms <= last_ms && sum(unnoticed) > 1e-13 * missing + 1e-30 {
            let next = chain.step(unnoticed);
            let noticed = chain.deliver(next);
            unnoticed = chain.lose(next);
            let weight = ((unrepaired - sum(unnoticed)) / sum(noticed).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            for (gaps, by_tries) in &all_fail {
                let (tries, share) = (self.tries(noticed_ms, *gaps), weight / PHASES.len() as f64);
                late += share * dot(noticed, by_tries[tries]);
                missing += share * dot(noticed, by_tries[tries.max(1)]);
            }
            noticed_ms += packet_ms;
        }
        [late, missing].map(|chance| chance + sum(unnoticed).min(unrepaired))
    }
}
