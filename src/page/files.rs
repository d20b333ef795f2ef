//! What the import dialog shows of a file, and the edits that taking it makes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::import::Kind;
use crate::import::preview::{self, Preview};
use crate::present::{self, View};
use crate::questions::import::ImportRequest;
use crate::{Error, Result, Warning};

#[derive(Deserialize, JsonSchema)]
pub struct FileRequest {
    /// Without it, the file is read as what it looks like.
    kind: Option<Kind>,
    name: Option<String>,
    answers: ImportRequest,
    /// The names of the scenario's titles, which decide where the data goes.
    titles: Vec<Option<String>>,
}

#[derive(Serialize, JsonSchema)]
pub struct FileView {
    kind: Kind,
    preview: Preview,
    /// What must be answered or mended before the file can be used.
    problem: Option<Error>,
    reading: Option<Reading>,
}

#[derive(Serialize, JsonSchema)]
struct Reading {
    view: View,
    notes: Vec<Warning>,
    /// As JSON, which JavaScript parses far faster than it is given objects.
    edits: String,
}

pub fn read(file: &[u8], FileRequest { kind, name, answers, titles }: FileRequest) -> Result<FileView> {
    let kind = kind.map_or_else(|| Kind::of_file(file), Ok)?;
    let (preview, imported) =
        preview::read(file, kind, &answers.options().file_name(name.as_deref().unwrap_or("session")));
    let problem = imported.as_ref().err().cloned();
    let reading = imported.ok().map(|imported| Reading {
        view: present::import::view(&imported),
        notes: imported.notes().into(),
        edits: imported.edits(titles),
    });
    Ok(FileView { kind, preview, problem, reading })
}
