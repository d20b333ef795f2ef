//! Marks the exercises. Each scores the reader's answer, and finds the right one, from the scenario alone.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use super::beats;
use crate::methods::solve;
use crate::present::charts::{Figure, extent};
use crate::present::figures::{Scene, cliffs, staircase};
use crate::questions::plan::plan;
use crate::scenario::parse::unknown_choice;
use crate::scenario::problem::Problem;
use crate::words::{self, Metric, listed};
use crate::{Error, FecQuery, Report, Result, Scenario};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Mark {
    pub is_right: bool,
    /// What the answer does and, if it is wrong, which way to go.
    pub feedback: String,
    /// The right answer, for a reader who gives up.
    pub solution: String,
    pub figure: Option<Figure>,
}

pub fn mark(scenario: &Scenario, name: &str, answer: Vec<f64>) -> Result<Mark> {
    let first = *answer.first().ok_or_else(|| Error::missing("", "give a number"))?;
    match name {
        "rates" => rates(scenario, answer),
        "parity" => parity(scenario, first),
        "boundary" => boundary(scenario, first),
        "threshold" => threshold(scenario, first),
        "share" => share(scenario, first),
        "level" => level(scenario, first),
        _ => Err(unknown_choice(name, &["rates", "parity", "boundary", "threshold", "share", "level"])),
    }
}

fn with(scenario: &Scenario, path: &str, value: impl Into<Value>) -> Result<Scenario> {
    let mut changed = scenario.clone();
    changed.set(path, &value.into().to_string())?;
    Ok(changed)
}

fn drawn(scenario: &Scenario, figure: impl Fn(&Scene) -> Figure) -> Result<(Report, Figure)> {
    let problem = Problem::new(&scenario.document)?;
    let solved = solve(&problem, &scenario.document.method)?;
    let figure = figure(&Scene::new(&problem, &solved, 0, Vec::new()));
    Ok((solved.report, figure))
}

/// Refuses an answer that is not one of `from`, `from + step` and so on up to `to`.
fn one_of(answer: f64, from: f64, to: f64, step: f64) -> Result<f64> {
    if (from..=to).contains(&answer) && (answer - from) % step == 0.0 {
        return Ok(answer);
    }
    let kind = if step == 1.0 { "a whole number".into() } else { format!("a multiple of {step}") };
    Err(Error::invalid("", format!("give {kind} from {from} to {to}")))
}

/// The rates of the layers with the best mean.
fn rates(scenario: &Scenario, rates: Vec<f64>) -> Result<Mark> {
    let problem = Problem::new(&scenario.document)?;
    let (title, step, metric) = (&problem.titles[0], problem.steps.unit_kbps, Metric(problem.metric));
    for &rate in &rates {
        one_of(rate, title.worth.lowest_kbps(1), title.fastest_kbps, step)?;
    }
    if rates.windows(2).any(|pair| pair[0] == pair[1]) {
        return Err(Error::invalid("", "give each layer a rate of its own"));
    }
    if !rates.is_sorted() {
        return Err(Error::invalid("", "give the lower rate first, since a layer's rate includes the one below"));
    }
    let best = plan(scenario)?;
    let best_rates: Vec<f64> = best.titles[0].layers.iter().map(|layer| layer.source_kbps).collect();
    let (own, figure) =
        drawn(&with(scenario, "method", json!({ "name": "ladder", "rates_kbps": rates }))?, staircase::figure)?;
    let is_right = !beats(best.mean_quality, own.mean_quality);
    let slack = rates.iter().find(|&&rate| title.watching().all(|(link, _)| link.kbps != rate));
    let astray = rates.iter().zip(&best_rates).position(|(own, best)| own != best).unwrap_or(0);
    let advice = match slack {
        _ if is_right => "No other rates do better.".into(),
        Some(&rate) => format!(
            "No link is exactly {} kbit/s, so that layer could rise without losing a viewer.",
            words::amount(rate)
        ),
        None if best_rates.get(astray).is_some_and(|&best| best > rates[astray]) => {
            format!("Layer {} holds many viewers back for the sake of a few; try it higher.", astray + 1)
        }
        None => format!("Layer {} is beyond too many viewers; try it lower.", astray + 1),
    };
    let gap = if is_right {
        String::new()
    } else {
        format!(", {} under the best", metric.gap(best.mean_quality - own.mean_quality))
    };
    Ok(Mark {
        is_right,
        feedback: format!("Your layers give a mean of {}{gap}. {advice}", metric.quality(own.mean_quality)),
        solution: format!(
            "The best rates are {} kbit/s, for a mean of {}.",
            listed(best_rates.into_iter().map(words::amount)),
            metric.quality(best.mean_quality)
        ),
        figure: Some(figure),
    })
}

/// The least parity that holds the first layer's source to `max_block_failure`, on `all_links`.
fn parity(scenario: &Scenario, answer: f64) -> Result<Mark> {
    let answer = one_of(answer, 0.0, 200.0, 1.0)? as u32;
    let (link, limit) = (scenario.document.all_links.unwrap_or_default(), scenario.document.max_block_failure.get());
    let source = plan(scenario)?.titles[0].layers.first().map_or(0, |layer| layer.k);
    let independent = FecQuery::new(link.loss.map_or(0.0, |loss| loss.get()), source);
    let bursty = link.burst.map_or(independent, |burst| independent.burst(burst.get()));
    let (own, least) = (bursty.with_parity(answer)?, bursty.least_parity(limit)?);
    let without_bursts = independent.least_parity(limit)?.parity;
    let advice = match answer {
        _ if answer > least.parity => "That meets the target, but fewer would too.".into(),
        _ if answer == least.parity => {
            format!("One fewer would miss the target. Without bursts, {without_bursts} would do.")
        }
        _ if answer >= without_bursts => {
            "That would do if losses were independent, but one long burst still sinks the block; add more.".into()
        }
        _ => "That would be too few even if losses were independent; add more.".into(),
    };
    Ok(Mark {
        is_right: answer == least.parity,
        feedback: format!("With {answer} of parity, block failure is {}. {advice}", words::chance(own.block_failure)),
        solution: format!("It takes {}, for a block failure of {}.", least.parity, words::chance(least.block_failure)),
        figure: None,
    })
}

/// The loss, in percent, at which a viewer leaves the upper of two given layers for the lower.
fn boundary(scenario: &Scenario, percent: f64) -> Result<Mark> {
    const TOLERANCE: f64 = 0.25;
    const HIGHEST: f64 = 15.0;
    if !(0.0..=HIGHEST).contains(&percent) {
        return Err(Error::invalid("", format!("give a percentage from 0 to {HIGHEST}")));
    }
    let at = |percent: f64| with(scenario, "all_links.loss", percent / 100.0);
    let (mut low, mut high) = (0.0, HIGHEST);
    while high - low > 1e-3 {
        let middle = f64::midpoint(low, high);
        let has_left = plan(&at(middle)?)?.titles[0].layers.first().is_some_and(|lower| lower.viewers > 0.0);
        *(if has_left { &mut high } else { &mut low }) = middle;
    }
    let there = at(percent)?;
    let both = plan(&there)?;
    let alone = |layer: &crate::LayerReport| {
        let given = json!([{ "source_kbps": layer.source_kbps, "k": layer.k, "n": layer.n }]);
        let quality = plan(&with(&there, "titles[0].layers", given)?)?.mean_quality;
        Ok(format!("({}, {}) gives {}", layer.n, layer.k, Metric(&both.metric).quality(quality)))
    };
    let layers = &both.titles[0].layers;
    let scores = listed(layers.iter().rev().map(alone).collect::<Result<Vec<_>>>()?);
    let is_right = (percent - high).abs() <= TOLERANCE;
    let advice = match percent < high {
        _ if is_right => "This is where the lines cross.",
        true => "The lighter code's extra video still outweighs its failed blocks; go higher.",
        false => "The lighter code already fails too often; go lower.",
    };
    let (floor, top) = extent(layers.iter().map(|layer| layer.quality));
    let range = (2.0 * floor - top, top + 0.2 * (top - floor));
    Ok(Mark {
        is_right,
        feedback: format!("At {percent}% loss, {scores}. {advice}"),
        solution: format!("The lines cross at {high:.1}% loss."),
        figure: is_right
            .then(|| drawn(&there, |scene| cliffs::figure(scene, HIGHEST / 100.0, range)))
            .transpose()?
            .map(|(_, figure)| figure),
    })
}

/// The `k` of a given priority block's lowest layer with the best mean.
fn threshold(scenario: &Scenario, answer: f64) -> Result<Mark> {
    let given = plan(scenario)?;
    let metric = Metric(&given.metric);
    let above = given.titles[0].block.as_ref().and_then(|block| block.layers.get(1));
    let most = above.ok_or_else(|| Error::missing("titles[0].block", "give a priority block of two layers"))?.k;
    let answer = one_of(answer, 1.0, most.into(), 1.0)? as usize;
    let plans: Vec<Report> =
        (1..=most).map(|k| plan(&with(scenario, "titles[0].block.layers[0].k", k)?)).collect::<Result<_>>()?;
    let mean = |k: usize| plans[k - 1].mean_quality;
    let best = (1..=plans.len()).fold(1, |best, k| if beats(mean(k), mean(best)) { k } else { best });
    let is_right = !beats(mean(best), mean(answer));
    let advice = match answer < best {
        _ if is_right => "A higher k would fail too often, and a lower one would carry too little.",
        true => "The layer has parity to spare, which could be video; raise k.",
        false => "Too few viewers receive that many packets often enough; lower k.",
    };
    let added = words::rate(plans[answer - 1].titles[0].layers[1].added_kbps);
    Ok(Mark {
        is_right,
        feedback: format!(
            "With k = {answer} the layer adds {added}, and the mean is {}. {advice}",
            metric.quality(mean(answer))
        ),
        solution: format!("The best is k = {best}, for a mean of {}.", metric.quality(mean(best))),
        figure: None,
    })
}

/// The first title's part of the budget, where there are two with audiences of their own.
fn share(scenario: &Scenario, answer: f64) -> Result<Mark> {
    let best = plan(scenario)?;
    let ([first, second], Some(budget)) = (best.titles.as_slice(), best.budget_kbps) else {
        return Err(Error::invalid("titles", "give two titles and a budget"));
    };
    let (metric, step) = (Metric(&best.metric), scenario.document.step_kbps.get());
    let answer = one_of(answer, step, budget - step, step)?;
    // What a title adds to the mean over all viewers, with so much to spend.
    let worth = |index: usize, kbps: f64| {
        let mut alone = with(scenario, "budget_kbps", kbps)?;
        alone.document.titles = vec![scenario.document.titles[index].clone()];
        plan(&alone).map(|report| report.mean_quality * report.viewers / best.viewers)
    };
    let own = [worth(0, answer)?, worth(1, budget - answer)?];
    let is_right = !beats(best.mean_quality, own[0] + own[1]);
    let advice = if is_right {
        "Moving any of it, either way, loses more than it gains.".into()
    } else {
        let moved = step.copysign(first.sent_kbps - answer);
        let changes = [worth(0, answer + moved)? - own[0], worth(1, budget - answer - moved)? - own[1]];
        let (to, from) = if moved > 0.0 { (0, 1) } else { (1, 0) };
        format!(
            "Another {} for {} would add {} to the mean, and taking it from {} would cost {}.",
            words::rate(step),
            best.titles[to].name,
            metric.gap(changes[to]),
            best.titles[from].name,
            metric.gap(changes[from])
        )
    };
    let parts = [first, second].map(|title| format!("{} kbit/s for {}", words::amount(title.sent_kbps), title.name));
    Ok(Mark {
        is_right,
        feedback: format!("Your split gives a mean of {}. {advice}", metric.quality(own[0] + own[1])),
        solution: format!("The best is {}, for a mean of {}.", listed(parts), metric.quality(best.mean_quality)),
        figure: None,
    })
}

/// The water level of `unicast`.
fn level(scenario: &Scenario, answer: f64) -> Result<Mark> {
    let best = plan(scenario)?;
    let (Some(level), Some(budget)) = (best.water_level_kbps, best.budget_kbps) else {
        return Err(Error::invalid("budget_kbps", "give unicast a budget that is too small for everyone's needs"));
    };
    let answer = one_of(answer, 0.0, budget, 1.0)?;
    let clients = best.titles[0].clients.iter().flatten();
    let sent: f64 = clients.map(|client| client.admitted * client.need_kbps.min(answer)).sum();
    let is_right = (answer - level).abs() < 1.0;
    let advice = match answer < level {
        _ if is_right => "That is the whole budget.".into(),
        true => format!(
            "That leaves {} unused: what slow links cannot take can go to the others.",
            words::amount(budget - sent)
        ),
        false => format!("That is {} over the budget; lower the level.", words::amount(sent - budget)),
    };
    let figure = is_right.then(|| drawn(scenario, |scene| scene.figures().swap_remove(0))).transpose()?;
    Ok(Mark {
        is_right,
        feedback: format!("At that level the server sends {} kbit/s. {advice}", words::amount(sent)),
        solution: format!("The level is {} kbit/s.", words::amount(level)),
        figure: figure.map(|(_, figure)| figure),
    })
}
