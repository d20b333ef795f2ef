//! A view as plain text.

use comfy_table::{CellAlignment, ColumnConstraint, Width, presets};
use layerplan::command::{Table, View, is_control};

/// A longer heading is wrapped, unless its column is as wide anyway.
const HEADING_WIDTH: u16 = 14;

pub fn text(view: &View) -> String {
    let lines =
        |lines: &mut dyn Iterator<Item = String>| lines.map(|line| printable(line.trim()) + "\n").collect::<String>();
    let mut findings = view.findings.iter().map(|finding| {
        let colon = if finding.question.ends_with('?') { "" } else { ":" };
        let stop = if finding.detail.is_empty() { "" } else { "." };
        format!("{}{colon} {}{stop} {}", finding.question, finding.answer, finding.detail)
    });
    let figures = view
        .figures
        .iter()
        .map(|figure| (if figure.summary.is_empty() { &figure.title } else { &figure.summary }, &figure.table));
    let tables = view.tables.iter().map(|(heading, table)| (heading, table)).chain(figures);
    let refusals = view.refusals.iter().map(|refusal| {
        [&refusal.subject, &refusal.path, &refusal.message]
            .map(String::as_str)
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(": ")
    });
    let mut paragraphs = vec![lines(&mut view.sentences.iter().cloned()), lines(&mut findings)];
    paragraphs.extend(tables.map(|(heading, table)| {
        format!("{}\n{}\n", printable(heading), aligned(table)).trim_start_matches('\n').into()
    }));
    paragraphs.push(lines(&mut view.notes.iter().cloned().chain(refusals)));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    paragraphs.join("\n")
}

fn aligned(table: &Table) -> String {
    let mut grid = comfy_table::Table::new();
    grid.load_preset(presets::NOTHING);
    grid.add_rows(table.rows.iter().map(|row| row.cells.iter().map(|cell| printable(&cell.text))));
    let widths = grid.column_max_content_widths();
    grid.set_header(table.columns.iter().map(|heading| printable(heading)));
    for (column, width) in grid.column_iter_mut().zip(widths) {
        let gap = if column.index == 0 { 0 } else { 2 };
        column.set_padding((gap, 0)).set_constraint(ColumnConstraint::UpperBoundary(Width::Fixed(
            width.max(HEADING_WIDTH).saturating_add(gap),
        )));
        column.set_cell_alignment(if column.index == 0 { CellAlignment::Left } else { CellAlignment::Right });
    }
    grid.trim_fmt()
}

/// Users' text with control characters escaped, so that it cannot drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if is_control(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The same for JSON, whose writer escapes only the first 32 characters. It reads back unchanged.
pub fn printable_json(json: &str) -> String {
    let mut text = String::with_capacity(json.len());
    for c in json.chars() {
        if c > ' ' && is_control(c) { text += &format!("\\u{:04x}", u32::from(c)) } else { text.push(c) }
    }
    text
}
