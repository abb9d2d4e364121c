//! How an image becomes a texture.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageOptions {
    /// Off with `nomipmaps`.
    pub mipmaps: bool,
    /// Whether `r_picmip` applies. Off with `nopicmip`.
    pub picmip: bool,
    /// On with `clampMap`.
    pub clamp: bool,
}

impl ImageOptions {
    pub const TILED: Self = Self { mipmaps: true, picmip: true, clamp: false };
    pub const UNSCALED: Self = Self { mipmaps: false, picmip: false, clamp: true };
}
