//! Two-dimensional drawing.

use crate::projection::{Convention, Volume};
use glam::Mat4;

/// From pixels, origin at the top left, to clip space. Vulkan needs no flip.
pub fn hud_matrix(width: f32, height: f32) -> Mat4 {
    Convention::Vulkan.ortho(Volume { left: 0.0, right: width, top: 0.0, bottom: height, near: 0.0, far: 1.0 })
}

/// Narrows what the game stretched over a wide screen to a centred area of a given shape.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct HudLayout {
    width: f32,
    scale: f32,
}

impl HudLayout {
    /// With `widest_aspect` 0, or on a screen that is no wider than that, nothing moves.
    pub fn new(width: f32, height: f32, widest_aspect: f32) -> Self {
        Self { width, scale: if widest_aspect > 0.0 { (widest_aspect * height / width).min(1.0) } else { 1.0 } }
    }

    /// Whether anything moves.
    pub fn narrows(&self) -> bool {
        self.scale < 1.0
    }

    /// Where a span of pixels goes, as start and width. One that reaches both edges still does.
    pub fn place(&self, x: f32, width: f32) -> (f32, f32) {
        if !self.narrows() || (x < 1.0 && x + width > self.width - 1.0) {
            return (x, width);
        }
        let centre = self.width / 2.0;
        (centre + (x - centre) * self.scale, width * self.scale)
    }
}
