//! The flags that say how to read a table.

use clap::Args;
use layerplan::import::Options;

use crate::output::Failure;

const TABLES: [&str; 2] = ["audience", "curve"];

#[derive(Args)]
#[command(next_help_heading = "Reading tables (with two, name the one you mean: --unit audience.kbps=Mbit/s)")]
pub struct TableFlags {
    /// Read a field (kbps, loss, burst, rtt_ms, count, id, title, quality, to_kbps, percentile, seq) from this column; none leaves it out
    #[arg(long, value_name = "FIELD=NAME")]
    column: Vec<String>,
    /// Give a field's unit, such as kbps=Mbit/s, kbps=kB/s or loss=percent
    #[arg(long, value_name = "FIELD=UNIT")]
    unit: Vec<String>,
    /// Keep the rows where COLUMN=TEXT (equals) or COLUMN~TEXT (contains)
    #[arg(long = "where", value_name = "CONDITION")]
    filter: Vec<String>,
    /// Read this sheet of a workbook, or this table in JSON
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
    /// The decimal mark, where numbers such as 1.234 leave it open: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Vec<String>,
}

impl TableFlags {
    fn all(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let flags = [
            ("--column", &self.column),
            ("--unit", &self.unit),
            ("--where", &self.filter),
            ("--sheet", &self.sheet),
            ("--decimal", &self.decimal),
        ];
        flags.into_iter().flat_map(|(flag, values)| values.iter().map(move |value| (flag, value.as_str())))
    }

    /// Refuses flags that no table would use.
    pub fn refuse_any(&self) -> Result<(), Failure> {
        match self.all().next() {
            Some((flag, _)) => Err(Failure::bad_input(
                "bad_flag",
                flag,
                "there is no table to read; add --audience FILE or --curve FILE",
            )),
            None => Ok(()),
        }
    }

    /// The options for `table`, which is read alone or beside the other.
    pub fn options(&self, table: &str, is_one_of_two: bool) -> Result<Options, Failure> {
        let mut options =
            Options::default().flag_prefix(&if is_one_of_two { format!("{table}.") } else { String::new() });
        for (flag, given) in self.all() {
            let refuse = |remedy: String| Failure::bad_input("bad_flag", flag, format!("found {given:?}; {remedy}"));
            let (owner, value) = match given.split_once('.').filter(|(owner, _)| TABLES.contains(owner)) {
                Some(named) => named,
                None if !is_one_of_two => (table, given),
                None => (
                    implied_table(flag, given).ok_or_else(|| {
                        refuse(format!("two tables are read, so give audience.{given} or curve.{given}"))
                    })?,
                    given,
                ),
            };
            if owner != table {
                if is_one_of_two {
                    continue;
                }
                return Err(refuse(format!("no {owner} is read from a table here, so remove it")));
            }
            let pair = || {
                value.split_once('=').ok_or_else(|| {
                    refuse("give FIELD=VALUE, such as --column kbps=Download or --unit kbps=Mbit/s".into())
                })
            };
            options = match flag {
                "--column" => pair().map(|(field, name)| options.column(field, name))?,
                "--unit" => pair().map(|(field, unit)| options.unit(field, unit))?,
                "--where" => options.filter(value),
                "--sheet" => options.sheet(value),
                _ => options.decimal(value),
            };
        }
        Ok(options)
    }
}

/// The table of a field that only one of them has.
fn implied_table(flag: &str, value: &str) -> Option<&'static str> {
    match value.split_once('=').filter(|_| matches!(flag, "--column" | "--unit"))?.0 {
        "kbps" | "title" => None,
        "quality" => Some("curve"),
        _ => Some("audience"),
    }
}
