//! Impact marks: the pieces of the world that a polygon lands on.

use super::{Kind, World};
use crate::assets::materials::Materials;
use glam::Vec3;
use vkarena_formats::bsp::{Child, SurfaceFlags};
use vkarena_space::{Bounds, Plane, Side};

/// How far before and behind the polygon a surface may be.
const REACH: [f32; 2] = [32.0, 20.0];
const MAX_CORNERS: usize = 64;
const MAX_SURFACES: usize = 256;

/// Memory that is kept from one mark to the next.
#[derive(Default)]
pub struct Marker {
    pending: Vec<Child>,
    surfaces: Vec<u32>,
    planes: Vec<Plane>,
    piece: Vec<Vec3>,
}

impl Marker {
    fn find_surfaces(&mut self, world: &World, bounds: &Bounds) {
        self.surfaces.clear();
        self.pending.push(world.root());
        while let Some(child) = self.pending.pop() {
            match child {
                Child::Node(node) => {
                    let node = &world.nodes[node as usize];
                    let side = node.plane.side_of(bounds);
                    self.pending.extend((side != Side::Front).then_some(node.children[1]));
                    self.pending.extend((side != Side::Back).then_some(node.children[0]));
                }
                Child::Leaf(leaf) => {
                    for &surface in &world.leaf_surfaces[world.leaves[leaf as usize].surfaces.clone()] {
                        let touches = world.surfaces[surface as usize].bounds.touches(&bounds.grown(REACH[0]));
                        if touches && self.surfaces.len() < MAX_SURFACES && !self.surfaces.contains(&surface) {
                            self.surfaces.push(surface);
                        }
                    }
                }
            }
        }
    }

    /// Calls `keep` with each piece until it answers false.
    pub fn project(
        &mut self,
        (world, materials): (&World, &Materials),
        (corners, projection): (&[Vec3], Vec3),
        on_meshes: bool,
        mut keep: impl FnMut(&[Vec3]) -> bool,
    ) {
        let corners = &corners[..corners.len().min(MAX_CORNERS)];
        let (Some(&first), Some(along)) = (corners.first(), projection.try_normalize()) else { return };
        let bounds = Bounds::of(corners.iter().flat_map(|&corner| [corner + projection, corner - along * REACH[1]]));
        self.find_surfaces(world, &bounds);
        let edges = corners.iter().zip(corners.iter().cycle().skip(1));
        self.planes.clear();
        self.planes.extend(edges.map(|(&from, &to)| Plane::through(from, along.cross(to - from).normalize_or_zero())));
        self.planes.extend([
            Plane::through(first - along * REACH[0], along),
            Plane::through(first + along * REACH[1], -along),
        ]);

        for surface in self.surfaces.iter().map(|&surface| &world.surfaces[surface as usize]) {
            let script = &materials[surface.material].script;
            let takes_marks = match surface.kind {
                _ if script.is_fog || script.flags.intersects(SurfaceFlags::NO_IMPACT | SurfaceFlags::NO_MARKS) => {
                    false
                }
                Kind::Face(plane) => plane.side_of(&bounds) == Side::Both && plane.normal.dot(along) <= -0.5,
                Kind::Patch(_) => true,
                Kind::Mesh => on_meshes,
                Kind::Flare { .. } => false,
            };
            for triangle in world.triangles_of(surface).take_while(|_| takes_marks) {
                if matches!(surface.kind, Kind::Patch(_)) && Plane::of_triangle(triangle).normal.dot(along) >= -0.1 {
                    continue;
                }
                self.piece.clear();
                self.piece.extend(triangle);
                self.planes.iter().for_each(|plane| plane.clip(&mut self.piece, 0.5));
                if !self.piece.is_empty() && !keep(&self.piece) {
                    return;
                }
            }
        }
    }
}
