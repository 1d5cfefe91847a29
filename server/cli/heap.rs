//! Tuning of the allocator for a command that fills a fresh heap once and ends.

/// A fifth of the time to check a large grammar goes to page faults, one for every 4 KiB. This has glibc grow its heap
/// beforehand, and asks for 2 MiB pages there. Pages that stay untouched cost nothing, and a refusal is ignored.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn tune() {
    const HUGE_PAGE: usize = 2 << 20;
    /// glibc takes nothing over 32 MiB from its heap.
    const BLOCK: usize = 15 * HUGE_PAGE;
    const BLOCKS: usize = 6;
    // SAFETY: these set thresholds of the allocator, and touch no memory of ours.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, (BLOCK + HUGE_PAGE) as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, (2 * BLOCKS * BLOCK) as i32);
        // Fast bins are merged in sweeps, which miss the cache all over a large heap.
        libc::mallopt(libc::M_MXFAST, 0);
    }
    let mut blocks: [Vec<u8>; BLOCKS] = Default::default();
    for block in &mut blocks {
        if block.try_reserve_exact(BLOCK).is_ok() {
            let start = block.as_mut_ptr().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
            // SAFETY: the range lies inside `block`, and this advice leaves its content alone.
            unsafe { libc::madvise(start.cast(), BLOCK - HUGE_PAGE, libc::MADV_HUGEPAGE) };
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn tune() {}
