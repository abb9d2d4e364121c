//! The surfaces of the map and of its inline models, with the dynamic lights on them.

use super::Gatherer;
use crate::assets::materials::Materials;
use crate::material::Effect;
use crate::view::item::{Item, Part};
use crate::world::light_reach::LightReach;
use crate::world::visibility::{PvsMarks, Seen, front_of};
use crate::world::{Kind, Surface, World};
use std::ops::Range;
use vkarena_space::{Frustum, Pose};

/// What one eye keeps of the map from frame to frame.
#[derive(Default)]
pub struct WorldView {
    pvs: PvsMarks,
    light_reach: LightReach,
    seen: Vec<Seen>,
    run_starts: Vec<usize>,
    /// The cluster and area that `r_showcluster` last printed.
    shown: Option<[Option<u32>; 2]>,
}

impl WorldView {
    pub fn new(world: &World) -> Self {
        Self {
            pvs: PvsMarks::new(world),
            light_reach: LightReach::new(world),
            seen: Vec::with_capacity(world.surfaces.len()),
            run_starts: Vec::new(),
            shown: None,
        }
    }
}

impl<'a> Gatherer<'a> {
    fn frustum(&self) -> Option<&'a Frustum> {
        (!self.inputs.settings.no_cull).then_some(&self.eye.frustum)
    }

    fn is_drawn(&self, surface: &Surface) -> bool {
        !(surface.indices.is_empty() || self.inputs.settings.no_curves && matches!(surface.kind, Kind::Patch(_)))
    }

    pub(super) fn world(&mut self, view: &mut WorldView) {
        let settings = self.inputs.settings;
        let Some(world) = self.inputs.world else { return };
        if !settings.draw_world {
            return;
        }
        let WorldView { pvs, light_reach, seen, run_starts, shown } = view;
        if settings.show_cluster && !self.eye.is_beyond_portal {
            let leaf = world.leaf_at(self.eye.pvs_origin);
            if shown.replace([leaf.cluster, leaf.area]) != *shown {
                let [cluster, area] = [leaf.cluster, leaf.area].map(|number| number.map_or(-1, i64::from));
                log::info!("cluster:{cluster}  area:{area}");
            }
        } else {
            *shown = None;
        }
        if !settings.lock_pvs || !pvs.has_standpoint() {
            pvs.stand_at(world, (!settings.no_vis).then_some(self.eye.pvs_origin), self.inputs.view.closed_areas);
        }
        let eye = self.eye.camera.origin;
        let frustum = self.frustum();
        pvs.cull(world, eye, frustum, seen, run_starts);
        let sees_leaf = |leaf| pvs.sees_leaf(world, leaf, frustum);

        let lights = self.scene_lights();
        let are_classic = !self.out.lights.is_empty()
            && lights.len() <= LightReach::MAX_LIGHTS
            && lights.iter().all(|light| self.light_effect(light) != Effect::PixelLight);
        if are_classic {
            let faces_eye = |surface: &Surface| front_of(surface, self.materials).height_of(eye) >= 0.0;
            light_reach.update(world, lights, seen.iter().map(|seen| seen.surface()), sees_leaf, faces_eye);
        }

        let owner = self.inputs.scene.entities.len() as u32;
        let mut has_sky = false;
        run_starts.push(seen.len());
        for ends in run_starts.windows(2) {
            let run = &mut seen[ends[0]..ends[1]];
            let first = &world.surfaces[run[0].surface() as usize];
            if first.is_flare() {
                self.out.flares.extend(run.iter().map(|seen| seen.surface()));
                continue;
            }
            if self.materials[self.materials.resolve(first.material)].layers.iter().any(|layer| layer.stage.depth_write)
            {
                run.sort_unstable();
            }
            let is_sky = self.materials[first.material].is_sky();
            let start = self.out.surfaces.len();
            for index in run.iter().map(|seen| seen.surface()) {
                let is_in_view = !is_sky || world.leaves_of(index).iter().any(|&leaf| sees_leaf(leaf));
                if is_in_view && self.is_drawn(&world.surfaces[index as usize]) {
                    self.out.surfaces.push(index);
                }
            }
            let item = Item { rank: run[0].rank(), ..self.item(Part::Effect, first.material, owner, first.fog) };
            has_sky |= self.materials[item.material].is_sky();
            self.add_surfaces(world, start..self.out.surfaces.len(), item, None, are_classic.then_some(light_reach));
        }
        if has_sky {
            self.out.far = pvs.far(world, eye, frustum);
        }
    }

    pub(super) fn inline_model(&mut self, world: &World, model: usize, owner: u32, pose: &Pose) {
        for index in world.models[model].surfaces.clone() {
            let surface = &world.surfaces[index];
            if self.is_drawn(surface)
                && (self.sees(&surface.bounds.placed(pose)) || self.materials[surface.material].is_sky())
            {
                let start = self.out.surfaces.len();
                self.out.surfaces.push(index as u32);
                let item = self.item(Part::Effect, surface.material, owner, surface.fog);
                self.add_surfaces(world, start..start + 1, item, Some(pose), None);
            }
        }
    }

    /// Adds `item` for a row of listed surfaces, and one for each light on them.
    fn add_surfaces(
        &mut self,
        world: &World,
        row: Range<usize>,
        item: Item,
        pose: Option<&Pose>,
        reach: Option<&LightReach>,
    ) {
        self.out.part_count += row.len();
        let material = &self.materials[item.material];
        let mut unlit = row.clone();
        if !self.out.lights.is_empty() && material.takes_light() {
            let stand_in = if material.is_rigid() { Materials::RIGID } else { item.material };
            let first_lit = self.out.surfaces.len();
            for &(index, bounds) in &self.out.lights {
                let light = &self.inputs.scene.lights[usize::from(index)];
                let start = self.out.surfaces.len();
                for place in row.clone() {
                    let number = self.out.surfaces[place];
                    let surface = &world.surfaces[number as usize];
                    let is_near_plane = || match (surface.kind, pose) {
                        (Kind::Face(plane), None) if light.end == light.origin => {
                            plane.height_of(light.origin).abs() <= light.radius
                        }
                        _ => true,
                    };
                    if bounds.touches(&pose.map_or(surface.bounds, |pose| surface.bounds.placed(pose)))
                        && is_near_plane()
                        && reach.is_none_or(|reach| reach.allows(world, number, index))
                    {
                        self.out.surfaces.push(number);
                    }
                }
                if self.out.surfaces.len() > start {
                    let effect = self.light_effect(light);
                    let material = if effect == Effect::PixelLight { item.material } else { stand_in };
                    let part = Part::surfaces(start..self.out.surfaces.len());
                    self.out.items.push(Item { part, material, effect, light: Some(index), fog: None, ..item });
                }
            }
            if item.fog.is_some() && self.out.surfaces.len() > first_lit {
                unlit.start = self.move_lit_to_front(row.clone(), first_lit);
                self.push_fog_over_lights(Item { part: Part::surfaces(row.start..unlit.start), ..item }, stand_in);
            }
        }
        if !unlit.is_empty() {
            self.push(Item { part: Part::surfaces(unlit), ..item });
        }
    }

    /// The lit surfaces are those that are listed again from `first_lit` on. Answers where the others start.
    fn move_lit_to_front(&mut self, row: Range<usize>, first_lit: usize) -> usize {
        let (listed, lit) = self.out.surfaces.split_at_mut(first_lit);
        let mut end = row.start;
        for place in row {
            if lit.contains(&listed[place]) {
                listed.swap(end, place);
                end += 1;
            }
        }
        end
    }
}
