//! Pipeline warm-up: building, while assets load, every pipeline that they can need in play.

use crate::assets::materials::Materials;
use crate::assets::models::ModelKind;
use crate::content::Content;
use crate::material::Source;
use crate::material::programs::Utility;
use crate::material::{Effect, Receives, Usage};
use crate::view::targets::Targets;
use crate::view::{modern, panini};
use crate::{MaterialId, ModelId, Settings, SkinId};
use vkarena_formats::script::StageImage;
use vkarena_vulkan::draw_list::Target;

pub struct PipelineWarmer<'a> {
    pub content: &'a mut Content,
    pub settings: &'a Settings,
    pub targets: &'a Targets,
}

impl PipelineWarmer<'_> {
    fn warm(&mut self, id: MaterialId, source: Source, effect: Effect, in_world: bool) {
        let id = self.content.materials.resolve(id);
        let material = &mut self.content.materials[id];
        let has_colours = source == Source::Plain;
        let source = if material.billboard().is_some() { Source::Plain } else { source };
        let usage = Usage { source, effect, in_world, has_colours };
        self.content.programs.prepare(material, usage);
        if source == Source::Skinned {
            self.content.programs.prepare(material, Usage { has_colours: true, ..usage });
        }
    }

    fn warm_geometry(&mut self, id: MaterialId, source: Source) {
        let id = self.content.materials.resolve(id);
        let material = &self.content.materials[id];
        if self.targets.has_geometry && material.hides_what_is_behind() {
            let stand_in = if material.is_rigid() && !material.is_cut_out() { Materials::RIGID } else { id };
            let when_lit = if source == Source::Plain { Receives::Everything } else { Receives::Occlusion };
            for receives in [Receives::Nothing, when_lit] {
                self.warm(stand_in, source, Effect::Geometry(receives), true);
            }
        }
    }

    fn warm_lights(&mut self, id: MaterialId, source: Source, in_fog: bool) {
        let id = self.content.materials.resolve(id);
        let material = &self.content.materials[id];
        if !material.takes_light() || !self.settings.draws_lights() {
            return;
        }
        let stand_in = if material.is_rigid() { Materials::RIGID } else { id };
        if self.settings.light_mode > 0 {
            self.warm(id, source, Effect::PixelLight, true);
        } else {
            self.warm(stand_in, source, Effect::Light, true);
            self.warm(stand_in, source, Effect::AdditiveLight, true);
        }
        if in_fog {
            self.warm(id, source, Effect::Stages, true);
            self.warm(stand_in, source, Effect::Fog, true);
        }
    }

    /// For what moves, and so may be in a menu, in the world, or in its fog.
    fn warm_moving(&mut self, id: MaterialId, source: Source) {
        self.warm(id, source, Effect::Stages, false);
        let Some(has_fog) = self.content.world.as_ref().map(|world| !world.fogs.is_empty()) else { return };
        self.warm(id, source, Effect::Stages, true);
        if source != Source::Plain {
            self.warm_geometry(id, source);
        } else if self.targets.has_geometry && self.settings.soft_particles {
            self.warm(id, source, Effect::Soft, true);
        }
        if has_fog {
            self.warm(id, source, Effect::StagesInFog, true);
        }
        if self.settings.lights_models_per_pixel() && source != Source::Plain {
            self.warm_lights(id, source, has_fog);
        }
    }

    fn warm_for_models(&mut self, id: MaterialId) {
        self.warm_moving(id, Source::Morphed);
        if self.content.models.has_skinned {
            self.warm_moving(id, Source::Skinned);
        }
    }

    /// The game does not say what it registers a material for. Pictures stay on the screen, and MD3s have no vertex
    /// colours, so a material that asks for them is seldom for models.
    pub fn warm_game_material(&mut self, id: MaterialId, mipmaps: bool) {
        if !mipmaps {
            return self.warm(id, Source::Plain, Effect::Stages, false);
        }
        self.warm_moving(id, Source::Plain);
        let suits_models = self.content.materials[id]
            .layers
            .iter()
            .all(|layer| !layer.stage.uses_vertex_colour() && !matches!(layer.stage.image, StageImage::Video(_)));
        if suits_models {
            self.warm_for_models(id);
        }
    }

    pub fn warm_model(&mut self, id: ModelId) {
        let Some(ModelKind::Mesh(mesh_model)) = self.content.models.get(id) else { return };
        let meshes = mesh_model.levels.iter().flatten();
        let uses: Vec<_> =
            meshes.flat_map(|mesh| mesh.materials.iter().map(|&material| (material, mesh.source))).collect();
        for (material, source) in uses {
            self.warm_moving(material, source);
        }
    }

    pub fn warm_skin(&mut self, id: SkinId) {
        let materials: Vec<_> =
            self.content.skins.get(id).iter().flat_map(|skin| &skin.surfaces).map(|surface| surface.1).collect();
        for material in materials {
            self.warm_for_models(material);
        }
    }

    fn warm_world(&mut self) {
        let Some(world) = &self.content.world else { return };
        let drawn = world.surfaces.iter().filter(|surface| !surface.is_flare());
        let mut uses: Vec<_> = drawn.map(|surface| (surface.material.0, surface.fog.is_some())).collect();
        uses.sort_unstable();
        uses.dedup();
        for (id, in_fog) in uses.into_iter().map(|(id, in_fog)| (MaterialId(id), in_fog)) {
            self.warm(id, Source::Plain, if in_fog { Effect::StagesInFog } else { Effect::Stages }, true);
            self.warm_lights(id, Source::Plain, in_fog);
            self.warm_geometry(id, Source::Plain);
            for side in self.content.materials[self.content.materials.resolve(id)].sky_box.into_iter().flatten() {
                self.warm(side, Source::Plain, Effect::Stages, true);
            }
        }
        let special_materials = self.content.special_materials;
        for id in [special_materials.flare, special_materials.sun, Some(Materials::VERTEX_COLOUR)].into_iter().flatten()
        {
            self.warm(id, Source::Plain, Effect::Stages, true);
        }
        for id in [special_materials.projected_shadow, Some(Materials::DEFAULT)].into_iter().flatten() {
            self.warm_for_models(id);
        }
        self.warm_world_utilities();
    }

    fn warm_world_utilities(&mut self) {
        let settings = self.settings;
        let Targets { world, overlay, .. } = *self.targets;
        let stencil = settings.has_stencil_shadows();
        let utilities = [
            (Utility::ClearDepth, overlay, true),
            (Utility::ClearDepth, world, true),
            (Utility::ClearAll, world, true),
            (Utility::Probe, world, self.content.special_materials.flare.is_some()),
            (Utility::ShadowVolume, world, stencil),
            (Utility::ShadowShade, world, stencil),
            (Utility::Compose, overlay, world == Target::Scene && !settings.bloom),
            (Utility::ComposeWithBloom, overlay, settings.bloom),
            (Utility::Screen(&panini::SHADER), world, self.targets.has_panini),
            (Utility::BloomBright, Target::BloomBright, settings.bloom),
            (Utility::BloomBlur, Target::BloomDone, settings.bloom),
        ];
        for (utility, target, _) in utilities.into_iter().filter(|&(.., wanted)| wanted) {
            self.content.programs.prepare_utility(utility, self.targets.spec(target).attachments);
        }
    }

    fn warm_modern(&mut self) {
        for (utility, target) in modern::utilities(self.targets, self.settings) {
            self.content.programs.prepare_utility(utility, self.targets.spec(target).attachments);
        }
    }

    /// After a change that may call for new pipelines for what is loaded already.
    pub fn warm_everything(&mut self) {
        self.warm_world();
        self.warm_modern();
        for id in 1..=self.content.models.all.len() as u32 {
            self.warm_model(ModelId(id));
        }
        for id in 1..=self.content.skins.all.len() as u32 {
            self.warm_skin(SkinId(id));
        }
        for (id, mipmaps) in self.content.game_materials.clone() {
            self.warm_game_material(id, mipmaps);
        }
        if self.targets.overlay == Target::BeforeGamma {
            let last = if self.targets.is_stereo { Utility::Anaglyph } else { Utility::Gamma };
            self.content.programs.prepare_utility(last, self.targets.style.overlay);
        }
    }
}
