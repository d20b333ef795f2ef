//! The channel that is fitted to a trace, its intervals, and replays.

use layerplan::import::{self, Trace};
use layerplan::{FecCode, FecQuery, RecoveryQuery, Scenario, TraceReplay};
use rand_core::Rng;
use serde_json::json;

use crate::assert_says;

/// Packets through a chain with these `p`, `r`, and losses between bursts and in them.
fn packets(count: usize, [p, r, between, in_burst]: [f64; 4], seed: u128) -> Vec<bool> {
    let mut random = rand_pcg::Pcg64::new(seed, 3);
    let mut happens = move |chance: f64| (random.next_u64() as f64) < chance * u64::MAX as f64;
    let mut is_bad = false;
    let next = |_| {
        is_bad = if is_bad { !happens(r) } else { happens(p) };
        happens(if is_bad { in_burst } else { between })
    };
    (0..count).map(next).collect()
}

fn marks(lost: &[bool]) -> Trace {
    let text: String = lost.iter().map(|&is_lost| if is_lost { '1' } else { '0' }).collect();
    import::trace(text.as_bytes(), &Default::default()).unwrap()
}

fn pings(lost: &[bool], interval_s: f64) -> Trace {
    let line = |(seq, _): (usize, _)| {
        format!(
            "[{:.6}] 64 bytes from 192.0.2.1: icmp_seq={} ttl=57 time=30.0 ms\n",
            1.7e9 + seq as f64 * interval_s,
            seq + 1
        )
    };
    let text: String = lost.iter().enumerate().filter(|(_, is_lost)| !**is_lost).map(line).collect();
    import::trace(text.as_bytes(), &Default::default()).unwrap()
}

fn holds([low, high]: [f64; 2], value: f64) -> bool {
    (low..=high).contains(&value)
}

const WALKING: [f64; 4] = [0.018, 0.24, 0.002, 0.7];

#[test]
fn a_simple_channel_is_fitted_as_one_and_its_intervals_hold_it() {
    let mut misses = 0;
    for seed in 0..40 {
        let trace = marks(&packets(6000, [0.01, 0.3, 0.0, 1.0], seed));
        assert_eq!((trace.channel.burst, trace.channel.loss_in_burst), (trace.burst, None));
        misses += usize::from(!holds(trace.intervals.loss, 0.01 / 0.31))
            + usize::from(!holds(trace.intervals.burst.unwrap(), 1.0 / 0.3));
        assert!(trace.intervals.loss[1] < 3.0 * trace.intervals.loss[0]);
    }
    assert!(misses <= 8, "{misses} of 80 intervals miss");
}

#[test]
fn a_wider_channel_is_found_and_its_intervals_hold_it() {
    let [p, r, between, in_burst] = WALKING;
    let mut misses = 0;
    for seed in 0..20 {
        let found = marks(&packets(30_000, WALKING, seed)).intervals;
        let intervals = [found.loss, found.burst.unwrap(), found.loss_between.unwrap(), found.loss_in_burst.unwrap()];
        let truths = [(r * between + p * in_burst) / (p + r), 1.0 / r, between, in_burst];
        misses += intervals.into_iter().zip(truths).filter(|&(ends, truth)| !holds(ends, truth)).count();
        assert!(intervals[1][1] < 1.5 * intervals[1][0], "{found:?}");
    }
    assert!(misses <= 8, "{misses} of 80 intervals miss");
}

#[track_caller]
fn assert_agrees(replay: Option<TraceReplay>) {
    let TraceReplay { failures, expected_failures, .. } = replay.unwrap();
    assert!(failures > 20 && (0.65..1.5).contains(&(failures as f64 / expected_failures)), "{replay:?}");
}

#[test]
fn a_replay_agrees_with_the_wider_fit_where_two_parameters_are_too_hopeful() {
    let trace = marks(&packets(300_000, WALKING, 1));
    let report = trace.fec(FecQuery::new(0.0, 84), |query| query.with_parity(16)).unwrap();
    assert_agrees(report.replay);
    let simple = FecQuery::new(trace.loss, 84).burst(trace.burst.unwrap()).with_parity(16).unwrap();
    assert!(report.block_failure > 1.5 * simple.block_failure);
    for code in [FecCode::Srt, FecCode::Smpte] {
        assert_agrees(
            trace.fec(FecQuery::new(0.0, 1).code(code), |query| query.with_matrix(10, 5, true)).unwrap().replay,
        );
    }
    let recovery =
        trace.recovery(RecoveryQuery::new(0.0, 80.0, 100.0).capacity_kbps(4000.0).glitch_every_s(2.0)).unwrap();
    assert_agrees(recovery.retransmission.replay);
    recovery.link.unwrap().ways.iter().for_each(|way| assert_agrees(way.replay));
}

fn planned_on(trace: &Trace) -> Scenario {
    let document = json!({
        "block_ms": 500, "max_layers": 1,
        "curve": { "points": [[2000, 60], [8000, 90]] },
        "audience": { "clients": [{ "kbps": 15_000 }] },
    });
    let mut scenario = Scenario::from_json(&document.to_string()).unwrap();
    trace.put_in(&mut scenario).unwrap();
    Scenario::from_json(&scenario.to_json()).unwrap()
}

#[test]
fn sparse_pings_give_fades_in_time_and_no_promise_of_hours() {
    let trace = pings(&packets(3000, [0.06, 0.55, 0.0, 1.0], 1), 0.2);
    let truth_ms = -200.0 / ((1.0_f64 - 0.06 - 0.55).ln() * 0.55 / 0.61);
    assert!(holds(trace.intervals.burst_ms.unwrap(), truth_ms) && trace.channel.burst_ms == trace.burst_ms);
    let mut scenario = planned_on(&trace);
    let report = layerplan::plan(&scenario).unwrap();
    assert!(report.titles[0].layers[0].worst_failure_interval_s.unwrap() < 60.0);
    assert_agrees(Some(report.replays[0].replay));
    scenario.set("all_links.loss", "0.01").unwrap();
    assert_eq!(layerplan::plan(&scenario).unwrap().replays, []);
}

#[test]
fn pings_that_show_no_memory_only_bound_the_burst() {
    let lost: Vec<bool> = (0..600).map(|seq| seq % 50 == 20).collect();
    let trace = pings(&lost, 1.0);
    assert_eq!(trace.intervals.burst_ms, Some([0.0, trace.burst_ms.unwrap()]));
    assert_says(&layerplan::plan(&planned_on(&trace)).unwrap().warnings, "shows only that bursts are under");
}

#[test]
fn a_short_trace_cannot_vouch_for_rare_glitches_and_a_contradicting_one_says_so() {
    let lost = packets(5000, [0.01, 0.5, 0.0, 1.0], 2);
    assert_says(&layerplan::plan(&planned_on(&marks(&lost))).unwrap().warnings, "rests on the fitted model");
    let regular: Vec<bool> =
        (0..4000).map(|packet| packet % 200 < 14 && packet % 200 % 7 < 2 && packet > 1800).collect();
    let report = marks(&regular).fec(FecQuery::new(0.0, 7), |query| query.with_parity(3)).unwrap();
    assert_says(&report.warnings, "trust the replay");
}
