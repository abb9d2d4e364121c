//! Presenting. A swapchain that is out of date, or a window with no area, is an ordinary state.

use crate::Result;
use crate::device::{Device, Owned};
use crate::draw_list::{Attachments, TargetSpec};
use crate::memory::ImageSpec;
use crate::target::Canvas;
use ash::vk::{self, PresentModeKHR as Mode};
use std::sync::Arc;

/// A hidden window may never get an image back. The game goes on at this pace meanwhile.
const ACQUIRE_TIMEOUT_NS: u64 = 100_000_000;

/// What a swapchain is made for.
#[derive(Clone, Copy, PartialEq)]
pub struct Wish {
    pub attachments: Attachments,
    pub size: [u32; 2],
    pub swap_interval: i32,
}

struct Images {
    wish: Wish,
    canvas: Canvas,
    /// One for each image: only getting that image back proves that its semaphore is free.
    drawn: Vec<Owned<vk::Semaphore>>,
    _views: Vec<Owned<vk::ImageView>>,
}

pub struct Acquired<'a> {
    pub canvas: &'a Canvas,
    pub index: u32,
    pub drawn: vk::Semaphore,
}

pub struct Swapchain {
    device: Arc<Device>,
    functions: ash::khr::swapchain::Device,
    surface: vk::SurfaceKHR,
    raw: vk::SwapchainKHR,
    images: Option<Images>,
    stale: bool,
    /// Whether an image has been presented as the surface likes it. On a rotated screen an upright swapchain is
    /// suboptimal from the start, and so would each new one be.
    was_optimal: bool,
}

fn present_mode(swap_interval: i32, offered: &[Mode]) -> Mode {
    let wanted: &[Mode] = match swap_interval {
        0 => &[Mode::IMMEDIATE, Mode::MAILBOX],
        2 => &[Mode::MAILBOX],
        -1 => &[Mode::FIFO_RELAXED],
        _ => &[],
    };
    // Only FIFO is guaranteed.
    wanted.iter().copied().find(|mode| offered.contains(mode)).unwrap_or(Mode::FIFO)
}

fn extent(surface: &vk::SurfaceCapabilitiesKHR, wished: [u32; 2]) -> [u32; 2] {
    let [current, least, most] =
        [surface.current_extent, surface.min_image_extent, surface.max_image_extent].map(|e| [e.width, e.height]);
    // Wayland leaves the size to the swapchain.
    if current[0] == u32::MAX { [0, 1].map(|axis| wished[axis].max(least[axis]).min(most[axis])) } else { current }
}

impl Swapchain {
    pub fn new(device: &Arc<Device>, surface: vk::SurfaceKHR) -> Self {
        let functions = ash::khr::swapchain::Device::new(&device.instance.raw, &device.raw);
        Self {
            device: device.clone(),
            functions,
            surface,
            raw: vk::SwapchainKHR::null(),
            images: None,
            stale: true,
            was_optimal: false,
        }
    }

    fn rebuild(&mut self, wish: Wish) -> Result<()> {
        let device = &self.device;
        device.wait_idle()?;
        self.images = None;
        // SAFETY: plain queries of this device's surface.
        let (can, modes) = unsafe {
            (
                device.instance.surfaces.get_physical_device_surface_capabilities(device.physical, self.surface)?,
                device.instance.surfaces.get_physical_device_surface_present_modes(device.physical, self.surface)?,
            )
        };
        let (size, mode) = (extent(&can, wish.size), present_mode(wish.swap_interval, &modes));
        if size.contains(&0) {
            return Ok(());
        }
        // A third image would be a frame of delay in FIFO's queue; mailbox needs it so as not to block.
        let count = can.min_image_count.max(if mode == Mode::MAILBOX { 3 } else { 2 });
        let alphas = can.supported_composite_alpha.as_raw();
        let upright = vk::SurfaceTransformFlagsKHR::IDENTITY;
        let mut info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface)
            .min_image_count(if can.max_image_count == 0 { count } else { count.min(can.max_image_count) })
            .image_format(device.formats.colour)
            .image_extent(vk::Extent2D { width: size[0], height: size[1] })
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(if can.supported_transforms.contains(upright) { upright } else { can.current_transform })
            // The lowest bit, which is opaque where that is offered.
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alphas & alphas.wrapping_neg()))
            .present_mode(mode)
            .clipped(true)
            .old_swapchain(self.raw);
        if device.families[0] != device.families[1] {
            info = info.image_sharing_mode(vk::SharingMode::CONCURRENT).queue_family_indices(&device.families);
        }
        // SAFETY: the device is idle, and the old swapchain is retired by the call whether it succeeds or not.
        let images = unsafe {
            let made = self.functions.create_swapchain(&info, None);
            self.functions.destroy_swapchain(std::mem::take(&mut self.raw), None);
            self.raw = match made {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => return Ok(()),
                made => made?,
            };
            self.functions.get_swapchain_images(self.raw)?
        };
        let image_spec = ImageSpec::colour(device.formats.colour, size, vk::ImageUsageFlags::COLOR_ATTACHMENT);
        let views = images.iter().map(|&image| image_spec.view(device, image)).collect::<Result<Vec<_>>>()?;
        let results: Vec<_> = views.iter().map(|view| **view).collect();
        let spec = TargetSpec { attachments: wish.attachments, size };
        let canvas = Canvas::over(device, spec, &results, vk::ImageLayout::PRESENT_SRC_KHR)?;
        // SAFETY: plain creation.
        let drawn =
            images.iter().map(|_| device.own(unsafe { device.raw.create_semaphore(&Default::default(), None) }));
        self.images = Some(Images { wish, canvas, drawn: drawn.collect::<Result<_>>()?, _views: views });
        (self.stale, self.was_optimal) = (false, false);
        log::debug!("swapchain: {} images of {} x {}, {mode:?}", images.len(), size[0], size[1]);
        Ok(())
    }

    /// Answers whether the swapchain can still be used.
    pub fn note(&mut self, outcome: ash::prelude::VkResult<bool>) -> Result<bool> {
        match outcome {
            Ok(suboptimal) => self.stale |= suboptimal && self.was_optimal,
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.stale = true,
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => {}
            Err(code) => return Err(code.into()),
        }
        Ok(outcome.is_ok())
    }

    /// `None` if there is nothing to draw into this time. Else `ready` will be signalled.
    pub fn acquire(&mut self, wish: Wish, ready: vk::Semaphore) -> Result<Option<Acquired<'_>>> {
        for _ in 0..2 {
            if self.stale || self.images.as_ref().is_none_or(|images| images.wish != wish) {
                self.rebuild(wish)?;
            }
            if self.images.is_none() {
                break;
            }
            // SAFETY: the semaphore's last wait has finished, and no image is held.
            let outcome =
                unsafe { self.functions.acquire_next_image(self.raw, ACQUIRE_TIMEOUT_NS, ready, vk::Fence::null()) };
            self.note(outcome.map(|(_, suboptimal)| suboptimal))?;
            if let Ok((index, _)) = outcome {
                return Ok(self.images.as_ref().map(|i| Acquired {
                    canvas: &i.canvas,
                    index,
                    drawn: *i.drawn[index as usize],
                }));
            } else if !self.stale {
                break;
            }
        }
        Ok(None)
    }

    pub fn present(&mut self, index: u32, drawn: vk::Semaphore) -> Result<()> {
        let (semaphores, swapchains, indices) = ([drawn], [self.raw], [index]);
        let info =
            vk::PresentInfoKHR::default().wait_semaphores(&semaphores).swapchains(&swapchains).image_indices(&indices);
        // SAFETY: the image was acquired, and the work that signals `drawn` has been submitted.
        let outcome = unsafe { self.functions.queue_present(self.device.queues[1], &info) };
        self.was_optimal |= outcome == Ok(false);
        self.note(outcome).map(drop)
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.images = None;
        // SAFETY: the backend has waited for the device.
        unsafe { self.functions.destroy_swapchain(self.raw, None) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn present_modes_fall_back_to_what_is_offered() {
        let all = [Mode::FIFO, Mode::FIFO_RELAXED, Mode::MAILBOX, Mode::IMMEDIATE];
        let chosen = |offered: &[Mode]| [0, 1, 2, -1].map(|interval| present_mode(interval, offered));
        assert_eq!(chosen(&all), [Mode::IMMEDIATE, Mode::FIFO, Mode::MAILBOX, Mode::FIFO_RELAXED]);
        assert_eq!(chosen(&[Mode::FIFO, Mode::MAILBOX]), [Mode::MAILBOX, Mode::FIFO, Mode::MAILBOX, Mode::FIFO]);
        assert_eq!(chosen(&[Mode::FIFO]), [Mode::FIFO; 4]);
    }

    #[test]
    fn the_surface_decides_the_size_unless_it_leaves_that_open() {
        let square = |side| vk::Extent2D { width: side, height: side };
        let surface = |current| {
            vk::SurfaceCapabilitiesKHR::default()
                .current_extent(square(current))
                .min_image_extent(square(1))
                .max_image_extent(square(500))
        };
        assert_eq!(
            [300, 0, u32::MAX].map(|current| extent(&surface(current), [640, 480])),
            [[300; 2], [0; 2], [500, 480]]
        );
    }
}
