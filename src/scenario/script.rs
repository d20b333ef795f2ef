//! The joins and leaves of `relay`, checked and put in time order.

use std::collections::BTreeMap;

use super::audience::Audience;
use super::client::Client;
use super::document::Document;
use super::method::Method;
use super::serving::{Event, RelayOptions};
use crate::error::{Error, Result, Warning};
use crate::units::{Count, Kbps};
use crate::{limits, order, words};

/// A client's stay, from one join to the leave that follows.
#[derive(Clone, Copy, Debug)]
pub struct Visit<'a> {
    pub name: &'a str,
    pub kbps: Kbps,
    pub uplink_kbps: f64,
    pub stays: bool,
}

/// Checked events in time order, up to `duration_s`.
#[derive(Clone, Debug, Default)]
pub struct Script<'a> {
    pub visits: Vec<Visit<'a>>,
    /// A time, a visit, and whether it starts then.
    pub steps: Vec<(f64, usize, bool)>,
}

impl RelayOptions {
    pub fn script(&self) -> Result<Script<'_>> {
        limits::check_count("method.events", self.events.len(), "events", limits::EVENTS)?;
        let mut events: Vec<(usize, &Event)> = self.events.iter().enumerate().collect();
        order::sort(&mut events, |(_, event)| event.at_s.get());
        let (mut script, mut present) = (Script::default(), BTreeMap::new());
        for (index, event) in events {
            let at_s = event.at_s.get();
            let happens = self.duration_s.is_none_or(|end| at_s <= end.get());
            let refuse = |field: &str, name: &str, fault: String| {
                Err(Error::invalid(
                    format!("method.events[{index}].{field}"),
                    format!("{} {fault}", words::quoted(name)),
                ))
            };
            match (event.join.as_deref(), event.leave.as_deref(), event.kbps) {
                (Some(name), None, Some(kbps)) => {
                    if present.insert(name, script.visits.len()).is_some() {
                        let fault =
                            format!("joins at {at_s} s, but is already there; use another name, or let it leave first");
                        return refuse("join", name, fault);
                    }
                    if happens {
                        let uplink_kbps = event.uplink_kbps.map_or(f64::INFINITY, Kbps::get);
                        script.steps.push((at_s, script.visits.len(), true));
                        script.visits.push(Visit { name, kbps, uplink_kbps, stays: true });
                    }
                }
                (Some(name), None, None) => {
                    return refuse("kbps", name, "joins with no bandwidth; give its kbps".into());
                }
                (None, Some(name), None) if event.uplink_kbps.is_none() => {
                    let Some(visit) = present.remove(name) else {
                        let fault =
                            format!("leaves at {at_s} s, but is not there; check the name, or let it join first");
                        return refuse("leave", name, fault);
                    };
                    if happens {
                        script.steps.push((at_s, visit, false));
                        script.visits[visit].stays = false;
                    }
                }
                _ => {
                    return Err(Error::invalid(
                        format!("method.events[{index}]"),
                        "give either join with kbps, or leave alone",
                    ));
                }
            }
        }
        if script.visits.is_empty() && !self.events.is_empty() {
            return Err(Error::invalid(
                "method.duration_s",
                "it ends before anyone joins; lengthen it, or leave it out",
            ));
        }
        Ok(script)
    }
}

impl Script<'_> {
    /// One row for each visit. Only those who stay count, unless nobody does: a mean needs viewers.
    pub fn audience(&self) -> Audience {
        let all_left = self.visits.iter().all(|visit| !visit.stays);
        let client = |visit: &Visit| {
            let count = Count::new(f64::from(visit.stays || all_left)).ok();
            Client { count, id: Some(visit.name.into()), ..Client::new(visit.kbps) }
        };
        Audience { clients: self.visits.iter().map(client).collect(), ..Audience::default() }
    }
}

/// Warns of the first in the list at `path` whose time never comes.
pub fn after_the_end(path: &str, times_s: impl Iterator<Item = f64>, end_s: f64) -> Option<Warning> {
    let mut late = times_s.enumerate().filter(|&(_, at_s)| at_s > end_s);
    let (index, at_s) = late.next()?;
    let message = format!(
        "what is listed for {} s{} does nothing, because playing ends at {} s; give an earlier time, or raise duration_s",
        words::exact(at_s),
        if late.next().is_some() { ", like all else past the end," } else { "" },
        words::rounded(end_s)
    );
    Some(Warning::new("after_the_end", format!("{path}[{index}].at_s"), message))
}

/// The clients of `relay`'s events, who are then the audience for every method, so that all serve the same.
pub fn audience(document: &Document, warnings: &mut Vec<Warning>) -> Result<Option<Audience>> {
    let Method::Relay(options) = &document.method else { return Ok(None) };
    let script = options.script()?;
    if script.visits.is_empty() {
        return Ok(None);
    }
    if document.titles.len() > 1 {
        return Err(Error::invalid(
            "method.events",
            "events do not say who watches which title; keep one title, or remove them",
        ));
    }
    let end_s = options.duration_s.map_or(f64::INFINITY, |end| end.get());
    warnings.extend(after_the_end("method.events", options.events.iter().map(|event| event.at_s.get()), end_s));
    if script.visits.iter().all(|visit| !visit.stays) {
        let message = "everyone has left by the end, so all count as unserved; set duration_s to an earlier time";
        warnings.push(Warning::new("all_left", "method.events", message));
    }
    Ok(Some(script.audience()))
}
