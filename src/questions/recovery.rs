//! FEC or resending, for one link under a limit on delay. The request and the figures are `loss::recovery`'s.

use super::Question;
use crate::error::Result;
use crate::loss::{Recovery, RecoveryQuery};

/// The way that meets the target with the least overhead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Choice {
    /// The link meets it unaided.
    Unneeded,
    Resend,
    Fec,
    /// Neither way meets it.
    Neither,
}

impl Question for RecoveryQuery {
    type About = ();
    type Answer = Recovery;

    fn answer(&self, (): &()) -> Result<Recovery> {
        self.answer()
    }
}

impl Recovery {
    pub(crate) fn choice(&self) -> Choice {
        let (fec, resending) = (&self.fec, &self.retransmission);
        match (resending.meets_target, fec.meets_target) {
            (_, true) if fec.parity == 0 => Choice::Unneeded,
            (true, true) if fec.overhead < resending.overhead => Choice::Fec,
            (true, _) => Choice::Resend,
            (false, true) => Choice::Fec,
            (false, false) => Choice::Neither,
        }
    }
}
