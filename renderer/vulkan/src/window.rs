//! What the back end needs of a window system.

use ash::vk;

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
