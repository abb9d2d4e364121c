//! The image files that the stock renderer cannot read. It chooses a decoder by the extension, never by the bytes.
//!
//! Only headers are looked at. Damaged pixels are found when this renderer decodes them.

use super::limits;
use crate::check::finding::Effect;

pub struct Objection {
    pub cause: String,
    /// With [`Effect::DropsMaterial`], the other extensions are tried first.
    pub effect: Effect,
}

type Inspection = Result<(), Objection>;

fn refuse_if(is_so: bool, effect: Effect, cause: impl ToString) -> Inspection {
    if is_so { Err(Objection { cause: cause.to_string(), effect }) } else { Ok(()) }
}

/// A header's fields. What lies past the file's end is 0.
struct Fields<'a>(&'a [u8]);

impl Fields<'_> {
    fn big(&self, at: usize, length: usize) -> usize {
        self.0.iter().skip(at).take(length).fold(0, |number, &byte| number << 8 | usize::from(byte))
    }

    fn little(&self, at: usize, length: usize) -> usize {
        self.0.iter().skip(at).take(length).rfold(0, |number, &byte| number << 8 | usize::from(byte))
    }

    fn byte(&self, at: usize) -> usize {
        self.big(at, 1)
    }
}

fn format_of(bytes: &[u8]) -> &'static str {
    match bytes {
        [0xff, 0xd8, ..] => "JPEG",
        [0x89, b'P', b'N', b'G', ..] => "PNG",
        [b'B', b'M', ..] => "BMP",
        [b'R', b'I', b'F', b'F', ..] => "WebP",
        [b'D', b'D', b'S', b' ', ..] => "DDS",
        [10, 2..=5, ..] => "PCX",
        _ => "TGA",
    }
}

/// `extension` is one that the stock renderer knows, in lower case.
pub fn inspect(extension: &str, bytes: &[u8]) -> Inspection {
    let (expected, on_mismatch, rules): (_, _, fn(&Fields) -> Inspection) = match extension {
        "tga" => ("TGA", Effect::Stops, tga),
        "bmp" => ("BMP", Effect::Stops, bmp),
        "png" => ("PNG", Effect::DropsMaterial, png),
        "pcx" => ("PCX", Effect::DropsMaterial, pcx),
        _ => ("JPEG", Effect::DropsMaterial, jpeg),
    };
    let format = format_of(bytes);
    refuse_if(format != expected, on_mismatch, format!("it is a {format} image saved as .{extension}"))?;
    rules(&Fields(bytes))
}

/// `scratch` is what the decoder needs besides the pixels.
fn size(width: usize, height: usize, scratch: usize) -> Inspection {
    refuse_if(
        width.saturating_mul(height).saturating_mul(4).saturating_add(scratch) >= limits::ZONE_BYTES,
        Effect::Stops,
        format!("decoding {width} x {height} pixels takes more than the engine's {} MiB", limits::ZONE_BYTES >> 20),
    )?;
    let is_resampled = !width.is_power_of_two() || !height.is_power_of_two();
    refuse_if(
        is_resampled && width >= 2 * limits::RESAMPLED_WIDTH,
        Effect::Stops,
        format!("{width} x {height} pixels is too wide to be scaled to powers of two"),
    )
}

fn tga(file: &Fields) -> Inspection {
    const HEADER: usize = 18;
    let kind = file.byte(2);
    let bits = file.byte(16);
    let descriptor = file.byte(17);
    let [width, height] = [12, 14].map(|at| file.little(at, 2));
    refuse_if(file.byte(1) != 0, Effect::Stops, "it is a TGA with a palette")?;
    refuse_if(kind == 11, Effect::Stops, "it is a grey TGA that is run-length coded")?;
    refuse_if(!matches!(kind, 2 | 3 | 10), Effect::Stops, format!("it is a TGA of type {kind}"))?;
    let is_known_depth = matches!((kind, bits), (_, 24 | 32) | (3, 8));
    refuse_if(!is_known_depth, Effect::Stops, format!("it is a TGA with {bits} bits a pixel"))?;
    size(width, height, 0)?;
    let is_cut_off = kind != 10 && file.0.len() < HEADER + file.byte(0) + width * height * bits / 8;
    refuse_if(is_cut_off || width * height == 0, Effect::Stops, "it lacks pixels")?;
    refuse_if(descriptor & 0x20 != 0, Effect::Differs, "it is a TGA with its top row first, which shows upside down")?;
    refuse_if(descriptor & 0x10 != 0, Effect::Differs, "it is a TGA with its right column first, which shows mirrored")
}

fn bmp(file: &Fields) -> Inspection {
    const INFO_HEADER: usize = 40;
    const HEADERS_AND_PALETTE: usize = 14 + INFO_HEADER + 1024;
    let header = file.little(14, 4);
    let bits = file.little(28, 2);
    let width = file.little(18, 4);
    let height = file.little(22, 4) as i32;
    refuse_if(header < INFO_HEADER, Effect::Stops, "it is a BMP with OS/2's header")?;
    refuse_if(file.little(2, 4) != file.0.len(), Effect::Stops, "it is a BMP that misstates its length")?;
    refuse_if(file.little(30, 4) != 0, Effect::Stops, "it is a BMP that is compressed or has bit masks")?;
    refuse_if(!matches!(bits, 8 | 24 | 32), Effect::Stops, format!("it is a BMP with {bits} bits a pixel"))?;
    refuse_if(bits == 8 && file.0.len() < HEADERS_AND_PALETTE, Effect::Stops, "it is a BMP with a short palette")?;
    size(width, height.unsigned_abs() as usize, 0)?;
    refuse_if(height < 0, Effect::Differs, "it is a BMP with its top row first, which shows upside down")?;
    refuse_if(bits == 8 && header > INFO_HEADER, Effect::Differs, "it is a BMP whose palette follows a long header")?;
    refuse_if(!(width * bits).is_multiple_of(32), Effect::Differs, "it is a BMP with padded rows, which shows slanted")
}

fn pcx(file: &Fields) -> Inspection {
    const PALETTE_AND_MARK: usize = 769;
    let [width, height] = [8, 10].map(|at| file.little(at, 2) + 1);
    let has_palette = file.byte(file.0.len().saturating_sub(PALETTE_AND_MARK)) == 12;
    let is_usual = [1, 2, 3, 65].map(|at| file.byte(at)) == [5, 1, 8, 1] && has_palette;
    refuse_if(!is_usual, Effect::DropsMaterial, "it is no run-length coded PCX of version 5 with 256 colours")?;
    if let Some(cause) = limits::excess(width.max(height), "pixels along a PCX's side", limits::PCX_SIDE) {
        return refuse_if(true, Effect::DropsMaterial, cause);
    }
    refuse_if(file.little(66, 2) != width, Effect::Differs, "it is a PCX with padded rows, which shows slanted")
}

fn png(file: &Fields) -> Inspection {
    const SIGNATURE: usize = 8;
    /// A chunk's length, name and checksum.
    const FRAME: usize = 12;
    let [width, height] = [16, 20].map(|at| file.big(at, 4));
    let (channels, has_alpha) = match file.byte(25) {
        2 => (3, false),
        4 => (2, true),
        6 => (4, true),
        _ => (1, false),
    };
    let starts = std::iter::successors(Some(SIGNATURE), |&at| at.checked_add(FRAME)?.checked_add(file.big(at, 4)));
    let chunks: Vec<(&[u8], usize)> =
        starts.map_while(|at| Some((file.0.get(at..)?.get(4..8)?, file.big(at, 4)))).collect();
    let last_data = chunks.iter().rposition(|&(name, length)| name == b"IDAT" && length > 0).unwrap_or(0);
    let is_empty = |&(_, length): &(&[u8], usize)| length == 0;
    refuse_if(chunks[..last_data].iter().any(is_empty), Effect::DropsMaterial, "it is a PNG with an empty chunk")?;
    refuse_if(
        has_alpha && chunks.iter().any(|chunk| chunk.0 == b"tRNS"),
        Effect::DropsMaterial,
        "it is a PNG with both alpha and a transparent colour",
    )?;
    size(width, height, (width.saturating_mul(channels * file.byte(24)) / 8 + 1).saturating_mul(height))
}

fn jpeg(file: &Fields) -> Inspection {
    const START_OF_SCAN: usize = 0xda;
    let mut at = 2;
    while file.byte(at) == 0xff && file.byte(at + 1) != START_OF_SCAN {
        match file.byte(at + 1) {
            0xff => {
                at += 1;
                continue;
            }
            // The starts of the frames that both renderers decode.
            0xc0..=0xc2 => {
                refuse_if(file.byte(at + 9) == 4, Effect::DropsMaterial, "it is a CMYK JPEG")?;
                size(file.big(at + 7, 2), file.big(at + 5, 2), 0)?;
            }
            _ => {}
        }
        at += 2 + file.big(at + 2, 2);
    }
    let has_end = file.0.get(at..).is_some_and(|scans| scans.windows(2).rev().any(|marker| marker == [0xff, 0xd9]));
    refuse_if(!has_end, Effect::Warns, "it is a JPEG that ends early")
}
