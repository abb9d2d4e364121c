//! An engine: whether it loads renderer modules, by which name, and how it is started on this one.

use crate::Result;
use crate::config::{BASE_GAMES, RENDERER_CVAR};
use crate::disk::{self, Named};
use crate::places::Places;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// Debian's `openarena` is a script that starts this engine on this data.
const SYSTEM_ENGINE: &str = "/usr/lib/ioquake3/ioquake3";
const SYSTEM_DATA: &str = "/usr/lib/openarena";
const SYSTEM_GAMES: &str = "/usr/games";

/// The system's engine also looks for renderers in `fs_basepath`. This one has links to the module and the game's data.
const BASE: &str = "base";
/// The modules that were put beside engines, a path on each line.
const INSTALLED: &str = "installed";
/// The path of the engine that `install` was given.
const DEFAULT: &str = "engine";
pub const STATE: [&str; 3] = [BASE, INSTALLED, DEFAULT];
/// For a file that the module replaces: Quake3e's own Vulkan renderer has the same name.
const STOCK_SUFFIX: &str = ".stock";
const VULKAN: &str = "vulkan";

pub struct Engine {
    program: PathBuf,
    /// The file that it opens for `cl_renderer vulkan`.
    module_name: String,
    /// Where the module goes. `None` for the system's engine, whose folder is left alone.
    folder: Option<PathBuf>,
}

/// A module, and the value of `cl_renderer` that loads it.
pub struct Renderer {
    pub name: String,
    pub is_ours: bool,
    file: PathBuf,
}

impl Renderer {
    pub fn ours(file: PathBuf) -> Self {
        Self { name: VULKAN.into(), is_ours: true, file }
    }
}

/// An engine that loads modules holds the pattern of their names, such as `renderer_%s_x86_64.so`.
fn module_name_in(executable: &[u8]) -> Option<String> {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_%.".contains(byte);
    for word in executable.split(|byte| !is_in_name(byte)).filter(|word| word.contains(&b'%')) {
        let word = String::from_utf8_lossy(word);
        let Some(start) = ["renderer_%s", "quake3e_%s"].iter().find_map(|prefix| word.find(prefix)) else { continue };
        let name = word[start..].replacen("%s", VULKAN, 1);
        if !name.contains('%') && [".so", ".dll", ".dylib"].iter().any(|ending| name.ends_with(ending)) {
            return Some(name);
        }
    }
    None
}

fn module_name_of(executable: &Path) -> Result<String> {
    module_name_in(&fs::read(executable).named(executable)?).ok_or_else(|| {
        format!(
            "{} loads no renderer modules, so it cannot run vkarena. The official builds of OpenArena and Quake3e are \
             like that.\nUse ioquake3, or build this engine with USE_RENDERER_DLOPEN=1. Either plays the same game data:\n  \
             vkarena play --engine IOQUAKE3 +set fs_basepath GAME_FOLDER +set com_basegame baseoa",
            executable.display()
        )
    })
}

/// The value of the last `+set NAME VALUE`.
fn cvar_in<'a>(arguments: &'a [OsString], name: &str) -> Option<&'a OsString> {
    let sets_it = |words: &&[OsString]| words[0].eq_ignore_ascii_case("+set") && words[1].eq_ignore_ascii_case(name);
    let words = arguments.windows(3).rfind(sets_it)?;
    Some(&words[2]).filter(|value| !value.is_empty())
}

impl Engine {
    pub fn at(file: &Path) -> Result<Self> {
        if !file.is_file() {
            return Err(format!("{}: --engine needs an engine's executable", file.display()));
        }
        // Windows has a form of real paths that not every program takes as its working folder.
        let program = if cfg!(windows) { std::path::absolute(file) } else { fs::canonicalize(file) }.named(file)?;
        let module_name = module_name_of(&program)?;
        let folder = program.parent().map(Path::to_owned);
        Ok(Self { program, module_name, folder })
    }

    /// The engine that `install` was given, else the system's OpenArena.
    pub fn find(places: &Places) -> Result<Self> {
        if let Some(file) = disk::read_paths(&places.state.join(DEFAULT))?.iter().find(|file| file.is_file()) {
            return Self::at(file);
        }
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = env::split_paths(&path).chain([SYSTEM_GAMES.into()]);
        match folders.map(|folder| folder.join("openarena")).find(|file| file.is_file()) {
            Some(program) if Path::new(SYSTEM_DATA).is_dir() => {
                Ok(Self { program, module_name: module_name_of(Path::new(SYSTEM_ENGINE))?, folder: None })
            }
            _ => Err("Debian's openarena package is not installed; name another engine with --engine FILE".into()),
        }
    }

    pub fn make_default(&self, places: &Places) -> Result<()> {
        disk::write_paths(&places.state.join(DEFAULT), std::slice::from_ref(&self.program))
    }

    /// Puts the module where this engine looks for it.
    pub fn give_module(&self, places: &Places, module: &Path) -> Result<()> {
        let Some(folder) = &self.folder else { return self.link_base(&places.state.join(BASE), module) };
        if let Err(error) = tempfile::tempfile_in(folder) {
            let shown = folder.display();
            return Err(format!("{shown} cannot be written to; copy the engine to a folder of your own ({error})"));
        }
        let file = folder.join(&self.module_name);
        let list = places.state.join(INSTALLED);
        let mut installed = disk::read_paths(&list)?;
        // The module that is to be installed may be that very file.
        if disk::real_path(module) == file {
            return Ok(());
        }
        if !installed.contains(&file) {
            let stock = disk::with_suffix(&file, STOCK_SUFFIX);
            if file.exists() && !stock.exists() {
                fs::rename(&file, stock).named(&file)?;
            }
            installed.push(file.clone());
            disk::write_paths(&list, &installed)?;
        }
        disk::copy(module, &file)
    }

    fn link_base(&self, base: &Path, module: &Path) -> Result<()> {
        fs::create_dir_all(base).named(base)?;
        for data in disk::entries(Path::new(SYSTEM_DATA)) {
            disk::link(&data, &base.join(data.file_name().unwrap_or_default()))?;
        }
        disk::link(module, &base.join(&self.module_name))
    }

    /// Where it may keep configs when started with these arguments, the likeliest first.
    pub fn homes(&self, places: &Places, arguments: &[OsString]) -> Vec<PathBuf> {
        // Current ioquake3 has the first, which overrides the second.
        if let Some(home) = cvar_in(arguments, "fs_homeconfigpath").or(cvar_in(arguments, "fs_homepath")) {
            let working_folder = self.folder.clone().or_else(|| env::current_dir().ok());
            return vec![working_folder.unwrap_or_default().join(home)];
        }
        let mut homes = Vec::new();
        if let Some(name) = cvar_in(arguments, "com_homepath") {
            homes.extend([places.home.join(name), places.config.join(name)]);
        }
        homes.extend(places.game_homes());
        // A portable install keeps them with the game.
        homes.extend(self.folder.clone());
        homes.extend(cvar_in(arguments, "fs_basepath").map(PathBuf::from).filter(|base| base.is_absolute()));
        homes
    }

    pub fn preset_folders(&self, homes: &[PathBuf]) -> Vec<PathBuf> {
        let mut folders = homes.iter().flat_map(|home| BASE_GAMES.map(|game| home.join(game)));
        let mut wanted = Vec::from_iter(folders.next());
        // Which game another engine plays is not known.
        if self.folder.is_some() {
            wanted.extend(folders.filter(|folder| tempfile::tempfile_in(folder).is_ok()));
        }
        wanted
    }

    pub fn command(&self, places: &Places, arguments: &[OsString]) -> Command {
        let mut command = Command::new(&self.program);
        command.args(["+set", RENDERER_CVAR, VULKAN]);
        match &self.folder {
            Some(folder) => command.current_dir(folder),
            None => command.args(["+set", "fs_basepath"]).arg(places.state.join(BASE)),
        };
        command.args(arguments);
        command
    }

    pub fn name(&self) -> String {
        self.program.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The value of `cl_renderer` for the module whose file is named in this text.
    fn renderer_named_in<'a>(&self, text: &'a str) -> Option<&'a str> {
        let (prefix, suffix) = self.module_name.split_once(VULKAN)?;
        Some(text.rsplit_once(prefix)?.1.split_once(suffix)?.0)
    }

    /// An engine that cannot load a renderer says which one it tries next.
    pub fn names_other_renderer(&self, line: &str, renderer: &Renderer) -> bool {
        line.contains("Trying to load") && self.renderer_named_in(line).is_some_and(|name| name != renderer.name)
    }

    /// The modules that came with it, also one that vkarena's has replaced.
    pub fn own_renderers(&self, places: &Places) -> Result<Vec<Renderer>> {
        let installed = disk::read_paths(&places.state.join(INSTALLED))?;
        let folder = self.folder.clone().unwrap_or_else(|| Path::new(SYSTEM_ENGINE).with_file_name(""));
        let own = |file: PathBuf| {
            let file_name = file.file_name()?.to_str()?;
            let name = self.renderer_named_in(file_name)?.to_owned();
            if file_name != self.module_name.replacen(VULKAN, &name, 1) {
                return None;
            }
            let file = if installed.contains(&file) { disk::with_suffix(&file, STOCK_SUFFIX) } else { file };
            file.is_file().then_some(Renderer { name, is_ours: false, file })
        };
        Ok(disk::entries(&folder).into_iter().filter_map(own).collect())
    }

    /// Starts it on one renderer from a new folder, and leaves its own folder as it is.
    pub fn command_in(&self, stage: &Path, renderer: &Renderer) -> Result<Command> {
        fs::create_dir_all(stage).named(stage)?;
        let mut command = match &self.folder {
            None => {
                self.link_base(stage, &renderer.file)?;
                let mut command = Command::new(&self.program);
                command.args(["+set", "fs_basepath"]).arg(stage);
                command
            }
            Some(folder) => {
                // Quake3e looks only beside its real file. With no other renderer there, none can stand in unnoticed.
                for file in disk::entries(folder) {
                    let name = file.file_name().unwrap_or_default().to_string_lossy();
                    if name.contains(env::consts::DLL_SUFFIX) && self.renderer_named_in(&name).is_none() {
                        disk::link(&file, &stage.join(&*name))?;
                    }
                }
                disk::link(&renderer.file, &stage.join(self.module_name.replacen(VULKAN, &renderer.name, 1)))?;
                let program = stage.join(self.name());
                disk::copy(&self.program, &program)?;
                let mut command = Command::new(program);
                command.current_dir(folder).args(["+set", "fs_basepath"]).arg(folder);
                command
            }
        };
        command.args(["+set", RENDERER_CVAR, &renderer.name]);
        Ok(command)
    }
}

/// Removes the module from beside every engine, and puts back what it replaced.
pub fn take_modules_back(places: &Places) -> Result<()> {
    let list = places.state.join(INSTALLED);
    let mut installed = disk::read_paths(&list)?;
    while let Some(file) = installed.pop() {
        let stock = disk::with_suffix(&file, STOCK_SUFFIX);
        if stock.exists() {
            fs::rename(&stock, &file).named(&file)?;
        } else {
            disk::remove(&file)?;
        }
        // So that a second try, after a failure, does not remove a file that was put back.
        disk::write_paths(&list, &installed)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_modules_name_is_read_from_the_executable() {
        let name = |text: &str| module_name_in(text.as_bytes());
        assert_eq!(name("\0cl_renderer\0Arenderer_%s_x86_64.so\0").unwrap(), "renderer_vulkan_x86_64.so");
        assert_eq!(name("\0renderer_%s.dylib\0").unwrap(), "renderer_vulkan.dylib");
        assert_eq!(name("\0quake3e_%s_x86_64.dll\0").unwrap(), "quake3e_vulkan_x86_64.dll");
        assert_eq!(name("\0cl_renderer\0cl_mapConfig_%s\0renderer_%s\0%s.so\0"), None);
    }
}
