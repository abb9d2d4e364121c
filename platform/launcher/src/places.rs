//! Where things are kept, on each system.

use crate::Result;
use crate::disk::{self, Named};
use std::env;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::PathBuf;

/// What the engines call their folder among the system's settings.
const GAME_FOLDERS: [&str; 3] = ["OpenArena", "openarena", "Quake3"];

pub struct Places {
    pub home: PathBuf,
    /// The system's folder for settings.
    pub config: PathBuf,
    /// The installed program and module.
    pub library: PathBuf,
    /// What the launcher remembers. On Windows and macOS the viewer's settings are there too.
    pub state: PathBuf,
    pub cache: PathBuf,
}

/// The name that Cargo gives the module.
pub fn module_name() -> String {
    format!("{DLL_PREFIX}renderer_vulkan{DLL_SUFFIX}")
}

/// This program's file.
pub fn program() -> Result<PathBuf> {
    let file = env::current_exe().map_err(|error| format!("this program cannot find its own file: {error}"))?;
    Ok(disk::real_path(&file))
}

impl Places {
    pub fn find() -> Result<Self> {
        let known = |folder: Option<PathBuf>| folder.ok_or("your home folder is not known");
        let home = known(dirs::home_dir())?;
        let programs =
            if cfg!(windows) { known(dirs::data_local_dir())?.join("Programs") } else { home.join(".local/lib") };
        Ok(Self {
            config: known(dirs::config_dir())?,
            library: programs.join("vkarena"),
            state: known(dirs::data_dir())?.join("vkarena"),
            cache: known(dirs::cache_dir())?.join("vkarena"),
            home,
        })
    }

    /// The module that `VKARENA_MODULE` names, else the one that came with this program, else the installed one.
    pub fn module(&self) -> Result<PathBuf> {
        if let Some(file) = env::var_os("VKARENA_MODULE").filter(|file| !file.is_empty()).map(PathBuf::from) {
            if !file.is_file() {
                return Err(format!("the module is not at {}", file.display()));
            }
            return std::fs::canonicalize(&file).named(&file);
        }
        let program = program()?;
        let name = module_name();
        let beside = program.with_file_name(&name);
        let packaged = program.with_file_name("../lib/vkarena").join(&name);
        match [&beside, &packaged, &self.library.join(&name)].into_iter().find(|file| file.is_file()) {
            Some(file) => Ok(disk::real_path(file)),
            None => Err(format!("the module is not at {}; cargo build --workspace makes it", beside.display())),
        }
    }

    /// The engines' usual values of `fs_homepath`. OpenArena's comes first.
    pub fn game_homes(&self) -> Vec<PathBuf> {
        let mut homes = Vec::new();
        if cfg!(not(any(windows, target_os = "macos"))) {
            homes.extend([".openarena", ".q3a"].map(|name| self.home.join(name)));
        }
        homes.extend(GAME_FOLDERS.map(|name| self.config.join(name)));
        homes
    }
}
