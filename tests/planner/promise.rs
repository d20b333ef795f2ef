//! Promises, conditions and limits, on cases small enough to reason about.

use layerplan::{Report, Target, compare, least_budget_for, review_ladder};
use serde_json::{Value, json};

use crate::generate::{crowd, uniforms};
use crate::{close, plan, rates, read, small, try_plan, warning, with};

fn has(report: &Report, code: &str) -> bool {
    report.warnings.iter().any(|warning| warning.code == code)
}

/// Three channels that each need a (20, 9) code, on a budget of 20 packets.
fn three_channels() -> Value {
    json!({
        "budget_kbps": 1000, "max_block_failure": 0.001, "block_ms": 200, "titles": [{}, {}, {}],
        "audience": { "clients": [{ "kbps": 4000, "loss": 0.02, "burst": 3, "count": 100 }] },
        "curve": { "metric": "psnr", "points": [[200, 28], [4000, 40]] },
    })
}

#[test]
fn a_budget_with_room_for_one_title_is_spent_on_one() {
    let report = plan(&three_channels());
    let codes: Vec<_> = report.titles.iter().flat_map(|title| &title.layers).map(|layer| (layer.n, layer.k)).collect();
    assert_eq!(codes, [(20, 9)]);
    assert!(warning(&report, "serves_nobody").contains("no room") && !has(&report, "unreachable"));
}

#[test]
fn min_top_is_met_by_a_layer_with_viewers_or_warned_of() {
    let scenario = json!({
        "max_layers": 2, "block_ms": 200, "delivery": "simulcast", "max_block_failure": 0.0001,
        "curve": { "points": [[150, 28], [600, 34], [2500, 39]] }, "titles": [{ "min_top_kbps": 700 }],
        "audience": { "clients": [{ "kbps": 1000, "loss": 0.02, "burst": 2, "count": 30 }, { "kbps": 2700, "loss": 0.02, "burst": 3 }] },
    });
    let mut outcomes = Vec::new();
    for budget in (800..3400).step_by(200) {
        let report = plan(&with(&scenario, json!({ "budget_kbps": budget })));
        let layers = &report.titles[0].layers;
        assert!(layers.iter().all(|layer| layer.viewers > 0.0), "{budget}: {layers:?}");
        let is_met = layers.last().unwrap().source_kbps >= 700.0;
        assert_ne!(is_met, has(&report, "under_min_top"));
        outcomes.push(is_met);
    }
    assert!(outcomes.is_sorted() && !outcomes[0] && outcomes[outcomes.len() - 1], "{outcomes:?}");
}

#[test]
fn a_promise_holds_in_every_title_of_a_crowd_and_its_cost_is_stated() {
    let free = with(&crowd(5, 1500), json!({ "budget_kbps": 7000, "zipf_skew": 2, "titles": [{}, {}, {}, {}, {}] }));
    let promised = with(&free, json!({ "promise": { "served_share": 0.8 } }));
    let (free, report) = (plan(&free), plan(&promised));
    assert!(free.titles.iter().any(|title| title.unserved_share > 0.2));
    assert!(report.titles.iter().all(|title| title.served_share.unwrap() >= 0.8 && title.unserved_share <= 0.2));
    let promise = report.promise.unwrap();
    assert!(promise.kept && close(promise.quality_cost.unwrap(), free.mean_quality - report.mean_quality));
    assert!(promise.quality_cost.unwrap() > 0.0, "{promise:?}");
}

#[test]
fn a_promise_and_a_cap_hold_on_an_audience_that_is_merged() {
    let scenario = with(
        &crowd(2, 9000),
        json!({ "promise": { "served_share": 0.8 }, "max_mean_delivered_kbps": 1500, "max_layers": 3 }),
    );
    let report = plan(&scenario);
    assert!(report.promise.unwrap().kept);
    assert!((1450.0..=1500.0).contains(&report.mean_delivered_kbps), "{}", report.mean_delivered_kbps);
}

#[test]
fn a_broken_promise_says_what_is_in_the_way() {
    let broken = |scenario: &Value| {
        let report = plan(scenario);
        assert!(!report.promise.as_ref().unwrap().kept);
        (warning(&report, "promise_broken").to_string(), report.promise.unwrap())
    };
    let short = with(&three_channels(), json!({ "promise": { "served_share": 1 } }));
    let (message, promise) = broken(&short);
    let least = promise.least_budget_kbps.unwrap();
    assert!(message.contains(&format!("{least} kbit/s would keep it")), "{message}");
    assert!(plan(&with(&short, json!({ "budget_kbps": least }))).promise.unwrap().kept);
    broken(&with(&short, json!({ "budget_kbps": least - 1.0 })));

    let (message, promise) = broken(&with(&small(), json!({ "promise": { "served_share": 1, "min_quality": 36 } })));
    assert!(
        message.contains("slow links") && message.contains("83.3% at most") && close(promise.served_share, 5.0 / 6.0),
        "{message}"
    );
    let (message, _) = broken(&with(&small(), json!({ "promise": { "served_share": 1, "glitch_every_s": 1e6 } })));
    assert!(message.contains("loss is in the way") && message.contains("promise.glitch_every_s"), "{message}");
    let (message, _) =
        broken(&with(&small(), json!({ "promise": { "served_share": 1 }, "max_mean_delivered_kbps": 100 })));
    assert!(message.contains("max_mean_delivered_kbps"), "{message}");
}

#[test]
fn conditions_count_by_weight_whatever_their_rows() {
    let night = json!({ "clients": [{ "kbps": 3000, "count": 7, "id": "night owl" }] });
    let peak = json!({ "clients": [{ "kbps": 50, "count": 1000 }, { "kbps": 1000, "count": 3000 }] });
    let conditions =
        json!([{ "name": "night", "weight": 3, "audience": night }, { "audience": peak, "kbps_scale": 0.8 }]);
    for method in ["joint", "layering", "unicast"] {
        let changes =
            json!({ "audience": null, "budget_kbps": null, "conditions": conditions, "method": { "name": method } });
        let report = plan(&with(&small(), changes));
        let [night, peak] = &report.conditions[..] else { panic!("{:?}", report.conditions) };
        assert_eq!([&night.name, &peak.name], ["night", "condition 2"]);
        assert!(
            close(peak.mean_quality, 0.75 * 36.5) && close(peak.unserved_share, 0.25) && night.mean_quality > 41.0,
            "{method}"
        );
        assert!(close(report.mean_quality, 0.75 * night.mean_quality + 0.25 * peak.mean_quality), "{method}");
        assert!(close(report.unserved_share, 0.0625));
    }
}

#[test]
fn scaled_loss_keeps_a_channel_that_exists() {
    let scenario = |condition: Value| {
        let audience = json!({ "clients": [{ "kbps": 3000, "loss": 0.3, "burst": 1.2 }] });
        let titles = json!([{ "layers": [{ "k": 4, "n": 20 }] }]);
        with(
            &small(),
            json!({ "audience": audience, "titles": titles, "method": { "name": "fixed" }, "conditions": [condition] }),
        )
    };
    let raised = with(&scenario(json!({})), json!({ "all_links": { "loss": 0.75, "burst": 3 } }));
    assert!(close(plan(&scenario(json!({ "loss_scale": 2.5 }))).mean_quality, plan(&raised).mean_quality));
    assert_eq!(plan(&scenario(json!({ "loss_scale": 4 }))).unserved_share, 1.0);
}

#[test]
fn what_contradicts_itself_is_an_error_that_names_the_field() {
    let own_audience = json!([{ "audience": small()["audience"] }]);
    for (changes, path) in [
        (json!({ "promise": { "min_quality": 42 } }), "promise.min_quality"),
        (json!({ "promise": { "served_share": 99 } }), "promise.served_share"),
        (json!({ "promise": { "glitch_every_s": 0 } }), "promise.glitch_every_s"),
        (json!({ "promise": { "min_quality": 40 }, "rungs": { "top_at_most_kbps": 900 } }), "rungs.top_at_most_kbps"),
        (json!({ "rungs": { "min_step": 2, "max_step": 1.5 } }), "rungs.min_step"),
        (json!({ "rungs": { "first_at_most_kbps": 90 } }), "rungs.first_at_most_kbps"),
        (json!({ "rungs": { "first_at_most_kbps": 110 } }), "rungs.first_at_most_kbps"),
        (json!({ "conditions": [{ "weight": 0 }, { "weight": 0 }] }), "conditions[0].weight"),
        (json!({ "conditions": [{}, { "audience": { "clients": [] } }] }), "conditions[1].audience"),
        (
            json!({ "conditions": [{}, { "audience": { "clients": [{ "kbps": 900, "count": 0 }] } }] }),
            "conditions[1].audience",
        ),
        (
            json!({ "conditions": [{ "audience": small()["audience"] }], "titles": own_audience }),
            "conditions[0].audience",
        ),
        (json!({ "conditions": vec![json!({}); 17] }), "conditions"),
    ] {
        assert_eq!(try_plan(&with(&small(), changes.clone())).unwrap_err().path, path, "{changes}");
    }
}

#[test]
fn headers_are_warned_of_until_they_are_counted() {
    let scenario =
        with(&small(), json!({ "header_bytes": 125, "max_layers": 1, "audience": { "clients": [{ "kbps": 2200 }] } }));
    assert!(warning(&plan(&scenario), "headers_over_link").contains("2,420 kbit/s on a link of 2,200"));
    let counted = with(&scenario, json!({ "count_headers": true }));
    let report = plan(&counted);
    assert!(rates(&report, 0) == [2000.0] && report.wire_kbps == 2200.0 && !has(&report, "headers_over_link"));
    let report = plan(&with(&counted, json!({ "budget_kbps": 1100 })));
    assert_eq!((report.sent_kbps, report.budget_kbps), (1000.0, Some(1100.0)));
}

#[test]
fn other_methods_warn_of_each_promise_and_limit_that_they_break() {
    let limits = json!({
        "transport": "reliable", "budget_kbps": null, "method": { "name": "ladder", "rates_kbps": [700, 3000] },
        "promise": { "served_share": 1 }, "max_mean_delivered_kbps": 1200, "rungs": { "max_step": 2 },
    });
    let mut scenario = with(&small(), limits);
    let report = plan(&scenario);
    assert!(
        ["promise_broken", "over_egress", "breaks_rungs"].iter().all(|code| has(&report, code)),
        "{:?}",
        report.warnings
    );
    scenario["method"] = json!({ "name": "joint" });
    let report = plan(&scenario);
    assert!(report.promise.as_ref().unwrap().kept && !has(&report, "over_egress") && !has(&report, "breaks_rungs"));
    assert!(rates(&report, 0).iter().all(|rate| rate % 50.0 == 0.0), "{:?}", rates(&report, 0));
    assert!(
        compare(&read(&scenario)).unwrap().results.iter().filter_map(|own| own.report()).all(|own| !own.proven_optimal)
    );
}

/// The best mean of up to `layers` rungs under the rules, by the chain's own recurrence.
fn best_ladder(
    links: &[f64],
    quality: impl Fn(f64) -> f64,
    layers: usize,
    (first, least, most): (f64, f64, f64),
) -> f64 {
    let steps: Vec<f64> = (2..=160).map(|step| 50.0 * f64::from(step)).collect();
    let takers = |kbps: f64| links.iter().filter(|&&link| link >= kbps).count() as f64 / links.len() as f64;
    let alone = |&kbps: &f64| if kbps <= first { takers(kbps) * quality(kbps) } else { f64::MIN };
    let mut best: Vec<f64> = steps.iter().map(alone).collect();
    for _ in 1..layers {
        let on_top = |(&top, &own): (&f64, &f64)| {
            let unders =
                steps.iter().zip(&best).filter(|&(under, _)| (least - 1e-9..=most + 1e-9).contains(&(top / under)));
            let share = takers(top);
            unders.map(|(&under, score)| score + share * (quality(top) - quality(under))).fold(own, f64::max)
        };
        best = steps.iter().zip(&best).map(on_top).collect();
    }
    best.into_iter().fold(0.0, f64::max)
}

#[test]
fn a_ladder_under_rules_is_as_good_as_the_exact_one() {
    for seed in 0..12 {
        let mut uniform = uniforms(seed);
        let links: Vec<f64> =
            (0..[6, 40, 400][seed as usize % 3]).map(|_| (300.0 * 30_f64.powf(uniform())).round()).collect();
        let least = 1.2 + 0.5 * uniform();
        let (rules, layers) = ((200.0 + 300.0 * uniform(), least, least + 0.2 + uniform()), 3 + seed as usize % 5);
        let report = plan(&json!({
            "transport": "reliable", "delivery": "simulcast", "max_layers": layers,
            "rungs": { "first_at_most_kbps": rules.0, "min_step": rules.1, "max_step": rules.2, "top_at_most_kbps": 8000 },
            "curve": { "points": [[100, 20], [10000, 100]] },
            "audience": { "clients": links.iter().map(|kbps| json!({ "kbps": kbps })).collect::<Vec<_>>() },
        }));
        let best = best_ladder(&links, |kbps| 20.0 + 40.0 * (kbps / 100.0).log10(), layers, rules);
        assert!(
            report.mean_quality >= 0.999 * best && report.mean_quality <= best + 1e-9,
            "{seed}: {} against {best}",
            report.mean_quality
        );
    }
}

fn call() -> Value {
    json!({
        "budget_kbps": 1500, "delivery": "simulcast", "transport": "reliable",
        "method": { "name": "ladder", "rates_kbps": [160, 450, 1700] },
        "curve": { "metric": "vmaf", "points": [[80, 18], [450, 62], [1700, 87], [2500, 91]] },
        "audience": { "groups": [{ "count": 40, "kbps": 2500, "kbps_spread": 0.4 }, { "count": 7, "kbps": 500, "kbps_spread": 0.3 }] },
    })
}

#[test]
fn a_review_never_advises_past_a_limit() {
    let limits = json!({ "budget_kbps": null, "max_mean_delivered_kbps": 900, "rungs": { "max_step": 3 } });
    for scenario in [call(), with(&call(), limits)] {
        let review = review_ladder(&read(&scenario)).unwrap();
        assert_eq!(review.ladder.sent_kbps, 2310.0);
        let advice = [Some(review.same_budget), Some(review.same_quality), review.same_egress, review.least_egress];
        for report in advice.into_iter().chain([review.best_change.map(|change| change.result)]).flatten() {
            assert!(report.sent_kbps <= scenario["budget_kbps"].as_f64().unwrap_or(f64::INFINITY));
            assert!(!has(&report, "over_egress") && !has(&report, "breaks_rungs"), "{:?}", report.warnings);
        }
    }
}

#[test]
fn a_review_and_a_target_answer_in_egress_too() {
    let scenario = read(&with(&call(), json!({ "budget_kbps": null })));
    let review = review_ladder(&scenario).unwrap();
    let (ladder, same, least) = (&review.ladder, review.same_egress.unwrap(), review.least_egress.unwrap());
    assert!(same.mean_delivered_kbps <= ladder.mean_delivered_kbps && same.mean_quality > ladder.mean_quality);
    assert!(least.mean_quality >= ladder.mean_quality && least.mean_delivered_kbps < 0.95 * ladder.mean_delivered_kbps);

    let target = least_budget_for(
        &read(&with(&small(), json!({ "delivery": "simulcast", "budget_kbps": null }))),
        Target::mean(33.0),
    )
    .unwrap();
    let thrifty = target.least_egress.unwrap();
    assert!(thrifty.mean_quality >= 33.0 && thrifty.mean_delivered_kbps <= target.result.mean_delivered_kbps);
}

#[test]
fn a_target_keeps_the_promise() {
    let free = with(&small(), json!({ "max_block_failure": 0.001 }));
    let promised = with(&free, json!({ "promise": { "served_share": 1 } }));
    let [free, promised] =
        [free, promised].map(|scenario| least_budget_for(&read(&scenario), Target::mean(10.0)).unwrap());
    assert!(
        free.result.unserved_share > 0.0
            && promised.result.unserved_share == 0.0
            && promised.budget_kbps > free.budget_kbps
    );
}

#[test]
fn smaller_packets_are_named_where_they_win() {
    let clients = json!([{ "kbps": 270, "loss": 0.02, "count": 40 }, { "kbps": 3000, "loss": 0.01, "count": 20 }]);
    let scenario =
        with(&small(), json!({ "block_ms": 125, "max_block_failure": 0.001, "audience": { "clients": clients } }));
    let report = plan(&scenario);
    assert!(warning(&report, "coarse_packets").contains("625"));
    let finer = plan(&with(&scenario, json!({ "packet_bytes": 625 })));
    assert!(finer.mean_utility > 1.01 * report.mean_utility && !has(&finer, "coarse_packets"));
}
