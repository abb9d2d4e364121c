//! Models. All frames of all levels go into one buffer, once.

use super::materials::Materials;
use super::{Loader, append};
use crate::material::Source;
use crate::material::define::Lit;
use crate::{MaterialId, ModelId};
use glam::{Affine3A, Vec3};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Once;
use vkarena_formats::model::{self, Frame, PackedVertex, Rig, Vertices};
use vkarena_formats::path;
use vkarena_formats::script::Problem;
use vkarena_space::Bounds;
use vkarena_vulkan::draw_list::BufferId;
use vkarena_vulkan::draw_list::Vertex;

/// A mesh of at most this many vertices, over all frames, keeps a copy: it may turn out to be a billboard.
const KEPT_VERTICES: usize = 2048;

pub struct Mesh {
    pub name: String,
    pub materials: Vec<MaterialId>,
    /// Held back until the mesh is drawn without a skin: players' models name materials that were never meant to exist.
    pub complaint: Option<(Problem, Once)>,
    pub source: Source,
    pub has_colours: bool,
    /// The indices with their winding reversed follow these.
    pub indices: Range<u32>,
    pub vertex_count: u32,
    pub vertices_at: u32,
    pub uvs_at: u32,
    /// For what the planner builds from a mesh: billboards, shadow volumes and debugging lines.
    pub copy: Option<model::Mesh>,
}

impl Mesh {
    /// Appends the vertices as they are between two frames, and answers their indices.
    pub fn pose(&self, [old, new]: [usize; 2], back_lerp: f32, joints: &[Affine3A], out: &mut Vec<Vertex>) -> &[u32] {
        let Some(mesh) = &self.copy else { return &[] };
        match &mesh.vertices {
            Vertices::Morphed { uvs, frames } => out.extend(uvs.iter().enumerate().map(|(index, &uv)| {
                let [old, new] = [old, new].map(|frame| frames[frame * uvs.len() + index]);
                let normal = model::unpack_direction(new.normal).lerp(model::unpack_direction(old.normal), back_lerp);
                Vertex { position: new.point().lerp(old.point(), back_lerp), normal, uv, ..Vertex::default() }
            })),
            Vertices::Skinned(vertices) => out.extend(vertices.iter().map(|vertex| {
                let (position, normal) = vertex.posed(joints);
                Vertex { position, normal, uv: vertex.uv, colour: vertex.colour, ..Vertex::default() }
            })),
        }
        &mesh.indices
    }
}

pub struct MeshModel {
    pub buffer: BufferId,
    /// As the file states them.
    pub frames: Vec<Frame>,
    /// Around the vertices of each frame; files often state less.
    pub extents: Vec<Bounds>,
    pub levels: Vec<Vec<Mesh>>,
    pub rig: Rig,
}

pub enum ModelKind {
    /// An index into the world's models.
    Inline(usize),
    Mesh(Box<MeshModel>),
}

pub struct Model {
    pub name: String,
    pub body: ModelKind,
}

#[derive(Default)]
pub struct Models {
    pub all: Vec<Model>,
    by_name: FxHashMap<String, Option<ModelId>>,
    buffers: u32,
    /// Whether any model has joints.
    pub has_skinned: bool,
    /// Whether every mesh has its copy.
    keeps_all: bool,
}

/// A model with the coarser levels that MD3 keeps in files of their own.
fn read(name: &str, loader: &mut Loader) -> Option<model::Model> {
    let (file, bytes) = loader.read_any(name, &model::EXTENSIONS)?;
    let mut model = model::parse(&bytes).inspect_err(|error| loader.problem(&file, None, error)).ok()?;
    let (stem, extension) = path::split_extension(&file);
    for level in (1..3).filter(|_| extension.eq_ignore_ascii_case("md3")) {
        let file = format!("{stem}_{level}.{extension}");
        match loader.read(&file).map(|bytes| model::parse(&bytes)) {
            Some(Ok(coarser)) if coarser.frames.len() >= model.frames.len() && bytes.starts_with(b"IDP3") => {
                let morphs = |mesh: &model::Mesh| matches!(mesh.vertices, Vertices::Morphed { .. });
                model.levels.extend(coarser.levels.into_iter().take(1).filter(|meshes| meshes.iter().all(morphs)));
            }
            Some(Err(error)) => loader.problem(&file, None, error),
            _ => {}
        }
    }
    Some(model)
}

fn extents(model: &model::Model) -> Vec<Bounds> {
    let extent = |(index, frame): (usize, &Frame)| {
        let morphed = model.levels[0].iter().filter_map(|mesh| match &mesh.vertices {
            Vertices::Morphed { uvs, frames } => Some(&frames[index * uvs.len()..][..uvs.len()]),
            Vertices::Skinned(_) => None,
        });
        let mut points = morphed.flatten().map(PackedVertex::point).peekable();
        if points.peek().is_some() { Bounds::of(points) } else { frame.bounds }
    };
    model.frames.iter().enumerate().map(extent).collect()
}

impl MeshModel {
    /// The distance from the origin to the furthest corner of a frame's stated bounds.
    pub fn reach(&self, frame: usize) -> f32 {
        let Bounds { min, max } = self.frames[frame].bounds;
        Vec3::max(min.abs(), max.abs()).length()
    }
}

impl Models {
    pub fn get(&self, id: ModelId) -> Option<&ModelKind> {
        self.all.get((id.0 as usize).checked_sub(1)?).map(|model| &model.body)
    }

    pub fn add(&mut self, name: &str, body: ModelKind) -> ModelId {
        self.all.push(Model { name: name.to_owned(), body });
        let id = ModelId(self.all.len() as u32);
        self.by_name.insert(path::key(name), Some(id));
        id
    }

    pub fn new_buffer(&mut self) -> BufferId {
        self.buffers += 1;
        BufferId(self.buffers - 1)
    }

    pub fn find(&mut self, name: &str, materials: &mut Materials, loader: &mut Loader) -> Option<ModelId> {
        if let Some(&known) = self.by_name.get(&path::key(name)) {
            return known;
        }
        self.by_name.insert(path::key(name), None);
        let model = read(name, loader)?;
        let (extents, buffer, mut bytes) = (extents(&model), self.new_buffer(), Vec::new());
        let mut upload = |mesh: model::Mesh| {
            let first = append(&mut bytes, &mesh.indices) / 4;
            append(&mut bytes, &mesh.indices.as_chunks().0.iter().map(|&[a, b, c]| [a, c, b]).collect::<Vec<_>>());
            let (source, vertex_count, stored, vertices_at, uvs_at) = match &mesh.vertices {
                Vertices::Morphed { uvs, frames } => {
                    (Source::Morphed, uvs.len(), frames.len(), append(&mut bytes, frames), append(&mut bytes, uvs))
                }
                Vertices::Skinned(vertices) => (Source::Skinned, vertices.len(), 0, append(&mut bytes, vertices), 0),
            };
            let has_colours = match &mesh.vertices {
                Vertices::Morphed { .. } => false,
                Vertices::Skinned(vertices) => vertices.iter().any(|vertex| vertex.colour != [0; 4]),
            };
            self.has_skinned |= source == Source::Skinned;
            let found =
                mesh.materials.iter().map(|material| materials.find_or_default(material, Lit::Grid, name, loader));
            let (own, problems): (Vec<_>, Vec<_>) = found.unzip();
            let complaint = problems.into_iter().flatten().next().map(|problem| (problem, Once::new()));
            let keep =
                self.keeps_all || stored <= KEPT_VERTICES || own.iter().any(|&id| materials[id].billboard().is_some());
            let (name, indices) = (mesh.name.clone(), first..first + mesh.indices.len() as u32);
            Mesh {
                name,
                materials: own,
                complaint,
                source,
                has_colours,
                indices,
                vertex_count: vertex_count as u32,
                vertices_at,
                uvs_at,
                copy: keep.then_some(mesh),
            }
        };
        let drawn = |meshes: Vec<model::Mesh>| {
            meshes.into_iter().filter(|mesh| !mesh.indices.is_empty()).map(&mut upload).collect()
        };
        let levels = model.levels.into_iter().map(drawn).collect();
        loader.uploads.add_buffer(buffer, name, bytes);
        Some(self.add(
            name,
            ModelKind::Mesh(Box::new(MeshModel { buffer, frames: model.frames, extents, levels, rig: model.rig })),
        ))
    }

    pub fn keeps_all(&self) -> bool {
        self.keeps_all
    }

    /// Reads the large models again, to give every mesh its copy.
    pub fn keep_all(&mut self, loader: &mut Loader) {
        self.keeps_all = true;
        for Model { name, body } in &mut self.all {
            let ModelKind::Mesh(mesh_model) = body else { continue };
            if mesh_model.levels.iter().flatten().any(|mesh| mesh.copy.is_none())
                && let Some(model) = read(name, loader).filter(|model| model.frames.len() == mesh_model.frames.len())
            {
                let copies = model.levels.into_iter().flatten().filter(|mesh| !mesh.indices.is_empty());
                // The file may have changed since, so only what still fits is taken.
                for (mesh, copy) in mesh_model.levels.iter_mut().flatten().zip(copies) {
                    if matches!(copy.vertices, Vertices::Morphed { .. }) {
                        mesh.copy.get_or_insert(copy);
                    }
                }
            }
        }
    }
}
