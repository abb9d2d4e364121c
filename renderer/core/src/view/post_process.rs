//! The full-screen passes between the world's render target and the screen.

use super::encoder::Encoder;
use super::{modern, stereo};
use crate::Settings;
use crate::material::programs::Utility;
use glam::{Vec2, Vec4, vec4};
use vkarena_space::Rect;
use vkarena_vulkan::draw_list::{Command, Target};

/// Puts a view of the world, which went to its own target, into the overlay. `r_dither` and `r_bloom_intensity` apply.
pub fn compose(rect: Rect, settings: &Settings, encoder: &mut Encoder) {
    let [width, height] = encoder.targets.size;
    encoder.push(Command::Viewport { viewport: Rect::of_size(width, height), scissor: rect });
    let uniforms = vec4(settings.dither_amplitude(), settings.bloom_intensity, 0.0, 0.0);
    if encoder.targets.has_tone_map {
        modern::tone_map::compose(settings, encoder);
    } else if settings.bloom {
        encoder.fullscreen(
            Utility::ComposeWithBloom,
            &[Target::Scene.texture(), Target::BloomDone.texture()],
            uniforms,
            0.0,
        );
    } else {
        encoder.fullscreen(Utility::Compose, &[Target::Scene.texture()], uniforms, 0.0);
    }
}

/// Adds the passes that run once in a frame: `r_bloom`, `r_gamma` and `r_anaglyphMode`.
pub fn finish(settings: &Settings, encoder: &mut Encoder) {
    let without_overbright = 1.0 / f32::from(1u8 << encoder.targets.style.brightness_bits);
    let gamma = vec4(without_overbright, 1.0 / settings.gamma, 1.0 / settings.white(), 0.0);
    if encoder.targets.is_stereo {
        encoder.target = Target::Screen;
        let uniforms = gamma.with_w(stereo::channels(settings.anaglyph).into());
        let eyes = [Target::BeforeGamma.texture(), Target::Scene.texture()];
        return encoder.fullscreen(Utility::Anaglyph, &eyes, uniforms, 0.0);
    }
    let has_scene = encoder.plan.list.passes[Target::Scene as usize].spec.is_some();
    if settings.bloom && has_scene {
        bloom(settings, encoder);
    }
    if encoder.targets.overlay == Target::BeforeGamma {
        filter(Utility::Gamma, Target::BeforeGamma, Target::Screen, gamma, encoder);
    }
}

/// Keeps what is brighter than `r_bloom_threshold`, and blurs it across, then down.
fn bloom(settings: &Settings, encoder: &mut Encoder) {
    let targets = encoder.targets;
    let texel = 1.0 / Vec2::from(targets.spec(Target::BloomDone).size.map(|side| side as f32));
    let threshold = settings.bloom_threshold * settings.white() * f32::from(1u8 << targets.style.world_brightness_bits);
    let bright_pass = vec4(texel.x / 4.0, texel.y / 4.0, threshold, 0.0);
    filter(Utility::BloomBright, Target::Scene, Target::BloomBright, bright_pass, encoder);
    filter(Utility::BloomBlur, Target::BloomBright, Target::BloomAcross, Vec4::X * texel.x, encoder);
    filter(Utility::BloomBlur, Target::BloomAcross, Target::BloomDone, Vec4::Y * texel.y, encoder);
}

fn filter(utility: Utility, from: Target, to: Target, uniforms: Vec4, encoder: &mut Encoder) {
    encoder.target = to;
    encoder.fullscreen(utility, &[from.texture()], uniforms, 0.0);
}
