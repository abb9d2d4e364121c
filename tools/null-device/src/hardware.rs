//! The GPUs that the driver has, as plain data.

use ash::vk::{self, MemoryPropertyFlags as Memory};
use std::ffi::CStr;

const GIB: u64 = 1 << 30;
const LARGEST_IMAGE: u32 = 16384;

#[derive(Clone)]
pub struct Gpu {
    pub name: &'static CStr,
    pub kind: vk::PhysicalDeviceType,
    pub api_version: u32,
    pub features: vk::PhysicalDeviceFeatures,
    pub limits: vk::PhysicalDeviceLimits,
    pub queue_families: Vec<QueueFamily>,
    pub heaps: Vec<vk::MemoryHeap>,
    pub memory_types: Vec<vk::MemoryType>,
    /// Every other format can do everything.
    pub missing_formats: Vec<vk::Format>,
    pub surface_formats: Vec<vk::Format>,
}

/// Each has one queue.
#[derive(Clone)]
pub struct QueueFamily {
    pub flags: vk::QueueFlags,
    pub presents: bool,
}

pub fn gpus() -> Vec<Gpu> {
    vec![discrete()]
}

fn discrete() -> Gpu {
    let flags = vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE | vk::QueueFlags::TRANSFER;
    let host = Memory::HOST_VISIBLE | Memory::HOST_COHERENT | Memory::HOST_CACHED;
    Gpu {
        name: c"Null Device",
        kind: vk::PhysicalDeviceType::DISCRETE_GPU,
        api_version: vk::API_VERSION_1_1,
        features: vk::PhysicalDeviceFeatures::default()
            .depth_bias_clamp(true)
            .depth_clamp(true)
            .draw_indirect_first_instance(true)
            .fill_mode_non_solid(true)
            .fragment_stores_and_atomics(true)
            .full_draw_index_uint32(true)
            .independent_blend(true)
            .multi_draw_indirect(true)
            .occlusion_query_precise(true)
            .sampler_anisotropy(true)
            .shader_clip_distance(true)
            .vertex_pipeline_stores_and_atomics(true)
            .wide_lines(true),
        limits: desktop_limits(),
        queue_families: vec![QueueFamily { flags, presents: true }],
        heaps: vec![
            vk::MemoryHeap { size: 4 * GIB, flags: vk::MemoryHeapFlags::DEVICE_LOCAL },
            vk::MemoryHeap { size: 8 * GIB, flags: vk::MemoryHeapFlags::empty() },
        ],
        memory_types: vec![
            vk::MemoryType { property_flags: Memory::DEVICE_LOCAL, heap_index: 0 },
            vk::MemoryType { property_flags: host, heap_index: 1 },
        ],
        missing_formats: Vec::new(),
        surface_formats: vec![vk::Format::B8G8R8A8_SRGB, vk::Format::B8G8R8A8_UNORM],
    }
}

/// Those that renderers and the validation layer read.
fn desktop_limits() -> vk::PhysicalDeviceLimits {
    use vk::SampleCountFlags as Samples;
    let samples = Samples::TYPE_1 | Samples::TYPE_2 | Samples::TYPE_4 | Samples::TYPE_8;
    let descriptors = 1 << 20;
    vk::PhysicalDeviceLimits {
        max_image_dimension2_d: LARGEST_IMAGE,
        max_image_array_layers: 2048,
        max_uniform_buffer_range: 1 << 16,
        max_storage_buffer_range: 1 << 30,
        max_push_constants_size: 128,
        max_memory_allocation_count: 4096,
        max_sampler_allocation_count: 4000,
        buffer_image_granularity: 1024,
        max_bound_descriptor_sets: 8,
        max_per_stage_descriptor_samplers: descriptors,
        max_per_stage_descriptor_uniform_buffers: descriptors,
        max_per_stage_descriptor_storage_buffers: descriptors,
        max_per_stage_descriptor_sampled_images: descriptors,
        max_per_stage_resources: descriptors,
        max_descriptor_set_samplers: descriptors,
        max_descriptor_set_uniform_buffers: descriptors,
        max_descriptor_set_uniform_buffers_dynamic: 8,
        max_descriptor_set_storage_buffers: descriptors,
        max_descriptor_set_storage_buffers_dynamic: 8,
        max_descriptor_set_sampled_images: descriptors,
        max_vertex_input_attributes: 32,
        max_vertex_input_bindings: 32,
        max_vertex_input_attribute_offset: 2047,
        max_vertex_input_binding_stride: 2048,
        max_vertex_output_components: 128,
        max_fragment_input_components: 128,
        max_fragment_output_attachments: 8,
        max_fragment_combined_output_resources: descriptors,
        max_draw_indexed_index_value: u32::MAX,
        max_draw_indirect_count: u32::MAX,
        max_sampler_lod_bias: 15.0,
        max_sampler_anisotropy: 16.0,
        max_viewports: 1,
        max_viewport_dimensions: [LARGEST_IMAGE; 2],
        viewport_bounds_range: [-32768.0, 32767.0],
        min_memory_map_alignment: 64,
        min_texel_buffer_offset_alignment: 16,
        min_uniform_buffer_offset_alignment: 64,
        min_storage_buffer_offset_alignment: 16,
        max_framebuffer_width: LARGEST_IMAGE,
        max_framebuffer_height: LARGEST_IMAGE,
        max_framebuffer_layers: 2048,
        framebuffer_color_sample_counts: samples,
        framebuffer_depth_sample_counts: samples,
        framebuffer_stencil_sample_counts: samples,
        max_color_attachments: 8,
        sampled_image_color_sample_counts: samples,
        sampled_image_depth_sample_counts: samples,
        max_sample_mask_words: 1,
        timestamp_compute_and_graphics: vk::TRUE,
        timestamp_period: 1.0,
        max_clip_distances: 8,
        max_combined_clip_and_cull_distances: 8,
        line_width_range: [1.0, 64.0],
        optimal_buffer_copy_offset_alignment: 1,
        optimal_buffer_copy_row_pitch_alignment: 1,
        non_coherent_atom_size: 64,
        ..Default::default()
    }
}
