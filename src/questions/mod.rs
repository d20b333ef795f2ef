//! What can be asked. Each file holds one question: its request, its answer, and the work between.
//! The command, the page and the npm package only fill in a request and show the answer.

pub mod groups;
pub mod scores;
pub mod variant;

pub mod plan;

pub mod pin;

pub mod compare;
pub mod delivery;
pub mod drift;
pub mod fec;
pub mod handoff;
pub mod import;
mod least_budget;
pub mod margin;
pub mod more;
pub mod recovery;
pub mod replay;
pub mod review;
pub mod sample;
pub mod schedule;
pub mod simulate;
pub mod sweep;
pub mod target;

use crate::error::Result;

/// A request.
pub trait Question {
    /// What it is asked about: a scenario, a pair of them, or `()` for a calculator.
    type About;
    /// The result, which serializes as the command prints it with `--json`.
    type Answer;

    /// Does the work.
    fn answer(&self, about: &Self::About) -> Result<Self::Answer>;
}

/// Defines the request of a question that has nothing to fill in.
macro_rules! plain_request {
    ($request:ident, $about:ty => $answer:ty, $work:expr) => {
        #[doc = concat!("Asks for a [`", stringify!($answer), "`].")]
        #[derive(serde::Deserialize, schemars::JsonSchema)]
        #[schemars(inline)]
        pub struct $request;

        impl super::Question for $request {
            type About = $about;
            type Answer = $answer;

            fn answer(&self, about: &$about) -> Result<$answer> {
                $work(about)
            }
        }
    };
}
use plain_request;
