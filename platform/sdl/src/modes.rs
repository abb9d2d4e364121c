//! The sizes that `r_mode` stands for.

use vkarena_core::Settings;

/// Quake III's up to 11, then those that OpenArena's engine adds.
const MODES: [[u32; 2]; 28] = [
    [320, 240],
    [400, 300],
    [512, 384],
    [640, 480],
    [800, 600],
    [960, 720],
    [1024, 768],
    [1152, 864],
    [1280, 1024],
    [1600, 1200],
    [2048, 1536],
    [856, 480],
    [1280, 720],
    [1280, 768],
    [1280, 800],
    [1280, 960],
    [1360, 768],
    [1366, 768],
    [1360, 1024],
    [1400, 1050],
    [1400, 900],
    [1600, 900],
    [1680, 1050],
    [1920, 1080],
    [1920, 1200],
    [1920, 1440],
    [2560, 1600],
    [3840, 2160],
];
const FALLBACK: usize = 3;
const DESKTOP_MODE: i32 = -2;
/// `r_customwidth` by `r_customheight`.
const CUSTOM_MODE: i32 = -1;

/// The size that the settings ask for. Without a desktop, `r_mode -2` is the custom size.
pub fn wanted_size(settings: &Settings, desktop: Option<[u32; 2]>) -> [u32; 2] {
    let custom = [settings.custom_width, settings.custom_height].map(|side| side.max(1) as u32);
    match settings.mode {
        DESKTOP_MODE => desktop.unwrap_or(custom),
        CUSTOM_MODE => custom,
        mode => match MODES.get(mode as usize) {
            Some(&size) => size,
            None => {
                log::warn!("there is no r_mode {mode}; using {FALLBACK}");
                MODES[FALLBACK]
            }
        },
    }
}

/// What `modelist` prints.
pub fn mode_list() -> Vec<String> {
    let numbered = MODES.iter().enumerate().map(|(mode, [width, height])| format!("Mode {mode:2}: {width}x{height}"));
    ["Mode -2: the desktop's size", "Mode -1: r_customwidth x r_customheight"]
        .map(String::from)
        .into_iter()
        .chain(numbered)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_mode_has_its_size() {
        let size = |mode| {
            let mut settings = Settings::default();
            settings.mode = mode;
            wanted_size(&settings, Some([2560, 1440]))
        };
        assert_eq!([-2, -1, 6, 11].map(size), [[2560, 1440], [1600, 1024], [1024, 768], [856, 480]]);
        assert_eq!([12, 23, 27, 28].map(size), [[1280, 720], [1920, 1080], [3840, 2160], [640, 480]]);
    }
}
