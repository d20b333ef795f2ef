//! Who is admitted, and at what rate.

use super::tfrc;
use crate::error::{Error, Result};
use crate::loss::Bursts;
use crate::methods::{budget, water};
use crate::scenario::link::{Link, Origin};
use crate::scenario::problem::{Problem, Title};
use crate::scenario::serving::{Allocator, UnicastOptions};
use crate::units::{fits, round_down};
use crate::words;

/// One link's demand on the server, and how much of it is admitted.
#[derive(Clone, Copy, Debug)]
pub struct Seat {
    /// The most that it could use on any bandwidth: the top rate with its retransmissions, or the TFRC rate.
    pub appetite_kbps: f64,
    /// The same on its own bandwidth.
    pub need_kbps: f64,
    /// How many of its viewers are admitted.
    pub admitted: f64,
}

impl Seat {
    pub fn rate(&self, level: f64) -> f64 {
        if self.admitted > 0.0 { self.need_kbps.min(level) } else { 0.0 }
    }
}

#[derive(Clone, Debug)]
pub struct Allocation {
    /// For each title, one for each link.
    pub seats: Vec<Vec<Seat>>,
    /// No client gets more; infinite if every need is met.
    pub level: f64,
    /// Viewers whose links carry the base, but for whom the budget has no room.
    pub turned_away: f64,
}

impl Allocation {
    pub fn new(problem: &Problem, options: &UnicastOptions) -> Result<Self> {
        let seats_of = |title: &Title| {
            title.links.iter().map(|link| seat(problem, options, title, link)).collect::<Result<Vec<_>>>()
        };
        let mut seats = problem.titles.iter().map(seats_of).collect::<Result<Vec<_>>>()?;
        let bases = problem.titles.iter().map(|title| base_kbps(title, options)).collect::<Result<Vec<_>>>()?;

        // Row by row across the titles, so that no title is ahead of another in the queue.
        let rows = seats.iter().map(Vec::len).max().unwrap_or(0);
        let (mut admitted, mut reserved, mut turned_away, mut cheapest) = (0.0, 0.0_f64, 0.0, f64::INFINITY);
        for (row, title) in (0..rows).flat_map(|row| problem.titles.iter().map(move |title| (row, title))) {
            let Some((seat, link)) = seats[title.index].get_mut(row).zip(title.links.get(row)) else { continue };
            let count = link.count * title.share;
            if count == 0.0 || link.is_dead() || !fits(bases[title.index], seat.need_kbps) {
                continue;
            }
            // The base must survive its own retransmissions, and one level has to do that for everyone.
            let own = seat.need_kbps.min(bases[title.index] / (1.0 - link.loss()));
            let room = (problem.budget_kbps / reserved.max(own) - admitted).max(0.0);
            seat.admitted = if fits(count, room) { count } else { round_down(room) as f64 };
            reserved = if seat.admitted > 0.0 { reserved.max(own) } else { reserved };
            (admitted, turned_away, cheapest) =
                (admitted + seat.admitted, turned_away + count - seat.admitted, cheapest.min(own));
        }
        if admitted == 0.0 && turned_away > 0.0 {
            budget::require(problem, cheapest, "one client's base")?;
        }
        Ok(Self { level: level(&seats, options.allocator, problem.budget_kbps), seats, turned_away })
    }
}

pub fn level(seats: &[Vec<Seat>], allocator: Allocator, budget_kbps: f64) -> f64 {
    let claims = seats.iter().flatten().filter(|seat| seat.admitted > 0.0).map(|seat| (seat.need_kbps, seat.admitted));
    match allocator {
        Allocator::Fair => water::level(claims.collect(), budget_kbps),
        Allocator::RoundRobin => budget_kbps / claims.fold(0.0, |sum, (_, count)| sum + count),
    }
}

pub fn base_kbps(title: &Title, options: &UnicastOptions) -> Result<f64> {
    let (lowest, highest) = (title.worth.curve.lowest_kbps(), title.worth.curve.highest_kbps());
    let base = options.base_kbps.map_or(lowest, |base| base.get());
    if fits(lowest, base) && fits(base, highest) {
        return Ok(base);
    }
    let message = format!(
        "found {}; give a rate on the curve of {}, from {lowest} to {highest}",
        words::exact(base),
        words::quoted(&title.name)
    );
    Err(Error::invalid("method.base_kbps", message))
}

/// The link's own round trip, or the one for links that give none.
pub fn rtt_ms(title: &Title, link: &Link, options: &UnicastOptions) -> Option<f64> {
    let own = if let Origin::Client(row) = link.origin {
        title.audience_in(link.condition).0.clients[row as usize].rtt_ms
    } else {
        None
    };
    own.or(options.rtt_ms).map(|rtt| rtt.get())
}

fn seat(problem: &Problem, options: &UnicastOptions, title: &Title, link: &Link) -> Result<Seat> {
    let loss = link.loss();
    let mut appetite_kbps = title.worth.curve.highest_kbps() / (1.0 - loss);
    if options.tfrc && loss > 0.0 {
        let Some(rtt_ms) = rtt_ms(title, link, options) else {
            let path = format!("{}.{}", title.audience_path.clone(), link.origin.path());
            return Err(Error::missing(
                path,
                "tfrc needs this link's round trip; give its rtt_ms, or method.rtt_ms for all links without one",
            ));
        };
        let loss_events = if link.pattern().bursts == Bursts::None {
            loss
        } else {
            link.channel().chain_at(problem.packets.unit_kbps / appetite_kbps.min(link.kbps)).run_chance()
        };
        appetite_kbps = appetite_kbps.min(tfrc::kbps(problem.packet_bytes, rtt_ms, loss_events));
    }
    Ok(Seat { appetite_kbps, need_kbps: appetite_kbps.min(link.kbps), admitted: 0.0 })
}
