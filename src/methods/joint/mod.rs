//! Rates, parity and clusters at once: any whole `(k, n)` for each layer, over all titles.
//!
//! This is budgeted facility location, so the search is local and its plan is not proven optimal;
//! `bound` says how much could be left. It runs twice: over all codes on a few hundred cohorts, then
//! over nearby codes on the audience itself. `docs/methods.md` has the outline and its accuracy.

mod bound;
mod frontier;
mod search;
mod space;

use search::{Moves, Search};
use space::Space;

use super::budget::{self, Offer, Splitter};
use super::layering::{Menus, Speed};
use super::search::{Bias, Merging, Scorer, best_by, scorers};
use crate::error::{Result, Warning};
use crate::limits;
use crate::loss::Code;
use crate::plan::evaluate::plan_utility;
use crate::plan::{Layer, Plan, TitlePlan};
use crate::scenario::method::{JointOptions, Method};
use crate::scenario::problem::Problem;
use crate::words;

const COARSE_COHORTS: usize = 192;
/// Shared among the titles, down to a quarter each.
const FINE_COHORTS: usize = 4096;
/// The times that the budget is split again after each title has searched around its share.
const MOST_ROUNDS: usize = 6;
/// Parity that adds less than this share of the score is not sent.
const TRIMMED_SHARE: f64 = 1e-5;

/// A title's layers, by rising `k`.
type Codes = Vec<Code>;

pub fn plan(problem: &Problem, options: &JointOptions) -> Result<Plan> {
    let spaces: Vec<Option<Space>> = problem.titles.iter().map(|title| Space::new(problem, title)).collect();
    budget::require_lowest_layers(
        problem,
        problem.packets.kbps(spaces.iter().flatten().map(|space| space.least_top).sum()),
    )?;
    let longest = spaces.iter().flatten().map(|space| space.longest).max().unwrap_or(0);
    let merging = |most| Merging {
        ceiling_kbps: problem.packets.kbps(longest),
        grid: Some(problem.packets),
        most,
        bias: Bias::Typical,
    };
    let budget = problem.packets.within(problem.budget_kbps);
    let starts = starts(problem);

    let coarse_scorers = scorers(problem, merging(COARSE_COHORTS));
    let mut searches = first_searches(problem, &spaces, &coarse_scorers, &starts);
    let mut split = settle(&mut searches, budget)?;
    let fine_scorers;
    if !searches.iter().all(Search::is_complete) {
        fine_scorers = scorers(problem, merging(FINE_COHORTS / problem.titles.len().min(4)));
        searches = (searches.iter().zip(&split.offers))
            .map(|(coarse, offer)| {
                let index = coarse.title().index;
                let mut fine = Search::new(problem, &fine_scorers[index], coarse.space, Moves::Nearby);
                coarse
                    .plans_around(offer.cost)
                    .iter()
                    .chain(starts.iter().map(|start| &start[index]))
                    .for_each(|codes| fine.start_from(codes));
                fine
            })
            .collect();
        split = settle(&mut searches, budget)?;
    }

    let outage: f64 = problem.titles.iter().map(|title| title.viewers * title.worth.outage).sum();
    let mean_utility = (outage + split.offers.iter().map(|offer| offer.gain).sum::<f64>()) / problem.viewers;
    let mut found = vec![Codes::new(); problem.titles.len()];
    for (search, offer) in searches.iter_mut().zip(&split.offers) {
        let title = search.title();
        found[title.index] = search.cheapest_with(offer.gain - TRIMMED_SHARE * mean_utility.abs() * title.viewers);
    }
    let is_exact = searches.iter().all(Search::is_exact);
    let mut plan = if is_exact { plan_of(problem, &found) } else { better_of(problem, found, starts) };
    plan.warnings = warnings(problem, &spaces, &plan);
    plan.utility_upper_bound = options.bound.then(|| bound::mean_utility(problem, &spaces, &plan, split.price));
    Ok(plan)
}

/// Other methods' plans, rounded down to packets. A method that refuses the scenario gives none.
fn starts(problem: &Problem) -> Vec<Vec<Codes>> {
    let mut starts = Vec::new();
    for grid in [problem.packets, problem.steps] {
        let rates = Menus::new(problem, grid, Speed::Brief).and_then(|menus| menus.best_within(problem.budget_kbps));
        let layers = |steps: Vec<usize>| {
            steps.into_iter().map(|step| Layer::at_rate(grid.kbps(step), 0.0, problem.packets)).collect()
        };
        starts.extend(rates.map(|rates| Plan::of_layers(rates.into_iter().map(layers))));
    }
    if let Ok(Method::Clusters(options)) = Method::named("clusters") {
        starts.extend(super::clusters::plan(problem, &options));
    }
    let rounded = |plan: &TitlePlan| {
        let code = |layer: &Layer| Code {
            k: problem.packets.within(layer.source_kbps),
            n: problem.packets.within(layer.total_kbps()),
        };
        let mut codes: Codes = plan.layers().iter().map(code).filter(|code| code.k > 0).collect();
        codes.dedup_by_key(|code| code.k);
        codes
    };
    starts.iter().map(|plan| plan.titles.iter().map(rounded).collect()).collect()
}

/// A search for each title that can serve anyone, with a first look at every cost.
fn first_searches<'a>(
    problem: &'a Problem,
    spaces: &[Option<Space>],
    scorers: &'a [Scorer],
    starts: &[Vec<Codes>],
) -> Vec<Search<'a>> {
    let search = |(space, scorer): (&Option<Space>, &'a Scorer)| {
        let space = (*space)?;
        let mut search = Search::new(problem, scorer, space, space.everywhere(problem, scorer.cohorts()));
        starts.iter().for_each(|start| search.start_from(&start[scorer.title.index]));
        search.survey();
        // Merging can hide the only viewers who could be served.
        let may_serve = !search.is_exact() || search.offers().last().is_some_and(|best| best.gain > 0.0);
        may_serve.then_some(search)
    };
    spaces.iter().zip(scorers).filter_map(search).collect()
}

/// Each searching title's part of the budget.
struct Shares {
    offers: Vec<Offer>,
    /// What one more packet a block would gain.
    price: f64,
}

/// Splits the budget, lets each title search around its part, and repeats until nothing moves.
fn settle(searches: &mut [Search], budget: usize) -> Result<Shares> {
    let mut shares = split(searches, budget)?;
    for _ in 0..MOST_ROUNDS {
        let spare = budget.saturating_sub(shares.offers.iter().map(|offer| offer.cost).sum());
        for (search, offer) in searches.iter_mut().zip(&shares.offers) {
            search.focus(offer.cost, spare);
        }
        let before = std::mem::replace(&mut shares, split(searches, budget)?);
        if before.offers == shares.offers {
            break;
        }
    }
    Ok(shares)
}

fn split(searches: &[Search], budget: usize) -> Result<Shares> {
    /// Costs are rounded up to this many levels, which matters only past gigabit budgets.
    const LEVELS: usize = 20_000;
    let menus: Vec<Vec<Offer>> = searches.iter().map(Search::offers).collect();
    if menus.iter().map(|offers| offers[offers.len() - 1].cost).sum::<usize>() <= budget {
        return Ok(Shares { offers: menus.iter().map(|offers| offers[offers.len() - 1]).collect(), price: 0.0 });
    }
    let spare = budget.saturating_sub(menus.iter().map(|offers| offers[0].cost).sum());
    let offers: usize = menus.iter().map(Vec::len).sum();
    let levels = if menus.len() == 1 { spare } else { LEVELS.min((limits::SEARCH_STEPS / 20.0) as usize / offers) };
    let unit = spare.div_ceil(levels.max(1)).max(1);
    let in_units = |offers: &Vec<Offer>| {
        offers.iter().map(|offer| Offer { cost: (offer.cost - offers[0].cost).div_ceil(unit), ..*offer }).collect()
    };
    let rounded: Vec<Vec<Offer>> = menus.iter().map(in_units).collect();
    let splitter = Splitter::new(&rounded, spare / unit)?;
    let offers = menus.iter().zip(splitter.choose()).map(|(offers, chosen)| offers[chosen]).collect();
    Ok(Shares { offers, price: splitter.marginal_gain() / unit as f64 })
}

fn plan_of(problem: &Problem, titles: &[Codes]) -> Plan {
    Plan::of_layers(
        titles.iter().map(|codes| codes.iter().map(|&code| Layer::of_packets(code, problem.packets)).collect()),
    )
}

/// On merged cohorts the search can misjudge a start, so the evaluator has the last word.
fn better_of(problem: &Problem, found: Vec<Codes>, starts: Vec<Vec<Codes>>) -> Plan {
    let is_allowed = |titles: &Vec<Codes>| {
        let allows = |(title, codes): (_, &Codes)| {
            Space::new(problem, title).map_or(codes.is_empty(), |space| space.allows(problem, title, codes))
        };
        problem.titles.iter().zip(titles).all(allows)
    };
    let utility = |plan: &Plan| plan_utility(problem, plan);
    let found = plan_of(problem, &found);
    let to_beat = utility(&found);
    let starts = starts.iter().filter(|start| is_allowed(start)).map(|start| plan_of(problem, start));
    match best_by(starts, |plan| Some(utility(plan))) {
        Some((start, utility)) if utility > to_beat + 2.0 * TRIMMED_SHARE * to_beat.abs() => start,
        _ => found,
    }
}

fn warnings(problem: &Problem, spaces: &[Option<Space>], plan: &Plan) -> Vec<Warning> {
    let mut warnings = Vec::new();
    for (title, plan) in problem.titles.iter().zip(&plan.titles) {
        let name = words::quoted(&title.name);
        if plan.layers().is_empty() && spaces[title.index].is_some() && problem.max_block_failure < 1.0 {
            let message = format!(
                "no layer of {name} that fits the links and the budget fails as seldom as {}; raise max_block_failure, block_ms or the budget",
                words::exact(problem.max_block_failure)
            );
            warnings.push(Warning::new("unreachable", "max_block_failure", message));
        }
        let is_cut_short =
            problem.packets.within(title.fastest_kbps.min(problem.budget_kbps)) > limits::BLOCK_PACKETS as usize;
        if is_cut_short
            && plan.layers().last().map_or(title.viewers > 0.0, |top| top.code.n == limits::BLOCK_PACKETS as usize)
        {
            let message = format!(
                "{name} is held back by the limit of {} packets a block; shorten block_ms or use larger packets",
                limits::BLOCK_PACKETS
            );
            warnings.push(Warning::new("block_limit", "block_ms", message));
        }
    }
    warnings
}
