//! An audience's links, and the one ordering of them that every title and method shares.

use std::ops::{Deref, Range};
use std::sync::OnceLock;

use super::audience::Link;
use crate::order;

/// In input order.
#[derive(Debug)]
pub struct Links {
    rows: Vec<Link>,
    mean_run_chance: f64,
    pub kinds: ChannelKinds,
    by_speed: OnceLock<Vec<u32>>,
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
        // Where bursts last a time, a block of a few hundred packets is typical.
        let parts: u64 = rows.iter().map(|link| (link.channel.chain(256).run_chance() * PARTS) as u64).sum();
        let wider = rows.iter().filter(|link| !link.channel.is_simple());
        let wider_loss = wider.clone().map(|link| link.channel.loss).fold(0.0, f64::max);
        let mut distinct: Vec<f64> = wider.map(|link| link.channel.loss + link.channel.persistence()).collect();
        order::sort(&mut distinct, |&key| key);
        distinct.dedup();
        let is_timed = rows.iter().any(|link| link.channel.is_timed());
        let kinds = ChannelKinds { wider: distinct.len(), wider_loss, is_timed };
        Self { mean_run_chance: parts as f64 / PARTS / rows.len() as f64, rows, kinds, by_speed: OnceLock::new() }
    }

    /// The chance that a packet starts a run of losses, as a mean over the rows.
    pub fn mean_run_chance(&self) -> f64 {
        self.mean_run_chance
    }

    /// The rows by rising bandwidth. Ties go by the rest of a link, so that the order of input changes no sum.
    pub fn by_speed(&self) -> &[u32] {
        const TIE_BREAKS: [fn(&Link) -> f64; 3] =
            [|link| link.count, |link| link.channel.persistence(), |link| link.channel.loss];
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
