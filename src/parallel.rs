//! Independent pieces of work, spread over the cores natively and done in turn in WebAssembly.
//!
//! Results keep their order and no piece sees another's, so the number of cores changes no bit.

/// `work` done on each item.
#[cfg(not(target_arch = "wasm32"))]
pub fn map<T: Send, R: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

    let items: Vec<T> = items.into_iter().collect();
    // One item should not start the threads. Items are few and unequal, so each is a task of its own.
    if items.len() < 2 {
        items.into_iter().map(work).collect()
    } else {
        items.into_par_iter().with_max_len(1).map(work).collect()
    }
}

/// `work` done on each item.
#[cfg(target_arch = "wasm32")]
pub fn map<T: Send, R: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Send + Sync) -> Vec<R> {
    items.into_iter().map(work).collect()
}

/// The same for pieces that each hold an audience of `rows` rows, so that few may run at once.
pub fn map_holding<T: Sync, R: Send>(rows: usize, items: &[T], work: impl Fn(&T) -> R + Send + Sync) -> Vec<R> {
    let at_once = (crate::limits::ROWS / rows.max(1)).max(1);
    items.chunks(at_once).flat_map(|batch| map(batch, &work)).collect()
}
