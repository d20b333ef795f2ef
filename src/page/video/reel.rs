//! Which picture a pane shows at each frame, and the strip under it. Time is counted in the clip's frames.
//!
//! Each block has dice of its own, so any moment can be shown without those before it, and both panes meet the same losses.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::programme::Pane;
use crate::loss::draw::Dice;
use crate::plan::reception::Reception;
use crate::units::round_down;
use crate::words;

/// The search for a glitch ends after this much video or this many random draws, which take about a second.
const LONGEST_SEARCH_S: f64 = 86_400.0;
const MOST_DRAWS: f64 = 3e7;
/// What the strip spans.
const STRIP_BLOCKS: f64 = 40.0;
const STRIP_SEGMENTS: f64 = 15.0;

/// How video reaches a viewer.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Feed {
    Nothing,
    /// The frames of each block time are cut into the block's source packets.
    Blocks {
        reception: Reception,
        /// The stream that plays where one layer decodes.
        first_stream: usize,
        seed: u32,
        block_ms: f64,
        /// The blocks from one key frame to the next, if the scenario has key frames.
        gop: Option<u32>,
    },
    /// A player's session, over and over.
    Segments {
        segment_s: f64,
        segments: Vec<Segment>,
    },
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Segment {
    pub stream: usize,
    /// The stall before it.
    pub stall_s: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
pub struct Shot {
    pub stream: usize,
    /// The frame of the video, which falls behind the clock with each stall.
    pub frame: usize,
}

/// A rectangle of the strip. Its heights are shares of the strip's.
#[derive(Serialize, JsonSchema)]
pub struct Patch {
    pub frames: [f64; 2],
    pub heights: [f64; 2],
    pub fate: Fate,
}

#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[schemars(rename = "PatchFate")]
pub enum Fate {
    Video,
    Parity,
    Rebuilt,
    Lost,
}

#[derive(Serialize, JsonSchema)]
pub struct Reel {
    /// One for each frame; null where the picture is frozen.
    pub shots: Vec<Option<Shot>>,
    /// Those that start in these frames.
    pub patches: Vec<Patch>,
    /// The frames that the strip spans.
    span: f64,
    /// The frames from one key frame to the next, if the scenario says.
    key_frames: Option<usize>,
}

fn frames_in(seconds: f64, fps: f64) -> usize {
    (seconds * fps).round() as usize
}

impl Feed {
    fn key_frames(&self, fps: f64) -> Option<usize> {
        let seconds = match self {
            Self::Nothing => None,
            Self::Blocks { block_ms, gop, .. } => gop.map(|blocks| f64::from(blocks) * block_ms / 1000.0),
            Self::Segments { segment_s, .. } => Some(*segment_s),
        };
        seconds.map(|seconds| frames_in(seconds, fps).max(1))
    }

    /// Key frames fall on whole frames, so the blocks between two stretch a little to fit.
    fn blocks_a_frame(&self, fps: f64) -> f64 {
        match (self, self.key_frames(fps)) {
            (Self::Blocks { gop: Some(blocks), .. }, Some(frames)) => f64::from(*blocks) / frames as f64,
            (Self::Blocks { block_ms, .. }, _) => 1000.0 / (block_ms * fps),
            _ => 0.0,
        }
    }

    /// The shots from frame `from` on, without end.
    pub fn shots(&self, fps: f64, from: usize) -> Box<dyn Iterator<Item = Option<Shot>> + '_> {
        let (key_frames, blocks_a_frame) = (self.key_frames(fps).unwrap_or(1), self.blocks_a_frame(fps));
        match self {
            Self::Nothing => Box::new(std::iter::repeat(None)),
            Self::Blocks { reception, first_stream, seed, gop, .. } => {
                let block_at = move |frame: usize| (frame as f64 * blocks_a_frame + 1e-6) as u64;
                let start = from - from % key_frames;
                let (gop, mut next_block, mut layers) = (u64::from(gop.unwrap_or(1)), block_at(start), 0);
                let shot = move |frame: usize| {
                    // A frame that lasts several blocks needs them all.
                    let (first, mut least) = (block_at(frame), usize::MAX);
                    while next_block < block_at(frame + 1).max(first + 1) {
                        let decoded = reception.decode(&mut Dice::new((*seed).into(), next_block), |_, _| {});
                        layers = if next_block % gop == 0 { decoded } else { decoded.min(layers) };
                        (next_block, least) = (next_block + 1, least.min(layers));
                    }
                    least.min(layers).checked_sub(1).map(|above| Shot { stream: first_stream + above, frame })
                };
                Box::new((start..).map(shot).skip(from - start))
            }
            Self::Segments { segments, .. } => {
                let played = timeline(segments, key_frames, fps).enumerate();
                let shots = played.skip_while(move |(_, (frames, _))| frames.end <= from).flat_map(
                    move |(number, (frames, own))| {
                        let playing = frames.end - key_frames;
                        let shot = move |into| Shot { stream: own.stream, frame: number * key_frames + into };
                        (frames.start.max(from)..frames.end).map(move |frame| frame.checked_sub(playing).map(shot))
                    },
                );
                Box::new(shots)
            }
        }
    }
}

/// Each segment with its frames on the clock, which start with its stall.
fn timeline(segments: &[Segment], length: usize, fps: f64) -> impl Iterator<Item = (Range<usize>, &Segment)> {
    /// A longer stall is cut to this, so that the clock fits 32 bits.
    const LONGEST_STALL_S: f64 = 3600.0;
    segments.iter().cycle().scan(0_usize, move |now, own| {
        let start = *now;
        *now = start.checked_add(frames_in(own.stall_s.min(LONGEST_STALL_S), fps) + length)?;
        Some((start..*now, own))
    })
}

/// The frames from `from` on, `count` of them.
#[derive(Deserialize, JsonSchema)]
pub struct ReelRequest {
    pub pane: Pane,
    pub fps: f64,
    pub from: usize,
    pub count: usize,
}

pub fn reel(ReelRequest { pane, fps, from, count }: &ReelRequest) -> Reel {
    let (feed, frames) = (&pane.feed, *from..from + count);
    let (key_frames, blocks_a_frame) = (feed.key_frames(*fps), feed.blocks_a_frame(*fps));
    let (span, patches) = match feed {
        Feed::Nothing => (*fps, Vec::new()),
        Feed::Blocks { reception, seed, .. } => {
            let [first, end] =
                [frames.start, frames.end].map(|frame| (frame as f64 * blocks_a_frame - 1e-6).ceil() as u64);
            let of_block = |block: u64| {
                let frames = [block, block + 1].map(|edge| edge as f64 / blocks_a_frame);
                block_patches(reception, Dice::new((*seed).into(), block), frames)
            };
            ((STRIP_BLOCKS / blocks_a_frame).clamp(*fps, 60.0 * fps), (first..end).flat_map(of_block).collect())
        }
        Feed::Segments { segments, .. } => {
            let (length, top_kbps) = (key_frames.unwrap_or(1), pane.streams.last().map_or(1.0, |top| top.kbps));
            let within = timeline(segments, length, *fps).skip_while(|(own, _)| own.end <= frames.start);
            let patches = within.take_while(|(own, _)| own.start < frames.end).flat_map(|(own, segment)| {
                let [start, playing, end] = [own.start, own.end - length, own.end].map(|frame| frame as f64);
                let height = (pane.streams[segment.stream].kbps / top_kbps).sqrt();
                [
                    Patch { frames: [start, playing], heights: [0.0, 1.0], fate: Fate::Lost },
                    Patch { frames: [playing, end], heights: [0.0, height], fate: Fate::Video },
                ]
            });
            (STRIP_SEGMENTS * length as f64, patches.filter(|patch| patch.frames[1] > patch.frames[0]).collect())
        }
    };
    Reel { shots: feed.shots(*fps, *from).take(*count).collect(), patches, span, key_frames }
}

/// A column of packets, with the first at the bottom.
fn block_patches(reception: &Reception, mut dice: Dice, frames: [f64; 2]) -> Vec<Patch> {
    let mut lost = Vec::new();
    let layers = reception.decode(&mut dice, |block, run| lost.push((block, run)));
    let total: usize = reception.blocks.iter().map(|block| block.packets).sum();
    let (mut patches, mut under, mut needed) = (Vec::new(), 0, 0);
    for (index, block) in reception.blocks.iter().enumerate() {
        needed += block.needs.len();
        let source = block.needs.last().copied().unwrap_or(0);
        let fate = if layers >= needed { Fate::Rebuilt } else { Fate::Lost };
        let runs = lost.iter().filter(|own| own.0 == index).map(|own| (own.1.clone(), fate));
        let all = [(0..source, Fate::Video), (source..block.packets, Fate::Parity)].into_iter().chain(runs);
        patches.extend(all.filter(|(run, _)| !run.is_empty()).map(|(run, fate)| Patch {
            frames,
            heights: [run.start, run.end].map(|packet| (under + packet) as f64 / total as f64),
            fate,
        }));
        under += block.packets;
    }
    patches
}

#[derive(Deserialize, JsonSchema)]
pub struct GlitchRequest {
    pub panes: Vec<Pane>,
    /// The pane to search.
    pub pane: usize,
    pub fps: f64,
    /// The next frame to show, and the last glitch that was found, which may lie just ahead of it.
    pub from: usize,
    pub last: usize,
    /// How many frames before the glitch to land.
    pub lead: usize,
}

#[derive(Serialize, JsonSchema)]
pub struct Skip {
    /// The glitch's first frame, if there is one.
    pub glitch: Option<usize>,
    /// Where to go on from.
    pub to: usize,
    /// For each pane, the frames that are frozen among those that are skipped.
    pub frozen: Vec<usize>,
    sentence: String,
}

pub fn next_glitch(GlitchRequest { panes, pane, fps, from, last, lead }: &GlitchRequest) -> Skip {
    let (Pane { name, feed, .. }, start) = (&panes[*pane], *from.max(last));
    let draws_a_frame = |pane: &Pane| match &pane.feed {
        Feed::Blocks { reception, .. } => (reception.draws_per_block() + 4.0) * pane.feed.blocks_a_frame(*fps),
        _ => 0.0,
    };
    let draws: f64 = panes.iter().chain([&panes[*pane]]).map(draws_a_frame).sum();
    let most = round_down((LONGEST_SEARCH_S * fps).min(MOST_DRAWS / draws));
    let mut ahead = (start..).zip(feed.shots(*fps, start).take(most)).skip_while(|(_, shot)| shot.is_none()).peekable();
    let playing = ahead.peek().map(|&(frame, _)| frame);
    let glitch = ahead.find(|(_, shot)| shot.is_none()).map(|(frame, _)| frame);
    let time = |frames: usize| words::duration(frames as f64 / fps);
    let sentence = match (playing, glitch) {
        (None, _) => format!("{name} shows no picture in the next {}.", time(most)),
        (_, None) => format!("{name} has no glitch in the next {}.", time(most)),
        (Some(playing), Some(glitch)) => format!("{name} glitches after a wait of {}.", time(glitch - playing)),
    };
    let to = glitch.map_or(*from, |frame| frame.saturating_sub(*lead).max(*from));
    let frozen = |pane: &Pane| pane.feed.shots(*fps, *from).take(to - from).filter(Option::is_none).count();
    Skip { glitch, to, frozen: panes.iter().map(frozen).collect(), sentence }
}
