//! A comparison broken down by who is watching, to show whom a method's mean comes from.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::methods::{Solved, solve};
use crate::scenario::method::Method;
use crate::scenario::problem::{Problem, Title};
use crate::words;

/// With more groups than this, a comparison is not broken down.
const MOST_GROUPS: usize = 40;

/// Some viewers, and what each compared method gives them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ViewerGroup {
    /// The title that they watch.
    pub title: String,
    /// A cluster's code, such as `(64, 57)`; or a client's name.
    pub name: String,
    /// A cluster's source and parity together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub serving_kbps: Option<f64>,
    /// How many they are.
    pub viewers: f64,
    /// The lowest loss among them.
    pub least_loss: f64,
    /// The highest.
    pub most_loss: f64,
    /// Their mean quality under each method, in the order of the results; null where it did not run.
    pub mean_quality: Vec<Option<f64>>,
}

/// Each group, with its title and its links there.
#[derive(Default)]
pub struct Groups(Vec<(ViewerGroup, usize, Vec<usize>)>);

impl Groups {
    /// Variants of `clusters` are compared on the clusters of the first, and those of `unicast` or `relay` on each
    /// entry of the audience. Other comparisons have no groups.
    pub fn new(problem: &Problem, methods: &[Method]) -> Self {
        let is_one_method = methods.len() > 1 && methods.iter().all(|method| method.name() == methods[0].name());
        let titles = problem.titles.iter();
        let groups: Vec<_> = match methods.first().filter(|_| is_one_method) {
            Some(first @ Method::Clusters(_)) => {
                let Ok(solved) = solve(problem, first) else { return Self::default() };
                titles.flat_map(|title| clusters(problem, title, &solved)).take(MOST_GROUPS + 1).collect()
            }
            Some(Method::Unicast(_) | Method::Relay(_)) => titles.flat_map(entries).take(MOST_GROUPS + 1).collect(),
            _ => Vec::new(),
        };
        if groups.len() <= MOST_GROUPS { Self(groups) } else { Self::default() }
    }

    /// The groups, with one method's quality each.
    pub fn under(&self, problem: &Problem, solved: Option<&Solved>) -> Vec<ViewerGroup> {
        let scored = |(group, title, links): &(ViewerGroup, usize, Vec<usize>)| {
            let own = &problem.titles[*title];
            let mean = |solved: &Solved| {
                let outcomes = solved.outcomes(problem, own);
                let sum: f64 = links.iter().map(|&i| own.links[i].count * outcomes[i].quality).sum();
                sum * own.share / group.viewers
            };
            ViewerGroup { mean_quality: vec![solved.map(mean)], ..group.clone() }
        };
        self.0.iter().map(scored).collect()
    }
}

/// Joins what [`Groups::under`] gave for each method in turn.
pub fn side_by_side(methods: impl IntoIterator<Item = Vec<ViewerGroup>>) -> Vec<ViewerGroup> {
    let join = |mut groups: Vec<ViewerGroup>, next: Vec<ViewerGroup>| {
        groups.iter_mut().zip(next).for_each(|(group, next)| group.mean_quality.extend(next.mean_quality));
        groups
    };
    methods.into_iter().reduce(join).unwrap_or_default()
}

fn watched(title: &Title) -> impl Iterator<Item = usize> {
    (0..title.links.len()).filter(|&i| title.links[i].count * title.share > 0.0)
}

fn group(
    title: &Title,
    name: String,
    serving_kbps: Option<f64>,
    links: Vec<usize>,
) -> (ViewerGroup, usize, Vec<usize>) {
    let losses = || links.iter().map(|&i| title.links[i].loss());
    let (least_loss, most_loss) = (losses().fold(1.0, f64::min), losses().fold(0.0, f64::max));
    let viewers = links.iter().map(|&i| title.links[i].count * title.share).sum();
    let (index, title, mean_quality) = (title.index, title.name.clone(), Vec::new());
    (ViewerGroup { title, name, serving_kbps, viewers, least_loss, most_loss, mean_quality }, index, links)
}

/// By rising serving rate and then rising parity, and the unserved last.
fn clusters(problem: &Problem, title: &Title, solved: &Solved) -> Vec<(ViewerGroup, usize, Vec<usize>)> {
    let (layers, outcomes) = (solved.plan.titles[title.index].layers(), solved.outcomes(problem, title));
    let serving_kbps = |layer: usize| words::round(layers[layer].total_kbps(), 9);
    let mut members: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for i in watched(title) {
        let layer = outcomes[i].layer();
        let rank = layer.map_or((u64::MAX, 0), |own| (serving_kbps(own).to_bits(), layers[own].code.parity()));
        members.entry((rank, layer)).or_default().push(i);
    }
    let named = |((_, layer), links): ((_, Option<usize>), _)| {
        let name = layer.map_or("Unserved".into(), |own| format!("({}, {})", layers[own].code.n, layers[own].code.k));
        group(title, name, layer.map(serving_kbps), links)
    };
    members.into_iter().map(named).collect()
}

/// Each entry of the audience, over all the conditions that have it.
fn entries(title: &Title) -> Vec<(ViewerGroup, usize, Vec<usize>)> {
    let mut entries: Vec<(String, Vec<usize>)> = Vec::new();
    for i in watched(title) {
        let (path, is_full) = (title.path_of(&title.links[i]), entries.len() > MOST_GROUPS);
        match entries.iter_mut().find(|(known, _)| *known == path) {
            Some((_, links)) => links.push(i),
            None if is_full => break,
            None => entries.push((path, vec![i])),
        }
    }
    let named = |(_, links): (String, Vec<usize>)| {
        let first = &title.links[links[0]];
        group(title, title.name_of(first).map_or_else(|| first.origin.path(), String::from), None, links)
    };
    entries.into_iter().map(named).collect()
}
