//! Dividing one budget among titles.

use crate::error::{Error, ErrorCode, Result};
use crate::limits;
use crate::order;
use crate::scenario::problem::Problem;
use crate::units::{fits, higher};
use crate::words;

/// An operating point of a title: one plan's cost in steps or packets, and its gain over playing nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offer {
    pub cost: usize,
    pub gain: f64,
}

/// Whether `new` beats `old` by more than rounding, so that ties go to the simpler plan.
pub fn improves(new: f64, old: f64) -> bool {
    new > old && (old.is_infinite() || new - old > 1e-12 * old.abs())
}

/// Refuses a budget under `least_kbps`, which is what `need` takes.
pub fn require(problem: &Problem, least_kbps: f64, need: &str) -> Result<()> {
    if fits(least_kbps, problem.budget_kbps) {
        return Ok(());
    }
    let least = words::exact(((problem.counted(least_kbps) * 1000.0) - 1e-6).ceil() / 1000.0);
    let message = format!(
        "found {}, which is too little for {need}; give at least {least}",
        words::significant(problem.counted(problem.budget_kbps), 12)
    );
    Err(Error::new(ErrorCode::BudgetTooSmall, "budget_kbps", message))
}

/// Refuses a budget that cannot give each title its least rate.
pub fn require_lowest_layers(problem: &Problem, least_kbps: f64) -> Result<()> {
    let has_min_top = problem.titles.iter().any(|title| title.min_top_kbps > 0.0);
    require(
        problem,
        least_kbps,
        if has_min_top { "each title's lowest layer and min_top_kbps" } else { "each title's lowest layer" },
    )
}

/// The budget's equal part for each title that has a least rate; the others serve nobody and get no part.
pub fn equal_share(problem: &Problem, least_kbps: impl Iterator<Item = f64>) -> Result<f64> {
    let (titles, neediest) =
        least_kbps.fold((0.0, 0.0_f64), |(titles, neediest), kbps| (titles + 1.0, neediest.max(kbps)));
    if titles <= 1.0 {
        require_lowest_layers(problem, neediest)?;
        return Ok(problem.budget_kbps);
    }
    require(problem, titles * neediest, "equal shares that hold each title's lowest layer")?;
    Ok(problem.budget_kbps / titles)
}

/// The best choice of one offer from each title, at every total cost: Liu et al.'s recurrence ω, which is
/// the exact dynamic programme for a multiple-choice knapsack.
#[derive(Debug)]
pub struct Splitter<'a> {
    titles: &'a [Vec<Offer>],
    /// For the first title, the first two and so on: the best total gain at each spend above the cheapest offers.
    gains: Vec<Vec<f64>>,
}

impl<'a> Splitter<'a> {
    /// Each title's offers rise in cost, and the cheapest ones together fit `budget`.
    pub fn new(titles: &'a [Vec<Offer>], budget: usize) -> Result<Self> {
        let least: usize = titles.iter().map(|offers| offers[0].cost).sum();
        let most: usize = titles.iter().map(|offers| offers[offers.len() - 1].cost).sum();
        let spare = budget.min(most).saturating_sub(least);
        let offers: usize = titles.iter().skip(1).map(Vec::len).sum();
        check_work(spare as f64 * offers as f64, 2.0 * spare as f64 * titles.len() as f64)?;
        let mut gains: Vec<Vec<f64>> = Vec::with_capacity(titles.len());
        for offers in titles {
            gains.push(gains.last().map_or_else(|| first_title(offers, spare), |before| add_title(before, offers)));
        }
        Ok(Self { titles, gains })
    }

    fn totals(&self) -> &[f64] {
        self.gains.last().map_or(&[0.0], Vec::as_slice)
    }

    /// The gain from the last part of the budget, for each unit of it.
    pub fn marginal_gain(&self) -> f64 {
        let (totals, last) = (self.totals(), self.totals().len() - 1);
        let back = last.div_ceil(20);
        if back == 0 { 0.0 } else { (totals[last] - totals[last - back]) / back as f64 }
    }

    /// Each title's offer, in the cheapest split with the best gain.
    pub fn choose(&self) -> Vec<usize> {
        let totals = self.totals();
        let mut spend = totals.partition_point(|&gain| improves(totals[totals.len() - 1], gain));
        let mut chosen = vec![0; self.titles.len()];
        for (title, offers) in self.titles.iter().enumerate().rev() {
            let before = |rest: usize| title.checked_sub(1).map_or(0.0, |before| self.gains[before][rest]);
            let reaches = |offer: &Offer| {
                let rest = spend.checked_sub(offer.cost - offers[0].cost);
                rest.is_some_and(|rest| before(rest) + offer.gain == self.gains[title][spend])
            };
            chosen[title] = offers.iter().position(reaches).expect("some offer gave the best gain");
            spend -= offers[chosen[title]].cost - offers[0].cost;
        }
        chosen
    }
}

/// Each title's offer in the best split of `budget`.
pub fn best_split(titles: &[Vec<Offer>], budget: usize) -> Result<Vec<usize>> {
    let dearest: usize = titles.iter().map(|offers| offers[offers.len() - 1].cost).sum();
    if dearest <= budget {
        return Ok(titles.iter().map(|offers| offers.len() - 1).collect());
    }
    Ok(Splitter::new(titles, budget)?.choose())
}

/// The price of a unit of `budget`, and for each offer whether it can be in the best split. The cheapest offers fit.
///
/// At any price, no split gains more than the budget's price and each title's best gain less its cost. An offer that
/// falls further behind its title's best than a known split is under that sum cannot be in a better one.
pub fn contenders(titles: &[Vec<Offer>], budget: usize) -> (f64, Vec<Vec<bool>>) {
    let net = |offer: &Offer, price: f64| offer.gain - price * offer.cost as f64;
    let best_at = |price: f64| -> Vec<Offer> {
        let better = |best: Offer, own: Offer| if net(&own, price) > net(&best, price) { own } else { best };
        titles.iter().filter_map(|offers| offers.iter().copied().reduce(better)).collect()
    };
    let spare = |chosen: &[Offer]| budget.checked_sub(chosen.iter().map(|offer| offer.cost).sum());
    let range = |offers: &Vec<Offer>| offers[offers.len() - 1].gain - offers[0].gain;
    let (mut low, mut high) = (0.0, 2.0 * titles.iter().map(range).fold(0.0, f64::max));
    for _ in 0..32 {
        let middle = f64::midpoint(low, high);
        if spare(&best_at(middle)).is_some() { high = middle } else { low = middle }
    }
    let best = best_at(high);
    let (mut left, mut gained) = (spare(&best).unwrap_or(0), 0.0);
    let most_gained = high * left as f64;
    for (offers, own) in titles.iter().zip(&best) {
        let is_worth = |offer: &&Offer| {
            (own.cost..=own.cost + left).contains(&offer.cost)
                && offer.gain - own.gain >= 0.8 * high * (offer.cost - own.cost) as f64
        };
        let dearer = offers.iter().rfind(is_worth).unwrap_or(own);
        (left, gained) = (left - (dearer.cost - own.cost), gained + dearer.gain - own.gain);
    }
    let slack = most_gained - gained + 1e-9 * best.iter().map(|offer| offer.gain.abs()).sum::<f64>();
    let kept = |(offers, own): (&Vec<Offer>, &Offer)| {
        offers.iter().map(|offer| net(offer, high) >= net(own, high) - slack).collect()
    };
    (high, titles.iter().zip(&best).map(kept).collect())
}

/// What each total cost can gain, as the corners of a concave curve: the titles' steps, the steepest first.
pub fn returns(titles: &[Vec<Offer>]) -> Vec<Offer> {
    let step = |from: Offer, to: Offer| Offer { cost: to.cost - from.cost, gain: to.gain - from.gain };
    let slope = |step: &Offer| step.gain / step.cost as f64;
    let (mut total, mut steps) = (Offer { cost: 0, gain: 0.0 }, Vec::new());
    for offers in titles {
        let mut hull: Vec<Offer> = Vec::new();
        for &offer in offers {
            while let [.., before, last] = hull[..]
                && slope(&step(before, last)) <= slope(&step(last, offer))
            {
                hull.pop();
            }
            hull.push(offer);
        }
        total = Offer { cost: total.cost + hull[0].cost, gain: total.gain + hull[0].gain };
        steps.extend(hull.windows(2).map(|pair| step(pair[0], pair[1])));
    }
    order::sort(&mut steps, |step| -slope(step));
    let take = |total: &mut Offer, step: Offer| {
        *total = Offer { cost: total.cost + step.cost, gain: total.gain + step.gain };
        Some(*total)
    };
    std::iter::once(total).chain(steps.into_iter().scan(total, take)).collect()
}

/// Keeps the items, given by rising cost, that gain more than every cheaper one.
pub fn worthwhile<T>(items: impl Iterator<Item = (Offer, T)>) -> (Vec<Offer>, Vec<T>) {
    let mut best = f64::NEG_INFINITY;
    let better = |(offer, _): &(Offer, T)| {
        let keep = improves(offer.gain, best);
        best = if keep { offer.gain } else { best };
        keep
    };
    items.filter(better).unzip()
}

fn first_title(offers: &[Offer], spare: usize) -> Vec<f64> {
    let affordable = |spend| offers.partition_point(|offer| offer.cost - offers[0].cost <= spend) - 1;
    (0..=spare).map(|spend| offers[affordable(spend)].gain).collect()
}

fn add_title(before: &[f64], offers: &[Offer]) -> Vec<f64> {
    let mut gains = vec![f64::NEG_INFINITY; before.len()];
    for offer in offers {
        let Some(reached) = gains.get_mut(offer.cost - offers[0].cost..) else { break };
        reached.iter_mut().zip(before).for_each(|(best, gain)| *best = higher(*best, gain + offer.gain));
    }
    gains
}

/// Refuses an exact search that would take too long or hold too much.
pub fn check_work(steps: f64, cells: f64) -> Result<()> {
    let excess = (steps / limits::SEARCH_STEPS).max(cells / limits::SEARCH_CELLS);
    if excess <= 1.0 {
        return Ok(());
    }
    let message = format!(
        "an exact search on this grid is {}; raise step_kbps, or use fewer layers or titles",
        words::over_the_limit(excess)
    );
    Err(Error::over_limit("step_kbps", message))
}
