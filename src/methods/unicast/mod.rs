//! One server, and a stream for each client.
//!
//! Source: Gao, Gao, He and Zhang's layer-based scheduling and on-line resource allocation for
//! scalable streaming. `docs/unicast-and-relay.md` lists the departures.

pub mod allocation;
pub mod session;
mod stream;
mod tfrc;

use allocation::{Allocation, Seat};
use session::Sessions;

use super::search::thinned;
use crate::error::{Result, Warning};
use crate::order;
use crate::plan::report::ClientReport;
use crate::plan::{Plan, Portion, Streams, TitlePlan};
use crate::scenario::problem::Problem;
use crate::scenario::script::after_the_end;
use crate::scenario::serving::UnicastOptions;
use crate::words;

/// The clients, over all titles, whose packets are simulated beside the score.
pub const SIMULATED_CLIENTS: usize = 8;

pub fn plan(problem: &Problem, options: &UnicastOptions) -> Result<Plan> {
    let allocation = Allocation::new(problem, options)?;
    let mut plan =
        Plan { water_level_kbps: Some(allocation.level).filter(|level| level.is_finite()), ..Plan::default() };
    for (title, seats) in problem.titles.iter().zip(&allocation.seats) {
        let (mut streams, mut clients) = (Streams::default(), Vec::with_capacity(seats.len()));
        for (index, (seat, link)) in seats.iter().zip(title.links.iter()).enumerate() {
            let allocated_kbps = seat.rate(allocation.level);
            if seat.admitted > 0.0 {
                let video_kbps = title.worth.curve.highest_kbps().min(allocated_kbps * (1.0 - link.loss()));
                let share = seat.admitted / (link.count * title.share);
                streams.portions.push(Portion { link: index, share, carried_kbps: allocated_kbps, video_kbps });
                streams.sent_kbps += seat.admitted * allocated_kbps;
            }
            let (name, Seat { need_kbps, admitted, .. }) = (title.name_of(link).map(String::from), *seat);
            clients.push(ClientReport { name, allocated_kbps, need_kbps, admitted, place: None });
        }
        plan.titles.push(TitlePlan::Streams(streams));
        plan.clients.push(clients);
    }
    if allocation.turned_away > 0.0 {
        let share = words::percent(allocation.turned_away / problem.viewers);
        let message = format!(
            "{share} of viewers are refused, the last in the list, because the budget cannot keep everyone at the base rate; raise it"
        );
        plan.warnings.push(Warning::new("not_admitted", "budget_kbps", message));
    }

    // The last frames may still be on their way for as long as the buffer lasts.
    let end_s = options.duration_s.get() + options.buffer_ms.get() / 1000.0;
    let times_s = options.link_changes.iter().map(|change| change.at_s.get());
    plan.warnings.extend(after_the_end("method.link_changes", times_s, end_s));

    let sessions = Sessions::new(problem, options, &allocation)?;
    let simulated = sample(&allocation, &sessions);
    sessions.check_size(&simulated, 1)?;
    plan.simulated = vec![Vec::new(); problem.titles.len()];
    for (title, client) in simulated {
        plan.simulated[title].push(sessions.run(title, client, options.scheduler, problem.seed).0);
    }
    Ok(plan)
}

/// Admitted clients as pairs of a title and a link: those whose links change, then a spread of needs.
pub fn sample(allocation: &Allocation, sessions: &Sessions) -> Vec<(usize, usize)> {
    let seat = |&(title, link): &(usize, usize)| allocation.seats[title][link];
    let all =
        allocation.seats.iter().enumerate().flat_map(|(title, seats)| (0..seats.len()).map(move |link| (title, link)));
    let mut admitted: Vec<(usize, usize)> = all.filter(|client| seat(client).admitted > 0.0).collect();
    order::sort(&mut admitted, |client| seat(client).need_kbps);
    let (changing, steady): (Vec<_>, Vec<_>) =
        admitted.into_iter().partition(|&(title, link)| sessions.changes(title, link));
    let mut sample = thinned(&changing, SIMULATED_CLIENTS / 2);
    sample.extend(thinned(&steady, SIMULATED_CLIENTS - sample.len()));
    sample
}
