//! A trace in the calculators.

use super::{FittedChannel, Trace};
use crate::error::Result;
use crate::loss::{FecQuery, FecReport, LossFields, Recovery, RecoveryQuery};

impl From<FittedChannel> for LossFields {
    fn from(FittedChannel { loss, burst, burst_ms, loss_in_burst, loss_between }: FittedChannel) -> Self {
        Self { loss, burst, burst_ms, loss_in_burst, loss_between }
    }
}

impl Trace {
    /// Puts `question` to `query` on this link, and replays the trace through the code that it gives.
    ///
    /// ```
    /// use layerplan::{FecQuery, import};
    /// let trace = import::trace("0000000110000000001000000000".repeat(40).as_bytes(), &Default::default())?;
    /// let report = trace.fec(FecQuery::new(0.0, 10), |query| query.with_parity(1))?;
    /// assert!(report.replay.is_some_and(|replay| replay.failures > 0));
    /// # Ok::<(), layerplan::Error>(())
    /// ```
    pub fn fec(&self, query: FecQuery, question: impl FnOnce(&FecQuery) -> Result<FecReport>) -> Result<FecReport> {
        let query = query.on(self.channel.into());
        let mut report = question(&query)?;
        query.replay(&mut report, self.loss_trace.as_ref());
        report.warnings.extend(self.warnings.clone());
        Ok(report)
    }

    /// Answers `query` on this link, and replays the trace through each way.
    pub fn recovery(&self, query: RecoveryQuery) -> Result<Recovery> {
        let mut recovery = query.on(self.channel.into()).answer_with(self.loss_trace.as_ref())?;
        recovery.warnings.extend(self.warnings.clone());
        Ok(recovery)
    }

    /// Its packets, for the command's requests.
    #[doc(hidden)]
    pub fn packets(&self) -> Option<crate::loss::replay::LossTrace> {
        self.loss_trace.clone()
    }
}
