use layerplan::{ChartOptions, Scenario, SweepMode, chart};
use quick_xml::events::Event;
use serde_json::json;

const HOSTILE: &str = "<script>&\u{1}\"";

/// The names of the elements of well-formed XML.
fn elements(xml: &str) -> Vec<String> {
    let (mut reader, mut names) = (quick_xml::Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(element) | Event::Empty(element) => names.push(element.name().into_inner().into()),
            Event::Eof => return names,
            _ => {}
        }
    }
}

fn scenario(titles: &[&str]) -> Scenario {
    let document = json!({
        "budget_kbps": 3000,
        "compare": ["layering", "exponential"],
        "method": { "name": "layering" },
        "curve": { "metric": HOSTILE, "points": [[100, 27.0], [3200, 41.5]] },
        "audience": { "groups": [{ "name": HOSTILE, "count": 9, "kbps": 1500, "kbps_spread": 0.4, "loss": 0.001 }] },
        "titles": titles.iter().map(|name| json!({ "name": name })).collect::<Vec<_>>(),
    });
    Scenario::from_json(&document.to_string()).unwrap()
}

#[test]
fn each_chart_is_well_formed_and_labelled_and_keeps_names_as_text() {
    for name in ["clusters", "layers", "quality", "curve", "compare"] {
        let options = if name == "compare" { ChartOptions::default() } else { ChartOptions::default().title(HOSTILE) };
        let chart = chart(&scenario(&["news", HOSTILE]), name, &options.width(500)).unwrap();
        let elements = elements(&chart.svg);
        assert!(!chart.svg.contains('\u{1}'), "{name}");
        assert_eq!(elements[..3], ["svg", "title", "desc"]);
        assert!(elements.contains(&"text".into()) && !elements.contains(&"script".into()), "{name}");
        assert!(chart.svg.contains("width=\"500\"") && !chart.summary.contains("Drag"), "{name}");
    }
}

#[test]
fn a_chart_that_cannot_be_drawn_says_what_can() {
    let refusal = |titles, name, options| chart(&scenario(titles), name, &options).unwrap_err().to_string();
    assert!(refusal(&["a"], "pie", ChartOptions::default()).contains("layers, quality"));
    assert!(refusal(&["a", "b"], "layers", ChartOptions::default()).contains("one of \"a\", \"b\""));
    assert!(refusal(&["a"], "layers", ChartOptions::default().width(0)).starts_with("width: found 0"));
}

#[test]
fn the_charts_of_questions_are_drawn_and_keep_names_as_text() {
    let swept = ChartOptions::default().sweep("budget_kbps", &[2000.0, 10.0, 500.0], SweepMode::Compare);
    let clusters = json!(["clusters", { "name": "clusters", "solver": "uniform_mid" }]);
    let unicast = json!(["unicast", { "name": "unicast", "allocator": "round_robin" }]);
    for (name, method, compared, words) in [
        ("sweep", "layering", json!(["layering", "exponential"]), "Exponential"),
        ("boundaries", "clusters", clusters.clone(), "Packet loss"),
        ("groups", "clusters", clusters, "Uniform FEC"),
        ("groups", "unicast", unicast, "&lt;script&gt;"),
        ("frames", "unicast", json!(null), "Earliest deadline"),
        ("rates", "relay", json!(null), "High class"),
        ("class-quality", "relay", json!(null), "Low class"),
    ] {
        let mut scenario = scenario(&[HOSTILE]);
        scenario.set_method(method).unwrap();
        scenario.set("compare", &compared.to_string()).unwrap();
        let options = if name == "sweep" { swept.clone() } else { ChartOptions::default() };
        let svg = chart(&scenario, name, &options).unwrap().svg;
        assert_eq!(elements(&svg)[0], "svg", "{name}");
        assert!(svg.contains(words) && !svg.contains("<script") && !svg.contains("NaN"), "{name}");
    }
    let path = |name, options| chart(&scenario(&["a"]), name, &options).unwrap_err().path;
    assert_eq!([path("sweep", ChartOptions::default()), path("layers", swept)], ["sweep"; 2]);
    assert_eq!(["groups", "rates"].map(|name| path(name, ChartOptions::default())), ["compare", "method.name"]);
}
