//! The numbers that are the same for a whole draw, in the order that [`super::wgsl`] reads them.

use super::shape::{AlphaShape, LayerShape, Mapping, Step};
use super::{Fog, Layer, Material, Pass, Role, wave};
use crate::scene::{Entity, Light, Lighting};
use glam::{Affine2, Mat4, Vec2, Vec3, Vec4, vec4};
use std::f64::consts::TAU;
use vkarena_formats::script::{AlphaGen, Atlas, Deform, RgbGen, StageImage, TcGen, TcMod, WaveForm};
use vkarena_space::Pose;
use vkarena_vulkan::draw_list::TextureSet;

/// Everything about a draw but its material.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// From the vertices' own space.
    pub to_clip: Mat4,
    /// Where that space is in the world.
    pub pose: Pose,
    pub camera: Pose,
    pub entity: &'a Entity,
    pub back_lerp: f32,
    /// With its direction in the world.
    pub lighting: Lighting,
    pub fog: Option<&'a Fog>,
    pub light: Option<&'a Light>,
    pub light_backs: bool,
    pub seconds: f64,
    /// What overbright turns into 1.
    pub white: f32,
}

impl Context<'_> {
    fn scale(&self) -> f32 {
        self.pose.axes.forward.length().max(1e-6)
    }

    /// A point of the world in the vertices' space.
    #[inline]
    fn local(&self, point: Vec3) -> Vec3 {
        self.pose.to_local(point) * self.pose.axes.forward.length_squared().max(1e-12).recip()
    }

    /// A plane of the world, as a row for the vertices' space.
    pub(super) fn local_row(&self, row: Vec4) -> Vec4 {
        self.pose.axes.to_local(row.truncate()).extend(row.dot(self.pose.origin.extend(1.0)))
    }
}

struct Writer<'a> {
    out: &'a mut Vec<Vec4>,
    context: &'a Context<'a>,
    time: f64,
}

/// Appends a pass's numbers to `out`, and answers the textures that it shows now.
pub fn write(material: &Material, pass: &Pass, context: &Context, out: &mut Vec<Vec4>) -> TextureSet {
    let time = context.seconds - context.entity.start_time - material.time_offset;
    let time = material.script.clamp_time.map_or(time, |end| time.min(end.into()));
    let Mat4 { x_axis, y_axis, z_axis, w_axis } = context.to_clip;
    out.extend([x_axis, y_axis, z_axis, w_axis, context.local(context.camera.origin).extend(context.back_lerp)]);
    let mut writer = Writer { out, context, time };
    material.script.deforms.iter().for_each(|deform| writer.deform(deform));
    pass.layers.iter().zip(&pass.shape.layers).for_each(|(layer, shape)| writer.layer(layer, shape));
    pass.textures(|layer| {
        let rate = if let StageImage::Files { rate, .. } = layer.stage.image { rate } else { 0.0 };
        (time * f64::from(rate)) as usize
    })
}

/// Only the fraction of a growing number is sent, as `f32` would lose it in a long game.
fn fraction(value: f64) -> f32 {
    (value - value.floor()) as f32
}

fn about_middle(turn: Affine2) -> Affine2 {
    Affine2::from_translation(Vec2::splat(0.5)) * turn * Affine2::from_translation(Vec2::splat(-0.5))
}

/// As the stock renderer's colour bytes have it.
fn byte(value: f32) -> f32 {
    f32::from((value * 255.0) as i32 as u8) / 255.0
}

impl Writer<'_> {
    fn deform(&mut self, deform: &Deform) {
        let (context, time) = (self.context, self.time);
        self.out.push(match *deform {
            Deform::Wave(wave, spread) => vec4(
                wave.base,
                wave.amplitude,
                fraction(wave::phase(&wave, time)),
                if wave.frequency == 0.0 { 0.0 } else { spread },
            ),
            Deform::Normal { amplitude, frequency } => {
                vec4(amplitude, (time * f64::from(frequency) % 256.0) as f32, 0.0, 0.0)
            }
            Deform::Bulge { width, height, speed } => {
                vec4(width / TAU as f32, height, fraction(context.seconds * f64::from(speed) / TAU), 0.0)
            }
            Deform::Move(along, wave) => (along * wave::value(&wave, time)).extend(0.0),
            Deform::ProjectionShadow => {
                let floor = context.local_row(vec4(0.0, 0.0, 1.0, -context.entity.shadow_plane));
                // Light from low down is raised, or the shadow would be endless.
                let towards = context.lighting.direction.with_z(context.lighting.direction.z.max(0.5));
                return self.out.extend([
                    floor,
                    (context.pose.axes.to_local(towards) / (towards.z * context.scale().powi(2))).extend(0.0),
                ]);
            }
            Deform::Autosprite | Deform::Autosprite2 | Deform::Text(_) => return,
        });
    }

    fn layer(&mut self, layer: &Layer, shape: &LayerShape) {
        let context = self.context;
        const DARK: Light =
            Light { origin: Vec3::ZERO, end: Vec3::ZERO, radius: 1.0, colour: Vec3::ZERO, additive: false };
        let light = context.light.unwrap_or(&DARK);
        let place = || context.local(light.origin).extend(context.scale() / light.radius);
        match shape.role {
            Role::Stage => {
                self.texture(layer, shape);
                if shape.tinted {
                    self.tint(layer, shape);
                }
            }
            Role::Geometry(_) => {
                let to_eye = context.camera.world_to_eye();
                self.out.extend([0, 1, 2].map(|row| context.local_row(to_eye.row(row))));
            }
            Role::Fog => {
                self.fog();
                self.out.push(context.fog.map_or(Vec4::ZERO, |fog| (fog.colour * context.white).map(byte).extend(1.0)));
            }
            Role::Light => {
                let least_facing = if context.light_backs { f32::MIN } else { 0.0 };
                self.out.extend([place(), light.colour.min(Vec3::ONE).extend(least_facing)]);
            }
            Role::PixelLight => {
                self.texture(layer, shape);
                let line = (context.local(light.end) - context.local(light.origin)) * place().w;
                self.out.extend([
                    place(),
                    line.extend(1.0 / line.length_squared().max(1e-6)),
                    (light.colour * context.white).extend(0.0),
                ]);
            }
        }
    }

    fn texture(&mut self, layer: &Layer, shape: &LayerShape) {
        self.coordinates(layer, shape);
        if let Some(relief) = &layer.relief {
            relief.write_parameters(self.context, self.out);
        }
    }

    fn coordinates(&mut self, layer: &Layer, shape: &LayerShape) {
        if let (Mapping::Vectors, TcGen::Vectors(vectors)) = (shape.mapping, layer.stage.coordinates) {
            self.out.extend(vectors.map(|vector| vector.extend(0.0)));
        }
        if layer.stage.modifiers.is_empty() {
            return shape.steps.iter().for_each(|_| self.out.extend([vec4(1.0, 0.0, 0.0, 1.0), Vec4::ZERO]));
        }
        let mut modifiers = layer.stage.modifiers.iter().enumerate().peekable();
        for step in &shape.steps {
            if *step == Step::Matrix {
                let mut matrix = Affine2::IDENTITY;
                while let Some((index, modifier)) =
                    modifiers.next_if(|(_, modifier)| !matches!(modifier, TcMod::Turbulence(_)))
                {
                    matrix = self.matrix(modifier) * matrix;
                    if let Some(atlas) = layer.atlases.iter().find(|atlas| atlas.modifier == index) {
                        matrix.translation += self.cell(atlas);
                    }
                }
                let [a, b, c, d, s, t] = matrix.to_cols_array();
                self.out.extend([vec4(a, b, c, d), vec4(s, t, 0.0, 0.0)]);
            } else if let Some((_, TcMod::Turbulence(wave))) = modifiers.next() {
                self.out.push(vec4(wave.amplitude, fraction(wave::phase(wave, self.time)), 0.0, 0.0));
            }
        }
    }

    /// Where the cell that shows now starts.
    fn cell(&self, atlas: &Atlas) -> Vec2 {
        let [columns, rows] = atlas.cells.map(u64::from);
        let cell = if atlas.follows_alpha {
            let gone = 1.0 - (f32::from(self.context.entity.colour[3]) + 0.25) / 256.0;
            (gone * (columns * rows) as f32) as u64
        } else {
            (self.time * f64::from(atlas.rate) + f64::from(atlas.first)) as u64
        };
        Vec2::new((cell % columns) as f32 / columns as f32, (cell / columns % rows) as f32 / rows as f32)
    }

    fn matrix(&self, modifier: &TcMod) -> Affine2 {
        let scroll = |speed: Vec2| Affine2::from_translation(speed.map(|speed| fraction(f64::from(speed) * self.time)));
        match *modifier {
            TcMod::Transform(matrix) => matrix,
            TcMod::Scroll(speed) => scroll(speed),
            TcMod::EntityScroll => scroll(self.context.entity.scroll),
            TcMod::Stretch(wave) => match wave::value(&wave, self.time) {
                // The picture is a point, and all that shows is its corner.
                0.0 => Affine2::ZERO,
                size => about_middle(Affine2::from_scale(Vec2::splat(size.recip()))),
            },
            TcMod::Rotate(speed) => {
                let turns = (f64::from(-speed) * self.time / 360.0 * 1024.0).trunc() / 1024.0;
                let (sin, cos) = (wave::sine(turns), wave::sine(turns + 0.25));
                about_middle(Affine2::from_cols_array(&[cos, sin, -sin, cos, 0.0, 0.0]))
            }
            TcMod::Turbulence(_) => Affine2::IDENTITY,
        }
    }

    fn tint(&mut self, layer: &Layer, shape: &LayerShape) {
        let (context, white) = (self.context, self.context.white);
        let entity = Vec4::from_array(context.entity.colour.map(f32::from)) / 255.0;
        let level = |wave, scale: f32| byte((wave::value(&wave, self.time) * scale).clamp(0.0, 1.0));
        let (colour, by_vertex) = match layer.stage.colour {
            RgbGen::Identity | RgbGen::Diffuse => (Vec3::ONE, 0.0),
            RgbGen::IdentityLighting => (Vec3::splat(white), 0.0),
            RgbGen::Constant(colour) => (colour.map(byte), 0.0),
            RgbGen::Wave(wave) => {
                (Vec3::splat(level(wave, if wave.form == WaveForm::Noise { 1.0 } else { white })), 0.0)
            }
            RgbGen::Entity => (entity.truncate(), 0.0),
            RgbGen::OneMinusEntity => (1.0 - entity.truncate(), 0.0),
            RgbGen::Vertex => (Vec3::ZERO, white),
            RgbGen::ExactVertex => (Vec3::ZERO, 1.0),
            RgbGen::OneMinusVertex => (Vec3::splat(white), -white),
        };
        let (alpha, alpha_by_vertex) = match layer.stage.alpha {
            AlphaGen::Identity | AlphaGen::Specular | AlphaGen::Portal(_) => (1.0, 0.0),
            AlphaGen::Constant(alpha) => (byte(alpha), 0.0),
            AlphaGen::Wave(wave) => (level(wave, 1.0), 0.0),
            AlphaGen::Entity => (entity.w, 0.0),
            AlphaGen::OneMinusEntity => (1.0 - entity.w, 0.0),
            AlphaGen::Vertex => (0.0, 1.0),
            AlphaGen::OneMinusVertex => (1.0, -1.0),
        };
        self.out.extend([colour.extend(alpha), Vec3::splat(by_vertex).extend(alpha_by_vertex)]);
        if shape.diffuse {
            let Lighting { ambient, directed, direction } = context.lighting;
            self.out.extend(
                [ambient / 255.0, directed / 255.0, context.pose.axes.to_local(direction)].map(|v| v.extend(0.0)),
            );
        }
        if let (AlphaShape::Portal, AlphaGen::Portal(range)) = (shape.alpha, layer.stage.alpha) {
            self.out.push(Vec4::splat(1.0 / range));
        }
        if shape.fade.is_some() {
            self.fog();
        }
    }

    fn fog(&mut self) {
        let context = self.context;
        let Some(fog) = context.fog else { return self.out.extend([Vec4::ZERO; 3]) };
        let ahead = vkarena_space::Plane::through(context.camera.origin, context.camera.axes.forward).to_row();
        let depth = fog.depth_row();
        let eye_depth = depth.dot(context.camera.origin.extend(1.0));
        let scale = vec4(context.scale() / fog.opaque_distance, eye_depth, 0.0, 0.0);
        self.out.extend([context.local_row(ahead) / fog.opaque_distance, context.local_row(depth), scale]);
    }
}
