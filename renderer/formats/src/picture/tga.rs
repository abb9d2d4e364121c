//! Targa: an 18-byte header, an optional palette, then BGR(A), grey or palette pixels, plain or run-length coded.
//!
//! Read here rather than by a library because game art often misstates its alpha bits, and the game ignores them.

use super::{Picture, check_size};
use crate::error::{Error, Result, invalid};
use crate::reader::Reader;

const RIGHT_FIRST: u8 = 0x10;
pub(super) const TOP_FIRST: u8 = 0x20;

fn colour(bytes: &[u8]) -> [u8; 4] {
    match *bytes {
        [blue, green, red, alpha] => [red, green, blue, alpha],
        [blue, green, red] => [red, green, blue, 255],
        [low, high] => {
            let channel = |shift: u16| ((u16::from_le_bytes([low, high]) >> shift & 31) * 255 / 31) as u8;
            [channel(10), channel(5), channel(0), 255]
        }
        _ => [bytes[0], bytes[0], bytes[0], 255],
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Picture> {
    let mut file = Reader::new(bytes, "header");
    let [id_length, has_palette, kind] = file.array()?;
    let (palette_start, palette_length, [palette_bits]) = (file.u16()?, file.u16()?, file.array()?);
    let [_, _, width, height] = file.several(Reader::u16)?.map(usize::from);
    let [bits, descriptor] = file.array()?;
    let known_depth = |bits| matches!(bits, 8 | 15 | 16 | 24 | 32);
    if !matches!(kind, 1..=3 | 9..=11) || !known_depth(bits) || (has_palette != 0 && !known_depth(palette_bits)) {
        return Err(invalid("this is no TGA, JPEG, PNG, PCX, BMP, DDS or WebP image"));
    }
    let count = check_size(width, height)?;
    let mut file = file.at(id_length.into(), "pixels")?;
    let palette = match has_palette {
        0 => Vec::new(),
        _ => file.table(palette_length.into(), palette_bits.div_ceil(8).into(), |entry| Ok(colour(entry.rest())))?,
    };
    let stride = usize::from(bits.div_ceil(8));
    let pixel = |bytes: &[u8]| match (kind & 3, bytes) {
        (1, _) => {
            let index = u16::from_le_bytes([bytes[0], bytes.get(1).copied().unwrap_or(0)]);
            palette.get(usize::from(index.wrapping_sub(palette_start))).copied().unwrap_or([0, 0, 0, 255])
        }
        (3, &[grey, alpha]) => [grey, grey, grey, alpha],
        _ => colour(bytes),
    };
    // Nearly all images are of the first two kinds, whose loops the compiler can make fast.
    let append = |pixels: &mut Vec<[u8; 4]>, bytes: &[u8]| match (kind & 3, stride) {
        (2, 4) => pixels.extend(bytes.as_chunks().0.iter().map(|&[blue, green, red, alpha]| [red, green, blue, alpha])),
        (2, 3) => pixels.extend(bytes.as_chunks().0.iter().map(|&[blue, green, red]| [red, green, blue, 255])),
        _ => pixels.extend(bytes.chunks_exact(stride).map(pixel)),
    };
    let mut pixels = Vec::new();
    if kind < 8 {
        append(&mut pixels, file.bytes(count * stride)?);
    } else {
        if file.rest().len() / (1 + stride) < count.div_ceil(128) {
            return Err(Error::CutOff("pixels"));
        }
        pixels.reserve_exact(count);
        while pixels.len() < count {
            let [packet] = file.array()?;
            let run = (usize::from(packet & 127) + 1).min(count - pixels.len());
            if packet & 128 == 0 {
                append(&mut pixels, file.bytes(run * stride)?);
            } else {
                pixels.resize(pixels.len() + run, pixel(file.bytes(stride)?));
            }
        }
    }
    if descriptor & TOP_FIRST == 0 {
        let (top, bottom) = pixels.split_at_mut(height / 2 * width);
        top.chunks_exact_mut(width).zip(bottom.rchunks_exact_mut(width)).for_each(|(a, b)| a.swap_with_slice(b));
    }
    if descriptor & RIGHT_FIRST != 0 {
        pixels.chunks_exact_mut(width).for_each(<[_]>::reverse);
    }
    Ok(Picture { width: width as u32, height: height as u32, pixels })
}
