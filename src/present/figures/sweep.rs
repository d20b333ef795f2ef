//! One number varied, with the plan made anew and with it held.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::present::charts::axis::Axis;
use crate::present::charts::plot::{Ink, Plot, Shape};
use crate::present::charts::{Cell, Figure, Table};
use crate::questions::scores::{Scored, Scores};
use crate::words::{self, Metric};

/// The number that a sweep varies, and how to show it.
#[derive(Clone, Debug, Default, Deserialize, JsonSchema)]
pub struct Varied {
    pub path: String,
    pub label: String,
    /// With `%`, values are fractions.
    pub unit: String,
    pub from: f64,
    pub to: f64,
    /// Its value in the scenario, if it has one.
    pub now: Option<f64>,
    /// Whether to draw the compared methods, in place of today's plan and a fresh one.
    #[serde(default)]
    pub compare: bool,
}

/// The scores at one value, or why there are none.
#[derive(Serialize, Deserialize)]
pub struct Swept {
    pub value: f64,
    pub result: Scored,
}

pub struct Curves<'a> {
    pub varied: &'a Varied,
    pub metric: Metric<'a>,
    pub replanned: &'a [Swept],
    /// At the same values; empty where the plan cannot be held.
    pub held: &'a [Swept],
}

type Measure = fn(&Scores) -> f64;

impl Varied {
    /// A number that is known only by its path.
    pub fn by_path(path: &str) -> Self {
        Self { path: path.into(), label: path.into(), ..Self::default() }
    }

    pub(super) fn in_unit(&self, value: f64) -> f64 {
        if self.unit == "%" { value * 100.0 } else { value }
    }

    pub fn words(&self, value: f64) -> String {
        let space = if matches!(self.unit.as_str(), "" | "%" | "×") { "" } else { " " };
        format!("{}{space}{}", words::significant(self.in_unit(value), 4), self.unit)
    }

    pub(super) fn heading(&self) -> String {
        if self.unit.is_empty() { self.label.clone() } else { format!("{} ({})", self.label, self.unit) }
    }
}

impl Curves<'_> {
    pub fn figures(&self) -> Vec<Figure> {
        let (quality, served): (Measure, Measure) = (Scores::seen, |r| 100.0 * (1.0 - r.unserved_share));
        let heading = format!("Mean {} seen", self.metric.heading());
        vec![
            self.figure("sweep-quality", "Quality", &heading, quality, self.widest_gap()),
            self.figure("sweep-served", "Viewers served", "Served (%)", served, self.where_it_breaks()),
        ]
    }

    fn figure(&self, name: &'static str, title: &str, heading: &str, measure: Measure, summary: String) -> Figure {
        let varied = self.varied;
        let x = Axis::around(&varied.heading(), self.replanned.iter().map(|point| varied.in_unit(point.value)));
        let results = self.replanned.iter().chain(self.held).filter_map(|point| point.result.as_ref().ok());
        let mut plot = Plot::new(x, Axis::around(heading, results.map(measure)));
        for (words, ink, points) in
            [("Plan held", Ink::Neutral, self.held), ("Re-planned", Ink::Accent, self.replanned)]
        {
            let at = |point: &Swept| Some((varied.in_unit(point.value), measure(point.result.as_ref().ok()?)));
            for run in points.split(|point| point.result.is_err()) {
                plot.add(Shape::Line(run.iter().filter_map(at).collect()), ink);
            }
            for (point, at) in points.iter().filter_map(|point| Some((point, at(point)?))) {
                let tip = format!("{words} at {}\n{heading}: {}", varied.words(point.value), words::score(at.1));
                plot.add(Shape::Dot(at, if ink == Ink::Accent { 3.0 } else { 4.5 }), ink).tip(tip);
            }
            if !points.is_empty() {
                plot.key(words, ink);
            }
        }
        if let Some(now) = varied.now.filter(|now| (varied.from..=varied.to).contains(now)) {
            plot.rule(varied.in_unit(now), Ink::Muted);
            plot.dashed_key("Now", Ink::Muted);
        }
        let mut table = Table::new(&[&varied.heading(), "Re-planned", "Plan held"]);
        let cell = |point: Option<&Swept>| match point.and_then(|point| point.result.as_ref().ok()) {
            Some(report) => Cell::score(measure(report)),
            None => Cell::text("no plan"),
        };
        for (index, point) in self.replanned.iter().enumerate() {
            let value = Cell::number(varied.in_unit(point.value), |value| words::significant(value, 4));
            table.add(None, [value, cell(Some(point)), cell(self.held.get(index))]);
        }
        Figure { height: 260, ..Figure::new(name, title, summary, plot, table) }
    }

    fn widest_gap(&self) -> String {
        let gap = |(fresh, held): (&Swept, &Swept)| {
            Some((fresh.result.as_ref().ok()?.seen() - held.result.as_ref().ok()?.seen(), fresh.value))
        };
        match self.replanned.iter().zip(self.held).filter_map(gap).max_by(|a, b| a.0.total_cmp(&b.0)) {
            None => "Today's plan cannot be held over this range.".into(),
            Some((..1e-3, _)) => "Re-planning gains no quality over today's plan in this range.".into(),
            Some((gap, value)) => {
                format!(
                    "Re-planning gains up to {} over today's plan, at {}.",
                    self.metric.gap(gap),
                    self.varied.words(value)
                )
            }
        }
    }

    fn where_it_breaks(&self) -> String {
        let (subject, points) =
            if self.held.is_empty() { ("A fresh plan", self.replanned) } else { ("Today's plan", self.held) };
        let served =
            points.iter().filter_map(|point| Some((1.0 - point.result.as_ref().ok()?.unserved_share, point.value)));
        match served.min_by(|a, b| a.0.total_cmp(&b.0)) {
            None => format!("{subject} fits none of these values."),
            Some((1.0.., _)) => format!("{subject} serves every viewer wherever it fits."),
            Some((least, value)) => {
                format!(
                    "{subject} serves fewest at {}: {} of viewers.",
                    self.varied.words(value),
                    words::percent(least)
                )
            }
        }
    }
}
