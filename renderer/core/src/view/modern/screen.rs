//! Running a shader over the view. `screen.wgsl` is the other side of this.

use crate::material::programs::{ScreenShader, Utility};
use crate::view::Inputs;
use crate::view::encoder::Encoder;
use glam::{Mat4, Vec2, Vec4};
use vkarena_space::{Pose, Rect};
use vkarena_vulkan::draw_list::{Command, Target};

/// The shader in the file of this name, with how many textures it reads and its blend.
macro_rules! screen_shader {
    ($name:literal, $textures:expr, $blend:expr) => {
        ScreenShader {
            name: $name,
            wgsl: concat!(
                include_str!("../../material/geometry.wgsl"),
                include_str!("screen.wgsl"),
                include_str!(concat!($name, ".wgsl"))
            ),
            textures: $textures,
            blend: $blend,
            tests_depth: false,
        }
    };
}
pub(super) use screen_shader;

#[derive(Default)]
pub struct Uniforms {
    /// From a pixel of the geometry buffer to its ray: a scale, then an offset.
    pub lens: Vec4,
    /// From eye space.
    pub to_light: Mat4,
    /// The shader's `a` to `d`.
    pub own: [Vec4; 4],
    pub depth: f32,
}

impl Uniforms {
    pub fn for_view(inputs: &Inputs, own: [Vec4; 4]) -> Self {
        let Rect { x, y, width, height } = inputs.rect;
        let tangents = inputs.projection.fov.tangents();
        let scale = 2.0 * tangents / Vec2::new(width as f32, height as f32);
        let offset = -tangents - Vec2::new(x as f32, y as f32) * scale;
        Self { lens: Vec4::from((scale, offset)), own, ..Self::default() }
    }

    pub fn for_light(inputs: &Inputs, light: &Pose, own: [Vec4; 4]) -> Self {
        let to_light = light.world_to_eye() * inputs.view.camera.world_to_eye().inverse();
        Self { to_light, ..Self::for_view(inputs, own) }
    }
}

pub fn fullscreen(shader: &'static ScreenShader, reads: &[Target], uniforms: Uniforms, encoder: &mut Encoder) {
    let Uniforms { lens, to_light, own: [a, b, c, d], depth } = uniforms;
    let all = [lens, to_light.row(0), to_light.row(1), to_light.row(2), a, b, c, d, Vec4::splat(depth)];
    encoder.fullscreen_with(Utility::Screen(shader), reads.iter().map(|target| target.texture()).collect(), &all);
}

/// Covers `rect` of the view in one of the targets at half size.
pub fn shade_pass(
    target: Target,
    shader: &'static ScreenShader,
    reads: &[Target],
    uniforms: Uniforms,
    rect: Rect,
    encoder: &mut Encoder,
) {
    let halved =
        Rect::between([rect.x, rect.y].map(|start| start.div_euclid(2)), rect.end().map(|end| (end + 1).div_euclid(2)));
    encoder.target = target;
    encoder.push(Command::Viewport { viewport: halved, scissor: halved });
    fullscreen(shader, reads, uniforms, encoder);
}
