//! 2D drawing. Pictures in a row with the same material are one draw.

use super::painter::Painter;
use crate::draw_list::{Command, Geometry};
use crate::material::Effect;
use crate::material::parameters::Context;
use crate::{Entity, MaterialId, Settings};
use glam::{Mat4, Vec2, Vec3};
use vkarena_formats::script::Sides;
use vkarena_space::{Rect, hud_matrix};

/// A rectangle of a material on the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quad {
    /// The top left corner, in pixels.
    pub position: Vec2,
    /// In pixels.
    pub size: Vec2,
    /// The texture coordinates of the top left and bottom right corners.
    pub uvs: [Vec2; 2],
    /// RGBA, for `rgbGen vertex`, which plain images have.
    pub colour: [u8; 4],
}

impl Quad {
    /// The whole texture, untinted.
    pub fn new(position: Vec2, size: Vec2) -> Self {
        Self { position, size, uvs: [Vec2::ZERO, Vec2::ONE], colour: [255; 4] }
    }
}

/// The context of something that is in no scene.
pub fn flat_context<'a>(entity: &'a Entity, time_ms: i32, settings: &Settings) -> Context<'a> {
    Context {
        to_clip: Mat4::IDENTITY,
        pose: Default::default(),
        camera: Default::default(),
        entity,
        back_lerp: 0.0,
        lighting: Default::default(),
        fog: None,
        light: None,
        light_backs: true,
        seconds: f64::from(time_ms) / 1000.0,
        white: settings.white(),
    }
}

#[derive(Default)]
pub struct Overlay {
    pub time_ms: i32,
    /// The material and first index of the quads that have not been drawn yet.
    waiting: Option<(MaterialId, usize)>,
    /// Whether the viewport is the whole screen.
    pub is_current: bool,
}

impl Overlay {
    pub fn add(&mut self, quad: &Quad, material: MaterialId, settings: &Settings, painter: &mut Painter) {
        if self.waiting.is_none_or(|(waiting, _)| waiting != material) {
            self.flush(settings, painter);
            self.waiting = Some((material, painter.frame.list.indices.len()));
        }
        let corners =
            [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|corner| (quad.position + quad.size * corner).extend(1.0));
        painter.frame.list.add_quad(corners, quad.uvs, Vec3::ZERO, quad.colour);
    }

    /// Makes the whole screen the viewport.
    pub fn make_current(&mut self, painter: &mut Painter) {
        if !std::mem::replace(&mut self.is_current, true) {
            let whole = Rect::of_size(painter.targets.size[0], painter.targets.size[1]);
            painter.push(Command::Viewport { viewport: whole, scissor: whole });
        }
    }

    pub fn flush(&mut self, settings: &Settings, painter: &mut Painter) {
        let Some((material, first)) = self.waiting.take() else { return };
        self.make_current(painter);
        if painter.materials[material].script.sides == Sides::Back {
            painter.frame.list.reverse_winding_since(first);
        }
        let (entity, [width, height]) = (Entity::default(), painter.targets.size.map(|side| side as f32));
        let context = Context { to_clip: hud_matrix(width, height), ..flat_context(&entity, self.time_ms, settings) };
        let batch = painter.frame.list.batch_since(first, Geometry::Frame);
        painter.draw(material, Effect::Stages, &context, &batch);
    }
}
