//! `r_panini`: the world is drawn in plain perspective, then bent by [`Panini`]. The weapon comes after that, unbent.

use super::encoder::Encoder;
use crate::Settings;
use crate::material::programs::{ScreenShader, Utility};
use glam::{Vec2, Vec3, Vec4};
use vkarena_formats::script::Blend;
use vkarena_space::{Fov, Panini, Rect};
use vkarena_vulkan::draw_list::{Command, Target};

pub const SHADER: ScreenShader = ScreenShader {
    name: "panini",
    wgsl: include_str!("panini.wgsl"),
    textures: 1,
    blend: Blend::REPLACE,
    tests_depth: false,
};

/// Bends `from` in the perspective target into `to` in the encoder's.
pub fn bend(from: Rect, to: Rect, fov: Fov, settings: &Settings, encoder: &mut Encoder) {
    let half_size = Vec2::new(from.width as f32, from.height as f32) / 2.0;
    let centre = Vec2::new(from.x as f32, from.y as f32) + half_size;
    let coefficients = Vec3::from(Panini::new(fov, settings.panini).coefficients());
    encoder.push(Command::Viewport { viewport: to, scissor: to });
    encoder.fullscreen_with(
        Utility::Screen(&SHADER),
        [Target::Perspective.texture()].into_iter().collect(),
        &[coefficients.extend(0.0), Vec4::from((centre, half_size))],
    );
}
