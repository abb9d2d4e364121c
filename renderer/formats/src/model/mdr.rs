//! MDR: frames of 3 x 4 bone matrices, plain or in 16 bits, and a chain of levels, each a chain of surfaces.
//! A vertex has any number of weights, each with its own offset from its bone.

use super::md3::read_frame;
use super::rig::Motion;
use super::{Budget, Mesh, Model, Rig, SkinnedVertex, Vertices};
use crate::error::{Result, at_most};
use crate::limits;
use crate::reader::Reader;
use glam::{Affine3A, Mat3, Mat4, Vec3};

pub(super) fn parse(bytes: &[u8]) -> Result<Model> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    header.magic(b"RDM5", &[2], "MDR")?;
    header.bytes(64)?;
    let [frame_count, bone_count] = header.sizes()?;
    // A negative offset says that the bones are compressed.
    let frames_at = header.i32()?;
    let [level_count, mut level_at, tag_count, tags_at] = header.sizes()?;

    let mut budget = Budget::default();
    budget.spend((at_most(bone_count, limits::JOINTS, "bones")? + 1) * frame_count)?;
    let (frame_head, bone_bytes) = if frames_at < 0 { (40, 24) } else { (56, 48) };
    let mut bones = Vec::new();
    let frame_table = (frames_at.unsigned_abs() as usize, frame_count, frame_head + bone_count * bone_bytes);
    let frames = file.table_at(frame_table, "frames", |frame| {
        let read_bone = if frames_at < 0 { read_compressed_bone } else { read_bone };
        bones.extend(frame.table_at((frame_head, bone_count, bone_bytes), "frames", read_bone)?);
        read_frame(frame)
    })?;
    let tags = file.table_at((tags_at, tag_count, 36), "tags", |tag| {
        let bone = tag.index(bone_count, "bone")?;
        Ok((tag.name(32)?, bone as usize))
    })?;
    let mut levels = Vec::new();
    for _ in 0..at_most(level_count, limits::MODEL_MESHES, "levels of detail")? {
        let level = file.at(level_at, "levels")?;
        let [mesh_count, mut mesh_at, length] = { level }.sizes()?;
        let mut meshes = Vec::new();
        for _ in 0..mesh_count {
            let (mesh, length) = read_mesh(level.at(mesh_at, "surfaces")?, bone_count, &mut budget)?;
            meshes.push(mesh);
            mesh_at += length;
        }
        levels.push(meshes);
        level_at += length;
    }
    let motion = Motion::Matrices { count: bone_count, frames: bones };
    Ok(Model { frames, levels, rig: Rig { motion, frame_count, tags } })
}

fn read_bone(bone: &mut Reader) -> Result<Affine3A> {
    let [x, y, z]: [[f32; 4]; 3] = bone.several(|row| row.several(Reader::f32))?;
    Ok(Affine3A::from_mat4(Mat4::from_cols_array_2d(&[x, y, z, [0.0, 0.0, 0.0, 1.0]]).transpose()))
}

fn read_compressed_bone(bone: &mut Reader) -> Result<Affine3A> {
    let [x, y, z, rows @ ..] = bone.several::<_, 12>(Reader::u16)?.map(|value| f32::from(value) - 32768.0);
    Ok(Affine3A::from_mat3_translation(Mat3::from_cols_array(&rows).transpose() / 32766.0, Vec3::new(x, y, z) / 64.0))
}

fn read_mesh(start: Reader, bone_count: usize, budget: &mut Budget) -> Result<(Mesh, usize)> {
    let mut header = start.at(4, "surfaces")?;
    let (name, material) = (header.name(64)?.to_ascii_lowercase(), header.name(64)?);
    header.bytes(8)?;
    let [vertex_count, vertices_at, triangle_count, triangles_at, _, _, length] = header.sizes()?;
    budget.spend_mesh(vertex_count, triangle_count)?;
    let mut records = start.at(vertices_at, "vertices")?;
    let vertices = (0..vertex_count).map(|_| read_vertex(&mut records, bone_count, budget)).collect::<Result<_>>()?;
    let indices =
        start.table_at((triangles_at, triangle_count * 3, 4), "triangles", |i| i.index(vertex_count, "vertex"))?;
    Ok((Mesh { name, materials: vec![material], indices, vertices: Vertices::Skinned(vertices) }, length))
}

/// Keeps the four heaviest weights, scaled up to the weight of all.
fn read_vertex(record: &mut Reader, bone_count: usize, budget: &mut Budget) -> Result<SkinnedVertex> {
    let mut vertex = SkinnedVertex { normal: record.vec3()?, uv: record.vec2()?, ..SkinnedVertex::default() };
    let count = record.size()?;
    budget.spend(count)?;
    let mut weights = record.table(count, 20, |w| Ok((w.index(bone_count, "bone")?, w.f32()?, w.position()?)))?;
    weights.sort_by(|a, b| b.1.total_cmp(&a.1));
    let total = |count| weights.iter().take(count).map(|weight| weight.1).sum::<f32>();
    let scale = if total(4) > 1e-6 { total(count) / total(4) } else { 1.0 };
    for (slot, &(bone, weight, offset)) in weights.iter().take(4).enumerate() {
        vertex.joints[slot] = bone as u8;
        vertex.weighted[slot] = (offset.extend(1.0) * weight * scale).to_array();
    }
    Ok(vertex)
}
