use std::collections::BTreeMap;

use layerplan::{ClientReport, RelayClass};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::generate::seeded;
use crate::{close, plan, read, try_plan, warning, with};

fn relay(budget_kbps: f64, events: Value, options: Value) -> Value {
    json!({
        "budget_kbps": budget_kbps, "curve": { "metric": "psnr", "points": [[40, 24], [400, 34], [2500, 42]] },
        "method": with(&json!({ "name": "relay", "events": events }), options),
    })
}

fn joining(kbps: &[u32]) -> Vec<Value> {
    kbps.iter().zip('A'..).map(|(kbps, name)| json!({ "at_s": 0, "join": name.to_string(), "kbps": kbps })).collect()
}

fn clients(scenario: &Value) -> Vec<ClientReport> {
    plan(scenario).titles.remove(0).clients.unwrap()
}

fn rates(scenario: &Value) -> Vec<f64> {
    clients(scenario).iter().map(|client| client.allocated_kbps).collect()
}

/// Each client's parent, with `.` for the server and `x` for refused.
fn parents(scenario: &Value) -> String {
    let parent = |client: ClientReport| {
        client.place.and_then(|place| place.parent).unwrap_or(if client.admitted > 0.0 { "." } else { "x" }.into())
    };
    clients(scenario).into_iter().map(parent).collect()
}

#[test]
fn lis_first_experiment_ramps_up_and_hands_a_leavers_rate_on() {
    let events = [joining(&[2000, 500, 128]), vec![json!({ "at_s": 37, "leave": "B" })]].concat();
    let at = |duration_s: Value| rates(&relay(2000.0, json!(events), json!({ "duration_s": duration_s })));
    assert_eq!(at(json!(0)), [1300.0, 300.0, 50.0]);
    assert_eq!(at(json!(1)), [1315.0, 315.0, 65.0]);
    assert_eq!(at(json!(36)), [1372.0, 500.0, 128.0]);
    assert_eq!(at(Value::Null), [1872.0, 128.0]);
}

#[test]
fn the_high_class_waits_while_a_lower_one_is_short_and_little_is_spare() {
    // The low class is full from the start, and 100 kbit/s is spare.
    let at =
        |duration_s: u32| rates(&relay(1750.0, json!(joining(&[2000, 345, 50])), json!({ "duration_s": duration_s })));
    assert_eq!(at(3), [1300.0, 345.0, 50.0]);
    assert_eq!(at(4), [1315.0, 345.0, 50.0]);
}

#[test]
fn a_replay_follows_the_scheme() {
    let events = [joining(&[2000, 2000, 128]), vec![json!({ "at_s": 9, "leave": "B" })]].concat();
    let moments = |scheme: &str| {
        layerplan::replay(&read(&relay(1800.0, json!(events), json!({ "scheme": scheme }))), 0).unwrap().moments
    };
    let rates = |scheme| {
        moments(scheme).iter().map(|moment| (moment.at_s, moment.class_kbps, moment.sent_kbps)).collect::<Vec<_>>()
    };
    assert_eq!(rates("equal_share"), [(0.0, [600.0, 0.0, 128.0], 1328.0), (9.0, [900.0, 0.0, 128.0], 1028.0)]);
    assert_eq!(rates("equal_quality"), [(0.0, [836.0, 0.0, 128.0], 1800.0), (9.0, [1672.0, 0.0, 128.0], 1800.0)]);
    let parents = |scheme| moments(scheme)[0].placed.iter().filter_map(|client| client.place.clone()?.parent).count();
    assert_eq!((parents("classes"), parents("equal_share")), (1, 0));
    assert_eq!(moments("equal_share")[1].class_quality.map(|quality| quality.is_some()), [true, false, true]);
}

#[test]
fn lis_second_experiment_gives_the_published_chains_only_with_one_direct_client_a_class() {
    let scenario = |options| relay(2000.0, json!(joining(&[2000, 1900, 2000, 500, 700, 128])), options);
    let classes: Vec<RelayClass> =
        clients(&scenario(json!({}))).into_iter().map(|client| client.place.unwrap().class).collect();
    assert_eq!(
        classes,
        [RelayClass::High, RelayClass::High, RelayClass::High, RelayClass::Mid, RelayClass::Mid, RelayClass::Low]
    );
    assert_eq!(parents(&scenario(json!({ "max_direct": 1 }))), ".AB.D.");
    assert_eq!(parents(&scenario(json!({}))), ".AB...");

    let [forwarding, equal_share, equal_quality] = ["classes", "equal_share", "equal_quality"]
        .map(|scheme| plan(&scenario(json!({ "max_direct": 1, "scheme": scheme }))));
    assert!(
        forwarding.mean_quality > equal_quality.mean_quality && equal_quality.mean_quality > equal_share.mean_quality
    );
    assert!(close(equal_share.sent_kbps, 5.0 * 2000.0 / 6.0 + 128.0) && close(equal_quality.sent_kbps, 2000.0));
    assert!(warning(&forwarding, "loss_ignored").contains("ignores loss"));
}

#[test]
fn a_latecomer_is_scaled_in_forwarded_or_displaces_another() {
    let late = |budget: f64, first: &[u32], kbps: u32| {
        let events = [joining(first), vec![json!({ "at_s": 5, "join": "Z", "kbps": kbps })]].concat();
        relay(budget, json!(events), json!({ "ramp_kbps": 0 }))
    };
    assert_eq!(
        (parents(&late(2470.0, &[2000], 2000)), rates(&late(2470.0, &[2000], 2000))),
        ("..".into(), vec![1235.0; 2])
    );
    assert_eq!(parents(&late(2300.0, &[2000], 2000)), ".A");
    assert_eq!(parents(&late(1650.0, &[400, 400, 400], 2000)), ".AB.");
    assert_eq!(rates(&late(4000.0, &[2000], 1250)), [1250.0; 2]);
    assert_eq!(parents(&late(4000.0, &[2000], 30)), ".x");
}

#[test]
fn a_leavers_followers_rejoin_and_a_weak_uplink_limits_those_behind_it() {
    let mut events = [joining(&[2000, 2000, 2000, 2000]), vec![json!({ "at_s": 9, "leave": "A" })]].concat();
    events[2]["uplink_kbps"] = json!(600);
    let scenario = relay(1500.0, json!(events), json!({}));
    assert_eq!((parents(&scenario), rates(&scenario)), (".BC".into(), vec![1500.0, 1500.0, 600.0]));
    assert_eq!(clients(&scenario)[2].place.as_ref().unwrap().hops, 3);
}

#[test]
fn without_events_the_audience_arrives_together() {
    let audience = json!({ "clients": [{ "kbps": 2000, "count": 3 }, { "kbps": 128, "id": "phone" }] });
    let scenario = with(&relay(2000.0, json!([]), json!({})), json!({ "audience": audience }));
    assert_eq!(
        (parents(&scenario), rates(&scenario)),
        (".client 1client 2.".into(), vec![1872.0, 1872.0, 1872.0, 128.0])
    );
}

#[test]
fn a_bad_event_is_named() {
    let cases = [
        (json!({ "at_s": 3, "leave": "Q" }), "method.events[1].leave", "\"Q\""),
        (json!({ "at_s": 3, "join": "A", "kbps": 5 }), "method.events[1].join", "already there"),
        (json!({ "at_s": -1, "leave": "A" }), "method.events[1].at_s", "found -1"),
        (json!({ "at_s": 3, "join": "B" }), "method.events[1].kbps", "no bandwidth"),
        (json!({ "at_s": 3 }), "method.events[1]", "either"),
    ];
    for (event, path, words) in cases {
        let error = try_plan(&relay(2000.0, json!([joining(&[900])[0], event]), json!({}))).unwrap_err();
        assert!(error.path == path && error.message.contains(words), "{error}");
    }
}

/// Each step toggles one of nine names, which may have a limited uplink.
fn any_events() -> impl Strategy<Value = Vec<Value>> {
    let step = (
        0..9_usize,
        prop_oneof![Just(0.0), 0.0..6.0],
        prop_oneof![10..200_u32, 200..900_u32, 900..4000_u32],
        proptest::option::weighted(0.3, 0..1500_u32),
    );
    prop::collection::vec(step, 1..40).prop_map(|steps| {
        let (mut at_s, mut is_there) = (0.0, [false; 9]);
        let event = |(client, wait, kbps, uplink): (usize, f64, u32, Option<u32>)| {
            (at_s, is_there[client]) = (at_s + wait, !is_there[client]);
            let name = client.to_string();
            if is_there[client] {
                json!({ "at_s": at_s, "join": name, "kbps": kbps, "uplink_kbps": uplink })
            } else {
                json!({ "at_s": at_s, "leave": name })
            }
        };
        steps.into_iter().map(event).collect()
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn at_every_moment_the_tree_is_sound_and_within_the_budget(events in any_events(), budget in prop_oneof![40.0..200.0, 200.0..5000.0], max_direct in proptest::option::of(1..4)) {
        let moments = layerplan::replay(&read(&relay(budget, json!(events), json!({ "max_direct": max_direct }))), 0).unwrap().moments;
        prop_assert!(moments.iter().all(|moment| moment.sent_kbps <= budget + 1e-6));
        for at_s in events.iter().map(|event| event["at_s"].as_f64().unwrap()).flat_map(|at_s| [at_s, at_s + 2.0]) {
            let report = plan(&relay(budget, json!(events), json!({ "max_direct": max_direct, "duration_s": at_s })));
            let by_name: BTreeMap<&str, &ClientReport> = report.titles[0].clients.iter().flatten().map(|client| (client.name.as_deref().unwrap(), client)).collect();
            let join_of = |name: &str| events.iter().rfind(|event| event["join"] == name && event["at_s"].as_f64().unwrap() <= at_s).unwrap();
            let mut sent = 0.0;
            for (name, client) in by_name.iter().filter(|(_, client)| client.admitted > 0.0) {
                let place = client.place.as_ref().unwrap();
                prop_assert!((40.0 - 1e-9..=join_of(name)["kbps"].as_f64().unwrap()).contains(&client.allocated_kbps), "{client:?}");
                // Hops fall by one along each chain, so there is no cycle, and each chain ends at the server.
                match place.parent.as_deref() {
                    None => { sent += client.allocated_kbps; prop_assert_eq!(place.hops, 1); }
                    Some(parent) => {
                        let above = by_name[parent].place.as_ref().unwrap();
                        prop_assert!(above.hops >= 1 && above.hops + 1 == place.hops && above.class == place.class);
                        prop_assert!(client.allocated_kbps <= by_name[parent].allocated_kbps.min(join_of(parent)["uplink_kbps"].as_f64().unwrap_or(f64::MAX)));
                    }
                }
            }
            prop_assert!(close(sent, report.sent_kbps) && sent <= budget + 1e-6);
            prop_assert!(close(moments.iter().rfind(|moment| moment.at_s <= at_s).unwrap().sent_kbps, sent));
        }
    }
}
