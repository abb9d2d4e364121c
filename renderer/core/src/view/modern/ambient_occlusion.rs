//! `r_ssao`: corners and crevices get less light. This pass starts the shade, so without the cvar it writes 1.

use super::screen::{self, Uniforms, screen_shader};
use crate::material::programs::ScreenShader;
use crate::view::Inputs;
use crate::view::encoder::Encoder;
use glam::{Vec4, vec4};
use vkarena_formats::script::Blend;
use vkarena_vulkan::draw_list::Target;

pub const SHADER: ScreenShader = screen_shader!("ambient_occlusion", 1, Blend::REPLACE);
/// About half a player's height.
const RADIUS: f32 = 28.0;
const STRENGTH: f32 = 1.8;

pub fn draw(inputs: &Inputs, encoder: &mut Encoder) {
    let strength = if inputs.settings.ambient_occlusion { STRENGTH } else { 0.0 };
    let uniforms = Uniforms::for_view(inputs, [vec4(RADIUS, strength, 0.0, 0.0), Vec4::ZERO, Vec4::ZERO, Vec4::ZERO]);
    screen::shade_pass(Target::Shade, &SHADER, &[Target::Geometry], uniforms, inputs.rect, encoder);
}
