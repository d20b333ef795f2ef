//! Whether the measured clients are enough to plan on.
//!
//! The rows are split into random halves. A plan made on one half is scored on the other, which it has not seen. Two
//! halves differ from the whole about as much as a new sample of the full size would, so the spread of their rates is
//! that of the real plan's. Their scores are a little low, since each plan had half the rows to go by.

use rand_core::Rng;
use rand_pcg::Pcg64;
use schemars::JsonSchema;
use serde::Serialize;

use super::pin::given_plans;
use super::plan::bare_plan;
use crate::error::{Error, Result};
use crate::methods::effort;
use crate::parallel;
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::audience::Audience;
use crate::scenario::problem::Problem;
use crate::units::Count;

const SPLITS: usize = 10;
/// An audience with fewer clients than this is not split.
const LEAST_ROWS: usize = 8;
/// A sample is enough if new viewers lose under this share of the quality above outage, and this share more go unserved.
const SMALL: f64 = 0.01;

super::plain_request!(SampleRequest, Scenario => SampleCheck, check_sample);

/// What to expect of a plan on viewers who were not in its sample.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct SampleCheck {
    /// Whether new viewers fare within 1% of the measured ones, in quality and in the share served.
    pub is_enough: bool,
    /// The rows of clients that were split.
    pub rows: usize,
    /// The plans that were made on halves of them.
    pub plans: usize,
    /// The mean `seen_quality` of those plans on the other halves.
    pub expected_quality: f64,
    /// Its 10th and 90th percentiles.
    pub quality_range: (f64, f64),
    /// Their mean `unserved_share` there.
    pub expected_unserved_share: f64,
    /// Under a promise: their mean `promise.served_share` there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_served_share: Option<f64>,
    /// For each title, how far each layer of `result` wanders.
    pub rungs: Vec<Vec<RungRange>>,
    /// The best plan on all the rows.
    pub result: Report,
}

/// One layer's rate, and where plans on other samples put their nearest layer.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct RungRange {
    /// Its rate in the plan on all the rows.
    pub source_kbps: f64,
    /// The 10th percentile of the others.
    pub low_kbps: f64,
    /// The 90th.
    pub high_kbps: f64,
}

/// Plans on random halves of the measured clients, and scores each plan on the other half.
///
/// A row is one measurement, whatever its count. Groups and histograms are not samples, and stay in both halves.
pub fn check_sample(scenario: &Scenario) -> Result<SampleCheck> {
    let mut scenario = scenario.for_best_plan()?.into_owned();
    scenario.document.method = scenario.document.method.without_bound();
    effort::check(&Problem::new(&scenario.document)?, &scenario.document.method, 2 * SPLITS + 1)?;
    audiences(&mut scenario)
        .for_each(|own| own.clients.retain(|client| client.count.is_none_or(|count| count.get() > 0.0)));
    let rows: usize = audiences(&mut scenario).map(|own| own.clients.len()).filter(|&rows| rows >= LEAST_ROWS).sum();
    if rows == 0 {
        let message = format!(
            "this needs measured clients, {LEAST_ROWS} rows or more; groups and histograms are not samples, so import your measurements"
        );
        return Err(Error::invalid("audience", message));
    }
    let result = bare_plan(&scenario)?;
    given_plans(&result)?;
    let held_out = |&split: &usize| -> Result<[Report; 2]> {
        let [one, other] = halves(&scenario, split);
        let crossed = |planned: &Scenario, new: &Scenario| Ok(new.scoring(given_plans(&bare_plan(planned)?)?)?.report);
        Ok([crossed(&one, &other)?, crossed(&other, &one)?])
    };
    let pairs = parallel::map_holding(rows, &Vec::from_iter(0..SPLITS), held_out);
    let reports: Vec<Report> = pairs.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    let mean = |figure: fn(&Report) -> f64| reports.iter().map(figure).sum::<f64>() / reports.len() as f64;
    let (expected_quality, expected_unserved_share) = (mean(|own| own.seen_quality), mean(|own| own.unserved_share));
    Ok(SampleCheck {
        is_enough: result.seen_quality - expected_quality
            <= SMALL * (result.seen_quality - result.outage_quality).abs()
            && expected_unserved_share - result.unserved_share <= SMALL,
        rows,
        plans: reports.len(),
        expected_quality,
        quality_range: middle_range(reports.iter().map(|own| own.seen_quality).collect()).expect("there are plans"),
        expected_unserved_share,
        expected_served_share: (result.promise.as_ref())
            .map(|_| mean(|own| own.promise.as_ref().map_or(0.0, |promise| promise.served_share))),
        rungs: (0..result.titles.len()).map(|title| rung_ranges(&result, &reports, title)).collect(),
        result,
    })
}

/// The audiences that some title uses.
fn audiences(scenario: &mut Scenario) -> impl Iterator<Item = &mut Audience> {
    let document = &mut scenario.document;
    let is_shared = document.titles.is_empty() || document.titles.iter().any(|title| title.audience.is_none());
    let is_replaced = !document.conditions.is_empty() && document.conditions.iter().all(|own| own.audience.is_some());
    let of_titles = document.titles.iter_mut().filter_map(|title| title.audience.as_mut());
    let of_conditions = document.conditions.iter_mut().filter_map(|condition| condition.audience.as_mut());
    document.audience.as_mut().filter(|_| is_shared && !is_replaced).into_iter().chain(of_titles).chain(of_conditions)
}

fn halves(scenario: &Scenario, split: usize) -> [Scenario; 2] {
    [0, 1].map(|side| {
        let mut random = Pcg64::new(scenario.document.seed.get().into(), split as u128);
        let mut half = scenario.clone();
        for audience in audiences(&mut half).filter(|own| own.clients.len() >= LEAST_ROWS) {
            let clients = &mut audience.clients;
            for i in (1..clients.len()).rev() {
                clients.swap(i, (random.next_u64() % (i as u64 + 1)) as usize);
            }
            *clients = clients.drain(..).skip(side).step_by(2).collect();
            // Each row stands in for one of the other half too, so that it keeps its weight beside what was not split.
            for client in clients {
                client.count = Count::new(2.0 * client.count.map_or(1.0, Count::get)).ok().or(client.count);
            }
        }
        half
    })
}

fn rung_ranges(result: &Report, others: &[Report], title: usize) -> Vec<RungRange> {
    let range = |source_kbps: f64| {
        let distance = |kbps: &f64| (kbps / source_kbps).max(source_kbps / kbps);
        let nearest = |other: &Report| {
            let rates = other.titles[title].layers.iter().map(|layer| layer.source_kbps);
            rates.min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let (low_kbps, high_kbps) = middle_range(others.iter().filter_map(nearest).collect()).unwrap_or_default();
        RungRange { source_kbps, low_kbps, high_kbps }
    };
    result.titles[title].layers.iter().map(|layer| range(layer.source_kbps)).collect()
}

/// The 10th and 90th percentiles.
fn middle_range(mut values: Vec<f64>) -> Option<(f64, f64)> {
    values.sort_by(f64::total_cmp);
    let outer = values.len() / 10;
    Some((*values.get(outer)?, values[values.len() - 1 - outer]))
}
