//! A plan, with all that the page shows of it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::pin::{Pin, UNREADABLE};
use super::proof::{self, Provable};
use super::strip::{Strip, strips};
use crate::error::ErrorCode;
use crate::methods::Solved;
use crate::methods::layering::Memory;
use crate::plan::Plan;
use crate::plan::report::PlanKind;
use crate::present::charts::Figure;
use crate::present::figures::Scene;
use crate::present::plan::{assurance, headline};
use crate::present::stats::{Stat, stats};
use crate::present::{View, standing};
use crate::questions::margin;
use crate::questions::scores::Scores;
use crate::questions::variant::solve_within;
use crate::scenario::client::Client;
use crate::scenario::method::Method;
use crate::scenario::parse;
use crate::scenario::problem::Problem;
use crate::units::Kbps;
use crate::{Error, Report, Result, Scenario, methods};

/// What one worker keeps from plan to plan.
#[derive(Default)]
pub struct Session {
    /// So that an edit to one title solves only that title and the split.
    memory: Memory,
    /// Where a preview starts from. No settled plan reads it.
    last: Option<Plan>,
    /// The rows of a long `audience.clients`, so that an edit to one does not read them all again.
    rows: Vec<Client>,
}

#[derive(Default, Deserialize, JsonSchema)]
pub struct PlanViewRequest {
    // The scenario's `view.pin`, which may hold anything.
    pub pinned: Value,
    /// Whether a quick answer that starts from the last plan will do.
    pub may_preview: bool,
    /// Whether the session holds `audience.clients`, which the scenario then leaves empty.
    #[serde(default)]
    pub has_held_rows: bool,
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
    /// What to give the `proof` call, if that can say more.
    pub provable: Option<Provable>,
    pub stats: Vec<Stat>,
    /// The promise, the stress, and the tables of titles and conditions.
    pub standing: View,
    /// Whether the plan is fragile, and the `margin` call may have a remedy.
    pub wants_margin: bool,
    pub scores: Scores,
    /// What to store, with `scores`, to pin this plan.
    pub pin: Pin,
    /// How the pinned plan would fare now.
    pub held: Option<String>,
    /// Those of the chosen title, as are `strips`.
    pub figures: Vec<Figure>,
    pub strips: Vec<Strip>,
}

impl Session {
    /// Puts the rows of a JSON list in place of `removed` held rows from `start` on, with room for `total`.
    pub fn hold_rows(&mut self, list: &str, [start, removed, total]: [usize; 3]) -> Result<()> {
        let rows: Vec<Client> = parse::whole(list)?;
        let held = self.rows.len();
        self.rows.reserve_exact(total.saturating_sub(held));
        self.rows.splice(start.min(held)..(start + removed).min(held), rows);
        Ok(())
    }

    pub fn plan(&mut self, mut scenario: Scenario, title: usize, request: PlanViewRequest) -> Result<PlanView> {
        let has_held_rows = request.has_held_rows;
        let swap = |rows: &mut Vec<Client>, scenario: &mut Scenario| {
            if let Some(audience) = scenario.document.audience.as_mut().filter(|_| has_held_rows) {
                std::mem::swap(rows, &mut audience.clients);
            }
        };
        swap(&mut self.rows, &mut scenario);
        let view = self.plan_whole(&scenario, title, request);
        swap(&mut self.rows, &mut scenario);
        view
    }

    fn plan_whole(&mut self, scenario: &Scenario, title: usize, request: PlanViewRequest) -> Result<PlanView> {
        let (problem, method) = (Problem::new(&scenario.document)?, &scenario.document.method);
        let quick =
            self.last.as_ref().filter(|_| request.may_preview).and_then(|last| methods::quick(&problem, method, last));
        let is_preview = quick.is_some();
        let solved = quick.map_or_else(|| methods::solve_remembering(&problem, method, &mut self.memory), Ok);
        let (mut solved, refusal) = match (solved, method) {
            (Err(error), Method::Fixed(_)) if error.is(ErrorCode::BudgetTooSmall) => {
                let mut solved = solve_within(&problem, method, f64::INFINITY)?;
                solved.report.budget_kbps = scenario.document.budget_kbps.map(Kbps::get);
                (solved, Some(error))
            }
            (solved, _) => (solved?, None),
        };
        if !is_preview {
            methods::explain(&problem, method, &mut solved);
        }
        // Only layers are previewed, and a plan of streams can be large.
        self.last = (solved.report.kind == PlanKind::Layers).then(|| solved.plan.clone());
        Ok(PlanView { is_preview, refusal, ..view(scenario, &problem, solved, title, &request.pinned)? })
    }
}

fn view(scenario: &Scenario, problem: &Problem, solved: Solved, title: usize, pinned: &Value) -> Result<PlanView> {
    let is_pinned = !pinned.is_null();
    let (pinned_scores, pinned) = (Scores::deserialize(pinned).ok(), Pin::deserialize(pinned).ok());
    let held = match (&pinned, &pinned_scores) {
        (Some(pinned), Some(_)) => Some(pinned.held_in(scenario, problem.packets.unit_kbps)),
        _ => is_pinned.then(|| UNREADABLE.into()),
    };
    let scores = Scores::from(&solved.report);
    let title = title.min(problem.titles.len() - 1);
    let pinned_rates = pinned.as_ref().and_then(|pinned| pinned.rates_kbps.get(title).cloned()).unwrap_or_default();
    let pin = Pin::new(&solved.report, problem.packets.unit_kbps)?;
    let figures = Scene::new(problem, &solved, title, pinned_rates).figures();
    Ok(PlanView {
        is_preview: false,
        refusal: None,
        headline: headline(&solved.report),
        assurance: assurance(scenario, &solved.report).or_else(|| proof::why_none(scenario, problem, &solved.report)),
        provable: Provable::new(scenario, problem, &solved),
        stats: stats(&scores, pinned_scores.as_ref()),
        standing: standing::view(scenario, &solved.report),
        wants_margin: margin::is_wanted(scenario, &solved.report),
        scores,
        pin,
        held,
        figures,
        strips: strips(problem, &solved, title),
        report: solved.report,
    })
}
