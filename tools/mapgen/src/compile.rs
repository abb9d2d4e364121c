//! Turns a [`Level`] into the lumps of an IBSP 46 file.

use crate::cells::{Cell, Cells, Content, cells_between};
use crate::lighting::{Baker, to_bytes};
use crate::record::Record;
use crate::{Level, Piece};
use glam::{Vec2, Vec3};
use std::ops::{Index, IndexMut};
use vkarena_formats::bsp::Vertex;
use vkarena_space::Bounds;

const UNITS_PER_REPEAT: f32 = 128.0;
const SOLID: i32 = 1;
const FOG: i32 = 64;

/// The lumps, in the file's order.
#[derive(Clone, Copy)]
pub enum Lump {
    Entities,
    Materials,
    Planes,
    Nodes,
    Leaves,
    LeafSurfaces,
    LeafBrushes,
    Models,
    Brushes,
    BrushSides,
    Vertices,
    Indices,
    Fogs,
    Surfaces,
    Lightmaps,
    LightGrid,
    Visibility,
}

/// A map whose lumps can still be changed, or damaged.
#[derive(Clone, Default)]
pub struct Compiled([Vec<u8>; 17]);

impl Index<Lump> for Compiled {
    type Output = Vec<u8>;
    fn index(&self, lump: Lump) -> &Vec<u8> {
        &self.0[lump as usize]
    }
}

impl IndexMut<Lump> for Compiled {
    fn index_mut(&mut self, lump: Lump) -> &mut Vec<u8> {
        &mut self.0[lump as usize]
    }
}

impl Compiled {
    /// Overwrites the 32-bit word at `offset` bytes into a lump.
    pub fn poke(&mut self, lump: Lump, offset: usize, word: i32) -> &mut Self {
        self[lump][offset..offset + 4].copy_from_slice(&word.to_le_bytes());
        self
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let (mut header, mut body) = (b"IBSP".to_vec(), Vec::new());
        header.ints(&[46]);
        for lump in &self.0 {
            header.sizes(&[144 + body.len(), lump.len()]);
            body.extend(lump);
            body.resize(body.len().next_multiple_of(4), 0);
        }
        [header, body].concat()
    }
}

struct Compiler<'a> {
    level: &'a Level,
    cells: &'a Cells,
    baker: Baker<'a>,
    out: Compiled,
    materials: Vec<&'static str>,
    surface_bounds: Vec<Bounds>,
}

impl Level {
    pub fn compile(&self) -> Compiled {
        let cells = Cells::new(self);
        let (baker, out) = (Baker::new(self, &cells), Compiled::default());
        Compiler { level: self, cells: &cells, baker, out, materials: Vec::new(), surface_bounds: Vec::new() }.run()
    }
}

/// One side of a box as corner, across and up. It faces along `axis`, or against it.
fn side(bounds: Bounds, axis: usize, at_max: bool, faces_positive: bool) -> [Vec3; 3] {
    let edge = |axis: usize| Vec3::AXES[axis % 3] * (bounds.max - bounds.min);
    let corner = if at_max { bounds.min + edge(axis) } else { bounds.min };
    if faces_positive { [corner, edge(axis + 1), edge(axis + 2)] } else { [corner, edge(axis + 2), edge(axis + 1)] }
}

impl Compiler<'_> {
    fn run(mut self) -> Compiled {
        let (level, world) = (self.level, self.cells.bounds([0; 3], self.cells.size()));
        self.walls();
        level.pieces.iter().for_each(|piece| self.piece(piece));
        for &(bounds, material) in &level.fogs {
            let brush = self.brush(bounds, material);
            self.out[Lump::Fogs].name(material, 64).sizes(&[brush, 5]);
            self.quad(material, side(bounds, 2, true, true), true);
        }
        self.subtree([0; 3], self.cells.size());
        let counts = [0, self.surface_bounds.len(), 0, self.out[Lump::Brushes].len() / 12];
        self.out[Lump::Models].vectors(&[world.min, world.max]).sizes(&counts);
        for &(bounds, material) in &level.movers {
            let counts = [self.surface_bounds.len(), 6, self.brush(bounds, material), 1];
            self.out[Lump::Models].vectors(&[bounds.min, bounds.max]).sizes(&counts);
            (0..6).for_each(|face| self.quad(material, side(bounds, face / 2, face % 2 == 1, face % 2 == 1), true));
        }
        for &name in &self.materials {
            let is_sky = level.sun.is_some_and(|(sky, ..)| sky == name);
            let contents = if level.fogs.iter().any(|&(_, fog)| fog == name) { FOG } else { SOLID };
            self.out[Lump::Materials].name(name, 64).ints(&[if is_sky { 0x14 } else { 0 }, contents]);
        }
        for entity in &level.entities {
            let fields: String = entity.iter().map(|(key, value)| format!("\"{key}\" \"{value}\"\n")).collect();
            self.out[Lump::Entities].extend(format!("{{\n{fields}}}\n").bytes());
        }
        self.out[Lump::Entities].push(0);
        self.out[Lump::Visibility] = self.visibility();
        self.out[Lump::LightGrid] = self.baker.light_grid(world);
        self.out[Lump::Lightmaps] = self.baker.lightmaps;
        self.out
    }

    fn material(&mut self, name: &'static str) -> usize {
        self.materials.iter().position(|&known| known == name).unwrap_or_else(|| {
            self.materials.push(name);
            self.materials.len() - 1
        })
    }

    fn plane(&mut self, normal: Vec3, distance: f32) -> usize {
        self.out[Lump::Planes].vectors(&[normal]).floats(&[distance]).len() / 16 - 1
    }

    fn brush(&mut self, bounds: Bounds, material: &'static str) -> usize {
        let (material, first_side) = (self.material(material), self.out[Lump::BrushSides].len() / 8);
        for (axis, normal) in Vec3::AXES.into_iter().enumerate() {
            let planes = [self.plane(Vec3::ZERO - normal, -bounds.min[axis]), self.plane(normal, bounds.max[axis])];
            self.out[Lump::BrushSides].sizes(&[planes[0], material, planes[1], material]);
        }
        self.out[Lump::Brushes].sizes(&[first_side, 6, material]).len() / 12 - 1
    }

    fn walls(&mut self) {
        for cell in cells_between([0; 3], self.cells.size()) {
            let Content::Room(room) = self.cells.content(cell) else { continue };
            let room = &self.level.rooms[room];
            for (axis, at_max) in (0..6).map(|face| (face / 2, face % 2 == 1)) {
                let mut neighbour = cell;
                neighbour[axis] = if at_max { cell[axis] + 1 } else { cell[axis] - 1 };
                let material = match (self.cells.content(neighbour), axis, at_max) {
                    (Content::Room(_), ..) => continue,
                    (Content::Block(block), ..) => self.level.blocks[block].1,
                    (_, 2, false) => room.floor,
                    (_, 2, true) => room.ceiling,
                    _ => room.walls,
                };
                self.quad(material, side(self.cells.bounds(cell, cell.map(|c| c + 1)), axis, at_max, !at_max), true);
            }
        }
    }

    fn piece(&mut self, piece: &Piece) {
        match *piece {
            Piece::Panel { material, corner, across, up } => self.quad(material, [corner, across, up], false),
            Piece::Patch { material, width, ref points } => self.patch(material, width, points),
            Piece::Flare { origin, colour } => {
                let vertex = Vertex { position: origin, ..Vertex::default() };
                self.surface("flareShader", [4, -1], &[vertex], &[], [origin, colour, Vec3::ZERO, Vec3::ZERO], [0; 2]);
            }
        }
    }

    fn vertex(&self, (position, normal): (Vec3, Vec3), uv: Vec2, lightmap_uv: Vec2) -> Vertex {
        let [red, green, blue] = to_bytes(self.baker.light_at(position, normal));
        Vertex { position, uv, lightmap_uv, normal, colour: [red, green, blue, 255] }
    }

    fn quad(&mut self, material: &'static str, [corner, across, up]: [Vec3; 3], tiled: bool) {
        let normal = across.cross(up).normalize();
        let surface = |at: Vec2| (corner + across * at.x + up * at.y, normal);
        let (lightmap, [low, high]) = self.baker.bake(Vec2::new(across.length(), up.length()), surface);
        let vertices = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|at| {
            let point = surface(at).0 / UNITS_PER_REPEAT;
            let uv = match normal.abs().max_position() {
                _ if !tiled => Vec2::new(at.x, 1.0 - at.y),
                0 => Vec2::new(point.y, -point.z),
                1 => Vec2::new(point.x, -point.z),
                _ => Vec2::new(point.x, -point.y),
            };
            self.vertex(surface(at), uv, low + (high - low) * at)
        });
        self.surface(material, [1, lightmap], &vertices, &[0, 2, 1, 0, 3, 2], [corner, across, up, normal], [0; 2]);
    }

    fn patch(&mut self, material: &'static str, width: usize, points: &[Vec3]) {
        let height = points.len() / width;
        let curve = |at: f32, count: usize, point: &dyn Fn(usize) -> Vec3| {
            let along = at * (count / 2) as f32;
            let first = (along as usize).min(count / 2 - 1);
            let (t, [a, b, c]) = (along - first as f32, [0, 1, 2].map(|step| point(first * 2 + step)));
            a.lerp(b, t).lerp(b.lerp(c, t), t)
        };
        let point = |at: Vec2| curve(at.y, height, &|row| curve(at.x, width, &|column| points[row * width + column]));
        let surface = |at: Vec2| {
            let slope = |step: Vec2| point(at + step * 0.01) - point(at - step * 0.01);
            (point(at), slope(Vec2::X).cross(slope(Vec2::Y)).normalize_or(Vec3::Z))
        };
        let length = |along: Vec2| -> f32 {
            let at = |step: u8| point(along * f32::from(step) / 8.0 + (1.0 - along) * 0.5);
            (0..8).map(|step| at(step).distance(at(step + 1))).sum()
        };
        let size = Vec2::new(length(Vec2::X), length(Vec2::Y));
        let (lightmap, [low, high]) = self.baker.bake(size, surface);
        let vertex = |(index, &position): (usize, &Vec3)| {
            let at =
                Vec2::new((index % width) as f32 / (width - 1) as f32, (index / width) as f32 / (height - 1) as f32);
            Vertex { position, ..self.vertex(surface(at), at * size / UNITS_PER_REPEAT, low + (high - low) * at) }
        };
        let vertices: Vec<Vertex> = points.iter().enumerate().map(vertex).collect();
        let group = Bounds::of(points.iter().copied());
        self.surface(
            material,
            [2, lightmap],
            &vertices,
            &[],
            [Vec3::ZERO, group.min, group.max, Vec3::ZERO],
            [width, height],
        );
    }

    fn surface(
        &mut self,
        material: &'static str,
        [kind, lightmap]: [i32; 2],
        vertices: &[Vertex],
        indices: &[i32],
        vectors: [Vec3; 4],
        patch_size: [usize; 2],
    ) {
        let (material, bounds) = (self.material(material), Bounds::of(vertices.iter().map(|vertex| vertex.position)));
        let fog = self.level.fogs.iter().position(|(fog, _)| fog.touches(&Bounds::around(bounds.centre(), 0.0)));
        let ranges =
            [self.out[Lump::Vertices].len() / 44, vertices.len(), self.out[Lump::Indices].len() / 4, indices.len()];
        let record = self.out[Lump::Surfaces].sizes(&[material]).ints(&[fog.map_or(-1, |fog| fog as i32), kind]);
        record.sizes(&ranges).ints(&[lightmap, 0, 0, 0, 0]).vectors(&vectors).sizes(&patch_size);
        self.out[Lump::Vertices].extend(bytemuck::cast_slice(vertices));
        self.out[Lump::Indices].ints(indices);
        self.surface_bounds.push(bounds);
    }

    /// Halves a range of cells until it is of one content. Answers a node's index, or a leaf's, inverted.
    fn subtree(&mut self, low: Cell, high: Cell) -> i32 {
        let (bounds, content) = (self.cells.bounds(low, high), self.cells.content(low));
        let corners: Vec<i32> =
            [bounds.min, bounds.max].iter().flat_map(|corner| corner.as_ivec3().to_array()).collect();
        if cells_between(low, high).all(|cell| self.cells.content(cell) == content) {
            return !self.leaf(content, bounds, &corners);
        }
        let axis = (0..3).max_by_key(|&axis| high[axis] - low[axis]).unwrap_or(0);
        let (mut front_low, mut back_high) = (low, high);
        front_low[axis] = (low[axis] + high[axis]) / 2;
        back_high[axis] = front_low[axis];
        let plane = self.plane(Vec3::AXES[axis], self.cells.cuts[axis][front_low[axis]]);
        let node = self.out[Lump::Nodes].sizes(&[plane, 0, 0]).ints(&corners).len() / 36 - 1;
        let (front, back) = (self.subtree(front_low, high), self.subtree(low, back_high));
        self.out.poke(Lump::Nodes, node * 36 + 4, front).poke(Lump::Nodes, node * 36 + 8, back);
        node as i32
    }

    fn leaf(&mut self, content: Content, bounds: Bounds, corners: &[i32]) -> i32 {
        let (mut surfaces, mut brushes, mut place) = (Vec::new(), Vec::new(), [-1, -1]);
        if let Content::Room(room) = content {
            place = [room as i32, self.level.rooms[room].area];
            let reaches_in = |surface: &Bounds| {
                let overlap = surface.max.min(bounds.max) - surface.min.max(bounds.min);
                (0..3).all(|a| overlap[a] > 0.0 || (overlap[a] == 0.0 && surface.min[a] == surface.max[a]))
            };
            surfaces.extend((0..self.surface_bounds.len()).filter(|&index| reaches_in(&self.surface_bounds[index])));
            brushes.extend((0..self.level.fogs.len()).filter(|&fog| self.level.fogs[fog].0.touches(&bounds)));
        } else {
            brushes.push(self.brush(bounds, self.level.rooms[0].walls));
        }
        let mut append = |lump: Lump, list: &[usize]| [self.out[lump].sizes(list).len() / 4 - list.len(), list.len()];
        let ranges = [append(Lump::LeafSurfaces, &surfaces), append(Lump::LeafBrushes, &brushes)];
        (self.out[Lump::Leaves].ints(&place).ints(corners).sizes(ranges.as_flattened()).len() / 48 - 1) as i32
    }

    /// Two rooms see each other if they touch, or if any line between a lattice of points in each is clear.
    fn visibility(&self) -> Vec<u8> {
        let rooms = &self.level.rooms;
        let lattice = |bounds: Bounds| {
            let (inner, steps) = (bounds.grown(-0.5), cells_between([0; 3], [7, 7, 4]));
            steps.map(move |at| {
                inner.min + inner.half_size() * Vec3::from(at.map(|c| c as f32)) / Vec3::new(3.0, 3.0, 1.5)
            })
        };
        let sees = |a: Bounds, b: Bounds| {
            a.touches(&b) || lattice(a).any(|from| lattice(b).any(|to| self.cells.trace(from, to).is_none()))
        };
        let (row_bytes, mut lump) = (rooms.len().div_ceil(64) * 8, Vec::new());
        lump.sizes(&[rooms.len(), row_bytes]).resize(8 + rooms.len() * row_bytes, 0);
        for (from, to) in (0..rooms.len()).flat_map(|from| (0..=from).map(move |to| (from, to))) {
            if sees(rooms[from].bounds, rooms[to].bounds) {
                lump[8 + from * row_bytes + to / 8] |= 1 << (to % 8);
                lump[8 + to * row_bytes + from / 8] |= 1 << (from % 8);
            }
        }
        lump
    }
}
