//! PCX: a 128-byte header and run-length coded rows. One plane indexes the palette that ends the file; three are RGB.

use super::{Picture, check_size};
use crate::error::{Error, Result, invalid};
use crate::reader::Reader;

pub(super) fn decode(bytes: &[u8]) -> Result<Picture> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    let [_, _, compressed, bits] = header.array()?;
    let [left, top, right, bottom] = header.several(Reader::u16)?.map(usize::from);
    let mut header = file.at(65, "header")?;
    let (planes, plane_bytes) = (usize::from(header.array::<1>()?[0]), usize::from(header.u16()?));
    let (width, height) = ((right + 1).saturating_sub(left), (bottom + 1).saturating_sub(top));
    check_size(width, height)?;
    if bits != 8 || !matches!(planes, 1 | 3) || plane_bytes < width {
        return Err(invalid("only PCX images with 256 colours or 24 bits are supported"));
    }
    check_size(plane_bytes, height)?;
    let (mut data, mut samples) = (file.at(128, "pixels")?, Vec::new());
    while samples.len() < planes * plane_bytes * height {
        match data.array()? {
            [run @ 0xc0..=0xff] if compressed != 0 => {
                samples.resize(samples.len() + usize::from(run & 63), data.array::<1>()?[0]);
            }
            [sample] => samples.push(sample),
        }
    }
    let palette = if planes == 1 { data.rest().last_chunk().ok_or(Error::CutOff("palette"))? } else { &[0; 768] };
    Ok(Picture::from_fn(width as u32, height as u32, |x, y| {
        let sample = |plane: usize| samples[(y as usize * planes + plane) * plane_bytes + x as usize];
        let channel =
            |index: usize| if planes == 1 { palette[usize::from(sample(0)) * 3 + index] } else { sample(index) };
        [channel(0), channel(1), channel(2), 255]
    }))
}
