//! What the renderer needs from the program around it.

use ash::vk;
use vkarena_formats::search_path::SearchPath;

/// Files and videos. Only calls that take a host use it, and on the caller's thread.
pub trait Host {
    /// A file's bytes, or `None` if there is none. The name is relative and has forward slashes.
    fn read(&mut self, name: &str) -> Option<Vec<u8>>;

    /// The full names of the files in `folder` that end in `suffix`. A later script overrides an earlier one.
    fn list(&mut self, folder: &str, suffix: &str) -> Vec<String>;

    /// Whether a name that one script defines twice means the later definition, as in Quake3e.
    fn prefers_later_definitions(&self) -> bool {
        false
    }

    /// Starts a looping video for a `videoMap`. Its frames go to [`crate::Renderer::upload_video`].
    fn open_video(&mut self, _name: &str) -> Option<VideoSlot> {
        None
    }
}

/// The host's number for a video that is playing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VideoSlot(pub u8);

impl Host for SearchPath {
    fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        SearchPath::read(self, name).inspect_err(|error| log::warn!("{name}: {error}")).ok()?
    }

    fn list(&mut self, folder: &str, suffix: &str) -> Vec<String> {
        SearchPath::list(self, folder, suffix)
    }
}

/// A window to present to.
///
/// # Safety
/// `create_surface` must return a new surface of the instance it is given, and `loader` a working
/// `vkGetInstanceProcAddr`. Both, and the window behind them, must stay valid until this value is dropped.
pub unsafe trait Window {
    /// Makes the window's surface. The instance has every surface extension that the loader offers.
    fn create_surface(&self, instance: vk::Instance) -> Result<vk::SurfaceKHR, String>;

    /// The loader to use instead of the system's.
    fn loader(&self) -> Option<vk::PFN_vkGetInstanceProcAddr> {
        None
    }

    /// The size in pixels now, for window systems that leave it to the renderer.
    fn drawable_size(&self) -> Option<[u32; 2]> {
        None
    }
}
