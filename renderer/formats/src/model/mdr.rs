//! MDR, Elite Force's skeletal format, which ioquake3 reads too. Bones have no hierarchy: each frame has every bone's
//! matrix in the model's space.
//!
//! ```text
//! header   "RDM5", 2, name, counts, offsets
//! frames   bounds, a sphere, then a 3 x 4 matrix for each bone, in floats or compressed to 16 bits
//! LODs     one after another, each a chain of surfaces: header, vertices, triangles
//! tags     a bone and a name
//! ```
//!
//! A vertex has no position of its own. It has any number of weights, each with an offset from its bone.

use super::rig::Motion;
use super::{Budget, Mesh, Model, Rig, STEPS_PER_UNIT, SkinnedVertex, Vertices, read_frame, read_triangles};
use crate::error::{Result, at_most};
use crate::limits;
use crate::reader::{QPATH_BYTES, Reader};
use glam::{Affine3A, Mat3, Mat4, Vec3};

const MAGIC: &[u8] = b"RDM5";
const VERSION: i32 = 2;
const TAG_BYTES: usize = 36;
const TAG_NAME_BYTES: usize = 32;
const WEIGHT_BYTES: usize = 20;
/// What a compressed bone stores for 0.
const COMPRESSED_ZERO: f32 = 32768.0;
/// The steps from 0 to 1 in a compressed bone's rotation.
const COMPRESSED_ONE: f32 = 32766.0;
/// As many as a [`SkinnedVertex`] holds.
const WEIGHTS_KEPT: usize = 4;
const NEGLIGIBLE_WEIGHT: f32 = 1e-6;

struct FrameLayout {
    header_bytes: usize,
    bone_bytes: usize,
    read_bone: fn(&mut Reader) -> Result<Affine3A>,
}

const PLAIN_FRAME: FrameLayout = FrameLayout { header_bytes: 56, bone_bytes: 48, read_bone };
/// Its header lacks the frame's name.
const COMPRESSED_FRAME: FrameLayout = FrameLayout { header_bytes: 40, bone_bytes: 24, read_bone: read_compressed_bone };

struct Weight {
    bone: u32,
    share: f32,
    offset: Vec3,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Model> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    header.magic(MAGIC, &[VERSION], "MDR")?;
    header.skip(QPATH_BYTES)?;
    let [frame_count, bone_count] = header.sizes()?;
    // A negative offset says that the bones are compressed.
    let frames_at = header.i32()?;
    let layout = if frames_at < 0 { COMPRESSED_FRAME } else { PLAIN_FRAME };
    let frames_at = frames_at.unsigned_abs() as usize;
    let [level_count, mut level_at, tag_count, tags_at] = header.sizes()?;

    let mut budget = Budget::default();
    at_most(bone_count, limits::JOINTS, "bones")?;
    budget.spend((bone_count + 1) * frame_count)?;
    let mut bones = Vec::new();
    let frame_bytes = layout.header_bytes + bone_count * layout.bone_bytes;
    let frames = file.table_at((frames_at, frame_count, frame_bytes), "frames", |frame| {
        bones.extend(frame.table_at(
            (layout.header_bytes, bone_count, layout.bone_bytes),
            "frames",
            layout.read_bone,
        )?);
        read_frame(frame)
    })?;
    let tags = file.table_at((tags_at, tag_count, TAG_BYTES), "tags", |tag| {
        let bone = tag.index(bone_count, "bone")?;
        Ok((tag.name(TAG_NAME_BYTES)?, bone as usize))
    })?;
    at_most(level_count, limits::MODEL_MESHES, "levels of detail")?;
    let mut levels = Vec::new();
    for _ in 0..level_count {
        let (meshes, length) = read_level(file.at(level_at, "levels")?, bone_count, &mut budget)?;
        levels.push(meshes);
        level_at += length;
    }
    let motion = Motion::Matrices { count: bone_count, frames: bones };
    Ok(Model { frames, levels, rig: Rig { motion, frame_count, tags } })
}

/// Three rows, each ending in its part of the translation.
fn read_bone(bone: &mut Reader) -> Result<Affine3A> {
    let [x, y, z]: [[f32; 4]; 3] = bone.several(|row| row.several(Reader::f32))?;
    Ok(Affine3A::from_mat4(Mat4::from_cols_array_2d(&[x, y, z, [0.0, 0.0, 0.0, 1.0]]).transpose()))
}

/// The translation, then the rotation's three rows.
fn read_compressed_bone(bone: &mut Reader) -> Result<Affine3A> {
    let [x, y, z, rows @ ..] = bone.several::<_, 12>(Reader::u16)?.map(|value| f32::from(value) - COMPRESSED_ZERO);
    let rotation = Mat3::from_cols_array(&rows).transpose() / COMPRESSED_ONE;
    Ok(Affine3A::from_mat3_translation(rotation, Vec3::new(x, y, z) / STEPS_PER_UNIT))
}

/// A LOD's surfaces, and the bytes from its start to the next one's.
fn read_level(start: Reader, bone_count: usize, budget: &mut Budget) -> Result<(Vec<Mesh>, usize)> {
    let mut header = start;
    let [mesh_count, mut mesh_at, level_length] = header.sizes()?;
    let mut meshes = Vec::new();
    for _ in 0..mesh_count {
        let (mesh, length) = read_mesh(start.at(mesh_at, "surfaces")?, bone_count, budget)?;
        meshes.push(mesh);
        mesh_at += length;
    }
    Ok((meshes, level_length))
}

/// A surface, and the bytes from its start to the next one's.
fn read_mesh(start: Reader, bone_count: usize, budget: &mut Budget) -> Result<(Mesh, usize)> {
    let mut header = start.at(MAGIC.len(), "surfaces")?;
    let name = header.name(QPATH_BYTES)?.to_ascii_lowercase();
    let material = header.name(QPATH_BYTES)?;
    let [_shader_handle, _file_header_at] = header.several(Reader::i32)?;
    let [vertex_count, vertices_at, triangle_count, triangles_at] = header.sizes()?;
    let [_bone_reference_count, _bone_references_at, length] = header.sizes()?;
    budget.spend_mesh(vertex_count, triangle_count)?;
    let mut records = start.at(vertices_at, "vertices")?;
    let vertices = (0..vertex_count).map(|_| read_vertex(&mut records, bone_count, budget)).collect::<Result<_>>()?;
    let indices = read_triangles(start, triangles_at, triangle_count, vertex_count)?;
    Ok((Mesh { name, materials: vec![material], indices, vertices: Vertices::Skinned(vertices) }, length))
}

/// Keeps the heaviest weights, scaled up to the weight of all.
fn read_vertex(record: &mut Reader, bone_count: usize, budget: &mut Budget) -> Result<SkinnedVertex> {
    let mut vertex = SkinnedVertex { normal: record.vec3()?, uv: record.vec2()?, ..SkinnedVertex::default() };
    let count = record.size()?;
    budget.spend(count)?;
    let mut weights = record.table(count, WEIGHT_BYTES, |weight| {
        Ok(Weight { bone: weight.index(bone_count, "bone")?, share: weight.f32()?, offset: weight.position()? })
    })?;
    weights.sort_by(|a, b| b.share.total_cmp(&a.share));
    let kept = &weights[..count.min(WEIGHTS_KEPT)];
    let total = |weights: &[Weight]| weights.iter().map(|weight| weight.share).sum::<f32>();
    let scale = if total(kept) > NEGLIGIBLE_WEIGHT { total(&weights) / total(kept) } else { 1.0 };
    for (slot, weight) in kept.iter().enumerate() {
        vertex.joints[slot] = weight.bone as u8;
        vertex.weighted[slot] = (weight.offset.extend(1.0) * weight.share * scale).to_array();
    }
    Ok(vertex)
}
