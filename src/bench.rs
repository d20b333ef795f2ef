//! The workloads of `scripts/bench`, the same natively and in a browser. Each is timed beside a
//! baseline in the same run, and their answers are checked against each other.

use std::hint::black_box;

use rand_core::Rng;
use rand_pcg::Pcg64;
use serde_json::{Value, json};

use crate::loss::{Channel, Code, block_failures, reference};
use crate::methods::layering::{self, Memory, Speed};
use crate::methods::unicast::allocation::Allocation;
use crate::methods::unicast::session::Sessions;
use crate::methods::{score, solve};
use crate::scenario::Scenario;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;

/// Work is repeated for about this long, and the fastest run counts.
const REPEAT_MS: f64 = 400.0;

/// A clock in milliseconds.
type Clock<'a> = &'a dyn Fn() -> f64;

struct Row {
    work: &'static str,
    ms: f64,
    baseline: &'static str,
    baseline_ms: f64,
}

/// Runs every workload, and returns a Markdown table. Panics if an answer disagrees with its baseline's.
pub fn table(now_ms: Clock) -> String {
    let rows = [kernel, layering, joint, allocation, stream].map(|workload| workload(now_ms));
    let line = |Row { work, ms, baseline, baseline_ms }: &Row| {
        format!("| {work} | {ms:.1} | {baseline} | {baseline_ms:.1} | {:.1}× |\n", baseline_ms / ms)
    };
    format!(
        "| Work | ms | Baseline | ms | Ratio |\n|---|--:|---|--:|--:|\n{}",
        rows.iter().map(line).collect::<String>()
    )
}

fn timed<T>(now_ms: Clock, mut work: impl FnMut() -> T) -> (T, f64) {
    let (first_start, mut fastest) = (now_ms(), f64::INFINITY);
    loop {
        let start = now_ms();
        let answer = black_box(work());
        fastest = fastest.min(now_ms() - start);
        if now_ms() - first_start > REPEAT_MS {
            return (answer, fastest);
        }
    }
}

fn assert_agree(ours: f64, baseline: f64) {
    assert!((ours - baseline).abs() <= 1e-9 * baseline.abs() + 1e-290, "{ours} against the baseline's {baseline}");
}

/// Links from 1 to 80 Mbit/s that lose from 0.01% to 10% of packets, in runs of 1 to 4.
fn links(count: usize) -> Vec<Value> {
    let mut random = Pcg64::new(1, 0);
    let mut uniform = || f64::from(random.next_u32()) / 2_f64.powi(32);
    let link = |_| json!({ "kbps": 1000.0 * libm::pow(80.0, uniform()), "loss": 1e-4 * libm::pow(1000.0, uniform()), "burst": 1.2 + 2.8 * uniform() });
    (0..count).map(link).collect()
}

fn scenario(clients: Vec<Value>, fields: Value) -> Scenario {
    let mut scenario = json!({
        "curve": { "metric": "vmaf", "points": [[174, 12], [800, 35], [2500, 58], [8000, 80], [18_209, 92]] },
        "audience": { "clients": clients },
    });
    scenario.as_object_mut().expect("an object").extend(fields.as_object().cloned().unwrap_or_default());
    Scenario::from_json(&scenario.to_string()).expect("the workload is valid")
}

fn problem(scenario: &Scenario) -> Problem<'_> {
    Problem::new(&scenario.document).expect("the workload is valid")
}

fn kernel(now_ms: Clock) -> Row {
    let scenario = scenario(links(1000), json!({}));
    let mut channels: Vec<Channel> = problem(&scenario).titles[0].links.iter().map(|link| link.channel).collect();
    channels.sort_by(Channel::by_loss);
    let codes = || [16, 64, 128, 255].into_iter().flat_map(|n| [20, 10, 5, 3].map(|part| Code { k: n - n / part, n }));
    let (fast, ms) =
        timed(now_ms, || codes().flat_map(|code| block_failures(&channels, code, 0.0)).collect::<Vec<_>>());
    let plain = |code| channels.iter().map(move |channel| reference::outcome(channel, code).block_failure);
    let (plain, baseline_ms) = timed(now_ms, || codes().flat_map(plain).collect::<Vec<_>>());
    fast.into_iter().zip(plain).for_each(|(fast, plain)| assert_agree(fast, plain));
    Row {
        work: "Block failure: 1,000 links, 16 codes of up to 255 packets",
        ms,
        baseline: "packet by packet",
        baseline_ms,
    }
}

fn layering(now_ms: Clock) -> Row {
    let title = |rank: u32| {
        let clients: Vec<Value> = (1..=512_u32)
            .map(|step| json!({ "kbps": 50 * step, "count": 1 + (step * 7919 + rank * 104_729) % 97 / rank }))
            .collect();
        json!({ "audience": { "clients": clients }, "curve": { "metric": "psnr", "points": [[50, 24], [400 + 40 * rank, 34], [25_600, 48]] } })
    };
    let titles: Vec<Value> = (1..=20).map(title).collect();
    let fields = json!({ "method": { "name": "layering" }, "budget_kbps": 25_600, "max_layers": 30, "layer_overhead_kbps": 25, "utility": "afi", "titles": titles });
    let scenario = scenario(Vec::new(), fields);
    let utility_at = |speed| {
        let problem = problem(&scenario);
        let plan =
            layering::plan(&problem, Default::default(), speed, &mut Memory::default()).expect("the workload is valid");
        score(&problem, &scenario.document.method, plan).report.mean_utility
    };
    let ((fast, ms), (plain, baseline_ms)) =
        (timed(now_ms, || utility_at(Speed::Fast)), timed(now_ms, || utility_at(Speed::Plain)));
    assert_agree(fast, plain);
    Row {
        work: "`layering`: 512 steps, 20 titles of 512 links, 30 layers",
        ms,
        baseline: "the paper's recurrence",
        baseline_ms,
    }
}

fn joint(now_ms: Clock) -> Row {
    let scenario = scenario(links(1639), json!({ "budget_kbps": 10_000, "packet_bytes": 1250, "block_ms": 100 }));
    let utility_of = |name| {
        Method::named(name)
            .and_then(|method| solve(&problem(&scenario), &method))
            .expect("the workload is valid")
            .report
            .mean_utility
    };
    let ((joint, ms), (separate, baseline_ms)) =
        (timed(now_ms, || utility_of("joint")), timed(now_ms, || utility_of("separate")));
    assert!(joint > separate, "{joint} against the baseline's {separate}");
    Row {
        work: "`joint`: 1,639 links, 100 packets a block, 5 layers",
        ms,
        baseline: "`separate`, which scores less",
        baseline_ms,
    }
}

fn allocation(now_ms: Clock) -> Row {
    const BUDGET_KBPS: f64 = 3e8;
    let scenario = scenario(links(100_000), json!({ "budget_kbps": BUDGET_KBPS, "method": { "name": "unicast" } }));
    let (problem, Method::Unicast(options)) = (problem(&scenario), &scenario.document.method) else { unreachable!() };
    let (allocation, ms) = timed(now_ms, || Allocation::new(&problem, options).expect("the workload is valid"));
    let bisected = || {
        let halved = |(low, high): (f64, f64), _| {
            let level = f64::midpoint(low, high);
            if allocation.seats[0].iter().map(|seat| seat.rate(level)).sum::<f64>() > BUDGET_KBPS {
                (low, level)
            } else {
                (level, high)
            }
        };
        (0..64).fold((0.0, BUDGET_KBPS), halved).0
    };
    let (level, baseline_ms) = timed(now_ms, bisected);
    assert_agree(allocation.level, level);
    Row {
        work: "`unicast`: admission and allocation for 100,000 clients",
        ms,
        baseline: "bisection on the level alone",
        baseline_ms,
    }
}

fn stream(now_ms: Clock) -> Row {
    let client = json!({ "kbps": 20_000, "loss": 0.02, "burst": 2, "rtt_ms": 40 });
    let scenario =
        scenario(vec![client], json!({ "packet_bytes": 1024, "method": { "name": "unicast", "duration_s": 60 } }));
    let (problem, Method::Unicast(options)) = (problem(&scenario), &scenario.document.method) else { unreachable!() };
    let allocation = Allocation::new(&problem, options).expect("the workload is valid");
    let sessions = Sessions::new(&problem, options, &allocation).expect("the workload is valid");
    let ((figures, _), ms) = timed(now_ms, || sessions.run(0, 0, options.scheduler, 1));
    assert!((figures.lost_packets / figures.sent_packets - 0.02).abs() < 0.002, "{figures:?}");
    Row { work: "`unicast`: a minute of one 18 Mbit/s stream", ms, baseline: "real time", baseline_ms: 60_000.0 }
}

#[cfg(target_arch = "wasm32")]
mod bindings {
    use wasm_bindgen::prelude::*;

    #[wasm_bindgen]
    extern "C" {
        #[wasm_bindgen(js_namespace = performance)]
        fn now() -> f64;
    }

    #[wasm_bindgen]
    pub fn benchmark() -> String {
        super::table(&now)
    }
}
