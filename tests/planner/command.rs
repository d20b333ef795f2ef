//! The command's planning calls.
#![cfg(feature = "cli")]

#[path = "../support/runner.rs"]
mod runner;

use runner::{assert_refused, json_of, run};
use serde_json::{Value, json};

use crate::{plan, small, warning, with};

#[test]
fn plan_gives_the_librarys_result_with_flags_applied() {
    let found = json_of("plan - --method layering --set budget_kbps=2000 --set transport=reliable", &small());
    let expected = plan(&with(
        &small(),
        json!({ "method": { "name": "layering" }, "budget_kbps": 2000, "transport": "reliable" }),
    ));
    assert_eq!(found, serde_json::to_value(expected).unwrap());
    assert_eq!(found["options"], json!({ "split": "optimal" }));
}

#[test]
fn tables_go_to_standard_output_and_warnings_to_standard_error() {
    let run = run("plan - --method layering --set titles[0].name=a\u{1b}[2Jb", &small().to_string());
    assert!(run.out.contains("(15, 15)") && !run.out.contains("warning"));
    assert!(run.err.contains("warning: transport: the plan has no parity"));
    assert!(!run.out.contains('\u{1b}') && !run.err.contains('\u{1b}'));
}

#[test]
fn no_output_carries_a_names_control_characters() {
    let name = "a\u{1b}[2J\u{9b}\u{202e}b";
    let mut scenario = with(&small(), json!({ "notes": name, "titles": [{ "name": name }], "transport": "reliable" }));
    (scenario["curve"]["metric"], scenario["audience"]["clients"][0]["id"]) = (name.into(), name.into());
    for call in ["plan -", "plan - --json", "more -", "export report -", "export csv -", "export ffmpeg -"] {
        let run = run(call, &scenario.to_string());
        assert!(run.out.contains("[2J"), "{call}: {}", run.err);
        assert!(!(run.out + &run.err).contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{call}");
    }
    assert_eq!(json_of("plan -", &scenario)["titles"][0]["name"], name);
}

#[test]
fn compare_says_what_each_method_does_and_why_one_scores_nothing() {
    let out = run("compare - --set titles=[{},{}] --set max_block_failure=1e-6", &small().to_string()).out;
    let line = |label: &str| out.lines().find(|line| line.starts_with(&format!("{label}: "))).unwrap_or_default();
    assert!(line("Layering").contains("It scores 0: 100% of viewers get no video, because their blocks"), "{out}");
    assert!(line("Joint").ends_with("together.") && !out.contains(": ."), "{out}");
}

#[test]
fn recovery_says_which_way_misses_the_target() {
    let out = run("recovery --loss 0.05 --rtt-ms 150 --max-delay-ms 200", "").out;
    assert!(
        out.contains("The only way to meet the target: FEC") && out.contains("Resending misses the target"),
        "{out}"
    );
}

#[test]
fn what_comes_too_late_or_finds_no_room_is_warned_of() {
    let planned = |method: Value| plan(&with(&small(), json!({ "method": method, "budget_kbps": 150 })));
    let change = |at_s: f64| {
        let changes = json!([{ "at_s": at_s, "client": "fibre", "kbps": 200 }]);
        planned(json!({ "name": "unicast", "duration_s": 2, "link_changes": changes }))
    };
    assert!(warning(&change(60.0), "after_the_end").contains("60 s does nothing"));
    assert!(change(1.0).warnings.iter().all(|warning| warning.code != "after_the_end"));

    let events = json!([
        { "at_s": 0, "join": "A", "kbps": 900, "uplink_kbps": 0 },
        { "at_s": 1, "join": "B", "kbps": 900 },
        { "at_s": 2, "leave": "A" },
        { "at_s": 9, "leave": "B" },
    ]);
    let relayed = planned(json!({ "name": "relay", "duration_s": 5, "events": events }));
    assert!(warning(&relayed, "after_the_end").contains("9 s does nothing"));
    assert!(warning(&relayed, "not_admitted").starts_with("\"B\" is refused"));
}

#[test]
fn a_few_unserved_viewers_are_not_rounded_away() {
    let clients = json!([{ "kbps": 1, "count": 3 }, { "kbps": 2000, "count": 20_000 }]);
    let out = run("plan -", &with(&small(), json!({ "audience": { "clients": clients } })).to_string()).out;
    assert!(out.contains("Viewers served: over 99.9%"), "{out}");
}

#[test]
fn bad_input_exits_with_2_and_prints_no_result() {
    let whole = small().to_string();
    let cases = [
        ("plan - --set audience.clients=[]", whole.as_str(), "audience: found no viewers"),
        ("plan -", &whole.replace("0.05", "5"), "audience.clients[0].loss: found 5"),
        ("plan -", &whole.replace("budget_kbps", "budget_kpbs"), "did you mean \"budget_kbps\"?"),
        ("plan -", &whole[..100], "cut off"),
        ("plan no-such-file.json", "", "no-such-file.json: cannot be read"),
        ("plan - --set budget_kbps", &whole, "PATH=VALUE"),
        ("fec --loss 5 --source 20 --parity 10", "", "loss: found 5"),
        ("fec --loss 1 --source 20 --max-block-failure 0.1", "", "no block"),
    ];
    for (arguments, input, words) in cases {
        assert_refused(arguments, input, words);
    }
}

#[test]
fn fec_answers_forward_and_inverse() {
    let forward = json_of("fec --loss 0.1 --burst 4 --source 20 --parity 10", &Value::Null);
    assert!((forward["block_failure"].as_f64().unwrap() - 0.0580213).abs() < 1e-7);
    assert_eq!(json_of("fec --loss 0.1 --source 20 --max-block-failure 1e-4", &Value::Null)["parity"], 10);
}

#[test]
fn every_question_has_a_readable_and_a_json_form() {
    let cases = [
        ("review - --preset jitsi", "/same_budget/mean_quality", "The one change that gains most"),
        ("review - --rates 400,1200", "/ladder/titles/0/layers/1/source_kbps", "Every rung is used"),
        ("target - --quality 36 --share 0.8", "/budget_kbps", "36.00 dB or better to 83.3% of viewers"),
        ("more - --extra-kbps 500", "/quality_gain", "500 kbit/s more buys: +"),
        ("delivery -", "/simulcast_kbps", "For the same score it needs"),
        ("schedule - --method unicast --set budget_kbps=1e6 --seeds 2", "/schedules/2/frame_quality/299", "Rate used"),
        ("plan - --method unicast", "/titles/0/clients/2/allocated_kbps", "Simulated packets"),
        ("plan - --method relay", "/titles/0/clients/599/hops", "Fed by"),
        ("replay - --method relay", "/moments/0/class_kbps/0", "← Server"),
        ("recovery --loss 0.02 --rtt-ms 80 --max-delay-ms 200", "/crossing_rtt_ms", "target: Resend"),
        ("drift - --set all_links.kbps_scale=0.7", "/p_value", "drifted? Yes"),
        ("handoff - --set budget_kbps=1000", "/moves/0/to_kbps", "Mean change of rate"),
    ];
    for (arguments, figure, words) in cases {
        assert!(json_of(arguments, &small()).pointer(figure).is_some_and(Value::is_number), "{arguments}");
        assert!(run(arguments, &small().to_string()).out.contains(words), "{arguments}");
    }
}

#[test]
fn compare_simulate_and_sweep_have_both_forms() {
    let compared = json_of("compare -", &small());
    assert!(
        compared["results"]
            .as_array()
            .unwrap()
            .iter()
            .all(|result| result["mean_utility"].is_number() != result["error"]["message"].is_string())
    );
    assert!(json_of("simulate -", &small())["standard_error"].as_f64().unwrap() < 0.1);
    assert_eq!(json_of("sweep - --vary max_layers --from 1 --to 3 --points 3", &small())["points"][1]["result"]["titles"][0]["layers"].as_array().unwrap().len(), 2);
    for (arguments, words) in [
        ("compare -", "Separate steps"),
        ("simulate -", "The formulas give"),
        ("sweep - --vary budget_kbps --values 10,900", "no plan at 10: budget_kbps"),
    ] {
        assert!(run(arguments, &small().to_string()).out.contains(words), "{arguments}");
    }
}

#[test]
fn each_use_has_a_starter_that_plans_and_says_what_it_assumes() {
    for (name, has, lacks) in [
        ("broadcast", "Code (n, k)", "Rung"),
        ("ladder", "Rung 1", "(n, k)"),
        ("call", "Encoding 1", "(n, k)"),
        ("link", "Each way at its best", "Viewers"),
        ("server", "Gets (kbit/s)", "(n, k)"),
    ] {
        let starter = run(&format!("new {name}"), "").out;
        assert_eq!(starter.trim(), layerplan::Scenario::starter(name).unwrap().to_json());
        let text = run(&format!("plan --use {name}"), "").out;
        assert_eq!(text, run("plan -", &starter).out);
        assert!(text.contains(has) && !text.contains(lacks), "{text}");
        assert!(text.contains(" delivery (") && text.contains(" transport ("), "{text}");
        assert!(text.contains("The audience, video and goal are still the example's"), "{text}");
        let worded = json_of(&format!("plan - --use {name}"), &small());
        assert_eq!(worded, json_of("plan -", &small()), "a use changes no result");
    }
    assert_eq!(layerplan::Scenario::starter("lader").unwrap_err().path, "use");
}

#[test]
fn an_examples_part_is_marked_until_it_is_replaced() {
    let example = with(&small(), json!({ "from_example": ["audience", "goal", "notes"], "notes": "A made-up town." }));
    let report = |flags: &str| run(format!("export report - {flags}").trim(), &example.to_string()).out;
    assert!(report("").contains("The audience and goal are still") && report("").contains("made-up town"));
    let own = report(r#"--set audience={"clients":[{"kbps":900}]}"#);
    assert!(own.contains("The goal is still") && !own.contains("made-up town"));
    assert!(report("--set budget_kbps=2500").contains("The audience is still"));
}
