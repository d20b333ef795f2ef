use layerplan::{ClientReport, RecoveryQuery, Report, Schedule};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::generate::{self, Loss, seeded, uniforms};
use crate::{close, plan, read, try_plan, warning, with};

fn unicast(clients: Value, budget_kbps: Value, options: Value) -> Value {
    json!({
        "budget_kbps": budget_kbps, "packet_bytes": 1024, "audience": { "clients": clients },
        "curve": { "metric": "psnr", "points": [[100, 28], [1000, 36], [18209.13, 50]] },
        "method": with(&json!({ "name": "unicast", "duration_s": 1 }), options),
    })
}

fn clients(report: &Report) -> &[ClientReport] {
    report.titles[0].clients.as_deref().unwrap()
}

#[test]
fn the_tfrc_rate_matches_rfc_5348() {
    for (packet_bytes, rtt_ms, loss, burst, bytes_a_second) in [
        (1000, 100, 0.01, None, 112_332.23),
        (1200, 200, 0.05, None, 22_115.31),
        (1000, 100, 0.03, Some(3), 112_332.23),
    ] {
        let scenario = unicast(
            json!([{ "kbps": 1e6, "loss": loss, "burst": burst, "rtt_ms": rtt_ms }]),
            Value::Null,
            json!({ "tfrc": true }),
        );
        let report = plan(&with(&scenario, json!({ "packet_bytes": packet_bytes })));
        assert!((clients(&report)[0].allocated_kbps * 125.0 - bytes_a_second).abs() < 0.01);
    }
}

#[test]
fn on_gaos_table_1_fair_allocation_uses_the_whole_server_and_round_robin_does_not() {
    // Kilobytes a second, by round trip and loss.
    let table = [
        [1010.359, 662.8832, 397.6093, 172.0611, 70.53102],
        [538.0144, 368.3213, 238.6904, 120.793, 51.11024],
        [283.7569, 197.9084, 133.8039, 70.25274, 34.90544],
        [194.0224, 135.8944, 92.69293, 50.98491, 27.69494],
        [146.6914, 102.1699, 69.22119, 38.96971, 21.51618],
    ];
    let cells = table.iter().flat_map(|row| row.iter().zip([0.005, 0.01, 0.02, 0.05, 0.1]));
    let audience: Value =
        cells.map(|(kilobytes, loss)| json!({ "kbps": 8.0 * kilobytes, "loss": loss, "count": 3.2 })).collect();
    let [fair, round_robin] = ["fair", "round_robin"]
        .map(|allocator| plan(&unicast(audience.clone(), json!(100_000), json!({ "allocator": allocator }))));
    assert!(close(fair.sent_kbps, 100_000.0) && fair.unserved_share < 1e-12);
    assert!((round_robin.sent_kbps / 100_000.0 - 0.699).abs() < 5e-4);
    assert!(fair.mean_quality > round_robin.mean_quality);
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn no_scheduler_delivers_more_than_its_link_carries_while_the_clip_lasts(
        (kbps, later_kbps, loss) in (150.0..4000.0, 0.0..4000.0, prop_oneof![Just(0.0), 0.0..0.2]),
        (rtt_ms, buffer_ms) in (0..200, 100..2000),
    ) {
        let changes = json!([{ "at_s": 1.5, "client": "a", "kbps": later_kbps }]);
        let options = json!({ "duration_s": 2, "buffer_ms": buffer_ms, "link_changes": changes });
        let scenario = unicast(json!([{ "id": "a", "kbps": kbps, "loss": loss, "rtt_ms": rtt_ms }]), Value::Null, options);
        // On this curve a frame's rate can be read back from its quality.
        let scenario = with(&scenario, json!({ "curve": { "points": [[100, 1], [10_000, 3]] } }));
        for schedule in layerplan::schedule(&read(&scenario), None, 1).unwrap().schedules {
            let played = schedule.frame_quality.iter().filter(|&&quality| quality > 0.0);
            let kbits: f64 = played.map(|quality| 10_f64.powf(quality + 1.0) / 30.0).sum();
            prop_assert!(kbits <= 1.5 * kbps + 0.5 * later_kbps + 1e-4, "{kbits} under {:?}", schedule.figures.scheduler);
        }
    }

    #[test]
    fn the_fair_allocation_is_max_min_and_within_the_budget(audience in generate::audience(0..30_000, Loss::Mixed, 1..12), budget in 200.0..400_000.0) {
        let report = plan(&unicast(audience["clients"].clone(), json!(budget), json!({ "duration_s": 0 })));
        let rows = audience["clients"].as_array().unwrap();
        let sent: f64 = clients(&report).iter().map(|client| client.admitted * client.allocated_kbps).sum();
        prop_assert!(close(sent, report.sent_kbps) && sent <= budget * (1.0 + 1e-12));
        let highest = clients(&report).iter().map(|client| client.allocated_kbps).fold(0.0, f64::max);
        for (client, row) in clients(&report).iter().zip(rows).filter(|(client, _)| client.admitted > 0.0) {
            let need = row["kbps"].as_f64().unwrap().min(18209.13 / (1.0 - row["loss"].as_f64().unwrap()));
            prop_assert!(client.allocated_kbps >= 100.0 - 1e-9 && client.allocated_kbps <= need + 1e-9);
            // Anyone short of their need has the highest rate, and nothing is left to give them.
            prop_assert!(close(client.allocated_kbps, need) || (close(client.allocated_kbps, highest) && close(sent, budget)));
        }
    }
}

#[test]
fn a_client_is_admitted_only_if_everyone_keeps_the_base() {
    let report = plan(&unicast(
        json!([{ "kbps": 50 }, { "kbps": 900, "count": 2 }, { "kbps": 900, "count": 3 }]),
        json!(450),
        json!({}),
    ));
    let seats: Vec<_> = clients(&report).iter().map(|client| (client.admitted, client.allocated_kbps)).collect();
    assert_eq!(seats, [(0.0, 0.0), (2.0, 112.5), (2.0, 112.5)]);
    assert!(close(report.unserved_share, 2.0 / 6.0) && warning(&report, "not_admitted").starts_with("16.7%"));
}

#[test]
fn a_full_server_still_leaves_lossy_clients_a_base_that_plays() {
    let report = plan(&unicast(json!([{ "kbps": 900, "loss": 0.2, "count": 10 }]), json!(1000), json!({})));
    assert!(clients(&report)[0].admitted == 8.0 && close(report.served_mean_quality.unwrap(), 28.0));
}

#[test]
fn what_one_link_gives_up_the_others_get() {
    let links = json!([{ "kbps": 4000, "id": "a" }, { "kbps": 4000, "id": "b" }]);
    let changes = json!([{ "at_s": 6, "client": "a", "kbps": 4000 }, { "at_s": 3, "client": "a", "kbps": 500 }]);
    let scenario = read(&unicast(links, json!(3000), json!({ "link_changes": changes, "duration_s": 9 })));
    let rates = |client| layerplan::schedule(&scenario, Some(client), 1).unwrap().allocation;
    assert_eq!(rates("a"), [(0.0, 1500.0), (3.0, 500.0), (6.0, 1500.0)]);
    assert_eq!(rates("b"), [(0.0, 1500.0), (3.0, 2500.0), (6.0, 1500.0)]);
}

#[test]
fn an_ample_clean_link_gets_every_frame_whole_under_every_scheduler() {
    let scenario = read(&unicast(json!([{ "kbps": 1e5, "rtt_ms": 20 }]), Value::Null, json!({})));
    for schedule in layerplan::schedule(&scenario, None, 1).unwrap().schedules {
        assert!(
            schedule.frame_quality.len() == 30 && schedule.frame_quality.iter().all(|&quality| close(quality, 50.0)),
            "{schedule:?}"
        );
        assert_eq!((schedule.figures.late_packets, schedule.figures.wasted_packets), (0.0, 0.0));
    }
}

#[test]
fn on_a_slow_steady_link_every_scheduler_uses_all_of_it_and_none_beats_it() {
    // A frame's slot holds a base and under two packets more, so it fills only if a packet is cut short.
    let scenario = unicast(json!([{ "kbps": 550, "rtt_ms": 20 }]), Value::Null, json!({ "duration_s": 10 }));
    let sustained = plan(&scenario).mean_quality;
    for Schedule { figures, .. } in layerplan::schedule(&read(&scenario), None, 1).unwrap().schedules {
        assert!((0.99..=1.0 + 1e-9).contains(&figures.allocation_use), "{figures:?}");
        assert!((sustained - 0.5..=sustained).contains(&figures.mean_quality), "{figures:?} against {sustained}");
    }
}

#[test]
fn what_cannot_be_simulated_is_refused_at_its_field() {
    let cases = [
        (json!({ "duration_s": 86_400 }), "method.duration_s", "the limits are"),
        (json!({ "tfrc": true }), "audience.clients[0]", "rtt_ms"),
        (json!({ "base_kbps": 20 }), "method.base_kbps", "from 100"),
        (
            json!({ "link_changes": [{ "at_s": 1, "client": "z", "kbps": 5 }] }),
            "method.link_changes[0].client",
            "\"z\"",
        ),
    ];
    for (options, path, words) in cases {
        let error = try_plan(&unicast(json!([{ "kbps": 900, "loss": 0.01 }]), Value::Null, options)).unwrap_err();
        assert!(error.path == path && error.message.contains(words), "{error}");
    }
}

#[test]
fn retransmission_figures_match_packets_through_a_chain() {
    const PACKETS: usize = 2_000_000;
    // One packet a millisecond, and two retries spread over 12 ms come 6 packets apart, often in the same burst.
    let answer = RecoveryQuery::new(0.1, 5.0, 12.0).burst(4.0).stream(8000.0, 1000).answer().unwrap().retransmission;
    let mut uniform = uniforms(1);
    let mut is_lost = false;
    let mut next = || {
        is_lost = uniform() < if is_lost { 0.75 } else { 0.25 / 9.0 };
        is_lost
    };
    let lost: Vec<bool> = (0..PACKETS + 12).map(|_| next()).collect();
    let lost_times = |times: usize| {
        (0..PACKETS).filter(|&at| (0..times).all(|retry| lost[at + 6 * retry])).count() as f64 / PACKETS as f64
    };
    assert_eq!(answer.retries, 2);
    assert!(
        (answer.residual_loss / lost_times(3) - 1.0).abs() < 0.05
            && (answer.overhead / (lost_times(1) + lost_times(2)) - 1.0).abs() < 0.03
    );
}

#[test]
fn retransmission_meets_the_target_up_to_the_crossing_and_fec_beyond() {
    let at = |rtt_ms: f64| RecoveryQuery::new(0.02, rtt_ms, 300.0).burst(2.0).answer().unwrap();
    let crossing = at(40.0).crossing_rtt_ms.unwrap();
    assert!(at(crossing).retransmission.meets_target && !at(crossing + 1.0).retransmission.meets_target);
    let fec = at(crossing + 1.0).fec;
    let one_less = layerplan::FecQuery::new(0.02, fec.source).burst(2.0).with_parity(fec.parity - 1).unwrap();
    assert!(fec.meets_target && one_less.residual_loss > 1e-4 && fec.overhead > at(crossing).retransmission.overhead);
}
