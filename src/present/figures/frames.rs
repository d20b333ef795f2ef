//! One `unicast` client's quality, frame by frame, under each scheduler.

use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::text::{self, Metric};
use crate::present::charts::{Cell, Figure, Table};
use crate::questions::replay::Schedules;

const NAMES: [&str; 3] = ["Lowest layer first", "Earliest deadline first", "A slot for each frame"];
/// A longer run is drawn by its worst frame in each span.
const MOST_POINTS: usize = 600;

pub fn figure(all: &Schedules, outage_quality: f64) -> Figure {
    let metric = Metric(&all.metric);
    let frames = all.schedules[0].frame_quality.len();
    // Outages lie at the foot, so that they do not flatten the rest.
    let qualities = all
        .schedules
        .iter()
        .flat_map(|schedule| schedule.frame_quality.iter().copied())
        .filter(|&quality| quality != outage_quality);
    let mut plot = Plot::new(
        Axis::linear("Time in the video (s)", 0.0, frames as f64 / all.frame_rate),
        Axis::around(&metric.heading(), qualities),
    );
    let span = frames.div_ceil(MOST_POINTS);
    for (index, schedule) in all.schedules.iter().enumerate().rev() {
        let points = schedule
            .frame_quality
            .chunks(span)
            .enumerate()
            .map(|(i, same)| ((i * span) as f64 / all.frame_rate, extent(same.iter().copied()).0));
        plot.add(Shape::Line(points.collect()), Ink::Layer(index)).opacity(if index == 0 { 1.0 } else { 0.7 });
    }
    let mut table = Table::new(&["Scheduler", "Mean", "Spread", "No base (%)", "Late", "Wasted", "Rate used (%)"]);
    for (index, (schedule, name)) in all.schedules.iter().zip(NAMES).enumerate() {
        let own = &schedule.figures;
        plot.key(name, Ink::Layer(index));
        let scores = [own.mean_quality, own.quality_spread].map(|score| Cell::number(score, text::score));
        let packets = [own.late_packets, own.wasted_packets].map(|count| Cell::number(count, text::amount));
        let cells =
            [Cell::text(name)].into_iter().chain(scores).chain([Cell::percent(own.outage_share)]).chain(packets);
        table.add(Some(index), cells.chain([Cell::percent(own.allocation_use)]).collect());
    }
    let rates: Vec<String> =
        all.allocation.iter().take(6).map(|&(at_s, kbps)| format!("{} from {at_s} s", text::rate(kbps))).collect();
    let client: String = all.client.chars().take(40).collect();
    Figure::new(
        "frames",
        "Quality by frame",
        format!("“{client}” is given {}. A line that touches the foot lost that frame.", rates.join(", ")),
        plot,
        table,
    )
}
