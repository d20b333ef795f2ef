//! A mean utility that no plan on the grid of rates can pass: branch and bound over Lagrangian relaxations.
//!
//! Put a price `u` on serving each cohort and a price `λ` on each packet. Whatever the prices, a title's plan that
//! sends `b` packets a block gains at most
//!
//! ```text
//! Σ u + λ·b + the best top layer's profit + the best L − 1 others',   profit = Σ max(0, gain − u) − λ·cost
//! ```
//!
//! `title` keeps such lines for each range of top rates, and `descent` looks for prices that make them low. Where
//! that stalls and packets are few, `listing` searches the plans themselves. Here the titles' bounds are added up, at one price for all and at the best split of the budget. Every shortcut errs upward:
//! cohorts are merged hopefully, and a `patch` of codes stands in with the best of each trait.

mod descent;
mod listing;
mod patch;
mod pricing;
mod title;

use std::sync::Arc;

use patch::Chances;
use title::{Cells, Spend, TitleBound};

use super::Codes;
use super::space::Space;
use crate::methods::budget::{Offer, best_split, worthwhile};
use crate::methods::search::{Bias, Merging, scorers_for};
use crate::parallel;
use crate::scenario::problem::Problem;

const MOST_COHORTS: usize = 3000;
/// The steps of work for one title. More titles get more, up to four times as many.
const WORK: f64 = 1.2e9;
/// Past this many titles one price for all loses next to nothing, and the split is not tried.
const MOST_SPLIT_TITLES: usize = 16;
/// The budget is split in at most this many parts.
const BUDGET_PARTS: usize = 1500;
/// A bound is close enough at the first of these shares over the plan, and at the second once its work is done.
const CLOSE: (f64, f64) = (1e-4, 2e-3);

/// What the bound is told of a plan. Only `served_share` bears on what is proven; the rest shows where to look.
pub struct Known<'a> {
    pub titles: &'a [Codes],
    /// What one more packet a block would gain.
    pub price: f64,
    /// Only plans that serve this share, in every title and condition, are bounded.
    pub served_share: f64,
}

pub fn mean_utility(problem: &Problem, known: &Known) -> f64 {
    let (budget, count) = (problem.packets.within(problem.budget_kbps), problem.titles.len());
    let spaces: Vec<Option<Space>> = problem.titles.iter().map(|title| Space::new(problem, title)).collect();
    let merging = Merging {
        ceiling_kbps: problem.packets.kbps(spaces.iter().flatten().map(|space| space.longest).max().unwrap_or(0)),
        grid: Some(problem.packets),
        most: (MOST_COHORTS * MOST_SPLIT_TITLES / count).clamp(300, MOST_COHORTS),
        bias: Bias::Hopeful,
    };
    let scorers = scorers_for(problem, merging, known.served_share > 0.0);
    let mut tables: Vec<Arc<Chances>> = Vec::new();
    for scorer in &scorers {
        let shared = scorers.iter().zip(&tables).find(|(earlier, _)| Arc::ptr_eq(&earlier.table, &scorer.table));
        tables.push(shared.map_or_else(|| Arc::new(Chances::new(problem, scorer)), |(_, table)| table.clone()));
    }
    let is_limited = problem.budget_kbps.is_finite();
    let cells = match count {
        _ if !is_limited || count > MOST_SPLIT_TITLES => Cells::NONE,
        1 => Cells::new(budget, 1),
        _ => Cells::new(budget, BUDGET_PARTS),
    };
    let price = if is_limited { known.price } else { 0.0 };
    let known = Known { price, ..*known };
    let mut titles: Vec<TitleBound> = (scorers.iter().zip(&tables).zip(spaces))
        .filter_map(|((scorer, chances), space)| TitleBound::new(problem, scorer, chances, space?, &known, cells))
        .collect();

    let outage: f64 = problem.titles.iter().map(|title| title.viewers * title.worth.outage).sum();
    let reached: f64 = titles.iter().map(TitleBound::reached).sum();
    let allowed = WORK * (count as f64).sqrt().min(4.0);
    let scale = (outage + reached).abs().max(0.01 * reached);
    let close = |done: f64| scale * (CLOSE.0 + CLOSE.1 * done);

    let mut bound = f64::INFINITY;
    if count > 1 || !is_limited {
        let share = allowed / count as f64 * if cells == Cells::NONE { 1.0 } else { 0.5 };
        let priced = parallel::map(&mut titles, |title| {
            let part = title.reached() / reached.max(f64::MIN_POSITIVE);
            while title.work() < share && title.tighten(Spend::Priced, part * close(title.work() / share), 0.0) {}
            title.priced()
        });
        bound = priced.iter().sum::<f64>() + if price > 0.0 { price * budget as f64 } else { 0.0 };
    }
    let mut splitting = 0.0;
    while cells != Cells::NONE && !titles.is_empty() {
        let menus: Vec<Vec<Offer>> =
            titles.iter().map(|title| worthwhile(title.offers().map(|own| (own, ()))).0).collect();
        let Ok(chosen) = best_split(&menus, cells.count - 1) else { break };
        let offers: Vec<Offer> = menus.iter().zip(chosen).map(|(menu, place)| menu[place]).collect();
        bound = bound.min(offers.iter().map(|offer| offer.gain).sum());
        splitting += 0.3 * (menus.iter().skip(1).map(Vec::len).sum::<usize>() * cells.count) as f64;
        let done = (titles.iter().map(TitleBound::work).sum::<f64>() + splitting) / allowed;
        if done >= 1.0 || bound - reached <= close(done) {
            break;
        }
        let gap = (bound - reached) / reached.max(f64::MIN_POSITIVE);
        let visits = if count == 1 { 1 } else { 6 };
        let tightened = parallel::map(titles.iter_mut().zip(offers), |(title, offer)| {
            let (spend, gap) = (Spend::Cell(offer.cost), gap * title.reached());
            (0..visits).take_while(|_| title.tighten(spend, f64::NEG_INFINITY, gap)).count()
        });
        if tightened.iter().all(|&visits| visits == 0) {
            break;
        }
    }
    (outage + if titles.is_empty() { 0.0 } else { bound }) / problem.viewers
}
