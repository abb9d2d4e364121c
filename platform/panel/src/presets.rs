//! The presets, as lists of changes. Running their files would restart the video unasked, and could not be undone.

use crate::cvars::CvarEditor;
use vkarena_core::formats::text;
use vkarena_core::settings::Cvar;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Preset {
    file: &'static str,
    built_in: &'static str,
}

pub const CLASSIC: Preset = Preset { file: "classic.cfg", built_in: include_str!("../../../configs/classic.cfg") };
pub const MODERN: Preset = Preset { file: "modern.cfg", built_in: include_str!("../../../configs/modern.cfg") };
pub const COMPETITIVE: Preset =
    Preset { file: "competitive.cfg", built_in: include_str!("../../../configs/competitive.cfg") };

fn assignments(config: &str) -> impl Iterator<Item = (&'static Cvar, &str)> {
    config.lines().filter_map(|line| {
        let mut words = line.split_whitespace();
        let command = words.next()?;
        if !command.eq_ignore_ascii_case("set") && !command.eq_ignore_ascii_case("seta") {
            return None;
        }
        let cvar = Cvar::named(words.next()?)?;
        let value = words.next()?.trim_matches('"');
        Some((cvar, value))
    })
}

impl Preset {
    /// A file of its name goes on top: the launcher's `classic.cfg` has the player's own values.
    pub fn apply(self, edit: &mut CvarEditor) {
        let own = edit.cvars.read_config(self.file).and_then(|bytes| text::decode(&bytes).ok()).unwrap_or_default();
        for (cvar, value) in assignments(self.built_in).chain(assignments(&own)) {
            edit.set(cvar, value);
        }
    }
}
