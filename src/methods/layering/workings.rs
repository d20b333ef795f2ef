//! The cells of both recurrences, for showing how they are filled.

use super::Menus;
use super::demand::Demand;
use super::recurrence::StepRange;
use super::transition::{Logs, NONE, Transition};
use crate::scenario::problem::{Problem, Title};

/// `π(top, layers)`: the best plan of so many layers whose top rate is this step.
#[derive(Clone, Debug)]
pub struct Cell {
    pub layers: usize,
    pub top: usize,
    /// The step of the layer under the top; `None` with one layer.
    pub under: Option<usize>,
    /// Each step that could lie there.
    pub choices: Vec<usize>,
    /// The utility over playing nothing, summed over viewers.
    pub gain: f64,
}

/// The table of recurrence π under layered delivery, in the order that it is filled.
pub fn cells(problem: &Problem, title: &Title) -> Vec<Cell> {
    let Some(range) = StepRange::new(problem, title, problem.steps) else { return Vec::new() };
    let highest = range.highest.min(problem.steps.within(problem.budget_kbps));
    let (demand, mut logs) = (Demand::new(title), Logs::default());
    let mut transition = Transition::new(&demand, problem.steps, highest);
    let mut lower = transition.level(1, &mut logs);
    let mut gains = lower.gains.clone();
    let single = |top| Cell { layers: 1, top, under: None, choices: Vec::new(), gain: gains[top] };
    let mut cells: Vec<Cell> = (lower.lowest..=highest).map(single).collect();
    for layers in 2..=problem.max_layers {
        let upper = transition.level(layers, &mut logs);
        let mut raised = vec![NONE; gains.len()];
        transition.raise(&lower, &upper, &gains, gains.len(), |top, gain, under| {
            raised[top] = gain;
            let choices = (0..top).filter(|&step| gains[step] > NONE).collect();
            cells.push(Cell { layers, top, under: Some(under), choices, gain });
        });
        (gains, lower) = (raised, upper);
    }
    cells
}

impl Menus {
    /// One row of recurrence ω: the same menus, with only the first `titles` served.
    pub fn of_first(&self, titles: usize) -> Self {
        let menus = self.menus.iter().enumerate().map(|(index, menu)| menu.clone().filter(|_| index < titles));
        Self { menus: menus.collect(), ..*self }
    }
}
