//! The triangles of a user interface. They go straight to the screen, after gamma.

use super::encoder::Encoder;
use super::quads::Quads;
use crate::Corner;
use crate::material::programs::Utility;
use std::ops::Range;
use vkarena_space::{Rect, hud_matrix};
use vkarena_vulkan::draw_list::{Command, Geometry, Target, TextureId, Vertex};

struct Mesh {
    texture: TextureId,
    indices: Range<usize>,
    scissor: Rect,
}

#[derive(Default)]
pub struct UiCalls {
    vertices: Vec<Vertex>,
    indices: Vec<u32>,
    meshes: Vec<Mesh>,
}

impl UiCalls {
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.indices.clear();
        self.meshes.clear();
    }

    pub fn count(&self) -> usize {
        self.meshes.len()
    }

    /// Triangles with an index past the corners are left out.
    pub fn add(
        &mut self,
        texture: TextureId,
        corners: impl IntoIterator<Item = Corner>,
        indices: &[u32],
        scissor: Rect,
    ) {
        let first_vertex = self.vertices.len() as u32;
        let vertex = |Corner { position, uv, colour }| Vertex { position, uv, colour, ..Vertex::default() };
        self.vertices.extend(corners.into_iter().map(vertex));
        let count = self.vertices.len() as u32 - first_vertex;
        let triangles =
            indices.as_chunks::<3>().0.iter().filter(|triangle| triangle.iter().all(|&index| index < count));
        let first_index = self.indices.len();
        self.indices.extend(triangles.flatten().map(|index| first_vertex + index));
        self.meshes.push(Mesh { texture, indices: first_index..self.indices.len(), scissor });
    }

    pub fn draw(&self, encoder: &mut Encoder) {
        if self.meshes.is_empty() {
            return;
        }
        let [width, height] = encoder.targets.size;
        let viewport = Rect::of_size(width, height);
        let to_clip = hud_matrix(width as f32, height as f32);
        let first_vertex = encoder.plan.list.vertices.len() as u32;
        encoder.plan.list.vertices.extend_from_slice(&self.vertices);
        encoder.target = Target::Screen;
        for mesh in &self.meshes {
            let list = &mut encoder.plan.list;
            let first = list.indices.len();
            list.indices.extend(self.indices[mesh.indices.clone()].iter().map(|index| first_vertex + index));
            let batch = list.batch_since(first, Geometry::Frame);
            encoder.push(Command::Viewport { viewport, scissor: mesh.scissor.intersection(&viewport) });
            encoder.draw_textured(Utility::Ui, mesh.texture, to_clip, &batch);
        }
    }
}
