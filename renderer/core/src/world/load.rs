//! From a parsed map to a [`World`]: materials found, patches subdivided, light scaled, vertices uploaded.

use super::lightmaps::{Brightness, Lightmaps};
use super::patch::Grid;
use super::visibility::CullGroups;
use super::{Kind, LightGrid, Surface, World, stitch};
use crate::assets::materials::Materials;
use crate::assets::{Loader, greyed};
use crate::material::Fog;
use crate::material::define::Lit;
use crate::{Error, MaterialId, Result};
use glam::{Affine2, Vec3};
use rustc_hash::FxHashMap;
use vkarena_formats::bsp::{self, Map, Shape, SurfaceFlags, Vertex};
use vkarena_formats::entities::Entity;
use vkarena_formats::limits;
use vkarena_space::{Bounds, Plane};
use vkarena_vulkan::draw_list::BufferId;

/// More cannot be told apart in a sort key, and would make each entity's search for its fog slow.
const MAX_FOGS: usize = 1000;

/// The patches that are drawn, in the order of their surfaces.
fn subdivide(map: &Map, tolerance: f32) -> Option<Vec<Grid>> {
    let (mut grids, mut vertices) = (Vec::new(), 0);
    for surface in map.surfaces.iter().filter(|surface| is_drawn(map, surface)) {
        if let Shape::Patch { width, height, group } = surface.shape {
            grids.push(Grid::new(&map.vertices[surface.vertices.clone()][..width * height], width, group, tolerance));
            vertices += grids[grids.len() - 1].vertex_count();
            if vertices > limits::MAP_VERTICES {
                return None;
            }
        }
    }
    stitch::close_cracks(&mut grids, limits::MAP_VERTICES - vertices);
    Some(grids)
}

fn is_drawn(map: &Map, surface: &bsp::Surface) -> bool {
    !matches!(surface.shape, Shape::Patch { .. })
        || !map.materials[surface.material as usize].flags.contains(SurfaceFlags::NO_DRAW)
}

/// A fog without a brush fills the map, and one without `fogParms` is black and opaque. Nobody means both.
fn drop_false_fogs(map: &mut Map, name: &str, materials: &mut Materials, loader: &mut Loader) {
    let mut is_real = |fog: &bsp::Fog| {
        let material = materials.find(&fog.material, Lit::Grid, true, loader);
        let is_real = fog.bounds.max.x < limits::COORDINATE as f32 || materials[material].script.fog.is_some();
        if !is_real {
            loader.problem(
                name,
                None,
                format!("the fog '{}' has neither a brush nor fogParms, and is left out", fog.material),
            );
        }
        is_real
    };
    let mut new_indices = Vec::new();
    for fog in std::mem::take(&mut map.fogs) {
        let is_real = is_real(&fog);
        new_indices.push(is_real.then_some(map.fogs.len() as u32));
        map.fogs.extend(is_real.then_some(fog));
    }
    map.surfaces.iter_mut().for_each(|surface| surface.fog = surface.fog.and_then(|fog| new_indices[fog as usize]));
}

/// Finds each surface's material and its place in a lightmap, each pair once.
struct Dresser<'a> {
    map: &'a Map,
    name: &'a str,
    lightmaps: Lightmaps,
    needs_own_lightmap: FxHashMap<u32, bool>,
    known: FxHashMap<(u32, Lit), MaterialId>,
}

impl Dresser<'_> {
    fn dress(
        &mut self,
        surface: &bsp::Surface,
        materials: &mut Materials,
        loader: &mut Loader,
    ) -> (MaterialId, Affine2) {
        let material = &self.map.materials[surface.material as usize].name;
        let unmoved = |lit| (lit, Affine2::IDENTITY);
        let (lit, placement) = match (surface.shape, surface.lightmap) {
            _ if loader.settings.fullbright => unmoved(Lit::Full),
            _ if loader.settings.vertex_light => unmoved(Lit::Vertex),
            (Shape::Mesh | Shape::Flare { .. }, _) | (_, ..=-3) => unmoved(Lit::Vertex),
            (_, -2) => unmoved(Lit::Full),
            (_, -1) => unmoved(Lit::Grid),
            (_, number) => {
                let alone = *self
                    .needs_own_lightmap
                    .entry(surface.material)
                    .or_insert_with(|| materials.needs_own_lightmap(material));
                let found = self.lightmaps.find(self.map, number as usize, alone, &mut materials.textures, loader);
                if let (Some((lightmap, _)), true) = (found, self.lightmaps.has_deluxe_maps)
                    && !materials.surface_maps.deluxe_maps.contains_key(&lightmap)
                {
                    let deluxe =
                        self.lightmaps.load_deluxe_map(self.map, number as usize, &mut materials.textures, loader);
                    materials.surface_maps.deluxe_maps.extend(deluxe.map(|deluxe| (lightmap, deluxe)));
                }
                found.map_or(unmoved(Lit::Vertex), |(texture, placement)| (Lit::Lightmap(texture), placement))
            }
        };
        let find = || {
            for (name, number) in materials.numbered_lightmaps(material) {
                if let Lit::Lightmap(_) = lit
                    && let Some((texture, _)) =
                        self.lightmaps.find(self.map, number, true, &mut materials.textures, loader)
                {
                    materials.textures.give_name(&name, texture);
                }
            }
            let (id, problem) = materials.find_or_default(material, lit, self.name, loader);
            // A flare's own material is never drawn.
            problem
                .filter(|_| !matches!(surface.shape, Shape::Flare { .. }))
                .into_iter()
                .for_each(|problem| loader.problems.add(problem));
            if loader.settings.single_shader && !materials[id].is_sky() { Materials::DEFAULT } else { id }
        };
        (*self.known.entry((surface.material, lit)).or_insert_with(find), placement)
    }
}

impl World {
    pub fn load(
        name: &str,
        buffer: BufferId,
        materials: &mut Materials,
        loader: &mut Loader,
    ) -> Result<(Self, Entity)> {
        let refuse = |cause: String| Error::Map { file: name.to_owned(), cause };
        let bytes = loader.read(name).ok_or_else(|| refuse("there is no such map".into()))?;
        let mut map = bsp::parse(&bytes).map_err(|error| refuse(error.to_string()))?;
        drop(bytes);
        if map.fogs.len() > MAX_FOGS {
            return Err(refuse(format!("{} fogs is past the limit of {MAX_FOGS}", map.fogs.len())));
        }
        let (settings, brightness) = (loader.settings, Brightness::new(loader.settings));
        map.vertices.iter_mut().for_each(|vertex| vertex.colour = brightness.apply_rgba(vertex.colour));
        let too_curved = || refuse(format!("its curves need more than the limit of {} vertices", limits::MAP_VERTICES));
        let mut grids = subdivide(&map, settings.subdivisions).ok_or_else(too_curved)?.into_iter();

        drop_false_fogs(&mut map, name, materials, loader);
        let fog = |fog: &bsp::Fog| {
            let material = materials.find(&fog.material, Lit::Grid, true, loader);
            let look = materials[material].script.fog.unwrap_or_default();
            let (colour, opaque_distance) =
                (greyed(look.colour, settings.greyscale.max(settings.map_greyscale)), look.opaque_distance.max(1.0));
            Fog { bounds: fog.bounds, surface: fog.surface, colour, opaque_distance }
        };
        let fogs = map.fogs.iter().map(fog).collect();
        let worldspawn = vkarena_formats::entities::parse(&map.entities).into_iter().next().unwrap_or_default();
        let cells = std::mem::take(&mut map.light_grid);
        let light_grid = LightGrid::new(cells, map.models[0].bounds, worldspawn.vector("gridsize"), brightness);
        if let (Some(grid), true) = (&light_grid, settings.modern) {
            materials.surface_maps.grid = grid.add_texture(&mut materials.textures, loader);
        }
        let lightmaps = Lightmaps::new(&map, name, &worldspawn, &mut materials.textures, loader);
        let mut dresser =
            Dresser { map: &map, name, lightmaps, needs_own_lightmap: Default::default(), known: Default::default() };
        let (mut vertices, mut indices, mut patches) =
            (Vec::<Vertex>::with_capacity(map.vertices.len()), Vec::new(), Vec::new());
        let mut surfaces = Vec::with_capacity(map.surfaces.len());
        let mut batches = FxHashMap::default();
        for surface in &map.surfaces {
            let next_batch = batches.len() as u32;
            let (material, placement) = dresser.dress(surface, materials, loader);
            let (first_vertex, first_index) = (vertices.len(), indices.len());
            let own = &map.vertices[surface.vertices.clone()];
            if matches!(surface.shape, Shape::Face { .. } | Shape::Mesh) {
                vertices.extend_from_slice(own);
                indices.extend(map.indices[surface.indices.clone()].iter().map(|index| index + first_vertex as u32));
            }
            let kind = match surface.shape {
                Shape::Face { normal } => {
                    vertices[first_vertex..].iter_mut().for_each(|vertex| vertex.normal = normal);
                    Kind::Face(Plane::through(own.first().map_or(Vec3::ZERO, |vertex| vertex.position), normal))
                }
                Shape::Flare { origin, colour, normal } => {
                    vertices.push(Vertex { position: origin, ..Vertex::default() });
                    Kind::Flare { colour, normal }
                }
                Shape::Patch { .. } if is_drawn(&map, surface) => grids.next().map_or(Kind::Mesh, |grid| {
                    let detail = grid.finish(&mut vertices);
                    detail.append_indices(first_vertex as u32, f32::INFINITY, &mut indices);
                    patches.push(detail);
                    Kind::Patch(patches.len() as u32 - 1)
                }),
                Shape::Patch { .. } | Shape::Mesh => Kind::Mesh,
            };
            let own = &mut vertices[first_vertex..];
            own.iter_mut().for_each(|vertex| vertex.lightmap_uv = placement.transform_point2(vertex.lightmap_uv));
            let bounds = Bounds::of(own.iter().map(|vertex| vertex.position));
            let script = &materials[material].script;
            surfaces.push(Surface {
                takes_marks: !script.is_fog
                    && !script.flags.intersects(SurfaceFlags::NO_IMPACT | SurfaceFlags::NO_MARKS),
                material,
                fog: surface.fog.map(|fog| fog as u16),
                batch: *batches.entry((material, surface.lightmap, surface.fog)).or_insert(next_batch),
                bounds: bounds.grown(materials[material].reach(bounds.half_size().length())),
                kind,
                vertices: first_vertex as u32..vertices.len() as u32,
                indices: first_index as u32..indices.len() as u32,
            });
        }
        loader.uploads.add_buffer(buffer, name, bytemuck::cast_slice(&vertices).to_vec());

        let has_flares = surfaces.iter().any(Surface::is_flare);
        let compiled = map.surfaces.iter().map(|surface| (surface.material, surface.lightmap)).collect();
        let Map { entities, materials: material_names, models, nodes, leaves, leaf_surfaces, visibility, .. } = map;
        let name = name.to_owned();
        let mut world = Self {
            name,
            entities,
            buffer,
            vertices,
            indices,
            surfaces,
            compiled,
            material_names,
            models,
            fogs,
            light_grid,
            has_flares,
            patches,
            nodes,
            leaves,
            leaf_surfaces,
            surface_leaves: Vec::new(),
            tree_leaves: Vec::new(),
            cull: CullGroups::default(),
            batch_count: batches.len(),
            visibility,
        };
        world.index_leaves();
        world.cull = CullGroups::new(&world, materials);
        Ok((world, worldspawn))
    }
}
