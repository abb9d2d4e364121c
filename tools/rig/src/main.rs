//! `vkarena-rig compare`, `race` and `ceiling`.

#[cfg(target_os = "linux")]
mod cli;

fn main() -> std::process::ExitCode {
    #[cfg(target_os = "linux")]
    let outcome = cli::run();
    #[cfg(not(target_os = "linux"))]
    let outcome: Result<(), &str> = Err("it needs Linux");
    outcome.inspect_err(|error| eprintln!("vkarena-rig: {error}")).map_or(1, |()| 0).into()
}
