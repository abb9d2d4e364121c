//! The engine shuts the renderer down from its signal handlers, on whichever thread a signal finds. Signals are
//! blocked while the module is at work, so they arrive between calls. Threads started meanwhile inherit that for good.

#[cfg(unix)]
pub fn blocked<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: both sets are initialised by these calls before they are read, and only this thread's mask changes.
    unsafe {
        let mut held = std::mem::zeroed();
        let mut before = std::mem::zeroed();
        libc::sigemptyset(&mut held);
        for signal in [libc::SIGTERM, libc::SIGINT, libc::SIGHUP, libc::SIGQUIT] {
            libc::sigaddset(&mut held, signal);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &held, &mut before);
        let result = work();
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
        result
    }
}

#[cfg(not(unix))]
pub fn blocked<T>(work: impl FnOnce() -> T) -> T {
    work()
}
