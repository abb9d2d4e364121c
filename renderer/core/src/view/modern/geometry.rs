//! Drawing depths and normals: the view's, and those of shadow maps. `material/geometry.wgsl` has the format.

use crate::MaterialId;
use crate::assets::materials::Materials;
use crate::material::parameters::Context;
use crate::material::{Effect, Material, Receives};
use crate::scene::EntityFlags;
use crate::view::emit::Emitter;
use crate::view::encoder::Batch;
use crate::view::item::{Item, Key, Part};
use glam::Mat4;
use vkarena_space::{Pose, Rect};
use vkarena_vulkan::draw_list::{Command, Geometry, Target};

/// Where geometry is seen from.
pub struct Viewpoint {
    pub camera: Pose,
    pub to_clip: Mat4,
    pub target: Target,
    pub rect: Rect,
}

/// A draw that is held back, since the next item may extend it.
struct PendingDraw {
    first: Key,
    material: MaterialId,
    receives: Receives,
    batch: Batch,
}

pub fn is_solid(item: &Item, material: &Material) -> bool {
    matches!(item.effect, Effect::Stages | Effect::StagesInFog)
        && matches!(item.part, Part::Surfaces { .. } | Part::Mesh { .. })
        && material.hides_what_is_behind()
}

/// Nothing darkens what glows or is in fog. Models have the sun in their light already, and would shadow themselves.
fn receives(emitter: &Emitter, item: &Item) -> Receives {
    let first_surface = emitter.gathered.surfaces_of(item).first().zip(emitter.inputs.world);
    let fog = first_surface.map_or(item.fog, |(&index, world)| world.surfaces[index as usize].fog);
    match item.part {
        _ if fog.is_some() || !emitter.encoder.materials[item.material].is_lit() => Receives::Nothing,
        Part::Surfaces { .. } => Receives::Everything,
        _ => Receives::Occlusion,
    }
}

pub fn draw_view(emitter: &mut Emitter) {
    let viewpoint = Viewpoint {
        camera: emitter.eye.camera,
        to_clip: emitter.eye.to_clip,
        target: Target::Geometry,
        rect: emitter.inputs.rect,
    };
    draw(emitter, &viewpoint, |emitter, item| {
        let is_weapon =
            emitter.placement(item).entity.flags.intersects(EntityFlags::DEPTH_HACK | EntityFlags::FIRST_PERSON);
        (!is_weapon).then(|| receives(emitter, item))
    });
}

/// Draws the solid items for which `choose` has an answer. Rigid ones of the world that follow each other are one draw.
pub fn draw(emitter: &mut Emitter, viewpoint: &Viewpoint, choose: impl Fn(&Emitter, &Item) -> Option<Receives>) {
    emitter.encoder.target = viewpoint.target;
    emitter.encoder.push(Command::Viewport { viewport: viewpoint.rect, scissor: viewpoint.rect });
    let mut pending: Option<PendingDraw> = None;
    let flush = |emitter: &mut Emitter, pending: Option<PendingDraw>| {
        let Some(PendingDraw { first, material, receives, batch }) = pending else { return };
        let context = emitter.context(emitter.item(first));
        let context =
            Context { to_clip: viewpoint.to_clip * context.pose.to_world(), camera: viewpoint.camera, ..context };
        emitter.encoder.draw(material, Effect::Geometry(receives), &context, &batch);
    };
    for &key in &emitter.gathered.order {
        let item = emitter.item(key);
        let material = &emitter.encoder.materials[item.material];
        if !is_solid(item, material) {
            continue;
        }
        let Some(receives) = choose(emitter, item) else { continue };
        let stand_in = if material.is_rigid() && !material.is_cut_out() { Materials::RIGID } else { item.material };
        let batch = emitter.batch(&[key]);
        if let Some(draw) = &mut pending
            && emitter.item(draw.first).owner == item.owner
            && draw.material == stand_in
            && draw.receives == receives
            && matches!([draw.batch.geometry, batch.geometry], [Geometry::World(_), Geometry::World(_)])
        {
            draw.batch.indices.end = batch.indices.end;
        } else {
            flush(emitter, pending.replace(PendingDraw { first: key, material: stand_in, receives, batch }));
        }
    }
    flush(emitter, pending);
}
