//! The renderer's cvars, registered with the engine and watched for changes.

use crate::abi::EngineCvar;
use crate::files::owned_text;
use crate::instance::Remote;
use std::ffi::{CString, c_int};
use std::ptr::NonNull;
use vkarena_core::Settings;
use vkarena_core::settings::{CVARS, Cvar};

struct Watch {
    cvar: &'static Cvar,
    /// The engine keeps a cvar that a renderer has registered for as long as it runs.
    live: NonNull<EngineCvar>,
    seen: Option<c_int>,
}

#[derive(Default)]
pub struct Cvars {
    pub settings: Settings,
    watches: Vec<Watch>,
}

impl Remote<'_> {
    pub fn cvar(&self, name: &str, default: &str, flags: c_int, help: &str) -> Option<NonNull<EngineCvar>> {
        let [name, default, help] = &[name, default, help].map(|text| CString::new(text).unwrap_or_default());
        // SAFETY: the strings outlive the call, and the engine copies them.
        self.call(|engine| unsafe {
            let live = NonNull::new((engine.cvar_get)(name.as_ptr(), default.as_ptr(), flags))?;
            engine
                .describe_cvar
                .filter(|_| !help.is_empty())
                .inspect(|describe| describe(live.as_ptr(), help.as_ptr()));
            Some(live)
        })?
    }
}

impl Cvars {
    /// Registering is also what makes the engine apply the values that wait for a restart.
    pub fn register(&mut self, remote: &Remote) {
        // A mod may have its own default for cg_fov, and the first to register a cvar sets that.
        let has_fov = remote.integer(c"cg_fov") != 0;
        self.watches.clear();
        CVARS.iter().filter(|cvar| has_fov || cvar.name != "cg_fov").for_each(|cvar| self.watch(cvar, remote));
        self.poll();
    }

    /// For when the game has registered its own.
    pub fn watch_fov(&mut self, remote: &Remote) {
        if let Some(fov) =
            Cvar::named("cg_fov").filter(|fov| self.watches.iter().all(|watch| watch.cvar.name != fov.name))
        {
            self.watch(fov, remote);
        }
    }

    fn watch(&mut self, cvar: &'static Cvar, remote: &Remote) {
        self.watches.extend(remote.cvar(cvar.name, cvar.default, cvar.flags.bits(), cvar.help).map(|live| Watch {
            cvar,
            live,
            seen: None,
        }));
    }

    /// Reads the cvars that have changed. It calls no import.
    pub fn poll(&mut self) {
        for watch in &mut self.watches {
            // SAFETY: the cvar is alive, and the engine changes it only on this thread.
            let live = unsafe { watch.live.as_ref() };
            if watch.seen.replace(live.modification_count) != watch.seen {
                // SAFETY: a cvar's value is a C string.
                let text = unsafe { owned_text(live.text) };
                watch.cvar.set(&mut self.settings, &text).unwrap_or_else(|message| log::warn!("{message}"));
            }
        }
    }
}
