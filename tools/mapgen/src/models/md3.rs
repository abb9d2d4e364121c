//! MD3: every frame has all the vertices. Offsets count from the start of the file, or of the surface.

use super::{FRAME_NAME_BYTES, ModelBuilder, STEPS_PER_UNIT, SURFACE_NAME, TAG_NAME};
use crate::record::{MAX_QPATH, Record, pack_direction};
use glam::Vec3;

const MAGIC: &[u8] = b"IDP3";
const VERSION: i32 = 15;
const HEADER_BYTES: usize = 108;
const FRAME_BYTES: usize = 56;
const TAG_BYTES: usize = 112;
const SURFACE_HEADER_BYTES: usize = 108;
const SHADER_BYTES: usize = 68;
const TRIANGLE_BYTES: usize = 12;
const UV_BYTES: usize = 8;
const VERTEX_BYTES: usize = 8;
const NO_FLAGS: i32 = 0;

impl ModelBuilder {
    pub fn md3(&self) -> Vec<u8> {
        let frames = self.offsets.len();
        let surface = self.md3_surface();
        let tags_at = HEADER_BYTES + frames * FRAME_BYTES;
        let surface_at = tags_at + frames * TAG_BYTES;

        let mut file = MAGIC.to_vec();
        file.ints(&[VERSION]).name("", MAX_QPATH).ints(&[NO_FLAGS]);
        // One tag, one surface and no skins.
        file.sizes(&[frames, 1, 1, 0]);
        file.sizes(&[HEADER_BYTES, tags_at, surface_at, surface_at + surface.len()]);
        for &offset in &self.offsets {
            self.write_frame_bounds(&mut file, offset);
            file.name("", FRAME_NAME_BYTES);
        }
        for &offset in &self.offsets {
            file.name(TAG_NAME, MAX_QPATH).vectors(&[offset]).vectors(&Vec3::AXES);
        }
        file.extend(surface);
        file
    }

    fn md3_surface(&self) -> Vec<u8> {
        let frames = self.offsets.len();
        let shader_at = SURFACE_HEADER_BYTES;
        let triangles_at = shader_at + SHADER_BYTES;
        let uvs_at = triangles_at + self.triangle_count() * TRIANGLE_BYTES;
        let vertices_at = uvs_at + self.vertices.len() * UV_BYTES;
        let end = vertices_at + frames * self.vertices.len() * VERTEX_BYTES;

        let mut surface = MAGIC.to_vec();
        surface.name(SURFACE_NAME, MAX_QPATH).ints(&[NO_FLAGS]);
        // One shader.
        surface.sizes(&[frames, 1, self.vertices.len(), self.triangle_count()]);
        surface.sizes(&[triangles_at, shader_at, uvs_at, vertices_at, end]);
        surface.name(self.material, SHADER_BYTES).sizes(&self.indices);
        for (_, _, uv) in &self.vertices {
            surface.floats(&uv.to_array());
        }
        for offset in &self.offsets {
            for (position, normal, _) in &self.vertices {
                let steps = ((position + offset) * STEPS_PER_UNIT).round().to_array();
                surface.extend(steps.iter().flat_map(|&step| (step as i16).to_le_bytes()));
                surface.extend(pack_direction(normal.z.acos(), normal.y.atan2(normal.x)));
            }
        }
        surface
    }
}
