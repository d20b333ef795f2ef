//! The curve that the browser's encodes of a clip make.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::similarity::psnr;
use crate::import::imported::Imported;
use crate::import::{self, Options};
use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Point, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::scenario::curve::Codec;
use crate::words::{self, Metric};
use crate::{Result, Warning};

/// One encode, with its means over the frames.
#[derive(Deserialize, JsonSchema)]
pub struct Measured {
    /// What came out, which is not quite what was asked for.
    kbps: f64,
    width: u16,
    height: u16,
    squared_error: f64,
    ssim: f64,
}

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum FrameMetric {
    Psnr,
    Ssim,
}

#[derive(Deserialize, JsonSchema)]
pub struct MeasuredRequest {
    /// At least one. Those of one height lie together.
    encodes: Vec<Measured>,
    metric: FrameMetric,
    codec: Codec,
    /// What made them, in words.
    encoder: String,
    /// The names of the scenario's titles, which decide where the curve goes.
    titles: Vec<Option<String>>,
}

#[derive(Serialize, JsonSchema)]
pub struct MeasuredCurve {
    figure: Figure,
    /// As JSON.
    edits: String,
}

pub fn measured(MeasuredRequest { encodes, metric, codec, encoder, titles }: MeasuredRequest) -> Result<MeasuredCurve> {
    let point = |encode: &Measured| {
        let quality = match metric {
            FrameMetric::Psnr => psnr(encode.squared_error),
            FrameMetric::Ssim => encode.ssim,
        };
        ((encode.kbps * 10.0).ceil() / 10.0, words::round(quality, 5))
    };
    let (name, codec) = (words::name_of(metric), words::name_of(codec));
    // The importer has the rules for points that fall or repeat. With so many decimals, none looks like thousands.
    let rows = encodes.iter().fold(format!("kbps,width,height,codec,{name}"), |rows, encode| {
        let (kbps, quality) = point(encode);
        rows + &format!("\n{kbps:.4},{},{},{codec},{quality:.6}", encode.width, encode.height)
    });
    let mut curve = import::curve(rows.as_bytes(), &Options::default().column("title", "none"))?;
    let message = format!("the curve was measured with {encoder}; your own encoder will differ");
    curve.notes = vec![Warning::new("browser_encoder", "", message)];

    let metric = Metric(&name);
    let (lowest, highest) = extent(encodes.iter().map(|encode| point(encode).0));
    let x = Axis::log("Video rate", lowest / 1.3, highest * 1.3).of_rates();
    let mut plot = Plot::new(x, Axis::around(&metric.heading(), encodes.iter().map(|encode| point(encode).1)));
    let mut table = Table::new(&["Height", "Rate (kbit/s)", &metric.heading()]);
    for (index, same) in encodes.chunk_by(|a, b| a.height == b.height).enumerate() {
        let (name, mut line) = (format!("{}p", same[0].height), same.iter().map(point).collect::<Vec<Point>>());
        line.sort_by(|a, b| a.0.total_cmp(&b.0));
        for &(kbps, quality) in &line {
            let tip = format!("{name}\n{}\n{}", words::rate(kbps), metric.quality(quality));
            plot.add(Shape::Dot((kbps, quality), 3.5), Ink::Layer(index)).tip(tip);
            table.add(Some(index), [Cell::text(&name), Cell::amount(kbps), Cell::score(quality)]);
        }
        plot.add(Shape::Line(line), Ink::Layer(index));
        plot.key(name, Ink::Layer(index));
    }
    let summary = format!("{}, each scored at the largest size.", words::counted(encodes.len(), "encode"));
    let figure = Figure::new("measured", "Measured curve", summary, plot, table);
    Ok(MeasuredCurve { figure, edits: Imported::Curve(curve).edits(titles) })
}
