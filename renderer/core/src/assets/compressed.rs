//! Which compressed images go to the device as they are.

use super::{ImageOptions, mipmap};
use crate::Settings;
use vkarena_formats::picture::{BlockFormat, Blocks};
use vkarena_vulkan::{Compression, Levels};

/// The file's own levels, if they are the ones that decoding it would come to.
pub fn levels(file: &[u8], options: ImageOptions, settings: &Settings, max_side: u32) -> Option<Levels> {
    let blocks = Blocks::of(file)?;
    let compression = match blocks.format {
        BlockFormat::Bc1 => Compression::Bc1,
        BlockFormat::Bc2 => Compression::Bc2,
        BlockFormat::Bc3 => Compression::Bc3,
        BlockFormat::Bc7 => Compression::Bc7,
        _ => return None,
    };
    if mipmap::recolours(options, settings) || !blocks.size.iter().all(|side| side.is_power_of_two()) {
        return None;
    }
    let smallest = blocks.size[0].max(blocks.size[1]).ilog2();
    let first = smallest - mipmap::longest_side(blocks.size, options, settings, max_side).ilog2();
    let last = if options.mipmaps { smallest } else { first };
    let levels = blocks.levels.get(first as usize..=last as usize)?.iter().map(|level| level.to_vec()).collect();
    Some(Levels::Blocks { compression, size: blocks.size.map(|side| (side >> first).max(1)), levels })
}
