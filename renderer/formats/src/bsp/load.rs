use super::*;
use crate::error::{Result, at_most, invalid};
use crate::reader::Reader;
use crate::{limits, text};

const LUMPS: [&str; 17] = [
    "entities",
    "materials",
    "planes",
    "nodes",
    "leaves",
    "leaf surfaces",
    "leaf brushes",
    "models",
    "brushes",
    "brush sides",
    "vertices",
    "indices",
    "fogs",
    "surfaces",
    "lightmaps",
    "light grid",
    "visibility",
];

fn records<'a, T>(
    mut lump: Reader<'a>,
    stride: usize,
    read: impl FnMut(&mut Reader<'a>) -> Result<T>,
) -> Result<Vec<T>> {
    lump.table(lump.rest().len() / stride, stride, read)
}

fn integer_bounds(record: &mut Reader) -> Result<Bounds> {
    let mut corner = || record.several(Reader::i32).map(|corner: [i32; 3]| Vec3::from(corner.map(|c| c as f32)));
    Ok(Bounds { min: corner()?, max: corner()? })
}

/// Reads and checks a map. Quake Live's version 47 has the same layout and is accepted.
pub fn parse(bytes: &[u8]) -> Result<Map> {
    let file = Reader::new(bytes, "header");
    let mut header = file;
    header.magic(b"IBSP", &[46, 47], "IBSP")?;
    let mut lumps = [file; 17];
    for (lump, part) in lumps.iter_mut().zip(LUMPS) {
        let [offset, length] = header.sizes()?;
        *lump = Reader::new(if length == 0 { &[] } else { file.at(offset, part)?.bytes(length)? }, part);
    }
    let [entities, materials, planes, nodes, leaves, leaf_surfaces, _, models, brushes, sides, rest @ ..] = lumps;
    let [vertices, indices, fogs, surfaces, lightmaps, light_grid, visibility] = rest;

    let planes = records(planes, 16, |plane| Ok(Plane { normal: plane.position()?, distance: plane.f32()? }))?;
    let mut map = Map {
        entities: text::decode(entities.rest())?.trim_end_matches('\0').to_owned(),
        materials: records(materials, 72, |material| {
            let name = material.name(64)?;
            Ok(MaterialName { name, flags: SurfaceFlags::from_bits_truncate(material.i32()? as u32) })
        })?,
        vertices: records(vertices, 44, read_vertex)?,
        indices: records(indices, 4, |index| Ok(index.i32()? as u32))?,
        fogs: records(fogs, 72, |fog| read_fog(fog, brushes, sides, &planes))?,
        lightmaps: lightmaps.rest().to_vec(),
        light_grid: records(light_grid, 8, |cell| Ok(bytemuck::cast(cell.array::<8>()?)))?,
        visibility: read_visibility(visibility)?,
        ..Map::default()
    };
    let mut totals = [0; 2];
    map.surfaces = records(surfaces, 104, |surface| read_surface(surface, &map, &mut totals))?;
    map.leaf_surfaces = records(leaf_surfaces, 4, |entry| entry.index(map.surfaces.len(), "surface"))?;
    map.models = records(models, 40, |model| {
        Ok(InlineModel { bounds: model.bounds()?, surfaces: model.range(map.surfaces.len(), "surfaces")? })
    })?;
    map.leaves = records(leaves, 48, |leaf| {
        let (cluster, area) = (leaf.i32()?.try_into().ok(), leaf.i32()?.try_into().ok());
        let bounds = integer_bounds(leaf)?;
        Ok(Leaf { cluster, area, bounds, surfaces: leaf.range(map.leaf_surfaces.len(), "leaf surfaces")? })
    })?;
    let references =
        map.leaves.iter().map(|leaf| leaf.surfaces.len()).chain(map.models.iter().map(|m| m.surfaces.len()));
    at_most(references.sum(), limits::MAP_INDICES, "references to surfaces")?;
    let node_count = nodes.rest().len() / 36;
    map.nodes = records(nodes, 36, |node| {
        let plane = planes[node.index(planes.len(), "plane")? as usize];
        let mut child = || match node.i32()? {
            index @ 0.. => node.check_index(index, node_count, "node").map(Child::Node),
            index => node.check_index(!index, map.leaves.len(), "leaf").map(Child::Leaf),
        };
        Ok(Node { plane, children: [child()?, child()?], bounds: integer_bounds(node)? })
    })?;
    if map.leaves.is_empty() || map.models.is_empty() {
        return Err(invalid("the map has no leaves or no world model"));
    }
    check_tree(&map.nodes)?;
    Ok(map)
}

fn read_vertex(vertex: &mut Reader) -> Result<Vertex> {
    Ok(Vertex {
        position: vertex.position()?,
        uv: vertex.vec2()?,
        lightmap_uv: vertex.vec2()?,
        normal: vertex.vec3()?,
        colour: vertex.array()?,
    })
}

fn read_surface(record: &mut Reader, map: &Map, [vertex_total, index_total]: &mut [usize; 2]) -> Result<Surface> {
    let material = record.index(map.materials.len(), "material")?;
    // Compilers write fog 0 on flares of maps that have no fog.
    let fog = u32::try_from(record.i32()?).ok().filter(|&fog| (fog as usize) < map.fogs.len());
    let kind = record.i32()?;
    let vertices = record.range(map.vertices.len(), "vertices")?;
    let mut indices = record.range(map.indices.len(), "indices")?;
    indices.end -= indices.len() % 3;
    let lightmap = record.i32()?;
    record.bytes(16)?;
    let [origin, first, second, normal] = record.several(Reader::vec3)?;
    let shape = match kind {
        1 => Shape::Face { normal },
        2 => {
            let [width, height] = record.sizes()?;
            at_most(width.max(height), limits::PATCH_SIDE, "control points a side")?;
            if width.min(height) < 3 || width % 2 == 0 || height % 2 == 0 || width * height > vertices.len() {
                return Err(invalid(format_args!("a patch of {width} x {height} has {} vertices", vertices.len())));
            }
            indices = 0..0;
            Shape::Patch { width, height, group: Bounds { min: first, max: second } }
        }
        3 => Shape::Mesh,
        4 => Shape::Flare { origin, colour: first, normal },
        _ => return Err(invalid(format_args!("a surface is of the unknown kind {kind}"))),
    };
    *vertex_total = at_most(*vertex_total + vertices.len(), limits::MAP_VERTICES, "vertices")?;
    *index_total = at_most(*index_total + indices.len(), limits::MAP_INDICES, "indices")?;
    for &index in &map.indices[indices.clone()] {
        record.check_index(index as i32, vertices.len(), "vertex")?;
    }
    Ok(Surface { material, fog, lightmap, vertices, indices, shape })
}

/// A fog names a brush, whose first six sides are -x, +x, -y, +y, -z and +z.
fn read_fog(record: &mut Reader, brushes: Reader, sides: Reader, planes: &[Plane]) -> Result<Fog> {
    let material = record.name(64)?;
    let Ok(brush) = usize::try_from(record.i32()?) else {
        return Ok(Fog { material, bounds: Bounds::around(Vec3::ZERO, limits::COORDINATE as f32), surface: None });
    };
    let first_side = brushes.at(brush * 12, "brushes")?.size()?;
    let plane = |side: usize| -> Result<Plane> {
        Ok(planes[sides.at((first_side + side) * 8, "brush sides")?.index(planes.len(), "plane")? as usize])
    };
    let corner = |side: usize| -> Result<Vec3> {
        Ok(Vec3::new(plane(side)?.distance, plane(side + 2)?.distance, plane(side + 4)?.distance))
    };
    let surface = usize::try_from(record.i32()?).ok().map(plane).transpose()?;
    Ok(Fog { material, bounds: Bounds { min: -corner(0)?, max: corner(1)? }, surface })
}

fn read_visibility(mut lump: Reader) -> Result<Option<Pvs>> {
    if lump.rest().is_empty() {
        return Ok(None);
    }
    let [clusters, row_bytes] = lump.sizes()?;
    if row_bytes < clusters.div_ceil(8) {
        return Err(invalid(format_args!("{row_bytes} bytes of visibility cannot hold {clusters} clusters")));
    }
    Ok(Some(Pvs { clusters, row_bytes, bits: lump.bytes(clusters.saturating_mul(row_bytes))?.to_vec() }))
}

/// No node may be reached twice, so a walk from the root ends and takes linear time.
fn check_tree(nodes: &[Node]) -> Result<()> {
    let mut reached = vec![false; nodes.len()];
    let mut pending = if nodes.is_empty() { vec![] } else { vec![(0, 1)] };
    while let Some((index, depth)) = pending.pop() {
        at_most(depth, limits::TREE_DEPTH, "levels of tree")?;
        if std::mem::replace(&mut reached[index], true) {
            return Err(invalid(format_args!("the tree has a cycle: node {index} is reached twice")));
        }
        for child in nodes[index].children {
            if let Child::Node(child) = child {
                pending.push((child as usize, depth + 1));
            }
        }
    }
    Ok(())
}
