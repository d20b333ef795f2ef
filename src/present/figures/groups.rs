//! A comparison by groups of viewers: where the clusters' boundaries lie, and what each method gives each group.

use crate::present::charts::axis::{Axis, extent};
use crate::present::charts::plot::{Ink, Plot, Shape, Side};
use crate::present::charts::{Cell, Figure, Table};
use crate::questions::groups::ViewerGroup;
use crate::questions::scores::Scores;
use crate::words::{self, Metric};

/// The group's title where there are several, and its serving rate where it has one.
fn place(group: &ViewerGroup, all: &[ViewerGroup]) -> Vec<String> {
    let has_titles = all.iter().any(|other| other.title != group.title);
    has_titles.then(|| group.title.clone()).into_iter().chain(group.serving_kbps.map(words::rate)).collect()
}

fn name(group: &ViewerGroup, all: &[ViewerGroup]) -> String {
    [place(group, all), vec![group.name.clone()]].concat().join(", ")
}

/// One row for each serving rate, with a bar for each cluster. `None` where the groups are no clusters.
pub fn boundaries(groups: &[ViewerGroup], method: &str) -> Option<Figure> {
    let rates = groups.chunk_by(|a, b| (&a.title, a.serving_kbps) == (&b.title, b.serving_kbps));
    let rows: Vec<&[ViewerGroup]> = rates.filter(|same| same[0].serving_kbps.is_some()).collect();
    let clusters = || rows.iter().copied().flatten();
    let largest = clusters().map(|group| group.viewers).reduce(f64::max)?;
    let highest = extent(clusters().map(|group| group.most_loss)).1.max(0.01);
    let mut plot = Plot::new(Axis::linear("Packet loss", 0.0, 1.03 * highest).of_shares(), Axis::rows(rows.len()));
    for (rank, same) in rows.iter().enumerate() {
        let row = (rows.len() - 1 - rank) as f64;
        plot.label((highest, row + 0.88), place(&same[0], groups).join(", "), Side::Left, Ink::Text);
        for group in *same {
            // A cluster of one loss still has a width.
            let (from, to) = (group.least_loss - 0.004 * highest, group.most_loss + 0.004 * highest);
            let (top, losses) =
                (row + 0.06 + 0.56 * group.viewers / largest, [group.least_loss, group.most_loss].map(words::loss));
            let tip =
                format!("{}\n{} viewers\nwith {} loss", group.name, words::amount(group.viewers), losses.join(" to "));
            plot.add(Shape::Bar((from, row + 0.05), (to, top)), Ink::Accent).opacity(0.7).tip(tip);
            plot.label((f64::midpoint(from, to), top - 0.05), &group.name, Side::Above, Ink::Text);
        }
    }
    let mut table = Table::new(&["Cluster", "Loss from (%)", "Loss to (%)", "Viewers"]);
    for group in groups {
        let numbers = [Cell::percent(group.least_loss), Cell::percent(group.most_loss), Cell::amount(group.viewers)];
        table.add(None, [Cell::text(name(group, groups))].into_iter().chain(numbers));
    }
    let (codes, rates) = (words::counted(clusters().count(), "cluster"), words::counted(rows.len(), "serving rate"));
    Some(Figure {
        legend: "A bar spans the losses in the cluster of one code (n, k). Its height is the cluster's viewers.".into(),
        height: 50 + 125 * rows.len().max(2),
        ..Figure::new("boundaries", "Clusters by loss", format!("{method} has {codes} at {rates}."), plot, table)
    })
}

/// `ran` has the methods that ran, each with its place among a group's qualities.
pub fn quality(groups: &[ViewerGroup], ran: &[(usize, &Scores)]) -> Option<Figure> {
    let &[(first, best), (second, next), ..] = ran else { return None };
    let lead = |group: &ViewerGroup| Some(group.mean_quality[first]? - group.mean_quality[second]?);
    let (widest, gap) =
        groups.iter().filter_map(|group| Some((group, lead(group)?))).max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    let metric = Metric(&best.metric);
    let x = Axis::around(
        &format!("Mean {}", metric.heading()),
        groups.iter().flat_map(|own| own.mean_quality.iter().flatten().copied()),
    );
    let (left, mut plot) = (x.value(0.0), Plot::new(x, Axis::rows(groups.len())));
    let labels = ran.iter().map(|(_, scores)| scores.label.as_str());
    let mut table = Table::new(&["Viewers"].into_iter().chain(labels).collect::<Vec<_>>());
    for (rank, group) in groups.iter().enumerate() {
        let (row, name) = ((groups.len() - 1 - rank) as f64, name(group, groups));
        let qualities: Vec<f64> = ran.iter().filter_map(|&(index, _)| group.mean_quality[index]).collect();
        let (_, high) = extent(qualities.iter().copied());
        plot.add(Shape::Line(vec![(left, row + 0.28), (high, row + 0.28)]), Ink::Neutral).opacity(0.3);
        // Later dots are smaller, so that equal ones all show.
        for (order, (&quality, (_, scores))) in qualities.iter().zip(ran).enumerate() {
            let tip = format!("{name}\n{}: {}", scores.label, metric.quality(quality));
            plot.add(Shape::Dot((quality, row + 0.28), (6.0 - order as f64).max(2.5)), Ink::Layer(order)).tip(tip);
        }
        plot.label((left, row + 0.66), &name, Side::Right, Ink::Text);
        table.add(None, [Cell::text(name)].into_iter().chain(qualities.into_iter().map(Cell::score)));
    }
    for (order, (_, scores)) in ran.iter().enumerate() {
        plot.key(&scores.label, Ink::Layer(order));
    }
    let summary = if gap.abs() < 1e-9 {
        format!("“{}” and “{}” give every group the same.", best.label, next.label)
    } else {
        format!(
            "“{}” differs most from “{}” for {}: {}.",
            best.label,
            next.label,
            name(widest, groups),
            metric.signed_gap(gap)
        )
    };
    Some(Figure {
        height: 90 + 32 * groups.len().max(3),
        ..Figure::new("groups", "Quality by group", summary, plot, table)
    })
}
