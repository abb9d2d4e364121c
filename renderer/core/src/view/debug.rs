//! `r_showtris` and `r_shownormals`.

use super::emit::Emitter;
use super::item::{Key, Part};
use super::quads::Quads;
use crate::material::Effect;
use vkarena_vulkan::draw_list::Geometry;
use vkarena_vulkan::draw_list::Vertex;

const NORMAL_LENGTH: f32 = 2.0;

pub fn draw_lines(emitter: &mut Emitter, run: &[Key]) {
    let (item, settings) = (emitter.item(run[0]), emitter.inputs.settings);
    if !matches!(item.effect, Effect::Stages | Effect::StagesInFog) || matches!(item.part, Part::ShadowVolume { .. }) {
        return;
    }
    let [first_vertex, first_index] = emitter.build_run(run);
    let list = emitter.list();
    let first_line = list.indices.len();
    for triangle in (first_index..first_line).step_by(3).filter(|_| settings.show_triangles) {
        let ends = [0, 1, 1, 2, 2, 0].map(|corner| list.indices[triangle + corner]);
        list.indices.extend(ends);
    }
    for index in (first_vertex..list.vertices.len()).filter(|_| settings.show_normals) {
        let root = list.vertices[index];
        list.indices.extend([index as u32, list.vertices.len() as u32]);
        list.vertices.push(Vertex { position: root.position + root.normal * NORMAL_LENGTH, ..root });
    }
    let batch = list.batch_since(first_line, Geometry::Frame);
    emitter.painter.draw(item.material, Effect::Outline, &emitter.context(item), &batch);
}
