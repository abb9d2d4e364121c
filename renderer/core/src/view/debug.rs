//! `r_showtris`, `r_shownormals` and `r_showImages`.

use super::emit::Emitter;
use super::encoder::Encoder;
use super::item::{Key, Part};
use super::quads::Quads;
use crate::Settings;
use crate::assets::textures::Textures;
use crate::material::Effect;
use crate::material::builtin;
use crate::material::programs::Utility;
use glam::Vec4;
use vkarena_space::Rect;
use vkarena_vulkan::draw_list::Vertex;
use vkarena_vulkan::draw_list::{Command, Geometry, TextureId};

const NORMAL_LENGTH: f32 = 2.0;

pub fn draw_lines(emitter: &mut Emitter, run: &[Key]) {
    let item = emitter.item(run[0]);
    let settings = emitter.inputs.settings;
    if !matches!(item.effect, Effect::Stages | Effect::StagesInFog) || matches!(item.part, Part::ShadowVolume { .. }) {
        return;
    }
    let [first_vertex, first_index] = emitter.build_run(run);
    let list = emitter.list();
    let first_line = list.indices.len();
    if settings.show_triangles {
        for triangle in (first_index..first_line).step_by(3) {
            let ends = [0, 1, 1, 2, 2, 0].map(|corner| list.indices[triangle + corner]);
            list.indices.extend(ends);
        }
    }
    if settings.show_normals {
        for index in first_vertex..list.vertices.len() {
            let root = list.vertices[index];
            list.indices.extend([index as u32, list.vertices.len() as u32]);
            list.vertices.push(Vertex { position: root.position + root.normal * NORMAL_LENGTH, ..root });
        }
    }
    let batch = list.batch_since(first_line, Geometry::Frame);
    emitter.encoder.draw(item.material, Effect::Outline, &emitter.context(item), &batch);
}

pub fn draw_images(textures: &Textures, settings: &Settings, encoder: &mut Encoder) {
    const COLUMNS: u32 = 20;
    const ROWS: u32 = 15;
    /// To scale, a texture of this side fills its cell.
    const FULL_SIDE: u32 = 512;
    let whole = Rect::of_size(encoder.targets.size[0], encoder.targets.size[1]);
    encoder.push(Command::Viewport { viewport: whole, scissor: whole });
    encoder.fullscreen(Utility::ClearAll, &[], Vec4::W, 0.0);
    let cell = [whole.width / COLUMNS, whole.height / ROWS];
    for (index, texture) in (0..COLUMNS * ROWS).zip(&textures.all) {
        let size =
            if settings.show_images == 2 { texture.size.get().copied().unwrap_or_default() } else { [FULL_SIDE; 2] };
        let [width, height] = [0, 1].map(|axis| cell[axis] * size[axis] / FULL_SIDE);
        let rect = Rect { x: (index % COLUMNS * cell[0]) as i32, y: (index / COLUMNS * cell[1]) as i32, width, height };
        encoder.push(Command::Viewport { viewport: rect, scissor: rect });
        encoder.fullscreen(Utility::Compose, &[TextureId(builtin::DEFAULT.0 + index)], Vec4::ZERO, 0.0);
    }
}
