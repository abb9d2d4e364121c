//! The project's own arena: its map, images and model. Its script is written by hand, in `baseq3/scripts`.

mod layout;
mod textures;

use crate::models::ModelBuilder;
use glam::{Vec2, Vec3};
use std::f32::consts::TAU;
use vkarena_formats::picture::Encoding;

/// Every generated file of `baseq3/`, by name.
pub fn files() -> Vec<(String, Vec<u8>)> {
    let images = textures::all().into_iter().map(|(name, picture)| {
        (format!("textures/vkarena/{name}.tga"), picture.encode(Encoding::Tga).expect("a small picture"))
    });
    let others =
        [("maps/vkarena.bsp", layout::level().compile().to_bytes()), ("models/vkarena/knot.md3", knot().md3())];
    images.chain(others.map(|(name, bytes)| (name.to_owned(), bytes))).collect()
}

/// A tube along a trefoil knot.
fn knot() -> ModelBuilder {
    const ALONG: usize = 72;
    const AROUND: usize = 8;
    let centre = |turn: f32| {
        let angle = turn * TAU;
        let radius = 30.0 + 13.0 * (3.0 * angle).cos();
        Vec3::new(15.0 * (3.0 * angle).sin(), radius * (2.0 * angle).sin(), radius * (2.0 * angle).cos())
    };
    let vertex = |index: usize| {
        let uv = Vec2::new((index / (AROUND + 1)) as f32 / ALONG as f32, (index % (AROUND + 1)) as f32 / AROUND as f32);
        let tangent = (centre(uv.x + 0.001) - centre(uv.x - 0.001)).normalize();
        let outward = tangent.cross(Vec3::X).normalize();
        let normal = outward * (uv.y * TAU).cos() + tangent.cross(outward) * (uv.y * TAU).sin();
        (centre(uv.x) + normal * 6.0, normal, uv)
    };
    let quad = |index: usize| {
        let first = index / AROUND * (AROUND + 1) + index % AROUND;
        [0, AROUND + 1, 1, 1, AROUND + 1, AROUND + 2].map(|step| first + step)
    };
    ModelBuilder {
        material: "models/vkarena/knot",
        vertices: (0..(ALONG + 1) * (AROUND + 1)).map(vertex).collect(),
        indices: (0..ALONG * AROUND).flat_map(quad).collect(),
        offsets: vec![Vec3::ZERO],
    }
}
