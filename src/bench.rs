//! Our side of `scripts/bench`: the work that it times in a browser, on a scenario that is already read.

use wasm_bindgen::prelude::*;

use crate::loss::{Channel, Code, CodeFamily, IDEAL, LANES};
use crate::methods::unicast::allocation::Allocation;
use crate::methods::unicast::session::Sessions;
use crate::plan::player::{Session, play};
use crate::scenario::bandwidth::Bandwidth;
use crate::scenario::client::Client;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::scenario::serving::UnicastOptions;
use crate::{Scenario, order};

#[wasm_bindgen]
pub struct Workload {
    scenario: Scenario,
    table: Table,
    /// The clients' traces, prepared as the baseline's are, before the clock starts.
    traces: Vec<(Bandwidth, f64)>,
}

/// For each few links and each `k`, the block failure at each parity until it is negligible.
#[derive(Default)]
struct Table {
    /// The links, in the order of the lanes.
    rows: Vec<u32>,
    longest: usize,
    starts: Vec<usize>,
    failures: Vec<[f32; LANES]>,
}

#[wasm_bindgen]
impl Workload {
    #[wasm_bindgen(constructor)]
    pub fn new(json: &str) -> Result<Self, JsError> {
        let scenario = Scenario::from_json(json)?;
        let prepared = |client: &Client| {
            let steps = client.trace()?.iter().map(|step| (step.0.get(), step.1.get()));
            Some((Bandwidth::new(steps), client.rtt_ms.map_or(0.0, |ms| ms.get() / 1000.0)))
        };
        let traces =
            scenario.document.audience.iter().flat_map(|audience| &audience.clients).filter_map(prepared).collect();
        Ok(Self { scenario, table: Table::default(), traces })
    }

    /// The mean utility, and the bound if the scenario asks for one.
    pub fn plan(&self) -> Result<Vec<f64>, JsError> {
        let report = crate::plan(&self.scenario)?;
        Ok([report.mean_utility].into_iter().chain(report.utility_upper_bound).collect())
    }

    /// Every code of up to `longest` packets on every link, leaving out failures under `negligible`.
    pub fn fill_table(&mut self, longest: usize, negligible: f64) -> Result<(), JsError> {
        let links = Problem::new(&self.scenario.document)?.titles[0].links.clone();
        let Table { rows, starts, failures, .. } = &mut self.table;
        // Links with like bursts finish together.
        *rows = order::ranked(links.iter().map(|link| link.channel().persistence()).collect());
        let mut room = Vec::new();
        starts.clear();
        failures.clear();
        for batch in rows.chunks(LANES) {
            let series =
                IDEAL.series(&batch.iter().map(|&row| links[row as usize].channel()).collect::<Vec<Channel>>());
            for k in 1..=longest {
                starts.push(failures.len());
                let row = (series.as_ref().and_then(|series| series.chances(k, longest - k, negligible, &mut room)))
                    .ok_or_else(|| JsError::new("a link loses too much"))?;
                failures.extend(row.iter().map(|lanes| lanes.to_array().map(|chance| (1.0 - chance) as f32)));
            }
        }
        starts.push(failures.len());
        self.table.longest = longest;
        Ok(())
    }

    /// The failure of one code on every link.
    pub fn failures(&self, k: usize, n: usize, negligible: f64) -> Result<Vec<f64>, JsError> {
        let links = Problem::new(&self.scenario.document)?.titles[0].links.clone();
        let channels: Vec<Channel> = links.iter().map(|link| link.channel()).collect();
        Ok(IDEAL.failures(&channels, Code { k, n }, negligible))
    }

    /// One cell of that table.
    pub fn chance(&self, link: u32, k: usize, parity: usize) -> Option<f64> {
        let Table { rows, longest, starts, failures } = &self.table;
        let place = rows.iter().position(|&row| row == link)?;
        let row = place / LANES * longest + k - 1;
        Some(
            failures[starts[row]..starts[row + 1]]
                .get(parity)
                .map_or(1.0, |lanes| 1.0 - f64::from(lanes[place % LANES])),
        )
    }

    /// The mean rate that the sessions play, and their mean time stalled.
    pub fn play(&self, rates: &[f64]) -> Result<Vec<f64>, JsError> {
        let player =
            self.scenario.document.player.as_ref().ok_or_else(|| JsError::new("this workload needs a player"))?;
        let sessions: Vec<Session> =
            self.traces.iter().map(|(bandwidth, rtt_s)| Session { bandwidth, scale: 1.0, rtt_s: *rtt_s }).collect();
        let (mut kbps, count) = (0.0, sessions.len() as f64);
        let played = play(player, rates, &sessions, |_, download| kbps += rates[download.rung]);
        Ok(vec![kbps / count / player.segments() as f64, played.iter().map(|own| own.stall_s).sum::<f64>() / count])
    }

    /// The water level of `unicast`.
    pub fn allocate(&self) -> Result<f64, JsError> {
        Ok(Allocation::new(&Problem::new(&self.scenario.document)?, self.unicast()?)?.level)
    }

    /// The share of packets that the first client's stream loses.
    pub fn stream(&self) -> Result<f64, JsError> {
        let (problem, options) = (Problem::new(&self.scenario.document)?, self.unicast()?);
        let allocation = Allocation::new(&problem, options)?;
        let (figures, _) = Sessions::new(&problem, options, &allocation)?.run(0, 0, options.scheduler, 1);
        Ok(figures.lost_packets / figures.sent_packets)
    }

    fn unicast(&self) -> Result<&UnicastOptions, JsError> {
        match &self.scenario.document.method {
            Method::Unicast(options) => Ok(options),
            _ => Err(JsError::new("this workload needs the unicast method")),
        }
    }
}
