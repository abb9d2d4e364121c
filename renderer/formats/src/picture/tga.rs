//! Targa (TGA), the format of Quake III's textures that have alpha.
//!
//! ```text
//! header    18 bytes: ID length, palette flag, image type, palette start, length and depth, origin, size, depth,
//!           descriptor
//! ID        free text
//! palette   if the flag is set
//! pixels    BGR(A), grey or palette indices; bottom row first unless the descriptor says otherwise
//! ```
//!
//! Run-length coded pixels come in packets: a byte with a count, then one pixel to repeat or that many pixels.
//!
//! Read here rather than by a library because game art often misstates its alpha bits, and the game ignores them.

use super::{Picture, check_size};
use crate::error::{Error, Result, invalid};
use crate::reader::Reader;

// Image types, and the bit that each of them may have added.
const PALETTED: u8 = 1;
const TRUE_COLOUR: u8 = 2;
const GREY: u8 = 3;
const RUN_LENGTH_CODED: u8 = 8;

pub(super) const DESCRIPTOR_AT: usize = 17;
const RIGHT_FIRST: u8 = 0x10;
pub(super) const TOP_FIRST: u8 = 0x20;

/// Set in a packet that repeats one pixel. The other bits are the count less one.
const REPEATS: u8 = 0x80;
const LONGEST_PACKET: usize = 128;
/// A channel of a 16-bit pixel has five bits.
const FIVE_BITS: u16 = 31;

struct PixelFormat {
    image_type: u8,
    bytes: usize,
    palette: Vec<[u8; 4]>,
    /// The index of the palette's first entry.
    palette_start: u16,
}

fn colour(bytes: &[u8]) -> [u8; 4] {
    match *bytes {
        [blue, green, red, alpha] => [red, green, blue, alpha],
        [blue, green, red] => [red, green, blue, 255],
        [low, high] => {
            let bits = u16::from_le_bytes([low, high]);
            let channel = |shift: u16| ((bits >> shift & FIVE_BITS) * 255 / FIVE_BITS) as u8;
            [channel(10), channel(5), channel(0), 255]
        }
        _ => [bytes[0], bytes[0], bytes[0], 255],
    }
}

impl PixelFormat {
    fn pixel(&self, bytes: &[u8]) -> [u8; 4] {
        match (self.image_type, bytes) {
            (PALETTED, _) => {
                let index = u16::from_le_bytes([bytes[0], bytes.get(1).copied().unwrap_or(0)]);
                let entry = usize::from(index.wrapping_sub(self.palette_start));
                self.palette.get(entry).copied().unwrap_or([0, 0, 0, 255])
            }
            (GREY, &[grey, alpha]) => [grey, grey, grey, alpha],
            _ => colour(bytes),
        }
    }

    fn append(&self, pixels: &mut Vec<[u8; 4]>, bytes: &[u8]) {
        // Nearly all images are of the first two kinds, whose loops the compiler can make fast.
        match (self.image_type, self.bytes) {
            (TRUE_COLOUR, 4) => pixels.extend(bytes.as_chunks().0.iter().map(|&[b, g, r, a]| [r, g, b, a])),
            (TRUE_COLOUR, 3) => pixels.extend(bytes.as_chunks().0.iter().map(|&[b, g, r]| [r, g, b, 255])),
            _ => pixels.extend(bytes.chunks_exact(self.bytes).map(|bytes| self.pixel(bytes))),
        }
    }

    fn append_packets(&self, pixels: &mut Vec<[u8; 4]>, mut file: Reader, count: usize) -> Result<()> {
        // Checked first, so that a few bytes cannot claim a huge allocation.
        let most_packets = file.rest().len() / (1 + self.bytes);
        if most_packets < count.div_ceil(LONGEST_PACKET) {
            return Err(Error::CutOff("pixels"));
        }
        pixels.reserve_exact(count);
        while pixels.len() < count {
            let packet = file.u8()?;
            let run = (usize::from(packet & !REPEATS) + 1).min(count - pixels.len());
            if packet & REPEATS == 0 {
                self.append(pixels, file.bytes(run * self.bytes)?);
            } else {
                pixels.resize(pixels.len() + run, self.pixel(file.bytes(self.bytes)?));
            }
        }
        Ok(())
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Picture> {
    let mut file = Reader::new(bytes, "header");
    let [id_length, palette_flag, coded_type] = file.array()?;
    let [palette_start, palette_length] = file.several(Reader::u16)?;
    let palette_bits = file.u8()?;
    let [_left, _bottom, width, height] = file.several(Reader::u16)?.map(usize::from);
    let [bits, descriptor] = file.array()?;

    let image_type = coded_type & !RUN_LENGTH_CODED;
    let has_palette = palette_flag != 0;
    let is_known_type = matches!(image_type, PALETTED | TRUE_COLOUR | GREY);
    let is_known_depth = |bits| matches!(bits, 8 | 15 | 16 | 24 | 32);
    if !is_known_type || !is_known_depth(bits) || (has_palette && !is_known_depth(palette_bits)) {
        return Err(invalid("this is no TGA, JPEG, PNG, PCX, BMP, DDS or WebP image"));
    }
    let count = check_size(width, height)?;

    let mut file = file.at(id_length.into(), "pixels")?;
    let palette = if has_palette {
        file.table(palette_length.into(), palette_bits.div_ceil(8).into(), |entry| Ok(colour(entry.rest())))?
    } else {
        Vec::new()
    };
    let format = PixelFormat { image_type, bytes: bits.div_ceil(8).into(), palette, palette_start };
    let mut pixels = Vec::new();
    if coded_type & RUN_LENGTH_CODED == 0 {
        format.append(&mut pixels, file.bytes(count * format.bytes)?);
    } else {
        format.append_packets(&mut pixels, file, count)?;
    }

    if descriptor & TOP_FIRST == 0 {
        let (top, bottom) = pixels.split_at_mut(height / 2 * width);
        for (upper, lower) in top.chunks_exact_mut(width).zip(bottom.rchunks_exact_mut(width)) {
            upper.swap_with_slice(lower);
        }
    }
    if descriptor & RIGHT_FIRST != 0 {
        for row in pixels.chunks_exact_mut(width) {
            row.reverse();
        }
    }
    Ok(Picture { width: width as u32, height: height as u32, pixels })
}
