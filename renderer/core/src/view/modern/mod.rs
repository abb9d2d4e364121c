//! What `r_modern` adds to a view. None of it runs while that is off.
//!
//! The solid surfaces are first drawn into a [`geometry`] buffer. From that, [`ambient_occlusion`], [`sun_shadows`] and
//! [`model_shadows`] each multiply one picture of shade, at half size. That is blurred, and multiplies the classic
//! picture before its dynamic lights and blended surfaces are drawn. [`tone_map`] comes last.

mod ambient_occlusion;
mod geometry;
mod model_shadows;
mod screen;
mod sun_shadows;
pub mod tone_map;

use super::Inputs;
use super::emit::{Emitter, Scratch};
use super::encoder::Encoder;
use super::eye::Eye;
use super::gather::Gathered;
use super::targets::Targets;
use crate::Settings;
use crate::material::programs::{ScreenShader, Utility};
use screen::{Uniforms, screen_shader};
use vkarena_formats::script::{Blend, Factor};
use vkarena_vulkan::draw_list::Target;

const BLUR: ScreenShader = screen_shader!("blur", 1, Blend::REPLACE);
const DOUBLED_FILTER: Blend = Blend { source: Factor::DstColour, destination: Factor::SrcColour };
const SHADE: ScreenShader = ScreenShader { tests_depth: true, ..screen_shader!("shade", 2, DOUBLED_FILTER) };

/// In the order that they run.
pub const SHADERS: [&ScreenShader; 6] =
    [&ambient_occlusion::SHADER, &sun_shadows::SHADER, &model_shadows::SHADER, &BLUR, &SHADE, &tone_map::SHADER];

/// Memory that is kept from frame to frame.
#[derive(Default)]
pub struct Modern {
    sun: sun_shadows::SunShadows,
    models: model_shadows::ModelShadows,
}

/// Every shader that these settings use, with its target.
pub fn utilities(targets: &Targets, settings: &Settings) -> Vec<(Utility, Target)> {
    let shades = targets.has_geometry;
    let uses = [
        (Target::Shade, shades),
        (Target::Shade, shades && settings.sun_shadows),
        (Target::Shade, shades && settings.model_shadows),
        (Target::BlurredShade, shades),
        (targets.world, shades),
        (targets.overlay, targets.has_tone_map),
    ];
    let used = SHADERS.into_iter().zip(uses).filter(|&(_, (_, is_used))| is_used);
    used.map(|(shader, (target, _))| (Utility::Screen(shader), target)).collect()
}

impl Modern {
    /// Draws all that comes before the view itself.
    pub fn prepare(
        &mut self,
        inputs: &Inputs,
        eye: &Eye,
        gathered: &Gathered,
        scratch: &mut Scratch,
        encoder: &mut Encoder,
    ) {
        let view_target = encoder.target;
        geometry::draw_view(&mut Emitter::new(inputs, eye, gathered, scratch, encoder));
        ambient_occlusion::draw(inputs, encoder);
        if let Some(world) = inputs.world {
            self.sun.draw(world, inputs, eye, scratch, encoder);
            self.models.draw(inputs, eye, scratch, encoder);
        }
        screen::shade_pass(Target::BlurredShade, &BLUR, &[Target::Shade], Uniforms::default(), inputs.rect, encoder);
        encoder.target = view_target;
    }
}

/// Multiplies what the view has so far. The weapon is in no geometry buffer, and is left out by its depth.
pub fn apply_shade(encoder: &mut Encoder) {
    let uniforms = Uniforms { depth: super::eye::WEAPON_DEPTH, ..Uniforms::default() };
    screen::fullscreen(&SHADE, &[Target::Geometry, Target::BlurredShade], uniforms, encoder);
}
