//! Fits the wider channel, whose states do not show in a trace, by Baum and Welch's method.

use super::chain::{Chain, States, sum};

/// The fit reads this many packets from the start.
const MOST_PACKETS: usize = 200_000;
/// With fewer losses, four figures cannot be told apart.
const LEAST_LOSSES: usize = 50;
const MOST_ROUNDS: usize = 200;
/// A round that adds less to the logarithm of the likelihood is the last.
const SETTLED: f64 = 1e-3;
const EDGE: f64 = 1e-9;

/// `p`, `r`, and the losses between bursts and in them.
type Chances = [f64; 4];

pub struct HiddenFit {
    pub chain: Chain,
    /// The ends of each chance's 95% interval.
    pub lowest: Chances,
    pub highest: Chances,
}

fn chain_of([enter, leave, between, in_burst]: Chances) -> Chain {
    Chain { bad: enter / (enter + leave), enter, stay: 1.0 - leave, losses: [between, in_burst] }
}

fn seen(chain: &Chain, states: States, is_lost: bool) -> States {
    if is_lost { chain.lose(states) } else { chain.deliver(states) }
}

/// The logarithm of the likelihood. `keep` gets each packet's chances of the states, given the packets so far.
fn forward(chain: &Chain, packets: &[bool], mut keep: impl FnMut(States)) -> f64 {
    let (mut states, mut log, mut product) = (chain.start(), 0.0, 1.0);
    for &is_lost in packets {
        let joint = seen(chain, states, is_lost);
        let now = joint.map(|chance| chance / sum(joint));
        keep(now);
        (states, product) = (chain.step(now), product * sum(joint));
        if product < 1e-200 {
            (log, product) = (log + libm::log(product), 1.0);
        }
    }
    log + libm::log(product)
}

/// One round: the likelihood of `chances`, and better ones.
fn improved(chances: Chances, packets: &[bool], filtered: &mut Vec<States>) -> (f64, Chances) {
    let chain = chain_of(chances);
    filtered.clear();
    let likelihood = forward(&chain, packets, |states| filtered.push(states));
    let (mut stays, mut changes, mut losses) = ([0.0; 2], [0.0; 2], [0.0; 2]);
    // The chance of the packets after this one, given the state at the next, up to a factor.
    let mut later = [1.0; 2];
    for (&is_lost, &now) in packets.iter().zip(filtered.iter()).rev() {
        let rest = chain.step_back(later);
        let scale = 1.0 / (now[0] * rest[0] + now[1] * rest[1]);
        for state in 0..2 {
            let here = now[state] * rest[state] * scale;
            stays[state] += here;
            changes[state] += now[state] * chances[state] * later[1 - state] * scale;
            losses[state] += if is_lost { here } else { 0.0 };
        }
        let next = seen(&chain, rest, is_lost);
        later = next.map(|chance| chance / sum(next));
    }
    let ratios = [changes[0] / stays[0], changes[1] / stays[1], losses[0] / stays[0], losses[1] / stays[1]];
    (likelihood, ratios.map(|chance| chance.clamp(EDGE, 1.0 - EDGE)))
}

/// The wider channel, if `runs` of arrivals and losses in turn favour it over the simple one by Schwarz's criterion.
pub fn fit(runs: &[u32]) -> Option<HiddenFit> {
    let marks = runs.iter().enumerate().flat_map(|(index, &run)| std::iter::repeat_n(index % 2 == 1, run as usize));
    let packets: Vec<bool> = marks.take(MOST_PACKETS).collect();
    let (sent, lost) = (packets.len() as f64, packets.iter().filter(|&&is_lost| is_lost).count());
    if lost < LEAST_LOSSES || packets.len() - lost < LEAST_LOSSES {
        return None;
    }
    let (lost, bursts) = (lost as f64, packets.windows(2).filter(|pair| *pair == [false, true]).count().max(1) as f64);
    let (enter, leave) = (bursts / (sent - lost), (bursts / lost).min(1.0 - EDGE));
    let simple = forward(&chain_of([enter.min(1.0 - EDGE), leave, 0.0, 1.0]), &packets, drop);

    let mut filtered = Vec::with_capacity(packets.len());
    let mut climb = |mut chances: Chances, rounds: usize| {
        let mut reached = f64::NEG_INFINITY;
        for _ in 0..rounds {
            let (likelihood, better) = improved(chances, &packets, &mut filtered);
            chances = better;
            if likelihood - std::mem::replace(&mut reached, likelihood) < SETTLED {
                break;
            }
        }
        (reached, chances)
    };
    // Bursts that let some packets through, and long outages among scattered losses.
    let starts = [[enter / 2.0, leave / 3.0, enter / 20.0, 0.7], [enter / 50.0, leave / 20.0, enter / 2.0, 0.9]];
    let [one, other] = starts.map(|start| climb(start.map(|chance| chance.min(0.9)), 15));
    let (likelihood, chances) = climb(if one.0 > other.0 { one.1 } else { other.1 }, MOST_ROUNDS);
    if likelihood - simple <= libm::log(sent) || chances[3] <= chances[2] {
        return None;
    }
    let logits = chances.map(|chance| libm::log(chance / (1.0 - chance)));
    let errors = standard_errors(logits, &packets);
    let at = |spread: f64| std::array::from_fn(|i| logistic(logits[i] + spread * errors[i]));
    Some(HiddenFit { chain: chain_of(chances), lowest: at(-1.96), highest: at(1.96) })
}

fn logistic(logit: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-logit))
}

/// From the curvature of the likelihood in the logits.
fn standard_errors(logits: [f64; 4], packets: &[bool]) -> [f64; 4] {
    const STEP: f64 = 0.05;
    /// A chance at 0 or 1 has no curvature, and gets this much.
    const LEAST_CURVATURE: f64 = 0.1;
    let at = |(i, one): (usize, f64), (j, other): (usize, f64)| {
        let mut moved = logits;
        moved[i] += one;
        moved[j] += other;
        forward(&chain_of(moved.map(logistic)), packets, drop)
    };
    let mut matrix = [[0.0; 4]; 4];
    for (i, j) in (0..4).flat_map(|i| (0..=i).map(move |j| (i, j))) {
        let change = |one: f64| at((i, one), (j, STEP)) - at((i, one), (j, -STEP));
        let curvature = (change(-STEP) - change(STEP)) / (4.0 * STEP * STEP);
        (matrix[i][j], matrix[j][i]) = (curvature, curvature);
    }
    (0..4).for_each(|i| matrix[i][i] = matrix[i][i].max(0.0) + LEAST_CURVATURE);
    // Eliminating the others leaves the inverse of a figure's variance.
    std::array::from_fn(|kept| {
        let mut rest = matrix;
        for gone in (0..4).filter(|&gone| gone != kept) {
            let pivot = rest[gone];
            for row in &mut rest {
                let factor = row[gone] / pivot[gone].max(LEAST_CURVATURE);
                row.iter_mut().zip(pivot).for_each(|(cell, own)| *cell -= factor * own);
            }
        }
        rest[kept][kept].max(LEAST_CURVATURE).sqrt().recip()
    })
}
