//! Progress bars. They go to standard error, and only when that is a terminal.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use wavefolk_core::terrain::Job;

pub fn bar(message: &'static str, length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3}% {eta}").expect("the template is valid");
    ProgressBar::new(length).with_style(style).with_message(message).with_finish(ProgressFinish::AndClear)
}

/// Does `work`, and shows the job's progress if it takes a while.
pub fn watch<T>(job: &Job, work: impl FnOnce() -> T) -> T {
    let (working, done) = mpsc::channel::<()>();
    thread::scope(|scope| {
        // Without the thread there is no bar, and nothing worse.
        _ = thread::Builder::new().spawn_scoped(scope, move || {
            let mut shown = None;
            while done.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                let (stage, fraction) = job.progress();
                let bar = shown.get_or_insert_with(|| bar(stage, 1000));
                bar.set_message(stage);
                bar.set_position((fraction * 1000.0) as u64);
            }
        });
        let _working = working;
        work()
    })
}
