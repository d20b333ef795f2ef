//! Errors and warnings. Both say what, where, and what to do about it.

use std::fmt;

use schemars::JsonSchema;
use serde::Serialize;

use crate::words;

/// The result of anything that can refuse its input.
pub type Result<T> = std::result::Result<T, Error>;

/// Why input was refused.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Error {
    /// A stable name for the kind of error, such as `unknown_field`.
    pub code: String,
    /// Where it is, such as `titles[0].audience.clients[3].loss`; empty for the whole input.
    pub path: String,
    /// The value that was found, and the remedy.
    pub message: String,
    #[serde(skip)]
    pub(crate) open: Option<Box<Open>>,
}

/// What would answer the question that an error asks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Open {
    /// The values that the option at the error's path may take, likeliest first.
    pub choices: Vec<String>,
    pub flags: Vec<String>,
}

/// Something that a user should know about a result that still stands.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Warning {
    /// A stable name for the kind of warning, such as `no_parity`.
    pub code: String,
    /// The field that it is about; empty for the whole input.
    pub path: String,
    /// What was seen, and the remedy.
    pub message: String,
}

/// The kinds of [`Error`]. Users get the name as text, so that a new kind breaks no program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ErrorCode {
    Ambiguous,
    BadJson,
    BadWorkbook,
    BadXml,
    BaseUnreachable,
    BudgetTooSmall,
    CannotExport,
    EmptyAudience,
    EmptyFile,
    InvalidValue,
    MissingField,
    /// Never shown: the page asks again, of the whole wasm module.
    NeedsTools,
    NoRows,
    NoRungs,
    OverLimit,
    UnknownColumn,
    UnknownField,
    Unreachable,
    UnsupportedVersion,
    WrongKind,
}

impl Error {
    pub(crate) fn new(code: ErrorCode, path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { code: words::name_of(code), path: cut_short(path.into()), message: message.into(), open: None }
    }

    /// Where a file leaves questions open: the command's flags and values that give each its likeliest answer.
    pub fn suggested_flags(&self) -> &[String] {
        self.open.as_ref().map_or(&[], |open| &open.flags)
    }

    pub(crate) fn choices(&self) -> &[String] {
        self.open.as_ref().map_or(&[], |open| &open.choices)
    }

    pub(crate) fn is(&self, code: ErrorCode) -> bool {
        self.code == words::name_of(code)
    }

    pub(crate) fn invalid(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self::new(ErrorCode::InvalidValue, path, message)
    }

    pub(crate) fn missing(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self::new(ErrorCode::MissingField, path, message)
    }

    pub(crate) fn over_limit(path: impl Into<String>, message: impl Into<String>) -> Self {
        Self::new(ErrorCode::OverLimit, path, message)
    }

    /// The same error, as seen from the object at `parent`.
    pub(crate) fn under(mut self, parent: &str) -> Self {
        let parent = cut_short(parent.into());
        self.path = cut_short(match self.path.chars().next() {
            None => parent,
            Some('[') => format!("{parent}{}", self.path),
            Some(_) => format!("{parent}.{}", self.path),
        });
        self
    }
}

impl Warning {
    pub(crate) fn new(code: &str, path: impl Into<String>, message: impl Into<String>) -> Self {
        Self { code: code.into(), path: path.into(), message: message.into() }
    }
}

/// A path holds the user's keys, which may be of any length.
fn cut_short(path: String) -> String {
    const LONGEST: usize = 200;
    path.char_indices().nth(LONGEST).map(|(end, _)| format!("{}…", &path[..end])).unwrap_or(path)
}

fn write_located(f: &mut fmt::Formatter<'_>, path: &str, message: &str) -> fmt::Result {
    if path.is_empty() { f.write_str(message) } else { write!(f, "{path}: {message}") }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_located(f, &self.path, &self.message)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_located(f, &self.path, &self.message)
    }
}

impl std::error::Error for Error {}
