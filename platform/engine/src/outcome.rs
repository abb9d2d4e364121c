//! Telling the launcher whether the renderer runs. Its only other source is the engine's output, and Quake3e has none
//! on Windows.

use crate::session::Session;
use std::{env, fs};

/// Names a file, which gets one line: the greeting, or `failed: CAUSE`.
const FILE: &str = "VKARENA_OUTCOME";

fn write(line: &str) {
    if let Some(file) = env::var_os(FILE) {
        // The game goes on without it.
        fs::write(file, line).ok();
    }
}

pub fn note_failure(cause: &str) {
    write(&format!("failed: {cause}"));
}

/// For after a start and before a shutdown. At both there is a renderer, unless it has failed.
pub fn note(session: &Session) {
    let Some(renderer) = &session.renderer else {
        return note_failure("Vulkan did not start, or has failed. The game's console says why.");
    };
    let version = env!("CARGO_PKG_VERSION");
    let device = renderer.device();
    let [width, height] = renderer.size();
    let family = session.family;
    write(&format!("vkarena {version} in {family:?}: {}, Vulkan {}, {width}x{height}", device.name, device.version));
}
