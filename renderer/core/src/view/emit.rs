//! From sorted items to draws. Neighbours that differ only in their triangles become one draw.

use super::encoder::{Batch, Encoder};
use super::eye::Eye;
use super::gather::{Gathered, Placement};
use super::item::{Item, Key, Part, Phase};
use super::quads::Quads;
use super::{Inputs, billboards, debug, effects, shadows, sky};
use crate::assets::materials::Materials;
use crate::assets::models::{Mesh, MeshModel, ModelKind};
use crate::material::Effect;
use crate::material::Source;
use crate::material::parameters::Context;
use crate::scene::{EntityFlags, EntityKind};
use crate::world::World;
use glam::{Affine3A, Mat4, Vec3};
use vkarena_formats::model::PackedVertex;
use vkarena_formats::script::Sides;
use vkarena_space::{Bounds, Plane};
use vkarena_vulkan::draw_list::{Command, DrawList, Geometry};

#[derive(Default)]
pub struct Scratch {
    joints: Vec<Affine3A>,
    /// Whose joints those are, and where they are among the parameters.
    joints_of: Option<(u32, u32)>,
    spare_corners: [Vec3; 4],
    pub polygon: Vec<Vec3>,
    pub clouds: sky::Clouds,
    pub edges: Vec<[u32; 2]>,
}

pub struct Emitter<'a, 'b> {
    pub inputs: &'a Inputs<'a>,
    pub eye: &'a Eye,
    pub gathered: &'a Gathered,
    pub scratch: &'a mut Scratch,
    pub encoder: &'a mut Encoder<'b>,
}

fn same_draw(gathered: &Gathered, materials: &Materials, first: &Item, next: &Item) -> bool {
    let same_space = || {
        let [first, next] = [first, next].map(|item| &gathered.placements[item.owner as usize].entity);
        let spaces = EntityFlags::DEPTH_HACK | EntityFlags::FIRST_PERSON;
        first.kind != EntityKind::Model && next.kind != EntityKind::Model && first.flags & spaces == next.flags & spaces
    };
    (first.material, first.fog, first.effect, first.light) == (next.material, next.fog, next.effect, next.light)
        && match (first.part, next.part) {
            (Part::Surfaces { .. }, Part::Surfaces { .. }) | (Part::Polygons { .. }, Part::Polygons { .. }) => {
                first.owner == next.owner
            }
            (Part::Effect, Part::Effect) => materials[first.material].merges_across_entities() && same_space(),
            _ => false,
        }
}

/// `after_solids` draws before the dynamic lights and what blends.
pub fn all(mut emitter: Emitter, after_solids: Option<fn(&mut Encoder)>) {
    let Emitter { inputs, gathered, .. } = emitter;
    emitter.encoder.plan.surfaces += gathered.part_count;
    let (solids, others) = gathered.order.split_at(gathered.order.partition_point(|key| key.phase() < Phase::Lights));
    let mut saw_sky = emitter.sections(solids);
    after_solids.inspect(|draw| draw(emitter.encoder));
    saw_sky |= emitter.sections(others);
    if saw_sky {
        sky::draw_sun(&mut emitter);
    }
    shadows::shade(&mut emitter);
    if inputs.settings.show_triangles || inputs.settings.show_normals {
        emitter.for_each_run(&gathered.order, debug::draw_lines);
    }
}

/// What was held back from [`all`], so that the Panini projection would not bend it.
pub fn weapon(mut emitter: Emitter) {
    emitter.sections(&emitter.gathered.weapon_order);
}

impl<'a, 'b> Emitter<'a, 'b> {
    pub fn new(
        inputs: &'a Inputs,
        eye: &'a Eye,
        gathered: &'a Gathered,
        scratch: &'a mut Scratch,
        encoder: &'a mut Encoder<'b>,
    ) -> Self {
        scratch.joints_of = None;
        Self { inputs, eye, gathered, scratch, encoder }
    }

    /// Draws items, and answers whether any was sky.
    fn sections(&mut self, keys: &[Key]) -> bool {
        let mut saw_sky = false;
        for section in keys.chunk_by(|a, b| a.phase().section() == b.phase().section()) {
            self.for_each_run(section, |emitter, run| {
                let is_sky = emitter.encoder.materials[emitter.item(run[0]).material].is_sky();
                saw_sky |= is_sky;
                if is_sky { sky::draw(emitter, run) } else { emitter.run(run) }
            });
            if self.inputs.world.is_some() {
                self.encoder.push(Command::Mark(section[0].phase().section()));
            }
        }
        saw_sky
    }

    pub fn item(&self, key: Key) -> &'a Item {
        &self.gathered.items[key.index()]
    }

    pub fn placement(&self, item: &Item) -> &'a Placement {
        &self.gathered.placements[item.owner as usize]
    }

    pub fn list(&mut self) -> &mut DrawList {
        &mut self.encoder.plan.list
    }

    fn for_each_run(&mut self, mut keys: &[Key], mut draw: impl FnMut(&mut Self, &[Key])) {
        while let [first, rest @ ..] = keys {
            let same =
                |key: &&Key| same_draw(self.gathered, self.encoder.materials, self.item(*first), self.item(**key));
            let (run, rest) = keys.split_at(1 + rest.iter().take_while(same).count());
            draw(self, run);
            keys = rest;
        }
    }

    pub fn context(&self, item: &Item) -> Context<'a> {
        let (inputs, placement) = (self.inputs, self.placement(item));
        Context {
            to_clip: placement.to_clip,
            pose: placement.pose,
            camera: self.eye.camera,
            entity: &placement.entity,
            back_lerp: placement.back_lerp,
            lighting: placement.lighting,
            fog: item.fog.zip(inputs.loaded_world).map(|(fog, world)| &world.fogs[usize::from(fog)]),
            light: item.light.map(|light| &inputs.scene.lights[usize::from(light)]),
            light_backs: inputs.settings.light_backs,
            seconds: f64::from(inputs.view.time_ms) / 1000.0,
            white: inputs.settings.white(),
        }
    }

    fn mesh_of(&self, item: &Item) -> Option<(&'a MeshModel, &'a Mesh)> {
        let (Part::Mesh { level, index } | Part::ShadowVolume { level, index }) = item.part else { return None };
        let ModelKind::Mesh(mesh_model) = self.inputs.models.get(self.placement(item).entity.model)? else {
            return None;
        };
        Some((mesh_model, &mesh_model.levels[usize::from(level)][usize::from(index)]))
    }

    /// Works out an entity's joints, once for all its meshes in a row, and answers where they are.
    fn joints(&mut self, item: &Item, mesh_model: &MeshModel) -> u32 {
        if let Some((_, start)) = self.scratch.joints_of.filter(|&(owner, _)| owner == item.owner) {
            return start;
        }
        let (placement, start) = (self.placement(item), self.encoder.start_parameters());
        mesh_model.rig.skinning(placement.frames, 1.0 - placement.back_lerp, &mut self.scratch.joints);
        let rows = self.scratch.joints.iter().flat_map(|&joint| [0, 1, 2].map(|row| Mat4::from(joint).row(row)));
        self.encoder.plan.list.parameters.extend(rows);
        self.scratch.joints_of = Some((item.owner, start));
        start
    }

    fn resident_mesh(&mut self, item: &Item, (mesh_model, mesh): (&MeshModel, &Mesh), reversed: bool) -> Batch {
        let [old, new] = self
            .placement(item)
            .frames
            .map(|frame| frame as u32 * mesh.vertex_count * size_of::<PackedVertex>() as u32);
        let (streams, joints) = match mesh.source {
            Source::Skinned => ([mesh.vertices_at; 3], self.joints(item, mesh_model)),
            _ => ([mesh.vertices_at + new, mesh.vertices_at + old, mesh.uvs_at], 0),
        };
        let shift = if reversed { mesh.indices.len() as u32 } else { 0 };
        let indices = mesh.indices.start + shift..mesh.indices.end + shift;
        Batch {
            source: mesh.source,
            geometry: Geometry::Mesh(mesh_model.buffer, streams),
            indices,
            joints,
            has_colours: mesh.has_colours,
        }
    }

    fn append_surface_indices(&mut self, item: &Item, surfaces: &[u32]) {
        let Some(world) = self.inputs.loaded_world else { return };
        let (pose, camera) = (&self.placement(item).pose, &self.eye.camera);
        let eye_plane = Plane::through(pose.to_local(camera.origin), pose.axes.to_local(camera.axes.forward));
        let (curve_error, indices) = (self.inputs.settings.curve_error, &mut self.encoder.plan.list.indices);
        for &surface in surfaces {
            world.append_indices(&world.surfaces[surface as usize], &eye_plane, curve_error, indices);
        }
    }

    fn copy_surface(&mut self, world: &World, item: &Item, index: u32) {
        let surface = &world.surfaces[index as usize];
        let first_vertex = self.list().vertices.len() as u32;
        let first_index = self.list().indices.len();
        self.append_surface_indices(item, &[index]);
        self.list().vertices.extend_from_slice(bytemuck::cast_slice(world.vertices_of(surface)));
        self.list().indices[first_index..]
            .iter_mut()
            .for_each(|index| *index = *index - surface.vertices.start + first_vertex);
    }

    /// Appends an item's vertices and indices to the frame's own. What is resident is copied.
    pub fn build(&mut self, item: &Item) {
        let first_vertex = self.list().vertices.len() as u32;
        match (item.part, self.mesh_of(item), self.inputs.loaded_world) {
            (Part::Effect, ..) => {
                effects::build(&self.placement(item).entity, self.eye, self.inputs.settings, self.list())
            }
            (Part::Polygons { start, end }, ..) => {
                let scene = self.inputs.scene;
                for (_, corners) in &scene.polygons[start as usize..end as usize] {
                    self.list().add_fan(&scene.corners[corners.clone()]);
                }
            }
            (Part::Surfaces { .. }, _, Some(world)) => {
                self.gathered.surfaces_of(item).iter().for_each(|&index| self.copy_surface(world, item, index));
            }
            (_, Some((mesh_model, mesh)), _) => {
                if mesh.source == Source::Skinned {
                    self.joints(item, mesh_model);
                }
                let (placement, list) = (self.placement(item), &mut self.encoder.plan.list);
                let indices =
                    mesh.pose(placement.frames, placement.back_lerp, &self.scratch.joints, &mut list.vertices);
                list.indices.extend(indices.iter().map(|index| first_vertex + index));
            }
            _ => {}
        }
    }

    /// Builds a run, turned to the eye if its material is a billboard. Answers its first vertex and index.
    pub fn build_run(&mut self, run: &[Key]) -> [usize; 2] {
        let (item, start) = (self.item(run[0]), [self.list().vertices.len(), self.list().indices.len()]);
        run.iter().for_each(|&key| self.build(self.item(key)));
        if let Some(deform) = self.encoder.materials[item.material].billboard() {
            billboards::rebuild(
                deform,
                start,
                &self.placement(item).pose,
                self.eye,
                self.inputs.view,
                &mut self.scratch.spare_corners,
                &mut self.encoder.plan.list,
            );
        }
        start
    }

    /// Makes a run's vertices and indices ready.
    pub fn batch(&mut self, run: &[Key]) -> Batch {
        let (item, first) = (self.item(run[run.len() - 1]), self.list().indices.len());
        let material = &self.encoder.materials[item.material];
        let (resident, reversed) =
            (material.billboard().is_none(), self.eye.is_mirrored != (material.script.sides == Sides::Back));
        let batch = match (item.part, self.mesh_of(item), self.inputs.loaded_world) {
            (_, Some(mesh), _) if resident => self.resident_mesh(item, mesh, reversed),
            (Part::Surfaces { .. }, _, Some(world)) if resident => {
                for &key in run {
                    self.append_surface_indices(item, self.gathered.surfaces_of(self.item(key)));
                }
                self.list().batch_since(first, Geometry::World(world.buffer))
            }
            (_, mesh, _) => {
                self.build_run(run);
                let has_colours = mesh.is_none_or(|(_, mesh)| mesh.has_colours);
                Batch { has_colours, ..self.list().batch_since(first, Geometry::Frame) }
            }
        };
        if reversed {
            self.list().reverse_winding_since(first);
        }
        batch
    }

    fn run(&mut self, run: &[Key]) {
        let item = self.item(run[run.len() - 1]);
        if let Part::ShadowVolume { .. } = item.part {
            return shadows::count_volume(self, item);
        }
        let batch = self.batch(run);
        let (context, viewport) = (self.context(item), self.inputs.rect);
        let lit_pixels = self.lit_box(run, &context).map(|lit| self.eye.pixels_of(&lit, viewport));
        match lit_pixels {
            None => self.encoder.draw(item.material, item.effect, &context, &batch),
            Some(scissor) if scissor.is_empty() => {}
            Some(scissor) => {
                self.encoder.push(Command::Viewport { viewport, scissor });
                self.encoder.draw(item.material, item.effect, &context, &batch);
                self.encoder.push(Command::Viewport { viewport, scissor: self.eye.scissor });
            }
        }
    }

    /// The part of the world that a run's light can change. Walls are far larger than a light's spot.
    fn lit_box(&self, run: &[Key], context: &Context) -> Option<Bounds> {
        let (light, world, item) = (context.light?, self.inputs.world?, self.item(run[0]));
        if item.owner as usize != self.inputs.scene.entities.len() {
            return None;
        }
        let surfaces = run.iter().flat_map(|&key| self.gathered.surfaces_of(self.item(key)));
        let surfaces = surfaces.map(|&index| world.surfaces[index as usize].bounds).reduce(Bounds::union)?;
        // The classic spot fades with height from vertex to vertex, so it has no end upwards or downwards.
        let spot = Vec3::new(light.radius / 2.0, light.radius / 2.0, f32::INFINITY);
        let reach = if item.effect == Effect::PixelLight {
            light.bounds()
        } else {
            Bounds { min: light.origin - spot, max: light.origin + spot }
        };
        Some(Bounds { min: surfaces.min.max(reach.min), max: surfaces.max.min(reach.max) })
    }
}
