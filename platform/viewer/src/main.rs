//! `vkarena`: fly through a Quake III or OpenArena map.
#![forbid(unsafe_code)]

mod camera;
mod command_line;
mod commands;
mod console;
mod files;
mod games;
mod hud;
mod input;
mod items;
mod level;
mod stage;
mod variables;
mod viewer;

use std::process::ExitCode;
use viewer::Viewer;

/// A failure, in words for the user.
type Result<T> = std::result::Result<T, String>;

fn run(arguments: &[String]) -> Result<ExitCode> {
    let transcript = console::Transcript::install();
    match arguments.first().map(String::as_str) {
        Some("--help" | "-h") => transcript.say(&commands::usage()),
        Some("--version" | "-V") => transcript.say(concat!("vkarena ", env!("CARGO_PKG_VERSION"))),
        Some(option) if option.starts_with('-') => return Err(format!("unknown option {option}; see --help")),
        _ => return Viewer::new(transcript).run(command_line::from_arguments(arguments)),
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    run(&arguments).unwrap_or_else(|message| {
        eprintln!("vkarena: {message}");
        ExitCode::FAILURE
    })
}
