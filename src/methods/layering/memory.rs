//! The menus of the last plan, so that an edit to one title solves only that title and the split.

use std::sync::Arc;

use super::recurrence::{Menu, Shape};
use crate::scenario::curve::QualityCurve;
use crate::scenario::links::Links;
use crate::scenario::problem::Title;
use crate::scenario::utility::Utility;

/// All that a menu is made from. It is compared whole, not by hash, so a stale menu cannot be reused.
#[derive(Debug)]
struct Inputs {
    shape: Shape,
    links: Arc<Links>,
    /// The title's share, its overhead and the utility of an outage.
    numbers: [f64; 3],
    curve: QualityCurve,
    utility: Utility,
}

#[derive(Debug, Default)]
pub struct Memory {
    earlier: Vec<(Inputs, Arc<Menu>)>,
    current: Vec<(Inputs, Arc<Menu>)>,
    /// The titles whose menus were solved for the current plan, each once.
    pub solved_titles: Vec<usize>,
}

impl Memory {
    /// Starts a new plan, which may use the last one's menus.
    pub fn begin(&mut self) {
        self.earlier = std::mem::take(&mut self.current);
        self.solved_titles.clear();
    }

    pub fn recall_or(&mut self, title: &Title, shape: Shape, solve: impl FnOnce() -> Menu) -> Arc<Menu> {
        let worth = &title.worth;
        let numbers = [title.share, worth.overhead_kbps, worth.outage];
        let matches = |(kept, _): &(Inputs, _)| {
            (kept.shape, kept.numbers, &kept.curve, &kept.utility) == (shape, numbers, &worth.curve, worth.utility)
                && kept.links[..] == title.links[..]
        };
        let menu = match self.earlier.iter().position(matches) {
            Some(index) => self.earlier.swap_remove(index).1,
            None => {
                if !self.solved_titles.contains(&title.index) {
                    self.solved_titles.push(title.index);
                }
                Arc::new(solve())
            }
        };
        let inputs = Inputs {
            shape,
            links: title.links.clone(),
            numbers,
            curve: worth.curve.clone(),
            utility: worth.utility.clone(),
        };
        self.current.push((inputs, menu.clone()));
        menu
    }
}
