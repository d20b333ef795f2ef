//! Ladders in a player.

use layerplan::Report;
use serde_json::{Value, json};

use crate::generate::uniforms;
use crate::{close, plan, rates, read, try_plan, warning, with};

fn played(ladder: &[f64], player: Value, clients: Value) -> Value {
    json!({
        "delivery": "simulcast", "transport": "reliable", "player": player,
        "method": { "name": "ladder", "rates_kbps": ladder },
        "curve": { "points": [[100, 20], [400, 52], [1600, 81], [6400, 95]] },
        "audience": { "clients": clients },
    })
}

#[test]
fn a_trace_worked_by_hand_has_its_start_stall_switches_and_quality() {
    // 400 kbit take 0.4 s. The estimate is then 1,000, so the next two have 1,600 kbit: one takes 1.6 s, and leaves
    // 6.4 s in the buffer. The next meets 10 s of nothing, and so takes 11.6 s. The last is of the low rung again.
    let trace = json!([[2, 1000], [10, 0], [100, 1000]]);
    let report = plan(&played(&[100.0, 400.0], json!({ "duration_s": 16 }), json!([{ "trace": trace }])));
    let own = report.playback.unwrap();
    assert!(
        close(own.startup_s, 0.4) && close(own.stall_s, 5.2) && (own.stalls, own.switches) == (1.0, 2.0),
        "{own:?}"
    );
    assert!(
        close(own.stall_share, 5.2 / 21.2)
            && close(report.mean_quality, 36.0 * 16.0 / 21.2)
            && report.mean_delivered_kbps == 250.0
    );
    assert_eq!(report.titles[0].layers[0].viewers, 0.5);
}

#[test]
fn a_link_too_slow_for_the_first_rung_plays_it_and_stalls() {
    // Each segment takes 8.1 s, of which 4 are covered.
    let scenario = played(&[400.0], json!({ "duration_s": 12 }), json!([{ "kbps": 400, "rtt_ms": 100 }]));
    let promise = json!({ "served_share": 1, "min_quality": 40 });
    let report = plan(&with(&scenario, json!({ "usable_share": 0.5, "promise": promise })));
    assert!(close(report.playback.unwrap().stall_s, 8.2) && close(report.mean_quality, 52.0 * 12.0 / 20.2));
    assert_eq!((report.unserved_share, report.promise.unwrap().kept), (1.0, false));
}

/// The mean rate, the stalled time and the switches, with the rule followed to the letter.
fn plainly(
    ladder: &[f64],
    trace: &[(f64, f64)],
    rtt: f64,
    (segment, most, safety): (f64, f64, f64),
    segments: usize,
) -> [f64; 3] {
    let (mut step, mut into) = (0, 0.0);
    // Passes `seconds` and then `kbits`, and gives the time that the second took.
    let mut pass = |mut seconds: f64, mut kbits: f64| {
        let mut took = 0.0;
        while kbits > 0.0 {
            let (left, kbps) = (trace[step].0 - into, trace[step].1);
            let used = if seconds > 0.0 { seconds.min(left) } else { (kbits / kbps).min(left) };
            if seconds > 0.0 {
                seconds -= used;
            } else {
                (took, kbits) = (took + used, if used < left { 0.0 } else { kbits - used * kbps });
            }
            (step, into) = if used < left { (step, into + used) } else { ((step + 1) % trace.len(), 0.0) };
        }
        took
    };
    let (mut buffer, mut averages, mut total, mut caution) = (0.0_f64, [0.0; 2], 0.0, safety);
    let (mut kbps, mut figures) = (ladder[0], [0.0; 3]);
    for index in 0..segments {
        let wait = (buffer + segment - most).max(0.0);
        buffer -= wait;
        if index > 0 {
            let estimate = [0, 1]
                .map(|i| averages[i] / (1.0 - (-total / [3.0_f64, 8.0][i]).exp2()))
                .into_iter()
                .fold(f64::MAX, f64::min);
            let fits = |&&rate: &&f64| {
                rtt + segment * rate / (safety * estimate) <= segment
                    && rate * segment <= caution * (buffer - rtt) * estimate
            };
            let next = *ladder.iter().rfind(fits).unwrap_or(&ladder[0]);
            (figures[2], kbps, caution) = (figures[2] + f64::from(next != kbps), next, (caution * 0.9).max(0.5));
        }
        let took = pass(wait + rtt, kbps * segment);
        figures[0] += kbps / segments as f64;
        figures[1] += if index > 0 { (rtt + took - buffer).max(0.0) } else { 0.0 };
        (buffer, total) = ((buffer - rtt - took).max(0.0) + segment, total + took);
        for (average, half_life) in averages.iter_mut().zip([3.0, 8.0]) {
            *average += (1.0 - (-took / half_life).exp2()) * (kbps * segment / took - *average);
        }
    }
    figures
}

/// A link that wanders around its own mean, and sometimes drops out.
fn drive(uniform: &mut impl FnMut() -> f64, steps: usize) -> Vec<(f64, f64)> {
    let (mean, mut level) = (500.0 * 16_f64.powf(uniform()), 0.0);
    let step = |index: usize| {
        level = 0.9 * level + uniform() - 0.5;
        (0.2 + 3.0 * uniform(), if index > 0 && uniform() < 0.05 { 0.0 } else { mean * (1.3 * level).exp() })
    };
    (0..steps).map(step).collect()
}

#[test]
fn the_player_matches_the_rule_followed_to_the_letter() {
    for seed in 0..60 {
        let mut uniform = uniforms(seed);
        let ladder: Vec<f64> =
            (0..1 + seed % 7).map(|rung| (150.0 + 100.0 * uniform()) * 1.9_f64.powi(rung as i32)).collect();
        let settings @ (segment, buffer, safety) =
            (1.0 + (5.0 * uniform()).floor(), 6.0 + 30.0 * uniform(), 0.6 + 0.4 * uniform());
        let sessions: Vec<_> = (0..1 + seed as usize % 37)
            .map(|index| (drive(&mut uniform, 1 + index * index % 90), 300.0 * uniform()))
            .collect();
        let clients: Vec<Value> =
            sessions.iter().map(|(trace, rtt_ms)| json!({ "trace": trace, "rtt_ms": rtt_ms })).collect();
        let player =
            json!({ "segment_s": segment, "buffer_s": buffer, "safety": safety, "duration_s": 40.0 * segment });
        let report = plan(&played(&ladder, player, json!(clients)));
        let mean = |figure: usize| {
            sessions
                .iter()
                .map(|(trace, rtt_ms)| plainly(&ladder, trace, rtt_ms / 1000.0, settings, 40)[figure])
                .sum::<f64>()
                / sessions.len() as f64
        };
        let own = report.playback.unwrap();
        assert!(
            close(report.mean_delivered_kbps, mean(0)) && close(own.stall_s, mean(1)) && close(own.switches, mean(2)),
            "{seed}: {own:?}"
        );
    }
}

fn drives(count: usize, changes: Value) -> Value {
    let mut uniform = uniforms(1);
    let clients: Vec<Value> = (0..count).map(|_| json!({ "trace": drive(&mut uniform, 60), "rtt_ms": 80 })).collect();
    with(
        &with(&played(&[], json!({ "duration_s": 100 }), json!(clients)), json!({ "method": { "name": "joint" } })),
        changes,
    )
}

fn stalled(report: &Report) -> f64 {
    report.playback.unwrap().stall_share
}

fn as_ladder(scenario: &Value, rates: &[f64]) -> Report {
    plan(&with(scenario, json!({ "method": { "name": "ladder", "rates_kbps": rates } })))
}

#[test]
fn planning_by_playing_nears_the_best_of_all_ladders_within_a_cap_and_a_limit_on_stalls() {
    let free = drives(12, json!({ "max_layers": 3, "step_kbps": 200, "rungs": { "top_at_most_kbps": 3600 } }));
    let ladders = (1..=18)
        .flat_map(|c| (1..=c).flat_map(move |b| (1..=b).map(move |a| [a, b, c].map(|steps| 200.0 * f64::from(steps)))));
    let all: Vec<Report> = ladders.map(|rates| as_ladder(&free, &rates)).collect();
    let unbound = plan(&free);
    let least_stalled = all.iter().map(stalled).fold(1.0, f64::min);
    let (egress, stalls) = (0.7 * unbound.mean_delivered_kbps, f64::midpoint(least_stalled, stalled(&unbound)));
    for (egress, stalls) in [(1e9, 1.0), (egress, 1.0), (1e9, stalls), (egress, stalls)] {
        let report =
            plan(&with(&free, json!({ "max_mean_delivered_kbps": egress, "promise": { "max_stall_share": stalls } })));
        let keeps = |own: &&Report| own.mean_delivered_kbps <= egress && stalled(own) <= stalls;
        let best = all.iter().filter(keeps).map(|own| own.mean_quality).fold(0.0, f64::max);
        assert!(
            keeps(&&report) && report.promise.as_ref().unwrap().kept && report.mean_quality >= 0.999 * best,
            "{} against {best}",
            report.mean_quality
        );
    }
    let outage = json!({ "clients": [{ "trace": [[20, 900], [60, 0]] }] });
    let hopeless = plan(&with(&free, json!({ "audience": outage, "promise": { "max_stall_share": 0.01 } })));
    assert!(rates(&hopeless, 0)[0] == 200.0 && warning(&hopeless, "promise_broken").contains("dips"));
}

#[test]
fn many_sessions_are_searched_on_a_sample_and_the_cap_holds_on_all() {
    let scenario = drives(1500, json!({ "max_layers": 4, "max_mean_delivered_kbps": 1200 }));
    let report = plan(&scenario);
    assert!((1150.0..=1200.0).contains(&report.mean_delivered_kbps), "{}", report.mean_delivered_kbps);
    let on_means = plan(&with(&scenario, json!({ "player": null })));
    assert!(warning(&on_means, "traces_unplayed").contains("player"));
    assert!(report.mean_quality > as_ladder(&scenario, &rates(&on_means, 0)).mean_quality);
}

#[test]
fn the_review_beats_apples_ladder_with_no_more_egress_and_no_more_stalls() {
    let mut scenario = read(&drives(16, json!({})));
    scenario.use_ladder_preset("apple").unwrap();
    let review = layerplan::review_ladder(&scenario).unwrap();
    let (ladder, better) = (review.ladder, review.same_egress.unwrap());
    assert!(
        better.mean_quality > ladder.mean_quality
            && better.mean_delivered_kbps <= ladder.mean_delivered_kbps
            && stalled(&better) <= stalled(&ladder) + 1e-9
    );
}

#[test]
fn a_screen_plays_only_the_rungs_that_it_may_use() {
    let mut scenario = played(&[100.0, 400.0, 1600.0], json!({}), json!([{ "kbps": 9000 }]));
    scenario["curve"]["resolutions"] = json!([[320, 180], [640, 360], [1280, 720], [1920, 1080]]);
    let screens = json!([{ "name": "small", "height": 300, "share": 3 }, { "name": "large", "height": 1080 }]);
    let report = plan(&with(&scenario, json!({ "screens": screens })));
    assert!(close(report.mean_delivered_kbps, (100.0 + 74.0 * (0.75 * 400.0 + 0.25 * 1600.0)) / 75.0));
}

#[test]
fn bad_traces_and_players_are_named_and_never_hang() {
    let of_trace = |trace: Value| played(&[400.0], json!({}), json!([{ "trace": trace }, { "kbps": 900 }]));
    let steady = of_trace(json!([[1, 500]]));
    let crowd = json!({ "clients": vec![json!({ "kbps": 900 }); 60_000] });
    for (scenario, path) in [
        (of_trace(json!([[-1, 500]])), "audience.clients[0].trace[0][0]"),
        (of_trace(json!([[0, 500]])), "audience.clients[0].trace"),
        (of_trace(json!([])), "audience.clients[0].trace"),
        (with(&steady, json!({ "transport": "datagram" })), "transport"),
        (with(&steady, json!({ "player": { "buffer_s": 2 } })), "player.buffer_s"),
        (with(&steady, json!({ "player": { "segment_s": 0.01, "duration_s": 86_400 } })), "player.duration_s"),
        (with(&steady, json!({ "player": { "duration_s": 86_400 }, "audience": crowd })), ""),
    ] {
        assert_eq!(try_plan(&scenario).unwrap_err().path, path);
    }
    let silent = plan(&of_trace(json!([[5, 0]])));
    assert!(warning(&silent, "no_capacity").contains("carries nothing") && silent.unserved_share == 0.5);
    assert!(plan(&of_trace(json!([[0.001, 0.01], [0.001, 0]]))).playback.unwrap().stall_share > 0.49);
}
