//! Building pipelines. Any thread may.

use crate::Result;
use crate::cache::CacheFile;
use crate::descriptor::Layouts;
use crate::device::{Device, Owned};
use crate::draw_list::{Blend, DepthTest, State, Stencil};
use crate::{shader, target};
use ash::vk;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The vertex streams of a pipeline, and what its shader reads from them.
#[derive(Clone, Debug, Default)]
pub struct VertexLayout {
    /// By binding.
    pub strides: Vec<u32>,
    pub attributes: Vec<vk::VertexInputAttributeDescription>,
}

/// What a pipeline is built from.
pub struct PipelineSource {
    /// With the entry points `vertex_main` and `fragment_main`.
    pub wgsl: String,
    pub layout: VertexLayout,
    pub state: State,
    pub textures: usize,
}

impl PipelineSource {
    /// The vertex and the fragment module.
    pub fn spirv(&self) -> Result<[Vec<u32>; 2]> {
        shader::compile(&self.wgsl)
    }
}

pub struct Pipeline {
    pub raw: Owned<vk::Pipeline>,
    pub state: State,
    /// How many vertex streams it reads.
    pub streams: usize,
}

pub struct Factory {
    pub device: Arc<Device>,
    pub layouts: Layouts,
    cache: Owned<vk::PipelineCache>,
    file: Option<CacheFile>,
    unsaved: AtomicBool,
}

impl Factory {
    pub fn new(device: Arc<Device>, cache_folder: Option<&Path>) -> Result<Self> {
        let file = cache_folder.map(|folder| CacheFile::new(folder, &device.properties));
        let saved = file.as_ref().and_then(CacheFile::read).unwrap_or_default();
        let info = vk::PipelineCacheCreateInfo::default().initial_data(&saved);
        // SAFETY: the data is empty, or is what this driver wrote.
        let cache = device.own(unsafe { device.raw.create_pipeline_cache(&info, None) })?;
        Ok(Self { layouts: Layouts::new(&device)?, device, cache, file, unsaved: AtomicBool::new(false) })
    }

    /// A cache that cannot be written costs only time.
    pub fn save(&self) {
        if let Some(file) = self.file.as_ref().filter(|_| self.unsaved.swap(false, Ordering::Relaxed))
            // SAFETY: pipeline caches are synchronised by the driver.
            && let Ok(data) = unsafe { self.device.raw.get_pipeline_cache_data(*self.cache) }
            && let Err(error) = file.write(&data)
        {
            log::debug!("the pipeline cache was not saved: {error}");
        }
    }

    pub fn build(&self, source: &PipelineSource) -> Result<Pipeline> {
        let &PipelineSource { ref layout, state, textures, .. } = source;
        let device = &self.device;
        let [vertex, fragment] = source.spirv()?.map(|words| {
            // SAFETY: naga has validated the module.
            device.own(unsafe {
                device.raw.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
            })
        });
        let (vertex, fragment) = (vertex?, fragment?);
        let stage = vk::PipelineShaderStageCreateInfo::default();
        let stages = [
            stage.stage(vk::ShaderStageFlags::VERTEX).module(*vertex).name(shader::ENTRY_POINTS[0]),
            stage.stage(vk::ShaderStageFlags::FRAGMENT).module(*fragment).name(shader::ENTRY_POINTS[1]),
        ];
        let binding = |(binding, &stride)| vk::VertexInputBindingDescription::default().binding(binding).stride(stride);
        let bindings: Vec<_> = (0..).zip(&layout.strides).map(binding).collect();
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&layout.attributes);
        let topology =
            if state.lines { vk::PrimitiveTopology::LINE_LIST } else { vk::PrimitiveTopology::TRIANGLE_LIST };
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .cull_mode(if state.cull { vk::CullModeFlags::BACK } else { vk::CullModeFlags::NONE })
            .front_face(vk::FrontFace::CLOCKWISE)
            .depth_bias_enable(state.polygon_offset)
            .line_width(1.0);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default()
            .rasterization_samples(vk::SampleCountFlags::from_raw(state.attachments.samples))
            .alpha_to_coverage_enable(state.alpha_to_coverage);
        let (depth, blend) = (depth_stencil(&state), [colour_blend(state.blend)]);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blend);
        let dynamic = [vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR, vk::DynamicState::DEPTH_BIAS];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&dynamic);
        let pass = target::render_pass(device, state.attachments, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL)?;
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(*self.layouts.pipelines[textures])
            .render_pass(*pass);
        // SAFETY: everything that `info` names lives until the call returns, and the cache needs no lock.
        let made = unsafe { device.raw.create_graphics_pipelines(*self.cache, &[info], None) };
        self.unsaved.store(true, Ordering::Relaxed);
        Ok(Pipeline {
            raw: device.own(made.map(|made| made[0]).map_err(|(_, code)| code))?,
            state,
            streams: bindings.len(),
        })
    }
}

fn depth_stencil(state: &State) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
    use vk::{CompareOp, StencilOp};
    let (compare, [front, back]) = match state.stencil {
        Stencil::Off | Stencil::Clear => (CompareOp::ALWAYS, [StencilOp::ZERO; 2]),
        Stencil::Count => (CompareOp::ALWAYS, [StencilOp::INCREMENT_AND_WRAP, StencilOp::DECREMENT_AND_WRAP]),
        Stencil::WhereCounted => (CompareOp::NOT_EQUAL, [StencilOp::KEEP; 2]),
    };
    let face = |pass| vk::StencilOpState::default().compare_op(compare).pass_op(pass).compare_mask(255).write_mask(255);
    vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(state.depth_test != DepthTest::Off)
        .depth_write_enable(state.depth_write)
        .depth_compare_op(match state.depth_test {
            DepthTest::Off | DepthTest::Always => CompareOp::ALWAYS,
            DepthTest::NearerOrEqual => CompareOp::GREATER_OR_EQUAL,
            DepthTest::Equal => CompareOp::EQUAL,
        })
        .stencil_test_enable(state.stencil != Stencil::Off)
        .front(face(front))
        .back(face(back))
}

fn colour_blend(blend: Option<Blend>) -> vk::PipelineColorBlendAttachmentState {
    let Some(blend) = blend else { return Default::default() };
    // The target's alpha stays 1, for compositors that do not ignore it.
    vk::PipelineColorBlendAttachmentState::default()
        .blend_enable(blend != Blend::REPLACE)
        .src_color_blend_factor(blend.source)
        .dst_color_blend_factor(blend.destination)
        .dst_alpha_blend_factor(vk::BlendFactor::ONE)
        .color_write_mask(vk::ColorComponentFlags::RGBA)
}
