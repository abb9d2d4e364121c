//! Shader scripts (`scripts/*.shader`), which define materials.
//!
//! ```text
//! textures/base/lava          // the name
//! {
//!     cull none               // general keywords
//!     {                       // a stage: one image, blended over what is there
//!         map textures/base/lava.tga
//!         tcMod scroll 0.1 0
//!     }
//! }
//! ```
//!
//! A [`Library`] indexes files by brace matching alone; a definition is parsed when it is asked for. A keyword that is
//! unknown or lacks a parameter costs only its own line and yields a [`Problem`].

mod arguments;
mod braces;
mod dialects;
mod general;
mod library;
mod stage;

pub use dialects::{Atlas, Extensions, Implicit, ImplicitAlpha};
pub use library::{Library, Problem};

// Not type aliases, through which the variants could not be imported.
#[deprecated(since = "0.1.1", note = "renamed to `AlphaFunc`")]
#[doc(hidden)]
pub use AlphaFunc as AlphaTest;
#[deprecated(since = "0.1.1", note = "renamed to `AlphaGen`")]
#[doc(hidden)]
pub use AlphaGen as Alpha;
#[deprecated(since = "0.1.1", note = "renamed to `RgbGen`")]
#[doc(hidden)]
pub use RgbGen as Colour;
#[deprecated(since = "0.1.1", note = "renamed to `TcGen`")]
#[doc(hidden)]
pub use TcGen as Coordinates;
#[deprecated(since = "0.1.1", note = "renamed to `TcMod`")]
#[doc(hidden)]
pub use TcMod as Modifier;

use crate::bsp::SurfaceFlags;
use glam::{Affine2, Vec2, Vec3};

/// One definition.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Script {
    /// The file that holds it.
    pub file: String,
    /// In drawing order.
    pub stages: Vec<Stage>,
    /// In the order they apply.
    pub deforms: Vec<Deform>,
    /// Which side of a triangle is drawn.
    pub sides: Sides,
    /// Given by `sort` or `portal`; see [`sort`].
    pub sort: Option<f32>,
    /// Pulled towards the eye, to lie on another surface.
    pub polygon_offset: bool,
    /// `nomipmaps`.
    pub no_mipmaps: bool,
    /// `nopicmip`.
    pub no_picmip: bool,
    /// Sprites of several entities may be drawn as one.
    pub entity_mergeable: bool,
    /// Animation stops after this many seconds.
    pub clamp_time: Option<f32>,
    /// From `surfaceparm`.
    pub flags: SurfaceFlags,
    /// `surfaceparm fog`.
    pub is_fog: bool,
    /// `fogParms`.
    pub fog: Option<FogParameters>,
    /// `skyParms`.
    pub sky: Option<Sky>,
    /// Towards the sun, from `q3map_sun`.
    pub sun: Option<Vec3>,
}

/// The named places in the drawing order. Lower is earlier.
#[allow(missing_docs, reason = "the names are the script language's")]
pub mod sort {
    pub const PORTAL: f32 = 1.0;
    pub const SKY: f32 = 2.0;
    pub const OPAQUE: f32 = 3.0;
    pub const DECAL: f32 = 4.0;
    pub const SEE_THROUGH: f32 = 5.0;
    pub const BANNER: f32 = 6.0;
    pub const FOG: f32 = 7.0;
    pub const UNDERWATER: f32 = 8.0;
    pub const BLEND: f32 = 9.0;
    pub const ADDITIVE: f32 = 10.0;
    pub const STENCIL_SHADOW: f32 = 14.0;
    pub const NEAREST: f32 = 16.0;
}

/// The effect of `cull`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sides {
    /// The side from which the corners run clockwise.
    #[default]
    Front,
    /// The other one.
    Back,
    /// Both.
    Both,
}

/// The look of a fog volume.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct FogParameters {
    /// RGB, 0 to 1.
    pub colour: Vec3,
    /// Nothing shows through this much of it.
    pub opaque_distance: f32,
}

/// A sky: a box of six images, with the material's stages as clouds in front.
#[derive(Clone, Debug, PartialEq)]
pub struct Sky {
    /// The images' names without `_rt`, `_bk` and so on.
    pub box_name: Option<String>,
    /// Lower clouds look flatter.
    pub cloud_height: f32,
}

/// One layer of a material.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Stage {
    /// The line of its image's name.
    pub line: u32,
    /// What is sampled.
    pub image: StageImage,
    /// Where it is sampled.
    pub coordinates: TcGen,
    /// What then happens to the coordinates, in order.
    pub modifiers: Vec<TcMod>,
    /// What the image's colour is multiplied by.
    pub colour: RgbGen,
    /// What its alpha is multiplied by.
    pub alpha: AlphaGen,
    /// How the result meets what is there.
    pub blend: Blend,
    /// Which pixels are kept.
    pub alpha_test: Option<AlphaFunc>,
    /// Drawn only where an earlier stage left this depth.
    pub depth_equal: bool,
    /// Whether it hides what is drawn later.
    pub depth_write: bool,
    /// Left out when `r_detailtextures` is 0.
    pub detail: bool,
}

/// What a stage samples.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum StageImage {
    /// `$whiteimage`.
    #[default]
    White,
    /// `$lightmap`.
    Lightmap,
    /// `map`, `clampMap` or `animMap`.
    Files {
        /// At least one.
        names: Vec<String>,
        /// Images a second.
        rate: f32,
        /// Whether the edge pixels extend outwards instead of the image repeating.
        clamp: bool,
    },
    /// `videoMap`.
    Video(String),
}

/// `tcGen`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum TcGen {
    /// The vertex's own.
    #[default]
    Texture,
    /// The vertex's lightmap coordinates.
    Lightmap,
    /// From the eye's reflection in the surface.
    Environment,
    /// The position along two vectors.
    Vectors([Vec3; 2]),
}

/// `tcMod`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TcMod {
    /// `scale` and `transform`.
    Transform(Affine2),
    /// Images a second.
    Scroll(Vec2),
    /// Scrolls at the entity's own rate.
    EntityScroll,
    /// Degrees a second, about the middle.
    Rotate(f32),
    /// Grows and shrinks about the middle.
    Stretch(Wave),
    /// Swirls with the vertex's position.
    Turbulence(Wave),
}

/// `rgbGen`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum RgbGen {
    /// 1.
    #[default]
    Identity,
    /// What shows as white once overbright is applied.
    IdentityLighting,
    /// RGB, 0 to 1.
    Constant(Vec3),
    /// Grey that changes with time.
    Wave(Wave),
    /// The entity's.
    Entity,
    /// The entity's, inverted.
    OneMinusEntity,
    /// The vertex's, allowing for overbright.
    Vertex,
    /// The vertex's, as it is.
    ExactVertex,
    /// The vertex's, inverted.
    OneMinusVertex,
    /// From the light grid and dynamic lights.
    Diffuse,
}

/// `alphaGen`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum AlphaGen {
    /// 1.
    #[default]
    Identity,
    /// 0 to 1.
    Constant(f32),
    /// Changes with time.
    Wave(Wave),
    /// The entity's.
    Entity,
    /// The entity's, inverted.
    OneMinusEntity,
    /// The vertex's.
    Vertex,
    /// The vertex's, inverted.
    OneMinusVertex,
    /// A highlight from a fixed light.
    Specular,
    /// Grows with distance, to 1 at this many units.
    Portal(f32),
}

/// `blendFunc`: the result is `source * stage + destination * frame buffer`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blend {
    /// Multiplies the stage's colour.
    pub source: Factor,
    /// Multiplies what is there.
    pub destination: Factor,
}

impl Blend {
    /// No blending.
    pub const REPLACE: Self = Self { source: Factor::One, destination: Factor::Zero };
    /// `blendFunc add`.
    pub const ADD: Self = Self { source: Factor::One, destination: Factor::One };
    /// `blendFunc filter`.
    pub const FILTER: Self = Self { source: Factor::DstColour, destination: Factor::Zero };
    /// `blendFunc blend`.
    pub const ALPHA: Self = Self { source: Factor::SrcAlpha, destination: Factor::OneMinusSrcAlpha };
}

impl Default for Blend {
    fn default() -> Self {
        Self::REPLACE
    }
}

/// One side of a [`Blend`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are OpenGL's")]
pub enum Factor {
    Zero,
    One,
    SrcColour,
    OneMinusSrcColour,
    DstColour,
    OneMinusDstColour,
    SrcAlpha,
    OneMinusSrcAlpha,
    DstAlpha,
    OneMinusDstAlpha,
    SrcAlphaSaturate,
}

/// `alphaFunc`: the alpha that a pixel needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AlphaFunc {
    /// `GT0`.
    AboveZero,
    /// `LT128`.
    BelowHalf,
    /// `GE128`.
    AtLeastHalf,
}

/// `base + amplitude * form(phase + time * frequency)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "the terms of the formula")]
pub struct Wave {
    pub form: WaveForm,
    pub base: f32,
    pub amplitude: f32,
    pub phase: f32,
    pub frequency: f32,
}

/// A function with period 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs, reason = "the names are the script language's")]
pub enum WaveForm {
    #[default]
    Sin,
    Triangle,
    Square,
    Sawtooth,
    InverseSawtooth,
    Noise,
}

/// `deformVertexes`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Deform {
    /// Along the normal. The number is the phase added per unit of x + y + z.
    Wave(Wave, f32),
    /// Shakes the normal.
    Normal {
        /// How far.
        amplitude: f32,
        /// How fast.
        frequency: f32,
    },
    /// A swelling that travels along the texture's first coordinate.
    Bulge {
        /// Radians for each repeat of the texture.
        width: f32,
        /// Units.
        height: f32,
        /// Radians a second.
        speed: f32,
    },
    /// The whole surface, along a vector.
    Move(Vec3, Wave),
    /// Flattened onto the entity's shadow plane.
    ProjectionShadow,
    /// Each quad faces the eye.
    Autosprite,
    /// Each quad turns to the eye about its long axis.
    Autosprite2,
    /// Replaced by one of the scene's eight strings.
    Text(usize),
}

impl Stage {
    /// Whether it is black or clear on a mesh that has no vertex colours.
    pub fn uses_vertex_colour(&self) -> bool {
        matches!(self.colour, RgbGen::Vertex | RgbGen::ExactVertex) || self.alpha == AlphaGen::Vertex
    }
}

/// The number in an image's name such as `*lightmap3`, by which Quake3e lets a stage choose one of the map's lightmaps.
pub fn lightmap_number(image: &str) -> Option<usize> {
    let (prefix, number) = image.split_at_checked("*lightmap".len())?;
    number.parse().ok().filter(|_| prefix.eq_ignore_ascii_case("*lightmap"))
}
