//! The base layer: the slowest covered client's rate (equations 1 and 5), with the largest `k` that
//! holds every covered client to the target (equation 6).

use crate::error::{Error, ErrorCode, Result};
use crate::loss::{Channel, Code, within_limit};
use crate::methods::search::{Scorer, spaced, thinned};
use crate::scenario::link::Link;
use crate::scenario::method::{Coverage, UepOptions};
use crate::scenario::problem::{Problem, Title};
use crate::units::{TOLERANCE, partition_point};
use crate::words;

/// The search for the best coverage tries this many block lengths,
const SEARCHED_LENGTHS: usize = 20;
/// each covering these shares of the viewers that it could.
const SEARCHED_SHARES: [f64; 5] = [1.0, 0.99, 0.95, 0.8, 0.5];
/// For a given coverage, the lengths tried in case dropping slow viewers beats dropping lossy ones.
const COVERING_LENGTHS: usize = 64;

struct Cover<'a> {
    problem: &'a Problem<'a>,
    scorer: &'a Scorer<'a>,
    lowest_k: usize,
    target: f64,
}

/// The bases to try, by rising length, and never none.
pub fn candidates(problem: &Problem, scorer: &Scorer, lowest_k: usize, options: &UepOptions) -> Result<Vec<Code>> {
    // A base that breaks `max_block_failure` would be guaranteed to clients who then refuse it.
    let cover = Cover { problem, scorer, lowest_k, target: options.base_failure.get().min(problem.max_block_failure) };
    let mut lengths = scorer.cohorts().capacities(problem.packets);
    lengths.retain(|&n| n >= lowest_k);
    let (bases, coverage) = match options.base_coverage {
        Coverage::AtLeast(share) => (cover.widest(&lengths, share.get()).into_iter().collect(), share.get()),
        Coverage::Best(_) => (cover.all_worth_trying(&lengths), 0.0),
    };
    if bases.is_empty() { Err(cover.in_the_way(coverage)) } else { Ok(bases) }
}

impl Cover<'_> {
    /// The viewers who can take `code` and meet the target on it.
    fn covered(&self, code: Code) -> f64 {
        let cohorts = self.scorer.cohorts();
        let takers = &cohorts.list[..cohorts.takers(self.problem.packets.kbps(code.n))];
        let channels: Vec<Channel> = takers.iter().map(|cohort| cohort.channel).collect();
        let failures = self.problem.codes.failures(&channels, code, self.target.min(1e-3) / 2.0);
        let cohorts = failures.into_iter().zip(&self.scorer.viewers);
        cohorts.filter(|(failure, _)| within_limit(*failure, self.target)).map(|(_, viewers)| viewers).sum()
    }

    /// The playable code of length `n` with the largest `k` that covers `viewers`.
    fn strongest(&self, n: usize, viewers: f64) -> Option<Code> {
        let covers = |k| self.covered(Code { k, n }) >= viewers * (1.0 - TOLERANCE);
        (viewers > 0.0 && covers(self.lowest_k))
            .then(|| Code { k: partition_point(self.lowest_k + 1..n + 1, covers) - 1, n })
    }

    /// The base with the most source that covers `share` of all viewers.
    fn widest(&self, lengths: &[usize], share: f64) -> Option<Code> {
        let needed = share * self.scorer.title.viewers;
        let takers = |n: usize| {
            self.scorer.viewers[..self.scorer.cohorts().takers(self.problem.packets.kbps(n))].iter().sum::<f64>()
        };
        let usable = lengths.partition_point(|&n| takers(n) >= needed * (1.0 - TOLERANCE));
        thinned(&lengths[..usable], COVERING_LENGTHS).into_iter().filter_map(|n| self.strongest(n, needed)).max()
    }

    fn all_worth_trying(&self, lengths: &[usize]) -> Vec<Code> {
        // The slow end decides who is left out, so it is sampled more finely.
        let ranks = thinned(&spaced(1, lengths.len(), 1.1), SEARCHED_LENGTHS);
        let mut bases = Vec::new();
        for n in ranks.into_iter().map(|rank| lengths[rank - 1]) {
            let coverable = self.covered(Code { k: self.lowest_k, n });
            bases.extend(SEARCHED_SHARES.iter().filter_map(|share| self.strongest(n, share * coverable)));
        }
        bases.dedup();
        bases
    }

    /// Names the client that rules out every playable base among the fastest `coverage` of viewers.
    fn in_the_way(&self, coverage: f64) -> Error {
        let (title, packets): (&Title, _) = (self.scorer.title, self.problem.packets);
        let mut links: Vec<(&Link, f64)> = title.slowest_first().rev().collect();
        let mut faster = 0.0;
        let last = links.iter().position(|(_, count)| {
            faster += count;
            faster >= coverage * title.viewers * (1.0 - TOLERANCE)
        });
        links.truncate(last.map_or(links.len(), |last| last + 1));
        let slowest = links[links.len() - 1].0;
        let n = packets.within(slowest.kbps.min(self.scorer.cohorts().list[0].kbps));
        let lowest = words::kbps(packets.kbps(self.lowest_k));
        let (link, cause) = if n < self.lowest_k {
            (slowest, format!("has {}, and the lowest playable base is {lowest}", words::kbps(slowest.kbps)))
        } else {
            let failure = |link: &Link| self.problem.codes.failure(&link.channel(), Code { k: self.lowest_k, n });
            let worst =
                links.iter().map(|(link, _)| *link).max_by(|a, b| failure(a).total_cmp(&failure(b))).unwrap_or(slowest);
            let (failure, target) = (failure(worst), words::exact(self.target));
            let base = format!("the lowest playable base ({lowest} in {n} packets)");
            (worst, format!("fails {failure:.2e} of its blocks even on {base}, over the target of {target}"))
        };
        let name = title.name_of(link).map_or("this client".into(), words::quoted);
        let remedy = if coverage > 0.0 { "set base_coverage to \"best\" or lower it" } else { "use the joint method" };
        let path = title.path_of(link);
        let message = format!("{name} {cause}; {remedy}, or raise base_failure or the budget");
        Error::new(ErrorCode::BaseUnreachable, path, message)
    }
}
