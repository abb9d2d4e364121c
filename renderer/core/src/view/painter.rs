//! Appending draws to the frame's list.

use super::targets::Targets;
use crate::MaterialId;
use crate::assets::materials::Materials;
use crate::draw_list::{Command, Draw, DrawList, Geometry, Source, Target, TextureId};
use crate::gpu::Gpu;
use crate::material::parameters::{self, Context};
use crate::material::programs::{Programs, Utility};
use crate::material::{Effect, Usage};
use glam::{Mat4, Vec2, Vec3, Vec4};
use std::ops::Range;
use vkarena_formats::bsp::Vertex;

/// What has been planned for this frame so far.
#[derive(Default)]
pub struct Frame {
    pub list: DrawList,
    /// By target.
    pub depth_used: [bool; Target::COUNT],
    pub surfaces: usize,
    /// The videos that were drawn.
    pub videos: Vec<crate::VideoSlot>,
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

pub struct Painter<'a> {
    pub frame: &'a mut Frame,
    pub materials: &'a mut Materials,
    pub programs: &'a mut Programs,
    pub gpu: &'a mut Gpu,
    pub targets: &'a Targets,
    pub target: Target,
    pub in_world: bool,
}

impl DrawList {
    /// A quad whose corners run clockwise from the top left, with the texture between two corners on it.
    pub fn add_quad(&mut self, corners: [Vec3; 4], [low, high]: [Vec2; 2], normal: Vec3, colour: [u8; 4]) {
        let (first, uvs) =
            (self.vertices.len() as u32, [low, Vec2::new(high.x, low.y), high, Vec2::new(low.x, high.y)]);
        self.vertices.extend([0, 1, 2, 3].map(|i| Vertex {
            position: corners[i],
            uv: uvs[i],
            lightmap_uv: uvs[i],
            normal,
            colour,
        }));
        self.indices.extend([0, 1, 3, 3, 1, 2].map(|corner| first + corner));
    }

    /// A quad by its middle and the ways from there to its left and top edges.
    pub fn add_stamp(&mut self, [middle, left, up]: [Vec3; 3], uvs: [Vec2; 2], normal: Vec3, colour: [u8; 4]) {
        self.add_quad(
            [middle + left + up, middle - left + up, middle - left - up, middle + left - up],
            uvs,
            normal,
            colour,
        );
    }

    /// The list's own indices from `first` on.
    pub fn batch_since(&self, first: usize, geometry: Geometry) -> Batch {
        Batch {
            source: Source::Plain,
            geometry,
            indices: first as u32..self.indices.len() as u32,
            joints: 0,
            has_colours: true,
        }
    }

    pub fn reverse_winding_since(&mut self, first: usize) {
        self.indices[first..].as_chunks_mut::<3>().0.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
}

impl Painter<'_> {
    pub fn push(&mut self, command: Command) {
        let pass = &mut self.frame.list.passes[self.target as usize];
        pass.spec = Some(self.targets.spec(self.target));
        pass.commands.push(command);
    }

    pub fn depth_is_used(&self) -> bool {
        self.frame.depth_used[self.target as usize]
    }

    /// Pads the parameters to where a block may start, and answers that place.
    pub fn start_parameters(&mut self) -> u32 {
        let parameters = &mut self.frame.list.parameters;
        parameters.resize(parameters.len().next_multiple_of(self.gpu.info.parameter_alignment), Vec4::ZERO);
        parameters.len() as u32
    }

    /// Draws each pass of a material.
    pub fn draw(&mut self, id: MaterialId, effect: Effect, context: &Context, batch: &Batch) {
        if batch.indices.is_empty() {
            return;
        }
        let usage = self.programs.canonical(Usage {
            source: batch.source,
            effect,
            in_world: self.in_world,
            has_colours: batch.has_colours,
        });
        self.programs.prepare(self.gpu, &mut self.materials[id], usage);
        for index in 0.. {
            let start = self.start_parameters();
            let material = &self.materials[id];
            let Some(pass) = material.passes_for(usage).and_then(|passes| passes.get(index)) else { break };
            let textures = parameters::write(material, pass, context, &mut self.frame.list.parameters);
            debug_assert_eq!(
                self.frame.list.parameters.len() - start as usize,
                pass.parameter_count,
                "{}",
                material.name
            );
            self.frame.depth_used[self.target as usize] |= pass.shape.state.depth_write;
            let (geometry, indices) = (batch.geometry, batch.indices.clone());
            self.push(Command::Draw(Draw {
                pipeline: pass.pipeline,
                textures,
                geometry,
                indices,
                parameters: [start, batch.joints],
            }));
        }
        for video in &self.materials[id].videos {
            if !self.frame.videos.contains(video) {
                self.frame.videos.push(*video);
            }
        }
    }

    fn utility(&mut self, utility: Utility, textures: &[TextureId], numbers: [Vec4; 4], batch: &Batch) -> Draw {
        let (pipeline, start) = (
            self.programs.utility(self.gpu, utility, self.targets.spec(self.target).attachments),
            self.start_parameters(),
        );
        self.frame.list.parameters.extend(numbers);
        let textures = textures.iter().copied().collect();
        Draw { pipeline, textures, geometry: batch.geometry, indices: batch.indices.clone(), parameters: [start, 0] }
    }

    /// Runs a utility shader over the whole viewport, at one depth.
    pub fn cover(&mut self, utility: Utility, textures: &[TextureId], numbers: Vec4, depth: f32) {
        let batch =
            Batch { source: Source::Cover, geometry: Geometry::Cover, indices: 0..3, joints: 0, has_colours: false };
        let draw = self.utility(utility, textures, [numbers, Vec4::splat(depth), Vec4::ZERO, Vec4::ZERO], &batch);
        self.push(Command::Draw(draw));
    }

    /// A draw of bare positions.
    pub fn bare(&mut self, utility: Utility, to_clip: Mat4, batch: &Batch) -> Draw {
        self.utility(utility, &[], [0, 1, 2, 3].map(|column| to_clip.col(column)), batch)
    }
}
