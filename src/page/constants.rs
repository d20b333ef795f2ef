//! What the page shows before it has asked anything.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::{Value, json};

use crate::import::FittedChannel;
use crate::present::terms::Terms;
use crate::questions::review::PRESETS;
use crate::scenario::Edit;
use crate::scenario::method::Method;
use crate::scenario::uses::Use;
use crate::{ExportFormat, Scenario};

#[derive(Serialize, JsonSchema)]
pub struct Constants {
    /// What an empty field stands for: a scenario of defaults, with every method's under `methods`.
    defaults: Value,
    /// Pairs of a method's name and its label.
    methods: Vec<(&'static str, String)>,
    /// Each use, its words and its starter.
    uses: Vec<(Use, Terms, Value)>,
    /// Pairs of a WebRTC stack and the edits that give its ladder.
    ladders: Vec<(&'static str, Vec<Edit>)>,
    /// The preset channels.
    channels: Vec<FittedChannel>,
    /// Pairs of an export format's name and its description.
    formats: Vec<(&'static str, &'static str)>,
}

pub fn constants() -> Constants {
    let methods: Vec<Method> = Method::NAMES.iter().flat_map(|name| Method::named(name)).collect();
    let mut defaults = json!(Scenario::from_json("{}").expect("every field has a default").document);
    defaults["code"] = "ideal".into();
    methods.iter().for_each(|method| defaults["methods"][method.name()] = method.options().into());
    Constants {
        defaults,
        methods: methods.iter().map(|method| (method.name(), method.label())).collect(),
        uses: Use::ALL.map(|usage| (usage, Terms::of(Some(usage)), json!(usage.starter().document))).into(),
        ladders: PRESETS.iter().map(|(name, rates)| (*name, Edit::ladder(rates))).collect(),
        channels: FittedChannel::PRESETS.map(|(_, channel)| channel).into(),
        formats: ExportFormat::ALL.iter().map(|format| (format.name(), format.description())).collect(),
    }
}
