//! What FEC and retransmission leave missing, against the round trip.

use crate::loss::Recovery;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

/// Rarer loss than this is drawn at the foot.
const FLOOR: f64 = 1e-9;

pub fn figure(recovery: &Recovery, loss: f64) -> Figure {
    let (fec, own) = (&recovery.fec, &recovery.retransmission);
    let (shortest, longest) = extent(recovery.by_round_trip.iter().map(|tried| tried.rtt_ms).chain([own.rtt_ms]));
    let (from, to) = (shortest * 0.9, longest * 1.5);
    let (least, _) = extent(
        recovery.by_round_trip.iter().map(|tried| tried.residual_loss).chain([fec.residual_loss, own.residual_loss]),
    );
    let mut plot = Plot::new(
        Axis::log("Round trip (ms)", from, to),
        Axis::log("Packets still missing", least.max(FLOOR) / 3.0, loss.max(FLOOR) * 3.0).of_shares(),
    );
    // Each count of retries holds from the round trip that no longer allows one more.
    let starts = [from].into_iter().chain(recovery.by_round_trip.iter().rev().map(|tried| tried.rtt_ms));
    let residuals = recovery.by_round_trip.iter().rev().map(|tried| tried.residual_loss).chain([loss]);
    plot.add(Shape::Line(super::steps(starts.zip(residuals), to)), Ink::Layer(1));
    plot.add(Shape::Line(vec![(from, fec.residual_loss), (to, fec.residual_loss)]), Ink::Layer(0));
    plot.add(Shape::Dot((own.rtt_ms, own.residual_loss), 6.0), Ink::Layer(1))
        .tip(format!("Your round trip\n{} missing", words::chance(own.residual_loss)));
    plot.label((own.rtt_ms, own.residual_loss), "Your link", Side::Above, Ink::Text);
    if let Some(rtt_ms) = recovery.crossing_rtt_ms {
        plot.rule(rtt_ms, Ink::Muted);
        plot.dashed_key("Where they cross", Ink::Muted);
    }
    let mut table = Table::new(&["Recovery", "Overhead (%)", "Still missing", "Meets the target"]);
    let rows = [
        (format!("FEC, {}+{}", fec.source, fec.parity), fec.overhead, fec.residual_loss, fec.meets_target),
        (format!("Resending, up to {}×", own.retries), own.overhead, own.residual_loss, own.meets_target),
    ];
    for (index, (name, overhead, residual, meets)) in rows.into_iter().enumerate() {
        plot.key(["FEC", "Resending"][index], Ink::Layer(index));
        table.add(
            Some(index),
            [
                Cell::text(name),
                Cell::percent(overhead),
                Cell::number(residual, words::chance),
                Cell::text(if meets { "Yes" } else { "No" }),
            ],
        );
    }
    Figure::new(
        "recovery",
        "FEC against resending",
        "A longer round trip leaves time for fewer retries. FEC does not depend on it.".into(),
        plot,
        table,
    )
}
