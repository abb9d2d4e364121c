//! `vkarena install`, `play`, `benchmark` and `uninstall`. It needs neither SDL nor Vulkan.
#![forbid(unsafe_code)]

mod benchmark;
mod choice;
mod config;
mod disk;
mod engine;
mod executable;
mod game;
mod install;
mod places;
mod presets;
mod released;
mod search;
mod settings;

pub use game::silence_wayland;
pub use presets::PRESETS;

use engine::Engine;
use places::Places;
use settings::Settings;
use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

/// A failure, in words for the user.
type Result<T> = std::result::Result<T, String>;

/// Returns the renderer's default for a cvar, if it has that cvar.
pub type Defaults = fn(&str) -> Option<&'static str>;

const USAGE: &str = "Usage: vkarena install [--engine FILE]
       vkarena play [--engine FILE | --choose] [+COMMAND]...
       vkarena benchmark [--engine FILE] [--demo NAME] [--size WxH] [+COMMAND]...
       vkarena uninstall

  install        copies vkarena to your home folder; with --engine, play then starts that engine
  play           starts OpenArena on vkarena, and ends by saying which renderer really loaded.
                 The renderer's settings are kept apart from those of the plain game.
  benchmark      times a demo on each of the engine's own renderers and on vkarena, and prints a table.
                 It fills the screen, or a window of --size. Your settings are neither used nor changed.
  uninstall      removes what was installed and cached, and puts back what it replaced
  --engine FILE  installs the module beside your own ioquake3, OpenArena or Quake3e, and starts that
                 (with Debian's game data, add: +set vm_ui 0 +set vm_cgame 0 +set vm_game 0)
  --choose       asks where the game and an engine for it are, and remembers both

openarena-vulkan is vkarena play, and openarena-vulkan --uninstall is vkarena uninstall.
VKARENA_MODULE names another module than the one that came with this program.";

/// Runs the command that a program's arguments start with. `None` if it is not one of the launcher's.
pub fn run(arguments: &[OsString], defaults: Defaults) -> Option<Result<ExitCode>> {
    let (name, arguments) = arguments.split_first()?;
    let command = match name.to_str()? {
        "install" => install,
        "play" => play,
        "benchmark" => benchmark::run,
        "uninstall" => uninstall,
        _ => return None,
    };
    if arguments.first().is_some_and(|first| first == "--help" || first == "-h") {
        say(USAGE);
        return Some(Ok(ExitCode::SUCCESS));
    }
    Some(Places::find().and_then(|places| command(&places, arguments, defaults)))
}

fn say(text: &str) {
    // A closed pipe or terminal is no reason to stop.
    writeln!(std::io::stdout(), "{text}").ok();
}

/// The file after a leading `--engine`, and the other arguments.
fn split_engine(arguments: &[OsString]) -> Result<(Option<PathBuf>, &[OsString])> {
    match arguments {
        [flag, file, rest @ ..] if flag == "--engine" => Ok((Some(file.into()), rest)),
        [flag] if flag == "--engine" => Err("--engine needs an engine's executable".into()),
        _ => Ok((None, arguments)),
    }
}

fn refuse_more(arguments: &[OsString]) -> Result<()> {
    match arguments.first() {
        Some(argument) => Err(format!("unknown argument {}; see vkarena play --help", argument.display())),
        None => Ok(()),
    }
}

fn install(places: &Places, arguments: &[OsString], defaults: Defaults) -> Result<ExitCode> {
    let (file, rest) = split_engine(arguments)?;
    refuse_more(rest)?;
    let engine = file.as_deref().map(Engine::at).transpose()?;
    let module = places.module()?;
    Settings::lock(places, defaults)?.restore_configs()?;
    if let Some(engine) = engine {
        engine.clone().or_writable_copy(places)?.install_module(places, &module)?;
        engine.make_default(places)?;
    }
    let program = install::copy_program(places, &module)?;
    say(&format!("vkarena is installed. To play: {} play", program.display()));
    Ok(ExitCode::SUCCESS)
}

fn play(places: &Places, arguments: &[OsString], defaults: Defaults) -> Result<ExitCode> {
    let (file, arguments) = split_engine(arguments)?;
    let module = places.module()?;
    let (engine, arguments) = match (file, arguments) {
        (Some(file), _) => (Engine::at(&file)?, arguments),
        (None, [flag, rest @ ..]) if flag == "--choose" => (Engine::choose(places, true)?, rest),
        (None, _) => (Engine::find(places)?, arguments),
    };
    let engine = engine.or_writable_copy(places)?;
    let arguments = &engine.arguments(arguments);
    let homes = engine.homes(places, arguments);

    let settings = Settings::lock(places, defaults)?;
    // From here on a signal must not end this process before the settings are back.
    let signals = game::Signals::catch()?;
    settings.restore_configs()?;
    engine.install_module(places, &module)?;
    presets::install(places, &settings, &engine.preset_folders(&homes));
    let config_override = settings.override_configs(&homes)?;

    let outcome = game::run(engine.command(places, arguments), &signals);
    let returned = config_override.end();
    let outcome = outcome?;
    if let Err(message) = &returned {
        say(&format!("Your settings are not back yet; the next run or an uninstall tries again. {message}"));
    }
    say(&format!("Renderer: {}", outcome.renderer));
    Ok(if returned.is_ok() { outcome.code } else { ExitCode::FAILURE })
}

fn uninstall(places: &Places, arguments: &[OsString], defaults: Defaults) -> Result<ExitCode> {
    refuse_more(arguments)?;
    let settings = Settings::lock(places, defaults)?;
    if settings.game_is_running()? {
        return Err("a game is running on vkarena; quit it first".into());
    }
    settings.restore_configs()?;
    engine::uninstall_modules(places)?;
    presets::uninstall(places)?;
    drop(settings);
    install::remove(places)?;
    say("vkarena is uninstalled.");
    Ok(ExitCode::SUCCESS)
}
