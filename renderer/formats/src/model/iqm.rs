//! IQM version 2: vertex arrays shared by all meshes, a skeleton in its bind pose, and frames that store each moving
//! channel of each joint in 16 bits.

use super::rig::{Joint, JointPose, Motion};
use super::{Budget, Frame, Mesh, Model, Rig, SkinnedVertex, Vertices};
use crate::error::{Result, at_most, invalid};
use crate::reader::Reader;
use crate::{limits, text};
use glam::{Affine3A, Vec2, Vec3, Vec4, Vec4Swizzles};
use vkarena_space::Bounds;

pub(super) fn parse(bytes: &[u8]) -> Result<Model> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    header.magic(b"INTERQUAKEMODEL\0", &[2], "IQM")?;
    header.bytes(8)?;
    let [text_length, text_at, mesh_count, meshes_at, array_count, vertex_count, arrays_at] = header.sizes()?;
    let [triangle_count, triangles_at, _, joint_count, joints_at, pose_count, poses_at, _, _] = header.sizes()?;
    let [frame_count, _, frames_at, bounds_at] = header.sizes()?;

    let mut budget = Budget::default();
    budget.spend(vertex_count)?;
    budget.spend((at_most(joint_count, limits::JOINTS, "joints")? + 1) * frame_count)?;
    let strings = file.at(text_at, "text")?.bytes(text_length)?;
    let string = |record: &mut Reader| -> Result<String> {
        let rest = strings.get(record.size()?..).unwrap_or_default();
        Ok(text::decode_c_string(&rest[..rest.len().min(limits::NAME_BYTES)]))
    };

    let (mut tags, mut bind_matrices, mut bind_poses) = (Vec::new(), Vec::<Affine3A>::new(), Vec::new());
    let joints = file.table_at((joints_at, joint_count, 48), "joints", |joint| {
        tags.push((string(joint)?, tags.len()));
        let parent = match joint.i32()? {
            ..0 => None,
            parent => Some(joint.check_index(parent, bind_matrices.len(), "earlier joint")? as usize),
        };
        let pose = JointPose::from_channels(joint.several(Reader::f32)?);
        let matrix = parent.map_or(Affine3A::IDENTITY, |parent| bind_matrices[parent]) * pose.matrix();
        bind_poses.push(pose);
        bind_matrices.push(matrix);
        Ok(Joint { parent, inverse_bind: Some(matrix.inverse()).filter(Affine3A::is_finite).unwrap_or_default() })
    })?;
    let animated = frame_count > 0 && pose_count > 0;
    if animated && pose_count != joint_count {
        return Err(invalid(format_args!("there are {pose_count} poses for {joint_count} joints")));
    }
    let poses = if animated { read_poses(file, (poses_at, pose_count), (frames_at, frame_count))? } else { bind_poses };

    let arrays = file.table_at((arrays_at, at_most(array_count, 64, "vertex arrays")?, 20), "arrays", Reader::sizes)?;
    let vertices = read_vertices(file, &arrays, vertex_count, joint_count)?;
    let indices = file.table_at((triangles_at, triangle_count * 3, 4), "triangles", Reader::i32)?;
    let meshes = file.table_at((meshes_at, mesh_count, 24), "meshes", |mesh| {
        let (name, material) = (string(mesh)?.to_ascii_lowercase(), string(mesh)?);
        let (own, triangles) = (mesh.range(vertex_count, "vertices")?, mesh.range(triangle_count, "triangles")?);
        budget.spend_mesh(own.len(), triangles.len())?;
        let relative = |index: &i32| mesh.check_index(index.wrapping_sub(own.start as i32), own.len(), "vertex");
        let indices = indices[triangles.start * 3..triangles.end * 3].iter().map(relative).collect::<Result<_>>()?;
        Ok(Mesh { name, materials: vec![material], indices, vertices: Vertices::Skinned(vertices[own].to_vec()) })
    })?;

    let frame = |bounds: Bounds| Frame { bounds, centre: bounds.centre(), radius: bounds.half_size().length() };
    let frame_count = if animated { frame_count } else { 1 };
    let frames = if animated && bounds_at != 0 {
        file.table_at((bounds_at, frame_count, 32), "bounds", |record| record.bounds().map(frame))?
    } else {
        let position = |vertex: &SkinnedVertex| vertex.weighted.iter().map(|point| Vec3::from_slice(point)).sum();
        vec![frame(Bounds::of(vertices.iter().map(position))); frame_count]
    };
    let rig = Rig { motion: Motion::Skeleton { joints, frames: poses }, frame_count, tags };
    Ok(Model { frames, levels: vec![meshes], rig })
}

fn read_poses(file: Reader, poses: (usize, usize), (frames_at, frame_count): (usize, usize)) -> Result<Vec<JointPose>> {
    let channels: Vec<(i32, [f32; 10], [f32; 10])> = file.table_at((poses.0, poses.1, 88), "poses", |pose| {
        let [_parent, moving] = pose.several(Reader::i32)?;
        Ok((moving, pose.several(Reader::f32)?, pose.several(Reader::f32)?))
    })?;
    let mut samples = file.at(frames_at, "frames")?;
    let read = |&(moving, mut values, scales): &(i32, [f32; 10], [f32; 10])| {
        for channel in (0..10).filter(|channel| moving >> channel & 1 != 0) {
            values[channel] += f32::from(samples.u16()?) * scales[channel];
        }
        Ok(JointPose::from_channels(values))
    };
    channels.iter().cycle().take(channels.len() * frame_count).map(read).collect()
}

fn read_vertices(file: Reader, arrays: &[[usize; 5]], count: usize, joint_count: usize) -> Result<Vec<SkinnedVertex>> {
    let array = |kind: usize, byte_scale: f32| -> Result<Vec<Vec4>> {
        let Some(&[_, _, format, size, offset]) = arrays.iter().find(|array| array[0] == kind) else {
            return Ok(Vec::new());
        };
        if !matches!((format, size), (1 | 4 | 5 | 7, 1..=4)) {
            return Err(invalid(format_args!("vertex array {kind} has the unsupported format {format} x {size}")));
        }
        file.table_at((offset, count, size * if format == 1 { 1 } else { 4 }), "vertices", |record| {
            let mut value = Vec4::ZERO;
            for component in 0..size {
                value[component] = match format {
                    1 => f32::from(record.array::<1>()?[0]) * byte_scale,
                    7 => record.f32()?,
                    _ => record.i32()? as f32,
                };
            }
            Ok(value)
        })
    };
    let (positions, uvs, normals, joints) = (array(0, 1.0)?, array(1, 1.0)?, array(2, 1.0)?, array(4, 1.0)?);
    let (weights, colours) = (array(5, 1.0 / 255.0)?, array(6, 1.0 / 255.0)?);
    if positions.len() < count {
        return Err(invalid("the vertices have no positions"));
    }
    let vertex = |index: usize| {
        let rigged =
            weights.get(index).zip(joints.get(index)).filter(|(w, _)| joint_count > 0 && w.element_sum() > 0.0);
        let (weights, joints) = rigged.map_or((Vec4::X, Vec4::ZERO), |(w, &joints)| (w / w.element_sum(), joints));
        let mut vertex = SkinnedVertex {
            weighted: weights.to_array().map(|weight| (positions[index].with_w(1.0) * weight).to_array()),
            normal: normals.get(index).map_or(Vec3::Z, |normal| normal.xyz()),
            uv: uvs.get(index).map_or(Vec2::ZERO, |uv| uv.xy()),
            joints: [0; 4],
            colour: colours.get(index).map_or([0; 4], |colour| (colour * 255.0).round().to_array().map(|c| c as u8)),
        };
        for slot in (0..4).filter(|&slot| weights[slot] != 0.0) {
            vertex.joints[slot] = file.check_index(joints[slot] as i32, joint_count.max(1), "joint")? as u8;
        }
        Ok(vertex)
    };
    (0..count).map(vertex).collect()
}
