//! `r_sunShadows`: the map's shadows in the sun that its sky names, from three shadow maps of growing size.
//!
//! The lightmaps have those shadows already, blurred. So this only dims the shade a little and lifts what is in the
//! sun, which sharpens their edges. The cascades are centred on the eye and move in whole texels, so nothing shimmers.
//! They hold the faces that look away from the sun: a roof has no outside in a compiled map, and a lit face cannot
//! shadow itself.

use super::geometry::{self, Viewpoint};
use super::screen::{self, Uniforms, screen_shader};
use crate::material::Receives;
use crate::material::programs::ScreenShader;
use crate::view::Inputs;
use crate::view::emit::{Emitter, Scratch};
use crate::view::encoder::Encoder;
use crate::view::eye::Eye;
use crate::view::gather::Gathered;
use crate::view::targets::SUN_CASCADES;
use crate::world::World;
use crate::{Scene, Settings};
use glam::{Vec2, Vec3, vec4};
use vkarena_formats::script::Blend;
use vkarena_space::{Pose, Rect};
use vkarena_vulkan::draw_list::Target;

pub const SHADER: ScreenShader = screen_shader!("sun_shadows", 2, Blend::FILTER);
const RADII: [f32; SUN_CASCADES as usize] = [320.0, 1100.0, 4096.0];
/// How far the maps reach towards the sun, and away from it.
const REACH: f32 = 8192.0;
const IN_SHADE: f32 = 0.88;
const IN_SUN: f32 = 1.2;

#[derive(Default)]
pub struct SunShadows {
    /// Made on first use.
    casters: Option<Gathered>,
}

impl SunShadows {
    pub fn draw(&mut self, world: &World, inputs: &Inputs, eye: &Eye, scratch: &mut Scratch, encoder: &mut Encoder) {
        if !inputs.settings.sun_shadows || !encoder.materials.has_sun || inputs.sun.z <= 0.0 {
            return;
        }
        let casters = self.casters.get_or_insert_with(|| Gathered::for_world(world));
        let settings =
            Settings { no_vis: true, no_cull: false, lock_pvs: false, dynamic_light: false, ..*inputs.settings };
        let caster_inputs = Inputs { scene: &Scene::default(), settings: &settings, ..*inputs };
        let axes = Pose::looking_at(Vec3::ZERO, -inputs.sun).axes;
        let light = Pose { origin: eye.camera.origin + inputs.sun * REACH, axes };
        let side = encoder.targets.shadow_map_side;
        let mut own = [vec4(IN_SHADE, IN_SUN, side as f32, 0.0); 4];
        for (number, radius) in RADII.into_iter().enumerate() {
            let texel = 2.0 * radius / side as f32;
            let place = -Vec2::new(axes.left.dot(light.origin), axes.up.dot(light.origin));
            let shift = (place / texel).round() * texel - place;
            own[number] = vec4(shift.x, shift.y, radius, number as f32);
            let camera = Pose { origin: light.origin - axes.left * shift.x - axes.up * shift.y, axes };
            let from_behind = Eye::of_back_faces(&camera, radius, 2.0 * REACH);
            casters.gather(&caster_inputs, &from_behind, encoder.materials);
            let rect = Rect { x: (number as u32 * side) as i32, y: 0, width: side, height: side };
            let viewpoint = Viewpoint { camera, to_clip: from_behind.to_clip, target: Target::SunShadows, rect };
            let mut emitter = Emitter::new(&caster_inputs, &from_behind, casters, scratch, encoder);
            geometry::draw(&mut emitter, &viewpoint, |_, _| Some(Receives::Nothing));
        }
        let uniforms = Uniforms::for_light(inputs, &light, own);
        screen::shade_pass(
            Target::Shade,
            &SHADER,
            &[Target::Geometry, Target::SunShadows],
            uniforms,
            inputs.rect,
            encoder,
        );
    }
}
