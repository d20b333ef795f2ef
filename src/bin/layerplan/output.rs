//! Results go to standard output; notes and errors go to standard error.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Mutex;

use layerplan::command::{Premises, Presented, View};
use serde::Serialize;

use crate::progress;
use crate::terminal::{self, printable, printable_json};

/// Why a command stopped.
pub enum Failure {
    /// The input's fault: exit status 2.
    BadInput { code: String, path: String, message: String },
    /// What each file leaves open: also exit status 2.
    Open(Vec<layerplan::Error>),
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
            Self::Open(questions) => {
                let command = command_with(questions.iter().flat_map(|file| file.suggested_flags().chunks(2)));
                let (first, others) = (&questions[0], &questions[1..]);
                let message = others.iter().fold(first.message.clone(), |all, file| format!("{all}. Also, {file}"));
                if output.json {
                    let error = serde_json::json!({ "code": first.code, "path": first.path, "message": message, "suggested_command": command });
                    to_stderr(&error.to_string());
                } else {
                    note("error", &format!("{}: {message}", first.path));
                    to_stderr(&format!(
                        "This has the likeliest answers, so check each before you run it:\n  {}",
                        printable(&command)
                    ));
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

/// This call with more flags and their values, quoted for a shell.
fn command_with<'a>(flags: impl Iterator<Item = &'a [String]>) -> String {
    let mut words: Vec<String> = std::env::args_os().map(|word| word.to_string_lossy().into()).collect();
    let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    words.splice(
        end..end,
        flags.flat_map(|pair| if pair[1].starts_with('-') { vec![pair.join("=")] } else { pair.into() }),
    );
    words.iter().map(|word| for_a_shell(word)).collect::<Vec<_>>().join(" ")
}

fn for_a_shell(word: &str) -> String {
    let is_plain = !word.is_empty() && word.chars().all(|c| c.is_ascii_alphanumeric() || "-_./=:,".contains(c));
    if is_plain { word.into() } else { format!("'{}'", word.replace('\'', r"'\''")) }
}

/// Gives the flags for each remedy that the page has a button for, unless they hold a whole audience.
fn with_flags(mut view: View) -> View {
    const LONGEST: usize = 600;
    for finding in &mut view.findings {
        let Some(action) = finding.action.as_ref().filter(|action| action.shown.is_none()) else { continue };
        let settings = action.edits.iter().map(|edit| format!("{}={}", edit.path, edit.value));
        let flags: String = settings.map(|setting| format!(" --set {}", for_a_shell(&setting))).collect();
        if flags.len() <= LONGEST {
            finding.detail += &format!(" {}:{flags}", action.label);
        }
    }
    view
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
        let view = with_flags(view());
        print(&terminal::text(&view)).map(|()| warn(&view.warnings))
    }
}

/// What was said of files in this call. A result repeats some of it, which need not be printed twice.
static TOLD: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Says what was read from a file, and what was skipped.
pub fn tell(file: &Path, notes: &[layerplan::Warning]) {
    let name = file.file_name().unwrap_or(file.as_os_str()).display();
    notes.iter().for_each(|said| note("note", &format!("{name}: {}", said.message)));
    TOLD.lock().expect("nothing panics with it held").extend(notes.iter().map(|said| said.message.clone()));
}

pub fn warn(warnings: &[layerplan::Warning]) {
    let told = TOLD.lock().expect("nothing panics with it held");
    let is_new = |warning: &&layerplan::Warning| !told.iter().any(|said| warning.message.ends_with(said));
    warnings.iter().filter(is_new).for_each(|warning| note("warning", &warning.to_string()));
}

/// Written as it is made, since a result may list millions of clients.
pub fn print_json(result: &impl Serialize) -> Result<(), Failure> {
    progress::finish();
    let mut out = io::BufWriter::with_capacity(1 << 16, io::stdout().lock());
    serde_json::to_writer_pretty(PrintableJson(&mut out), result).map_err(|error| Failure::Write(error.into()))?;
    writeln!(out).and_then(|()| out.flush()).map_err(Failure::Write)
}

/// serde_json writes whole characters only.
struct PrintableJson<W>(W);

impl<W: Write> Write for PrintableJson<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if bytes.iter().all(|&byte| byte < 0x7f) {
            self.0.write_all(bytes)?;
        } else {
            self.0.write_all(printable_json(&String::from_utf8_lossy(bytes)).as_bytes())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn print(text: &str) -> Result<(), Failure> {
    progress::finish();
    writeln!(io::stdout().lock(), "{}", text.trim_end()).map_err(Failure::Write)
}

pub fn note(kind: &str, text: &str) {
    to_stderr(&format!("{kind}: {}", printable(text)));
}

fn to_stderr(line: &str) {
    // With standard error closed there is nowhere left to complain.
    let _ = progress::suspend(|| writeln!(io::stderr().lock(), "{line}"));
}
