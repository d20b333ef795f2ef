//! PSNR and SSIM, with the conventions of FFmpeg's filters: each plane counts for its samples, and SSIM (Wang et al.,
//! 2004) is the mean over unweighted windows of 8×8 that lie 4 apart.

use wide::{i16x8, i32x4, u8x16};

use super::picture::{Plane, planes};

/// A perfect copy has infinite PSNR, which counts as this.
const HIGHEST_PSNR: f64 = 100.0;

#[derive(Clone, Copy, Debug, Default)]
pub struct Similarity {
    /// The mean over samples. A clip's PSNR comes from the mean of this over its frames.
    pub squared_error: f64,
    pub ssim: f64,
}

pub fn psnr(squared_error: f64) -> f64 {
    (10.0 * libm::log10(255.0 * 255.0 / squared_error)).min(HIGHEST_PSNR)
}

/// Of two frames of one size, at least 16 pixels a side.
pub fn of_frames(one: &[u8], other: &[u8], width: usize) -> Similarity {
    let mut all = Similarity::default();
    for (plane, other) in planes(one, width).into_iter().zip(planes(other, width)) {
        let (own, share) = (of_planes(plane, other), plane.samples.len() as f64 / one.len() as f64);
        (all.squared_error, all.ssim) = (all.squared_error + share * own.squared_error, all.ssim + share * own.ssim);
    }
    all
}

fn of_planes(one: Plane, other: Plane) -> Similarity {
    let (columns, rows) = (one.width / 4, one.height() / 4);
    let (mut squared_error, mut ssim, mut above, mut band) = (0, 0.0, Vec::new(), Vec::new());
    for (row, (a, b)) in one.samples.chunks(4 * one.width).zip(other.samples.chunks(4 * one.width)).enumerate() {
        sum_squares(a, b, one.width, &mut band);
        squared_error += band.iter().map(|sums| sums.to_array()).map(|[.., s, p]| i64::from(s - 2 * p)).sum::<i64>();
        if (1..rows).contains(&row) {
            let windows = above[..columns].windows(2).zip(band.windows(2));
            ssim += windows.map(|(a, b): (&[i32x4], _)| of_window(a[0] + a[1] + b[0] + b[1])).sum::<f64>();
        }
        std::mem::swap(&mut above, &mut band);
    }
    Similarity {
        squared_error: squared_error as f64 / one.samples.len() as f64,
        ssim: ssim / ((columns - 1) * (rows - 1)) as f64,
    }
}

/// For each square of 4×4 in up to four rows: the sums of `a`, of `b`, of both's squares, and of their products.
fn sum_squares(a: &[u8], b: &[u8], width: usize, sums: &mut Vec<i32x4>) {
    // Past the edge both are 0, which adds nothing.
    let sixteen = |row: &[u8], x: usize| {
        let padded = || std::array::from_fn(|i| row.get(x + i).copied().unwrap_or(0));
        let bytes = u8x16::from(row[x..].first_chunk().copied().unwrap_or_else(padded));
        [i16x8::from_u8x16_low(bytes), i16x8::from_u8x16_high(bytes)]
    };
    sums.clear();
    for x in (0..width).step_by(16) {
        // Each lane has two columns.
        let mut halves = [[i32x4::ZERO; 4]; 2];
        for (a, b) in a.chunks(width).zip(b.chunks(width)) {
            for ((own, a), b) in halves.iter_mut().zip(sixteen(a, x)).zip(sixteen(b, x)) {
                let ones = i16x8::splat(1);
                *own = [own[0] + a.dot(ones), own[1] + b.dot(ones), own[2] + a.dot(a) + b.dot(b), own[3] + a.dot(b)];
            }
        }
        for [first, second, third, fourth] in halves.map(i32x4::transpose) {
            sums.extend([first + second, third + fourth]);
        }
    }
}

fn of_window(sums: i32x4) -> f64 {
    /// (0.01 · 255)² and (0.03 · 255)², scaled as FFmpeg scales them for sums of 64.
    const STEADYING: [f64; 2] = [416.0, 235_963.0];
    let [a, b, squares, products] = sums.to_array().map(f64::from);
    let (variances, covariance) = (64.0 * squares - a * a - b * b, 64.0 * products - a * b);
    (2.0 * a * b + STEADYING[0]) * (2.0 * covariance + STEADYING[1])
        / ((a * a + b * b + STEADYING[0]) * (variances + STEADYING[1]))
}
