//! MDR: every frame has a matrix for each bone. Here there is one bone, which is also the tag, and one LOD.

use super::{FRAME_NAME_BYTES, ModelBuilder, STEPS_PER_UNIT, SURFACE_NAME, TAG_NAME};
use crate::record::{MAX_QPATH, Record};
use glam::Vec3;

const VERSION: i32 = 2;
const HEADER_BYTES: usize = 104;
const LOD_HEADER_BYTES: usize = 12;
const SURFACE_HEADER_BYTES: usize = 168;
/// With one weight.
const VERTEX_BYTES: usize = 44;
const TRIANGLE_BYTES: usize = 12;
const TAG_NAME_BYTES: usize = 32;
const TAG_BYTES: usize = 4 + TAG_NAME_BYTES;
const BONE: usize = 0;
/// What a compressed bone's 16 bits hold for 0, and add for an axis of length 1.
const COMPRESSED_ZERO: f32 = 32768.0;
const COMPRESSED_ONE: f32 = 32766.0;

impl ModelBuilder {
    pub fn mdr(&self, compressed: bool) -> Vec<u8> {
        let frames = self.mdr_frames(compressed);
        let lod_at = HEADER_BYTES + frames.len();
        let surface = self.mdr_surface(lod_at + LOD_HEADER_BYTES);
        let lod_bytes = LOD_HEADER_BYTES + surface.len();
        let tags_at = lod_at + lod_bytes;
        // A negative offset says that the frames are compressed.
        let frames_at = if compressed { -(HEADER_BYTES as i32) } else { HEADER_BYTES as i32 };

        let mut file = b"RDM5".to_vec();
        file.ints(&[VERSION]).name("", MAX_QPATH);
        file.sizes(&[self.offsets.len(), 1]).ints(&[frames_at]);
        file.sizes(&[1, lod_at]).sizes(&[1, tags_at]).sizes(&[tags_at + TAG_BYTES]);
        file.extend(frames);
        file.sizes(&[1, LOD_HEADER_BYTES, lod_bytes]).extend(surface);
        file.sizes(&[BONE]).name(TAG_NAME, TAG_NAME_BYTES);
        file
    }

    fn mdr_frames(&self, compressed: bool) -> Vec<u8> {
        let mut frames = Vec::new();
        for &offset in &self.offsets {
            self.write_frame_bounds(&mut frames, offset);
            if compressed {
                let rows = [offset * STEPS_PER_UNIT].into_iter().chain(Vec3::AXES.map(|axis| axis * COMPRESSED_ONE));
                for value in rows.flat_map(|row| row.to_array()) {
                    frames.extend(((value + COMPRESSED_ZERO) as u16).to_le_bytes());
                }
            } else {
                frames.name("", FRAME_NAME_BYTES);
                for (axis, translation) in Vec3::AXES.into_iter().zip(offset.to_array()) {
                    frames.vectors(&[axis]).floats(&[translation]);
                }
            }
        }
        frames
    }

    fn mdr_surface(&self, surface_at: usize) -> Vec<u8> {
        let triangles_at = SURFACE_HEADER_BYTES + self.vertices.len() * VERTEX_BYTES;
        let end = triangles_at + self.triangle_count() * TRIANGLE_BYTES;
        let file_header_at = -(surface_at as i32);
        let bone_references = [0, end];

        // The zeros are a tag and a shader's index, which loaders fill in.
        let mut surface = Vec::new();
        surface.ints(&[0]).name(SURFACE_NAME, MAX_QPATH).name(self.material, MAX_QPATH).ints(&[0, file_header_at]);
        surface.sizes(&[self.vertices.len(), SURFACE_HEADER_BYTES]).sizes(&[self.triangle_count(), triangles_at]);
        surface.sizes(&bone_references).sizes(&[end]);
        for &(position, normal, uv) in &self.vertices {
            surface.vectors(&[normal]).floats(&uv.to_array());
            // One weight, of 1.
            surface.sizes(&[1, BONE]).floats(&[1.0]).vectors(&[position]);
        }
        surface.sizes(&self.indices);
        surface
    }
}
