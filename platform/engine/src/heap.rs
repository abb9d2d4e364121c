//! Keeping glibc's heaps small. Decoding and compiling free much memory in the workers' heaps, where play would never
//! use it again, so while loading it goes straight back to the system.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn set_loading(is_loading: bool) {
    let kept = if is_loading { 64 << 10 } else { 4 << 20 };
    // SAFETY: these only change when free pages are given back.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, kept);
        libc::mallopt(libc::M_TRIM_THRESHOLD, kept * 2);
        libc::malloc_trim(0);
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn set_loading(_: bool) {}
