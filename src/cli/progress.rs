//! Showing that long work goes on, and ending it early.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::stop::Stop;

/// The first Ctrl-C asks the work to stop with what it has. The second ends the program.
pub fn stop_on_ctrl_c() -> Stop {
    const INTERRUPTED: i32 = 130;
    let stop = Stop::default();
    // If these fail, Ctrl-C keeps its usual meaning.
    _ = flag::register_conditional_shutdown(SIGINT, INTERRUPTED, stop.flag())
        .and_then(|_| flag::register(SIGINT, stop.flag()));
    stop
}

/// For work of unknown length. It is drawn only on a terminal, and goes when it is dropped.
pub fn spinner(message: &'static str) -> ProgressBar {
    styled(ProgressBar::new_spinner(), "{spinner} {elapsed}  {wide_msg}", message)
}

/// The same for work of `total` steps.
pub fn bar(message: &'static str, total: u64) -> ProgressBar {
    styled(ProgressBar::new(total), "{msg} {bar:30} {pos}/{len}  Ctrl-C stops here", message)
}

fn styled(bar: ProgressBar, template: &str, message: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| bar.style());
    let bar = bar.with_style(style).with_message(message).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(100));
    }
    bar
}
