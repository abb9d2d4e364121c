//! Writes the arena into a folder: `cargo run -p vkarena-mapgen -- baseq3`.

use std::{env, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or(io::Error::other("usage: vkarena-mapgen FOLDER"))?);
    for (name, bytes) in vkarena_mapgen::arena::files() {
        let file = folder.join(name);
        fs::create_dir_all(file.parent().unwrap_or(&folder))?;
        fs::write(file, bytes)?;
    }
    Ok(())
}
