//! A sweep of one number, both re-planning and holding the plan.

use schemars::JsonSchema;
use serde::Serialize;

use super::part::{Part, gather};
use crate::present::charts::Figure;
use crate::present::charts::text::{self, Metric};
use crate::present::figures::sweep::{Curves, Swept, Varied};
use crate::questions::sweep::{SweepMode, SweepPoint, Sweeper};
use crate::{Error, Result, Scenario};

const POINTS: usize = 13;
/// How the fields that take whole numbers only end.
const WHOLE: [&str; 7] = ["_layers", "_bytes", "_packets", "max_rates", "seed", ".k", ".n"];

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct SweepView {
    pub figures: Vec<Figure>,
    /// Why some points are missing.
    pub gaps: Vec<String>,
}

/// The points of one item of work, or why it has none.
type Run = std::result::Result<Vec<Swept>, String>;

/// The first item holds today's plan at every value, since that takes one plan. Each later one re-plans at one value.
pub fn part(scenario: &Scenario, varied: &Varied, part: Part) -> Result<String> {
    let values = values(varied)?;
    let replanner = Sweeper::new(scenario, &varied.path, SweepMode::Replan)?;
    replanner.check_effort(&values)?;
    Ok(part.run(values.len() + 1, |item| -> Run {
        if item > 0 {
            return Ok(vec![swept(replanner.point(values[item - 1]))]);
        }
        let holder = Sweeper::new(scenario, &varied.path, SweepMode::Hold).map_err(|error| error.message)?;
        Ok(values.iter().map(|&value| swept(holder.point(value))).collect())
    }))
}

fn swept(SweepPoint { value, result, error }: SweepPoint) -> Swept {
    Swept {
        value,
        result: result.as_ref().map(Into::into).ok_or_else(|| error.as_ref().map(Error::to_string).unwrap_or_default()),
    }
}

pub fn view(parts: &str, varied: &Varied) -> Result<SweepView> {
    let mut runs: Vec<Run> = gather(parts);
    let held = runs.remove(0);
    let replanned: Vec<Swept> = runs.into_iter().flatten().flatten().collect();
    let gap = |subject: &str, points: &[Swept]| {
        let failed: Vec<_> =
            points.iter().filter_map(|point| Some((point.value, point.result.as_ref().err()?))).collect();
        let (value, error) = failed.last()?;
        Some(format!("{subject} at {}. At {}, {error}", text::count(failed.len(), "value"), varied.words(*value)))
    };
    let no_plan = gap("There is no plan", &replanned);
    let Some(first) = replanned.iter().find_map(|point| point.result.as_ref().ok()) else {
        return Err(Error::invalid("", no_plan.unwrap_or_default()));
    };
    let (held, held_gap) = match &held {
        Ok(held) => (held.as_slice(), gap("Today's plan cannot be sent", held)),
        Err(reason) => (&[][..], Some(format!("Today's plan is not shown: {reason}"))),
    };
    Ok(SweepView {
        figures: Curves { varied, metric: Metric(&first.metric), replanned: &replanned, held }.figures(),
        gaps: no_plan.into_iter().chain(held_gap).collect(),
    })
}

fn values(&Varied { ref path, from, to, .. }: &Varied) -> Result<Vec<f64>> {
    if from >= to || !(to - from).is_finite() {
        return Err(Error::invalid("view.sweep.to", "the range is empty; give an end above its start"));
    }
    let is_whole = WHOLE.iter().any(|end| path.ends_with(end));
    let value = |step| match from + (to - from) * step as f64 / (POINTS - 1) as f64 {
        value if is_whole => value.round(),
        value => text::round(value, 6),
    };
    let mut values: Vec<f64> = (0..POINTS).map(value).collect();
    values.dedup();
    Ok(values)
}
