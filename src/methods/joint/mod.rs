//! Rates, parity and clusters at once: any whole `(k, n)` for each layer, over all titles.
//!
//! This is facility location under a budget: a layer is a facility that costs packets, and each viewer uses the
//! best that is open. It is solved by local search with add, drop and swap moves, first over all codes on a few
//! hundred cohorts, then over nearby codes on the audience itself. The plan is not proven optimal: tests hold it
//! within 0.1% of exhaustive search on small cases, and `bound` says how much is left. `docs/joint.md` has an example.

mod aims;
mod bound;
mod egress;
mod frontier;
mod regrets;
mod run;
mod search;
mod shares;
mod space;
mod viewing;

use aims::Aims;
use run::{Found, Run};
use space::Space;

use crate::error::{Result, Warning};
use crate::loss::Code;
use crate::plan::promise::Reach;
use crate::plan::{Layer, Plan, TitlePlan};
use crate::scenario::method::JointOptions;
use crate::scenario::problem::Problem;
use crate::units::fits;
use crate::words;

/// A title's layers, by rising `k`.
type Codes = Vec<Code>;

pub fn plan(given: &Problem, options: &JointOptions) -> Result<Plan> {
    let problem = &on_grid(given);
    if problem.has_viewing() {
        return Ok(in_blocks(given, viewing::plan(problem, options, None)?));
    }
    let mut run = Run::new(problem)?;
    let mut aims = run.aims();
    let mut reach = None;
    // A cap that the best plan keeps anyway is not worth a search with two costs.
    let mut found = nearest(&mut run, aims.clone(), &mut reach)?;
    if !fits(run.mean_delivered_kbps(&found.titles), problem.max_mean_delivered_kbps) {
        aims.mean_delivered_kbps = problem.max_mean_delivered_kbps;
        found = nearest(&mut run, aims, &mut reach)?;
    }
    let mut plan = Plan { reach, crowded_out: found.crowded_out, ..plan_of(problem, &found.titles) };
    plan.warnings = warnings(problem, &run.spaces, &plan);
    plan.price = found.price / problem.viewers / problem.packets.unit_kbps;
    plan.returns =
        found.returns.iter().map(|own| (problem.packets.kbps(own.cost), own.gain / problem.viewers)).collect();
    Ok(in_blocks(given, plan))
}

/// A mean utility that no plan on the grid of rates can pass, of those that serve `served_share` in every title and
/// condition. `plan` only shows where to look. There is none with screens or a player.
pub fn upper_bound(given: &Problem, plan: &Plan, served_share: f64) -> Option<f64> {
    let problem = &on_grid(given);
    let (titles, price) = (&run::in_packets(problem, plan), plan.price * problem.viewers * problem.packets.unit_kbps);
    (!problem.has_viewing()).then(|| bound::mean_utility(problem, &bound::Known { titles, price, served_share }))
}

/// A short search from `last`, the plan of a like problem with as many titles.
pub fn quick(given: &Problem, last: &Plan) -> Result<Plan> {
    let problem = &on_grid(given);
    if problem.has_viewing() {
        return Ok(in_blocks(given, viewing::plan(problem, &JointOptions::default(), Some(last))?));
    }
    let run = Run::new(problem)?;
    let found = run.quick(&Aims { mean_delivered_kbps: problem.max_mean_delivered_kbps, ..run.aims() }, last)?;
    let mut plan = Plan { crowded_out: found.crowded_out, ..plan_of(problem, &found.titles) };
    plan.warnings = warnings(problem, &run.spaces, &plan);
    Ok(in_blocks(given, plan))
}

/// The problem that is searched: its "packets" are the units of the grid of rates, and its budget a whole number of them.
fn on_grid<'a>(problem: &Problem<'a>) -> Problem<'a> {
    let packets = problem.joint_grid();
    let whole =
        Some(problem.budget_kbps).filter(|kbps| kbps.is_finite()).map(|kbps| packets.kbps(packets.within(kbps)));
    Problem { packets, budget_kbps: whole.unwrap_or(f64::INFINITY), ..problem.clone() }
}

/// A plan from a grid of steps, with its codes in the scenario's own packets.
fn in_blocks(problem: &Problem, mut plan: Plan) -> Plan {
    for title in plan.titles.iter_mut().filter(|_| problem.joint_grid() != problem.packets) {
        let in_packets = |layer: &Layer| Layer {
            resolution: layer.resolution,
            ..Layer::at_rate(layer.source_kbps, 0.0, problem.packets)
        };
        *title = TitlePlan::Layers(title.layers().iter().map(in_packets).collect());
    }
    plan
}

/// The best plan that keeps `aims`; or else the best of those that come nearest, with the promise's `reach`.
fn nearest(run: &mut Run, mut aims: Aims, reach: &mut Option<Reach>) -> Result<Found> {
    let problem = run.problem;
    if aims.served_share > 0.0 && run.has_hopeless_title() {
        (aims.served_share, *reach) = (0.0, Some(Reach { served_share: 0.0, sent_kbps: 0.0 }));
    }
    // Each round lowers an aim to what the last one reached, or tries once to keep the promise from its cheapest plan.
    loop {
        let found = run.search(&aims)?;
        run.start_from(found.titles.clone());
        if found.shortfall.share() > 0.0 && reach.is_none() {
            let (cheapest, own) = cheapest_keeping(problem, &aims)?;
            (*reach, aims.is_thorough) = (Some(own), true);
            if own.served_share > aims.served_share - found.shortfall.share()
                && fits(own.sent_kbps, problem.budget_kbps)
            {
                run.start_from(cheapest);
                continue;
            }
        }
        if found.shortfall.share() > 0.0 {
            aims.served_share -= found.shortfall.share();
        } else if !found.without_top.is_empty() {
            aims.waived.extend(&found.without_top);
        } else {
            return Ok(found);
        }
    }
}

/// The cheapest plan found that comes as near to the promise as any. It does not depend on the budget or the cap on
/// egress, so a budget that holds it is sure to keep what it keeps.
fn cheapest_keeping(problem: &Problem, aims: &Aims) -> Result<(Vec<Codes>, Reach)> {
    let unlimited = Problem { budget_kbps: f64::INFINITY, max_mean_delivered_kbps: f64::INFINITY, ..problem.clone() };
    let mut run = Run::new(&unlimited)?;
    let found = run.search(&Aims { is_frugal: true, is_thorough: true, ..run.aims() })?;
    let sent_kbps = plan_of(problem, &found.titles).titles.iter().map(|title| title.sent_kbps(problem)).sum();
    Ok((found.titles, Reach { served_share: aims.served_share - found.shortfall.share(), sent_kbps }))
}

fn plan_of(problem: &Problem, titles: &[Codes]) -> Plan {
    Plan::of_layers(
        titles.iter().map(|codes| codes.iter().map(|&code| Layer::of_packets(code, problem.packets)).collect()),
    )
}

fn warnings(problem: &Problem, spaces: &[Option<Space>], plan: &Plan) -> Vec<Warning> {
    let (mut warnings, crowded_out) = (Vec::new(), &plan.crowded_out);
    for (title, plan) in problem.titles.iter().zip(&plan.titles) {
        let name = words::quoted(&title.name);
        let is_unserved =
            plan.layers().is_empty() && spaces[title.index].is_some() && !crowded_out.contains(&title.index);
        if is_unserved && problem.max_block_failure < 1.0 && !problem.adjustments.reliable {
            let message = format!(
                "no layer of {name} that fits the links and the budget fails as seldom as {}; {}, or raise block_ms or the budget",
                words::significant(problem.max_block_failure, 12),
                problem.failure_limit_remedy()
            );
            warnings.push(Warning::new("unreachable", problem.failure_limit_path(), message));
        }
        let is_cut_short =
            problem.packets.within(title.fastest_kbps.min(problem.budget_kbps)) > problem.codes.longest_block();
        if is_cut_short
            && plan.layers().last().map_or(title.viewers > 0.0, |top| top.code.n == problem.codes.longest_block())
        {
            let message = format!(
                "{name} is held back by the limit of {} packets a block; shorten block_ms or use larger packets",
                problem.codes.longest_block()
            );
            warnings.push(Warning::new("block_limit", "block_ms", message));
        }
    }
    warnings
}
