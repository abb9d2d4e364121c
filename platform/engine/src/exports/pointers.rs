//! Reading and writing through the engine's pointers.

/// Game code may put its structures anywhere, so nothing is assumed to be aligned.
///
/// # Safety
/// `from` must be null or readable.
pub unsafe fn read<T>(from: *const T) -> Option<T> {
    if from.is_null() {
        return None;
    }
    // SAFETY: the caller's promise.
    Some(unsafe { from.read_unaligned() })
}

/// # Safety
/// `to` must be null or writable.
pub unsafe fn write<T>(to: *mut T, value: T) {
    if !to.is_null() {
        // SAFETY: the caller's promise.
        unsafe { to.write_unaligned(value) }
    }
}
