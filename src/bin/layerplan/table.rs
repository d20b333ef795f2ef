//! Aligned columns, and numbers as they read best in them.

use crate::output::printable;

/// Lines up `rows` under `header`: the first column to the left, the others to the right.
pub fn table(header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let header = header.iter().map(|name| name.to_string()).collect();
    let rows: Vec<Vec<String>> =
        std::iter::once(header).chain(rows).map(|row| row.iter().map(|cell| printable(cell)).collect()).collect();
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let cell = |(column, (text, &width)): (usize, (&String, &usize))| {
        if column == 0 { format!("{text:<width$}") } else { format!("  {text:>width$}") }
    };
    rows.iter()
        .map(|row| row.iter().zip(&widths).enumerate().map(cell).collect::<String>().trim_end().to_string() + "\n")
        .collect()
}

/// A rate or a count, to at most one decimal.
pub fn amount(value: f64) -> String {
    ((value * 10.0).round() / 10.0).to_string()
}

/// A quality or a utility. Those near 1, such as SSIM and fairness, need more decimals.
pub fn score(value: f64) -> String {
    if value != 0.0 && value.abs() < 2.0 { format!("{value:.4}") } else { format!("{value:.2}") }
}

pub fn percent(share: f64) -> String {
    format!("{:.1}%", share * 100.0)
}

pub fn chance(value: f64) -> String {
    match value {
        0.0 => "0".into(),
        0.01.. => format!("{value:.3}"),
        _ => format!("{value:.2e}"),
    }
}

pub fn duration(seconds: f64) -> String {
    const YEAR: f64 = 365.25 * 86_400.0;
    match seconds {
        ..120.0 => format!("{} s", amount(seconds)),
        ..7200.0 => format!("{:.0} min", seconds / 60.0),
        ..172_800.0 => format!("{:.0} h", seconds / 3600.0),
        ..YEAR => format!("{:.0} days", seconds / 86_400.0),
        _ => "over a year".into(),
    }
}
