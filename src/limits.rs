//! The largest inputs that are accepted. `docs/scenario.md` lists them for users.

/// Rows in one audience.
pub const ROWS: usize = 2_000_000;
/// Rows over all titles, counting a shared audience once for each title that uses it.
pub const ROWS_OVER_TITLES: usize = 10_000_000;
/// Titles in a scenario.
pub const TITLES: usize = 500;
/// Layers in a title, and rungs in a ladder.
pub const LAYERS: u32 = 64;
/// Packets in a block, source and parity together.
pub const BLOCK_PACKETS: u32 = 32_768;
/// Steps of `step_kbps` up to a title's highest useful rate.
pub const GRID_STEPS: usize = 100_000;
/// Points on a curve.
pub const CURVE_POINTS: usize = 10_000;
/// Rows, and columns, of a utility table.
pub const TABLE_SIDE: usize = 64;
/// Elementary steps that one exact search may take: some seconds of work.
pub const SEARCH_STEPS: f64 = 3e9;
/// Table cells that one exact search may hold.
pub const SEARCH_CELLS: f64 = 1e8;
