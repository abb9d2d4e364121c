use super::arguments::Parser;
use super::{Extensions, Script, braces, general};
use crate::path;
use crate::text::{self, Tokens};
use std::collections::HashMap;
use std::fmt;

/// Something wrong in a file, which was worked around.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Problem {
    /// The file's name.
    pub file: String,
    /// Counted from 1, if the file has lines.
    pub line: Option<u32>,
    /// What is wrong.
    pub cause: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(out, "{}:{line}: {}", self.file, self.cause),
            None => write!(out, "{}: {}", self.file, self.cause),
        }
    }
}

#[derive(Clone, Copy)]
struct Place {
    file: usize,
    offset: usize,
    line: u32,
    name_line: u32,
    has_backslash: bool,
}

/// Every definition in a set of files.
#[derive(Default)]
pub struct Library {
    files: Vec<(String, String)>,
    places: HashMap<String, Place>,
    prefers_later_definitions: bool,
}

/// Moves on to the word before the first brace. Answers the first word that it passed, and its line.
fn skip_title<'a>(tokens: &mut Tokens<'a>) -> Option<(&'a str, u32)> {
    let words = tokens.clone().position(|token| matches!(token, "{" | "}"))?;
    let mut first = None;
    for _ in 1..words {
        let word = tokens.next()?;
        first.get_or_insert((word, tokens.line()));
    }
    first
}

impl Library {
    /// An empty one. The flag makes the last of a file's definitions of a name win, instead of the first.
    pub fn new(prefers_later_definitions: bool) -> Self {
        Self { prefers_later_definitions, ..Self::default() }
    }

    /// Indexes a file. As in the stock renderer, the last file that defines a name wins, and within a file the
    /// first definition. A file whose braces do not balance is left out.
    ///
    /// Stray words above the first definition are an error too, but the definitions are kept. They override none,
    /// since the stock renderer ignores such a file.
    pub fn add_file(&mut self, name: &str, bytes: &[u8]) -> Result<(), Problem> {
        let problem = |line, cause| Problem { file: name.to_owned(), line, cause };
        let text = text::decode(bytes).map_err(|error| problem(None, error.to_string()))?;
        let (mut tokens, mut found) = (Tokens::new(&text), Vec::new());
        let title = skip_title(&mut tokens);
        let mut body = None;
        while let Some(material) = tokens.next() {
            let line = tokens.line();
            let unbalanced =
                |word: &str, line, cause| problem(Some(line), format!("'{word:.64}' {cause}; the file is ignored"));
            if matches!(material, "{" | "}") || tokens.next() != Some("{") {
                let no_brace = "is not a name followed by an opening brace";
                return Err(match (body.and_then(braces::missing_open), title) {
                    // What looked like a title was the first name, and its first stage was taken for the definition.
                    (Some(_), Some((name, line))) if found.len() == 1 => unbalanced(name, line, no_brace),
                    (Some((keyword, line)), _) => unbalanced(keyword, line, "has no opening brace of a stage above it"),
                    (None, _) => unbalanced(material, line, no_brace),
                });
            }
            body = Some(tokens.clone());
            found.push((
                path::key(material),
                Place {
                    file: self.files.len(),
                    offset: tokens.offset(),
                    line: tokens.line(),
                    name_line: line,
                    has_backslash: material.contains('\\'),
                },
            ));
            let mut depth = 1usize;
            while depth > 0 {
                let Some(token) = tokens.next() else {
                    let line = body.and_then(braces::missing_close).unwrap_or(line);
                    return Err(unbalanced(material, line, "has no closing brace"));
                };
                match token {
                    "{" => depth += 1,
                    "}" => depth -= 1,
                    _ => {}
                }
            }
        }
        if !self.prefers_later_definitions {
            found.reverse();
        }
        if title.is_some() {
            found.retain(|(name, _)| !self.places.contains_key(name));
        }
        let outcome = title.map_or(Ok(()), |(word, line)| {
            Err(problem(
                Some(line),
                format!("'{word:.64}' starts text that is no definition; the stock renderer ignores the file"),
            ))
        });
        self.places.extend(found);
        self.files.push((name.to_owned(), text));
        outcome
    }

    /// Every name that is defined, in no order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.places.keys().map(String::as_str)
    }

    /// The file that defines `name`, and the line on which the name stands.
    pub fn place_of(&self, name: &str) -> Option<(&str, u32)> {
        self.places.get(&path::key(name)).map(|place| (self.files[place.file].0.as_str(), place.name_line))
    }

    /// Whether `name` is defined with the same kind of slashes. The stock renderer finds no other definition.
    pub fn has_same_slashes(&self, name: &str) -> bool {
        self.places.get(&path::key(name)).is_some_and(|place| place.has_backslash == name.contains('\\'))
    }

    /// Parses the definition of `name`, if there is one.
    pub fn find(&self, name: &str, problems: &mut Vec<Problem>) -> Option<Script> {
        Some(self.find_extended(name, &mut |_| 0, problems)?.0)
    }

    /// The same, with what only other renderers know. `cvar` gives the whole numbers that Quake3e's `if` asks for.
    pub fn find_extended(
        &self,
        name: &str,
        cvar: &mut dyn FnMut(&str) -> i32,
        problems: &mut Vec<Problem>,
    ) -> Option<(Script, Extensions)> {
        let place = self.places.get(&path::key(name))?;
        let (file, text) = &self.files[place.file];
        let mut parser = Parser::new(Tokens::resume(text, place.offset, place.line), file, cvar, problems);
        Some((general::parse(&mut parser), parser.extensions))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn either_of_a_files_two_definitions_can_win() {
        for (prefers_later, stages) in [(false, 0), (true, 1)] {
            let mut library = Library::new(prefers_later);
            library.add_file("twice.shader", b"it\n{\n}\nit\n{\n{\nmap a\n}\n}").unwrap();
            assert_eq!(library.find("it", &mut Vec::new()).unwrap().stages.len(), stages);
        }
    }
}
