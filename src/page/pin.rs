//! A plan kept to compare with. Scenarios store it as `view.pin`, so later versions must read it.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::{Value, json};

use crate::methods::Solved;
use crate::plan::report::PlanKind;
use crate::questions::scores::Scores;
use crate::questions::variant::solve_within;
use crate::scenario::document::Title;
use crate::scenario::method::{Method, NoOptions};
use crate::scenario::problem::Problem;
use crate::units::fits;
use crate::words::{self, Metric};
use crate::{Report, Result, Scenario};

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Pin {
    #[serde(flatten)]
    pub scores: Scores,
    /// Titles that hold nothing but their plan, as the `fixed` method reads it. None if it has no layers to hold.
    #[serde(deserialize_with = "titles")]
    #[schemars(with = "Vec<Title>")]
    pub titles: Vec<Title>,
    /// For each title, the source and parity rates of each layer.
    pub rates_kbps: Vec<Vec<(f64, f64)>>,
}

/// Goes through the scenario's own reader, since a second one would add much to the wasm.
fn titles<'de, D: Deserializer<'de>>(from: D) -> std::result::Result<Vec<Title>, D::Error> {
    let text = json!({ "titles": Value::deserialize(from)? }).to_string();
    Ok(Scenario::from_json(&text).map_err(de::Error::custom)?.document.titles)
}

/// Scores the scenario's own layers, whatever they send.
pub fn score_without_budget(problem: &Problem) -> Result<Solved> {
    let mut solved = solve_within(problem, &Method::Fixed(NoOptions {}), f64::INFINITY)?;
    solved.report.budget_kbps = Some(problem.budget_kbps).filter(|budget| budget.is_finite());
    Ok(solved)
}

impl Pin {
    pub fn new(report: &Report) -> Result<Self> {
        let mut holder = Scenario::default();
        if report.kind == PlanKind::Layers {
            holder.document.titles.resize_with(report.titles.len(), Title::default);
            holder.pin(report)?;
        }
        let rates = |title: &crate::TitleReport| title.layers.iter().map(|l| (l.source_kbps, l.parity_kbps)).collect();
        Ok(Self {
            scores: report.into(),
            titles: holder.document.titles,
            rates_kbps: report.titles.iter().map(rates).collect(),
        })
    }

    /// How the pinned plan fares in a scenario that has moved on.
    pub fn held_in(&self, scenario: &Scenario) -> String {
        if self.titles.is_empty() {
            return "The pinned plan gives each client a rate of its own, so only its score is kept.".into();
        }
        let mut held = scenario.clone();
        if held.hold(self.titles.clone()).is_err() {
            return "The pinned plan was made for other titles.".into();
        }
        match Problem::new(&held.document).and_then(|problem| score_without_budget(&problem)) {
            Err(error) => format!("The pinned plan cannot be sent here: {error}."),
            Ok(Solved { report, .. }) => format!(
                "Left as it was, the pinned plan would serve {} of viewers at a mean of {}{}.",
                words::percent(1.0 - report.unserved_share),
                Metric(&report.metric).quality(report.mean_quality),
                if report.budget_kbps.is_none_or(|budget| fits(report.sent_kbps, budget)) {
                    ""
                } else {
                    ", over budget"
                }
            ),
        }
    }
}
