//! The ladders that a title may have, and the moves from one to another.

use rand_core::Rng;
use rand_pcg::Pcg64;

use crate::loss::Code;
use crate::methods::joint::space::Space;
use crate::plan::Layer;
use crate::plan::evaluate::looks_of;
use crate::scenario::problem::{Problem, Title};
use crate::scenario::sizes::Sizes;
use crate::scenario::worth::Looks;
use crate::units::{round_down, round_up};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rung {
    pub code: Code,
    /// Its place among the title's sizes; 0 where there is no choice.
    pub size: usize,
}

/// By rising rate.
pub type Ladder = Vec<Rung>;

fn choices<'a>(title: &'a Title) -> Option<&'a Sizes<'a>> {
    title.worth.sizes().filter(|sizes| sizes.following.is_none())
}

pub fn layers(problem: &Problem, title: &Title, ladder: &[Rung]) -> Vec<Layer> {
    let layer = |rung: &Rung| Layer {
        resolution: choices(title).map(|sizes| sizes.all[rung.size].resolution),
        ..Layer::of_packets(rung.code, problem.packets)
    };
    ladder.iter().map(layer).collect()
}

pub struct Dice(pub Pcg64);

impl Dice {
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn below(&mut self, count: usize) -> usize {
        (self.uniform() * count as f64) as usize
    }

    /// From `low` to `high`, evenly on a logarithmic scale.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        low * libm::pow(high / low, self.uniform())
    }

    /// A step up or down, of at least 1 and of any size up to most of `value`.
    fn step(&mut self, value: usize) -> isize {
        let size = self.between((0.005 * value as f64).max(0.7), (0.7 * value as f64).max(2.5)).round() as isize;
        if self.uniform() < 0.5 { size } else { -size }
    }
}

pub struct Range<'a> {
    problem: &'a Problem<'a>,
    pub title: &'a Title<'a>,
    /// The least and the most `k`, and the most `n`.
    pub lowest: usize,
    pub highest: usize,
    pub longest: usize,
    /// `min_top_kbps`, as far as it can be had; 0 if the title can serve nobody.
    pub least_top: usize,
    has_loss: bool,
}

impl<'a> Range<'a> {
    pub fn new(problem: &'a Problem, title: &'a Title) -> Self {
        let (grid, worth, rules) = (problem.packets, &title.worth, problem.rungs.unwrap_or_default());
        let has_loss = title.links.iter().any(|link| !link.is_lossless());
        // A trace has peaks above its mean.
        let fastest = if problem.player().is_some() {
            f64::INFINITY
        } else {
            title.links.iter().map(|link| link.kbps).fold(0.0, f64::max)
        };
        let room = grid.within(fastest.min(problem.budget_kbps)).min(problem.codes.longest_block());
        let own_curves = worth.sizes().into_iter().flat_map(Sizes::curves).map(|curve| curve.highest_kbps());
        let useful = own_curves.fold(worth.saturation_kbps(problem.max_layers), f64::max).max(title.min_top_kbps);
        // A taller layer may have to lie a step above one that is saturated.
        let stepped = grid.covering(useful * rules.steps().0).saturating_add(problem.max_layers);
        let (lowest, highest) =
            (grid.covering(worth.lowest_kbps(1)).max(1), stepped.min(room).min(grid.within(rules.top_kbps())));
        let can_serve = title.viewers > 0.0 && lowest <= highest;
        let least_top = if can_serve { grid.covering(title.min_top_kbps).clamp(lowest, highest) } else { 0 };
        Self { problem, title, lowest, highest, longest: if has_loss { room } else { highest }, least_top, has_loss }
    }

    /// Its layers and how they look, if it keeps every rule.
    pub fn allowed(&self, ladder: &[Rung]) -> Option<(Vec<Layer>, Looks)> {
        let codes: Vec<Code> = ladder.iter().map(|rung| rung.code).collect();
        let in_range =
            |code: &Code| (self.lowest..=self.highest).contains(&code.k) && (code.k..=self.longest).contains(&code.n);
        let plays = |(below, rung): (usize, &Rung)| self.plays(rung.size, rung.code.k, below);
        let rises = ladder.windows(2).all(|pair| pair[0].code.k < pair[1].code.k && pair[0].size <= pair[1].size);
        let is_allowed = ladder.len() <= self.problem.max_layers
            && rises
            && codes.iter().all(in_range)
            && ladder.iter().enumerate().all(plays)
            && Space::allows(self.problem, &codes);
        let layers = is_allowed.then(|| layers(self.problem, self.title, ladder))?;
        let looks = looks_of(self.title, &layers);
        looks.first_fall().is_none().then_some((layers, looks))
    }

    fn net_kbps(&self, k: usize, below: usize) -> f64 {
        self.problem.packets.kbps(k) - self.title.worth.overhead_kbps * below as f64
    }

    fn plays(&self, size: usize, k: usize, below: usize) -> bool {
        let curve = choices(self.title).map_or(&self.title.worth.curve, |sizes| &sizes.all[size].curve);
        crate::units::fits(curve.lowest_kbps(), self.net_kbps(k, below))
    }

    fn best_size(&self, k: usize, below: usize) -> usize {
        choices(self.title).and_then(|sizes| sizes.best(self.net_kbps(k, below))).unwrap_or(0)
    }

    /// Rungs of these codes, each at its best size, without those that break a rule.
    fn of_codes(&self, codes: impl Iterator<Item = (Code, Option<usize>)>) -> Ladder {
        let mut ladder = Ladder::new();
        for (code, size) in codes {
            let below = ladder.last().map_or(0, |below| below.size);
            let sizes = [size.unwrap_or(self.best_size(code.k, ladder.len())).max(below), below];
            let longer = sizes.map(|size| [ladder.as_slice(), &[Rung { code, size }]].concat());
            ladder = longer.into_iter().find(|longer| self.allowed(longer).is_some()).unwrap_or(ladder);
        }
        ladder
    }

    /// As much of another plan's layers as is allowed here.
    pub fn nearest(&self, layers: &[Layer]) -> Ladder {
        let grid = self.problem.packets;
        self.of_codes(layers.iter().map(|layer| {
            let size = choices(self.title)
                .and_then(|sizes| sizes.all.iter().position(|size| Some(size.resolution) == layer.resolution));
            (Code { k: grid.within(layer.source_kbps), n: grid.within(layer.total_kbps()) }, size)
        }))
    }

    /// Rates in equal ratios from the lowest, up to this `part` of the highest.
    pub fn even(&self, part: f64) -> Ladder {
        let (least, most) = self.problem.rungs.unwrap_or_default().steps();
        let span = (self.highest as f64 * part / self.lowest as f64).max(1.0);
        let ratio = libm::pow(span, 1.0 / (self.problem.max_layers - 1).max(1) as f64).max(least).min(most);
        let next = |&k: &usize| Some(round_up(k as f64 * ratio).min(round_down(k as f64 * most)).max(k + 1));
        let ks = std::iter::successors(Some(self.lowest), next)
            .take(self.problem.max_layers)
            .take_while(|&k| k as f64 <= 1.01 * span * self.lowest as f64);
        self.of_codes(ks.filter(|_| self.least_top > 0).map(|k| (Code { k, n: k }, None)))
    }

    /// A ladder that differs in one or two moves. It may break a rule.
    pub fn moved(&self, ladder: &[Rung], dice: &mut Dice) -> Ladder {
        let mut moved = ladder.to_vec();
        for _ in 0..1 + usize::from(dice.uniform() < 0.3) {
            if let Some(index) = self.change(&mut moved, dice) {
                self.mend(&mut moved, index);
            }
        }
        moved
    }

    /// Gives the rung that the others must now make way for.
    fn change(&self, ladder: &mut Ladder, dice: &mut Dice) -> Option<usize> {
        let (index, kind, sizes) =
            (dice.below(ladder.len()), dice.uniform(), choices(self.title).map_or(1, |sizes| sizes.all.len()));
        if ladder.is_empty() || kind < 0.12 {
            if ladder.len() >= self.problem.max_layers || (!ladder.is_empty() && dice.uniform() < 0.3) {
                ladder.remove(index);
            }
            return Some(self.add(ladder, dice));
        }
        let code = ladder[index].code;
        match kind {
            ..0.16 => {
                ladder.remove(index);
                return Some(dice.below(ladder.len())).filter(|_| !ladder.is_empty());
            }
            ..0.3 if sizes > 1 => ladder[index].size = dice.below(sizes),
            0.3..0.6 if self.has_loss => {
                let parity = code.parity().saturating_add_signed(dice.step(code.parity()));
                // More parity comes on top of the source, or in its place.
                let k = if dice.uniform() < 0.5 { code.k } else { code.n.saturating_sub(parity).max(self.lowest) };
                ladder[index].code = Code::with_parity(k, parity);
            }
            0.9.. => {
                let (factor, other) = (libm::exp(dice.step(100) as f64 / 200.0), dice.below(ladder.len()));
                for rung in &mut ladder[index.min(other)..=index.max(other)] {
                    rung.code = at_rate(rung.code, (rung.code.k as f64 * factor).round() as usize);
                }
            }
            _ => {
                let k = code.k.saturating_add_signed(dice.step(code.k)).clamp(self.lowest, self.highest);
                ladder[index].code =
                    if dice.uniform() < 0.5 { at_rate(code, k) } else { Code::with_parity(k, code.parity()) };
                if sizes > 1 && dice.uniform() < 0.2 {
                    ladder[index].size = self.best_size(k, index);
                }
            }
        }
        Some(index)
    }

    fn add(&self, ladder: &mut Ladder, dice: &mut Dice) -> usize {
        let k = (dice.between(self.lowest as f64, self.highest as f64 + 1.0) as usize).clamp(self.lowest, self.highest);
        let place = ladder.partition_point(|rung| rung.code.k < k);
        let neighbour = ladder.get(place.saturating_sub(dice.below(2))).or(ladder.last()).copied();
        let code = match neighbour {
            Some(other) if dice.uniform() < 0.6 => at_rate(other.code, k),
            _ => Code::with_parity(k, if self.has_loss { dice.between(1.0, k as f64 + 4.0) as usize - 1 } else { 0 }),
        };
        let size = match dice.uniform() {
            ..0.4 => neighbour.map_or(0, |other| other.size),
            ..0.6 => dice.below(choices(self.title).map_or(1, |sizes| sizes.all.len())),
            _ => self.best_size(k, place),
        };
        ladder.insert(place, Rung { code, size });
        place
    }

    /// Pushes or pulls the rungs around the one at `kept` as little as keeps the rules, and drops those that leave the range.
    fn mend(&self, ladder: &mut Ladder, kept: usize) {
        let (least, most) = self.problem.rungs.unwrap_or_default().steps();
        for i in (0..kept).rev() {
            let (above, own) = (ladder[i + 1], ladder[i]);
            let k = own.code.k.max(round_up(above.code.k as f64 / most)).min(round_down(above.code.k as f64 / least));
            ladder[i] =
                Rung { code: at_rate(own.code, k.min(above.code.k.saturating_sub(1))), size: own.size.min(above.size) };
        }
        for i in kept + 1..ladder.len() {
            let (below, own) = (ladder[i - 1], ladder[i]);
            let k = own.code.k.min(round_down(below.code.k as f64 * most)).max(round_up(below.code.k as f64 * least));
            ladder[i] = Rung {
                code: at_rate(own.code, k.max(below.code.k + 1).min(self.highest + 1)),
                size: own.size.max(below.size),
            };
        }
        ladder.retain(|rung| (self.lowest..=self.highest).contains(&rung.code.k));
    }
}

/// The same share of parity at another `k`.
fn at_rate(code: Code, k: usize) -> Code {
    Code::with_parity(k, (code.parity() as f64 * k as f64 / code.k.max(1) as f64).round() as usize)
}
