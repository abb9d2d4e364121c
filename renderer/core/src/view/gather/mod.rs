//! What one eye sees, as a sorted list of items.

mod entities;
mod order;

use super::Inputs;
use super::eye::Eye;
use super::item::{Item, Key, Part};
use super::occlusion::Occluders;
use crate::MaterialId;
use crate::assets::materials::Materials;
use crate::material::Effect;
use crate::scene::{Entity, Light, Lighting};
use crate::world::light_reach::LightReach;
use crate::world::visibility::Sight;
use crate::world::{Kind, Surface, World};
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
    light_reach: LightReach,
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
    /// Whether the world's surfaces are being added under classic lights.
    limits_lights: bool,
}

fn faces(surface: &Surface, eye: Vec3, materials: &Materials) -> bool {
    let Kind::Face(plane) = surface.kind else { return true };
    let height = plane.height_of(eye);
    let hidden = if height < 0.0 { Sides::Front } else { Sides::Back };
    height.abs() <= BACK_FACE_SLACK || materials[surface.material].script.sides != hidden
}

impl Gathered {
    pub fn enter(&mut self, sight: Sight, world: &World) {
        self.sight = sight;
        self.light_reach = LightReach::new(world);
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
        let mut gatherer = Gatherer {
            inputs,
            eye,
            materials,
            out: self,
            sky_first: false,
            has_occluders: false,
            limits_lights: false,
        };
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
                let is_allowed = || match (part, self.inputs.world) {
                    (Part::Surface(surface), Some(world)) if self.limits_lights => {
                        self.out.light_reach.allows(world, surface, index)
                    }
                    _ => true,
                };
                if reach.touches(bounds) && plane.is_none_or(near_plane) && is_allowed() {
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

    fn surface(&mut self, world: &World, index: u32, owner: u32, pose: Option<&Pose>) {
        let (surface, settings) = (&world.surfaces[index as usize], self.inputs.settings);
        let mut plane = None;
        match surface.kind {
            Kind::Flare { .. } => return self.out.flares.extend((settings.flares && pose.is_none()).then_some(index)),
            Kind::Patch(_) if settings.no_curves => return,
            Kind::Face(face) if pose.is_none() && !settings.no_cull => {
                if !faces(surface, self.eye.camera.origin, self.materials) {
                    return;
                }
                plane = Some(face);
            }
            _ => {}
        }
        let bounds = pose.map_or(surface.bounds, |pose| surface.bounds.placed(pose));
        // The sky reaches to the edges of the cells that its faces touch, so one just outside the view counts.
        if !surface.indices.is_empty() && (self.sees(&bounds) || self.materials[surface.material].is_sky()) {
            self.add(Part::Surface(index), surface.material, owner, surface.fog, Some((&bounds, plane)));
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
        let frustum = (!settings.no_cull).then_some(&eye.frustum);
        sight.walk(world, eye.camera.origin, frustum);
        let lights = self.scene_lights();
        self.limits_lights = (1..=LightReach::MAX_LIGHTS).contains(&lights.len())
            && lights.iter().all(|light| self.light_effect(light) != Effect::PixelLight);
        if self.limits_lights {
            let faces_eye = |surface: &Surface| faces(surface, eye.camera.origin, self.materials);
            sight.found.retain(|&surface| faces_eye(&world.surfaces[surface as usize]));
            let sees_leaf = |leaf| sight.sees_leaf(world, leaf, frustum);
            self.out.light_reach.update(world, lights, &sight.found, sees_leaf, faces_eye);
        }
        sight.found.iter().for_each(|&surface| self.surface(world, surface, owner, None));
        self.limits_lights = false;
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
}
