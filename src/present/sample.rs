//! Whether the sample is enough.

use super::charts::axis::{Axis, extent};
use super::charts::plot::{Ink, Plot, Shape, Side};
use super::charts::{Cell, Figure, Table};
use super::terms::Terms;
use super::{Finding, Presented, View};
use crate::questions::sample::{RungRange, SampleCheck, SampleRequest};
use crate::scenario::Scenario;
use crate::words::{self, Metric};

impl Presented for SampleRequest {
    fn view(&self, _: &Scenario, check: &SampleCheck, title: usize) -> View {
        let (plan, (low, high)) = (&check.result, check.quality_range);
        let metric = Metric(&plan.metric);
        let verdict = match check.is_enough {
            true => {
                Finding::new("Is the sample enough?", "Yes", "New viewers should fare within 1% of the measured ones.")
            }
            false => Finding::new(
                "Is the sample enough?",
                "No",
                "The plan fits these rows more closely than it will fit new viewers. Measure more clients, or plan with a margin.",
            ),
        };
        let quality = format!(
            "The measured viewers see {}. Eight in ten of the trials gave {} to {}.",
            metric.quality(plan.seen_quality),
            words::score(low),
            words::score(high)
        );
        let (expected, planned) = match check.expected_served_share.zip(plan.promise.as_ref()) {
            Some((expected, promise)) => (expected, promise.served_share),
            None => (1.0 - check.expected_unserved_share, 1.0 - plan.unserved_share),
        };
        let worst = if plan.promise.is_some() { ", in the title and condition that fare worst" } else { "" };
        let served = format!("Of the measured viewers it is {}{worst}.", words::percent(planned));
        let method = format!(
            "{} plans were each made on a random half of the {} rows, and scored on the other half. A plan on all the rows should do a little better.",
            check.plans,
            words::amount(check.rows as f64)
        );
        View {
            findings: vec![
                verdict,
                Finding::new("Quality to expect on new viewers", metric.quality(check.expected_quality), quality),
                Finding::new("New viewers served", words::percent(expected), served),
            ],
            figures: wander(&check.rungs[title.min(check.rungs.len() - 1)], Terms::of(plan.usage))
                .into_iter()
                .collect(),
            notes: vec![method],
            ..View::default()
        }
    }
}

fn wander(rungs: &[RungRange], terms: Terms) -> Option<Figure> {
    let reach =
        |rung: &RungRange| (rung.high_kbps / rung.source_kbps - 1.0).max(1.0 - rung.low_kbps / rung.source_kbps);
    let widest = (0..rungs.len()).max_by(|&a, &b| reach(&rungs[a]).total_cmp(&reach(&rungs[b])))?;
    let rates = rungs.iter().flat_map(|rung| [rung.low_kbps, rung.source_kbps, rung.high_kbps]);
    let (low, high) = extent(rates.filter(|&kbps| kbps > 0.0));
    let mut plot = Plot::new(Axis::log("Rate", low / 1.5, high * 1.5).of_rates(), Axis::rows(rungs.len()));
    let mut table = Table::new(&[&words::capitalised(terms.layer), "Planned (kbit/s)", "From (kbit/s)", "To (kbit/s)"]);
    for (index, rung) in rungs.iter().enumerate() {
        let (row, name, ink) = (index as f64, terms.name(Some(index)), Ink::Layer(index));
        let tip = format!(
            "{name}\n{}\nfrom {} to {}",
            words::rate(rung.source_kbps),
            words::rate(rung.low_kbps),
            words::rate(rung.high_kbps)
        );
        plot.add(Shape::Bar((rung.low_kbps.max(low), row + 0.2), (rung.high_kbps.max(low), row + 0.5)), ink)
            .opacity(0.35)
            .tip(&tip);
        plot.add(Shape::Dot((rung.source_kbps, row + 0.35), 5.0), ink).tip(tip);
        plot.label((low / 1.5, row + 0.75), &name, Side::Right, Ink::Text);
        let rates = [rung.source_kbps, rung.low_kbps, rung.high_kbps].map(Cell::amount);
        table.add(Some(index), [Cell::text(name)].into_iter().chain(rates));
    }
    let summary = match reach(&rungs[widest]) {
        ..1e-9 => format!("Other samples give the same {}s.", terms.layer),
        reach => format!("{} wanders most, by up to {}.", terms.name(Some(widest)), words::percent(reach)),
    };
    let legend = "A dot is the planned rate, and its bar holds that of eight in ten plans on other samples.".into();
    let title = format!("How far each {} wanders", terms.layer);
    Some(Figure { legend, height: 70 + 44 * rungs.len().max(3), ..Figure::new("sample", &title, summary, plot, table) })
}
