//! One figure a file.

mod layers;

use super::Figure;
use super::text::Metric;
use crate::methods::Solved;
use crate::plan::evaluate::Outcome;
use crate::plan::report::TitleReport;
use crate::scenario::problem::{Problem, Title};

/// The figures of a plan. Each gives `None` where it has nothing to show.
const OF_A_PLAN: &[fn(&Scene) -> Option<Figure>] = &[layers::figure];

/// One title of a solved scenario.
pub struct Scene<'a> {
    problem: &'a Problem<'a>,
    solved: &'a Solved,
    title: &'a Title<'a>,
    planned: &'a TitleReport,
    outcomes: &'a [Outcome],
    metric: Metric<'a>,
    /// The source and parity rates of the pinned plan's layers.
    pinned: Vec<(f64, f64)>,
}

impl<'a> Scene<'a> {
    pub fn new(problem: &'a Problem<'a>, solved: &'a Solved, title: usize, pinned: Vec<(f64, f64)>) -> Self {
        Self {
            problem,
            solved,
            title: &problem.titles[title],
            planned: &solved.report.titles[title],
            outcomes: &solved.outcomes[title],
            metric: Metric(problem.metric),
            pinned,
        }
    }

    pub fn figures(&self) -> Vec<Figure> {
        OF_A_PLAN.iter().filter_map(|figure| figure(self)).collect()
    }

    /// The part of the title's viewers that `viewers` are.
    fn share(&self, viewers: f64) -> f64 {
        if viewers > 0.0 { viewers / self.title.viewers } else { 0.0 }
    }
}
