//! Choosing a device, and owning what is made on it.

use crate::instance::Instance;
use crate::{Config, Error, Result, Window};
use ash::{khr, vk};
use gpu_allocator::vulkan::{Allocator, AllocatorCreateDesc};
use std::ffi::CStr;
use std::ops::Deref;
use std::sync::{Arc, Mutex};

/// What the rest of the renderer may know of the device.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// The driver's name for it.
    pub name: String,
    /// The Vulkan version it supports.
    pub version: String,
    /// Every device that could be used, in the order that `r_device` counts them.
    pub candidates: Vec<String>,
    /// Pixels along a side of the largest texture or target.
    pub max_texture_size: u32,
    /// Whether the processor does its work.
    pub is_software: bool,
    /// Bit `n` is set if 2^`n` samples a pixel are possible.
    #[doc(hidden)]
    pub sample_counts: u32,
    /// In vectors of 16 bytes.
    #[doc(hidden)]
    pub parameter_alignment: usize,
}

pub struct Formats {
    pub colour: vk::Format,
    pub high_precision: vk::Format,
    pub depth: vk::Format,
    pub depth_stencil: vk::Format,
}

pub struct Device {
    pub raw: ash::Device,
    pub physical: vk::PhysicalDevice,
    pub properties: vk::PhysicalDeviceProperties,
    pub info: DeviceInfo,
    pub formats: Formats,
    /// For drawing, and for presenting. Mostly they are the same.
    pub families: [u32; 2],
    pub queues: [vk::Queue; 2],
    /// 0 if the queue has no timestamps.
    pub timestamp_bits: u32,
    pub has_anisotropy: bool,
    pub has_present_wait: bool,
    /// `None` only while the device is dropped.
    pub allocator: Mutex<Option<Allocator>>,
    pub instance: Instance,
}

struct Candidate {
    physical: vk::PhysicalDevice,
    properties: vk::PhysicalDeviceProperties,
    name: String,
    families: [u32; 2],
    timestamp_bits: u32,
    extensions: Vec<&'static CStr>,
    has_present_wait: bool,
    colour: vk::Format,
}

const PRESENT_WAIT: [&CStr; 2] = [khr::present_id::NAME, khr::present_wait::NAME];

/// The device must have Vulkan 1.1, and offer both extensions.
fn can_wait_for_presents(instance: &Instance, physical: vk::PhysicalDevice) -> bool {
    let mut id = vk::PhysicalDevicePresentIdFeaturesKHR::default();
    let mut wait = vk::PhysicalDevicePresentWaitFeaturesKHR::default();
    let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut id).push_next(&mut wait);
    // SAFETY: a plain query.
    unsafe { instance.raw.get_physical_device_features2(physical, &mut features) };
    id.present_id != 0 && wait.present_wait != 0
}

/// `None` if the device cannot draw, or cannot present to the surface.
fn examine(instance: &Instance, physical: vk::PhysicalDevice) -> Option<Candidate> {
    // SAFETY: plain queries of a device that this instance listed.
    let (properties, families, offered) = unsafe {
        (
            instance.raw.get_physical_device_properties(physical),
            instance.raw.get_physical_device_queue_family_properties(physical),
            instance.raw.enumerate_device_extension_properties(physical).ok()?,
        )
    };
    let has = |name: &CStr| offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
    let draws = |&family: &u32| families[family as usize].queue_flags.contains(vk::QueueFlags::GRAPHICS);
    let presents = |&family: &u32| {
        // SAFETY: the family exists, and the surface is this instance's.
        let support =
            |surface| unsafe { instance.surfaces.get_physical_device_surface_support(physical, family, surface) };
        instance.surface.is_none_or(|surface| support(surface) == Ok(true))
    };
    let all = 0..families.len() as u32;
    let both = all.clone().filter(draws).find(presents).map(|family| [family; 2]);
    let chosen = both.or_else(|| Some([all.clone().find(draws)?, all.clone().find(presents)?]))?;

    // The specification requires the portability subset to be enabled wherever it is offered.
    let mut extensions: Vec<_> = [khr::portability_subset::NAME].into_iter().filter(|name| has(name)).collect();
    // Content is authored in gamma space, so an sRGB format would wash it out.
    let mut colours = vec![vk::Format::B8G8R8A8_UNORM, vk::Format::R8G8B8A8_UNORM];
    if let Some(surface) = instance.surface {
        extensions.push(has(khr::swapchain::NAME).then_some(khr::swapchain::NAME)?);
        // SAFETY: the device can present to the surface.
        let formats = unsafe { instance.surfaces.get_physical_device_surface_formats(physical, surface) }.ok()?;
        let usable = formats.iter().filter(|offer| offer.color_space == vk::ColorSpaceKHR::SRGB_NONLINEAR);
        colours.retain(|&colour| usable.clone().any(|offer| offer.format == colour));
    }
    if properties.api_version < vk::API_VERSION_1_1 {
        return None;
    }
    let has_present_wait =
        instance.surface.is_some() && PRESENT_WAIT.into_iter().all(has) && can_wait_for_presents(instance, physical);
    if has_present_wait {
        extensions.extend(PRESENT_WAIT);
    }
    Some(Candidate {
        physical,
        properties,
        name: properties.device_name_as_c_str().ok()?.to_string_lossy().into_owned(),
        families: chosen,
        timestamp_bits: families[chosen[0] as usize].timestamp_valid_bits,
        extensions,
        has_present_wait,
        colour: *colours.first()?,
    })
}

fn choose(candidates: &[Candidate], wanted: i32) -> Option<&Candidate> {
    use vk::PhysicalDeviceType as Kind;
    let first = if wanted == -2 { Kind::INTEGRATED_GPU } else { Kind::DISCRETE_GPU };
    let order = [first, Kind::DISCRETE_GPU, Kind::INTEGRATED_GPU, Kind::VIRTUAL_GPU];
    let rank =
        |candidate: &&Candidate| order.iter().take_while(|&&kind| kind != candidate.properties.device_type).count();
    let numbered = usize::try_from(wanted).ok().and_then(|index| candidates.get(index));
    if wanted >= 0 && numbered.is_none() {
        log::warn!("r_device {wanted}: there is no such device; vkinfo lists them");
    }
    numbered.or_else(|| candidates.iter().min_by_key(rank))
}

fn formats(instance: &Instance, chosen: &Candidate) -> Formats {
    use vk::{Format, FormatFeatureFlags as Can};
    // The specification guarantees the last of each list if none before it is supported.
    let first = |list: &[Format], needs: Can| {
        // SAFETY: a plain query.
        let features = |format| unsafe { instance.raw.get_physical_device_format_properties(chosen.physical, format) };
        *list
            .iter()
            .find(|&&format| features(format).optimal_tiling_features.contains(needs))
            .unwrap_or(&list[list.len() - 1])
    };
    let colour_needs = Can::COLOR_ATTACHMENT_BLEND | Can::SAMPLED_IMAGE_FILTER_LINEAR;
    Formats {
        colour: chosen.colour,
        high_precision: first(&[Format::R16G16B16A16_UNORM, Format::A2B10G10R10_UNORM_PACK32], colour_needs),
        depth: first(&[Format::D32_SFLOAT, Format::X8_D24_UNORM_PACK32], Can::DEPTH_STENCIL_ATTACHMENT),
        depth_stencil: first(&[Format::D32_SFLOAT_S8_UINT, Format::D24_UNORM_S8_UINT], Can::DEPTH_STENCIL_ATTACHMENT),
    }
}

fn describe(chosen: &Candidate, candidates: &[Candidate]) -> DeviceInfo {
    let (limits, version) = (&chosen.properties.limits, chosen.properties.api_version);
    let sample_counts = limits.framebuffer_color_sample_counts
        & limits.framebuffer_depth_sample_counts
        & limits.framebuffer_stencil_sample_counts;
    DeviceInfo {
        name: chosen.name.clone(),
        version: [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
            .map(|part| part(version).to_string())
            .join("."),
        candidates: candidates.iter().map(|candidate| candidate.name.clone()).collect(),
        max_texture_size: limits
            .max_image_dimension2_d
            .min(limits.max_framebuffer_width)
            .min(limits.max_framebuffer_height),
        is_software: chosen.properties.device_type == vk::PhysicalDeviceType::CPU,
        sample_counts: sample_counts.as_raw(),
        parameter_alignment: (limits.min_uniform_buffer_offset_alignment as usize).div_ceil(16).max(1),
    }
}

impl Device {
    pub fn new(window: Option<&dyn Window>, config: &Config) -> Result<Self> {
        let instance = Instance::new(window, config.validate)?;
        // SAFETY: a plain query.
        let listed = unsafe { instance.raw.enumerate_physical_devices() }.unwrap_or_default();
        let candidates: Vec<_> = listed.iter().filter_map(|&physical| examine(&instance, physical)).collect();
        let chosen = choose(&candidates, config.device).ok_or_else(|| {
            Error::NoVulkan(format!("none of {} devices has Vulkan 1.1 and can draw here", listed.len()))
        })?;

        // SAFETY: a plain query.
        let has_anisotropy =
            unsafe { instance.raw.get_physical_device_features(chosen.physical) }.sampler_anisotropy != 0;
        let features = vk::PhysicalDeviceFeatures::default().sampler_anisotropy(has_anisotropy);
        let queues = chosen
            .families
            .map(|family| vk::DeviceQueueCreateInfo::default().queue_family_index(family).queue_priorities(&[1.0]));
        let extensions: Vec<_> = chosen.extensions.iter().map(|name| name.as_ptr()).collect();
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues[..if chosen.families[0] == chosen.families[1] { 1 } else { 2 }])
            .enabled_extension_names(&extensions)
            .enabled_features(&features);
        let mut present_id = vk::PhysicalDevicePresentIdFeaturesKHR::default().present_id(true);
        let mut present_wait = vk::PhysicalDevicePresentWaitFeaturesKHR::default().present_wait(true);
        if chosen.has_present_wait {
            info = info.push_next(&mut present_id).push_next(&mut present_wait);
        }
        // SAFETY: only what the device offers is asked for.
        let raw = unsafe { instance.raw.create_device(chosen.physical, &info, None) }?;
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.clone(),
            physical_device: chosen.physical,
            debug_settings: Default::default(),
            buffer_device_address: false,
            allocation_sizes: gpu_allocator::AllocationSizes::new(32 << 20, 16 << 20),
        });
        Ok(Self {
            physical: chosen.physical,
            properties: chosen.properties,
            info: describe(chosen, &candidates),
            formats: formats(&instance, chosen),
            families: chosen.families,
            // SAFETY: one queue of each family was made.
            queues: chosen.families.map(|family| unsafe { raw.get_device_queue(family, 0) }),
            timestamp_bits: chosen.timestamp_bits,
            has_anisotropy,
            has_present_wait: chosen.has_present_wait,
            allocator: Mutex::new(allocator.ok()),
            raw,
            instance,
        })
    }

    pub fn is_software(&self) -> bool {
        self.info.is_software
    }

    /// Only the drawing thread may call this, as it uses the queues.
    pub fn wait_idle(&self) -> Result<()> {
        // SAFETY: no other thread uses the queues.
        Ok(unsafe { self.raw.device_wait_idle() }?)
    }

    /// Takes over an object that was just made on this device.
    pub fn own<T: Destroy>(self: &Arc<Self>, made: ash::prelude::VkResult<T>) -> Result<Owned<T>> {
        Ok(Owned { handle: made?, device: self.clone() })
    }
}

impl Drop for Device {
    fn drop(&mut self) {
        self.allocator = Mutex::new(None);
        // SAFETY: every object holds a reference to the device, so all are gone.
        unsafe { self.raw.destroy_device(None) }
    }
}

pub trait Destroy: Copy {
    /// # Safety
    /// The object is this device's, and nothing uses it any more.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroyed_by {
    ($($kind:ident: $function:ident),* $(,)?) => {$(
        impl Destroy for vk::$kind {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: the caller's promise.
                unsafe { device.$function(self, None) }
            }
        }
    )*};
}

destroyed_by! {
    Buffer: destroy_buffer, Image: destroy_image, ImageView: destroy_image_view, Sampler: destroy_sampler,
    Pipeline: destroy_pipeline, PipelineLayout: destroy_pipeline_layout, PipelineCache: destroy_pipeline_cache,
    ShaderModule: destroy_shader_module, RenderPass: destroy_render_pass, Framebuffer: destroy_framebuffer,
    DescriptorPool: destroy_descriptor_pool, DescriptorSetLayout: destroy_descriptor_set_layout,
    CommandPool: destroy_command_pool, QueryPool: destroy_query_pool, Fence: destroy_fence, Semaphore: destroy_semaphore,
}

/// A Vulkan object that is destroyed on drop. Whoever drops one that has been submitted waits for the device first.
pub struct Owned<T: Destroy> {
    handle: T,
    device: Arc<Device>,
}

impl<T: Destroy> Deref for Owned<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.handle
    }
}

impl<T: Destroy> Drop for Owned<T> {
    fn drop(&mut self) {
        // SAFETY: the object was made on this device, and its owner has waited as the type requires.
        unsafe { self.handle.destroy(&self.device.raw) }
    }
}
