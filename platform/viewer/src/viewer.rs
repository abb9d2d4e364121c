//! The viewer's state, its start, and one frame of it.

use crate::camera::Camera;
use crate::check::Verdict;
use crate::command_line::Command;
use crate::console::{Prompt, Transcript};
use crate::games::{self, Game};
use crate::notices::Notices;
use crate::stage::Stage;
use crate::variables::Variables;
use crate::{Result, commands, files, input, inspect, panel};
use std::process::ExitCode;
use vkarena_core::space::Rect;
use vkarena_core::{REPORTS, View};
use vkarena_panel::Panel;

/// The map that every guide names. It is retail data, so many who ask for it do not have it.
const FIRST_RETAIL_MAP: &str = "q3dm1";

pub struct Viewer {
    pub transcript: Transcript,
    pub prompt: Prompt,
    pub notices: Notices,
    pub panel: Panel,
    pub variables: Variables,
    pub camera: Camera,
    pub spawn: usize,
    /// As the user named it.
    pub map: Option<String>,
    pub seconds: f64,
    pub frame_ms: f32,
    /// False while the command line runs.
    pub is_interactive: bool,
    pub is_inspecting: bool,
    pub is_quitting: bool,
    pub has_written_picture: bool,
    pub check_failed: bool,
    pub exec_depth: usize,
    wants_window: bool,
    /// The mistakes in `fs_basepath` and `fs_game` that were last warned of.
    known_mistakes: Vec<String>,
    /// Made when it is first needed: listing maps needs no device.
    pub stage: Option<Stage>,
}

impl Viewer {
    pub fn new(transcript: Transcript) -> Self {
        Self {
            transcript,
            prompt: Prompt::default(),
            notices: Notices::default(),
            panel: Panel::default(),
            variables: Variables::load(),
            camera: Camera::default(),
            spawn: 0,
            map: None,
            seconds: 0.0,
            frame_ms: 0.0,
            is_interactive: false,
            is_inspecting: false,
            is_quitting: false,
            has_written_picture: false,
            check_failed: false,
            exec_depth: 0,
            wants_window: true,
            known_mistakes: Vec::new(),
            stage: None,
        }
    }

    /// As in the game, every `+set` applies before anything is loaded, and once more in its place.
    pub fn run(mut self, commands: Vec<Command>) -> Result<ExitCode> {
        let is = |command: &Command, names: &[&str]| names.iter().any(|name| command[0].eq_ignore_ascii_case(name));
        let mut seen = Vec::new();
        for command in commands.iter().filter(|command| is(command, &["set", "seta"])) {
            // Only a cvar's first value, so that a later one does not reach back to an earlier screenshot.
            if !seen.contains(&command.get(1)) {
                seen.push(command.get(1));
                self.execute(command)?;
            }
        }
        self.wants_window = !commands.iter().any(|command| is(command, &["check"]));
        if !self.wants_window {
            self.transcript.hide_problems();
        }
        let wants_json = commands.iter().any(|command| is(command, &["check"]) && commands::wants_json(&command[1..]));
        for command in &commands {
            if !self.is_quitting
                && let Err(message) = self.execute(command)
            {
                // A program that reads the verdict gets one for a map that does not even load.
                if wants_json && is(command, &["map", "devmap"]) {
                    let verdict = Verdict::of_failure(command.get(1).map_or("", String::as_str), &message);
                    self.transcript.say(&verdict.to_json(&self.path_mistakes()));
                }
                return Err(message);
            }
        }
        let only_lists =
            self.stage.is_none() && commands.iter().any(|command| is(command, &["maplist", "help", "cvarlist"]));
        if !self.is_quitting && self.wants_window && !only_lists {
            if self.loaded()?.window.is_some() {
                input::run(&mut self)?;
            } else if !self.has_written_picture {
                self.transcript.say("There is no display, so the view goes to a file.");
                // Nobody asked for a file, so the working folder is left as it is.
                commands::save_numbered_view(&mut self, &std::env::temp_dir())?;
            }
        }
        self.save();
        Ok(if self.check_failed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
    }

    pub fn save(&mut self) {
        self.variables.save().unwrap_or_else(|error| log::warn!("the settings were not saved: {error}"));
    }

    pub fn games(&self) -> Vec<Game> {
        games::find(
            &dirs::home_dir().unwrap_or_default(),
            self.variables.text("fs_basepath"),
            self.variables.text("fs_game"),
        )
    }

    pub fn path_mistakes(&self) -> Vec<String> {
        games::mistakes(&self.games(), self.variables.text("fs_basepath"), self.variables.text("fs_game"))
    }

    /// Once for each mistake.
    pub fn warn_of_paths(&mut self) {
        let mistakes = self.path_mistakes();
        mistakes.iter().filter(|mistake| !self.known_mistakes.contains(mistake)).for_each(|new| log::warn!("{new}"));
        self.known_mistakes = mistakes;
    }

    /// The stage, with the arena on it if no map was asked for.
    pub fn loaded(&mut self) -> Result<&mut Stage> {
        if self.stage.is_none() {
            self.open_map(files::ARENA)?;
        }
        let stage = self.stage.as_mut().ok_or("there is no renderer")?;
        stage.renderer.set_settings(self.variables.settings);
        if stage.window.is_none() {
            stage.renderer.resize(vkarena_window::wanted_size(&self.variables.settings, None));
        }
        Ok(stage)
    }

    fn load(&mut self, request: &str) -> Result<()> {
        let games = self.games();
        let Some((files, name)) = files::open(request, &games)? else {
            if !request.eq_ignore_ascii_case(FIRST_RETAIL_MAP) {
                return Err(files::no_such_map(request, &games, &self.path_mistakes()));
            }
            self.transcript.say(&format!(
                "{request} is part of Quake III's retail data, which was not found; showing the built-in arena."
            ));
            return self.load(files::ARENA);
        };
        self.warn_of_paths();
        let stage = match &mut self.stage {
            Some(stage) => stage,
            closed => closed.insert(Stage::open(self.variables.settings, self.wants_window)?),
        };
        self.map = Some(request.to_owned());
        stage.renderer.set_settings(self.variables.settings);
        stage.load(files, &name).map_err(|error| error.to_string())
    }

    pub fn open_map(&mut self, request: &str) -> Result<()> {
        self.load(request)?;
        self.notices.errors.clone_from(&self.known_mistakes);
        self.go_to_spawn(0);
        Ok(())
    }

    /// Keeps the camera. What is wrong afterwards stays in the window until a later reload finds it mended.
    pub fn reload(&mut self) -> Result<()> {
        let outcome = self.reopen();
        let errors = match (&outcome, &mut self.stage) {
            (Err(message), _) => vec![format!("The reload failed: {message}")],
            (Ok(()), Some(stage)) if stage.window.is_some() => Verdict::of(stage).lines(),
            (Ok(()), _) => Vec::new(),
        };
        self.notices.errors = [self.known_mistakes.clone(), errors].concat();
        outcome
    }

    /// Loads the same map again.
    pub fn reopen(&mut self) -> Result<()> {
        self.map.clone().map_or(Ok(()), |map| self.load(&map))
    }

    /// A map with no spawn point is seen from its middle, or from an entity if the middle is in a wall or the void.
    pub fn go_to_spawn(&mut self, number: usize) {
        let Some(Stage { level, renderer, world, .. }) = &self.stage else { return };
        self.spawn = number % level.spawns.len().max(1);
        self.camera = level.spawns.get(self.spawn).copied().unwrap_or_else(|| {
            let middle = world.and_then(|world| renderer.model_bounds(world)).unwrap_or_default().centre();
            let inside = [&middle].into_iter().chain(&level.origins).find(|&&point| renderer.in_pvs(point, point));
            Camera { origin: inside.copied().unwrap_or(middle), ..Camera::default() }
        });
    }

    /// A screenshot has neither the console nor the notices.
    pub fn draw(&mut self, with_console: bool) -> Result<()> {
        self.loaded()?;
        let surface = match &self.stage {
            Some(stage) if self.is_inspecting => inspect::under_crosshair(stage, self.camera, self.seconds as f32),
            _ => Vec::new(),
        };
        let Some(stage) = &mut self.stage else { return Ok(()) };
        let Stage { renderer, window, files, level, hud, scene, .. } = stage;
        let (settings, time_ms) = (self.variables.settings, (self.seconds * 1000.0) as i32);
        if let Some(window) = window {
            if let Err(cause) = window.set_fullscreen(settings.fullscreen) {
                log::warn!("no fullscreen: {cause}");
                self.variables.set("r_fullscreen", "0", false);
            }
            renderer.resize(window.size());
        }
        renderer.begin_frame(files, time_ms);
        let [width, height] = renderer.size();
        let mut view = View::new(Rect::of_size(width, height), self.camera.pose(), settings.fov);
        view.time_ms = time_ms;
        level.fill(scene, self.seconds as f32);
        renderer.draw_scene(scene, &view);
        let has_hud = self.variables.number("cg_draw2D").map_or(self.is_interactive, |shown| shown != 0.0);
        if has_hud && !self.panel.is_open() {
            let fov =
                REPORTS.iter().filter(|report| report.name == "fovinfo").flat_map(|report| (report.run)(renderer, &[]));
            let lines: Vec<String> =
                [format!("{:.1} ms   {}", self.frame_ms, self.camera)].into_iter().chain(fov).collect();
            hud.status(renderer, &lines);
        }
        hud.inspection(renderer, &surface);
        if with_console && self.is_interactive && !self.panel.is_open() {
            hud.notices(renderer, &self.notices);
        }
        if with_console && self.prompt.is_open && !self.panel.is_open() {
            hud.console(renderer, &self.prompt, &self.transcript);
        }
        let wants_restart = panel::draw(&mut self.panel, stage, &mut self.variables);
        stage.renderer.end_frame().map_err(|error| error.to_string())?;
        if wants_restart { self.execute(&["vid_restart".to_owned()]) } else { Ok(()) }
    }
}
