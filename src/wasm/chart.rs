//! Drawing, on the main thread. Positions are in CSS pixels.

use plotters_canvas::CanvasBackend;
use serde_wasm_bindgen::from_value;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

use super::dispatch::{Reply, to_js};
use crate::present::charts::{self, Frame, Ink, Look, Plot, Target, Theme};

/// A figure's plot at one size.
#[wasm_bindgen]
pub struct Chart {
    plot: Plot,
    frame: Frame,
}

#[wasm_bindgen]
impl Chart {
    #[wasm_bindgen(constructor)]
    pub fn new(plot: &str, width: f64, height: f64) -> Result<Self, JsError> {
        let plot = serde_json::from_str(plot)?;
        Ok(Self { frame: Frame::new(&plot, width, height), plot })
    }

    /// Keeps the axes still under a drag.
    pub fn hold_axes_of(&mut self, other: &Self) {
        (self.plot.x, self.plot.y) = (other.plot.x.clone(), other.plot.y.clone());
        self.frame.hold_edges_of(&other.frame);
    }

    pub fn draw(&self, canvas: HtmlCanvasElement, density: f64, dark: bool, lit: Option<usize>) -> Result<(), JsError> {
        let backend = CanvasBackend::with_canvas_object(canvas).ok_or_else(|| JsError::new("no 2D canvas"))?;
        Ok(charts::draw(backend, &self.plot, &self.frame, Look { theme: Theme { dark }, density, lit })?)
    }

    pub fn svg(&self, dark: bool) -> String {
        charts::svg(&self.plot, &self.frame, Theme { dark })
    }

    pub fn pixel(&self, x: f64, y: f64) -> Vec<f64> {
        <[f64; 2]>::from(self.frame.pixel(&self.plot, (x, y))).into()
    }

    pub fn tip_at(&self, x: f64, y: f64) -> JsValue {
        to_js(&self.frame.tip_at(&self.plot, (x, y)))
    }

    /// What moving a handle's `target` to a pixel does.
    pub fn move_to(&self, target: JsValue, x: f64, y: f64) -> Reply {
        Ok(to_js(&from_value::<Target>(target)?.moved_to(self.frame.value(&self.plot, (x, y)))))
    }
}

/// A layer's colour in CSS.
#[wasm_bindgen]
pub fn layer_colour(index: usize) -> String {
    let colour = Theme { dark: false }.colour(Ink::Layer(index));
    format!("rgb({} {} {})", colour.0, colour.1, colour.2)
}
