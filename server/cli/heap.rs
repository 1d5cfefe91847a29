//! Huge pages for a command that fills a fresh heap once and ends.

/// A fifth of the time to check a large grammar goes to page faults, one for every 4 KiB. This has glibc grow its heap
/// in one step, and asks for 2 MiB pages there. It is only advice, so a refusal is ignored.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn prefer_huge_pages() {
    const HUGE_PAGE: usize = 2 << 20;
    const HEAP: usize = 12 * HUGE_PAGE;
    // SAFETY: these set thresholds of the allocator, and touch no memory of ours.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, (HEAP + HUGE_PAGE) as i32);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * HEAP as i32);
    }
    let mut block = Vec::<u8>::with_capacity(HEAP);
    let start = block.as_mut_ptr().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    // SAFETY: the range lies inside `block`, and this advice leaves its content alone.
    unsafe { libc::madvise(start.cast(), HEAP - HUGE_PAGE, libc::MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prefer_huge_pages() {}
