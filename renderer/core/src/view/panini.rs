//! `r_panini`: the world is drawn in plain perspective, then bent by [`Panini`]. The weapon comes after that, unbent.

use super::encoder::Encoder;
use crate::Settings;
use crate::material::programs::{ScreenShader, Utility};
use glam::{Vec2, Vec3, Vec4};
use vkarena_formats::script::Blend;
use vkarena_space::{Fov, Panini, Rect};
use vkarena_vulkan::DeviceInfo;
use vkarena_vulkan::draw_list::{Command, Target};

pub const SHADER: ScreenShader = ScreenShader {
    name: "panini",
    wgsl: include_str!("panini.wgsl"),
    textures: 1,
    blend: Blend::REPLACE,
    tests_depth: false,
};

/// The target grows in steps, so that a slider does not make a new one in every frame.
const SCALE_STEP: f32 = 1.0 / 8.0;
/// The target grows to no more than this, which is twice a 5K screen. Beyond it the centre gets softer.
const MOST_PIXELS: f32 = 32e6;

/// The bending magnifies the centre, so the perspective picture needs as many more pixels to keep it sharp.
pub fn perspective_size(screen: [u32; 2], scene: [u32; 2], settings: &Settings, device: &DeviceInfo) -> [u32; 2] {
    let fov = settings.fov_on(screen[0] as f32 / screen[1] as f32);
    let wanted = (Panini::new(fov, settings.panini).magnification() / SCALE_STEP).ceil() * SCALE_STEP;
    let affordable = (MOST_PIXELS / (scene[0] as f32 * scene[1] as f32)).sqrt().max(1.0);
    scene.map(|side| ((side as f32 * wanted.min(affordable)) as u32).min(device.max_texture_size))
}

/// Bends `from` in the perspective target into `to` in the encoder's.
pub fn bend(from: Rect, to: Rect, fov: Fov, settings: &Settings, encoder: &mut Encoder) {
    let half_size = Vec2::new(from.width as f32, from.height as f32) / 2.0;
    let centre = Vec2::new(from.x as f32, from.y as f32) + half_size;
    let coefficients = Vec3::from(Panini::new(fov, settings.panini).coefficients());
    encoder.push(Command::Viewport { viewport: to, scissor: to });
    encoder.cover_with(
        Utility::Screen(&SHADER),
        [Target::Perspective.texture()].into_iter().collect(),
        &[coefficients.extend(0.0), Vec4::from((centre, half_size))],
    );
}
