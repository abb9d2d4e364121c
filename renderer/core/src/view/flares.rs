//! The glare of a map's lights. An occlusion probe tells whether each can be seen; the answer comes a frame later,
//! which the fading hides.

use super::Inputs;
use super::effects::WHOLE_TEXTURE;
use super::encoder::Encoder;
use super::eye::Eye;
use super::overlay::flat_context;
use super::quads::Quads;
use crate::material::Effect;
use crate::material::parameters::Context;
use crate::material::programs::Utility;
use crate::world::Kind;
use glam::{Vec3, Vec4Swizzles};
use vkarena_space::{Rect, Viewport, hud_matrix};
use vkarena_vulkan::draw_list::{Command, Geometry, MAX_PROBES};

/// A light may be this far inside its lamp.
const DEPTH_SLACK: f32 = 24.0;

#[derive(Default)]
pub struct Flares {
    /// The surface and brightness of each flare, in this frame and the one before.
    shown: [Vec<(u32, f32)>; 2],
    last_ms: i32,
}

impl Flares {
    pub fn draw(&mut self, inputs: &Inputs, eye: &Eye, in_view: &[u32], encoder: &mut Encoder) {
        let (Some(world), Some(material), settings) = (inputs.world, inputs.specials.flare, inputs.settings) else {
            return;
        };
        if !settings.flares {
            return;
        }
        let fade = std::mem::replace(&mut self.last_ms, inputs.view.time_ms).abs_diff(self.last_ms) as f32 / 1000.0
            * settings.flare_fade;
        self.shown.swap(0, 1);
        let [shown, before] = &mut self.shown;
        shown.clear();
        let size = Rect::of_size(inputs.rect.width, inputs.rect.height);
        let to_clip = hud_matrix(size.width as f32, size.height as f32);
        for &index in in_view {
            let surface = &world.surfaces[index as usize];
            let (Kind::Flare { colour, normal }, origin) = (surface.kind, surface.bounds.centre()) else { continue };
            let facing =
                if normal == Vec3::ZERO { 1.0 } else { normal.dot((eye.camera.origin - origin).normalize_or_zero()) };
            let clip = eye.to_clip * origin.extend(1.0);
            if facing < 0.0 || clip.xyz().abs().max_element() >= clip.w || encoder.plan.list.probes.len() == MAX_PROBES
            {
                continue;
            }
            let (middle, distance) =
                (Viewport::from(size).to_pixel(clip.xyz() / clip.w).floor() + 0.5, clip.w.max(1.0));
            let square = |encoder: &mut Encoder, half: f32, depth: f32, colour: [u8; 4]| {
                let (first, list) = (encoder.plan.list.indices.len(), &mut encoder.plan.list);
                list.add_stamp(
                    [middle.with_z(depth), Vec3::NEG_X * half, Vec3::NEG_Y * half],
                    WHOLE_TEXTURE,
                    Vec3::ZERO,
                    colour,
                );
                list.batch_since(first, Geometry::Frame)
            };
            let probe = square(
                encoder,
                0.5,
                inputs.projection.near / (clip.w - DEPTH_SLACK).max(inputs.projection.near),
                [0; 4],
            );
            encoder.bare(Command::Probe, Utility::Probe, to_clip, &probe);
            encoder.plan.list.probes.push(index);

            let was = before.iter().find(|flare| flare.0 == index).map_or(0.0, |flare| flare.1);
            let brightness = (was + if inputs.visible_probes.contains(&index) { fade } else { -fade }).clamp(0.0, 1.0);
            shown.push((index, brightness));
            let half = size.width as f32 * (settings.flare_size / 640.0 + 8.0 / distance);
            let spread = half * settings.flare_coefficient.sqrt();
            let clear = surface
                .fog
                .map_or(1.0, |fog| world.fogs[usize::from(fog)].clearness(eye.camera.origin, origin, distance));
            let colour = colour * facing * brightness * clear * (spread / (distance + spread)).powi(2);
            if brightness > 0.0 {
                let glare =
                    square(encoder, half, 1.0, (colour * 255.0).extend(255.0).to_array().map(|channel| channel as u8));
                let entity = Default::default();
                let context = Context { to_clip, ..flat_context(&entity, inputs.view.time_ms, settings) };
                encoder.draw(material, Effect::Stages, &context, &glare);
            }
        }
    }
}
