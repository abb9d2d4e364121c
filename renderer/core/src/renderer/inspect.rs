//! What a surface is made of, for mappers' tools.

use super::Renderer;
use crate::assets::materials::Materials;
use crate::assets::models::ModelKind;
use crate::material::builtin;
use crate::material::define::Lit;
use crate::world::{LIGHTMAP_NONE, pick::Ray};
use crate::{MaterialId, ModelId};
use glam::Vec3;
use vkarena_formats::model::Vertices;
use vkarena_formats::script::{StageImage, lightmap_number};
use vkarena_vulkan::draw_list::TextureId;

/// A surface that a ray has met.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SurfaceInfo {
    /// From the ray's origin, in lengths of its direction.
    pub distance: f32,
    /// The material's name.
    pub material: String,
    /// The file and line of its definition. A plain image has none.
    pub script: Option<(String, u32)>,
    /// Whether the default material is drawn in its place.
    pub is_broken: bool,
    /// The files that were loaded for it, each with its size on the device once that is known.
    pub images: Vec<(String, Option<[u32; 2]>)>,
    /// The number of its lightmap, with the file that holds it unless the map does.
    pub lightmap: Option<(u32, Option<String>)>,
}

/// `name` is what the file calls the material, which is all that is left of a broken one.
fn describe(materials: &Materials, id: MaterialId, name: &str, lightmap: i32, distance: f32) -> SurfaceInfo {
    let id = materials.resolve(id);
    let is_broken = id == Materials::DEFAULT;
    let material = &materials[id];
    let name = if is_broken { name } else { &material.name };
    let texture = |id: TextureId| &materials.textures.all[(id.0 - builtin::DEFAULT.0) as usize];
    let sky_layers = material.sky_box.iter().flatten().flat_map(|&side| &materials[side].layers);
    let mut images = Vec::new();
    let mut samples_lightmap = false;
    for layer in material.layers.iter().chain(sky_layers) {
        match &layer.stage.image {
            StageImage::Lightmap => samples_lightmap = true,
            StageImage::Files { names, .. } if lightmap_number(&names[0]).is_some() => {
                images.push((names[0].clone(), None))
            }
            _ => {
                for file in layer.textures.iter().filter(|&&id| id != builtin::DEFAULT).map(|&id| texture(id)) {
                    let image = (file.name.clone(), file.size.get().copied());
                    if !images.contains(&image) {
                        images.push(image);
                    }
                }
            }
        }
    }
    let lightmap = match (materials.lit_of(id), u32::try_from(lightmap)) {
        (Lit::Lightmap(id), Ok(number)) if samples_lightmap => {
            Some((number, Some(texture(id).name.clone()).filter(|name| !name.starts_with('*'))))
        }
        _ => None,
    };
    SurfaceInfo { distance, material: name.to_owned(), script: materials.source(name), is_broken, images, lightmap }
}

impl Renderer {
    /// The file and line of the script that a loaded material was made from.
    pub fn material_source(&self, name: &str) -> Option<(String, u32)> {
        self.shared.content().materials.source(name)
    }

    /// The first surface along a ray in a model's own space. The map itself is the model `*0`.
    ///
    /// Surfaces count as they are before any deform. Of a model file only an MD3's first frame is tested, and only if
    /// the renderer has kept its vertices, as it does for all but long animations.
    pub fn pick(&self, model: ModelId, origin: Vec3, direction: Vec3) -> Option<SurfaceInfo> {
        let content = self.shared.content();
        let materials = &content.materials;
        let ray = Ray { origin, direction };
        match content.models.get(model)? {
            ModelKind::Inline(index) => {
                let world = self.world.as_ref()?;
                let (surface, distance) = world.pick(*index, ray, materials)?;
                let (name, lightmap) = world.as_compiled(surface);
                Some(describe(materials, world.surfaces[surface].material, name, lightmap, distance))
            }
            ModelKind::Mesh(mesh_model) => {
                let hits = mesh_model.levels[0].iter().filter_map(|mesh| {
                    let copy = mesh.copy.as_ref()?;
                    let Vertices::Morphed { frames, .. } = &copy.vertices else { return None };
                    let id = mesh.materials.first().copied().unwrap_or(Materials::DEFAULT);
                    let triangles = copy.indices.as_chunks().0.iter();
                    let triangles = triangles.map(|corners: &[u32; 3]| corners.map(|at| frames[at as usize].point()));
                    let distance = ray.distance_to_any(triangles, &materials[materials.resolve(id)])?;
                    Some(describe(
                        materials,
                        id,
                        copy.materials.first().map_or("", String::as_str),
                        LIGHTMAP_NONE,
                        distance,
                    ))
                });
                hits.min_by(|a, b| a.distance.total_cmp(&b.distance))
            }
        }
    }
}
