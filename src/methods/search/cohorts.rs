//! A *cohort* is a weighted stand-in for links of like bandwidth and loss, so that a search need not visit each.
//! Equal links always merge. Others merge in the cells of a logarithmic grid, made coarser until few enough are left.

use std::collections::{HashMap, HashSet};

use crate::loss::{Channel, Figures};
use crate::order;
use crate::scenario::audience::Link;
use crate::scenario::problem::Title;
use crate::units::Grid;

/// Which way a merged link may err. Failure rises with each of a channel's figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    /// The slowest member's bandwidth, and the mean channel.
    Typical,
    /// No member does better than it.
    Hopeful,
    /// No member does worse than it.
    Cautious,
}

#[derive(Clone, Copy, Debug)]
pub struct Merging {
    /// Bandwidth above this makes no difference.
    pub ceiling_kbps: f64,
    /// Nor does bandwidth between the steps of this grid.
    pub grid: Option<Grid>,
    /// Links that differ are merged only to get down to this many.
    pub most: usize,
    pub bias: Bias,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cohort {
    pub kbps: f64,
    pub class: usize,
    pub channel: Channel,
}

/// An audience's cohorts, fastest first. The order of the rows makes no difference to them.
#[derive(Debug)]
pub struct Cohorts {
    pub list: Vec<Cohort>,
    /// Whether only links that fare exactly alike were merged.
    pub is_exact: bool,
    /// The cohorts' positions, by rising loss.
    pub by_loss: Vec<usize>,
    /// Each link with viewers, and its cohort.
    members: Vec<(u32, u32)>,
    /// Each cohort's part of the audience, before a title takes its share.
    counts: Vec<f64>,
    bias: Bias,
}

/// A place on a grid of bandwidth, loss, burst and the two states' losses, the utility's class, and whether bursts are timed.
type Cell = [i32; 7];

impl Cohorts {
    /// They serve every title that has the same links.
    /// Links that count for nothing in the mean are left out, unless a promise `binds_all`.
    pub fn new(title: &Title, merging: Merging, binds_all: bool) -> Self {
        /// A wider chain that depends on the block takes a whole lattice for each code.
        const MOST_DEAR_COHORTS: usize = 48;
        let links = &title.links;
        let is_dear = links.kinds.is_timed && links.kinds.wider > MOST_DEAR_COHORTS;
        let merging =
            Merging { most: if is_dear { merging.most.min(MOST_DEAR_COHORTS) } else { merging.most }, ..merging };
        let counts = |link: &Link| if binds_all { link.heads > 0.0 } else { link.count > 0.0 };
        let rows = || links.by_speed().iter().copied().filter(|&row| counts(&links[row as usize]));
        let as_cohort = |row: u32| {
            let link = &links[row as usize];
            let kbps = link.kbps.min(merging.ceiling_kbps);
            Cohort {
                kbps: merging.grid.map_or(kbps, |grid| grid.kbps(grid.within(kbps))),
                class: title.worth.class(link),
                channel: link.channel,
            }
        };
        let exact = numbered(rows().map(|row| identity(&as_cohort(row))), merging.most);
        let is_exact = exact.is_some();
        let numbers =
            exact.unwrap_or_else(|| alike(rows().map(|row| finest_cell(&as_cohort(row))).collect(), merging.most));

        let mut tallies: Vec<Tally> = Vec::new();
        for (row, &number) in rows().zip(&numbers) {
            let cohort = as_cohort(row);
            if number as usize == tallies.len() {
                tallies.push(Tally { number, least: cohort, most: cohort, sums: [0.0; 6], mass: 0.0, count: 0.0 });
            }
            tallies[number as usize].add(&cohort, &links[row as usize]);
        }
        let merged = |tally: &Tally| tally.merged(if is_exact { Bias::Cautious } else { merging.bias });
        let traits: [fn(Cohort) -> f64; 4] =
            [|own| own.channel.persistence(), |own| own.channel.loss, |own| -(own.class as f64), |own| -own.kbps];
        traits.iter().for_each(|figure| order::sort(&mut tallies, |tally| figure(merged(tally))));

        let positions = order::ranked(tallies.iter().map(|tally| tally.number.into()).collect());
        let list: Vec<Cohort> = tallies.iter().map(merged).collect();
        let mut by_loss: Vec<usize> = (0..list.len()).collect();
        traits[..2].iter().for_each(|figure| order::sort(&mut by_loss, |&cohort| figure(list[cohort])));
        Self {
            members: rows().zip(numbers).map(|(row, number)| (row, positions[number as usize])).collect(),
            counts: tallies.iter().map(|tally| tally.count).collect(),
            list,
            is_exact,
            by_loss,
            bias: merging.bias,
        }
    }

    /// How many cohorts can take `kbps`. They are the first ones.
    pub fn takers(&self, kbps: f64) -> usize {
        self.list.partition_point(|cohort| crate::units::fits(kbps, cohort.kbps))
    }

    /// The distinct numbers of packets a block that the cohorts can take, rising.
    pub fn capacities(&self, packets: Grid) -> Vec<usize> {
        let mut capacities: Vec<usize> = self.list.iter().rev().map(|cohort| packets.within(cohort.kbps)).collect();
        capacities.dedup();
        capacities
    }

    /// For each condition, each cohort's share of its viewers.
    pub fn shares_by_condition(&self, title: &Title) -> Vec<Vec<f64>> {
        let mut shares: Vec<Vec<f64>> = Vec::new();
        for &(row, cohort) in &self.members {
            let link = &title.links[row as usize];
            shares.resize(shares.len().max(usize::from(link.condition) + 1), Vec::new());
            shares[usize::from(link.condition)].resize(self.list.len(), 0.0);
            shares[usize::from(link.condition)][cohort as usize] += link.heads;
        }
        for own in &mut shares {
            let total: f64 = own.iter().sum();
            own.iter_mut().for_each(|share| *share /= total);
        }
        shares
    }

    /// Each cohort's viewers of `title`, and the same weighted by the utility's scale.
    pub fn weights(&self, title: &Title) -> (Vec<f64>, Vec<f64>) {
        let viewers: Vec<f64> = self.counts.iter().map(|count| count * title.share).collect();
        if !title.worth.is_relative() {
            return (viewers.clone(), viewers);
        }
        // Where only some members would rather play nothing, the mean scale understates the others' gain.
        let takes_highest_scale = self.bias == Bias::Hopeful && title.worth.outage > 0.0;
        let mut scaled = vec![0.0_f64; viewers.len()];
        for &(row, cohort) in &self.members {
            let (link, own) = (&title.links[row as usize], &mut scaled[cohort as usize]);
            let scale = title.worth.scale(link.kbps);
            *own = if takes_highest_scale {
                own.max(viewers[cohort as usize] * scale)
            } else {
                *own + link.count * title.share * scale
            };
        }
        (viewers, scaled)
    }
}

/// What is the same for links that fare exactly alike, or for those in one cell.
type Key = [u64; 7];

fn identity(&Cohort { kbps, class, channel }: &Cohort) -> Key {
    let [loss, _, enter, stay, between, in_burst] = channel.figures().map(f64::to_bits);
    [kbps.to_bits(), 2 * class as u64 + u64::from(channel.is_timed()), loss, enter, stay, between, in_burst]
}

/// Numbers the distinct keys as they first turn up. `None` if there are over `most`.
fn numbered(keys: impl Iterator<Item = Key>, most: usize) -> Option<Vec<u32>> {
    let mut numbers: HashMap<Key, u32> = HashMap::new();
    let number = |key| {
        let next = numbers.len() as u32;
        Some(*numbers.entry(key).or_insert(next)).filter(|&number| (number as usize) < most)
    };
    keys.map(number).collect()
}

/// Numbers the cells on the finest grid that leaves at most `most`, or else only the classes.
fn alike(cells: Vec<Cell>, most: usize) -> Vec<u32> {
    /// By then every axis but the class has collapsed.
    const COARSEST: u32 = 40;
    let mut level = 0;
    // A cell for each that is in use at this level.
    let (mut samples, mut in_use) = (Vec::new(), HashSet::new());
    for &cell in &cells {
        samples.extend(in_use.insert(coarsened(cell, level)).then_some(cell));
        while samples.len() > most && level < COARSEST {
            level += 1;
            in_use.clear();
            samples.retain(|&sample| in_use.insert(coarsened(sample, level)));
        }
    }
    numbered(cells.into_iter().map(|cell| coarsened(cell, level)), usize::MAX).expect("there is no limit")
}

/// Cells are 0.1% wide in bandwidth. Loss and burst move a score less, so theirs are wider; but
/// the higher the loss, the more a given ratio of it matters.
fn finest_cell(cohort: &Cohort) -> Cell {
    let [loss, _, _, stay, between, in_burst] = cohort.channel.figures();
    let loss_axis = match loss {
        0.0 => i32::MIN,
        1.0 => i32::MAX,
        _ => ((libm::log(loss.max(1e-9)) + 8.0 * loss.sqrt()) / 0.008) as i32,
    };
    let (kbps, burst) = ((libm::log1p(cohort.kbps) / 0.001) as i32, (-libm::log1p(-stay) / 0.004) as i32);
    let [between, in_burst] = [between.sqrt(), 1.0 - in_burst].map(|loss| (loss / 0.001) as i32);
    [kbps, loss_axis, burst, between, in_burst, cohort.class as i32, cohort.channel.is_timed().into()]
}

/// Levels double the cells' width in turn: in the channel, then in bandwidth.
fn coarsened([kbps, loss, burst, between, in_burst, class, is_timed]: Cell, level: u32) -> Key {
    let [loss, burst, between, in_burst] = [loss, burst, between, in_burst].map(|part| part >> level.div_ceil(2));
    [kbps >> (level / 2), loss, burst, between, in_burst, class, is_timed].map(|part| part as u64)
}

/// The members of one cohort.
struct Tally {
    number: u32,
    /// The least and the most of each figure.
    least: Cohort,
    most: Cohort,
    /// Of the channel's figures, and of what each member weighs in them.
    sums: Figures,
    mass: f64,
    count: f64,
}

impl Tally {
    fn add(&mut self, member: &Cohort, link: &Link) {
        let extreme = |kept: Cohort, pick: fn(f64, f64) -> f64| Cohort {
            kbps: pick(kept.kbps, member.kbps),
            class: kept.class,
            channel: kept.channel.combined(member.channel, pick),
        };
        (self.least, self.most) = (extreme(self.least, f64::min), extreme(self.most, f64::max));
        let mass = if link.count > 0.0 { link.count } else { link.heads };
        self.sums.iter_mut().zip(member.channel.figures()).for_each(|(sum, figure)| *sum += figure * mass);
        self.mass += mass;
        self.count += link.count;
    }

    fn merged(&self, bias: Bias) -> Cohort {
        let (least, most) = (self.least.channel, self.most.channel);
        // Rounding must not take a mean outside its members, or make like channels differ.
        let mean =
            least.with_figures(self.sums.map(|sum| sum / self.mass)).combined(least, f64::max).combined(most, f64::min);
        match bias {
            Bias::Typical => Cohort { channel: mean, ..self.least },
            Bias::Hopeful => Cohort { channel: self.least.channel, ..self.most },
            Bias::Cautious => Cohort { channel: self.most.channel, ..self.least },
        }
    }
}
