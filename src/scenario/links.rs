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
    by_speed: OnceLock<Vec<u32>>,
}

impl Links {
    pub fn new(rows: Vec<Link>) -> Self {
        // Whole numbers add up alike in any order.
        const PARTS: f64 = 1e9;
        let parts: u64 = rows.iter().map(|link| (link.channel.loss * (1.0 - link.channel.stay) * PARTS) as u64).sum();
        Self { mean_run_chance: parts as f64 / PARTS / rows.len() as f64, rows, by_speed: OnceLock::new() }
    }

    /// The chance that a packet starts a run of losses, as a mean over the rows.
    pub fn mean_run_chance(&self) -> f64 {
        self.mean_run_chance
    }

    /// The rows by rising bandwidth. Ties go by the rest of a link, so that the order of input changes no sum.
    pub fn by_speed(&self) -> &[u32] {
        const TIE_BREAKS: [fn(&Link) -> f64; 3] =
            [|link| link.count, |link| link.channel.stay, |link| link.channel.loss];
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
