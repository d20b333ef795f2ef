//! Codes and rates by dynamic programming.
//!
//! Under independent loss, a client that loses more never prefers less parity at the same serving
//! rate, so the clusters of one rate are intervals of loss. One pass over the clients by loss finds
//! the best intervals. A second programme picks rates, each serving the clients under the next.

use super::family::{Band, Design, Family};
use crate::methods::budget::improves;
use crate::methods::search::{Scorer, spaced, thinned};
use crate::order;
use crate::scenario::document::Delivery;

/// With one serving rate, every rate and code is tried while that takes at most this many cells.
pub const EXACT_CELLS: usize = 20_000_000;
/// Otherwise this many rates are, with parities this ratio apart.
pub const SAMPLED_RATES: usize = 20;
const PARITY_RATIO: f64 = 1.3;
/// Prices on bandwidth, as shares of the mean gain per kbit/s, that steer designs under a budget.
const PRICES: [f64; 3] = [0.05, 0.2, 0.6];
/// The best few go on to descent.
const KEPT_DESIGNS: usize = 2;

pub struct Designs {
    /// Feasible, and best first.
    pub best: Vec<Design>,
    /// Whether the first is the family's best.
    pub is_proven: bool,
}

/// A rate's codes by falling `k`, with each cohort's gain from each.
struct Codes {
    rate: usize,
    ks: Vec<usize>,
    /// What the server pays for each, in kbit/s, apart from the top source rate.
    costs: Vec<f64>,
    gains: Vec<Vec<f64>>,
    takers: usize,
}

/// The best found for some clients, less the price of its bandwidth.
#[derive(Clone)]
struct Partial {
    value: f64,
    design: Design,
}

pub fn run(family: &Family, scorer: &Scorer, most_rates: usize) -> Designs {
    let cohorts = scorer.cohorts();
    let is_one_rate = family.max_rates == 1 || family.rates.len() == 1;
    let cells = family.code_count().saturating_mul(cohorts.list.len()).saturating_mul(family.problem.titles.len());
    let is_whole = is_one_rate && cells.saturating_mul(family.problem.max_layers.div_ceil(8)) <= EXACT_CELLS;
    let mut found: Vec<Partial> = Vec::new();
    if is_whole {
        for rate in 0..family.rates.len() {
            found.extend(intervals(&codes(family, scorer, rate, 1.0), scorer, 0, family.problem.max_layers, 0.0));
        }
        order::sort(&mut found, |partial| -partial.value);
        let worth = &family.title.worth;
        let is_independent = cohorts.list.iter().all(|cohort| cohort.channel.is_independent());
        if cohorts.is_exact
            && is_independent
            && !worth.is_relative()
            && !worth.depends_on_layers()
            && family.layers(&found[0].design).is_some()
        {
            return Designs { best: vec![found.swap_remove(0).design], is_proven: true };
        }
        found.retain(|partial| family.layers(&partial.design).is_some());
        found.truncate(SAMPLED_RATES);
    }

    let codes_at = |rate| codes(family, scorer, rate, PARITY_RATIO);
    let sampled: Vec<Codes> = sampled_rates(family, scorer, most_rates).into_iter().map(codes_at).collect();
    let unpriced = banded(family, scorer, &sampled, 0.0);
    let mean_gain = unpriced.iter().map(|partial| partial.value).fold(0.0, f64::max) / family.budget_kbps;
    if unpriced.iter().any(|partial| family.layers(&partial.design).is_none()) && mean_gain > 0.0 {
        found.extend(PRICES.iter().flat_map(|price| banded(family, scorer, &sampled, price * mean_gain)));
    }
    let scored = |partial: Partial| Some(Partial { value: scorer.gain(&family.layers(&partial.design)?)?, ..partial });
    let mut feasible: Vec<Partial> = found.into_iter().chain(unpriced).filter_map(scored).collect();
    order::sort(&mut feasible, |partial| -partial.value);
    feasible.dedup_by(|a, b| a.value == b.value);
    Designs { best: feasible.into_iter().take(KEPT_DESIGNS).map(|partial| partial.design).collect(), is_proven: false }
}

/// Rates spread on a logarithmic scale, each moved up to the next link, since filling a link gives it the most.
fn sampled_rates(family: &Family, scorer: &Scorer, most: usize) -> Vec<usize> {
    let rates = &family.rates;
    let nominal = thinned(&spaced(1, rates.len(), 1.05), most);
    let snapped = |(i, &count): (usize, &usize)| {
        let slowest_taker = scorer.cohorts().list[..scorer.cohorts().takers(rates[count - 1].kbps)].last();
        let filling = slowest_taker
            .map_or(count, |cohort| rates.partition_point(|rate| crate::units::fits(rate.kbps, cohort.kbps)));
        (if nominal.get(i + 1).is_some_and(|&next| filling < next) { filling } else { count }) - 1
    };
    nominal.iter().enumerate().map(snapped).collect()
}

fn codes(family: &Family, scorer: &Scorer, rate: usize, parity_ratio: f64) -> Codes {
    let own = &family.rates[rate];
    let parities = spaced(own.n - own.ks.end(), own.n - own.ks.start(), parity_ratio);
    let ks: Vec<usize> = parities.into_iter().map(|parity| own.n - parity).collect();
    let cost =
        |&k: &usize| if family.problem.delivery == Delivery::Layered { own.layer(k).parity_kbps() } else { own.kbps };
    let gains = |&k: &usize| scorer.gains([(own.layer(k), 1)]).expect("a family's codes play");
    let takers = scorer.cohorts().takers(own.kbps);
    Codes { rate, costs: ks.iter().map(cost).collect(), gains: ks.iter().map(gains).collect(), takers, ks }
}

/// For 1, 2, … codes, the best for the cohorts that can take this rate, from position `first` on.
fn intervals(codes: &Codes, scorer: &Scorer, first: usize, most_codes: usize, price: f64) -> Vec<Partial> {
    const START: usize = usize::MAX;
    let (width, counts) = (codes.ks.len(), most_codes.min(codes.ks.len()));
    // `best[count - 1][code]` has served the cohorts so far with `count` codes, the last of them
    // `code`. Beside it is the end of its chain of earlier codes.
    let mut best = vec![vec![(f64::NEG_INFINITY, START); width]; counts];
    best[0] = codes.costs.iter().map(|cost| (-price * cost, START)).collect();
    let mut chains: Vec<(usize, usize)> = Vec::new();
    for &cohort in scorer.cohorts().by_loss.iter().filter(|cohort| (first..codes.takers).contains(cohort)) {
        for count in (0..counts).rev() {
            let (fewer, own) = best.split_at_mut(count);
            // The best to switch from, and its link in `chains` once that is needed.
            let (mut earlier, mut link) = ((f64::NEG_INFINITY, 0, START), None);
            for (code, state) in own[0].iter_mut().enumerate() {
                let switched = earlier.0 - price * codes.costs[code];
                if switched > state.0 {
                    let link = *link.get_or_insert_with(|| {
                        chains.push((earlier.1, earlier.2));
                        chains.len() - 1
                    });
                    *state = (switched, link);
                }
                state.0 += codes.gains[code][cohort];
                if let Some(&(value, chain)) = fewer.last().map(|row| &row[code]).filter(|state| state.0 > earlier.0) {
                    (earlier, link) = ((value, code, chain), None);
                }
            }
        }
    }
    let traced = |row: &Vec<(f64, usize)>| {
        let (last, &(value, chain)) = row.iter().enumerate().rev().max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
        let chain = std::iter::successors(Some((last, chain)), |&(_, link)| chains.get(link).copied());
        let mut ks: Vec<usize> = chain.map(|(code, _)| codes.ks[code]).collect();
        ks.reverse();
        value.is_finite().then(|| Partial { value, design: vec![Band { rate: codes.rate, ks }] })
    };
    best.iter().filter_map(traced).collect()
}

/// The best design for each top rate, number of rates and number of layers.
fn banded(family: &Family, scorer: &Scorer, rates: &[Codes], price: f64) -> Vec<Partial> {
    let most_layers = family.problem.max_layers;
    let slot =
        |design: &Design| (design.len() - 1) * most_layers + design.iter().map(|band| band.ks.len()).sum::<usize>() - 1;
    let joined = |lower: &[Option<Partial>], bands: &[Partial], into: &mut [Option<Partial>]| {
        for band in bands {
            let alone = Partial { value: 0.0, design: Design::new() };
            for lower in lower.iter().flatten().chain([&alone]).filter(|lower| lower.design.len() < family.max_rates) {
                let layers = lower.design.iter().chain(&band.design).map(|band| band.ks.len()).sum::<usize>();
                let value = lower.value + band.value;
                if layers <= most_layers
                    && into[lower.design.len() * most_layers + layers - 1]
                        .as_ref()
                        .is_none_or(|kept| improves(value, kept.value))
                {
                    let design = [lower.design.as_slice(), &band.design].concat();
                    let index = slot(&design);
                    into[index] = Some(Partial { value, design });
                }
            }
        }
    };
    let empty = vec![None; family.max_rates.min(rates.len()) * most_layers];
    // `under[i]` serves the clients who cannot take rate `i`.
    let mut under = vec![empty.clone(); rates.len()];
    let mut whole = Vec::new();
    for (i, codes) in rates.iter().enumerate() {
        let (lower, higher) = under.split_at_mut(i + 1);
        if family.max_rates > 1 {
            for (next, into) in rates[i + 1..].iter().zip(higher) {
                joined(&lower[i], &intervals(codes, scorer, next.takers, most_layers - 1, price), into);
            }
        }
        let mut topped = empty.clone();
        joined(&lower[i], &intervals(codes, scorer, 0, most_layers, price), &mut topped);
        whole.extend(topped.into_iter().flatten());
    }
    whole
}
