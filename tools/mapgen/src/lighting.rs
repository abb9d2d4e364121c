//! Baked light, with shadows: lightmaps, the light grid and vertex colours.

use crate::Level;
use crate::cells::{Cells, Content};
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;
use vkarena_formats::bsp::LIGHTMAP_SIDE as SIDE;
use vkarena_space::Bounds;

const UNITS_PER_TEXEL: f32 = 12.0;
const GRID_STEP: Vec3 = Vec3::new(64.0, 64.0, 128.0);

pub fn to_bytes(light: Vec3) -> [u8; 3] {
    (light * 255.0).round().to_array().map(|channel| channel as u8)
}

pub struct Baker<'a> {
    level: &'a Level,
    cells: &'a Cells,
    pub lightmaps: Vec<u8>,
    /// Where the next tile goes, and the height of its shelf.
    cursor: [usize; 3],
}

impl<'a> Baker<'a> {
    pub fn new(level: &'a Level, cells: &'a Cells) -> Self {
        Self { level, cells, lightmaps: Vec::new(), cursor: [SIDE; 3] }
    }

    /// The direction and colour of each light that reaches a point.
    fn arrivals(&self, point: Vec3) -> impl Iterator<Item = (Vec3, Vec3)> {
        let lamps = self.level.lamps.iter().filter_map(move |lamp| {
            let share = 1.0 - lamp.origin.distance(point) / lamp.reach;
            (share > 0.0 && self.cells.trace(point, lamp.origin).is_none())
                .then(|| ((lamp.origin - point).normalize_or_zero(), lamp.colour * share * share))
        });
        let sun = self.level.sun.and_then(|(sky, towards, colour)| {
            let [last, solid] = self.cells.trace(point, point + towards * 1e5)?;
            let open = matches!(self.cells.content(last), Content::Room(room) if self.level.rooms[room].ceiling == sky);
            (open && solid[2] > last[2] && self.cells.content(solid) == Content::Rock).then_some((towards, colour))
        });
        lamps.chain(sun)
    }

    pub fn light_at(&self, point: Vec3, normal: Vec3) -> Vec3 {
        let direct = self.arrivals(point + normal).map(|(towards, colour)| colour * towards.dot(normal).max(0.0));
        self.level.ambient + direct.sum::<Vec3>()
    }

    /// Lights a surface of `size` units whose point and normal `surface` gives for coordinates in 0..1.
    /// Answers the lightmap's number and the coordinates of the tile's two corners.
    pub fn bake(&mut self, size: Vec2, surface: impl Fn(Vec2) -> (Vec3, Vec3)) -> (i32, [Vec2; 2]) {
        let [width, height] = (size / UNITS_PER_TEXEL).to_array().map(|n| (n.ceil() as usize + 1).clamp(2, SIDE));
        let [mut x, mut y, mut shelf] = self.cursor;
        if x + width > SIDE {
            (x, y, shelf) = (0, y + shelf, 0);
        }
        if y + height > SIDE {
            (x, y, shelf) = (0, 0, 0);
            self.lightmaps.resize(self.lightmaps.len() + SIDE * SIDE * 3, 0);
        }
        self.cursor = [x + width, y, shelf.max(height)];
        let page = self.lightmaps.len() / (SIDE * SIDE * 3) - 1;
        let last = Vec2::new(width as f32, height as f32) - 1.0;
        for (row, column) in (0..height).flat_map(|row| (0..width).map(move |column| (row, column))) {
            // Samples around the texel soften shadows. Those inside a wall do not count, so corners stay lit.
            let around = [(-0.45, -0.15), (0.15, -0.45), (0.45, 0.15), (-0.15, 0.45)].map(Vec2::from);
            let samples = around.map(|offset| surface((Vec2::new(column as f32, row as f32) + offset) / last));
            let in_air = |(point, normal): &&(Vec3, Vec3)| self.cells.trace(point + normal, point + normal).is_none();
            let lit = samples.iter().filter(in_air).map(|&(point, normal)| self.light_at(point, normal).extend(1.0));
            let total = lit.sum::<glam::Vec4>();
            let light = if total.w > 0.0 { total.truncate() / total.w } else { self.level.ambient };
            self.lightmaps[((page * SIDE + y + row) * SIDE + x + column) * 3..][..3].copy_from_slice(&to_bytes(light));
        }
        let first = Vec2::new(x as f32, y as f32) + 0.5;
        (page as i32, [first / SIDE as f32, (first + last) / SIDE as f32])
    }

    pub fn light_grid(&self, world: Bounds) -> Vec<u8> {
        let (first, last) = ((world.min / GRID_STEP).ceil(), (world.max / GRID_STEP).floor());
        let counts = (last - first + 1.0).to_array().map(|count| count as usize);
        let cell = |index: [usize; 3]| {
            let point = (first + Vec3::from(index.map(|step| step as f32))) * GRID_STEP + 0.5;
            if self.cells.trace(point, point).is_some() {
                return [0; 8];
            }
            let (towards, directed) = self.arrivals(point).fold((Vec3::Z * 1e-3, Vec3::ZERO), |sum, (to, colour)| {
                (sum.0 + to * colour.element_sum(), sum.1 + colour)
            });
            let angles = [towards.normalize().z.acos(), towards.y.atan2(towards.x)];
            let [down, around] = angles.map(|angle| (angle / TAU * 256.0).round() as i32 as u8);
            let ([ar, ag, ab], [dr, dg, db]) = (to_bytes(self.level.ambient + directed * 0.2), to_bytes(directed));
            [ar, ag, ab, dr, dg, db, down, around]
        };
        crate::cells::cells_between([0; 3], counts).flat_map(cell).collect()
    }
}
