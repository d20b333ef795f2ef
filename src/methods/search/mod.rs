//! What the methods that weigh loss share: like clients merged, loss tables kept, and quick scores.
//!
//! These scores only guide a search. What is reported always comes from the evaluator.

mod cohorts;
mod scorer;
mod table;

pub use cohorts::{Bias, Cohort, Cohorts, Merging};
pub use scorer::{Scorer, scorers, scorers_for};
pub use table::{LossTable, NEGLIGIBLE_FAILURE};

/// Whole numbers from `first` to `last`, each about `ratio` times the one before, or the next one up.
pub fn spaced(first: usize, last: usize, ratio: f64) -> Vec<usize> {
    let next = |&value: &usize| (value < last).then(|| ((value as f64 * ratio) as usize).clamp(value + 1, last));
    std::iter::successors((first <= last).then_some(first), next).collect()
}

/// At most `count` of `items`, evenly spread, with the first and the last among them.
pub fn thinned<T: Clone>(items: &[T], count: usize) -> Vec<T> {
    if items.len() <= count {
        return items.to_vec();
    }
    (0..count).map(|i| items[i * (items.len() - 1) / (count - 1).max(1)].clone()).collect()
}

/// 1, 2, 4 and so on, up to `most` but at least the first two.
pub fn doublings(most: usize) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(1), move |&step| (step < 2 || step * 2 <= most).then_some(step * 2))
}

/// The first item with the highest score, and that score.
pub fn best_by<T>(items: impl IntoIterator<Item = T>, mut score: impl FnMut(&T) -> Option<f64>) -> Option<(T, f64)> {
    let scored = items.into_iter().filter_map(|item| score(&item).map(|score| (item, score)));
    scored.reduce(|best, next| if super::budget::improves(next.1, best.1) { next } else { best })
}

pub fn without<T: Clone>(items: &[T], index: usize) -> Vec<T> {
    [&items[..index], &items[index + 1..]].concat()
}

/// Drops each item, the last first, if `is_enough` says so of the rest, given the items as they stand.
pub fn pruned<T: Clone>(items: Vec<T>, mut is_enough: impl FnMut(&[T], &[T]) -> bool) -> Vec<T> {
    let drop = |kept: Vec<T>, index| Some(without(&kept, index)).filter(|rest| is_enough(rest, &kept)).unwrap_or(kept);
    (0..items.len()).rev().fold(items, drop)
}
