//! The descent of `clusters`, round by round.

use super::{Step, Walk, few_enough, scored};
use crate::Result;
use crate::methods::{Solved, solve};
use crate::plan::Layer;
use crate::present::charts::extent;
use crate::present::figures::{Scene, cliffs};
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::words::{Metric, listed};

fn code(layer: &Layer) -> String {
    format!("({}, {})", layer.code.n, layer.code.k)
}

fn change(before: &[Layer], after: &[Layer]) -> String {
    let only_in = |one: &[Layer], other: &[Layer]| listed(one.iter().filter(|layer| !other.contains(layer)).map(code));
    match only_in(after, before) {
        new if new.is_empty() => format!("two clusters choose the same code, so {} goes", only_in(before, after)),
        new => format!("the clusters give up {} for {new}", only_in(before, after)),
    }
}

pub fn walk(problem: &Problem, method: &Method) -> Result<Walk> {
    let rounds = solve(problem, method)?.plan.iterations.into_iter().next().unwrap_or_default();
    few_enough(rounds.len(), "rounds of descent", "method.solver")?;
    let plans: Vec<Solved> = rounds.iter().map(|layers| scored(problem, [layers.clone()])).collect();
    let (_, worst_loss) = extent(problem.titles[0].watching().map(|(link, _)| link.loss()));
    let (low, high) = extent(plans.iter().flat_map(|plan| &plan.report.titles[0].layers).map(|layer| layer.quality));
    let room = (high - low).max(0.02 * high.abs());
    let step = |round: usize, caption: String| {
        let scene = Scene::new(problem, &plans[round], 0, Vec::new());
        Step {
            caption: format!(
                "{caption} The mean is {}.",
                Metric(problem.metric).quality(plans[round].report.mean_quality)
            ),
            figure: Some(cliffs::figure(&scene, 1.15 * worst_loss, (low - 0.15 * room, high + 0.1 * room))),
            ..Step::default()
        }
    };
    let start = format!("The start takes no notice of the viewers: {}.", listed(rounds[0].iter().map(code)));
    let moves = (1..rounds.len()).map(|round| {
        step(
            round,
            format!("Round {round}: with the boundaries redrawn, {}.", change(&rounds[round - 1], &rounds[round])),
        )
    });
    let end = step(rounds.len() - 1, "Another round gains nothing, so the descent stops.".into());
    Ok(Walk { steps: [step(0, start)].into_iter().chain(moves).chain([end]).collect(), sheet: None })
}
