//! The flags that say how to read a file.

use clap::Args;
use layerplan::import::Options;

use crate::output::Failure;

#[derive(Args)]
#[command(next_help_heading = "Reading files (with several, name the one you mean: --unit audience.kbps=Mbit/s)")]
pub struct TableFlags {
    /// Read a field (kbps, loss, burst, rtt_ms, count, id, title, quality, to_kbps, percentile, seq, status, stream, sent, received, lost, session, duration, time) from this column; none leaves it out
    #[arg(long, value_name = "FIELD=NAME")]
    column: Vec<String>,
    /// Give a field's unit, such as kbps=Mbit/s, kbps=kB/s or loss=percent
    #[arg(long, value_name = "FIELD=UNIT")]
    unit: Vec<String>,
    /// Keep the rows where COLUMN=TEXT (equals) or COLUMN~TEXT (contains); a manifest has codec, range and period
    #[arg(long = "where", value_name = "CONDITION")]
    filter: Vec<String>,
    /// Read this sheet of a workbook, or this table in JSON
    #[arg(long, value_name = "NAME")]
    sheet: Vec<String>,
    /// The decimal mark, where numbers such as 1.234 leave it open: point or comma
    #[arg(long, value_name = "MARK")]
    decimal: Vec<String>,
    /// The symbol or status of a lost packet in a trace [default: 1]
    #[arg(long, value_name = "SYMBOL")]
    lost: Vec<String>,
}

impl TableFlags {
    fn all(&self) -> impl Iterator<Item = (&'static str, &str)> {
        let flags = [
            ("--column", &self.column),
            ("--unit", &self.unit),
            ("--where", &self.filter),
            ("--sheet", &self.sheet),
            ("--decimal", &self.decimal),
            ("--lost", &self.lost),
        ];
        flags.into_iter().flat_map(|(flag, values)| values.iter().map(move |value| (flag, value.as_str())))
    }

    /// Refuses flags that no file would use.
    pub fn refuse_any(&self, remedy: &str) -> Result<(), Failure> {
        match self.all().next() {
            Some((flag, _)) => {
                Err(Failure::bad_input("bad_flag", flag, format!("there is no table to read; add {remedy}")))
            }
            None => Ok(()),
        }
    }

    /// The options for `file`, which is one of the `files` that are read.
    pub fn options(&self, file: &str, files: &[&str]) -> Result<Options, Failure> {
        // A flag that names no file is for the only table or, without any, for the only file.
        let tables: Vec<&str> = files.iter().copied().filter(|&file| is_table(file)).collect();
        let usual = if tables.is_empty() { files } else { &tables };
        let mut options =
            Options::default().flag_prefix(&if usual == [file] { String::new() } else { format!("{file}.") });
        for (flag, given) in self.all() {
            let refuse = |remedy: String| Failure::bad_input("bad_flag", flag, format!("found {given:?}; {remedy}"));
            let named = given.split_once('.').filter(|(owner, _)| is_table(owner) || files.contains(owner));
            let implied = implied_file(flag, given).filter(|owner| files.contains(owner) || flag == "--lost");
            let (owner, value) = match (named, implied, usual) {
                (Some(named), ..) => named,
                (_, Some(owner), _) | (_, _, &[owner]) => (owner, given),
                _ => {
                    return Err(refuse(format!(
                        "two files are read, so give {}.{given} or {}.{given}",
                        usual[0], usual[1]
                    )));
                }
            };
            if !files.contains(&owner) {
                return Err(refuse(format!("no {owner} is read from a file here, so remove it")));
            }
            let pair = || {
                value.split_once('=').ok_or_else(|| {
                    refuse("give FIELD=VALUE, such as --column kbps=Download or --unit kbps=Mbit/s".into())
                })
            };
            options = match flag {
                _ if owner != file => options,
                "--column" => pair().map(|(field, name)| options.column(field, name))?,
                "--unit" => pair().map(|(field, unit)| options.unit(field, unit))?,
                "--where" => options.filter(value),
                "--sheet" => options.sheet(value),
                "--lost" => options.lost(value),
                _ => options.decimal(value),
            };
        }
        Ok(options)
    }
}

fn is_table(file: &str) -> bool {
    matches!(file, "audience" | "sessions" | "curve")
}

/// The file of a flag or a field that only one kind has.
fn implied_file(flag: &str, value: &str) -> Option<&'static str> {
    if flag == "--lost" {
        return Some("trace");
    }
    match value.split_once('=').filter(|_| matches!(flag, "--column" | "--unit"))?.0 {
        "kbps" | "title" => None,
        "quality" => Some("curve"),
        "seq" | "status" | "stream" | "sent" | "received" | "lost" => Some("trace"),
        "session" | "duration" | "time" => Some("sessions"),
        _ => Some("audience"),
    }
}
