//! The few shaders that are not made from materials.

use super::shape::pipeline_blend;
use super::source::Source;
use vkarena_formats::script::{Blend, Factor};
use vkarena_vulkan::PipelineSource;
use vkarena_vulkan::draw_list::{Attachments, DepthBuffer, DepthTest, State, Stencil};

const PREMULTIPLIED: Blend = Blend { source: Factor::One, destination: Factor::OneMinusSrcAlpha };

/// A hand-written shader with its state. All but the last two are functions of `utility.wgsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Utility {
    ClearDepth,
    ClearAll,
    /// Touches nothing; for occlusion probes.
    Probe,
    /// `cg_shadows 2`: counts a shadow volume's faces in the stencil buffer.
    ShadowVolume,
    /// Darkens where that count is not 0.
    ShadowShade,
    BloomBright,
    BloomBlur,
    /// Copies the world's render target into the overlay's, with `r_dither`.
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
    /// Shaders are compared and hashed by this alone.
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
            Self::BloomBright => ("bloom_bright", 1),
            Self::BloomBlur => ("bloom_blur", 1),
            Self::Compose => ("compose", 1),
            Self::ComposeWithBloom => ("compose_with_bloom", 2),
            Self::Gamma => ("gamma", 1),
            Self::Anaglyph => ("anaglyph", 2),
            _ => ("solid", 0),
        }
    }

    fn state(self, attachments: Attachments) -> (Source, State) {
        let clear = if attachments.depth == DepthBuffer::DepthStencil { Stencil::Clear } else { Stencil::Off };
        let (source, blend, depth_test, stencil) = match self {
            Self::ClearDepth => (Source::Fullscreen, None, DepthTest::Always, clear),
            Self::ClearAll => (Source::Fullscreen, Some(Blend::REPLACE), DepthTest::Always, clear),
            Self::Probe => (Source::Plain, None, DepthTest::NearerOrEqual, Stencil::Off),
            Self::ShadowVolume => (Source::Plain, None, DepthTest::NearerOrEqual, Stencil::Count),
            Self::ShadowShade => {
                (Source::Fullscreen, Some(Blend::FILTER), DepthTest::NearerOrEqual, Stencil::WhereCounted)
            }
            Self::Ui => (Source::Plain, Some(PREMULTIPLIED), DepthTest::Off, Stencil::Off),
            Self::Screen(shader) => {
                let depth_test = if shader.tests_depth { DepthTest::NearerOrEqual } else { DepthTest::Off };
                (Source::Fullscreen, Some(shader.blend), depth_test, Stencil::Off)
            }
            _ => (Source::Fullscreen, Some(Blend::REPLACE), DepthTest::Off, Stencil::Off),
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

    pub(super) fn write(self, attachments: Attachments) -> (Source, PipelineSource) {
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
            Source::Fullscreen => ("@builtin(vertex_index) index: u32", "cover(index)"),
            _ => ("@location(0) position: vec3f", "transformed(position)"),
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
