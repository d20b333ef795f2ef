//! The layering paper's experiments on many audiences of its kind, under three curves. `docs/papers.md` prints
//! these figures, and must print them as they come out.

use layerplan::{Report, Scenario, import};
use serde_json::{Value, json};

use crate::generate::uniforms;
use crate::{read, with};

const CHANNEL: f64 = 28.8;
const SEEDS: u64 = 21;
const CURVES: [(&str, Option<&str>); 3] = [
    ("The example's", None),
    ("`straight.csv`", Some(include_str!("../../examples/studies/straight.csv"))),
    ("`proportional.csv`", Some(include_str!("../../examples/studies/proportional.csv"))),
];

#[track_caller]
fn assert_in_the_manual(rows: &[String]) {
    let rows = rows.join("\n");
    assert!(include_str!("../../docs/papers.md").contains(&rows), "docs/papers.md should have:\n{rows}");
}

/// Receivers of 2 to 25 channels, from Gaussian clusters whose deviation is 10% of their mean.
fn receivers(uniform: &mut impl FnMut() -> f64, clusters: usize, count: usize) -> Value {
    let means: Vec<f64> = (0..clusters).map(|_| 2.0 + 23.0 * uniform()).collect();
    let mut counts = [0; 26];
    for _ in 0..count {
        let normal = (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
        let channels = means[(uniform() * clusters as f64) as usize] * (1.0 + 0.1 * normal);
        counts[channels.round().clamp(2.0, 25.0) as usize] += 1;
    }
    let client = |channels: usize| json!({ "kbps": CHANNEL * channels as f64, "count": counts[channels] });
    json!({ "clients": (2..=25).map(client).collect::<Vec<_>>() })
}

/// The same from 2 to 9 clusters.
fn any_receivers(uniform: &mut impl FnMut() -> f64, count: usize) -> Value {
    let clusters = 2 + (8.0 * uniform()) as usize;
    receivers(uniform, clusters, count)
}

/// The one-title example, with no limit on layers.
fn scenario(curve: Option<&str>, changes: Value) -> Scenario {
    let example = serde_json::from_str(include_str!("../../examples/studies/one-title.json")).unwrap();
    let mut scenario = read(&with(&with(&example, json!({ "max_layers": 24 })), changes));
    if let Some(table) = curve {
        import::curve(table.as_bytes(), &import::Options::default()).unwrap().put_in(&mut scenario);
    }
    scenario
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[test]
fn one_title_under_each_curve() {
    let row = |(name, curve)| {
        let plans = |changes: Value| {
            let audience = |seed| json!({ "audience": receivers(&mut uniforms(seed), 6, 500) });
            let plan = |seed| layerplan::plan(&scenario(curve, with(&changes, audience(seed)))).unwrap();
            (0..SEEDS).map(plan).collect::<Vec<Report>>()
        };
        let [light, moderate, heavy] = [0.2, 0.5, 1.0].map(|channels| {
            let plans = plans(json!({ "layer_overhead_kbps": channels * CHANNEL }));
            let mut counts: Vec<usize> = plans.iter().map(|plan| plan.titles[0].layers.len()).collect();
            counts.sort_unstable();
            counts[counts.len() / 2]
        });
        let [best, six, narrow] = [json!({}), json!({ "max_layers": 6 }), json!({ "budget_kbps": 15.0 * CHANNEL })]
            .map(|changes| mean(plans(changes).iter().map(|plan| plan.mean_utility)));
        let rates = |utility| plans(json!({ "utility": utility })).into_iter().map(|plan| crate::rates(&plan, 0));
        let differ = rates("afi").zip(rates("quality")).filter(|(afi, quality)| afi != quality).count();
        format!(
            "| {name} | {narrow:.2}, {best:.2} | {differ} of {SEEDS} | {light}, {moderate}, {heavy} | {:.4} |",
            best - six
        )
    };
    assert_in_the_manual(&CURVES.map(row));
}

#[test]
fn ten_titles_under_each_curve() {
    let row = |(name, curve)| {
        let leads = [0.0, 0.5, 1.0].map(|skew: f64| {
            let popularity = (1..=10).map(|rank| f64::from(rank).powf(-skew));
            let total: f64 = popularity.clone().sum();
            let lead = |seed| {
                let mut uniform = uniforms(seed);
                let title = |own: f64| json!({ "audience": any_receivers(&mut uniform, (500.0 * own / total).round() as usize) });
                let changes = json!({
                    "budget_kbps": 128.0 * CHANNEL, "max_layers": 5, "titles": popularity.clone().map(title).collect::<Vec<_>>(),
                    "compare": ["layering", { "name": "layering", "split": "equal" }, "exponential", { "name": "exponential", "split": "equal" }],
                });
                let results = layerplan::compare(&scenario(curve, changes)).unwrap().results;
                let [both, layers_only, split_only, neither] = [0, 1, 2, 3].map(|i| results[i].report().unwrap().mean_utility);
                assert!(both >= layers_only.max(split_only) - 1e-12 && layers_only.min(split_only) >= neither - 1e-12);
                split_only - layers_only
            };
            format!("{:+.3}", mean((0..SEEDS).map(lead)))
        });
        format!("| {name} | {} |", leads.join(" | "))
    };
    assert_in_the_manual(&CURVES.map(row));
}

#[test]
fn handoffs_between_many_cells() {
    let shares = [0.2, 0.5, 1.0].map(|channels| {
        let cell = |seed| {
            let mut uniform = uniforms(seed);
            let count = 10 + (91.0 * uniform()) as usize;
            scenario(
                None,
                json!({ "audience": any_receivers(&mut uniform, count), "layer_overhead_kbps": channels * CHANNEL }),
            )
        };
        let cells: Vec<Scenario> = (0..SEEDS).map(cell).collect();
        let pairs = cells.iter().flat_map(|from| cells.iter().filter(move |&to| to != from).map(move |to| (from, to)));
        let share = mean(pairs.map(|(from, to)| layerplan::handoff(from, to).unwrap().under_20_percent_share.unwrap()));
        format!("{:.0}%", 100.0 * share)
    });
    assert_in_the_manual(&[format!("{}, {} and {}", shares[0], shares[1], shares[2])]);
}
