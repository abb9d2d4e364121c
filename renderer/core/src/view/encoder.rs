//! Appending draws to the frame's list.

use super::targets::Targets;
use crate::assets::materials::Materials;
use crate::content::Content;
use crate::material::parameters::{self, Context};
use crate::material::programs::{Programs, Utility};
use crate::material::{Effect, Source, Usage};
use crate::{MaterialId, VideoSlot};
use glam::{Mat4, Vec4};
use std::ops::Range;
use vkarena_vulkan::draw_list::{Attachments, Command, Draw, DrawList, Geometry, Target, TextureId, TextureSet};

/// What a draw needs that has not been made.
pub enum Missing {
    Passes(MaterialId, Usage),
    Utility(Utility, Attachments),
}

/// What planning a frame gives.
#[derive(Default)]
pub struct Plan {
    pub list: DrawList,
    pub missing: Vec<Missing>,
    /// By target: whether its depth buffer has been written, and so needs a clear before another view.
    pub depth_used: [bool; Target::COUNT],
    pub surfaces: usize,
    /// The videos that are drawn.
    pub videos: Vec<VideoSlot>,
}

impl Plan {
    pub fn clear(&mut self) {
        self.list.clear();
        self.missing.clear();
        self.depth_used.fill(false);
        self.surfaces = 0;
        self.videos.clear();
    }
}

/// Vertices and indices that are ready to be drawn.
pub struct Batch {
    pub source: Source,
    pub geometry: Geometry,
    pub indices: Range<u32>,
    /// Where the joints are among the parameters.
    pub joints: u32,
    pub has_colours: bool,
}

pub struct Encoder<'a> {
    pub plan: &'a mut Plan,
    pub materials: &'a Materials,
    programs: &'a Programs,
    pub targets: &'a Targets,
    pub target: Target,
    pub in_world: bool,
}

impl<'a> Encoder<'a> {
    pub fn new(plan: &'a mut Plan, content: &'a Content, targets: &'a Targets) -> Self {
        let Content { materials, programs, .. } = content;
        Self { plan, materials, programs, targets, target: targets.overlay, in_world: false }
    }

    #[inline]
    pub fn push(&mut self, command: Command) {
        let pass = &mut self.plan.list.passes[self.target as usize];
        pass.spec.get_or_insert_with(|| self.targets.spec(self.target));
        pass.commands.push(command);
    }

    pub fn depth_is_used(&self) -> bool {
        self.plan.depth_used[self.target as usize]
    }

    /// Pads the parameters to where a block may start, and returns that place.
    #[inline]
    pub fn start_parameters(&mut self) -> u32 {
        let parameters = &mut self.plan.list.parameters;
        // Vulkan's alignments are powers of two.
        let low_bits = self.targets.parameter_alignment - 1;
        parameters.resize((parameters.len() + low_bits) & !low_bits, Vec4::ZERO);
        parameters.len() as u32
    }

    /// Draws each pass of a material.
    pub fn draw(&mut self, id: MaterialId, effect: Effect, context: &Context, batch: &Batch) {
        if batch.indices.is_empty() {
            return;
        }
        let material = &self.materials[id];
        let usage = Usage { source: batch.source, effect, in_world: self.in_world, has_colours: batch.has_colours };
        let Some(passes) = material.passes_for(self.programs.canonical(usage)) else {
            return self.plan.missing.push(Missing::Passes(id, usage));
        };
        for pass in passes {
            let start = self.start_parameters();
            let textures = parameters::write(material, pass, context, &mut self.plan.list.parameters);
            debug_assert_eq!(
                self.plan.list.parameters.len() - start as usize,
                pass.parameter_count,
                "{}",
                material.name
            );
            self.plan.depth_used[self.target as usize] |= pass.shape.state.depth_write;
            self.push(Command::Draw(Draw {
                pipeline: pass.pipeline,
                textures,
                geometry: batch.geometry,
                indices: batch.indices.clone(),
                instances: 1,
                parameters: [start, batch.joints],
            }));
        }
        for video in &material.videos {
            if !self.plan.videos.contains(video) {
                self.plan.videos.push(*video);
            }
        }
    }

    fn utility_draw(
        &mut self,
        utility: Utility,
        textures: TextureSet,
        uniforms: &[Vec4],
        batch: &Batch,
    ) -> Option<Draw> {
        let attachments = self.targets.spec(self.target).attachments;
        let Some(pipeline) = self.programs.utility(utility, attachments) else {
            self.plan.missing.push(Missing::Utility(utility, attachments));
            return None;
        };
        let parameters = [self.start_parameters(), 0];
        self.plan.list.parameters.extend(uniforms);
        Some(Draw {
            pipeline,
            textures,
            geometry: batch.geometry,
            indices: batch.indices.clone(),
            instances: 1,
            parameters,
        })
    }

    /// Runs a utility shader over the whole viewport, at one depth.
    pub fn fullscreen(&mut self, utility: Utility, textures: &[TextureId], uniforms: Vec4, depth: f32) {
        self.fullscreen_with(
            utility,
            textures.iter().copied().collect(),
            &[uniforms, Vec4::splat(depth), Vec4::ZERO, Vec4::ZERO],
        );
    }

    /// The same with any uniforms. It is one triangle that is larger than the viewport.
    pub fn fullscreen_with(&mut self, utility: Utility, textures: TextureSet, uniforms: &[Vec4]) {
        let batch = Batch {
            source: Source::Fullscreen,
            geometry: Geometry::Fullscreen,
            indices: 0..3,
            joints: 0,
            has_colours: false,
        };
        if let Some(draw) = self.utility_draw(utility, textures, uniforms, &batch) {
            self.push(Command::Draw(draw));
        }
    }

    /// Draws a batch with a utility shader that takes one texture and a matrix.
    pub fn draw_textured(&mut self, utility: Utility, texture: TextureId, to_clip: Mat4, batch: &Batch) {
        let columns = [0, 1, 2, 3].map(|column| to_clip.col(column));
        if let Some(draw) = self.utility_draw(utility, [texture].into_iter().collect(), &columns, batch) {
            self.push(Command::Draw(draw));
        }
    }

    /// Draws positions alone. `command` says whether that is a plain draw or an occlusion query.
    pub fn draw_positions(&mut self, command: fn(Draw) -> Command, utility: Utility, to_clip: Mat4, batch: &Batch) {
        let columns = [0, 1, 2, 3].map(|column| to_clip.col(column));
        if let Some(draw) = self.utility_draw(utility, TextureSet::default(), &columns, batch) {
            self.push(command(draw));
        }
    }
}
