//! Command buffers, and copying data to the device through one staging buffer.

use crate::device::{Device, Owned};
use crate::memory::{Buffer, Image};
use crate::window_format::Delivery;
use crate::{Compression, Levels, Pixels, Result};
use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
use gpu_allocator::MemoryLocation;
use std::sync::Arc;

const STAGING_BYTES: usize = 2 << 20;
const EVERY_LEVEL: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: vk::REMAINING_MIP_LEVELS,
    base_array_layer: 0,
    layer_count: 1,
};

/// Around the drawing of a swapchain's image.
#[derive(Clone, Copy)]
pub struct Semaphores {
    /// `None` if the image is free already.
    pub acquired: Option<vk::Semaphore>,
    pub drawn: vk::Semaphore,
}

/// A command buffer that is recorded, submitted and waited for, again and again.
pub struct Commands {
    device: Arc<Device>,
    pool: Owned<vk::CommandPool>,
    raw: vk::CommandBuffer,
    fence: Owned<vk::Fence>,
    recording: bool,
    running: bool,
}

impl Commands {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(device.families[0]);
        // SAFETY: plain creation; the buffer is freed with its pool.
        unsafe {
            let pool =
                device.own(device.raw.create_command_pool(&info.flags(vk::CommandPoolCreateFlags::TRANSIENT), None))?;
            let info = vk::CommandBufferAllocateInfo::default().command_pool(*pool).command_buffer_count(1);
            let raw = device.raw.allocate_command_buffers(&info)?[0];
            let fence = device.own(device.raw.create_fence(&Default::default(), None))?;
            Ok(Self { device: device.clone(), pool, raw, fence, recording: false, running: false })
        }
    }

    /// Waits for the last submission. Answers whether there was one to wait for.
    pub fn wait(&mut self) -> Result<bool> {
        if self.running {
            // SAFETY: the fence was submitted. A hung device is reported as lost, so the wait ends.
            unsafe {
                self.device.raw.wait_for_fences(&[*self.fence], true, u64::MAX)?;
                self.device.raw.reset_fences(&[*self.fence])?;
            }
        }
        Ok(std::mem::take(&mut self.running))
    }

    /// Whether [`Self::wait`] would return at once.
    pub fn is_done(&self) -> bool {
        // SAFETY: a plain query.
        !self.running || unsafe { self.device.raw.get_fence_status(*self.fence) } != Ok(false)
    }

    /// The buffer, in the recording state.
    pub fn open(&mut self) -> Result<vk::CommandBuffer> {
        if !self.recording {
            self.wait()?;
            let info = vk::CommandBufferBeginInfo::default().flags(vk::CommandBufferUsageFlags::ONE_TIME_SUBMIT);
            // SAFETY: the device has finished with the buffer.
            unsafe {
                self.device.raw.reset_command_pool(*self.pool, vk::CommandPoolResetFlags::empty())?;
                self.device.raw.begin_command_buffer(self.raw, &info)?;
            }
            self.recording = true;
        }
        Ok(self.raw)
    }

    /// Submits what was recorded, if anything. Colour output waits for `acquired`.
    pub fn submit(&mut self, semaphores: Option<Semaphores>) -> Result<()> {
        if std::mem::take(&mut self.recording) {
            let buffers = [self.raw];
            let mut info = vk::SubmitInfo::default().command_buffers(&buffers);
            if let Some(semaphores) = &semaphores {
                info = info.signal_semaphores(std::slice::from_ref(&semaphores.drawn));
                if let Some(acquired) = &semaphores.acquired {
                    info = info.wait_semaphores(std::slice::from_ref(acquired));
                    info = info.wait_dst_stage_mask(&[Stage::COLOR_ATTACHMENT_OUTPUT]);
                }
            }
            // SAFETY: the buffer is complete, the fence is unsignalled, and only this thread uses the queue.
            unsafe {
                self.device.raw.end_command_buffer(self.raw)?;
                self.device.raw.queue_submit(self.device.queues[0], &[info], *self.fence)?;
            }
            self.running = true;
        }
        Ok(())
    }

    /// Has `read` record a transfer from a target that a pass has drawn, and leaves the target as the pass did.
    fn read_target(&mut self, target: &Image, read: impl FnOnce(&ash::Device, vk::CommandBuffer)) -> Result<()> {
        let sampled = Layout::SHADER_READ_ONLY_OPTIMAL;
        // The pass has made its writes available to this stage.
        let drawn = (Stage::FRAGMENT_SHADER, Access::empty());
        self.barrier(Some((*target.raw, [sampled, READABLE])), drawn, (Stage::TRANSFER, Access::TRANSFER_READ))?;
        read(&self.device.raw, self.raw);
        let later = (Stage::FRAGMENT_SHADER, Access::SHADER_READ);
        self.barrier(Some((*target.raw, [READABLE, sampled])), (Stage::TRANSFER, Access::empty()), later)
    }

    /// Puts a drawn picture into an acquired image of the same size, which could not be drawn into.
    pub fn deliver(&mut self, picture: &Image, window: vk::Image) -> Result<()> {
        let writable = Layout::TRANSFER_DST_OPTIMAL;
        // The stage that waits for the image.
        let acquired = (Stage::COLOR_ATTACHMENT_OUTPUT, Access::empty());
        self.barrier(Some((window, [Layout::UNDEFINED, writable])), acquired, TRANSFER_WRITE)?;
        let [width, height] = picture.spec.size;
        let vk::BufferImageCopy { image_subresource: layer, image_extent, .. } = rows(0, width, 0, height as usize);
        let delivery = self.device.formats.window.delivery;
        self.read_target(picture, |device, commands| {
            if delivery == Delivery::Blit {
                let corners = [vk::Offset3D::default(), vk::Offset3D { x: width as i32, y: height as i32, z: 1 }];
                let blit = vk::ImageBlit::default().src_subresource(layer).dst_subresource(layer);
                let blit = [blit.src_offsets(corners).dst_offsets(corners)];
                let filter = vk::Filter::NEAREST;
                // SAFETY: both images have this size, and the window's format was chosen for taking a blit.
                unsafe { device.cmd_blit_image(commands, *picture.raw, READABLE, window, writable, &blit, filter) };
            } else {
                let copy = vk::ImageCopy::default().src_subresource(layer).dst_subresource(layer).extent(image_extent);
                // SAFETY: both images have this size, and four bytes to a pixel.
                unsafe { device.cmd_copy_image(commands, *picture.raw, READABLE, window, writable, &[copy]) };
            }
        })?;
        let presented = (Stage::BOTTOM_OF_PIPE, Access::empty());
        self.barrier(Some((window, [writable, Layout::PRESENT_SRC_KHR])), TRANSFER_WRITE, presented)
    }

    fn barrier(
        &mut self,
        image: Option<(vk::Image, [Layout; 2])>,
        from: (Stage, Access),
        to: (Stage, Access),
    ) -> Result<()> {
        let commands = self.open()?;
        let memory = [vk::MemoryBarrier::default().src_access_mask(from.1).dst_access_mask(to.1)];
        let image = image.map(|(image, [old, new])| {
            vk::ImageMemoryBarrier::default()
                .image(image)
                .subresource_range(EVERY_LEVEL)
                .old_layout(old)
                .new_layout(new)
                .src_access_mask(from.1)
                .dst_access_mask(to.1)
        });
        let (memory, flags) = (if image.is_some() { &[][..] } else { &memory }, vk::DependencyFlags::empty());
        // SAFETY: the buffer is recording outside a render pass.
        unsafe { self.device.raw.cmd_pipeline_barrier(commands, from.0, to.0, flags, memory, &[], image.as_slice()) };
        Ok(())
    }
}

const READABLE: Layout = Layout::TRANSFER_SRC_OPTIMAL;
const TRANSFER_WRITE: (Stage, Access) = (Stage::TRANSFER, Access::TRANSFER_WRITE);

fn rows(level: usize, width: u32, first: usize, count: usize) -> vk::BufferImageCopy {
    let layer = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
    vk::BufferImageCopy::default()
        .image_subresource(layer.mip_level(level as u32))
        .image_offset(vk::Offset3D { x: 0, y: first as i32, z: 0 })
        .image_extent(vk::Extent3D { width, height: count as u32, depth: 1 })
}

/// A texture's levels as the device stores them: rows of blocks, where a plain pixel is a block of one.
pub struct Texels<'a> {
    pub format: vk::Format,
    pub size: [u32; 2],
    pub levels: Vec<&'a [u8]>,
    block_side: usize,
    block_bytes: usize,
}

impl<'a> Texels<'a> {
    pub fn of(levels: &'a Levels) -> Self {
        match levels {
            Levels::Plain(levels) => Self {
                format: vk::Format::R8G8B8A8_UNORM,
                size: [levels[0].width, levels[0].height],
                levels: levels.iter().map(|level| level.pixels.as_flattened()).collect(),
                block_side: 1,
                block_bytes: 4,
            },
            Levels::Blocks { compression, size, levels } => {
                let (format, block_bytes) = match compression {
                    Compression::Bc1 => (vk::Format::BC1_RGBA_UNORM_BLOCK, 8),
                    Compression::Bc2 => (vk::Format::BC2_UNORM_BLOCK, 16),
                    Compression::Bc3 => (vk::Format::BC3_UNORM_BLOCK, 16),
                    Compression::Bc7 => (vk::Format::BC7_UNORM_BLOCK, 16),
                };
                let levels = levels.iter().map(Vec::as_slice).collect();
                Self { format, size: *size, levels, block_side: 4, block_bytes }
            }
        }
    }
}

pub struct Uploader {
    pub commands: Commands,
    staging: Buffer,
    used: usize,
}

impl Uploader {
    pub fn new(device: &Arc<Device>) -> Result<Self> {
        let staging = Buffer::new(device, STAGING_BYTES, vk::BufferUsageFlags::TRANSFER_SRC, MemoryLocation::CpuToGpu)?;
        Ok(Self { commands: Commands::new(device)?, staging, used: 0 })
    }

    /// Copies at most [`STAGING_BYTES`] into the staging buffer and answers where.
    fn stage(&mut self, bytes: &[u8]) -> Result<(vk::CommandBuffer, u64)> {
        if self.used + bytes.len() > STAGING_BYTES {
            self.commands.submit(None)?;
            self.used = 0;
        }
        // Opening waits for the copies that still read the staging buffer.
        let (commands, offset) = (self.commands.open()?, self.used);
        self.staging.mapped()[offset..][..bytes.len()].copy_from_slice(bytes);
        self.used = (offset + bytes.len()).next_multiple_of(16);
        Ok((commands, offset as u64))
    }

    pub fn fill_buffer(&mut self, buffer: &Buffer, bytes: &[u8]) -> Result<()> {
        for (index, chunk) in bytes.chunks(STAGING_BYTES).enumerate() {
            let (commands, src_offset) = self.stage(chunk)?;
            let copy =
                vk::BufferCopy { src_offset, dst_offset: (index * STAGING_BYTES) as u64, size: chunk.len() as u64 };
            // SAFETY: both ranges are inside their buffers.
            unsafe { self.commands.device.raw.cmd_copy_buffer(commands, *self.staging.raw, *buffer.raw, &[copy]) };
        }
        let reads = Access::VERTEX_ATTRIBUTE_READ | Access::INDEX_READ | Access::UNIFORM_READ;
        self.commands.barrier(None, TRANSFER_WRITE, (Stage::VERTEX_INPUT | Stage::VERTEX_SHADER, reads))
    }

    /// The image has the size of the first level. Earlier frames may still be sampling it.
    pub fn fill_image(&mut self, image: &Image, texels: &Texels) -> Result<()> {
        let writable = Layout::TRANSFER_DST_OPTIMAL;
        let earlier = (Stage::FRAGMENT_SHADER | Stage::TRANSFER, Access::TRANSFER_WRITE);
        self.commands.barrier(Some((*image.raw, [Layout::UNDEFINED, writable])), earlier, TRANSFER_WRITE)?;
        for (level, bytes) in texels.levels.iter().enumerate() {
            let [width, height] = texels.size.map(|side| (side >> level).max(1) as usize);
            let row_bytes = width.div_ceil(texels.block_side) * texels.block_bytes;
            let block_rows = STAGING_BYTES / row_bytes;
            for (index, band) in bytes.chunks(block_rows * row_bytes).enumerate() {
                let (commands, offset) = self.stage(band)?;
                let first = index * block_rows * texels.block_side;
                // The last row of blocks may reach past the level.
                let count = (band.len() / row_bytes * texels.block_side).min(height - first);
                let copy = [rows(level, width as u32, first, count).buffer_offset(offset)];
                let device = &self.commands.device.raw;
                // SAFETY: the rows are inside the level, and the staged bytes hold them all.
                unsafe { device.cmd_copy_buffer_to_image(commands, *self.staging.raw, *image.raw, writable, &copy) };
            }
        }
        let sampled = (Stage::FRAGMENT_SHADER, Access::SHADER_READ);
        self.commands.barrier(Some((*image.raw, [writable, Layout::SHADER_READ_ONLY_OPTIMAL])), TRANSFER_WRITE, sampled)
    }

    /// Reads back a target of the ordinary format that a submitted pass has drawn.
    pub fn read_image(&mut self, image: &Image) -> Result<Pixels> {
        let (device, [width, height]) = (self.commands.device.clone(), image.spec.size);
        let size = width as usize * height as usize * 4;
        let mut buffer = Buffer::new(&device, size, vk::BufferUsageFlags::TRANSFER_DST, MemoryLocation::GpuToCpu)?;
        let copy = [rows(0, width, 0, height as usize)];
        self.commands.read_target(image, |device, commands| {
            // SAFETY: the buffer holds the whole image, and is kept until the copy has been waited for.
            unsafe { device.cmd_copy_image_to_buffer(commands, *image.raw, READABLE, *buffer.raw, &copy) }
        })?;
        self.commands.barrier(None, TRANSFER_WRITE, (Stage::HOST, Access::HOST_READ))?;
        self.commands.submit(None)?;
        self.commands.wait()?;
        let decode = |&bytes: &[u8; 4]| device.formats.window.decode(bytes);
        let pixels = buffer.mapped()[..size].as_chunks().0.iter().map(decode).collect();
        Ok(Pixels { width, height, pixels })
    }
}
