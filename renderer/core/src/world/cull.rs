//! Boxes laid out four to a group, so that a plane is tested against four at once.

use glam::{Vec3, Vec4};
use vkarena_space::{Bounds, Frustum, Plane};

pub const LANES: usize = 4;
pub const ALL_LANES: u32 = (1 << LANES) - 1;

/// Four vectors as a structure of arrays: all x, all y and all z.
#[derive(Clone, Copy, Default)]
pub struct Vec3x4([Vec4; 3]);

impl Vec3x4 {
    #[inline]
    fn splat(vector: Vec3) -> Self {
        Self(vector.to_array().map(Vec4::splat))
    }

    fn of(vectors: impl Iterator<Item = Vec3>) -> Self {
        let mut wide = Self::default();
        for (lane, vector) in vectors.enumerate() {
            for axis in 0..3 {
                wide.0[axis][lane] = vector[axis];
            }
        }
        wide
    }

    #[inline]
    fn dot(&self, other: &Self) -> Vec4 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }
}

pub struct Boxes {
    centres: Vec3x4,
    half_sizes: Vec3x4,
}

#[derive(Clone, Copy)]
pub struct Planes {
    normals: Vec3x4,
    distances: Vec4,
}

/// An eye and its frustum, spread over the lanes.
pub struct Viewpoint {
    origin: Vec3x4,
    /// Each normal, its absolute value, and the distance.
    planes: [(Vec3x4, Vec3x4, Vec4); 5],
}

impl Viewpoint {
    /// Without a frustum, every box is seen.
    pub fn new(origin: Vec3, frustum: Option<&Frustum>) -> Self {
        let planes = frustum.map_or([Plane::default(); 5], |frustum| frustum.planes);
        let spread = |plane: Plane| {
            (Vec3x4::splat(plane.normal), Vec3x4::splat(plane.normal.abs()), Vec4::splat(plane.distance))
        };
        Self { origin: Vec3x4::splat(origin), planes: planes.map(spread) }
    }
}

impl Boxes {
    /// Of at most [`LANES`] boxes.
    pub fn new(boxes: &[Bounds]) -> Self {
        Self {
            centres: Vec3x4::of(boxes.iter().map(Bounds::centre)),
            half_sizes: Vec3x4::of(boxes.iter().map(Bounds::half_size)),
        }
    }

    /// A bit for each box that the frustum may touch.
    #[inline]
    pub fn seen_from(&self, viewpoint: &Viewpoint) -> u32 {
        let mut least = Vec4::ZERO;
        for (normal, size, distance) in &viewpoint.planes {
            least = least.min(normal.dot(&self.centres) + size.dot(&self.half_sizes) - *distance);
        }
        least.cmpge(Vec4::ZERO).bitmask()
    }

    /// From the eye to the nearest point of each box, squared.
    #[inline]
    pub fn squared_distances(&self, viewpoint: &Viewpoint) -> Vec4 {
        let gap = |axis: usize| (self.centres.0[axis] - viewpoint.origin.0[axis]).abs() - self.half_sizes.0[axis];
        let gaps = Vec3x4([gap(0).max(Vec4::ZERO), gap(1).max(Vec4::ZERO), gap(2).max(Vec4::ZERO)]);
        gaps.dot(&gaps)
    }

    /// Along each axis, from the eye to the far side of the furthest box that has its bit set.
    #[inline]
    pub fn reach(&self, viewpoint: &Viewpoint, bits: u32) -> Vec3 {
        let chosen = glam::BVec4A::new(bits & 1 != 0, bits & 2 != 0, bits & 4 != 0, bits & 8 != 0);
        let along = |axis: usize| {
            let reach = (self.centres.0[axis] - viewpoint.origin.0[axis]).abs() + self.half_sizes.0[axis];
            Vec4::select(chosen, reach, Vec4::ZERO).max_element()
        };
        Vec3::new(along(0), along(1), along(2))
    }
}

impl Planes {
    /// Of at most [`LANES`] planes.
    pub fn new(planes: &[Plane]) -> Self {
        let distances = std::array::from_fn(|lane| planes.get(lane).map_or(0.0, |plane| plane.distance));
        Self { normals: Vec3x4::of(planes.iter().map(|plane| plane.normal)), distances: Vec4::from_array(distances) }
    }

    /// How far a point is in front of each.
    #[inline]
    pub fn heights_of(&self, point: Vec3) -> Vec4 {
        self.normals.dot(&Vec3x4::splat(point)) - self.distances
    }

    /// A bit for each plane that some of the box is in front of, or on.
    #[inline]
    pub fn touched_by(&self, bounds: &Bounds) -> u32 {
        let reach = Vec3x4(self.normals.0.map(Vec4::abs)).dot(&Vec3x4::splat(bounds.half_size()));
        (self.heights_of(bounds.centre()) + reach).cmpge(Vec4::ZERO).bitmask()
    }

    /// A bit for each plane that the eye is not behind.
    #[inline]
    pub fn facing(&self, viewpoint: &Viewpoint) -> u32 {
        self.normals.dot(&viewpoint.origin).cmpge(self.distances).bitmask()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};
    use vkarena_space::{Angles, Fov, Pose};

    fn point() -> impl Strategy<Value = Vec3> {
        prop::array::uniform3(-500f32..500.0).prop_map(Vec3::from)
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(46), failure_persistence: None, ..Config::default() })]
        #[test]
        fn four_at_once_agree_with_one_at_a_time(centres in prop::array::uniform4(point()), eye in point(), yaw in 0f32..360.0) {
            let boxes = centres.map(|centre| Bounds::around(centre, 60.0));
            let frustum = Frustum::new(&Pose::new(eye, Angles { yaw, ..Angles::default() }), Fov { x: 100.0, y: 70.0 });
            let viewpoint = Viewpoint::new(eye, Some(&frustum));
            let group = Boxes::new(&boxes);
            for (lane, bounds) in boxes.iter().enumerate() {
                prop_assert_eq!(group.seen_from(&viewpoint) >> lane & 1 != 0, frustum.touches(bounds));
                let distance = eye.clamp(bounds.min, bounds.max).distance(eye);
                prop_assert!((group.squared_distances(&viewpoint)[lane].sqrt() - distance).abs() < 0.01);
            }
        }
    }
}
