//! The renderer's console commands.

use super::{capture, panel};
use crate::instance::{self, Imports};
use crate::session::Session;
use std::ffi::CString;
use vkarena_core::formats::picture::Encoding;
use vkarena_core::{REPORTS, vk};

/// Those that the module has besides the renderer's [`REPORTS`].
const OWN: [&str; 8] =
    ["screenshot", "screenshotJPEG", "screenshotPNG", "levelshot", "modelist", "minimize", "vkfault", "vkmenu"];

fn names() -> impl Iterator<Item = &'static str> {
    REPORTS.iter().map(|report| report.name).chain(OWN)
}

/// Quake3e has the window, and these commands with it.
fn for_each_name(imports: &Imports, call: fn(&crate::engine::Engine, &CString)) {
    let engine_has_window = imports.call(|engine| engine.open_window.is_some()) == Some(true);
    for name in names().filter(|name| !engine_has_window || !matches!(*name, "modelist" | "minimize")) {
        let name = &CString::new(name).unwrap_or_default();
        imports.call(|engine| call(engine, name));
    }
}

pub fn add_all(imports: &Imports) {
    // SAFETY: the engine copies the name, and the command is removed before the module is unloaded.
    for_each_name(imports, |engine, name| unsafe { (engine.add_command)(name.as_ptr(), on_command) });
}

pub fn remove_all(imports: &Imports) {
    // SAFETY: the name outlives the call.
    for_each_name(imports, |engine, name| unsafe { (engine.remove_command)(name.as_ptr()) });
}

extern "C" fn on_command() {
    instance::task(|session, imports| {
        let words = imports.arguments();
        if let [name, arguments @ ..] = &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            run(session, imports, &name.to_ascii_lowercase(), arguments)
                .unwrap_or_else(|cause| log::warn!("{name}: {cause}"));
        }
    });
}

fn run(session: &mut Session, imports: &Imports, name: &str, arguments: &[&str]) -> Result<(), String> {
    session.cvars.poll();
    let (argument, settings) = (arguments.first().copied(), session.cvars.settings);
    let renderer = session.renderer.as_mut().ok_or("the renderer is not running")?;
    renderer.set_settings(settings);
    match name {
        "screenshot" => capture::screenshot(session, imports, Encoding::Tga, argument)?,
        "screenshotjpeg" => {
            capture::screenshot(session, imports, Encoding::Jpeg(settings.screenshot_quality as u8), argument)?
        }
        "screenshotpng" => capture::screenshot(session, imports, Encoding::Png, argument)?,
        // Where it may, the game moves to its intermission camera first, and then asks for `screenshot levelshot`.
        "levelshot" if [c"sv_running", c"sv_cheats"].iter().all(|cvar| imports.integer(cvar) != 0) => {
            imports.execute_next(c"cmd levelshot\n")
        }
        "levelshot" => capture::level_shot(session, imports)?,
        "modelist" => vkarena_sdl::mode_list().iter().for_each(|line| log::info!("{line}")),
        "minimize" => session.window.iter().for_each(vkarena_sdl::Window::minimize),
        "vkmenu" => panel::command(session, imports, argument)?,
        "vkfault" => renderer.inject_fault(match argument.filter(|_| imports.integer(c"developer") != 0) {
            Some("device") => vk::Result::ERROR_DEVICE_LOST,
            Some("surface") => vk::Result::ERROR_SURFACE_LOST_KHR,
            Some("memory") => vk::Result::ERROR_OUT_OF_DEVICE_MEMORY,
            Some("swapchain") => vk::Result::ERROR_OUT_OF_DATE_KHR,
            _ => return Err("it needs developer 1, and one of: device surface memory swapchain".into()),
        }),
        _ => REPORTS
            .iter()
            .filter(|report| report.name == name)
            .flat_map(|report| (report.run)(renderer, arguments))
            .for_each(|line| log::info!("{line}")),
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_reference_lists_every_command() {
        let page = include_str!("../../../../docs/reference.md");
        for name in super::names() {
            assert!(page.contains(&format!("| `/{name}")), "docs/reference.md lacks {name}");
        }
    }
}
