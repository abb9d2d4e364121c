//! Which images a frame goes through. With the default settings there is one: the screen.

use super::encoder::Encoder;
use super::{modern, panini, stereo};
use crate::Settings;
use crate::material::programs::Utility;
use crate::material::{GEOMETRY, Style};
use glam::{Vec2, Vec4, vec4};
use vkarena_space::Rect;
use vkarena_vulkan::DeviceInfo;
use vkarena_vulkan::draw_list::{Attachments, ColourBuffer, Command, DepthBuffer, Target, TargetSpec};

/// Bloom works at this fraction of the screen's size.
const BLOOM_DIVISOR: u32 = 4;
/// Their shadow maps lie side by side.
pub const SUN_CASCADES: u32 = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Targets {
    pub size: [u32; 2],
    /// Where views of the world go.
    pub world: Target,
    /// Where everything else goes.
    pub overlay: Target,
    pub style: Style,
    pub is_stereo: bool,
    pub maps_tones: bool,
    /// Whether any effect needs the geometry buffer.
    pub has_geometry: bool,
    pub shadow_map_side: u32,
    /// In vectors.
    pub parameter_alignment: usize,
    pub has_panini: bool,
    scene_size: [u32; 2],
    /// Of the target that the world's surfaces are drawn into, and of those that go with it.
    perspective_size: [u32; 2],
}

impl Targets {
    pub fn new(size: [u32; 2], settings: &Settings, device: &DeviceInfo) -> Self {
        let depth = if settings.shadows == 2 { DepthBuffer::DepthStencil } else { DepthBuffer::Depth };
        let plain = Attachments { colour: ColourBuffer::Plain, samples: 1, depth };
        let is_stereo = settings.anaglyph != 0;
        if is_stereo {
            // The right eye takes the world's target, so the options that need that are off.
            let settings = Settings {
                anaglyph: 0,
                multisample: 0,
                high_precision: false,
                dither: false,
                supersample: false,
                render_scale: 0,
                bloom: false,
                modern: false,
                panini: 0.0,
                ..*settings
            };
            return Self {
                world: Target::BeforeGamma,
                overlay: Target::BeforeGamma,
                is_stereo,
                ..Self::new(size, &settings, device)
            };
        }
        let maps_tones = settings.modern && settings.tone_map;
        let has_geometry = settings.modern
            && (settings.ambient_occlusion
                || settings.sun_shadows
                || settings.model_shadows
                || settings.soft_particles);
        let samples = (0..7)
            .map(|bit| 1 << bit)
            .rfind(|&count| count <= settings.multisample as u32 && device.sample_counts & count != 0);
        let is_precise = settings.high_precision || settings.dither || maps_tones;
        let colour = if is_precise { ColourBuffer::HighPrecision } else { ColourBuffer::Plain };
        let world = Attachments { colour, samples: samples.unwrap_or(1), depth };
        let scaled = if settings.render_scale != 0 {
            [settings.render_width as u32, settings.render_height as u32]
        } else {
            size
        };
        let scene_size = scaled
            .map(|side| side.saturating_mul(1 + u32::from(settings.supersample)).clamp(1, device.max_texture_size));
        let overlay = if settings.gamma == 1.0 { Target::Screen } else { Target::BeforeGamma };
        // A gamma below 1 brings light that overbright would clip back into view, so it has to be kept.
        let brightness_bits = if settings.gamma < 1.0 { 0 } else { settings.overbright() };
        let style = Style {
            world,
            overlay: plain,
            brightness_bits,
            world_brightness_bits: if maps_tones { 0 } else { brightness_bits },
            greyscale_percent: (settings.greyscale * 100.0).round() as u8,
            lightmap_only: settings.lightmap_only,
            radial_fog: settings.radial_fog,
            alpha_to_coverage: settings.alpha_to_coverage,
            shows_overdraw: settings.measure_overdraw,
        };
        let needs_own = world != plain || scene_size != size || settings.bloom || has_geometry;
        let world = if needs_own { Target::Scene } else { overlay };
        Self {
            size,
            world,
            overlay,
            style,
            is_stereo,
            maps_tones,
            has_geometry,
            shadow_map_side: (settings.shadow_map_size as u32).clamp(1, device.max_texture_size / SUN_CASCADES),
            parameter_alignment: device.parameter_alignment,
            has_panini: settings.panini > 0.0,
            scene_size,
            perspective_size: panini::perspective_size(size, scene_size, settings, device),
        }
    }

    pub fn spec(&self, target: Target) -> TargetSpec {
        match target {
            Target::Scene => TargetSpec { attachments: self.style.world, size: self.scene_size },
            Target::Perspective => TargetSpec { attachments: self.style.world, size: self.perspective_size },
            Target::BeforeGamma | Target::Screen => TargetSpec { attachments: self.style.overlay, size: self.size },
            Target::Geometry => TargetSpec { attachments: GEOMETRY, size: self.perspective_size },
            Target::SunShadows => {
                TargetSpec { attachments: GEOMETRY, size: [SUN_CASCADES * self.shadow_map_side, self.shadow_map_side] }
            }
            Target::ModelShadows => TargetSpec { attachments: GEOMETRY, size: [self.shadow_map_side; 2] },
            Target::Shade | Target::BlurredShade => TargetSpec {
                attachments: Attachments { depth: DepthBuffer::None, ..GEOMETRY },
                size: self.perspective_size.map(|side| side.div_ceil(2)),
            },
            Target::BloomBright | Target::BloomAcross | Target::BloomDone => TargetSpec {
                attachments: Attachments { samples: 1, depth: DepthBuffer::None, ..self.style.world },
                size: self.size.map(|side| side.div_ceil(BLOOM_DIVISOR)),
            },
        }
    }

    pub fn for_right_eye(&self) -> Self {
        Self { world: Target::Scene, overlay: Target::Scene, ..*self }
    }

    /// A rectangle of the screen in the pixels of a target.
    pub fn rect_in(&self, target: Target, rect: Rect) -> Rect {
        let size = self.spec(target).size;
        if size == self.size {
            return rect;
        }
        let scale = |corner: [i32; 2]| {
            [0, 1].map(|axis| (i64::from(corner[axis]) * i64::from(size[axis]) / i64::from(self.size[axis])) as i32)
        };
        Rect::between(scale([rect.x, rect.y]), scale(rect.end()))
    }
}

/// Puts a view of the world, which went to its own target, into the overlay.
pub fn compose(rect: Rect, settings: &Settings, encoder: &mut Encoder) {
    let [width, height] = encoder.targets.size;
    encoder.push(Command::Viewport { viewport: Rect::of_size(width, height), scissor: rect });
    let numbers = vec4(if settings.dither { 1.0 / 255.0 } else { 0.0 }, settings.bloom_intensity, 0.0, 0.0);
    if encoder.targets.maps_tones {
        modern::tone_map::compose(settings, encoder);
    } else if settings.bloom {
        encoder.cover(Utility::ComposeWithBloom, &[Target::Scene.texture(), Target::BloomDone.texture()], numbers, 0.0);
    } else {
        encoder.cover(Utility::Compose, &[Target::Scene.texture()], numbers, 0.0);
    }
}

/// Adds the passes that run once in a frame.
pub fn finish(settings: &Settings, encoder: &mut Encoder) {
    let unfolded = 1.0 / f32::from(1u8 << encoder.targets.style.brightness_bits);
    let gamma = vec4(unfolded, 1.0 / settings.gamma, 1.0 / settings.white(), 0.0);
    if encoder.targets.is_stereo {
        encoder.target = Target::Screen;
        let numbers = gamma.with_w(stereo::channels(settings.anaglyph).into());
        return encoder.cover(
            Utility::Anaglyph,
            &[Target::BeforeGamma.texture(), Target::Scene.texture()],
            numbers,
            0.0,
        );
    }
    let (targets, has_scene) = (encoder.targets, encoder.plan.list.passes[Target::Scene as usize].spec.is_some());
    let mut pass = |target, utility, from: Target, numbers: Vec4| {
        encoder.target = target;
        encoder.cover(utility, &[from.texture()], numbers, 0.0);
    };
    if settings.bloom && has_scene {
        let pixel = 1.0 / Vec2::from(targets.spec(Target::BloomDone).size.map(|side| side as f32));
        let threshold =
            settings.bloom_threshold * settings.white() * f32::from(1u8 << targets.style.world_brightness_bits);
        pass(
            Target::BloomBright,
            Utility::BloomBright,
            Target::Scene,
            vec4(pixel.x / 4.0, pixel.y / 4.0, threshold, 0.0),
        );
        pass(Target::BloomAcross, Utility::BloomBlur, Target::BloomBright, Vec4::X * pixel.x);
        pass(Target::BloomDone, Utility::BloomBlur, Target::BloomAcross, Vec4::Y * pixel.y);
    }
    if targets.overlay == Target::BeforeGamma {
        pass(Target::Screen, Utility::Gamma, Target::BeforeGamma, gamma);
    }
}
