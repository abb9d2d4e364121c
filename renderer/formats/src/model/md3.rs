//! MD3, Quake III's model format. It has no skeleton: each frame stores every vertex, and two frames are blended.
//!
//! ```text
//! header     "IDP3", 15, name, flags, counts, offsets
//! frames     bounds, a sphere, a name
//! tags       for each frame, each tag: a name, an origin, three axes
//! surfaces   one after another, each with offsets that count from its own start:
//!            header, shader names, triangles, texture coordinates, and each frame's vertices
//! ```
//!
//! A player is three MD3s, joined at `tag_torso` and `tag_head`. Coarser LODs are files of their own: `NAME_1.md3`.

use super::rig::Motion;
use super::{Budget, Mesh, Model, PackedVertex, Rig, Vertices, read_frame, read_triangles};
use crate::error::{Result, at_most};
use crate::limits;
use crate::reader::{QPATH_BYTES, Reader};
use glam::Affine3A;

const MAGIC: &[u8] = b"IDP3";
const VERSION: i32 = 15;
const FRAME_BYTES: usize = 56;
const TAG_BYTES: usize = 112;
const SHADER_BYTES: usize = 68;
const UV_BYTES: usize = 8;
const VERTEX_BYTES: usize = 8;

pub(super) fn parse(bytes: &[u8]) -> Result<Model> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    header.magic(MAGIC, &[VERSION], "MD3")?;
    header.skip(QPATH_BYTES)?;
    let _flags = header.i32()?;
    let [frame_count, tag_count, mesh_count] = header.sizes()?;
    let _skin_count = header.i32()?;
    let [frames_at, tags_at, mut mesh_at] = header.sizes()?;

    let mut budget = Budget::default();
    at_most(tag_count, limits::JOINTS, "tags")?;
    budget.spend(tag_count * frame_count)?;
    let frames = file.table_at((frames_at, frame_count, FRAME_BYTES), "frames", read_frame)?;
    // Every frame repeats the names.
    let names = file.table_at((tags_at, tag_count, TAG_BYTES), "tags", |tag| tag.name(QPATH_BYTES))?;
    let poses = file.table_at((tags_at, tag_count * frame_count, TAG_BYTES), "tags", read_tag_pose)?;
    let mut meshes = Vec::new();
    for _ in 0..mesh_count {
        let (mesh, length) = read_mesh(file.at(mesh_at, "surfaces")?, frame_count, &mut budget)?;
        meshes.push(mesh);
        mesh_at += length;
    }
    let motion = Motion::Matrices { count: tag_count, frames: poses };
    let tags = names.into_iter().zip(0..).collect();
    Ok(Model { frames, levels: vec![meshes], rig: Rig { motion, frame_count, tags } })
}

fn read_tag_pose(record: &mut Reader) -> Result<Affine3A> {
    record.skip(QPATH_BYTES)?;
    let [origin, x, y, z] = record.several(Reader::vec3)?;
    Ok(Affine3A::from_cols(x.into(), y.into(), z.into(), origin.into()))
}

fn read_vertex(record: &mut Reader) -> Result<PackedVertex> {
    Ok(PackedVertex { position: record.several(Reader::i16)?, normal: record.array()? })
}

/// A surface, and the bytes from its start to the next one's.
fn read_mesh(start: Reader, frame_count: usize, budget: &mut Budget) -> Result<(Mesh, usize)> {
    let mut header = start.at(MAGIC.len(), "surfaces")?;
    let mut name = header.name(QPATH_BYTES)?.to_ascii_lowercase();
    // Exporters mark coarser levels with "_1" and "_2"; skins name them without. The stock renderer cuts off any
    // character after an underscore, and skins that were tried in it depend on that.
    if matches!(name.as_bytes(), [_, .., b'_', _]) {
        name.truncate(name.len() - 2);
    }
    let [_flags, _frame_count] = header.several(Reader::i32)?;
    let [material_count, vertex_count, triangle_count, triangles_at, materials_at, uvs_at, frames_at, length] =
        header.sizes()?;
    at_most(material_count, limits::ANIMATION_FRAMES, "materials of a surface")?;
    budget.spend_mesh(vertex_count.saturating_mul(frame_count.max(1)), triangle_count)?;
    let materials =
        start.table_at((materials_at, material_count, SHADER_BYTES), "materials", |shader| shader.name(QPATH_BYTES))?;
    let indices = read_triangles(start, triangles_at, triangle_count, vertex_count)?;
    let uvs = start.table_at((uvs_at, vertex_count, UV_BYTES), "texture coordinates", Reader::vec2)?;
    let frames = start.table_at((frames_at, vertex_count * frame_count, VERTEX_BYTES), "vertices", read_vertex)?;
    Ok((Mesh { name, materials, indices, vertices: Vertices::Morphed { uvs, frames } }, length))
}
