//! Render passes, and the images that they draw into.

use crate::Result;
use crate::device::{Device, Owned};
use crate::draw_list::{Attachments, ColourBuffer, DepthBuffer, TargetSpec};
use crate::memory::{Image, ImageSpec};
use ash::vk::{
    self, AccessFlags as Access, ImageLayout as Layout, ImageUsageFlags as Usage, PipelineStageFlags as Stage,
};
use std::sync::Arc;

fn colour_format(device: &Device, attachments: Attachments) -> vk::Format {
    match attachments.colour {
        ColourBuffer::Plain => device.formats.window.drawn,
        ColourBuffer::HighPrecision => device.formats.high_precision,
        // Every device can blend into this, and sample it.
        ColourBuffer::Data => vk::Format::R16G16B16A16_SFLOAT,
    }
}

fn depth_format(device: &Device, attachments: Attachments) -> Option<(vk::Format, vk::ImageAspectFlags)> {
    use vk::ImageAspectFlags as Aspect;
    match attachments.depth {
        DepthBuffer::None => None,
        DepthBuffer::Depth => Some((device.formats.depth, Aspect::DEPTH)),
        DepthBuffer::DepthStencil => Some((device.formats.depth_stencil, Aspect::DEPTH | Aspect::STENCIL)),
    }
}

/// One frame's images are the next one's too: it may start only when they have been written and sampled.
fn external_dependencies() -> [vk::SubpassDependency; 2] {
    let stages = Stage::COLOR_ATTACHMENT_OUTPUT | Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS;
    let writes = Access::COLOR_ATTACHMENT_WRITE | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
    let before = vk::SubpassDependency::default()
        .src_subpass(vk::SUBPASS_EXTERNAL)
        .src_stage_mask(stages | Stage::FRAGMENT_SHADER | Stage::TRANSFER)
        .src_access_mask(writes)
        .dst_stage_mask(stages)
        .dst_access_mask(writes | Access::COLOR_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_READ);
    let after = vk::SubpassDependency::default()
        .dst_subpass(vk::SUBPASS_EXTERNAL)
        .src_stage_mask(stages)
        .src_access_mask(writes)
        .dst_stage_mask(Stage::FRAGMENT_SHADER)
        .dst_access_mask(Access::SHADER_READ);
    [before, after]
}

/// Attachments in the order colour, depth if any, and the resolved colour if there are several samples.
/// Passes that differ only in `final_layout` are compatible.
pub fn render_pass(
    device: &Arc<Device>,
    attachments: Attachments,
    final_layout: Layout,
) -> Result<Owned<vk::RenderPass>> {
    use vk::{AttachmentLoadOp as Load, AttachmentStoreOp as Store};
    let transient = |format, layout| {
        vk::AttachmentDescription::default()
            .format(format)
            .samples(vk::SampleCountFlags::from_raw(attachments.samples))
            .load_op(Load::CLEAR)
            .stencil_load_op(if attachments.depth == DepthBuffer::DepthStencil { Load::CLEAR } else { Load::DONT_CARE })
            .store_op(Store::DONT_CARE)
            .stencil_store_op(Store::DONT_CARE)
            .final_layout(layout)
    };
    let colour_layout = Layout::COLOR_ATTACHMENT_OPTIMAL;
    let depth_layout = Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL;
    let colour = transient(colour_format(device, attachments), colour_layout);
    let result = colour.samples(vk::SampleCountFlags::TYPE_1).store_op(Store::STORE).final_layout(final_layout);
    let mut descriptions = vec![if attachments.samples > 1 { colour } else { result }];
    descriptions.extend(depth_format(device, attachments).map(|(format, _)| transient(format, depth_layout)));

    let reference = |attachment: usize, layout| [vk::AttachmentReference { attachment: attachment as u32, layout }];
    let colour = reference(0, colour_layout);
    let depth = reference(1, depth_layout);
    let resolve = reference(descriptions.len(), colour_layout);
    let mut subpass = vk::SubpassDescription::default().color_attachments(&colour);
    if attachments.depth != DepthBuffer::None {
        subpass = subpass.depth_stencil_attachment(&depth[0]);
    }
    if attachments.samples > 1 {
        descriptions.push(result.load_op(Load::DONT_CARE));
        subpass = subpass.resolve_attachments(&resolve);
    }
    let subpasses = [subpass];
    let dependencies = external_dependencies();
    let info = vk::RenderPassCreateInfo::default()
        .attachments(&descriptions)
        .subpasses(&subpasses)
        .dependencies(&dependencies);
    // SAFETY: every reference names one of the descriptions.
    device.own(unsafe { device.raw.create_render_pass(&info, None) })
}

/// The multisampled colour and the depth, where there are such. Neither is loaded or stored, so a tiled GPU can keep
/// them on the chip.
fn transient_images(device: &Arc<Device>, name: &str, spec: TargetSpec) -> Result<Vec<Image>> {
    let TargetSpec { attachments, size } = spec;
    let usage = Usage::COLOR_ATTACHMENT | Usage::TRANSIENT_ATTACHMENT;
    let colour = ImageSpec::colour(colour_format(device, attachments), size, usage);
    let colour = ImageSpec { samples: attachments.samples, ..colour };
    let mut images = Vec::new();
    if attachments.samples > 1 {
        images.push(Image::new(device, format_args!("{name}: multisampled colour"), colour)?);
    }
    if let Some((format, aspect)) = depth_format(device, attachments) {
        let usage = Usage::DEPTH_STENCIL_ATTACHMENT | Usage::TRANSIENT_ATTACHMENT;
        images.push(Image::new(device, format_args!("{name}: depth"), ImageSpec { format, aspect, usage, ..colour })?);
    }
    Ok(images)
}

/// A render pass with its images: one result of its own, or each of a swapchain's.
pub struct RenderTarget {
    pub spec: TargetSpec,
    pub framebuffers: Vec<Owned<vk::Framebuffer>>,
    pub pass: Owned<vk::RenderPass>,
    pub result: Option<Image>,
    _transient: Vec<Image>,
}

impl RenderTarget {
    pub fn off_screen(device: &Arc<Device>, name: &str, spec: TargetSpec) -> Result<Self> {
        let usage = Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC;
        let result_spec = ImageSpec::colour(colour_format(device, spec.attachments), spec.size, usage);
        let result = Image::new(device, name, result_spec)?;
        let render_target = Self::over(device, name, spec, &[*result.view], Layout::SHADER_READ_ONLY_OPTIMAL)?;
        Ok(Self { result: Some(result), ..render_target })
    }

    /// With a framebuffer for each of the views, which must outlive it.
    pub fn over(
        device: &Arc<Device>,
        name: &str,
        spec: TargetSpec,
        results: &[vk::ImageView],
        final_layout: Layout,
    ) -> Result<Self> {
        let [width, height] = spec.size;
        let pass = render_pass(device, spec.attachments, final_layout)?.named(format_args!("{name}: render pass"));
        let transient = transient_images(device, name, spec)?;
        let mut framebuffers = Vec::new();
        for (index, &result) in results.iter().enumerate() {
            let mut views: Vec<_> = transient.iter().map(|image| *image.view).collect();
            if spec.attachments.samples > 1 {
                views.push(result);
            } else {
                views.insert(0, result);
            }
            let info = vk::FramebufferCreateInfo::default()
                .render_pass(*pass)
                .attachments(&views)
                .width(width)
                .height(height)
                .layers(1);
            // SAFETY: the views are in the order and formats of the pass, and all have this size.
            let framebuffer = device.own(unsafe { device.raw.create_framebuffer(&info, None) })?;
            framebuffers.push(framebuffer.named(format_args!("{name}: framebuffer {index}")));
        }
        Ok(Self { spec, framebuffers, pass, result: None, _transient: transient })
    }
}
