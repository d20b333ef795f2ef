//! One search over all titles for one set of aims: coarse, then fine.

use super::aims::{Aims, CAP, Shortfall};
use super::frontier::Spend;
use super::search::{Choice, Moves, Search};
use super::shares::{Shares, settle};
use super::space::Space;
use super::{Codes, plan_of};
use crate::error::{Error, Result};
use crate::lean::IS_LEAN;
use crate::loss::Code;
use crate::methods::budget::Offer;
use crate::methods::layering::{Menus, Speed};
use crate::methods::search::{Bias, Merging, Scorer, best_by, scorers_for};
use crate::methods::{budget, clusters};
use crate::order;
use crate::parallel;
use crate::plan::tally::{Sum, mean_under};
use crate::plan::{Layer, Plan, TitlePlan};
use crate::scenario::problem::{Problem, Title};
use crate::units::{Grid, fits};
use crate::words;

const QUICK_COHORTS: usize = 96;
const COARSE_COHORTS: usize = 192;
/// Up to this many titles, of this many links each, get one deep search on the links themselves.
const DEEP_TITLES: usize = 16;
const DEEP_ROWS: usize = 1000;
/// Past eight titles each gets fewer, down to a quarter.
const FINE_COHORTS: usize = 4096;
/// Parity that adds less than this share of the score is not sent.
const TRIMMED_SHARE: f64 = 1e-5;

pub struct Run<'a> {
    pub problem: &'a Problem<'a>,
    /// Each title's codes; `None` if it can serve nobody.
    pub spaces: Vec<Option<Space>>,
    /// Plans of all titles to start from. The first search adds other methods' plans.
    starts: Vec<Vec<Codes>>,
}

pub struct Found {
    pub titles: Vec<Codes>,
    pub shortfall: Shortfall,
    /// The titles whose `min_top_kbps` has to go for the others' to be kept.
    pub without_top: Vec<usize>,
    pub crowded_out: Vec<usize>,
    /// What one more packet a block would gain.
    pub price: f64,
    /// What other budgets would gain; empty under a cap on egress.
    pub returns: Vec<Offer>,
}

impl<'a> Run<'a> {
    /// Refuses a budget that does not hold the lowest layer of every title, and rules that the grid of rates cannot keep.
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let spaces = parallel::map(&problem.titles, |title| Space::new(problem, title));
        let least = spaces.iter().flatten().map(|space| space.least_top).sum();
        budget::require_lowest_layers(problem, problem.packets.kbps(least))?;
        for (title, rungs) in problem.titles.iter().filter_map(|title| Some((title, problem.rungs?))) {
            let lowest_kbps = problem.packets.kbps(problem.packets.covering(title.worth.lowest_kbps(1)));
            if let Some((field, _)) = rungs.broken_by([lowest_kbps]) {
                let (step, lowest) = (words::kbps(problem.packets.unit_kbps), words::kbps(lowest_kbps));
                let message =
                    format!("rates come in steps of {step}, so the lowest that plays is {lowest}; give at least that");
                return Err(Error::invalid(format!("rungs.{field}"), message));
            }
        }
        Ok(Self { problem, spaces, starts: Vec::new() })
    }

    /// The scenario's aims, but for the cap on egress.
    pub fn aims(&self) -> Aims {
        Aims {
            served_share: self.problem.promised_share(),
            mean_delivered_kbps: f64::INFINITY,
            waived: Vec::new(),
            is_frugal: false,
            is_thorough: false,
        }
    }

    pub fn has_hopeless_title(&self) -> bool {
        self.problem.titles.iter().zip(&self.spaces).any(|(title, space)| title.viewers > 0.0 && space.is_none())
    }

    pub fn start_from(&mut self, titles: Vec<Codes>) {
        self.starts.push(titles);
    }

    pub fn search(&mut self, aims: &Aims) -> Result<Found> {
        let problem = self.problem;
        let is_deep =
            problem.titles.len() <= DEEP_TITLES && problem.titles.iter().all(|title| title.links.len() <= DEEP_ROWS);
        let coarse_scorers = self.scorers(aims, if is_deep { DEEP_ROWS } else { COARSE_COHORTS }, Bias::Typical);
        if self.starts.is_empty() {
            self.starts = starts(&problem.sampled(), &coarse_scorers);
        }
        let mut searches = self.first_searches(&coarse_scorers, &self.starts, aims, is_deep);
        let mut limits = self.limits();
        let mut shares = settle(&mut searches, limits, aims, true)?;
        let has_returns = !IS_LEAN && aims.mean_delivered_kbps.is_infinite();
        let returns = if has_returns { shares.returns(&searches) } else { Vec::new() };
        let fine_scorers;
        if !searches.iter().all(Search::is_complete) {
            // A cohort that is served then stands for links that all are.
            let bias = if aims.served_share > 0.0 { Bias::Cautious } else { Bias::Typical };
            let sharing = if aims.is_thorough { 1 } else { problem.titles.len().div_ceil(8).min(4) };
            fine_scorers = self.scorers(aims, FINE_COHORTS / sharing, bias);
            searches = parallel::map(searches.into_iter().zip(&shares.choices), |(mut coarse, choice)| {
                let index = coarse.title().index;
                let mut fine = Search::new(problem, &fine_scorers[index], coarse.space, Moves::Nearby, aims, false);
                let found = coarse.plans_around(choice.spend, shares.shortfall);
                found
                    .iter()
                    .chain(self.starts.iter().map(|start| &start[index]))
                    .for_each(|codes| fine.start_from(codes));
                fine
            });
            shares = settle(&mut searches, limits, aims, true)?;
        }

        let mut found = self.found(&mut searches, &shares, aims);
        // Merged cohorts and rounding can understate egress, so the evaluator has the last word on the cap.
        let mut margin = 1e-6;
        while aims.mean_delivered_kbps.is_finite() {
            let kbps = self.mean_delivered_kbps(&found.titles);
            if fits(kbps, aims.mean_delivered_kbps) {
                break;
            }
            let counted: usize = shares.choices.iter().map(|choice| choice.spend.egress).sum();
            limits.egress = (counted as f64 * (aims.mean_delivered_kbps / kbps - margin)) as usize;
            shares = settle(&mut searches, limits, aims, false)?;
            found = self.found(&mut searches, &shares, aims);
            if margin > 1.0 {
                found.titles.iter_mut().for_each(Vec::clear);
            }
            margin *= 4.0;
        }
        let is_plain = !problem.is_constrained() && problem.titles.iter().all(|title| title.min_top_kbps == 0.0);
        if is_plain && !searches.iter().all(Search::is_exact) {
            found.titles = self.better_of(&searches, found.titles);
        }
        Ok(Found { returns, ..found })
    }

    /// One short search from `last`, which lowers no aim.
    pub fn quick(&self, aims: &Aims, last: &Plan) -> Result<Found> {
        let scorers = self.scorers(aims, QUICK_COHORTS, Bias::Typical);
        let mut searches = self.first_searches(&scorers, &[in_packets(self.problem, last)], aims, false);
        let shares = settle(&mut searches, self.limits(), aims, false)?;
        Ok(self.found(&mut searches, &shares, aims))
    }

    pub fn mean_delivered_kbps(&self, titles: &[Codes]) -> f64 {
        let problem = self.problem;
        if problem.max_mean_delivered_kbps.is_infinite() {
            return 0.0;
        }
        mean_under(problem, &plan_of(problem, titles), Sum::ReceivedKbps)
    }

    fn limits(&self) -> Spend {
        Spend { packets: self.problem.packets.within(self.problem.budget_kbps), egress: CAP }
    }

    fn scorers(&self, aims: &Aims, most: usize, bias: Bias) -> Vec<Scorer<'a>> {
        let packets = self.problem.packets;
        let longest = self.spaces.iter().flatten().map(|space| space.longest).max().unwrap_or(0);
        let mut merging = Merging { ceiling_kbps: packets.kbps(longest), grid: Some(packets), most, bias };
        // Links that are equal in packets can differ in whether they would rather play nothing, and so in being served.
        let is_choosy = |title: &Title| title.worth.is_relative() && title.worth.outage > 0.0;
        if self.problem.is_constrained() && self.problem.titles.iter().any(is_choosy) {
            (merging.ceiling_kbps, merging.grid) = (f64::INFINITY, None);
        }
        scorers_for(self.problem, merging, aims.served_share > 0.0)
    }

    /// A search for each title that has a layer to offer, with a first look at every cost.
    fn first_searches<'s>(
        &self,
        scorers: &'s [Scorer],
        starts: &[Vec<Codes>],
        aims: &Aims,
        is_deep: bool,
    ) -> Vec<Search<'s>>
    where
        'a: 's,
    {
        let problem = self.problem;
        let search = |(space, scorer): (&Option<Space>, &'s Scorer)| {
            let space = (*space)?;
            let moves = space.everywhere(problem, scorer.cohorts(), is_deep);
            let mut search = Search::new(problem, scorer, space, moves, aims, is_deep);
            starts.iter().for_each(|start| search.start_from(&start[scorer.title.index]));
            search.survey();
            crate::work_done::TITLES.add_one();
            Some(search)
        };
        parallel::map(self.spaces.iter().zip(scorers), search).into_iter().flatten().collect()
    }

    /// Each title's plan for its share, less the parity and layers that add next to nothing.
    fn found(&self, searches: &mut [Search], shares: &Shares, aims: &Aims) -> Found {
        let problem = self.problem;
        let outage: f64 = problem.titles.iter().map(|title| title.viewers * title.worth.outage).sum();
        let mean_utility = (outage + shares.gain()) / problem.viewers;
        let (mut titles, mut crowded_out) = (vec![Codes::new(); problem.titles.len()], Vec::new());
        for (search, choice) in searches.iter_mut().zip(&shares.choices) {
            let title = search.title();
            let slack = TRIMMED_SHARE * mean_utility.abs() * title.viewers;
            titles[title.index] = search.trimmed(choice.spend, slack);
            let could_serve = || search.choices().iter().any(|choice| choice.gain > slack);
            crowded_out.extend((titles[title.index].is_empty() && could_serve()).then_some(title.index));
        }
        let is_short_of_tops = shares.shortfall.lacks_layer() && shares.shortfall.share() == 0.0;
        let without_top = if is_short_of_tops { self.without_top(searches, aims) } else { Vec::new() };
        Found {
            titles,
            shortfall: shares.shortfall,
            without_top,
            crowded_out,
            price: shares.price,
            returns: Vec::new(),
        }
    }

    /// The titles whose top layers cost most, as many as leave room for the rest.
    fn without_top(&self, searches: &[Search], aims: &Aims) -> Vec<usize> {
        let (mut needed, mut extras) = (0.0, Vec::new());
        for search in searches {
            let (choices, title) = (search.choices(), search.title());
            let cheapest = |keeps: fn(&&Choice) -> bool| {
                choices.iter().filter(keeps).map(|choice| choice.spend.packets as f64).fold(1e12, f64::min)
            };
            let with_top = cheapest(|choice| choice.shortfall == Shortfall::NONE);
            needed += with_top;
            if title.min_top_kbps > 0.0 && !aims.waived.contains(&title.index) {
                let without = cheapest(|choice| choice.shortfall.share() == 0.0).max(search.space.playing as f64);
                extras.push((with_top - without, title.index));
            }
        }
        order::sort(&mut extras, |&(extra, _)| -extra);
        let budget = self.limits().packets as f64;
        let mut waived = Vec::new();
        for (extra, index) in extras {
            if waived.is_empty() || needed > budget.min(1e11) {
                needed -= extra;
                waived.push(index);
            }
        }
        waived
    }

    /// On merged cohorts the search can misjudge a start that comes close, so the evaluator has the last word.
    fn better_of(&self, searches: &[Search], found: Vec<Codes>) -> Vec<Codes> {
        let problem = self.problem;
        // Thousands of cohorts misjudge by far less than 2%, which is only worth allowing where scoring is quick.
        let close = if problem.rows() > 200_000 { 0.999 } else { 0.98 };
        let merged_gain = |titles: &[Codes]| -> Option<f64> {
            searches.iter().map(|search| search.gain(&titles[search.title().index])).sum()
        };
        let is_allowed = |titles: &[Codes]| {
            let allows = |(space, codes): (&Option<Space>, &Codes)| {
                space.is_some() != codes.is_empty() && Space::allows(problem, codes)
            };
            self.spaces.iter().zip(titles).all(allows)
        };
        let near = merged_gain(&found).map(|gain| close * gain);
        let rivals =
            self.starts.iter().filter(|&start| *start != found && is_allowed(start) && merged_gain(start) >= near);
        let utility = |titles: &[Codes]| mean_under(problem, &plan_of(problem, titles), Sum::Utility);
        match best_by(rivals, |start| Some(utility(start))).map(|(start, own)| (start, own, utility(&found))) {
            Some((start, own, to_beat)) if own > to_beat + 2.0 * TRIMMED_SHARE * to_beat.abs() => start.clone(),
            _ => found,
        }
    }
}

/// Other methods' plans. A method that refuses the scenario gives none.
fn starts(problem: &Problem, scorers: &[Scorer]) -> Vec<Vec<Codes>> {
    let lossless = |grid: Grid| {
        let rates = Menus::new(problem, grid, Speed::Brief)?.best_within(problem.budget_kbps)?;
        Ok(Plan::of_layers(rates.into_iter().map(|steps| Layer::at_steps(steps, grid, problem.packets))))
    };
    // Rounded to packets, a plan on steps is never the better, but packets may be too many to search.
    let starts: [Result<Plan>; 2] =
        [lossless(problem.packets).or_else(|_| lossless(problem.steps)), clusters::rough_plan(problem, scorers)];
    starts.iter().flatten().map(|plan| in_packets(problem, plan)).collect()
}

/// Each title's layers, rounded down to packets.
pub fn in_packets(problem: &Problem, plan: &Plan) -> Vec<Codes> {
    let rounded = |plan: &TitlePlan| {
        let code = |layer: &Layer| Code {
            k: problem.packets.within(layer.source_kbps),
            n: problem.packets.within(layer.total_kbps()),
        };
        let mut codes: Codes = plan.layers().iter().map(code).filter(|code| code.k > 0).collect();
        codes.dedup_by_key(|code| code.k);
        codes.truncate(problem.max_layers);
        codes
    };
    plan.titles.iter().map(rounded).collect()
}
