//! What a pass's shader has to do, without any of its numbers. Equal shapes share a pipeline.

use super::relief::{Relief, ReliefShape};
use super::{Layer, Role, Source};
use ash::vk::BlendFactor;
use vkarena_formats::script::{AlphaFunc, AlphaGen, Blend, Deform, Factor, RgbGen, TcGen, TcMod, WaveForm};
use vkarena_vulkan::draw_list::{self, Attachments, ColourBuffer, DepthBuffer, State};

/// Of the geometry buffer and of shadow maps.
pub const GEOMETRY: Attachments = Attachments { colour: ColourBuffer::Data, samples: 1, depth: DepthBuffer::Depth };

/// The settings that are compiled into pipelines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub world: Attachments,
    pub overlay: Attachments,
    /// How often shaders double their colour, in place of a pass that would do it for the whole picture.
    pub brightness_bits: u8,
    /// The same in views of the world.
    pub world_brightness_bits: u8,
    pub greyscale_percent: u8,
    pub lightmap_only: bool,
    pub radial_fog: bool,
    pub alpha_to_coverage: bool,
    pub shows_overdraw: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub state: State,
    pub source: Source,
    pub deforms: Vec<DeformShape>,
    pub layers: Vec<LayerShape>,
    pub output: Output,
    pub brightness_bits: u8,
    pub greyscale_percent: u8,
    pub radial_fog: bool,
    pub is_soft: bool,
}

pub fn pipeline_blend(blend: Blend) -> draw_list::Blend {
    let factor = |factor| match factor {
        Factor::Zero => BlendFactor::ZERO,
        Factor::One => BlendFactor::ONE,
        Factor::SrcColour => BlendFactor::SRC_COLOR,
        Factor::OneMinusSrcColour => BlendFactor::ONE_MINUS_SRC_COLOR,
        Factor::DstColour => BlendFactor::DST_COLOR,
        Factor::OneMinusDstColour => BlendFactor::ONE_MINUS_DST_COLOR,
        Factor::SrcAlpha => BlendFactor::SRC_ALPHA,
        Factor::OneMinusSrcAlpha => BlendFactor::ONE_MINUS_SRC_ALPHA,
        Factor::DstAlpha => BlendFactor::DST_ALPHA,
        Factor::OneMinusDstAlpha => BlendFactor::ONE_MINUS_DST_ALPHA,
        Factor::SrcAlphaSaturate => BlendFactor::SRC_ALPHA_SATURATE,
    };
    draw_list::Blend { source: factor(blend.source), destination: factor(blend.destination) }
}

/// How a pass's layers meet the frame buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    /// They replace it.
    Opaque,
    /// `colour + alpha * frame buffer`.
    Over,
    /// `colour * frame buffer`.
    Filter,
    /// One layer, with its own blend.
    Single,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DeformShape {
    Wave(WaveForm),
    Normal,
    Bulge,
    Move,
    Projection,
}

impl DeformShape {
    /// `None` for the deforms that make new quads, which the planner does.
    pub fn of(deform: &Deform) -> Option<Self> {
        Some(match deform {
            Deform::Wave(wave, _) => Self::Wave(wave.form),
            Deform::Normal { .. } => Self::Normal,
            Deform::Bulge { .. } => Self::Bulge,
            Deform::Move(..) => Self::Move,
            Deform::ProjectionShadow => Self::Projection,
            Deform::Autosprite | Deform::Autosprite2 | Deform::Text(_) => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mapping {
    /// No texture.
    None,
    Texture,
    Lightmap,
    Environment,
    Vectors,
}

/// A run of `tcMod`s is one matrix; only turbulence differs from vertex to vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Matrix,
    Turbulence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AlphaShape {
    FromTint,
    Specular,
    Portal,
}

/// A blended layer cannot have fog laid over it, so it fades out instead.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Fade {
    Colour,
    Alpha,
    Both,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LayerShape {
    pub role: Role,
    pub mapping: Mapping,
    pub steps: Vec<Step>,
    /// Its colour is `constant + factor * vertex colour`. If not, it is white.
    pub tinted: bool,
    pub diffuse: bool,
    pub alpha: AlphaShape,
    pub fade: Option<Fade>,
    pub test: Option<AlphaFunc>,
    pub blend: Blend,
    pub relief: Option<ReliefShape>,
}

impl LayerShape {
    /// `generous` gives the layer a matrix and a tint that it may not need. That is cheap for the small things that
    /// are blended, and lets them share few pipelines.
    pub fn of(layer: &Layer, fades: bool, generous: bool, whites_are_one: bool) -> Self {
        let stage = &layer.stage;
        let is_stage = layer.role == Role::Stage;
        let mapping = match stage.coordinates {
            _ if layer.textures.is_empty() => Mapping::None,
            TcGen::Texture => Mapping::Texture,
            TcGen::Lightmap => Mapping::Lightmap,
            TcGen::Environment => Mapping::Environment,
            TcGen::Vectors(_) => Mapping::Vectors,
        };
        let step = |modifier: &TcMod| {
            if matches!(modifier, TcMod::Turbulence(_)) { Step::Turbulence } else { Step::Matrix }
        };
        let spare = (is_stage && mapping != Mapping::Lightmap).then_some(Step::Matrix);
        let mut steps: Vec<_> =
            spare.into_iter().chain(stage.modifiers.iter().map(step)).filter(|_| mapping != Mapping::None).collect();
        steps.dedup_by(|a, b| *a == Step::Matrix && *b == Step::Matrix);
        let white = stage.colour == RgbGen::Identity || (stage.colour == RgbGen::IdentityLighting && whites_are_one);
        let fade = match (stage.blend.source, stage.blend.destination) {
            (Factor::One, Factor::One) | (Factor::Zero, Factor::OneMinusSrcColour) => Some(Fade::Colour),
            (Factor::SrcAlpha, Factor::OneMinusSrcAlpha) => Some(Fade::Alpha),
            (Factor::One, Factor::OneMinusSrcAlpha) => Some(Fade::Both),
            _ => None,
        };
        Self {
            role: layer.role,
            mapping,
            steps,
            tinted: is_stage && (generous || !white || stage.alpha != AlphaGen::Identity),
            diffuse: stage.colour == RgbGen::Diffuse,
            alpha: match stage.alpha {
                AlphaGen::Specular => AlphaShape::Specular,
                AlphaGen::Portal(_) => AlphaShape::Portal,
                _ => AlphaShape::FromTint,
            },
            fade: fade.filter(|_| fades && is_stage),
            test: stage.alpha_test,
            blend: stage.blend,
            relief: layer.relief.as_ref().map(Relief::shape),
        }
    }
}
