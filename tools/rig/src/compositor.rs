//! A private Wayland compositor. Each output is a window of a private X server, which gives it a real mouse and
//! keyboard, and shows what the screen would.

use crate::{Display, Process, Result};
use std::process::Command;
use tempfile::TempDir;
use vkarena_formats::picture::Picture;

const SOCKET: &str = "wayland-rig";
const CONFIG: &str = "[shell]\nlocking=false\npanel-position=none\nbackground-color=0xff000000\nstartup-animation=none\n\
    close-animation=none\n";

pub struct Compositor {
    _weston: Process,
    folder: TempDir,
}

impl Compositor {
    /// Starts weston on `display`, whose programs then open their windows there. Each output has a size in
    /// points, and the pixels that a point has each way.
    pub fn start(display: &mut Display, outputs: &[([u32; 2], u32)]) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        let config = folder.path().join("weston.ini");
        let section = |(number, ([width, height], scale)): (u32, ([u32; 2], u32))| {
            format!("[output]\nname=X{number}\nmode={width}x{height}\nscale={scale}\n")
        };
        let sections: String = (1..).zip(outputs.iter().copied()).map(section).collect();
        std::fs::write(&config, format!("{CONFIG}{sections}"))?;
        let mut command = display.command("weston");
        command.env("XDG_RUNTIME_DIR", folder.path()).arg(format!("--config={}", config.display()));
        command.args(["--backend=x11-backend.so", "--use-pixman", "--idle-time=0", "--socket", SOCKET]);
        command.arg(format!("--output-count={}", outputs.len()));
        let mut weston = Process::start(command)?;
        weston.wait_for(&["weston-desktop-shell"])?;
        display.wayland_socket = Some(folder.path().join(SOCKET));
        Ok(Self { _weston: weston, folder })
    }

    /// What the output shows.
    pub fn picture(&self, display: &Display) -> Result<Picture> {
        let file = self.folder.path().join("screen.png");
        if !Command::new("import").args(["-display", &display.name, "-window", "root"]).arg(&file).status()?.success() {
            return Err("the screen could not be read".into());
        }
        Ok(Picture::decode(&std::fs::read(file)?)?)
    }
}
