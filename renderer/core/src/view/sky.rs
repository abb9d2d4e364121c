//! The sky: a cube around the eye, at the far end of the depth range.
//!
//! Sky surfaces are never drawn themselves. They tell which cells of the cube are. It comes after everything solid, so
//! only the pixels that show it are shaded.

use super::effects::WHOLE_TEXTURE;
use super::emit::Emitter;
use super::item::{Item, Key, Part};
use super::quads::Quads;
use crate::MaterialId;
use crate::material::Effect;
use crate::material::parameters::Context;
use glam::{Vec2, Vec3};
use vkarena_formats::script::{Blend, Sides};
use vkarena_space::projection::remap_depth;
use vkarena_space::{Axes, Bounds, Plane, perpendicular};
use vkarena_vulkan::draw_list::Geometry;
use vkarena_vulkan::draw_list::Vertex;

/// Cells from the middle of a side to its edge.
const CELLS: f32 = 4.0;
/// Clouds lie on a sphere around a planet of this radius.
const PLANET_RADIUS: f32 = 4096.0;
const BOTTOM: usize = 5;
/// Each side as seen from inside: towards it, right, and up.
const SIDES: [[Vec3; 3]; 6] = [
    [Vec3::X, Vec3::NEG_Y, Vec3::Z],
    [Vec3::NEG_X, Vec3::Y, Vec3::Z],
    [Vec3::Y, Vec3::X, Vec3::Z],
    [Vec3::NEG_Y, Vec3::NEG_X, Vec3::Z],
    [Vec3::Z, Vec3::NEG_Y, Vec3::NEG_X],
    [Vec3::NEG_Z, Vec3::NEG_Y, Vec3::X],
];

/// The least and greatest cell edges on each side.
type Coverage = [[Vec2; 2]; 6];

/// Grows the coverage by a triangle that is relative to the eye.
fn cover(coverage: &mut Coverage, triangle: [Vec3; 3], polygon: &mut Vec<Vec3>) {
    const EDGES: [Vec3; 4] =
        [Vec3::new(1., 1., 0.), Vec3::new(1., -1., 0.), Vec3::new(1., 0., 1.), Vec3::new(1., 0., -1.)];
    for (side, [low, high]) in SIDES.into_iter().zip(coverage) {
        let local = |corner: usize| Axes::from(side).to_local(triangle[corner]);
        let corners = [local(0), local(1), local(2)];
        if EDGES.iter().any(|edge| corners.iter().all(|corner| edge.dot(*corner) <= 0.1)) {
            continue;
        }
        polygon.clear();
        polygon.extend(corners);
        for normal in EDGES.into_iter().filter(|edge| corners.iter().any(|corner| edge.dot(*corner) < 0.0)) {
            Plane { normal, distance: 0.0 }.clip(polygon, 0.1);
        }
        for corner in polygon.iter().filter(|corner| corner.x >= 1e-3) {
            let place = (Vec2::new(corner.y, corner.z) / corner.x).clamp(-Vec2::ONE, Vec2::ONE) * CELLS;
            (*low, *high) = (low.min(place.floor()), high.max(place.ceil()));
        }
    }
}

/// Where a ray meets the cloud sphere, as two angles.
fn cloud_coordinates(ray: Vec3, height: f32) -> Vec2 {
    let ray = ray.normalize();
    let down = ray.z * PLANET_RADIUS;
    let distance = (down * down + height * (2.0 * PLANET_RADIUS + height)).max(0.0).sqrt() - down;
    (ray * distance + Vec3::Z * PLANET_RADIUS).normalize().truncate().map(f32::acos)
}

/// The cloud coordinates at the corners of every cell. They change only with the clouds' height.
#[derive(Default)]
pub struct Clouds {
    height: Option<u32>,
    coordinates: Vec<Vec2>,
}

impl Clouds {
    const LINES: usize = 2 * CELLS as usize + 1;

    fn set_height(&mut self, height: f32) {
        if self.height.replace(height.to_bits()) != self.height {
            let line = |index: usize| (index % Self::LINES) as f32 / CELLS - 1.0;
            let ray = |index| ray(index / Self::LINES.pow(2), Vec2::new(line(index), line(index / Self::LINES)));
            self.coordinates.clear();
            self.coordinates
                .extend((0..SIDES.len() * Self::LINES.pow(2)).map(|index| cloud_coordinates(ray(index), height)));
        }
    }

    fn at(&self, side: usize, place: Vec2) -> Vec2 {
        let line = ((place + 1.0) * CELLS).as_uvec2();
        self.coordinates[(side * Self::LINES + line.y as usize) * Self::LINES + line.x as usize]
    }
}

/// To a place on a side, which is from -1 to 1 each way.
#[inline]
fn ray(side: usize, place: Vec2) -> Vec3 {
    let [towards, right, up] = SIDES[side];
    towards + right * place.x + up * place.y
}

fn half_size(emitter: &Emitter) -> f32 {
    emitter.gathered.far / 1.75
}

/// Appends the cells of one side that are covered and in view.
fn add_cells(emitter: &mut Emitter, side: usize, [low, high]: [Vec2; 2], coordinates: impl Fn(Vec2) -> Vec2) {
    let eye = emitter.eye;
    let size = half_size(emitter);
    let cells = (high - low).as_uvec2();
    let place = |x: u32, y: u32| (low + Vec2::new(x as f32, y as f32)) / CELLS;
    let position = |x: u32, y: u32| eye.camera.origin + ray(side, place(x, y)) * size;
    let is_in_view = |from: Vec3, to: Vec3| eye.has_within_sides(&Bounds::of([from, to]));
    if !is_in_view(position(0, 0), position(cells.x, cells.y)) {
        return;
    }
    let list = emitter.list();
    let first = list.vertices.len() as u32;
    for y in 0..=cells.y {
        list.vertices.extend((0..cells.x + 1).map(|x| Vertex {
            position: position(x, y),
            uv: coordinates(place(x, y)),
            colour: [255; 4],
            ..Vertex::default()
        }));
    }
    for y in 0..cells.y {
        for below in (0..cells.x).map(|x| first + y * (cells.x + 1) + x) {
            let above = below + cells.x + 1;
            if is_in_view(list.vertices[below as usize].position, list.vertices[above as usize + 1].position) {
                list.indices.extend_from_slice(&[below, above, below + 1, above, above + 1, below + 1]);
            }
        }
    }
}

fn draw_far(emitter: &mut Emitter, item: &Item, material: MaterialId, effect: Effect, first: usize) {
    if emitter.eye.is_mirrored != (emitter.encoder.materials[material].script.sides == Sides::Back) {
        emitter.list().reverse_winding_since(first);
    }
    let depth = f32::from(emitter.inputs.settings.show_sky);
    let context = Context {
        to_clip: remap_depth(emitter.eye.to_clip, depth, depth),
        pose: Default::default(),
        ..emitter.context(item)
    };
    let batch = emitter.list().batch_since(first, Geometry::Frame);
    emitter.encoder.draw(material, effect, &context, &batch);
}

pub fn draw(emitter: &mut Emitter, run: &[Key]) {
    let item = emitter.item(run[0]);
    let Some(world) = emitter.inputs.loaded_world.filter(|_| emitter.inputs.settings.fast_sky == 0) else { return };
    let mut coverage = [[Vec2::splat(CELLS), Vec2::splat(-CELLS)]; 6];
    let eye = emitter.eye.camera.origin - emitter.placement(item).pose.origin;
    for &key in run {
        for &surface in emitter.gathered.surfaces_of(emitter.item(key)) {
            for triangle in world.triangles_of(&world.surfaces[surface as usize]) {
                cover(&mut coverage, triangle.map(|corner| corner - eye), &mut emitter.scratch.polygon);
            }
        }
    }
    let covered = || coverage.into_iter().enumerate().filter(|(_, [low, high])| low.cmplt(*high).all());
    let material = &emitter.encoder.materials[item.material];
    let (sky_box, height) = (material.sky_box, material.script.sky.as_ref().map_or(0.0, |sky| sky.cloud_height));
    let first_cloud = material.layers.first().map(|layer| (layer.stage.blend, layer.stage.alpha_test));
    let overcast = first_cloud == Some((Blend::REPLACE, None)) && material.script.sides != Sides::Back;
    for (side, cells) in covered().filter(|&(side, _)| side == BOTTOM || !overcast) {
        let (Some(sides), first) = (sky_box, emitter.list().indices.len()) else { break };
        add_cells(emitter, side, cells, |place| Vec2::new(1.0 + place.x, 1.0 - place.y) / 2.0);
        draw_far(emitter, item, sides[side], Effect::Stages, first);
    }
    if first_cloud.is_some() {
        let mut clouds = std::mem::take(&mut emitter.scratch.clouds);
        clouds.set_height(height);
        let first = emitter.list().indices.len();
        covered()
            .filter(|&(side, _)| side != BOTTOM)
            .for_each(|(side, cells)| add_cells(emitter, side, cells, |place| clouds.at(side, place)));
        emitter.scratch.clouds = clouds;
        draw_far(emitter, item, item.material, item.effect, first);
    }
}

pub fn draw_sun(emitter: &mut Emitter) {
    let (inputs, camera) = (emitter.inputs, emitter.eye.camera);
    let Some(material) = inputs.specials.sun.filter(|_| inputs.settings.draw_sun && inputs.settings.fast_sky == 0)
    else {
        return;
    };
    let (first, distance, left) = (emitter.list().indices.len(), half_size(emitter), perpendicular(inputs.sun));
    let stamp = [camera.origin + inputs.sun * distance, left * distance * 0.1, inputs.sun.cross(left) * distance * 0.1];
    emitter.list().add_stamp(stamp, WHOLE_TEXTURE, -camera.axes.forward, [255; 4]);
    let item = Item {
        part: Part::Effect,
        material,
        owner: inputs.scene.entities.len() as u32,
        fog: None,
        effect: Effect::Stages,
        light: None,
        rank: 0,
    };
    draw_far(emitter, &item, material, Effect::Stages, first);
}
