//! What a ladder leaves on the table.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;

use super::least_budget::{Goal, least_budget};
use super::variant::{
    best_method, for_egress, keeps_limits, keeps_promise_like, least_egress, reaches, solve_capped, solve_within,
};
use crate::error::{Error, ErrorCode, Result};
use crate::methods::search::{Bias, Merging, best_by, scorers, spaced, thinned};
use crate::methods::{Solved, solve};
use crate::plan::report::Report;
use crate::plan::tally::Tally;
use crate::plan::{Layer, sent_kbps};
use crate::scenario::Scenario;
use crate::scenario::method::{LadderOptions, Method};
use crate::scenario::problem::Problem;
use crate::units::{Probability, fits};
use crate::{limits, words};

/// The default simulcast ladders of WebRTC stacks, and the H.264 ladder of Apple's HLS authoring specification, in
/// kbit/s. A preset's name is its maker's in lower case.
pub const PRESETS: [(&str, &[f64]); 4] = [
    ("libwebrtc", &[150.0, 500.0, 2500.0]),
    ("LiveKit", &[160.0, 450.0, 1700.0]),
    ("Jitsi", &[200.0, 500.0, 1500.0]),
    ("Apple", &[145.0, 365.0, 730.0, 1100.0, 2000.0, 3000.0, 4500.0, 6000.0, 7800.0]),
];

/// The rates tried for one change, over all titles, and the changes that then go to the evaluator.
const TRIED_RATES: usize = 1200;
const FINALISTS: usize = 12;
/// The rows that the evaluator may score to find them.
const TRIED_ROWS: usize = 2_000_000;

super::plain_request!(ReviewRequest, Scenario => LadderReview, review_ladder);

/// A ladder's score, and ways to do better. Each keeps to the scenario's budget and limits.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LadderReview {
    /// The ladder as it is. Its `sent_kbps` is the budget that the next two plans are measured against.
    pub ladder: Report,
    /// The rungs that no viewer joins, in any title.
    pub unused_rungs_kbps: Vec<f64>,
    /// The best plan found with no more rungs, for what the ladder sends, or for the budget if that is less.
    pub same_budget: Report,
    /// The plan with no more rungs that sends least for the ladder's score. If none within the limits has that score, the best that is.
    /// With a `player` it is not looked for, and is `same_budget`.
    pub same_quality: Report,
    /// The best plan found with no more rungs and no more egress. This and the next are absent where they would take too long.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub same_egress: Option<Report>,
    /// The plan with no more rungs that has the least egress for the ladder's score; absent if none has that score, and with a `player`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_egress: Option<Report>,
    /// The one change that gains most; absent if none gains.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub best_change: Option<LadderChange>,
}

/// One rung added, removed or moved.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct LadderChange {
    /// The rung that goes; absent if one is only added.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from_kbps: Option<f64>,
    /// The rung that comes; absent if one is only removed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to_kbps: Option<f64>,
    /// The changed ladder.
    pub result: Report,
}

impl Scenario {
    /// Makes a well-known ladder the method: `libwebrtc`, `livekit`, `jitsi` or `apple`. WebRTC and HLS
    /// send each rung whole and retransmit, so this also sets `simulcast` and `reliable`.
    pub fn use_ladder_preset(&mut self, name: &str) -> Result<()> {
        let Some((_, rates)) = PRESETS.iter().find(|(known, _)| known.to_lowercase() == name) else {
            let known: Vec<String> = PRESETS.iter().map(|(known, _)| known.to_lowercase()).collect();
            return Err(Error::invalid(
                "preset",
                format!("found {}; give one of {}", words::quoted(name), known.join(", ")),
            ));
        };
        self.use_ladder(rates)
    }
}

/// Reviews the ladder that is the scenario's method.
///
/// The ladder is scored whole, even if it breaks the budget.
pub fn review_ladder(scenario: &Scenario) -> Result<LadderReview> {
    let method = &scenario.document.method;
    let Method::Ladder(options) = method else {
        let message =
            format!("found {:?}; a review needs the ladder method, with your rates in rates_kbps", method.name());
        return Err(Error::invalid("method.name", message));
    };
    let problem = Problem::new(&scenario.document)?;
    let ladder = solve_within(&problem, method, f64::INFINITY)?;
    let (sent, utility) = (ladder.report.sent_kbps, ladder.report.mean_utility);
    let rungs = || ladder.report.titles.iter().flat_map(|title| &title.layers);
    let Some(max_layers) = ladder.report.titles.iter().map(|title| title.layers.len()).max().filter(|&count| count > 0)
    else {
        return Err(Error::invalid(
            "method.rates_kbps",
            "no viewer can play any rung; check the units of the ladder, the audience and the curve",
        ));
    };

    let mut rival = Problem { max_layers, ..problem.clone() };
    // With a player no advice stalls more than the ladder does, and each plan takes too long to bisect on.
    let is_played = problem.player.is_some();
    if is_played {
        let stalled = ladder.tallies.iter().map(Tally::most_stalled);
        let promise = rival.promise.get_or_insert_default();
        promise.max_stall_share = Some(Probability::new(stalled.fold(0.0, f64::max).min(promise.stall_share()))?);
    }
    let best = best_method(&problem);
    let is_allowed = keeps_limits(&problem, &ladder.report);
    // Off the grid of rates, a ladder can be better than any plan on it.
    let or_ladder = |found: Result<Solved>| match found {
        Ok(solved) if !(is_allowed && beats(&ladder.report, &solved.report)) => Ok(solved),
        Err(error) if !is_allowed || error.is(ErrorCode::OverLimit) => Err(error),
        _ => Ok(ladder.clone()),
    };
    let same_budget = or_ladder(solve_within(&rival, &best, sent.min(problem.budget_kbps)))?;
    let is_enough =
        |report: &Report| reaches(report.mean_utility, utility) && keeps_promise_like(report, &same_budget.report);
    let has_match = is_enough(&same_budget.report) && !is_played;
    let goal = Goal { is_met: &is_enough, utility: &|_| utility };
    let same_quality =
        if has_match { least_budget(&rival, &best, same_budget.clone(), &goal)? } else { same_budget.clone() };
    let thrifty = if is_played { Some(rival.clone()) } else { for_egress(&rival) };
    let same_egress =
        thrifty.as_ref().map(|rival| or_ladder(solve_capped(rival, ladder.report.mean_delivered_kbps))).transpose()?;
    let start =
        [same_egress.as_ref(), Some(&same_budget)].into_iter().flatten().find(|solved| is_enough(&solved.report));
    let least_egress = thrifty
        .filter(|_| !is_played)
        .zip(start)
        .map(|(rival, start)| least_egress(&rival, start.clone(), is_enough).report);

    let mut unused_rungs_kbps: Vec<f64> = options.rates_kbps.iter().map(|rate| rate.get()).collect();
    unused_rungs_kbps.retain(|&rate| !rungs().any(|rung| (rung.source_kbps - rate).abs() < 1e-6 && rung.viewers > 0.0));
    unused_rungs_kbps.sort_by(f64::total_cmp);
    unused_rungs_kbps.dedup();
    let best_change = best_change(&problem, options, &ladder.report)?;
    Ok(LadderReview {
        unused_rungs_kbps,
        same_budget: same_budget.report,
        same_quality: same_quality.report,
        same_egress: same_egress.map(|solved| solved.report),
        least_egress,
        best_change,
        ladder: ladder.report,
    })
}

/// Whether `one` comes nearer to the promise, or as near with a higher score.
fn beats(one: &Report, other: &Report) -> bool {
    keeps_promise_like(one, other) && (one.mean_utility > other.mean_utility || !keeps_promise_like(other, one))
}

/// A ladder that breaks a limit is bettered by any change that keeps them all.
fn best_change(problem: &Problem, options: &LadderOptions, ladder: &Report) -> Result<Option<LadderChange>> {
    let mut rates: Vec<f64> = options.rates_kbps.iter().map(|rate| rate.get()).collect();
    rates.sort_by(f64::total_cmp);
    rates.dedup();
    let changed = |from: Option<f64>, to: Option<f64>| {
        let mut changed: Vec<f64> = rates.iter().copied().filter(|&rate| Some(rate) != from).chain(to).collect();
        changed.sort_by(f64::total_cmp);
        changed
    };
    let scorers =
        scorers(problem, Merging { ceiling_kbps: problem.budget_kbps, grid: None, most: 1024, bias: Bias::Typical });
    let gain = |rates: &[f64]| {
        let rungs: Vec<Layer> =
            rates.iter().map(|&rate| Layer::at_rate(rate, options.parity_share.get(), problem.packets)).collect();
        let titles: Vec<Vec<Layer>> = problem
            .titles
            .iter()
            .map(|title| crate::methods::ladder::playable(title, &rungs, &mut Vec::new()))
            .collect();
        let is_short = rungs.iter().all(|rung| rung.code.n <= problem.codes.longest_block());
        let is_affordable =
            fits(titles.iter().map(|layers| sent_kbps(layers, problem.delivery)).sum(), problem.budget_kbps);
        let keeps_rules = problem.rungs.is_none_or(|rungs| rungs.broken_by(rates.iter().copied()).is_none());
        (is_short && is_affordable && keeps_rules).then(|| {
            scorers.iter().zip(&titles).filter_map(|(scorer, layers)| scorer.promised_gain(layers)).sum::<f64>()
        })
    };

    let useful = problem
        .titles
        .iter()
        .map(|title| title.fastest_kbps.min(title.worth.saturation_kbps(rates.len() + 1) + problem.steps.unit_kbps))
        .fold(0.0, f64::max);
    let tried = (TRIED_RATES / problem.titles.len() / rates.len().div_ceil(8).pow(2)).max(40);
    let steps = thinned(&spaced(1, problem.steps.within(useful.min(problem.budget_kbps)), 1.002), tried);
    let new_rates = steps.iter().map(|&step| problem.steps.kbps(step)).filter(|rate| !rates.contains(rate));
    let old_rates = || rates.iter().copied().map(Some).chain((rates.len() < limits::LAYERS as usize).then_some(None));
    let changes = new_rates.map(Some).chain([None]).flat_map(|to| old_rates().map(move |from| (from, to)));
    let mut ranked: Vec<_> = changes.filter_map(|(from, to)| Some((gain(&changed(from, to))?, from, to))).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut finalists = Vec::new();
    // The ranking is for steady links, so with a player the changes are tried evenly.
    let segments = problem.player.map_or(1, |player| player.segments().div_ceil(4));
    let most_tried = (TRIED_ROWS / problem.rows() / segments).max(FINALISTS);
    let stride = if problem.player.is_some() { ranked.len().div_ceil(most_tried).max(1) } else { 1 };
    // The ranking knows nothing of egress or of the promised share, so many may have to be tried.
    for (_, from_kbps, to_kbps) in ranked.into_iter().step_by(stride).take(most_tried) {
        if finalists.len() == FINALISTS && problem.player.is_none() {
            break;
        }
        let method = Method::Ladder(options.clone()).with_option("rates_kbps", json!(changed(from_kbps, to_kbps)))?;
        let stalls = |report: &Report| report.playback.map_or(0.0, |playback| playback.stall_share);
        let keeps_all = |solved: &Solved| {
            keeps_limits(problem, &solved.report)
                && keeps_promise_like(&solved.report, ladder)
                && fits(stalls(&solved.report), stalls(ladder))
        };
        finalists.extend(solve(problem, &method).ok().filter(keeps_all).map(|solved| LadderChange {
            from_kbps,
            to_kbps,
            result: solved.report,
        }));
    }
    // Moving an idle rung and adding one gain alike, and the cheaper is the better advice.
    finalists.sort_by(|a, b| a.result.sent_kbps.total_cmp(&b.result.sent_kbps));
    let best = best_by(finalists, |change| Some(change.result.mean_utility));
    Ok(best
        .filter(|(_, utility)| !keeps_limits(problem, ladder) || !reaches(ladder.mean_utility, *utility))
        .map(|(change, _)| change))
}
