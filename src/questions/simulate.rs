//! Seeded packets through each client's channel: evidence that a plan holds.
//!
//! It takes from the evaluator only which layer each client joins. It uses none of the loss kernel,
//! and derives each chain again from the mean loss and burst.

use rand_core::Rng;
use rand_pcg::Pcg64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use crate::error::{Error, Result};
use crate::methods::{Solved, solve};
use crate::plan::TitlePlan;
use crate::plan::report::PlanKind;
use crate::scenario::Scenario;
use crate::scenario::audience::Link;
use crate::scenario::problem::{Problem, Title};

const LEAST_BLOCKS: u32 = 1000;
/// By default blocks are added until the standard error is under this.
const WANTED_ERROR: f64 = 0.1;
/// Random draws in one simulation: a minute or two.
const MOST_DRAWS: f64 = 5e9;
/// The part of that which is spent unasked, since on a huge scale of quality no effort gets the error down.
const UNASKED_PART: u32 = 10;

/// How long to simulate.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object of options")]
#[schemars(rename = "SimulateOptions")]
pub struct SimulateRequest {
    /// Blocks to send to each client. Default: at least 1,000, and until the standard error is under 0.1.
    pub blocks: Option<u32>,
}

impl Question for SimulateRequest {
    type About = Scenario;
    type Answer = Simulation;

    fn answer(&self, scenario: &Self::About) -> Result<Simulation> {
        simulate(scenario, self.blocks)
    }
}

/// A plan's quality by formula, and by packets.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Simulation {
    /// The method and its main option, for people.
    pub label: String,
    /// What quality is measured in.
    pub metric: String,
    /// The evaluator's figure.
    pub mean_quality: f64,
    /// The mean over the simulated blocks.
    pub simulated_quality: f64,
    /// The standard error of `simulated_quality`.
    pub standard_error: f64,
    /// The blocks sent to each client.
    pub blocks: u32,
    /// The scenario's seed.
    pub seed: u64,
}

/// Plans the scenario, then sends each client `blocks` blocks through its own channel.
///
/// With `None` it sends at least 1,000, and more until the standard error is under 0.1 or some
/// seconds of work are spent. It stops at once where those seconds could not bring the error so low.
pub fn simulate(scenario: &Scenario, blocks: Option<u32>) -> Result<Simulation> {
    let problem = Problem::new(&scenario.document)?;
    simulate_solved(&problem, &solve(&problem, &scenario.document.method)?, blocks)
}

pub fn simulate_solved(problem: &Problem, solved: &Solved, blocks: Option<u32>) -> Result<Simulation> {
    if solved.report.kind == PlanKind::Streams {
        let message = format!(
            "{} sends no FEC blocks to check; use schedule for unicast's packets, and replay for relay",
            solved.report.method
        );
        return Err(Error::invalid("method.name", message));
    }
    if let Some(blocks @ ..2) = blocks {
        return Err(Error::invalid("blocks", format!("found {blocks}; a standard error needs at least 2")));
    }
    let mut receivers: Vec<Receiver> =
        problem.titles.iter().flat_map(|title| receivers(problem, title, solved)).collect();
    let most_blocks = (MOST_DRAWS / receivers.iter().map(Receiver::draws_per_block).sum::<f64>()) as u32;
    let mut wanted = blocks.unwrap_or(LEAST_BLOCKS);
    if wanted > most_blocks {
        let message = format!(
            "{wanted} blocks for each of these clients is over the limit on work; ask for at most {most_blocks}, or use fewer rows"
        );
        return Err(Error::over_limit("blocks", message));
    }
    let seed = problem.seed;
    let mut random = Pcg64::new(u128::from(seed), 0);
    let mut sent = 0;
    loop {
        receivers.iter_mut().for_each(|receiver| receiver.receive(wanted - sent, &mut random));
        sent = wanted;
        let standard_error = receivers.iter().fold(0.0, |sum, receiver| sum + receiver.variance_of_mean()).sqrt();
        wanted = sent.saturating_mul(2).min(most_blocks / UNASKED_PART);
        // At best the error falls in proportion to the blocks, which is while no failure has turned up.
        let is_hopeless = standard_error * f64::from(sent) / f64::from(most_blocks / UNASKED_PART) > WANTED_ERROR;
        if blocks.is_some() || standard_error < WANTED_ERROR || wanted <= sent || is_hopeless {
            return Ok(Simulation {
                label: solved.report.label.clone(),
                metric: solved.report.metric.clone(),
                mean_quality: solved.report.mean_quality,
                simulated_quality: receivers.iter().map(|receiver| receiver.weight * receiver.mean()).sum(),
                standard_error,
                blocks: sent,
                seed,
            });
        }
    }
}

/// A two-state chain, as the logarithms of the chances of staying in each state.
#[derive(Clone, Copy)]
struct Chain {
    loss: f64,
    log_stay_good: f64,
    log_stay_bad: f64,
}

impl Chain {
    fn new(link: &Link) -> Self {
        let loss = link.channel.loss;
        let bad_run = link.burst.map_or(1.0 / (1.0 - loss), |burst| burst.get());
        let good_run = (bad_run * (1.0 - loss) / loss).max(1.0);
        Self { loss, log_stay_good: libm::log1p(-1.0 / good_run), log_stay_bad: libm::log1p(-1.0 / bad_run) }
    }

    /// How many of a block's packets arrive. It draws whole runs, so clean links cost little.
    fn arrivals(&self, packets: usize, random: &mut Pcg64) -> usize {
        let mut uniform = || ((random.next_u64() >> 11) as f64 + 0.5) / (1_u64 << 53) as f64;
        let mut is_bad = uniform() < self.loss;
        let (mut left, mut arrived) = (packets, 0);
        while left > 0 {
            let log_stay = if is_bad { self.log_stay_bad } else { self.log_stay_good };
            let run = ((libm::log(uniform()) / log_stay) as usize).saturating_add(1).min(left);
            arrived += if is_bad { 0 } else { run };
            (left, is_bad) = (left - run, !is_bad);
        }
        arrived
    }
}

/// A block that a client takes, and the arrivals that each further layer in it needs.
struct Block {
    packets: usize,
    needs: Vec<usize>,
}

struct Receiver {
    /// Its part of all viewers.
    weight: f64,
    chain: Chain,
    /// Each counts only if every layer in those before it decodes.
    blocks: Vec<Block>,
    /// The quality with no layer, one layer and so on, and how often it came to that.
    qualities: Vec<f64>,
    tally: Vec<u32>,
}

fn receivers(problem: &Problem, title: &Title, solved: &Solved) -> Vec<Receiver> {
    let layers = &solved.report.titles[title.index].layers;
    let receiver = |(link, outcome): (&Link, &crate::plan::evaluate::Outcome)| {
        let mut qualities = vec![problem.outage_quality];
        let blocks = match (outcome.layer(), &solved.plan.titles[title.index]) {
            (None, _) | (_, TitlePlan::Streams(_)) => Vec::new(),
            (Some(index), TitlePlan::Layers(own)) => {
                qualities.push(layers[index].quality);
                vec![Block { packets: own[index].code.n, needs: vec![own[index].code.k] }]
            }
            (Some(_), TitlePlan::Priority(plan)) => {
                let taken = plan.taken(problem.packets.within(link.kbps)).unwrap_or(0);
                let needs: Vec<usize> = plan.stripes.iter().map(|stripe| stripe.k).filter(|&k| k <= taken).collect();
                qualities.extend(layers[..=needs.len()].iter().map(|layer| layer.quality));
                vec![Block { packets: plan.base.n, needs: vec![plan.base.k] }, Block { packets: taken, needs }]
            }
        };
        Receiver {
            weight: link.count * title.share / problem.viewers,
            chain: Chain::new(link),
            blocks,
            tally: vec![0; qualities.len()],
            qualities,
        }
    };
    title
        .links
        .iter()
        .zip(&solved.outcomes[title.index])
        .map(receiver)
        .filter(|receiver| receiver.weight > 0.0)
        .collect()
}

impl Receiver {
    fn is_certain(&self) -> bool {
        self.blocks.is_empty() || self.chain.loss == 0.0
    }

    fn draws_per_block(&self) -> f64 {
        let runs_per_packet = 2.0 * self.chain.loss * -libm::expm1(self.chain.log_stay_bad);
        if self.is_certain() {
            0.0
        } else {
            self.blocks.iter().map(|block| 2.0 + block.packets as f64 * runs_per_packet).sum()
        }
    }

    fn receive(&mut self, blocks: u32, random: &mut Pcg64) {
        if self.is_certain() {
            self.tally[self.qualities.len() - 1] += blocks;
            return;
        }
        for _ in 0..blocks {
            let mut layers = 0;
            for block in &self.blocks {
                let arrived = self.chain.arrivals(block.packets, random);
                let decoded = block.needs.partition_point(|&k| k <= arrived);
                layers += decoded;
                if decoded < block.needs.len() {
                    break;
                }
            }
            self.tally[layers] += 1;
        }
    }

    fn blocks_seen(&self) -> f64 {
        self.tally.iter().copied().map(f64::from).sum()
    }

    fn mean(&self) -> f64 {
        self.qualities.iter().zip(&self.tally).map(|(quality, &times)| quality * f64::from(times)).sum::<f64>()
            / self.blocks_seen()
    }

    /// A failure too rare to turn up would give an error of 0, so one unseen worst block is counted in.
    fn variance_of_mean(&self) -> f64 {
        if self.is_certain() {
            return 0.0;
        }
        let (mean, blocks) = (self.mean(), self.blocks_seen());
        let squares = self.qualities.iter().map(|quality| (quality - mean) * (quality - mean));
        let seen: f64 = squares.clone().zip(&self.tally).map(|(square, &times)| square * f64::from(times)).sum();
        self.weight * self.weight * (seen + squares.fold(0.0, f64::max)) / (blocks * (blocks - 1.0))
    }
}
