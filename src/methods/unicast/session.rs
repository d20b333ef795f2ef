//! A client's allocation over time, and what its packets make of it.

use std::collections::BTreeMap;

use super::allocation::{self, Allocation};
use super::stream::{Pace, Sender, Video};
use crate::error::{Error, Result};
use crate::order;
use crate::plan::report::StreamReport;
use crate::scenario::problem::Problem;
use crate::scenario::serving::{Scheduler, UnicastOptions};
use crate::units::round_up;
use crate::{limits, words};

const DEFAULT_RTT_MS: f64 = 100.0;

pub struct Sessions<'a> {
    problem: &'a Problem<'a>,
    options: &'a UnicastOptions,
    allocation: &'a Allocation,
    /// For each title.
    videos: Vec<Video>,
    /// The level from the start and from each change on.
    levels: Vec<(f64, f64)>,
    /// The needs of each link that changes, as pairs of an index into `levels` and the need from then on.
    needs: BTreeMap<(usize, usize), Vec<(usize, f64)>>,
}

impl<'a> Sessions<'a> {
    pub fn new(problem: &'a Problem, options: &'a UnicastOptions, allocation: &'a Allocation) -> Result<Self> {
        let video = |title| {
            let (base_kbps, layers) = (allocation::base_kbps(title, options)?, options.enhancement_layers.get());
            let (frame_rate, buffer_s) = (options.frame_rate.get(), options.buffer_ms.get() / 1000.0);
            let frames = round_up(options.duration_s.get() * frame_rate).max(1);
            let rates = layer_rates(base_kbps, title.worth.curve.highest_kbps(), layers);
            Ok(Video::new(&rates, problem.packet_bytes, frame_rate, frames, buffer_s))
        };
        let videos = problem.titles.iter().map(video).collect::<Result<_>>()?;
        let levels = vec![(0.0, allocation.level)];
        let mut sessions = Self { problem, options, allocation, videos, levels, needs: BTreeMap::new() };
        sessions.follow_changes()?;
        Ok(sessions)
    }

    fn follow_changes(&mut self) -> Result<()> {
        let (problem, changes) = (self.problem, &self.options.link_changes);
        let rows = problem.rows();
        let most = limits::EVENTS.min(limits::REALLOCATED_ROWS / rows);
        if changes.len() > most {
            return Err(Error::over_limit(
                "method.link_changes",
                format!("found {} changes; with {rows} rows, keep at most {most}", changes.len()),
            ));
        }
        let in_time = order::ranked(changes.iter().map(|change| change.at_s.get()).collect());
        let mut seats = if changes.is_empty() { Vec::new() } else { self.allocation.seats.clone() };
        for index in in_time.into_iter().map(|index| index as usize) {
            let change = &changes[index];
            let mut is_known = false;
            for title in &problem.titles {
                let is_named = |&row: &usize| title.name_of(&title.links[row]) == Some(&change.client);
                for row in (0..title.links.len()).filter(is_named) {
                    let seat = &mut seats[title.index][row];
                    seat.need_kbps = seat.appetite_kbps.min(problem.adjustments.usable_kbps(change.kbps.get()));
                    self.needs.entry((title.index, row)).or_default().push((self.levels.len(), seat.need_kbps));
                    is_known = true;
                }
            }
            if !is_known {
                let message = format!(
                    "found {}, which names no client or group; give a client that id",
                    words::quoted(&change.client)
                );
                return Err(Error::invalid(format!("method.link_changes[{index}].client"), message));
            }
            self.levels
                .push((change.at_s.get(), allocation::level(&seats, self.options.allocator, problem.budget_kbps)));
        }
        Ok(())
    }

    pub fn changes(&self, title: usize, link: usize) -> bool {
        self.needs.contains_key(&(title, link))
    }

    /// Refuses to simulate these pairs of a title and a link, `runs` times over, if that is too much.
    pub fn check_size(&self, clients: &[(usize, usize)], runs: usize) -> Result<()> {
        let size = |&(title, _): &(usize, usize)| self.videos[title].size();
        let with_retries =
            |client: &(usize, usize)| size(client) / (1.0 - self.problem.titles[client.0].links[client.1].loss());
        let largest = clients.iter().map(size).fold(0.0, f64::max);
        let total = clients.iter().map(with_retries).sum::<f64>() * runs as f64;
        if largest <= limits::STREAM_PACKETS && total <= limits::SIMULATED_PACKETS {
            return Ok(());
        }
        let message = format!(
            "the simulation would hold {largest:.0} packets in a stream and {total:.0} in all, and the limits are {} and {}; shorten duration_s, or use larger packets",
            limits::STREAM_PACKETS,
            limits::SIMULATED_PACKETS
        );
        Err(Error::over_limit("method.duration_s", message))
    }

    /// A client's rate from the start and from each change on.
    pub fn rates(&self, title: usize, link: usize) -> Vec<(f64, f64)> {
        let (seat, needs) =
            (self.allocation.seats[title][link], self.needs.get(&(title, link)).map_or(&[][..], Vec::as_slice));
        let need_at = |step: usize| {
            needs[..needs.partition_point(|&(from, _)| from <= step)].last().map_or(seat.need_kbps, |&(_, need)| need)
        };
        let mut rates: Vec<(f64, f64)> =
            self.levels.iter().enumerate().map(|(step, &(at_s, level))| (at_s, need_at(step).min(level))).collect();
        rates.dedup_by_key(|rate| rate.1);
        rates
    }

    /// Sends one client's stream. Returns its figures, and the quality of each frame.
    pub fn run(&self, title: usize, client: usize, scheduler: Scheduler, seed: u64) -> (StreamReport, Vec<f64>) {
        let (own, video) = (&self.problem.titles[title], &self.videos[title]);
        let link = &own.links[client];
        let rtt_s = allocation::rtt_ms(own, link, self.options).unwrap_or(DEFAULT_RTT_MS) / 1000.0;
        let pace = Pace::new(self.rates(title, client));
        let kbps = self.rates(title, client).iter().map(|rate| rate.1).fold(self.problem.packets.unit_kbps, f64::max);
        let chain = link.channel().chain_at(self.problem.packets.unit_kbps / kbps);
        let sent = Sender::new(video, chain, rtt_s, scheduler, seed, client as u64).send(&pace);

        let prefixes: Vec<(Option<f64>, usize)> = (0..video.frames).map(|frame| sent.prefix(video, frame)).collect();
        let quality = |(kbps, _): &(Option<f64>, usize)| {
            kbps.and_then(|kbps| own.worth.curve.at(kbps)).unwrap_or(self.problem.outage_quality)
        };
        let qualities: Vec<f64> = prefixes.iter().map(quality).collect();
        let frames = video.frames as f64;
        let mean_quality = qualities.iter().sum::<f64>() / frames;
        let squares: f64 = qualities.iter().map(|quality| (quality - mean_quality) * (quality - mean_quality)).sum();
        let report = StreamReport {
            client,
            scheduler,
            mean_quality,
            quality_spread: (squares / frames).sqrt(),
            outage_share: prefixes.iter().filter(|(kbps, _)| kbps.is_none()).count() as f64 / frames,
            sent_packets: sent.packets as f64,
            lost_packets: sent.lost as f64,
            late_packets: (sent.arrivals.len() - (sent.packets - sent.lost)) as f64,
            wasted_packets: (sent.packets - sent.lost - prefixes.iter().map(|(_, used)| used).sum::<usize>()) as f64,
            allocation_use: sent.kbits / pace.kbits_between(0.0, video.duration_s()).max(f64::MIN_POSITIVE),
        };
        (report, qualities)
    }
}

/// The base, and then layers that each double the one below and together reach `top_kbps`.
fn layer_rates(base_kbps: f64, top_kbps: f64, layers: u32) -> Vec<f64> {
    let sizes = (0..layers).map(|layer| libm::exp2(layer.into()));
    let unit = (top_kbps - base_kbps) / sizes.clone().sum::<f64>();
    std::iter::once(base_kbps).chain(sizes.map(|size| size * unit).filter(|&kbps| kbps > 1e-6)).collect()
}
