//! Clients that stand for a histogram or a table of percentiles.

use super::audience::Entries;
use super::note;
use crate::error::{Error, Result, Warning};
use crate::scenario::audience::BIN_LINKS;
use crate::scenario::client::Client;
use crate::units::{Count, Kbps};
use crate::{limits, words};

/// Spreads viewers evenly over a range, as a scenario's own histogram does.
fn spread(like: &Client, to_kbps: f64, viewers: f64, clients: &mut Vec<Client>) -> Result<()> {
    let from_kbps = like.bandwidth_kbps();
    let links = if to_kbps > from_kbps { BIN_LINKS } else { 1 };
    if clients.len() + links > limits::ROWS {
        return Err(Error::over_limit("", format!("found too many ranges; keep at most {}", limits::ROWS / BIN_LINKS)));
    }
    for i in (0..links).filter(|_| viewers > 0.0) {
        let kbps = Kbps::new(from_kbps + (to_kbps - from_kbps) * (i as f64 + 0.5) / links as f64)?;
        clients.push(Client { kbps: Some(kbps), count: Some(Count::new(viewers / links as f64)?), ..like.clone() });
    }
    Ok(())
}

pub fn of_bins(entries: Entries, notes: &mut Vec<Warning>) -> Result<Vec<Client>> {
    let mut clients = Vec::new();
    for (client, extent) in entries.clients.iter().zip(&entries.extents) {
        let (from, to) = (client.bandwidth_kbps(), extent.unwrap_or(client.bandwidth_kbps()));
        if to < from {
            let message =
                format!("found a range from {} down to {}; give its low end first", words::kbps(from), words::kbps(to));
            return Err(Error::invalid("column.kbps", message));
        }
        spread(client, to, client.count.map_or(1.0, Count::get), &mut clients)?;
    }
    let open = if entries.extents.contains(&None) { "; one with no upper end is held at its lower end" } else { "" };
    notes.push(note("histogram", format!("each range is spread evenly over {BIN_LINKS} clients{open}")));
    Ok(clients)
}

/// The counts add up to 100.
pub fn of_percentiles(entries: Entries, are_fractions: bool, notes: &mut Vec<Warning>) -> Result<Vec<Client>> {
    let scale = if are_fractions { 100.0 } else { 1.0 };
    let mut points: Vec<(f64, Client)> =
        entries.extents.iter().map(|extent| extent.unwrap_or(0.0) * scale).zip(entries.clients).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let refuse = |message: String| Err(Error::invalid("column.percentile", message));
    let [(lowest, slowest), .., (highest, fastest)] = points.as_slice() else {
        return refuse("found one percentile, which shows no spread; give at least two".into());
    };
    if *highest > 100.0 {
        return refuse(format!("found percentile {}; give 0 to 100", words::exact(*highest)));
    }
    let mut clients = Vec::new();
    // Each step's viewers are shared between its two ends, so that a client stands at every percentile's own rate.
    let mut at_start = *lowest;
    for ((from, slower), (to, faster)) in points.iter().zip(&points[1..]) {
        if to == from || faster.kbps < slower.kbps {
            let (to, rate) = (words::rounded(*to), words::kbps(faster.bandwidth_kbps()));
            return refuse(format!(
                "percentile {to} ({rate}) repeats or falls below the one before; filter the rows to one set of percentiles, whose rates rise"
            ));
        }
        let (step_kbps, viewers) =
            ((faster.bandwidth_kbps() - slower.bandwidth_kbps()) / BIN_LINKS as f64, (to - from) / BIN_LINKS as f64);
        for i in 0..BIN_LINKS {
            let like =
                Client { kbps: Some(Kbps::new(slower.bandwidth_kbps() + step_kbps * i as f64)?), ..slower.clone() };
            spread(
                &like,
                like.bandwidth_kbps(),
                if i == 0 { at_start + viewers / 2.0 } else { viewers },
                &mut clients,
            )?;
        }
        at_start = viewers / 2.0;
    }
    spread(fastest, fastest.bandwidth_kbps(), at_start + 100.0 - highest, &mut clients)?;
    let message = format!(
        "100 viewers are spread evenly between the percentiles; the slowest {}% are held at {} and the fastest {}% at {}, as the table says no more of them",
        words::rounded(*lowest),
        words::kbps(slowest.bandwidth_kbps()),
        words::rounded(100.0 - highest),
        words::kbps(fastest.bandwidth_kbps()),
    );
    notes.push(note("percentiles", message));
    Ok(clients)
}
