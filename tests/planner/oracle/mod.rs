//! The model written out as plainly as it is stated, and exhaustive search over it.

pub mod promise;
pub mod screens;

use serde_json::Value;

#[derive(Clone, Copy, Debug)]
pub struct Layer {
    pub source: f64,
    pub k: usize,
    pub n: usize,
}

impl Layer {
    pub fn total(&self) -> f64 {
        self.source * self.n as f64 / self.k as f64
    }
}

pub struct Client {
    pub kbps: f64,
    pub count: f64,
    /// `at_most[n][m]` is the chance that at most `m` of `n` packets are lost.
    at_most: Vec<Vec<f64>>,
}

impl Client {
    fn new(client: &Value, longest: usize, block_ms: f64) -> Self {
        let (between, in_burst) = (number(&client["loss_between"], 0.0), number(&client["loss_in_burst"], 1.0));
        let share = (number(&client["loss"], 0.0) - between) / (in_burst - between);
        let at_most_of = |n: usize| -> Vec<f64> {
            let r = match (client["burst"].as_f64(), client["burst_ms"].as_f64()) {
                (Some(burst), _) => 1.0 / burst,
                (_, Some(ms)) => (1.0 - share) * (1.0 - (-block_ms / n as f64 / (ms * (1.0 - share))).exp()),
                _ => 1.0 - share,
            };
            let p = r * share / (1.0 - share);
            // By the count of losses so far, and the next packet's state.
            let (mut good, mut bad) = (vec![1.0 - share], vec![share]);
            for _ in 0..n {
                let sent = |before: &[f64], loss: f64| -> Vec<f64> {
                    let lost = [0.0].iter().chain(before).map(|chance| chance * loss);
                    before.iter().chain(&[0.0]).zip(lost).map(|(chance, lost)| chance * (1.0 - loss) + lost).collect()
                };
                let both = sent(&good, between).into_iter().zip(sent(&bad, in_burst));
                (good, bad) = both.map(|(good, bad)| (good * (1.0 - p) + bad * r, good * p + bad * (1.0 - r))).unzip();
            }
            (0..=n).map(|m| good[..=m].iter().chain(&bad[..=m]).sum()).collect()
        };
        let at_most = (0..=longest).map(at_most_of).collect();
        Self { kbps: number(&client["kbps"], 0.0), count: number(&client["count"], 1.0), at_most }
    }

    pub fn decodes(&self, k: usize, n: usize) -> f64 {
        if k > n { 0.0 } else { self.at_most[n][n - k] }
    }
}

pub struct Title {
    pub points: Vec<(f64, f64)>,
    pub clients: Vec<Client>,
}

pub struct Model {
    pub titles: Vec<Title>,
    utility: Value,
    pub budget: f64,
    pub max_layers: usize,
    pub packet_kbps: f64,
    gop: i32,
    overhead: f64,
    pub outage: f64,
    max_failure: f64,
    simulcast: bool,
}

fn number(value: &Value, default: f64) -> f64 {
    value.as_f64().unwrap_or(default)
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl Model {
    /// Reads a scenario whose titles each have their own curve and clients.
    pub fn new(scenario: &Value) -> Self {
        let block_ms = number(&scenario["block_ms"], 250.0);
        let title = |title: &Value| Title {
            points: list(&title["curve"]["points"])
                .iter()
                .map(|point| (number(&point[0], 0.0), number(&point[1], 0.0)))
                .collect(),
            clients: list(&title["audience"]["clients"])
                .iter()
                .map(|client| Client::new(client, 40, block_ms))
                .collect(),
        };
        let utility = scenario.get("utility").cloned().unwrap_or("quality".into());
        let simulcast = scenario["delivery"] == "simulcast";
        Self {
            titles: list(&scenario["titles"]).iter().map(title).collect(),
            budget: number(&scenario["budget_kbps"], f64::INFINITY),
            max_layers: number(&scenario["max_layers"], 5.0) as usize,
            packet_kbps: 8.0 * number(&scenario["packet_bytes"], 1200.0) / block_ms,
            gop: (number(&scenario["keyframe_ms"], 0.0) / block_ms).round().max(1.0) as i32,
            overhead: if simulcast { 0.0 } else { number(&scenario["layer_overhead_kbps"], 0.0) },
            outage: number(
                &scenario["outage_utility"],
                if utility == "quality" { number(&scenario["outage_quality"], 0.0) } else { 0.0 },
            ),
            max_failure: number(&scenario["max_block_failure"], 1.0),
            utility,
            simulcast,
        }
    }

    pub fn viewers(&self) -> f64 {
        self.titles.iter().flat_map(|title| &title.clients).map(|client| client.count).sum()
    }

    pub fn quality(&self, title: &Title, rate: f64, layers: usize) -> Option<f64> {
        let rate = rate - self.overhead * (layers - 1) as f64;
        let at = title.points.iter().rposition(|point| point.0 <= rate + 1e-9)?;
        let (low, high) = (title.points[at], title.points.get(at + 1));
        Some(high.map_or(low.1, |high| low.1 + (high.1 - low.1) * (rate / low.0).ln() / (high.0 / low.0).ln()))
    }

    pub fn utility(&self, title: &Title, kbps: f64, rate: f64, layers: usize) -> f64 {
        let quality = self.quality(title, rate, layers).unwrap();
        match self.utility.as_str() {
            Some("quality") => quality,
            Some("throughput") => rate,
            Some("irf") => rate / kbps,
            Some("afi") => quality / self.quality(title, kbps, 1).unwrap(),
            _ => {
                let index = |axis: &str, value: f64| {
                    list(&self.utility[axis]).iter().rposition(|start| number(start, 0.0) <= value + 1e-9).unwrap_or(0)
                };
                let values = list(&self.utility["more_layers"])
                    .iter()
                    .take(layers - 1)
                    .next_back()
                    .unwrap_or(&self.utility["values"]);
                number(&values[index("client_kbps", kbps)][index("rates_kbps", rate)], f64::NAN)
            }
        }
    }

    pub fn sent(&self, layers: &[Layer]) -> f64 {
        let total: f64 = layers.iter().map(Layer::total).sum();
        if self.simulcast { total } else { total - layers.iter().rev().skip(1).map(|layer| layer.source).sum::<f64>() }
    }

    /// The sum of utility over a title's viewers.
    pub fn score(&self, title: &Title, layers: &[Layer]) -> f64 {
        let utility_of = |client: &Client| {
            let suitable = layers.iter().zip(1..).filter(|(layer, _)| layer.total() <= client.kbps + 1e-9);
            let utilities = suitable.filter_map(|(layer, place)| {
                let decodes = client.decodes(layer.k, layer.n);
                (1.0 - decodes <= self.max_failure).then(|| {
                    let seen = (1..=self.gop).map(|blocks| decodes.powi(blocks)).sum::<f64>() / f64::from(self.gop);
                    seen * self.utility(title, client.kbps, layer.source, place) + (1.0 - seen) * self.outage
                })
            });
            client.count * utilities.fold(self.outage, f64::max)
        };
        title.clients.iter().map(utility_of).sum()
    }

    /// The sum of utility under a base `(k, n)` and stripes `(k, height)` in a block of `packets`.
    pub fn priority_score(
        &self,
        title: &Title,
        base: (usize, usize),
        packets: usize,
        stripes: &[(usize, f64)],
    ) -> Option<f64> {
        let mut rates = vec![base.0 as f64 * self.packet_kbps];
        for (k, height) in stripes {
            rates.push(rates[rates.len() - 1] + *k as f64 * height * self.packet_kbps);
            self.quality(title, rates[rates.len() - 1], rates.len())?;
        }
        let utility_of = |client: &Client| {
            let capacity = (client.kbps / self.packet_kbps + 1e-9) as usize;
            let with_base = client.decodes(base.0, base.1);
            if capacity < base.1 || 1.0 - with_base > self.max_failure {
                return self.outage;
            }
            let through = |i: usize| self.utility(title, client.kbps, rates[i], i + 1);
            let added = stripes
                .iter()
                .enumerate()
                .map(|(i, (k, _))| client.decodes(*k, packets.min(capacity - base.1)) * (through(i + 1) - through(i)));
            self.outage + with_base * (through(0) - self.outage + added.sum::<f64>()).max(0.0)
        };
        Some(title.clients.iter().map(|client| client.count * utility_of(client)).sum())
    }

    /// The best mean utility over all `allowed` plans made of each title's `candidates`, which rise in
    /// rate. A title with no playable candidate sends nothing. `None` if the budget holds no plan.
    pub fn best(
        &self,
        candidates: impl Fn(&Title) -> Vec<Layer>,
        allowed: impl Fn(&Title, &[Layer]) -> bool,
    ) -> Option<f64> {
        let mut totals = vec![(0.0, 0.0)];
        for title in &self.titles {
            let mut plans = Vec::new();
            self.extend(title, &candidates(title), &mut Vec::new(), &mut |layers| {
                plans.extend(allowed(title, layers).then(|| (self.sent(layers), self.score(title, layers))));
            });
            if plans.is_empty() {
                plans.push((0.0, self.score(title, &[])));
            }
            let plans = undominated(plans);
            totals = undominated(
                totals
                    .iter()
                    .flat_map(|total| plans.iter().map(move |plan| (total.0 + plan.0, total.1 + plan.1)))
                    .collect(),
            );
        }
        totals.iter().rfind(|total| total.0 <= self.budget + 1e-9).map(|total| total.1 / self.viewers())
    }

    fn extend(&self, title: &Title, candidates: &[Layer], layers: &mut Vec<Layer>, visit: &mut impl FnMut(&[Layer])) {
        for (i, &layer) in candidates.iter().enumerate() {
            if layers.last().is_none_or(|top| layer.source > top.source + 1e-9)
                && self.quality(title, layer.source, layers.len() + 1).is_some()
            {
                layers.push(layer);
                visit(layers);
                if layers.len() < self.max_layers {
                    self.extend(title, &candidates[i + 1..], layers, visit);
                }
                layers.pop();
            }
        }
    }

    /// Every code of whole packets that some client can take, with up to `most_parity`.
    pub fn codes(&self, title: &Title, most_parity: usize) -> Vec<Layer> {
        let longest =
            title.clients.iter().map(|client| (client.kbps / self.packet_kbps + 1e-9) as usize).max().unwrap();
        let code = |k: usize, n: usize| Layer { source: k as f64 * self.packet_kbps, k, n };
        (1..=longest).flat_map(|k| (k..=longest.min(k + most_parity)).map(move |n| code(k, n))).collect()
    }
}

/// Pairs of cost and score, by rising cost, each scoring more than the one before.
fn undominated(mut plans: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    plans.sort_by(|a, b| a.0.total_cmp(&b.0));
    plans.dedup_by(|dearer, kept| dearer.1 <= kept.1);
    plans
}

pub fn layers_of(title: &layerplan::TitleReport) -> Vec<Layer> {
    title
        .layers
        .iter()
        .map(|layer| Layer { source: layer.source_kbps, k: layer.k as usize, n: layer.n as usize })
        .collect()
}
