//! The sizes that `r_mode` stands for.

use vkarena_core::Settings;

const MODES: [[u32; 2]; 12] = [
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
];
const FALLBACK: usize = 3;

/// The size that the settings ask for. Without a desktop, `r_mode -2` is the custom size.
pub fn wanted_size(settings: &Settings, desktop: Option<[u32; 2]>) -> [u32; 2] {
    let custom = [settings.custom_width, settings.custom_height].map(|side| side.max(1) as u32);
    match settings.mode {
        -2 => desktop.unwrap_or(custom),
        -1 => custom,
        mode => *MODES.get(mode as usize).unwrap_or_else(|| {
            log::warn!("there is no r_mode {mode}; using {FALLBACK}");
            &MODES[FALLBACK]
        }),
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
        assert_eq!([-2, -1, 6, 11, 12].map(size), [[2560, 1440], [1600, 1024], [1024, 768], [856, 480], [640, 480]]);
    }
}
