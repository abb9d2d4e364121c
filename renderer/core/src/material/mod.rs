//! Materials, and how they become pipelines.
//!
//! A [`Material`] is a script with its images loaded. For each way that it is drawn, [`fold`] merges its stages into as
//! few [`Pass`]es as give the same picture. A pass is a [`shape::Shape`], from which [`wgsl`] writes a shader, and the
//! numbers that [`parameters`] works out for each draw. Thousands of materials share a few dozen shapes.

pub mod define;
mod fog;
mod fold;
pub mod parameters;
pub mod programs;
pub mod relief;
mod shape;
mod source;
mod wave;
mod wgsl;

pub use fog::Fog;
pub use shape::{GEOMETRY, Style};
pub use source::Source;

use crate::host::VideoSlot;
use crate::scene::MaterialId;
use vkarena_formats::bsp::SurfaceFlags;
use vkarena_formats::script::{AlphaGen, Atlas, Blend, Deform, RgbGen, Script, Sides, Stage, StageImage, sort};
use vkarena_vulkan::draw_list::{PipelineId, Target, TextureId, TextureSet};

/// The textures that are always there. They follow the targets'.
pub mod builtin {
    use super::{Target, TextureId};

    pub const DEFAULT: TextureId = TextureId(Target::COUNT as u32);
    pub const LIGHT: TextureId = TextureId(DEFAULT.0 + 1);
    pub const FOG: TextureId = TextureId(DEFAULT.0 + 2);
}

/// A stage with its images loaded.
#[derive(Clone, Debug)]
pub struct Layer {
    pub stage: Stage,
    /// The frames of its animation; none if it is plain white.
    pub textures: Vec<TextureId>,
    pub role: Role,
    pub atlases: Vec<Atlas>,
    pub relief: Option<relief::Relief>,
}

impl Layer {
    /// How many textures a shader binds for it.
    fn binding_count(&self) -> usize {
        self.textures.len().min(1) + self.relief.map_or(0, |relief| relief.textures().count())
    }
}

/// Fog and dynamic lights are layers too, so that they fold like any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    Stage,
    Fog,
    /// A round spot, projected from above.
    Light,
    /// The material's own texture, lit by distance and angle.
    PixelLight,
    Geometry(Receives),
}

/// What may darken a surface under `r_modern`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Receives {
    Nothing,
    Occlusion,
    Everything,
}

/// What is drawn of a material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    Stages,
    StagesInFog,
    /// Fog alone, over stages and lights that are already drawn.
    Fog,
    Light,
    AdditiveLight,
    PixelLight,
    /// White lines, in front of everything.
    Outline,
    /// Stages that fade where they come near the geometry buffer's depth.
    Soft,
    /// Depths and normals.
    Geometry(Receives),
}

/// One way of drawing a material.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Usage {
    pub source: Source,
    pub effect: Effect,
    /// In a view of the world, which may have a target of its own.
    pub in_world: bool,
    /// MD3s have no vertex colours, and IQMs need have none.
    pub has_colours: bool,
}

#[derive(Debug)]
pub struct Pass {
    pub pipeline: PipelineId,
    pub shape: shape::Shape,
    /// How many vectors its shader reads.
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
                relief.textures().for_each(|texture| set.push(texture));
            }
        }
        if self.shape.is_soft {
            set.push(Target::Geometry.texture());
        }
        set
    }
}

#[derive(Debug)]
pub struct Material {
    pub name: String,
    /// Everything but the stages, which are in `layers`.
    pub script: Script,
    pub layers: Vec<Layer>,
    pub sort: f32,
    /// Off for plain images that were registered for 2D.
    pub depth_test: bool,
    /// The six sides of a sky, as materials.
    pub sky_box: Option<[MaterialId; 6]>,
    pub videos: Vec<VideoSlot>,
    /// It has no definition, or one that lacks an image.
    pub broken: bool,
    pub remap: Option<MaterialId>,
    pub time_offset: f64,
    pub passes: Vec<(Usage, Vec<Pass>)>,
}

impl Material {
    pub fn new(name: &str, script: Script, layers: Vec<Layer>) -> Self {
        let natural = match layers.first().map(|layer| &layer.stage) {
            _ if script.polygon_offset => sort::DECAL,
            Some(first) if first.blend == Blend::REPLACE => sort::OPAQUE,
            Some(first) if first.depth_write => sort::SEE_THROUGH,
            _ => sort::BLEND,
        };
        let sort = match (&script.sky, layers.is_empty()) {
            (Some(_), _) => sort::SKY,
            (None, true) => sort::FOG,
            (None, false) => script.sort.unwrap_or(natural),
        };
        Self {
            name: name.to_owned(),
            script,
            layers,
            sort,
            depth_test: true,
            sky_box: None,
            videos: Vec::new(),
            broken: false,
            remap: None,
            time_offset: 0.0,
            passes: Vec::new(),
        }
    }

    pub fn is_sky(&self) -> bool {
        self.script.sky.is_some()
    }

    /// Whether its pixels depend on nothing behind them, so that it may be drawn in any order.
    pub fn is_solid(&self) -> bool {
        let [first, rest @ ..] = &self.layers[..] else { return false };
        let first = &first.stage;
        let covers = first.alpha_test.is_none() || rest.iter().all(|layer| layer.stage.depth_equal);
        self.sort == sort::OPAQUE && self.depth_test && first.blend == Blend::REPLACE && !first.depth_equal && covers
    }

    pub fn takes_light(&self) -> bool {
        self.sort <= sort::OPAQUE
            && !self.is_sky()
            && !self.script.flags.intersects(SurfaceFlags::NO_DYNAMIC_LIGHT | SurfaceFlags::SKY)
    }

    /// Whether its triangles are exactly those of the file, front side out.
    pub fn is_rigid(&self) -> bool {
        self.script.deforms.is_empty() && self.script.sides == Sides::Front && !self.script.polygon_offset
    }

    /// Whether every triangle that faces the eye hides all behind it.
    pub fn is_wall(&self) -> bool {
        self.is_solid()
            && self.script.deforms.is_empty()
            && self.script.sides != Sides::Back
            && self.layers[0].stage.alpha_test.is_none()
    }

    pub fn is_cut_out(&self) -> bool {
        self.layers.first().is_some_and(|layer| layer.stage.alpha_test.is_some())
    }

    /// Whether no light passes where it is drawn. A mirror or portal counts, as it has a picture of its own.
    pub fn hides_what_is_behind(&self) -> bool {
        let Some(Layer { stage, .. }) = self.layers.first() else { return false };
        let is_opaque = stage.blend == Blend::REPLACE || self.is_cut_out() || self.sort <= sort::PORTAL;
        stage.depth_write && is_opaque && self.depth_test && !self.is_sky() && self.billboard().is_none()
    }

    /// Whether the map's light falls on it, as it does not on what glows.
    pub fn is_lit(&self) -> bool {
        self.layers.iter().any(|Layer { stage, .. }| {
            stage.image == StageImage::Lightmap
                || matches!(stage.colour, RgbGen::Diffuse | RgbGen::Vertex | RgbGen::ExactVertex)
        })
    }

    /// The deform that replaces a surface's quads by new ones, if there is one.
    pub fn billboard(&self) -> Option<Deform> {
        self.script
            .deforms
            .iter()
            .copied()
            .find(|deform| matches!(deform, Deform::Autosprite | Deform::Autosprite2 | Deform::Text(_)))
    }

    /// How far deforms can move a vertex of a surface with this radius.
    pub fn reach(&self, radius: f32) -> f32 {
        let reach = |deform: &Deform| match deform {
            Deform::Wave(wave, _) => wave.base.abs() + wave.amplitude.abs(),
            Deform::Move(along, wave) => along.length() * (wave.base.abs() + wave.amplitude.abs()),
            Deform::Bulge { height, .. } => height.abs(),
            Deform::Normal { .. } => 0.0,
            Deform::Autosprite | Deform::Autosprite2 => radius,
            Deform::Text(_) | Deform::ProjectionShadow => radius * 32.0,
        };
        self.script.deforms.iter().map(reach).sum()
    }

    /// Whether sprites of different entities look the same in one draw as in several.
    pub fn merges_across_entities(&self) -> bool {
        let steady = |layer: &Layer| {
            let Stage { colour, alpha, modifiers, .. } = &layer.stage;
            !matches!(colour, RgbGen::Entity | RgbGen::OneMinusEntity | RgbGen::Wave(_))
                && !matches!(alpha, AlphaGen::Entity | AlphaGen::OneMinusEntity | AlphaGen::Wave(_))
                && modifiers.is_empty()
                && layer.textures.len() <= 1
        };
        self.script.entity_mergeable
            || (matches!(&self.layers[..], [only] if steady(only)) && self.script.deforms.is_empty())
    }

    pub fn passes_for(&self, usage: Usage) -> Option<&[Pass]> {
        self.passes.iter().find(|(known, _)| *known == usage).map(|(_, passes)| &passes[..])
    }
}
