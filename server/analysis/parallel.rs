//! Jobs side by side.
//!
//! These take threads and not a pool: a pool's worker that waits takes on other jobs, and one of those may want the
//! very fact that the worker is in the middle of computing.

use std::sync::atomic::{AtomicUsize, Ordering};

/// Below this many productions, starting a thread costs more than it saves.
const LARGE: usize = 1000;

/// Runs both jobs, side by side if the grammar has many `productions`.
pub fn both<A, B: Send>(productions: usize, here: impl FnOnce() -> A, beside: impl FnOnce() -> B + Send) -> (A, B) {
    if productions < LARGE { (here(), beside()) } else { on_two_threads(here, beside) }
}

/// Does `work` on each job, two at a time. More would add up their memory.
pub fn for_each<T: Sync>(jobs: &[T], work: impl Fn(&T) + Sync) {
    let next = AtomicUsize::new(0);
    let drain = || std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed))).for_each(&work);
    on_two_threads(drain, drain);
}

fn on_two_threads<A, B: Send>(here: impl FnOnce() -> A, beside: impl FnOnce() -> B + Send) -> (A, B) {
    std::thread::scope(|scope| {
        let other = scope.spawn(beside);
        (here(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
