//! Every cvar, declared once. The engine's registration, the viewer's console and the reference page read [`CVARS`].

mod table;
mod value;

pub use table::{CVARS, Settings};
pub use value::{Aspect, MipFilter, TextureMode};

use bitflags::bitflags;

bitflags! {
    /// How a cvar behaves. The values are the engines' own.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct CvarFlags: i32 {
        /// Kept in the player's configuration.
        const SAVED = 0x1;
        /// Applies at the next `vid_restart` instead of at once.
        const RESTART = 0x20;
        /// Can be changed only where cheats are allowed.
        const CHEAT = 0x200;
    }
}

/// The description of one setting.
#[derive(Debug)]
#[non_exhaustive]
pub struct Cvar {
    /// As players type it, in any letter case.
    pub name: &'static str,
    /// As text.
    pub default: &'static str,
    /// The least and greatest number, for cvars that are numbers.
    pub range: Option<[f32; 2]>,
    /// When it applies, and whether it is saved.
    pub flags: CvarFlags,
    /// One sentence for players.
    pub help: &'static str,
    assign: fn(&mut Settings, &str, Option<[f32; 2]>) -> bool,
}

impl Cvar {
    /// Finds a cvar by name.
    pub fn named(name: &str) -> Option<&'static Self> {
        CVARS.iter().find(|cvar| cvar.name.eq_ignore_ascii_case(name))
    }

    /// Sets this cvar from text. A number out of range becomes the nearest in range, and anything else the default;
    /// both are reported.
    pub fn set(&self, settings: &mut Settings, text: &str) -> Result<(), String> {
        (self.assign)(settings, self.default, self.range);
        if (self.assign)(settings, text.trim(), self.range) {
            return Ok(());
        }
        let allowed = self.range.map_or(self.help.to_owned(), |[least, most]| format!("It takes {least} to {most}."));
        Err(format!("{} cannot be \"{text:.40}\"; the nearest value or the default is used. {allowed}", self.name))
    }
}

impl Default for Settings {
    fn default() -> Self {
        let mut settings = Self::blank();
        CVARS.iter().for_each(|cvar| _ = (cvar.assign)(&mut settings, cvar.default, cvar.range));
        settings
    }
}

impl Settings {
    pub(crate) fn overbright(&self) -> u8 {
        self.overbright_bits.clamp(0, 2) as u8
    }

    /// The brightness that overbright turns into 1.
    pub(crate) fn white(&self) -> f32 {
        1.0 / f32::from(1u8 << self.overbright())
    }

    /// Sets a cvar by name; see [`Cvar::set`].
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
        Cvar::named(name).ok_or_else(|| format!("there is no cvar \"{name:.40}\""))?.set(self, text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_valid_and_every_name_is_unique() {
        for cvar in CVARS {
            assert_eq!(cvar.set(&mut Settings::default(), cvar.default), Ok(()));
            assert_eq!(Cvar::named(&cvar.name.to_uppercase()).map(|found| found.help), Some(cvar.help));
        }
    }

    #[test]
    fn a_bad_value_is_reported_and_replaced() {
        let mut settings = Settings::default();
        for (text, fov) in [("0", 1.0), ("-5", 1.0), ("180", 160.0), ("wide", 90.0), ("nan", 90.0), ("", 90.0)] {
            assert!(settings.set("cg_fov", text).unwrap_err().contains("1 to 160"), "{text}");
            assert_eq!(settings.fov, fov);
        }
        assert_eq!((settings.set("r_picmip", "2.000000"), settings.picmip), (Ok(()), 2));
        assert_eq!((settings.set("r_hudaspect", "4:3"), settings.hud_aspect), (Ok(()), Aspect(4.0 / 3.0)));
        assert!(settings.set("r_textureMode", "smooth").is_err());
        assert_eq!(settings.texture_mode, Settings::default().texture_mode);
    }
}
