//! The textures, buffers, pipelines and targets that draws name by number.

use crate::Result;
use crate::descriptor::{Sampling, TextureSets};
use crate::device::Device;
use crate::draw_list::{BufferId, DrawList, PipelineId, Target, TextureId, TextureSet};
use crate::memory::{Buffer, Image, ImageSpec};
use crate::pipeline::{Pipeline, PipelineFactory};
use crate::target::RenderTarget;
use crate::transfer::Uploader;
use crate::{TextureData, Tuning};
use ash::vk::{self, BufferUsageFlags as BufferUsage, ImageUsageFlags as ImageUsage};
use std::sync::Arc;

pub struct Table<T>(Vec<Option<T>>);

impl<T> Table<T> {
    pub fn get(&self, id: u32) -> Option<&T> {
        self.0.get(id as usize)?.as_ref()
    }

    /// Answers what was there.
    fn set(&mut self, id: u32, value: Option<T>) -> Option<T> {
        self.0.resize_with(self.0.len().max(id as usize + 1), || None);
        std::mem::replace(&mut self.0[id as usize], value)
    }
}

pub struct Resources {
    pub factory: Arc<PipelineFactory>,
    pub uploader: Uploader,
    textures: Table<(Image, Sampling)>,
    pub buffers: Table<Buffer>,
    pub pipelines: Table<Pipeline>,
    pub targets: Table<RenderTarget>,
}

impl Resources {
    pub fn new(factory: Arc<PipelineFactory>) -> Result<Self> {
        Ok(Self {
            uploader: Uploader::new(&factory.device)?,
            factory,
            textures: Table(Vec::new()),
            buffers: Table(Vec::new()),
            pipelines: Table(Vec::new()),
            targets: Table(Vec::new()),
        })
    }

    pub fn device(&self) -> &Arc<Device> {
        &self.factory.device
    }

    /// Waits until nothing is in use, so that anything may be destroyed.
    pub fn wait_idle(&mut self) -> Result<()> {
        self.uploader.commands.submit(None)?;
        self.device().wait_idle()
    }

    pub fn set_texture(&mut self, id: TextureId, name: &str, data: &TextureData, sets: &mut TextureSets) -> Result<()> {
        let texels = crate::transfer::Texels::of(&data.levels);
        let usage = ImageUsage::SAMPLED | ImageUsage::TRANSFER_DST;
        let spec =
            ImageSpec { levels: texels.levels.len() as u32, ..ImageSpec::colour(texels.format, texels.size, usage) };
        let sampling = match (spec.levels > 1, data.clamp) {
            (true, false) => Sampling::Mipmapped,
            (true, true) => Sampling::MipmappedClamped,
            (false, false) => Sampling::Smooth,
            (false, true) => Sampling::SmoothClamped,
        };
        let known = self.textures.get(id.0).map(|(image, _)| image.spec);
        if known != Some(spec) {
            if known.is_some() {
                self.wait_idle()?;
                sets.clear();
            }
            let image = Image::new(self.device(), name, spec)?;
            self.textures.set(id.0, Some((image, sampling)));
        }
        self.textures.get(id.0).map_or(Ok(()), |(image, _)| self.uploader.fill_image(image, &texels))
    }

    pub fn add_buffer(&mut self, id: BufferId, name: &str, bytes: &[u8]) -> Result<()> {
        let usage = BufferUsage::VERTEX_BUFFER | BufferUsage::INDEX_BUFFER | BufferUsage::TRANSFER_DST;
        let buffer = Buffer::new(self.device(), name, bytes.len(), usage, gpu_allocator::MemoryLocation::GpuOnly)?;
        self.buffers.set(id.0, Some(buffer));
        self.buffers.get(id.0).map_or(Ok(()), |buffer| self.uploader.fill_buffer(buffer, bytes))
    }

    pub fn add_pipeline(&mut self, id: PipelineId, pipeline: Pipeline) {
        self.pipelines.set(id.0, Some(pipeline));
    }

    pub fn retune(&mut self, tuning: Tuning, sets: &mut TextureSets) -> Result<()> {
        self.wait_idle()?;
        *sets = TextureSets::new(self.device(), tuning)?;
        Ok(())
    }

    pub fn clear(&mut self, sets: &mut TextureSets) -> Result<()> {
        self.wait_idle()?;
        sets.clear();
        self.textures.0.clear();
        self.buffers.0.clear();
        Ok(())
    }

    /// Makes the off-screen targets that a frame draws into.
    pub fn prepare_targets(&mut self, list: &DrawList, with_screen: bool, sets: &mut TextureSets) -> Result<()> {
        let count = if with_screen { Target::COUNT } else { Target::Screen as usize };
        for (id, pass) in (0..).zip(&list.passes[..count]) {
            let Some(spec) = pass.spec else { continue };
            if self.targets.get(id).is_some_and(|render_target| render_target.spec == spec) {
                continue;
            }
            // It is dropped at the end of the block, when the device has finished with it.
            if let Some(_old) = self.targets.set(id, None) {
                self.wait_idle()?;
                sets.clear();
            }
            let render_target = RenderTarget::off_screen(self.device(), Target::NAMES[id as usize], spec)?;
            self.targets.set(id, Some(render_target));
        }
        Ok(())
    }

    pub fn texture(&self, id: TextureId) -> Option<(vk::ImageView, Sampling)> {
        match self.targets.get(id.0).and_then(|render_target| render_target.result.as_ref()) {
            Some(image) if id == Target::Scene.texture() => Some((*image.view, Sampling::Scene)),
            Some(image) => Some((*image.view, Sampling::SmoothClamped)),
            None => self.textures.get(id.0).map(|(image, sampling)| (*image.view, *sampling)),
        }
    }

    /// Whether the workers have delivered all that a draw needs.
    pub fn has(&self, pipeline: PipelineId, textures: &TextureSet) -> bool {
        let has_texture = |id: &TextureId| (id.0 as usize) < Target::COUNT || self.textures.get(id.0).is_some();
        self.pipelines.get(pipeline.0).is_some() && textures.as_slice().iter().all(has_texture)
    }

    pub fn has_all_for(&self, list: &DrawList) -> bool {
        list.draws().all(|draw| self.has(draw.pipeline, &draw.textures))
    }
}
