//! The tables of `layering`, cell by cell: one title's layers, and the split among titles.

use super::{Entry, Sheet, Step, Walk, beats, few_enough, scored};
use crate::Result;
use crate::methods::layering::workings::{Cell, cells};
use crate::methods::layering::{Menus, Speed};
use crate::plan::Layer;
use crate::present::charts::Axis;
use crate::present::figures::{self, Scene, staircase};
use crate::scenario::problem::Problem;
use crate::words::{self, Metric, listed};

pub fn layers(problem: &Problem) -> Result<Walk> {
    let title = &problem.titles[0];
    let cells = cells(problem, title);
    few_enough(cells.len(), "cells", "step_kbps")?;
    let kbps = |step| words::amount(problem.steps.kbps(step));
    let mean = |cell: &Cell| words::score(cell.gain / title.viewers + title.worth.outage);
    let in_row_before =
        |cell: &Cell, top| cells.iter().position(|other| (other.layers + 1, other.top) == (cell.layers, top));
    let step = |index: usize, is_last: bool| {
        let cell = &cells[index];
        let path: Vec<usize> =
            std::iter::successors(Some(index), |&at| in_row_before(&cells[at], cells[at].under?)).collect();
        let tops = || path.iter().rev().map(|&at| cells[at].top);
        let solved = scored(problem, [Layer::at_steps(tops(), problem.steps, problem.packets)]);
        let (top, takers) = (kbps(cell.top), solved.report.titles[0].layers[cell.layers - 1].viewers);
        let (takers, mean) = (words::percent(takers / title.viewers), mean(cell));
        let caption = match (cell.under, cell.choices.len()) {
            _ if is_last => format!(
                "The table is full, and its highest cell is {mean}. Following the choices back gives the layers: {} kbit/s.",
                listed(tops().map(kbps))
            ),
            (None, _) => {
                format!("One layer of {top} kbit/s fits the links of {takers} of viewers. The mean is {mean}.")
            }
            (Some(under), 1) => format!(
                "A layer of {top} goes on the only plan of the row above that ends lower, at {}. {takers} of viewers move up to it, for a mean of {mean}.",
                kbps(under)
            ),
            (Some(under), choices) => format!(
                "A layer of {top} is tried on the {choices} plans of the row above that end lower. It does best on the one that ends at {}, for a mean of {mean}.",
                kbps(under)
            ),
        };
        let choices = if is_last { &[] } else { cell.choices.as_slice() };
        Step {
            caption,
            figure: Some(staircase::figure(&Scene::new(problem, &solved, 0, Vec::new()))),
            weighed: choices.iter().filter_map(|&top| in_row_before(cell, top)).collect(),
            path,
            ..Step::default()
        }
    };
    let best = (0..cells.len()).fold(0, |best, at| if beats(cells[at].gain, cells[best].gain) { at } else { best });
    let (first, last) = (&cells[0], &cells[cells.len() - 1]);
    let entry = |cell: &Cell| Entry { row: cell.layers - 1, column: cell.top - first.top, text: mean(cell) };
    Ok(Walk {
        steps: (0..cells.len()).map(|index| step(index, false)).chain([step(best, true)]).collect(),
        sheet: Some(Sheet {
            title: format!("Best mean {}, by the top layer's rate in kbit/s", Metric(problem.metric).heading()),
            rows: (1..=last.layers).map(|layers| words::counted(layers, "layer")).collect(),
            columns: (first.top..=last.top).map(kbps).collect(),
            entries: cells.iter().map(entry).collect(),
        }),
    })
}

pub fn split(problem: &Problem) -> Result<Walk> {
    let menus = Menus::new(problem, problem.steps, Speed::Fast)?;
    let most = problem.steps.within(problem.budget_kbps).min(*menus.cost_range().end());
    few_enough(most.saturating_mul(problem.titles.len()), "cells", "step_kbps")?;
    let kbps = |step| words::amount(problem.steps.kbps(step));
    let (mut entries, mut steps) = (Vec::<Entry>::new(), Vec::<Step>::new());
    for (row, title) in problem.titles.iter().enumerate() {
        let menus = menus.of_first(row + 1);
        for budget in (*menus.cost_range().start()).max(1)..=most {
            let rates = menus.best_within(problem.steps.kbps(budget))?;
            let own = rates[row].last().copied().unwrap_or(0);
            let layers = rates.into_iter().map(|steps| Layer::at_steps(steps, problem.steps, problem.packets));
            let report = scored(problem, layers).report;
            let mean = words::score(report.mean_quality);
            let weighed: Vec<usize> = (0..entries.len())
                .filter(|&at| entries[at].row + 1 == row && entries[at].column + 1 < budget)
                .collect();
            let rest = weighed.iter().find(|&&at| entries[at].column + 1 == budget - own);
            let (name, budget_kbps) = (&title.name, kbps(budget));
            let caption = match rest {
                None => format!(
                    "{name} has all {budget_kbps} kbit/s. The other titles have nothing yet, so the mean is {mean}."
                ),
                Some(_) => format!(
                    "Each share of {budget_kbps} kbit/s is tried for {name}, and the row above says what the rest is worth. The best is {} for {name} and {} for the rest: a mean of {mean}.",
                    kbps(own),
                    kbps(budget - own)
                ),
            };
            let mut figure = figures::split::figure(&report, None);
            figure.plot.x = Axis::linear("Sent", 0.0, problem.steps.kbps(most)).of_rates();
            let path = [entries.len()].into_iter().chain(rest.into_iter().flat_map(|&at| steps[at].path.clone()));
            steps.push(Step { caption, figure: Some(figure), path: path.collect(), weighed, ..Step::default() });
            entries.push(Entry { row, column: budget - 1, text: mean });
        }
    }
    if let Some(last) = steps.last() {
        let caption = "The last cell has every title and the whole budget. Following the choices back gives the split.";
        steps.push(Step { caption: caption.into(), weighed: Vec::new(), ..last.clone() });
    }
    let added = |row| if row == 0 { "" } else { "+ " };
    let sheet = Sheet {
        title: format!("Best mean {}, by the budget in kbit/s", Metric(problem.metric).heading()),
        rows: problem.titles.iter().map(|title| format!("{}{}", added(title.index), title.name)).collect(),
        columns: (1..=most).map(kbps).collect(),
        entries,
    };
    Ok(Walk { steps, sheet: Some(sheet) })
}
