//! Exact weighted k-means in one dimension.

/// Splits `points`, pairs of a rising position and a weight, into at most `groups` runs with the least
/// squared distance to their means. Returns the index at which each run starts.
pub fn starts(points: &[(f64, f64)], groups: usize) -> Vec<usize> {
    let mut sums = vec![[0.0; 3]];
    for &(position, weight) in points {
        let ([w, wx, wxx], x) = (sums[sums.len() - 1], position - points[0].0);
        sums.push([w + weight, wx + weight * x, wxx + weight * x * x]);
    }
    let spread = |start: usize, end: usize| {
        let [w, wx, wxx] = std::array::from_fn(|i| sums[end][i] - sums[start][i]);
        if w > 0.0 { wxx - wx * wx / w } else { 0.0 }
    };
    let count = points.len();
    let mut costs: Vec<f64> = (0..=count).map(|end| spread(0, end)).collect();
    let mut last_starts: Vec<Vec<usize>> = Vec::new();
    for runs in 2..=groups.min(count) {
        let (mut next, mut last_start) = (vec![f64::INFINITY; count + 1], vec![0; count + 1]);
        // The best start of the last run never falls as the end rises, so each half needs only its side.
        let mut open = vec![(runs, count, runs - 1, count - 1)];
        while let Some((first_end, last_end, earliest, latest)) = open.pop() {
            let end = (first_end + last_end) / 2;
            let cost = |start: usize| costs[start] + spread(start, end);
            let best =
                (earliest..=latest.min(end - 1)).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(earliest);
            (next[end], last_start[end]) = (cost(best), best);
            open.extend((first_end < end).then(|| (first_end, end - 1, earliest, best)));
            open.extend((end < last_end).then(|| (end + 1, last_end, best, latest)));
        }
        costs = next;
        last_starts.push(last_start);
    }
    let mut starts = vec![count];
    for last_start in last_starts.iter().rev() {
        starts.push(last_start[starts[starts.len() - 1]]);
    }
    starts.push(0);
    starts.into_iter().skip(1).rev().collect()
}

#[cfg(test)]
mod tests {
    use super::starts;

    fn spread(points: &[(f64, f64)]) -> f64 {
        let weight: f64 = points.iter().map(|p| p.1).sum();
        let mean = points.iter().map(|p| p.0 * p.1).sum::<f64>() / weight;
        points.iter().map(|p| p.1 * (p.0 - mean).powi(2)).sum()
    }

    #[test]
    fn three_groups_match_every_way_to_cut_twice() {
        for seed in 0..50_u32 {
            let mut position = 0.0;
            let points: Vec<(f64, f64)> = (1..12)
                .map(|i| {
                    position += f64::from((seed * 7 + i * i * (seed + 3)) % 11) + 0.1;
                    (position, f64::from((seed + i * 5) % 7 + 1))
                })
                .collect();
            let cost = |a: usize, b: usize| spread(&points[..a]) + spread(&points[a..b]) + spread(&points[b..]);
            let best = (1..11)
                .flat_map(|a| (a + 1..11).map(move |b| (a, b)))
                .map(|(a, b)| cost(a, b))
                .fold(f64::INFINITY, f64::min);
            let found = starts(&points, 3);
            assert!((cost(found[1], found[2]) - best).abs() < 1e-9, "seed {seed}");
        }
    }
}
