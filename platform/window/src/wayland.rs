//! The Wayland objects behind an SDL window.

use sdl2::sys;
use std::ffi::c_void;
use std::ptr::NonNull;

/// `SDL_SysWMinfo` as SDL fills it in on Wayland. The bindings leave it opaque.
#[repr(C)]
struct Info {
    version: sys::SDL_version,
    subsystem: u32,
    /// The display and the surface come first, in a union of 64 bytes.
    handles: [Option<NonNull<c_void>>; 64 / size_of::<usize>()],
}

/// Its `wl_display` and `wl_surface`.
pub fn handles(window: &sdl2::video::Window) -> Option<[NonNull<c_void>; 2]> {
    if window.subsystem().current_video_driver() != "wayland" {
        return None;
    }
    let sdl2::version::Version { major, minor, patch } = sdl2::version::version();
    let mut info =
        Info { version: sys::SDL_version { major, minor, patch }, subsystem: 0, handles: Default::default() };
    // SAFETY: the window is open, and the structure has SDL's layout and size.
    let known = unsafe { sys::SDL_GetWindowWMInfo(window.raw(), (&raw mut info).cast()) } == sys::SDL_bool::SDL_TRUE;
    if known { Some([info.handles[0]?, info.handles[1]?]) } else { None }
}
