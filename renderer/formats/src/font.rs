//! `fonts/fontImage_SIZE.dat`: 256 glyphs of 80 bytes, a scale, and a 64-byte name.

use crate::Result;
use crate::reader::Reader;

/// Where one character is in a font's images.
#[derive(Clone, Debug, PartialEq)]
pub struct Glyph {
    /// Height, top, bottom, pitch, advance, image width and image height, in pixels.
    pub metrics: [i32; 7],
    /// Left, top, right and bottom texture coordinates.
    pub corners: [f32; 4],
    /// The material that holds the image.
    pub material: String,
}

/// A font at one size.
#[derive(Clone, Debug, PartialEq)]
pub struct Font {
    /// One for each byte value.
    pub glyphs: Vec<Glyph>,
    /// From this size to the game's 48-point reference.
    pub scale: f32,
}

/// Reads a font.
pub fn parse(bytes: &[u8]) -> Result<Font> {
    let mut file = Reader::new(bytes, "glyphs");
    let glyphs = file.table(256, 80, |glyph| {
        let (metrics, corners, _handle) = (glyph.several(Reader::i32)?, glyph.several(Reader::f32)?, glyph.i32()?);
        Ok(Glyph { metrics, corners, material: glyph.name(32)? })
    })?;
    Ok(Font { glyphs, scale: file.f32()? })
}
