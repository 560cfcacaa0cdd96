//! A progress bar for long work, on a terminal only, and Ctrl-C for a live pipe.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::input::iq::{bytes_read, stdin};
use crate::run::batch::Batch;

/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(700);
const INTERRUPTED: i32 = 130;

pub(super) fn during<T>(batch: &Batch, quiet: bool, work: impl FnOnce() -> T) -> T {
    let is_live = batch.pipes() > 0;
    if is_live {
        // Without a handler Ctrl-C ends the program as usual, which is no reason not to run.
        drop(ctrlc::set_handler(|| {
            if stdin::stop() {
                std::process::exit(INTERRUPTED);
            }
        }));
    }
    if quiet || !std::io::stderr().is_terminal() {
        return work();
    }
    let (done, is_done) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let is_running = |wait| is_done.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if is_running(PATIENCE) {
                let bar = bar(batch, is_live);
                while is_running(Duration::from_millis(100)) {
                    bar.set_position(bytes_read());
                }
                bar.finish_and_clear();
            }
        });
        let result = work();
        drop(done);
        result
    })
}

fn bar(batch: &Batch, is_live: bool) -> ProgressBar {
    let total = batch.files().iter().filter_map(|path| path.metadata().ok()).map(|about| about.len()).sum();
    let template = if is_live {
        "{spinner} {bytes} read; Ctrl-C reports on what has arrived"
    } else {
        "{wide_bar} {bytes} of {total_bytes}, {eta} left"
    };
    ProgressBar::new(total)
        .with_style(ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()))
}
