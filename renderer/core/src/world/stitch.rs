//! Patches that share an edge must have the same vertices on it at every level of detail, or cracks open between them.

use super::patch::{Grid, halfway};
use glam::{IVec3, Vec3};
use rustc_hash::FxHashMap;

/// A patch is refined in halves, so this many rounds bring the coarsest edge up to the finest.
const ROUNDS: usize = 6;
/// A shared LOD error travels one patch along a row of patches in each round.
const SHARING_ROUNDS: usize = 64;
/// Only a vertex this near the middle of a span, for its length, bridges it. Else the edges merely share their ends.
const MAX_OFF_CENTRE: f32 = 0.3;

/// A group, and a position rounded so that two patches' copies of a vertex are equal.
type VertexKey = ([u32; 6], IVec3);

fn vertex_key(grid: &Grid, column: usize, row: usize) -> VertexKey {
    const STEPS_PER_UNIT: f32 = 4.0;
    /// Keeps the rounding's boundaries away from the round numbers that vertices have.
    const OFFSET: f32 = 0.37;
    let group: [Vec3; 2] = [grid.group.min, grid.group.max];
    let rounded = (grid.columns[column][row].position * STEPS_PER_UNIT + OFFSET).floor().as_ivec3();
    (bytemuck::cast(group), rounded)
}

/// Calls `visit` for the first and last row of each grid, then likewise with each grid on its side.
fn for_each_edge(grids: &mut [Grid], mut visit: impl FnMut(&mut Grid, usize)) {
    for grid in grids {
        for _ in 0..2 {
            for row in [0, grid.lod_error[1].len() - 1] {
                // An edge that is one point, as at the tip of a cone, meets nothing.
                if (1..grid.columns.len()).any(|column| vertex_key(grid, column, row) != vertex_key(grid, 0, row)) {
                    visit(grid, row);
                }
            }
            grid.transpose();
        }
    }
}

/// By the two ends of a span of an edge: the position and LOD error of a vertex that some patch has between them.
type Midpoints = FxHashMap<[VertexKey; 2], (Vec3, f32)>;

fn find_midpoints(grids: &mut [Grid]) -> Midpoints {
    let mut midpoints = Midpoints::default();
    for_each_edge(grids, |grid, row| {
        let last = grid.columns.len() - 1;
        for middle in 1..last {
            // The neighbour may be up to three halvings coarser.
            for reach in [1, 2, 4] {
                if reach > middle || middle + reach > last {
                    continue;
                }
                let [from, between, to] =
                    [middle - reach, middle, middle + reach].map(|column| vertex_key(grid, column, row));
                if from != to && from != between && to != between {
                    let midpoint = (grid.columns[middle][row].position, grid.lod_error[0][middle]);
                    midpoints.insert([from, to], midpoint);
                    midpoints.insert([to, from], midpoint);
                }
            }
        }
    });
    midpoints
}

/// Gives an edge a column at each midpoint that it lacks.
fn insert_midpoints(grid: &mut Grid, row: usize, midpoints: &Midpoints, spare_vertices: &mut usize) {
    let height = grid.lod_error[1].len();
    for column in (1..grid.columns.len()).rev() {
        let span = [column - 1, column];
        let Some(&(position, lod_error)) = midpoints.get(&span.map(|end| vertex_key(grid, end, row))) else { continue };
        let [from, to] = span.map(|end| grid.columns[end][row].position);
        let bridges_span = position.distance(from.midpoint(to)) < from.distance(to) * MAX_OFF_CENTRE;
        if bridges_span && *spare_vertices >= height {
            let mut line = halfway(&grid.columns[column - 1], &grid.columns[column]);
            line[row].position = position;
            grid.columns.insert(column, line);
            grid.lod_error[0].insert(column, lod_error);
            *spare_vertices -= height;
        }
    }
}

/// Adds at most about `spare_vertices`.
pub fn close_cracks(grids: &mut [Grid], mut spare_vertices: usize) {
    for _ in 0..ROUNDS {
        let midpoints = find_midpoints(grids);
        let before = spare_vertices;
        for_each_edge(grids, |grid, row| insert_midpoints(grid, row, &midpoints, &mut spare_vertices));
        if spare_vertices == before {
            break;
        }
    }
    share_lod_errors(grids);
}

/// Lines that meet at a vertex are kept as long as either needs to be.
fn share_lod_errors(grids: &mut [Grid]) {
    let mut least: FxHashMap<VertexKey, f32> = FxHashMap::default();
    for _ in 0..SHARING_ROUNDS {
        let mut changed = false;
        for_each_edge(grids, |grid, row| {
            for column in 1..grid.columns.len() - 1 {
                let own = grid.lod_error[0][column];
                let shared = least.entry(vertex_key(grid, column, row)).or_insert(own);
                changed |= *shared != own;
                *shared = shared.min(own);
                grid.lod_error[0][column] = *shared;
            }
        });
        if !changed {
            break;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::vec3;
    use vkarena_formats::bsp::Vertex;

    /// Both bend along x. The edge at y = 0 is common; the other edge's bend decides how finely each is cut.
    fn bent(y: f32, far_bend: f32) -> Grid {
        let row = |y: f32, bend: f32| [vec3(0.0, y, 0.0), vec3(200.0, y, bend), vec3(400.0, y, 0.0)];
        let control = [row(0.0, 7.0), row(y / 2.0, 7.0), row(y, far_bend)].concat();
        let control: Vec<_> = control.into_iter().map(|position| Vertex { position, ..Vertex::default() }).collect();
        Grid::new(&control, 3, Default::default(), 4.0)
    }

    #[test]
    fn a_shared_edge_has_the_same_vertices_at_every_level() {
        let edge = |grid: &Grid, threshold: f32| -> Vec<Vec3> {
            grid.columns
                .iter()
                .zip(&grid.lod_error[0])
                .filter(|(_, error)| **error <= threshold)
                .map(|(line, _)| line[0].position)
                .collect()
        };
        let mut grids = [bent(100.0, 7.0), bent(-100.0, 120.0)];
        assert_ne!(edge(&grids[0], 99.0), edge(&grids[1], 99.0));
        close_cracks(&mut grids, 1000);
        for threshold in [0.0, 0.02, 0.05, 0.1, 0.3, 1.0, 99.0] {
            assert_eq!(edge(&grids[0], threshold), edge(&grids[1], threshold), "{threshold}");
        }
        assert!(edge(&grids[0], 0.0).len() < edge(&grids[0], 99.0).len());
    }
}
