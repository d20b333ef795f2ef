//! Random scenarios, small enough to search exhaustively.

use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand_core::Rng;
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::with;

pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 200,
        ..Default::default()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Loss {
    None,
    Independent,
    Mixed,
}

/// Curves that need not be concave, with flat stretches.
pub fn curve() -> impl Strategy<Value = Value> {
    let rise = prop_oneof![1 => Just(0.0), 6 => 0.1..5.0];
    (40.0..220.0, 5.0..30.0, prop::collection::vec((1.2..2.2, rise), 1..6)).prop_map(
        |(mut kbps, mut quality, steps): (f64, f64, _)| {
            let mut points = vec![json!([kbps, quality])];
            for (ratio, rise) in steps {
                (kbps, quality) = (kbps * ratio, quality + rise);
                points.push(json!([kbps, quality]));
            }
            json!({ "metric": "psnr", "points": points })
        },
    )
}

pub fn audience(kbps: Range<u32>, loss: Loss, rows: Range<usize>) -> impl Strategy<Value = Value> {
    let bandwidth = prop_oneof![kbps.clone(), kbps.prop_map(|kbps| kbps / 100 * 100)];
    let losses = prop_oneof![1 => Just(0.0), 4 => 0.0..0.04, 2 => 0.04..0.25];
    let client =
        (bandwidth, 1..40_u32, losses, proptest::option::of(1.0..5.0)).prop_map(move |(kbps, count, own, burst)| {
            match loss {
                Loss::None => json!({ "kbps": kbps, "count": count }),
                Loss::Independent => json!({ "kbps": kbps, "count": count, "loss": own }),
                Loss::Mixed => json!({ "kbps": kbps, "count": count, "loss": own, "burst": burst }),
            }
        });
    prop::collection::vec(client, rows).prop_map(|clients| json!({ "clients": clients }))
}

/// A table of three rows and four columns, for up to `layer_tables` more layer counts.
pub fn table(layer_tables: Range<usize>) -> impl Strategy<Value = Value> {
    let rising = |steps: Vec<u8>| {
        let sums = steps.into_iter().scan(0, |sum, step| {
            *sum += step;
            Some(*sum)
        });
        sums.collect::<Vec<u8>>()
    };
    let values = || prop::collection::vec(prop::collection::vec(0..6_u8, 4).prop_map(rising), 3);
    (values(), prop::collection::vec(values(), layer_tables))
        .prop_map(|(values, more)| json!({ "client_kbps": [0, 450, 800], "rates_kbps": [0, 250, 400, 700], "values": values, "more_layers": more }))
}

/// Every setting that the model has. Steps and packets are both worth 100 kbit/s.
pub fn scenario(loss: Loss, titles: Range<usize>, layers: Range<usize>) -> impl Strategy<Value = Value> {
    let title = (curve(), audience(50..1100, loss, 1..8))
        .prop_map(|(curve, audience)| json!({ "curve": curve, "audience": audience }));
    let utility = prop_oneof![
        3 => Just((json!("quality"), 20.0)),
        1 => Just((json!("throughput"), 300.0)),
        1 => Just((json!("irf"), 0.5)),
        1 => Just((json!("afi"), 0.8)),
        1 => table(0..1).prop_map(|table| (table, 4.0)),
    ];
    let scoring = (utility, prop::sample::select(vec![None, None, Some(1.0), Some(-1.0)]), prop::sample::select(vec![0, 10]))
        .prop_map(|((utility, typical), outage, quality)| json!({ "utility": utility, "outage_utility": outage.map(|sign| sign * typical), "outage_quality": quality }));
    let sending = (
        prop::sample::select(vec!["layered", "layered", "simulcast"]),
        prop::sample::select(vec![0, 0, 30, 120]),
        prop::sample::select(vec![1.0, 1.0, 0.05, 0.002]),
        proptest::option::weighted(0.8, 300..1400_usize),
    );
    (prop::collection::vec(title, titles), layers, scoring, sending).prop_map(|(titles, layers, scoring, (delivery, overhead, failure, budget))| {
        let settings = json!({
            "step_kbps": 100, "packet_bytes": 1250, "block_ms": 100, "max_layers": layers, "delivery": delivery,
            "layer_overhead_kbps": overhead, "max_block_failure": failure, "budget_kbps": budget.map(|each| each * titles.len()), "titles": titles,
        });
        with(&settings, scoring)
    })
}

/// The same on `kbps`, with a promise, conditions and limits.
pub fn promised(titles: Range<usize>, layers: Range<usize>, kbps: Range<u32>) -> impl Strategy<Value = Value> {
    use proptest::option::weighted;

    let share = prop_oneof![Just(1.0), 0.3..1.0];
    let promise = (weighted(0.75, share), weighted(0.3, 0.0..0.6), weighted(0.5, 2.0..100.0));
    let condition = (prop::sample::select(vec![0.0, 0.2, 1.0]), 0.7..1.1, 0.5..2.0, 0.5..2.0);
    let rungs =
        (weighted(0.5, 300..500_u32), weighted(0.3, 600..900_u32), weighted(0.5, 1.1..1.6), weighted(0.5, 1.6..2.5));
    let limits = (weighted(0.4, 150.0..600.0), weighted(0.3, rungs), any::<bool>());
    let audiences = prop::collection::vec(audience(kbps, Loss::Mixed, 1..8), titles.end);
    let parts = (scenario(Loss::Mixed, titles, layers), audiences, promise, weighted(0.6, condition), limits);
    parts.prop_map(|(mut scenario, audiences, (share, quality, glitch), condition, (cap, rungs, count_headers))| {
        let mut quality_range = (f64::INFINITY, f64::INFINITY);
        for (title, audience) in scenario["titles"].as_array_mut().unwrap().iter_mut().zip(audiences) {
            title["audience"] = audience;
            let points = title["curve"]["points"].as_array().unwrap();
            let quality = |point: &Value| point[1].as_f64().unwrap();
            quality_range = (quality_range.0.min(quality(&points[0])), quality_range.1.min(quality(&points[points.len() - 1])));
        }
        let min_quality = quality.map(|part: f64| quality_range.0 + part * (quality_range.1 - quality_range.0) - 1e-6);
        let conditions = condition.map_or(json!([]), |(weight, kbps, loss, burst)| {
            json!([{}, { "weight": weight, "kbps_scale": kbps, "loss_scale": loss, "burst_scale": burst }])
        });
        let rungs = rungs.map(|(first, top, least, most)| {
            json!({ "first_at_most_kbps": first, "top_at_most_kbps": top, "min_step": least, "max_step": most })
        });
        let promise = json!({ "served_share": share, "min_quality": min_quality, "glitch_every_s": glitch });
        with(&scenario, json!({
            "promise": promise, "conditions": conditions, "max_mean_delivered_kbps": cap, "rungs": rungs, "count_headers": count_headers,
        }))
    })
}

/// 1 to 12 titles of real proportions, under a failure limit and a budget that binds.
pub fn mid_sized(seed: u64) -> Value {
    let mut uniform = uniforms(seed);
    let mut pick = |options: &[f64]| options[(uniform() * options.len() as f64) as usize];
    let (titles, layers) =
        (pick(&[1.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0, 12.0]), pick(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]));
    let settings = json!({
        "max_layers": layers,
        "block_ms": pick(&[100.0, 200.0, 250.0, 500.0]),
        "packet_bytes": pick(&[1200.0, 1316.0]),
        "max_block_failure": pick(&[1.0, 0.01, 0.001, 0.001, 0.0001]),
        "layer_overhead_kbps": pick(&[0.0, 0.0, 40.0, 100.0]),
        "utility": (["quality", "throughput", "afi"][pick(&[0.0, 0.0, 0.0, 1.0, 2.0]) as usize]),
        "delivery": (["layered", "simulcast"][pick(&[0.0, 0.0, 1.0]) as usize]),
        "count_headers": pick(&[0.0, 0.0, 1.0]) > 0.0,
        "conditions": if pick(&[0.0, 0.0, 1.0]) > 0.0 { json!([{ "weight": 3 }, { "kbps_scale": 0.8, "loss_scale": 1.5 }]) } else { json!([]) },
        "rungs": (pick(&[0.0, 0.0, 0.0, 0.0, 1.0]) > 0.0).then(|| json!({ "first_at_most_kbps": 500, "min_step": 1.3, "max_step": 3 })),
    });
    let most_rows = pick(&[30.0, 30.0, 480.0]);
    let title = |_| {
        let (lowest, highest, points) =
            (100.0 + 200.0 * uniform(), 2000.0 + 5000.0 * uniform(), 4 + (4.0 * uniform()) as i32);
        let mut quality = 25.0 + 10.0 * uniform();
        let point = |i| {
            quality += 0.5 + 6.0 * uniform();
            json!([lowest * (highest / lowest).powf(f64::from(i) / f64::from(points - 1)), quality])
        };
        let curve = json!({ "metric": "psnr", "points": (0..points).map(point).collect::<Vec<_>>() });
        let (rows, mean_loss) = (2 + (most_rows * uniform().powi(2)) as usize, 0.005 + 0.025 * uniform());
        let client = |_| {
            json!({
                "kbps": 200.0 * 50_f64.powf(uniform()), "loss": (-mean_loss * uniform().ln()).min(0.2), "count": (40.0 * uniform()).ceil(),
                "burst": (uniform() < 0.6).then(|| 1.2 + 2.0 * uniform()),
            })
        };
        json!({ "curve": curve, "audience": { "clients": (0..rows).map(client).collect::<Vec<_>>() } })
    };
    let all: Vec<Value> = (0..titles as usize).map(title).collect();
    with(&settings, json!({ "titles": all, "budget_kbps": (titles * 450.0 * 12_f64.powf(uniform())).round() }))
}

/// Seeded numbers between 0 and 1.
pub fn uniforms(seed: u64) -> impl FnMut() -> f64 {
    let mut random = Pcg64::new(seed.into(), 0);
    move || ((random.next_u64() >> 11) as f64 + 0.5) / (1_u64 << 53) as f64
}

/// One title of `rows` links with real proportions.
pub fn crowd(seed: u64, rows: usize) -> Value {
    let mut uniform = uniforms(seed);
    let client = |_| json!({ "kbps": 400.0 * 30_f64.powf(uniform()), "loss": -0.015 * uniform().ln(), "burst": 1.0 + 3.0 * uniform(), "count": 0.2 + uniform() });
    json!({
        "budget_kbps": 7000, "block_ms": 100, "max_block_failure": 0.01,
        "curve": { "metric": "vmaf", "points": [[200, 15], [700, 40], [2000, 65], [6000, 85], [12000, 93]] },
        "audience": { "clients": (0..rows).map(client).collect::<Vec<_>>() },
    })
}
