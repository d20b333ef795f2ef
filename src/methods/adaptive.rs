//! Methods that give each client its own rate follow the links, so they plan each condition apart.

use crate::error::Result;
use crate::plan::{Plan, Portion, TitlePlan};
use crate::scenario::problem::Problem;

/// The streams of every condition. What is sent, and what is said of each client, are those of the first.
pub fn in_each_condition(problem: &Problem, plan_one: &dyn Fn(&Problem) -> Result<Plan>) -> Result<Plan> {
    let mut plan = plan_one(&problem.under(0))?;
    for condition in 1..problem.conditions.len() as u8 {
        let own = plan_one(&problem.under(condition))?;
        for ((all, own), title) in plan.titles.iter_mut().zip(own.titles).zip(&problem.titles) {
            let (TitlePlan::Streams(all), TitlePlan::Streams(own)) = (all, own) else { continue };
            let first = title.links.partition_point(|link| link.condition < condition);
            all.portions
                .extend(own.portions.into_iter().map(|portion| Portion { link: first + portion.link, ..portion }));
        }
    }
    Ok(plan)
}
