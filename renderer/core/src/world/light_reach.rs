//! Which surfaces the classic dynamic lights fall on.
//!
//! This imitates two accidents of the stock renderer, since they decide whether whole floors light up. It asks only the
//! first leaf that it finds a surface in whether a light is near. And it lights batches, not surfaces: a surface gets
//! every light of the others in its batch, even one that they kept from an earlier frame.

use super::{Surface, SurfaceKind, World};
use crate::Light;
use vkarena_formats::bsp::Child;

/// A bit for each of the first lights of a scene.
type LightBits = u32;
/// Room for a walk of the tree, so that a frame does not allocate.
const USUAL_TREE_DEPTH: usize = 256;

/// The stock renderer sorts the surfaces that it found a light for apart from the others, so a batch has two halves.
#[derive(Clone, Copy, Default)]
struct BatchLights {
    of_unlit: LightBits,
    of_lit: LightBits,
}

#[derive(Default)]
pub struct LightReach {
    /// By surface: the lights that were found the last time that one was near.
    kept: Vec<LightBits>,
    /// By surface: whether a light was found in this view.
    is_lit: Vec<bool>,
    lit: Vec<u32>,
    by_batch: Vec<BatchLights>,
    pending: Vec<(Child, LightBits)>,
}

fn lights_in(bits: LightBits, lights: &[Light]) -> impl Iterator<Item = (LightBits, &Light)> {
    let remaining = std::iter::successors(Some(bits), |&bits| Some(bits & bits.wrapping_sub(1)));
    remaining
        .take_while(|&bits| bits != 0)
        .map(|bits| (1 << bits.trailing_zeros(), &lights[bits.trailing_zeros() as usize]))
}

fn reaches(light: &Light, surface: &Surface) -> bool {
    match surface.kind {
        SurfaceKind::Face(plane) => plane.height_of(light.origin).abs() <= light.radius,
        SurfaceKind::Patch(_) => light.bounds().touches(&surface.bounds),
        SurfaceKind::Mesh => true,
        SurfaceKind::Flare { .. } => false,
    }
}

impl LightReach {
    pub const MAX_LIGHTS: usize = LightBits::BITS as usize - 1;

    pub fn new(world: &World) -> Self {
        let count = world.surfaces.len();
        Self {
            kept: vec![0; count],
            is_lit: vec![false; count],
            lit: Vec::with_capacity(count),
            by_batch: vec![BatchLights::default(); world.batch_count],
            pending: Vec::with_capacity(USUAL_TREE_DEPTH),
        }
    }

    /// Finds the lights of the surfaces in one view. There are at most [`Self::MAX_LIGHTS`].
    pub fn update(
        &mut self,
        world: &World,
        lights: &[Light],
        in_view: impl Iterator<Item = u32>,
        sees_leaf: impl Fn(u32) -> bool,
        faces_eye: impl Fn(&Surface) -> bool,
    ) {
        for surface in self.lit.drain(..) {
            self.is_lit[surface as usize] = false;
        }
        self.pending.push((world.root(), (1 << lights.len()) - 1));
        while let Some((child, bits)) = self.pending.pop() {
            match child {
                Child::Node(node) => {
                    let node = &world.nodes[node as usize];
                    let [mut front, mut back] = node.children.map(|child| (child, bits));
                    for (bit, light) in lights_in(bits, lights) {
                        let height = node.plane.height_of(light.origin);
                        if height.abs() >= light.radius {
                            let (_, far_side_bits) = if height > 0.0 { &mut back } else { &mut front };
                            *far_side_bits &= !bit;
                        }
                    }
                    self.pending.extend([front, back].into_iter().filter(|&(_, bits)| bits != 0));
                }
                Child::Leaf(leaf) if sees_leaf(leaf) => {
                    for &index in world.surfaces_in(leaf) {
                        let surface = &world.surfaces[index as usize];
                        let first_leaf =
                            || world.leaves_of(index).iter().find(|&&other| other == leaf || sees_leaf(other));
                        if faces_eye(surface) && first_leaf() == Some(&leaf) {
                            self.light_surface(index, surface, lights_in(bits, lights));
                        }
                    }
                }
                Child::Leaf(_) => {}
            }
        }
        self.by_batch.fill(BatchLights::default());
        for index in in_view.chain(self.lit.iter().copied()).map(|index| index as usize) {
            if self.kept[index] != 0 {
                let batch = &mut self.by_batch[world.surfaces[index].batch as usize];
                let half = if self.is_lit[index] { &mut batch.of_lit } else { &mut batch.of_unlit };
                *half |= self.kept[index];
            }
        }
    }

    fn light_surface<'a>(&mut self, index: u32, surface: &Surface, near: impl Iterator<Item = (LightBits, &'a Light)>) {
        let bits = near.filter(|(_, light)| reaches(light, surface)).fold(0, |bits, (bit, _)| bits | bit);
        self.kept[index as usize] = bits;
        if bits != 0 && !self.is_lit[index as usize] {
            self.is_lit[index as usize] = true;
            self.lit.push(index);
        }
    }

    /// Whether the light with this index may fall on a surface that is in view.
    pub fn allows(&self, world: &World, surface: u32, light: u8) -> bool {
        let batch = self.by_batch[world.surfaces[surface as usize].batch as usize];
        let bits = if self.is_lit[surface as usize] { batch.of_lit } else { batch.of_unlit };
        bits >> light & 1 != 0
    }
}
