//! What a map is made from.

use glam::Vec3;
use vkarena_space::Bounds;

/// The box between two corners.
pub fn span(min: [i32; 3], max: [i32; 3]) -> Bounds {
    Bounds { min: min.map(|c| c as f32).into(), max: max.map(|c| c as f32).into() }
}

/// A box of air, and one cluster. Where rooms overlap, the later one counts.
#[derive(Clone, Debug)]
pub struct Room {
    pub bounds: Bounds,
    pub floor: &'static str,
    pub walls: &'static str,
    pub ceiling: &'static str,
    pub area: i32,
}

impl Room {
    pub fn new(bounds: Bounds, [floor, walls, ceiling]: [&'static str; 3]) -> Self {
        Self { bounds, floor, walls, ceiling, area: 0 }
    }
}

/// A point light.
#[derive(Clone, Debug)]
pub struct Lamp {
    pub origin: Vec3,
    pub colour: Vec3,
    pub reach: f32,
}

/// A surface other than a room's wall.
#[derive(Clone, Debug)]
pub enum Piece {
    /// A parallelogram that faces `across x up`. Its texture is stretched over it once, upright.
    Panel {
        material: &'static str,
        corner: Vec3,
        across: Vec3,
        up: Vec3,
    },
    /// Rows of control points. It faces `along a row x from row to row`.
    Patch {
        material: &'static str,
        width: usize,
        points: Vec<Vec3>,
    },
    Flare {
        origin: Vec3,
        colour: Vec3,
    },
}

/// A map before it is compiled.
#[derive(Clone, Debug, Default)]
pub struct Level {
    pub rooms: Vec<Room>,
    /// Solid boxes inside rooms, with their material.
    pub blocks: Vec<(Bounds, &'static str)>,
    pub pieces: Vec<Piece>,
    /// Boxes of fog that are open at the top.
    pub fogs: Vec<(Bounds, &'static str)>,
    /// Boxes that become the inline models `*1`, `*2` and so on.
    pub movers: Vec<(Bounds, &'static str)>,
    /// Light that reaches everything. 0.25 shows a texture as it is.
    pub ambient: Vec3,
    pub lamps: Vec<Lamp>,
    /// The material that lets sunlight in, the direction to the sun, and its colour.
    pub sun: Option<(&'static str, Vec3, Vec3)>,
    /// The fields of each entity; the world's is first.
    pub entities: Vec<Vec<(&'static str, String)>>,
}
