//! Patches that share an edge must have the same vertices on it at every level of detail, or cracks open between them.

use super::patch::{Grid, halfway};
use glam::{IVec3, Vec3};
use rustc_hash::FxHashMap;

/// A patch is refined in halves, so this many rounds bring the coarsest edge up to the finest.
const ROUNDS: usize = 6;

/// A group, and a position rounded so that two patches' copies of a vertex are equal.
type Spot = ([u32; 6], IVec3);

fn spot(grid: &Grid, column: usize, row: usize) -> Spot {
    let group: [Vec3; 2] = [grid.group.min, grid.group.max];
    (bytemuck::cast(group), (grid.columns[column][row].position * 4.0 + 0.37).floor().as_ivec3())
}

/// Calls `visit` for the first and last row of each grid, then likewise with each grid on its side.
fn for_each_edge(grids: &mut [Grid], mut visit: impl FnMut(&mut Grid, usize)) {
    for grid in grids {
        for _ in 0..2 {
            for row in [0, grid.fineness[1].len() - 1] {
                // An edge that is one point, as at the tip of a cone, meets nothing.
                if (1..grid.columns.len()).any(|column| spot(grid, column, row) != spot(grid, 0, row)) {
                    visit(grid, row);
                }
            }
            grid.transpose();
        }
    }
}

/// Adds at most about `spare_vertices`.
pub fn close_cracks(grids: &mut [Grid], mut spare_vertices: usize) {
    for _ in 0..ROUNDS {
        let mut middles: FxHashMap<[Spot; 2], (Vec3, f32)> = FxHashMap::default();
        for_each_edge(grids, |grid, row| {
            let last = grid.columns.len() - 1;
            for (middle, reach) in (1..last).flat_map(|middle| [1, 2, 4].map(|reach| (middle, reach))) {
                if reach <= middle && middle + reach <= last {
                    let [from, to] = [middle - reach, middle + reach].map(|column| spot(grid, column, row));
                    let found = (grid.columns[middle][row].position, grid.fineness[0][middle]);
                    if ![to, spot(grid, middle, row)].contains(&from) && to != spot(grid, middle, row) {
                        middles.extend([([from, to], found), ([to, from], found)]);
                    }
                }
            }
        });
        let before = spare_vertices;
        for_each_edge(grids, |grid, row| {
            for column in (1..grid.columns.len()).rev() {
                if let Some(&(position, fineness)) = middles.get(&[spot(grid, column - 1, row), spot(grid, column, row)])
                    && let Some(left) = spare_vertices.checked_sub(grid.fineness[1].len())
                    // Only a vertex near the middle of the span bridges it; else the edges merely share their ends.
                    && let [from, to] = [column - 1, column].map(|column| grid.columns[column][row].position)
                    && position.distance(from.midpoint(to)) < from.distance(to) * 0.3
                {
                    let mut line = halfway(&grid.columns[column - 1], &grid.columns[column]);
                    line[row].position = position;
                    grid.columns.insert(column, line);
                    grid.fineness[0].insert(column, fineness);
                    spare_vertices = left;
                }
            }
        });
        if spare_vertices == before {
            break;
        }
    }
    share_fineness(grids);
}

/// Lines that meet at a vertex are kept as long as either needs to be.
fn share_fineness(grids: &mut [Grid]) {
    let mut least: FxHashMap<Spot, f32> = FxHashMap::default();
    // A change travels one patch along a row of patches in each round.
    for _ in 0..64 {
        let mut changed = false;
        for_each_edge(grids, |grid, row| {
            for column in 1..grid.columns.len() - 1 {
                let own = grid.fineness[0][column];
                let shared = least.entry(spot(grid, column, row)).or_insert(own);
                changed |= *shared != own;
                *shared = shared.min(own);
                grid.fineness[0][column] = *shared;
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
        let edge = |grid: &Grid, wanted: f32| -> Vec<Vec3> {
            grid.columns
                .iter()
                .zip(&grid.fineness[0])
                .filter(|(_, fine)| **fine <= wanted)
                .map(|(line, _)| line[0].position)
                .collect()
        };
        let mut grids = [bent(100.0, 7.0), bent(-100.0, 120.0)];
        assert_ne!(edge(&grids[0], 99.0), edge(&grids[1], 99.0));
        close_cracks(&mut grids, 1000);
        for wanted in [0.0, 0.02, 0.05, 0.1, 0.3, 1.0, 99.0] {
            assert_eq!(edge(&grids[0], wanted), edge(&grids[1], wanted), "{wanted}");
        }
        assert!(edge(&grids[0], 0.0).len() < edge(&grids[0], 99.0).len());
    }
}
