//! Every method and baseline on one scenario, through the one evaluator.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;

use super::groups::{Groups, ViewerGroup, side_by_side};
use super::scores::{Refusal, Scored};
use crate::error::{Error, Result};
use crate::limits;
use crate::methods::{effort, solve};
use crate::parallel;
use crate::plan::report::Report;
use crate::scenario::Scenario;
use crate::scenario::method::{Method, MethodChoice};
use crate::scenario::problem::Problem;

const MOST_METHODS: usize = 64;

super::plain_request!(CompareRequest, Scenario => Comparison, compare);

/// The methods' results on one scenario.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Comparison {
    /// One for each method, in the order asked for.
    pub results: Vec<Compared>,
    /// The mean utility of `joint` less that of `separate`, when both ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub joint_gain_over_separate: Option<f64>,
    /// Where all are variants of `clusters`, the first one's clusters. Where all are of `unicast` or of `relay`, the
    /// audience's entries. Absent otherwise, and if there are over 40.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub groups: Vec<ViewerGroup>,
}

/// A method's result, or why it has none.
#[derive(Clone, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Compared {
    /// The method ran.
    Planned(Box<Report>),
    /// The method cannot run on this scenario.
    #[non_exhaustive]
    Refused {
        /// The method's name.
        method: String,
        /// The method and its main option, for people.
        label: String,
        /// Why it cannot.
        error: Error,
    },
}

impl Compared {
    /// The result, if the method ran.
    pub fn report(&self) -> Option<&Report> {
        match self {
            Self::Planned(report) => Some(report),
            Self::Refused { .. } => None,
        }
    }

    pub(crate) fn scored(&self) -> Scored {
        match self {
            Self::Planned(report) => Ok(report.as_ref().into()),
            Self::Refused { label, error, .. } => Err(Refusal::new(format!("{label} was not run"), error)),
        }
    }

    /// Runs a method. Also gives what it does for each of `groups`.
    pub(crate) fn new(problem: &Problem, method: &Method, groups: &Groups) -> (Self, Vec<ViewerGroup>) {
        let solved = solve(problem, method);
        let groups = groups.under(problem, solved.as_ref().ok());
        match solved {
            Ok(solved) => (Self::Planned(Box::new(solved.report)), groups),
            Err(error) => (Self::Refused { method: method.name().into(), label: method.label(), error }, groups),
        }
    }
}

/// `utility_of` gives a method's mean utility, if it ran.
pub fn joint_gain(utility_of: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    Some(utility_of("joint")? - utility_of("separate")?)
}

/// Runs the methods in the scenario's `compare`, or all of them. One that cannot run says why, and
/// the others still do.
pub fn compare(scenario: &Scenario) -> Result<Comparison> {
    let problem = Problem::new(&scenario.document)?;
    let methods = methods(scenario, &problem)?;
    let groups = Groups::new(&problem, &methods);
    let tried = parallel::map_holding(problem.rows(), &methods, |method| Compared::new(&problem, method, &groups));
    let (results, groups): (Vec<Compared>, Vec<_>) = tried.into_iter().unzip();
    let reports = || results.iter().filter_map(Compared::report);
    let gain = joint_gain(|name| Some(reports().find(|report| report.method == name)?.mean_utility));
    Ok(Comparison { joint_gain_over_separate: gain, results, groups: side_by_side(groups) })
}

/// The methods to compare. The scenario's own keeps its options.
pub fn methods(scenario: &Scenario, problem: &Problem) -> Result<Vec<Method>> {
    let methods = listed(scenario, problem)?;
    // A method that is over the limit by itself will say so, and cost nothing.
    let steps =
        methods.iter().map(|method| effort::steps(problem, method)).filter(|&steps| steps <= limits::PLAN_STEPS);
    effort::check_steps(steps.sum(), methods.len()).map_err(|error| Error {
        message: format!("{}, or list fewer methods", error.message),
        ..error.under("compare")
    })?;
    Ok(methods)
}

pub(super) fn listed(scenario: &Scenario, problem: &Problem) -> Result<Vec<Method>> {
    let own = &scenario.document.method;
    let named = |name: &str| if name == own.name() { Ok(own.clone()) } else { Method::named(name) };
    if let Some(choices) = &scenario.document.compare {
        if choices.is_empty() || choices.len() > MOST_METHODS {
            let message =
                format!("found {} methods; list 1 to {MOST_METHODS}, or leave the field out for all", choices.len());
            return Err(Error::invalid("compare", message));
        }
        let method = |choice: &MethodChoice| match choice {
            MethodChoice::Named(name) => named(name),
            MethodChoice::WithOptions(method) => Ok(method.clone()),
        };
        return choices.iter().map(method).collect();
    }
    let mut methods = Vec::new();
    for name in Method::NAMES {
        let method = named(name)?;
        let (option, values): (&str, &[&str]) = match method {
            Method::Layering(_) | Method::Exponential(_) if problem.titles.len() > 1 => {
                ("split", &["optimal", "equal"])
            }
            Method::Clusters(_) => ("solver", &["dynamic", "descent", "uniform_mid", "uniform_mean"]),
            Method::Unicast(_) => ("allocator", &["fair", "round_robin"]),
            Method::Relay(_) => ("scheme", &["classes", "equal_share", "equal_quality"]),
            Method::Uep(_) => ("thresholds", &["optimal", "slowest", "single"]),
            _ => {
                methods.push(method);
                continue;
            }
        };
        for value in values {
            methods.push(method.with_option(option, json!(value))?);
        }
    }
    Ok(methods)
}
