//! One figure a file.

mod block;
#[cfg(feature = "tools")]
pub mod cliffs;
mod clusters;
pub mod compare;
mod crowd;
mod curve;
mod descent;
pub mod frames;
pub mod groups;
pub mod handoff;
pub mod layers;
pub mod lines;
pub mod packets;
pub mod parity;
mod quality;
pub mod recovery;
pub mod rungs;
pub mod runs;
pub mod session;
pub mod split;
#[cfg(feature = "tools")]
pub mod staircase;
pub mod sweep;
pub mod timeline;
pub mod tree;
mod water;

use super::charts::plot::Point;
use super::charts::{Figure, Ink, Plot};
use super::terms::Terms;
use crate::lean::IS_LEAN;
use crate::methods::Solved;
use crate::plan::evaluate::Outcome;
use crate::plan::report::{PlanKind, Report, TitleReport};
use crate::plan::tally::Tally;
use crate::scenario::link::Link;
use crate::scenario::problem::{Problem, Title};
use crate::words::Metric;

/// The figures of a plan. Each gives `None` where it has nothing to show.
const OF_A_PLAN: &[fn(&Scene) -> Option<Figure>] =
    &[clusters::figure, layers::figure, block::figure, quality::figure, curve::figure, descent::figure];

/// The same for a plan with a rate for each client.
const OF_STREAMS: &[fn(&Scene) -> Option<Figure>] = &[water::figure, tree::figure, curve::figure];

/// One title of a solved scenario.
pub struct Scene<'a> {
    problem: &'a Problem<'a>,
    /// Of a large audience it has only the sample.
    title: Title<'a>,
    report: &'a Report,
    planned: &'a TitleReport,
    outcomes: Vec<Outcome>,
    /// Of the whole audience.
    tally: &'a Tally,
    metric: Metric<'a>,
    terms: Terms,
    /// The source and parity rates of the pinned plan's layers.
    pinned: Vec<(f64, f64)>,
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem<'a>, solved: &'a Solved, title: usize, pinned: Vec<(f64, f64)>) -> Self {
        let mut title = problem.titles[title].clone();
        if title.links.is_large() && solved.report.kind == PlanKind::Layers {
            title.links = title.links.sample().clone();
        }
        Self {
            problem,
            report: &solved.report,
            planned: &solved.report.titles[title.index],
            outcomes: solved.outcomes(problem, &title),
            tally: &solved.tallies[title.index],
            title,
            metric: Metric(problem.metric),
            terms: Terms::of(problem.usage),
            pinned,
        }
    }

    pub fn figures(&self) -> Vec<Figure> {
        let named = |figure: Figure| match self.problem.titles.len() {
            1 => figure,
            _ => Figure { title: format!("{}: {}", figure.title, self.title.name), ..figure },
        };
        let figures = match self.report.kind {
            PlanKind::Layers => OF_A_PLAN,
            PlanKind::Streams if IS_LEAN => &[],
            PlanKind::Streams => OF_STREAMS,
        };
        figures.iter().filter_map(|figure| figure(self)).map(named).collect()
    }

    /// The links that have viewers, each with its viewers and what it gets.
    fn watching(&self) -> impl Iterator<Item = (&Link, f64, &Outcome)> {
        let all = self.title.links.iter().zip(&self.outcomes);
        all.map(|(link, outcome)| (link, link.count * self.title.share, outcome))
            .filter(|&(_, viewers, _)| viewers > 0.0)
    }

    /// The layers, then the unserved if there are any.
    fn clusters(&self) -> impl Iterator<Item = Option<usize>> + use<> {
        (0..self.planned.layers.len()).map(Some).chain((self.planned.unserved_share > 0.0).then_some(None))
    }

    fn add_cluster_keys(&self, plot: &mut Plot) {
        /// More would crowd out the chart.
        const MOST_KEYS: usize = 12;
        for layer in self.clusters().filter(|layer| layer.is_none_or(|index| index < MOST_KEYS)) {
            plot.key(self.terms.name(layer), Ink::of(layer));
        }
    }

    /// The part of the title's viewers that `viewers` are.
    fn share(&self, viewers: f64) -> f64 {
        if viewers > 0.0 { viewers / self.title.viewers } else { 0.0 }
    }
}

/// A line that holds each value from its position to the next, and the last to `end`.
fn steps(values: impl Iterator<Item = Point>, end: f64) -> Vec<Point> {
    let mut line: Vec<Point> = Vec::new();
    for (x, y) in values {
        line.extend(line.last().map(|&(_, before)| (x, before)));
        line.push((x, y));
    }
    line.extend(line.last().map(|&(_, last)| (end, last)));
    line
}
