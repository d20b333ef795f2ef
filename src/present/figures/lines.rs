//! One number varied, with a line for each method.

use serde::{Deserialize, Serialize};

use super::sweep::Varied;
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::questions::scores::{Scored, Scores};
use crate::words::{self, Metric};

/// Each method's scores at one value; or one refusal for them all.
#[derive(Serialize, Deserialize)]
pub struct Step {
    pub value: f64,
    pub results: Vec<Scored>,
}

impl Step {
    fn of(&self, method: usize) -> Option<&Scores> {
        self.results.get(method)?.as_ref().ok()
    }
}

/// `None` if no method has a plan at any value.
pub fn figure(varied: &Varied, steps: &[Step]) -> Option<Figure> {
    let all = || steps.iter().flat_map(|step| step.results.iter().flatten());
    let by_quality = all().all(|scores| scores.mean_utility == scores.mean_quality);
    let metric = Metric(Some(all().next()?.metric.as_str()).filter(|_| by_quality).unwrap_or("utility"));
    let count = steps.iter().map(|step| step.results.len()).max()?;
    let label = |method| Some((method, steps.iter().find_map(|step| step.of(method))?.label.as_str()));
    let methods: Vec<(usize, &str)> = (0..count).filter_map(label).collect();

    let x = Axis::around(&varied.heading(), steps.iter().map(|step| varied.in_unit(step.value)));
    let heading = format!("Mean {}", metric.heading());
    let mut plot = Plot::new(x, Axis::around(&heading, all().map(|scores| scores.mean_utility)));
    for (order, &(method, label)) in methods.iter().enumerate() {
        let at = |step: &Step| Some((varied.in_unit(step.value), step.of(method)?.mean_utility));
        for run in steps.split(|step| step.of(method).is_none()) {
            plot.add(Shape::Line(run.iter().filter_map(at).collect()), Ink::Layer(order));
        }
        for (step, at) in steps.iter().filter_map(|step| Some((step, at(step)?))) {
            let tip = format!("{label} at {}\n{heading}: {}", varied.words(step.value), words::score(at.1));
            plot.add(Shape::Dot(at, 3.0), Ink::Layer(order)).tip(tip);
        }
        plot.key(label, Ink::Layer(order));
    }

    let first_column = varied.heading();
    let mut table =
        Table::new(&[first_column.as_str()].into_iter().chain(methods.iter().map(|own| own.1)).collect::<Vec<_>>());
    for step in steps {
        let value = Cell::number(varied.in_unit(step.value), |value| words::significant(value, 7));
        let cell = |&(method, _): &(usize, &str)| {
            step.of(method).map_or(Cell::text("no plan"), |own| Cell::score(own.mean_utility))
        };
        table.add(None, [value].into_iter().chain(methods.iter().map(cell)));
    }
    let summary = format!("{heading} against {}.{}", varied.label, leader(steps, &methods));
    Some(Figure {
        height: 320 + 9 * methods.len(),
        ..Figure::new("sweep", "Methods along one number", summary, plot, table)
    })
}

/// Which of several methods is most often the best, as a sentence that follows another.
fn leader(steps: &[Step], methods: &[(usize, &str)]) -> String {
    let is_best = |step: &Step, own: &Scores| {
        step.results
            .iter()
            .flatten()
            .all(|other| other.mean_utility <= own.mean_utility + 1e-9 * own.mean_utility.abs())
    };
    let wins = |method| steps.iter().filter(|step| step.of(method).is_some_and(|own| is_best(step, own))).count();
    match methods.iter().rev().map(|&(method, label)| (wins(method), label)).max_by_key(|own| own.0) {
        Some((wins, label)) if methods.len() > 1 => {
            format!(
                " “{label}” is best, or level with the best, at {wins} of {}.",
                words::counted(steps.len(), "value")
            )
        }
        _ => String::new(),
    }
}
