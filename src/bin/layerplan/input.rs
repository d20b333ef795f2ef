//! The flags that make a scenario, shared by every command that takes one.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use layerplan::Scenario;
use layerplan::command::{Imported, Kind, quoted};
use layerplan::import::{FittedChannel, Options};

use crate::output::{Failure, tell};
use crate::table_flags::TableFlags;

/// Reading stops here, so that a wrong file or an endless pipe is refused quickly.
const LARGEST_FILE_BYTES: u64 = 256 << 20;

pub const USES: [&str; 5] = ["broadcast", "ladder", "call", "link", "server"];

#[derive(Args)]
pub struct ScenarioArgs {
    /// A scenario in JSON, or - for standard input
    scenario: Option<PathBuf>,
    /// Start from this use's starter; with a scenario, only take its words
    #[arg(long = "use", value_name = "USE", value_parser = USES)]
    usage: Option<String>,
    /// Take the audience from this table (CSV, xlsx or JSON)
    #[arg(long, value_name = "FILE")]
    audience: Option<PathBuf>,
    /// Take the audience from this file of throughput traces, which may be repeated. Without a scenario, it also adds a player
    #[arg(long, value_name = "FILE", conflicts_with = "audience")]
    sessions: Vec<PathBuf>,
    /// Take the curve from this table
    #[arg(long, value_name = "FILE")]
    curve: Option<PathBuf>,
    /// Give every link the channel that fits this loss trace, and replay it
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
    /// Give every link this preset: LTE broadcast at walking speed, by its loss in percent
    #[arg(long, value_name = "PRESET", value_parser = presets(), conflicts_with = "trace")]
    channel: Option<FittedChannel>,
    /// Score the ladder of this HLS or DASH manifest, as simulcast over a reliable transport
    #[arg(long, value_name = "FILE")]
    ladder: Option<PathBuf>,
    /// Use this method, dropping another method's options
    #[arg(long, value_name = "NAME")]
    method: Option<String>,
    /// Set a field, such as budget_kbps=4000 or titles[0].share=0.3; null removes it
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    tables: TableFlags,
}

pub fn presets() -> impl TypedValueParser<Value = FittedChannel> {
    let named = |name: String| FittedChannel::PRESETS.into_iter().find(|own| own.0 == name).unwrap_or_default().1;
    PossibleValuesParser::new(FittedChannel::PRESETS.map(|(name, _)| name)).map(named)
}

impl ScenarioArgs {
    pub fn load(&self) -> Result<Scenario, Failure> {
        self.load_or(self.usage.as_deref().map_or(Ok(Scenario::default()), Scenario::starter)?)
    }

    /// The same, starting from `otherwise` where no scenario is named.
    pub fn load_or(&self, otherwise: Scenario) -> Result<Scenario, Failure> {
        let mut scenario = self.scenario.as_deref().map_or(Ok(otherwise), read_scenario)?;
        self.usage.iter().try_for_each(|usage| scenario.set("use", usage))?;
        self.put_files_in(&mut scenario)?;
        if self.scenario.is_none() && !self.sessions.is_empty() {
            let playing = [("player", "{}"), ("delivery", "simulcast"), ("transport", "reliable")];
            playing.into_iter().try_for_each(|(path, value)| scenario.set(path, value))?;
        }
        self.channel.iter().try_for_each(|channel| channel.put_in(&mut scenario))?;
        if let Some(name) = &self.method {
            scenario.set_method(name)?;
        }
        for setting in &self.set {
            let (path, value) = setting.split_once('=').ok_or_else(|| {
                Failure::bad_input(
                    "bad_flag",
                    "--set",
                    format!("found {}; give PATH=VALUE, such as budget_kbps=4000", quoted(setting)),
                )
            })?;
            scenario.set(path, value)?;
        }
        Ok(scenario)
    }

    fn put_files_in(&self, scenario: &mut Scenario) -> Result<(), Failure> {
        let all = [
            (Kind::Audience, "audience", self.audience.as_slice()),
            (Kind::Sessions, "sessions", &self.sessions),
            (Kind::Curve, "curve", self.curve.as_slice()),
            (Kind::Trace, "trace", self.trace.as_slice()),
            (Kind::Ladder, "ladder", self.ladder.as_slice()),
        ];
        let names: Vec<&str> = all.iter().filter(|(.., files)| !files.is_empty()).map(|(_, name, _)| *name).collect();
        if names.is_empty() {
            self.tables.refuse_any("--audience FILE or --curve FILE")?;
        }
        let mut open = Vec::new();
        for (kind, name, files) in all {
            let Some(file) = files.first() else { continue };
            let options = self.tables.options(name, &names)?;
            match if kind == Kind::Sessions { import_sessions(files, &options) } else { import(kind, file, &options) } {
                Ok(imported) => {
                    tell(file, imported.warnings());
                    imported.put_in(scenario)?;
                }
                Err(Failure::Open(questions)) => open.extend(questions),
                Err(failure) => return Err(failure),
            }
        }
        if open.is_empty() { Ok(()) } else { Err(Failure::Open(open)) }
    }
}

/// Reads a file, and prints its notes. An error names the file.
pub fn import(kind: Kind, file: &Path, options: &Options) -> Result<Imported, Failure> {
    let imported = Imported::read(kind, &read_bytes(file)?, options).map_err(|mut error| {
        error.path = format!("{}{}{}", file.display(), if error.path.is_empty() { "" } else { ", " }, error.path);
        if error.suggested_flags().is_empty() { error.into() } else { Failure::Open(vec![error]) }
    })?;
    tell(file, imported.notes());
    Ok(imported)
}

/// Reads one or more files as one audience.
pub fn import_sessions(files: &[PathBuf], options: &Options) -> Result<Imported, Failure> {
    let read = |file: &PathBuf| {
        import(
            Kind::Sessions,
            file,
            &options.clone().file_name(&file.file_name().unwrap_or_default().to_string_lossy()),
        )
    };
    let mut all = read(&files[0])?;
    for file in &files[1..] {
        if let (Imported::Audience(all), Imported::Audience(more)) = (&mut all, read(file)?) {
            all.append(more)?;
        }
    }
    Ok(all)
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let name = path.display().to_string();
    let unreadable = |error: io::Error| {
        Failure::bad_input("unreadable_file", &name, format!("cannot be read: {error}; check the path"))
    };
    let too_large = || {
        let message = format!("is over {} MiB; keep only the rows and columns that you need", LARGEST_FILE_BYTES >> 20);
        Failure::bad_input("over_limit", &name, message)
    };
    if path.metadata().is_ok_and(|file| file.len() > LARGEST_FILE_BYTES) {
        return Err(too_large());
    }
    let source: Box<dyn Read> = if name == "-" {
        Box::new(io::stdin().lock())
    } else {
        Box::new(std::fs::File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST_FILE_BYTES { Err(too_large()) } else { Ok(bytes) }
}

pub fn read_scenario(path: &Path) -> Result<Scenario, Failure> {
    Scenario::from_bytes(&read_bytes(path)?).map_err(|mut error| {
        if error.code == "unsupported_version" && path != Path::new("-") {
            error.message += &format!(" ({} is unchanged)", path.display());
        }
        error.into()
    })
}
