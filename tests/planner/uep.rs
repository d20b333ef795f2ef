use proptest::prelude::*;
use serde_json::{Value, json};

use crate::generate::{self, Loss, crowd, seeded};
use crate::oracle::{Model, Title};
use crate::{plan, small, try_plan, with};

fn uep(scenario: &Value, options: Value) -> Value {
    with(scenario, json!({ "method": with(&json!({ "name": "uep" }), options) }))
}

/// The best score over all stripes whose heights are quarters of a packet.
fn best_in_quarters(
    model: &Model,
    title: &Title,
    base: (usize, usize),
    packets: usize,
    stripes: &mut Vec<(usize, f64)>,
) -> f64 {
    let Some(mut best) = model.priority_score(title, base, packets, stripes) else { return f64::NEG_INFINITY };
    let free = 4 - (stripes.iter().map(|stripe| stripe.1).sum::<f64>() * 4.0) as usize;
    for k in (stripes.last().map_or(1, |stripe| stripe.0)..=packets)
        .filter(|_| stripes.len() + 1 < model.max_layers)
        .collect::<Vec<_>>()
    {
        for quarters in 1..=free {
            stripes.push((k, quarters as f64 / 4.0));
            best = best.max(best_in_quarters(model, title, base, packets, stripes));
            stripes.pop();
        }
    }
    best
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_base_is_guaranteed_and_the_block_matches_exhaustive_search(
        curve in generate::curve(),
        audience in generate::audience(600..1500, Loss::Mixed, 2..9),
        layers in 1..5,
        overhead in prop::sample::select(vec![0, 15]),
        utility in prop::sample::select(vec!["quality", "afi", "irf"]),
    ) {
        let scenario = json!({
            "block_ms": 200, "budget_kbps": 1400, "max_layers": layers, "layer_overhead_kbps": overhead, "utility": utility,
            "titles": [{ "curve": curve, "audience": audience }],
        });
        let solved = |thresholds: &str, coverage: Value| try_plan(&uep(&scenario, json!({ "base_failure": 0.1, "base_coverage": coverage, "thresholds": thresholds })));
        let model = Model::new(&scenario);
        let title = &model.titles[0];
        let capacities = || title.clients.iter().map(|client| (client.kbps.min(1400.0) / 48.0 + 1e-9) as usize);
        let (n0, longest) = (capacities().min().unwrap(), capacities().max().unwrap());
        let holds = |&k: &usize| model.quality(title, k as f64 * 48.0, 1).is_some() && title.clients.iter().all(|client| client.decodes(k, n0) >= 0.9);
        let Some(k0) = (1..=n0).rfind(holds) else {
            prop_assert_eq!(solved("optimal", json!(1)).unwrap_err().code, "base_unreachable");
            return Ok(());
        };
        let report = solved("optimal", json!(1)).unwrap();
        let base = report.titles[0].base.as_ref().unwrap();
        prop_assert_eq!((base.k as usize, base.n as usize), (k0, n0));
        let best = best_in_quarters(&model, title, (k0, n0), longest - n0, &mut Vec::new()) / model.viewers();
        prop_assert!(report.mean_utility >= best - 1e-9, "{} against {best}", report.mean_utility);
        for baseline in ["slowest", "single"] {
            prop_assert!(solved(baseline, json!(1)).unwrap().mean_utility <= report.mean_utility * (1.0 + 1e-4), "{baseline}");
        }
        prop_assert!(solved("optimal", json!("best")).unwrap().mean_utility >= report.mean_utility - 1e-9);
    }
}

#[test]
fn the_papers_thresholds_are_what_the_slowest_of_each_group_can_take() {
    let clients: Vec<Value> = [400, 420, 1000, 1100, 2400, 2600].iter().map(|kbps| json!({ "kbps": kbps })).collect();
    let scenario = with(&small(), json!({ "max_layers": 3, "audience": { "clients": clients } }));
    let report = plan(&uep(&scenario, json!({ "thresholds": "slowest", "base_coverage": 1 })));
    let block = report.titles[0].block.as_ref().unwrap();
    assert_eq!((block.n, block.layers.iter().map(|stripe| stripe.k).collect::<Vec<_>>()), (55, vec![15, 50]));
    assert_eq!(report.sent_kbps, 2600.0);
}

#[test]
fn one_dead_link_is_named_under_full_coverage_and_left_out_by_default() {
    for (field, value) in [("kbps", 20), ("loss", 1)] {
        let mut scenario = small();
        scenario["audience"]["clients"][0][field] = json!(value);
        let error = try_plan(&uep(&scenario, json!({ "base_coverage": 1 }))).unwrap_err();
        assert!(error.path == "audience.clients[0]" && error.message.contains("\"mobile\""), "{error}");
        for coverage in [json!("best"), json!(0.8)] {
            assert!(plan(&uep(&scenario, json!({ "base_coverage": coverage }))).unserved_share < 0.17);
        }
    }
}

#[test]
fn the_guarantee_holds_for_every_member_of_a_merged_audience() {
    let scenario = with(&crowd(5, 7000), json!({ "block_ms": 1000, "max_block_failure": 1, "max_layers": 1 }));
    let report = plan(&uep(&scenario, json!({ "base_coverage": 1, "base_failure": 0.05 })));
    assert!(report.unserved_share == 0.0 && report.titles[0].layers[0].worst_block_failure <= 0.05);
}
