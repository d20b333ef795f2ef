//! Answers about two scenarios: drift, and handoff.

use super::charts::{Cell, Table};
use super::figures::handoff;
use super::scores::seen_and_unserved;
use super::{Finding, Presented, View};
use crate::questions::drift::{Drift, DriftRequest};
use crate::questions::handoff::{Handoff, HandoffRequest};
use crate::words::{self, Metric};

fn p_value(p: f64) -> String {
    if p < 1e-4 { "under 0.0001".into() } else { words::significant(p, 2) }
}

impl Presented for DriftRequest {
    fn view(&self, _: &Self::About, drift: &Drift, _: usize) -> View {
        let (p, level) = (p_value(drift.p_value), drift.significance);
        let (held, fresh) = (seen_and_unserved(&drift.held), seen_and_unserved(&drift.fresh));
        let findings = vec![
            Finding::new(
                "Has the audience drifted?",
                if drift.has_drifted { "Yes" } else { "Not measurably" },
                format!("Kolmogorov–Smirnov tests give p {p}. Under {level}, chance is an unlikely cause."),
            ),
            Finding::new(
                "Keeping the baseline's plan",
                Metric(&drift.fresh.metric).signed_gap(-drift.quality_lost),
                format!("On this audience it gives {held}, and the best plan ({}) {fresh}.", drift.fresh.label),
            ),
        ];
        let mut tests = Table::new(&["Test", "Largest gap (%)", "p"]);
        for test in &drift.tests {
            let name = format!("{} of {}", if test.field == "kbps" { "Speed" } else { "Loss" }, test.audience);
            tests.add(None, [Cell::text(name), Cell::percent(test.distance), Cell::number(test.p_value, p_value)]);
        }
        View { findings, tables: vec![("Tests of drift".into(), tests)], ..View::default() }
    }
}

impl Presented for HandoffRequest {
    fn view(&self, _: &Self::About, moved: &Handoff, _: usize) -> View {
        let [up, down, dropped] = [moved.up_share, moved.down_share, moved.dropped_share].map(words::percent);
        let detail = format!(
            "If the baseline's viewers move to this plan, {up} go up and {down} down, and {dropped} lose the video. Their mean quality changes by {}.",
            words::score(moved.quality_change)
        );
        let finding = Finding::new("Mean change of rate in a handoff", words::rate(moved.mean_change_kbps), detail);
        View {
            figures: [handoff::figure(moved)].into_iter().chain(handoff::changes(moved)).collect(),
            ..View::of(finding)
        }
    }
}
