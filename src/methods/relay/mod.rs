//! Three classes of client, each with one rate, in which clients forward to each other.
//!
//! Source: Li, Wang and Zhang's classification-based multi-client video transmission, whose equations
//! the comments cite. `docs/unicast-and-relay.md` lists the departures.

mod class;
mod server;

use std::collections::BTreeSet;

pub use server::Server;
use server::{Client, Place};

use super::{budget, water};
use crate::error::{Error, Result, Warning};
use crate::limits;
use crate::plan::report::{ClientReport, RelayPlace};
use crate::plan::{Plan, Portion, Streams, TitlePlan};
use crate::scenario::problem::{Problem, Title};
use crate::scenario::serving::{RelayOptions, Scheme};
use crate::units::{fits, round_down, round_up};
use crate::words;

/// Without `duration_s`, the rates get this long after the last event to settle.
const MOST_SETTLING_S: f64 = 86_400.0;

pub fn plan(problem: &Problem, options: &RelayOptions) -> Result<Plan> {
    let mut plan = Plan::default();
    for title in &problem.titles {
        let server = run(problem, title, options, |_, _| {})?;
        let (clients, sent_kbps) = standing(&server, options.scheme);
        let portion = |(client, report): (&Client, &ClientReport)| {
            let share = report.admitted / (title.links[client.link].count * title.share);
            let (link, kbps) = (client.link, report.allocated_kbps);
            (report.admitted > 0.0).then_some(Portion { link, share, carried_kbps: kbps, video_kbps: kbps })
        };
        let portions = server.present().map(|id| &server.clients[id]).zip(&clients).filter_map(portion).collect();
        plan.titles.push(TitlePlan::Streams(Streams { portions, sent_kbps }));
        plan.warnings.extend(refused(title, &clients, server.lowest_kbps, options));
        plan.clients.push(clients);
    }
    if !problem.adjustments.reliable {
        let message = "relay ignores loss, so its score is for links that lose nothing; set transport to \"reliable\" if that holds";
        plan.warnings.push(Warning::new("loss_ignored", "transport", message));
    }
    Ok(plan)
}

/// Why some of those who are there at the end get nothing.
fn refused(title: &Title, clients: &[ClientReport], lowest_kbps: f64, options: &RelayOptions) -> Option<Warning> {
    let mut out = clients.iter().filter(|client| client.admitted == 0.0 && fits(lowest_kbps, client.need_kbps));
    let name = words::quoted(out.next()?.name.as_deref()?);
    let who = match out.count() {
        0 => format!("{name} is"),
        more => format!("{name} and {more} more are"),
    };
    let message = match options.scheme {
        Scheme::Classes if title.is_scripted => format!(
            "{who} refused: on asking, neither the budget nor a viewer's uplink had room. Nobody asks twice, even when room frees up; raise the budget, or add a leave and a later join"
        ),
        _ => format!("{who} refused, because the budget has no room for another stream; raise it"),
    };
    Some(Warning::new("not_admitted", "budget_kbps", message))
}

/// Plays one title's joins and leaves, and shows `watch` the server whenever something has changed.
pub fn run<'a>(
    problem: &Problem,
    title: &Title,
    options: &'a RelayOptions,
    mut watch: impl FnMut(f64, &mut Server),
) -> Result<Server<'a>> {
    let playable =
        |title: &Title| Some(title.worth.curve.lowest_kbps()).filter(|&lowest| fits(lowest, title.fastest_kbps));
    let budget_kbps = budget::equal_share(problem, problem.titles.iter().filter_map(playable))?;
    let (clients, steps) =
        if options.events.is_empty() { arriving_together(problem, title)? } else { from_events(title, options)? };
    let mut server = Server::new(options, budget_kbps, title.worth.curve.lowest_kbps(), clients);
    let mut second = 1.0;
    let mut ramp_until = |server: &mut Server, end: f64, watch: &mut dyn FnMut(f64, &mut Server)| {
        while second <= end {
            if server.ramp() {
                watch(second, server)
            } else {
                second = end.floor()
            }
            second += 1.0;
        }
    };
    for together in steps.chunk_by(|a, b| a.0 == b.0) {
        ramp_until(&mut server, together[0].0, &mut watch);
        for run in together.chunk_by(|a, b| a.2 == b.2) {
            let ids: Vec<usize> = run.iter().map(|step| step.1).collect();
            if run[0].2 { server.join(&ids) } else { ids.into_iter().for_each(|id| server.leave(id)) }
        }
        watch(together[0].0, &mut server);
    }
    let last_s = steps.last().map_or(0.0, |step| step.0);
    ramp_until(&mut server, options.duration_s.map_or(last_s + MOST_SETTLING_S, |end| end.get()), &mut watch);
    Ok(server)
}

/// Clients, and for each step a time, a client and whether it joins.
type Cast = (Vec<Client>, Vec<(f64, usize, bool)>);

fn from_events(title: &Title, options: &RelayOptions) -> Result<Cast> {
    // The events stand in for the audience, which only the scenario's own method can do.
    let script = options.script()?;
    if !title.is_scripted || *title.audience != script.audience() {
        return Err(Error::invalid(
            "compare",
            "events take the place of the audience, so give them in the scenario's own method",
        ));
    }
    let client = |(link, visit): (usize, &crate::scenario::script::Visit)| {
        Client::new(visit.name.into(), link, title.links[link].kbps, visit.uplink_kbps, title.share)
    };
    Ok((script.visits.iter().enumerate().map(client).collect(), script.steps))
}

/// A row of 2.5 viewers is three clients, each counting for a third of that.
fn arriving_together(problem: &Problem, title: &Title) -> Result<Cast> {
    let clients_in = |count: f64| if count > 0.0 { round_up(count).max(1) } else { 0 };
    let total: f64 = problem.titles.iter().flat_map(Title::watching).map(|(_, count)| clients_in(count) as f64).sum();
    if total > limits::RELAY_CLIENTS as f64 {
        let message = format!(
            "relay places each viewer, and there are {total}; the limit is {}, so lower the counts",
            limits::RELAY_CLIENTS
        );
        return Err(Error::over_limit(title.audience_path.clone(), message));
    }
    let (mut clients, mut names) = (Vec::new(), BTreeSet::new());
    for (row, link) in title.links.iter().enumerate() {
        let (count, copies) = (link.count * title.share, clients_in(link.count * title.share));
        for _ in 0..copies {
            let (given, number) = (title.name_of(link), clients.len() + 1);
            let mut name = given
                .filter(|_| copies == 1)
                .map_or_else(|| format!("{} {number}", given.unwrap_or("client")), String::from);
            while !names.insert(name.clone()) {
                name = format!("{name} {number}");
            }
            clients.push(Client::new(name, row, link.kbps, f64::INFINITY, count / copies as f64));
        }
    }
    let steps = (0..clients.len()).map(|id| (0.0, id, true)).collect();
    Ok((clients, steps))
}

impl Server<'_> {
    pub fn report(&self, id: usize) -> ClientReport {
        let client = &self.clients[id];
        let (parent, hops) = match client.place {
            Place::Fed { parent, hops, .. } => (parent.map(|parent| self.clients[parent].name.clone()), hops),
            _ => (None, 0),
        };
        ClientReport {
            name: Some(client.name.clone()),
            allocated_kbps: self.rate_of(id),
            need_kbps: client.kbps,
            admitted: if hops > 0 { client.weight } else { 0.0 },
            place: Some(RelayPlace { class: class::NAMES[client.class], parent, hops }),
        }
    }
}

/// The clients who are present, and what the server sends them under `scheme`.
pub fn standing(server: &Server, scheme: Scheme) -> (Vec<ClientReport>, f64) {
    let mut reports: Vec<ClientReport> = server.present().map(|id| server.report(id)).collect();
    if scheme == Scheme::Classes {
        return (reports, server.sent_kbps());
    }
    let can_play = |&id: &usize| fits(server.lowest_kbps, server.clients[id].kbps);
    let admitted: BTreeSet<usize> =
        server.present().filter(can_play).take(round_down(server.budget_kbps / server.lowest_kbps)).collect();
    let level = match scheme {
        // The clients share one curve, so equal quality is an equal rate, as far as each link goes.
        Scheme::EqualQuality => {
            water::level(admitted.iter().map(|&id| (server.clients[id].kbps, 1.0)).collect(), server.budget_kbps)
        }
        _ => server.budget_kbps / admitted.len() as f64,
    };
    for (id, report) in server.present().zip(&mut reports) {
        let (client, is_admitted) = (&server.clients[id], admitted.contains(&id));
        (report.allocated_kbps, report.admitted) =
            if is_admitted { (client.kbps.min(level), client.weight) } else { (0.0, 0.0) };
        report.place = Some(RelayPlace { class: class::NAMES[client.class], parent: None, hops: is_admitted.into() });
    }
    let sent_kbps = reports.iter().fold(0.0, |sum, report| sum + report.allocated_kbps);
    (reports, sent_kbps)
}
