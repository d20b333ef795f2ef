//! What to use on one link.

use super::charts::{Cell, Table};
use super::{Finding, View, replay};
use crate::loss::advice::{LinkAdvice, LinkSetting, RecoveryWay};
use crate::words;

fn name(setting: &LinkSetting) -> String {
    let code = setting.source.zip(setting.parity).map_or(String::new(), |(k, parity)| format!("{k} + {parity}"));
    match setting.way {
        RecoveryWay::Fec if setting.parity == Some(0) => "No recovery".into(),
        RecoveryWay::Fec => format!("FEC ({code})"),
        RecoveryWay::Resend => "Resending".into(),
        RecoveryWay::Both => format!("FEC ({code}) and resending"),
    }
}

/// The answer in one sentence.
pub fn sentence(advice: &LinkAdvice) -> String {
    format!("{} is best: {}", name(&advice.best), figures(&advice.best))
}

fn figures(best: &LinkSetting) -> String {
    let glitches = match best.glitch_every_s {
        Some(seconds) => format!("Time between glitches: {}.", words::duration(seconds)),
        None => "It does not glitch.".into(),
    };
    format!(
        "{} of video, at {} ms of latency. {glitches}",
        words::rate(best.video_kbps),
        words::amount(best.latency_ms.round())
    )
}

pub fn view(advice: &LinkAdvice) -> View {
    let mut detail = figures(&advice.best);
    if !advice.best.keeps_promise {
        detail += &format!(" Nothing within this delay gets to {}", words::duration(advice.wanted_glitch_every_s));
        detail += &match advice.needed_delay_ms {
            Some(ms) => format!("; resending would, at {} ms of latency.", words::amount(ms)),
            None => "; allow more delay, or more glitches.".into(),
        };
    }
    detail.extend(advice.best.replay.map(|own| format!(" {}", replay::sentence(&own))));
    let columns = ["Way", "Video (kbit/s)", "Latency (ms)", "Time between glitches", "Keeps the promise"];
    let replay_columns = if advice.best.replay.is_some() { &replay::COLUMNS[..] } else { &[] };
    let mut table = Table::new(&[&columns[..], replay_columns, &["Setting"]].concat());
    for way in &advice.ways {
        let first = [
            Cell::text(name(way)),
            Cell::amount(way.video_kbps),
            Cell::amount(way.latency_ms.round()),
            way.glitch_every_s.map_or(Cell::text("never"), |seconds| Cell::number(seconds, words::duration)),
            Cell::text(if way.keeps_promise { "Yes" } else { "No" }),
        ];
        table.add(None, first.into_iter().chain(replay::cells(way.replay)).chain([Cell::setting(&way.setting)]));
    }
    View {
        tables: vec![("Each way at its best".into(), table)],
        ..View::of(Finding::new("What to use", name(&advice.best), detail))
    }
}
