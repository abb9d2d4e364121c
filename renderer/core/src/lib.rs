//! A Vulkan renderer for id Tech 3 content: maps, shader scripts, models, sprites and 2D.
//!
//! The API is safe, and knows neither a window system nor an engine. A program
//!
//! 1. makes a [`Renderer`], for a [`Window`] or off screen;
//! 2. calls [`Renderer::reset`], then loads a map and registers models and materials through its [`Host`];
//! 3. for each frame, calls [`Renderer::begin_frame`], draws [`Scene`]s and [`Quad`]s, and calls
//!    [`Renderer::end_frame`].
//!
//! `examples/map_to_png.rs` does all of that. Warnings go to [`log`].
#![forbid(unsafe_code)]

mod assets;
mod content;
#[doc(hidden)]
pub mod dry_run;
mod error;
mod host;
mod material;
mod renderer;
mod scene;
pub mod settings;
mod view;
mod world;

pub use error::{Error, Result};
pub use host::{Host, VideoSlot};
pub use renderer::inspect::SurfaceInfo;
pub use renderer::{FovInEffect, Options, REPORTS, Renderer, Report, Statistics};
pub use scene::{Corner, Entity, EntityFlags, EntityKind, Light, Lighting, MaterialId, ModelId, Scene, SkinId, View};
pub use settings::Settings;
pub use view::overlay::Quad;
pub use vkarena_vulkan::{DeviceInfo, Window};
pub use {ash::vk, glam, vkarena_formats as formats, vkarena_space as space};
