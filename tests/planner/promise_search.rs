//! `joint` and its bound under a promise, conditions and limits, against exhaustive search.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::generate::{promised, seeded};
use crate::oracle::layers_of;
use crate::oracle::promise::Promised;
use crate::{close, try_plan, with};

fn nears_the_best(scenario: &Value) -> Result<(), TestCaseError> {
    let model = Promised::new(scenario);
    let report = match try_plan(&with(scenario, json!({ "method": { "name": "joint", "bound": true } }))) {
        Ok(report) => report,
        Err(error) => {
            prop_assert_eq!(error.code, "budget_too_small");
            return Ok(());
        }
    };
    let plans: Vec<_> = report.titles.iter().map(layers_of).collect();
    let own =
        plans.iter().enumerate().map(|(title, layers)| model.figures(title, layers)).reduce(|a, b| a.and(&b)).unwrap();
    let promise = report.promise.unwrap();
    prop_assert!(
        close(own.utility, report.mean_utility) && close(own.served, promise.served_share),
        "{own:?} {scenario}"
    );
    prop_assert!(close(own.egress, report.mean_delivered_kbps), "{own:?} {scenario}");
    prop_assert!(
        model.keeps_limits(&own) && plans.iter().all(|layers| model.keeps_rules(layers)),
        "{own:?} {scenario}"
    );
    prop_assert_eq!(promise.kept, own.served >= model.served_share - 1e-9);

    let Some(best) = model.best() else { return Ok(()) };
    let lead = own.served.min(model.served_share) - best.served.min(model.served_share);
    prop_assert!(lead > -1e-7, "{own:?} against {best:?} {scenario}");
    prop_assert!(
        lead > 1e-7 || own.utility >= best.utility - 1e-3 * best.utility.abs() - 1e-12,
        "{own:?} against {best:?} {scenario}"
    );
    let bound = report.utility_upper_bound.unwrap();
    prop_assert!(
        lead > 1e-7 || bound >= best.utility - 1e-9 * best.utility.abs(),
        "{bound} against {best:?} {scenario}"
    );
    Ok(())
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn a_promise_that_some_plan_keeps_is_kept_at_nearly_the_best_mean(scenario in promised(1..4, 1..4, 200..1000)) {
        nears_the_best(&scenario)?;
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    /// With this many layers `joint` does not try every plan, so this holds its local search.
    #[test]
    fn the_same_holds_with_five_layers(scenario in promised(1..3, 5..6, 200..850)) {
        nears_the_best(&scenario)?;
    }
}
