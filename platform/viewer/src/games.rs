//! Finding OpenArena and Quake III where distributions, Steam, GOG and Flatpak put them.

use std::fs;
use std::path::{Path, PathBuf};
use vkarena_core::formats::text::Tokens;

/// One game's data. Two games use the same names for different things, so they are never mixed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Game {
    /// Later ones override earlier ones.
    pub folders: Vec<PathBuf>,
}

/// Where one game may be installed.
struct Kind {
    base: &'static str,
    system: &'static [&'static str],
    /// Below the home folder.
    installs: &'static [&'static str],
    steam: &'static str,
    /// Where the game keeps downloads and settings, below the home folder.
    personal: &'static [&'static str],
}

const KINDS: [Kind; 2] = [
    Kind {
        base: "baseoa",
        system: &[
            "/usr/lib/openarena",
            "/usr/share/games/openarena",
            "/usr/share/openarena",
            "/usr/local/share/openarena",
            "/opt/openarena",
            "/var/lib/flatpak/app/ws.openarena.OpenArena/current/active/files/share/openarena",
            "/Applications/OpenArena",
            "C:/Program Files (x86)/OpenArena",
        ],
        installs: &[
            "openarena-0.8.8",
            "Games/openarena",
            ".local/share/flatpak/app/ws.openarena.OpenArena/current/active/files/share/openarena",
        ],
        steam: "OpenArena",
        personal: &[
            ".openarena",
            ".var/app/ws.openarena.OpenArena/.openarena",
            "Library/Application Support/OpenArena",
            "AppData/Roaming/OpenArena",
        ],
    },
    Kind {
        base: "baseq3",
        system: &[
            "/usr/share/games/quake3",
            "/usr/share/games/quake3-data",
            "/usr/share/quake3",
            "/usr/local/games/quake3",
            "/opt/quake3",
            "/Applications/ioquake3",
            "C:/GOG Games/Quake III",
            "C:/Program Files (x86)/GOG Galaxy/Games/Quake III",
            "C:/Program Files (x86)/Quake III Arena",
        ],
        installs: &[
            "GOG Games/Quake III",
            "GOG Games/Quake III Arena",
            "Games/Heroic/Quake III Arena",
            ".wine/drive_c/GOG Games/Quake III",
        ],
        steam: "Quake 3 Arena",
        personal: &[
            ".q3a",
            ".local/share/Quake3",
            ".var/app/org.ioquake3.ioquake3/.q3a",
            ".var/app/org.ioquake3.ioquake3/data/q3a",
            "Library/Application Support/Quake3",
            "AppData/Roaming/Quake3",
        ],
    },
];

/// Steam's own folder, and the further libraries that it lists.
fn steam_libraries(home: &Path) -> Vec<PathBuf> {
    let roots = [
        ".steam/steam",
        ".local/share/Steam",
        ".var/app/com.valvesoftware.Steam/.local/share/Steam",
        "Library/Application Support/Steam",
    ];
    let mut libraries = Vec::new();
    for root in roots.iter().map(|root| home.join(root)).chain(["C:/Program Files (x86)/Steam".into()]) {
        let list = fs::read_to_string(root.join("steamapps/libraryfolders.vdf")).unwrap_or_default();
        let words: Vec<&str> = Tokens::new(&list).collect();
        libraries.extend(
            words.windows(2).filter(|pair| pair[0] == "path").map(|pair| PathBuf::from(pair[1].replace("\\\\", "/"))),
        );
        libraries.push(root);
    }
    libraries
}

/// A child folder in any letter case.
fn child(parent: &Path, name: &str) -> Option<PathBuf> {
    let mut entries = fs::read_dir(parent).ok()?.flatten();
    entries
        .find(|entry| entry.file_name().eq_ignore_ascii_case(name))
        .map(|entry| entry.path())
        .filter(|path| path.is_dir())
}

impl Kind {
    /// The first install that is found, and then the player's own folders.
    fn usual_roots(&self, home: &Path) -> Vec<PathBuf> {
        let system = self.system.iter().map(PathBuf::from);
        let in_home = self.installs.iter().map(|path| home.join(path));
        let steam = steam_libraries(home).into_iter().map(|library| library.join("steamapps/common").join(self.steam));
        let install = system.chain(in_home).chain(steam).find(|root| child(root, self.base).is_some());
        install.into_iter().chain(self.personal.iter().map(|path| home.join(path))).collect()
    }
}

/// The games below `base_path` if it is given, else those installed. `mod_folder` goes on top of each.
pub fn find(home: &Path, base_path: &str, mod_folder: &str) -> Vec<Game> {
    let game = |kind: &Kind| {
        let roots = if base_path.is_empty() { kind.usual_roots(home) } else { vec![base_path.into()] };
        let mut folders = Vec::new();
        for name in [kind.base, mod_folder] {
            folders.extend(roots.iter().filter_map(|root| child(root, name)));
        }
        Game { folders }
    };
    let mut games: Vec<Game> = KINDS.iter().map(game).filter(|game| !game.folders.is_empty()).collect();
    if games.is_empty() && !base_path.is_empty() {
        games.push(Game { folders: vec![base_path.into()] });
    }
    games
}

/// Whether it is a `baseq3` or `baseoa`.
pub fn is_base_folder(folder: &Path) -> bool {
    folder.file_name().is_some_and(|name| KINDS.iter().any(|kind| name.eq_ignore_ascii_case(kind.base)))
}

/// What is wrong with the two cvars that [`find`] made `games` from.
pub fn mistakes(games: &[Game], base_path: &str, mod_folder: &str) -> Vec<String> {
    let root = Path::new(base_path);
    let folders = || games.iter().flat_map(|game| &game.folders);
    let is_bare = !base_path.is_empty() && folders().all(|folder| folder == root);
    let is_archive = |entry: fs::DirEntry| entry.path().extension().is_some_and(|end| end.eq_ignore_ascii_case("pk3"));
    let has_data = || {
        ["maps", "scripts", "textures"].iter().any(|name| child(root, name).is_some())
            || fs::read_dir(root).into_iter().flatten().flatten().any(is_archive)
    };
    let has_mod = folders().any(|folder| folder.file_name().is_some_and(|name| name.eq_ignore_ascii_case(mod_folder)));
    if is_bare && !root.is_dir() {
        return vec![format!("fs_basepath \"{base_path}\" is no folder")];
    }
    let mut mistakes = Vec::new();
    if is_bare && !has_data() {
        mistakes.push(format!("fs_basepath \"{base_path}\" holds neither baseq3 nor baseoa, nor any game data"));
    }
    if !mod_folder.is_empty() && !has_mod {
        let place = if base_path.is_empty() { "beside baseq3 or baseoa" } else { &format!("in {base_path}") };
        mistakes.push(format!("fs_game \"{mod_folder}\" is not the name of a folder {place}"));
    }
    mistakes
}

/// The players' own `q3config.cfg` files.
pub fn configs(home: &Path) -> impl Iterator<Item = PathBuf> {
    let files = KINDS
        .iter()
        .flat_map(|kind| kind.personal.iter().map(|path| home.join(path).join(kind.base).join("q3config.cfg")));
    files.filter(|file| file.is_file()).collect::<Vec<_>>().into_iter()
}
