//! Writes one mesh as MD3, MDR or IQM. In each, frame `n` is the mesh moved by `offsets[n]`, the surface is called
//! `body`, and `tag_weapon` moves with it.

mod iqm;
mod md3;
mod mdr;

use crate::record::Record;
use glam::{Vec2, Vec3};
use vkarena_space::Bounds;

const SURFACE_NAME: &str = "body";
const TAG_NAME: &str = "tag_weapon";
const FRAME_NAME_BYTES: usize = 16;
/// Packed positions are whole numbers of these.
const STEPS_PER_UNIT: f32 = 64.0;

#[derive(Clone, Debug)]
pub struct ModelBuilder {
    pub material: &'static str,
    /// Position, normal and texture coordinates.
    pub vertices: Vec<(Vec3, Vec3, Vec2)>,
    pub indices: Vec<usize>,
    pub offsets: Vec<Vec3>,
}

impl ModelBuilder {
    /// A square around the origin that faces -x.
    pub fn card(material: &'static str, half: f32, offsets: &[Vec3]) -> Self {
        let vertex = |uv: Vec2| (Vec3::new(0.0, 1.0 - 2.0 * uv.x, 1.0 - 2.0 * uv.y) * half, -Vec3::X, uv);
        let vertices = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(vertex).to_vec();
        Self { material, vertices, indices: vec![0, 1, 3, 3, 1, 2], offsets: offsets.to_vec() }
    }

    fn bounds(&self, offset: Vec3) -> Bounds {
        Bounds::of(self.vertices.iter().map(|vertex| vertex.0 + offset))
    }

    fn triangle_count(&self) -> usize {
        self.indices.len() / 3
    }

    /// The box and the sphere that a frame of MD3 or MDR starts with.
    fn write_frame_bounds(&self, file: &mut Vec<u8>, offset: Vec3) {
        let bounds = self.bounds(offset);
        file.vectors(&[bounds.min, bounds.max, bounds.centre()]).floats(&[bounds.half_size().length()]);
    }
}

#[deprecated(since = "0.1.1", note = "renamed to `ModelBuilder`")]
pub type Figure = ModelBuilder;
