//! Parsed JSON takes many times the memory of its text, so what is too large is found before that.

use crate::limits;

/// What has been seen so far.
#[derive(Default)]
pub struct Counts {
    /// Commas and opening brackets.
    pub parts: usize,
    pub objects: usize,
    /// Those of the innermost list or object, which for JSON Lines is the file.
    pub items: usize,
}

/// Whether the counts are ever `too_many`. It stops as soon as they are.
pub fn exceeds(text: &str, too_many: impl Fn(&Counts) -> bool) -> bool {
    let (mut counts, mut outer_items) = (Counts::default(), Vec::new());
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => {
                while let Some(inner) = bytes.next().filter(|&inner| inner != b'"') {
                    bytes.by_ref().take(usize::from(inner == b'\\')).for_each(drop);
                }
            }
            b',' => (counts.parts, counts.items) = (counts.parts + 1, counts.items + 1),
            b'[' | b'{' => {
                outer_items.push(counts.items + usize::from(outer_items.is_empty()));
                counts =
                    Counts { parts: counts.parts + 1, objects: counts.objects + usize::from(byte == b'{'), items: 1 };
            }
            b']' | b'}' => counts.items = outer_items.pop().unwrap_or_default(),
            _ => continue,
        }
        if too_many(&counts) || outer_items.len() > limits::ROWS {
            return true;
        }
    }
    false
}
