//! Max-min water-filling.

use crate::order;

/// The level at which `budget` runs out when each claim, a need and a count, takes the lower of its
/// need and the level. Infinite if every need is met.
pub fn level(mut claims: Vec<(f64, f64)>, budget: f64) -> f64 {
    order::sort(&mut claims, |&(_, count)| count);
    order::sort(&mut claims, |&(need, _)| need);
    let mut claiming_from = vec![0.0; claims.len() + 1];
    for (i, (_, count)) in claims.iter().enumerate().rev() {
        claiming_from[i] = claiming_from[i + 1] + count;
    }
    let mut left = budget;
    for ((need, count), claiming) in claims.into_iter().zip(claiming_from) {
        if need * claiming > left {
            return left.max(0.0) / claiming;
        }
        left -= need * count;
    }
    f64::INFINITY
}
