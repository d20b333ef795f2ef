//! A sweep of one number, both re-planning and holding the plan.

use schemars::JsonSchema;
use serde::Serialize;

use super::Progress;
use crate::analysis::sweep::{SweepMode, SweepPoint, Sweeper};
use crate::charts::Figure;
use crate::charts::figures::sweep::{Curves, Varied};
use crate::charts::text::{self, Metric};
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

pub fn sweep(scenario: &Scenario, varied: &Varied, progress: Progress) -> Result<SweepView> {
    let values = values(varied)?;
    let mut replanner = Sweeper::new(scenario, &varied.path, SweepMode::Replan)?;
    let replan = |(done, &value): (usize, &f64)| {
        progress(done as f64 / (values.len() + 1) as f64);
        replanner.point(value)
    };
    let replanned: Vec<SweepPoint> = values.iter().enumerate().map(replan).collect();
    let Some(report) = replanned.iter().find_map(|point| point.result.as_ref()) else {
        return Err(replanned[0].error.clone().expect("a point has a result or an error"));
    };
    let gap = |subject: &str, points: &[SweepPoint]| {
        let failed: Vec<_> = points.iter().filter_map(|point| Some((point.value, point.error.as_ref()?))).collect();
        let (value, error) = failed.last()?;
        Some(format!("{subject} at {}. At {}, {error}", text::count(failed.len(), "value"), varied.words(*value)))
    };
    let (held, held_gap) = match Sweeper::new(scenario, &varied.path, SweepMode::Hold) {
        Ok(mut holder) => {
            let held: Vec<SweepPoint> = values.iter().map(|&value| holder.point(value)).collect();
            let gap = gap("Today's plan cannot be sent", &held);
            (held, gap)
        }
        Err(error) => (Vec::new(), Some(format!("Today's plan is not shown: {}", error.message))),
    };
    Ok(SweepView {
        figures: Curves { varied, metric: Metric(&report.metric), replanned: &replanned, held: &held }.figures(),
        gaps: gap("There is no plan", &replanned).into_iter().chain(held_gap).collect(),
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
