//! Two-dimensional drawing.

use crate::projection::{Convention, Volume};
use glam::{Mat4, Vec2};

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

/// Tells what game code has stretched from what it has fitted into a centred 4:3 itself, as OpenArena's menus do.
///
/// Game code places things on a grid of 640 by 480, and the two ways put that grid on different pixels. A rectangle
/// that lies on only one of them decides for itself and those after it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FitDetector {
    is_fitted: bool,
}

impl FitDetector {
    /// Takes the next rectangle's left edge and size, in pixels.
    pub fn observe(&mut self, x: f32, size: Vec2, screen: Vec2) {
        let (stretch, fit) = (screen.x / 640.0, screen.y / 480.0);
        let left = (screen.x - 640.0 * fit) / 2.0;
        let is_whole = |units: f32| (units - units.round()).abs() < 0.002;
        // Centring something of odd width gives halves.
        let on_stretched = is_whole(2.0 * x / stretch) && is_whole(2.0 * size.x / stretch);
        let on_fitted = x > left - 0.01 && is_whole((x - left) / fit) && is_whole(size.x / fit);
        let is_backdrop = on_fitted && size.abs_diff_eq(Vec2::new(640.0, 480.0) * fit, 0.01);
        if size.x < screen.x - 1.0 && (on_stretched != on_fitted || is_backdrop) {
            self.is_fitted = on_fitted;
        }
    }

    /// Whether the last rectangle is to be left where it is.
    pub fn is_fitted(self) -> bool {
        self.is_fitted
    }
}
