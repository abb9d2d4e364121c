//! Stencil shadows (`cg_shadows 2`): a model's silhouette is extruded away from the light, and the stencil buffer
//! counts which pixels lie within that volume.

use super::emit::Emitter;
use super::item::Item;
use super::quads::Quads;
use crate::material::programs::Utility;
use glam::Vec4;
use vkarena_vulkan::draw_list::{Command, Geometry};

const LENGTH: f32 = 512.0;
const DARKNESS: f32 = 0.6;
/// What is nearer, such as the weapon, is not darkened.
const NEAREST_SHADED: f32 = 10.0;

pub fn count_volume(emitter: &mut Emitter, item: &Item) {
    let placement = emitter.placement(item);
    let towards_light = placement.pose.axes.to_local(placement.lighting.direction);
    let first_vertex = emitter.list().vertices.len();
    let first = emitter.list().indices.len();
    emitter.build(item);
    let list = &mut emitter.encoder.plan.list;
    let edges = &mut emitter.scratch.edges;
    edges.clear();
    for &[a, b, c] in list.indices[first..].as_chunks().0 {
        let [p, q, r] = [a, b, c].map(|corner| list.vertices[corner as usize].position);
        if (q - p).cross(r - p).dot(towards_light) > 0.0 {
            edges.extend([[a, b], [b, c], [c, a]]);
        }
    }
    edges.sort_unstable();
    let count = list.vertices.len() - first_vertex;
    list.vertices.extend_from_within(first_vertex..);
    for far in &mut list.vertices[first_vertex + count..] {
        far.position -= towards_light * LENGTH;
    }
    list.indices.truncate(first);
    // An edge between two triangles of the same side is no part of the silhouette.
    for &[from, to] in edges.iter().filter(|&&[from, to]| edges.binary_search(&[to, from]).is_err()) {
        let [far_from, far_to] = [from, to].map(|near| near + count as u32);
        list.indices.extend([from, far_from, to, to, far_from, far_to]);
    }
    let batch = list.batch_since(first, Geometry::Frame);
    emitter.encoder.draw_positions(Command::Draw, Utility::ShadowVolume, placement.to_clip, &batch);
    emitter.encoder.plan.depth_used[emitter.encoder.target as usize] = true;
}

/// Darkens what was counted.
pub fn shade(emitter: &mut Emitter) {
    let settings = emitter.inputs.settings;
    if settings.has_stencil_shadows() {
        let depth =
            if emitter.eye.is_beyond_portal { 1.0 } else { (emitter.inputs.projection.near / NEAREST_SHADED).min(1.0) };
        emitter.encoder.fullscreen(Utility::ShadowShade, &[], Vec4::splat(DARKNESS), depth);
    }
}
