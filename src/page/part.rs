//! Work that several workers share. Each does a part of a list, and one of them gathers the parts.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Progress;

/// Every `of`th item of a list, from `index` on.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub index: usize,
    pub of: usize,
    pub progress: Progress<'a>,
}

impl Part<'_> {
    /// Does this part of `0..items`. The answer is JSON for [`gather`].
    pub fn run<T: Serialize>(self, items: usize, mut work: impl FnMut(usize) -> T) -> String {
        let own = (self.index..items).step_by(self.of);
        let count = own.len();
        let answer = |(done, item)| {
            (self.progress)(done as f64 / count as f64);
            work(item)
        };
        serde_json::to_string(&own.enumerate().map(answer).collect::<Vec<T>>()).expect("answers are plain data")
    }
}

/// The answers in the order of their items, from a JSON list of every part in turn.
pub fn gather<T: DeserializeOwned>(parts: &str) -> Vec<T> {
    let parts: Vec<Vec<T>> = serde_json::from_str(parts).expect("`Part::run` wrote each");
    let mut parts: Vec<_> = parts.into_iter().map(Vec::into_iter).collect();
    (0..parts.len()).cycle().map_while(|index| parts[index].next()).collect()
}
