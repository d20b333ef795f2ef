//! Makes sure that a button gives the plan that its finding shows.

use serde_json::json;

use crate::plan::report::{Report, TitleReport};
use crate::present::{Action, View};
use crate::questions::pin::given_plans;
use crate::questions::plan::bare_plan;
use crate::scenario::{Edit, Scenario};

/// Tries each button. Where planning again would give another plan, the button sets the layers themselves.
pub fn made_exact(scenario: &Scenario, mut view: View) -> View {
    for finding in &mut view.findings {
        finding.action = finding.action.take().and_then(|action| exact(scenario, action));
    }
    view
}

fn exact(scenario: &Scenario, mut action: Action) -> Option<Action> {
    let Some(shown) = action.shown.take() else { return Some(action) };
    let mut edited = scenario.clone();
    if edited.apply(action.edits.clone()).and_then(|()| bare_plan(&edited)).is_ok_and(|got| is_same(&got, &shown)) {
        return Some(action);
    }
    action.edits.retain(|edit| !edit.path.starts_with("method."));
    action.edits.push(Edit::new("method", json!({ "name": "fixed" })));
    for (index, title) in given_plans(&shown).ok()?.into_iter().enumerate() {
        let parts = [("layers", json!(title.layers)), ("base", json!(title.base)), ("block", json!(title.block))];
        action.edits.extend(parts.map(|(field, value)| Edit::new(format!("titles[{index}].{field}"), value)));
    }
    Some(Action { label: "Use this plan", ..action })
}

fn is_same(one: &Report, other: &Report) -> bool {
    let codes = |title: &TitleReport| {
        title.layers.iter().map(|layer| (layer.source_kbps, layer.k, layer.n)).collect::<Vec<_>>()
    };
    one.titles.iter().map(codes).eq(other.titles.iter().map(codes))
        && (one.mean_quality - other.mean_quality).abs() <= 1e-6 * other.mean_quality.abs()
}
