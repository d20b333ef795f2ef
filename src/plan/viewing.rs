//! What to know about a plan on screens, or in a player.

use super::evaluate::looks_of;
use super::{Plan, TitlePlan, playback};
use crate::error::Warning;
use crate::scenario::link::Origin;
use crate::scenario::problem::{Problem, Title};
use crate::words;

pub fn warnings(problem: &Problem, plan: &Plan) -> Vec<Warning> {
    let planned = || problem.titles.iter().zip(&plan.titles);
    let unscored = (problem.has_viewing() && plan.titles.iter().any(|own| !matches!(own, TitlePlan::Layers(_)))).then(|| {
        let message = "this method is scored on steady links, at the best resolution for each rate; screens and the player are left out";
        Warning::new("viewing_unscored", "method.name", message)
    });
    let unplayed = (problem.player().is_none()
        && problem.promise.is_some_and(|promise| promise.max_stall_share.is_some()))
    .then(|| Warning::new("overridden", "promise.max_stall_share", "this is not used without a player; add one"));
    let falling = planned().filter(|_| problem.has_viewing()).find_map(|(title, plan)| falling(problem, title, plan));
    let silent = problem.titles.iter().filter(|_| problem.player().is_some()).find_map(carries_nothing);
    [unscored, unplayed, falling, silent].into_iter().flatten().collect()
}

fn falling(problem: &Problem, title: &Title, plan: &TitlePlan) -> Option<Warning> {
    title.worth.sizes()?;
    let (index, screen) = looks_of(title, plan.layers()).first_fall()?;
    let on = problem.screens.get(screen).map_or(String::new(), |screen| format!(" on {}", words::quoted(&screen.name)));
    let message = format!(
        "the layer of {} in {} looks worse{on} than the one under it, and players take the highest that fits; give it a lower height or a higher rate",
        words::kbps(plan.layers()[index].source_kbps),
        words::quoted(&title.name)
    );
    Some(Warning::new("worse_layer", title.path(), message))
}

fn carries_nothing(title: &Title) -> Option<Warning> {
    let (link, _) = title.watching().find(|(link, _)| playback::session(title, link).is_none())?;
    let message =
        "this link carries nothing, so it plays nothing and counts as unserved; check its rates, or remove it";
    matches!(link.origin, Origin::Client(_)).then(|| Warning::new("no_capacity", title.path_of(link), message))
}
