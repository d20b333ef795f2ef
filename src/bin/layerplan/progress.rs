//! A line on a terminal's standard error that shows a long command at work.

use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use layerplan::command::work_done;

const QUIET: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

static LINE: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);

/// Shows the line after a second, until [`finish`].
pub fn start() {
    if !io::stderr().is_terminal() {
        return;
    }
    LINE.set_style(
        ProgressStyle::with_template("{spinner} Working for {elapsed}{msg}").expect("the template is valid"),
    );
    thread::spawn(|| {
        thread::sleep(QUIET);
        LINE.set_draw_target(ProgressDrawTarget::stderr());
        while !LINE.is_finished() {
            LINE.set_message(work_done().map_or_else(String::new, |done| format!(": {done}")));
            LINE.tick();
            thread::sleep(TICK);
        }
    });
}

/// Clears the line while something else is written.
pub fn suspend<T>(write: impl FnOnce() -> T) -> T {
    LINE.suspend(write)
}

pub fn finish() {
    LINE.finish_and_clear();
}
