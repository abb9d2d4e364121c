//! A volume of fog.

use glam::{Vec3, Vec4};
use vkarena_space::{Bounds, Plane};

pub struct Fog {
    pub bounds: Bounds,
    pub colour: Vec3,
    pub opaque_distance: f32,
    pub surface: Option<Plane>,
}

impl Fog {
    /// Gives how far a point is below the fog's surface.
    pub fn depth_row(&self) -> Vec4 {
        self.surface.map_or(Vec4::W, |surface| -surface.to_row())
    }

    /// How much of a point's light reaches an eye `distance` away. The shaders have the same rule.
    pub fn clearness(&self, eye: Vec3, point: Vec3, distance: f32) -> f32 {
        let [eye, point] = [eye, point].map(|place| self.depth_row().dot(place.extend(1.0)));
        let share = if point < 0.0 { 0.0 } else { point / (point - eye.min(0.0)).max(1e-6) };
        1.0 - (distance * share / self.opaque_distance).min(1.0).sqrt()
    }
}
