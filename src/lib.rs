//! Plans what video to send to an audience with unequal links: how many layers, at what rates,
//! with how much parity, for which clusters of clients.
//!
//! ```
//! let scenario = layerplan::Scenario::from_json(r#"{
//!     "budget_kbps": 4000,
//!     "method": { "name": "layering" },
//!     "curve": { "metric": "psnr", "points": [[100, 27.0], [800, 36.5], [3200, 41.5]] },
//!     "audience": { "clients": [{ "kbps": 900, "count": 120 }, { "kbps": 3500, "count": 400 }] }
//! }"#)?;
//! let report = layerplan::plan(&scenario)?;
//! let rates: Vec<f64> = report.titles[0].layers.iter().map(|layer| layer.source_kbps).collect();
//! assert_eq!(rates, [900.0, 3200.0]);
//! # Ok::<(), layerplan::Error>(())
//! ```

// Each module uses only those listed before it.
mod error;
mod limits;
mod words;

mod units;

mod loss;

mod scenario;

mod plan;

mod methods;

mod analysis;
mod planner;

pub mod import;

// Natively, only the exports draw charts, and the page's views are only tested.
#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code, unused_imports))]
mod charts;

mod export;

#[cfg(any(target_arch = "wasm32", feature = "page"))]
#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code, unused_imports))]
mod page;

#[cfg(any(all(target_arch = "wasm32", feature = "tools"), feature = "page"))]
#[cfg_attr(not(target_arch = "wasm32"), allow(dead_code))]
mod javascript;

#[cfg(target_arch = "wasm32")]
mod wasm;

#[cfg(feature = "page")]
#[doc(hidden)]
pub use {javascript::npm_schema, page::schema::page_schema};

#[cfg(feature = "bench")]
mod bench;
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use bench::table as benchmark_table;

pub use analysis::compare::{Compared, Comparison, compare};
pub use analysis::drift::{Drift, DriftTest, drift};
pub use analysis::handoff::{Handoff, HandoffMove, handoff};
pub use analysis::replay::{Moment, Replay, Schedule, Schedules, replay, schedule};
pub use analysis::review::{LadderChange, LadderReview, review_ladder};
pub use analysis::simulate::{Simulation, simulate};
pub use analysis::sweep::{Sweep, SweepMode, SweepPoint, sweep};
pub use analysis::target::{LeastBudget, Target, least_budget_for};
pub use analysis::trade_offs::{DeliveryComparison, MoreBudget, compare_delivery, more_budget};
pub use error::{Error, Result, Warning};
pub use export::{Chart, ChartOptions, chart};
pub use export::{Export, ExportFormat, export};
pub use loss::{FecCode, FecQuery, FecReport};
pub use loss::{FecRecovery, Recovery, RecoveryQuery, Retransmission};
pub use plan::report::{BaseReport, BlockReport, IterationReport, LayerReport, Report, StripeReport, TitleReport};
pub use plan::report::{ClientReport, RelayClass, RelayPlace, StreamReport};
pub use planner::Planner;
pub use scenario::Scenario;
pub use scenario::serving::Scheduler;

/// Plans a scenario with its own method, and scores the plan.
pub fn plan(scenario: &Scenario) -> Result<Report> {
    Planner::default().plan(scenario)
}

fn json(data: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(data).expect("results are plain data")
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
