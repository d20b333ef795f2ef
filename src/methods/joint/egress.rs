//! The split among titles under both the budget and a cap on egress: a multiple-choice knapsack with two limits.
//!
//! Titles are added in turn to a list of partial sums. The list is kept short by a grid over the two costs, each
//! cell of which keeps one sum: the best once its costs are charged at their prices. Sums keep their true costs, so
//! the result is always within the limits. It is exact for two titles, and for more it is as good as the grid is fine.

use super::frontier::Spend;
use super::search::Choice;
use crate::methods::search::best_by;

/// The sums that may be formed in all, which sets the size of the grid.
const MOST_SUMS: usize = 20_000_000;
const MOST_CELLS: usize = 1 << 16;
const LEAST_CELLS: usize = 256;

/// Some titles' choices: their totals above the least that each could spend, and the way back to them.
#[derive(Clone, Copy)]
struct Sum {
    spend: Spend,
    gain: f64,
    before: u32,
    choice: u32,
}

/// One choice from each menu, for the most gain within `limits`. `None` if none was found that fits.
pub fn split(menus: &[Vec<Choice>], limits: Spend) -> Option<Vec<Choice>> {
    let least_of = |menu: &Vec<Choice>| Spend {
        packets: menu.iter().map(|own| own.spend.packets).min().unwrap_or(0),
        egress: menu.iter().map(|own| own.spend.egress).min().unwrap_or(0),
    };
    let least: Vec<Spend> = menus.iter().map(least_of).collect();
    let spare = least.iter().try_fold(limits, |left, own| {
        Some(Spend { packets: left.packets.checked_sub(own.packets)?, egress: left.egress.checked_sub(own.egress)? })
    })?;
    let dearest: usize = menus.iter().filter_map(|menu| menu.iter().map(|own| own.spend.packets).max()).sum();
    let cells = (MOST_SUMS / menus.iter().map(Vec::len).sum::<usize>().max(1)).clamp(LEAST_CELLS, MOST_CELLS);
    let columns = if dearest <= limits.packets { 1 } else { (spare.packets + 1).min(cells.isqrt()) };
    let rows = cells / columns;
    let cell_of = |spend: Spend| {
        let part = |spent: usize, spare: usize, parts: usize| {
            (spent as f64 / (spare as f64 + 1.0) * parts as f64 + 1e-9) as usize
        };
        part(spend.packets, spare.packets, columns).min(columns - 1) * rows
            + part(spend.egress, spare.egress, rows).min(rows - 1)
    };
    let (per_packet, per_egress) = prices(menus, limits);
    let worth = |sum: &Sum| sum.gain - per_packet * sum.spend.packets as f64 - per_egress * sum.spend.egress as f64;

    let mut stages = vec![vec![Sum { spend: Spend::default(), gain: 0.0, before: 0, choice: 0 }]];
    for (title, (menu, least)) in menus.iter().zip(&least).enumerate() {
        let is_last = title + 1 == menus.len();
        let mut kept: Vec<Option<Sum>> = vec![
            None;
            if is_last {
                1
            } else if title == 0 {
                menu.len()
            } else {
                cells
            }
        ];
        for (before, sum) in (0..).zip(&stages[title]) {
            for (choice, own) in (0..).zip(menu) {
                let packets = sum.spend.packets + (own.spend.packets - least.packets);
                let spend = Spend { packets, egress: sum.spend.egress + (own.spend.egress - least.egress) };
                if spend.packets > spare.packets || spend.egress > spare.egress {
                    continue;
                }
                let new = Sum { spend, gain: sum.gain + own.gain, before, choice };
                let cell = &mut kept[if is_last {
                    0
                } else if title == 0 {
                    choice as usize
                } else {
                    cell_of(spend)
                }];
                if cell.is_none_or(|old| if is_last { new.gain > old.gain } else { worth(&new) > worth(&old) }) {
                    *cell = Some(new);
                }
            }
        }
        stages.push(kept.into_iter().flatten().collect());
    }
    let (mut choices, mut index) = (Vec::new(), 0);
    for (menu, stage) in menus.iter().zip(&stages[1..]).rev() {
        let sum = stage.get(index)?;
        choices.insert(0, menu[sum.choice as usize]);
        index = sum.before as usize;
    }
    Some(choices)
}

/// The least prices on a packet and on egress at which the titles, each choosing alone, about keep to the limits.
fn prices(menus: &[Vec<Choice>], limits: Spend) -> (f64, f64) {
    let demand = |per_packet: f64, per_egress: f64, part: fn(Spend) -> usize| -> usize {
        let worth = |own: &&Choice| {
            Some(own.gain - per_packet * own.spend.packets as f64 - per_egress * own.spend.egress as f64)
        };
        menus.iter().filter_map(|menu| best_by(menu, worth)).map(|(own, _)| part(own.spend)).sum()
    };
    let highest = menus.iter().flatten().map(|own| own.gain).fold(0.0, f64::max);
    let least_price = |is_enough: &dyn Fn(f64) -> bool| {
        let (mut low, mut high) = (-28.0, 1.0);
        for _ in 0..10 {
            let middle = f64::midpoint(low, high);
            if is_enough(highest * libm::exp(middle)) { high = middle } else { low = middle }
        }
        highest * libm::exp(high)
    };
    let (mut per_packet, mut per_egress) = (0.0, 0.0);
    for _ in (0..2).filter(|_| menus.len() > 2) {
        per_egress = least_price(&|price| demand(per_packet, price, |spend| spend.egress) <= limits.egress);
        per_packet = least_price(&|price| demand(price, per_egress, |spend| spend.packets) <= limits.packets);
    }
    (per_packet, per_egress)
}
