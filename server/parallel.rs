//! Jobs side by side.
//!
//! These take threads and not a pool: a pool's worker that waits takes on other jobs, and one of those may want the
//! very fact that the worker is in the middle of computing.

use std::sync::atomic::{AtomicUsize, Ordering};

/// For a grammar with fewer productions, or a text with fewer bytes, starting a thread costs more than it saves.
pub const PRODUCTIONS: usize = 1000;
pub const BYTES: usize = 48 << 10;

/// Runs both jobs, side by side if that is worth it.
pub fn both<A, B: Send>(is_worth_it: bool, here: impl FnOnce() -> A, beside: impl FnOnce() -> B + Send) -> (A, B) {
    if !is_worth_it {
        return (here(), beside());
    }
    let move_away = mover();
    std::thread::scope(|scope| {
        let other = scope.spawn(move || {
            move_away();
            // glibc would grow this thread's heap a page at a time, with a system call for each.
            drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 19)));
            beside()
        });
        std::thread::yield_now();
        (here(), other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// What a new thread calls to leave this one's core. In a virtual machine, Linux often starts it on that core and
/// takes longer to move it than these jobs last.
#[cfg(target_os = "linux")]
fn mover() -> impl FnOnce() + Send {
    use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
    let taken = sched_getcpu();
    move || {
        if let (true, Ok(allowed)) = (sched_getcpu() == taken && taken < CpuSet::MAX_CPU, sched_getaffinity(None)) {
            let mut others = allowed;
            others.unset(taken);
            // It fails if there is no other core, and then the thread stays.
            let _ = sched_setaffinity(None, &others).and_then(|()| sched_setaffinity(None, &allowed));
        }
    }
}

#[cfg(not(target_os = "linux"))]
fn mover() -> impl FnOnce() + Send {
    || ()
}

/// Does `work` on each job, two at a time. More would add up their memory.
pub fn for_each<T: Sync>(jobs: &[T], work: impl Fn(&T) + Sync) {
    let next = AtomicUsize::new(0);
    let drain = || std::iter::from_fn(|| jobs.get(next.fetch_add(1, Ordering::Relaxed))).for_each(&work);
    both(true, drain, drain);
}
