use ash::vk;

/// Why the back end could not go on. `vkarena-core` words it for players.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// There is no loader, no driver, or no device that will do.
    NoVulkan(String),
    /// A call failed with this code.
    Code(vk::Result),
    /// Any other failure.
    Driver(String),
}

pub type Result<T> = std::result::Result<T, Error>;

impl From<vk::Result> for Error {
    fn from(code: vk::Result) -> Self {
        Self::Code(code)
    }
}
