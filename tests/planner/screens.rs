//! Rates and heights for an audience's screens.

use layerplan::{Report, Scenario};
use serde_json::{Value, json};

use crate::generate::uniforms;
use crate::oracle::screens::{Rung, Viewing};
use crate::{close, plan, read, try_plan, warning, with};

/// Three heights, three screens, and links of up to `longest` steps of 100 kbit/s.
fn random(seed: u64, has_loss: bool, longest: f64) -> Value {
    let mut uniform = uniforms(seed);
    let mut curve = |height: u32, first: f64, start: f64, rise: f64, screen: Option<&str>| {
        let mut quality = start + 6.0 * uniform();
        let point = |doublings: i32| {
            quality += rise * (0.4 + uniform()) / (1.0 + 0.4 * f64::from(doublings));
            json!([first * 2_f64.powi(doublings), quality])
        };
        json!({ "width": height * 16 / 9, "height": height, "screen": screen, "points": (0..4).map(point).collect::<Vec<_>>() })
    };
    let mut by_height = vec![
        curve(240, 100.0, 20.0, 9.0, None),
        curve(480, 100.0, 8.0, 17.0, None),
        curve(720, 200.0, 10.0, 23.0, None),
    ];
    by_height.extend(seed.is_multiple_of(3).then(|| curve(480, 100.0, 25.0, 17.0, Some("phone"))));
    let client = |index: usize| {
        let client = json!({ "kbps": 150.0 + (100.0 * longest - 100.0) * uniform(), "count": (30.0 * uniform()).ceil(), "screen": (index == 0).then_some("tv") });
        if has_loss {
            with(&client, json!({ "loss": 0.1 * uniform(), "burst": 1.0 + 2.0 * uniform() }))
        } else {
            client
        }
    };
    let clients: Vec<Value> = (0..9).map(client).collect();
    let mut sometimes =
        |chance: f64, value: &dyn Fn(f64) -> Value| if uniform() < chance { value(uniform()) } else { Value::Null };
    json!({
        "delivery": "simulcast", "transport": if has_loss { "datagram" } else { "reliable" },
        "step_kbps": 100, "packet_bytes": 1250, "block_ms": 100, "max_layers": if has_loss { 3 } else { 4 },
        "max_block_failure": if seed.is_multiple_of(2) { 0.08 } else { 1.0 },
        "curve": { "by_height": by_height },
        "audience": { "clients": clients },
        "screens": [{ "name": "phone", "height": 200 + 160 * (seed % 2), "share": 2 }, { "name": "laptop", "height": 480 }, { "name": "tv", "height": 1080 }],
        "rungs": sometimes(0.6, &|own| json!({ "first_at_most_kbps": 200.0 + 300.0 * own, "min_step": 1.3, "max_step": 2.5 })),
        "budget_kbps": sometimes(0.4, &|own| json!(60.0 * longest + 120.0 * longest * own)),
        "max_mean_delivered_kbps": sometimes(0.4, &|own| json!(200.0 + 25.0 * longest * own)),
        "promise": sometimes(0.3, &|own| json!({ "served_share": 0.6 + 0.4 * own, "min_quality": 30 })),
    })
}

fn rungs_of(report: &Report) -> Vec<Rung> {
    let rung = |layer: &layerplan::LayerReport| Rung {
        k: layer.k as usize,
        n: layer.n as usize,
        height: layer.height.unwrap().into(),
    };
    report.titles[0].layers.iter().map(rung).collect()
}

fn assert_nears_the_optimum(seeds: u64, has_loss: bool, longest: usize) {
    for seed in 0..std::env::var("PROPTEST_CASES").map_or(seeds, |cases| cases.parse().unwrap()) {
        let scenario = random(seed, has_loss, longest as f64);
        let (viewing, report) = (Viewing::new(&scenario), plan(&scenario));
        let own = viewing.figures(&rungs_of(&report)).expect("no layer is worse than one under it");
        assert!(
            close(own.quality, report.mean_quality) && close(own.egress, report.mean_delivered_kbps),
            "{seed}: {own:?} {report:?}"
        );
        assert!(
            report.warnings.iter().all(|own| !["over_egress", "breaks_rungs"].contains(&own.code.as_str())),
            "{seed}"
        );
        assert!(report.budget_kbps.is_none_or(|budget| report.sent_kbps <= budget));
        if let Some(best) = viewing.best(longest, if has_loss { longest } else { 0 }) {
            assert!(report.promise.as_ref().is_none_or(|promise| promise.kept), "{seed}");
            assert!(
                (0.999 * best..=best + 1e-9).contains(&report.mean_quality),
                "{seed}: {} against {best}",
                report.mean_quality
            );
        }
    }
}

#[test]
fn joint_nears_the_exhaustive_optimum_without_loss() {
    assert_nears_the_optimum(40, false, 14);
}

#[test]
fn joint_nears_the_exhaustive_optimum_with_loss() {
    assert_nears_the_optimum(20, true, 8);
}

fn starter(name: &str) -> Value {
    serde_json::from_str(&Scenario::starter(name).unwrap().to_json()).unwrap()
}

#[test]
fn under_a_cap_on_egress_small_tiles_get_an_encoding_of_their_own_size() {
    let screens = json!([{ "name": "Tile", "height": 180, "share": 18 }, { "name": "Half screen", "height": 360 }, { "name": "Stage", "height": 720 }]);
    let report = plan(&with(&starter("call"), json!({ "screens": screens, "max_mean_delivered_kbps": 450 })));
    let layers = &report.titles[0].layers;
    let on_180p: f64 = layers.iter().filter(|layer| layer.height == Some(180)).map(|layer| layer.viewers).sum();
    assert!(on_180p >= 0.89 * report.viewers && layers.last().unwrap().height > Some(180), "{layers:?}");
    assert!(report.mean_delivered_kbps <= 450.0);
}

#[test]
fn several_titles_share_the_budget_and_the_cap_on_a_merged_audience() {
    let limits = json!({ "titles": [{}, {}, {}], "zipf_skew": 1.5, "step_kbps": 10, "max_layers": 4, "budget_kbps": 14_000, "max_mean_delivered_kbps": 2200 });
    let report = plan(&with(&starter("ladder"), limits));
    assert!(report.promise.unwrap().kept && (13_000.0..=14_000.0).contains(&report.sent_kbps));
    assert!(
        (2150.0..=2200.0).contains(&report.mean_delivered_kbps)
            && report.titles[0].sent_kbps > report.titles[2].sent_kbps
    );
}

fn two_heights(changes: Value) -> Value {
    let by_height = json!([
        { "width": 320, "height": 180, "points": [[100, 30], [400, 40]] },
        { "width": 1280, "height": 720, "points": [[100, 10], [1600, 90]] },
    ]);
    let scenario = json!({ "delivery": "simulcast", "curve": { "by_height": by_height }, "audience": { "clients": [{ "kbps": 5000 }] } });
    with(&scenario, changes)
}

#[test]
fn a_ladder_takes_the_best_height_at_each_rate_and_a_pinned_plan_keeps_its_own() {
    let report = plan(&two_heights(json!({ "method": { "name": "ladder", "rates_kbps": [200, 800] } })));
    let sized: Vec<_> =
        report.titles[0].layers.iter().map(|layer| (layer.width, layer.height, layer.quality.round())).collect();
    assert_eq!(sized, [(Some(320), Some(180), 35.0), (Some(1280), Some(720), 70.0)]);

    let mut scenario = read(&random(4, false, 14.0));
    let planned = layerplan::plan(&scenario).unwrap();
    scenario.pin(&planned).unwrap();
    assert_eq!(layerplan::plan(&scenario).unwrap().titles, planned.titles);
}

#[test]
fn pixels_that_a_screen_cannot_show_earn_nothing_and_a_worse_layer_is_named() {
    let given = |layers: Value| {
        two_heights(
            json!({ "method": { "name": "fixed" }, "titles": [{ "layers": layers }], "screens": [{ "name": "tile", "height": 100 }] }),
        )
    };
    assert_eq!(plan(&given(json!([{ "source_kbps": 1600, "height": 720 }]))).mean_quality, 40.0);
    let falling = with(
        &given(json!([{ "source_kbps": 150, "height": 180 }, { "source_kbps": 200, "height": 720 }])),
        json!({ "screens": [] }),
    );
    assert!(warning(&plan(&falling), "worse_layer").contains("200 kbit/s"));
    let error = try_plan(&given(json!([{ "source_kbps": 150, "height": 720 }, { "source_kbps": 200, "height": 180 }])))
        .unwrap_err();
    assert_eq!(error.path, "titles[0].layers[1].height");
}

#[test]
fn points_are_scored_as_before_until_there_are_screens() {
    let mut scenario = two_heights(json!({}));
    scenario["curve"]["points"] = json!([[100, 50]]);
    assert_eq!(plan(&scenario).mean_quality, 50.0);
    assert_eq!(plan(&with(&scenario, json!({ "screens": [{ "name": "tv", "height": 2160 }] }))).mean_quality, 90.0);
}

#[test]
fn the_simulation_agrees_on_screens() {
    let found = layerplan::simulate(&read(&random(3, true, 8.0)), Some(20_000)).unwrap();
    assert!((found.simulated_quality - found.mean_quality).abs() < 4.0 * found.standard_error, "{found:?}");
}

#[test]
fn mistakes_about_screens_are_named() {
    let screens = json!([{ "name": "tv", "height": 1080 }]);
    let with_entry = |entry: Value| {
        let mut scenario = two_heights(json!({ "screens": screens }));
        scenario["curve"]["by_height"]
            .as_array_mut()
            .unwrap()
            .push(with(&json!({ "width": 2, "points": [[1, 1]] }), entry));
        scenario
    };
    for (scenario, path, words) in [
        (
            two_heights(json!({ "screens": screens, "audience": { "clients": [{ "kbps": 1, "screen": "TV" }] } })),
            "audience.clients[0].screen",
            "one of \"tv\"",
        ),
        (
            two_heights(json!({ "audience": { "clients": [{ "kbps": 1, "screen": "tv" }] } })),
            "audience.clients[0].screen",
            "add it to screens",
        ),
        (with_entry(json!({ "height": 180, "screen": "phone" })), "curve.by_height[2].screen", "no screen"),
        (with_entry(json!({ "height": 180 })), "curve.by_height[2].height", "keep one"),
        (with_entry(json!({ "height": 360, "screen": "tv" })), "curve.by_height[2].height", "without a screen"),
        (two_heights(json!({ "screens": [screens[0], screens[0]] })), "screens[1].name", "twice"),
        (two_heights(json!({ "rungs": { "first_at_most_kbps": 50 } })), "rungs.first_at_most_kbps", "starts at 100"),
    ] {
        let error = try_plan(&scenario).unwrap_err();
        assert!(error.path == path && error.message.contains(words), "{error}");
    }
}
