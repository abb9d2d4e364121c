//! The C library's `setjmp` and `longjmp` on x86-64 Windows, where a jump unwinds each frame that it passes.

use std::cell::Cell;
use std::ffi::{c_int, c_void};

#[repr(C, align(16))]
struct JumpBuffer([u8; 256]);

thread_local!(static TARGET: Cell<*mut JumpBuffer> = const { Cell::new(std::ptr::null_mut()) });

// Rust cannot call a function that returns twice. Giving `_setjmp` the frame is what makes the jump unwind.
std::arch::global_asm!(
    ".globl call_after_setjmp",
    ".seh_proc call_after_setjmp",
    "call_after_setjmp:",
    "push rbx",
    ".seh_pushreg rbx",
    "push rsi",
    ".seh_pushreg rsi",
    "sub rsp, 40",
    ".seh_stackalloc 40",
    ".seh_endprologue",
    "mov rbx, rdx",
    "mov rsi, r8",
    "mov rdx, rsp",
    "call _setjmp",
    "test eax, eax",
    "jnz 2f",
    "mov rcx, rsi",
    "call rbx",
    "xor eax, eax",
    "2:",
    "add rsp, 40",
    "pop rsi",
    "pop rbx",
    "ret",
    ".seh_endproc",
);

unsafe extern "C" {
    fn call_after_setjmp(buffer: *mut JumpBuffer, function: *const c_void, argument: *const c_void) -> c_int;
    fn longjmp(buffer: *mut JumpBuffer, value: c_int) -> !;
}

/// Calls the function, and returns whether [`throw`] ended it.
///
/// # Safety
/// It must be a C function of this one argument, and no frame that a jump passes may own anything.
pub unsafe fn catch(function: *const c_void, argument: *const c_void) -> bool {
    let mut buffer = JumpBuffer([0; _]);
    TARGET.set(&raw mut buffer);
    // SAFETY: the caller's promise.
    let jumped = unsafe { call_after_setjmp(TARGET.get(), function, argument) } != 0;
    TARGET.set(std::ptr::null_mut());
    jumped
}

pub fn throw() -> ! {
    assert!(!TARGET.get().is_null(), "nothing expects a jump");
    // SAFETY: `catch` is still running, and its caller has vouched for the frames between.
    unsafe { longjmp(TARGET.get(), 1) }
}
