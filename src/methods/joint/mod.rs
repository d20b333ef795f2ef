//! Rates, parity and clusters at once: any whole `(k, n)` for each layer, over all titles.
//!
//! This is facility location under a budget: a layer is a facility that costs packets, and each viewer uses the
//! best that is open. It is solved by local search with add, drop and swap moves, first over all codes on a few
//! hundred cohorts, then over nearby codes on the audience itself. The plan is not proven optimal: tests hold it
//! within 0.1% of exhaustive search on small cases, and `bound` says how much is left. `docs/joint.md` has an example.

mod bound;
mod frontier;
mod regrets;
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
use crate::parallel;
use crate::plan::evaluate::plan_utility;
use crate::plan::{Layer, Plan, TitlePlan};
use crate::scenario::method::JointOptions;
use crate::scenario::problem::Problem;
use crate::units::Grid;
use crate::words;

const QUICK_COHORTS: usize = 96;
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
    let spaces = spaces(problem)?;
    let budget = problem.packets.within(problem.budget_kbps);
    let coarse_scorers = scorers(problem, merging(problem, &spaces, COARSE_COHORTS));
    let starts = starts(problem, &coarse_scorers);
    let mut searches = first_searches(problem, &spaces, &coarse_scorers, &starts);
    let mut shares = settle(&mut searches, budget, true)?;
    let fine_scorers;
    if !searches.iter().all(Search::is_complete) {
        fine_scorers = scorers(problem, merging(problem, &spaces, FINE_COHORTS / problem.titles.len().min(4)));
        searches = parallel::map(searches.into_iter().zip(&shares.offers), |(mut coarse, offer)| {
            let index = coarse.title().index;
            let mut fine = Search::new(problem, &fine_scorers[index], coarse.space, Moves::Nearby);
            let found = coarse.plans_around(offer.cost);
            found.iter().chain(starts.iter().map(|start| &start[index])).for_each(|codes| fine.start_from(codes));
            fine
        });
        shares = settle(&mut searches, budget, true)?;
    }

    let found = trimmed(problem, &mut searches, &shares);
    let is_exact = searches.iter().all(Search::is_exact);
    let mut plan = if is_exact { plan_of(problem, &found) } else { better_of(problem, &searches, found, starts) };
    plan.warnings = warnings(problem, &spaces, &plan);
    let is_bounded = options.bound && !super::IS_LEAN;
    plan.utility_upper_bound = is_bounded.then(|| bound::mean_utility(problem, &spaces, &plan, shares.price));
    Ok(plan)
}

/// A short search from `last`, the plan of a like problem with as many titles.
pub fn quick(problem: &Problem, last: &Plan) -> Result<Plan> {
    let spaces = spaces(problem)?;
    let scorers = scorers(problem, merging(problem, &spaces, QUICK_COHORTS));
    let mut searches = first_searches(problem, &spaces, &scorers, &[in_packets(problem, last)]);
    let shares = settle(&mut searches, problem.packets.within(problem.budget_kbps), false)?;
    let mut plan = plan_of(problem, &trimmed(problem, &mut searches, &shares));
    plan.warnings = warnings(problem, &spaces, &plan);
    Ok(plan)
}

/// Each title's codes, if the budget holds the lowest of them all.
fn spaces(problem: &Problem) -> Result<Vec<Option<Space>>> {
    let spaces = parallel::map(&problem.titles, |title| Space::new(problem, title));
    let least = spaces.iter().flatten().map(|space| space.least_top).sum();
    budget::require_lowest_layers(problem, problem.packets.kbps(least))?;
    Ok(spaces)
}

fn merging(problem: &Problem, spaces: &[Option<Space>], most: usize) -> Merging {
    let longest = spaces.iter().flatten().map(|space| space.longest).max().unwrap_or(0);
    Merging { ceiling_kbps: problem.packets.kbps(longest), grid: Some(problem.packets), most, bias: Bias::Typical }
}

/// Other methods' plans. A method that refuses the scenario gives none.
fn starts(problem: &Problem, scorers: &[Scorer]) -> Vec<Vec<Codes>> {
    let lossless = |grid: Grid| {
        let rates = Menus::new(problem, grid, Speed::Brief)?.best_within(problem.budget_kbps)?;
        Ok(Plan::of_layers(rates.into_iter().map(|steps| Layer::at_steps(steps, grid, problem.packets))))
    };
    // Rounded to packets, a plan on steps is never the better, but packets may be too many to search.
    let starts: [Result<Plan>; 2] =
        [lossless(problem.packets).or_else(|_| lossless(problem.steps)), super::clusters::rough_plan(problem, scorers)];
    starts.iter().flatten().map(|plan| in_packets(problem, plan)).collect()
}

/// Each title's layers, rounded down to packets.
fn in_packets(problem: &Problem, plan: &Plan) -> Vec<Codes> {
    let rounded = |plan: &TitlePlan| {
        let code = |layer: &Layer| Code {
            k: problem.packets.within(layer.source_kbps),
            n: problem.packets.within(layer.total_kbps()),
        };
        let mut codes: Codes = plan.layers().iter().map(code).filter(|code| code.k > 0).collect();
        codes.dedup_by_key(|code| code.k);
        codes.truncate(problem.max_layers);
        codes
    };
    plan.titles.iter().map(rounded).collect()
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
        (!search.is_exact() || search.serves_anyone()).then_some(search)
    };
    parallel::map(spaces.iter().zip(scorers), search).into_iter().flatten().collect()
}

/// Each title's plan for its share, less the parity and layers that add next to nothing.
fn trimmed(problem: &Problem, searches: &mut [Search], shares: &Shares) -> Vec<Codes> {
    let outage: f64 = problem.titles.iter().map(|title| title.viewers * title.worth.outage).sum();
    let mean_utility = (outage + shares.offers.iter().map(|offer| offer.gain).sum::<f64>()) / problem.viewers;
    let mut found = vec![Codes::new(); problem.titles.len()];
    for (search, offer) in searches.iter_mut().zip(&shares.offers) {
        let title = search.title();
        found[title.index] = search.trimmed(offer.cost, TRIMMED_SHARE * mean_utility.abs() * title.viewers);
    }
    found
}

/// Each searching title's part of the budget.
struct Shares {
    offers: Vec<Offer>,
    /// What one more packet a block would gain.
    price: f64,
}

/// Splits the budget, lets each title search around its part, and repeats until nothing moves.
fn settle(searches: &mut [Search], budget: usize, restarts: bool) -> Result<Shares> {
    let mut shares = split(searches, budget)?;
    for _ in 0..MOST_ROUNDS {
        let spare = budget.saturating_sub(shares.offers.iter().map(|offer| offer.cost).sum());
        let focus = |(search, offer): (&mut Search, &Offer)| search.focus(offer.cost, spare, restarts);
        parallel::map(searches.iter_mut().zip(&shares.offers), focus);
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

/// On merged cohorts the search can misjudge a start that comes close, so the evaluator has the last word.
fn better_of(problem: &Problem, searches: &[Search], found: Vec<Codes>, starts: Vec<Vec<Codes>>) -> Plan {
    const CLOSE: f64 = 0.98;
    let merged_gain =
        |titles: &[Codes]| searches.iter().filter_map(|search| search.gain(&titles[search.title().index])).sum::<f64>();
    let is_allowed = |titles: &[Codes]| {
        let allows = |(title, codes): (_, &Codes)| {
            Space::new(problem, title).map_or(codes.is_empty(), |space| space.allows(problem, title, codes))
        };
        problem.titles.iter().zip(titles).all(allows)
    };
    let near = CLOSE * merged_gain(&found);
    let rivals = starts.iter().filter(|&start| *start != found && merged_gain(start) >= near && is_allowed(start));
    let best = best_by(rivals.map(|start| plan_of(problem, start)), |plan| Some(plan_utility(problem, plan)));
    let found = plan_of(problem, &found);
    match best.map(|(start, utility)| (start, utility, plan_utility(problem, &found))) {
        Some((start, utility, to_beat)) if utility > to_beat + 2.0 * TRIMMED_SHARE * to_beat.abs() => start,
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
