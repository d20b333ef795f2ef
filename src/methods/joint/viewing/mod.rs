//! `joint` for screens and players: each layer's rate, parity and height.
//!
//! What a layer is worth then depends on the others, through the tallest that a screen may use and through the
//! player's buffer. So this search scores whole ladders, and moves among them by simulated annealing.

mod anneal;
mod judge;
mod moves;

use anneal::{Effort, Search};
use judge::Judge;
use moves::{Ladder, Range};

use super::run::Run;
use crate::error::{Result, Warning};
use crate::plan::promise::Reach;
use crate::plan::{Plan, TitlePlan};
use crate::scenario::method::JointOptions;
use crate::scenario::problem::Problem;
use crate::units::fits;

/// `problem` is on its grid. With `last`, the plan of a like problem, it is a short search from that.
pub fn plan(problem: &Problem, options: &JointOptions, last: Option<&Plan>) -> Result<Plan> {
    Run::new(problem)?;
    let effort = if last.is_some() { Effort::Preview } else { Effort::Full };
    let plain = (last.is_none() && problem.player().is_none())
        .then(|| super::plan(&without_sizes(problem), &JointOptions::default()).ok())
        .flatten();
    let (ladders, served_share) = search(problem, last.or(plain.as_ref()), effort, false);
    let mut plan = plan_of(problem, &ladders);
    if !fits(problem.promised_share(), served_share) && last.is_none() {
        let unlimited =
            Problem { budget_kbps: f64::INFINITY, max_mean_delivered_kbps: f64::INFINITY, ..problem.clone() };
        let (cheapest, served_share) = search(&unlimited, Some(&plan), Effort::Brief, true);
        let cheapest = plan_of(problem, &cheapest);
        let sent_kbps = cheapest.titles.iter().map(|title| title.sent_kbps(problem)).sum();
        if fits(problem.promised_share(), served_share) && fits(sent_kbps, problem.budget_kbps) {
            plan = plan_of(problem, &search(problem, Some(&cheapest), effort, false).0);
        }
        plan.reach = Some(Reach { served_share: served_share.min(problem.promised_share()), sent_kbps });
    }
    let message = "no bound is known for screens or a player";
    plan.warnings.extend(options.bound.then(|| Warning::new("no_bound", "method.bound", message)));
    Ok(plan)
}

/// The same titles with their best quality at each rate, and no screens.
fn without_sizes<'a>(problem: &Problem<'a>) -> Problem<'a> {
    let mut plain = problem.clone();
    plain.titles.iter_mut().for_each(|title| title.worth.sizes = None);
    plain
}

/// Each title's ladder, and the least share that they serve. A search that `is_frugal` sends as little as it can.
fn search(problem: &Problem, start: Option<&Plan>, effort: Effort, is_frugal: bool) -> (Vec<Ladder>, f64) {
    let ranges: Vec<Range> = problem.titles.iter().map(|title| Range::new(problem, title)).collect();
    let parts = judge::parts(problem);
    let judges = Judge::all(problem, &parts, &ranges);
    let start =
        start.map(|plan| ranges.iter().zip(&plan.titles).map(|(range, own)| range.nearest(own.layers())).collect());
    Search::new(problem, &ranges, &judges, is_frugal).run(start, effort)
}

fn plan_of(problem: &Problem, ladders: &[Ladder]) -> Plan {
    let layers = |(title, ladder)| TitlePlan::Layers(moves::layers(problem, title, ladder));
    Plan {
        titles: problem.titles.iter().zip(ladders.iter().map(Vec::as_slice)).map(layers).collect(),
        ..Plan::default()
    }
}
