//! The schedulers of `unicast`, and the replay of `relay`.

use super::charts::{Cell, Table};
use super::figures::{frames, timeline};
use super::{Presented, View, clients};
use crate::questions::replay::{Replay, ReplayRequest};
use crate::questions::schedule::{ScheduleRequest, Schedules};
use crate::scenario::Scenario;

/// The joins, leaves and moves that one row names.
const SHOWN_CHANGES: usize = 6;

impl Presented for ScheduleRequest {
    fn view(&self, scenario: &Scenario, all: &Schedules, _: usize) -> View {
        let note = "Late packets were given up, mostly top layers that the rate has no room for. Wasted ones arrived behind a gap in their frame.";
        let seeds = (all.seeds > 1).then(|| format!("The table gives means over {} seeds.", all.seeds));
        View {
            figures: vec![frames::figure(all, scenario.document.outage_quality.get())],
            notes: seeds.into_iter().chain([note.into()]).collect(),
            ..View::default()
        }
    }
}

impl Presented for ReplayRequest {
    fn view(&self, _: &Scenario, replay: &Replay, _: usize) -> View {
        let mut table = Table::new(&["Time (s)", "High", "Mid", "Low", "Sent", "Spare", "Changes"]);
        for moment in &replay.moments {
            let placed = moment.placed.iter().filter_map(|client| {
                Some(format!("{} ← {}", client.name.as_ref()?, clients::source(client.place.as_ref()?)))
            });
            let mut changes = moment.left.iter().map(|name| format!("{name} leaves")).chain(placed);
            let mut shown: Vec<String> = changes.by_ref().take(SHOWN_CHANGES).collect();
            shown.extend(changes.next().map(|_| "…".into()));
            let numbers = [moment.at_s].into_iter().chain(moment.class_kbps).chain([moment.sent_kbps]);
            let spare = replay.budget_kbps.map(|budget| (budget - moment.sent_kbps).round().max(0.0));
            let spare = spare.map_or(Cell::text("no limit"), Cell::amount);
            table.add(None, numbers.map(Cell::amount).chain([spare, Cell::text(shown.join(", "))]));
        }
        let figures = timeline::end_s(replay).map(|end_s| timeline::quality(replay, end_s)).into_iter().collect();
        View { figures, tables: vec![("The classes' rates, in kbit/s".into(), table)], ..View::default() }
    }
}
