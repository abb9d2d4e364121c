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

/// One eye's marks in the tree. They are kept until it moves to another cluster or a door moves.
#[derive(Default)]
pub struct Sight {
    standpoint: Option<Standpoint>,
    open_leaves: Vec<bool>,
    open_nodes: Vec<bool>,
    /// Children before their parents.
    bottom_up: Vec<u32>,
    /// The walk in which each surface was last met.
    met: Vec<u32>,
    walk: u32,
    pending: Vec<(Child, u8)>,
    /// Around the leaves of the last walk.
    pub extent: Option<Bounds>,
}

impl Sight {
    pub fn new(world: &World) -> Self {
        let mut bottom_up: Vec<u32> = (0..world.nodes.len().min(1) as u32).collect();
        let mut next = 0;
        while let Some(&node) = bottom_up.get(next) {
            let children = world.nodes[node as usize].children.into_iter();
            bottom_up
                .extend(children.filter_map(|child| if let Child::Node(node) = child { Some(node) } else { None }));
            next += 1;
        }
        bottom_up.reverse();
        let (open_leaves, open_nodes) = (vec![false; world.leaves.len()], vec![false; world.nodes.len()]);
        Self {
            open_leaves,
            open_nodes,
            bottom_up,
            met: vec![0; world.surfaces.len()],
            pending: Vec::with_capacity(256),
            ..Self::default()
        }
    }

    fn is_open(&self, child: Child) -> bool {
        match child {
            Child::Node(node) => self.open_nodes[node as usize],
            Child::Leaf(leaf) => self.open_leaves[leaf as usize],
        }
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

    /// Calls `visit` once for each surface of the open leaves in the frustum, nearest leaves first.
    pub fn walk(&mut self, world: &World, eye: Vec3, frustum: Option<&Frustum>, mut visit: impl FnMut(u32)) {
        let planes = frustum.map_or(&[][..], |frustum| &frustum.planes);
        (self.walk, self.extent) = (self.walk.wrapping_add(1), None);
        self.pending.push((world.root(), u8::MAX));
        // `cutting` has a bit for each plane that the parent was not wholly inside of.
        'tree: while let Some((child, mut cutting)) = self.pending.pop() {
            if !self.is_open(child) {
                continue;
            }
            let bounds = match child {
                Child::Node(node) => &world.nodes[node as usize].bounds,
                Child::Leaf(leaf) => &world.leaves[leaf as usize].bounds,
            };
            for (bit, plane) in planes.iter().enumerate() {
                match if cutting >> bit & 1 == 0 { Side::Front } else { plane.side_of(bounds) } {
                    Side::Back => continue 'tree,
                    Side::Front => cutting &= !(1 << bit),
                    Side::Both => {}
                }
            }
            match child {
                Child::Node(node) => {
                    let node = &world.nodes[node as usize];
                    let near = usize::from(node.plane.height_of(eye) < 0.0);
                    self.pending.extend([(node.children[1 - near], cutting), (node.children[near], cutting)]);
                }
                Child::Leaf(leaf) => {
                    self.extent = Some(self.extent.map_or(*bounds, |extent| extent.union(*bounds)));
                    for &surface in &world.leaf_surfaces[world.leaves[leaf as usize].surfaces.clone()] {
                        if std::mem::replace(&mut self.met[surface as usize], self.walk) != self.walk {
                            visit(surface);
                        }
                    }
                }
            }
        }
    }
}
