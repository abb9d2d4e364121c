//! Running the engine: passing on its output and our signals, and learning which renderer it loaded.

use crate::Result;
use crate::disk::Named;
use std::io::{self, BufRead, Read, Write};
use std::path::Path;
use std::process::{Child, Command, ExitCode, ExitStatus};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

const POLL_INTERVAL: Duration = Duration::from_millis(50);
/// A terminal signals the game as well, and a second signal would cut its shutdown short.
const ASK_AFTER: Duration = Duration::from_secs(1);
const KILL_AFTER: Duration = Duration::from_secs(10);
/// A program that the game started may hold its output open for good.
const LAST_OUTPUT: Duration = Duration::from_secs(2);
/// Shells add this to the number of the signal that ended a program.
const SIGNAL_EXIT_BASE: i32 = 128;

const STOCK_RENDERER: &str = "NOT vkarena: the engine used its own. The lines above say why.";
const NEVER_LOADED: &str = "NOT vkarena: the engine never loaded it. The game's console says why.";
const NO_RENDERER: &str = "none; the engine did not say that it started one";

/// Names a file in which the module writes its greeting, or `failed: CAUSE`.
const OUTCOME_VARIABLE: &str = "VKARENA_OUTCOME";

/// The number of the signal that asked this process to stop, or 0.
pub struct Signals(Arc<AtomicUsize>);

impl Signals {
    pub fn catch() -> Result<Self> {
        let caught = Arc::new(AtomicUsize::new(0));
        let stopping = signal_hook::consts::TERM_SIGNALS.iter();
        #[cfg(unix)]
        let stopping = stopping.chain(&[signal_hook::consts::SIGHUP]);
        for &signal in stopping {
            signal_hook::flag::register_usize(signal, Arc::clone(&caught), signal as usize)
                .map_err(|error| format!("signal {signal} cannot be caught: {error}"))?;
        }
        Ok(Self(caught))
    }

    pub fn caught(&self) -> Option<i32> {
        match self.0.load(Ordering::Relaxed) {
            0 => None,
            signal => Some(signal as i32),
        }
    }
}

pub struct Outcome {
    /// In words for the player.
    pub renderer: String,
    pub code: ExitCode,
}

/// Without `XDG_RUNTIME_DIR`, libwayland prints an error whenever SDL or a Vulkan driver looks for a compositor. Given
/// a socket's full path it fails quietly. Returns whether the command needed that.
pub fn silence_wayland(command: &mut Command) -> bool {
    let is_full_path = |name| env::var_os(name).is_some_and(|value| Path::new(&value).is_absolute());
    let is_needed = cfg!(target_os = "linux") && !is_full_path("XDG_RUNTIME_DIR") && !is_full_path("WAYLAND_DISPLAY");
    if is_needed {
        command.env("WAYLAND_DISPLAY", "/dev/null");
    }
    is_needed
}

/// With no display, SDL may open a window that nobody sees, and the game then seems to hang.
fn may_be_unseen() -> bool {
    let is_set = |name: &&str| env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(target_os = "linux") && !["DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"].iter().any(is_set)
}

/// The module says `vkarena VERSION in FAMILY: DEVICE, Vulkan X, WxH`; the stock renderers name their device.
fn renderer_in(line: &str) -> Option<String> {
    // The console's prompt may come first. In a line of chat, the label is a player's name.
    let (label, device) = line.split_once(':')?;
    if label.ends_with("GL_RENDERER") || label.ends_with("VK_RENDERER") {
        return Some(STOCK_RENDERER.into());
    }
    let (_, report) = label.split_once("vkarena ")?;
    let (version, _) = report.split_once(" in ")?;
    let is_version = version.starts_with(|first: char| first.is_ascii_digit()) && !version.contains(' ');
    (is_version && device.contains(", Vulkan ")).then(|| format!("vkarena {report}:{}", device.trim_end()))
}

pub fn is_our_greeting(line: &str) -> bool {
    renderer_in(line).is_some_and(|renderer| renderer != STOCK_RENDERER)
}

/// Passes the output on as it comes, since the console's prompt ends in no line break.
/// For each line it sends the renderer that the line names, if any.
fn relay(mut output: impl Read, renderers: &mpsc::Sender<Option<String>>) {
    let mut buffer = [0; 4096];
    let mut line = Vec::new();
    loop {
        let bytes = match output.read(&mut buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            Ok(0) | Err(_) => break,
            Ok(count) => &buffer[..count],
        };
        // The game goes on if nobody reads its output any more.
        io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()).ok();
        for &byte in bytes {
            line.push(byte);
            if byte == b'\n' {
                renderers.send(renderer_in(&String::from_utf8_lossy(&line))).ok();
                line.clear();
            }
        }
    }
    if !line.is_empty() {
        crate::say("");
        renderers.send(None).ok();
    }
}

#[cfg(unix)]
fn ask_to_quit(game: &Child) {
    use nix::sys::signal::{Signal, kill};
    // If this fails, the game is killed a little later.
    kill(nix::unistd::Pid::from_raw(game.id() as i32), Signal::SIGTERM).ok();
}

/// Windows tells every program of a console by itself.
#[cfg(not(unix))]
fn ask_to_quit(_: &Child) {}

fn wait(game: &mut Child, mut should_stop: impl FnMut() -> bool) -> io::Result<ExitStatus> {
    let mut stopping_since = None;
    let mut has_asked = false;
    loop {
        if let Some(status) = game.try_wait()? {
            return Ok(status);
        }
        if should_stop() || stopping_since.is_some() {
            let waited = stopping_since.get_or_insert_with(Instant::now).elapsed();
            if waited >= KILL_AFTER {
                game.kill()?;
            } else if waited >= ASK_AFTER && !has_asked {
                ask_to_quit(game);
                has_asked = true;
            }
        }
        thread::sleep(POLL_INTERVAL);
    }
}

fn exit_code(status: ExitStatus, signals: &Signals) -> ExitCode {
    let signal = signals.caught();
    #[cfg(unix)]
    let signal = signal.or(std::os::unix::process::ExitStatusExt::signal(&status));
    let code = signal.map(|signal| SIGNAL_EXIT_BASE + signal).or(status.code());
    code.and_then(|code| u8::try_from(code).ok()).map_or(ExitCode::FAILURE, ExitCode::from)
}

/// Returns the game, and both of its output streams in one.
fn start(mut command: Command) -> Result<(Child, io::PipeReader)> {
    let program = Path::new(command.get_program()).to_owned();
    let (output, writer) = io::pipe().named(&program)?;
    if may_be_unseen() {
        crate::say("Neither DISPLAY nor WAYLAND_DISPLAY is set, so the game may run unseen. Ctrl+C stops it.");
    }
    silence_wayland(&mut command);
    command.stdout(writer.try_clone().named(&program)?).stderr(writer);
    Ok((command.spawn().named(&program)?, output))
}

/// Returns the lines that the game printed. It is stopped after one that `is_fatal`.
pub fn run_quietly(command: Command, signals: &Signals, is_fatal: fn(&str) -> bool) -> Result<Vec<String>> {
    let program = Path::new(command.get_program()).to_owned();
    let (mut game, output) = start(command)?;
    let (sender, printed) = mpsc::channel();
    thread::spawn(move || {
        let mut lines = io::BufReader::new(output).split(b'\n').map_while(io::Result::ok);
        lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).trim_end().to_owned()))
    });
    let mut lines = Vec::new();
    let should_stop = || {
        let known = lines.len();
        lines.extend(printed.try_iter());
        signals.caught().is_some() || lines[known..].iter().any(|line| is_fatal(line))
    };
    wait(&mut game, should_stop).named(&program)?;
    lines.extend(std::iter::from_fn(|| printed.recv_timeout(LAST_OUTPUT).ok()));
    Ok(lines)
}

/// From the last renderer that the engine's output named, and from what the module noted. Quake3e has no output on
/// Windows, where it prints to a window of its own.
fn verdict(named: Option<String>, has_output: bool, noted: &str) -> String {
    match (named, noted.strip_prefix("failed: ")) {
        (Some(renderer), None) => renderer,
        (_, Some(cause)) => format!("NOT vkarena: {cause}"),
        (None, None) if !noted.is_empty() => noted.into(),
        (None, None) if has_output => NO_RENDERER.into(),
        (None, None) => NEVER_LOADED.into(),
    }
}

pub fn run(mut command: Command, signals: &Signals) -> Result<Outcome> {
    let program = Path::new(command.get_program()).to_owned();
    // Without a temporary folder, the output alone has to do.
    let note = tempfile::NamedTempFile::new().map(tempfile::NamedTempFile::into_temp_path).ok();
    command.envs(note.iter().map(|file| (OUTCOME_VARIABLE, file)));
    let (mut game, output) = start(command)?;
    let (sender, renderers) = mpsc::channel();
    thread::spawn(move || relay(output, &sender));
    let mut named = None;
    let mut has_output = false;
    let mut take = |renderer: Option<String>| {
        has_output = true;
        named = renderer.or(named.take());
    };
    let should_stop = || {
        for renderer in renderers.try_iter() {
            take(renderer);
        }
        signals.caught().is_some()
    };
    let status = wait(&mut game, should_stop).named(&program)?;
    let deadline = Instant::now() + LAST_OUTPUT;
    while let Some(time_left) = deadline.checked_duration_since(Instant::now())
        && let Ok(renderer) = renderers.recv_timeout(time_left)
    {
        take(renderer);
    }
    let noted = note.and_then(|file| fs::read_to_string(&file).ok()).unwrap_or_default();
    Ok(Outcome { renderer: verdict(named, has_output, &noted), code: exit_code(status, signals) })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_engine_without_output_is_judged_by_the_modules_note() {
        assert_eq!(verdict(None, false, "vkarena 1.0"), "vkarena 1.0");
        assert_eq!(verdict(None, false, "failed: no Vulkan"), "NOT vkarena: no Vulkan");
        assert_eq!(verdict(None, false, ""), NEVER_LOADED);
        assert_eq!(verdict(None, true, ""), NO_RENDERER);
        // The player has switched renderers in the game.
        assert_eq!(verdict(Some(STOCK_RENDERER.into()), true, "vkarena 1.0"), STOCK_RENDERER);
    }

    #[test]
    fn only_a_renderers_own_line_counts() {
        let ours = "vkarena 0.1.0 in Quake3e: A GPU, Vulkan 1.3.0, 640x480";
        assert_eq!(renderer_in(&format!("]\u{8} \u{8}{ours}\r\n")).unwrap(), ours);
        assert_eq!(renderer_in("GL_RENDERER: A GPU\n").unwrap(), STOCK_RENDERER);
        assert_eq!(renderer_in(&format!("Sarge: {ours}\n")), None);
        assert_eq!(renderer_in("Sarge: mine says GL_RENDERER: A GPU\n"), None);
    }
}
