//! Planning a frame: from scenes and 2D calls to a draw list. Nothing here touches Vulkan.
//!
//! For each eye, [`gather`] lists what can be seen as sortable items, and [`emit`] turns runs of them into draws.

mod billboards;
mod debug;
mod effects;
mod emit;
mod eye;
mod flares;
mod gather;
mod item;
mod lighting;
mod occlusion;
pub mod overlay;
pub mod painter;
mod portal;
mod shadows;
mod sky;
pub mod targets;

use crate::assets::Problems;
use crate::assets::models::Models;
use crate::assets::skins::Skins;
use crate::draw_list::Command;
use crate::material::programs::Utility;
use crate::world::World;
use crate::world::visibility::Sight;
use crate::{MaterialId, Scene, Settings, View};
use eye::Eye;
use glam::{Vec3, Vec4};
use painter::Painter;
use vkarena_space::{Fov, Rect};

/// The materials that the renderer itself asks the game's scripts for.
#[derive(Clone, Copy, Default)]
pub struct Specials {
    pub flare: Option<MaterialId>,
    pub sun: Option<MaterialId>,
    pub projected_shadow: Option<MaterialId>,
}

/// The angles that are drawn, and where the view starts.
#[derive(Clone, Copy)]
pub struct Projection {
    pub fov: Fov,
    pub weapon_fov: Fov,
    pub near: f32,
}

/// What a view is made from.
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
    pub specials: Specials,
    pub sun: Vec3,
    pub visible_probes: &'a [u32],
}

/// Memory that is kept from frame to frame.
#[derive(Default)]
pub struct Planner {
    /// For the player's eye, and for the one behind a mirror or portal.
    gathered: [gather::Gathered; 2],
    scratch: emit::Scratch,
    flares: flares::Flares,
}

impl Planner {
    pub fn enter(&mut self, world: &World) {
        self.gathered.iter_mut().for_each(|gathered| gathered.enter(Sight::new(world), world));
        self.flares = Default::default();
    }

    pub fn draw(&mut self, inputs: &Inputs, painter: &mut Painter) {
        let (eye, [main, beyond]) = (Eye::new(inputs), &mut self.gathered);
        main.gather(inputs, &eye, painter.materials);
        if let Some(beyond_eye) = portal::eye_beyond(inputs, &eye, main, painter.materials) {
            beyond.gather(inputs, &beyond_eye, painter.materials);
            begin(inputs, &beyond_eye, painter, true);
            emit::all(inputs, &beyond_eye, beyond, &mut self.scratch, painter);
            if inputs.settings.portal_only {
                return;
            }
            begin(inputs, &eye, painter, false);
        } else {
            begin(inputs, &eye, painter, true);
        }
        emit::all(inputs, &eye, main, &mut self.scratch, painter);
        self.flares.draw(inputs, &eye, &main.flares, painter);
    }
}

/// Sets the viewport and clears what earlier drawing left in it.
fn begin(inputs: &Inputs, eye: &Eye, painter: &mut Painter, may_clear_colour: bool) {
    painter.push(Command::Viewport { viewport: inputs.rect, scissor: eye.scissor });
    let background = if inputs.view.hyperspace {
        Some((inputs.view.time_ms & 255) as f32 / 255.0 * f32::from(1u8 << painter.programs.style.brightness_bits))
    } else {
        (inputs.settings.fast_sky != 0 && inputs.world.is_some()).then_some(0.0)
    };
    // A clear is a draw like any other, so the device need not stop for it.
    match background.filter(|_| may_clear_colour) {
        Some(grey) => painter.cover(Utility::ClearAll, &[], Vec4::splat(grey).with_w(1.0), 0.0),
        None if painter.depth_is_used() => painter.cover(Utility::ClearDepth, &[], Vec4::ZERO, 0.0),
        None => {}
    }
}
