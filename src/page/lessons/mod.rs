//! What the lessons ask for: an algorithm step by step, and the marking of an exercise.

mod descent;
pub mod exercises;
mod margin;
mod packets;
mod recurrences;

use schemars::JsonSchema;
use serde::Serialize;

use crate::plan::{Layer, Plan};
use crate::present::charts::Figure;
use crate::scenario::method::{Method, NoOptions};
use crate::scenario::parse::unknown_choice;
use crate::scenario::problem::Problem;
use crate::{Error, Result, Scenario, methods};

/// More steps or packets than this could not be followed.
const MOST_SHOWN: usize = 100;

/// An algorithm at work.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Walk {
    pub steps: Vec<Step>,
    /// The table that the steps fill.
    pub sheet: Option<Sheet>,
}

#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Step {
    pub caption: String,
    pub figure: Option<Figure>,
    /// The sheet's entry for this step, then those that its plan is built on.
    pub path: Vec<usize>,
    /// The entries that it chose among.
    pub weighed: Vec<usize>,
    pub panels: Vec<packets::Panel>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Sheet {
    pub title: String,
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// Each is written in the step of the same index.
    pub entries: Vec<Entry>,
}

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Entry {
    pub row: usize,
    pub column: usize,
    pub text: String,
}

pub fn walk(scenario: &Scenario, name: &str) -> Result<Walk> {
    let problem = Problem::new(&scenario.document)?;
    match name {
        "layers" => recurrences::layers(&problem),
        "split" => recurrences::split(&problem),
        "descent" => descent::walk(&problem, &scenario.document.method),
        "bursts" => packets::bursts(&problem, &scenario.document.method),
        "priority" => packets::priority(scenario),
        "margin" => margin::walk(scenario),
        _ => Err(unknown_choice(name, &["layers", "split", "descent", "bursts", "priority", "margin"])),
    }
}

fn few_enough(count: usize, things: &str, path: &str) -> Result<()> {
    if (1..=MOST_SHOWN).contains(&count) {
        return Ok(());
    }
    Err(Error::over_limit(path, format!("this makes {count} {things}; change it to make 1 to {MOST_SHOWN}")))
}

/// The evaluator's score of each title's layers.
fn scored(problem: &Problem, titles: impl IntoIterator<Item = Vec<Layer>>) -> methods::Solved {
    methods::score(problem, &Method::Fixed(NoOptions {}), Plan::of_layers(titles))
}

/// Whether one score is higher than another by more than rounding.
fn beats(score: f64, other: f64) -> bool {
    score > other + 1e-9 * other.abs()
}
