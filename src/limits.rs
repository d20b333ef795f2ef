//! The largest inputs that are accepted. `docs/limits.md` lists them for users.

use crate::error::{Error, Result};

/// Rows in one audience.
pub const ROWS: usize = 2_000_000;
/// Rows over all audiences and conditions. One that titles share counts once.
pub const HELD_ROWS: usize = 4_000_000;
/// Rows that a result lists one by one, counting a shared audience for each title.
pub const LISTED_ROWS: usize = 2_000_000;
/// Rows, times the link changes of `unicast`, each of which allocates all anew.
pub const REALLOCATED_ROWS: usize = 20_000_000;
/// Titles in a scenario.
pub const TITLES: usize = 500;
/// Conditions in a scenario.
pub const CONDITIONS: usize = 16;
/// Layers in a title, and rungs in a ladder.
pub const LAYERS: u32 = 64;
/// Packets in a block, source and parity together.
pub const BLOCK_PACKETS: u32 = 32_768;
/// Steps of `step_kbps` up to a title's highest useful rate.
pub const GRID_STEPS: usize = 100_000;
/// Points on a curve.
pub const CURVE_POINTS: usize = 10_000;
/// Curves in `by_height`, and screens.
pub const HEIGHTS: usize = 64;
pub const SCREENS: usize = 16;
/// Sessions in an import, steps over all traces, and segments in one session.
pub const SESSIONS: usize = 100_000;
pub const TRACE_STEPS: usize = 5_000_000;
pub const SEGMENTS: usize = 100_000;
/// Rows, and columns, of a utility table.
pub const TABLE_SIDE: usize = 64;
/// Steps, as `methods::effort` counts them, in one plan, and in a call that makes many.
pub const PLAN_STEPS: f64 = 6e10;
pub const CALL_STEPS: f64 = 2e11;
/// Elementary steps that one exact search may take: some seconds of work.
pub const SEARCH_STEPS: f64 = 3e9;
/// Table cells that one exact search may hold.
pub const SEARCH_CELLS: f64 = 1e8;
/// Bytes in an imported file.
pub const FILE_BYTES: usize = 256 << 20;
/// Bytes that a workbook may unpack to.
pub const WORKBOOK_BYTES: usize = 256 << 20;
/// Bytes in one line of an imported table.
pub const LINE_BYTES: usize = 4 << 20;
/// Commas and opening brackets in imported JSON, which is held in memory whole.
pub const JSON_PARTS: usize = 5_000_000;
/// Sheets in a workbook, and tables in JSON.
pub const SHEETS: usize = 200;
/// Columns in an imported table.
pub const COLUMNS: usize = 2000;
/// Sequence numbers in a trace.
pub const TRACE_NUMBERS: usize = 10_000_000;
/// Joins and leaves of `relay`, and link changes of `unicast`.
pub const EVENTS: usize = 2000;
/// Viewers that `relay` places.
pub const RELAY_CLIENTS: usize = 200_000;
/// Packets in one simulated `unicast` stream, and in all the streams of one call.
pub const STREAM_PACKETS: f64 = 5e6;
pub const SIMULATED_PACKETS: f64 = 5e7;

/// Refuses a list at `path` that has over `most` of `what`.
pub fn check_count(path: &str, count: usize, what: &str, most: usize) -> Result<()> {
    if count <= most {
        Ok(())
    } else {
        Err(Error::over_limit(path, format!("found {count} {what}; keep at most {most}")))
    }
}
