//! Answers as people read them: one set of sentences, tables and charts for the terminal, the page and the
//! report. Numbers are written by `words`, which errors use too.

pub mod charts;
pub mod terms;
mod view;

pub mod clients;
pub mod scores;

pub mod figures;

pub mod standing;
pub mod stats;

pub mod plan;
pub mod proof;

pub mod budget;
pub mod compare;
pub mod drift;
pub mod fec;
pub mod import;
pub mod link;
pub mod over_time;
pub mod recovery;
pub mod replay;
pub mod review;
pub mod sample;
pub mod simulate;
pub mod sweep;

pub use view::{Action, Finding, View};

use crate::questions::Question;

/// A question whose answer can be shown.
pub trait Presented: Question<About: terms::Premises> {
    /// Where a view has room for only one title, it shows `title`.
    fn view(&self, about: &Self::About, answer: &Self::Answer, title: usize) -> View;
}
