//! Two jobs on two cores.

/// Below this many productions, starting a thread costs more than it saves.
const LARGE: usize = 1000;

/// Runs both jobs, side by side if the grammar has many `productions`.
///
/// This takes a thread and not a pool: a pool's worker that waits takes on other jobs, and one of those may want the
/// very fact that the worker is in the middle of computing.
pub fn both<A, B: Send>(productions: usize, here: impl FnOnce() -> A, beside: impl FnOnce() -> B + Send) -> (A, B) {
    if productions < LARGE {
        return (here(), beside());
    }
    std::thread::scope(|scope| {
        let other = scope.spawn(beside);
        (here(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
