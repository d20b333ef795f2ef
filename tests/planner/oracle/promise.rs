//! Conditions, the promise and the limits, as plainly as they are stated, and exhaustive search under them.

use serde_json::{Value, json};

use super::{Layer, Model, list, number};

/// What a title's plan, or a whole one, comes to. Utility and egress are parts of the mean.
#[derive(Clone, Copy, Debug)]
pub struct Figures {
    pub sent: f64,
    pub egress: f64,
    pub served: f64,
    pub utility: f64,
}

pub struct Promised {
    /// A model of each condition, and its part of the weight.
    conditions: Vec<(Model, f64)>,
    headers: f64,
    min_quality: f64,
    max_failure: f64,
    pub served_share: f64,
    cap: f64,
    rungs: Value,
}

fn scaled(scenario: &Value, condition: &Value) -> Value {
    let mut scenario = scenario.clone();
    let scale = |name: &str| number(&condition[name], 1.0);
    for title in scenario["titles"].as_array_mut().unwrap() {
        for client in title["audience"]["clients"].as_array_mut().unwrap() {
            let loss = number(&client["loss"], 0.0) * scale("loss_scale");
            client["kbps"] = json!(number(&client["kbps"], 0.0) * scale("kbps_scale"));
            client["loss"] = json!(loss);
            client["burst"] = json!(
                client["burst"].as_f64().map(|burst| (burst * scale("burst_scale")).max(1.0).max(loss / (1.0 - loss)))
            );
        }
    }
    scenario
}

impl Promised {
    pub fn new(scenario: &Value) -> Self {
        let given = if list(&scenario["conditions"]).is_empty() { &[json!({})] } else { list(&scenario["conditions"]) };
        let weight = |condition: &Value| number(&condition["weight"], 1.0);
        let total: f64 = given.iter().map(weight).sum();
        let promise = &scenario["promise"];
        let header_share = number(&scenario["header_bytes"], 40.0) / number(&scenario["packet_bytes"], 1200.0);
        let glitches = number(&scenario["block_ms"], 250.0) / 1000.0 / number(&promise["glitch_every_s"], 1e-9);
        Self {
            conditions: given.iter().map(|own| (Model::new(&scaled(scenario, own)), weight(own) / total)).collect(),
            headers: if scenario["count_headers"] == true { 1.0 + header_share } else { 1.0 },
            min_quality: number(&promise["min_quality"], f64::NEG_INFINITY),
            max_failure: number(&scenario["max_block_failure"], 1.0).min(glitches),
            served_share: number(&promise["served_share"], 0.0),
            cap: number(&scenario["max_mean_delivered_kbps"], f64::INFINITY),
            rungs: scenario["rungs"].clone(),
        }
    }

    fn model(&self) -> &Model {
        &self.conditions[0].0
    }

    pub fn figures(&self, title: usize, layers: &[Layer]) -> Figures {
        let mut figures =
            Figures { sent: self.model().sent(layers) * self.headers, egress: 0.0, served: 1.0, utility: 0.0 };
        for (model, weight) in &self.conditions {
            let (own, mut served) = (&model.titles[title], 0.0);
            for client in &own.clients {
                let mut joined: Option<(f64, f64)> = None;
                for (layer, place) in
                    layers.iter().zip(1..).filter(|(layer, _)| layer.total() * self.headers <= client.kbps + 1e-9)
                {
                    let (decodes, worth) =
                        (client.decodes(layer.k, layer.n), model.utility(own, client.kbps, layer.source, place));
                    let utility = decodes * worth + (1.0 - decodes) * model.outage;
                    let suits = 1.0 - decodes <= self.max_failure
                        && model.quality(own, layer.source, place).unwrap() >= self.min_quality;
                    if suits && worth >= model.outage && joined.is_none_or(|(best, _)| utility > best) {
                        joined = Some((utility, layer.total()));
                    }
                }
                let (utility, received) = joined.unwrap_or((model.outage, 0.0));
                let part = weight * client.count / model.viewers();
                figures.utility += part * utility;
                figures.egress += part * received;
                served += if joined.is_some() { client.count } else { 0.0 };
            }
            figures.served = figures.served.min(served / own.clients.iter().map(|client| client.count).sum::<f64>());
        }
        figures
    }

    pub fn keeps_rules(&self, layers: &[Layer]) -> bool {
        let rule = |name: &str, default: f64| number(&self.rungs[name], default);
        let steps = || layers.windows(2).map(|pair| pair[1].source / pair[0].source);
        layers.first().is_none_or(|first| first.source <= rule("first_at_most_kbps", f64::INFINITY) + 1e-9)
            && layers.last().is_none_or(|top| top.source <= rule("top_at_most_kbps", f64::INFINITY) + 1e-9)
            && steps()
                .all(|step| step >= rule("min_step", 1.0) - 1e-9 && step <= rule("max_step", f64::INFINITY) + 1e-9)
    }

    pub fn keeps_limits(&self, figures: &Figures) -> bool {
        figures.sent <= self.model().budget + 1e-9 && figures.egress <= self.cap + 1e-9
    }

    /// The best plan of those that come nearest to the promise. A title may go without layers only if its lowest serves nobody.
    pub fn best(&self) -> Option<Figures> {
        let model = self.model();
        let plans_of = |title: usize| {
            let longest = |(model, _): &(Model, f64)| model.codes(&model.titles[title], usize::MAX / 2);
            let codes = self.conditions.iter().map(longest).max_by_key(Vec::len).unwrap();
            let lowest = codes.iter().find(|code| model.quality(&model.titles[title], code.source, 1).is_some());
            let nothing = self.figures(title, &[]);
            let may_go_without = lowest.is_none_or(|&lowest| self.figures(title, &[lowest]).utility <= nothing.utility);
            let mut plans = Vec::from_iter(may_go_without.then_some(nothing));
            model.extend(&model.titles[title], &codes, &mut Vec::new(), &mut |layers| {
                if self.keeps_rules(layers) && model.sent(layers) <= model.budget {
                    plans.push(self.figures(title, layers));
                }
            });
            plans
        };
        let titles: Vec<Vec<Figures>> = (0..model.titles.len()).map(plans_of).collect();
        let best_serving = |share: f64| {
            let mut sums = vec![Figures { sent: 0.0, egress: 0.0, served: 1.0, utility: 0.0 }];
            for plans in &titles {
                let plans =
                    self.undominated(plans.iter().copied().filter(|plan| plan.served >= share - 1e-9).collect());
                sums = self.undominated(sums.iter().flat_map(|sum| plans.iter().map(|plan| sum.and(plan))).collect());
            }
            sums.first().copied()
        };
        let mut shares: Vec<f64> = titles.iter().flatten().map(|plan| plan.served.min(self.served_share)).collect();
        shares.sort_by(f64::total_cmp);
        shares.dedup();
        best_serving(*shares[..shares.partition_point(|&share| best_serving(share).is_some())].last()?)
    }

    /// The plans within the limits that no better one undercuts, the best first.
    fn undominated(&self, mut plans: Vec<Figures>) -> Vec<Figures> {
        plans.retain(|plan| self.keeps_limits(plan));
        plans.sort_by(|a, b| b.utility.total_cmp(&a.utility));
        let mut kept: Vec<Figures> = Vec::new();
        for plan in plans {
            let undercuts =
                |other: &Figures| other.sent <= plan.sent && (self.cap.is_infinite() || other.egress <= plan.egress);
            if !kept.iter().rev().any(undercuts) {
                kept.push(plan);
            }
        }
        kept
    }
}

impl Figures {
    pub fn and(&self, other: &Self) -> Self {
        Self {
            sent: self.sent + other.sent,
            egress: self.egress + other.egress,
            served: self.served.min(other.served),
            utility: self.utility + other.utility,
        }
    }
}
