//! Where something stands and how it is turned, in id's axes.

use crate::from_rows;
use glam::{Mat4, Vec3};

/// The game's choice of a unit vector at right angles to another (`PerpendicularVector`). Any would do in theory, but
/// mappers have set their portal cameras' roll for exactly this one.
pub fn perpendicular(unit: Vec3) -> Vec3 {
    Vec3::AXES[unit.abs().min_position()].reject_from_normalized(unit).normalize_or_zero()
}

/// id's Euler angles, in degrees.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Angles {
    /// Positive looks down.
    pub pitch: f32,
    /// 0 looks along +x, 90 along +y.
    pub yaw: f32,
    /// Positive lowers the right side.
    pub roll: f32,
}

/// Three directions in the parent's space. They may be scaled or mirrored.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axes {
    /// Local +x.
    pub forward: Vec3,
    /// Local +y.
    pub left: Vec3,
    /// Local +z.
    pub up: Vec3,
}

impl Default for Axes {
    fn default() -> Self {
        Self { forward: Vec3::X, left: Vec3::Y, up: Vec3::Z }
    }
}

impl From<Angles> for Axes {
    fn from(angles: Angles) -> Self {
        let (sin_pitch, cos_pitch) = angles.pitch.to_radians().sin_cos();
        let (sin_yaw, cos_yaw) = angles.yaw.to_radians().sin_cos();
        let forward = Vec3::new(cos_pitch * cos_yaw, cos_pitch * sin_yaw, -sin_pitch);
        let left = Vec3::new(-sin_yaw, cos_yaw, 0.0);
        Self { forward, left, up: forward.cross(left) }.rolled(angles.roll)
    }
}

impl From<[Vec3; 3]> for Axes {
    #[inline]
    fn from([forward, left, up]: [Vec3; 3]) -> Self {
        Self { forward, left, up }
    }
}

impl Axes {
    /// Forward, left and up.
    #[inline]
    pub fn to_array(self) -> [Vec3; 3] {
        [self.forward, self.left, self.up]
    }

    /// Turns about `forward`.
    pub fn rolled(self, degrees: f32) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self { forward: self.forward, left: self.left * cos + self.up * sin, up: self.up * cos - self.left * sin }
    }

    /// A local direction in the parent's space.
    #[inline]
    pub fn to_parent(&self, local: Vec3) -> Vec3 {
        self.forward * local.x + self.left * local.y + self.up * local.z
    }

    /// A parent's direction along each axis. This undoes [`Self::to_parent`] when the axes are orthonormal.
    #[inline]
    pub fn to_local(&self, parent: Vec3) -> Vec3 {
        Vec3::new(self.forward.dot(parent), self.left.dot(parent), self.up.dot(parent))
    }

    /// Whether the axes are left-handed, which reverses the winding of triangles.
    #[inline]
    pub fn is_mirrored(&self) -> bool {
        self.forward.cross(self.left).dot(self.up) < 0.0
    }
}

/// The place and orientation of a camera, a model or a tag.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Pose {
    /// The position in the parent's space.
    pub origin: Vec3,
    /// The orientation in the parent's space.
    pub axes: Axes,
}

impl Pose {
    /// A pose at `origin`, turned by `angles`.
    pub fn new(origin: Vec3, angles: Angles) -> Self {
        Self { origin, axes: angles.into() }
    }

    /// An upright camera at `origin` that looks at `target`.
    pub fn looking_at(origin: Vec3, target: Vec3) -> Self {
        let forward = (target - origin).normalize_or(Vec3::X);
        let left = Vec3::Z.cross(forward).normalize_or(Vec3::Y);
        Self { origin, axes: Axes { forward, left, up: forward.cross(left) } }
    }

    /// The model matrix.
    #[inline]
    pub fn to_world(&self) -> Mat4 {
        let [x, y, z] = self.axes.to_array().map(|axis| axis.extend(0.0));
        Mat4::from_cols(x, y, z, self.origin.extend(1.0))
    }

    /// The view matrix of a camera: into x right, y down, z forward.
    pub fn world_to_eye(&self) -> Mat4 {
        let row = |axis: Vec3| axis.extend(-axis.dot(self.origin)).to_array();
        from_rows([row(-self.axes.left), row(-self.axes.up), row(self.axes.forward), [0.0, 0.0, 0.0, 1.0]])
    }

    /// A local point in the parent's space.
    #[inline]
    pub fn to_parent(&self, local: Vec3) -> Vec3 {
        self.origin + self.axes.to_parent(local)
    }

    /// A parent's point along each axis. This undoes [`Self::to_parent`] when the axes are orthonormal.
    #[inline]
    pub fn to_local(&self, parent: Vec3) -> Vec3 {
        self.axes.to_local(parent - self.origin)
    }

    /// Carries this pose through a portal: it stands to `exit` as it stood to `entrance`.
    pub fn through(&self, entrance: &Pose, exit: &Pose) -> Pose {
        let axes = self.axes.to_array().map(|axis| exit.axes.to_parent(entrance.axes.to_local(axis)));
        Pose { origin: exit.to_parent(entrance.to_local(self.origin)), axes: axes.into() }
    }

    /// False if any number is NaN or infinite.
    #[inline]
    pub fn is_finite(&self) -> bool {
        self.origin.is_finite() && self.axes.to_array().iter().all(|axis| axis.is_finite())
    }
}
