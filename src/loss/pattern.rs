//! How a link loses packets, in the terms that users give: a loss, a burst, and the losses in and between bursts.

use super::Channel;
use super::chain::{Chain, SIMPLE_LOSSES, States};
use crate::error::{Error, Result};
use crate::units::{Burst, BurstMillis, Probability, fits};
use crate::words;

/// A scaled loss leaves the good state at least this share of the time.
const LEAST_GOOD: f64 = 1e-9;

/// The fields as they were given, each in its range but not yet held against the others.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct GivenLoss {
    pub loss: Option<Probability>,
    pub burst: Option<Burst>,
    pub burst_ms: Option<BurstMillis>,
    pub loss_in_burst: Option<Probability>,
    pub loss_between: Option<Probability>,
}

/// The mean stay in the bad state.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bursts {
    /// Loss is independent.
    None,
    Packets(f64),
    Millis(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LossPattern {
    pub loss: f64,
    pub bursts: Bursts,
    /// `loss_between` and `loss_in_burst`.
    pub losses: States,
}

impl GivenLoss {
    #[inline]
    pub fn bursts(&self) -> Result<Bursts> {
        match (self.burst, self.burst_ms) {
            (Some(_), Some(_)) => Err(Error::invalid(
                "burst_ms",
                "found both burst and burst_ms, which are one length in packets and in time; remove one of them",
            )),
            (Some(packets), None) => Ok(Bursts::Packets(packets.get())),
            (None, Some(ms)) => Ok(Bursts::Millis(ms.get())),
            (None, None) => Ok(Bursts::None),
        }
    }

    /// The pattern, which [`LossPattern::checked`] must still hold to its burst.
    #[inline]
    pub fn pattern(&self) -> Result<LossPattern> {
        let (loss, bursts) = (self.loss.map_or(0.0, Probability::get), self.bursts()?);
        let losses @ [between, in_burst] =
            [self.loss_between.map_or(0.0, Probability::get), self.loss_in_burst.map_or(1.0, Probability::get)];
        if bursts == Bursts::None && (self.loss_in_burst.is_some() || self.loss_between.is_some()) {
            let field = if self.loss_in_burst.is_some() { "loss_in_burst" } else { "loss_between" };
            return Err(Error::invalid(
                field,
                format!("{field} needs bursts; give burst or burst_ms too, or remove it"),
            ));
        }
        if losses != SIMPLE_LOSSES && !(between..in_burst).contains(&loss) {
            let [loss, between, in_burst] = [loss, between, in_burst].map(words::exact);
            let message = format!(
                "found {loss}, but loss is the mean over time in and between bursts; it must be at least loss_between, which is {between}, and under loss_in_burst, which is {in_burst}"
            );
            return Err(Error::invalid("loss", message));
        }
        Ok(LossPattern { loss, bursts, losses })
    }
}

impl LossPattern {
    /// The share of time in the bad state.
    pub fn bad_share(&self) -> f64 {
        let [between, in_burst] = self.losses;
        (self.loss - between) / (in_burst - between)
    }

    /// The shortest `burst` that can hold so much loss.
    fn least_burst(&self) -> f64 {
        let bad = self.bad_share();
        if bad < 1.0 { bad / (1.0 - bad) } else { 0.0 }
    }

    #[inline]
    pub fn checked(self) -> Result<Self> {
        match self.bursts {
            Bursts::Packets(burst) if !fits(self.least_burst() / burst, 1.0) => {
                let message = format!(
                    "found {}, but a loss of {} cannot come in runs that short; give a burst of at least {}, or none for independent loss",
                    words::exact(burst),
                    words::rounded(self.loss),
                    words::exact((self.least_burst() * 1000.0).ceil() / 1000.0),
                );
                Err(Error::invalid("burst", message))
            }
            _ => Ok(self),
        }
    }

    fn loss_at(&self, bad_share: f64) -> f64 {
        let most = if self.losses == SIMPLE_LOSSES { 1.0 } else { 1.0 - LEAST_GOOD };
        self.losses[0] + (self.losses[1] - self.losses[0]) * bad_share.min(most)
    }

    /// The highest loss that can come in such bursts.
    pub fn highest_loss(&self) -> f64 {
        self.loss_at(if let Bursts::Packets(burst) = self.bursts { burst / (burst + 1.0) } else { 1.0 })
    }

    /// The same bursts with another mean loss, as near as they allow.
    pub fn with_loss(self, loss: f64) -> Self {
        Self { loss: loss.min(self.highest_loss().max(self.loss)).max(self.losses[0]), ..self }
    }

    /// With `loss` and `loss_between` multiplied, as far as `loss_in_burst` allows.
    pub fn lossier(self, factor: f64) -> Self {
        if factor == 1.0 {
            return self;
        }
        let loss = (self.loss * factor).min(self.loss_at(1.0));
        Self { loss, losses: [(self.losses[0] * factor).min(loss), self.losses[1]], ..self }
    }

    /// With its bursts multiplied, and long enough for its loss.
    pub fn burstier(self, factor: f64) -> Self {
        let bursts = match self.bursts {
            Bursts::None => Bursts::None,
            Bursts::Packets(burst) => Bursts::Packets((burst * factor).min(1e6).max(self.least_burst()).max(1.0)),
            Bursts::Millis(ms) => Bursts::Millis((ms * factor).max(1e-3)),
        };
        Self { bursts, ..self }
    }

    /// `burst`, where that is how bursts are given.
    pub fn burst(&self) -> Option<f64> {
        if let Bursts::Packets(packets) = self.bursts { Some(packets) } else { None }
    }

    /// The channel of blocks that last `block_ms`.
    #[inline]
    pub fn channel(&self, block_ms: f64) -> Channel {
        let (bad, odds) = (self.bad_share(), self.least_burst());
        let (enter, leave, is_timed) = match self.bursts {
            Bursts::Packets(burst) if odds > 0.0 => ((odds / burst).min(1.0), 1.0 / burst, false),
            Bursts::Millis(ms) if odds > 0.0 => (odds * block_ms / ms, block_ms / ms, true),
            _ => return Channel::independent(self.loss),
        };
        Channel { loss: self.loss, states: Chain { bad, enter, stay: 1.0 - leave, losses: self.losses }, is_timed }
    }

    /// The chain of packets that are `gap_ms` apart.
    pub fn chain(&self, gap_ms: f64) -> Chain {
        self.channel(gap_ms).chain(1)
    }
}

/// The same fields as plain numbers, as the calculators take them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LossFields {
    pub loss: f64,
    pub burst: Option<f64>,
    pub burst_ms: Option<f64>,
    pub loss_in_burst: Option<f64>,
    pub loss_between: Option<f64>,
}

impl LossFields {
    pub fn independent(loss: f64) -> Self {
        Self { loss, ..Self::default() }
    }

    pub fn pattern(&self) -> Result<LossPattern> {
        let share = |value: Option<f64>, path| value.map(Probability::new).transpose().map_err(|e| e.under(path));
        let given = GivenLoss {
            loss: share(Some(self.loss), "loss")?,
            burst: self.burst.map(Burst::new).transpose().map_err(|e| e.under("burst"))?,
            burst_ms: self.burst_ms.map(BurstMillis::new).transpose().map_err(|e| e.under("burst_ms"))?,
            loss_in_burst: share(self.loss_in_burst, "loss_in_burst")?,
            loss_between: share(self.loss_between, "loss_between")?,
        };
        given.pattern()?.checked()
    }
}
