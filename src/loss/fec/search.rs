//! The calculator's two searches: the cheapest code for a target, and the strongest under a cap.

use super::{FecQuery, FecReport, Link, Size};
use crate::error::{Error, ErrorCode, Result};
use crate::loss::xor::{self, Matrix, Order};
use crate::loss::{Code, CodeFamily, within_limit};
use crate::units::{fits, round_down, round_up};
use crate::{limits, words};

impl FecQuery {
    pub(super) fn cheapest(&self, link: &Link, target: f64) -> Result<FecReport> {
        let unreachable = |what: String, remedy: &str| {
            let message = format!(
                "{what} gets down to {} at a loss of {}; {remedy}",
                words::exact(target),
                words::exact(link.pattern.loss)
            );
            Error::new(ErrorCode::Unreachable, "max_block_failure", message)
        };
        let Some(order) = self.order() else {
            let k = self.most_source(link)?;
            let parity = self.family().least_parity(&link.channel(k), k, target).ok_or_else(|| {
                if link.channel(k).is_timed() {
                    return unreachable(
                        "no parity".into(),
                        "a burst outlasts the block, so allow a longer block or more failures",
                    );
                }
                unreachable(format!("no block of up to {} packets", limits::BLOCK_PACKETS), "allow more failures")
            })?;
            return Ok(self.block_report(link, Code::with_parity(k, parity)));
        };
        let mut matrices = self.matrices(link, order)?;
        matrices.sort_by(|a, b| a.overhead().total_cmp(&b.overhead()));
        // A rough estimate rules most of them out.
        let meets = |matrix: &&Matrix| {
            let channel = link.channel(matrix.source());
            let rough = matrix.estimate(&channel, 200);
            rough.block_failure - 4.0 * rough.standard_error.unwrap_or(0.0) <= target
                && within_limit(matrix.failure(&channel, matrix.code()), target)
        };
        let matrix = matrices.iter().find(meets).ok_or_else(|| {
            unreachable("no matrix that fits the block".into(), "allow more failures, or use an ideal code")
        })?;
        Ok(self.matrix_report(link, *matrix))
    }

    pub(super) fn strongest(&self, link: &Link, cap: f64) -> Result<FecReport> {
        let Some(order) = self.order() else {
            let reports =
                self.codes_within(self.most_source(link)?, cap).into_iter().map(|code| self.block_report(link, code));
            return Ok(reports
                .min_by(|a, b| a.residual_loss.total_cmp(&b.residual_loss))
                .expect("there is at least one code"));
        };
        let matrices = self.matrices(link, order)?;
        let best = xor::best(matrices.iter().copied().filter(|matrix| fits(matrix.overhead(), cap)), &|matrix| {
            link.channel(matrix.source())
        })
        .ok_or_else(|| {
            let least = matrices.iter().map(Matrix::overhead).fold(f64::INFINITY, f64::min);
            let message = format!(
                "the lightest matrix that fits the block adds {}; allow more overhead or a larger block",
                words::percent(least)
            );
            Error::new(ErrorCode::Unreachable, "max_overhead", message)
        })?;
        Ok(self.matrix_report(link, best))
    }

    /// The codes worth scoring under a cap on overhead.
    fn codes_within(&self, most_source: usize, cap: f64) -> Vec<Code> {
        let parity = round_down(cap * most_source as f64).min(limits::BLOCK_PACKETS as usize - most_source);
        if matches!(self.size, Size::Source(_)) || parity == 0 {
            return vec![Code::with_parity(most_source, parity)];
        }
        // Each parity is best in the shortest block that the cap allows. Long blocks win unless loss outruns the cap.
        let parities = std::iter::successors(Some(parity), |&parity| (parity > 1).then_some(parity / 2));
        parities.map(|parity| Code::with_parity(round_up(parity as f64 / cap).clamp(1, most_source), parity)).collect()
    }

    fn matrices(&self, link: &Link, order: Order) -> Result<Vec<Matrix>> {
        let (size_of, path): (fn(&Matrix) -> usize, _) = match self.size {
            Size::Source(_) => (Matrix::source, "source"),
            Size::MaxDelayMs(_) => (Matrix::wait, "max_delay_ms"),
        };
        let most = self.most_source(link)?;
        let matrices: Vec<Matrix> = Matrix::all(order).filter(|matrix| size_of(matrix) <= most).collect();
        if matrices.is_empty() {
            return Err(Error::new(
                ErrorCode::Unreachable,
                path,
                "even the smallest matrix is larger than this block; allow a larger one",
            ));
        }
        Ok(matrices)
    }
}
