//! The flags that make a scenario, shared by every command that takes one.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use layerplan::Scenario;

use crate::output::Failure;

/// Reading stops here, so that a wrong file or an endless pipe is refused quickly.
const LARGEST_FILE_BYTES: u64 = 256 << 20;

#[derive(Args)]
pub struct ScenarioArgs {
    /// A scenario in JSON, or - for standard input
    scenario: Option<PathBuf>,
    /// Use this method, dropping another method's options
    #[arg(long, value_name = "NAME")]
    method: Option<String>,
    /// Set a field, such as budget_kbps=4000 or titles[0].share=0.3; null removes it
    #[arg(long, value_name = "PATH=VALUE")]
    set: Vec<String>,
}

impl ScenarioArgs {
    pub fn load(&self) -> Result<Scenario, Failure> {
        let mut scenario = match &self.scenario {
            Some(path) => Scenario::from_json(&read_text(path)?)?,
            None => Scenario::default(),
        };
        if let Some(name) = &self.method {
            scenario.set_method(name)?;
        }
        for setting in &self.set {
            let (path, value) = setting.split_once('=').ok_or_else(|| {
                Failure::bad_input(
                    "bad_flag",
                    "--set",
                    format!("found {setting:?}; give PATH=VALUE, such as budget_kbps=4000"),
                )
            })?;
            scenario.set(path, value)?;
        }
        Ok(scenario)
    }
}

/// The bytes of a file, or of standard input for `-`.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let name = path.display().to_string();
    let unreadable = |error: io::Error| {
        Failure::bad_input("unreadable_file", &name, format!("cannot be read: {error}; check the path"))
    };
    let source: Box<dyn Read> = if name == "-" {
        Box::new(io::stdin().lock())
    } else {
        Box::new(std::fs::File::open(path).map_err(unreadable)?)
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > LARGEST_FILE_BYTES {
        return Err(Failure::bad_input(
            "over_limit",
            name,
            format!("is over {} MiB; keep only the rows and columns that you need", LARGEST_FILE_BYTES >> 20),
        ));
    }
    Ok(bytes)
}

fn read_text(path: &Path) -> Result<String, Failure> {
    String::from_utf8(read_bytes(path)?).map_err(|_| {
        Failure::bad_input(
            "bad_json",
            path.display().to_string(),
            "is not UTF-8 text; give a scenario saved as JSON in UTF-8",
        )
    })
}
