//! Frames of 8-bit YUV 4:2:0, plane after plane, with even sides.

use wide::f32x8;

const LANES: usize = 8;

#[derive(Clone, Copy)]
pub struct Plane<'a> {
    pub samples: &'a [u8],
    pub width: usize,
}

impl Plane<'_> {
    pub fn height(&self) -> usize {
        self.samples.len() / self.width
    }
}

pub fn planes(frame: &[u8], width: usize) -> [Plane<'_>; 3] {
    let (luma, chroma) = frame.split_at(frame.len() / 3 * 2);
    let (blue, red) = chroma.split_at(chroma.len() / 2);
    [(luma, width), (blue, width / 2), (red, width / 2)].map(|(samples, width)| Plane { samples, width })
}

/// A canvas's pixels as a frame, by BT.709 in the limited range.
pub fn of_rgba(rgba: &[u8], width: usize) -> Vec<u8> {
    /// Red's, green's and blue's parts, in 65,536ths.
    const LUMA: [i32; 3] = [11_966, 40_254, 4064];
    const CHROMA: [[i32; 3]; 2] = [[-6596, -22_188, 28_784], [28_784, -26_145, -2639]];
    let weighed = |pixel: &[u8; 4], parts: [i32; 3]| (0..3).map(|i| parts[i] * i32::from(pixel[i])).sum::<i32>();
    let pixels = rgba.as_chunks::<4>().0;
    let mut frame: Vec<u8> = pixels.iter().map(|pixel| ((weighed(pixel, LUMA) + (33 << 15)) >> 16) as u8).collect();
    for parts in CHROMA {
        for (upper, lower) in pixels.chunks(2 * width).map(|rows| rows.split_at(width)) {
            frame.extend(upper.chunks(2).zip(lower.chunks(2)).map(|(upper, lower)| {
                let sum: i32 = upper.iter().chain(lower).map(|pixel| weighed(pixel, parts)).sum();
                ((sum + (257 << 17)) >> 18) as u8
            }));
        }
    }
    frame
}

/// The frame at another size, by bicubic interpolation.
pub fn scaled(frame: &[u8], width: usize, (new_width, new_height): (usize, usize)) -> Vec<u8> {
    let mut scaled = Vec::with_capacity(new_width * new_height * 3 / 2);
    for (plane, divisor) in planes(frame, width).into_iter().zip([1, 2, 2]) {
        let (width, height) = (new_width / divisor, new_height / divisor);
        let (rows, mut sums) = (with_width(plane, width), vec![0.0; width]);
        for Taps { first, weights } in taps(plane.height(), height) {
            // The cast rounds down.
            sums.fill(0.5);
            for (row, weight) in rows[first * width..].chunks(width).zip(weights) {
                sums.iter_mut().zip(row).for_each(|(sum, sample)| *sum += weight * sample);
            }
            scaled.extend(sums.iter().map(|&sum: &f32| (sum as i32).clamp(0, 255) as u8));
        }
    }
    scaled
}

/// Scales each row. Eight go at once, since they have the same weights.
fn with_width(plane: Plane, width: usize) -> Vec<f32> {
    let (taps, mut scaled) = (taps(plane.width, width), vec![0.0; width * plane.height().next_multiple_of(LANES)]);
    let mut columns = vec![[0.0; LANES]; plane.width];
    for (rows, scaled) in plane.samples.chunks(LANES * plane.width).zip(scaled.chunks_mut(LANES * width)) {
        for (lane, row) in (0..LANES).zip(rows.chunks(plane.width)) {
            columns.iter_mut().zip(row).for_each(|(column, &sample)| column[lane] = f32::from(sample));
        }
        for (x, Taps { first, weights }) in taps.iter().enumerate() {
            let terms = columns[*first..].iter().zip(weights);
            let sums = terms.fold(f32x8::ZERO, |sums, (&column, &weight)| sums + f32x8::from(column) * weight);
            (0..LANES).for_each(|lane| scaled[lane * width + x] = sums.as_array()[lane]);
        }
    }
    scaled
}

/// What the old samples from `first` on weigh in a new one.
struct Taps {
    first: usize,
    weights: Vec<f32>,
}

/// Catmull and Rom's cubic, which is widened when shrinking so that fine detail does not alias.
fn taps(old: usize, new: usize) -> Vec<Taps> {
    let step = old as f32 / new as f32;
    let reach = step.max(1.0);
    let cubic = |x: f32| if x < 1.0 { (1.5 * x - 2.5) * x * x + 1.0 } else { ((-0.5 * x + 2.5) * x - 4.0) * x + 2.0 };
    let of_sample = |index: usize| {
        let centre = (index as f32 + 0.5) * step - 0.5;
        let (first, end) = ((centre - 2.0 * reach + 1.0) as usize, ((centre + 2.0 * reach + 1.0) as usize).min(old));
        let weights = (first..end).map(|at| cubic((at as f32 - centre).abs() / reach));
        let total: f32 = weights.clone().sum();
        Taps { first, weights: weights.map(|weight| weight / total).collect() }
    };
    (0..new).map(of_sample).collect()
}
