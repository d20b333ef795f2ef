//! A plan, with all that the page shows of it.

use std::cell::RefCell;

use schemars::JsonSchema;
use serde::Serialize;

use super::headline::{assurance, headline};
use super::pin::{Pin, score_without_budget};
use super::stats::{Stat, stats};
use super::strip::{Strip, strips};
use crate::error::ErrorCode;
use crate::methods::Solved;
use crate::methods::layering::Memory;
use crate::plan::Plan;
use crate::present::charts::Figure;
use crate::present::figures::Scene;
use crate::scenario::method::Method;
use crate::scenario::problem::Problem;
use crate::{Error, Report, Result, Scenario, methods};

thread_local! {
    /// So that an edit to one title solves only that title and the split.
    static MEMORY: RefCell<Memory> = RefCell::default();
    /// Where a preview starts from. No settled plan reads it.
    static LAST: RefCell<Option<Plan>> = RefCell::default();
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct PlanView {
    /// Whether this is a quick answer that the settled plan will replace, and so no result.
    pub is_preview: bool,
    pub report: Report,
    /// Why this is no result: given layers that pass the budget are shown, so that they can be dragged back.
    pub refusal: Option<Error>,
    pub headline: String,
    /// What is known about how much better a plan could be.
    pub assurance: Option<String>,
    pub stats: Vec<Stat>,
    /// What to store to pin this plan.
    pub pin: Pin,
    /// How the pinned plan would fare now.
    pub held: Option<String>,
    /// Those of the chosen title, as are `strips`.
    pub figures: Vec<Figure>,
    pub strips: Vec<Strip>,
}

/// `pinned` is the JSON of a [`Pin`], or `null`.
pub fn plan(scenario: &Scenario, title: usize, pinned: &str) -> Result<PlanView> {
    let document = &scenario.document;
    let problem = Problem::new(document)?;
    let solved = MEMORY.with_borrow_mut(|memory| methods::solve_remembering(&problem, &document.method, memory));
    let (solved, refusal) = match (solved, &document.method) {
        (Err(error), Method::Fixed(_)) if error.is(ErrorCode::BudgetTooSmall) => {
            (score_without_budget(&problem)?, Some(error))
        }
        (solved, _) => (solved?, None),
    };
    Ok(PlanView { refusal, ..view(scenario, &problem, solved, title, pinned)? })
}

/// A quick answer that starts from the last plan, or the settled plan where there is no such answer.
pub fn preview(scenario: &Scenario, title: usize, pinned: &str) -> Result<PlanView> {
    let problem = Problem::new(&scenario.document)?;
    match LAST.with_borrow(|last| methods::quick(&problem, &scenario.document.method, last.as_ref()?)) {
        Some(solved) => Ok(PlanView { is_preview: true, ..view(scenario, &problem, solved, title, pinned)? }),
        None => plan(scenario, title, pinned),
    }
}

fn view(scenario: &Scenario, problem: &Problem, solved: Solved, title: usize, pinned: &str) -> Result<PlanView> {
    let (pinned, held) = match serde_json::from_str::<Option<Pin>>(pinned) {
        Ok(pinned) => (pinned.clone(), pinned.map(|pinned| pinned.held_in(scenario))),
        Err(_) => (None, Some("The pinned plan cannot be read; unpin it, and pin again.".into())),
    };
    let title = title.min(problem.titles.len() - 1);
    let pinned_rates = pinned.as_ref().and_then(|pinned| pinned.rates_kbps.get(title).cloned()).unwrap_or_default();
    let pin = Pin::new(&solved.report)?;
    let figures = Scene::new(problem, &solved, title, pinned_rates).figures();
    LAST.set(Some(solved.plan));
    Ok(PlanView {
        is_preview: false,
        refusal: None,
        headline: headline(&solved.report),
        assurance: assurance(&solved.report),
        stats: stats(&pin, pinned.as_ref()),
        pin,
        held,
        figures,
        strips: strips(&problem.titles[title], scenario.document.seed.get()),
        report: solved.report,
    })
}
