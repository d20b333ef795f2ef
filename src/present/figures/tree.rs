//! Who forwards to whom under `relay`.

use std::collections::BTreeMap;

use super::Scene;
use crate::order;
use crate::plan::report::{ClientReport, RelayClass};
use crate::present::charts::Figure;
use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::clients::{self, CLASSES};
use crate::words;

/// The chart shows the longest chains of each class, and their first hops.
const CHAINS_PER_CLASS: usize = 3;
const MOST_HOPS: usize = 8;
const TABLE_ROWS: usize = 100;

pub fn class_ink(class: RelayClass) -> Ink {
    Ink::Layer(class as usize)
}

pub fn add_class_keys(plot: &mut Plot) {
    for (class, name) in CLASSES {
        plot.key(format!("{name} class"), class_ink(class));
    }
}

fn short_name(client: &ClientReport) -> String {
    words::label(client.name.as_deref().unwrap_or_default(), 12)
}

pub fn figure(scene: &Scene) -> Option<Figure> {
    let clients = scene.planned.clients.as_ref().filter(|_| scene.report.method == "relay")?;
    Some(of_clients(clients, "tree", "Forwarding at the end"))
}

pub fn of_clients(clients: &[ClientReport], name: &'static str, title: &str) -> Figure {
    let placed = || clients.iter().filter_map(|client| Some((client, client.place.as_ref()?)));
    let followers: BTreeMap<&str, &ClientReport> =
        placed().filter_map(|(client, place)| Some((place.parent.as_deref()?, client))).collect();
    let mut shown: Vec<(RelayClass, Vec<&ClientReport>)> = Vec::new();
    for (class, _) in CLASSES {
        let heads = placed().filter(|(_, place)| place.hops == 1 && place.class == class);
        let mut chains: Vec<Vec<_>> = heads
            .map(|(head, _)| {
                std::iter::successors(Some(head), |client| followers.get(client.name.as_deref()?).copied()).collect()
            })
            .collect();
        order::sort(&mut chains, |chain| -(chain.len() as f64));
        shown.extend(chains.into_iter().take(CHAINS_PER_CLASS).map(|chain| (class, chain)));
    }
    let (rows, hops) =
        (shown.len().max(1), shown.iter().map(|(_, chain)| chain.len().min(MOST_HOPS)).max().unwrap_or(0).max(3));
    let mut plot = Plot::new(Axis::whole("Hops from the server", -0.45, hops as f64 + 0.9), Axis::rows(rows));
    let server = (0.0, rows as f64 / 2.0);
    for (rank, (class, chain)) in shown.iter().enumerate() {
        let (y, ink) = ((rows - rank) as f64 - 0.65, class_ink(*class));
        let spots = || (1..).map(|hop| (f64::from(hop), y)).zip(chain.iter().take(MOST_HOPS));
        plot.add(Shape::Line([server].into_iter().chain(spots().map(|(at, _)| at)).collect()), ink);
        for (at, client) in spots() {
            let tip = format!(
                "{}\ngets {}\non a link of {}",
                short_name(client),
                words::rate(client.allocated_kbps),
                words::rate(client.need_kbps)
            );
            plot.add(Shape::Dot(at, 7.0), ink).tip(tip);
            plot.label(at, short_name(client), Side::Above, Ink::Text);
        }
        if chain.len() > MOST_HOPS {
            plot.label((MOST_HOPS as f64 + 0.15, y), format!("+{}", chain.len() - MOST_HOPS), Side::Right, Ink::Muted);
        }
    }
    plot.add(Shape::Dot(server, 9.0), Ink::Text);
    plot.label(server, "Server", Side::Above, Ink::Text);
    add_class_keys(&mut plot);

    let table = clients::table(clients, TABLE_ROWS);
    let count = |is_counted: fn(u32) -> bool| placed().filter(|(_, place)| is_counted(place.hops)).count();
    let (direct, forwarded, refused) = (count(|hops| hops == 1), count(|hops| hops > 1), count(|hops| hops == 0));
    let mut summary = format!("Fed by the server: {direct}. Forwarded: {forwarded}. Refused: {refused}.");
    if refused > 0 {
        summary += " A viewer is refused for a link too slow to play, or for want of room, and does not ask again.";
    }
    let hidden = direct + forwarded - shown.iter().map(|(_, chain)| chain.len().min(MOST_HOPS)).sum::<usize>();
    if hidden > 0 {
        let listed = if clients.len() > TABLE_ROWS { format!("the first {TABLE_ROWS}") } else { "them all".into() };
        summary += &format!(
            " The first {MOST_HOPS} hops of the longest chains are drawn, which leaves out {}; the table lists {listed}.",
            words::counted(hidden, "viewer")
        );
    }
    Figure::new(name, title, summary, plot, table)
}
