//! The paper's coordinate descent (its figure 2): loss boundaries, then codes, then serving rates.

use std::ops::RangeInclusive;

use super::family::{Band, Design, Family, Rate};
use crate::methods::budget::improves;
use crate::methods::search::{Scorer, best_by, spaced, thinned};

pub const MOST_ROUNDS: usize = 12;

/// A design, and for each band the highest loss of each cluster but the last.
#[derive(Clone)]
struct State {
    design: Design,
    boundaries: Vec<Vec<f64>>,
}

struct Descent<'a> {
    family: &'a Family<'a>,
    scorer: &'a Scorer<'a>,
}

/// The start, which must be feasible, and the design after each round that changed it.
pub fn run(family: &Family, scorer: &Scorer, start: Design) -> Vec<Design> {
    let descent = Descent { family, scorer };
    let (least, most) = loss_range(scorer);
    let spread =
        |band: &Band| (1..band.ks.len()).map(|i| least + (most - least) * i as f64 / band.ks.len() as f64).collect();
    let mut state = State { boundaries: start.iter().map(spread).collect(), design: start.clone() };
    let mut designs = vec![start];
    let mut objective = f64::NEG_INFINITY;
    for _ in 0..MOST_ROUNDS {
        descent.move_boundaries(&mut state);
        descent.move_codes(&mut state);
        descent.move_rates(&mut state);
        merge_duplicates(&mut state);
        if designs.last() != Some(&state.design) {
            designs.push(state.design.clone());
        }
        let Some(reached) = descent.objective(&state).filter(|&reached| improves(reached, objective)) else { break };
        objective = reached;
    }
    designs
}

/// Codes spread evenly, as in the paper, and rates spread over the viewers; fewer and lower until they fit.
pub fn papers_start(family: &Family, scorer: &Scorer) -> Design {
    let cohorts = &scorer.cohorts().list;
    let served = scorer.cohorts().takers(family.least_kbps());
    let viewers: f64 = scorer.viewers[..served].iter().sum();
    let rate_for = |share: f64| {
        let mut faster = 0.0;
        let slowest = (0..served).find(|&cohort| {
            faster += scorer.viewers[cohort];
            faster >= share * viewers
        });
        slowest.map_or(1, |cohort| {
            family.rates.partition_point(|rate| crate::units::fits(rate.kbps, cohorts[cohort].kbps))
        })
    };
    let design = |layers: usize, highest: usize| {
        let bands = family.max_rates.min(layers);
        let rate =
            |i: usize| rate_for(1.0 - (i as f64 + 0.1) / bands as f64).min((highest * (i + 1)).div_ceil(bands)) - 1;
        let mut rates: Vec<usize> = (0..bands).map(rate).collect();
        rates.dedup();
        let band = |(i, &rate): (usize, &usize)| {
            let ks: Vec<usize> = family.rates[rate].ks.clone().rev().collect();
            Band { rate, ks: thinned(&ks, (layers + i) / rates.len()) }
        };
        rates.iter().enumerate().map(band).collect::<Design>()
    };
    let ceilings = spaced(1, family.rates.len(), 1.15);
    let mut designs = (1..=family.problem.max_layers)
        .rev()
        .flat_map(|layers| ceilings.iter().rev().map(move |&highest| (layers, highest)));
    designs
        .find_map(|(layers, highest)| Some(design(layers, highest)).filter(|design| family.layers(design).is_some()))
        .expect("one layer at the lowest rate fits")
}

fn loss_range(scorer: &Scorer) -> (f64, f64) {
    let cohorts = scorer.cohorts();
    let loss = |rank: usize| cohorts.list[cohorts.by_loss[rank]].channel.loss;
    (loss(0), loss(cohorts.by_loss.len() - 1))
}

impl Descent<'_> {
    /// The cohorts whose highest serving rate is this band's, by rising loss, with their loss.
    fn members(&self, design: &Design, band: usize) -> impl Iterator<Item = (usize, f64)> {
        let cohorts = self.scorer.cohorts();
        let takers = |band: usize| design.get(band).map_or(0, |band| cohorts.takers(self.family.rates[band.rate].kbps));
        let range = takers(band + 1)..takers(band);
        let members = cohorts.by_loss.iter().filter(move |cohort| range.contains(cohort));
        members.map(|&cohort| (cohort, cohorts.list[cohort].channel.loss))
    }

    /// For each band and each of its codes, every cohort's gain; `None` if the design is not feasible.
    fn gains(&self, design: &Design) -> Option<Vec<Vec<Vec<f64>>>> {
        let layers = self.family.layers(design)?;
        let gains = |band: &Band, k: usize| {
            let layer = self.family.rates[band.rate].layer(k);
            self.scorer.gains([(layer, 1 + layers.partition_point(|lower| lower.source_kbps < layer.source_kbps))])
        };
        design.iter().map(|band| band.ks.iter().map(|&k| gains(band, k)).collect()).collect()
    }

    /// Equation 3, summed over the rates, with each client in the cluster that its loss puts it in.
    fn objective(&self, state: &State) -> Option<f64> {
        let gains = self.gains(&state.design)?;
        let band_gain = |(band, boundaries): (usize, &Vec<f64>)| {
            let gain = |(cohort, loss): (usize, f64)| {
                gains[band][boundaries.partition_point(|&highest| highest < loss)][cohort]
            };
            self.members(&state.design, band).map(gain).sum::<f64>()
        };
        Some(state.boundaries.iter().enumerate().map(band_gain).sum())
    }

    /// Equation 5: each boundary moves to its best place strictly between its neighbours, so that every cluster keeps
    /// some clients and its code can still move. A band with fewer distinct losses than clusters gives up the rest.
    fn move_boundaries(&self, state: &mut State) {
        let members: Vec<Vec<(usize, f64)>> =
            (0..state.design.len()).map(|band| self.members(&state.design, band).collect()).collect();
        let by_loss: Vec<Vec<_>> = members.iter().map(|own| own.chunk_by(|a, b| a.1 == b.1).collect()).collect();
        for ((band, boundaries), losses) in state.design.iter_mut().zip(&mut state.boundaries).zip(&by_loss) {
            band.ks = thinned(&band.ks, losses.len().max(1));
            boundaries.truncate(band.ks.len() - 1);
        }
        let Some(gains) = self.gains(&state.design) else { return };
        for ((boundaries, losses), gains) in state.boundaries.iter_mut().zip(&by_loss).zip(gains) {
            // For each cluster, how many distinct losses lie in it and in those before.
            let mut ends = Vec::new();
            for (i, &boundary) in boundaries.iter().enumerate() {
                let (least, most) = (ends.last().map_or(1, |end| end + 1), losses.len() - (boundaries.len() - i));
                ends.push(losses.partition_point(|same| same[0].1 <= boundary).clamp(least, most));
            }
            ends.push(losses.len());
            for (i, boundary) in boundaries.iter_mut().enumerate() {
                let start = i.checked_sub(1).map_or(0, |before| ends[before]);
                let mut lead = 0.0;
                let lead_up_to = |&end: &usize| {
                    lead += losses[end - 1].iter().map(|&(own, _)| gains[i][own] - gains[i + 1][own]).sum::<f64>();
                    Some(lead)
                };
                ends[i] = best_by(start + 1..ends[i + 1], lead_up_to).expect("the ends rise strictly").0;
                *boundary = losses[ends[i] - 1][0].1;
            }
        }
    }

    /// Equation 6: each cluster takes its best code.
    fn move_codes(&self, state: &mut State) {
        for band in 0..state.design.len() {
            for cluster in 0..state.design[band].ks.len() {
                let choices = self.family.rates[state.design[band].rate].ks.clone();
                self.move_along(state, choices, state.design[band].ks[cluster], |state, k| {
                    state.design[band].ks[cluster] = k
                });
            }
        }
    }

    /// Equation 7: each serving rate moves between its neighbours, keeping its codes' parity shares.
    fn move_rates(&self, state: &mut State) {
        let rates = &self.family.rates;
        for band in 0..state.design.len() {
            let design = &state.design;
            let lowest = band.checked_sub(1).map_or(0, |below| design[below].rate + 1);
            let highest = design.get(band + 1).map_or(rates.len(), |above| above.rate) - 1;
            self.move_along(state, lowest..=highest, design[band].rate, |state, rate| {
                let Band { rate: old, ks } = &mut state.design[band];
                let Rate { n, ks: allowed, .. } = &rates[rate];
                for k in ks {
                    *k = ((*k * n + rates[*old].n / 2) / rates[*old].n).clamp(*allowed.start(), *allowed.end());
                }
                *old = rate;
            });
        }
    }

    /// Sets one coordinate to its best value, sampling a long range and closing in on the best sample.
    fn move_along(
        &self,
        state: &mut State,
        mut range: RangeInclusive<usize>,
        current: usize,
        set: impl Fn(&mut State, usize),
    ) {
        const SAMPLES: usize = 16;
        let moved = |value: usize| {
            let mut moved = state.clone();
            set(&mut moved, value);
            moved
        };
        let mut best = current;
        loop {
            let stride = (range.end() - range.start()) / SAMPLES + 1;
            let values = std::iter::once(best).chain(range.clone().step_by(stride)).chain([*range.end()]);
            best = best_by(values, |&value| self.objective(&moved(value))).map_or(best, |(value, _)| value);
            if stride == 1 {
                break;
            }
            range = best.saturating_sub(stride).max(*range.start())..=(best + stride).min(*range.end());
        }
        *state = moved(best);
    }
}

/// Neighbouring clusters that chose the same code become one.
fn merge_duplicates(state: &mut State) {
    for (band, boundaries) in state.design.iter_mut().zip(&mut state.boundaries) {
        for i in (1..band.ks.len()).rev() {
            if band.ks[i] == band.ks[i - 1] {
                band.ks.remove(i);
                boundaries.remove(i - 1);
            }
        }
    }
}
