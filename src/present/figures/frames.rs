//! One `unicast` client's quality, frame by frame, under each scheduler.

use crate::present::charts::Figure;
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::clients;
use crate::questions::schedule::Schedules;
use crate::words::{self, Metric};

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
    let named = || all.schedules.iter().map(|own| (clients::scheduler_name(own.figures.scheduler), &own.figures));
    for (index, (name, _)) in named().enumerate() {
        plot.key(name, Ink::Layer(index));
    }
    let table =
        clients::streams("Scheduler", named().enumerate().map(|(index, (name, own))| (Some(index), name.into(), own)));
    let rates: Vec<String> =
        all.allocation.iter().take(6).map(|&(at_s, kbps)| format!("{} from {at_s} s", words::rate(kbps))).collect();
    let client: String = all.client.chars().take(40).collect();
    let summary = format!("“{client}” is given {}.", rates.join(", "));
    let legend = "A line that touches the foot lost that frame.".into();
    Figure { legend, ..Figure::new("frames", "Quality by frame", summary, plot, table) }
}
