//! The files as a player's engine sees them.
//!
//! It finds a loose file only by its exact spelling, as on Linux. And whoever downloads a pk3 has that and the base
//! game, but nothing else that lies on the mapper's disk.

use crate::files::{self, Files};
use crate::games;
use std::fs;
use std::path::{Path, PathBuf};
use vkarena_core::formats::path;
use vkarena_core::formats::search_path::SearchPath;

enum Layer {
    Folder(PathBuf),
    Archive(PathBuf, SearchPath),
}

pub struct Disk {
    /// The strongest is first.
    layers: Vec<Layer>,
    /// What the mapper has and a player lacks.
    left_out: Vec<Layer>,
    /// The pk3 that holds the map.
    package: Option<PathBuf>,
    /// In the map's pk3 or folder, with itself.
    maps_beside: usize,
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
}

fn file_name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn has_extension(file: &Path, extension: &str) -> bool {
    file.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Compares each part with its folder's listing, so that the answer is the same on every system.
fn locate(root: &Path, name: &str, is_same: fn(&str, &str) -> bool) -> Option<PathBuf> {
    let step = |folder: PathBuf, part| entries(&folder).find(|entry| is_same(&file_name(entry), part));
    path::checked(name).ok()?.split('/').try_fold(root.to_owned(), step)
}

impl Layer {
    fn archive(file: &Path) -> Option<Self> {
        let mut search = SearchPath::default();
        // The viewer has warned of a broken one already.
        search.add_archive(file).ok()?;
        Some(Self::Archive(file.to_owned(), search))
    }

    /// The file on disk that is `name` or holds it.
    fn source(&self, name: &str) -> Option<PathBuf> {
        match self {
            Self::Folder(root) if root.join(path::checked(name).ok()?).is_file() => locate(root, name, |a, b| a == b),
            Self::Folder(_) => None,
            Self::Archive(file, search) => search.contains(name).then(|| file.clone()),
        }
    }

    fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        let source = self.source(name)?;
        match self {
            Self::Folder(_) => {
                let mut search = SearchPath::default();
                search.add_file(name, &source);
                search.read(name).ok()?
            }
            Self::Archive(_, search) => search.read(name).ok()?,
        }
    }

    fn map_count(&self) -> usize {
        match self {
            Self::Folder(root) => entries(&root.join("maps")).filter(|file| has_extension(file, "bsp")).count(),
            Self::Archive(_, search) => search.list("maps", ".bsp").len(),
        }
    }

    /// The engine looks one folder deeper in an archive than on disk.
    fn scripts(&self) -> Vec<String> {
        match self {
            Self::Folder(root) => {
                let folder = locate(root, "scripts", |a, b| a == b);
                let files = folder.iter().flat_map(|folder| entries(folder));
                let files = files.filter(|file| has_extension(file, "shader") && file.is_file());
                files.map(|file| format!("scripts/{}", file_name(&file))).collect()
            }
            Self::Archive(_, search) => {
                let mut names = search.list("scripts", ".shader");
                names.retain(|name| name.matches('/').count() <= 2);
                names
            }
        }
    }
}

/// A game folder's layers, the strongest first.
fn layers_of(folder: &Path) -> Vec<Layer> {
    let mut packs: Vec<PathBuf> = entries(folder).collect();
    packs.sort_by_key(|file| file_name(file).to_ascii_uppercase());
    let packs = packs.into_iter().rev().filter_map(|file| {
        if has_extension(&file, "pk3") {
            Layer::archive(&file)
        } else {
            has_extension(&file, "pk3dir").then_some(Layer::Folder(file))
        }
    });
    [Layer::Folder(folder.to_owned())].into_iter().chain(packs).collect()
}

/// The game's own archives are called `pak0.pk3` and so on.
fn is_pak(archive: &Path) -> bool {
    file_name(archive).to_ascii_lowercase().starts_with("pak")
}

/// Every archive of a mod counts as the mod's.
fn is_download(archive: &Path) -> bool {
    archive.parent().is_some_and(games::is_base_folder) && !is_pak(archive)
}

impl Disk {
    pub fn new(files: &Files, map: &str) -> Self {
        let source = files.search.source_of(map);
        let package = source.filter(|file| has_extension(file, "pk3")).map(Path::to_owned);
        let mut layers: Vec<Layer> = files.folders.iter().rev().flat_map(|folder| layers_of(folder)).collect();
        let mut left_out = Vec::new();
        if source.is_none() {
            layers.push(Layer::Archive(PathBuf::new(), files::embedded()));
        }
        if let Some(package) = &package {
            let is_package = |file: &Path| fs::canonicalize(file).ok() == fs::canonicalize(package).ok();
            let has = |wanted: &dyn Fn(&Path) -> bool| {
                layers.iter().any(|layer| matches!(layer, Layer::Archive(file, _) if wanted(file)))
            };
            let is_installed = has(&is_package);
            let base_is_known = has(&|file| file_name(file).eq_ignore_ascii_case("pak0.pk3"));
            (layers, left_out) = layers.into_iter().partition(|layer| match layer {
                Layer::Folder(_) => false,
                Layer::Archive(file, _) => is_package(file) || !base_is_known || !is_download(file),
            });
            if !is_installed {
                layers.splice(..0, Layer::archive(package));
                let whole = std::path::absolute(package).unwrap_or_default();
                left_out.extend(whole.parent().map(|beside| Layer::Folder(beside.to_owned())));
            }
        }
        let holder = layers.iter().find(|layer| layer.source(map).is_some());
        let maps_beside = holder.map_or(1, Layer::map_count);
        Self { layers, left_out, package, maps_beside }
    }

    pub fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        self.layers.iter_mut().find_map(|layer| layer.read(name))
    }

    pub fn contains(&self, name: &str) -> bool {
        self.layers.iter().any(|layer| layer.source(name).is_some())
    }

    pub fn is_loose(&self, name: &str) -> bool {
        matches!(self.layers.iter().find(|layer| layer.source(name).is_some()), Some(Layer::Folder(_)))
    }

    /// Whether the mapper can change it: it is loose, or in the map's pk3 and that is none of the game's own.
    pub fn is_mappers(&self, name: &str) -> bool {
        let is_in_package = |layer: &Layer| {
            let leaves = layer.source(name).zip(self.package.as_deref());
            leaves.is_some_and(|(source, package)| source.file_name() == package.file_name())
        };
        let is_games_own = self.package.as_deref().is_some_and(is_pak) && !self.is_for_one_map();
        self.is_loose(name) || (!is_games_own && self.layers.iter().any(is_in_package))
    }

    /// False if the map shares its pk3 or folder with others, so that not all scripts there are for it.
    pub fn is_for_one_map(&self) -> bool {
        self.maps_beside <= 1
    }

    /// In the engine's order, in which the last one's definitions win.
    pub fn scripts(&self) -> Vec<String> {
        let mut seen = std::collections::HashSet::new();
        self.layers.iter().flat_map(Layer::scripts).filter(|name| seen.insert(path::key(name))).collect()
    }

    /// The scripts that players lack, with their bytes.
    pub fn left_out_scripts(&mut self) -> Vec<(String, Vec<u8>)> {
        let read_all = |layer: &mut Layer| -> Vec<_> {
            layer.scripts().into_iter().filter_map(|name| layer.read(&name).map(|bytes| (name, bytes))).collect()
        };
        self.left_out.iter_mut().flat_map(read_all).collect()
    }

    /// Why players lack a file that the mapper has, if that is so.
    pub fn why_left_out(&self, name: &str) -> Option<String> {
        let place = self.left_out.iter().find_map(|layer| match layer {
            Layer::Folder(root) => {
                let file = locate(root, name, |a, b| a.eq_ignore_ascii_case(b)).filter(|file| file.is_file())?;
                Some(format!("lies loose at {}", file.display()))
            }
            Layer::Archive(..) => Some(format!("is in {}", layer.source(name)?.display())),
        })?;
        Some(format!("it is neither in {} nor in the base game, but {place}", file_name(self.package.as_ref()?)))
    }
}
