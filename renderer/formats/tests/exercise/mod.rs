//! Parses any bytes, then checks what the parser promises of its result. Shared by the property tests and the fuzzers.
//! Each function answers whether the bytes were accepted.
#![allow(dead_code, reason = "each fuzzer uses one function")]

use vkarena_formats::model::Vertices;
use vkarena_formats::{bsp, entities, font, limits, model, path, picture, script, search_path, skin, text};

pub fn bsp(bytes: &[u8]) -> bool {
    let Ok(map) = bsp::parse(bytes) else { return false };
    for surface in &map.surfaces {
        let vertices = &map.vertices[surface.vertices.clone()];
        assert!(
            map.indices[surface.indices.clone()].iter().all(|&index| vertices[index as usize].position.is_finite())
        );
        assert!((surface.material as usize) < map.materials.len());
    }
    for leaf in &map.leaves {
        assert!(map.leaf_surfaces[leaf.surfaces.clone()].iter().all(|&index| (index as usize) < map.surfaces.len()));
        if let (Some(visibility), Some(cluster)) = (&map.visibility, leaf.cluster) {
            visibility.sees(cluster, cluster);
        }
    }
    let (mut pending, mut steps) = (vec![bsp::Child::Node(0); map.nodes.len().min(1)], 0);
    while let Some(child) = pending.pop() {
        steps += 1;
        assert!(steps <= 2 * map.nodes.len() + 1, "the tree is no tree");
        match child {
            bsp::Child::Node(node) => pending.extend(map.nodes[node as usize].children),
            bsp::Child::Leaf(leaf) => assert!((leaf as usize) < map.leaves.len()),
        }
    }
    true
}

pub fn model(bytes: &[u8]) -> bool {
    let Ok(model) = model::parse(bytes) else { return false };
    let mut joints = Vec::new();
    model.rig.skinning([0, usize::MAX], 0.5, &mut joints);
    model.rig.tag("tag_weapon", [usize::MAX, 0], 0.5);
    for mesh in model.levels.iter().flatten() {
        let count = match &mesh.vertices {
            Vertices::Morphed { uvs, frames } => {
                assert_eq!(frames.len(), uvs.len() * model.frames.len());
                uvs.len()
            }
            Vertices::Skinned(vertices) => {
                assert!(vertices.iter().flat_map(|vertex| vertex.joints).all(|j| usize::from(j) < joints.len()));
                vertices.len()
            }
        };
        assert!(mesh.indices.len() % 3 == 0 && mesh.indices.iter().all(|&index| (index as usize) < count));
    }
    true
}

pub fn picture(bytes: &[u8]) -> bool {
    assert!(picture::Blocks::of(bytes).is_none_or(|blocks| blocks.levels.iter().all(|level| !level.is_empty())));
    let Ok(picture) = picture::Picture::decode(bytes) else { return false };
    assert_eq!(picture.pixels.len(), picture.width as usize * picture.height as usize);
    assert!((1..=limits::IMAGE_PIXELS).contains(&picture.pixels.len()));
    true
}

pub fn script(bytes: &[u8]) -> bool {
    let mut library = script::Library::default();
    let accepted = library.add_file("any.shader", bytes).is_ok();
    for name in library.names() {
        let script = library.find(name, &mut Vec::new()).expect("a listed name is defined");
        assert!(script.stages.len() <= limits::STAGES && script.deforms.len() <= limits::MODIFIERS);
    }
    accepted
}

/// Such a file is refused, though its definitions are kept.
pub fn titled_script(bytes: &[u8]) -> bool {
    !script(bytes)
}

pub fn skin(bytes: &[u8]) -> bool {
    skin::parse(bytes).inspect(|pairs| assert!(pairs.iter().all(|pair| !pair.surface.is_empty()))).is_ok()
}

pub fn entities(bytes: &[u8]) -> bool {
    let Ok(text) = text::decode(bytes) else { return false };
    for entity in entities::parse(&text) {
        assert!(entity.vector("origin").is_none_or(|origin| origin.is_finite()));
    }
    true
}

pub fn font(bytes: &[u8]) -> bool {
    font::parse(bytes).inspect(|font| assert_eq!(font.glyphs.len(), 256)).is_ok()
}

pub fn pk3(bytes: &[u8]) -> bool {
    let mut files = search_path::SearchPath::default();
    let accepted = files.add_archive_bytes(bytes.to_vec()).is_ok();
    for name in files.list("scripts", "").into_iter().take(8) {
        assert!(path::checked(&name).is_ok());
        assert!(files.read(&name).ok().flatten().is_none_or(|bytes| bytes.len() <= limits::FILE_BYTES));
    }
    accepted
}
