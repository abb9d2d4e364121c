//! DirectDraw Surface: a 128-byte header, 20 more bytes for the newer formats, then each mip level, top row first.
//!
//! Pixels are either plain, with a bit mask for each channel, or compressed in blocks of 4 by 4 (BC1 to BC7). Of a cube
//! map, an array or a volume, the first image is read.

use super::{Picture, check_size};
use crate::error::{Result, invalid};
use crate::reader::Reader;

pub(super) const MAGIC: &[u8] = b"DDS ";
const BLOCK_SIDE: usize = 4;
const HEADER_BYTES: usize = 128;
const NEW_HEADER_BYTES: usize = 20;
/// Flags of the pixel format.
const HAS_ALPHA: u32 = 0x3;
const HAS_CODE: u32 = 0x4;
const IS_GREY: u32 = 0x2_0000;

/// A way to compress 4 by 4 pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names are Direct3D's")]
pub enum BlockFormat {
    Bc1,
    Bc2,
    Bc3,
    Bc4 { signed: bool },
    Bc5 { signed: bool },
    Bc6h { signed: bool },
    Bc7,
}

#[derive(Clone, Copy)]
enum Layout {
    Blocks(BlockFormat),
    /// The masks are red's, green's, blue's and alpha's.
    Plain {
        bytes: usize,
        masks: [u32; 4],
    },
}

/// An image that is still compressed.
#[derive(Debug)]
#[non_exhaustive]
pub struct Blocks<'a> {
    /// How.
    pub format: BlockFormat,
    /// Of the first level, in pixels.
    pub size: [u32; 2],
    /// At least one, each half the size of the last.
    pub levels: Vec<&'a [u8]>,
}

struct Header<'a> {
    size: [usize; 2],
    levels: u32,
    layout: Layout,
    pixels: Reader<'a>,
}

fn word(file: &Reader, offset: usize) -> Result<u32> {
    Ok(u32::from_le_bytes(file.at(offset, "header")?.array()?))
}

/// Colour is in gamma space whether or not the format says sRGB, so both mean the same.
fn dxgi_layout(format: u32) -> Result<Layout> {
    let plain = |bytes, masks| Ok(Layout::Plain { bytes, masks });
    Ok(Layout::Blocks(match format {
        27..=29 => return plain(4, [0xff, 0xff00, 0xff_0000, 0xff00_0000]),
        87 | 90 | 91 => return plain(4, [0xff_0000, 0xff00, 0xff, 0xff00_0000]),
        88 | 92 | 93 => return plain(4, [0xff_0000, 0xff00, 0xff, 0]),
        60 | 61 => return plain(1, [0xff, 0xff, 0xff, 0]),
        70..=72 => BlockFormat::Bc1,
        73..=75 => BlockFormat::Bc2,
        76..=78 => BlockFormat::Bc3,
        79..=81 => BlockFormat::Bc4 { signed: format == 81 },
        82..=84 => BlockFormat::Bc5 { signed: format == 84 },
        94..=96 => BlockFormat::Bc6h { signed: format == 96 },
        97..=99 => BlockFormat::Bc7,
        _ => return Err(invalid(format_args!("DXGI format {format} is neither 8 bits a channel nor BC1 to BC7"))),
    }))
}

fn coded_layout(code: [u8; 4]) -> Result<Layout> {
    Ok(Layout::Blocks(match &code {
        b"DXT1" => BlockFormat::Bc1,
        b"DXT2" | b"DXT3" => BlockFormat::Bc2,
        b"DXT4" | b"DXT5" => BlockFormat::Bc3,
        b"ATI1" | b"BC4U" | b"BC4S" => BlockFormat::Bc4 { signed: code[3] == b'S' },
        b"ATI2" | b"BC5U" | b"BC5S" => BlockFormat::Bc5 { signed: code[3] == b'S' },
        _ => return Err(invalid(format_args!("the DDS format {} is none of BC1 to BC7", code.escape_ascii()))),
    }))
}

fn masked_layout(file: &Reader, flags: u32) -> Result<Layout> {
    let bits = word(file, 88)?;
    if !matches!(bits, 8 | 16 | 24 | 32) {
        return Err(invalid(format_args!("{bits} bits a pixel is none of 8, 16, 24 and 32")));
    }
    let red = word(file, 92)?;
    let [green, blue] = if flags & IS_GREY != 0 { [red; 2] } else { [word(file, 96)?, word(file, 100)?] };
    let alpha = if flags & HAS_ALPHA != 0 { word(file, 104)? } else { 0 };
    Ok(Layout::Plain { bytes: bits as usize / 8, masks: [red, green, blue, alpha] })
}

fn header(bytes: &[u8]) -> Result<Header<'_>> {
    let file = Reader::new(bytes, "header");
    let size = [word(&file, 16)? as usize, word(&file, 12)? as usize];
    size.iter().try_for_each(|&side| check_size(side, 1).map(drop))?;
    check_size(size[0], size[1])?;
    let flags = word(&file, 80)?;
    let (layout, start) = match &word(&file, 84)?.to_le_bytes() {
        _ if flags & HAS_CODE == 0 => (masked_layout(&file, flags)?, HEADER_BYTES),
        b"DX10" => (dxgi_layout(word(&file, HEADER_BYTES)?)?, HEADER_BYTES + NEW_HEADER_BYTES),
        code => (coded_layout(*code)?, HEADER_BYTES),
    };
    let levels = word(&file, 28)?.clamp(1, size[0].max(size[1]).ilog2() + 1);
    Ok(Header { size, levels, layout, pixels: file.at(start, "pixels")? })
}

impl BlockFormat {
    fn block_bytes(self) -> usize {
        if matches!(self, Self::Bc1 | Self::Bc4 { .. }) { 8 } else { 16 }
    }

    fn level_bytes(self, size: [usize; 2]) -> usize {
        size.map(|side| side.div_ceil(BLOCK_SIDE)).iter().product::<usize>() * self.block_bytes()
    }

    /// One channel is shown as grey, and light above 1 is cut off.
    fn decode(self, block: &[u8]) -> [[u8; 4]; 16] {
        let mut pixels = [[0; 4]; 16];
        let mut floats = [0.0; 16 * 3];
        let byte = |value: f32, signed| ((if signed { (value + 1.0) / 2.0 } else { value }) * 255.0).round() as u8;
        match self {
            Self::Bc1 => bcdec_rs::bc1(block, pixels.as_flattened_mut(), BLOCK_SIDE * 4),
            Self::Bc2 => bcdec_rs::bc2(block, pixels.as_flattened_mut(), BLOCK_SIDE * 4),
            Self::Bc3 => bcdec_rs::bc3(block, pixels.as_flattened_mut(), BLOCK_SIDE * 4),
            Self::Bc7 => bcdec_rs::bc7(block, pixels.as_flattened_mut(), BLOCK_SIDE * 4),
            Self::Bc4 { signed } => {
                bcdec_rs::bc4_float(block, &mut floats, BLOCK_SIDE, signed);
                pixels = std::array::from_fn(|at| byte(floats[at], signed)).map(|grey| [grey, grey, grey, 255]);
            }
            Self::Bc5 { signed } => {
                bcdec_rs::bc5_float(block, &mut floats, BLOCK_SIDE * 2, signed);
                pixels =
                    std::array::from_fn(|at| [byte(floats[2 * at], signed), byte(floats[2 * at + 1], signed), 0, 255]);
            }
            Self::Bc6h { signed } => {
                bcdec_rs::bc6h_float(block, &mut floats, BLOCK_SIDE * 3, signed);
                let channel = |at: usize, channel: usize| byte(floats[3 * at + channel], false);
                pixels = std::array::from_fn(|at| [channel(at, 0), channel(at, 1), channel(at, 2), 255]);
            }
        }
        pixels
    }
}

impl<'a> Blocks<'a> {
    /// `None` unless the bytes are a compressed DDS file. Levels that are cut off are left out.
    pub fn of(bytes: &'a [u8]) -> Option<Self> {
        let Header { size, levels, layout, mut pixels } = header(bytes).ok()?;
        let (Layout::Blocks(format), true) = (layout, bytes.starts_with(MAGIC)) else { return None };
        let level = |level: u32| pixels.bytes(format.level_bytes(size.map(|side| (side >> level).max(1)))).ok();
        let levels: Vec<_> = (0..levels).map_while(level).collect();
        (!levels.is_empty()).then_some(Self { format, size: size.map(|side| side as u32), levels })
    }
}

/// A channel without bits is `absent`.
fn channel(pixel: u32, mask: u32, absent: u8) -> u8 {
    (u64::from(pixel & mask) * 255).checked_div(mask.into()).map_or(absent, |value| value as u8)
}

pub(super) fn decode(bytes: &[u8]) -> Result<Picture> {
    let Header { size: [width, height], layout, pixels: mut file, .. } = header(bytes)?;
    let pixels = match layout {
        Layout::Plain { bytes, masks: [red, green, blue, alpha] } => {
            let pixel = |bytes: &[u8]| {
                let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte));
                [channel(bits, red, 0), channel(bits, green, 0), channel(bits, blue, 0), channel(bits, alpha, 255)]
            };
            file.bytes(width * height * bytes)?.chunks_exact(bytes).map(pixel).collect()
        }
        Layout::Blocks(format) => {
            let blocks = file.bytes(format.level_bytes([width, height]))?;
            let mut pixels = Vec::with_capacity(width * height);
            for row in blocks.chunks_exact(format.level_bytes([width, 1])) {
                let decoded: Vec<_> =
                    row.chunks_exact(format.block_bytes()).map(|block| format.decode(block)).collect();
                for y in 0..BLOCK_SIDE.min(height - pixels.len() / width) {
                    pixels.extend(decoded.iter().flat_map(|block| &block[y * BLOCK_SIDE..][..BLOCK_SIDE]).take(width));
                }
            }
            pixels
        }
    };
    Ok(Picture { width: width as u32, height: height as u32, pixels })
}
