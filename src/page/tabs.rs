//! The tabs that show more than one question's answer.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::plan::report::PlanKind;
use crate::present::figures::{Scene, packets, parity, session, timeline, tree};
use crate::present::{self, Finding, Presented, View};
use crate::questions::Question;
use crate::questions::drift::DriftRequest;
use crate::questions::fec::FecRequest;
use crate::questions::handoff::HandoffRequest;
use crate::questions::margin;
use crate::questions::more::MoreRequest;
use crate::questions::plan::bare_plan;
use crate::questions::replay::ReplayRequest;
use crate::questions::scores::Refusal;
use crate::questions::simulate::{SimulateRequest, simulate_solved};
use crate::scenario::document::Title;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::units::Seconds;
use crate::{Result, Scenario, methods};

/// With no budget to add to, it still shows the split.
pub fn more(scenario: &Scenario, request: &MoreRequest) -> Result<View> {
    Ok(match scenario.document.budget_kbps {
        Some(_) => request.view(scenario, &request.answer(scenario)?, 0),
        None => request.beside(&bare_plan(scenario)?, None),
    })
}

/// The remedy for a fragile plan.
pub fn margin(scenario: &Scenario) -> Result<Finding> {
    let report = bare_plan(scenario)?;
    Ok(present::standing::of_margin(&report, margin::margin(scenario, &report)))
}

/// The simulation, with a bad block of each of a title's layers.
pub fn simulate(scenario: &Scenario, request: &SimulateRequest, title: usize) -> Result<View> {
    let problem = Problem::new(&scenario.document)?;
    let solved = methods::solve(&problem, &scenario.document.method)?;
    let view = request.view(scenario, &simulate_solved(&problem, &solved, request.blocks)?, title);
    let scene = Scene::new(&problem, &solved, title.min(problem.titles.len() - 1), Vec::new());
    Ok(View { figures: packets::figure(&scene).into_iter().collect(), ..view })
}

/// Drift and handoff. Plans are pinned as they are made, so that the two questions share their searches.
pub fn drift(mut pair: (Scenario, Scenario), request: &DriftRequest) -> Result<View> {
    let baseline = bare_plan(&pair.0)?;
    pair.0.pin(&baseline)?;
    let drift = request.answer(&pair)?;
    let mut view = request.view(&pair, &drift, 0);
    if drift.fresh.kind == PlanKind::Layers && drift.fresh.method == pair.1.document.method.name() {
        pair.1.pin(&drift.fresh)?;
    }
    match HandoffRequest.answer(&pair).map(|moved| HandoffRequest.view(&pair, &moved, 0)) {
        Ok(moved) => {
            view.findings.extend(moved.findings);
            view.figures.extend(moved.figures);
        }
        Err(error) => view.refusals.push(Refusal::new("There is no handoff to show", &error)),
    }
    Ok(view)
}

/// One question answered for each kind of code, and the ideal code on other channels.
pub fn calculator(request: FecRequest) -> Result<View> {
    let ideal = request.answer(&())?;
    let (mut reports, mut refusals) = (vec![ideal.clone()], Vec::new());
    for &(code, name) in &present::fec::CODES[1..] {
        match request.clone().of_code(code, &ideal).answer(&()) {
            Ok(report) => reports.push(report),
            Err(error) => refusals.push(Refusal::new(name, &error)),
        }
    }
    let mut cases = vec![("Independent loss".to_string(), request.on_channel(&ideal, None)?)];
    for depth in [1, 2, 4, 8, 16].into_iter().filter(|_| request.has_bursts()) {
        cases.push((parity::burst_name(depth), request.on_channel(&ideal, Some(depth))?));
    }
    let channel = request.query()?.channel(ideal.source as usize)?;
    let figure = parity::figure(&ideal, &channel, request.interleave.unwrap_or(1), request.max_block_failure, &cases);
    Ok(View { figures: vec![figure], refusals, ..present::fec::view(&reports) })
}

#[derive(Serialize, JsonSchema)]
pub struct Instant {
    /// Where the timeline ends.
    end_s: f64,
    view: View,
}

/// The rates of `relay` over time, and who forwards to whom at one time.
pub fn replay(mut scenario: Scenario, title: usize, at_s: f64) -> Result<Instant> {
    let replay = ReplayRequest { title }.answer(&scenario)?;
    let (Some(first), Some(last), Some(end_s)) =
        (replay.moments.first(), replay.moments.last(), timeline::end_s(&replay))
    else {
        return Ok(Instant { end_s: 1.0, view: View::default() });
    };
    let at_s = at_s.clamp(0.0, end_s);
    if let Method::Relay(options) = &mut scenario.document.method {
        options.duration_s = Seconds::new(at_s.clamp(first.at_s, last.at_s)).ok();
    }
    let clients =
        bare_plan(&scenario)?.titles.swap_remove(title).clients.filter(|_| at_s >= first.at_s).unwrap_or_default();
    let figures = vec![
        timeline::rates(&replay, at_s, end_s),
        tree::of_clients(&clients, "forwarding", "Forwarding at this time"),
        timeline::quality(&replay, end_s),
    ];
    Ok(Instant { end_s, view: View { figures, ..View::default() } })
}

#[derive(Deserialize, JsonSchema)]
pub struct SessionRequest {
    /// The plan on show, so that it is not made again.
    titles: Vec<Title>,
    /// From 0, the worst.
    rank: usize,
}

#[derive(Serialize, JsonSchema)]
pub struct SessionView {
    sessions: usize,
    view: View,
}

/// One of the sessions that a plan is played on.
pub fn session(
    scenario: &Scenario,
    title: usize,
    SessionRequest { titles, rank }: SessionRequest,
) -> Result<SessionView> {
    let (problem, solved) = (Problem::new(&scenario.document)?, scenario.scoring(titles)?);
    let title = title.min(problem.titles.len() - 1);
    let scene = Scene::new(&problem, &solved, title, Vec::new());
    let rows = session::worst_first(&scene);
    let figures = rows
        .get(rank)
        .or(rows.last())
        .and_then(|&row| session::figures(&scene, solved.plan.titles[title].layers(), row));
    Ok(SessionView {
        sessions: rows.len(),
        view: View { figures: figures.into_iter().flatten().collect(), ..View::default() },
    })
}
