//! What each client could use and what it gets, with the water level over them.

use super::Scene;
use super::tree::{add_class_keys, class_ink};
use crate::order;
use crate::plan::report::ClientReport;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::words;

/// Past this many clients, a bar stands for its neighbours too.
const MOST_BARS: usize = 60;

pub fn figure(scene: &Scene) -> Option<Figure> {
    let clients = scene.planned.clients.as_ref()?;
    let viewers_of = |(row, client): (usize, &ClientReport)| match client.place {
        Some(_) => 1.0,
        None => scene.title.links[row].heads * scene.title.share,
    };
    let mut sorted: Vec<(&ClientReport, f64)> =
        clients.iter().zip(clients.iter().enumerate().map(viewers_of)).filter(|(_, viewers)| *viewers > 0.0).collect();
    order::sort(&mut sorted, |(client, _)| client.need_kbps);
    let total: f64 = sorted.iter().map(|(_, viewers)| viewers).sum();
    let (_, neediest) = extent(sorted.iter().map(|(client, _)| client.need_kbps));
    let mut plot = Plot::new(
        Axis::linear("Viewers, by what they can use", 0.0, 1.0).of_shares(),
        Axis::linear("Rate", 0.0, neediest * 1.08).of_rates(),
    );
    let mut table = Table::new(&["Client", "Viewers", "Can use (kbit/s)", "Gets (kbit/s)"]);
    let mut left = 0.0;
    for alike in sorted.chunks(sorted.len().div_ceil(MOST_BARS).max(1)) {
        let ((client, own), viewers) = (alike[alike.len() / 2], alike.iter().map(|(_, viewers)| viewers).sum::<f64>());
        let (width, admitted) = (viewers / total, if client.place.is_some() { 1.0 } else { client.admitted / own });
        let name: String = client
            .name
            .as_deref()
            .filter(|_| alike.len() == 1)
            .unwrap_or("Clients like these")
            .chars()
            .take(40)
            .collect();
        let tip =
            format!("{name}\ncan use {}\ngets {}", words::rate(client.need_kbps), words::rate(client.allocated_kbps));
        let bar = |part: f64, kbps| Shape::Bar((left + 0.06 * width, 0.0), (left + (0.06 + 0.88 * part) * width, kbps));
        plot.add(bar(1.0, client.need_kbps), Ink::Neutral).opacity(0.35).tip(&tip);
        plot.add(
            bar(admitted, client.allocated_kbps),
            client.place.as_ref().map_or(Ink::Layer(0), |place| class_ink(place.class)),
        )
        .tip(tip);
        let numbers = [viewers, client.need_kbps, client.allocated_kbps].map(Cell::amount);
        table.add(None, [Cell::text(name)].into_iter().chain(numbers));
        left += width;
    }
    if clients.iter().all(|client| client.place.is_none()) {
        plot.key("Gets", Ink::Layer(0));
    } else {
        add_class_keys(&mut plot);
    }
    plot.key("Could use", Ink::Neutral).opacity(0.35);
    let level = scene.report.water_level_kbps.filter(|&level| level < neediest);
    if let Some(level) = level {
        plot.add(Shape::Dashes(vec![(0.0, level), (1.0, level)]), Ink::Text);
        plot.label((0.0, level + 0.045 * neediest), format!("Level: {}", words::rate(level)), Side::Right, Ink::Text);
    }
    let used = scene.report.budget_kbps.map(|budget| {
        format!(" {} of the budget is used.", words::percent((scene.report.spent_kbps / budget).min(1.0)))
    });
    let rule = level.map_or("Each bar is a client.".into(), |level| {
        format!("Each client gets what it can use, up to {}.", words::rate(level))
    });
    Some(Figure::new("water", "Needs and allocations", rule + &used.unwrap_or_default(), plot, table))
}
