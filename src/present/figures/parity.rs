//! Block failure against parity, and what bursts and interleaving do to it.

use crate::loss::{Channel, Code, CodeFamily, FecReport, IDEAL};
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

/// The columns of [`cells`].
pub const FIGURES: [&str; 4] = ["Block failure", "Residual loss", "Time between glitches", "Delay (ms)"];
const MOST_POINTS: usize = 60;

pub fn cells(report: &FecReport) -> [Cell; 4] {
    let digits = |value: f64| words::significant(value, 3);
    [
        Cell::number(report.block_failure, digits),
        Cell::number(report.residual_loss, digits),
        report.failure_interval_s.map_or(Cell::text("never"), |seconds| Cell::number(seconds, words::duration)),
        Cell::amount(report.delay_ms),
    ]
}

pub fn burst_name(depth: u32) -> String {
    if depth == 1 { "Bursts".into() } else { format!("Bursts, interleaved by {depth}") }
}

/// Compares the block failure of `code` with bursts and without.
pub fn bursts_cost(failure: f64, independent: f64, code: &str) -> Option<String> {
    let times = Some(failure / independent).filter(|times| times.is_finite())?;
    let times = if times < 1e9 { words::amount(words::round(times, 3)) } else { "over a billion".into() };
    Some(format!("These bursts make {code} fail {times} times as often as independent loss does."))
}

/// `cases` are the `chosen` ideal code on other channels, of which the first has independent loss.
pub fn figure(
    chosen: &FecReport,
    channel: &Channel,
    depth: u32,
    target: Option<f64>,
    cases: &[(String, FecReport)],
) -> Figure {
    let most = (2 * chosen.parity as usize).max(6);
    let lowest = (chosen.block_failure.min(target.unwrap_or(1.0)) * 1e-3).clamp(1e-18, 1e-4);
    let mut plot = Plot::new(Axis::whole("Parity packets", 0.0, most as f64), Axis::log("Block failure", lowest, 1.0));
    let mut lines = vec![(cases[0].0.clone(), Channel::independent(channel.loss), Ink::Accent)];
    if cases.len() > 1 {
        let other_depth = if depth == 1 { 4 } else { 1 };
        lines[0].2 = Ink::Neutral;
        lines.extend(
            [(other_depth, Ink::Text), (depth, Ink::Accent)]
                .map(|(depth, ink)| (burst_name(depth), channel.every(depth as usize), ink)),
        );
    }
    for (name, channel, ink) in lines {
        let failure = |parity: usize| IDEAL.failure(&channel, Code::with_parity(chosen.source as usize, parity));
        let points: Vec<(f64, f64)> = (0..=most)
            .step_by(most.div_ceil(MOST_POINTS))
            .map(|parity| (parity as f64, failure(parity)))
            .take_while(|point| point.1 >= lowest)
            .collect();
        for &point in &points {
            plot.add(Shape::Dot(point, 2.0), ink).tip(format!(
                "{name}\n{} parity: {}",
                point.0,
                words::chance(point.1)
            ));
        }
        plot.add(Shape::Line(points), ink);
        plot.key(name, ink);
    }
    if let Some(target) = target {
        plot.add(Shape::Dashes(vec![(0.0, target), (most as f64, target)]), Ink::Danger);
        plot.dashed_key("Target", Ink::Danger);
    }
    plot.add(Shape::Dot((chosen.parity.into(), chosen.block_failure), 5.5), Ink::Accent);

    let mut table = Table::new(&[&["Channel"][..], &FIGURES].concat());
    cases.iter().for_each(|(name, report)| table.add(None, [Cell::text(name)].into_iter().chain(cells(report))));
    let code = format!("{} + {}", chosen.source, chosen.parity);
    let subject = format!("the ideal {code} code");
    let cost = cases.get(1).and_then(|bursts| bursts_cost(bursts.1.block_failure, cases[0].1.block_failure, &subject));
    let summary = match cost {
        Some(cost) => format!("{cost} Interleaving spreads a burst over blocks, for more delay."),
        None if cases.len() > 1 => format!("The ideal {code} code, with bursts and without."),
        None => format!("The ideal {code} code is marked. Give a burst to see what bursts and interleaving change."),
    };
    Figure::new("parity", "Parity, bursts and interleaving", summary, plot, table)
}
