//! The Panini projection, as a bending of the plain perspective picture.
//!
//! The scene is put on a cylinder around the eye, and that is looked at from `strength` radii behind the eye. Points are
//! on the plane at distance 1, so a perspective point is a pair of tangents. Every point only moves towards the centre,
//! by a factor that depends on x alone: that keeps verticals, and lines through the centre, straight.

use crate::Fov;
use glam::Vec2;

/// A view whose left and right edges show what they would without the bending.
///
/// ```
/// use vkarena_space::{Fov, Panini, glam::vec2};
///
/// let panini = Panini::new(Fov::from_horizontal(120.0, 16.0 / 9.0), 1.0);
/// assert!(panini.to_screen(vec2(1.0, 1.0)).abs_diff_eq(vec2(1.0, 1.0), 1e-6));
/// assert!((panini.magnification() - 1.5).abs() < 1e-5);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Panini {
    strength: f32,
    /// The tangent of half the angle across.
    edge: f32,
}

impl Panini {
    /// `strength` runs from 0, which is plain perspective, to 1.
    pub fn new(fov: Fov, strength: f32) -> Self {
        Self { strength: strength.clamp(0.0, 1.0), edge: fov.tangents().x }
    }

    /// The factor on a perspective point with this x.
    fn shrink(&self, x: f32) -> f32 {
        (self.strength + 1.0) / (self.strength * x.hypot(1.0) + 1.0)
    }

    /// How many times larger the centre is than in the perspective picture.
    pub fn magnification(&self) -> f32 {
        1.0 / self.shrink(self.edge)
    }

    /// From the perspective picture to the screen. Both run from -1 to 1.
    pub fn to_screen(&self, perspective: Vec2) -> Vec2 {
        perspective * self.shrink(perspective.x * self.edge) * self.magnification()
    }

    /// The inverse of [`Self::to_screen`]. No point of the screen lies outside the perspective picture.
    pub fn to_perspective(&self, screen: Vec2) -> Vec2 {
        let d = self.strength;
        let u = screen.x * self.half_tangent_at_edge();
        // The positive root of the quadratic that `u = x / (d * hypot(x, 1) + 1)` gives for x / u.
        let root = (1.0 + d * (1.0 + u * u * (1.0 - d * d)).sqrt()) / (1.0 - u * u * d * d);
        screen * root / ((d + 1.0) * self.magnification())
    }

    /// At full strength, the tangent of half the edge's angle from the centre.
    fn half_tangent_at_edge(&self) -> f32 {
        self.edge / (self.strength * self.edge.hypot(1.0) + 1.0)
    }

    /// For a shader that does what [`Self::to_perspective`] does: `d`, `u` at the right edge, and the last factor.
    pub fn coefficients(&self) -> [f32; 3] {
        [self.strength, self.half_tangent_at_edge(), 1.0 / ((self.strength + 1.0) * self.magnification())]
    }
}
