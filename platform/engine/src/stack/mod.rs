//! The stack that tasks run on. SDL, drivers and overlays run on it too, so it has to be as good as a thread's own.

#[cfg(windows)]
mod committed;

#[cfg(windows)]
pub use committed::CommittedStack as TaskStack;
#[cfg(not(windows))]
pub use corosensei::stack::DefaultStack as TaskStack;

/// As much as a main thread has on Linux, and more than it has on Windows.
const BYTES: usize = 8 << 20;

pub fn new() -> std::io::Result<TaskStack> {
    TaskStack::new(BYTES)
}

#[cfg(test)]
mod tests;
