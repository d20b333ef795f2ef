use proptest::prelude::*;
use serde_json::{Value, json};

use super::picture::{of_rgba, planes, scaled};
use super::programme::{Pane, programme};
use super::reel::{Fate, GlitchRequest, ReelRequest, next_glitch, reel};
use super::similarity::of_frames;
use crate::Scenario;
use crate::questions::pin::given_plans;

const FPS: f64 = 30.0;

/// Each window's statistics from its own samples, as the paper defines them.
fn plain_similarity(a: &[u8], b: &[u8], width: usize) -> (f64, f64) {
    let squared: f64 = a.iter().zip(b).map(|(&a, &b)| (f64::from(a) - f64::from(b)).powi(2)).sum();
    let mut ssim = 0.0;
    for (one, other) in planes(a, width).into_iter().zip(planes(b, width)) {
        let mut windows = Vec::new();
        for (y, x) in
            (0..=one.height() - 8).step_by(4).flat_map(|y| (0..=one.width - 8).step_by(4).map(move |x| (y, x)))
        {
            let at = |samples: &[u8], i: usize| f64::from(samples[(y + i / 8) * one.width + x + i % 8]);
            let mean = |samples| (0..64).map(|i| at(samples, i)).sum::<f64>() / 64.0;
            let covariance = |p, q| {
                let (of_p, of_q) = (mean(p), mean(q));
                (0..64).map(|i| (at(p, i) - of_p) * (at(q, i) - of_q)).sum::<f64>() / 63.0
            };
            let (p, q, c1, c2) = (one.samples, other.samples, 416.0 / 4096.0, (0.03_f64 * 255.0).powi(2));
            let luminance = (2.0 * mean(p) * mean(q) + c1) / (mean(p).powi(2) + mean(q).powi(2) + c1);
            windows.push(luminance * (2.0 * covariance(p, q) + c2) / (covariance(p, p) + covariance(q, q) + c2));
        }
        ssim += windows.iter().sum::<f64>() / windows.len() as f64 * one.samples.len() as f64 / a.len() as f64;
    }
    (squared / a.len() as f64, ssim)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn similarity_is_the_plain_references(
        (width, height) in (8..30_usize, 8..14_usize),
        samples in prop::collection::vec(any::<(u8, i8)>(), 6 * 30 * 14),
        shift in 0..7_u8,
    ) {
        let noisy = |&(sample, noise): &(u8, i8)| (sample, sample.saturating_add_signed(noise >> shift));
        let (a, b): (Vec<u8>, Vec<u8>) = samples[..6 * width * height].iter().map(noisy).unzip();
        let (ours, (squared_error, ssim)) = (of_frames(&a, &b, 2 * width), plain_similarity(&a, &b, 2 * width));
        prop_assert!((ours.squared_error - squared_error).abs() < 1e-9 && (ours.ssim - ssim).abs() < 1e-6);
    }
}

#[test]
fn colours_are_those_of_bt_709() {
    for (rgb, yuv) in [
        ([255, 255, 255], [235, 128, 128]),
        ([0, 0, 0], [16, 128, 128]),
        ([255, 0, 0], [63, 102, 240]),
        ([0, 0, 255], [32, 240, 118]),
    ] {
        let frame = of_rgba(&[rgb[0], rgb[1], rgb[2], 255].repeat(4), 2);
        assert_eq!(frame[3..], yuv);
    }
}

#[test]
fn scaling_keeps_a_ramp_in_place() {
    let ramp = |width: usize, height: usize| -> Vec<u8> {
        let plane = |w: usize, h: usize| {
            (0..w * h).map(move |i| {
                (150.0 * ((i % w) as f64 + 0.5) / w as f64 + 60.0 * ((i / w) as f64 + 0.5) / h as f64).round() as u8
            })
        };
        plane(width, height).chain(plane(width / 2, height / 2)).chain(plane(width / 2, height / 2)).collect()
    };
    for size in [(200, 108), (46, 26), (100, 60)] {
        let error = of_frames(&scaled(&ramp(100, 60), 100, size), &ramp(size.0, size.1), size.0).squared_error;
        assert!(error < 0.4, "{size:?}: {error}");
    }
}

fn panes(changes: &Value) -> Vec<Pane> {
    let mut scenario = json!({
        "budget_kbps": 1500,
        "max_layers": 2,
        "curve": { "metric": "psnr", "points": [[100, 27.0], [3200, 41.5]] },
        "audience": { "clients": [{ "kbps": 1200, "loss": 0.08, "burst": 4 }] }
    });
    scenario.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    let scenario = Scenario::from_json(&scenario.to_string()).unwrap();
    let titles = given_plans(&crate::plan(&scenario).unwrap()).unwrap();
    let request = json!({ "titles": titles, "is_typical": false, "pinned": null, "ladder": null });
    let answer = json!(programme(&scenario, 0, serde_json::from_value(request).unwrap()).unwrap());
    serde_json::from_value(answer["panes"].clone()).unwrap()
}

#[test]
fn the_frozen_share_is_the_models() {
    let timed = json!({ "clients": [{ "kbps": 1200, "loss": 0.04, "burst_ms": 30, "loss_in_burst": 0.7, "loss_between": 0.004 }] });
    let cases = [
        json!({}),
        json!({ "keyframe_ms": 500 }),
        json!({ "keyframe_ms": 500, "audience": timed }),
        json!({ "code": "raptorq" }),
        json!({ "method": { "name": "uep", "base_failure": 0.05 } }),
    ];
    for pane in cases.iter().flat_map(panes) {
        let intervals = 10_000;
        let frozen = pane.feed.shots(FPS, 0).take(15 * intervals).filter(Option::is_none).count() as f64;
        let error = (pane.frozen * (1.0 - pane.frozen) / intervals as f64).sqrt();
        assert!(pane.frozen > 1e-3, "{}", pane.name);
        assert!((frozen / (15 * intervals) as f64 - pane.frozen).abs() < 4.0 * error, "{}", pane.name);
    }
}

#[test]
fn both_panes_lose_the_same_packets_and_parity_rebuilds_some() {
    let lost = |pane: Pane| {
        let patches = reel(&ReelRequest { pane, fps: FPS, from: 30, count: 600 }).patches;
        let blocks =
            |fate| patches.iter().filter(move |own| own.fate == fate).map(|own| own.frames[0] as usize).collect();
        [Fate::Lost, Fate::Rebuilt].map(blocks)
    };
    let all: Vec<[Vec<usize>; 2]> = panes(&json!({})).into_iter().map(lost).collect();
    let ([failed, rebuilt], [bare_failed, bare_rebuilt]) = (&all[0], &all[1]);
    assert!(bare_rebuilt.is_empty() && bare_failed.iter().any(|block| rebuilt.contains(block)));
    assert!(bare_failed.iter().chain(failed).all(|block| failed.contains(block) != rebuilt.contains(block)));
    assert!(failed.iter().all(|block| bare_failed.contains(block)));
}

#[test]
fn a_skip_lands_on_the_next_glitch_and_counts_what_it_passes() {
    let mut request =
        GlitchRequest { panes: panes(&json!({ "keyframe_ms": 1000 })), pane: 0, fps: FPS, from: 0, last: 0, lead: 0 };
    let shots: Vec<Vec<_>> = request.panes.iter().map(|pane| pane.feed.shots(FPS, 0).take(30_000).collect()).collect();
    for start in (1..30_000).filter(|&frame| shots[0][frame].is_none() && shots[0][frame - 1].is_some()).take(10) {
        let skip = next_glitch(&request);
        assert_eq!((skip.glitch, skip.to), (Some(start), start));
        assert_eq!(skip.frozen[1], shots[1][request.from..start].iter().filter(|shot| shot.is_none()).count());
        request.from = start;
    }
    assert!(request.from > 0);
}

#[test]
fn a_session_shows_its_switches_and_stalls() {
    let pane = panes(&json!({
        "transport": "reliable", "delivery": "simulcast", "budget_kbps": null,
        "method": { "name": "ladder", "rates_kbps": [300, 1500] },
        "player": { "segment_s": 2, "buffer_s": 6, "duration_s": 60 },
        "audience": { "clients": [{ "trace": [[12, 4000], [20, 100]] }] }
    }))
    .remove(0);
    let shots: Vec<_> = pane.feed.shots(FPS, 0).take_while(|shot| shot.is_none_or(|shot| shot.frame < 1800)).collect();
    assert!(shots.iter().flatten().map(|shot| shot.frame).eq(0..1800));
    assert!([0, 1].iter().all(|&rung| shots.iter().flatten().any(|shot| shot.stream == rung)));
    assert!(pane.frozen > 0.1 && (1.0 - 1800.0 / shots.len() as f64 - pane.frozen).abs() < 0.002);
    assert!(pane.feed.shots(FPS, 700).take(500).eq(shots[700..1200].iter().copied()));
}
