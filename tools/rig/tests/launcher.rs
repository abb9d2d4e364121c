//! `openarena-vulkan`, in a home of its own.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use vkarena_rig::{Display, Process, Result, module};

fn launch(display: &Display, home: &Path, module: &Path, arguments: &str) -> Result<String> {
    let mut command = display.command(concat!(env!("CARGO_MANIFEST_DIR"), "/../../platform/install/openarena-vulkan"));
    command.current_dir(home).env("HOME", home).env("VKARENA_MODULE", module).args(arguments.split(' '));
    command.env_remove("XDG_DATA_HOME").env_remove("XDG_CONFIG_HOME");
    let mut process = Process::start(command)?;
    assert!(process.wait_for_exit()?.success(), "{:?}", process.log);
    Ok(process.log.pop().unwrap_or_default())
}

#[test]
fn it_says_which_renderer_loaded_and_keeps_the_players_setting() -> Result<()> {
    let (home, display) = (tempfile::tempdir()?, Display::new([640, 480])?);
    let config = home.path().join(".openarena/baseoa/q3config.cfg");
    fs::create_dir_all(home.path().join(".openarena/baseoa"))?;
    fs::write(&config, "seta cl_renderer \"opengl1\"\nseta name \"Me\"\n")?;
    let arguments = "+set net_enabled 0 +set s_initsound 0 +set com_introplayed 1 +wait 4 +quit";
    let said = launch(&display, home.path(), &module()?, arguments)?;
    assert!(said.starts_with("Renderer: vkarena "), "{said}");
    let saved = fs::read_to_string(&config)?;
    assert!(saved.contains("cl_renderer \"opengl1\"") && saved.contains("\"Me\"") && !saved.contains("\"vulkan\""));
    assert!(launch(&display, home.path(), &config, arguments)?.starts_with("Renderer: NOT vkarena"));
    Ok(())
}

#[test]
fn each_engine_gets_the_name_that_it_loads_and_its_own_file_back() -> Result<()> {
    let (home, display) = (tempfile::tempdir()?, Display::new([64, 64])?);
    let file = |name: &str| home.path().join(name);
    fs::write(file("module"), "ours")?;
    fs::write(file("quake3e_vulkan_x86_64.so"), "theirs")?;
    let patterns = ["renderer_%s_x86_64.so", "renderer_%s.so", "quake3e_%s_x86_64.so", "quake3e_%s_x86_64.so"];
    for pattern in patterns {
        fs::write(file("engine"), format!("#!/bin/sh\n# {pattern}\n"))?;
        fs::set_permissions(file("engine"), fs::Permissions::from_mode(0o755))?;
        launch(&display, home.path(), &file("module"), "--engine engine")?;
        assert_eq!(fs::read(file(&pattern.replace("%s", "vulkan")))?, b"ours");
    }
    launch(&display, home.path(), &file("module"), "--uninstall")?;
    assert_eq!(fs::read(file("quake3e_vulkan_x86_64.so"))?, b"theirs");
    assert!(!file("renderer_vulkan.so").exists() && !file(".local/share/vkarena").exists());
    Ok(())
}
