//! Things on a chart that can be dragged, and the edits that dragging them makes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::plot::Point;
use crate::limits;
use crate::scenario::Edit;
use crate::units::Grid;
use crate::words::round;

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Handle {
    /// Stays the same while it moves.
    pub name: String,
    /// Its value, in words.
    pub reading: String,
    pub x: f64,
    pub y: f64,
    pub kind: HandleKind,
    pub layer: Option<usize>,
    #[schemars(with = "Value")]
    pub target: Target,
}

#[derive(Clone, Copy, Debug, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum HandleKind {
    Group,
    Point,
    Source,
    Parity,
}

/// What a handle stands for.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Target {
    /// The chart shows the group's bandwidth and loss times these scales. Without `loss_scale`, loss is not its own.
    Group { path: String, kbps_scale: f64, loss_scale: Option<f64>, highest_loss: f64 },
    /// A curve's point, which stays between its neighbours.
    Point { path: String, least: Point, most: Point },
    /// A layer's source rate, which moves by `step_kbps` and which the chart shows `offset_kbps` higher.
    /// Its parity packets stay.
    Source { path: String, step_kbps: f64, packet_kbps: f64, least: f64, most: f64, parity: u32, offset_kbps: f64 },
    /// The end of a layer's parity.
    Parity { path: String, source_kbps: f64, k: usize },
}

/// Where a handle comes to rest, and what that changes.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Moved {
    pub x: f64,
    /// Null where it moves sideways only.
    pub y: Option<f64>,
    pub edits: Vec<Edit>,
}

fn layer_edit(path: &str, source_kbps: f64, k: usize, parity: f64) -> (usize, Edit) {
    let n = k.saturating_add(parity.round() as usize).min(limits::BLOCK_PACKETS as usize);
    (n, Edit::new(path, json!({ "source_kbps": source_kbps, "k": k, "n": n })))
}

impl Target {
    pub fn moved_to(&self, (x, y): Point) -> Moved {
        match *self {
            Self::Group { ref path, kbps_scale, loss_scale, highest_loss } => {
                let kbps = round(x / kbps_scale, 3).clamp(1.0, 1e9);
                let mut edits = vec![Edit::new(format!("{path}.kbps"), kbps)];
                let y = loss_scale.map(|scale| {
                    let loss = round(y.clamp(0.0, highest_loss * 0.9) / scale, 2).min(1.0);
                    edits.push(Edit::new(format!("{path}.loss"), loss));
                    loss * scale
                });
                Moved { x: kbps * kbps_scale, y, edits }
            }
            Self::Point { ref path, least, most } => {
                let (x, y) = (round(x, 3).max(least.0).min(most.0), round(y, 3).max(least.1).min(most.1));
                Moved { x, y: Some(y), edits: vec![Edit::new(path, json!([x, y]))] }
            }
            Self::Source { ref path, step_kbps, packet_kbps, least, most, parity, offset_kbps } => {
                let steps = Grid { unit_kbps: step_kbps };
                let (fewest, most) = (steps.covering(least).max(1), steps.within(most));
                if fewest > most {
                    return Moved { x, y: None, edits: Vec::new() };
                }
                let wanted = ((x - offset_kbps) / step_kbps).round() as usize;
                let source_kbps = round(steps.kbps(wanted.clamp(fewest, most)), 14);
                let k = Grid { unit_kbps: packet_kbps }.covering(source_kbps).max(1);
                let (_, edit) = layer_edit(path, source_kbps, k, parity.into());
                Moved { x: source_kbps + offset_kbps, y: None, edits: vec![edit] }
            }
            Self::Parity { ref path, source_kbps, k } => {
                let (n, edit) = layer_edit(path, source_kbps, k, (x / source_kbps - 1.0) * k as f64);
                Moved { x: source_kbps * n as f64 / k as f64, y: None, edits: vec![edit] }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_layer_moves_in_whole_packets_and_stops_at_its_neighbours() {
        let source = Target::Source {
            path: "l".into(),
            packet_kbps: 40.0,
            least: 401.0,
            most: 799.0,
            step_kbps: 40.0,
            parity: 3,
            offset_kbps: 0.0,
        };
        assert_eq!(source.moved_to((610.0, 0.0)).edits[0].value, json!({ "source_kbps": 600.0, "k": 15, "n": 18 }));
        assert_eq!([-5.0, 1e9].map(|x| source.moved_to((x, 0.0)).x), [440.0, 760.0]);
        let parity = Target::Parity { path: "l".into(), source_kbps: 600.0, k: 15 };
        assert_eq!([0.0, 690.0].map(|x| parity.moved_to((x, 0.0)).x), [600.0, 680.0]);
    }

    #[test]
    fn a_group_is_stored_without_the_shift_that_the_chart_shows() {
        let group = Target::Group { path: "g".into(), kbps_scale: 0.5, loss_scale: Some(2.0), highest_loss: 1.0 };
        let edits = [Edit::new("g.kbps", json!(2000.0)), Edit::new("g.loss", json!(0.05))];
        assert_eq!(group.moved_to((1000.0, 0.1)).edits, edits);
    }
}
