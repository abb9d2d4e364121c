//! Timing renderers side by side. They take turns, so that a machine whose speed drifts slows all alike.

use crate::{Display, Game, Result, Setup, Signal, box_room};
use std::time::Instant;

const FRAMES_PER_TURN: usize = 40;
/// `com_speeds` prints this after each frame, and a timed demo the other at its end.
const FRAME: &str = " all:";
const END: &str = " seconds ";

#[derive(Clone, Copy, PartialEq)]
pub enum Course {
    Demo,
    /// The demo with no scene and no HUD.
    NothingDrawn,
    /// A textured and lightmapped wall that fills the screen.
    OneWall,
}

pub struct Timing {
    pub fps: f64,
    pub p99_ms: f64,
    pub worst_ms: f64,
    pub game_thread_ms: f64,
    pub start_seconds: f64,
    pub peak_mib: f64,
}

struct Runner {
    game: Game,
    _display: Display,
    course: Course,
    start_seconds: f64,
    cpu_at_start: f64,
    frames: Vec<f64>,
    has_finished: bool,
}

impl Runner {
    fn start(setup: &Setup, course: Course, demo: &str) -> Result<Self> {
        let extra = match course {
            Course::Demo => "",
            Course::NothingDrawn => "r_norefresh 1; cg_draw2D 0;",
            Course::OneWall => "cg_drawGun 0; cg_draw2D 0;",
        };
        let setup = setup.clone().with("timedemo=1 r_fovMode=0 r_overBrightBits=0").set("nextdemo", "wait 100000");
        let setup = setup.set("activeAction", &format!("{extra} echo rig-go; com_speeds 1"));
        let setup = setup.with_file("maps/wall.bsp", box_room("textures/gothic_block/blocks15").compile().to_bytes());
        let display = Display::new(setup.size)?;
        let launched = Instant::now();
        let command = if course == Course::OneWall { "devmap wall".into() } else { format!("demo {demo}") };
        let mut game = setup.start(&display, &command)?;
        game.process.wait_for(&["rig-go"])?;
        game.process.signal(Signal::SIGSTOP)?;
        if game.process.has_said("failed:") && game.process.has_said("renderer_opengl2") {
            return Err(format!("{} did not load", setup.renderer).into());
        }
        let start_seconds = launched.elapsed().as_secs_f64();
        let cpu_at_start = game.process.main_thread_seconds()?;
        Ok(Self { game, _display: display, course, start_seconds, cpu_at_start, frames: vec![], has_finished: false })
    }

    fn take_turn(&mut self) -> Result<()> {
        let mut before = Instant::now();
        self.game.process.signal(Signal::SIGCONT)?;
        for _ in 0..FRAMES_PER_TURN {
            self.has_finished = self.game.process.wait_for(&[FRAME, END])?.contains(END);
            if self.has_finished {
                break;
            }
            self.frames.push(std::mem::replace(&mut before, Instant::now()).elapsed().as_secs_f64() * 1e3);
        }
        self.game.process.signal(Signal::SIGSTOP)
    }

    fn timing(mut self) -> Result<Timing> {
        self.frames.sort_by(f64::total_cmp);
        let count = self.frames.len();
        let worst_ms = *self.frames.last().ok_or("no frame was drawn")?;
        Ok(Timing {
            fps: count as f64 * 1e3 / self.frames.iter().sum::<f64>(),
            p99_ms: self.frames[count * 99 / 100],
            worst_ms,
            game_thread_ms: (self.game.process.main_thread_seconds()? - self.cpu_at_start) * 1e3 / count as f64,
            start_seconds: self.start_seconds,
            peak_mib: self.game.process.peak_mib()?,
        })
    }
}

/// Runs until the demo ends, or for about `frames` frames.
pub fn run(entrants: &[(Setup, Course)], demo: &str, frames: usize) -> Result<Vec<Timing>> {
    let runners = entrants.iter().map(|(setup, course)| Runner::start(setup, *course, demo));
    let mut runners = runners.collect::<Result<Vec<_>>>()?;
    let goes_on = |runner: &Runner| runner.course != Course::OneWall && !runner.has_finished;
    while runners.iter().any(|runner| goes_on(runner) && runner.frames.len() < frames) {
        for runner in runners.iter_mut().filter(|runner| !runner.has_finished) {
            runner.take_turn()?;
        }
    }
    runners.into_iter().map(Runner::timing).collect()
}
