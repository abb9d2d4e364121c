//! PCX, the 2D format of Quake II: a 128-byte header, then run-length coded rows, top first.
//!
//! A row holds its *planes* one after another. One plane indexes the palette that ends the file; three are red, green
//! and blue. A byte with its top two bits set is a count for the next byte; any other stands for itself.

use super::{Picture, check_size};
use crate::error::{Error, Result, invalid};
use crate::reader::Reader;

/// The first byte, which stands for ZSoft. The version follows.
pub(super) const MANUFACTURER: u8 = 10;
pub(super) const OLDEST_VERSION: u8 = 2;
pub(super) const NEWEST_VERSION: u8 = 5;
const PLANES_AT: usize = 65;
const HEADER_BYTES: usize = 128;
const PALETTE_BYTES: usize = 256 * 3;
const RUN_MARK: u8 = 0xc0;

pub(super) fn decode(bytes: &[u8]) -> Result<Picture> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    let [_manufacturer, _version, encoding, bits] = header.array()?;
    let [left, top, right, bottom] = header.several(Reader::u16)?.map(usize::from);
    let mut header = file.at(PLANES_AT, "header")?;
    let planes = usize::from(header.u8()?);
    let plane_bytes = usize::from(header.u16()?);
    let width = (right + 1).saturating_sub(left);
    let height = (bottom + 1).saturating_sub(top);
    check_size(width, height)?;
    if bits != 8 || !matches!(planes, 1 | 3) || plane_bytes < width {
        return Err(invalid("only PCX images with 256 colours or 24 bits are supported"));
    }
    check_size(plane_bytes, height)?;

    let mut data = file.at(HEADER_BYTES, "pixels")?;
    let samples = read_samples(&mut data, planes * plane_bytes * height, encoding != 0)?;
    let palette = match planes {
        1 => Some(data.rest().last_chunk::<PALETTE_BYTES>().ok_or(Error::CutOff("palette"))?),
        _ => None,
    };
    Ok(Picture::from_fn(width as u32, height as u32, |x, y| {
        let sample = |plane: usize| samples[(y as usize * planes + plane) * plane_bytes + x as usize];
        let channel = |index: usize| match palette {
            Some(palette) => palette[usize::from(sample(0)) * 3 + index],
            None => sample(index),
        };
        [channel(0), channel(1), channel(2), 255]
    }))
}

fn read_samples(data: &mut Reader, count: usize, has_runs: bool) -> Result<Vec<u8>> {
    let mut samples = Vec::new();
    while samples.len() < count {
        let byte = data.u8()?;
        if has_runs && byte >= RUN_MARK {
            let run = usize::from(byte - RUN_MARK);
            samples.resize(samples.len() + run, data.u8()?);
        } else {
            samples.push(byte);
        }
    }
    Ok(samples)
}
