//! Mirrors and portals. The view through one is drawn first, and its surface then blends over it.

use super::Inputs;
use super::eye::Eye;
use super::gather::Gathered;
use super::item::{Item, Phase};
use crate::assets::materials::Materials;
use crate::scene::{Entity, EntityKind};
use crate::world::{Kind, Surface, World};
use vkarena_formats::script::{AlphaGen, sort};
use vkarena_space::{Axes, Bounds, Plane, Pose, perpendicular};

/// How near to a surface's plane its entity has to be.
const ENTITY_REACH: f32 = 64.0;

/// The eye behind the first mirror or portal in view. As in the stock renderer, there is one at most.
pub fn eye_beyond(inputs: &Inputs, eye: &Eye, gathered: &Gathered, materials: &Materials) -> Option<Eye> {
    let world = inputs.world.filter(|_| !inputs.settings.no_portals && inputs.settings.fast_sky != 1)?;
    let early =
        gathered.order.iter().take_while(|key| key.phase() == Phase::Early).map(|key| &gathered.items[key.index()]);
    let mut portals = early.filter(|item| materials[item.material].sort <= sort::PORTAL).flat_map(|item| {
        let pose = &gathered.placements[item.owner as usize].pose;
        gathered.surfaces_of(item).iter().map(move |&index| (item, &world.surfaces[index as usize], pose))
    });
    let all = portals.clone().map(|(_, surface, pose)| surface.bounds.placed(pose)).reduce(Bounds::union)?;
    let scissor = if inputs.settings.portal_only { inputs.rect } else { eye.pixels_of(&all, inputs.rect) };
    let (entrance, exit, entity) =
        portals.find_map(|portal| ends(inputs, eye, world, materials, portal)).filter(|_| !scissor.is_empty())?;
    let start = Plane::through(exit.origin, -exit.axes.forward);
    Some(Eye::beyond_portal(inputs, eye.camera.through(&entrance, &exit), start, entity.end, scissor))
}

/// The entrance faces the player. The exit faces away from what is seen through it.
fn ends<'a>(
    inputs: &Inputs<'a>,
    eye: &Eye,
    world: &World,
    materials: &Materials,
    portal: (&Item, &Surface, &Pose),
) -> Option<(Pose, Pose, &'a Entity)> {
    let ((item, surface, pose), origin) = (portal, eye.camera.origin);
    let local = match surface.kind {
        Kind::Face(plane) => plane,
        _ => Plane::of_triangle(world.triangles_of(surface).next()?),
    };
    let plane = Plane::through(
        pose.to_parent(local.normal * local.distance),
        pose.axes.to_parent(local.normal).try_normalize()?,
    );
    let is_near = |entity: &&Entity| {
        entity.kind == EntityKind::PortalSurface && plane.height_of(entity.pose.origin).abs() <= ENTITY_REACH
    };
    let entity = inputs.scene.entities.iter().find(is_near).filter(|_| plane.height_of(origin) > 0.0)?;
    let left = perpendicular(plane.normal);
    let axes = Axes { forward: plane.normal, left, up: plane.normal.cross(left) };
    let entrance = Pose { origin: entity.pose.origin - plane.normal * plane.height_of(entity.pose.origin), axes };
    if entity.end == entity.pose.origin {
        return Some((entrance, Pose { axes: Axes { forward: -plane.normal, ..axes }, ..entrance }, entity));
    }
    // Beyond its range a portal's surface is opaque.
    let range = materials[item.material]
        .layers
        .iter()
        .rev()
        .find_map(|layer| if let AlphaGen::Portal(range) = layer.stage.alpha { Some(range) } else { None })?;
    world.vertices_of(surface).iter().find(|vertex| pose.to_parent(vertex.position).distance(origin) <= range)?;
    let seconds = inputs.view.time_ms as f32 / 1000.0;
    let roll = match (entity.old_frame, entity.frame) {
        (0, _) => entity.variant as f32,
        (_, 0) => entity.variant as f32 + (seconds * 3.0).sin() * 4.0,
        (_, speed) => seconds * speed as f32,
    };
    let Axes { forward, left, up } = entity.pose.axes;
    let exit = Pose { origin: entity.end, axes: Axes { forward: -forward, left: -left, up }.rolled(roll) };
    exit.is_finite().then_some((entrance, exit, entity))
}
