//! Dividing the budget, and the cap on egress, among the titles' searches.

use super::aims::{Aims, Shortfall};
use super::egress;
use super::frontier::Spend;
use super::search::{Choice, Search};
use crate::error::Result;
use crate::limits;
use crate::methods::budget::{Offer, Splitter, contenders, returns, worthwhile};
use crate::order;
use crate::parallel;

/// The times that the budget is split again after each title has searched around its share.
const MOST_ROUNDS: usize = 6;

/// Each searching title's plan.
#[derive(Clone)]
pub struct Shares {
    pub choices: Vec<Choice>,
    /// The least that the limits allow, in the title that is worst off.
    pub shortfall: Shortfall,
    /// What one more packet a block would gain.
    pub price: f64,
}

impl Shares {
    pub fn gain(&self) -> f64 {
        self.choices.iter().map(|choice| choice.gain).sum()
    }

    /// What other budgets would gain, as far as the searches have seen.
    pub fn returns(&self, searches: &[Search]) -> Vec<Offer> {
        let offers = |search: &Search| {
            let kept = search.choices().into_iter().filter(|own| own.shortfall <= self.shortfall);
            let mut offers = worthwhile(kept.map(|own| (Offer { cost: own.spend.packets, gain: own.gain }, ()))).0;
            offers.dedup_by_key(|offer| offer.cost);
            offers
        };
        returns(&searches.iter().map(offers).collect::<Vec<_>>())
    }
}

/// Splits `limits`, lets each title search around its part, and repeats until nothing moves.
pub fn settle(searches: &mut [Search], limits: Spend, aims: &Aims, restarts: bool) -> Result<Shares> {
    let mut shares = split(searches, limits, aims)?;
    for _ in 0..MOST_ROUNDS {
        let left = |limit: usize, part: fn(Spend) -> usize| {
            let spent: usize = shares.choices.iter().map(|choice| part(choice.spend)).sum();
            if aims.is_frugal { 0 } else { limit.saturating_sub(spent) }
        };
        let spare =
            Spend { packets: left(limits.packets, |own| own.packets), egress: left(limits.egress, |own| own.egress) };
        let focus =
            |(search, choice): (&mut Search, &Choice)| search.focus(choice.spend, spare, shares.shortfall, restarts);
        parallel::map(searches.iter_mut().zip(&shares.choices), focus);
        let before = std::mem::replace(&mut shares, split(searches, limits, aims)?);
        if before.choices == shares.choices {
            break;
        }
    }
    Ok(shares)
}

/// The best split among those with the least shortfall.
fn split(searches: &[Search], limits: Spend, aims: &Aims) -> Result<Shares> {
    let menus: Vec<Vec<Choice>> = searches.iter().map(Search::choices).collect();
    let least_of = |menu: &Vec<Choice>| menu.iter().map(|choice| choice.shortfall).min().unwrap_or_default();
    let least = menus.iter().map(least_of).max().unwrap_or_default();
    let mut shortfalls: Vec<Shortfall> =
        menus.iter().flatten().map(|choice| choice.shortfall).filter(|&shortfall| shortfall > least).collect();
    order::sort(&mut shortfalls, |shortfall| shortfall.0.into());
    shortfalls.dedup();
    let within = |shortfall: Shortfall| -> Result<Option<Shares>> {
        let kept = |menu: &Vec<Choice>| menu.iter().copied().filter(|choice| choice.shortfall <= shortfall).collect();
        let menus: Vec<Vec<Choice>> = menus.iter().map(kept).collect();
        let found = if aims.is_frugal {
            let with_top =
                |menu: &Vec<Choice>| *menu.iter().find(|own| !own.shortfall.lacks_layer()).unwrap_or(&menu[0]);
            Some((menus.iter().map(with_top).collect(), 0.0))
        } else if aims.mean_delivered_kbps.is_finite() {
            egress::split(&menus, limits).map(|choices| (choices, 0.0))
        } else {
            by_packets(&menus, limits.packets)?
        };
        Ok(found.map(|(choices, price)| Shares { choices, shortfall, price }))
    };
    let (mut best, mut low, mut high) = (within(least)?, 0, shortfalls.len());
    if let Some(shares) = best {
        return Ok(shares);
    }
    while low < high {
        let middle = low + (high - low) / 2;
        match within(shortfalls[middle])? {
            Some(shares) => (best, high) = (Some(shares), middle),
            None => low = middle + 1,
        }
    }
    Ok(best.expect("sending nothing keeps to any limit"))
}

/// The best choices, and the price of a packet. `None` if the cheapest are over `budget`.
fn by_packets(menus: &[Vec<Choice>], budget: usize) -> Result<Option<(Vec<Choice>, f64)>> {
    /// Costs are rounded up to this many levels, which matters only past gigabit budgets.
    const LEVELS: usize = 20_000;
    let offered = |own: &Choice| (Offer { cost: own.spend.packets, gain: own.gain }, *own);
    let (mut offers, mut menus): (Vec<Vec<Offer>>, Vec<Vec<Choice>>) =
        menus.iter().map(|menu| worthwhile(menu.iter().map(offered))).unzip();
    if offers.iter().map(|offers| offers[offers.len() - 1].cost).sum::<usize>() <= budget {
        return Ok(Some((menus.iter().map(|menu| menu[menu.len() - 1]).collect(), 0.0)));
    }
    let least = |offers: &[Vec<Offer>]| offers.iter().map(|offers| offers[0].cost).sum::<usize>();
    if least(&offers) > budget {
        return Ok(None);
    }
    let priced = (menus.len() > 2).then(|| contenders(&offers, budget));
    for ((offers, menu), kept) in offers.iter_mut().zip(&mut menus).zip(priced.iter().flat_map(|own| &own.1)) {
        (*offers, *menu) = offers.iter().zip(&*menu).zip(kept).filter(|own| *own.1).map(|((a, b), _)| (*a, *b)).unzip();
    }
    let spare = budget - least(&offers);
    let count: usize = offers.iter().map(Vec::len).sum();
    let levels = if menus.len() == 1 { spare } else { LEVELS.min((limits::SEARCH_STEPS / 20.0) as usize / count) };
    let unit = spare.div_ceil(levels.max(1)).max(1);
    let in_units = |offers: &Vec<Offer>| {
        offers.iter().map(|offer| Offer { cost: (offer.cost - offers[0].cost).div_ceil(unit), ..*offer }).collect()
    };
    let rounded: Vec<Vec<Offer>> = offers.iter().map(in_units).collect();
    let splitter = Splitter::new(&rounded, spare / unit)?;
    let choices = menus.iter().zip(splitter.choose()).map(|(menu, chosen)| menu[chosen]).collect();
    Ok(Some((choices, priced.map_or_else(|| splitter.marginal_gain() / unit as f64, |own| own.0))))
}
