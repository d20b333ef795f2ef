//! What was read from a file, to check the reading by.

use super::View;
use super::charts::{Cell, Table};
use super::figures::runs;
use crate::import::imported::Imported;
use crate::import::{Audience, Curve, Trace};
use crate::words::{self, Metric};

/// Leaves out the file's notes, which the command prints apart from its result.
pub fn view(imported: &Imported) -> View {
    let view = match imported {
        Imported::Audience(audience) => View::saying(of_audience(audience)),
        Imported::Curve(curve) => of_curve(curve),
        Imported::Trace(trace) => {
            let tables = vec![("The channel that plans take".into(), fitted(trace))];
            View { tables, figures: runs::figure(trace).into_iter().collect(), ..View::saying(of_trace(trace)) }
        }
        Imported::Ladder(ladder) => {
            let listed = |rates: &[f64]| rates.iter().map(|&kbps| words::rounded(kbps)).collect::<Vec<_>>().join(", ");
            let averages =
                Some(&ladder.average_kbps).filter(|&averages| !averages.is_empty() && *averages != ladder.rates_kbps);
            View::saying(format!(
                "{}: {} kbit/s.{}",
                words::counted(ladder.rates_kbps.len(), "rung"),
                listed(&ladder.rates_kbps),
                averages
                    .map(|averages| format!(" Their averages are {} kbit/s.", listed(averages)))
                    .unwrap_or_default()
            ))
        }
    };
    View { warnings: imported.warnings().into(), ..view }
}

fn of_audience(audience: &Audience) -> String {
    let found = audience.summary();
    let noun = if audience.parts.0.iter().any(|part| part.1.clients.iter().any(|client| client.trace().is_some())) {
        "session"
    } else {
        "link"
    };
    let viewers =
        (found.viewers != found.clients as f64).then(|| format!(" for {} viewers,", words::amount(found.viewers)));
    let loss = (found.mean_loss > 0.0)
        .then(|| format!(", and a mean loss of {}%", words::significant(found.mean_loss * 100.0, 4)));
    format!(
        "{} {noun}{}{} with a median of {} kbit/s{}. Nine viewers in ten have {} to {}.",
        words::amount(found.clients as f64),
        if found.clients == 1 { "" } else { "s" },
        viewers.unwrap_or_default(),
        words::amount(found.median_kbps),
        loss.unwrap_or_default(),
        words::rate(found.slowest_5_percent_kbps),
        words::rate(found.fastest_5_percent_kbps),
    )
}

fn of_curve(curve: &Curve) -> View {
    let metric = Metric(curve.metric());
    let point = |(_, kbps, quality)| format!("{} at {}", metric.quality(quality), words::rate(kbps));
    let by_rate = |a: &(_, f64, _), b: &(_, f64, _)| a.1.total_cmp(&b.1);
    let [lowest, highest] =
        [curve.points().min_by(by_rate), curve.points().max_by(by_rate)].map(|end| end.map(point).unwrap_or_default());
    let has_titles = curve.points().any(|(title, ..)| title.is_some());
    let mut points = Table::new(&["Title", "Rate (kbit/s)", &metric.heading()][usize::from(!has_titles)..]);
    for (title, kbps, quality) in curve.points() {
        points.add(None, title.map(Cell::text).into_iter().chain([Cell::amount(kbps), Cell::score(quality)]));
    }
    let sentence = format!("{}, from {lowest} to {highest}.", words::counted(points.rows.len(), "point"));
    View { tables: vec![("Points".into(), points)], ..View::saying(sentence) }
}

fn of_trace(trace: &Trace) -> String {
    let (sent, lost) = (words::amount(trace.sent as f64), words::amount(trace.lost as f64));
    let pace = trace.interval_ms.map(|ms| format!(" One was sent every {} ms.", words::amount(ms))).unwrap_or_default();
    match trace.burst {
        Some(burst) => format!(
            "Lost {lost} of {sent} packets, in {}: a loss of {} and a burst of {}.{pace}",
            words::counted(trace.bursts as usize, "run"),
            words::loss(trace.loss),
            words::significant(burst, 3)
        ),
        None if trace.lost > 0 => {
            format!("Lost {lost} of {sent} packets, a loss of {}. The burst is unknown.", words::loss(trace.loss))
        }
        None => format!("None of {sent} packets was lost.{pace}"),
    }
}

fn fitted(trace: &Trace) -> Table {
    let (channel, intervals) = (trace.channel, trace.intervals);
    let mut table = Table::new(&["Figure", "Fitted", "95% interval"]);
    for (name, value, ends, scale) in [
        ("Loss (%)", Some(channel.loss), Some(intervals.loss), 100.0),
        ("Burst (packets)", channel.burst, intervals.burst, 1.0),
        ("Burst (ms)", channel.burst_ms, intervals.burst_ms, 1.0),
        ("Loss in a burst (%)", channel.loss_in_burst, intervals.loss_in_burst, 100.0),
        ("Loss between bursts (%)", channel.loss_between, intervals.loss_between, 100.0),
    ] {
        let Some((value, [low, high])) = value.zip(ends) else { continue };
        let [value, low, high] = [value, low, high].map(|own| words::significant((own * scale * 1e4).round() / 1e4, 3));
        table.add(None, [name.into(), value, format!("{low} to {high}")].map(Cell::text));
    }
    table
}
