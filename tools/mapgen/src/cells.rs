//! The grid that every coordinate of a level cuts space into.

use crate::level::Level;
use glam::Vec3;
use vkarena_space::Bounds;

/// The solid space around the rooms.
const SHELL_THICKNESS: f32 = 32.0;

pub type Cell = [usize; 3];

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Solid,
    Block(usize),
    Room(usize),
}

pub struct Cells {
    /// Along each axis, the coordinates of the planes between cells, in order.
    pub cuts: [Vec<f32>; 3],
    contents: Vec<Content>,
}

pub fn cells_between(low: Cell, high: Cell) -> impl Iterator<Item = Cell> {
    (low[2]..high[2]).flat_map(move |z| (low[1]..high[1]).flat_map(move |y| (low[0]..high[0]).map(move |x| [x, y, z])))
}

impl Cells {
    pub fn new(level: &Level) -> Self {
        let rooms = level.rooms.iter().map(|room| room.bounds);
        let shell = rooms.clone().reduce(Bounds::union).expect("a level has a room").grown(SHELL_THICKNESS);
        let boxes: Vec<Bounds> =
            rooms.chain(level.blocks.iter().chain(&level.fogs).map(|(bounds, _)| *bounds)).chain([shell]).collect();
        let cuts = [0, 1, 2].map(|axis| {
            let mut cuts: Vec<f32> = boxes.iter().flat_map(|bounds| [bounds.min[axis], bounds.max[axis]]).collect();
            cuts.sort_by(f32::total_cmp);
            cuts.dedup();
            cuts
        });
        let mut cells = Self { cuts, contents: Vec::new() };
        let content = |cell| {
            let centre = Bounds::around(cells.cell_bounds(cell).centre(), 0.0);
            let block = level.blocks.iter().rposition(|(bounds, _)| bounds.touches(&centre)).map(Content::Block);
            let room = level.rooms.iter().rposition(|room| room.bounds.touches(&centre)).map(Content::Room);
            block.or(room).unwrap_or(Content::Solid)
        };
        cells.contents = cells_between([0; 3], cells.size()).map(content).collect();
        cells
    }

    pub fn size(&self) -> Cell {
        [0, 1, 2].map(|axis| self.cuts[axis].len() - 1)
    }

    pub fn bounds(&self, low: Cell, high: Cell) -> Bounds {
        let corner = |cell: Cell| Vec3::from([0, 1, 2].map(|axis| self.cuts[axis][cell[axis]]));
        Bounds { min: corner(low), max: corner(high) }
    }

    pub fn cell_bounds(&self, cell: Cell) -> Bounds {
        self.bounds(cell, cell.map(|index| index + 1))
    }

    pub fn is_solid(&self, point: Vec3) -> bool {
        !matches!(self.content(self.cell_at(point)), Content::Room(_))
    }

    pub fn content(&self, [x, y, z]: Cell) -> Content {
        let [width, depth, _] = self.size();
        self.contents[(z * depth + y) * width + x]
    }

    pub fn cell_at(&self, point: Vec3) -> Cell {
        [0, 1, 2].map(|axis| self.cuts[axis].partition_point(|&cut| cut <= point[axis]).clamp(1, self.size()[axis]) - 1)
    }

    /// Follows a segment. If something solid is in the way, gives the last cell before it and that solid's cell.
    pub fn trace(&self, from: Vec3, to: Vec3) -> Option<[Cell; 2]> {
        let ray = to - from;
        let mut cell = self.cell_at(from);
        let mut before = cell;
        while let Content::Room(_) = self.content(cell) {
            let exit_fraction = |axis: usize| match ray[axis] {
                0.0 => f32::INFINITY,
                speed => {
                    let exit = if speed > 0.0 { cell[axis] + 1 } else { cell[axis] };
                    (self.cuts[axis][exit] - from[axis]) / speed
                }
            };
            let axis = (0..3).min_by(|&a, &b| exit_fraction(a).total_cmp(&exit_fraction(b)))?;
            if exit_fraction(axis) >= 1.0 {
                return None;
            }
            before = cell;
            cell[axis] = if ray[axis] > 0.0 { cell[axis] + 1 } else { cell[axis] - 1 };
        }
        Some([before, cell])
    }
}
