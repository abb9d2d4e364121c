//! An IBSP 46 file: a header, and 17 lumps that are mostly arrays of records.

use crate::record::Record;
use std::ops::{Index, IndexMut};
use vkarena_formats::bsp::LIGHTMAP_SIDE;

const VERSION: i32 = 46;
const LUMP_COUNT: usize = 17;
/// The magic and the version, then an offset and a length for each lump.
const HEADER_BYTES: usize = 8 + LUMP_COUNT * 8;

/// The lumps, in the file's order.
#[derive(Clone, Copy)]
pub enum Lump {
    Entities,
    Materials,
    Planes,
    Nodes,
    Leaves,
    LeafSurfaces,
    LeafBrushes,
    Models,
    Brushes,
    BrushSides,
    Vertices,
    Indices,
    Fogs,
    Surfaces,
    Lightmaps,
    LightGrid,
    Visibility,
}

impl Lump {
    /// The size of one record. The entities and the PVS have none, and count in bytes.
    pub(crate) fn record_bytes(self) -> usize {
        match self {
            Self::Entities | Self::Visibility => 1,
            Self::LeafSurfaces | Self::LeafBrushes | Self::Indices => 4,
            Self::BrushSides | Self::LightGrid => 8,
            Self::Brushes => 12,
            Self::Planes => 16,
            Self::Nodes => 36,
            Self::Models => 40,
            Self::Vertices => 44,
            Self::Leaves => 48,
            Self::Materials | Self::Fogs => 72,
            Self::Surfaces => 104,
            Self::Lightmaps => LIGHTMAP_SIDE * LIGHTMAP_SIDE * 3,
        }
    }
}

/// A map whose lumps can still be changed, or damaged.
#[derive(Clone, Default)]
pub struct Compiled([Vec<u8>; LUMP_COUNT]);

impl Index<Lump> for Compiled {
    type Output = Vec<u8>;
    fn index(&self, lump: Lump) -> &Vec<u8> {
        &self.0[lump as usize]
    }
}

impl IndexMut<Lump> for Compiled {
    fn index_mut(&mut self, lump: Lump) -> &mut Vec<u8> {
        &mut self.0[lump as usize]
    }
}

impl Compiled {
    /// Overwrites the 32-bit word at `offset` bytes into a lump.
    pub fn poke(&mut self, lump: Lump, offset: usize, word: i32) -> &mut Self {
        self[lump][offset..offset + 4].copy_from_slice(&word.to_le_bytes());
        self
    }

    /// How many records a lump has, which is also the index of the next.
    pub(crate) fn count(&self, lump: Lump) -> usize {
        self[lump].len() / lump.record_bytes()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let mut header = b"IBSP".to_vec();
        header.ints(&[VERSION]);
        let mut body = Vec::new();
        for lump in &self.0 {
            header.sizes(&[HEADER_BYTES + body.len(), lump.len()]);
            body.extend(lump);
            body.resize(body.len().next_multiple_of(4), 0);
        }
        [header, body].concat()
    }
}
