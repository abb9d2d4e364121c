//! Writes one mesh as MD3, MDR or IQM. In each, frame `n` is the mesh moved by `offsets[n]`, the surface is called
//! `body`, and `tag_weapon` moves with it.

use crate::record::Record;
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;
use vkarena_space::Bounds;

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

    fn frame_head(&self, file: &mut Vec<u8>, offset: Vec3) {
        let bounds = self.bounds(offset);
        file.vectors(&[bounds.min, bounds.max, bounds.centre()]).floats(&[bounds.half_size().length()]);
    }

    pub fn md3(&self) -> Vec<u8> {
        let (frames, vertices) = (self.offsets.len(), self.vertices.len());
        let uvs_at = 176 + self.indices.len() * 4;
        let (mesh_at, mesh_length) = (108 + frames * 168, uvs_at + vertices * 8 * (1 + frames));
        let mut file = b"IDP3".to_vec();
        file.ints(&[15]).name("", 68).sizes(&[frames, 1, 1, 0, 108, 108 + frames * 56, mesh_at, mesh_at + mesh_length]);
        for &offset in &self.offsets {
            self.frame_head(&mut file, offset);
            file.name("", 16);
        }
        for &offset in &self.offsets {
            file.name("tag_weapon", 64).vectors(&[offset]).vectors(&Vec3::AXES);
        }
        file.name("IDP3", 4).name("body", 68).sizes(&[frames, 1, vertices, self.indices.len() / 3]);
        file.sizes(&[176, 108, uvs_at, uvs_at + vertices * 8, mesh_length])
            .name(self.material, 68)
            .sizes(&self.indices);
        file.floats(&self.vertices.iter().flat_map(|vertex| vertex.2.to_array()).collect::<Vec<_>>());
        for offset in &self.offsets {
            for (position, normal, _) in &self.vertices {
                file.extend(
                    ((position + offset) * 64.0).round().to_array().iter().flat_map(|&c| (c as i16).to_le_bytes()),
                );
                file.extend(
                    [normal.z.acos(), normal.y.atan2(normal.x)].map(|a| (a / TAU * 256.0).round() as i32 as u8),
                );
            }
        }
        file
    }

    pub fn mdr(&self, compressed: bool) -> Vec<u8> {
        let level_at = 104 + self.offsets.len() * if compressed { 64 } else { 104 };
        let triangles_at = 168 + self.vertices.len() * 44;
        let mesh_length = triangles_at + self.indices.len() * 4;
        let tags_at = level_at + 12 + mesh_length;
        let mut file = b"RDM5".to_vec();
        file.ints(&[2]).name("", 64).sizes(&[self.offsets.len(), 1]).ints(&[if compressed { -104 } else { 104 }]);
        file.sizes(&[1, level_at, 1, tags_at, tags_at + 36]);
        for &offset in &self.offsets {
            self.frame_head(&mut file, offset);
            if compressed {
                let values = [offset * 64.0].into_iter().chain(Vec3::AXES.map(|row| row * 32766.0));
                file.extend(values.flat_map(|row| row.to_array()).flat_map(|v| ((v + 32768.0) as u16).to_le_bytes()));
            } else {
                file.name("", 16).floats(&[1., 0., 0., offset.x, 0., 1., 0., offset.y, 0., 0., 1., offset.z]);
            }
        }
        file.sizes(&[1, 12, 12 + mesh_length, 0])
            .name("body", 64)
            .name(self.material, 68)
            .ints(&[-(level_at as i32 + 12)]);
        file.sizes(&[self.vertices.len(), 168, self.indices.len() / 3, triangles_at, 0, mesh_length, mesh_length]);
        for &(position, normal, uv) in &self.vertices {
            file.vectors(&[normal]).floats(&uv.to_array()).sizes(&[1, 0]).floats(&[1.0]).vectors(&[position]);
        }
        file.sizes(&self.indices).sizes(&[0]).name("tag_weapon", 32);
        file
    }

    /// The mesh hangs on a child joint and the root moves, so that the hierarchy matters.
    pub fn iqm(&self) -> Vec<u8> {
        const HEADER: usize = 124;
        let (count, mut body) = (self.vertices.len(), Vec::new());
        let mut part = |write: &dyn Fn(&mut Vec<u8>) -> &mut Vec<u8>| {
            body.resize(body.len().next_multiple_of(4), 0);
            let start = HEADER + body.len();
            write(&mut body);
            start
        };
        let column =
            |pick: fn(&(Vec3, Vec3, Vec2)) -> Vec<f32>| self.vertices.iter().flat_map(pick).collect::<Vec<_>>();
        let rest = |z: f32| [0., 0., z, 0., 0., 0., 1., 1., 1., 1.];
        let text = format!("\0body\0root\0tag_weapon\0{}\0", self.material);
        let text_at = part(&|out| out.name(&text, text.len()));
        let mesh_at = part(&|out| out.sizes(&[1, 22, 0, count, 0, self.indices.len() / 3]));
        let arrays = [
            [0, 0, 7, 3, part(&|out| out.floats(&column(|vertex| vertex.0.to_array().to_vec())))],
            [1, 0, 7, 2, part(&|out| out.floats(&column(|vertex| vertex.2.to_array().to_vec())))],
            [2, 0, 7, 3, part(&|out| out.floats(&column(|vertex| vertex.1.to_array().to_vec())))],
            [4, 0, 1, 4, part(&|out| out.ints(&vec![1; count]))],
            [5, 0, 1, 4, part(&|out| out.ints(&vec![255; count]))],
        ];
        let arrays_at = part(&|out| out.sizes(arrays.as_flattened()));
        let triangles_at = part(&|out| out.sizes(&self.indices));
        let joints_at = part(&|out| out.ints(&[6, -1]).floats(&rest(8.0)).ints(&[11, 0]).floats(&rest(-8.0)));
        let poses_at = part(&|out| {
            out.ints(&[-1, 7]).floats(&[-512., -512., -504., 0., 0., 0., 1., 1., 1., 1.]).floats(&[1.0 / 64.0; 10]);
            out.ints(&[0, 0]).floats(&rest(-8.0)).floats(&[0.0; 10])
        });
        let frames_at = part(&|out| {
            let samples = self.offsets.iter().flat_map(|offset| ((offset + 512.0) * 64.0).to_array());
            out.extend(samples.flat_map(|sample| (sample as u16).to_le_bytes()));
            out
        });
        let bounds_at = part(&|out| {
            let frames = self.offsets.iter().map(|&offset| self.bounds(offset));
            frames.fold(out, |out, bounds| out.vectors(&[bounds.min, bounds.max]).floats(&[0.0; 2]))
        });
        let mut file = b"INTERQUAKEMODEL\0".to_vec();
        file.sizes(&[2, HEADER + body.len(), 0, text.len(), text_at, 1, mesh_at, arrays.len(), count, arrays_at]);
        file.sizes(&[self.indices.len() / 3, triangles_at, 0, 2, joints_at, 2, poses_at, 0, 0]);
        file.sizes(&[self.offsets.len(), 3, frames_at, bounds_at, 0, 0, 0, 0]).extend(body);
        file
    }
}

#[deprecated(since = "0.1.1", note = "renamed to `ModelBuilder`")]
pub type Figure = ModelBuilder;
