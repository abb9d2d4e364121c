//! From normalised device coordinates to pixels.

use glam::Vec3;

/// Whole pixels, with the origin at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs, reason = "a corner and a size")]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Rect {
    /// A rectangle at the origin.
    pub fn of_size(width: u32, height: u32) -> Self {
        Self { x: 0, y: 0, width, height }
    }

    /// The rectangle between two corners; empty if they are in the wrong order.
    pub fn between([left, top]: [i32; 2], [right, bottom]: [i32; 2]) -> Self {
        let span = |from: i32, to: i32| to.saturating_sub(from).max(0) as u32;
        Self { x: left, y: top, width: span(left, right), height: span(top, bottom) }
    }

    /// The corner just past the bottom right pixel.
    pub fn end(&self) -> [i32; 2] {
        [self.x.saturating_add_unsigned(self.width), self.y.saturating_add_unsigned(self.height)]
    }

    /// The pixels that both have.
    pub fn intersection(&self, other: &Self) -> Self {
        let [right, bottom] = self.end();
        let [other_right, other_bottom] = other.end();
        Self::between([self.x.max(other.x), self.y.max(other.y)], [right.min(other_right), bottom.min(other_bottom)])
    }

    /// Whether it has no pixel.
    pub fn is_empty(&self) -> bool {
        self.width == 0 || self.height == 0
    }

    /// Width over height.
    pub fn aspect(&self) -> f32 {
        self.width as f32 / self.height.max(1) as f32
    }
}

/// Vulkan's viewport transform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    /// The pixels that -1..1 covers.
    pub rect: Rect,
    /// The depth that the lowest NDC depth becomes.
    pub min_depth: f32,
    /// The depth that NDC depth 1 becomes.
    pub max_depth: f32,
}

impl From<Rect> for Viewport {
    fn from(rect: Rect) -> Self {
        Self { rect, min_depth: 0.0, max_depth: 1.0 }
    }
}

impl Viewport {
    /// Pixel x, pixel y and depth, for NDC depth 0..1.
    pub fn to_pixel(&self, ndc: Vec3) -> Vec3 {
        let along = |start: i32, size: u32, ndc: f32| start as f32 + size as f32 / 2.0 * (1.0 + ndc);
        Vec3::new(
            along(self.rect.x, self.rect.width, ndc.x),
            along(self.rect.y, self.rect.height, ndc.y),
            self.min_depth + ndc.z * (self.max_depth - self.min_depth),
        )
    }

    /// The same for NDC depth -1..1, as with `VK_EXT_depth_clip_control`.
    pub fn to_pixel_from_signed_depth(&self, ndc: Vec3) -> Vec3 {
        self.to_pixel(ndc.with_z((ndc.z + 1.0) / 2.0))
    }
}
