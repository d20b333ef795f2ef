//! An audience's links, and all about them that titles and methods share.

use std::ops::{Deref, Range};
use std::sync::{Arc, OnceLock};

use super::link::Link;
use crate::loss::Channel;
use crate::order;
use crate::units::higher;

/// Past this many rows an audience is *large*: it is not sorted unless a method must, and charts show its sample.
const LARGE_ROWS: usize = 50_000;
const SAMPLE_ROWS: usize = 5000;

/// In input order.
#[derive(Debug)]
pub struct Links {
    rows: Vec<Link>,
    /// The sum of their counts.
    pub viewers: f64,
    /// The chance that a packet starts a run of losses, as a mean over the rows.
    pub mean_run_chance: f64,
    pub kinds: ChannelKinds,
    /// Of the links that count in a mean, and of all that have viewers in some condition.
    extremes: [Extremes; 2],
    by_speed: OnceLock<Vec<u32>>,
    sample: OnceLock<Arc<Links>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Extremes {
    pub fastest_kbps: f64,
    /// A channel as bad as all those without a `burst_ms`, and one for those with. Dead links are left out.
    pub worst: [Option<Channel>; 2],
    pub most_loss: f64,
}

impl Extremes {
    fn add(&mut self, kbps: f64, channel: Channel) {
        (self.fastest_kbps, self.most_loss) = (higher(self.fastest_kbps, kbps), higher(self.most_loss, channel.loss));
        if !channel.is_dead() {
            let worst = self.worst[usize::from(channel.is_timed())].get_or_insert(channel);
            *worst = worst.combined(channel, higher);
        }
    }
}

/// What makes an audience's channels dearer to score than simple ones.
#[derive(Clone, Copy, Debug)]
pub struct ChannelKinds {
    /// How many differ among those with a `loss_in_burst` or a `loss_between`, and the highest loss of those.
    pub wider: usize,
    pub wider_loss: f64,
    /// Whether any has a `burst_ms`.
    pub is_timed: bool,
}

impl Links {
    pub fn new(rows: Vec<Link>) -> Self {
        // Whole numbers add up alike in any order.
        const PARTS: f64 = 1e9;
        let mut kinds = ChannelKinds { wider: 0, wider_loss: 0.0, is_timed: false };
        let (mut viewers, mut parts, mut wider) = (0.0, 0, Vec::new());
        let (mut counted, mut weightless) = (Extremes::default(), Vec::new());
        for link in &rows {
            let channel = link.channel();
            viewers += link.count;
            // Where bursts last a time, a block of a few hundred packets is typical.
            parts += (channel.chain(256).run_chance() * PARTS) as i64;
            kinds.is_timed |= channel.is_timed();
            if !channel.is_simple() {
                kinds.wider_loss = higher(kinds.wider_loss, channel.loss);
                wider.push(channel.loss + channel.persistence());
            }
            if link.count > 0.0 {
                counted.add(link.kbps, channel);
            } else if link.heads > 0.0 {
                weightless.push(link);
            }
        }
        let mut all = counted;
        weightless.into_iter().for_each(|link| all.add(link.kbps, link.channel()));
        order::sort(&mut wider, |&key| key);
        wider.dedup();
        Self {
            mean_run_chance: parts as f64 / PARTS / rows.len() as f64,
            kinds: ChannelKinds { wider: wider.len(), ..kinds },
            extremes: [counted, all],
            viewers,
            rows,
            by_speed: OnceLock::new(),
            sample: OnceLock::new(),
        }
    }

    /// Conditions without weight are left out, unless a promise `binds_all`.
    pub fn extremes(&self, binds_all: bool) -> &Extremes {
        &self.extremes[usize::from(binds_all)]
    }

    pub fn is_large(&self) -> bool {
        self.len() > LARGE_ROWS
    }

    /// Every link: by speed, so that the order of input changes no sum, or as given where they are too many for that.
    pub fn in_order(&self) -> impl Iterator<Item = &Link> + Clone {
        let sorted = (!self.is_large()).then(|| self.by_speed());
        (0..self.len()).map(move |place| &self.rows[sorted.map_or(place, |rows| rows[place] as usize)])
    }

    /// Stand-ins at even steps through the viewers, from the slowest up; or these links, if they are few.
    pub fn sample(self: &Arc<Self>) -> &Arc<Self> {
        if self.len() <= SAMPLE_ROWS { self } else { self.sample.get_or_init(|| Arc::new(self.thinned(SAMPLE_ROWS))) }
    }

    /// The same with about `rows` stand-ins.
    pub fn thinned(&self, rows: usize) -> Self {
        /// Bands of bandwidth under 1% wide take the place of a sort. A float's first bits rise with its logarithm.
        const BANDS: usize = 32 << 7;
        let first_bits = |kbps: f64| (kbps.to_bits() >> 45) as usize;
        let band = |link: &Link| (first_bits(link.kbps + 1.0) - first_bits(1.0)).min(BANDS - 1);
        let conditions = self.last().map_or(0, |link| usize::from(link.condition) + 1);
        let place = |link: &Link| usize::from(link.condition) * BANDS + band(link);
        let mut passed = vec![0.0; conditions * BANDS];
        self.in_order().for_each(|link| passed[place(link)] += link.heads);
        // Each condition gets as many, however few its viewers.
        let steps: Vec<f64> = (passed.chunks_mut(BANDS))
            .map(|bands| bands.iter_mut().fold(0.0, |below, own| below + std::mem::replace(own, below)))
            .map(|heads| heads / (rows / conditions) as f64)
            .collect();
        let stand_in = |link: &Link| {
            let (step, passed) = (steps[usize::from(link.condition)], &mut passed[place(link)]);
            let steps_to = |heads: f64| (heads / step + 0.5) as i32;
            let before = std::mem::replace(passed, *passed + link.heads);
            let heads = f64::from(steps_to(*passed) - steps_to(before)) * step;
            (heads > 0.0).then(|| Link { heads, count: link.count / link.heads * heads, ..*link })
        };
        Self::new(self.in_order().filter_map(stand_in).collect())
    }

    /// The rows by rising bandwidth. Ties go by the rest of a link, so that the order of input changes no sum.
    pub fn by_speed(&self) -> &[u32] {
        const TIE_BREAKS: [fn(&Link) -> f64; 3] =
            [|link| link.count, |link| link.channel().persistence(), |link| link.loss()];
        self.by_speed.get_or_init(|| {
            let link = |row: &u32| &self.rows[*row as usize];
            let mut rows = order::ranked(self.rows.iter().map(|link| link.kbps).collect());
            for tied in rows.chunk_by_mut(|a, b| link(a).kbps == link(b).kbps).filter(|tied| tied.len() > 1) {
                TIE_BREAKS.iter().for_each(|figure| order::sort(tied, |row| figure(link(row))));
            }
            rows
        })
    }
}

impl Deref for Links {
    type Target = [Link];

    fn deref(&self) -> &[Link] {
        &self.rows
    }
}

/// Each run of one class in a sequence of viewers, with its positions. A class may have several runs.
pub fn class_runs<T>(viewers: &[T], class: impl Fn(&T) -> usize) -> Vec<(usize, Range<usize>)> {
    let mut end = 0;
    let run = |same: &[T]| {
        end += same.len();
        (class(&same[0]), end - same.len()..end)
    };
    viewers.chunk_by(|a, b| class(a) == class(b)).map(run).collect()
}
