//! Buffers and images with their memory.

use crate::device::{Device, Owned};
use crate::{Error, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};
use std::sync::{Arc, PoisonError};

struct Memory {
    allocation: Allocation,
    device: Arc<Device>,
}

impl Memory {
    /// Host-visible memory from the allocator is always coherent, so nothing needs flushing.
    fn new(
        device: &Arc<Device>,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let request = AllocationCreateDesc { name: "", requirements, location, linear, allocation_scheme };
        let mut allocator = device.allocator.lock().unwrap_or_else(PoisonError::into_inner);
        match allocator.as_mut().ok_or(Error::Code(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY))?.allocate(&request) {
            Ok(allocation) => Ok(Self { allocation, device: device.clone() }),
            Err(gpu_allocator::AllocationError::OutOfMemory) => {
                Err(Error::Code(vk::Result::ERROR_OUT_OF_DEVICE_MEMORY))
            }
            Err(error) => Err(Error::Driver(error.to_string())),
        }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Some(allocator) = &mut *self.device.allocator.lock().unwrap_or_else(PoisonError::into_inner) {
            allocator.free(std::mem::take(&mut self.allocation)).unwrap_or_else(|error| log::error!("{error}"));
        }
    }
}

pub struct Buffer {
    pub raw: Owned<vk::Buffer>,
    pub size: usize,
    memory: Memory,
}

impl Buffer {
    pub fn new(
        device: &Arc<Device>,
        size: usize,
        usage: vk::BufferUsageFlags,
        location: MemoryLocation,
    ) -> Result<Self> {
        let info = vk::BufferCreateInfo::default().size(size.max(4) as u64).usage(usage);
        // SAFETY: the buffer is new, and its memory is chosen by its own requirements.
        unsafe {
            let raw = device.own(device.raw.create_buffer(&info, None))?;
            let memory = Memory::new(device, device.raw.get_buffer_memory_requirements(*raw), location, true)?;
            device.raw.bind_buffer_memory(*raw, memory.allocation.memory(), memory.allocation.offset())?;
            Ok(Self { raw, size, memory })
        }
    }

    /// Empty unless the buffer is in host-visible memory.
    pub fn mapped(&mut self) -> &mut [u8] {
        self.memory.allocation.mapped_slice_mut().unwrap_or_default()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct ImageSpec {
    pub format: vk::Format,
    pub size: [u32; 2],
    pub levels: u32,
    pub samples: u32,
    pub usage: vk::ImageUsageFlags,
    pub aspect: vk::ImageAspectFlags,
}

impl ImageSpec {
    pub fn colour(format: vk::Format, size: [u32; 2], usage: vk::ImageUsageFlags) -> Self {
        Self { format, size, levels: 1, samples: 1, usage, aspect: vk::ImageAspectFlags::COLOR }
    }

    pub fn whole(&self) -> vk::ImageSubresourceRange {
        vk::ImageSubresourceRange::default().aspect_mask(self.aspect).level_count(self.levels).layer_count(1)
    }

    /// The image must have been made with this specification.
    pub fn view(&self, device: &Arc<Device>, image: vk::Image) -> Result<Owned<vk::ImageView>> {
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(self.format)
            .subresource_range(self.whole());
        // SAFETY: the view has the image's own format and range.
        device.own(unsafe { device.raw.create_image_view(&info, None) })
    }
}

pub struct Image {
    pub view: Owned<vk::ImageView>,
    pub raw: Owned<vk::Image>,
    pub spec: ImageSpec,
    _memory: Memory,
}

impl Image {
    pub fn new(device: &Arc<Device>, spec: ImageSpec) -> Result<Self> {
        if spec.size.iter().any(|side| !(1..=device.info.max_texture_size).contains(side)) {
            let ([width, height], limit) = (spec.size, device.info.max_texture_size);
            return Err(Error::Driver(format!(
                "{width} x {height} is not within the device's limit of {limit} a side"
            )));
        }
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(spec.format)
            .extent(vk::Extent3D { width: spec.size[0], height: spec.size[1], depth: 1 })
            .mip_levels(spec.levels)
            .array_layers(1)
            .samples(vk::SampleCountFlags::from_raw(spec.samples))
            .usage(spec.usage);
        // SAFETY: the size is within the limits, and the memory is chosen by the image's own requirements.
        unsafe {
            let raw = device.own(device.raw.create_image(&info, None))?;
            let requirements = device.raw.get_image_memory_requirements(*raw);
            let memory = Memory::new(device, requirements, MemoryLocation::GpuOnly, false)?;
            device.raw.bind_image_memory(*raw, memory.allocation.memory(), memory.allocation.offset())?;
            Ok(Self { view: spec.view(device, *raw)?, raw, spec, _memory: memory })
        }
    }
}
