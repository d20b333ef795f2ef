//! Draws a plot with plotters, and finds what lies at a pixel.

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::axis::Axis;
use super::labels::{self, FONT_SIZE, LINE_HEIGHT, Labels};
use super::plot::{Ink, Mark, Plot, Point, Shape, Side, Tip};
use super::theme::Theme;
use crate::words;

const FONT: &str = "system-ui, sans-serif";
const SWATCH_WIDTH: f64 = 14.0;
/// The pointer finds a mark this many pixels away.
const REACH: f64 = 10.0;

type Drawn<B> = Result<(), DrawingAreaErrorKind<<B as DrawingBackend>::ErrorType>>;

#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub theme: Theme,
    /// The back end's pixels for each CSS pixel.
    pub density: f64,
    /// The layer to light, by fading the others.
    pub lit: Option<usize>,
}

/// Where a plot's parts lie, in CSS pixels.
#[derive(Clone, Debug)]
pub struct Frame {
    size: Point,
    left: f64,
    right: f64,
    top: f64,
    bottom: f64,
    keys: Vec<Point>,
}

impl Frame {
    pub fn new(plot: &Plot, width: f64, height: f64) -> Self {
        let size = (width.max(160.0), height.max(120.0));
        let (mut at, mut keys) = ((0.0, LINE_HEIGHT / 2.0), Vec::new());
        for key in &plot.legend {
            let room = SWATCH_WIDTH + labels::width(key.tip.as_deref().unwrap_or_default());
            if at.0 > 0.0 && at.0 + room > size.0 {
                at = (0.0, at.1 + LINE_HEIGHT + 2.0);
            }
            keys.push(at);
            at.0 += room + 10.0;
        }
        let legend_height = keys.last().map_or(0.0, |last| last.1 + LINE_HEIGHT);
        let top = (legend_height + if plot.y.label.is_empty() { 2.0 } else { 26.0 }).round().min(size.1 / 2.0);
        let widest_tick = plot.y.ticks(6).iter().map(|&tick| labels::width(&plot.y.tick_text(tick))).reduce(f64::max);
        // At least as wide as usual ticks, so that the plot holds still as they change.
        let left = widest_tick.map_or(5.0, |widest| (widest + 10.0).round().clamp(38.0, 80.0));
        Self { size, left, right: size.0 - 14.0, top, bottom: size.1 - 40.0, keys }
    }

    pub fn hold_edges_of(&mut self, other: &Self) {
        (self.left, self.top) = (other.left, other.top);
    }

    pub fn pixel(&self, plot: &Plot, (x, y): Point) -> Point {
        let (across, up) = (plot.x.position(x), plot.y.position(y));
        (self.left + across * (self.right - self.left), self.bottom - up * (self.bottom - self.top))
    }

    pub fn value(&self, plot: &Plot, (x, y): Point) -> Point {
        let (across, up) = ((x - self.left) / (self.right - self.left), (self.bottom - y) / (self.bottom - self.top));
        (plot.x.value(across), plot.y.value(up))
    }

    /// The tip of the nearest mark within reach; of the topmost, on a tie.
    pub fn tip_at(&self, plot: &Plot, (x, y): Point) -> Option<Tip> {
        let to_box = |a: Point, b: Point| {
            let (a, b) = (self.pixel(plot, a), self.pixel(plot, b));
            (x - x.clamp(a.0.min(b.0), a.0.max(b.0))).hypot(y - y.clamp(a.1.min(b.1), a.1.max(b.1)))
        };
        let distance = |mark: &Mark| match &mark.shape {
            Shape::Dot(at, _) => to_box(*at, *at),
            Shape::Bar(from, to) => to_box(*from, *to),
            Shape::Line(points) | Shape::Dashes(points) => {
                points.windows(2).map(|ends| to_box(ends[0], ends[1]) + REACH / 2.0).fold(f64::INFINITY, f64::min)
            }
            Shape::Label(..) => f64::INFINITY,
        };
        let near = plot.marks.iter().rev().filter(|mark| mark.tip.is_some()).map(|mark| (distance(mark), mark));
        let (_, mark) = near.filter(|&(distance, _)| distance <= REACH).min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Tip { text: mark.tip.clone()?, layer: mark.ink.layer() })
    }
}

pub fn draw<B: DrawingBackend>(backend: B, plot: &Plot, frame: &Frame, look: Look) -> Drawn<B> {
    Pen { area: backend.into_drawing_area(), plot, frame, look, font_size: FONT_SIZE * look.density }.draw()
}

pub fn svg(plot: &Plot, frame: &Frame, theme: Theme) -> String {
    /// plotters' SVG back end divides font sizes by this.
    const FONT_SHRINK: f64 = 1.24;
    let mut text = String::new();
    let area = SVGBackend::with_string(&mut text, (frame.size.0 as u32, frame.size.1 as u32)).into_drawing_area();
    let look = Look { theme, density: 1.0, lit: None };
    Pen { area, plot, frame, look, font_size: FONT_SIZE * FONT_SHRINK }.draw().expect("a string takes any drawing");
    text
}

struct Pen<'a, B: DrawingBackend> {
    area: DrawingArea<B, Shift>,
    plot: &'a Plot,
    frame: &'a Frame,
    look: Look,
    font_size: f64,
}

impl<B: DrawingBackend> Pen<'_, B> {
    fn draw(self) -> Drawn<B> {
        self.area.fill(&self.look.theme.surface())?;
        self.axes()?;
        let mut labels = Labels::new(self.frame.left, self.frame.size.0, self.frame.top);
        for mark in &self.plot.marks {
            self.mark(mark, &mut labels)?;
        }
        for (key, &at) in self.plot.legend.iter().zip(&self.frame.keys) {
            self.key(key, at)?;
        }
        self.area.present()
    }

    fn length(&self, css: f64) -> i32 {
        (css * self.look.density).round() as i32
    }

    fn device(&self, (x, y): Point) -> (i32, i32) {
        (self.length(x), self.length(y))
    }

    fn at(&self, value: Point) -> (i32, i32) {
        self.device(self.frame.pixel(self.plot, value))
    }

    fn font(&self, ink: Ink) -> TextStyle<'static> {
        (FONT, self.font_size).into_font().color(&self.look.theme.colour(ink))
    }

    fn text(&self, text: &str, at: Point, anchor: HPos, ink: Ink) -> Drawn<B> {
        let text = text.replace(|letter| words::is_control(letter) && !words::ISOLATE.contains(&letter), "");
        self.area.draw_text(&text, &self.font(ink).pos(Pos::new(anchor, VPos::Center)), self.device(at))
    }

    fn colour(&self, mark: &Mark) -> RGBAColor {
        let faded = self.look.lit.is_some() && mark.ink.layer().is_some() && mark.ink.layer() != self.look.lit;
        self.look.theme.colour(mark.ink).mix(mark.opacity * if faded { 0.2 } else { 1.0 })
    }

    fn axes(&self) -> Drawn<B> {
        let &Frame { size, left, right, top, bottom, .. } = self.frame;
        let (x, y): (Axis, Axis) = (self.plot.x.clone(), self.plot.y.clone());
        let mut chart = ChartBuilder::on(&self.area)
            .margin_top(self.length(top))
            .margin_right(self.length(size.0 - right))
            .x_label_area_size(self.length(size.1 - bottom))
            .y_label_area_size(self.length(left))
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_labels(((right - left) / 48.0) as usize)
            .y_labels(6)
            .bold_line_style(self.look.theme.grid().stroke_width(self.length(1.0) as u32))
            .axis_style(TRANSPARENT)
            .set_all_tick_mark_size(self.length(4.0))
            .label_style(self.font(Ink::Muted))
            .draw()?;
        self.text(&self.plot.x.label, (f64::midpoint(left, right), size.1 - 8.0), HPos::Center, Ink::Muted)?;
        self.text(&self.plot.y.label, (0.0, top - 16.0), HPos::Left, Ink::Muted)
    }

    fn dashes(&self, points: Vec<(i32, i32)>, colour: RGBAColor) -> Drawn<B> {
        let style = colour.stroke_width(self.length(1.3) as u32);
        self.area.draw(&DashedPathElement::new(points, self.length(4.0), self.length(3.0), style))
    }

    fn mark(&self, mark: &Mark, labels: &mut Labels) -> Drawn<B> {
        let colour = self.colour(mark);
        let path = |points: &[Point]| points.iter().map(|&point| self.at(point)).collect::<Vec<_>>();
        match &mark.shape {
            Shape::Dot(at, radius) => self.area.draw(&Circle::new(self.at(*at), self.length(*radius), colour.filled())),
            Shape::Bar(from, to) => self.area.draw(&Rectangle::new([self.at(*from), self.at(*to)], colour.filled())),
            Shape::Line(points) => {
                self.area.draw(&PathElement::new(path(points), colour.stroke_width(self.length(2.0) as u32)))
            }
            Shape::Dashes(points) => self.dashes(path(points), colour),
            Shape::Label(at, text, side) => {
                let Some((text, at)) = labels.place(self.frame.pixel(self.plot, *at), text, *side) else {
                    return Ok(());
                };
                let anchor = match side {
                    Side::Left => HPos::Right,
                    Side::Right => HPos::Left,
                    Side::Above => HPos::Center,
                };
                if *side == Side::Above {
                    // These lie among dots.
                    let half = labels::width(&text) / 2.0;
                    let corners = [(at.0 - half, at.1 - 8.0), (at.0 + half, at.1 + 7.0)].map(|at| self.device(at));
                    self.area.draw(&Rectangle::new(corners, self.look.theme.surface().mix(0.8).filled()))?;
                }
                self.text(&text, at, anchor, mark.ink)
            }
        }
    }

    fn key(&self, key: &Mark, (x, y): Point) -> Drawn<B> {
        if matches!(key.shape, Shape::Dashes(_)) {
            self.dashes(vec![self.device((x, y)), self.device((x + 11.0, y))], self.colour(key))?;
        } else {
            let corners = [self.device((x, y - 5.0)), self.device((x + 9.0, y + 4.0))];
            self.area.draw(&Rectangle::new(corners, self.colour(key).filled()))?;
        }
        self.text(key.tip.as_deref().unwrap_or_default(), (x + SWATCH_WIDTH, y), HPos::Left, Ink::Muted)
    }
}
