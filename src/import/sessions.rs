//! Throughput traces, each of which becomes one client.

use std::collections::HashMap;

use super::audience::{Audience, odd_rates, out_of_range};
use super::columns::{Column, Columns};
use super::field::{Field, Fit};
use super::options::Options;
use super::rows::{Flaw, Rows};
use super::table::Table;
use super::text::wrong_kind;
use super::titled::Titled;
use super::{counted, note};
use crate::error::{Error, Result, Warning};
use crate::scenario::audience;
use crate::scenario::client::Client;
use crate::units::{Kbps, Millis, StepSeconds};
use crate::{limits, words};

pub const FIELDS: [Field; 5] = [Field::Kbps, Field::Session, Field::Duration, Field::Time, Field::RttMs];
/// Each line of a Mahimahi trace lets one packet of 1,500 bytes through. They are summed over steps of this length.
const MAHIMAHI_KBITS: f64 = 12.0;
const MAHIMAHI_STEP_MS: u64 = 500;

/// One session's rows.
#[derive(Default)]
struct Session {
    id: Option<String>,
    /// Each with its time or its duration in seconds, and its kbit/s.
    rows: Vec<(f64, f64)>,
    rtts_ms: Vec<f64>,
}

/// Whether a table's rows are steps in time, and not viewers.
pub fn is_sessions(table: &Table) -> bool {
    let has = |field| table.best_fit(field) >= Fit::Strong;
    let column = (0..table.names.len()).find(|&column| table.fit(Field::Session, column) >= Fit::Strong);
    let repeats = column.is_some_and(|column| {
        let cells: Vec<&str> = table.sample_of(column).collect();
        4 * cells.windows(2).filter(|pair| pair[0] == pair[1]).count() >= 3 * cells.len()
    });
    let is_sabre = ["duration_ms", "bandwidth_kbps"].iter().all(|name| table.names.iter().any(|own| own == name));
    table.tool.is_none() && (is_sabre || (repeats && has(Field::Kbps) && (has(Field::Duration) || has(Field::Time))))
}

/// A file of nothing but numbers, so many on each line.
fn numbers(text: &str, each: usize) -> Option<Vec<f64>> {
    let mut all = Vec::new();
    for line in text.lines().filter(|line| !line.trim().is_empty()) {
        let before = all.len();
        for word in line.split_ascii_whitespace() {
            all.push(word.parse().ok().filter(|number: &f64| number.is_finite())?);
        }
        (all.len() == before + each).then_some(())?;
    }
    (all.len() > each).then_some(all)
}

/// Whether a text is Mahimahi's times, which repeat, or lines of rising seconds and Mbit/s.
pub fn is_bare(text: &str) -> bool {
    let repeats = |times: &[f64]| times.windows(2).filter(|pair| pair[0] == pair[1]).count() * 50 > times.len();
    numbers(text, 1).is_some_and(|times| {
        times.is_sorted() && times.len() > 200 && times[times.len() - 1] > 100.0 && repeats(&times)
    }) || numbers(text, 2).is_some_and(|all| {
        all.len() > 20 && all.iter().step_by(2).is_sorted_by(|a, b| a < b) && all.iter().any(|own| own.fract() != 0.0)
    })
}

/// The forms that are no table, if the text is one of them.
pub fn read_bare(text: &str, options: &Options) -> Option<Result<Audience>> {
    let line = |index: usize| {
        format!(
            "line {}",
            text.lines().enumerate().filter(|own| !own.1.trim().is_empty()).nth(index).map_or(0, |own| own.0 + 1)
        )
    };
    let (each, all) = [1, 2].into_iter().find_map(|each| Some((each, numbers(text, each)?)))?;
    let rows: Vec<&[f64]> = all.chunks(each).collect();
    if let Some(index) =
        (0..rows.len()).find(|&i| rows[i].iter().any(|&own| own < 0.0) || (i > 0 && rows[i][0] < rows[i - 1][0]))
    {
        return Some(Err(Error::invalid(
            line(index),
            "a number is negative, or the time goes back; give rising times, and rates from 0",
        )));
    }
    let (session, form) = if each == 2 {
        let unit = match options.unit_of(Field::Kbps) {
            Ok(unit) => unit,
            Err(error) => return Some(Err(error)),
        };
        let rows = rows.iter().map(|row| (row[0], unit.map_or(1000.0 * row[1], |unit| unit.convert(row[1])))).collect();
        (
            Ok(timed(Session { rows, ..Session::default() })),
            format!("seconds and {}", unit.map_or("Mbit/s", |unit| unit.name)),
        )
    } else {
        (mahimahi(&all), "Mahimahi's times in ms, each for a packet of 1,500 bytes".into())
    };
    let read = note("read", format!("read {} of {form}", counted(rows.len(), "line")));
    Some(session.and_then(|session| audience(vec![session], vec![read], options)))
}

fn mahimahi(times_ms: &[f64]) -> Result<Session> {
    let end_ms = times_ms[times_ms.len() - 1].max(1.0);
    let count = (end_ms as u64).div_ceil(MAHIMAHI_STEP_MS);
    if count > limits::TRACE_STEPS as u64 / 10 || times_ms.iter().any(|time| time.fract() != 0.0) {
        return Err(wrong_kind(
            "this is one column of numbers, but not Mahimahi's whole ms from 0; add a column of seconds before the rates",
        ));
    }
    let mut packets = vec![0.0; count as usize];
    times_ms.iter().for_each(|&time| packets[((time as u64).saturating_sub(1) / MAHIMAHI_STEP_MS) as usize] += 1.0);
    let step = |(index, packets): (u64, f64)| {
        let seconds = (end_ms - (index * MAHIMAHI_STEP_MS) as f64).min(MAHIMAHI_STEP_MS as f64) / 1000.0;
        (seconds, packets * MAHIMAHI_KBITS / seconds)
    };
    Ok(Session { rows: (0..).zip(packets).map(step).collect(), ..Session::default() })
}

/// Turns times into durations. A rate holds until the next row, and the last for as long as the one before it.
fn timed(mut session: Session) -> Session {
    let gaps: Vec<f64> = session.rows.windows(2).map(|pair| words::round(pair[1].0 - pair[0].0, 6)).collect();
    let last = gaps.last().copied().unwrap_or(1.0);
    session.rows.iter_mut().zip(gaps.into_iter().chain([last])).for_each(|(row, gap)| row.0 = gap);
    session
}

pub fn read(rows: &Rows, columns: &Columns, options: &Options) -> Result<Audience> {
    let (table, rate) = (rows.table, columns.required(Field::Kbps)?);
    columns.check()?;
    let Some(clock) = columns.get(Field::Duration).or(columns.get(Field::Time)) else {
        return Err(no_clock(columns, options));
    };
    let (mut sessions, mut places, mut steps) = (Vec::<Session>::new(), HashMap::new(), 0);
    let pass = rows.each(|start, row| {
        let refuse = |message: &str| Err(Error::invalid(table.place(start), message));
        let (seconds, kbps) = match (clock.value(row), rate.value(row)) {
            (Err(Flaw::Negative(_)), _) => return refuse("found a negative time; give each step a time from 0"),
            (Err(flaw), _) | (_, Err(flaw)) => return Ok(Some(flaw)),
            (Ok(ms), Ok(kbps)) => (ms / 1000.0, kbps),
        };
        Kbps::new(kbps).map_err(|e| out_of_range(e, rate, table.place(start), options))?;
        let id = columns.get(Field::Session).map(|column| column.text(row));
        let place = *places.entry(id.map(String::from)).or_insert(sessions.len());
        if place == sessions.len() {
            limits::check_count("", place + 1, "or more sessions", limits::SESSIONS)?;
            sessions.push(Session { id: id.map(String::from), ..Session::default() });
        }
        let session = &mut sessions[place];
        if seconds < 0.0 || (clock.field == Field::Time && session.rows.last().is_some_and(|last| seconds < last.0)) {
            return refuse("the time is negative or goes back; sort each session's rows by time, and name the sessions in a column");
        }
        steps += 1;
        limits::check_count("", steps, "or more steps", limits::TRACE_STEPS)?;
        session.rows.push((seconds, kbps));
        session.rtts_ms.extend(columns.get(Field::RttMs).and_then(|column: Column| column.value(row).ok()));
        Ok(None)
    })?;
    let mut notes = vec![note("read", format!("read {}: {}", counted(pass.taken, "row"), columns.described(table)))];
    notes.extend(rows.account(&pass)?);
    notes.extend(table.notes.iter().chain(&columns.notes).cloned());
    let sessions = if clock.field == Field::Time { sessions.into_iter().map(timed).collect() } else { sessions };
    audience(sessions, notes, options)
}

fn no_clock(columns: &Columns, options: &Options) -> Error {
    match columns.notes.iter().find(|note| ["unit.time", "unit.duration"].contains(&note.path.as_str())) {
        Some(unclear) => {
            let field = &unclear.path["unit.".len()..];
            let message = format!(
                "the {field} does not say its unit; give it (s, ms, us){}",
                options.with("unit", &format!("{field}=UNIT"))
            );
            super::question::ask(&unclear.path, message, ["s"])
        }
        None => {
            let remedy = options.with("column", "time=NAME");
            Error::missing(
                "column.time",
                format!(
                    "found no column of times or durations in numbers; add one, such as time_s, or choose one{remedy}"
                ),
            )
        }
    }
}

fn audience(sessions: Vec<Session>, mut notes: Vec<Warning>, options: &Options) -> Result<Audience> {
    let client = |session: Session| {
        let id = session.id.or(options.file_name.clone()).unwrap_or_else(|| "session".into());
        let located = |error: Error| Error { path: format!("session {}", words::quoted(&id)), ..error };
        let step = |&(seconds, kbps): &(f64, f64)| Ok((StepSeconds::new(seconds)?, Kbps::new(kbps)?));
        let trace: Box<[_]> = session.rows.iter().map(step).collect::<Result<_>>().map_err(located)?;
        crate::scenario::bandwidth::mean_kbps(&trace).map_err(located)?;
        let rtt_ms = Millis::new(session.rtts_ms.iter().sum::<f64>() / session.rtts_ms.len() as f64).ok();
        Ok(Client { id: Some(id.into()), rtt_ms, ..Client::of_trace(trace) })
    };
    let clients: Vec<Client> = sessions.into_iter().map(client).collect::<Result<_>>()?;
    let rates = || clients.iter().map(Client::bandwidth_kbps);
    let silent: Vec<&str> = clients
        .iter()
        .filter(|client| client.bandwidth_kbps() == 0.0)
        .filter_map(|client| client.id.as_deref())
        .collect();
    notes.extend((!silent.is_empty()).then(|| {
        note("no_capacity", format!("nothing flows in {}, which will count as unserved", super::listed(&silent)))
    }));
    notes.extend(odd_rates(
        rates().fold(0.0, f64::max),
        rates().filter(|&kbps| kbps > 0.0).fold(f64::INFINITY, f64::min),
        options,
    ));
    Ok(Audience { notes, parts: Titled(vec![(None, audience::Audience { clients, ..Default::default() })]) })
}

impl Audience {
    /// Adds the viewers of another file that is not split by title, such as more sessions.
    pub fn append(&mut self, other: Self) -> Result<()> {
        let ([(None, own)], Ok([(None, mut more)])) = (self.parts.0.as_mut_slice(), <[_; 1]>::try_from(other.parts.0))
        else {
            return Err(Error::invalid(
                "column.title",
                "audiences that are split by title cannot be joined; read them without titles",
            ));
        };
        own.clients.append(&mut more.clients);
        self.notes.extend(other.notes);
        Ok(())
    }
}
