//! `vkarena install`, `play`, `benchmark` and `uninstall`, and `openarena-vulkan`, in a home of their own.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;
use vkarena_rig::{Display, NullDevice, Process, Result, Signal, module};

const WRAPPER_SCRIPT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../platform/install/openarena-vulkan");
const CONFIG: &str = ".openarena/baseoa/q3config.cfg";
const QUIET: &str = "+set net_enabled 0 +set s_initsound 0 +set com_introplayed 1";
const OWN: &str = "seta cl_renderer \"opengl1\"\nseta r_picmip \"2\"\nseta name \"Me\"\n";
/// As an engine saves what is changed in the game.
const CHOOSE: &str = r#"sed -i 's/picmip "2"/picmip "3"/; s/opengl1/vulkan/; s/Me/You/' "$config""#;
const STAY: &str = "echo playing; exec cat";

struct Home {
    folder: TempDir,
    module: PathBuf,
    program: PathBuf,
}

impl Home {
    fn new() -> Result<Self> {
        let module = module()?;
        let home = Self { folder: tempfile::tempdir()?, program: module.with_file_name("vkarena"), module };
        home.write(CONFIG, OWN)?;
        Ok(home)
    }

    /// For engines that are scripts, which need no real module.
    fn with_stand_ins() -> Result<Self> {
        let mut home = Self::new()?;
        home.write("module", "ours")?;
        home.module = home.file("module");
        Ok(home)
    }

    fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> Result<String> {
        Ok(fs::read_to_string(self.file(name))?)
    }

    fn write(&self, name: &str, text: &str) -> Result<()> {
        fs::create_dir_all(self.file(name).parent().ok_or("no folder")?)?;
        Ok(fs::write(self.file(name), text)?)
    }

    fn write_engine(&self, name: &str, pattern: &str, script: &str) -> Result<()> {
        self.write("script", &format!("#!/bin/sh\n# {pattern}\nconfig=$HOME/{CONFIG}\n{script}\n"))?;
        // Another process copies, since a file that this one has open for writing could not be run.
        assert!(self.command("install", &format!("script {name}")).status()?.success());
        Ok(())
    }

    fn command(&self, program: impl AsRef<Path>, arguments: &str) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.folder.path()).env("HOME", self.folder.path()).args(arguments.split(' '));
        command.env("VKARENA_MODULE", &self.module).env("VKARENA_PROGRAM", &self.program);
        for name in ["XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_RUNTIME_DIR", "WAYLAND_DISPLAY"] {
            command.env_remove(name);
        }
        command
    }

    fn real_game(&self, display: &Display, commands: &str) -> Command {
        let mut command = self.command(WRAPPER_SCRIPT, &format!("{QUIET} {commands}"));
        command.env("DISPLAY", &display.name).env("SDL_VIDEODRIVER", "x11");
        command
    }

    fn start(&self, script: &str) -> Result<Process> {
        self.write_engine("engine", "renderer_%s.so", script)?;
        Process::start(self.command(WRAPPER_SCRIPT, "--engine engine"))
    }

    fn play(&self, script: &str) -> Result<String> {
        finish(self.start(script)?)
    }

    fn uninstall(&self) -> Result<String> {
        run(self.command(WRAPPER_SCRIPT, "--uninstall"))
    }
}

fn finish(mut process: Process) -> Result<String> {
    assert!(process.wait_for_exit()?.success(), "{:?}", process.log);
    Ok(process.log.join("\n"))
}

fn run(command: Command) -> Result<String> {
    finish(Process::start(command)?)
}

fn last_line(said: &str) -> &str {
    said.lines().last().unwrap_or_default()
}

fn renderer_lines(config: &str) -> Vec<&str> {
    let mut lines: Vec<_> =
        config.lines().filter(|line| line.contains(" r_") || line.contains("cl_renderer")).collect();
    lines.sort_unstable();
    lines
}

#[test]
fn a_preset_lasts_in_vkarena_alone_and_sigterm_stops_the_game() -> Result<()> {
    let home = Home::new()?;
    let display = Display::new([320, 240])?;
    let said = run(home.real_game(&display, "+exec competitive +name You +bind x kill +wait 4 +quit"))?;
    assert!(last_line(&said).starts_with("Renderer: vkarena ") && !said.contains("XDG_RUNTIME_DIR"), "{said}");
    let saved = home.read(CONFIG)?;
    assert_eq!(renderer_lines(&saved), renderer_lines(OWN));
    assert!(saved.contains("name \"You\"") && saved.contains("bind x \"kill\""), "{saved}");

    let mut game = Process::start(home.real_game(&display, "+r_fastsky +exec classic +wait 4 +echo rig-playing"))?;
    assert!(game.wait_for(&["\"r_fastsky\" is"])?.contains("is:\"2"));
    game.wait_for(&["rig-playing"])?;
    let playing = home.read(CONFIG)?;
    assert!(playing.contains("r_picmip \"2\"") && playing.contains("r_fastsky \"0\""), "{playing}");
    game.signal(Signal::SIGTERM)?;
    assert_eq!(game.wait_for_exit()?.code(), Some(143));
    assert!(game.has_said("Received signal 15") && last_line(&game.log.join("\n")).starts_with("Renderer: vkarena "));
    assert_eq!(renderer_lines(&home.read(CONFIG)?), renderer_lines(OWN));

    assert!(home.file(".cache/vkarena").exists());
    home.uninstall()?;
    for name in [".cache/vkarena", ".local/share/vkarena", ".openarena/baseoa/classic.cfg"] {
        assert!(!home.file(name).exists(), "{name}");
    }
    Ok(())
}

#[test]
fn it_says_when_the_engine_used_its_own_renderer() -> Result<()> {
    let home = Home::with_stand_ins()?;
    let display = Display::new([320, 240])?;
    let said = run(home.real_game(&display, "+wait 4 +quit"))?;
    assert!(last_line(&said).starts_with("Renderer: NOT vkarena"), "{said}");
    assert_eq!(renderer_lines(&home.read(CONFIG)?), renderer_lines(OWN));
    Ok(())
}

#[test]
fn it_warns_of_no_display_and_passes_on_a_failed_start() -> Result<()> {
    let home = Home::with_stand_ins()?;
    home.write_engine("engine", "renderer_%s.so", "printf unfinished; exit 3")?;
    let mut command = home.command(WRAPPER_SCRIPT, "--engine engine");
    command.env_remove("DISPLAY").env_remove("SDL_VIDEODRIVER");
    let mut game = Process::start(command)?;
    assert_eq!(game.wait_for_exit()?.code(), Some(3));
    let said = game.log.join("\n");
    assert!(said.contains("may run unseen") && last_line(&said).starts_with("Renderer: none"), "{said}");
    Ok(())
}

#[test]
fn each_engine_gets_the_name_that_it_loads_and_its_own_file_back() -> Result<()> {
    let home = Home::with_stand_ins()?;
    home.write("quake3e_vulkan_x86_64.so", "theirs")?;
    for pattern in ["renderer_%s_x86_64.so", "renderer_%s.so", "quake3e_%s_x86_64.so", "quake3e_%s_x86_64.so"] {
        home.write_engine("engine", pattern, "")?;
        run(home.command(WRAPPER_SCRIPT, "--engine engine"))?;
        assert_eq!(home.read(&pattern.replace("%s", "vulkan"))?, "ours");
    }
    home.write_engine("engine", "", "echo started")?;
    let mut refused = Process::start(home.command(WRAPPER_SCRIPT, "--engine engine"))?;
    assert_eq!(refused.wait_for_exit()?.code(), Some(1));
    assert!(refused.has_said("loads no renderer modules") && !refused.has_said("started"));

    home.uninstall()?;
    assert_eq!(home.read("quake3e_vulkan_x86_64.so")?, "theirs");
    assert!(!home.file("renderer_vulkan.so").exists() && !home.file(".local/share/vkarena").exists());
    Ok(())
}

#[test]
fn a_chosen_game_and_engine_are_remembered_until_install_names_another() -> Result<()> {
    let home = Home::with_stand_ins()?;
    home.write("Games/openarena/baseoa/pak0.pk3", "")?;
    home.write("Games/openarena/openarena.x86_64", "an official build")?;
    home.write_engine("engine", "renderer_%s.so", r#"echo "$@" >arguments; printf 'vkarena 1.0' >"$VKARENA_OUTCOME""#)?;
    let mut game = Process::start(home.command(WRAPPER_SCRIPT, "--choose +quit"))?;
    game.write_line("~/Games")?;
    game.write_line("engine")?;
    let said = finish(game)?;
    assert!(said.contains("openarena.x86_64 loads no renderer modules"), "{said}");
    assert_eq!(last_line(&said), "Renderer: vkarena 1.0");
    let first = home.read("arguments")?;
    assert!(first.contains("/Games/openarena +set com_basegame baseoa ") && first.ends_with(" +quit\n"), "{first}");

    run(home.command(WRAPPER_SCRIPT, "+again"))?;
    assert_eq!(home.read("arguments")?, first.replace("+quit", "+again"));
    run(home.command(&home.program, "install --engine engine"))?;
    run(home.command(WRAPPER_SCRIPT, "+quit"))?;
    assert_eq!(home.read("arguments")?, "+set cl_renderer vulkan +quit\n");
    Ok(())
}

#[test]
fn what_was_saved_beside_an_engines_copy_outlasts_an_uninstall() -> Result<()> {
    let home = Home::with_stand_ins()?;
    let [engine, demo] =
        ["quake3e.exe", "baseoa/demos/mine.dm_71"].map(|name| format!(".local/share/vkarena/copy/{name}"));
    home.write(&engine, "")?;
    home.write(&demo, "mine")?;
    home.uninstall()?;
    assert!(!home.file(&engine).exists() && home.file(&demo).exists());
    Ok(())
}

#[test]
fn a_run_that_was_cut_short_is_finished_by_the_next_command() -> Result<()> {
    let home = Home::with_stand_ins()?;
    let cut_short = |script: &str| -> Result<String> {
        let mut game = home.start(&format!("{script}; {STAY}"))?;
        game.wait_for(&["playing"])?;
        Ok(game.log.join("\n"))
    };
    cut_short(CHOOSE)?;
    assert!(cut_short("cat $config")?.contains("r_picmip \"3\""));
    home.uninstall()?;
    assert_eq!(home.read(CONFIG)?, OWN.replace("Me", "You"));
    Ok(())
}

#[test]
fn the_last_of_two_games_gives_the_settings_back() -> Result<()> {
    let home = Home::with_stand_ins()?;
    let mut first = home.start(&format!("{CHOOSE}; echo playing; read -r line"))?;
    first.wait_for(&["playing"])?;
    home.play("")?;
    assert!(home.read(CONFIG)?.contains("r_picmip \"3\""));
    assert_eq!(Process::start(home.command(WRAPPER_SCRIPT, "--uninstall"))?.wait_for_exit()?.code(), Some(1));
    first.write_line("quit")?;
    finish(first)?;
    assert_eq!(home.read(CONFIG)?, OWN.replace("Me", "You"));
    Ok(())
}

#[test]
fn a_mods_new_config_and_a_linked_one_get_the_players_values() -> Result<()> {
    let home = Home::with_stand_ins()?;
    fs::rename(home.file(CONFIG), home.file("kept.cfg"))?;
    symlink(home.file("kept.cfg"), home.file(CONFIG))?;
    let choose = CHOOSE.replace("-i", "-i --follow-symlinks");
    home.play(&format!("{choose}; mkdir .openarena/mod; cp $config .openarena/mod"))?;
    assert!(home.file(CONFIG).is_symlink());
    for config in ["kept.cfg", ".openarena/mod/q3config.cfg"] {
        assert_eq!(home.read(config)?, OWN.replace("Me", "You"));
    }
    assert!(home.play("cat .openarena/mod/q3config.cfg")?.contains("r_picmip \"3\""));
    Ok(())
}

#[test]
fn a_preset_that_the_player_wrote_or_changed_stays() -> Result<()> {
    let home = Home::with_stand_ins()?;
    let files = [".openarena/baseoa/modern.cfg", ".openarena/baseoa/classic.cfg"];
    home.write(files[0], "mine")?;
    home.play("")?;
    home.write(files[1], "mine")?;
    home.play("")?;
    home.uninstall()?;
    assert_eq!([home.read(files[0])?, home.read(files[1])?], ["mine"; 2]);
    Ok(())
}

/// What the scripts of version 0.1.0 left after `exec competitive`, in a Quake3e that was cut short.
fn released_install() -> Result<Home> {
    let home = Home::with_stand_ins()?;
    let preset = include_str!("../../../platform/launcher/src/released/competitive.cfg");
    let saved: String = preset.split_inclusive('\n').filter(|line| line.starts_with("seta")).collect();
    home.write(CONFIG, &format!("seta cl_renderer \"vulkan\"\nseta r_mode \"3\"\n{saved}"))?;
    home.write(".local/bin/openarena-vulkan", "the old script")?;
    home.write(".local/lib/vkarena/librenderer_vulkan.so", "old")?;
    home.write(".local/lib/vkarena/competitive.cfg", preset)?;
    symlink(home.file(".local/lib/vkarena/competitive.cfg"), home.file(".openarena/baseoa/competitive.cfg"))?;
    home.write("quake3e_vulkan_x86_64.so", "old")?;
    home.write("quake3e_vulkan_x86_64.so.stock", "theirs")?;
    home.write(".local/share/vkarena/installed", &format!("{}\n", home.file("quake3e_vulkan_x86_64.so").display()))?;
    home.write(".local/share/vkarena/status", "0\n")?;
    home.write("path", &home.file(CONFIG).to_string_lossy())?;
    let sum = run(home.command("cksum", "path"))?;
    let key = sum.split(' ').next().unwrap_or_default();
    home.write(&format!(".local/share/vkarena/settings/{key}"), "seta cl_renderer \"opengl1\"\n")?;
    Ok(home)
}

fn expect_no_trace(home: &Home) -> Result<()> {
    assert_eq!(home.read("quake3e_vulkan_x86_64.so")?, "theirs");
    let config = home.read(CONFIG)?;
    assert!(config.starts_with("seta cl_renderer \"opengl1\"\nseta r_mode \"3\"\n"), "{config}");
    assert!(!config.contains("r_picmip") && !config.contains("r_fastsky"), "{config}");
    assert!(home.read(&format!("{CONFIG}.with-preset"))?.contains("r_picmip 3"));
    for folder in [".local/bin", ".local/lib", ".local/share"] {
        assert_eq!(fs::read_dir(home.file(folder))?.count(), 0, "{folder}");
    }
    assert_eq!(fs::read_dir(home.file(".openarena/baseoa"))?.count(), 2);
    Ok(())
}

#[test]
fn an_install_of_the_released_version_upgrades_in_place() -> Result<()> {
    let home = released_install()?;
    home.write_engine("engine", "quake3e_%s_x86_64.so", "cat $config .openarena/baseoa/competitive.cfg")?;
    run(home.command(&home.program, "install --engine engine"))?;
    let installed = |arguments| {
        let mut command = home.command(home.file(".local/bin/openarena-vulkan"), arguments);
        command.env_remove("VKARENA_MODULE").env_remove("VKARENA_PROGRAM");
        run(command)
    };
    let said = installed("+quit")?;
    assert!(said.contains("seta r_picmip \"3\"") && said.contains("seta r_subdivisions 4"), "{said}");
    assert_eq!(home.read("quake3e_vulkan_x86_64.so")?, "ours");
    installed("--uninstall")?;
    expect_no_trace(&home)
}

#[test]
fn an_install_of_the_released_version_is_uninstalled() -> Result<()> {
    let home = released_install()?;
    home.uninstall()?;
    expect_no_trace(&home)
}

/// Each module is a script that says what a renderer would. The engine stays until it is stopped if one says so.
const TIMED_ENGINE: &str = r#"
case "$*" in *"cl_renderer opengl "*) name=opengl;; *) name=vulkan;; esac
while [ "$1" != fs_homepath ]; do shift; done
grep -q 'r_customwidth 800' "$2/baseoa/autoexec.cfg" || exit
echo changed > "$2/baseoa/q3config.cfg"
. "$(dirname "$0")/quake3e_$name.so""#;

#[test]
fn the_benchmark_times_every_renderer_and_changes_nothing() -> Result<()> {
    let home = Home::with_stand_ins()?;
    home.write_engine("engine", "quake3e_%s.so", TIMED_ENGINE)?;
    let stock =
        "echo 'VK_RENDERER: A|B\nVK_VERSION: 1.3\nMODE: -1, 800 x 600 windowed\n9 frames, 1.00 seconds: 50.0 fps'";
    home.write("quake3e_vulkan.so", stock)?;
    home.write("quake3e_opengl.so", "echo \"couldn't open demos/x\"; exec sleep 600")?;
    let ours = "echo 'vkarena 1.0 in Quake3e: C (1, 2), Vulkan 1.1.0, 800x600\n9 frames 0.1 seconds 125.0 fps 1/2 ms'";
    home.write("module", ours)?;
    let benchmark = |arguments: &str| -> Result<String> {
        let mut process = Process::start(home.command(&home.program, &format!("benchmark {arguments}")))?;
        assert_eq!(process.wait_for_exit()?.code(), Some(1), "{:?}", process.log);
        Ok(process.log.join("\n"))
    };
    let rows = "| opengl | | | | failed | |\n\
        | vulkan | A\\|B | Vulkan 1.3 | 800x600 | 50.0 | 1.00 |\n\
        | vkarena | C (1, 2) | Vulkan 1.1.0 | 800x600 | 125.0 | 2.50 |";
    let said = benchmark("--size 800x600 --engine engine")?;
    assert!(said.ends_with(rows) && said.contains("couldn't open demos/x"), "{said}");
    assert_eq!(home.read("quake3e_vulkan.so")?, stock);
    assert_eq!(home.read(CONFIG)?, OWN);
    assert_eq!(fs::read_dir(home.file(".cache/vkarena"))?.count(), 0);

    run(home.command(&home.program, "install --engine engine"))?;
    assert!(benchmark("--size 800x600")?.ends_with(rows), "the replaced renderer still plays");
    home.write("module", stock)?;
    assert!(benchmark("--size 800x600")?.ends_with("| vkarena | | | | failed | |"), "another renderer is not vkarena");
    for (arguments, message) in [("--size 800", "--size needs"), ("--demo a;quit", "--demo needs"), ("x", "unknown")] {
        assert!(benchmark(arguments)?.contains(message));
    }
    Ok(())
}

#[test]
fn the_benchmark_reads_the_real_games_output() -> Result<()> {
    let home = Home::new()?;
    let display = Display::new([640, 480])?;
    // With no scene, the demo takes a few seconds.
    let mut command = home.command(&home.program, "benchmark --size 320x240 +set cg_draw2D 0 +set r_norefresh 1");
    command.env("DISPLAY", &display.name).env("SDL_VIDEODRIVER", "x11");
    NullDevice::default().apply(&mut command)?;
    // The stock opengl2 crashes when Mesa drops its work.
    command.env_remove("GALLIUM_NOOP");
    let said = run(command)?;
    for row in ["| opengl1 | ", "| opengl2 | ", "| vkarena | Null Device | Vulkan 1.1.0 "] {
        assert!(said.lines().any(|line| line.starts_with(row) && line.contains("| 320x240 |")), "{said}");
    }
    assert_eq!(home.read(CONFIG)?, OWN);
    Ok(())
}
