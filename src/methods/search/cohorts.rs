//! A *cohort* is a weighted stand-in for links of like bandwidth and loss, so that a search need not visit each.
//! Equal links always merge. Others merge in the cells of a logarithmic grid, made coarser until few enough are left.

use rustc_hash::FxHashMap;

use crate::loss::{Channel, Figures};
use crate::order;
use crate::scenario::link::Link;
use crate::scenario::links::Links;
use crate::scenario::problem::Title;
use crate::units::{Grid, higher, lower};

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

/// An audience's cohorts, fastest first. The order of the rows makes no difference to them, unless it is large.
#[derive(Debug)]
pub struct Cohorts {
    pub list: Vec<Cohort>,
    /// Whether only links that fare exactly alike were merged.
    pub is_exact: bool,
    /// The cohorts' positions, by rising loss.
    pub by_loss: Vec<usize>,
    /// For each condition, each cohort's share of its viewers.
    pub shares_by_condition: Vec<Vec<f64>>,
    /// Where the utility is relative: each link's cohort, bandwidth and count.
    members: Vec<(u32, f64, f64)>,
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
        const MOST_ROUGH_COHORTS: usize = 200;
        const THINNED_ROWS: usize = 50_000;
        let links = &title.links;
        let is_dear = links.kinds.is_timed && links.kinds.wider > MOST_DEAR_COHORTS;
        let merging =
            Merging { most: if is_dear { merging.most.min(MOST_DEAR_COHORTS) } else { merging.most }, ..merging };
        let as_cohort = |link: &Link| {
            let kbps = lower(link.kbps, merging.ceiling_kbps);
            Cohort {
                kbps: merging.grid.map_or(kbps, |grid| grid.kbps(grid.within(kbps))),
                class: title.worth.class(link),
                channel: link.channel(),
            }
        };
        let counts = |link: &&Link| if binds_all { link.heads > 0.0 } else { link.count > 0.0 };
        let mut merger = Merger::default();
        let stays_exact = |link| {
            merger.add(as_cohort(link), link, merging.most);
            merger.level.is_none()
        };
        // Typical cohorts are no better for being made from many times as many rows.
        let is_rough = merging.most <= MOST_ROUGH_COHORTS;
        let is_long = if is_rough { links.is_large() } else { links.len() > 4 * THINNED_ROWS };
        let thinned;
        let source: &Links =
            match is_long && merging.bias == Bias::Typical && !links.in_order().filter(counts).all(stays_exact) {
                false => links,
                true if is_rough => links.sample(),
                true => {
                    thinned = links.thinned(THINNED_ROWS);
                    &thinned
                }
            };
        merger = Merger::default();
        source.in_order().filter(counts).for_each(|link| merger.add(as_cohort(link), link, merging.most));
        let is_exact = merger.level.is_none() && source.len() == links.len();
        let mut tallies = std::mem::take(&mut merger.tallies);
        tallies.iter_mut().zip(0..).for_each(|(tally, number)| tally.number = number);
        let merged = |tally: &Tally| tally.merged(if is_exact { Bias::Cautious } else { merging.bias });
        let traits: [fn(Cohort) -> f64; 4] =
            [|own| own.channel.persistence(), |own| own.channel.loss, |own| -(own.class as f64), |own| -own.kbps];
        traits.iter().for_each(|figure| order::sort(&mut tallies, |tally| figure(merged(tally))));

        let positions = order::ranked(tallies.iter().map(|tally| tally.number.into()).collect());
        let list: Vec<Cohort> = tallies.iter().map(merged).collect();
        let mut by_loss: Vec<usize> = (0..list.len()).collect();
        traits[..2].iter().for_each(|figure| order::sort(&mut by_loss, |&cohort| figure(list[cohort])));
        let member = |link: &Link| (positions[merger.places[&merger.key(&as_cohort(link))]], link.kbps, link.count);
        let members = title.worth.is_relative().then(|| source.in_order().filter(counts).map(member).collect());
        let shares_in = |condition: usize| {
            let heads = || tallies.iter().map(move |tally| tally.heads.get(condition).unwrap_or(&0.0));
            let total: f64 = heads().sum();
            heads().map(|own| own / total.max(f64::MIN_POSITIVE)).collect()
        };
        Self {
            members: members.unwrap_or_default(),
            shares_by_condition: (0..tallies.iter().map(|own| own.heads.len()).max().unwrap_or(0))
                .map(shares_in)
                .collect(),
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

    /// Each cohort's viewers of `title`, and the same weighted by the utility's scale.
    pub fn weights(&self, title: &Title) -> (Vec<f64>, Vec<f64>) {
        let viewers: Vec<f64> = self.counts.iter().map(|count| count * title.share).collect();
        if !title.worth.is_relative() {
            return (viewers.clone(), viewers);
        }
        // Where only some members would rather play nothing, the mean scale understates the others' gain.
        let takes_highest_scale = self.bias == Bias::Hopeful && title.worth.outage > 0.0;
        let mut scaled = vec![0.0_f64; viewers.len()];
        for &(cohort, kbps, count) in &self.members {
            let (own, scale) = (&mut scaled[cohort as usize], title.worth.scale(kbps));
            *own = if takes_highest_scale {
                own.max(viewers[cohort as usize] * scale)
            } else {
                *own + count * title.share * scale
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

/// Merges links as they come, on the finest grid that leaves few enough, or else by class alone.
#[derive(Default)]
struct Merger {
    tallies: Vec<Tally>,
    places: FxHashMap<Key, usize>,
    /// `None` while only equal links are merged.
    level: Option<u32>,
}

impl Merger {
    #[inline]
    fn key(&self, member: &Cohort) -> Key {
        self.level.map_or_else(|| identity(member), |level| coarsened(finest_cell(member), level))
    }

    fn add(&mut self, member: Cohort, link: &Link, most: usize) {
        /// By then every axis but the class has collapsed.
        const COARSEST: u32 = 40;
        self.tally_of(member).add(&member, link);
        while self.tallies.len() > most && self.level < Some(COARSEST) {
            self.level = Some(self.level.map_or(0, |level| level + 1));
            self.places.clear();
            for tally in std::mem::take(&mut self.tallies) {
                self.tally_of(tally.first).absorb(tally);
            }
        }
    }

    #[inline]
    fn tally_of(&mut self, first: Cohort) -> &mut Tally {
        let place = *self.places.entry(self.key(&first)).or_insert(self.tallies.len());
        if place == self.tallies.len() {
            let (number, sums, mass, count, heads) = Default::default();
            self.tallies.push(Tally { number, first, least: first, most: first, sums, mass, count, heads });
        }
        &mut self.tallies[place]
    }
}

/// The natural logarithm to within 0.006, read off a float's bits.
#[inline]
fn rough_log(value: f64) -> f64 {
    let bits = value.to_bits();
    let (exponent, rest) = ((bits >> 52) as i32 - 1023, f64::from_bits(bits << 12 >> 12 | 1.0_f64.to_bits()) - 1.0);
    (f64::from(exponent) + rest + 0.3466 * rest * (1.0 - rest)) * std::f64::consts::LN_2
}

/// Cells are 0.1% wide in bandwidth. Loss and burst move a score less, so theirs are wider; but
/// the higher the loss, the more a given ratio of it matters.
#[inline]
fn finest_cell(cohort: &Cohort) -> Cell {
    let [loss, _, _, stay, between, in_burst] = cohort.channel.figures();
    let loss_axis = match loss {
        0.0 => i32::MIN,
        1.0 => i32::MAX,
        _ => ((rough_log(higher(loss, 1e-9)) + 8.0 * loss.sqrt()) / 0.008) as i32,
    };
    let (kbps, burst) = ((rough_log(1.0 + cohort.kbps) / 0.001) as i32, (-rough_log(1.0 - stay) / 0.004) as i32);
    let [between, in_burst] = [between.sqrt(), 1.0 - in_burst].map(|loss| (loss / 0.001) as i32);
    [kbps, loss_axis, burst, between, in_burst, cohort.class as i32, cohort.channel.is_timed().into()]
}

/// Levels double the cells' width in turn: in the channel, then in bandwidth.
#[inline]
fn coarsened([kbps, loss, burst, between, in_burst, class, is_timed]: Cell, level: u32) -> Key {
    let [loss, burst, between, in_burst] = [loss, burst, between, in_burst].map(|part| part >> level.div_ceil(2));
    [kbps >> (level / 2), loss, burst, between, in_burst, class, is_timed].map(|part| part as u64)
}

/// The members of one cohort.
struct Tally {
    number: u32,
    /// Any member's cell holds them all.
    first: Cohort,
    /// The least and the most of each figure.
    least: Cohort,
    most: Cohort,
    /// Of the channel's figures, and of what each member weighs in them.
    sums: Figures,
    mass: f64,
    count: f64,
    /// In each condition.
    heads: Vec<f64>,
}

impl Tally {
    #[inline]
    fn add(&mut self, member: &Cohort, link: &Link) {
        let mass = if link.count > 0.0 { link.count } else { link.heads };
        self.take_in(member, member, member.channel.figures().map(|figure| figure * mass), mass, link.count);
        self.add_heads(link.condition.into(), link.heads);
    }

    fn absorb(&mut self, other: Self) {
        self.take_in(&other.least, &other.most, other.sums, other.mass, other.count);
        other.heads.into_iter().enumerate().for_each(|(condition, heads)| self.add_heads(condition, heads));
    }

    #[inline]
    fn take_in(&mut self, least: &Cohort, most: &Cohort, sums: Figures, mass: f64, count: f64) {
        (self.least.kbps, self.most.kbps) = (lower(self.least.kbps, least.kbps), higher(self.most.kbps, most.kbps));
        self.least.channel = self.least.channel.combined(least.channel, lower);
        self.most.channel = self.most.channel.combined(most.channel, higher);
        self.sums = std::array::from_fn(|i| self.sums[i] + sums[i]);
        (self.mass, self.count) = (self.mass + mass, self.count + count);
    }

    #[inline]
    fn add_heads(&mut self, condition: usize, heads: f64) {
        if condition >= self.heads.len() {
            self.heads.resize(condition + 1, 0.0);
        }
        self.heads[condition] += heads;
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
