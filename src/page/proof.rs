//! The bound on a plan, which the page asks for once the plan is on show.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::loss::Code;
use crate::methods::{Solved, upper_bound};
use crate::plan::report::PlanKind;
use crate::plan::{Layer, Plan};
use crate::present::proof::of_bound;
use crate::questions::scores::Scores;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::{Report, Result, Scenario};

/// The price of a kbit/s, the share that a rival must serve, and each title's source rates with their parity packets.
/// A plain tuple, since a reader of named fields would add to the first load.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Provable(f64, f64, Vec<Vec<(f64, f64)>>);

impl Provable {
    pub fn new(scenario: &Scenario, problem: &Problem, Solved { plan, report, .. }: &Solved) -> Option<Self> {
        let is_open = matches!(scenario.document.method, Method::Joint(options) if !options.bound);
        let layer = |layer: &Layer| (layer.source_kbps, layer.code.parity() as f64);
        let titles = plan.titles.iter().map(|title| title.layers().iter().map(layer).collect());
        (is_open && !problem.has_viewing()).then(|| Self(plan.price, report.bounded_share(problem), titles.collect()))
    }
}

/// In words.
pub fn prove(
    scenario: &Scenario,
    (Provable(price, served_share, titles), scores): (Provable, Scores),
) -> Result<String> {
    let problem = Problem::new(&scenario.document)?;
    let layer = |&(kbps, parity): &(f64, f64)| {
        Layer::new(kbps, Code::with_parity(problem.packets.covering(kbps).max(1), parity as usize))
    };
    let plan = Plan { price, ..Plan::of_layers(titles.iter().map(|layers| layers.iter().map(layer).collect())) };
    let bound = upper_bound(&problem, &plan, served_share, scores.mean_utility);
    Ok(bound.map(|bound| of_bound(scenario, &scores, bound)).unwrap_or_default())
}

/// For a search that comes with no proof. Rates that were given need none.
pub fn why_none(scenario: &Scenario, problem: &Problem, report: &Report) -> Option<String> {
    let reason = match scenario.document.method {
        Method::Joint(options) if problem.has_viewing() && !options.bound => "with screens or a player",
        Method::Joint(_) | Method::Fixed(_) | Method::Ladder(_) => return None,
        _ if report.kind == PlanKind::Streams => return None,
        _ => "for this method; the Joint method has one",
    };
    Some(format!("There is no bound on what is left to gain {reason}."))
}
