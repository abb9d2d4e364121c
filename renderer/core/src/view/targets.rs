//! Which images a frame goes through. With the default settings there is one: the screen.

use super::painter::Painter;
use crate::Settings;
use crate::material::Style;
use crate::material::programs::Utility;
use glam::{Vec2, Vec4, vec4};
use vkarena_space::Rect;
use vkarena_vulkan::DeviceInfo;
use vkarena_vulkan::draw_list::{Attachments, Command, DepthBuffer, Target, TargetSpec};

/// Bloom works at this fraction of the screen's size.
const BLOOM_DIVISOR: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Targets {
    pub size: [u32; 2],
    /// Where views of the world go.
    pub world: Target,
    /// Where everything else goes.
    pub overlay: Target,
    pub style: Style,
    /// In vectors.
    pub parameter_alignment: usize,
    scene_size: [u32; 2],
}

impl Targets {
    pub fn new(size: [u32; 2], settings: &Settings, device: &DeviceInfo) -> Self {
        let depth = if settings.shadows == 2 { DepthBuffer::DepthStencil } else { DepthBuffer::Depth };
        let plain = Attachments { high_precision: false, samples: 1, depth };
        let samples = (0..7)
            .map(|bit| 1 << bit)
            .rfind(|&count| count <= settings.multisample as u32 && device.sample_counts & count != 0);
        let world = Attachments {
            high_precision: settings.high_precision || settings.dither,
            samples: samples.unwrap_or(1),
            depth,
        };
        let scaled = if settings.render_scale != 0 {
            [settings.render_width as u32, settings.render_height as u32]
        } else {
            size
        };
        let scene_size = scaled
            .map(|side| side.saturating_mul(1 + u32::from(settings.supersample)).clamp(1, device.max_texture_size));
        let overlay = if settings.gamma == 1.0 { Target::Screen } else { Target::Canvas };
        let style = Style {
            world,
            overlay: plain,
            // A gamma below 1 brings light that overbright would clip back into view, so it has to be kept.
            brightness_bits: if settings.gamma < 1.0 { 0 } else { settings.overbright() },
            greyscale_percent: (settings.greyscale * 100.0).round() as u8,
            lightmap_only: settings.lightmap_only,
            radial_fog: settings.radial_fog,
            alpha_to_coverage: settings.alpha_to_coverage,
            shows_overdraw: settings.measure_overdraw,
        };
        let needs_own = world != plain || scene_size != size || settings.bloom;
        let world = if needs_own { Target::Scene } else { overlay };
        Self { size, world, overlay, style, parameter_alignment: device.parameter_alignment, scene_size }
    }

    pub fn spec(&self, target: Target) -> TargetSpec {
        match target {
            Target::Scene => TargetSpec { attachments: self.style.world, size: self.scene_size },
            Target::Canvas | Target::Screen => TargetSpec { attachments: self.style.overlay, size: self.size },
            Target::BloomBright | Target::BloomAcross | Target::BloomDone => TargetSpec {
                attachments: Attachments {
                    high_precision: self.style.world.high_precision,
                    samples: 1,
                    depth: DepthBuffer::None,
                },
                size: self.size.map(|side| side.div_ceil(BLOOM_DIVISOR)),
            },
        }
    }

    /// A rectangle of the screen in the pixels of the world's target.
    pub fn in_world_target(&self, rect: Rect) -> Rect {
        let scale = |corner: [i32; 2]| {
            [0, 1].map(|axis| {
                (i64::from(corner[axis]) * i64::from(self.scene_size[axis]) / i64::from(self.size[axis])) as i32
            })
        };
        Rect::between(scale([rect.x, rect.y]), scale(rect.end()))
    }
}

/// Puts a view of the world, which went to its own target, into the overlay.
pub fn compose(rect: Rect, settings: &Settings, painter: &mut Painter) {
    let [width, height] = painter.targets.size;
    painter.push(Command::Viewport { viewport: Rect::of_size(width, height), scissor: rect });
    let numbers = vec4(if settings.dither { 1.0 / 255.0 } else { 0.0 }, settings.bloom_intensity, 0.0, 0.0);
    if settings.bloom {
        painter.cover(Utility::ComposeWithBloom, &[Target::Scene.texture(), Target::BloomDone.texture()], numbers, 0.0);
    } else {
        painter.cover(Utility::Compose, &[Target::Scene.texture()], numbers, 0.0);
    }
}

/// Adds the passes that run once in a frame.
pub fn finish(settings: &Settings, painter: &mut Painter) {
    let unfolded = 1.0 / f32::from(1u8 << painter.targets.style.brightness_bits);
    let (targets, has_scene) = (painter.targets, painter.plan.list.passes[Target::Scene as usize].spec.is_some());
    let mut pass = |target, utility, from: Target, numbers: Vec4| {
        painter.target = target;
        painter.cover(utility, &[from.texture()], numbers, 0.0);
    };
    if settings.bloom && has_scene {
        let pixel = 1.0 / Vec2::from(targets.spec(Target::BloomDone).size.map(|side| side as f32));
        let threshold = settings.bloom_threshold * settings.white() / unfolded;
        pass(
            Target::BloomBright,
            Utility::BloomBright,
            Target::Scene,
            vec4(pixel.x / 4.0, pixel.y / 4.0, threshold, 0.0),
        );
        pass(Target::BloomAcross, Utility::BloomBlur, Target::BloomBright, Vec4::X * pixel.x);
        pass(Target::BloomDone, Utility::BloomBlur, Target::BloomAcross, Vec4::Y * pixel.y);
    }
    if targets.overlay == Target::Canvas {
        pass(
            Target::Screen,
            Utility::Gamma,
            Target::Canvas,
            vec4(unfolded, 1.0 / settings.gamma, 1.0 / settings.white(), 0.0),
        );
    }
}
