//! The calls that the page loads on demand, and those of the npm package.

use super::calls::{Calls, Input};
use crate::export::{ExportRequest, export_title};
use crate::page::{actions, constants, files, lessons, parts, tabs, video};
use crate::present::terms::Premises;
use crate::present::{Presented, View};
use crate::questions::{
    Question, compare, delivery, fec, import, plan, recovery, review, sample, schedule, simulate, sweep,
};
use crate::scenario::parse;
use crate::scenario::problem::Problem;
use crate::{Result, Scenario, Target};

/// What a question is asked about.
trait About: Sized {
    fn read(input: &Input) -> Result<Self>;
}

impl About for Scenario {
    fn read(input: &Input) -> Result<Self> {
        input.scenario()
    }
}

impl About for () {
    fn read(_: &Input) -> Result<()> {
        Ok(())
    }
}

fn answer<Q: Question<About: About>>(input: Input, request: Q) -> Result<Q::Answer> {
    request.answer(&About::read(&input)?)
}

fn view<Q: Presented<About: About>>(input: Input, request: Q) -> Result<View> {
    let about = About::read(&input)?;
    Ok(request.view(&about, &request.answer(&about)?, input.title))
}

fn view_with_actions<Q: Presented<About = Scenario>>(input: Input, request: Q) -> Result<View> {
    let scenario = input.scenario()?;
    let mut view = request.view(&scenario, &request.answer(&scenario)?, input.title);
    view.notes.extend(scenario.premises());
    Ok(actions::made_exact(&scenario, view))
}

/// What the page loads on demand.
pub fn of_tools(calls: &mut impl Calls) {
    // The bundler asks this one, and puts the answer in the script.
    calls.add("constants", |_, ()| Ok(constants::constants()));
    calls.add("review", view_with_actions::<review::ReviewRequest>);
    calls.add("target", view_with_actions::<Target>);
    calls.add("delivery", view::<delivery::DeliveryRequest>);
    calls.add("sample", view::<sample::SampleRequest>);
    calls.add("margin", |input, ()| tabs::margin(&input.scenario()?));
    calls.add("schedule", view::<schedule::ScheduleRequest>);
    calls.add("recovery", view::<recovery::RecoveryRequest>);
    calls.add("more", |input, request| tabs::more(&input.scenario()?, &request));
    calls.add("simulate", |input, request| tabs::simulate(&input.scenario()?, &request, input.title));
    calls.add("drift", |input, request| tabs::drift((Scenario::from_json(input.other)?, input.scenario()?), &request));
    calls.add("fec", |_, request| tabs::calculator(request));
    calls.add("replay", |input, at_s| tabs::replay(input.scenario()?, input.title, at_s));
    calls.add("session", |input, request| tabs::session(&input.scenario()?, input.title, request));
    // The second of each pair is given the parts' answers in place of the scenario.
    calls.add("compare_part", |input, part| parts::compare_part(&input.scenario()?, part, input.progress));
    calls.add("compare", |input, _: parts::Compare| Ok(parts::compare(input.scenario)));
    calls.add("sweep_part", |input, part| parts::sweep_part(&input.scenario()?, part, input.progress));
    calls.add("sweep", |input, varied| parts::sweep(input.scenario, &varied));
    calls.add("read_text", |input, ()| Ok(crate::text::decode(input.file).0.into_owned()));
    calls.add("read_file", |input, request| files::read(input.file, request));
    calls.add("export", |input, title| {
        let scenario = input.scenario()?;
        export_title(&scenario, &Problem::new(&scenario.document)?, input.other.parse()?, title)
    });
    calls.add("measured", |_, request| video::curve::measured(request));
    calls.add("watch", |input, request| video::programme::programme(&input.scenario()?, input.title, request));
    calls.add("reel", |_, request| Ok(video::reel::reel(&request)));
    calls.add("next_glitch", |_, request| Ok(video::reel::next_glitch(&request)));
    calls.add("seen", |_, panes: Vec<_>| Ok(video::tally::table(&panes)));
    calls.add("walk", |input, ()| lessons::walk(&input.scenario()?, input.other));
    calls.add("mark", |input, answer| lessons::exercises::mark(&input.scenario()?, input.other, answer));
}

/// The npm package's results are the library's own, with none of the page's wording.
pub fn of_package(calls: &mut impl Calls) {
    calls.add("package_starter", |input, ()| Ok(Scenario::starter(input.other)?.to_json()));
    calls.add("package_plan", answer::<plan::PlanRequest>);
    calls.add("package_compare", answer::<compare::CompareRequest>);
    calls.add("package_simulate", answer::<simulate::SimulateRequest>);
    calls.add("package_sample", answer::<sample::SampleRequest>);
    calls.add("package_sweep", answer::<sweep::SweepRequest>);
    calls.add("package_fec", answer::<fec::FecRequest>);
    calls.add("package_recovery", answer::<recovery::RecoveryRequest>);
    calls.add("package_import", |input, request| {
        import::read_into(input.scenario()?, parse::value(&input.other.into())?, input.file, request)
    });
    calls.add("package_export", |input, ExportRequest { title }| {
        crate::export(&input.scenario()?, input.other.parse()?, title.as_deref())
    });
    calls.add("package_chart", |input, options| crate::chart(&input.scenario()?, input.other, &options));
}
