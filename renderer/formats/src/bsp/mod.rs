//! IBSP version 46: a compiled map.
//!
//! After the magic and version comes a directory of 17 lumps, each an offset and a length. Most lumps are tables of
//! fixed-size records that name one another by index.
//!
//! A tree of planes ([`Node`]) cuts space into convex [`Leaf`]s. A leaf lists the [`Surface`]s that reach into it and
//! belongs to a *cluster*; [`Pvs`] says which clusters may see which. Light is baked twice: into 128 x 128
//! lightmaps for surfaces, and into a grid of [`LightCell`]s for models.

mod load;

pub use load::parse;

use bitflags::bitflags;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use std::ops::Range;
use vkarena_space::{Bounds, Plane};

/// Pixels along a side of a lightmap stored in the map.
pub const LIGHTMAP_SIDE: usize = 128;

/// A map. Every index in it is in range, and the tree has no cycle.
#[derive(Clone, Debug, Default)]
pub struct Map {
    /// The entity list; see [`crate::entities`].
    pub entities: String,
    /// What surfaces are made of.
    pub materials: Vec<MaterialName>,
    /// The tree; the root is the first. A map that is one leaf has none.
    pub nodes: Vec<Node>,
    /// There is at least one.
    pub leaves: Vec<Leaf>,
    /// Indices into `surfaces`.
    pub leaf_surfaces: Vec<u32>,
    /// The world, then doors, lifts and the like. There is at least one.
    pub models: Vec<InlineModel>,
    /// The corners of triangles, and patches' control points.
    pub vertices: Vec<Vertex>,
    /// Triangle corners, relative to their surface's first vertex.
    pub indices: Vec<u32>,
    /// Volumes of fog.
    pub fogs: Vec<Fog>,
    /// Everything that is drawn.
    pub surfaces: Vec<Surface>,
    /// RGB pixels, one lightmap after another.
    pub lightmaps: Vec<u8>,
    /// Along x, then y, then z.
    pub light_grid: Vec<LightCell>,
    /// Absent if the map was compiled without.
    pub visibility: Option<Pvs>,
}

bitflags! {
    /// The surface properties that matter to a renderer.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct SurfaceFlags: u32 {
        /// Shows the sky.
        const SKY = 0x4;
        /// Missiles vanish into it.
        const NO_IMPACT = 0x10;
        /// Takes no impact marks.
        const NO_MARKS = 0x20;
        /// Is there only to be collided with.
        const NO_DRAW = 0x80;
        /// Takes no dynamic light.
        const NO_DYNAMIC_LIGHT = 0x20000;
    }
}

/// A material as the map names it.
#[derive(Clone, Debug)]
pub struct MaterialName {
    /// A script's or an image's name.
    pub name: String,
    /// As they were when the map was compiled.
    pub flags: SurfaceFlags,
}

/// One side of a [`Node`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Child {
    /// An index into [`Map::nodes`].
    Node(u32),
    /// An index into [`Map::leaves`].
    Leaf(u32),
}

/// A cut through space.
#[derive(Clone, Debug)]
pub struct Node {
    /// Where it cuts.
    pub plane: Plane,
    /// In front of the plane, and behind it.
    pub children: [Child; 2],
    /// Around everything below.
    pub bounds: Bounds,
}

/// A convex piece of space.
#[derive(Clone, Debug)]
pub struct Leaf {
    /// `None` inside a wall or outside the map.
    pub cluster: Option<u32>,
    /// Doors cut a map into areas.
    pub area: Option<u32>,
    /// Around the space, not around its surfaces.
    pub bounds: Bounds,
    /// Into [`Map::leaf_surfaces`].
    pub surfaces: Range<usize>,
}

/// Surfaces that move as one.
#[derive(Clone, Debug)]
pub struct InlineModel {
    /// In the model's own space.
    pub bounds: Bounds,
    /// Into [`Map::surfaces`].
    pub surfaces: Range<usize>,
}

/// A vertex, laid out as in the file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    /// In world units.
    pub position: Vec3,
    /// Texture coordinates.
    pub uv: Vec2,
    /// Lightmap coordinates.
    pub lightmap_uv: Vec2,
    /// Of unit length, or zero.
    pub normal: Vec3,
    /// Baked light and blend weight, RGBA.
    pub colour: [u8; 4],
}

/// A box of fog.
#[derive(Clone, Debug)]
pub struct Fog {
    /// The script that has its `fogParms`.
    pub material: String,
    /// Where it is.
    pub bounds: Bounds,
    /// The open side, if it has one. The normal points out of the fog.
    pub surface: Option<Plane>,
}

/// Something to draw.
#[derive(Clone, Debug)]
pub struct Surface {
    /// Into [`Map::materials`].
    pub material: u32,
    /// Into [`Map::fogs`].
    pub fog: Option<u32>,
    /// A lightmap's number, which may be past those in the map: they can be image files. -1 is unlit, -2 is fully
    /// lit and -3 is lit by vertex colours.
    pub lightmap: i32,
    /// Into [`Map::vertices`].
    pub vertices: Range<usize>,
    /// Into [`Map::indices`]: whole triangles, clockwise from the front.
    pub indices: Range<usize>,
    /// What kind it is.
    pub shape: Shape,
}

/// The kinds of [`Surface`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// Triangles in one plane.
    Face {
        /// The plane's normal.
        normal: Vec3,
    },
    /// A grid of quadratic Bézier control points. Both sides are odd and at least 3.
    Patch {
        /// Points in a row.
        width: usize,
        /// Rows.
        height: usize,
        /// Patches that touch share this box, and so their level of detail.
        group: Bounds,
    },
    /// Any triangles.
    Mesh,
    /// The glare of a light.
    Flare {
        /// Where the light is.
        origin: Vec3,
        /// RGB, 0 to 1.
        colour: Vec3,
        /// Where it shines to; zero for everywhere.
        normal: Vec3,
    },
}

/// The light at one point of the grid.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct LightCell {
    /// From all around. Black inside walls.
    pub ambient: [u8; 3],
    /// From one direction.
    pub directed: [u8; 3],
    /// That direction; see [`crate::model::unpack_direction`].
    pub direction: [u8; 2],
}

/// The potentially visible set: a square matrix of bits.
#[derive(Clone, Debug)]
pub struct Pvs {
    clusters: usize,
    row_bytes: usize,
    bits: Vec<u8>,
}

impl Pvs {
    /// Whether anything in cluster `to` may be seen from cluster `from`. Unknown clusters may.
    #[inline]
    pub fn sees(&self, from: u32, to: u32) -> bool {
        let (from, to) = (from as usize, to as usize);
        from >= self.clusters || to >= self.clusters || self.bits[from * self.row_bytes + to / 8] >> (to % 8) & 1 != 0
    }
}

/// The former name of [`Pvs`].
#[deprecated(since = "0.1.1", note = "renamed to `Pvs`")]
pub type Visibility = Pvs;
