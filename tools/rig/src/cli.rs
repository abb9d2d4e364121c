//! The command line, and the tables that it prints.

use std::path::Path;
use vkarena_rig::race::{self, Course};
use vkarena_rig::{DEMO, Result, Setup, compare, module};

const USAGE: &str = "usage: vkarena-rig compare|race [--demo NAME] [--size WxH] [--frames N] [ENTRANT]...

compare  plays a demo with the first entrant and with this renderer, compares every 40th frame,
         and saves the misses in target/misses
race     times the entrants, this renderer and the two floors in turns

An entrant is [ENGINE:]RENDERER[,CVAR=VALUE]..., where RENDERER is a name or a module's path. The default is opengl1.";
const STEP: usize = 40;

fn entrant(text: &str, size: [u32; 2]) -> Setup {
    let (renderer, cvars) = text.split_once(',').unwrap_or((text, ""));
    let (engine, renderer) = renderer.split_once(':').map_or((None, renderer), |(engine, name)| (Some(engine), name));
    let setup = Setup::new(renderer, size).with(&cvars.replace(',', " "));
    Setup { engine: engine.map_or(setup.engine.clone(), Into::into), ..setup }
}

fn print_race(names: Vec<String>, ours: &Setup, demo: &str, frames: usize) -> Result<()> {
    let own = [
        ("vkarena", Course::Demo),
        ("floor: nothing drawn", Course::NothingDrawn),
        ("floor: one wall", Course::OneWall),
    ];
    let peers = names.iter().map(|name| (entrant(name, ours.size), Course::Demo));
    let timings = race::run(&peers.chain(own.map(|own| (ours.clone(), own.1))).collect::<Vec<_>>(), demo, frames)?;
    println!(
        "| renderer | fps | p99 ms | worst ms | game thread ms | start s | peak MiB |\n|---|---|---|---|---|---|---|"
    );
    for (name, timing) in names.iter().map(String::as_str).chain(own.map(|own| own.0)).zip(&timings) {
        let race::Timing { fps, p99_ms, worst_ms, game_thread_ms: game, start_seconds, peak_mib } = timing;
        let (speed, load) = (fps / timings[0].fps, game / timings[0].game_thread_ms);
        println!(
            "| {name} | {fps:.1} ({speed:.2}x) | {p99_ms:.0} | {worst_ms:.0} | {game:.2} ({load:.2}x) | {start_seconds:.2} | {peak_mib:.0} |"
        );
    }
    Ok(())
}

pub fn run() -> Result<()> {
    let mut words = std::env::args().skip(1);
    let verb = words.next().filter(|verb| verb == "compare" || verb == "race").ok_or(USAGE)?;
    let (mut demo, mut size, mut frames, mut names) = (DEMO.to_owned(), [640, 480], None, Vec::new());
    while let Some(word) = words.next() {
        match word.as_str() {
            "--demo" => demo = words.next().ok_or(USAGE)?,
            "--frames" => frames = Some(words.next().ok_or(USAGE)?.parse()?),
            "--size" => {
                let text = words.next().ok_or(USAGE)?;
                let (width, height) = text.split_once('x').ok_or(USAGE)?;
                size = [width.parse()?, height.parse()?];
            }
            _ if word.starts_with('-') => return Err(USAGE.into()),
            _ => names.push(word),
        }
    }
    if names.is_empty() {
        names.push("opengl1".into());
    }
    let ours = Setup::new(&module()?.to_string_lossy(), size);
    if verb == "race" {
        return print_race(names, &ours, &demo, frames.unwrap_or(usize::MAX));
    }
    let (count, folder) = (frames.unwrap_or(3200).div_ceil(STEP), Path::new("target/misses"));
    let differences = compare::demo([&entrant(&names[0], size), &ours], &demo, [count, STEP], folder)?;
    let matches = differences.iter().filter(|difference| difference.is_match()).count();
    println!("{matches} of {count} frames match");
    if matches == count { Ok(()) } else { Err(format!("the misses are in {}", folder.display()).into()) }
}
