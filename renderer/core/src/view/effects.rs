//! The entities that have no model: sprites, beams and trails. Their few vertices are new in every frame.

use super::eye::Eye;
use super::quads::Quads;
use crate::Settings;
use crate::scene::{Entity, EntityKind};
use glam::{Quat, Vec2, Vec3};
use vkarena_space::perpendicular;
use vkarena_vulkan::draw_list::DrawList;

pub const WHOLE_TEXTURE: [Vec2; 2] = [Vec2::ZERO, Vec2::ONE];
const UNITS_PER_RIBBON_REPEAT: f32 = 256.0;
const MAX_RINGS: u32 = 4096;

pub fn build(entity: &Entity, eye: &Eye, settings: &Settings, list: &mut DrawList) {
    let (origin, axes) = (entity.pose.origin, eye.camera.axes);
    let along = (entity.end - origin).normalize_or_zero();
    // At right angles to the line and to the eye, so that a ribbon shows its face.
    let sideways = (origin - eye.camera.origin).cross(entity.end - eye.camera.origin).normalize_or_zero();
    match entity.kind {
        EntityKind::Sprite => {
            let turned = axes.rolled(-entity.rotation);
            let left = if eye.is_mirrored { -turned.left } else { turned.left };
            list.add_stamp(
                [origin, left * entity.radius, turned.up * entity.radius],
                WHOLE_TEXTURE,
                -axes.forward,
                entity.colour,
            );
        }
        EntityKind::RailCore => {
            ribbon([entity.end, origin], -sideways * settings.rail_core_width.trunc(), entity.colour, list)
        }
        EntityKind::Lightning => {
            for turn in [0.0f32, 45.0, 90.0, 135.0] {
                ribbon([origin, entity.end], turned(sideways, along, turn) * 8.0, entity.colour, list);
            }
        }
        EntityKind::RailRings => rings(entity, settings, list),
        EntityKind::Beam => tube([origin, entity.end], 4.0, [255, 0, 0, 255], list),
        EntityKind::Model => {
            for (axis, colour) in Vec3::AXES.into_iter().zip([[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255]]) {
                tube([Vec3::ZERO, axis * 16.0], 0.4, colour, list);
            }
        }
        EntityKind::PortalSurface => {}
    }
}

fn turned(vector: Vec3, about: Vec3, degrees: f32) -> Vec3 {
    Quat::from_axis_angle(about, degrees.to_radians()) * vector
}

fn ribbon([start, end]: [Vec3; 2], half_width: Vec3, colour: [u8; 4], list: &mut DrawList) {
    let (first, repeats) = (list.vertices.len(), start.distance(end).trunc() / UNITS_PER_RIBBON_REPEAT);
    let corners = [start + half_width, end + half_width, end - half_width, start - half_width];
    list.add_quad(corners, [Vec2::ZERO, Vec2::new(repeats, 1.0)], Vec3::ZERO, colour);
    list.reverse_winding_since(list.indices.len() - 6);
    // One corner is dim, which makes the trail fade in from the muzzle.
    list.vertices[first].colour[..3].iter_mut().for_each(|channel| *channel /= 4);
}

fn rings(entity: &Entity, settings: &Settings, list: &mut DrawList) {
    let (along, length) = (entity.pose.origin - entity.end).normalize_and_length();
    let right = Vec3::new(along.z, -along.x, along.y).reject_from_normalized(along).normalize_or_zero();
    let up = right.cross(along);
    let [right, up] =
        [right, up].map(|axis| axis * settings.rail_width.trunc() / 4.0 * std::f32::consts::FRAC_1_SQRT_2);
    let count = ((length.trunc() / settings.rail_segment_length) as u32).saturating_sub(1).clamp(1, MAX_RINGS);
    for ring in (0..count).map(|ring| ring + u32::from(count > 1)) {
        let middle = entity.end + along * settings.rail_segment_length * ring as f32;
        let corners = [middle + right + up, middle - right + up, middle - right - up, middle + right - up];
        list.add_quad(corners, WHOLE_TEXTURE, Vec3::ZERO, entity.colour);
        let first = list.vertices.len() - 4;
        list.vertices[first..]
            .iter_mut()
            .zip([Vec2::X, Vec2::ONE, Vec2::Y, Vec2::ZERO])
            .for_each(|(vertex, uv)| vertex.uv = uv);
    }
}

fn tube([start, end]: [Vec3; 2], radius: f32, colour: [u8; 4], list: &mut DrawList) {
    let Some(along) = (end - start).try_normalize() else { return };
    for side in 0..6 {
        let [a, b] = [side, side + 1].map(|edge| turned(perpendicular(along), along, 60.0 * edge as f32) * radius);
        list.add_quad([start + a, end + a, end + b, start + b], WHOLE_TEXTURE, Vec3::ZERO, colour);
    }
}
