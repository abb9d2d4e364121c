//! The arena in the repository is what the generator makes.

#[test]
fn the_arena_is_reproducible_and_small() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../baseq3");
    let files = vkarena_mapgen::arena::files();
    for (name, bytes) in &files {
        let is_same = std::fs::read(folder.join(name)).unwrap() == *bytes;
        assert!(is_same, "{name} differs; run: cargo run -p vkarena-mapgen -- baseq3");
    }
    assert!(files.iter().map(|file| file.1.len()).sum::<usize>() < 1_990_000);
}
