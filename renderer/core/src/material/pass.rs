//! The layers of a material that one draw call computes.

use super::layer::Layer;
use super::shape::Shape;
use super::uniforms::Uniform;
use vkarena_vulkan::draw_list::{PipelineId, Target, TextureSet};

#[derive(Debug)]
pub struct Pass {
    pub pipeline: PipelineId,
    pub shape: Shape,
    /// What its shader reads, in order.
    pub uniforms: Vec<Uniform>,
    /// How many `Vec4`s those take.
    pub parameter_count: usize,
    pub layers: Vec<Layer>,
}

impl Pass {
    /// `frame_of` chooses among a layer's own textures.
    pub fn textures(&self, frame_of: impl Fn(&Layer) -> usize) -> TextureSet {
        let mut set = TextureSet::default();
        for layer in &self.layers {
            match layer.textures[..] {
                [] => {}
                [only] => set.push(only),
                ref frames => set.push(frames[frame_of(layer) % frames.len()]),
            }
            if let Some(relief) = &layer.relief {
                for texture in relief.textures() {
                    set.push(texture);
                }
            }
        }
        if self.shape.is_soft {
            set.push(Target::Geometry.texture());
        }
        set
    }
}
