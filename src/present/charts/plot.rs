//! What a chart shows, in the units of its axes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::axis::Axis;

pub type Point = (f64, f64);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Plot {
    pub x: Axis,
    pub y: Axis,
    /// Drawn in order. Of labels that would overlap, the first is kept.
    pub marks: Vec<Mark>,
    /// Each mark's shape gives its swatch, and its tip the words.
    pub legend: Vec<Mark>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Mark {
    pub shape: Shape,
    pub ink: Ink,
    pub opacity: f64,
    /// The numbers that hovering shows.
    pub tip: Option<String>,
}

/// Sizes are in CSS pixels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Shape {
    Dot(Point, f64),
    Bar(Point, Point),
    Line(Vec<Point>),
    Dashes(Vec<Point>),
    Label(Point, String, Side),
}

/// The side of its point that a label lies on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Side {
    Left,
    Right,
    /// Clear of a handle there; under it where there is no room above.
    Above,
}

/// A colour by its meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ink {
    Layer(usize),
    Neutral,
    Text,
    Muted,
    Accent,
    Danger,
}

/// What lies under the pointer.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Tip {
    pub text: String,
    pub layer: Option<usize>,
}

impl Ink {
    /// The colour of a cluster: its layer's, or that of the unserved.
    pub fn of(layer: Option<usize>) -> Self {
        layer.map_or(Self::Neutral, Self::Layer)
    }

    pub fn layer(self) -> Option<usize> {
        if let Self::Layer(index) = self { Some(index) } else { None }
    }
}

impl Plot {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, marks: Vec::new(), legend: Vec::new() }
    }

    pub fn add(&mut self, shape: Shape, ink: Ink) -> &mut Mark {
        push(&mut self.marks, shape, ink)
    }

    pub fn label(&mut self, at: Point, text: impl Into<String>, side: Side, ink: Ink) {
        self.add(Shape::Label(at, text.into(), side), ink);
    }

    /// A dashed line from the bottom to the top.
    pub fn rule(&mut self, x: f64, ink: Ink) -> &mut Mark {
        self.add(Shape::Dashes(vec![(x, self.y.value(0.0)), (x, self.y.value(1.0))]), ink)
    }

    /// Explains a colour.
    pub fn key(&mut self, words: impl Into<String>, ink: Ink) -> &mut Mark {
        push(&mut self.legend, Shape::Dot((0.0, 0.0), 0.0), ink).tip(words)
    }

    /// Explains a dashed line.
    pub fn dashed_key(&mut self, words: impl Into<String>, ink: Ink) {
        push(&mut self.legend, Shape::Dashes(Vec::new()), ink).tip(words);
    }
}

fn push(marks: &mut Vec<Mark>, shape: Shape, ink: Ink) -> &mut Mark {
    marks.push(Mark { shape, ink, opacity: 1.0, tip: None });
    marks.last_mut().expect("one was just added")
}

impl Mark {
    pub fn tip(&mut self, text: impl Into<String>) -> &mut Self {
        self.tip = Some(text.into());
        self
    }

    pub fn opacity(&mut self, opacity: f64) -> &mut Self {
        self.opacity = opacity;
        self
    }
}
