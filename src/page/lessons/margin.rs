//! A plan for the first condition alone, and one for all of them, each held through every condition.

use super::{Step, Walk};
use crate::present::figures::{Scene, staircase};
use crate::questions::pin::given_plans;
use crate::questions::plan::bare_plan;
use crate::scenario::conditions::Condition;
use crate::scenario::problem::Problem;
use crate::words::{self, Metric, listed};
use crate::{Error, Result, Scenario};

pub fn walk(scenario: &Scenario) -> Result<Walk> {
    let conditions = &scenario.document.conditions;
    if conditions.len() < 2 {
        return Err(Error::invalid("conditions", "give an ordinary condition and a worse one"));
    }
    let only = |condition: &Condition| {
        let mut day = scenario.clone();
        day.document.conditions = vec![Condition { weight: None, ..condition.clone() }];
        day
    };
    let mut steps = Vec::new();
    for (kind, planned_for) in [("Without a margin", &only(&conditions[0])), ("With a margin", scenario)] {
        let plan = bare_plan(planned_for)?;
        let rates = listed(plan.titles[0].layers.iter().map(|layer| words::amount(layer.source_kbps)));
        for (index, condition) in conditions.iter().enumerate() {
            let day = only(condition);
            let (problem, held) = (Problem::new(&day.document)?, day.scoring(given_plans(&plan)?)?);
            steps.push(Step {
                caption: format!(
                    "{kind}, the layers are {rates} kbit/s. {}: {} of viewers are served, and the mean is {}.",
                    condition.name(index),
                    words::percent(1.0 - held.report.unserved_share),
                    Metric(&plan.metric).quality(held.report.mean_quality),
                ),
                figure: Some(staircase::figure(&Scene::new(&problem, &held, 0, Vec::new()))),
                ..Step::default()
            });
        }
    }
    Ok(Walk { steps, sheet: None })
}
