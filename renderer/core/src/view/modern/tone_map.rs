//! `r_toneMap`: light above white is rolled off instead of cut off, so that bright places keep their texture.

use super::screen::{self, Uniforms, screen_shader};
use crate::Settings;
use crate::material::programs::ScreenShader;
use crate::view::encoder::Encoder;
use glam::{Vec4, vec4};
use vkarena_formats::script::Blend;
use vkarena_vulkan::draw_list::Target;

pub const SHADER: ScreenShader = screen_shader!("tone_map", 2, Blend::REPLACE);
/// Makes up for what shade takes away, and for the shoulder.
const LIFT: f32 = 1.125;

/// Puts the world's target into the overlay. The world was drawn without overbright, which leaves room for that light.
pub fn compose(settings: &Settings, encoder: &mut Encoder) {
    // `r_cameraExposure`
    let exposure = LIFT * (settings.exposure - 1.0).exp2() / settings.white();
    let glow = if settings.bloom { Target::BloomDone } else { Target::Scene };
    let glow_strength = if settings.bloom { settings.bloom_intensity } else { 0.0 };
    let dither = settings.dither_amplitude();
    let overlay_scale = settings.white() * f32::from(1u8 << encoder.targets.style.brightness_bits);
    let own = [vec4(exposure, glow_strength, dither, overlay_scale), Vec4::ZERO, Vec4::ZERO, Vec4::ZERO];
    screen::fullscreen(&SHADER, &[Target::Scene, glow], Uniforms { own, ..Uniforms::default() }, encoder);
}
