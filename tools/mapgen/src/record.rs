//! Appends little-endian fields to a file.

use glam::Vec3;

pub trait Record {
    fn ints(&mut self, values: &[i32]) -> &mut Self;
    fn sizes(&mut self, values: &[usize]) -> &mut Self;
    fn floats(&mut self, values: &[f32]) -> &mut Self;
    fn vectors(&mut self, values: &[Vec3]) -> &mut Self;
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
