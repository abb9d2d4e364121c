//! The viewer in a window on Windows.
#![cfg(windows)]

mod folder;

use folder::Folder;
use std::collections::HashSet;
use std::fs;
use vkarena_formats::picture::Picture;

#[test]
fn the_viewer_draws_the_same_when_the_driver_sends_messages() {
    let folder = Folder::new();
    folder.add(&folder::built("vkarena.exe"), "vkarena.exe");
    folder.add(&folder::sdl(), "SDL2.dll");
    let mut command = folder.command("vkarena.exe");
    let size = "+set r_fullscreen 0 +set r_mode -1 +set r_customwidth 320 +set r_customheight 240";
    command.args(size.split(' ')).args("+map vkarena +screenshot shot.tga +quit".split(' '));
    let mut pictures = Vec::new();
    folder.run_with_each_loader(command, |_| {
        pictures.push(Picture::decode(&fs::read(folder.path("shot.tga")).unwrap()).unwrap().pixels);
        fs::remove_file(folder.path("shot.tga")).unwrap();
    });
    assert!(pictures[0].iter().collect::<HashSet<_>>().len() > 1000);
    assert!(pictures[0] == pictures[1]);
}
