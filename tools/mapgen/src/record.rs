//! Appends little-endian fields to a file.

use glam::Vec3;
use std::f32::consts::TAU;

/// The length of a name in a map or a model.
pub const MAX_QPATH: usize = 64;

/// A direction as the light grid and MD3 store it: the angles from +z and around z, in 256ths of a turn.
pub fn pack_direction(polar: f32, azimuth: f32) -> [u8; 2] {
    [polar, azimuth].map(|angle| (angle / TAU * 256.0).round() as i32 as u8)
}

pub trait Record {
    fn ints(&mut self, values: &[i32]) -> &mut Self;
    /// Counts, offsets and indices, of 32 bits each.
    fn sizes(&mut self, values: &[usize]) -> &mut Self;
    fn floats(&mut self, values: &[f32]) -> &mut Self;
    fn vectors(&mut self, values: &[Vec3]) -> &mut Self;
    /// Padded with zeros to `length`.
    fn name(&mut self, name: &str, length: usize) -> &mut Self;
}

impl Record for Vec<u8> {
    fn ints(&mut self, values: &[i32]) -> &mut Self {
        self.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        self
    }

    fn sizes(&mut self, values: &[usize]) -> &mut Self {
        self.extend(values.iter().flat_map(|&value| (value as u32).to_le_bytes()));
        self
    }

    fn floats(&mut self, values: &[f32]) -> &mut Self {
        self.extend(values.iter().flat_map(|value| value.to_le_bytes()));
        self
    }

    fn vectors(&mut self, values: &[Vec3]) -> &mut Self {
        self.floats(bytemuck::cast_slice(values))
    }

    fn name(&mut self, name: &str, length: usize) -> &mut Self {
        self.extend(name.bytes().chain(std::iter::repeat(0)).take(length));
        self
    }
}
