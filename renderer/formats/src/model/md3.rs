//! MD3: a header, then tables of frames and tags, then a chain of surfaces whose offsets count from their own start.

use super::rig::Motion;
use super::{Budget, Frame, Mesh, Model, PackedVertex, Rig, Vertices};
use crate::error::{Result, at_most};
use crate::limits;
use crate::reader::Reader;
use glam::Affine3A;

pub(super) fn read_frame(record: &mut Reader) -> Result<Frame> {
    Ok(Frame { bounds: record.bounds()?, centre: record.vec3()?, radius: record.f32()? })
}

pub(super) fn parse(bytes: &[u8]) -> Result<Model> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    header.magic(b"IDP3", &[15], "MD3")?;
    header.bytes(68)?;
    let [frame_count, tag_count, mesh_count] = header.sizes()?;
    header.i32()?;
    let [frames_at, tags_at, mut mesh_at] = header.sizes()?;

    let mut budget = Budget::default();
    budget.spend(at_most(tag_count, limits::JOINTS, "tags")? * frame_count)?;
    let frames = file.table_at((frames_at, frame_count, 56), "frames", read_frame)?;
    let names = file.table_at((tags_at, tag_count, 112), "tags", |tag| tag.name(64))?;
    let poses = file.table_at((tags_at, tag_count * frame_count, 112), "tags", |tag| {
        let [origin, x, y, z] = tag.at(64, "tags")?.several(Reader::vec3)?;
        Ok(Affine3A::from_cols(x.into(), y.into(), z.into(), origin.into()))
    })?;
    let mut meshes = Vec::new();
    for _ in 0..mesh_count {
        let (mesh, length) = read_mesh(file.at(mesh_at, "surfaces")?, frame_count, &mut budget)?;
        meshes.push(mesh);
        mesh_at += length;
    }
    let motion = Motion::Matrices { count: tag_count, frames: poses };
    Ok(Model {
        frames,
        levels: vec![meshes],
        rig: Rig { motion, frame_count, tags: names.into_iter().zip(0..).collect() },
    })
}

fn read_mesh(start: Reader, frame_count: usize, budget: &mut Budget) -> Result<(Mesh, usize)> {
    let mut header = start.at(4, "surfaces")?;
    let mut name = header.name(64)?.to_ascii_lowercase();
    // Exporters mark coarser levels with "_1" and "_2"; skins name them without.
    if matches!(name.as_bytes(), [_, .., b'_', _]) {
        name.truncate(name.len() - 2);
    }
    header.bytes(8)?;
    let [material_count, vertex_count, triangle_count, triangles_at, materials_at, uvs_at, frames_at, length] =
        header.sizes()?;
    at_most(material_count, limits::ANIMATION_FRAMES, "materials of a surface")?;
    budget.spend_mesh(vertex_count.saturating_mul(frame_count.max(1)), triangle_count)?;
    let packed = |vertex: &mut Reader| {
        let position = vertex.several(|reader| reader.array().map(i16::from_le_bytes))?;
        Ok(PackedVertex { position, normal: vertex.array()? })
    };
    let mesh = Mesh {
        name,
        materials: start.table_at((materials_at, material_count, 68), "materials", |material| material.name(64))?,
        indices: start
            .table_at((triangles_at, triangle_count * 3, 4), "triangles", |i| i.index(vertex_count, "vertex"))?,
        vertices: Vertices::Morphed {
            uvs: start.table_at((uvs_at, vertex_count, 8), "texture coordinates", Reader::vec2)?,
            frames: start.table_at((frames_at, vertex_count * frame_count, 8), "vertices", packed)?,
        },
    };
    Ok((mesh, length))
}
