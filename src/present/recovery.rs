//! FEC against resending.

use super::figures::recovery;
use super::{Finding, Presented, View, link};
use crate::loss::Recovery;
use crate::questions::recovery::{Choice, RecoveryRequest};
use crate::words;

impl Presented for RecoveryRequest {
    fn view(&self, (): &(), found: &Recovery, _: usize) -> View {
        if let Some(advice) = &found.link {
            return View { warnings: found.warnings.clone(), ..link::view(advice) };
        }
        let choice = match found.choice() {
            Choice::Unneeded => "Neither is needed",
            Choice::Resend => "Resend",
            Choice::Fec => "FEC",
            Choice::Neither => "Neither is enough",
        };
        let (resent, coded) = (&found.retransmission, &found.fec);
        let [resending, fec] = [resent.overhead, coded.overhead].map(words::percent);
        let mut detail = format!("Resending adds {resending} to the stream, and FEC {fec}.");
        for (way, meets_target, residual_loss) in
            [("Resending", resent.meets_target, resent.residual_loss), ("FEC", coded.meets_target, coded.residual_loss)]
        {
            if !meets_target {
                detail += &format!(" {way} misses the target: {} of packets stay missing.", words::loss(residual_loss));
            }
        }
        let way = if resent.meets_target == coded.meets_target { "cheaper" } else { "only" };
        let mut view = View::of(Finding::new(format!("The {way} way to meet the target"), choice, detail));
        if let Some(rtt_ms) = found.crossing_rtt_ms {
            let by_delay = found
                .crossing_delay_ms
                .map(|ms| format!(" At your round trip it needs {} ms of delay.", words::amount(ms)));
            let detail = format!("Up to this round trip, resending meets the target.{}", by_delay.unwrap_or_default());
            view.findings.push(Finding::new("Where they cross", format!("{} ms", words::amount(rtt_ms)), detail));
        }
        view.figures.push(recovery::figure(found, self.loss));
        let replays = [("FEC, counting blocks", coded.replay), ("resending, counting packets", resent.replay)];
        view.notes.extend(
            replays.into_iter().filter_map(|(way, own)| Some(format!("With {way}, a replay has {}.", own?.words()))),
        );
        view.warnings = found.warnings.clone();
        view
    }
}
