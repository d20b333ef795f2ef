//! Results go to standard output; notes and errors go to standard error.

use std::io::{self, Write};
use std::process::ExitCode;

use serde::Serialize;

/// Why a command stopped.
pub enum Failure {
    /// The input's fault: exit status 2.
    BadInput { code: String, path: String, message: String },
    /// The result could not be written: exit status 1.
    Write(io::Error),
}

impl From<layerplan::Error> for Failure {
    fn from(error: layerplan::Error) -> Self {
        Self::BadInput { code: error.code, path: error.path, message: error.message }
    }
}

impl Failure {
    pub fn bad_input(code: &str, path: impl Into<String>, message: impl Into<String>) -> Self {
        Self::BadInput { code: code.into(), path: path.into(), message: message.into() }
    }

    pub fn report(self, output: Output) -> ExitCode {
        match self {
            Self::BadInput { code, path, message } => {
                if output.json {
                    to_stderr(&serde_json::json!({ "code": code, "path": path, "message": message }).to_string());
                } else {
                    note("error", &if path.is_empty() { message } else { format!("{path}: {message}") });
                }
                ExitCode::from(2)
            }
            // The reader, such as `head`, has all that it wants.
            Self::Write(error) if error.kind() == io::ErrorKind::BrokenPipe => ExitCode::SUCCESS,
            Self::Write(error) => {
                note("error", &format!("cannot write the result: {error}"));
                ExitCode::FAILURE
            }
        }
    }
}

#[derive(Clone, Copy)]
pub struct Output {
    pub json: bool,
}

impl Output {
    /// Prints `result` as JSON, or as `readable` words it.
    pub fn show<T: Serialize>(self, result: &T, readable: impl FnOnce(&T) -> String) -> Result<(), Failure> {
        print(&if self.json {
            serde_json::to_string_pretty(result).expect("results are plain data")
        } else {
            readable(result)
        })
    }

    /// In JSON the warnings are part of the result.
    pub fn warn(self, warnings: &[layerplan::Warning]) {
        if !self.json {
            warnings.iter().for_each(|warning| note("warning", &warning.to_string()));
        }
    }
}

pub fn print(text: &str) -> Result<(), Failure> {
    writeln!(io::stdout().lock(), "{}", text.trim_end()).map_err(Failure::Write)
}

pub fn note(kind: &str, text: &str) {
    to_stderr(&format!("{kind}: {}", printable(text)));
}

fn to_stderr(line: &str) {
    // With standard error closed there is nowhere left to complain.
    let _ = writeln!(io::stderr().lock(), "{line}");
}

/// Users' text with control characters escaped, so that it cannot drive the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}
