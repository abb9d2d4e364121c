//! The deforms that replace quads by others: `autosprite`, `autosprite2` and `text`.

use super::effects::WHOLE_TEXTURE;
use super::eye::Eye;
use super::quads::Quads;
use crate::View;
use glam::{Vec2, Vec3};
use vkarena_formats::script::Deform;
use vkarena_space::{Bounds, Pose};
use vkarena_vulkan::draw_list::DrawList;
use vkarena_vulkan::draw_list::Vertex;

/// Rebuilds what the list has from `start` on, which is in the space of `pose`.
///
/// A mesh may end in part of a quad. The stock renderer completes that with corners left over from earlier drawing,
/// and so does this, with those of the last such sprite in `spare`.
pub fn rebuild(
    deform: Deform,
    [first_vertex, first_index]: [usize; 2],
    pose: &Pose,
    eye: &Eye,
    view: &View,
    spare: &mut [Vec3; 4],
    list: &mut DrawList,
) {
    let [forward, left, up] =
        eye.camera.axes.to_array().map(|axis| pose.axes.to_local(axis) / pose.axes.forward.length().max(1e-6));
    let (end, normal) = (list.vertices.len(), -eye.camera.axes.forward);
    let quads = (first_vertex..end.saturating_sub(3)).step_by(4);
    let quad_at =
        |list: &DrawList, first: usize| -> [Vertex; 4] { std::array::from_fn(|corner| list.vertices[first + corner]) };
    let middle = |quad: &[Vertex; 4]| quad.iter().map(|vertex| vertex.position).sum::<Vec3>() / 4.0;
    match deform {
        Deform::Autosprite2 => {
            let DrawList { vertices, indices, .. } = list;
            for (first, indices) in quads.zip(indices[first_index..].chunks(6)) {
                pivot(
                    &mut vertices[first..first + 4],
                    |from, to| indices.windows(2).any(|pair| pair == [first + from, first + to].map(|i| i as u32)),
                    forward,
                );
            }
        }
        Deform::Text(slot) => {
            list.indices.truncate(first_index);
            let Some(quad) = quads.map(|first| quad_at(list, first)).next() else { return };
            let half_height = Bounds::of(quad.map(|vertex| vertex.position)).half_size().z;
            let left = quad[0].normal.cross(Vec3::Z) * half_height * 0.75;
            let text = view.text[slot].split(|&byte| byte == 0).next().unwrap_or_default();
            for (place, &glyph) in text.iter().enumerate().filter(|(_, glyph)| **glyph != b' ') {
                let cell = Vec2::new(f32::from(glyph % 16), f32::from(glyph / 16));
                let middle = middle(&quad) + left * (text.len() as f32 - 1.0 - 2.0 * place as f32);
                list.add_stamp(
                    [middle, left, Vec3::Z * half_height],
                    [cell / 16.0, (cell + 1.0) / 16.0],
                    normal,
                    [255; 4],
                );
            }
        }
        _ => {
            list.indices.truncate(first_index);
            let missing = (end - first_vertex).wrapping_neg() % 4;
            list.vertices.extend(spare[4 - missing..].iter().map(|&position| Vertex { position, ..Vertex::default() }));
            for first in (first_vertex..end).step_by(4) {
                let quad = quad_at(list, first);
                let half = quad[0].position.distance(middle(&quad)) * 0.707;
                let left = if eye.is_mirrored { -left } else { left };
                list.add_stamp([middle(&quad), left * half, up * half], WHOLE_TEXTURE, normal, quad[0].colour);
            }
            if missing > 0 {
                *spare = quad_at(list, list.vertices.len() - 4).map(|vertex| vertex.position);
            }
        }
    }
}

/// Turns a quad about the line between its two shortest sides. `runs` tells which way the triangles go along a side.
fn pivot(quad: &mut [Vertex], runs: impl Fn(usize, usize) -> bool, forward: Vec3) {
    let mut sides = [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3), (2, 3)]
        .map(|(a, b)| (quad[a].position.distance(quad[b].position), a, b));
    sides.sort_by(|a, b| a.0.total_cmp(&b.0));
    let middles = [sides[0], sides[1]].map(|(_, a, b)| quad[a].position.midpoint(quad[b].position));
    let across = (middles[1] - middles[0]).cross(forward).normalize_or_zero();
    for ((length, a, b), middle) in sides.into_iter().zip(middles) {
        let half = across * length * if runs(a, b) { -0.5 } else { 0.5 };
        (quad[a].position, quad[b].position) = (middle + half, middle - half);
    }
}
