//! Whether a new audience calls for a new plan: a two-sample Kolmogorov–Smirnov test, and the cost
//! of keeping the old plan.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use super::pin::given_plans;
use super::plan::bare_plan;
use crate::error::Result;
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::link::Link;
use crate::scenario::problem::{Problem, Title};
use crate::units::Share;

/// How sure the test must be. It is asked about the old scenario and the new.
#[derive(Deserialize, JsonSchema)]
pub struct DriftRequest {
    /// The rate of false alarms to allow.
    pub significance: f64,
}

impl Question for DriftRequest {
    type About = (Scenario, Scenario);
    type Answer = Drift;

    fn answer(&self, (first, second): &Self::About) -> Result<Drift> {
        drift(first, second, self.significance)
    }
}

/// How a new audience differs from the one that a plan was made for.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Drift {
    /// Whether `p_value` is under `significance`.
    pub has_drifted: bool,
    /// The chance of a difference this large in any of the tests, were both samples of one audience.
    pub p_value: f64,
    /// The rate of false alarms that was allowed.
    pub significance: f64,
    /// One test of bandwidth for each audience, and one of loss where there is any.
    pub tests: Vec<DriftTest>,
    /// The `seen_quality` of `fresh` less that of `held`.
    pub quality_lost: f64,
    /// The old plan, on the new audience.
    pub held: Report,
    /// A plan made for the new audience, by an optimising method if the scenario only gives a ladder or layers.
    pub fresh: Report,
}

/// One Kolmogorov–Smirnov test.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct DriftTest {
    /// The path of the new audience.
    pub audience: String,
    /// `kbps` or `loss`.
    pub field: String,
    /// The largest gap between the two cumulative distributions.
    pub distance: f64,
    /// The chance of such a gap in this test alone.
    pub p_value: f64,
}

/// Compares the audiences of two scenarios with the same titles, and scores the first's plan on the second.
/// The tests are on each scenario's first condition.
pub fn drift(old: &Scenario, new: &Scenario, significance: f64) -> Result<Drift> {
    let significance = Share::new(significance).map_err(|e| e.under("significance"))?.get();
    let held = new.scoring(given_plans(&bare_plan(old)?)?)?.report;
    let fresh = bare_plan(&*new.for_best_plan()?)?;
    let tests = tests(&Problem::new(&old.document)?.under(0), &Problem::new(&new.document)?.under(0));
    // Šidák's correction keeps the false alarms of all the tests together at the stated level.
    let least = tests.iter().map(|test| test.p_value).fold(1.0, f64::min);
    let p_value = -libm::expm1(tests.len() as f64 * libm::log1p(-least));
    Ok(Drift {
        has_drifted: p_value < significance,
        p_value,
        significance,
        tests,
        quality_lost: fresh.seen_quality - held.seen_quality,
        held,
        fresh,
    })
}

type Figure = fn(&Link) -> f64;

fn tests(old: &Problem, new: &Problem) -> Vec<DriftTest> {
    let pairs: Vec<(&Title, &Title)> = old.titles.iter().zip(&new.titles).collect();
    let is_repeat = |i: usize| {
        pairs[..i]
            .iter()
            .any(|(old, new)| Arc::ptr_eq(&old.links, &pairs[i].0.links) && Arc::ptr_eq(&new.links, &pairs[i].1.links))
    };
    let fields: [(&str, Figure); 2] = [("kbps", |link| link.kbps), ("loss", |link| link.loss())];
    let mut tests = Vec::new();
    for (old, new) in (0..pairs.len()).filter(|&i| !is_repeat(i)).map(|i| pairs[i]) {
        let (old_size, new_size) = (old.audience_in(0).0.sample_size(), new.audience_in(0).0.sample_size());
        for (field, figure) in fields {
            if field == "kbps" || old.links.iter().chain(new.links.iter()).any(|link| figure(link) > 0.0) {
                let distance = distance(&old.links, &new.links, figure);
                let p_value = kolmogorov_tail(distance, old_size * new_size / (old_size + new_size));
                tests.push(DriftTest { audience: new.audience_in(0).1.into(), field: field.into(), distance, p_value });
            }
        }
    }
    tests
}

fn distance(old: &[Link], new: &[Link], figure: Figure) -> f64 {
    let signed = |links: &[Link], sign: f64| {
        let total: f64 = links.iter().map(|link| link.count).sum();
        links.iter().map(|link| (figure(link), sign * link.count / total)).collect::<Vec<_>>()
    };
    let mut steps = [signed(old, 1.0), signed(new, -1.0)].concat();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut gap, mut widest) = (0.0_f64, 0.0_f64);
    for same in steps.chunk_by(|a, b| a.0 == b.0) {
        gap += same.iter().map(|step| step.1).sum::<f64>();
        widest = widest.max(gap.abs());
    }
    widest.min(1.0)
}

/// The limiting distribution's tail, with Stephens's (1970) correction for a sample of `size`.
fn kolmogorov_tail(distance: f64, size: f64) -> f64 {
    let x = distance * (size.sqrt() + 0.12 + 0.11 / size.sqrt());
    // Under this the tail is 1 to twelve digits, and the series converges slowly.
    if x < 0.2 {
        return 1.0;
    }
    let term = |j: i32| (if j % 2 == 1 { 2.0 } else { -2.0 }) * libm::exp(-2.0 * f64::from(j * j) * x * x);
    (1..=40).map(term).sum::<f64>().clamp(0.0, 1.0)
}
