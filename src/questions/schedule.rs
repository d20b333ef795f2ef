//! One `unicast` client's packets, under each scheduler.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Question;
use super::variant::needs;
use crate::error::{Error, Result};
use crate::methods::unicast::{self, allocation::Allocation, session::Sessions};
use crate::plan::report::StreamReport;
use crate::scenario::Scenario;
use crate::scenario::method::Method;
use crate::scenario::problem::{Problem, Title};
use crate::scenario::serving::Scheduler;
use crate::words;

const MOST_SEEDS: u32 = 1000;

/// Whose stream to simulate, and how often.
#[derive(Deserialize, JsonSchema)]
pub struct ScheduleRequest {
    /// An `id`, or a row from 0. Default: a client whose link changes, or a middling one.
    pub client: Option<String>,
    /// The seeds to average over.
    pub seeds: u32,
}

impl Question for ScheduleRequest {
    type About = Scenario;
    type Answer = Schedules;

    fn answer(&self, scenario: &Self::About) -> Result<Schedules> {
        schedule(scenario, self.client.as_deref(), self.seeds)
    }
}

/// One client's stream under each of the three schedulers.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Schedules {
    /// The client's name, or its path in the scenario.
    pub client: String,
    /// What quality is measured in.
    pub metric: String,
    /// Frames a second.
    pub frame_rate: f64,
    /// The client's allocation, as pairs of a time in seconds and the kbit/s from then on.
    pub allocation: Vec<(f64, f64)>,
    /// The seeds that the figures are means over, counting up from the scenario's.
    pub seeds: u32,
    /// `layer`, `deadline` and `frame`.
    pub schedules: Vec<Schedule>,
}

/// One scheduler's stream.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Schedule {
    /// Its figures, each a mean over the seeds.
    #[serde(flatten)]
    pub figures: StreamReport,
    /// The quality of each frame, with the first seed.
    pub frame_quality: Vec<f64>,
}

/// Simulates one `unicast` client's packets under each scheduler.
///
/// `client` is an `id`, or a row counted from 0. Without it, a client whose link changes is taken,
/// or else one of middling need. Of several conditions, the first is simulated.
pub fn schedule(scenario: &Scenario, client: Option<&str>, seeds: u32) -> Result<Schedules> {
    if !(1..=MOST_SEEDS).contains(&seeds) {
        return Err(Error::invalid("seeds", format!("found {seeds}; give 1 to {MOST_SEEDS}")));
    }
    let problem = Problem::new(&scenario.document)?.under(0);
    let Method::Unicast(options) = &scenario.document.method else {
        return Err(needs("unicast", &scenario.document.method));
    };
    let allocation = Allocation::new(&problem, options)?;
    let sessions = Sessions::new(&problem, options, &allocation)?;
    let usual = || {
        let sample = unicast::sample(&allocation, &sessions);
        sample.first().filter(|&&(title, link)| sessions.changes(title, link)).or(sample.get(sample.len() / 2)).copied()
    };
    let is_admitted = |&(title, link): &(usize, usize)| allocation.seats[title][link].admitted > 0.0;
    let Some((title, link)) = client.map_or_else(usual, |name| find(&problem, name)).filter(is_admitted) else {
        let found = client.map_or("no client".into(), words::quoted);
        return Err(Error::invalid(
            "client",
            format!("found {found}; give the id or the row, from 0, of a client that is admitted"),
        ));
    };
    let schedulers = [Scheduler::Layer, Scheduler::Deadline, Scheduler::Frame];
    sessions.check_size(&[(title, link)], schedulers.len() * seeds as usize)?;
    let schedule = |scheduler| {
        let seed = scenario.document.seed.get();
        let (first, frame_quality) = sessions.run(title, link, scheduler, seed);
        let others = (1..u64::from(seeds)).map(|more| sessions.run(title, link, scheduler, seed + more).0);
        Schedule { figures: mean(&std::iter::once(first).chain(others).collect::<Vec<_>>()), frame_quality }
    };
    let (own, chosen) = (&problem.titles[title], &problem.titles[title].links[link]);
    Ok(Schedules {
        client: own.name_of(chosen).map_or_else(|| chosen.origin.path(), String::from),
        metric: problem.metric.into(),
        frame_rate: options.frame_rate.get(),
        allocation: sessions.rates(title, link),
        seeds,
        schedules: schedulers.map(schedule).into(),
    })
}

fn find(problem: &Problem, name: &str) -> Option<(usize, usize)> {
    let named =
        |title: &Title| Some((title.index, title.links.iter().position(|link| title.name_of(link) == Some(name))?));
    problem.titles.iter().find_map(named).or(name
        .parse()
        .ok()
        .filter(|&row| row < problem.titles[0].links.len())
        .map(|row| (0, row)))
}

fn mean(runs: &[StreamReport]) -> StreamReport {
    let mean = |figure: fn(&StreamReport) -> f64| runs.iter().map(figure).sum::<f64>() / runs.len() as f64;
    StreamReport {
        mean_quality: mean(|run| run.mean_quality),
        quality_spread: mean(|run| run.quality_spread),
        outage_share: mean(|run| run.outage_share),
        sent_packets: mean(|run| run.sent_packets),
        lost_packets: mean(|run| run.lost_packets),
        late_packets: mean(|run| run.late_packets),
        wasted_packets: mean(|run| run.wasted_packets),
        allocation_use: mean(|run| run.allocation_use),
        ..runs[0]
    }
}
