//! Game folders and their pk3 archives (zip files), seen as one tree. What is added later wins.

use crate::error::{Result, at_most, invalid};
use crate::{limits, path, text};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::{Path, PathBuf};
use zip::ZipArchive;

/// An archive may lie about a file's size, so no more than this is allocated on its word.
const TRUSTED_BYTES: usize = 16 << 20;

trait Stream: Read + Seek + Send {}
impl<T: Read + Seek + Send> Stream for T {}

enum Location {
    Loose(PathBuf),
    Packed { archive: usize, entry: usize },
    Embedded(&'static [u8]),
}

/// An index of files by name, in any letter case.
#[derive(Default)]
pub struct SearchPath {
    archives: Vec<(PathBuf, ZipArchive<Box<dyn Stream>>)>,
    files: BTreeMap<String, Location>,
}

fn sorted_entries(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> = fs::read_dir(folder).into_iter().flatten().flatten().map(|e| e.path()).collect();
    entries.sort_by_key(|entry| entry.as_os_str().to_ascii_lowercase());
    entries
}

fn read_bounded(source: impl Read, claimed: u64) -> Result<Vec<u8>> {
    let claimed = at_most(claimed.try_into().unwrap_or(usize::MAX), limits::FILE_BYTES, "bytes")?;
    let mut bytes = Vec::with_capacity(claimed.min(TRUSTED_BYTES));
    source.take(claimed as u64 + 1).read_to_end(&mut bytes).map_err(invalid)?;
    if bytes.len() > claimed { Err(invalid("it holds more than its stated size")) } else { Ok(bytes) }
}

impl SearchPath {
    /// Deeper folders are not indexed, which also ends loops of links.
    const FOLDER_DEPTH: usize = 8;

    /// Adds a game folder: its archives in alphabetical order, then its loose files.
    /// A broken archive is left out, with a warning.
    pub fn add_folder(&mut self, folder: &Path) {
        for entry in sorted_entries(folder) {
            match entry.extension().map(|extension| extension.to_ascii_lowercase()) {
                Some(extension) if extension == "pk3" => {
                    if let Err(error) = self.add_archive(&entry) {
                        log::warn!("{}: {error}", entry.display());
                    }
                }
                Some(extension) if extension == "pk3dir" => self.add_loose(&entry, "", 0),
                _ => {}
            }
        }
        self.add_loose(folder, "", 0);
    }

    fn add_loose(&mut self, folder: &Path, prefix: &str, depth: usize) {
        for entry in sorted_entries(folder) {
            let leaf = text::decode_name(entry.file_name().unwrap_or_default().as_encoded_bytes());
            if entry.is_file() {
                self.add_file(&format!("{prefix}{leaf}"), &entry);
            } else if depth < Self::FOLDER_DEPTH && !leaf.starts_with('.') {
                self.add_loose(&entry, &format!("{prefix}{leaf}/"), depth + 1);
            }
        }
    }

    /// Adds one file on disk under a name.
    pub fn add_file(&mut self, name: &str, file: &Path) {
        self.files.insert(path::key(name), Location::Loose(file.to_owned()));
    }

    /// Adds one file that is part of the program.
    pub fn add_embedded(&mut self, name: &str, bytes: &'static [u8]) {
        self.files.insert(path::key(name), Location::Embedded(bytes));
    }

    /// Adds a pk3 on disk.
    pub fn add_archive(&mut self, file: &Path) -> Result<()> {
        self.add_stream(file, Box::new(BufReader::new(File::open(file).map_err(invalid)?)))
    }

    /// Adds a pk3 in memory.
    pub fn add_archive_bytes(&mut self, bytes: Vec<u8>) -> Result<()> {
        self.add_stream(Path::new(""), Box::new(Cursor::new(bytes)))
    }

    fn add_stream(&mut self, file: &Path, stream: Box<dyn Stream>) -> Result<()> {
        let archive = ZipArchive::new(stream).map_err(invalid)?;
        for (entry, name) in archive.file_names_raw().map(text::decode_name).enumerate() {
            let is_folder = name.ends_with(['/', '\\']);
            if is_folder {
                continue;
            }
            match path::checked(&name) {
                Ok(name) => {
                    self.files.insert(path::key(&name), Location::Packed { archive: self.archives.len(), entry });
                }
                Err(error) => log::warn!("{}: {name:?}: {error}", file.display()),
            }
        }
        self.archives.push((file.to_owned(), archive));
        Ok(())
    }

    /// A file's bytes, or `None` if there is no such file.
    pub fn read(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let bytes = match self.files.get(&path::key(&path::checked(name)?)) {
            None => return Ok(None),
            Some(Location::Embedded(bytes)) => bytes.to_vec(),
            Some(Location::Loose(file)) => {
                let file = File::open(file).map_err(invalid)?;
                read_bounded(&file, file.metadata().map_err(invalid)?.len())?
            }
            Some(&Location::Packed { archive, entry }) => {
                let file = self.archives[archive].1.by_index(entry).map_err(invalid)?;
                let size = file.size();
                read_bounded(file, size)?
            }
        };
        Ok(Some(bytes))
    }

    /// Whether there is such a file.
    pub fn contains(&self, name: &str) -> bool {
        self.files.contains_key(&path::key(name))
    }

    /// Every file's name, in lower case.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.files.keys().map(String::as_str)
    }

    /// The file on disk that holds `name`: itself, or its archive.
    pub fn source_of(&self, name: &str) -> Option<&Path> {
        match self.files.get(&path::key(name))? {
            Location::Loose(file) => Some(file),
            Location::Packed { archive, .. } => Some(&self.archives[*archive].0),
            Location::Embedded(_) => None,
        }
    }

    /// The files in `folder` that end in `suffix`, in the engine's order: the last archive's first, and loose
    /// files before those.
    pub fn list(&self, folder: &str, suffix: &str) -> Vec<String> {
        let prefix = format!("{}/", path::key(folder));
        let inside = self.files.range(prefix.clone()..).take_while(|(name, _)| name.starts_with(&prefix));
        let mut found: Vec<_> = inside.filter(|(name, _)| name.ends_with(suffix)).collect();
        found.sort_by_key(|(_, location)| match **location {
            Location::Loose(_) => (0, 0),
            Location::Packed { archive, entry } => (self.archives.len() - archive, entry),
            Location::Embedded(_) => (usize::MAX, 0),
        });
        found.into_iter().map(|(name, _)| name.clone()).collect()
    }
}
