//! The menus of the last plan, so that an edit to one title solves only that title and the split.

use std::sync::Arc;

use super::recurrence::{Extent, Menu};
use crate::scenario::curve::QualityCurve;
use crate::scenario::links::Links;
use crate::scenario::problem::Title;
use crate::scenario::utility::Utility;

/// With the links, all that a menu is made from; the numbers are the title's share, its overhead, the utility of
/// an outage and the factor for headers. It is compared whole, not by hash, so a stale menu cannot be reused.
type Inputs = (Extent, [f64; 4], QualityCurve, Utility);

#[derive(Debug, Default)]
pub struct Memory {
    earlier: Vec<(Inputs, Arc<Links>, Arc<Menu>)>,
    current: Vec<(Inputs, Arc<Links>, Arc<Menu>)>,
    /// The titles whose menus were solved for the current plan, each once.
    pub solved_titles: Vec<usize>,
}

impl Memory {
    /// Starts a new plan, which may use the last one's menus.
    pub fn begin(&mut self) {
        self.earlier = std::mem::take(&mut self.current);
        self.solved_titles.clear();
    }

    pub fn recall_or(&mut self, title: &Title, extent: Extent, solve: impl FnOnce() -> Menu) -> Arc<Menu> {
        let worth = &title.worth;
        let inputs = (
            extent,
            [title.share, worth.overhead_kbps, worth.outage, worth.header_factor],
            worth.curve.clone(),
            worth.utility.clone(),
        );
        let matches = |(kept, links, _): &(Inputs, Arc<Links>, _)| *kept == inputs && links[..] == title.links[..];
        let menu = match self.earlier.iter().position(matches) {
            Some(index) => self.earlier.swap_remove(index).2,
            None => {
                if !self.solved_titles.contains(&title.index) {
                    self.solved_titles.push(title.index);
                }
                Arc::new(solve())
            }
        };
        self.current.push((inputs, title.links.clone(), menu.clone()));
        menu
    }
}
