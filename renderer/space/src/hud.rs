//! Two-dimensional drawing.

use crate::projection::{Convention, Volume};
use glam::{Mat4, Vec2};

/// The virtual screen that game code lays its HUD and menus out on.
const GRID: Vec2 = Vec2::new(640.0, 480.0);
/// What rounding may add to a position, in the grid's units and in pixels.
const GRID_TOLERANCE: f32 = 0.002;
const PIXEL_TOLERANCE: f32 = 0.01;

/// From pixels, origin at the top left, to clip space. Vulkan needs no flip.
///
/// ```
/// use vkarena_space::{glam::vec3, hud_matrix};
///
/// let matrix = hud_matrix(1024.0, 512.0);
/// assert_eq!(matrix.transform_point3(vec3(0.0, 0.0, 0.0)), vec3(-1.0, -1.0, 0.0));
/// assert_eq!(matrix.transform_point3(vec3(768.0, 512.0, 0.0)), vec3(0.5, 1.0, 0.0));
/// ```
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
        let reaches_both_edges = x < 1.0 && x + width > self.width - 1.0;
        if !self.narrows() || reaches_both_edges {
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
        let stretch = screen.x / GRID.x;
        let fit = screen.y / GRID.y;
        let left = (screen.x - GRID.x * fit) / 2.0;
        let is_whole = |units: f32| (units - units.round()).abs() < GRID_TOLERANCE;
        // Centring something of odd width gives halves.
        let on_stretched = is_whole(2.0 * x / stretch) && is_whole(2.0 * size.x / stretch);
        let on_fitted = x > left - PIXEL_TOLERANCE && is_whole((x - left) / fit) && is_whole(size.x / fit);
        let is_backdrop = on_fitted && size.abs_diff_eq(GRID * fit, PIXEL_TOLERANCE);
        if size.x < screen.x - 1.0 && (on_stretched != on_fitted || is_backdrop) {
            self.is_fitted = on_fitted;
        }
    }

    /// Whether the last rectangle is to be left where it is.
    pub fn is_fitted(self) -> bool {
        self.is_fitted
    }
}
