//! Counts of the work done in this process, for the command's line of progress. No result depends on them.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::words;

pub struct Counter(AtomicUsize);

pub static PLANS: Counter = Counter(AtomicUsize::new(0));
/// A plan for many titles is long, so its searches are counted too.
pub static TITLES: Counter = Counter(AtomicUsize::new(0));

impl Counter {
    pub fn add_one(&self) {
        self.0.fetch_add(1, Relaxed);
    }
}

/// In words; `None` before any.
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command shows it"))]
pub fn work_done() -> Option<String> {
    let said = [(&TITLES, "title", "searched"), (&PLANS, "plan", "made")].map(|(counter, noun, verb)| {
        Some(counter.0.load(Relaxed))
            .filter(|&count| count > 0)
            .map(|count| format!("{} {verb}", words::counted(count, noun)))
    });
    said.into_iter().flatten().reduce(|first, second| format!("{first}, {second}"))
}
