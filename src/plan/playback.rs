//! The evaluator's model under a `player`: every link plays the ladder.

use std::sync::LazyLock;

use super::Layer;
use super::evaluate::{Outcome, Service, looks_of};
use super::player::{Download, Played, Session, play};
use crate::scenario::bandwidth::Bandwidth;
use crate::scenario::link::{Link, Origin};
use crate::scenario::player::Player;
use crate::scenario::problem::{Problem, Title};
use crate::scenario::worth::Looks;

/// A link that carries less than this plays nothing.
const LEAST_KBPS: f64 = 1e-6;

static STEADY: LazyLock<Bandwidth> = LazyLock::new(|| Bandwidth::new([(1.0, 1.0)].into_iter()));

/// `None` if the link carries nothing.
pub fn session<'a>(title: &'a Title, link: &Link) -> Option<Session<'a>> {
    let (condition, rtt_s) = (usize::from(link.condition), title.rtt_ms(link).unwrap_or(0.0) / 1000.0);
    let traced = match link.origin {
        Origin::Client(row) => title.traces[condition][row as usize].as_ref().map(|bandwidth| {
            // The link's rate is the client's, times every scale.
            let given = title.audience_in(link.condition).0.clients[row as usize].kbps;
            (bandwidth, link.kbps / given.map_or(bandwidth.mean_kbps(), |kbps| kbps.get()))
        }),
        _ => None,
    };
    let (bandwidth, scale) = traced.unwrap_or((&STEADY, link.kbps));
    (bandwidth.mean_kbps() * scale >= LEAST_KBPS).then_some(Session { bandwidth, scale, rtt_s })
}

/// The layers that a screen may use.
fn usable(looks: &Looks, screen: usize) -> Vec<usize> {
    looks.on(screen).iter().enumerate().filter_map(|(index, quality)| quality.map(|_| index)).collect()
}

/// What a title's links play.
pub struct Playback {
    looks: Looks,
    layers: usize,
    /// For each link that plays, its place in the next two.
    places: Vec<Option<u32>>,
    played: Vec<Played>,
    /// For each place, the segments of each layer.
    segments: Vec<u32>,
}

impl Playback {
    pub fn new(player: &Player, title: &Title, layers: &[Layer]) -> Self {
        let looks = looks_of(title, layers);
        let ladders: Vec<Vec<usize>> = (0..looks.screens()).map(|screen| usable(&looks, screen)).collect();
        let (mut places, mut played, mut segments) = (vec![None; title.links.len()], Vec::new(), Vec::new());
        for (screen, ladder) in
            ladders.iter().enumerate().filter(|(screen, own)| !own.is_empty() && !ladders[..*screen].contains(own))
        {
            let has_ladder: Vec<bool> = ladders.iter().map(|other| other == ladder).collect();
            let (mut sessions, mut last) = (Vec::new(), None);
            for (link, place) in title
                .links
                .iter()
                .zip(&mut places)
                .filter(|(link, _)| *has_ladder.get(usize::from(link.screen)).unwrap_or(&(screen == 0)))
            {
                // One link's screens lie side by side, and play alike where they have the same rungs.
                if last != Some((link.origin, link.condition, link.kbps)) {
                    let Some(session) = session(title, link) else { continue };
                    sessions.push(session);
                    last = Some((link.origin, link.condition, link.kbps));
                }
                *place = Some((played.len() + sessions.len() - 1) as u32);
            }
            let (start, rates): (_, Vec<f64>) =
                (played.len(), ladder.iter().map(|&index| layers[index].source_kbps).collect());
            segments.resize((start + sessions.len()) * layers.len(), 0);
            let count = |session: usize, download: Download| {
                segments[(start + session) * layers.len() + ladder[download.rung]] += 1
            };
            played.extend(play(player, &rates, &sessions, count));
        }
        Self { looks, layers: layers.len(), places, played, segments }
    }

    /// A link's figures, and its segments of each layer.
    pub fn of(&self, link: usize) -> Option<(&Played, &[u32])> {
        let place = self.places[link]? as usize;
        Some((&self.played[place], &self.segments[place * self.layers..][..self.layers]))
    }
}

/// A viewer's layer is the one that they play most, and their picture is frozen while they stall.
pub fn evaluate(problem: &Problem, player: &Player, title: &Title, layers: &[Layer]) -> Vec<Outcome> {
    let (playback, count) = (Playback::new(player, title, layers), player.segments() as f64);
    let outcome = |(index, link): (usize, &Link)| {
        let Some((played, segments)) = playback.of(index) else { return Outcome::unserved(problem, title) };
        let (mut quality, mut kbps, mut usual) = (0.0, 0.0, 0);
        for (index, (own, layer)) in playback.looks.on(link.screen.into()).iter().zip(layers).enumerate() {
            let times = f64::from(segments[index]);
            (quality, kbps) = (quality + times * own.unwrap_or(0.0), kbps + times * layer.source_kbps);
            usual = if segments[index] > segments[usual] { index } else { usual };
        }
        let frozen = played.stall_s / (played.stall_s + count * player.segment_s.get());
        let [utility, quality] = [title.worth.outage, problem.outage_quality]
            .map(|outage| (1.0 - frozen) * quality / count + frozen * outage);
        let service =
            if title.worth.is_suiting(quality) { Service::Layer(usual as u8) } else { Service::UnderMinQuality };
        Outcome { service, failure: 0.0, frozen, utility, quality, seen_quality: quality, received_kbps: kbps / count }
    };
    title.links.iter().enumerate().map(outcome).collect()
}

/// One link's downloads in turn, each with its index among `layers`.
pub fn downloads(player: &Player, title: &Title, layers: &[Layer], link: &Link) -> Vec<Download> {
    let (ladder, mut all) = (usable(&looks_of(title, layers), link.screen.into()), Vec::new());
    let rates: Vec<f64> = ladder.iter().map(|&index| layers[index].source_kbps).collect();
    if let Some(session) = session(title, link).filter(|_| !rates.is_empty()) {
        play(player, &rates, &[session], |_, download| all.push(Download { rung: ladder[download.rung], ..download }));
    }
    all
}

/// A download on the clock.
pub struct Timed {
    pub rung: usize,
    pub from_s: f64,
    pub to_s: f64,
    /// The buffer at its request, which is short of its time where the player stalls.
    pub buffer_s: f64,
}

impl Timed {
    /// When the picture stops, if it does. The wait for the first segment is no stall.
    pub fn stalls_at_s(&self) -> Option<f64> {
        Some(self.from_s + self.buffer_s).filter(|&at_s| self.from_s > 0.0 && at_s < self.to_s - 1e-9)
    }
}

pub fn timed(downloads: &[Download], segment_s: f64) -> Vec<Timed> {
    let (mut now_s, mut buffer_s) = (0.0, 0.0);
    let next = |download: &Download| {
        let own = Timed {
            rung: download.rung,
            from_s: now_s + download.wait_s,
            to_s: now_s + download.wait_s + download.took_s,
            buffer_s: buffer_s - download.wait_s,
        };
        (now_s, buffer_s) = (own.to_s, (own.buffer_s - download.took_s).max(0.0) + segment_s);
        own
    };
    downloads.iter().map(next).collect()
}
