//! One figure, as an SVG file that stands alone.

use quick_xml::escape::escape;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::title_named;
use crate::error::{Error, Result};
use crate::present::Presented;
use crate::present::charts::{self, Figure, Frame, Theme};
use crate::present::figures::Scene;
use crate::questions::compare::{CompareRequest, compare};
use crate::scenario::Scenario;
use crate::scenario::problem::Problem;
use crate::{methods, words};

/// Narrower than this the labels collide, and wider the marks are lost.
const WIDTHS: std::ops::RangeInclusive<u32> = 280..=4000;

/// Which title a chart shows, and how it looks.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct ChartOptions {
    /// The name of the title to show, where there are several.
    title: Option<String>,
    /// The width in pixels, from 280 to 4000.
    width: u32,
    /// Whether to draw for a dark page.
    dark: bool,
}

impl Default for ChartOptions {
    fn default() -> Self {
        Self { title: None, width: 760, dark: false }
    }
}

impl ChartOptions {
    /// Chooses the title by name, where there are several.
    #[must_use]
    pub fn title(self, name: &str) -> Self {
        Self { title: Some(name.into()), ..self }
    }

    /// Gives the width in pixels, from 280 to 4000. Default: 760.
    #[must_use]
    pub fn width(self, pixels: u32) -> Self {
        Self { width: pixels, ..self }
    }

    /// Draws for a dark page. Default: for a light one.
    #[must_use]
    pub fn dark(self, dark: bool) -> Self {
        Self { dark, ..self }
    }
}

/// A figure of the page, as a file.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Chart {
    /// Its heading.
    pub title: String,
    /// What it shows, in a sentence: a caption, or the text that stands in for it.
    pub summary: String,
    /// An SVG document that needs no script, style sheet or network.
    pub svg: String,
}

/// Plans a scenario, and draws the figure with this name.
///
/// A plan of layers has `clusters`, `layers`, `quality` and `curve`, and some methods add their own.
/// `compare` runs the comparison of methods. The error for any other name lists those that the plan has.
pub fn chart(scenario: &Scenario, name: &str, options: &ChartOptions) -> Result<Chart> {
    if !WIDTHS.contains(&options.width) {
        let message = format!("found {}; give {} to {} pixels", options.width, WIDTHS.start(), WIDTHS.end());
        return Err(Error::invalid("width", message));
    }
    let figure = if name == "compare" { of_comparison(scenario, options) } else { of_plan(scenario, name, options) }?;
    let frame = Frame::new(&figure.plot, options.width.into(), figure.height as f64);
    let drawing = charts::svg(&figure.plot, &frame, Theme { dark: options.dark });
    let summary = figure.caption();
    let labels = format!(" role=\"img\">\n<title>{}</title>\n<desc>{}</desc>", escape(&figure.title), escape(&summary));
    // XML allows no control characters, even escaped, and a user's names may hold them.
    let is_forbidden = |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    Ok(Chart { svg: drawing.replacen('>', &labels, 1).replace(is_forbidden, " "), title: figure.title, summary })
}

fn of_comparison(scenario: &Scenario, options: &ChartOptions) -> Result<Figure> {
    if options.title.is_some() {
        return Err(Error::invalid("title", "a comparison covers all titles; leave the title out"));
    }
    (CompareRequest.view(scenario, &compare(scenario)?, 0).figures.pop())
        .ok_or_else(|| Error::invalid("compare", "no method has a plan to draw; compare them to see why"))
}

fn of_plan(scenario: &Scenario, name: &str, options: &ChartOptions) -> Result<Figure> {
    let problem = Problem::new(&scenario.document)?;
    let title = match &options.title {
        Some(title) => title_named(&problem, title)?,
        None if problem.titles.len() == 1 => 0,
        None => {
            return Err(Error::missing("title", format!("a chart is of one title; choose {}", super::names(&problem))));
        }
    };
    let solved = methods::solve(&problem, &scenario.document.method)?;
    let figures = Scene::new(&problem, &solved, title, Vec::new()).figures();
    let names: Vec<&str> = figures.iter().map(|figure| figure.name).chain(["compare"]).collect();
    figures.into_iter().find(|figure| figure.name == name).ok_or_else(|| {
        Error::invalid(
            "chart",
            format!("found {}; the charts of this plan are {}", words::quoted(name), names.join(", ")),
        )
    })
}
