//! Like links, merged so that a search need not visit each.

use std::cmp::Ordering;

use crate::loss::Channel;
use crate::scenario::audience::Link;
use crate::scenario::problem::Title;
use crate::units::Grid;

/// Which way a merged link may err. Failure rises with each of a channel's three chances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bias {
    /// The slowest member's bandwidth, and the mean channel.
    Typical,
    /// No member does better than it.
    Hopeful,
    /// No member does worse than it.
    Cautious,
}

#[derive(Clone, Copy, Debug)]
pub struct Merging {
    /// Bandwidth above this makes no difference.
    pub ceiling_kbps: f64,
    /// Nor does bandwidth between the steps of this grid.
    pub grid: Option<Grid>,
    /// Links that differ are merged only to get down to this many.
    pub most: usize,
    pub bias: Bias,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cohort {
    pub kbps: f64,
    pub class: usize,
    pub channel: Channel,
}

/// An audience's cohorts, fastest first. The order of the rows makes no difference to them.
#[derive(Debug)]
pub struct Cohorts {
    pub list: Vec<Cohort>,
    /// Whether only links that fare exactly alike were merged.
    pub is_exact: bool,
    /// The cohorts' positions, by rising loss.
    pub by_loss: Vec<usize>,
    /// Each link with viewers, and its cohort.
    members: Vec<(u32, u32)>,
    bias: Bias,
}

/// A place on a logarithmic grid of bandwidth, loss and burst, and the utility's class.
type Cell = [i32; 4];

impl Cohorts {
    /// They serve every title that has the same links.
    pub fn new(title: &Title, merging: Merging) -> Self {
        let links = &title.links;
        let as_cohort = |link: &Link| {
            let kbps = link.kbps.min(merging.ceiling_kbps);
            Cohort {
                kbps: merging.grid.map_or(kbps, |grid| grid.kbps(grid.within(kbps))),
                class: title.worth.class(link.kbps),
                channel: link.channel,
            }
        };
        let mut rows: Vec<(Cohort, u32)> = (0..)
            .zip(links.iter())
            .filter(|(_, link)| link.count > 0.0)
            .map(|(i, link)| (as_cohort(link), i))
            .collect();
        let own = |row: &(Cohort, u32)| (links[row.1 as usize].kbps.to_bits(), links[row.1 as usize].count.to_bits());
        rows.sort_unstable_by(|a, b| fastest_first(&a.0, &b.0).then_with(|| own(a).cmp(&own(b))));

        let is_exact = rows.chunk_by(|a, b| a.0 == b.0).count() <= merging.most;
        let mut groups: Vec<(Cohort, Vec<u32>)> = if is_exact {
            rows.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|row| row.1).collect())).collect()
        } else {
            merge_alike(rows, links, merging)
        };
        groups.sort_by(|a, b| fastest_first(&a.0, &b.0));
        let members =
            (0..).zip(&groups).flat_map(|(cohort, (_, links))| links.iter().map(move |&link| (link, cohort))).collect();
        let list: Vec<Cohort> = groups.into_iter().map(|(cohort, _)| cohort).collect();
        let mut by_loss: Vec<usize> = (0..list.len()).collect();
        by_loss.sort_by(|&a, &b| list[a].channel.by_loss(&list[b].channel));
        Self { list, is_exact, by_loss, members, bias: merging.bias }
    }

    /// How many cohorts can take `kbps`. They are the first ones.
    pub fn takers(&self, kbps: f64) -> usize {
        self.list.partition_point(|cohort| crate::units::fits(kbps, cohort.kbps))
    }

    /// Each cohort's viewers of `title`, and the same weighted by the utility's scale.
    pub fn weights(&self, title: &Title) -> (Vec<f64>, Vec<f64>) {
        let (mut viewers, mut scaled) = (vec![0.0; self.list.len()], vec![0.0; self.list.len()]);
        // Where only some members would rather play nothing, the mean scale understates the others' gain.
        let takes_highest_scale = self.bias == Bias::Hopeful && title.worth.outage > 0.0;
        for members in self.members.chunk_by(|a, b| a.1 == b.1) {
            let (cohort, mut highest_scale) = (members[0].1 as usize, 0.0_f64);
            for link in members.iter().map(|member| &title.links[member.0 as usize]) {
                let scale = title.worth.scale(link.kbps);
                viewers[cohort] += link.count * title.share;
                scaled[cohort] += link.count * title.share * scale;
                highest_scale = highest_scale.max(scale);
            }
            if takes_highest_scale {
                scaled[cohort] = viewers[cohort] * highest_scale;
            }
        }
        (viewers, scaled)
    }
}

fn fastest_first(a: &Cohort, b: &Cohort) -> Ordering {
    b.kbps.total_cmp(&a.kbps).then(b.class.cmp(&a.class)).then_with(|| a.channel.by_loss(&b.channel))
}

/// Merges on the finest grid that leaves few enough cohorts.
fn merge_alike(rows: Vec<(Cohort, u32)>, links: &[Link], merging: Merging) -> Vec<(Cohort, Vec<u32>)> {
    /// By then every axis but the class has collapsed.
    const COARSEST: u32 = 40;
    let mut placed: Vec<(Cell, Cohort, u32)> =
        rows.into_iter().map(|(cohort, link)| (finest_cell(&cohort), cohort, link)).collect();
    let mut cells: Vec<Cell> = placed.iter().map(|row| row.0).collect();
    let mut level = 0;
    loop {
        cells.sort_unstable_by_key(|&cell| coarsened(cell, level));
        cells.dedup_by_key(|cell| coarsened(*cell, level));
        if cells.len() <= merging.most || level == COARSEST {
            break;
        }
        level += 1;
    }
    placed.sort_by_key(|row| coarsened(row.0, level));
    let merge = |same: &[(Cell, Cohort, u32)]| {
        let members = same.iter().map(|row| (row.1, links[row.2 as usize].count));
        (merged(members, merging.bias), same.iter().map(|row| row.2).collect())
    };
    placed.chunk_by(|a, b| coarsened(a.0, level) == coarsened(b.0, level)).map(merge).collect()
}

/// Cells are 0.1% wide in bandwidth. Loss and burst move a score less, so theirs are wider; but
/// the higher the loss, the more a given ratio of it matters.
fn finest_cell(cohort: &Cohort) -> Cell {
    let Channel { loss, stay, .. } = cohort.channel;
    let loss_axis = match loss {
        0.0 => i32::MIN,
        1.0 => i32::MAX,
        _ => ((libm::log(loss.max(1e-9)) + 8.0 * loss.sqrt()) / 0.008) as i32,
    };
    [(libm::log1p(cohort.kbps) / 0.001) as i32, loss_axis, (-libm::log1p(-stay) / 0.004) as i32, cohort.class as i32]
}

/// Levels double the cells' width in turn: in the channel, then in bandwidth.
fn coarsened([kbps, loss, burst, class]: Cell, level: u32) -> Cell {
    [kbps >> (level / 2), loss >> level.div_ceil(2), burst >> level.div_ceil(2), class]
}

fn merged(members: impl Iterator<Item = (Cohort, f64)> + Clone, bias: Bias) -> Cohort {
    let least =
        |figure: fn(&Cohort) -> f64| members.clone().map(|(cohort, _)| figure(&cohort)).fold(f64::INFINITY, f64::min);
    let most = |figure: fn(&Cohort) -> f64| members.clone().map(|(cohort, _)| figure(&cohort)).fold(0.0, f64::max);
    let viewers: f64 = members.clone().map(|(_, count)| count).sum();
    let chance = |figure: fn(&Cohort) -> f64| match bias {
        Bias::Typical => {
            (members.clone().map(|(cohort, count)| figure(&cohort) * count).sum::<f64>() / viewers).min(1.0)
        }
        Bias::Hopeful => least(figure),
        Bias::Cautious => most(figure),
    };
    Cohort {
        kbps: if bias == Bias::Hopeful { most(|cohort| cohort.kbps) } else { least(|cohort| cohort.kbps) },
        class: most(|cohort| cohort.class as f64) as usize,
        channel: Channel {
            loss: chance(|cohort| cohort.channel.loss),
            enter: chance(|cohort| cohort.channel.enter),
            stay: chance(|cohort| cohort.channel.stay),
        },
    }
}
