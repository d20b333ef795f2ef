//! A link's bandwidth over time, in the form that a download is timed on.

use crate::error::{Error, Result};
use crate::units::{Kbps, StepSeconds};

/// Pairs of seconds and kbit/s.
pub type Steps = [(StepSeconds, Kbps)];

/// The mean bandwidth of a trace, which must last some time.
pub fn mean_kbps(trace: &Steps) -> Result<f64> {
    let seconds: f64 = trace.iter().map(|step| step.0.get()).sum();
    if seconds < 1e-6 {
        return Err(Error::invalid(
            "trace",
            "it lasts no time; give [seconds, kbit/s] steps, such as [[10, 2000], [5, 400]]",
        ));
    }
    Ok((trace.iter().map(|step| step.0.get() * step.1.get()).sum::<f64>() / seconds).min(1e9))
}

#[derive(Clone, Copy, Debug)]
struct Step {
    /// The time and the kilobits from the trace's start to this step's end.
    end_s: f64,
    end_kbits: f64,
    kbps: f64,
    /// 0 where nothing flows.
    seconds_a_kbit: f64,
}

/// It loops.
#[derive(Debug)]
pub struct Bandwidth {
    steps: Vec<Step>,
}

/// A time within a trace, and its step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Moment {
    at_s: f64,
    step: usize,
}

impl Bandwidth {
    pub fn new(steps: impl Iterator<Item = (f64, f64)>) -> Self {
        let (mut end_s, mut end_kbits) = (0.0, 0.0);
        let step = |(seconds, kbps): (f64, f64)| {
            (end_s, end_kbits) = (end_s + seconds, end_kbits + seconds * kbps);
            Step { end_s, end_kbits, kbps, seconds_a_kbit: if kbps > 1e-300 { 1.0 / kbps } else { 0.0 } }
        };
        Self { steps: steps.filter(|step| step.0 > 0.0).map(step).collect() }
    }

    pub fn mean_kbps(&self) -> f64 {
        let last = self.steps[self.steps.len() - 1];
        last.end_kbits / last.end_s
    }

    /// Each step's start and bandwidth, without end.
    pub fn steps(&self) -> impl Iterator<Item = (f64, f64)> {
        let period = self.steps[self.steps.len() - 1].end_s;
        let starts = || [0.0].into_iter().chain(self.steps.iter().map(|step| step.end_s));
        (0_u32..).flat_map(move |round| {
            starts().zip(&self.steps).map(move |(start, step)| (f64::from(round) * period + start, step.kbps))
        })
    }

    /// The first step from `start` on that is not `behind`, or the last. It is seldom far.
    #[inline]
    fn first(&self, start: usize, behind: impl Fn(&Step) -> bool) -> usize {
        const NEAR: usize = 8;
        let rest = &self.steps[start..self.steps.len() - 1];
        start
            + match rest.first_chunk::<NEAR>() {
                // Counting takes no branch that could be guessed wrong.
                Some(near) if !behind(&near[NEAR - 1]) => near.iter().filter(|step| behind(step)).count(),
                _ => rest.partition_point(behind),
            }
    }

    /// Waits, and then moves `now` on until `kbits` have flowed. Gives the time that the flow took.
    #[inline]
    pub fn download(&self, now: &mut Moment, wait_s: f64, kbits: f64) -> f64 {
        let last = &self.steps[self.steps.len() - 1];
        let (mut start_s, mut index) = (now.at_s + wait_s, now.step);
        if start_s >= last.end_s {
            (start_s, index) = (start_s % last.end_s, 0);
        }
        index = self.first(index, |step| step.end_s <= start_s);
        let step = &self.steps[index];
        let (mut wanted, mut looped_s) = (step.end_kbits - (step.end_s - start_s) * step.kbps + kbits, 0.0);
        if wanted > last.end_kbits {
            let rounds = (wanted / last.end_kbits).ceil() - 1.0;
            (wanted, looped_s, index) =
                ((wanted - rounds * last.end_kbits).clamp(1e-300, last.end_kbits), rounds * last.end_s, 0);
        }
        index = self.first(index, |step| step.end_kbits < wanted);
        let step = &self.steps[index];
        *now = Moment { at_s: step.end_s - (step.end_kbits - wanted) * step.seconds_a_kbit, step: index };
        (looped_s + now.at_s - start_s).max(1e-12)
    }
}
