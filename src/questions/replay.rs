//! The joins, leaves and rates of `relay` over time.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use super::variant::needs;
use crate::error::{Error, Result};
use crate::methods::relay::{self, Server};
use crate::plan::report::ClientReport;
use crate::scenario::Scenario;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::scenario::serving::Scheme;

/// Past this many moments, those in which only the rates ramp are thinned out.
const DENSE_MOMENTS: usize = 600;

/// What to play.
#[derive(Deserialize, JsonSchema)]
pub struct ReplayRequest {
    /// The title, counted from 0.
    pub title: usize,
}

impl Question for ReplayRequest {
    type About = Scenario;
    type Answer = Replay;

    fn answer(&self, scenario: &Self::About) -> Result<Replay> {
        replay(scenario, self.title)
    }
}

/// The course of a `relay` scenario under its `scheme`.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Replay {
    /// The title's part of the budget; absent if there is no limit.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub budget_kbps: Option<f64>,
    /// What quality is measured in.
    pub metric: String,
    /// Each time that something changed.
    pub moments: Vec<Moment>,
}

/// The server just after a change.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Moment {
    /// When.
    pub at_s: f64,
    /// What the server sends.
    pub sent_kbps: f64,
    /// The rates of the high, mid and low classes; 0 for an empty one. A scheme without forwarding gives each
    /// client its own rate, and this is then the highest in the class.
    pub class_kbps: [f64; 3],
    /// The quality at those rates; null for an empty class.
    pub class_quality: [Option<f64>; 3],
    /// The clients who left at this moment.
    pub left: Vec<String>,
    /// The clients who were placed, moved or refused at this moment, as they then stood.
    pub placed: Vec<ClientReport>,
}

/// Plays the joins and leaves of one title, counted from 0, of a `relay` scenario, in its first condition.
pub fn replay(scenario: &Scenario, title: usize) -> Result<Replay> {
    let problem = Problem::new(&scenario.document)?.under(0);
    let Method::Relay(options) = &scenario.document.method else {
        return Err(needs("relay", &scenario.document.method));
    };
    let title = problem
        .titles
        .get(title)
        .ok_or_else(|| Error::invalid("title", format!("found {title}; give 0 to {}", problem.titles.len() - 1)))?;
    let mut moments: Vec<Moment> = Vec::new();
    let mut admitted = BTreeMap::new();
    let watch = |at_s: f64, server: &mut Server| {
        let (gone, placed): (Vec<usize>, Vec<usize>) =
            std::mem::take(&mut server.moved).into_iter().partition(|&id| server.has_left(id));
        let (sent_kbps, class_kbps, placed) = match options.scheme {
            Scheme::Classes => {
                let rates =
                    server.classes.each_ref().map(|own| if own.direct.is_empty() { 0.0 } else { own.rate_kbps });
                (server.sent_kbps(), rates, placed.into_iter().map(|id| server.report(id)).collect())
            }
            // The baselines do not ramp.
            _ if gone.is_empty() && placed.is_empty() => return,
            scheme => without_forwarding(server, scheme, &mut admitted),
        };
        let is_ramp = |moment: &Moment| moment.left.is_empty() && moment.placed.is_empty();
        if let [.., before, last] = &moments[..]
            && moments.len() > DENSE_MOMENTS
            && is_ramp(last)
            && gone.is_empty()
            && placed.is_empty()
            && last.at_s - before.at_s < at_s / 100.0
        {
            moments.pop();
        }
        moments.push(Moment {
            at_s,
            sent_kbps,
            class_kbps,
            class_quality: class_kbps.map(|kbps| title.worth.curve.at(kbps)),
            left: gone.into_iter().map(|id| server.clients[id].name.clone()).collect(),
            placed,
        });
    };
    let budget_kbps = relay::run(&problem, title, options, watch)?.budget_kbps;
    Ok(Replay {
        budget_kbps: Some(budget_kbps).filter(|budget| budget.is_finite()),
        metric: problem.metric.into(),
        moments,
    })
}

/// What a baseline sends, each class's highest rate, and the clients whose admission differs from that in `admitted`.
fn without_forwarding(
    server: &Server,
    scheme: Scheme,
    admitted: &mut BTreeMap<usize, bool>,
) -> (f64, [f64; 3], Vec<ClientReport>) {
    let (clients, sent_kbps) = relay::standing(server, scheme);
    let (mut class_kbps, mut placed) = ([0.0_f64; 3], Vec::new());
    for (id, client) in server.present().zip(clients) {
        let (highest, is_admitted) = (&mut class_kbps[server.clients[id].class], client.allocated_kbps > 0.0);
        *highest = highest.max(client.allocated_kbps);
        placed.extend((admitted.insert(id, is_admitted) != Some(is_admitted)).then_some(client));
    }
    (sent_kbps, class_kbps, placed)
}
