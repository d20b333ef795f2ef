//! Results go to standard output; notes and errors go to standard error.

use std::io::{self, Write};
use std::process::ExitCode;

use layerplan::command::{Premises, Presented, View};
use serde::Serialize;

use crate::terminal::{self, printable, printable_json};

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
                    let error = serde_json::json!({ "code": code, "path": path, "message": message });
                    to_stderr(&printable_json(&error.to_string()));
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
    /// Answers a question, and prints the answer.
    pub fn ask<Q: Presented<Answer: Serialize>>(self, request: Q, about: &Q::About) -> Result<(), Failure> {
        let answer = request.answer(about)?;
        self.show(&answer, || {
            let mut view = request.view(about, &answer, 0);
            view.notes.extend(about.premises());
            view
        })
    }

    /// Prints `result` as JSON, which holds its warnings, or else its view.
    pub fn show(self, result: &impl Serialize, view: impl FnOnce() -> View) -> Result<(), Failure> {
        if self.json {
            return print_json(result);
        }
        let view = view();
        print(&terminal::text(&view)).map(|()| warn(&view.warnings))
    }
}

pub fn warn(warnings: &[layerplan::Warning]) {
    warnings.iter().for_each(|warning| note("warning", &warning.to_string()));
}

pub fn print_json(result: &impl Serialize) -> Result<(), Failure> {
    print(&printable_json(&serde_json::to_string_pretty(result).expect("results are plain data")))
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
