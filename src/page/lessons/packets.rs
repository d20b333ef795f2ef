//! Packets lost and recovered: blocks on a bursty link, and a priority block that loses ever more.

use rand_core::Rng;
use rand_pcg::Pcg64;
use schemars::JsonSchema;
use serde::Serialize;

use super::{Step, Walk, few_enough};
use crate::loss::{Channel, Code};
use crate::methods::solve;
use crate::plan::report::TitleReport;
use crate::present::charts::sample;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::words::{self, Metric};
use crate::{Error, Result, Scenario};

const BLOCKS: usize = 10;

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Panel {
    pub title: String,
    pub blocks: Vec<PacketBlock>,
    pub note: String,
}

/// `n` packets, of which the first `k` are source.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct PacketBlock {
    pub layer: usize,
    pub n: usize,
    pub k: usize,
    pub lost: Vec<usize>,
    pub fate: Fate,
    /// In a priority block, its share of each packet.
    pub height: Option<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Fate {
    Unsent,
    Arrived,
    Decodes,
    Fails,
}

impl PacketBlock {
    fn new(layer: usize, Code { k, n }: Code, lost: Vec<usize>) -> Self {
        let fate = if lost.len() <= n - k { Fate::Decodes } else { Fate::Fails };
        Self { layer, n, k, lost, fate, height: None }
    }

    fn outcome(&self) -> String {
        match (self.fate, self.lost.iter().filter(|&&packet| packet < self.k).count()) {
            (Fate::Fails, _) => "too few packets are left, and the block fails".into(),
            (_, 0) => "all the video arrived".into(),
            (_, rebuilt) => format!("parity rebuilds {}", words::counted(rebuilt, "video packet")),
        }
    }
}

/// The first layer's blocks, on the first link and on one with the same loss but no bursts.
pub fn bursts(problem: &Problem, method: &Method) -> Result<Walk> {
    let plan = solve(problem, method)?.plan;
    let code = plan.titles[0].layers().first().map_or(Code { k: 0, n: 0 }, |layer| layer.code);
    few_enough(code.n, "packets a block", "block_ms")?;
    let bursty = problem.titles[0].links[0].channel();
    let links = [("Independent loss", Channel::independent(bursty.loss)), ("Loss in bursts", bursty)].map(
        |(title, channel)| {
            let samples = sample::blocks(channel.chain(code.n), code.n, problem.seed).take(BLOCKS);
            let blocks: Vec<_> =
                samples.map(|runs| PacketBlock::new(0, code, runs.into_iter().flatten().collect())).collect();
            (title, blocks, words::chance(problem.codes.failure(&channel, code)))
        },
    );
    let step = |sent: usize, decoded: usize, caption: String| {
        let panel = |(title, blocks, chance): &(&str, Vec<PacketBlock>, String)| {
            let so_far = |(index, block): (usize, &PacketBlock)| match index {
                _ if index < decoded => block.clone(),
                _ if index < sent => PacketBlock { fate: Fate::Arrived, ..block.clone() },
                _ => PacketBlock { fate: Fate::Unsent, lost: Vec::new(), ..block.clone() },
            };
            let lost = words::counted(blocks[..sent].iter().map(|block| block.lost.len()).sum(), "packet");
            let failed =
                words::counted(blocks[..decoded].iter().filter(|block| block.fate == Fate::Fails).count(), "block");
            let note = format!("{lost} lost, {failed} failed.\nFailure in the long run: {chance}.");
            Panel { title: (*title).into(), blocks: blocks.iter().enumerate().map(so_far).collect(), note }
        };
        Step { caption, panels: links.iter().map(panel).collect(), ..Step::default() }
    };
    let start = format!(
        "Each row is a block of {} video packets and {} of parity. Both links lose {} of packets in the long run.",
        code.k,
        code.parity(),
        words::loss(bursty.loss)
    );
    let mut steps = vec![step(0, 0, start)];
    for (sent, (alone, together)) in (1..).zip(links[0].1.iter().zip(&links[1].1)) {
        let (first, second) = (words::counted(alone.lost.len(), "packet"), together.lost.len());
        steps.push(step(
            sent,
            sent - 1,
            format!("Block {sent} loses {first} on the independent link, and {second} on the bursty one."),
        ));
        let (first, second) = (alone.outcome(), together.outcome());
        steps.push(step(sent, sent, format!("On the independent link {first}. On the bursty one {second}.")));
    }
    Ok(Walk { steps, sheet: None })
}

/// The scenario's priority block beside the best with one threshold, as the same packets go missing from both.
pub fn priority(scenario: &Scenario) -> Result<Walk> {
    let mut equal = scenario.clone();
    equal.set("method.thresholds", "single")?;
    let reports = [crate::plan(&equal)?, crate::plan(scenario)?];
    let (equal, unequal, metric) = (&reports[0].titles[0], &reports[1].titles[0], Metric(&reports[0].metric));
    let packets = |title: &TitleReport| title.block.as_ref().map_or(0, |block| block.n as usize);
    if packets(equal) != packets(unequal) {
        return Err(Error::invalid("method", "the two plans' blocks differ in length; set base_coverage to 1"));
    }
    let n = packets(unequal);
    few_enough(n, "packets a block", "block_ms")?;
    let mut random = Pcg64::new(scenario.document.seed.get().into(), 0);
    let mut order: Vec<usize> = (0..n).collect();
    for last in (1..n).rev() {
        order.swap(last, random.next_u32() as usize % (last + 1));
    }
    let panel = |name: &str, title: &TitleReport, missing: usize| {
        let stripes = title.block.iter().flat_map(|block| &block.layers);
        let stripe = |(layer, stripe): (usize, &crate::StripeReport)| PacketBlock {
            height: Some(f64::from(stripe.height_bytes) / f64::from(scenario.document.packet_bytes.get())),
            ..PacketBlock::new(layer, Code { k: stripe.k as usize, n }, order[..missing].to_vec())
        };
        let mut blocks: Vec<PacketBlock> = (1..).zip(stripes).map(stripe).collect();
        let above_base = blocks.iter().take_while(|block| block.fate == Fate::Decodes).count();
        let plays = if above_base == 0 { "Only the base".into() } else { format!("Up to layer {}", above_base + 1) };
        blocks.reverse();
        let quality = metric.quality(title.layers[above_base].quality);
        (Panel { title: name.into(), blocks, note: format!("{plays} plays: {quality}.") }, quality, above_base)
    };
    let mut steps = Vec::new();
    for missing in 0..=n {
        let (one, other) = (panel("Equal protection", equal, missing), panel("Unequal protection", unequal, missing));
        let arrived = if missing == 0 { format!("All {n}") } else { format!("{} of {n}", n - missing) };
        let caption = format!("{arrived} packets arrive. Equal protection gives {}, and unequal {}.", one.1, other.1);
        steps.push(Step { caption, panels: vec![one.0, other.0], ..Step::default() });
        if one.2 + other.2 == 0 {
            break;
        }
    }
    Ok(Walk { steps, sheet: None })
}
