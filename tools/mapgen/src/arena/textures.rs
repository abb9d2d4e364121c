//! Images from arithmetic. They all tile.

use glam::{Vec2, Vec3, vec3};
use vkarena_formats::picture::Picture;

fn hash(x: u32, y: u32) -> f32 {
    let mixed = (x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca6b)).wrapping_add(0x1234_5677);
    ((mixed ^ mixed >> 15).wrapping_mul(0xc2b2_ae35) >> 16) as f32 / 65535.0
}

/// Value noise from 0 to 1, whose coarsest octave has `cells` bumps a side.
fn noise(at: Vec2, cells: u32) -> f32 {
    const OCTAVES: u32 = 4;
    const AMPLITUDE_SUM: f32 = 1.0 + 0.5 + 0.25 + 0.125;
    /// Any offset into the hash that keeps the octaves apart.
    const OCTAVE_SEED: u32 = 977;
    let octave = |octave: u32| {
        let cells = cells << octave;
        let cell = (at * cells as f32).as_uvec2();
        let within = (at * cells as f32).fract();
        let ease = within * within * (3.0 - 2.0 * within);
        let corner = |dx, dy| hash((cell.x + dx) % cells + OCTAVE_SEED * octave, (cell.y + dy) % cells);
        let row = |dy| corner(0, dy) + (corner(1, dy) - corner(0, dy)) * ease.x;
        (row(0) + (row(1) - row(0)) * ease.y) / (1 << octave) as f32
    };
    (0..OCTAVES).map(octave).sum::<f32>() / AMPLITUDE_SUM
}

fn texture(side: u32, colour: impl Fn(Vec2) -> Vec3) -> Picture {
    Picture::from_fn(side, side, |x, y| {
        let at = (Vec2::new(x as f32, y as f32) + 0.5) / side as f32;
        (colour(at) * 255.0).extend(255.0).to_array().map(|channel| channel as u8)
    })
}

/// Slabs with dark joints; each row is shifted by `stagger` slabs.
#[derive(Clone, Copy)]
struct Slabs {
    counts: Vec2,
    stagger: f32,
}

const BRICKS: Slabs = Slabs { counts: Vec2::new(3.0, 6.0), stagger: 0.5 };
const TILES: Slabs = Slabs { counts: Vec2::splat(2.0), stagger: 0.0 };
const PLATES: Slabs = Slabs { counts: Vec2::splat(4.0), stagger: 0.0 };

impl Slabs {
    fn place(self, at: Vec2) -> Vec2 {
        at * self.counts + Vec2::X * self.stagger * (at.y * self.counts.y).floor()
    }

    /// 0 in a joint, and 1 on a slab.
    fn bevel(self, at: Vec2) -> f32 {
        let within = self.place(at).fract();
        let to_joint = (within.min(1.0 - within) / self.counts).min_element();
        (to_joint * 70.0).min(1.0)
    }

    fn brightness(self, at: Vec2) -> f32 {
        let place = self.place(at);
        let shade = 0.8 + 0.3 * hash(place.x as u32 % self.counts.x as u32, place.y as u32);
        shade * (0.4 + 0.6 * self.bevel(at)) * (0.72 + 0.5 * noise(at, 16))
    }

    /// A height map, for `r_modern`.
    fn heights(self, side: u32, roughness: f32) -> Picture {
        texture(side, |at| Vec3::splat(0.5 + 0.5 * self.bevel(at) - roughness * noise(at, 16)))
    }
}

/// 16 by 16 glyphs of 8 pixels, in Latin-1.
fn font() -> Picture {
    const FIRST_LATIN: usize = 160;
    Picture::from_fn(128, 128, |x, y| {
        let code = (y / 8 * 16 + x / 8) as usize;
        let rows = if code >= FIRST_LATIN {
            font8x8::legacy::LATIN_LEGACY.get(code - FIRST_LATIN)
        } else {
            font8x8::legacy::BASIC_LEGACY.get(code)
        };
        [255, 255, 255, rows.map_or(0, |rows| (rows[y as usize % 8] >> (x % 8) & 1) * 255)]
    })
}

pub fn all() -> Vec<(&'static str, Picture)> {
    let lava = |at| {
        vec3(0.3, 0.02, 0.0).lerp(vec3(1.0, 0.75, 0.15), (1.0 - (noise(at, 4) - 0.5).abs() * 5.0).max(0.0).powi(3))
    };
    let pulse = |at: Vec2| vec3(0.1, 0.7, 1.0) * (1.0 - (at.x - 0.5).abs() * 3.5).max(0.0) * (0.35 + at.y * at.y * 1.5);
    let chrome = |at: Vec2| vec3(0.35, 0.16, 0.03).lerp(vec3(1.2, 1.0, 0.6), noise(at, 3) * (1.5 - at.y * 1.2));
    vec![
        ("brick", texture(256, |at| vec3(0.62, 0.47, 0.37) * BRICKS.brightness(at))),
        ("tiles", texture(256, |at| vec3(0.5, 0.51, 0.5) * TILES.brightness(at))),
        ("metal", texture(128, |at| vec3(0.33, 0.37, 0.42) * PLATES.brightness(at))),
        ("brick_bump", BRICKS.heights(128, 0.4)),
        ("tiles_bump", TILES.heights(128, 0.08)),
        ("tiles_s", texture(64, |at| Vec3::splat(0.5 * TILES.bevel(at)))),
        ("metal_bump", PLATES.heights(128, 0.03)),
        ("metal_glow", texture(128, |at| vec3(0.0, 0.2, 0.3) * (1.0 - PLATES.bevel(at)))),
        ("lava", texture(128, lava)),
        ("pulse", texture(64, pulse)),
        ("chrome", texture(64, chrome)),
        ("dusk", texture(64, |at| vec3(0.12, 0.22, 0.48).lerp(vec3(0.3, 0.38, 0.62), noise(at, 2)))),
        ("clouds", texture(128, |at| vec3(0.9, 0.62, 0.36) * (noise(at, 4) * 2.6 - 1.15).max(0.0))),
        ("font", font()),
    ]
}
