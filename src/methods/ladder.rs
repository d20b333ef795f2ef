//! The user's own rates, with one parity share: what people do today.

use super::budget;
use crate::error::{Error, Result, Warning};
use crate::limits;
use crate::order;
use crate::plan::{Layer, Plan, sent_kbps};
use crate::scenario::method::LadderOptions;
use crate::scenario::problem::{Problem, Title};
use crate::units::fits;
use crate::words;

const RATES: &str = "method.rates_kbps";

pub fn plan(problem: &Problem, options: &LadderOptions) -> Result<Plan> {
    let rungs = rungs(problem, options)?;
    let mut warnings = Vec::new();
    let mut titles: Vec<Vec<Layer>> =
        problem.titles.iter().map(|title| playable(title, &rungs, &mut warnings)).collect();
    let least = titles.iter().filter_map(|layers| layers.first()).map(Layer::total_kbps).sum();
    budget::require(problem, least, "each title's lowest playable rung")?;

    let mut dropped = vec![Vec::new(); titles.len()];
    while !fits(titles.iter().map(|layers| sent_kbps(layers, problem.delivery)).sum(), problem.budget_kbps) {
        // The highest rung goes first, from the title with the fewest viewers.
        let rank = |&i: &usize| (titles[i][titles[i].len() - 1].source_kbps, -problem.titles[i].viewers);
        let trimmable = (0..titles.len()).filter(|&i| titles[i].len() > 1);
        let Some(title) = trimmable.max_by(|a, b| rank(a).partial_cmp(&rank(b)).expect("rates are numbers")) else {
            break;
        };
        dropped[title].extend(titles[title].pop());
    }
    for (title, dropped) in problem.titles.iter().zip(&mut dropped).filter(|(_, dropped)| !dropped.is_empty()) {
        dropped.reverse();
        let message = format!(
            "{} goes without {}, to fit the budget; raise budget_kbps to send all",
            words::quoted(&title.name),
            listed(dropped)
        );
        warnings.push(Warning::new("rung_over_budget", RATES, message));
    }
    Ok(Plan { warnings, ..Plan::of_layers(titles) })
}

/// The rungs by rising rate, each once.
fn rungs(problem: &Problem, options: &LadderOptions) -> Result<Vec<Layer>> {
    let mut rates: Vec<f64> = options.rates_kbps.iter().map(|rate| rate.get()).collect();
    if rates.is_empty() {
        return Err(Error::missing(RATES, "the ladder has no rates; give them, such as [400, 1200, 3000]"));
    }
    limits::check_count(RATES, rates.len(), "rungs", limits::LAYERS as usize)?;
    order::sort(&mut rates, |&rate| rate);
    rates.dedup();
    Ok(rates.into_iter().map(|rate| Layer::at_rate(rate, options.parity_share.get(), problem.packets)).collect())
}

/// The rungs that play for `title`; none if no viewer can take any.
pub fn playable(title: &Title, rungs: &[Layer], warnings: &mut Vec<Warning>) -> Vec<Layer> {
    let (mut kept, mut dropped) = (Vec::new(), Vec::new());
    for &rung in rungs {
        let plays = title.worth.quality(rung.source_kbps, kept.len() + 1).is_some();
        if plays { kept.push(rung) } else { dropped.push(rung) }
    }
    if !dropped.is_empty() {
        let message = format!(
            "{} goes without {}: after any layer overhead that is under its curve, which starts at {}; add a lower point to the curve",
            words::quoted(&title.name),
            listed(&dropped),
            words::kbps(title.worth.lowest_kbps(1))
        );
        warnings.push(Warning::new("rung_unplayable", RATES, message));
    }
    // A player stalls its way through a rung that is too fast for it.
    if title.traces.is_empty() && !kept.iter().any(|rung| fits(rung.total_kbps(), title.fastest_kbps)) {
        kept.clear();
    }
    kept
}

fn listed(rungs: &[Layer]) -> String {
    let rates: Vec<String> = rungs.iter().map(|rung| words::rounded(rung.source_kbps)).collect();
    format!("the {} at {} kbit/s", if rates.len() == 1 { "rung" } else { "rungs" }, rates.join(", "))
}
