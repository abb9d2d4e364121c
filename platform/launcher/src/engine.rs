//! An engine: how it gets the module, and how it is started on it.

use crate::Result;
use crate::choice::{Choice, Dialogue};
use crate::config::{BASE_GAMES, RENDERER_CVAR};
use crate::disk::{self, Named};
use crate::executable::{Executable, VULKAN};
use crate::places::Places;
use crate::search::{self, Game};
use std::ffi::OsString;
use std::io::{self, BufRead, IsTerminal};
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
/// The path of the engine that `install` was given, or that the player chose.
const DEFAULT: &str = "engine";
/// The path of the data that it was chosen for.
const DEFAULT_GAME: &str = "game";
/// Holds a copy of an engine whose own folder cannot take the module.
pub const COPY: &str = "copy";
pub const STATE: [&str; 4] = [BASE, INSTALLED, DEFAULT, DEFAULT_GAME];
/// That of OpenArena 0.8.8 and its servers.
const OPEN_ARENA_PROTOCOL: &str = "71";
const OPEN_ARENA_MASTER: &str = "dpmaster.deathmask.net";
const OPEN_ARENA_HOME: &str = if cfg!(any(windows, target_os = "macos")) { "OpenArena" } else { ".openarena" };
/// For a file that the module replaces: Quake3e's own Vulkan renderer has the same name.
const STOCK_SUFFIX: &str = ".stock";

#[derive(Clone)]
pub struct Engine {
    program: PathBuf,
    /// The file that it opens for `cl_renderer vulkan`.
    module_name: String,
    /// Where the module goes. `None` for the system's engine, whose folder is left alone.
    folder: Option<PathBuf>,
    is_quake3e: bool,
    /// The `+set` commands that lead it to its game.
    game_arguments: Vec<OsString>,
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

fn set(name: &str, value: impl Into<OsString>) -> [OsString; 3] {
    ["+set".into(), name.into(), value.into()]
}

/// The value of the last `+set NAME VALUE`.
fn cvar_in<'a>(arguments: &'a [OsString], name: &str) -> Option<&'a OsString> {
    let sets_it = |words: &&[OsString]| words[0].eq_ignore_ascii_case("+set") && words[1].eq_ignore_ascii_case(name);
    let words = arguments.windows(3).rfind(sets_it)?;
    let value = &words[2];
    if value.is_empty() { None } else { Some(value) }
}

impl Engine {
    pub fn at(file: &Path) -> Result<Self> {
        if !file.is_file() {
            return Err(format!("{}: --engine needs an engine's executable", file.display()));
        }
        // Windows has a form of real paths that not every program takes as its working folder.
        let program = if cfg!(windows) { std::path::absolute(file) } else { fs::canonicalize(file) }.named(file)?;
        let Executable { module_name, is_quake3e } = Executable::read(&program).map_err(|cause| {
            format!(
                "{cause}\nUse ioquake3, or OpenArena's engine or Quake3e built with USE_RENDERER_DLOPEN=1. They play \
                 the same game data, and this asks where both are:\n  vkarena play --choose"
            )
        })?;
        let folder = program.parent().map(Path::to_owned);
        Ok(Self { program, module_name, folder, is_quake3e, game_arguments: Vec::new() })
    }

    /// The cvar for data in another folder. Some versions of Quake3e look for modules in `fs_basepath`, so that stays.
    fn data_cvar(&self) -> &'static str {
        if self.is_quake3e { "fs_steampath" } else { "fs_basepath" }
    }

    fn set_data_folder(&self, folder: &Path) -> Result<[OsString; 3]> {
        if folder.as_os_str().as_encoded_bytes().contains(&b'+') {
            return Err(format!("{}: an engine takes the + for the start of a command; rename it", folder.display()));
        }
        Ok(set(self.data_cvar(), folder))
    }

    /// Has it play this game, with that game's settings and servers.
    fn playing(mut self, game: &Game) -> Result<Self> {
        let mut commands = Vec::new();
        if self.folder.as_deref().map(disk::real_path) != Some(disk::real_path(game.folder())) {
            commands.push(self.set_data_folder(game.folder())?);
        }
        let data = game.data.file_name().unwrap_or_default();
        commands.push(set(if self.is_quake3e { "fs_basegame" } else { "com_basegame" }, data));
        if game.is_open_arena() {
            commands.push(set("sv_master1", OPEN_ARENA_MASTER));
            if self.is_quake3e {
                commands.push(set("protocol", format!("{OPEN_ARENA_PROTOCOL}-compat")));
            } else {
                commands.extend(["com_protocol", "com_legacyprotocol"].map(|name| set(name, OPEN_ARENA_PROTOCOL)));
                commands.push(set("com_homepath", OPEN_ARENA_HOME));
            }
        }
        self.game_arguments = commands.concat();
        Ok(self)
    }

    /// The one that is remembered, else the system's OpenArena, else as [`Self::choose`].
    pub fn find(places: &Places) -> Result<Self> {
        match Self::remembered(places)? {
            Some(engine) => Ok(engine),
            None => Self::of_system()?.map_or_else(|| Self::choose(places, false), Ok),
        }
    }

    /// Searches for a game and an engine, asks for what is missing, and remembers both.
    pub fn choose(places: &Places, asks_all: bool) -> Result<Self> {
        let program = env::current_exe().unwrap_or_default();
        let folders = search::folders(program.parent().unwrap_or(&program), &places.home, &search::system_folders());
        let mut stdin = io::stdin().lock();
        let can_ask = asks_all || stdin.is_terminal();
        let input: Option<&mut dyn BufRead> = if can_ask { Some(&mut stdin) } else { None };
        let Choice { game, engine } = Dialogue { input, output: &mut io::stdout(), asks_all }.choose(&folders)?;
        let engine = Self::at(&engine)?.playing(&game)?;
        engine.make_default(places)?;
        disk::write_paths(&places.state.join(DEFAULT_GAME), &[game.data])?;
        crate::say(&format!("Playing with {}, now and from now on.", engine.program.display()));
        Ok(engine)
    }

    /// `None` also if the engine or its game has gone.
    fn remembered(places: &Places) -> Result<Option<Self>> {
        let files = disk::read_paths(&places.state.join(DEFAULT))?;
        let Some(file) = files.iter().find(|file| file.is_file()) else { return Ok(None) };
        match disk::read_paths(&places.state.join(DEFAULT_GAME))?.first() {
            Some(data) => Game::with_data(data).map(|game| Self::at(file)?.playing(&game)).transpose(),
            None => Self::at(file).map(Some),
        }
    }

    fn of_system() -> Result<Option<Self>> {
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = env::split_paths(&path).chain([SYSTEM_GAMES.into()]);
        match folders.map(|folder| folder.join("openarena")).find(|file| file.is_file()) {
            // Wine shows those folders too.
            Some(program) if cfg!(unix) && Path::new(SYSTEM_DATA).is_dir() => {
                let Executable { module_name, is_quake3e } = Executable::read(Path::new(SYSTEM_ENGINE))?;
                Ok(Some(Self { program, module_name, folder: None, is_quake3e, game_arguments: Vec::new() }))
            }
            _ => Ok(None),
        }
    }

    pub fn make_default(&self, places: &Places) -> Result<()> {
        disk::remove(&places.state.join(DEFAULT_GAME))?;
        disk::write_paths(&places.state.join(DEFAULT), std::slice::from_ref(&self.program))
    }

    /// On Windows, installers put engines where only an administrator may write. A copy then plays in its place.
    pub fn or_writable_copy(self, places: &Places) -> Result<Self> {
        let is_locked = cfg!(windows) && self.folder.as_ref().is_some_and(|it| tempfile::tempfile_in(it).is_err());
        if is_locked { self.copied_to(&places.state.join(COPY)) } else { Ok(self) }
    }

    fn copied_to(mut self, copy: &Path) -> Result<Self> {
        let Some(folder) = self.folder.replace(copy.to_owned()) else { return Ok(self) };
        let is_library = |name: &str| name.to_lowercase().ends_with(env::consts::DLL_SUFFIX);
        for file in disk::entries(&folder) {
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            if file == self.program || (is_library(&name) && name != self.module_name) {
                disk::copy(&file, &copy.join(&*name))?;
            }
        }
        self.program = copy.join(self.name());
        if cvar_in(&self.game_arguments, self.data_cvar()).is_none() {
            self.game_arguments.extend(self.set_data_folder(&folder)?);
        }
        Ok(self)
    }

    /// Its own arguments, and then the player's, which override them.
    pub fn arguments(&self, players: &[OsString]) -> Vec<OsString> {
        [&self.game_arguments, players].concat()
    }

    /// Puts the module where this engine looks for it.
    pub fn install_module(&self, places: &Places, module: &Path) -> Result<()> {
        let Some(folder) = &self.folder else { return self.link_base(&places.state.join(BASE), module) };
        if let Err(error) = tempfile::tempfile_in(folder) {
            let shown = folder.display();
            return Err(format!("{shown} cannot be written to; copy the engine to a folder of your own ({error})"));
        }
        let file = folder.join(&self.module_name);
        let list = places.state.join(INSTALLED);
        let mut installed = disk::read_paths(&list)?;
        // The module that is to be installed may be that very file.
        if disk::real_path(module) == disk::real_path(folder).join(&self.module_name) {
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
        // There it has no home of its own.
        if cfg!(windows) && self.is_quake3e {
            homes.extend(self.folder.clone());
        }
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
    pub fn command_in(&self, sandbox: &Path, renderer: &Renderer) -> Result<Command> {
        fs::create_dir_all(sandbox).named(sandbox)?;
        let mut command = match &self.folder {
            None => {
                self.link_base(sandbox, &renderer.file)?;
                let mut command = Command::new(&self.program);
                command.args(["+set", "fs_basepath"]).arg(sandbox);
                command
            }
            Some(folder) => {
                // Quake3e looks only beside its real file. With no other renderer there, none can stand in unnoticed.
                for file in disk::entries(folder) {
                    let name = file.file_name().unwrap_or_default().to_string_lossy();
                    if name.contains(env::consts::DLL_SUFFIX) && self.renderer_named_in(&name).is_none() {
                        disk::link(&file, &sandbox.join(&*name))?;
                    }
                }
                disk::link(&renderer.file, &sandbox.join(self.module_name.replacen(VULKAN, &renderer.name, 1)))?;
                let program = sandbox.join(self.name());
                disk::copy(&self.program, &program)?;
                let mut command = Command::new(program);
                command.current_dir(folder).args(["+set", "fs_basepath"]).arg(folder);
                command
            }
        };
        command.args(&self.game_arguments).args(["+set", RENDERER_CVAR, &renderer.name]);
        Ok(command)
    }
}

/// Removes the module from beside every engine, and puts back what it replaced.
pub fn uninstall_modules(places: &Places) -> Result<()> {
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
    fn a_copy_has_the_libraries_and_plays_the_originals_data() -> Result<()> {
        let folder = tempfile::tempdir().unwrap();
        let library = format!("SDL2{}", env::consts::DLL_SUFFIX);
        for name in ["ioquake3", &library, "readme.txt"] {
            disk::write(&folder.path().join(name), b"renderer_%s.dll")?;
        }
        let original = Engine::at(&folder.path().join("ioquake3"))?;
        let expected = set("fs_basepath", original.folder.clone().unwrap());
        let copy = folder.path().join("copy");
        let engine = original.copied_to(&copy)?;
        assert_eq!(disk::entries(&copy), [copy.join(library), engine.program.clone()]);
        assert_eq!(engine.arguments(&[]), expected);
        Ok(())
    }
}
