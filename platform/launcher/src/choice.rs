//! Settling on a game and an engine for a player who has named neither: by searching, and else by asking.

use crate::Result;
use crate::executable::Executable;
use crate::search::{self, Game};
use std::io::{BufRead, Write};
use std::path::{Path, PathBuf};

const NO_GAME: &str = "no game was found. Install OpenArena, or name an engine with --engine FILE";
const IOQUAKE3_ADVICE: &str = "ioquake3 does load renderer modules, and plays the same game data. \
    Get it from https://ioquake3.org and unpack it anywhere. vkarena downloads nothing.";
const GAME_QUESTION: &str = "Where is OpenArena or Quake III? Drag its folder into this window, and press Enter.";
const ENGINE_QUESTION: &str = "Where is ioquake3? Drag its folder or its program into this window, and press Enter.";

pub struct Choice {
    pub game: Game,
    pub engine: PathBuf,
}

pub struct Dialogue<'a> {
    /// `None` if nobody is there to answer.
    pub input: Option<&'a mut dyn BufRead>,
    pub output: &'a mut dyn Write,
    /// Whether to ask also where the answer is plain.
    pub asks_all: bool,
}

/// A path as terminals paste it: in quotes, or with a backslash before each space.
fn path_in(answer: &str) -> PathBuf {
    let unquoted = ['"', '\''].iter().find_map(|&quote| answer.strip_prefix(quote)?.strip_suffix(quote));
    let mut text = unquoted.unwrap_or(answer).to_owned();
    if !cfg!(windows) && !Path::new(&text).exists() {
        text = text.replace('\\', "");
    }
    let in_home = text.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
    let path = in_home.unwrap_or_else(|| text.into());
    // A closing separator would escape the quote that Windows puts around an argument.
    std::path::absolute(&path).unwrap_or(path).components().collect()
}

fn loads_modules(file: &Path) -> bool {
    Executable::read(file).is_ok()
}

fn game_at(path: &Path) -> Result<Game> {
    Game::near(path).ok_or_else(|| format!("{} has no baseoa or baseq3 folder with .pk3 files.", path.display()))
}

fn engine_at(path: &Path) -> Result<PathBuf> {
    let below = || search::with_subfolders(path).iter().flat_map(|folder| search::engines_in(folder)).collect();
    let files: Vec<_> = if path.is_file() { vec![path.to_owned()] } else { below() };
    let best = files.iter().find(|file| loads_modules(file)).or(files.first());
    let file = best.ok_or_else(|| format!("{} has no engine in it.", path.display()))?;
    Executable::read(file).map(|_| file.clone())
}

impl Dialogue<'_> {
    fn say(&mut self, text: &str) {
        // A closed pipe or terminal is no reason to stop.
        writeln!(self.output, "{text}").and_then(|()| self.output.flush()).ok();
    }

    /// Asks until `check` takes the answer. An empty one takes the offer. `None` if the player gives up, or is absent.
    fn ask<T>(&mut self, question: &str, offer: Option<&Path>, check: fn(&Path) -> Result<T>) -> Option<T> {
        // With nobody there, not even the question is printed.
        self.input.as_ref()?;
        loop {
            self.say(&format!("\n{question}"));
            match offer {
                Some(path) => self.say(&format!("Enter alone takes {}", path.display())),
                None => self.say("Enter alone gives up."),
            }
            let mut line = String::new();
            if self.input.as_mut()?.read_line(&mut line).ok()? == 0 {
                return None;
            }
            let path = if line.trim().is_empty() { offer?.to_owned() } else { path_in(line.trim()) };
            match check(&path) {
                Ok(answer) => return Some(answer),
                Err(cause) => self.say(&cause),
            }
        }
    }

    fn game(&mut self, folders: &[PathBuf]) -> Result<Game> {
        let found = folders.iter().find_map(|folder| Game::in_folder(folder));
        match found {
            Some(game) if !self.asks_all => Ok(game),
            _ => self.ask(GAME_QUESTION, found.as_ref().map(Game::folder), game_at).ok_or_else(|| NO_GAME.into()),
        }
    }

    fn engine(&mut self, game: &Game, folders: &[PathBuf]) -> Result<PathBuf> {
        let own = search::engines_in(game.folder());
        let usable = own.iter().find(|file| loads_modules(file)).cloned();
        match &usable {
            Some(engine) if !self.asks_all => return Ok(engine.clone()),
            Some(_) => {}
            None => {
                let cause = own.first().and_then(|file| Executable::read(file).err());
                self.say(&cause.unwrap_or_else(|| "There is no engine in that folder.".into()));
                self.say(IOQUAKE3_ADVICE);
            }
        }
        // A program from another folder is never started unasked.
        let offer = usable
            .or_else(|| folders.iter().flat_map(|folder| search::engines_in(folder)).find(|file| loads_modules(file)));
        let answer = self.ask(ENGINE_QUESTION, offer.as_deref(), engine_at);
        answer
            .ok_or_else(|| "no engine was chosen. Once you have one, start this again, or vkarena play --choose".into())
    }

    /// `folders` are those to search.
    pub fn choose(&mut self, folders: &[PathBuf]) -> Result<Choice> {
        let game = self.game(folders)?;
        self.say(&format!("{} is in {}", game.title(), game.folder().display()));
        let engine = self.engine(&game, folders)?;
        Ok(Choice { game, engine })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::disk;

    /// An official build, and ioquake3 in a folder of its own.
    struct Disk(tempfile::TempDir);

    impl Disk {
        fn new() -> Self {
            let this = Self(tempfile::tempdir().unwrap());
            this.write("My Game/baseoa/pak0.pk3", "");
            this.write("My Game/openarena.exe", "");
            this.write("engine/ioquake3.exe", "renderer_%s.dll");
            this
        }

        fn path(&self, name: &str) -> PathBuf {
            self.0.path().join(name)
        }

        fn write(&self, name: &str, text: &str) {
            disk::write(&self.path(name), text.as_bytes()).unwrap();
        }

        /// The engine that was chosen, and what was said.
        fn choose(&self, searched: &[&str], answers: Option<&str>) -> (Option<PathBuf>, String) {
            let mut input = answers.map(str::as_bytes);
            let mut output = Vec::new();
            let input = input.as_mut().map(|input| input as &mut dyn BufRead);
            let folders: Vec<_> = searched.iter().map(|name| self.path(name)).collect();
            let choice = Dialogue { input, output: &mut output, asks_all: false }.choose(&folders).ok();
            assert!(choice.as_ref().is_none_or(|choice| choice.game.data == self.path("My Game/baseoa")));
            (choice.map(|choice| choice.engine), String::from_utf8(output).unwrap())
        }
    }

    #[test]
    fn a_game_whose_engine_loads_modules_needs_no_answer() {
        let disk = Disk::new();
        disk.write("My Game/quake3e.x64.exe", "quake3e_%s_x86_64.dll");
        assert_eq!(disk.choose(&["engine", "My Game"], None).0, Some(disk.path("My Game/quake3e.x64.exe")));
    }

    #[test]
    fn an_official_build_is_explained_and_another_engine_only_offered() {
        let disk = Disk::new();
        let (engine, said) = disk.choose(&["engine", "My Game"], Some("\r\n"));
        assert_eq!(engine, Some(disk.path("engine/ioquake3.exe")));
        assert!(said.contains("openarena.exe loads no renderer modules") && said.contains(IOQUAKE3_ADVICE), "{said}");
        for answers in [None, Some("")] {
            assert_eq!(disk.choose(&["engine", "My Game"], answers).0, None);
        }
        assert_eq!(disk.choose(&["My Game"], Some("\n")).0, None);
    }

    #[test]
    fn what_is_not_found_is_asked_for_until_the_answer_is_right() {
        let disk = Disk::new();
        let answers = ["engine", "My Game/", "My Game/openarena.exe", "engine"];
        let answers = answers.map(|name| format!("\"{}\" \r\n", disk.path(name).display())).concat();
        let (engine, said) = disk.choose(&[], Some(&answers));
        assert_eq!(engine, Some(disk.path("engine/ioquake3.exe")));
        assert!(said.contains("has no baseoa or baseq3"), "{said}");
        assert_eq!([GAME_QUESTION, ENGINE_QUESTION].map(|question| said.matches(question).count()), [2, 2]);
    }

    #[cfg(unix)]
    #[test]
    fn a_dragged_path_loses_its_escapes() {
        assert_eq!(path_in(r"/no/My\ Game\ \(2\)/"), Path::new("/no/My Game (2)"));
    }
}
