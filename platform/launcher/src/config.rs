//! Reading and changing the renderer's cvars in a `q3config.cfg`, with every other byte left as it is.

use crate::Result;
use crate::disk::{self, Named};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

pub const RENDERER_CVAR: &str = "cl_renderer";
/// The base folders of OpenArena and Quake III.
pub const BASE_GAMES: [&str; 2] = ["baseoa", "baseq3"];
pub const FILE_NAME: &str = "q3config.cfg";
/// UTF-8's, read a byte at a time.
const BYTE_ORDER_MARK: &str = "\u{ef}\u{bb}\u{bf}";

/// Values by lower-case name. `None` is a cvar that is to have no line, and so the engine's default.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(BTreeMap<String, Option<String>>);

/// Configs have no one encoding. Taking each byte as a character loses nothing.
fn decode(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| char::from(byte)).collect()
}

fn encode(text: &str) -> Vec<u8> {
    text.chars().map(|character| character as u8).collect()
}

/// Each command, and what follows it: a semicolon, or the comment and the line's end.
fn commands(text: &str) -> Vec<(&str, &str)> {
    let mut commands = Vec::new();
    for line in text.split_inclusive('\n') {
        let mut start = 0;
        let mut end = line.trim_end_matches(['\r', '\n']).len();
        let mut is_quoted = false;
        for (index, character) in line[..end].char_indices() {
            if character == '"' {
                is_quoted = !is_quoted;
            } else if !is_quoted && character == ';' {
                commands.push((&line[start..index], ";"));
                start = index + 1;
            } else if !is_quoted && line[index..].starts_with("//") {
                end = index;
                break;
            }
        }
        commands.push((&line[start..end], &line[end..]));
    }
    commands
}

fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim_ascii_start();
    match text.strip_prefix('"') {
        Some(quoted) => quoted.split_once('"').unwrap_or((quoted, "")),
        None => text.split_once([' ', '\t']).unwrap_or((text, "")),
    }
}

/// The name and value, if the command sets or unsets one of the renderer's cvars.
fn assignment(command: &str) -> Option<(&str, Option<&str>)> {
    let (verb, rest) = first_word(command.trim_start_matches(BYTE_ORDER_MARK));
    let (name, rest) = first_word(rest);
    if !name.starts_with("r_") && !name.starts_with("R_") && !name.eq_ignore_ascii_case(RENDERER_CVAR) {
        return None;
    }
    match verb.to_ascii_lowercase().as_str() {
        "set" | "seta" if !rest.trim_ascii().is_empty() => Some((name, Some(first_word(rest).0))),
        "unset" => Some((name, None)),
        _ => None,
    }
}

impl Values {
    pub fn parse(bytes: &[u8]) -> Self {
        let mut values = Self::default();
        for (command, _) in commands(&decode(bytes)) {
            if let Some((name, value)) = assignment(command) {
                values.set(name, value);
            }
        }
        values
    }

    pub fn read(config: &Path) -> Result<Self> {
        Ok(Self::parse(&fs::read(config).named(config)?))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let line = |(name, value)| match value {
            Some(value) => format!("seta {name} \"{value}\"\n"),
            None => format!("unset {name}\n"),
        };
        encode(&self.iter().map(line).collect::<String>())
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Option<&str>)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_deref()))
    }

    /// `name` is in lower case.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name)?.as_deref()
    }

    pub fn set(&mut self, name: &str, value: Option<&str>) {
        self.0.insert(name.to_ascii_lowercase(), value.map(str::to_owned));
    }

    pub fn forget(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// These values, with `changes` on top.
    pub fn with(&self, changes: &Self) -> Self {
        let mut values = self.clone();
        values.0.extend(changes.0.clone());
        values
    }

    /// What has to be set and unset to get from these values to `other`.
    pub fn changes_to(&self, other: &Self) -> Self {
        let mut changes = Self::default();
        for name in self.0.keys().chain(other.0.keys()) {
            if self.get(name) != other.get(name) {
                changes.set(name, other.get(name));
            }
        }
        changes
    }

    /// A config's bytes with these values in it.
    pub fn applied_to(&self, bytes: &[u8]) -> Vec<u8> {
        let old = decode(bytes);
        let mut new = String::new();
        let mut missing = self.clone();
        for (command, ending) in commands(&old) {
            let name = assignment(command).map_or("", |(name, _)| name);
            let key = name.to_ascii_lowercase();
            missing.forget(&key);
            let is_whole_line = (new.is_empty() || new.ends_with('\n')) && ending.trim_ascii().is_empty();
            match self.0.get(&key) {
                None => new += command,
                Some(Some(value)) => new += &format!("seta {name} \"{value}\""),
                Some(None) if is_whole_line => continue,
                Some(None) => {}
            }
            new += ending;
        }
        let line_end = if old.contains("\r\n") { "\r\n" } else { "\n" };
        for (name, value) in missing.iter() {
            let Some(value) = value else { continue };
            if !new.is_empty() && !new.ends_with('\n') {
                new += line_end;
            }
            new += &format!("seta {name} \"{value}\"{line_end}");
        }
        encode(&new)
    }

    /// Puts these values in a config. It is not written if it has them already.
    pub fn apply(&self, config: &Path) -> Result<()> {
        let old = fs::read(config).named(config)?;
        let new = self.applied_to(&old);
        if new == old { Ok(()) } else { disk::write(config, &new) }
    }
}

/// The configs of every game and mod in these home paths. One that is read-only cannot change, and is left out.
pub fn find(homes: &[PathBuf]) -> Vec<PathBuf> {
    let is_writable = |file: &PathBuf| fs::metadata(file).is_ok_and(|it| it.is_file() && !it.permissions().readonly());
    let games = homes.iter().flat_map(|home| disk::entries(home));
    games.map(|game| game.join(FILE_NAME)).filter(is_writable).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_renderers_cvars_are_read() {
        let text = b"\xef\xbb\xbfSETA R_Mode 3 // 4\r\nbind x \"a; seta r_gamma 2\"\nset rate 1;set r_a \"b;c\"\n";
        assert_eq!(Values::parse(text).to_bytes(), b"seta r_a \"b;c\"\nseta r_mode \"3\"\n");
    }

    #[test]
    fn changes_leave_every_other_byte() {
        let old = b"seta name \"J\xfcrg\"\r\nseta r_picMip \"3\"\r\nseta r_bloom \"1\"\r\nset r_hdr 1;echo a // b";
        let changes = Values::parse(b"seta r_picmip 0\nunset r_bloom\nunset r_hdr\nunset r_absent\nseta r_new \"\"");
        let new = b"seta name \"J\xfcrg\"\r\nseta r_picMip \"0\"\r\n;echo a // b\r\nseta r_new \"\"\r\n";
        assert_eq!(changes.applied_to(old), new);
        assert_eq!(Values::default().applied_to(old), old);
        assert_eq!(Values::parse(&changes.to_bytes()), changes);
    }
}
