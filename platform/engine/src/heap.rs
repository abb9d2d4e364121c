//! Keeping glibc's heaps small. Decoding and compiling free much memory in the workers' heaps, where play would never
//! use it again.

/// A software driver's compiler frees so much that the peak is a tenth lower if it goes straight back to the system.
/// That slows loading by page faults, so it is not done for a GPU.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn set_loading(is_loading: bool, device_is_software: bool) {
    let kept = if is_loading { 64 << 10 } else { 4 << 20 };
    // SAFETY: these only change when free pages are given back.
    unsafe {
        if device_is_software {
            libc::mallopt(libc::M_MMAP_THRESHOLD, kept);
            libc::mallopt(libc::M_TRIM_THRESHOLD, kept * 2);
        }
        if device_is_software || !is_loading {
            libc::malloc_trim(0);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn set_loading(_: bool, _: bool) {}
