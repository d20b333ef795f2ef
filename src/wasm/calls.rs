//! What a call is, and those of the page's first load.

use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::page::parts::Progress;
use crate::page::plan::Session;
use crate::page::proof;
use crate::questions::plan::bare_plan;
use crate::questions::scores::Scores;
use crate::scenario::example::{self, ExamplePart};
use crate::{Result, Scenario, present};

/// What a call is given beside its request. Scenarios are JSON text, so that they are read exactly as the command reads them.
pub struct Input<'a> {
    pub scenario: &'a str,
    /// The title on show.
    pub title: usize,
    /// The call's second subject: a baseline scenario, or the name of a format, a chart or a lesson.
    pub other: &'a str,
    pub file: &'a [u8],
    pub progress: Progress<'a>,
    pub session: &'a mut Session,
}

/// Something that reads the list of calls.
pub trait Calls {
    fn add<Request: DeserializeOwned + JsonSchema, Answer: Serialize + JsonSchema>(
        &mut self,
        name: &'static str,
        answer: fn(Input, Request) -> Result<Answer>,
    );
}

impl Input<'_> {
    pub fn scenario(&self) -> Result<Scenario> {
        Scenario::from_json(self.scenario)
    }
}

/// What the page's first load can answer.
pub fn of_first_load(calls: &mut impl Calls) {
    calls.add("check", |input, ()| input.scenario().map(drop));
    calls.add("plan", |input, request| input.session.plan(Scenario::from_json(input.scenario)?, input.title, request));
    calls.add("hold_rows", |input, place| input.session.hold_rows(input.scenario, place));
    calls.add("proof", |input, request| proof::prove(&input.scenario()?, request));
    calls.add("best", |input, ()| Ok(Scores::from(&bare_plan(&*input.scenario()?.for_best_plan()?)?)));
    calls.add("after_setting", |_, (parts, paths): (Vec<ExamplePart>, Vec<String>)| {
        Ok(example::after_setting(&parts, paths.iter().map(String::as_str)))
    });
    calls.add("cost", |_, (by_hand, best): (Scores, Scores)| Ok(present::plan::cost_against(&by_hand, &best)));
}
