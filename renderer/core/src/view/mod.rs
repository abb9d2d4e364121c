//! Planning a frame: from scenes and 2D calls to a draw list. Nothing here changes what is loaded, or touches Vulkan.
//!
//! Start at [`planner`]. For each [`eye`], [`gather`] lists what can be seen as sortable [`item`]s. [`phases`] walks
//! them in order, [`emit`] merges runs of them into batches, and [`encoder`] appends a draw for each pass of a batch.

mod billboards;
mod debug;
mod effects;
mod emit;
pub mod encoder;
mod eye;
mod flares;
pub mod frame;
mod gather;
mod item;
mod lighting;
pub mod modern;
mod occlusion;
pub mod overlay;
pub mod panini;
mod phases;
pub mod planner;
mod portal;
mod post_process;
mod quads;
mod shadows;
mod sky;
mod sky_cube;
mod stereo;
pub mod targets;
pub mod ui;

use crate::assets::Problems;
use crate::assets::models::Models;
use crate::assets::skins::Skins;
use crate::content::SpecialMaterials;
use crate::world::World;
use crate::{Scene, Settings, View};
use glam::Vec3;
use vkarena_space::{Fov, Rect};

/// The angles that are drawn, and where the view starts.
#[derive(Clone, Copy)]
pub struct Projection {
    pub fov: Fov,
    pub weapon_fov: Fov,
    pub near: f32,
}

/// What a view is made from.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub scene: &'a Scene,
    pub view: &'a View,
    pub projection: Projection,
    /// In the target's pixels.
    pub rect: Rect,
    /// `None` for a view without one.
    pub world: Option<&'a World>,
    /// The map that inline models are part of, in any view.
    pub loaded_world: Option<&'a World>,
    pub models: &'a Models,
    pub skins: &'a Skins,
    pub problems: &'a Problems,
    pub settings: &'a Settings,
    pub special_materials: SpecialMaterials,
    /// Towards the sun.
    pub sun: Vec3,
    /// The flares whose occlusion queries passed in an earlier frame.
    pub visible_probes: &'a [u32],
    pub device_is_slow: bool,
    /// In stereo, how far the eye is to the left of the camera.
    pub stereo_offset: f32,
    /// Whether the Panini projection bends it.
    pub has_panini: bool,
    /// Whether the geometry buffer is drawn for it.
    pub has_geometry: bool,
}
