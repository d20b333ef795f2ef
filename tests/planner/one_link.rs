//! FEC, resending or both, on one link.

use layerplan::{LinkAdvice, RecoveryQuery, RecoveryWay, Scenario};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::generate::seeded;
use crate::{plan, warning, with};

fn advice(query: RecoveryQuery) -> LinkAdvice {
    query.capacity_kbps(8000.0).answer().unwrap().link.unwrap()
}

#[test]
fn the_round_trip_decides_between_resending_both_and_fec() {
    let best = |rtt_ms| advice(RecoveryQuery::new(0.02, rtt_ms, 30.0 + rtt_ms.min(170.0) * 6.0).burst(3.0)).best;
    let near = best(20.0);
    assert_eq!((near.way, near.keeps_promise), (RecoveryWay::Resend, true));
    assert!(near.latency_ms <= 150.0 && near.setting == format!("latency={}", near.latency_ms));
    let [both, far] = [70.0, 400.0].map(|rtt_ms| advice(RecoveryQuery::new(0.02, rtt_ms, 200.0).burst(3.0)).best);
    assert_eq!((both.way, far.way), (RecoveryWay::Both, RecoveryWay::Fec));
    assert!(near.video_kbps > both.video_kbps && both.video_kbps > far.video_kbps);
}

#[test]
fn a_fade_that_outlasts_the_delay_is_told_the_latency_that_it_needs() {
    let at = |delay_ms| advice(RecoveryQuery::new(0.05, 40.0, delay_ms).burst_ms(200.0));
    let hurried = at(200.0);
    assert!(hurried.ways.iter().all(|way| !way.keeps_promise && way.glitch_every_s.unwrap() < 60.0));
    let needed_ms = hurried.needed_delay_ms.unwrap();
    assert!(at(needed_ms).best.keeps_promise && !at(needed_ms - 100.0).ways[1].keeps_promise);
}

proptest! {
    #![proptest_config(seeded(15))]

    #[test]
    fn resending_never_does_worse_on_a_shorter_round_trip(loss in 0.001..0.3, length in 1.0..300.0, is_timed: bool, delay_ms in 20.0..400.0) {
        let resent = |rtt_ms: f64| {
            let query = RecoveryQuery::new(loss, rtt_ms, delay_ms).stream(500.0, 1200);
            if is_timed { query.burst_ms(length) } else { query.burst(length) }.answer().unwrap().retransmission
        };
        let left = [0.1, 0.7, 3.0, 11.0, 40.0, 55.0, 70.0, 150.0, 500.0].map(|rtt_ms| resent(rtt_ms).residual_loss);
        prop_assert!(left.is_sorted(), "{left:?}");
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_way_fits_the_link_and_the_delay(loss in 0.0..0.4, burst_ms in 0.1..100.0, rtt_ms in 1.0..300.0, delay_ms in 10.0..300.0) {
        let found = advice(RecoveryQuery::new(loss, rtt_ms, delay_ms).burst_ms(burst_ms).stream(100.0, 1200));
        for way in &found.ways {
            let with_parity = way.source.zip(way.parity).map_or(1.0, |(k, parity)| f64::from(k + parity) / f64::from(k));
            prop_assert!(way.video_kbps * with_parity * 1240.0 / 1200.0 <= 8000.001 && way.latency_ms <= delay_ms + 1e-9, "{way:?}");
            prop_assert_eq!(way.keeps_promise, way.glitch_every_s.is_none_or(|seconds| seconds >= 3600.0));
            prop_assert!(!way.keeps_promise || (found.best.keeps_promise && way.video_kbps <= 1.03 * found.best.video_kbps));
        }
    }
}

#[test]
fn the_link_starter_gets_one_answer_that_holds_on_its_bad_day() {
    let starter: Value = serde_json::from_str(&Scenario::starter("link").unwrap().to_json()).unwrap();
    let report = plan(&starter);
    let (advice, layer) = (report.link.unwrap(), &report.titles[0].layers[0]);
    assert!(advice.best.keeps_promise && advice.best.video_kbps >= layer.source_kbps);
    assert_eq!((advice.ways[0].source, advice.ways[0].parity), (Some(layer.k), Some(layer.n - layer.k)));
    assert!(plan(&with(&starter, json!({ "conditions": [] }))).link.unwrap().best.video_kbps > advice.best.video_kbps);

    let unknown = plan(&with(&starter, json!({ "audience": { "clients": [{ "kbps": 6000, "loss": 0.02 }] } })));
    assert!(warning(&unknown, "no_round_trip").contains("rtt_ms") && unknown.link.unwrap().ways.len() == 1);
    assert!(warning(&plan(&with(&starter, json!({ "block_ms": 500 }))), "over_delay").contains("250"));
}
