//! An SDL2 window for the renderer. The game and the viewer both use it; each reads SDL's events itself.

mod modes;
mod wayland;

pub use modes::{mode_list, wanted_size};

use sdl2::video::{DisplayMode, FullscreenType};
use std::ffi::c_void;
use std::ptr::NonNull;
use vkarena_core::vk::{self, Handle};
use vkarena_core::{Options, Settings};

/// A window, and the video subsystem for as long as it or a renderer of it lives.
#[derive(Clone)]
pub struct Window {
    raw: sdl2::video::Window,
    /// The size that was asked for. Fullscreen switches the display to it.
    size: [u32; 2],
    refresh: i32,
}

/// The renderer's options, with its cache in the user's cache folder.
pub fn renderer_options(size: [u32; 2], settings: Settings, window: Option<Box<dyn vkarena_core::Window>>) -> Options {
    let mut options = Options::new(size);
    (options.settings, options.window) = (settings, window);
    options.cache_folder = dirs::cache_dir().map(|folder| folder.join("vkarena"));
    options
}

impl Window {
    /// Opens a window as the settings ask. If fullscreen is refused it stays a window.
    pub fn open(title: &str, settings: &Settings) -> Result<Self, String> {
        let sdl = sdl2::init()?;
        // Dropping the last handle would quit all of SDL, and with it the engine's sound.
        std::mem::forget(sdl.clone());
        let video = sdl.video()?;
        if matches!(video.current_video_driver(), "offscreen" | "dummy") {
            return Err("there is no display".into());
        }
        let desktop = video.desktop_display_mode(0).ok().map(|mode| [mode.w as u32, mode.h as u32]);
        let size = wanted_size(settings, desktop);
        let mut builder = video.window(title, size[0], size[1]);
        builder.vulkan();
        if settings.centre_window {
            builder.position_centered();
        }
        if settings.no_border {
            builder.borderless();
        }
        if settings.allow_resize {
            builder.resizable();
        }
        let mut window =
            Self { raw: builder.build().map_err(|error| error.to_string())?, size, refresh: settings.display_refresh };
        window.set_fullscreen(settings.fullscreen).unwrap_or_else(|cause| log::warn!("no fullscreen: {cause}"));
        Ok(window)
    }

    /// The size that the settings asked for.
    pub fn wanted_size(&self) -> [u32; 2] {
        self.size
    }

    /// The size in pixels now.
    pub fn size(&self) -> [u32; 2] {
        self.raw.vulkan_drawable_size().into()
    }

    /// SDL's own window.
    pub fn sdl(&mut self) -> &mut sdl2::video::Window {
        &mut self.raw
    }

    /// Whether it fills the screen.
    pub fn is_fullscreen(&self) -> bool {
        self.raw.fullscreen_state() != FullscreenType::Off
    }

    /// The display's mode is changed only if it is not the wanted one already.
    pub fn set_fullscreen(&mut self, fullscreen: bool) -> Result<(), String> {
        if fullscreen == self.is_fullscreen() {
            return Ok(());
        }
        let desktop = self.raw.subsystem().desktop_display_mode(self.raw.display_index()?)?;
        let wanted =
            DisplayMode { w: self.size[0] as i32, h: self.size[1] as i32, refresh_rate: self.refresh, ..desktop };
        if !fullscreen {
            self.raw.set_fullscreen(FullscreenType::Off)
        } else if (wanted.w, wanted.h, wanted.refresh_rate) == (desktop.w, desktop.h, 0) {
            self.raw.set_fullscreen(FullscreenType::Desktop)
        } else {
            let switched =
                self.raw.set_display_mode(wanted).and_then(|()| self.raw.set_fullscreen(FullscreenType::True));
            switched.or_else(|_| self.raw.set_fullscreen(FullscreenType::Desktop))
        }
    }

    /// The sizes that its display offers, smallest first.
    pub fn display_sizes(&self) -> Vec<[u32; 2]> {
        let (video, display) = (self.raw.subsystem(), self.raw.display_index().unwrap_or(0));
        let modes = (0..video.num_display_modes(display).unwrap_or(0))
            .filter_map(|index| video.display_mode(display, index).ok());
        let mut sizes: Vec<_> = modes.map(|mode| [mode.w as u32, mode.h as u32]).collect();
        sizes.sort_unstable();
        sizes.dedup();
        sizes
    }
}

// SAFETY: SDL makes the surface for the instance it is given, and this value keeps the window alive.
unsafe impl vkarena_core::Window for Window {
    fn create_surface(&self, instance: vk::Instance) -> Result<vk::SurfaceKHR, String> {
        self.raw.vulkan_create_surface(instance.as_raw() as usize).map(vk::SurfaceKHR::from_raw)
    }

    fn drawable_size(&self) -> Option<[u32; 2]> {
        Some(self.size())
    }

    fn wayland_handles(&self) -> Option<[NonNull<c_void>; 2]> {
        wayland::handles(&self.raw)
    }

    fn abandon(&self) {
        self.raw.clone().hide();
    }
}
