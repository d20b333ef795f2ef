//! A plan kept to compare with. Scenarios store it and its scores as one object, `view.pin`, so later versions must read it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::plan::report::PlanKind;
use crate::present::scores::seen_and_unserved;
use crate::questions::pin::given_plans;
use crate::scenario::document::Title;
use crate::units::{Kbps, fits};
use crate::{Report, Result, Scenario};

pub const UNREADABLE: &str = "The pinned plan cannot be read; unpin it, and pin again.";

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Pin {
    /// Titles that hold nothing but their plan, as the `fixed` method reads it. None if it has no layers to hold.
    /// As JSON, since a second writer and reader of titles would add much to the first load.
    #[schemars(with = "Vec<Title>")]
    pub titles: Vec<Value>,
    /// For each title, the source and parity rates of each layer.
    pub rates_kbps: Vec<Vec<(f64, f64)>>,
    /// What one packet a block was worth, which its codes are for.
    pub packet_kbps: Option<f64>,
}

impl Pin {
    pub fn new(report: &Report, packet_kbps: f64) -> Result<Self> {
        let rates = |title: &crate::TitleReport| title.layers.iter().map(|l| (l.source_kbps, l.parity_kbps)).collect();
        let plans = if report.kind == PlanKind::Layers { given_plans(report)? } else { Vec::new() };
        let titles = plans.iter().map(|title| json!(title)).collect();
        Ok(Self { titles, rates_kbps: report.titles.iter().map(rates).collect(), packet_kbps: Some(packet_kbps) })
    }

    /// The plans of a scenario's `view.pin`, for the scenario as it now is.
    #[cfg(feature = "tools")]
    pub fn plans_in(pinned: &Value, scenario: &Scenario, packet_kbps: f64) -> Result<Vec<Title>> {
        let plans = Self::deserialize(pinned).map_or(Err(UNREADABLE), |pin| pin.plans(scenario, packet_kbps));
        plans.map_err(|reason| crate::Error::invalid("", reason.trim_end_matches('.')))
    }

    fn plans(&self, scenario: &Scenario, packet_kbps: f64) -> std::result::Result<Vec<Title>, &'static str> {
        if self.titles.is_empty() {
            return Err("The pinned plan gives each client a rate of its own, so only its score is kept.");
        }
        if self.titles.len() != scenario.document.titles.len().max(1) {
            return Err("The pinned plan was made for other titles.");
        }
        let held = Scenario::from_json(&json!({ "titles": self.titles }).to_string());
        let mut titles = held.map_err(|_| UNREADABLE)?.document.titles;
        // As in a sweep, what a sender holds when blocks change is its rates.
        if self.packet_kbps != Some(packet_kbps) {
            for (title, rates) in titles.iter_mut().zip(&self.rates_kbps) {
                if title.block.is_some() && self.packet_kbps.is_some() {
                    return Err(
                        "The pinned priority block is laid out in packets, so it does not apply to other blocks.",
                    );
                }
                for (layer, &(_, parity)) in title.layers.iter_mut().flatten().zip(rates) {
                    (layer.k, layer.n, layer.parity_kbps) = (None, None, Kbps::new(parity).ok());
                }
            }
        }
        Ok(titles)
    }

    /// How the pinned plan fares in a scenario that has moved on.
    pub fn held_in(&self, scenario: &Scenario, packet_kbps: f64) -> String {
        let report = match self.plans(scenario, packet_kbps).map(|titles| scenario.scoring(titles)) {
            Ok(Ok(solved)) => solved.report,
            Ok(Err(error)) => return format!("As for the pin, {}.", error.message),
            Err(reason) => return reason.into(),
        };
        let is_over = scenario.document.budget_kbps.is_some_and(|budget| !fits(report.spent_kbps, budget.get()));
        format!(
            "Left as it was, the pinned plan would give {}{}.",
            seen_and_unserved(&report),
            if is_over { ", over budget" } else { "" }
        )
    }
}
