//! Skins: a material for each surface name.

use super::Loader;
use super::materials::Materials;
use crate::material::define::Lit;
use crate::{MaterialId, SkinId};
use vkarena_formats::{path, skin};

pub struct Skin {
    pub name: String,
    pub surfaces: Vec<(String, MaterialId)>,
}

impl Skin {
    pub fn material_for(&self, surface: &str) -> MaterialId {
        let fits = |(name, _): &&(String, MaterialId)| name == surface || name.is_empty();
        self.surfaces.iter().find(fits).map_or(Materials::DEFAULT, |&(_, material)| material)
    }
}

#[derive(Default)]
pub struct Skins {
    pub all: Vec<Skin>,
}

impl Skins {
    pub fn get(&self, id: SkinId) -> Option<&Skin> {
        self.all.get((id.0 as usize).checked_sub(1)?)
    }

    /// A name that is no `.skin` file is one material for every surface.
    pub fn find(&mut self, name: &str, materials: &mut Materials, loader: &mut Loader) -> Option<SkinId> {
        let key = path::key(name);
        if let Some(index) = self.all.iter().position(|skin| skin.name == key) {
            return Some(SkinId(index as u32 + 1));
        }
        let assignments = if key.ends_with(".skin") {
            let bytes = loader.read(name)?;
            loader.ok_or_report(name, skin::parse(&bytes))?
        } else {
            vec![skin::Assignment { surface: String::new(), material: name.to_owned() }]
        };
        // A material that does not exist hides its surface, and skins use that on purpose.
        let resolve = |pair: skin::Assignment| (pair.surface, materials.find(&pair.material, Lit::Grid, true, loader));
        let surfaces: Vec<_> = assignments.into_iter().map(resolve).collect();
        if surfaces.is_empty() {
            return None;
        }
        self.all.push(Skin { name: key, surfaces });
        Some(SkinId(self.all.len() as u32))
    }
}
