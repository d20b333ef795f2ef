//! Who forwards to whom under `relay`, and the classes' rates over time.

use std::collections::BTreeMap;

use super::Scene;
use crate::order;
use crate::plan::report::{ClientReport, RelayClass};
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::present::clients::{self, CLASSES};
use crate::questions::replay::{Moment, Replay};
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

/// The rates from the start to `end_s`, with a rule at `at_s`.
pub fn rates(replay: &Replay, at_s: f64, end_s: f64) -> Figure {
    let (_, most) = extent(replay.moments.iter().map(|moment| moment.sent_kbps));
    let mut plot = Plot::new(Axis::linear("Time (s)", 0.0, end_s), Axis::linear("Rate", 0.0, most * 1.08).of_rates());
    let steps = |rate: &dyn Fn(&Moment) -> f64| {
        super::steps(replay.moments.iter().map(|moment| (moment.at_s, rate(moment))), end_s)
    };
    plot.add(Shape::Dashes(steps(&|moment| moment.sent_kbps)), Ink::Muted);
    let now = replay.moments.iter().rfind(|moment| moment.at_s <= at_s).unwrap_or(&replay.moments[0]);
    let mut table = Table::new(&["Class", "Rate now (kbit/s)"]);
    for (index, (class, name)) in CLASSES.into_iter().enumerate() {
        plot.add(Shape::Line(steps(&|moment| moment.class_kbps[index])), class_ink(class));
        plot.add(Shape::Dot((at_s, now.class_kbps[index]), 5.0), class_ink(class))
            .tip(format!("{name} class\n{}", words::rate(now.class_kbps[index])));
        table.add(Some(index), [Cell::text(name), Cell::amount(now.class_kbps[index])]);
    }
    plot.rule(at_s, Ink::Text);
    add_class_keys(&mut plot);
    plot.dashed_key("All that the server sends", Ink::Muted);
    let [high, mid, low] = now.class_kbps.map(words::amount);
    Figure::new(
        "rates",
        "Rates over time",
        format!("At {} s the classes get {high}, {mid} and {low} kbit/s.", words::significant(at_s, 4)),
        plot,
        table,
    )
}
