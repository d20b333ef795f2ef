//! One title's gain, its utility over playing nothing, summed over cohorts.

use std::ops::Range;
use std::sync::Arc;

use super::table::{Column, LossTable};
use super::{Cohorts, Merging};
use crate::plan::Layer;
use crate::scenario::links::class_runs;
use crate::scenario::problem::{Problem, Title};

pub struct Scorer<'a> {
    pub title: &'a Title<'a>,
    pub table: Arc<LossTable>,
    /// Each cohort's viewers, and the same weighted by the utility's scale.
    pub viewers: Vec<f64>,
    pub scaled: Vec<f64>,
    /// The runs of cohorts that have one class.
    classes: Vec<(usize, Range<usize>)>,
}

/// A scorer for each title. Titles with one audience share its table.
pub fn scorers<'a>(problem: &'a Problem, merging: Merging) -> Vec<Scorer<'a>> {
    scorers_for(problem, merging, false)
}

/// The same, with the links of conditions that have no weight too, if a promise `binds_all`.
pub fn scorers_for<'a>(problem: &'a Problem, merging: Merging, binds_all: bool) -> Vec<Scorer<'a>> {
    let mut scorers: Vec<Scorer> = Vec::new();
    for title in &problem.titles {
        let table = match scorers.iter().find(|earlier| Arc::ptr_eq(&earlier.title.links, &title.links)) {
            Some(earlier) => earlier.table.clone(),
            None => Arc::new(LossTable::new(problem, Cohorts::new(title, merging, binds_all))),
        };
        let (viewers, scaled) = table.cohorts.weights(title);
        let classes = class_runs(&table.cohorts.list, |cohort| cohort.class);
        scorers.push(Scorer { title, table, viewers, scaled, classes });
    }
    scorers
}

impl Scorer<'_> {
    pub fn cohorts(&self) -> &Cohorts {
        &self.table.cohorts
    }

    pub fn column(&self, layer: &Layer) -> Column {
        self.table.column(layer.code, self.cohorts().takers(layer.total_kbps()))
    }

    /// Lets each cohort move to a layer if it gains more there than `gains` holds.
    pub fn offer(&self, column: &[f64], values: &[f64], gains: &mut [f64]) {
        let outage = self.title.worth.outage;
        for (class, run) in self.classes.iter().take_while(|(_, run)| run.start < column.len()) {
            let (value, range) = (values[*class], run.start..run.end.min(column.len()));
            let weights = self.scaled[range.clone()].iter().zip(&self.viewers[range.clone()]);
            for ((best, chance), (scaled, viewers)) in gains[range.clone()].iter_mut().zip(&column[range]).zip(weights)
            {
                let gain = chance * (value * scaled - outage * viewers);
                *best = if gain > *best { gain } else { *best };
            }
        }
    }

    /// Each cohort's gain from its best layer, each given with its number, from 1.
    pub fn gains(&self, layers: impl IntoIterator<Item = (Layer, usize)>) -> Option<Vec<f64>> {
        let mut gains = vec![0.0; self.viewers.len()];
        for (layer, place) in layers {
            let values = self.title.worth.values(layer.source_kbps, place)?;
            self.offer(&self.column(&layer), &values, &mut gains);
        }
        Some(gains)
    }

    /// The same as the next, but layers under the promised quality gain nothing.
    pub fn promised_gain(&self, layers: &[Layer]) -> Option<f64> {
        let worth = &self.title.worth;
        let counts = |(layer, place): &(Layer, usize)| {
            worth.suits(layer.source_kbps, *place) || worth.quality(layer.source_kbps, *place).is_none()
        };
        Some(self.gains(layers.iter().copied().zip(1..).filter(counts))?.iter().sum())
    }

    /// The gain of layers of rising rate; `None` if one does not play.
    pub fn gain(&self, layers: &[Layer]) -> Option<f64> {
        Some(self.gains(layers.iter().copied().zip(1..))?.iter().sum())
    }
}
