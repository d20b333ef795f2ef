//! Places text so that none overlaps or leaves the chart.

use super::plot::{Point, Side};

pub const FONT_SIZE: f64 = 12.0;
pub const LINE_HEIGHT: f64 = 15.0;
/// How far a label's middle lies above a handle.
const CLEARANCE: f64 = 19.0;
const SHORTEST_CUT: f64 = 100.0;

/// A generous estimate, so that canvas and SVG share one layout and nothing is measured in the host's page.
pub fn width(text: &str) -> f64 {
    let em = |letter: char| match letter {
        ' ' | 'i' | 'l' | 'j' | 't' | 'f' | 'r' | '.' | ',' | ':' | '(' | ')' | '/' | '·' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' | '\u{2e80}'.. => 0.98,
        '\u{2068}' | '\u{2069}' => 0.0,
        'A'..='Z' | '+' | '−' => 0.72,
        _ => 0.61,
    };
    text.chars().map(em).sum::<f64>() * FONT_SIZE
}

fn shortened(text: &str, room: f64) -> String {
    let mut kept: String = text.chars().take(120).filter(|letter| !letter.is_control()).collect();
    if width(&kept) > room {
        while width(&kept) + FONT_SIZE > room && kept.pop().is_some() {}
        kept.push('…');
    }
    kept
}

/// The labels placed so far between `left` and `right`, and under `top`.
pub struct Labels {
    left: f64,
    right: f64,
    top: f64,
    /// The middle and the half width of each.
    taken: Vec<(Point, f64)>,
}

impl Labels {
    pub fn new(left: f64, right: f64, top: f64) -> Self {
        Self { left, right, top, taken: Vec::new() }
    }

    /// A label that runs towards another on its line is cut short, where enough of it would be left to read.
    fn room(&self, (x, y): Point, side: Side) -> f64 {
        let in_the_way =
            self.taken.iter().filter(|(at, _)| side == Side::Right && (at.1 - y).abs() < LINE_HEIGHT - 2.0);
        let gaps = in_the_way.map(|(at, half)| at.0 - half - x).filter(|&gap| gap >= SHORTEST_CUT);
        gaps.fold(self.right - self.left, f64::min)
    }

    /// The text as it fits, and its anchor on `side`; `None` where there is no room.
    pub fn place(&mut self, (x, y): Point, text: &str, side: Side) -> Option<(String, Point)> {
        let text = shortened(text, self.room((x, y), side));
        let half = width(&text) / 2.0;
        let (shift, heights) = match side {
            Side::Left => (-half, [y, y]),
            Side::Right => (half, [y, y]),
            Side::Above => (0.0, [y - CLEARANCE, y + CLEARANCE]),
        };
        let middle = (x + shift).min(self.right - half).max(self.left + half);
        let is_free = |&y: &f64| {
            let clear_of = |&(at, other): &(Point, f64)| {
                (at.0 - middle).abs() >= half + other || (at.1 - y).abs() >= LINE_HEIGHT - 2.0
            };
            y >= self.top && self.taken.iter().all(clear_of)
        };
        let y = heights.into_iter().find(is_free)?;
        self.taken.push(((middle, y), half));
        Some((text, (middle - shift, y)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_name_is_cut_before_its_score() {
        let mut labels = Labels::new(0.0, 300.0, 0.0);
        labels.place((300.0, 50.0), "72.55", Side::Left).unwrap();
        let (name, _) =
            labels.place((0.0, 50.0), "No relay, equal quality (stand-in for M-LDLF) *", Side::Right).unwrap();
        assert!(name.starts_with("No relay, equal quality") && name.ends_with('…'));
    }

    #[test]
    fn crowded_labels_move_then_give_way() {
        let mut labels = Labels::new(0.0, 100.0, 0.0);
        let heights = [(); 3].map(|()| labels.place((50.0, 50.0), "phones", Side::Above).map(|(_, at)| at.1));
        assert_eq!(heights, [Some(31.0), Some(69.0), None]);
        let (long, _) = labels.place((0.0, 0.0), &"long ".repeat(99), Side::Right).unwrap();
        assert!(long.ends_with('…') && width(&long) <= 100.0);
    }
}
