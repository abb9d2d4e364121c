//! IQM (Inter-Quake Model) version 2, the open skeletal format that ioquake3 reads.
//!
//! ```text
//! header          "INTERQUAKEMODEL\0", 2, file size, flags, counts, offsets from the file's start
//! text            C strings, which records name by offset
//! meshes          a name, a material, a range of vertices and one of triangles
//! vertex arrays   one for each attribute, shared by all meshes
//! triangles       indices into those arrays
//! joints          the skeleton in its bind pose: a name, a parent, and a transform relative to that
//! poses           for each joint, which channels of its transform move, and each channel's offset and scale
//! frames          16 bits for each moving channel of each joint
//! bounds          one for each frame, if there are any
//! ```
//!
//! Every joint serves as a tag.

use super::rig::{Joint, JointPose, Motion};
use super::{Budget, Frame, Mesh, Model, Rig, SkinnedVertex, Vertices};
use crate::error::{Result, at_most, invalid};
use crate::reader::{INDEX_BYTES, Reader};
use crate::{limits, text};
use glam::{Affine3A, Vec2, Vec3, Vec4, Vec4Swizzles};
use vkarena_space::Bounds;

const VERSION: i32 = 2;
const MESH_BYTES: usize = 24;
const VERTEX_ARRAY_BYTES: usize = 20;
const JOINT_BYTES: usize = 48;
const POSE_BYTES: usize = 88;
const BOUNDS_BYTES: usize = 32;
const MAX_VERTEX_ARRAYS: usize = 64;

// What a vertex array holds.
const IQM_POSITION: usize = 0;
const IQM_TEXCOORD: usize = 1;
const IQM_NORMAL: usize = 2;
const IQM_BLENDINDEXES: usize = 4;
const IQM_BLENDWEIGHTS: usize = 5;
const IQM_COLOR: usize = 6;

// The type of its components.
const IQM_UBYTE: usize = 1;
const IQM_INT: usize = 4;
const IQM_UINT: usize = 5;
const IQM_FLOAT: usize = 7;

#[derive(Default)]
struct Skeleton {
    joints: Vec<Joint>,
    bind_poses: Vec<JointPose>,
    tags: Vec<(String, usize)>,
}

/// How one joint's channels are unpacked from a frame.
struct Pose {
    /// A bit for each channel that frames have a sample of.
    moving: u32,
    offsets: [f32; JointPose::CHANNELS],
    scales: [f32; JointPose::CHANNELS],
}

struct VertexArray {
    attribute: usize,
    format: usize,
    components: usize,
    offset: usize,
}

pub(super) fn parse(bytes: &[u8]) -> Result<Model> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    header.magic(b"INTERQUAKEMODEL\0", &[VERSION], "IQM")?;
    let [_file_size, _flags] = header.several(Reader::u32)?;
    let [text_length, text_at] = header.sizes()?;
    let [mesh_count, meshes_at] = header.sizes()?;
    let [array_count, vertex_count, arrays_at] = header.sizes()?;
    let [triangle_count, triangles_at, _adjacency_at] = header.sizes()?;
    let [joint_count, joints_at] = header.sizes()?;
    let [pose_count, poses_at] = header.sizes()?;
    let [_animation_count, _animations_at] = header.sizes()?;
    let [frame_count, _channel_count, frames_at, bounds_at] = header.sizes()?;

    let mut budget = Budget::default();
    budget.spend(vertex_count)?;
    at_most(joint_count, limits::JOINTS, "joints")?;
    budget.spend((joint_count + 1) * frame_count)?;
    let strings = file.at(text_at, "text")?.bytes(text_length)?;

    let Skeleton { joints, bind_poses, tags } = read_skeleton(file, joints_at, joint_count, strings)?;
    let is_animated = frame_count > 0 && pose_count > 0;
    if is_animated && pose_count != joint_count {
        return Err(invalid(format_args!("there are {pose_count} poses for {joint_count} joints")));
    }
    let frame_count = if is_animated { frame_count } else { 1 };
    let joint_poses = if is_animated {
        let poses = file.table_at((poses_at, pose_count, POSE_BYTES), "poses", read_pose)?;
        read_frames(file.at(frames_at, "frames")?, &poses, frame_count)?
    } else {
        bind_poses
    };

    at_most(array_count, MAX_VERTEX_ARRAYS, "vertex arrays")?;
    let arrays = file.table_at((arrays_at, array_count, VERTEX_ARRAY_BYTES), "arrays", read_vertex_array)?;
    let vertices = read_vertices(file, &arrays, vertex_count, joint_count)?;
    let indices = file.table_at((triangles_at, triangle_count * 3, INDEX_BYTES), "triangles", Reader::i32)?;
    let meshes = file.table_at((meshes_at, mesh_count, MESH_BYTES), "meshes", |mesh| {
        read_mesh(mesh, strings, &vertices, &indices, &mut budget)
    })?;

    let frame = |bounds: Bounds| Frame { bounds, centre: bounds.centre(), radius: bounds.half_size().length() };
    let frames = if is_animated && bounds_at != 0 {
        file.table_at((bounds_at, frame_count, BOUNDS_BYTES), "bounds", |record| record.bounds().map(frame))?
    } else {
        let position = |vertex: &SkinnedVertex| vertex.weighted.iter().map(|point| Vec3::from_slice(point)).sum();
        vec![frame(Bounds::of(vertices.iter().map(position))); frame_count]
    };
    let rig = Rig { motion: Motion::Skeleton { joints, frames: joint_poses }, frame_count, tags };
    Ok(Model { frames, levels: vec![meshes], rig })
}

fn read_string(record: &mut Reader, strings: &[u8]) -> Result<String> {
    let rest = strings.get(record.size()?..).unwrap_or_default();
    Ok(text::decode_c_string(&rest[..rest.len().min(limits::NAME_BYTES)]))
}

fn read_skeleton(file: Reader, offset: usize, count: usize, strings: &[u8]) -> Result<Skeleton> {
    let mut skeleton = Skeleton::default();
    let mut bind_matrices: Vec<Affine3A> = Vec::new();
    skeleton.joints = file.table_at((offset, count, JOINT_BYTES), "joints", |record| {
        let index = bind_matrices.len();
        skeleton.tags.push((read_string(record, strings)?, index));
        let parent = match record.i32()? {
            ..0 => None,
            parent => Some(record.check_index(parent, index, "earlier joint")? as usize),
        };
        let pose = JointPose::from_channels(record.several(Reader::f32)?);
        let matrix = parent.map_or(Affine3A::IDENTITY, |parent| bind_matrices[parent]) * pose.matrix();
        skeleton.bind_poses.push(pose);
        bind_matrices.push(matrix);
        // A joint that is scaled to nothing has no inverse.
        let inverse = matrix.inverse();
        Ok(Joint { parent, inverse_bind: if inverse.is_finite() { inverse } else { Affine3A::IDENTITY } })
    })?;
    Ok(skeleton)
}

fn read_pose(record: &mut Reader) -> Result<Pose> {
    let _parent = record.i32()?;
    Ok(Pose { moving: record.u32()?, offsets: record.several(Reader::f32)?, scales: record.several(Reader::f32)? })
}

/// Every joint of the first frame, then of the second, and so on.
fn read_frames(mut samples: Reader, poses: &[Pose], frame_count: usize) -> Result<Vec<JointPose>> {
    let mut joint_poses = Vec::new();
    for _ in 0..frame_count {
        for pose in poses {
            let mut channels = pose.offsets;
            for (index, channel) in channels.iter_mut().enumerate() {
                if pose.moving & (1 << index) != 0 {
                    *channel += f32::from(samples.u16()?) * pose.scales[index];
                }
            }
            joint_poses.push(JointPose::from_channels(channels));
        }
    }
    Ok(joint_poses)
}

fn read_mesh(
    record: &mut Reader,
    strings: &[u8],
    all_vertices: &[SkinnedVertex],
    all_indices: &[i32],
    budget: &mut Budget,
) -> Result<Mesh> {
    let name = read_string(record, strings)?.to_ascii_lowercase();
    let material = read_string(record, strings)?;
    let vertices = record.range(all_vertices.len(), "vertices")?;
    let triangles = record.range(all_indices.len() / 3, "triangles")?;
    budget.spend_mesh(vertices.len(), triangles.len())?;
    let relative =
        |index: &i32| record.check_index(index.wrapping_sub(vertices.start as i32), vertices.len(), "vertex");
    let indices = all_indices[triangles.start * 3..triangles.end * 3].iter().map(relative).collect::<Result<_>>()?;
    Ok(Mesh { name, materials: vec![material], indices, vertices: Vertices::Skinned(all_vertices[vertices].to_vec()) })
}

fn read_vertex_array(record: &mut Reader) -> Result<VertexArray> {
    let [attribute, _flags, format, components, offset] = record.sizes()?;
    Ok(VertexArray { attribute, format, components, offset })
}

/// One attribute of `count` vertices, or nothing if the file lacks it.
fn read_attribute(file: Reader, arrays: &[VertexArray], attribute: usize, count: usize) -> Result<Vec<Vec4>> {
    let Some(&VertexArray { format, components, offset, .. }) = arrays.iter().find(|it| it.attribute == attribute)
    else {
        return Ok(Vec::new());
    };
    if !matches!(format, IQM_UBYTE | IQM_INT | IQM_UINT | IQM_FLOAT) || !(1..=4).contains(&components) {
        return Err(invalid(format_args!(
            "vertex array {attribute} has the unsupported format {format} x {components}"
        )));
    }
    let component_bytes = if format == IQM_UBYTE { size_of::<u8>() } else { size_of::<u32>() };
    let byte_scale = if matches!(attribute, IQM_BLENDWEIGHTS | IQM_COLOR) { 1.0 / 255.0 } else { 1.0 };
    file.table_at((offset, count, components * component_bytes), "vertices", |record| {
        let mut value = Vec4::ZERO;
        for component in 0..components {
            value[component] = match format {
                IQM_UBYTE => f32::from(record.u8()?) * byte_scale,
                IQM_FLOAT => record.f32()?,
                _ => record.i32()? as f32,
            };
        }
        Ok(value)
    })
}

fn read_vertices(file: Reader, arrays: &[VertexArray], count: usize, joint_count: usize) -> Result<Vec<SkinnedVertex>> {
    let positions = read_attribute(file, arrays, IQM_POSITION, count)?;
    let uvs = read_attribute(file, arrays, IQM_TEXCOORD, count)?;
    let normals = read_attribute(file, arrays, IQM_NORMAL, count)?;
    let joints = read_attribute(file, arrays, IQM_BLENDINDEXES, count)?;
    let weights = read_attribute(file, arrays, IQM_BLENDWEIGHTS, count)?;
    let colours = read_attribute(file, arrays, IQM_COLOR, count)?;
    if positions.len() < count {
        return Err(invalid("the vertices have no positions"));
    }
    let vertex = |index: usize| {
        let (weights, joints) = match weights.get(index).zip(joints.get(index)) {
            Some((weights, &joints)) if joint_count > 0 && weights.element_sum() > 0.0 => {
                (weights / weights.element_sum(), joints)
            }
            // A vertex without weights follows the first joint alone.
            _ => (Vec4::X, Vec4::ZERO),
        };
        let mut vertex = SkinnedVertex {
            weighted: weights.to_array().map(|weight| (positions[index].with_w(1.0) * weight).to_array()),
            normal: normals.get(index).map_or(Vec3::Z, |normal| normal.xyz()),
            uv: uvs.get(index).map_or(Vec2::ZERO, |uv| uv.xy()),
            joints: [0; 4],
            colour: colours.get(index).map_or([0; 4], |colour| (colour * 255.0).round().to_array().map(|c| c as u8)),
        };
        for (slot, joint) in vertex.joints.iter_mut().enumerate() {
            if weights[slot] != 0.0 {
                *joint = file.check_index(joints[slot] as i32, joint_count.max(1), "joint")? as u8;
            }
        }
        Ok(vertex)
    };
    (0..count).map(vertex).collect()
}
