//! The clients of `unicast` and `relay`, who each have a rate of their own.

use super::charts::{Cell, Table};
use crate::plan::report::{ClientReport, RelayClass, RelayPlace, StreamReport};
use crate::scenario::serving::Scheduler;

pub const CLASSES: [(RelayClass, &str); 3] =
    [(RelayClass::High, "High"), (RelayClass::Mid, "Mid"), (RelayClass::Low, "Low")];

pub fn scheduler_name(scheduler: Scheduler) -> &'static str {
    match scheduler {
        Scheduler::Layer => "Lowest layer first",
        Scheduler::Deadline => "Earliest deadline first",
        Scheduler::Frame => "A slot for each frame",
    }
}

pub fn name(clients: &[ClientReport], row: usize) -> String {
    clients[row].name.clone().unwrap_or(format!("Row {}", row + 1))
}

pub fn source(place: &RelayPlace) -> &str {
    place.parent.as_deref().unwrap_or(if place.hops == 0 { "Refused" } else { "Server" })
}

/// The first `most` clients.
pub fn table(clients: &[ClientReport], most: usize) -> Table {
    let is_relayed = clients.first().is_none_or(|client| client.place.is_some());
    let own: &[&str] = if is_relayed { &["Class", "Fed by", "Hops"] } else { &["Admitted", "Can use (kbit/s)"] };
    let mut table = Table::new(&[&["Client"], own, &["Gets (kbit/s)"]].concat());
    for (row, client) in clients.iter().enumerate().take(most) {
        let own = match &client.place {
            Some(place) => {
                vec![
                    Cell::text(CLASSES[place.class as usize].1),
                    Cell::text(source(place)),
                    Cell::amount(place.hops.into()),
                ]
            }
            None => vec![Cell::amount(client.admitted), Cell::amount(client.need_kbps)],
        };
        table
            .add(None, [vec![Cell::text(name(clients, row))], own, vec![Cell::amount(client.allocated_kbps)]].concat());
    }
    table
}

/// Simulated streams, each with its colour in a chart and its name.
pub fn streams<'a>(heading: &str, streams: impl Iterator<Item = (Option<usize>, String, &'a StreamReport)>) -> Table {
    let mut table =
        Table::new(&[heading, "Mean", "Spread", "No base (%)", "Sent", "Lost", "Late", "Wasted", "Rate used (%)"]);
    for (colour, name, own) in streams {
        let first = [
            Cell::text(name),
            Cell::score(own.mean_quality),
            Cell::score(own.quality_spread),
            Cell::percent(own.outage_share),
        ];
        let packets = [own.sent_packets, own.lost_packets, own.late_packets, own.wasted_packets].map(Cell::amount);
        table.add(colour, first.into_iter().chain(packets).chain([Cell::percent(own.allocation_use)]));
    }
    table
}
