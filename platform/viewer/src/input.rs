//! The window's loop: keys, the mouse, dropped files, and reloading what has changed.

use crate::viewer::Viewer;
use crate::{Result, command_line, commands, files, variables};
use sdl2::event::{Event, WindowEvent};
use sdl2::keyboard::{KeyboardState, Mod, Scancode as Key};
use sdl2::mouse::MouseUtil;
use std::time::{Duration, Instant};
use vkarena_core::glam::{vec2, vec3};
use vkarena_core::space::Fov;

const WATCH_INTERVAL: Duration = Duration::from_millis(250);
/// The game's `m_yaw`.
const DEGREES_PER_COUNT: f32 = 0.022;
const ARROW_DEGREES_PER_SECOND: f32 = 120.0;
const FOV_STEP: f32 = 5.0;
const SCROLL_LINES: usize = 5;

pub fn run(viewer: &mut Viewer) -> Result<()> {
    let sdl = sdl2::init()?;
    let (mut events, mouse) = (sdl.event_pump()?, sdl.mouse());
    // Kept so that `vid_restart` does not close the connection to the display under the event pump.
    let video = sdl.video()?;
    video.text_input().start();
    mouse.set_relative_mouse_mode(true);
    viewer.is_interactive = true;
    viewer.notices.hint_at_keys();
    viewer.panel.attach_input();
    let (mut last_frame, mut last_watch) = (Instant::now(), Instant::now());
    while !viewer.is_quitting {
        for event in events.poll_iter() {
            if let Err(message) = handle(viewer, event, &mouse) {
                log::error!("{message}");
                viewer.prompt.is_open = true;
            }
        }
        let elapsed = std::mem::replace(&mut last_frame, Instant::now()).elapsed().as_secs_f32();
        viewer.frame_ms += (elapsed * 1000.0 - viewer.frame_ms) * 0.1;
        viewer.seconds += f64::from(elapsed);
        if !viewer.prompt.is_open && !viewer.panel.is_open() {
            steer(viewer, &events.keyboard_state(), elapsed.min(0.25));
        }
        if last_watch.elapsed() >= WATCH_INTERVAL {
            last_watch = Instant::now();
            viewer.save();
            if viewer.loaded()?.files.have_changed() {
                viewer.reload().map_or_else(|message| log::error!("{message}"), |()| log::info!("Reloaded"));
            }
        }
        if let Err(message) = viewer.draw(true) {
            // A lost device or surface is worth one try with new ones.
            log::error!("{message}");
            viewer.execute(&["vid_restart".to_owned()])?;
            viewer.draw(true)?;
        }
    }
    viewer.panel.detach_input();
    Ok(())
}

fn steer(viewer: &mut Viewer, keys: &KeyboardState, seconds: f32) {
    let axis = |more, less| f32::from(keys.is_scancode_pressed(more)) - f32::from(keys.is_scancode_pressed(less));
    let boost = if keys.is_scancode_pressed(Key::LShift) { 3.0 } else { 1.0 };
    let distance = viewer.variables.number("cl_flySpeed").unwrap_or(400.0).clamp(0.0, 1e5) * boost * seconds;
    viewer
        .camera
        .fly(vec3(axis(Key::W, Key::S), axis(Key::A, Key::D), axis(Key::Space, Key::C)).normalize_or_zero() * distance);
    viewer
        .camera
        .turn(vec2(axis(Key::Right, Key::Left), axis(Key::Down, Key::Up)) * ARROW_DEGREES_PER_SECOND * seconds);
}

fn change_fov(viewer: &mut Viewer, steps: f32) {
    let fov = (viewer.variables.settings.fov + steps * FOV_STEP).clamp(FOV_STEP, *Fov::SETTING_RANGE.end());
    viewer.variables.set("cg_fov", &fov.to_string(), true);
}

fn scroll(viewer: &mut Viewer, steps: isize) {
    viewer.prompt.scroll =
        viewer.prompt.scroll.saturating_add_signed(steps * SCROLL_LINES as isize).min(viewer.transcript.lines().len());
}

fn handle(viewer: &mut Viewer, event: Event, mouse: &MouseUtil) -> Result<()> {
    let in_console = viewer.prompt.is_open;
    match event {
        Event::Quit { .. } | Event::Window { win_event: WindowEvent::Close, .. } => viewer.is_quitting = true,
        Event::Window { win_event: WindowEvent::Resized(width, height), .. }
            if !viewer.variables.settings.fullscreen =>
        {
            viewer.variables.set("r_customwidth", &width.to_string(), true);
            viewer.variables.set("r_customheight", &height.to_string(), true);
        }
        Event::DropFile { filename, .. } => viewer.open_map(&filename)?,
        Event::MouseButtonDown { .. } if !in_console => mouse.set_relative_mouse_mode(true),
        Event::MouseMotion { xrel, yrel, .. } if mouse.relative_mouse_mode() && !in_console => {
            let speed = viewer.variables.number("sensitivity").unwrap_or(5.0).clamp(-1e3, 1e3) * DEGREES_PER_COUNT;
            viewer.camera.turn(vec2(xrel as f32, yrel as f32) * speed);
        }
        Event::MouseWheel { y, .. } if in_console => scroll(viewer, y as isize),
        Event::MouseWheel { y, .. } => change_fov(viewer, -y as f32),
        Event::TextInput { text, .. } if in_console => {
            viewer.prompt.line.extend(text.chars().filter(|&letter| letter != '`'))
        }
        Event::KeyDown { scancode: Some(key), keymod, .. } => match key {
            Key::Grave | Key::F1 => viewer.prompt.is_open = !in_console,
            Key::Return if keymod.intersects(Mod::LALTMOD | Mod::RALTMOD) => {
                viewer.variables.set(
                    "r_fullscreen",
                    if viewer.variables.settings.fullscreen { "0" } else { "1" },
                    true,
                );
            }
            Key::F12 => viewer.execute(&["screenshot".to_owned()])?,
            _ if in_console => console_key(viewer, key)?,
            Key::Escape if mouse.relative_mouse_mode() => mouse.set_relative_mouse_mode(false),
            Key::Escape => viewer.is_quitting = true,
            Key::Tab | Key::N => viewer.go_to_spawn(viewer.spawn + 1),
            Key::I => {
                viewer.is_inspecting = !viewer.is_inspecting;
                if viewer.is_inspecting {
                    viewer.execute(&["inspect".to_owned()])?;
                }
            }
            Key::Minus | Key::KpMinus => change_fov(viewer, -1.0),
            Key::Equals | Key::KpPlus => change_fov(viewer, 1.0),
            _ => {}
        },
        _ => {}
    }
    Ok(())
}

fn console_key(viewer: &mut Viewer, key: Key) -> Result<()> {
    match key {
        Key::Escape => viewer.prompt.is_open = false,
        Key::Backspace => _ = viewer.prompt.line.pop(),
        Key::Up => viewer.prompt.recall(1),
        Key::Down => viewer.prompt.recall(-1),
        Key::PageUp => scroll(viewer, 1),
        Key::PageDown => scroll(viewer, -1),
        Key::Tab => {
            let known = commands::names().chain(variables::names()).map(str::to_owned);
            let words =
                if viewer.prompt.line.starts_with("map ") { files::all_maps(&viewer.games()) } else { known.collect() };
            let several = viewer.prompt.complete(words.into_iter());
            if !several.is_empty() {
                viewer.transcript.say(&several.join("  "));
            }
        }
        Key::Return | Key::KpEnter => {
            let line = viewer.prompt.submit();
            viewer.transcript.say(&format!("]{line}"));
            command_line::from_text(&line).iter().try_for_each(|command| viewer.execute(command))?;
        }
        _ => {}
    }
    Ok(())
}
