//! Finding games and engines where players keep them. Nothing here runs or changes what it finds.

use crate::config::BASE_GAMES;
use crate::disk;
use std::env;
use std::path::{Path, PathBuf};

/// A folder is searched if its name has one of these in it.
const FOLDER_WORDS: [&str; 5] = ["arena", "quake", "ioq3", "omega", "odfe"];
/// An engine's name starts with one of these. The likeliest to work come first.
const ENGINE_NAMES: [&str; 5] = ["ioquake3", "openarena", "quake3", "omega", "odfe"];
const IN_HOME: [&str; 5] = ["", "Games", "Desktop", "Downloads", "Applications"];
const STEAM_IN_HOME: [&str; 3] = [".steam/steam", ".local/share/Steam", "Library/Application Support/Steam"];
/// Unpacking an archive often makes one folder more than the archive has.
const NESTING: usize = 2;

/// A game's data: a folder such as `baseoa`, with packs in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Game {
    pub data: PathBuf,
}

fn lower_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Game {
    pub fn with_data(data: &Path) -> Option<Self> {
        let has_packs = || disk::entries(data).iter().any(|file| lower_name(file).ends_with(".pk3"));
        (BASE_GAMES.contains(&&*lower_name(data)) && has_packs()).then(|| Self { data: data.to_owned() })
    }

    /// OpenArena, if the folder has both.
    pub fn in_folder(folder: &Path) -> Option<Self> {
        let games = disk::entries(folder).into_iter().filter_map(|data| Self::with_data(&data));
        games.min_by_key(|game| !game.is_open_arena())
    }

    /// From what a player may take for the game: its folder, its data, or a file in either.
    pub fn near(path: &Path) -> Option<Self> {
        let folder = if path.is_file() { path.parent()? } else { path };
        Self::with_data(folder).or_else(|| with_subfolders(folder).iter().find_map(|folder| Self::in_folder(folder)))
    }

    pub fn folder(&self) -> &Path {
        self.data.parent().unwrap_or(&self.data)
    }

    pub fn is_open_arena(&self) -> bool {
        lower_name(&self.data) == BASE_GAMES[0]
    }

    pub fn title(&self) -> &'static str {
        if self.is_open_arena() { "OpenArena" } else { "Quake III" }
    }
}

/// The clients in a folder, or in a macOS bundle there, whether or not they load modules.
pub fn engines_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = disk::entries(folder);
    let bundles: Vec<_> =
        files.iter().map(PathBuf::as_path).chain([folder]).map(|it| it.join("Contents/MacOS")).collect();
    files.extend(bundles.iter().flat_map(|bundle| disk::entries(bundle)));
    let rank = |file: &PathBuf| ENGINE_NAMES.iter().position(|name| lower_name(file).starts_with(name));
    files.retain(|file| rank(file).is_some() && is_client(file));
    files.sort_by_key(rank);
    files
}

fn is_client(file: &Path) -> bool {
    const ENDINGS: [&str; 8] = ["exe", "x86_64", "x64", "aarch64", "arm64", "i386", "x86", "ub"];
    let name = lower_name(file);
    let is_program = name.rsplit_once('.').is_none_or(|(_, ending)| ENDINGS.contains(&ending));
    is_program && !name.contains("ded") && name != "openarena-vulkan" && file.is_file()
}

/// The folder, and those below it that are named after a game or an engine.
pub fn with_subfolders(folder: &Path) -> Vec<PathBuf> {
    let is_likely = |path: &PathBuf| FOLDER_WORDS.iter().any(|word| lower_name(path).contains(word)) && path.is_dir();
    let mut folders = vec![folder.to_owned()];
    let mut level = folders.clone();
    for _ in 0..NESTING {
        level = level.iter().flat_map(|folder| disk::entries(folder)).filter(is_likely).collect();
        folders.extend_from_slice(&level);
    }
    folders
}

/// Steam's own games folder, and those of the further libraries that it lists.
fn steam_folders(steam: &Path) -> Vec<PathBuf> {
    let list = disk::read(&steam.join("steamapps/libraryfolders.vdf")).ok().flatten().unwrap_or_default();
    let list = String::from_utf8_lossy(&list);
    let paths = list.lines().filter_map(|line| line.trim().strip_prefix("\"path\""));
    let libraries = paths.map(|path| PathBuf::from(path.trim().trim_matches('"').replace("\\\\", "\\")));
    libraries.chain([steam.to_owned()]).map(|library| library.join("steamapps").join("common")).collect()
}

/// Where this system's games are installed.
pub fn system_folders() -> Vec<PathBuf> {
    if !cfg!(windows) {
        return ["/Applications", "/opt", "/usr/local/games"].map(PathBuf::from).into();
    }
    let programs = ["ProgramFiles", "ProgramFiles(x86)"].into_iter().filter_map(env::var_os).map(PathBuf::from);
    let mut folders: Vec<_> = programs.flat_map(|folder| [folder.join(r"GOG Galaxy\Games"), folder]).collect();
    folders.extend([r"C:\", r"C:\Games", r"C:\GOG Games"].map(PathBuf::from));
    folders.extend([dirs::desktop_dir(), dirs::download_dir()].into_iter().flatten());
    folders
}

/// Every folder that may hold a game or an engine, those around the program first.
pub fn folders(program_folder: &Path, home: &Path, system: &[PathBuf]) -> Vec<PathBuf> {
    let mut roots: Vec<_> = program_folder.ancestors().take(NESTING + 1).map(Path::to_owned).collect();
    roots.extend(IN_HOME.map(|name| home.join(name)));
    roots.extend_from_slice(system);
    let steams = STEAM_IN_HOME.iter().map(|name| home.join(name)).chain(system.iter().map(|it| it.join("Steam")));
    roots.extend(steams.flat_map(|steam| steam_folders(&steam)));
    let mut folders = Vec::new();
    for folder in roots.iter().flat_map(|root| with_subfolders(root)) {
        if !folders.contains(&folder) {
            folders.push(folder);
        }
    }
    folders
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn games_are_found_beside_the_program_in_downloads_and_in_steams_libraries() {
        let root = tempfile::tempdir().unwrap();
        let path = |name: &str| name.split('/').fold(root.path().to_owned(), |path, part| path.join(part));
        let data = [
            "a/b/OpenArena/BASEOA",
            "home/Downloads/openarena-0.8.8/openarena-0.8.8/baseoa",
            "library/steamapps/common/Quake 3 Arena/baseq3",
        ];
        for folder in data.iter().chain(&["home/Documents/baseoa"]) {
            disk::write(&path(folder).join("PAK0.PK3"), b"").unwrap();
        }
        disk::write(&path("home/Games/openarena/baseoa/q3config.cfg"), b"").unwrap();
        let list = format!("\"1\"\r\n{{\r\n\t\"path\"\t\t{:?}\r\n}}", path("library"));
        disk::write(&path("programs/Steam/steamapps/libraryfolders.vdf"), list.as_bytes()).unwrap();

        let folders = folders(&path("a/b/vkarena/vkarena"), &path("home"), &[path("programs")]);
        let games: Vec<_> = folders.iter().filter_map(|folder| Game::in_folder(folder)).map(|game| game.data).collect();
        assert_eq!(games, data.map(path));
        for answer in ["a/b", "a/b/OpenArena", "a/b/OpenArena/BASEOA", "a/b/OpenArena/BASEOA/PAK0.PK3"] {
            assert_eq!(Game::near(&path(answer)).unwrap().data, path(data[0]));
        }
    }

    #[test]
    fn servers_modules_and_archives_are_no_engines() {
        let folder = tempfile::tempdir().unwrap();
        let clients = ["ioquake3.app/Contents/MacOS/ioquake3", "OpenArena.exe", "quake3e.x64"];
        let others = ["quake3e.ded.x64.exe", "quake3e_vulkan_x86_64.dll", "openarena-0.8.8.zip", "unins000.exe"];
        for name in clients.iter().chain(&others) {
            disk::write(&folder.path().join(name), b"").unwrap();
        }
        assert_eq!(engines_in(folder.path()), clients.map(|name| folder.path().join(name)));
    }
}
