//! The schedulers of `unicast`, the replay of `relay`, and FEC against retransmission.

use schemars::JsonSchema;
use serde::Serialize;

use super::answer::{AnswerView, Finding};
use crate::present::charts::Figure;
use crate::present::charts::text;
use crate::present::figures::{frames, recovery, tree};
use crate::scenario::method::Method;
use crate::scenario::serving::Scheme;
use crate::units::Seconds;
use crate::{RecoveryQuery, Result, Scenario};

/// `client` is empty for the usual one.
pub fn schedules(scenario: &Scenario, client: &str) -> Result<AnswerView> {
    let all = crate::schedule(scenario, Some(client).filter(|client| !client.is_empty()), 1)?;
    let note = "Late packets were given up, mostly top layers that the rate has no room for. Wasted ones arrived behind a gap in their frame.";
    Ok(AnswerView {
        findings: Vec::new(),
        figures: vec![frames::figure(&all, scenario.document.outage_quality.get())],
        notes: vec![note.into()],
    })
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct ReplayView {
    pub end_s: f64,
    pub figures: Vec<Figure>,
}

pub fn replay(scenario: &Scenario, title: usize, at_s: f64) -> Result<ReplayView> {
    let replay = crate::replay(scenario, title)?;
    let times = || replay.moments.iter().map(|moment| moment.at_s);
    let (Some(first_s), Some(last_s)) = (times().next(), times().next_back()) else {
        return Ok(ReplayView { end_s: 1.0, figures: Vec::new() });
    };
    let end_s = (last_s * 1.05 + 1.0).ceil();
    let at_s = at_s.clamp(0.0, end_s);
    let mut then = scenario.clone();
    if let Method::Relay(options) = &mut then.document.method {
        (options.scheme, options.duration_s) = (Scheme::Classes, Seconds::new(at_s.clamp(first_s, last_s)).ok());
    }
    let clients = crate::plan(&then)?.titles.swap_remove(title).clients.filter(|_| at_s >= first_s).unwrap_or_default();
    Ok(ReplayView {
        end_s,
        figures: vec![
            tree::rates(&replay, at_s, end_s),
            tree::of_clients(&clients, "forwarding", "Forwarding at this time"),
        ],
    })
}

pub fn recovery(query: &str) -> Result<AnswerView> {
    let query: RecoveryQuery = super::parsed(query)?;
    let found = query.answer()?;
    let (fec, resending) = (&found.fec, &found.retransmission);
    let choice = match (resending.meets_target, fec.meets_target) {
        _ if fec.meets_target && fec.parity == 0 => "Neither is needed",
        (true, _) if !fec.meets_target || resending.overhead <= fec.overhead => "Resend",
        (_, true) => "FEC",
        _ => "Neither is enough",
    };
    let detail = format!(
        "Resending adds {} to the stream, and FEC {}.",
        text::percent(resending.overhead),
        text::percent(fec.overhead)
    );
    let mut view = AnswerView::of(Finding::new("The cheaper way to meet the target", choice, detail));
    if let Some(rtt_ms) = found.crossing_rtt_ms {
        let by_delay =
            found.crossing_delay_ms.map(|ms| format!(" At your round trip it needs {} ms of delay.", text::amount(ms)));
        let detail = format!("Up to this round trip, resending meets the target.{}", by_delay.unwrap_or_default());
        view.findings.push(Finding::new("Where they cross", format!("{} ms", text::amount(rtt_ms)), detail));
    }
    view.figures.push(recovery::figure(&found, query.loss()));
    Ok(view)
}
