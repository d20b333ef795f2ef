//! An audience from a table of measurements, a histogram or a table of percentiles.

use csv::StringRecord;
use serde::{Serialize, Serializer};

use super::columns::{Column, Columns};
use super::field::{Field, Fit};
use super::options::Options;
use super::question::ask;
use super::rows::{Flaw, Rows, Tally};
use super::titled::Titled;
use super::{Kind, counted, distribution, note};
use crate::error::{Error, Result, Warning};
use crate::scenario::Scenario;
use crate::scenario::audience;
use crate::scenario::client::Client;
use crate::units::{Burst, Count, Kbps, Millis, Probability};
use crate::words;

pub const FIELDS: [Field; 9] = [
    Field::Kbps,
    Field::ToKbps,
    Field::Percentile,
    Field::Loss,
    Field::Count,
    Field::Burst,
    Field::RttMs,
    Field::Id,
    Field::Title,
];

/// Viewers read from a file. It serializes as a scenario's `audience`, or as its `titles` if split by title.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Audience {
    /// What was read, what was assumed and what was skipped.
    pub notes: Vec<Warning>,
    pub(crate) parts: Titled<audience::Audience>,
}

/// An audience in a few figures.
#[derive(Clone, Debug, PartialEq, Serialize, schemars::JsonSchema)]
#[non_exhaustive]
pub struct AudienceSummary {
    /// Its rows.
    pub clients: usize,
    /// The sum of their counts.
    pub viewers: f64,
    /// The bandwidth that 5% of viewers are under.
    pub slowest_5_percent_kbps: f64,
    /// The median bandwidth, by viewers.
    pub median_kbps: f64,
    /// The bandwidth that 5% of viewers are over.
    pub fastest_5_percent_kbps: f64,
    /// The mean loss, by viewers.
    pub mean_loss: f64,
}

impl Serialize for Audience {
    fn serialize<S: Serializer>(&self, to: S) -> std::result::Result<S::Ok, S::Error> {
        self.parts.serialize_as("audience", to)
    }
}

impl Audience {
    /// Makes this the audience of every title or, if it is split by title, of the titles with those names.
    pub fn put_in(self, scenario: &mut Scenario) {
        scenario.document.file_warnings.audience = super::lasting(&self.notes);
        self.parts.put(scenario, "audience", |document| &mut document.audience, |title| &mut title.audience);
    }

    /// Figures to check the reading by, over all titles.
    pub fn summary(&self) -> AudienceSummary {
        let clients = || self.parts.0.iter().flat_map(|(_, audience)| &audience.clients);
        let count = |client: &Client| client.count.map_or(1.0, Count::get);
        let mut rates: Vec<(f64, f64)> = clients().map(|client| (client.bandwidth_kbps(), count(client))).collect();
        rates.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let viewers: f64 = rates.iter().map(|rate| rate.1).sum();
        // Where the share falls between two rows, as the median of an even number does, take their middle.
        let quantile = |share: f64| {
            let first_past = |wanted: f64| {
                let mut seen = 0.0;
                rates
                    .iter()
                    .find(|rate| {
                        seen += rate.1;
                        seen > wanted
                    })
                    .map_or(0.0, |rate| rate.0)
            };
            f64::midpoint(first_past(viewers * (share - 1e-12)), first_past(viewers * (share + 1e-12)))
        };
        AudienceSummary {
            clients: rates.len(),
            viewers,
            slowest_5_percent_kbps: quantile(0.05),
            median_kbps: quantile(0.5),
            fastest_5_percent_kbps: quantile(0.95),
            mean_loss: clients().map(|client| client.loss.map_or(0.0, Probability::get) * count(client)).sum::<f64>()
                / viewers,
        }
    }
}

/// The rows as read.
#[derive(Default)]
pub struct Entries {
    pub clients: Vec<Client>,
    /// Each one's upper end, or its percentile. Empty where the rows are plain links.
    pub extents: Vec<Option<f64>>,
}

pub fn read(rows: &Rows, columns: &Columns, options: &Options) -> Result<Audience> {
    let table = rows.table;
    let shown = Kind::of_table(table).filter(|_| options.column_of(Field::Kbps).is_none());
    if let Some(kind) = shown.filter(|&kind| kind == Kind::Curve || table.best_fit(Field::Kbps) < Fit::Weak) {
        return Err(kind.in_place_of("an audience"));
    }
    let rate = columns.required(Field::Kbps)?;
    let percentile = columns.get(Field::Percentile);
    let is_histogram = rate.has_ranges || columns.get(Field::ToKbps).is_some();
    if is_histogram && columns.get(Field::Count).is_none() && options.column_of(Field::Count).is_none() {
        let remedy = options.with("column", "count=NAME");
        return Err(ask(
            "column.count",
            format!(
                "the rates are ranges, but no column's name says that it holds their viewers; choose one{remedy}, or none for one viewer a row"
            ),
            (0..table.names.len())
                .filter(|&i| table.is_numeric(i) && columns.settled.iter().all(|used| used.index != i))
                .map(|i| table.handle(i))
                .chain(["none".into()]),
        ));
    }
    let mut reader = RowReader { rows, columns, options, rate, gaps: Tally::default() };
    let mut parts = Titled::<Entries>::default();
    let (title, has_extents) = (columns.get(Field::Title), is_histogram || percentile.is_some());
    let pass = rows.each(|start, row| match reader.entry(start, row)? {
        Ok((client, extent)) => {
            let part = parts.of_row(title, row)?;
            part.clients.push(client);
            part.extents.extend(has_extents.then_some(extent));
            Ok(None)
        }
        Err(flaw) => Ok(Some(flaw)),
    })?;
    let mut notes = vec![note("read", format!("read {}: {}", counted(pass.taken, "row"), columns.described(table)))];
    notes.extend(rows.account(&pass)?);
    notes.extend(
        reader.gaps.described(table).map(|gap| note("missing_values", format!("kept {gap}, without that value"))),
    );
    notes.extend(table.notes.iter().chain(&columns.notes).cloned());
    if let Some(lost) =
        (0..table.names.len()).find(|&i| table.fit(Field::Lost, i) >= Fit::Strong && columns.get(Field::Loss).is_none())
    {
        let name = words::quoted(&table.names[lost]);
        notes.push(note(
            "left_out",
            format!("left out {name}, which counts packets; for the loss, import the file as a trace too"),
        ));
    }
    if super::sessions::is_sessions(rows.table) {
        notes.push(note(
            "steps_as_viewers",
            "the rows look like steps of sessions, but each is taken for a viewer; import the file as sessions",
        ));
    }
    let parts = parts.try_map(|entries| {
        notes.extend(unnamed_total(&entries.clients));
        let clients = match percentile {
            Some(column) => distribution::of_percentiles(entries, column.largest <= 1.0, &mut notes)?,
            None if is_histogram => distribution::of_bins(entries, &mut notes)?,
            None => entries.clients,
        };
        Ok(audience::Audience { clients, ..Default::default() })
    })?;
    let rates = || parts.0.iter().flat_map(|(_, part)| &part.clients).map(|client| client.bandwidth_kbps());
    notes.extend(odd_rates(
        rates().fold(0.0, f64::max),
        rates().filter(|&kbps| kbps > 0.0).fold(f64::INFINITY, f64::min),
        options,
    ));
    notes.dedup();
    Ok(Audience { notes, parts })
}

/// A spreadsheet's row of sums may have no label. Real links can add up too, so the row is kept.
fn unnamed_total(clients: &[Client]) -> Option<Warning> {
    let (last, others) = clients.split_last()?;
    let is_sum = |value: fn(&Client) -> f64| {
        let sum: f64 = others.iter().map(value).sum();
        (sum - value(last)).abs() <= 1e-9 * sum
    };
    let is_total = others.len() > 2
        && last.id.is_none()
        && last.count.is_some()
        && is_sum(|client| client.bandwidth_kbps())
        && is_sum(|client| client.count.map_or(0.0, Count::get));
    let rate = words::kbps(last.bandwidth_kbps());
    let message = format!("kept the last row, whose {rate} is the sum of those above; if it is a total, remove it");
    is_total.then(|| note("unnamed_total", message))
}

/// A wrong unit is off by a thousand or more, which shows.
pub fn odd_rates(highest: f64, lowest: f64, options: &Options) -> Option<Warning> {
    let what = if highest < 20.0 {
        format!("no rate is over {}", words::kbps(highest))
    } else if lowest > 2e6 {
        format!("no rate is under {}", words::kbps(lowest))
    } else {
        return None;
    };
    Some(Warning::new(
        "odd_rates",
        "unit.kbps",
        format!("{what}; if the unit is wrong, give it{}", options.with("unit", "kbps=UNIT")),
    ))
}

/// Words a value past its field's range, whose likeliest cause is the unit.
pub fn out_of_range(error: Error, column: Column, place: String, options: &Options) -> Error {
    let remedy = match column.field.dimension() {
        Some(_) => {
            format!(", or give the column's unit{}", options.with("unit", &format!("{}=UNIT", column.field.name())))
        }
        None => String::new(),
    };
    Error::invalid(place, format!("for the {}, {}{remedy}", column.field.label(), error.message))
}

struct RowReader<'a> {
    rows: &'a Rows<'a>,
    columns: &'a Columns,
    options: &'a Options,
    rate: Column,
    /// Optional values that rows went without.
    gaps: Tally,
}

impl RowReader<'_> {
    fn entry(&mut self, start: usize, row: &StringRecord) -> Result<std::result::Result<(Client, Option<f64>), Flaw>> {
        let (kbps, extent, count) = match self.essentials(row) {
            Ok(essentials) => essentials,
            Err(flaw) => return Ok(Err(flaw)),
        };
        let client = Client {
            kbps: Some(self.checked(self.rate, start, Kbps::new(kbps))?),
            rare: None,
            count: count.map(|(column, count)| self.checked(column, start, Count::new(count))).transpose()?,
            loss: self.optional(Field::Loss, start, row, Probability::new)?,
            burst: self.optional(Field::Burst, start, row, Burst::new)?,
            rtt_ms: self.optional(Field::RttMs, start, row, Millis::new)?,
            id: self.columns.get(Field::Id).map(|column| column.text(row)).filter(|id| !id.is_empty()).map(Box::from),
        };
        Ok(Ok((client, extent)))
    }

    /// The rate, extent and count, without any of which a row is skipped.
    #[expect(clippy::type_complexity, reason = "the one caller names the parts")]
    fn essentials(&self, row: &StringRecord) -> std::result::Result<(f64, Option<f64>, Option<(Column, f64)>), Flaw> {
        let (kbps, extent) =
            match (self.rate.value(row), self.columns.get(Field::Percentile), self.columns.get(Field::ToKbps)) {
                (kbps, Some(percentile), _) => (kbps?, Some(percentile.value(row)?)),
                // The last bin often has no upper end.
                (kbps, None, Some(high)) => (kbps?, high.value(row).ok()),
                (Ok(kbps), None, None) => (kbps, None),
                (Err(flaw), None, None) => {
                    let range = super::range::Range::parse(self.rate.text(row)).ok_or(flaw)?;
                    let end = |end: Option<_>| end.map(|number| self.rate.converted(number)).transpose();
                    (end(range.low)?.unwrap_or(0.0), end(range.high)?)
                }
            };
        match self.columns.get(Field::Count).map(|column| column.value(row).map(|count| (column, count))).transpose()? {
            Some((_, 0.0)) => Err(Flaw::NoViewers),
            count => Ok((kbps, extent, count)),
        }
    }

    fn optional<T>(
        &mut self,
        field: Field,
        start: usize,
        row: &StringRecord,
        new: fn(f64) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(column) = self.columns.get(field) else { return Ok(None) };
        match column.value(row) {
            // A link that lost nothing has no runs to measure.
            Ok(0.0) if field == Field::Burst => Ok(None),
            Ok(value) => self.checked(column, start, new(value)).map(Some),
            Err(flaw) => {
                self.gaps.add(flaw, start);
                Ok(None)
            }
        }
    }

    fn checked<T>(&self, column: Column, start: usize, value: Result<T>) -> Result<T> {
        value.map_err(|error| out_of_range(error, column, self.rows.table.place(start), self.options))
    }
}
