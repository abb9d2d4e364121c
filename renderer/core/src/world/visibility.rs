//! Which surfaces an eye can see: those in leaves that the map's visibility data, its doors and the frustum allow.

use super::World;
use glam::Vec3;
use vkarena_formats::bsp::Child;
use vkarena_space::{Bounds, Frustum, Side};

/// What the marks depend on.
#[derive(Clone, Copy, PartialEq)]
struct Standpoint {
    cluster: Option<u32>,
    closed_areas: [u8; 32],
}

#[derive(Clone, Copy)]
struct Visit {
    child: Child,
    /// A bit for each plane of the frustum that the parent was not wholly inside of.
    cutting: u8,
}

/// One eye's marks in the tree. They are kept until it moves to another cluster or a door moves.
#[derive(Default)]
pub struct Sight {
    standpoint: Option<Standpoint>,
    open_leaves: Vec<bool>,
    open_nodes: Vec<bool>,
    /// Children before their parents.
    bottom_up: Vec<u32>,
    /// By surface: whether it is in `found`.
    is_found: Vec<bool>,
    pending: Vec<Visit>,
    pub found: Vec<u32>,
    /// Around the leaves of the last walk.
    pub extent: Option<Bounds>,
}

impl Sight {
    pub fn new(world: &World) -> Self {
        let mut bottom_up = Vec::new();
        let mut pending = vec![world.root()];
        while let Some(child) = pending.pop() {
            if let Child::Node(node) = child {
                bottom_up.push(node);
                pending.extend(world.nodes[node as usize].children);
            }
        }
        bottom_up.reverse();
        Self {
            open_leaves: vec![false; world.leaves.len()],
            open_nodes: vec![false; world.nodes.len()],
            bottom_up,
            is_found: vec![false; world.surfaces.len()],
            pending: Vec::with_capacity(256),
            found: Vec::with_capacity(world.surfaces.len()),
            ..Self::default()
        }
    }

    fn is_open(&self, child: Child) -> bool {
        match child {
            Child::Node(node) => self.open_nodes[node as usize],
            Child::Leaf(leaf) => self.open_leaves[leaf as usize],
        }
    }

    pub fn sees_leaf(&self, world: &World, leaf: u32, frustum: Option<&Frustum>) -> bool {
        let bounds = &world.leaves[leaf as usize].bounds;
        self.open_leaves[leaf as usize] && frustum.is_none_or(|frustum| frustum.touches(bounds))
    }

    pub fn has_standpoint(&self) -> bool {
        self.standpoint.is_some()
    }

    /// Without an origin, or from inside a wall, every leaf is open.
    pub fn stand_at(&mut self, world: &World, origin: Option<Vec3>, closed_areas: [u8; 32]) {
        let cluster = origin.and_then(|origin| world.leaf_at(origin).cluster);
        if self.standpoint.replace(Standpoint { cluster, closed_areas }) == self.standpoint {
            return;
        }
        let is_closed = |area: u32| closed_areas.get(area as usize / 8).is_some_and(|bits| bits >> (area % 8) & 1 != 0);
        for (open, leaf) in self.open_leaves.iter_mut().zip(&world.leaves) {
            *open =
                cluster.is_none() || (world.clusters_see(cluster, leaf.cluster) && !leaf.area.is_some_and(is_closed));
        }
        for index in 0..self.bottom_up.len() {
            let node = self.bottom_up[index] as usize;
            self.open_nodes[node] = world.nodes[node].children.iter().any(|&child| self.is_open(child));
        }
    }

    /// Lists each surface of the open leaves in the frustum once, nearest leaves first, in [`Self::found`].
    pub fn walk(&mut self, world: &World, eye: Vec3, frustum: Option<&Frustum>) {
        let planes = frustum.map_or(&[][..], |frustum| &frustum.planes);
        self.found.clear();
        self.is_found.fill(false);
        self.extent = None;
        self.pending.push(Visit { child: world.root(), cutting: u8::MAX });
        'tree: while let Some(mut visit) = self.pending.pop() {
            if !self.is_open(visit.child) {
                continue;
            }
            let bounds = match visit.child {
                Child::Node(node) => &world.nodes[node as usize].bounds,
                Child::Leaf(leaf) => &world.leaves[leaf as usize].bounds,
            };
            for (bit, plane) in planes.iter().enumerate() {
                match if visit.cutting >> bit & 1 == 0 { Side::Front } else { plane.side_of(bounds) } {
                    Side::Back => continue 'tree,
                    Side::Front => visit.cutting &= !(1 << bit),
                    Side::Both => {}
                }
            }
            match visit.child {
                Child::Node(node) => {
                    let node = &world.nodes[node as usize];
                    let sides = node.children.map(|child| Visit { child, ..visit });
                    let near = usize::from(node.plane.height_of(eye) < 0.0);
                    self.pending.extend([sides[1 - near], sides[near]]);
                }
                Child::Leaf(leaf) => {
                    self.extent = Some(self.extent.map_or(*bounds, |extent| extent.union(*bounds)));
                    for &surface in &world.leaf_surfaces[world.leaves[leaf as usize].surfaces.clone()] {
                        if !std::mem::replace(&mut self.is_found[surface as usize], true) {
                            self.found.push(surface);
                        }
                    }
                }
            }
        }
    }
}
