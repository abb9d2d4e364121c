//! One frame as plain data: all that the back end knows of it.

use ash::vk::BlendFactor;
use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3, Vec4};
use std::ops::Range;
use vkarena_space::Rect;

/// Textures that one draw can sample.
pub const MAX_TEXTURES: usize = 8;
/// Occlusion queries in one frame.
pub const MAX_PROBES: usize = 256;
/// Vectors of uniforms that one draw can read: the least that Vulkan guarantees.
pub const MAX_PARAMETERS: usize = 1024;
/// Timestamp queries in one frame, besides the one at its start.
pub const MAX_MARKS: usize = 32;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextureId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BufferId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PipelineId(pub u32);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TextureSet {
    ids: [TextureId; MAX_TEXTURES],
    count: usize,
}

impl TextureSet {
    /// There is room for [`MAX_TEXTURES`].
    #[inline]
    pub fn push(&mut self, id: TextureId) {
        self.ids[self.count] = id;
        self.count += 1;
    }

    pub fn as_slice(&self) -> &[TextureId] {
        &self.ids[..self.count]
    }
}

impl FromIterator<TextureId> for TextureSet {
    fn from_iter<I: IntoIterator<Item = TextureId>>(ids: I) -> Self {
        let mut set = Self::default();
        for id in ids.into_iter().take(MAX_TEXTURES) {
            set.push(id);
        }
        set
    }
}

/// What a pass draws into, in the order the passes run. All but the screen can then be sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// Depths and normals: as the sun sees the map, as their lights see models, and as the eye sees both.
    SunShadows,
    ModelShadows,
    Geometry,
    /// Ambient occlusion and shadows: a factor on each pixel of the world, at half size.
    Shade,
    BlurredShade,
    /// The world without the weapon, before the Panini projection bends it.
    Perspective,
    /// The world, when an option gives it its own size or format. In stereo, the right eye's whole picture.
    Scene,
    BloomBright,
    BloomAcross,
    BloomDone,
    /// The whole picture, when `r_gamma` has yet to be applied.
    BeforeGamma,
    Screen,
}

impl Target {
    pub const COUNT: usize = Self::Screen as usize + 1;
    /// For debuggers.
    pub const NAMES: [&str; Self::COUNT] = [
        "sun shadows",
        "model shadows",
        "geometry",
        "shade",
        "blurred shade",
        "perspective",
        "scene",
        "bloom: bright",
        "bloom: across",
        "bloom: done",
        "before gamma",
        "screen",
    ];

    /// The first texture ids are the targets'.
    pub fn texture(self) -> TextureId {
        TextureId(self as u32)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DepthBuffer {
    None,
    Depth,
    DepthStencil,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ColourBuffer {
    /// As the window has it.
    Plain,
    HighPrecision,
    /// Four half floats, for numbers that are no colour.
    Data,
}

/// What a pipeline has to know of its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Attachments {
    pub colour: ColourBuffer,
    pub samples: u32,
    pub depth: DepthBuffer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TargetSpec {
    pub attachments: Attachments,
    pub size: [u32; 2],
}

/// A vertex that is made anew for a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: Vec3,
    pub uv: Vec2,
    pub lightmap_uv: Vec2,
    pub normal: Vec3,
    pub colour: [u8; 4],
}

/// `new colour * source + old colour * destination`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Blend {
    pub source: BlendFactor,
    pub destination: BlendFactor,
}

impl Blend {
    pub const REPLACE: Self = Self { source: BlendFactor::ONE, destination: BlendFactor::ZERO };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DepthTest {
    Off,
    Always,
    NearerOrEqual,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stencil {
    Off,
    Clear,
    /// Front faces count up and back faces down.
    Count,
    WhereCounted,
}

/// The fixed-function part of a pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub attachments: Attachments,
    /// `None` leaves the colour untouched.
    pub blend: Option<Blend>,
    pub depth_test: DepthTest,
    pub depth_write: bool,
    pub stencil: Stencil,
    /// Back faces are left out. To draw them instead, the indices are reversed.
    pub cull: bool,
    pub polygon_offset: bool,
    pub lines: bool,
    pub alpha_to_coverage: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Geometry {
    /// The list's own vertices and indices.
    Frame,
    /// Resident vertices with the list's indices.
    World(BufferId),
    /// Resident vertices and indices. The offsets are those of up to three vertex streams.
    Mesh(BufferId, [u32; 3]),
    /// A fullscreen triangle, which the vertex shader makes from no buffer.
    Fullscreen,
}

#[derive(Clone, Debug)]
pub struct Draw {
    pub pipeline: PipelineId,
    pub textures: TextureSet,
    pub geometry: Geometry,
    pub indices: Range<u32>,
    pub instances: u32,
    /// Where in [`DrawList::parameters`] the draw's own numbers start, and where its joints do.
    pub parameters: [u32; 2],
}

/// The parts of a frame that are timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    Opaque,
    Sky,
    Lights,
    Blended,
    Overlay,
}

impl Section {
    pub const NAMES: [&str; 5] = ["opaque", "sky", "lights", "blended", "2d"];
}

#[derive(Clone, Debug)]
pub enum Command {
    Viewport {
        viewport: Rect,
        scissor: Rect,
    },
    Draw(Draw),
    /// Draws inside an occlusion query, which notes whether any pixel passed the depth test.
    OcclusionQuery(Draw),
    /// Writes a timestamp. What was drawn since the last belongs to this section.
    Timestamp(Section),
}

#[derive(Debug, Default)]
pub struct Pass {
    /// `None` if the frame does not use the target.
    pub spec: Option<TargetSpec>,
    pub commands: Vec<Command>,
}

#[derive(Debug, Default)]
pub struct DrawList {
    /// One for each [`Target`].
    pub passes: [Pass; Target::COUNT],
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub parameters: Vec<Vec4>,
    /// The planner's name for each [`Command::OcclusionQuery`], in order. Those that were visible come back.
    pub probes: Vec<u32>,
    pub window_size: [u32; 2],
    /// The slope and constant factors of polygon offset.
    pub depth_bias: [f32; 2],
    /// The host waits until the device has finished this frame, instead of the one before.
    pub low_latency: bool,
}

impl DrawList {
    /// Empties the list and keeps its memory.
    pub fn clear(&mut self) {
        for pass in &mut self.passes {
            pass.spec = None;
            pass.commands.clear();
        }
        self.vertices.clear();
        self.indices.clear();
        self.parameters.clear();
        self.probes.clear();
    }

    pub fn draws(&self) -> impl Iterator<Item = &Draw> {
        self.passes.iter().flat_map(|pass| &pass.commands).filter_map(|command| match command {
            Command::Draw(draw) | Command::OcclusionQuery(draw) => Some(draw),
            _ => None,
        })
    }
}
