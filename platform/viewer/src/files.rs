//! Choosing the files for a map, and noticing when they change.

use crate::Result;
use crate::games::Game;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use vkarena_core::Host;
use vkarena_core::formats::search_path::SearchPath;
use vkarena_core::formats::{bsp, path};

pub const ARENA: &str = "vkarena";
const EMBEDDED: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/arena.rs"));

/// How like the name asked for a map's must be to be suggested, from 0 to 1.
const SUGGESTION_LIKENESS: f64 = 0.5;
const SUGGESTIONS: usize = 5;

/// A file's time and size, if it exists.
type Stamp = Option<(SystemTime, u64)>;

fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// The arena's files, which are part of the program.
pub fn embedded() -> SearchPath {
    let mut search = SearchPath::default();
    for (name, bytes) in EMBEDDED {
        search.add_embedded(name, bytes);
    }
    search
}

/// What to do about a map that lies at `name`, which is not in `maps/`.
fn misplaced(name: &str) -> String {
    match name.rsplit_once("/maps/") {
        Some((above, _)) => {
            format!("It has {name}, so it was zipped one folder too high: zip what is inside {above}, not the folder")
        }
        None => format!("It has {name}, but a map has to be in the folder maps"),
    }
}

/// A game's files, with a note of everything on disk that has been looked at.
pub struct Files {
    pub search: SearchPath,
    /// Later ones override earlier ones.
    pub folders: Vec<PathBuf>,
    watched: BTreeMap<PathBuf, Stamp>,
    /// Whether the last look found a change.
    unsettled: bool,
}

impl Files {
    pub fn new(game: &Game) -> Self {
        let mut files = Self { search: embedded(), folders: Vec::new(), watched: BTreeMap::new(), unsettled: false };
        for folder in &game.folders {
            files.add_folder(folder);
        }
        files
    }

    fn add_folder(&mut self, folder: &Path) {
        self.search.add_folder(folder);
        self.folders.push(folder.to_owned());
        self.watch(folder.to_owned());
    }

    fn watch(&mut self, path: PathBuf) {
        self.watched.entry(path).or_insert_with_key(|path| stamp(path));
    }

    /// A new file changes the folder that it appears in.
    fn watch_for_new_files(&mut self, folder: &str) {
        for root in self.folders.clone() {
            self.watch(root.join(folder));
        }
    }

    /// The bare names of the maps.
    pub fn maps(&self) -> Vec<String> {
        let names = self.search.list("maps", ".bsp");
        names.iter().filter_map(|name| name.strip_prefix("maps/")?.strip_suffix(".bsp")).map(str::to_owned).collect()
    }

    /// True once something has changed and then stayed as it is from one call to the next, so that a file is not read
    /// while a compiler still writes it.
    pub fn have_changed(&mut self) -> bool {
        let was_unsettled = self.unsettled;
        self.unsettled = false;
        for (path, known) in &mut self.watched {
            let now = stamp(path);
            self.unsettled |= now != *known;
            *known = now;
        }
        was_unsettled && !self.unsettled
    }
}

impl Host for Files {
    fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        match self.search.source_of(name) {
            Some(source) => self.watch(source.to_owned()),
            None => self.watch_for_new_files(name.rsplit_once('/').map_or("", |(folder, _)| folder)),
        }
        Host::read(&mut self.search, name)
    }

    fn list(&mut self, folder: &str, suffix: &str) -> Vec<String> {
        self.watch_for_new_files(folder);
        self.search.list(folder, suffix)
    }
}

fn open_path(file: &Path, game: &Game) -> Result<(Files, String)> {
    let mut files = Files::new(game);
    let shown = file.display();
    let stem = file.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pk3")) {
        let mut alone = SearchPath::default();
        alone
            .add_archive(file)
            .and_then(|()| files.search.add_archive(file))
            .map_err(|error| format!("{shown}: {error}"))?;
        let maps = alone.list("maps", ".bsp");
        let map = maps.iter().find(|map| **map == format!("maps/{stem}.bsp")).or(maps.first());
        let Some(map) = map else {
            let hint = alone.names().find(|name| name.ends_with(".bsp")).map(|name| format!(". {}", misplaced(name)));
            return Err(format!("{shown}: there is no map in it{}", hint.unwrap_or_default()));
        };
        return Ok((files, map.clone()));
    }
    // A mapper's project has its scripts and textures beside its maps folder.
    let whole = std::path::absolute(file).map_err(|error| format!("{shown}: {error}"))?;
    let maps_folder =
        whole.parent().filter(|parent| parent.file_name().is_some_and(|name| name.eq_ignore_ascii_case("maps")));
    if let Some(project) = maps_folder.and_then(Path::parent) {
        files.add_folder(project);
    }
    let name = format!("maps/{}.bsp", if path::checked(&format!("{stem}.bsp")).is_ok() { &stem } else { "map" });
    files.search.add_file(&name, file);
    Ok((files, name))
}

/// `maps/NAME.bsp`, from a name with or without that folder and extension.
fn map_file(request: &str) -> String {
    let key = path::key(request);
    let bare = key.strip_prefix("maps/").unwrap_or(&key);
    format!("maps/{}.bsp", bare.strip_suffix(".bsp").unwrap_or(bare))
}

/// Finds a map by name, or a `.pk3` or `.bsp` by path. Returns its files, and its name among them.
/// `Ok(None)` if there is no such map.
pub fn open(request: &str, games: &[Game]) -> Result<Option<(Files, String)>> {
    let no_game = Game::default();
    let (mut files, name) = if Path::new(request).is_file() && !path::split_extension(request).1.is_empty() {
        open_path(Path::new(request), games.first().unwrap_or(&no_game))?
    } else {
        let name = map_file(request);
        let Some(files) = games.iter().chain([&no_game]).map(Files::new).find(|files| files.search.contains(&name))
        else {
            return Ok(None);
        };
        (files, name)
    };
    // Checked before the renderer is touched, so that a broken map leaves the one on the screen there.
    let bytes = files.search.read(&name).map_err(|error| format!("{name}: {error}"))?;
    bsp::parse(&bytes.unwrap_or_default()).map_err(|error| format!("{name}: {error}"))?;
    Ok(Some((files, name)))
}

/// Every game's maps, in order.
pub fn all_maps(games: &[Game]) -> Vec<String> {
    let mut maps: Vec<String> =
        games.iter().chain([&Game::default()]).flat_map(|game| Files::new(game).maps()).collect();
    maps.sort();
    maps.dedup();
    maps
}

/// The hint for a map that is in one of the game's pk3s, but too deep.
fn in_misplaced_archive(request: &str, game: &Game) -> Option<String> {
    let ending = format!("/{}", map_file(request));
    let files = Files::new(game);
    files.search.names().filter(|name| name.ends_with(&ending)).find_map(|name| {
        let source = files.search.source_of(name)?;
        let is_packed = source.extension()?.eq_ignore_ascii_case("pk3");
        if is_packed { Some(format!("See {}. {}", source.display(), misplaced(name))) } else { None }
    })
}

/// `causes` are the mistakes in `fs_basepath` and `fs_game`.
pub fn no_such_map(request: &str, games: &[Game], causes: &[String]) -> String {
    if !causes.is_empty() {
        return format!("there is no map \"{request}\": {}", causes.join("; "));
    }
    if let Some(hint) = games.iter().find_map(|game| in_misplaced_archive(request, game)) {
        return format!("there is no map \"{request}\". {hint}");
    }
    let likeness = |map: &String| strsim::normalized_damerau_levenshtein(&request.to_lowercase(), map);
    let mut near: Vec<String> = all_maps(games)
        .into_iter()
        .filter(|map| likeness(map) >= SUGGESTION_LIKENESS || map.contains(request))
        .collect();
    near.sort_by(|a, b| likeness(b).total_cmp(&likeness(a)));
    near.truncate(SUGGESTIONS);
    let hint = if near.is_empty() { String::new() } else { format!(" Did you mean {}?", near.join(", ")) };
    format!("there is no map \"{request}\".{hint} +maplist lists them all")
}
