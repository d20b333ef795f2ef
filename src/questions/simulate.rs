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
use crate::loss::raptorq::DECODER_FAILURE;
use crate::loss::{Bursts, LossPattern};
use crate::methods::{Solved, solve};
use crate::plan::TitlePlan;
use crate::plan::evaluate::looks_of;
use crate::plan::report::PlanKind;
use crate::scenario::Scenario;
use crate::scenario::audience::Link;
use crate::scenario::document::PlanCode;
use crate::scenario::problem::{Problem, Title};

pub const LEAST_BLOCKS: u32 = 1000;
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
    if problem.player.is_some() {
        return Err(Error::invalid(
            "player",
            "with a player no FEC blocks are sent, and the plan's score is already that of playing; see its playback",
        ));
    }
    if let Some(blocks @ ..2) = blocks {
        return Err(Error::invalid("blocks", format!("found {blocks}; a standard error needs at least 2")));
    }
    let mut receivers: Vec<Receiver> =
        problem.titles.iter().flat_map(|title| receivers(problem, title, solved)).collect();
    let most_blocks = (MOST_DRAWS / receivers.iter().map(Receiver::draws_per_block).sum::<f64>()) as u32;
    // Whole intervals between key frames.
    let gop = problem.gop().0;
    let whole = |blocks: u32| blocks.checked_next_multiple_of(gop).unwrap_or(u32::MAX);
    let affordable = (most_blocks / UNASKED_PART / gop * gop).max(2);
    let mut wanted = whole(blocks.unwrap_or(if LEAST_BLOCKS > most_blocks { affordable } else { LEAST_BLOCKS }));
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
        wanted = sent.saturating_mul(2).min(affordable);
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
    bad: f64,
    log_stay_good: f64,
    log_stay_bad: f64,
    /// The loss between bursts and in them.
    losses: [f64; 2],
}

impl Chain {
    /// For packets that are `gap_ms` apart.
    fn new(pattern: &LossPattern, gap_ms: f64) -> Self {
        let bad = pattern.bad_share();
        let bad_run = match pattern.bursts {
            Bursts::None => 1.0 / (1.0 - bad),
            Bursts::Packets(burst) => burst,
            Bursts::Millis(ms) => 1.0 / ((1.0 - bad) * -libm::expm1(-gap_ms / (ms * (1.0 - bad)))),
        };
        let good_run = (bad_run * (1.0 - bad) / bad).max(1.0);
        let [log_stay_good, log_stay_bad] = [good_run, bad_run].map(|run| libm::log1p(-1.0 / run));
        Self { bad, log_stay_good, log_stay_bad, losses: pattern.losses }
    }

    /// How many of a block's packets arrive. It draws whole runs, so clean links cost little.
    fn arrivals(&self, packets: usize, random: &mut Pcg64) -> usize {
        let mut uniform = || ((random.next_u64() >> 11) as f64 + 0.5) / (1_u64 << 53) as f64;
        let mut is_bad = uniform() < self.bad;
        let mut run_length = |log_stay: f64| ((libm::log(uniform()) / log_stay) as usize).saturating_add(1);
        let (mut left, mut arrived) = (packets, packets);
        while left > 0 {
            let run = run_length(if is_bad { self.log_stay_bad } else { self.log_stay_good }).min(left);
            match self.losses[usize::from(is_bad)] {
                0.0 => {}
                1.0 => arrived -= run,
                loss => {
                    let log_arrival = libm::log1p(-loss);
                    let mut next_loss = run_length(log_arrival);
                    while next_loss <= run {
                        (arrived, next_loss) = (arrived - 1, next_loss.saturating_add(run_length(log_arrival)));
                    }
                }
            }
            (left, is_bad) = (left - run, !is_bad);
        }
        arrived
    }

    fn draws_per_packet(&self) -> f64 {
        let drawn = |share: f64, loss: f64| if loss < 1.0 { share * loss } else { 0.0 };
        2.0 * self.bad * -libm::expm1(self.log_stay_bad)
            + drawn(1.0 - self.bad, self.losses[0])
            + drawn(self.bad, self.losses[1])
    }
}

/// A block that a client takes, and the arrivals that each further layer in it needs.
struct Block {
    packets: usize,
    needs: Vec<usize>,
    chain: Chain,
}

impl Block {
    /// Sends it, and counts the layers that decode.
    fn decoded(&self, is_raptorq: bool, random: &mut Pcg64) -> usize {
        let arrived = self.chain.arrivals(self.packets, random);
        let mut useful = arrived;
        if is_raptorq {
            let draw = f64::from(random.next_u32()) / 4_294_967_296.0;
            useful = arrived.saturating_sub(DECODER_FAILURE.iter().filter(|&&failure| draw < failure).count());
        }
        // A block whose source all arrives needs no decoder. The losses are taken to lie anywhere in it.
        let mut keeps_source = |k: usize| {
            let in_parity = |lost: usize| (self.packets - k - lost) as f64 / (self.packets - lost) as f64;
            f64::from(random.next_u32()) / 4_294_967_296.0 < (0..self.packets - arrived).map(in_parity).product()
        };
        self.needs.iter().take_while(|&&k| k <= useful || (k <= arrived && keeps_source(k))).count()
    }
}

struct Receiver {
    /// Its part of all viewers.
    weight: f64,
    is_lossless: bool,
    /// The blocks from one key frame to the next.
    gop: u32,
    is_raptorq: bool,
    /// Each counts only if every layer in those before it decodes.
    blocks: Vec<Block>,
    /// The quality with no layer, one layer and so on, and how often it came to that.
    qualities: Vec<f64>,
    tally: Vec<u32>,
}

fn receivers(problem: &Problem, title: &Title, solved: &Solved) -> Vec<Receiver> {
    let layers = &solved.report.titles[title.index].layers;
    let looks = looks_of(title, solved.plan.titles[title.index].layers());
    let receiver = |(link, outcome): (&Link, &crate::plan::evaluate::Outcome)| {
        let mut qualities = vec![problem.outage_quality];
        let block = |packets: usize, needs| Block {
            packets,
            needs,
            chain: Chain::new(&link.pattern, problem.block_ms / packets as f64),
        };
        let blocks = match (outcome.layer(), &solved.plan.titles[title.index]) {
            (None, _) | (_, TitlePlan::Streams(_)) => Vec::new(),
            (Some(index), TitlePlan::Layers(own)) => {
                qualities.extend(looks.on(link.screen.into())[index]);
                vec![block(own[index].code.n, vec![own[index].code.k])]
            }
            (Some(_), TitlePlan::Priority(plan)) => {
                let taken = plan.taken(problem.packets.within(link.kbps)).unwrap_or(0);
                let needs: Vec<usize> = plan.stripes.iter().map(|stripe| stripe.k).filter(|&k| k <= taken).collect();
                qualities.extend(layers[..=needs.len()].iter().map(|layer| layer.quality));
                vec![block(plan.base.n, vec![plan.base.k]), block(taken, needs)]
            }
        };
        Receiver {
            weight: link.count * title.share / problem.viewers,
            is_lossless: link.channel.is_lossless(),
            gop: problem.gop().0,
            is_raptorq: problem.code == PlanCode::Raptorq,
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
        self.blocks.is_empty() || self.is_lossless
    }

    fn draws_per_block(&self) -> f64 {
        if self.is_certain() {
            0.0
        } else {
            self.blocks.iter().map(|block| 2.0 + block.packets as f64 * block.chain.draws_per_packet()).sum()
        }
    }

    fn receive(&mut self, blocks: u32, random: &mut Pcg64) {
        if self.is_certain() {
            self.tally[self.qualities.len() - 1] += blocks;
            return;
        }
        // What has failed stays frozen until the next key frame.
        let mut unfrozen = 0;
        for place in 0..blocks {
            let mut layers = 0;
            for block in &self.blocks {
                let decoded = block.decoded(self.is_raptorq, random);
                layers += decoded;
                if decoded < block.needs.len() {
                    break;
                }
            }
            unfrozen = if place % self.gop == 0 { layers } else { layers.min(unfrozen) };
            self.tally[unfrozen] += 1;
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
        // The blocks between two key frames fare alike, at worst exactly so.
        f64::from(self.gop) * self.weight * self.weight * (seen + squares.fold(0.0, f64::max))
            / (blocks * (blocks - 1.0))
    }
}
