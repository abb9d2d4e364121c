//! The pipelines that exist, by shape.

pub use super::utility::{ScreenShader, Utility};

use super::shape::{Shape, Style};
use super::uniforms::Uniform;
use super::{Material, Pass, Source, Usage, fold, wgsl};
use rustc_hash::FxHashMap;
use vkarena_vulkan::draw_list::{Attachments, PipelineId, TextureSet};
use vkarena_vulkan::{PipelineSource, Uploads};

pub struct Programs {
    uploads: Uploads,
    pub style: Style,
    /// Whether `identityLighting` is 1.
    pub identity_lighting_is_one: bool,
    /// With the uniforms that each reads.
    shapes: FxHashMap<Shape, (PipelineId, Vec<Uniform>)>,
    utilities: FxHashMap<(Utility, Attachments), PipelineId>,
    /// A line for each pipeline, by id.
    pub descriptions: Vec<String>,
    /// Set while a frame waits for the pipelines that are made.
    pub in_frame: bool,
    pub made_in_frames: usize,
}

impl Programs {
    pub fn new(style: Style, uploads: Uploads) -> Self {
        Self {
            uploads,
            style,
            identity_lighting_is_one: true,
            shapes: FxHashMap::default(),
            utilities: FxHashMap::default(),
            descriptions: Vec::new(),
            in_frame: false,
            made_in_frames: 0,
        }
    }

    /// Leaves an empty set in its place.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::new(self.style, self.uploads.clone()))
    }

    fn add(&mut self, pipeline: PipelineSource, source: Source, purpose: &str) -> PipelineId {
        let id = PipelineId(self.descriptions.len() as u32);
        let late = if self.in_frame { " (made in mid-frame)" } else { "" };
        if self.in_frame {
            self.made_in_frames += 1;
        }
        self.descriptions.push(format!("{source:?}, {} textures, {purpose}{late}", pipeline.textures));
        self.uploads.add_pipeline(id, purpose, pipeline);
        id
    }

    pub fn utility(&self, utility: Utility, attachments: Attachments) -> Option<PipelineId> {
        self.utilities.get(&(utility, attachments)).copied()
    }

    /// Makes a utility's pipeline, unless it has been made.
    pub fn prepare_utility(&mut self, utility: Utility, attachments: Attachments) {
        if self.utility(utility, attachments).is_some() {
            return;
        }
        let (source, pipeline) = utility.write(attachments);
        let textures = pipeline.textures;
        let id = self.add(pipeline, source, &format!("{utility:?}"));
        if textures == 0 {
            self.uploads.warm_up(id, TextureSet::default());
        }
        self.utilities.insert((utility, attachments), id);
    }

    /// Views of the world share the overlay's pipelines unless they have a target of another kind.
    pub fn canonical(&self, usage: Usage) -> Usage {
        Usage { in_world: usage.in_world || self.style.world == self.style.overlay, ..usage }
    }

    /// Gives a material its passes for a usage, unless it has them.
    pub fn prepare(&mut self, material: &mut Material, usage: Usage) {
        let usage = self.canonical(usage);
        if material.passes_for(usage).is_some() {
            return;
        }
        let mut passes = Vec::new();
        for (shape, layers) in fold::passes(material, usage, &self.style, self.identity_lighting_is_one) {
            if !self.shapes.contains_key(&shape) {
                let purpose = format!("{:?} {:?}, first for {}", usage.effect, shape.output, material.name);
                let shader = wgsl::write(&shape);
                let pipeline = self.add(shader.pipeline, shape.source, &purpose);
                self.shapes.insert(shape.clone(), (pipeline, shader.uniforms));
            }
            let (pipeline, uniforms) = self.shapes[&shape].clone();
            let parameter_count = uniforms.iter().map(|uniform| uniform.block.vectors()).sum();
            let pass = Pass { pipeline, shape, uniforms, parameter_count, layers };
            let frames = pass.layers.iter().map(|layer| layer.textures.len()).max().unwrap_or(0);
            for frame in 0..frames.max(1) {
                self.uploads.warm_up(pipeline, pass.textures(|_| frame));
            }
            passes.push(pass);
        }
        material.passes.push((usage, passes));
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests;
