//! How a thread sleeps until another is done, on Windows.
//!
//! A swapchain call may send a message to the window and wait for the answer, so the window's thread answers sent
//! messages while it sleeps. Posted messages and input stay in its queue, for the host.

use crate::signal::lock;
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, HandleOrNull, OwnedHandle};
use std::ptr::{null, null_mut};
use std::sync::{Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use windows_sys::Win32::Foundation::WAIT_OBJECT_0;
use windows_sys::Win32::System::Threading::{CreateEventW, INFINITE, SetEvent};
use windows_sys::Win32::UI::WindowsAndMessaging::{
    MSG, MWMO_INPUTAVAILABLE, MsgWaitForMultipleObjectsEx, PM_NOREMOVE, PM_QS_SENDMESSAGE, PeekMessageW, QS_SENDMESSAGE,
};

/// What a wait for one handle answers when a message has ended it.
const MESSAGE_ARRIVED: u32 = WAIT_OBJECT_0 + 1;

/// Sleeps until the handle is signalled, the time is up, or a message is sent. Answers true if it was a message.
fn wait_or_answer(handle: BorrowedHandle, timeout: Option<Duration>) -> bool {
    let rounded_up = |time: Duration| time.as_micros().div_ceil(1000).try_into().unwrap_or(INFINITE);
    let milliseconds = timeout.map_or(INFINITE, rounded_up);
    let handles = [handle.as_raw_handle()];
    // SAFETY: the handle is borrowed, so it is open.
    let outcome =
        unsafe { MsgWaitForMultipleObjectsEx(1, handles.as_ptr(), milliseconds, QS_SENDMESSAGE, MWMO_INPUTAVAILABLE) };
    if outcome == MESSAGE_ARRIVED {
        // SAFETY: it has a place for a message. Looking is what runs the window procedure for those that were sent.
        unsafe { PeekMessageW(&mut MSG::default(), null_mut(), 0, 0, PM_NOREMOVE | PM_QS_SENDMESSAGE) };
    }
    outcome == MESSAGE_ARRIVED
}

/// An event, which stays set until it has woken one thread.
pub struct Sleep(OwnedHandle);

impl Default for Sleep {
    fn default() -> Self {
        // SAFETY: the handle is new, or null.
        let event = unsafe { HandleOrNull::from_raw_handle(CreateEventW(null(), 0, 0, null())) };
        Self(event.try_into().expect("the process has run out of handles"))
    }
}

impl Sleep {
    pub fn wake(&self) {
        // SAFETY: the event is open.
        unsafe { SetEvent(self.0.as_raw_handle()) };
    }

    /// Returns when `done` holds, or after `timeout`. The mutex is unlocked meanwhile.
    pub fn until<'a, T>(
        &self,
        mutex: &'a Mutex<T>,
        mut guard: MutexGuard<'a, T>,
        timeout: Option<Duration>,
        done: impl Fn(&T) -> bool,
    ) -> MutexGuard<'a, T> {
        let started = Instant::now();
        loop {
            let left = timeout.map(|time| time.saturating_sub(started.elapsed()));
            if done(&guard) || left == Some(Duration::ZERO) {
                return guard;
            }
            drop(guard);
            wait_or_answer(self.0.as_handle(), left);
            guard = lock(mutex);
        }
    }
}

pub fn join(thread: JoinHandle<()>) {
    while wait_or_answer(thread.as_handle(), None) {}
    // A panic was reported when it happened.
    thread.join().ok();
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::signal::Signal;
    use std::sync::Arc;
    use windows_sys::Win32::UI::WindowsAndMessaging::*;

    /// Only a thread that does not answer at all takes this long.
    const GIVE_UP_MS: u32 = 20_000;

    /// Has another thread post a message and send one, while this one runs `wait`. The flag says that it was answered.
    fn check(wait: impl FnOnce(&Mutex<Option<bool>>, &Signal, JoinHandle<()>)) {
        let class = windows_sys::w!("STATIC");
        // SAFETY: the class is the system's own.
        let window =
            unsafe { CreateWindowExW(0, class, null(), 0, 0, 0, 1, 1, HWND_MESSAGE, null_mut(), null_mut(), null()) };
        assert!(!window.is_null());
        let address = window as usize;
        let shared = Arc::new((Mutex::new(None), Signal::default()));
        let senders = shared.clone();
        let sender = std::thread::spawn(move || {
            // SAFETY: the window lasts as long as its thread, and neither message has parameters.
            let answered = unsafe {
                PostMessageW(address as _, WM_APP, 0, 0);
                SendMessageTimeoutW(address as _, WM_NULL, 0, 0, SMTO_NORMAL, GIVE_UP_MS, null_mut()) != 0
            };
            *lock(&senders.0) = Some(answered);
            senders.1.notify();
        });
        wait(&shared.0, &shared.1, sender);
        assert_eq!(*lock(&shared.0), Some(true), "the sent message is answered");
        // SAFETY: it has a place for a message.
        let posted = unsafe { PeekMessageW(&mut MSG::default(), window, WM_APP, WM_APP, PM_REMOVE) };
        assert!(posted != 0, "the posted message is left for the host");
    }

    #[test]
    fn a_wait_answers_sent_messages_and_leaves_posted_ones() {
        for timeout in [None, Some(Duration::from_secs(60))] {
            check(|answered, signal, _| drop(signal.wait(answered, timeout, Option::is_some)));
        }
    }

    #[test]
    fn so_does_a_join() {
        check(|_, _, sender| join(sender));
    }
}
