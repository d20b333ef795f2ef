//! Seeded packets through each client's channel: evidence that a plan holds.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use crate::error::{Error, Result};
use crate::loss::draw::Dice;
use crate::methods::{Solved, solve};
use crate::parallel;
use crate::plan::TitlePlan;
use crate::plan::evaluate::{Outcome, in_batches, looks_of};
use crate::plan::reception::Reception;
use crate::plan::report::PlanKind;
use crate::scenario::Scenario;
use crate::scenario::link::Link;
use crate::scenario::problem::{Problem, Title};

pub const LEAST_BLOCKS: u32 = 1000;
/// By default blocks are added until the standard error is under this.
const WANTED_ERROR: f64 = 0.1;
/// Random draws in one simulation: a minute or two.
const MOST_DRAWS: f64 = 5e9;
/// What is spent unasked, since on a huge scale of quality no effort gets the error down.
const UNASKED_DRAWS: f64 = 2e8;

/// How long to simulate.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, expecting = "an object of options")]
#[schemars(rename = "SimulateOptions")]
pub struct SimulateRequest {
    /// Blocks to send to each client. Default: 1,000 or more, until the standard error is under 0.1; fewer for a very large audience.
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
/// With `None` it sends 1,000, and more until the standard error is under 0.1. It keeps to some seconds of work, so
/// a very large audience gets fewer, and it stops at once where those seconds could not bring the error so low.
pub fn simulate(scenario: &Scenario, blocks: Option<u32>) -> Result<Simulation> {
    let problem = Problem::new(&scenario.document)?;
    blocks.map_or(Ok(()), |blocks| check_unplanned(&problem, blocks))?;
    simulate_solved(&problem, &solve(&problem, &scenario.document.method)?, blocks)
}

/// The draws depend on the plan, but where that takes seconds, blocks that are far too many are refused without it.
/// A lossy link that is served takes two draws a block or more, so this counts on half of them being served.
fn check_unplanned(problem: &Problem, blocks: u32) -> Result<()> {
    const SLOW_ROWS: usize = 500_000;
    let links = problem.titles.iter().filter(|title| title.share > 0.0).flat_map(|title| title.links.iter());
    let lossy = links.filter(|link| link.count > 0.0 && !link.is_lossless()).count();
    if lossy > SLOW_ROWS && lossy as f64 * f64::from(blocks) > MOST_DRAWS {
        let message = format!(
            "{blocks} blocks for each of {lossy} lossy links is far over the limit on work; leave blocks out, or use fewer rows"
        );
        return Err(Error::over_limit("blocks", message));
    }
    Ok(())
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
    let draws: f64 = over_receivers(problem, solved, |receiver| [receiver.reception.draws_per_block()])[0];
    let [most_blocks, affordable] = [MOST_DRAWS, UNASKED_DRAWS].map(|allowed| (allowed / draws) as u32);
    // Whole intervals between key frames.
    let gop = problem.gop().0;
    let whole = |blocks: u32| blocks.checked_next_multiple_of(gop).unwrap_or(u32::MAX);
    let affordable = whole((affordable / gop * gop).max(2));
    let mut sent = blocks.map_or(whole(LEAST_BLOCKS).min(affordable), whole);
    if blocks.is_some() && sent > most_blocks {
        let message = format!(
            "{sent} blocks for each of these clients is over the limit on work; ask for at most {most_blocks}, or use fewer rows"
        );
        return Err(Error::over_limit("blocks", message));
    }
    loop {
        // Nothing is kept for a client, so a longer run starts afresh.
        let [simulated_quality, variance] = over_receivers(problem, solved, |receiver| receiver.receive(problem, sent));
        let excess = variance.sqrt() / WANTED_ERROR;
        // At best the error falls in proportion to the blocks, which is while no failure has turned up.
        let is_hopeless = excess * f64::from(sent) > f64::from(affordable);
        if blocks.is_some() || excess < 1.0 || is_hopeless || sent >= affordable {
            return Ok(Simulation {
                label: solved.report.label.clone(),
                metric: solved.report.metric.clone(),
                mean_quality: solved.report.mean_quality,
                simulated_quality,
                standard_error: variance.sqrt(),
                blocks: sent,
                seed: problem.seed,
            });
        }
        sent = sent.saturating_mul(((excess * excess).min(1e6) as u32 + 1).next_power_of_two()).min(affordable);
    }
}

/// The sums of `figures` over every link that has viewers.
fn over_receivers<const N: usize>(
    problem: &Problem,
    solved: &Solved,
    figures: impl Fn(Receiver) -> [f64; N] + Send + Sync,
) -> [f64; N] {
    let add = |sums: [f64; N], own: [f64; N]| std::array::from_fn(|i| sums[i] + own[i]);
    // The links that one core takes at a time.
    let at_once = (problem.rows() / 256).clamp(64, 4096);
    let of_title = |title: &Title| {
        let plan = &solved.plan.titles[title.index];
        let (layers, looks) = (&solved.report.titles[title.index].layers, looks_of(title, plan.layers()));
        let receiver = |row: usize, link: &Link, outcome: &Outcome| {
            let reception = Reception::new(problem, plan, link, outcome.layer());
            let mut qualities = vec![problem.outage_quality];
            match (plan, outcome.layer()) {
                (TitlePlan::Layers(_), Some(index)) => qualities.extend(looks.on(link.screen.into())[index]),
                _ => qualities.extend(layers[..reception.layers()].iter().map(|layer| layer.quality)),
            }
            let dice = Dice::new(problem.seed, (title.index as u64) << 32 | row as u64);
            Receiver { weight: link.count * title.share / problem.viewers, reception, qualities, dice }
        };
        let of_rows = |first: usize| {
            let (mut rows, mut sums) = (first.., [0.0; N]);
            in_batches(problem, title, plan, first..title.links.len().min(first + at_once), &mut |links, outcomes| {
                let receivers =
                    links.iter().zip(outcomes).zip(&mut rows).map(|((link, own), row)| receiver(row, link, own));
                sums = receivers.filter(|own| own.weight > 0.0).map(&figures).fold(sums, add);
            });
            sums
        };
        parallel::map((0..title.links.len()).step_by(at_once), of_rows).into_iter().fold([0.0; N], add)
    };
    parallel::map(&problem.titles, of_title).into_iter().fold([0.0; N], add)
}

struct Receiver {
    /// Its part of all viewers.
    weight: f64,
    reception: Reception,
    /// The quality with no layer, one layer and so on.
    qualities: Vec<f64>,
    dice: Dice,
}

impl Receiver {
    /// Its part of the mean quality over so many blocks, and of that mean's variance.
    fn receive(mut self, problem: &Problem, blocks: u32) -> [f64; 2] {
        if self.reception.is_certain() {
            return [self.weight * self.qualities[self.qualities.len() - 1], 0.0];
        }
        let (gop, mut tally, mut unfrozen) = (problem.gop().0, vec![0.0; self.qualities.len()], 0);
        for place in 0..blocks {
            let layers = self.reception.decode(&mut self.dice, |_, _| {});
            // What has failed stays frozen until the next key frame.
            unfrozen = if place % gop == 0 { layers } else { layers.min(unfrozen) };
            tally[unfrozen] += 1.0;
        }
        let blocks = f64::from(blocks);
        let mean = self.qualities.iter().zip(&tally).map(|(quality, times)| quality * times).sum::<f64>() / blocks;
        let squares = self.qualities.iter().map(|quality| (quality - mean) * (quality - mean));
        let seen: f64 = squares.clone().zip(&tally).map(|(square, times)| square * times).sum();
        // A failure too rare to turn up would give an error of 0, so one unseen worst block is counted in.
        // The blocks between two key frames fare alike, at worst exactly so.
        let variance = f64::from(gop) * (seen + squares.fold(0.0, f64::max)) / (blocks * (blocks - 1.0));
        [self.weight * mean, self.weight * self.weight * variance]
    }
}
