//! Which parts of models, sprites and beams are in view.

use super::{Gatherer, Placement};
use crate::MaterialId;
use crate::assets::materials::Materials;
use crate::assets::models::{Mesh, MeshModel, ModelKind};
use crate::material::Effect;
use crate::scene::{Entity, EntityFlags, EntityKind};
use crate::view::eye::depth_hacked;
use crate::view::item::{Item, Part};
use crate::view::{Projection, lighting};
use crate::world::Kind;
use glam::Vec3;
use vkarena_formats::script::sort;
use vkarena_space::{Bounds, Panini, Pose};

/// No part of a weapon is further from the eye.
const WEAPON_REACH: f32 = 128.0;

impl Gatherer<'_> {
    pub(super) fn entity(&mut self, entity: &Entity) -> Placement {
        let (inputs, eye, flags) = (self.inputs, self.eye, entity.flags);
        let is_weapon = flags.contains(EntityFlags::FIRST_PERSON);
        let to_clip = if is_weapon { eye.weapon_to_clip } else { eye.to_clip };
        let to_clip = if flags.contains(EntityFlags::DEPTH_HACK) { depth_hacked(to_clip) } else { to_clip };
        let mut placement = Placement { entity: *entity, to_clip, ..Placement::default() };
        if !inputs.settings.draw_entities || (is_weapon && eye.is_beyond_portal) {
            return placement;
        }
        let (owner, is_own_body) =
            (self.out.placements.len() as u32, flags.contains(EntityFlags::THIRD_PERSON) && !eye.is_beyond_portal);
        if entity.kind != EntityKind::Model && !is_weapon {
            self.keep_at_weapon(&mut placement.entity);
        }
        let entity = &{ placement.entity };
        if entity.kind == EntityKind::Model {
            (placement.pose, placement.to_clip) = (entity.pose, to_clip * entity.pose.to_world());
        }
        let before = self.out.items.len();
        match (entity.kind, inputs.models.get(entity.model), inputs.loaded_world) {
            (EntityKind::Model, Some(ModelKind::Mesh(mesh_model)), _) => {
                self.mesh_model(mesh_model, &mut placement, owner, is_own_body)
            }
            (EntityKind::Model, Some(&ModelKind::Inline(model)), Some(world)) => {
                self.inline_model(world, model, owner, &entity.pose)
            }
            _ if is_own_body => {}
            (EntityKind::PortalSurface, ..) => {}
            (EntityKind::Model, ..) => self.add(Part::Effect, Materials::PAINT, owner, None, None),
            (EntityKind::Beam, ..) => self.add(Part::Effect, Materials::GLOW, owner, None, None),
            (kind, ..) => {
                let bounds = Bounds::around(entity.pose.origin, entity.radius.abs());
                let reach = bounds.grown(entity.radius.abs() * 0.5 + self.reach(entity.material, &bounds));
                if kind != EntityKind::Sprite || is_weapon || self.sees(&reach) {
                    let fog = self.fog_around(bounds).filter(|_| !flags.contains(EntityFlags::CROSSHAIR));
                    let item = self.item(Part::Effect, entity.material, owner, fog);
                    self.out.part_count += 1;
                    self.push(if self.is_soft(entity, &item) { Item { effect: Effect::Soft, ..item } } else { item });
                }
            }
        }
        if entity.kind == EntityKind::Model && self.out.items.len() > before {
            let lights =
                if inputs.settings.light_mode == 2 && inputs.world.is_some() { &[] } else { self.scene_lights() };
            placement.lighting = lighting::on_entity(entity, inputs, lights);
        }
        placement
    }

    fn is_soft(&self, entity: &Entity, item: &Item) -> bool {
        /// Smaller sprites are sparks and blood, which would vanish near a wall.
        const LEAST_RADIUS: f32 = 6.0;
        self.inputs.has_geometry
            && self.inputs.settings.soft_particles
            && entity.kind == EntityKind::Sprite
            && entity.radius >= LEAST_RADIUS
            && !entity.flags.intersects(EntityFlags::DEPTH_HACK | EntityFlags::FIRST_PERSON)
            && item.fog.is_none()
            && !self.eye.is_beyond_portal
    }

    /// A beam or sprite that starts at the muzzle is part of the world. It moves to where the weapon's own angle and
    /// projection show that muzzle.
    fn keep_at_weapon(&self, entity: &mut Entity) {
        let Projection { fov, weapon_fov, .. } = self.inputs.projection;
        let camera = &self.eye.camera;
        let is_alike = fov == weapon_fov && !self.inputs.is_bent;
        if is_alike || self.eye.is_beyond_portal || camera.origin.distance(entity.pose.origin) > WEAPON_REACH {
            return;
        }
        let is_muzzle = |other: &Entity| {
            other.flags.contains(EntityFlags::FIRST_PERSON) && other.pose.origin.abs_diff_eq(entity.pose.origin, 0.5)
        };
        if self.inputs.scene.entities.iter().any(is_muzzle) {
            let mut scale = fov.tangents() / weapon_fov.tangents();
            if self.inputs.is_bent {
                // A muzzle is near the centre, where the bending only magnifies.
                scale /= Panini::new(fov, self.inputs.settings.panini).magnification();
            }
            entity.pose.origin =
                camera.to_parent(camera.to_local(entity.pose.origin) * Vec3::new(1.0, scale.x, scale.y));
            entity.radius *= scale.y;
        }
    }

    /// Whether the world in view hides a box that is in the space of `pose`.
    fn is_hidden(&mut self, bounds: &Bounds, pose: &Pose) -> bool {
        let (inputs, out) = (self.inputs, &mut *self.out);
        let is_worth_it = !inputs.settings.no_cull && !self.eye.is_beyond_portal;
        let (Some(world), true) = (inputs.world, is_worth_it) else { return false };
        if !std::mem::replace(&mut self.has_occluders, true) {
            out.occluders.reset(self.eye.to_clip, inputs.rect, inputs.projection.near);
            let world_items = out.items.iter().take_while(|item| item.owner as usize == inputs.scene.entities.len());
            for item in world_items.filter(|item| {
                item.light.is_none() && item.effect != Effect::Fog && self.materials[item.material].is_wall()
            }) {
                // A patch is drawn with fewer triangles than it has, and so may hide less.
                let Part::Surfaces { start, end } = item.part else { continue };
                let surfaces =
                    out.surfaces[start as usize..end as usize].iter().map(|&index| &world.surfaces[index as usize]);
                for surface in surfaces.filter(|surface| !matches!(surface.kind, Kind::Patch(_))) {
                    world.triangles_of(surface).for_each(|triangle| out.occluders.add(triangle));
                }
            }
        }
        out.occluders.hide(bounds.corners().map(|corner| pose.to_parent(corner)))
    }

    /// Coarser as the model gets smaller on the screen.
    fn level(&self, mesh_model: &MeshModel, placement: &Placement) -> usize {
        let (settings, camera, count) = (self.inputs.settings, &self.eye.camera, mesh_model.levels.len() as i32);
        if count == 1 {
            return 0;
        }
        let distance = camera.axes.forward.dot(placement.pose.origin - camera.origin);
        let height = (mesh_model.reach(placement.frames[1]) / (distance * self.eye.tangents.y)).min(1.0);
        let natural = if height > 0.0 { ((1.0 - height * settings.lod_scale) * count as f32) as i32 } else { 0 };
        natural.clamp(0, count - 1).saturating_add(settings.lod_bias).clamp(0, count - 1) as usize
    }

    fn material_of(&self, mesh: &Mesh, entity: &Entity) -> MaterialId {
        match self.inputs.skins.get(entity.skin) {
            _ if entity.material != Materials::DEFAULT => entity.material,
            Some(skin) => skin.material_for(&mesh.name),
            None => {
                if let Some((problem, once)) = &mesh.complaint {
                    once.call_once(|| self.inputs.problems.add(problem.clone()));
                }
                mesh.materials
                    .get(entity.variant.unsigned_abs() as usize % mesh.materials.len().max(1))
                    .copied()
                    .unwrap_or_default()
            }
        }
    }

    fn mesh_model(&mut self, mesh_model: &MeshModel, placement: &mut Placement, owner: u32, is_own_body: bool) {
        let (entity, settings, count) = (placement.entity, self.inputs.settings, mesh_model.frames.len());
        let wrapped = |frame: i32| if entity.flags.contains(EntityFlags::WRAP_FRAMES) { frame % count as i32 } else { frame } as usize;
        let frames = Some([entity.old_frame, entity.frame].map(wrapped))
            .filter(|frames| frames.iter().all(|&frame| frame < count));
        let [old, new] = frames.unwrap_or_default();
        placement.frames = [old, new];
        placement.back_lerp = if old != new && entity.back_lerp.is_finite() { entity.back_lerp } else { 0.0 };
        if is_own_body && settings.shadows != 3 {
            return;
        }
        // The stock renderer trusts the spheres that the file states, right or wrong, unless the model is scaled.
        let in_view = |frame: usize| {
            self.sees(&Bounds::around(
                entity.pose.to_parent(mesh_model.frames[frame].centre),
                mesh_model.frames[frame].radius,
            ))
        };
        let is_scaled = (entity.pose.axes.forward.length_squared() - 1.0).abs() > 0.01;
        let is_weapon = entity.flags.contains(EntityFlags::FIRST_PERSON);
        let is_shown = !is_own_body && (is_weapon || is_scaled || in_view(old) || in_view(new));
        if !is_shown && settings.shadows < 2 {
            return;
        }
        let local = mesh_model.extents[old].union(mesh_model.extents[new]);
        let fog = self.fog_around(Bounds::around(
            entity.pose.origin + mesh_model.frames[new].centre,
            mesh_model.frames[new].radius,
        ));
        let level = self.level(mesh_model, placement);
        let reach = mesh_model.levels[level]
            .iter()
            .map(|mesh| self.reach(self.material_of(mesh, &entity), &local))
            .fold(0.0, f32::max);
        let local = local.grown(reach);
        let bounds = local.placed(&entity.pose);
        let ignores_depth = |mesh| !self.materials[self.materials.resolve(self.material_of(mesh, &entity))].depth_test;
        let may_be_hidden = self.inputs.device_is_slow
            && !entity.flags.contains(EntityFlags::DEPTH_HACK)
            && !mesh_model.levels[level].iter().any(ignores_depth);
        let is_shown =
            is_shown && (is_weapon || (self.sees(&bounds) && !(may_be_hidden && self.is_hidden(&local, &entity.pose))));
        let casts = settings.shadows >= 2 && fog.is_none();
        for (index, mesh) in (0..).zip(&mesh_model.levels[level]) {
            let (level, material) = (level as u16, self.material_of(mesh, &entity));
            let part = Part::Mesh { level, index };
            if casts && self.materials[self.materials.resolve(material)].sort == sort::OPAQUE {
                if settings.shadows == 2 && !entity.flags.intersects(EntityFlags::NO_SHADOW | EntityFlags::DEPTH_HACK) {
                    self.add(Part::ShadowVolume { level, index }, Materials::RIGID, owner, None, None);
                }
                if let Some(shadow) = self
                    .inputs
                    .specials
                    .projected_shadow
                    .filter(|_| settings.shadows == 3 && entity.flags.contains(EntityFlags::SHADOW_PLANE))
                {
                    self.add(part, shadow, owner, None, None);
                }
            }
            if is_shown {
                let lit = settings.light_mode == 2 && self.inputs.world.is_some();
                self.add(part, material, owner, fog, lit.then_some(&bounds));
            }
        }
    }
}
