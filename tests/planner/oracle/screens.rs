//! Screens and resolutions as they are stated, for one title scored by quality, and every ladder on a grid.

use serde_json::Value;

use super::{Client, list, number};

#[derive(Clone, Copy, Debug)]
pub struct Rung {
    pub k: usize,
    pub n: usize,
    pub height: f64,
}

pub struct Viewing<'a> {
    scenario: &'a Value,
    /// Each client on each of its screens: its link, the screen, and its share of all viewers.
    viewers: Vec<(Client, &'a Value, f64)>,
    unit_kbps: f64,
    heights: Vec<f64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    pub quality: f64,
    pub egress: f64,
    pub served: f64,
}

impl<'a> Viewing<'a> {
    /// Packets and steps are both 100 kbit/s.
    pub fn new(scenario: &'a Value) -> Self {
        let (screens, clients) = (list(&scenario["screens"]), list(&scenario["audience"]["clients"]));
        let all: f64 = clients.iter().map(|client| number(&client["count"], 1.0)).sum();
        let shares: f64 = screens.iter().map(|screen| number(&screen["share"], 1.0)).sum();
        let mut viewers = Vec::new();
        for client in clients {
            for screen in
                screens.iter().filter(|screen| client["screen"].is_null() || client["screen"] == screen["name"])
            {
                let part = if client["screen"].is_null() { number(&screen["share"], 1.0) / shares } else { 1.0 };
                viewers.push((Client::new(client, 20, 100.0), screen, number(&client["count"], 1.0) * part / all));
            }
        }
        let plain = list(&scenario["curve"]["by_height"]).iter().filter(|entry| entry["screen"].is_null());
        Self {
            scenario,
            viewers,
            unit_kbps: 100.0,
            heights: plain.map(|entry| number(&entry["height"], 0.0)).collect(),
        }
    }

    fn entry(&self, height: f64, screen: &Value) -> Option<&Value> {
        list(&self.scenario["curve"]["by_height"])
            .iter()
            .find(|entry| entry["height"] == height && entry["screen"] == *screen)
    }

    fn on_curve(&self, height: f64, screen: &Value, kbps: f64) -> Option<f64> {
        let entry = self.entry(height, screen).or(self.entry(height, &Value::Null))?;
        let points: Vec<(f64, f64)> =
            list(&entry["points"]).iter().map(|point| (number(&point[0], 0.0), number(&point[1], 0.0))).collect();
        let at = points.iter().rposition(|point| point.0 <= kbps + 1e-9)?;
        let low = points[at];
        Some(
            points
                .get(at + 1)
                .map_or(low.1, |high| low.1 + (high.1 - low.1) * (kbps / low.0).ln() / (high.0 / low.0).ln()),
        )
    }

    fn seen(&self, ladder: &[Rung], rung: &Rung, screen: &Value) -> Option<f64> {
        let (own, kbps) = (number(&screen["height"], 0.0), rung.k as f64 * self.unit_kbps);
        let tallest = ladder.iter().map(|rung| rung.height).find(|&height| height >= own).unwrap_or(f64::INFINITY);
        let quality = self.on_curve(rung.height, &screen["name"], kbps).filter(|_| rung.height <= tallest)?;
        let filling = self.heights.iter().copied().find(|&height| height >= own).filter(|&height| height < rung.height);
        let cap = filling
            .filter(|_| self.entry(rung.height, &screen["name"]).is_none())
            .and_then(|height| self.on_curve(height, &screen["name"], kbps));
        Some(quality.min(cap.unwrap_or(quality)))
    }

    /// `None` if a layer is worse than one under it on some screen.
    pub fn figures(&self, ladder: &[Rung]) -> Option<Figures> {
        let screens = list(&self.scenario["screens"]);
        let seen: Vec<Vec<Option<f64>>> =
            screens.iter().map(|screen| ladder.iter().map(|rung| self.seen(ladder, rung, screen)).collect()).collect();
        seen.iter().all(|own| own.iter().flatten().is_sorted_by(|a, b| **a <= **b + 1e-9)).then_some(())?;
        let (least, most_failure) =
            (number(&self.scenario["promise"]["min_quality"], 0.0), number(&self.scenario["max_block_failure"], 1.0));
        let mut figures = Figures::default();
        for (client, screen, share) in &self.viewers {
            let mut best: Option<(f64, usize)> = None;
            for (rung, quality) in ladder.iter().zip(&seen[screens.iter().position(|own| own == *screen).unwrap()]) {
                let fits = rung.n as f64 * self.unit_kbps <= client.kbps + 1e-9;
                let Some(quality) = quality.filter(|&quality| fits && quality >= least) else { continue };
                let decodes = client.decodes(rung.k, rung.n);
                if 1.0 - decodes <= most_failure && best.is_none_or(|best| decodes * quality > best.0) {
                    best = Some((decodes * quality, rung.n));
                }
            }
            if let Some((quality, n)) = best {
                figures.quality += share * quality;
                figures.egress += share * n as f64 * self.unit_kbps;
                figures.served += share;
            }
        }
        Some(figures)
    }

    /// The highest quality within every limit and the promise, if any ladder keeps them.
    pub fn best(&self, longest: usize, most_parity: usize) -> Option<f64> {
        self.best_above(&mut Vec::new(), longest, most_parity)
    }

    fn best_above(&self, ladder: &mut Vec<Rung>, longest: usize, most_parity: usize) -> Option<f64> {
        let (scenario, rules, below) = (self.scenario, &self.scenario["rungs"], ladder.last().copied());
        let sent: usize = ladder.iter().map(|rung| rung.n).sum();
        if sent as f64 * self.unit_kbps > number(&scenario["budget_kbps"], f64::INFINITY) {
            return None;
        }
        let keeps = |own: &Figures| {
            own.served > 0.0
                && own.egress <= number(&scenario["max_mean_delivered_kbps"], f64::INFINITY) + 1e-9
                && own.served >= number(&scenario["promise"]["served_share"], 0.0) - 1e-9
        };
        let mut best = self.figures(ladder).filter(keeps).map(|own| own.quality);
        for k in (below.map_or(1, |below| below.k + 1)..=longest)
            .take_while(|_| ladder.len() < number(&scenario["max_layers"], 5.0) as usize)
            .collect::<Vec<_>>()
        {
            let steps = number(&rules["min_step"], 1.0) - 1e-9..=number(&rules["max_step"], f64::INFINITY) + 1e-9;
            let kbps = k as f64 * self.unit_kbps;
            if !below.map_or(kbps <= number(&rules["first_at_most_kbps"], f64::INFINITY), |below| {
                steps.contains(&(k as f64 / below.k as f64))
            }) {
                continue;
            }
            let plays = |&&height: &&f64| {
                below.is_none_or(|below| height >= below.height) && self.on_curve(height, &Value::Null, kbps).is_some()
            };
            for &height in self.heights.iter().filter(plays) {
                for n in k..=longest.min(k + most_parity) {
                    ladder.push(Rung { k, n, height });
                    best = self.best_above(ladder, longest, most_parity).into_iter().chain(best).reduce(f64::max);
                    ladder.pop();
                }
            }
        }
        best
    }
}
