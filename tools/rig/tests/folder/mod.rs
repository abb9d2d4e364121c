//! A program in a folder of its own, where Windows finds only the system's libraries and those put beside it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

pub struct Folder(tempfile::TempDir);

/// A file that `cargo build --workspace` has made.
pub fn built(name: &str) -> PathBuf {
    env::current_exe().unwrap().ancestors().nth(2).unwrap().join(name)
}

pub fn sdl() -> PathBuf {
    let folders = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&folders)
        .map(|folder| folder.join("SDL2.dll"))
        .find(|file| file.exists())
        .expect("SDL2.dll in PATH")
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn add(&self, file: &Path, name: &str) {
        fs::copy(file, self.path(name)).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(self.path(program));
        command.current_dir(self.0.path()).env("PATH", "");
        command
    }

    /// Runs the command with the system's loader, and then with the one that sends messages. Each run has to succeed,
    /// and `check` gets what it printed.
    pub fn run_with_each_loader(&self, mut command: Command, mut check: impl FnMut(&str)) {
        let mut run = || {
            // Not a pipe, which Wine's desktop would inherit and keep open.
            let output = fs::File::create(self.path("output.txt")).unwrap();
            let status = command.stdout(output.try_clone().unwrap()).stderr(output).status().unwrap();
            let said = String::from_utf8_lossy(&fs::read(self.path("output.txt")).unwrap()).into_owned();
            assert!(status.success(), "{status}: {said}");
            check(&said);
            said
        };
        run();
        self.add(&built("vkarena_sending_loader.dll"), "vulkan-1.dll");
        let said = run();
        for function in ["vkCreateSwapchainKHR", "vkQueuePresentKHR", "vkDestroySwapchainKHR"] {
            assert!(said.contains(&format!("answered in {function}")), "{function} sent nothing: {said}");
        }
    }
}
