use ash::vk;

/// Why the renderer could not go on. A broken image, script or model is never one of these: it is a warning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There is no loader, no driver, or no device that will do.
    #[error("no usable Vulkan device: {0}")]
    NoVulkan(String),
    /// The driver or the window went away. A new [`crate::Renderer`] may work.
    #[error("the Vulkan {0} was lost")]
    Lost(&'static str),
    /// Video or system memory ran out.
    #[error("Vulkan is out of memory; a higher r_picmip or a smaller window needs less")]
    OutOfMemory,
    /// Any other failure of the driver.
    #[error("Vulkan failed: {0}")]
    Driver(String),
    /// A map is missing or broken. The renderer is still usable.
    #[error("{file}: {cause}")]
    Map {
        /// The map's name.
        file: String,
        /// What is wrong with it.
        cause: String,
    },
}

/// What the renderer's fallible calls return.
pub type Result<T> = std::result::Result<T, Error>;

impl From<vk::Result> for Error {
    fn from(code: vk::Result) -> Self {
        match code {
            vk::Result::ERROR_DEVICE_LOST => Self::Lost("device"),
            vk::Result::ERROR_SURFACE_LOST_KHR => Self::Lost("surface"),
            vk::Result::ERROR_OUT_OF_DEVICE_MEMORY | vk::Result::ERROR_OUT_OF_HOST_MEMORY => Self::OutOfMemory,
            other => Self::Driver(format!("{other} ({other:?})")),
        }
    }
}

impl From<vkarena_vulkan::Error> for Error {
    fn from(error: vkarena_vulkan::Error) -> Self {
        match error {
            vkarena_vulkan::Error::NoVulkan(cause) => Self::NoVulkan(cause),
            vkarena_vulkan::Error::Code(code) => code.into(),
            vkarena_vulkan::Error::Driver(cause) => Self::Driver(cause),
        }
    }
}
