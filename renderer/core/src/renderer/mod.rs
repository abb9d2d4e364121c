//! The public face of the renderer. Its methods are in files by subject.

mod fov;
mod fov_limit;
mod frame;
mod hud;
mod queries;
mod register;
mod reports;
mod warm;

pub use frame::Statistics;
pub use reports::{REPORTS, Report};

use crate::assets::materials::Materials;
use crate::assets::models::Models;
use crate::assets::skins::Skins;
use crate::assets::{Loader, Problems};
use crate::gpu::{DeviceInfo, Feedback, Gpu, Tuning};
use crate::material::programs::Programs;
use crate::view::overlay::Overlay;
use crate::view::painter::Frame;
use crate::view::targets::Targets;
use crate::view::{Planner, Specials};
use crate::world::World;
use crate::world::marks::Marker;
use crate::{Host, MaterialId, Result, Settings, VideoSlot, Window};
use std::path::PathBuf;
use vkarena_formats::search_path::SearchPath;

/// What a [`Renderer`] is made with.
#[non_exhaustive]
pub struct Options {
    /// The size in pixels that frames are laid out for.
    pub size: [u32; 2],
    /// Where frames go. Without one they stay off screen, for [`Renderer::capture`].
    pub window: Option<Box<dyn Window>>,
    /// Where compiled pipelines are kept between runs.
    pub cache_folder: Option<PathBuf>,
    /// The cvars.
    pub settings: Settings,
}

impl Options {
    /// Off screen, with no cache and the default settings.
    pub fn new(size: [u32; 2]) -> Self {
        Self { size, window: None, cache_folder: None, settings: Settings::default() }
    }
}

/// Everything that [`Renderer::reset`] forgets.
struct Content {
    materials: Materials,
    models: Models,
    skins: Skins,
    world: Option<World>,
    specials: Specials,
    /// What the game may put on sprites, polygons and the screen, and whether on models too.
    loose_materials: Vec<(MaterialId, bool)>,
    video_materials: Vec<(VideoSlot, MaterialId)>,
    problems: Problems,
}

/// The renderer. See the crate's documentation for the order of calls.
pub struct Renderer {
    gpu: Gpu,
    /// After `gpu`, whose surface must go first.
    window: Option<Box<dyn Window>>,
    settings: Settings,
    /// Settings and size change between frames, never within one.
    next: (Settings, [u32; 2]),
    targets: Targets,
    programs: Programs,
    content: Content,
    frame: Frame,
    planner: Planner,
    overlay: Overlay,
    marker: Marker,
    lens: fov::Lens,
    hud: hud::Hud,
    feedback: Feedback,
    statistics: Statistics,
    planning: std::time::Duration,
}

impl Content {
    fn new(host: &mut dyn Host, gpu: &mut Gpu, settings: &Settings) -> Self {
        let problems = Problems::default();
        Self {
            materials: Materials::new(&mut Loader { host, gpu, settings, problems: &problems }),
            models: Models::default(),
            skins: Skins::default(),
            world: None,
            specials: Specials::default(),
            loose_materials: Vec::new(),
            video_materials: Vec::new(),
            problems,
        }
    }
}

impl Renderer {
    /// Opens a device. No files are known until [`Self::reset`].
    pub fn new(options: Options) -> Result<Self> {
        let Options { size, window, cache_folder, settings } = options;
        let mut gpu = Gpu::new(window.as_deref(), &settings, cache_folder.as_deref())?;
        let size = size.map(|side| side.max(1));
        let targets = Targets::new(size, &settings, &gpu.info);
        Ok(Self {
            content: Content::new(&mut SearchPath::default(), &mut gpu, &settings),
            gpu,
            window,
            settings,
            next: (settings, size),
            targets,
            programs: Programs::new(targets.style),
            frame: Frame::default(),
            planner: Planner::default(),
            overlay: Overlay::default(),
            marker: Marker::default(),
            lens: fov::Lens::default(),
            hud: hud::Hud::default(),
            feedback: Feedback::default(),
            statistics: Statistics::default(),
            planning: Default::default(),
        })
    }

    /// Forgets the map and everything registered, applies the settings, and reads the host's shader scripts.
    pub fn reset(&mut self, host: &mut dyn Host) {
        self.gpu.clear();
        self.lens.forget_level();
        self.discard_frame();
        self.apply_next();
        self.programs.whites_are_one = self.settings.overbright() == 0;
        self.content = Content::new(host, &mut self.gpu, &self.settings);
    }

    /// Takes effect with the next frame. Cvars that need a restart take full effect with [`Self::reset`]; those
    /// for textures, light and curves also hold at once for whatever is loaded from now on.
    pub fn set_settings(&mut self, settings: Settings) {
        self.next.0 = settings;
    }

    /// Lays the next frames out for another size.
    pub fn resize(&mut self, size: [u32; 2]) {
        self.next.1 = size.map(|side| side.max(1));
    }

    /// The size that frames are laid out for.
    pub fn size(&self) -> [u32; 2] {
        self.targets.size
    }

    /// The device that draws.
    pub fn device(&self) -> &DeviceInfo {
        &self.gpu.info
    }

    /// Makes the next frame fail as if the driver had returned this code. For testing recovery.
    pub fn inject_fault(&mut self, code: ash::vk::Result) {
        self.gpu.inject_fault(code);
    }

    /// Answers whether anything changed.
    fn apply_next(&mut self) -> bool {
        let (settings, size) = self.next;
        if (settings, size) == (self.settings, self.targets.size) {
            return false;
        }
        if Tuning::from(&settings) != Tuning::from(&self.settings) {
            self.gpu.tune(Tuning::from(&settings));
        }
        (self.settings, self.targets) = (settings, Targets::new(size, &settings, &self.gpu.info));
        if std::mem::replace(&mut self.programs.style, self.targets.style) != self.targets.style {
            self.content.materials.all.iter_mut().for_each(|material| material.passes.clear());
        }
        self.discard_frame();
        true
    }
}
