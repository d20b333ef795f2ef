//! What Watch really showed, beside what the model says.

use schemars::JsonSchema;
use serde::Deserialize;

use super::programme::Pane;
use super::similarity::psnr;
use crate::present::charts::{Cell, Table};
use crate::words::{self, Metric};

/// One pane's counts so far.
#[derive(Deserialize, JsonSchema)]
pub struct Seen {
    /// Frames on the clock, with those that were skipped, and how many of them had no new picture.
    frames: f64,
    frozen: f64,
    /// For each stream, the pictures that were drawn from it, and the rate that its encode came to.
    drawn: Vec<f64>,
    kbps: Vec<f64>,
    /// Sums over all of those pictures.
    squared_error: f64,
    ssim: f64,
}

#[derive(Deserialize, JsonSchema)]
pub struct Shown {
    pane: Pane,
    seen: Seen,
}

pub fn table(panes: &[Shown]) -> Table {
    let metric = Metric(panes.first().map_or("", |own| &own.pane.metric));
    let mut table = Table::new(&[
        "Pane",
        "Frozen (%)",
        "Model's frozen (%)",
        "Rate (kbit/s)",
        "Plan's rate (kbit/s)",
        "PSNR (dB)",
        "SSIM",
        &format!("Model's {}", metric.heading()),
    ]);
    for Shown { pane, seen } in panes {
        let drawn: f64 = seen.drawn.iter().sum();
        let mean = |sum: f64, cell: fn(f64) -> Cell| if drawn > 0.0 { cell(sum / drawn) } else { Cell::text("") };
        let streams = || pane.streams.iter().zip(&seen.drawn);
        let cells = [
            Cell::text(&pane.name),
            Cell::percent(seen.frozen / seen.frames.max(1.0)),
            Cell::percent(pane.frozen),
            mean(seen.kbps.iter().zip(&seen.drawn).map(|(kbps, times)| kbps * times).sum(), |kbps| {
                Cell::amount(words::round(kbps, 3))
            }),
            mean(streams().map(|(stream, times)| stream.kbps * times).sum(), Cell::amount),
            mean(seen.squared_error, |error| Cell::score(psnr(error))),
            mean(seen.ssim, Cell::score),
            mean(streams().map(|(stream, times)| stream.quality * times).sum(), Cell::score),
        ];
        table.add(None, cells);
    }
    table
}
