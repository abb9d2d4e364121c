//! Keeping the renderer's settings apart from those of the plain game.
//!
//! The engine has one config for both. So for a run the launcher overrides it: it notes the player's own `r_` cvars and
//! `cl_renderer`, and puts in the choices from earlier runs. Afterwards it notes what was chosen and puts the player's
//! own back. All else in the config, such as binds and the name, belongs to both. The notes are on disk before a config
//! changes, so a run that is cut short is finished by the next command.

use crate::config::{self, BASE_GAMES, RENDERER_CVAR, Values};
use crate::disk::{self, Named, Note};
use crate::places::Places;
use crate::{Defaults, Result, released};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

/// A note for each config that is overridden, with the player's own values.
const OWN: &str = "own";
/// A note for each config, with what the player chose in vkarena.
const CHOSEN: &str = "chosen";
/// The home paths in which the running games may make new configs.
const HOMES: &str = "homes";
/// Locked by the one launcher that is changing files.
const LOCK: &str = "lock";
/// Every launcher whose game runs has a shared lock on it.
const RUNNING: &str = "running";
pub const STATE: [&str; 5] = [OWN, CHOSEN, HOMES, RUNNING, LOCK];

/// The right to change configs and notes.
pub struct Settings<'a> {
    places: &'a Places,
    defaults: Defaults,
    _lock: File,
}

/// The configs have vkarena's values until this is ended.
pub struct ConfigOverride<'a> {
    places: &'a Places,
    defaults: Defaults,
    running: File,
}

fn open_lock(file: &Path) -> Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(file).named(file)
}

impl<'a> Settings<'a> {
    pub fn lock(places: &'a Places, defaults: Defaults) -> Result<Self> {
        fs::create_dir_all(&places.state).named(&places.state)?;
        let file = places.state.join(LOCK);
        let lock = open_lock(&file)?;
        lock.lock().named(&file)?;
        Ok(Self { places, defaults, _lock: lock })
    }

    fn path(&self, name: &str) -> PathBuf {
        self.places.state.join(name)
    }

    fn noted(&self, folder: &str, config: &Path) -> Result<Option<Values>> {
        let note = Note::read(&Note::file(&self.path(folder), &disk::real_path(config)))?;
        Ok(note.map(|note| Values::parse(&note.text)))
    }

    fn note(&self, folder: &str, config: &Path, values: &Values) -> Result<()> {
        Note::write(&self.path(folder), &disk::real_path(config), &values.to_bytes())
    }

    /// The player's own values for a config, also while it is overridden.
    pub fn own_values(&self, config: &Path) -> Result<Values> {
        match self.noted(OWN, config)? {
            Some(values) => Ok(values),
            None => Ok(Values::parse(&disk::read(config)?.unwrap_or_default())),
        }
    }

    pub fn game_is_running(&self) -> Result<bool> {
        let file = self.path(RUNNING);
        match open_lock(&file)?.try_lock() {
            Ok(()) => Ok(false),
            Err(TryLockError::WouldBlock) => Ok(true),
            Err(TryLockError::Error(error)) => Err(error).named(&file),
        }
    }

    /// Gives every config the player's own values, unless a game still runs.
    pub fn restore_configs(&self) -> Result<()> {
        if self.game_is_running()? {
            return Ok(());
        }
        self.note_new_configs()?;
        let mut outcome = Ok(());
        for file in disk::entries(&self.path(OWN)) {
            // One config that cannot be written does not hold up the others.
            outcome = outcome.and(self.restore(&file));
        }
        outcome?;
        released::upgrade(self.places, self.defaults, |config, values| self.note(CHOSEN, config, values))
    }

    /// A mod's first config starts as a copy of the base game's, so it has the same own values and choices.
    fn note_new_configs(&self) -> Result<()> {
        for config in config::find(&disk::read_paths(&self.path(HOMES))?) {
            if self.noted(OWN, &config)?.is_some() {
                continue;
            }
            let home = config.ancestors().nth(2).unwrap_or(&config);
            let mut own = Values::default();
            for base in BASE_GAMES.map(|game| home.join(game).join(config::FILE_NAME)) {
                if let Some(values) = self.noted(OWN, &base)? {
                    own = values;
                    self.note(CHOSEN, &config, &self.noted(CHOSEN, &base)?.unwrap_or_default())?;
                    break;
                }
            }
            self.note(OWN, &config, &own)?;
        }
        disk::remove(&self.path(HOMES))
    }

    fn restore(&self, note_file: &Path) -> Result<()> {
        let Some(Note { about: config, text }) = Note::read(note_file)? else { return Ok(()) };
        if config.exists() {
            let own = Values::parse(&text);
            let now = Values::read(&config)?;
            let earlier = self.noted(CHOSEN, &config)?.unwrap_or_default();
            self.note(CHOSEN, &config, &choices(&own, earlier, &now, self.defaults))?;
            now.changes_to(&own).apply(&config)?;
        }
        disk::remove(note_file)
    }

    fn put_choices_in(&self, homes: &[PathBuf]) -> Result<()> {
        for config in config::find(homes) {
            // Another game may be running, or a link may lead to the same config.
            if self.noted(OWN, &config)?.is_none() {
                self.note(OWN, &config, &Values::read(&config)?)?;
                self.noted(CHOSEN, &config)?.unwrap_or_default().apply(&config)?;
            }
        }
        let mut watched = disk::read_paths(&self.path(HOMES))?;
        watched.extend_from_slice(homes);
        disk::write_paths(&self.path(HOMES), &watched)
    }

    pub fn override_configs(self, homes: &[PathBuf]) -> Result<ConfigOverride<'a>> {
        if let Err(message) = self.put_choices_in(homes) {
            self.restore_configs()?;
            return Err(message);
        }
        let file = self.path(RUNNING);
        let running = open_lock(&file)?;
        running.lock_shared().named(&file)?;
        Ok(ConfigOverride { places: self.places, defaults: self.defaults, running })
    }
}

impl ConfigOverride<'_> {
    pub fn end(self) -> Result<()> {
        let settings = Settings::lock(self.places, self.defaults)?;
        drop(self.running);
        settings.restore_configs()
    }
}

/// The choices after a run that began with `own` and `chosen`, and ended with `now`.
fn choices(own: &Values, mut chosen: Values, now: &Values, defaults: Defaults) -> Values {
    let at_start = own.with(&chosen);
    for (name, value) in at_start.changes_to(now).iter() {
        // The engine saves every cvar that it lacked, at its default. Nobody chose that.
        let is_filled_in = at_start.get(name).is_none() && value == defaults(name);
        if name != RENDERER_CVAR && !is_filled_in {
            chosen.set(name, value);
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn choices_are_what_the_player_changed() {
        let own = Values::parse(b"seta r_mode 3; seta r_picmip 2; seta r_gamma 2");
        let earlier = Values::parse(b"seta r_bloom 1; seta r_hdr 1");
        let now =
            b"seta cl_renderer vulkan; seta r_mode 3; seta r_picmip 0; seta r_bloom 1; seta r_hdr 0; seta r_dither 0";
        let chosen = choices(&own, earlier, &Values::parse(now), |_| Some("0"));
        assert_eq!(chosen, Values::parse(b"seta r_picmip 0; unset r_gamma; seta r_bloom 1; seta r_hdr 0"));
    }
}
