//! From eye space to clip space.
//!
//! Vulkan keeps a vertex when `-w <= x, y <= w` and `0 <= z <= w`; its y points down.

use crate::{Fov, from_rows};
use glam::{Mat4, Vec2, Vec4};

/// From OpenGL's clip space (y up, depth -1..1) to Vulkan's (y down, depth 0..1).
pub const GL_TO_VULKAN: Mat4 =
    Mat4::from_cols(Vec4::X, Vec4::NEG_Y, Vec4::new(0.0, 0.0, 0.5, 0.0), Vec4::new(0.0, 0.0, 0.5, 1.0));

/// From Vulkan-style eye space (y down, z forward) to OpenGL's (y up, z backward), and back.
pub const FLIP_EYE: Mat4 = Mat4::from_cols(Vec4::X, Vec4::NEG_Y, Vec4::NEG_Z, Vec4::W);

/// Which eye space goes in, and which clip space comes out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Convention {
    /// OpenGL's eye space to OpenGL's clip space.
    OpenGl,
    /// OpenGL's eye space (y up, z backward) to Vulkan's clip space.
    VulkanZBackward,
    /// Vulkan-style eye space (y down, z forward) to Vulkan's clip space.
    Vulkan,
}

/// A viewing volume: a window on the near plane in the eye space's own x and y, and two distances.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the six sides of a box")]
pub struct Volume {
    pub left: f32,
    pub right: f32,
    pub top: f32,
    pub bottom: f32,
    pub near: f32,
    pub far: f32,
}

impl Convention {
    /// The scale and offset that take the volume's window to -1..1 in x and y.
    fn window_to_ndc(self, volume: &Volume) -> (Vec2, Vec2) {
        let Volume { left, right, top, bottom, .. } = *volume;
        let low = if self == Self::OpenGl { bottom } else { top };
        let high = if self == Self::OpenGl { top } else { bottom };
        let scale = Vec2::new(2.0 / (right - left), 2.0 / (high - low));
        let offset = Vec2::new(-(right + left) / (right - left), -(high + low) / (high - low));
        (scale, offset)
    }

    /// The eye space's z at a distance of 1.
    fn forward_z(self) -> f32 {
        if self == Self::Vulkan { 1.0 } else { -1.0 }
    }

    /// A perspective projection of any window, centred or not.
    pub fn frustum(self, volume: Volume) -> Mat4 {
        let (scale, offset) = self.window_to_ndc(&volume);
        let ahead = self.forward_z();
        let Volume { near, far, .. } = volume;
        let depth_scale = if self == Self::OpenGl { far + near } else { far };
        let depth_offset = if self == Self::OpenGl { -2.0 * far * near } else { -far * near };
        from_rows([
            [scale.x * near, 0.0, offset.x * ahead, 0.0],
            [0.0, scale.y * near, offset.y * ahead, 0.0],
            [0.0, 0.0, ahead * depth_scale / (far - near), depth_offset / (far - near)],
            [0.0, 0.0, ahead, 0.0],
        ])
    }

    /// A centred perspective projection.
    pub fn perspective(self, fov: Fov, near: f32, far: f32) -> Mat4 {
        let half = fov.tangents() * near;
        let top = if self == Self::Vulkan { -half.y } else { half.y };
        self.frustum(Volume { left: -half.x, right: half.x, top, bottom: -top, near, far })
    }

    /// A parallel projection.
    pub fn ortho(self, volume: Volume) -> Mat4 {
        let (scale, offset) = self.window_to_ndc(&volume);
        let ahead = self.forward_z();
        let Volume { near, far, .. } = volume;
        let depth_scale = if self == Self::OpenGl { 2.0 } else { 1.0 };
        let depth_offset = if self == Self::OpenGl { -(far + near) } else { -near };
        from_rows([
            [scale.x, 0.0, 0.0, offset.x],
            [0.0, scale.y, 0.0, offset.y],
            [0.0, 0.0, ahead * depth_scale / (far - near), depth_offset / (far - near)],
            [0.0, 0.0, 0.0, 1.0],
        ])
    }
}

fn with_depth_row(matrix: Mat4, row: Vec4) -> Mat4 {
    Mat4::from_cols(matrix.row(0), matrix.row(1), row, matrix.row(3)).transpose()
}

/// Sends depth 0 to `at_zero` and depth 1 to `at_one`. Equal values pin everything to one depth.
pub fn remap_depth(matrix: Mat4, at_zero: f32, at_one: f32) -> Mat4 {
    with_depth_row(matrix, matrix.row(3) * at_zero + matrix.row(2) * (at_one - at_zero))
}

/// Maps near to 1 and far to 0, for a greater-or-equal test. A float buffer then has even precision.
pub fn reverse_depth(matrix: Mat4) -> Mat4 {
    remap_depth(matrix, 1.0, 0.0)
}

/// The renderer's projection: Vulkan-style eye space, reversed depth, no far plane. Depth is `near / z`.
///
/// ```
/// use vkarena_space::{Fov, glam::vec3, projection};
///
/// let matrix = projection::reversed_infinite(Fov { x: 90.0, y: 90.0 }, 4.0);
/// let on_near_plane = matrix.project_point3(vec3(0.0, 0.0, 4.0));
/// assert!(on_near_plane.abs_diff_eq(vec3(0.0, 0.0, 1.0), 1e-6));
/// let top_right = matrix.project_point3(vec3(400.0, -400.0, 400.0));
/// assert!(top_right.abs_diff_eq(vec3(1.0, -1.0, 0.01), 1e-6));
/// ```
pub fn reversed_infinite(fov: Fov, near: f32) -> Mat4 {
    with_depth_row(Convention::Vulkan.perspective(fov, near, near * 2.0), Vec4::W * near)
}

/// Like [`reversed_infinite`], but the view starts at a plane in eye space that has the eye behind it.
///
/// A mirror's view is cut at its glass this way, so no shader needs a clip distance.
pub fn reversed_oblique(fov: Fov, start: Vec4) -> Mat4 {
    /// Keeps the far corners off depth 0, where rounding would clip them.
    const DEPTH_MARGIN: f32 = 0.99;
    /// A plane through the eye would give every point on a ray the same depth.
    const NEAREST_START: f32 = 0.5;
    // Scaled so that depth stays above 0 out to the corners of the view, however far away.
    let scale = DEPTH_MARGIN / fov.tangents().extend(1.0).length();
    let start = start.truncate().extend(start.w.min(-NEAREST_START));
    with_depth_row(reversed_infinite(fov, 1.0), Vec4::Z - start * scale)
}
