//! What Watch plays: one viewer, under the plan on show and under a rival.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::reel::{Feed, Segment};
use crate::loss::Code;
use crate::methods::{Solved, solve};
use crate::order;
use crate::page::pin::Pin;
use crate::plan::evaluate::{Outcome, Service, evaluate, looks_of};
use crate::plan::reception::Reception;
use crate::plan::{Layer, Plan, TitlePlan, playback};
use crate::present::terms::Terms;
use crate::questions::variant::{adapting_method, best_method};
use crate::scenario::curve::Codec;
use crate::scenario::document;
use crate::scenario::link::Link;
use crate::scenario::links::Links;
use crate::scenario::method::Method;
use crate::scenario::parse;
use crate::scenario::problem::{Problem, Title};
use crate::{Error, LayerReport, Result, Scenario, methods, words};

#[derive(Deserialize, JsonSchema)]
pub struct WatchRequest {
    /// The plan on show, so that it is not made again.
    titles: Vec<document::Title>,
    /// One of the answer's `clusters`, as the next is of its `rivals`. Default: the first.
    cluster: Option<String>,
    rival: Option<String>,
    /// The cluster's typical viewer, and not its worst.
    is_typical: bool,
    // The scenario's `view.pin`, and the method with the user's own ladder. Either may hold anything.
    pinned: Value,
    ladder: Value,
}

#[derive(Serialize, JsonSchema)]
pub struct Programme {
    clusters: Options,
    rivals: Options,
    /// Who is watching.
    sentence: String,
    /// Where this differs from a real sender and receiver.
    notes: Vec<String>,
    /// The curve's, if it names one.
    codec: Option<Codec>,
    panes: Vec<Pane>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "WatchOptions")]
struct Options {
    names: Vec<String>,
    chosen: String,
}

/// One plan, as one viewer gets it.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Pane {
    pub name: String,
    /// What the viewer takes, in words.
    caption: String,
    pub streams: Vec<Stream>,
    pub feed: Feed,
    /// The model's share of time with no new picture.
    pub frozen: f64,
    pub metric: String,
}

/// A layer, which the page encodes as a stream of its own.
#[derive(Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "WatchedStream")]
pub struct Stream {
    pub kbps: f64,
    height: Option<u32>,
    /// The model's, when it decodes.
    pub quality: f64,
}

#[derive(Clone, Copy)]
enum Rival {
    Pinned,
    Ladder,
    Best,
    NoParity,
    OneLayer,
}

/// Takes the option that is `wanted`, or else the first.
fn choose<T: Copy>(all: Vec<(String, T)>, wanted: Option<&String>) -> (Options, Option<T>) {
    let (chosen, item) = all.iter().find(|(name, _)| Some(name) == wanted).or(all.first()).cloned().unzip();
    (Options { names: all.into_iter().map(|(name, _)| name).collect(), chosen: chosen.unwrap_or_default() }, item)
}

pub fn programme(scenario: &Scenario, title: usize, request: WatchRequest) -> Result<Programme> {
    let (problem, solved) = (Problem::new(&scenario.document)?, scenario.scoring(request.titles.clone())?);
    let (title, terms) = (&problem.titles[title.min(problem.titles.len() - 1)], Terms::of(problem.usage));
    let (outcomes, layers) = (&solved.outcomes(&problem, title), &solved.report.titles[title.index].layers);
    let rows = || (0..outcomes.len()).filter(|&row| title.links[row].heads > 0.0);
    // A cluster is the viewers of one layer or of none. With no cluster, it is all who are served.
    let is_in = |cluster: Option<Option<usize>>, row: usize| {
        cluster.map_or(outcomes[row].layer().is_some(), |layer| outcomes[row].layer() == layer)
    };
    let named = (0..layers.len()).map(Some).chain([None]).map(|layer| (terms.name(layer), Some(layer)));
    let all = std::iter::once(("All who are served".to_string(), None)).chain(named);
    let (clusters, cluster) =
        choose(all.filter(|&(_, own)| rows().any(|row| is_in(own, row))).collect(), request.cluster.as_ref());
    let members = rows().filter(|&row| is_in(cluster.flatten(), row)).collect();
    let Some(link) = viewer(title, outcomes, members, request.is_typical) else {
        return Err(Error::invalid(title.path(), "this title has no viewers to watch with; choose another"));
    };

    let own_name = match scenario.document.method {
        Method::Ladder(_) => "Your ladder",
        _ => "This plan",
    };
    let own = Viewing::new(&problem, title, &solved, link);
    let (rivals, rival) = choose(rivals(scenario, &request, layers, terms), request.rival.as_ref());
    let mut panes = vec![own.pane(&problem, own_name)];
    if let Some(rival) = rival {
        let other = rival_plan(rival, scenario, &problem, &solved, &request)?;
        let mut viewing = Viewing::new(&problem, title, &other, link);
        if let (Rival::NoParity, Some(index), None) = (rival, own.outcome.layer(), problem.player) {
            viewing.join(&problem, index);
        }
        panes.push(viewing.pane(&problem, &rivals.chosen));
    }
    let (sentence, codec) = (described(&problem, title, link), title.curve.codec);
    Ok(Programme { clusters, rivals, sentence, notes: notes(&problem, link, terms), codec, panes })
}

/// The one who freezes most, or the median in quality.
fn viewer<'a>(title: &'a Title, outcomes: &[Outcome], mut rows: Vec<usize>, is_typical: bool) -> Option<&'a Link> {
    order::sort(&mut rows, |&row| title.links[row].kbps);
    order::sort(&mut rows, |&row| outcomes[row].seen_quality);
    let mut links = rows.iter().map(|&row| &title.links[row]);
    if is_typical {
        let mut left = links.clone().map(|link| link.count).sum::<f64>() / 2.0;
        return links.find(|link| {
            left -= link.count;
            left <= 0.0
        });
    }
    let worst = rows.iter().rev().max_by(|&&a, &&b| outcomes[a].frozen.total_cmp(&outcomes[b].frozen));
    worst.map(|&row| &title.links[row])
}

/// The most telling first.
fn rivals(scenario: &Scenario, request: &WatchRequest, layers: &[LayerReport], terms: Terms) -> Vec<(String, Rival)> {
    let method = &scenario.document.method;
    let is_ladder = matches!(method, Method::Ladder(_));
    let is_priority = request.titles.iter().any(|title| title.block.is_some());
    let one_layer = format!("One {} for all", terms.layer);
    let all = [
        (!request.pinned.is_null(), "The pinned plan", Rival::Pinned),
        (!is_ladder && !request.ladder.is_null(), "Your ladder", Rival::Ladder),
        (is_ladder, "The best plan", Rival::Best),
        (!is_priority && layers.iter().any(|layer| layer.n > layer.k), "No parity", Rival::NoParity),
        (matches!(method, Method::Fixed(_)), "The best plan", Rival::Best),
        (layers.len() > 1, &one_layer, Rival::OneLayer),
    ];
    all.into_iter().filter(|own| own.0).map(|(_, name, rival)| (name.into(), rival)).collect()
}

fn rival_plan(
    rival: Rival,
    scenario: &Scenario,
    problem: &Problem,
    own: &Solved,
    request: &WatchRequest,
) -> Result<Solved> {
    let method = &scenario.document.method;
    match rival {
        Rival::Pinned => scenario.scoring(Pin::plans_in(&request.pinned, scenario, problem.packets.unit_kbps)?),
        Rival::Ladder => {
            solve(&Problem { budget_kbps: f64::INFINITY, ..problem.clone() }, &parse::value(&request.ladder)?)
        }
        Rival::Best => solve(problem, &adapting_method(problem, method)),
        Rival::OneLayer => solve(&Problem { max_layers: 1, ..problem.clone() }, &best_method(problem)),
        Rival::NoParity => {
            let bare = |layer: &Layer| Layer { code: Code::with_parity(layer.code.k, 0), ..*layer };
            let titles = own.plan.titles.iter().map(|title| title.layers().iter().map(bare).collect());
            Ok(methods::score(problem, method, Plan::of_layers(titles)))
        }
    }
}

/// One link under one title's plan.
struct Viewing<'a> {
    /// With that link alone.
    title: Title<'a>,
    plan: TitlePlan,
    layers: Vec<LayerReport>,
    outcome: Outcome,
}

impl<'a> Viewing<'a> {
    fn new(problem: &Problem, title: &Title<'a>, solved: &Solved, link: &Link) -> Self {
        let (mut title, plan) = (title.clone(), solved.plan.titles[title.index].clone());
        title.set_links(Arc::new(Links::new(vec![*link])));
        let (layers, outcome) = (solved.report.titles[title.index].layers.clone(), evaluate(problem, &title, &plan)[0]);
        let mut viewing = Self { title, plan, layers, outcome };
        if outcome.layer().is_none() {
            viewing.drop_promise(problem);
        }
        viewing
    }

    /// A viewer whom a plan does not serve as promised still watches what they can.
    fn drop_promise(&mut self, problem: &Problem) {
        self.title.worth.suiting_kbps = 0.0;
        self.outcome = evaluate(&Problem { max_block_failure: 1.0, ..problem.clone() }, &self.title, &self.plan)[0];
    }

    /// Holds the viewer to one layer, whatever it costs them.
    fn join(&mut self, problem: &Problem, index: usize) {
        let failure = problem.codes.failure(&self.title.links[0].channel(), self.plan.layers()[index].code);
        (self.outcome.service, self.outcome.frozen) = (Service::Layer(index as u8), problem.gop().frozen(failure));
    }

    fn pane(&self, problem: &Problem, name: &str) -> Pane {
        let (link, terms, looks) =
            (&self.title.links[0], Terms::of(problem.usage), looks_of(&self.title, self.plan.layers()));
        let stream = |(index, layer): (usize, &LayerReport)| Stream {
            kbps: layer.source_kbps,
            height: layer.height,
            quality: looks.on(link.screen.into()).get(index).copied().flatten().unwrap_or(layer.quality),
        };
        let (caption, feed) = match (problem.player(), self.outcome.layer()) {
            (_, None) => (format!("No {} reaches this viewer", terms.layer), Feed::Nothing),
            (Some(player), Some(_)) if matches!(self.plan, TitlePlan::Layers(_)) => {
                let downloads = playback::downloads(player, &self.title, self.plan.layers(), link);
                let segments = playback::timed(&downloads, player.segment_s.get()).into_iter().map(|own| Segment {
                    stream: own.rung,
                    stall_s: own.stalls_at_s().map_or(0.0, |at_s| own.to_s - at_s),
                });
                let caption = format!(
                    "{}, {} on average",
                    words::counted(self.layers.len(), terms.layer),
                    words::rate(self.outcome.received_kbps)
                );
                (caption, Feed::Segments { segment_s: player.segment_s.get(), segments: segments.collect() })
            }
            (_, Some(index)) => {
                let layer = &self.layers[index];
                let code = format!(", with {} parity packets to {}", layer.n - layer.k, layer.k);
                let code = if layer.n > layer.k { code.as_str() } else { "" };
                let feed = Feed::Blocks {
                    reception: Reception::new(problem, &self.plan, link, Some(index)),
                    first_stream: if matches!(self.plan, TitlePlan::Priority(_)) { 0 } else { index },
                    // JavaScript holds whole numbers of 53 bits.
                    seed: problem.seed as u32,
                    block_ms: problem.block_ms,
                    gop: problem.keyframe_ms.map(|_| problem.gop().0),
                };
                (format!("{}, {}{code}", terms.name(Some(index)), words::rate(layer.source_kbps)), feed)
            }
        };
        Pane {
            name: name.into(),
            caption,
            streams: self.layers.iter().enumerate().map(stream).collect(),
            frozen: if self.outcome.layer().is_some() { self.outcome.frozen } else { 1.0 },
            feed,
            metric: problem.metric.into(),
        }
    }
}

fn described(problem: &Problem, title: &Title, link: &Link) -> String {
    let name = title.name_of(link).map_or(String::new(), |name| format!(", of {},", words::quoted(name)));
    let loss = if link.is_lossless() { "nothing".into() } else { words::loss(link.loss()) };
    let mean = if problem.player.is_some() { " on average" } else { "" };
    let condition = problem.conditions.get(usize::from(link.condition));
    let when =
        condition.map_or(String::new(), |own| format!(" in {}", words::quoted(&own.name(link.condition.into()))));
    format!("This viewer{name} has {}{mean} and loses {loss}{when}.", words::rate(link.kbps))
}

fn notes(problem: &Problem, link: &Link, terms: Terms) -> Vec<String> {
    let recovers_at_once = problem.keyframe_ms.is_none() && !link.is_lossless();
    let recovery = "No time between key frames is set, so the picture comes back with the next good block, as in the model. \
        A real decoder waits for a key frame.";
    [format!("Each {} is encoded as a stream of its own.", terms.layer)]
        .into_iter()
        .chain(recovers_at_once.then(|| recovery.into()))
        .collect()
}
