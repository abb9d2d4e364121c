//! What one eye sees, as a sorted list of items.

use super::eye::{Eye, depth_hacked};
use super::item::{Item, Key, Part, Phase};
use super::occlusion::Occluders;
use super::{Inputs, lighting};
use crate::MaterialId;
use crate::assets::materials::Materials;
use crate::assets::models::{Body, Figure, Mesh};
use crate::material::Effect;
use crate::scene::{Entity, EntityFlags, EntityKind, Light, Lighting};
use crate::world::visibility::Sight;
use crate::world::{Kind, World};
use glam::{Mat4, Vec3};
use vkarena_formats::script::{Sides, sort};
use vkarena_space::{Bounds, Plane, Pose};

/// A face is drawn until the eye is this far behind it, as compilers' planes are not exact.
const BACK_FACE_SLACK: f32 = 8.0;

/// What is worked out once for an entity, or for the world.
#[derive(Clone, Copy, Default)]
pub struct Placement {
    pub entity: Entity,
    /// Of the vertices: sprites are built in the world's space.
    pub pose: Pose,
    pub to_clip: Mat4,
    pub lighting: Lighting,
    /// Old and new, both valid.
    pub frames: [usize; 2],
    pub back_lerp: f32,
}

#[derive(Default)]
pub struct Gathered {
    pub placements: Vec<Placement>,
    pub items: Vec<Item>,
    pub order: Vec<Key>,
    pub flares: Vec<u32>,
    /// To the furthest corner of what is in view.
    pub far: f32,
    sight: Sight,
    occluders: Occluders,
    /// By material: the index of its first item in this view, which ranks near materials first.
    first_seen: Vec<u32>,
    /// The lights that reach into the view, with the box that each reaches.
    lights: Vec<(u8, Bounds)>,
}

struct Gatherer<'a> {
    inputs: &'a Inputs<'a>,
    eye: &'a Eye,
    materials: &'a Materials,
    out: &'a mut Gathered,
    /// Set if something is sorted between the sky and the opaque, so that the sky has to keep its early place.
    sky_first: bool,
    /// Whether the occluders are those of this view.
    has_occluders: bool,
}

impl Gathered {
    pub fn enter(&mut self, sight: Sight, world: &World) {
        self.sight = sight;
        self.items.reserve(world.surfaces.len());
        self.order.reserve(world.surfaces.len());
    }

    pub fn gather(&mut self, inputs: &Inputs, eye: &Eye, materials: &Materials) {
        self.placements.clear();
        self.items.clear();
        self.order.clear();
        self.flares.clear();
        self.first_seen.clear();
        self.first_seen.resize(materials.all.len(), u32::MAX);
        let mut gatherer = Gatherer { inputs, eye, materials, out: self, sky_first: false, has_occluders: false };
        gatherer.lights();
        gatherer.world();
        gatherer.polygons();
        for entity in &inputs.scene.entities {
            let placement = gatherer.entity(entity);
            gatherer.out.placements.push(placement);
        }
        gatherer.out.placements.push(Placement { to_clip: eye.to_clip, ..Placement::default() });
        gatherer.sort();
    }
}

impl<'a> Gatherer<'a> {
    fn scene_lights(&self) -> &'a [Light] {
        let settings = self.inputs.settings;
        if settings.dynamic_light && !settings.vertex_light { &self.inputs.scene.lights } else { &[] }
    }

    fn light_effect(&self, light: &Light) -> Effect {
        match (self.inputs.settings.light_mode > 0 || light.end != light.origin, light.additive) {
            (true, _) => Effect::PixelLight,
            (false, true) => Effect::AdditiveLight,
            (false, false) => Effect::Light,
        }
    }

    fn lights(&mut self) {
        self.out.lights.clear();
        for (index, light) in (0..=u8::MAX).zip(self.scene_lights()) {
            // The classic spot is as wide as the radius, and twice as tall.
            let spot = Vec3::new(0.5, 0.5, 1.0) * light.radius;
            let reach = if self.light_effect(light) == Effect::PixelLight {
                light.bounds()
            } else {
                Bounds { min: light.origin - spot, max: light.origin + spot }
            };
            self.out.lights.push((index, reach));
        }
    }

    fn sees(&self, bounds: &Bounds) -> bool {
        self.inputs.settings.no_cull || self.eye.frustum.touches(bounds)
    }

    fn fog_around(&self, bounds: Bounds) -> Option<u16> {
        self.inputs.world?.fog_around(&bounds)
    }

    /// Adds a part's stages, then its dynamic lights if it gives the box and plane that they must reach.
    fn add(
        &mut self,
        part: Part,
        material: MaterialId,
        owner: u32,
        fog: Option<u16>,
        lit: Option<(&Bounds, Option<Plane>)>,
    ) {
        let id = self.materials.resolve(material);
        let material = &self.materials[id];
        let item = Item { part, material: id, owner, fog, effect: Effect::Stages, light: None };
        let unlit = self.out.items.len();
        if let Some((bounds, plane)) = lit.filter(|_| !self.out.lights.is_empty() && material.takes_light()) {
            let stand_in = if material.is_rigid() { Materials::RIGID } else { id };
            for &(index, reach) in &self.out.lights {
                let light = &self.inputs.scene.lights[usize::from(index)];
                let near_plane =
                    |plane: Plane| light.end != light.origin || plane.height_of(light.origin).abs() <= light.radius;
                if reach.touches(bounds) && plane.is_none_or(near_plane) {
                    let effect = self.light_effect(light);
                    let material = if effect == Effect::PixelLight { id } else { stand_in };
                    self.out.items.push(Item { material, effect, light: Some(index), fog: None, ..item });
                }
            }
            // Fog goes over the lights, so it cannot be folded into the stages.
            if fog.is_some() && self.out.items.len() > unlit {
                self.out
                    .items
                    .extend([Item { material: stand_in, effect: Effect::Fog, ..item }, Item { fog: None, ..item }]);
                return;
            }
        }
        self.sky_first |= !material.is_sky() && (sort::SKY..sort::OPAQUE).contains(&material.sort);
        if fog.is_some() || !material.layers.is_empty() || material.is_sky() {
            self.out
                .items
                .push(Item { effect: if fog.is_some() { Effect::StagesInFog } else { Effect::Stages }, ..item });
        }
    }

    fn surface(&mut self, world: &World, index: u32, owner: u32, pose: Option<&Pose>, lit: bool) {
        let (surface, settings) = (&world.surfaces[index as usize], self.inputs.settings);
        let mut plane = None;
        match surface.kind {
            Kind::Flare { .. } => return self.out.flares.extend((settings.flares && pose.is_none()).then_some(index)),
            Kind::Patch(_) if settings.no_curves => return,
            Kind::Face(face) if pose.is_none() && !settings.no_cull => {
                let height = face.height_of(self.eye.camera.origin);
                let hidden = if height < 0.0 { Sides::Front } else { Sides::Back };
                if height.abs() > BACK_FACE_SLACK && self.materials[surface.material].script.sides == hidden {
                    return;
                }
                plane = Some(face);
            }
            _ => {}
        }
        let bounds = pose.map_or(surface.bounds, |pose| surface.bounds.placed(pose));
        // The sky reaches to the edges of the cells that its faces touch, so one just outside the view counts.
        if !surface.indices.is_empty() && (self.sees(&bounds) || self.materials[surface.material].is_sky()) {
            self.add(Part::Surface(index), surface.material, owner, surface.fog, lit.then_some((&bounds, plane)));
        }
    }

    fn world(&mut self) {
        let (eye, settings) = (self.eye, self.inputs.settings);
        self.out.far = 2048.0;
        let Some(world) = self.inputs.world.filter(|_| settings.draw_world) else { return };
        let mut sight = std::mem::take(&mut self.out.sight);
        if !settings.lock_pvs || !sight.has_standpoint() {
            sight.stand_at(world, (!settings.no_vis).then_some(eye.pvs_origin), self.inputs.view.closed_areas);
        }
        let owner = self.inputs.scene.entities.len() as u32;
        let lights = self.scene_lights();
        sight.walk(world, eye.camera.origin, (!settings.no_cull).then_some(&eye.frustum), lights);
        let lights_all = lights.len() > 32 || lights.iter().any(|light| self.light_effect(light) == Effect::PixelLight);
        sight
            .found
            .iter()
            .for_each(|found| self.surface(world, found.surface, owner, None, found.near_light || lights_all));
        if let Some(extent) = sight.extent {
            self.out.far = (extent.min - eye.camera.origin).abs().max((extent.max - eye.camera.origin).abs()).length();
        }
        self.out.sight = sight;
    }

    fn polygons(&mut self) {
        let scene = self.inputs.scene;
        for (index, (material, corners)) in (0..).zip(&scene.polygons) {
            let bounds = Bounds::of(scene.corners[corners.clone()].iter().map(|corner| corner.position));
            if self.sees(&bounds.grown(self.reach(*material, &bounds))) {
                self.add(Part::Polygon(index), *material, scene.entities.len() as u32, self.fog_around(bounds), None);
            }
        }
    }

    fn reach(&self, material: MaterialId, bounds: &Bounds) -> f32 {
        self.materials[self.materials.resolve(material)].reach(bounds.half_size().length())
    }

    fn entity(&mut self, entity: &Entity) -> Placement {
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
        if entity.kind == EntityKind::Model {
            (placement.pose, placement.to_clip) = (entity.pose, to_clip * entity.pose.to_world());
        }
        let before = self.out.items.len();
        match (entity.kind, inputs.models.get(entity.model), inputs.loaded_world) {
            (EntityKind::Model, Some(Body::Figure(figure)), _) => {
                self.figure(figure, &mut placement, owner, is_own_body)
            }
            (EntityKind::Model, Some(&Body::Inline(model)), Some(world)) => {
                world.models[model]
                    .surfaces
                    .clone()
                    .for_each(|surface| self.surface(world, surface as u32, owner, Some(&entity.pose), true));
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
                    self.add(Part::Effect, entity.material, owner, fog, None);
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

    /// Whether the world in view hides a box that is in the space of `pose`.
    fn is_hidden(&mut self, bounds: &Bounds, pose: &Pose) -> bool {
        let (inputs, out) = (self.inputs, &mut *self.out);
        let Some(world) = inputs.world.filter(|_| !inputs.settings.no_cull && !self.eye.is_beyond_portal) else {
            return false;
        };
        if !std::mem::replace(&mut self.has_occluders, true) {
            out.occluders.reset(self.eye.to_clip, inputs.rect, inputs.settings.near);
            let world_items = out.items.iter().take_while(|item| item.owner as usize == inputs.scene.entities.len());
            for item in world_items.filter(|item| {
                item.light.is_none() && item.effect != Effect::Fog && self.materials[item.material].is_wall()
            }) {
                // A patch is drawn with fewer triangles than it has, and so may hide less.
                if let Part::Surface(index) = item.part
                    && let surface = &world.surfaces[index as usize]
                    && !matches!(surface.kind, Kind::Patch(_))
                {
                    world.triangles_of(surface).for_each(|triangle| out.occluders.add(triangle));
                }
            }
        }
        out.occluders.hide(bounds.corners().map(|corner| pose.to_parent(corner)))
    }

    /// Coarser as the model gets smaller on the screen.
    fn level(&self, figure: &Figure, placement: &Placement) -> usize {
        let (settings, camera, count) = (self.inputs.settings, &self.eye.camera, figure.levels.len() as i32);
        if count == 1 {
            return 0;
        }
        let distance = camera.axes.forward.dot(placement.pose.origin - camera.origin);
        let height = (figure.reach(placement.frames[1]) / (distance * self.inputs.fov[0].tangents().y)).min(1.0);
        let natural = if height > 0.0 { ((1.0 - height * settings.lod_scale) * count as f32) as i32 } else { 0 };
        natural.clamp(0, count - 1).saturating_add(settings.lod_bias).clamp(0, count - 1) as usize
    }

    fn material_of(&self, mesh: &Mesh, entity: &Entity) -> MaterialId {
        match self.inputs.skins.get(entity.skin) {
            _ if entity.material != Materials::DEFAULT => entity.material,
            Some(skin) => skin.material_for(&mesh.name),
            None => {
                mesh.complaint.take().into_iter().for_each(|problem| self.inputs.problems.add(problem));
                mesh.materials
                    .get(entity.variant.unsigned_abs() as usize % mesh.materials.len().max(1))
                    .copied()
                    .unwrap_or_default()
            }
        }
    }

    fn figure(&mut self, figure: &Figure, placement: &mut Placement, owner: u32, is_own_body: bool) {
        let (entity, settings, count) = (placement.entity, self.inputs.settings, figure.frames.len());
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
            self.sees(&Bounds::around(entity.pose.to_parent(figure.frames[frame].centre), figure.frames[frame].radius))
        };
        let is_scaled = (entity.pose.axes.forward.length_squared() - 1.0).abs() > 0.01;
        let is_weapon = entity.flags.contains(EntityFlags::FIRST_PERSON);
        let is_shown = !is_own_body && (is_weapon || is_scaled || in_view(old) || in_view(new));
        let local = figure.extents[old].union(figure.extents[new]);
        let fog =
            self.fog_around(Bounds::around(entity.pose.origin + figure.frames[new].centre, figure.frames[new].radius));
        let level = self.level(figure, placement);
        let reach = figure.levels[level]
            .iter()
            .map(|mesh| self.reach(self.material_of(mesh, &entity), &local))
            .fold(0.0, f32::max);
        let local = local.grown(reach);
        let bounds = local.placed(&entity.pose);
        let shows_through = entity.flags.contains(EntityFlags::DEPTH_HACK)
            || figure.levels[level]
                .iter()
                .any(|mesh| !self.materials[self.materials.resolve(self.material_of(mesh, &entity))].depth_test);
        let is_shown =
            is_shown && (is_weapon || (self.sees(&bounds) && (shows_through || !self.is_hidden(&local, &entity.pose))));
        let casts = settings.shadows >= 2 && fog.is_none();
        for (index, mesh) in (0..).zip(&figure.levels[level]) {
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
                self.add(part, material, owner, fog, lit.then_some((&bounds, None)));
            }
        }
    }

    fn sort(&mut self) {
        let Gathered { items, order, first_seen, placements, .. } = &mut *self.out;
        let world = placements.len() as u32 - 1;
        order.extend(items.iter().enumerate().map(|(index, item)| {
            let material = &self.materials[item.material];
            let (mut sort, mut rank) = (material.sort, item.material.0);
            let phase = match (item.effect, item.part) {
                (_, Part::ShadowVolume { .. }) => {
                    sort = sort::STENCIL_SHADOW;
                    Phase::Blended
                }
                (Effect::Light | Effect::AdditiveLight | Effect::PixelLight, _) => {
                    sort = item.light.map_or(0.0, f32::from);
                    Phase::Lights
                }
                (Effect::Fog, _) => Phase::FogOverLights,
                _ if material.is_sky() && !self.sky_first => Phase::Sky,
                _ if sort < sort::OPAQUE => Phase::Early,
                _ if sort > sort::OPAQUE => Phase::Blended,
                _ if !material.is_solid() => Phase::Opaque,
                _ if item.owner == world => {
                    let first = &mut first_seen[item.material.0 as usize];
                    *first = (*first).min(index as u32);
                    rank = *first;
                    Phase::World
                }
                _ if placements[item.owner as usize].entity.flags.contains(EntityFlags::DEPTH_HACK) => Phase::Weapon,
                _ => Phase::Entities,
            };
            Key::new(phase, sort, rank, item, index)
        }));
        order.sort_unstable();
    }
}
