//! What only the page needs: its session, previews, work shared among workers, tabs that join questions, and lessons.

pub mod actions;
pub mod constants;
pub mod files;
#[cfg(feature = "tools")]
pub mod lessons;
pub mod parts;
pub mod pin;
pub mod plan;
pub mod proof;
mod strip;
pub mod tabs;
#[cfg(test)]
mod tests;
#[cfg(feature = "tools")]
pub mod video;
