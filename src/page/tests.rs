use serde_json::{Value, json};

use super::parts::{Part, gather};
use super::plan::{PlanView, PlanViewRequest, Session};
use crate::Scenario;
use crate::present::charts::{Frame, Theme, svg};

fn scenario(changes: &Value) -> Scenario {
    let mut scenario = json!({
        "budget_kbps": 3000,
        "curve": { "metric": "psnr", "points": [[100, 27.0], [3200, 41.5]] },
        "audience": { "clients": [{ "kbps": 900, "loss": 0.05, "id": "<b>&" }, { "kbps": 3500, "loss": 0.002 }] }
    });
    scenario.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    Scenario::from_json(&scenario.to_string()).unwrap()
}

fn plan(scenario: &Scenario, pinned: Value) -> PlanView {
    Session::default().plan(scenario.clone(), 0, PlanViewRequest { pinned, ..Default::default() }).unwrap()
}

fn ask(session: &mut Session, scenario: &Scenario, may_preview: bool) -> PlanView {
    session.plan(scenario.clone(), 0, PlanViewRequest { may_preview, ..Default::default() }).unwrap()
}

fn drawings(view: &PlanView) -> String {
    let draw = |figure: &crate::present::charts::Figure| {
        svg(&figure.plot, &Frame::new(&figure.plot, 320.0, figure.height as f64), Theme { dark: false })
    };
    view.figures.iter().map(draw).collect()
}

#[test]
fn odd_scenarios_draw_finite_figures() {
    let odd = [
        json!({ "audience": { "clients": [{ "kbps": 0 }] } }),
        json!({ "audience": { "clients": [{ "kbps": 1e9, "loss": 1 }, { "kbps": 500, "loss": 1e-300 }] } }),
        json!({ "curve": { "points": [[100, 0]] }, "outage_quality": -1e12 }),
        json!({ "all_links": { "kbps_scale": 0, "loss_scale": 0 } }),
        json!({ "titles": [{ "share": 0 }, { "share": 1 }] }),
        json!({ "method": { "name": "uep" } }),
        json!({ "method": { "name": "unicast" }, "audience": { "clients": [{ "kbps": 0 }] } }),
        json!({ "method": { "name": "relay", "events": [{ "at_s": 1, "join": "A", "kbps": 500 }, { "at_s": 2, "leave": "A" }] } }),
        json!({ "method": { "name": "clusters", "solver": "descent" } }),
    ];
    for changes in odd {
        let view = plan(&scenario(&changes), Value::Null);
        for figure in &view.figures {
            assert!(serde_json::from_value::<crate::present::charts::Plot>(json!(figure.plot)).is_ok(), "{changes}");
        }
        let all = drawings(&view) + &json!(view).to_string();
        assert!(!all.contains("NaN") && !all.contains("inf"), "{changes}");
    }
}

#[test]
fn a_name_stays_text_in_svg() {
    let svg = drawings(&plan(&scenario(&json!({})), Value::Null));
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>"));
}

#[test]
fn many_rows_make_few_marks() {
    let client = |i: u32| json!({ "kbps": 200 + i % 197 * 40, "loss": f64::from(i % 101) / 1000.0 });
    let changes = json!({ "method": { "name": "layering" }, "audience": { "clients": (0..20_000).map(client).collect::<Vec<_>>() } });
    let view = plan(&scenario(&changes), Value::Null);
    assert!((100..700).contains(&view.figures[0].plot.marks.len()));
}

#[test]
fn layers_over_the_budget_are_shown_but_refused() {
    let over = scenario(&json!({ "method": { "name": "fixed" }, "titles": [{ "layers": [{ "source_kbps": 3100 }] }] }));
    let view = plan(&over, Value::Null);
    assert_eq!(view.refusal, crate::plan(&over).err());
    assert_eq!((view.report.sent_kbps, view.report.budget_kbps), (3100.0, Some(3000.0)));
}

#[test]
fn a_pin_shows_each_change_and_its_sign() {
    let first = plan(&scenario(&json!({})), Value::Null);
    let mut pin = json!(first.scores);
    pin.as_object_mut().unwrap().extend(json!(first.pin).as_object().unwrap().clone());
    let same = plan(&scenario(&json!({})), pin.clone());
    assert!(same.stats.iter().all(|stat| stat.change.as_deref() == Some("no change")));
    let poorer = plan(&scenario(&json!({ "budget_kbps": 1000 })), pin.clone());
    assert_eq!(poorer.stats[0].is_better, Some(false));
    assert!(poorer.held.unwrap().ends_with("over budget."));
}

#[test]
fn previews_leave_no_trace_in_the_settled_plan() {
    let at = |scale: f64| scenario(&json!({ "all_links": { "loss_scale": scale } }));
    for path in [[4.0, 3.0, 2.0], [0.2, 1.0, 2.0]] {
        let session = &mut Session::default();
        ask(session, &at(path[0]), false);
        assert!(path.iter().all(|&scale| ask(session, &at(scale), true).is_preview));
        let settled = ask(session, &at(2.0), false);
        assert!(!settled.is_preview);
        assert_eq!(settled.report, crate::plan(&at(2.0)).unwrap());
    }
}

#[test]
fn a_preview_with_nothing_to_start_from_is_the_settled_plan() {
    let view = ask(&mut Session::default(), &scenario(&json!({})), true);
    assert!(!view.is_preview);
    assert_eq!(view.report, crate::plan(&scenario(&json!({}))).unwrap());
}

#[test]
fn parts_come_together_in_order_however_many_there_are() {
    for (items, of) in [(7, 1), (7, 3), (6, 3), (2, 16)] {
        let parts: Vec<String> =
            (0..of).map(|index| Part { index, of, request: () }.run(items, &drop, |i| i)).collect();
        assert_eq!(gather::<usize>(&format!("[{}]", parts.join(","))), (0..items).collect::<Vec<_>>());
    }
}
