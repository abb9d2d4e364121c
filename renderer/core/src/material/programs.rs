//! The pipelines that exist, by shape, and the few shaders that are not made from materials.

use super::shape::{Shape, Style, pipeline_blend};
use super::{Material, Pass, Usage, fold, wgsl};
use crate::material::Source;
use rustc_hash::FxHashMap;
use vkarena_formats::script::{Blend, Factor};
use vkarena_vulkan::draw_list::{Attachments, DepthBuffer, DepthTest, PipelineId, State, Stencil, TextureSet};
use vkarena_vulkan::{PipelineSource, Uploads};

const PREMULTIPLIED: Blend = Blend { source: Factor::One, destination: Factor::OneMinusSrcAlpha };

/// A hand-written shader with its state. All but the last two are functions of `utility.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Utility {
    ClearDepth,
    ClearAll,
    /// Touches nothing; for occlusion probes.
    Probe,
    ShadowVolume,
    ShadowShade,
    BloomBright,
    BloomBlur,
    Compose,
    ComposeWithBloom,
    Gamma,
    Anaglyph,
    /// `ui.wgsl`.
    Ui,
    Screen(&'static ScreenShader),
}

/// A whole shader of its own that covers the viewport.
#[derive(Clone, Copy, Eq)]
pub struct ScreenShader {
    /// It tells them apart.
    pub name: &'static str,
    pub wgsl: &'static str,
    pub textures: usize,
    pub blend: Blend,
    pub tests_depth: bool,
}

impl PartialEq for ScreenShader {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::hash::Hash for ScreenShader {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl std::fmt::Debug for ScreenShader {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(self.name)
    }
}

impl Utility {
    /// The fragment function, and how many textures it samples.
    fn function(self) -> (&'static str, usize) {
        match self {
            Self::BloomBright => ("bright", 1),
            Self::BloomBlur => ("blur", 1),
            Self::Compose => ("compose", 1),
            Self::ComposeWithBloom => ("compose_with_bloom", 2),
            Self::Gamma => ("gamma", 1),
            Self::Anaglyph => ("anaglyph", 2),
            _ => ("flat", 0),
        }
    }

    fn state(self, attachments: Attachments) -> (Source, State) {
        let clear = if attachments.depth == DepthBuffer::DepthStencil { Stencil::Clear } else { Stencil::Off };
        let (source, blend, depth_test, stencil) = match self {
            Self::ClearDepth => (Source::Cover, None, DepthTest::Always, clear),
            Self::ClearAll => (Source::Cover, Some(Blend::REPLACE), DepthTest::Always, clear),
            Self::Probe => (Source::Plain, None, DepthTest::NearerOrEqual, Stencil::Off),
            Self::ShadowVolume => (Source::Plain, None, DepthTest::NearerOrEqual, Stencil::Count),
            Self::ShadowShade => (Source::Cover, Some(Blend::FILTER), DepthTest::NearerOrEqual, Stencil::WhereCounted),
            Self::Ui => (Source::Plain, Some(PREMULTIPLIED), DepthTest::Off, Stencil::Off),
            Self::Screen(shader) => {
                let depth_test = if shader.tests_depth { DepthTest::NearerOrEqual } else { DepthTest::Off };
                (Source::Cover, Some(shader.blend), depth_test, Stencil::Off)
            }
            _ => (Source::Cover, Some(Blend::REPLACE), DepthTest::Off, Stencil::Off),
        };
        let state = State {
            attachments,
            blend: blend.map(pipeline_blend),
            depth_test,
            depth_write: depth_test == DepthTest::Always,
            stencil,
            cull: false,
            polygon_offset: false,
            lines: false,
            alpha_to_coverage: false,
        };
        (source, state)
    }

    fn write(self, attachments: Attachments) -> (Source, PipelineSource) {
        let (source, state) = self.state(attachments);
        if let Self::Screen(&ScreenShader { wgsl, textures, .. }) = self {
            return (source, PipelineSource { wgsl: wgsl.into(), layout: Default::default(), state, textures });
        }
        if self == Self::Ui {
            let layout = source.layout(|attribute| matches!(attribute.name, "position" | "uv" | "colour"));
            return (source, PipelineSource { wgsl: include_str!("ui.wgsl").into(), layout, state, textures: 1 });
        }
        let (function, textures) = self.function();
        let (inputs, vertex) = match source {
            Source::Cover => ("@builtin(vertex_index) index: u32", "cover(index)"),
            _ => ("@location(0) in_position: vec3f", "placed(in_position)"),
        };
        let wgsl = format!(
            "{}\n@vertex fn vertex_main({inputs}) -> Varyings {{ return {vertex}; }}\n\
             @fragment fn fragment_main(in: Varyings) -> @location(0) vec4f {{ return {function}(in); }}",
            include_str!("utility.wgsl")
        );
        let layout = source.layout(|attribute| attribute.name == "position");
        (source, PipelineSource { wgsl, layout, state, textures })
    }
}

pub struct Programs {
    uploads: Uploads,
    pub style: Style,
    /// Whether `identityLighting` is 1.
    pub whites_are_one: bool,
    /// With the number of parameters that each reads.
    shapes: FxHashMap<Shape, (PipelineId, usize)>,
    utilities: FxHashMap<(Utility, Attachments), PipelineId>,
    /// A line for each pipeline, by id.
    pub descriptions: Vec<String>,
    /// Set while a frame waits for the pipelines that are made.
    pub in_frame: bool,
    pub made_in_frames: usize,
}

impl Programs {
    pub fn new(style: Style, uploads: Uploads) -> Self {
        let (shapes, utilities) = Default::default();
        Self {
            uploads,
            style,
            whites_are_one: true,
            shapes,
            utilities,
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
        self.made_in_frames += usize::from(self.in_frame);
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
            self.uploads.rehearse(id, TextureSet::default());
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
        for (shape, layers) in fold::passes(material, usage, &self.style, self.whites_are_one) {
            let (pipeline, parameter_count) = self.shapes.get(&shape).copied().unwrap_or_else(|| {
                let purpose = format!("{:?} {:?}, first for {}", usage.effect, shape.output, material.name);
                let (source, parameter_count) = wgsl::write(&shape);
                let made = (self.add(source, shape.source, &purpose), parameter_count);
                self.shapes.insert(shape.clone(), made);
                made
            });
            let pass = Pass { pipeline, shape, parameter_count, layers };
            let frames = pass.layers.iter().map(|layer| layer.textures.len()).max().unwrap_or(0);
            for frame in 0..frames.max(1) {
                self.uploads.rehearse(pipeline, pass.textures(|_| frame));
            }
            passes.push(pass);
        }
        material.passes.push((usage, passes));
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests;
