//! Charts. A [`Figure`] is plain data, made beside the plan; `draw` puts it on any plotters back end.

pub mod axis;
mod draw;
mod figure;
pub mod handle;
mod labels;
pub mod plot;
pub mod sample;
mod theme;

#[cfg(feature = "tools")]
pub use axis::{Axis, extent};
pub use draw::{Frame, Look, draw, svg};
pub use figure::{Cell, Figure, Table};
pub use handle::Target;
pub use plot::{Ink, Plot};
pub use theme::Theme;
#[cfg(feature = "page")]
pub use {handle::Moved, plot::Tip};
