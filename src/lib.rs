//! Plans what video to send to an audience with unequal links: how many layers, at what rates,
//! with how much parity, for which clusters of clients.
//!
//! # A plan
//!
//! A [`Scenario`] holds all input, as the JSON that the `layerplan` command and the page read too.
//! [`plan()`] chooses layers with the scenario's method, and gives a [`Report`]. Rates are in kbit/s
//! and shares are fractions.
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
//!
//! # From files to settings
//!
//! The readers in [`import`] take a file's bytes. [`Scenario::set`] changes any field by its path.
//!
//! ```
//! use layerplan::import::{self, Options};
//! use layerplan::{ChartOptions, ExportFormat, Scenario};
//!
//! let (links, encodes) = (b"kbps,loss\n900,0.02\n3000,0", b"kbps,vmaf\n300,48\n2400,91");
//! let mut scenario = Scenario::default();
//! import::audience(links, &Options::default())?.put_in(&mut scenario);
//! import::curve(encodes, &Options::default())?.put_in(&mut scenario);
//! scenario.set("budget_kbps", "2000")?;
//!
//! let script = layerplan::export(&scenario, ExportFormat::Ffmpeg, None)?;
//! assert!(script.text.contains("libx264"));
//! let chart = layerplan::chart(&scenario, "layers", &ChartOptions::default())?;
//! assert!(chart.svg.starts_with("<svg"));
//! # Ok::<(), layerplan::Error>(())
//! ```
//!
//! # Questions
//!
//! | To learn | Call |
//! |---|---|
//! | How the methods compare | [`compare()`] |
//! | Whether packets agree with the formulas | [`simulate()`] |
//! | What one number changes | [`sweep()`]; [`Planner`] to plan again after each edit |
//! | What your ladder leaves on the table | [`review_ladder`] |
//! | What a quality costs, or more budget buys | [`least_budget_for`], [`more_budget`], [`compare_delivery`] |
//! | Whether your sample of clients is enough | [`check_sample`] |
//! | Whether the audience has changed | [`drift()`], [`handoff()`] |
//! | How a stream or a relay tree fares over time | [`schedule`], [`replay()`] |
//! | What one code does on one link | [`FecQuery`], [`RecoveryQuery`] |
//!
//! # Errors
//!
//! Bad input is an [`Error`] with a stable code, the path of the field and the remedy. A result that
//! stands but deserves a look carries [`Warning`]s of the same form.
//!
//! ```
//! let error = layerplan::Scenario::from_json(r#"{ "budget_kpbs": 4000 }"#).unwrap_err();
//! assert_eq!((error.code.as_str(), error.path.as_str()), ("unknown_field", "budget_kpbs"));
//! assert!(error.message.contains("budget_kbps"));
//! ```
//!
//! # Features and stability
//!
//! The default feature, `cli`, builds the command; a library needs only `default-features = false`.
//! The other features serve this project's own build, and are not public. Results are
//! `#[non_exhaustive]`, so they may gain fields, and they serialize as the command prints them with
//! `--json`. The same scenario gives the same result on every platform.

// Each module uses only those listed before it.
mod words;
mod work_done;

mod error;

mod lean;
mod limits;
mod order;

mod parallel;
mod text;

mod units;

mod loss;

mod scenario;

pub mod import;

mod plan;

mod methods;

// Each build uses only part of the rest. The wasm module with the tools uses all of it, and so shows what is dead.
#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code))]
mod questions;

#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code, unused_imports))]
mod present;

#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code))]
mod export;

#[cfg(any(target_arch = "wasm32", feature = "page"))]
#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code))]
mod page;

#[cfg(any(target_arch = "wasm32", feature = "page"))]
#[cfg_attr(not(all(target_arch = "wasm32", feature = "tools")), allow(dead_code))]
mod wasm;

#[cfg(all(target_arch = "wasm32", feature = "bench"))]
mod bench;

#[cfg(feature = "page")]
#[doc(hidden)]
pub use wasm::schema::{npm_schema, page_schema};

/// What the command needs beyond the public interface. It may change in any release.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command {
    pub use crate::import::imported::{Imported, Kind};
    pub use crate::loss::replay::LossTrace;
    pub use crate::present::charts::Table;
    pub use crate::present::import::view as view_of_import;
    pub use crate::present::terms::Premises;
    pub use crate::present::{Presented, View};
    pub use crate::questions::Question;
    pub use crate::questions::fec::{FecRequest, XorMatrix};
    pub use crate::questions::recovery::RecoveryRequest;
    pub use crate::questions::sweep::{SweepRequest, evenly_spaced};
    pub use crate::questions::{
        compare::CompareRequest, delivery::DeliveryRequest, drift::DriftRequest, handoff::HandoffRequest,
        more::MoreRequest, plan::PlanRequest, replay::ReplayRequest, review::ReviewRequest, sample::SampleRequest,
        schedule::ScheduleRequest, simulate::SimulateRequest,
    };
    pub use crate::words::{is_control, quoted};
    pub use crate::work_done::work_done;
}

pub use error::{Error, Result, Warning};
pub use export::{Chart, ChartOptions, chart};
pub use export::{Export, ExportFormat, export};
pub use loss::advice::{LinkAdvice, LinkSetting, RecoveryWay};
pub use loss::replay::TraceReplay;
pub use loss::{FecCode, FecQuery, FecReport};
pub use loss::{FecRecovery, Recovery, RecoveryQuery, Retransmission};
pub use plan::report::{BaseReport, BlockReport, IterationReport, LayerReport, Report, StripeReport, TitleReport};
pub use plan::report::{ClientReport, RelayClass, RelayPlace, StreamReport};
pub use plan::report::{ConditionReport, LayerReplay, PlaybackReport, PromiseReport, StressReport};
pub use questions::compare::{Compared, Comparison, compare};
pub use questions::delivery::{DeliveryComparison, compare_delivery};
pub use questions::drift::{Drift, DriftTest, drift};
pub use questions::groups::ViewerGroup;
pub use questions::handoff::{Handoff, HandoffMove, handoff};
pub use questions::more::{MoreBudget, more_budget};
pub use questions::plan::{Planner, plan};
pub use questions::replay::{Moment, Replay, replay};
pub use questions::review::{LadderChange, LadderReview, review_ladder};
pub use questions::sample::{RungRange, SampleCheck, check_sample};
pub use questions::schedule::{Schedule, Schedules, schedule};
pub use questions::simulate::{Simulation, simulate};
pub use questions::sweep::{Sweep, SweepMode, SweepPoint, sweep};
pub use questions::target::{LeastBudget, Target, least_budget_for};
pub use scenario::Scenario;
pub use scenario::serving::Scheduler;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
