//! Slow work spread over a few threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use super::job::Job;
use crate::problem::Problem;

/// The host is playing meanwhile, and needs the other cores.
const MOST_THREADS: usize = 4;

/// Maps `items` in order, with progress. Each thread has its own `State` to work in.
///
/// The threads end with the call: a pool's would outlive a plugin that the host unloads.
pub fn map<T: Sync, State: Default, U: Send + Sync>(
    items: &[T],
    label: &'static str,
    job: &Job,
    work: impl Fn(&T, &mut State) -> U + Sync,
) -> Result<Vec<U>, Problem> {
    let results = Vec::from_iter(items.iter().map(|_| OnceLock::new()));
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut state = State::default();
        loop {
            let index = next.fetch_add(1, Relaxed);
            if index >= items.len() || job.report(label, index, items.len()).is_err() {
                return;
            }
            results[index].get_or_init(|| work(&items[index], &mut state));
        }
    };
    let threads = thread::available_parallelism().map_or(1, usize::from).min(MOST_THREADS).min(items.len());
    thread::scope(|scope| {
        for _ in 1..threads {
            // A thread that cannot start leaves its share to the others.
            let _ = thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
    job.report(label, items.len(), items.len())?;
    Ok(results.into_iter().filter_map(OnceLock::into_inner).collect())
}
