//! The engine's files, videos, cvars and command line, for a task. All go through its imports: that keeps pure
//! servers pure.

use crate::abi::family::Family;
use crate::engine::EXECUTE_NEXT;
use crate::instance::Imports;
use crate::particles;
use std::ffi::{CStr, CString, c_char, c_int};
use vkarena_core::formats::{limits, text};
use vkarena_core::{Host, VideoSlot};

/// Looping, silent, and for a material.
const VIDEO_FLAGS: c_int = 2 | 8 | 16;

/// # Safety
/// `text` must be null or a C string.
pub unsafe fn owned_text(text: *const c_char) -> String {
    // SAFETY: the caller's promise.
    if text.is_null() { String::new() } else { text::decode_name(unsafe { CStr::from_ptr(text) }.to_bytes()) }
}

/// Loose files are found only in their own letter case, and names in archives only in their own encoding.
fn spellings(name: &str) -> Vec<CString> {
    let latin1 = name.chars().map(|c| u8::try_from(c).ok()).collect::<Option<Vec<u8>>>();
    let mut spellings: Vec<_> =
        [Some(name.into()), latin1, Some(name.to_ascii_lowercase().into())].into_iter().flatten().collect();
    spellings.dedup();
    spellings.into_iter().filter_map(|name| CString::new(name).ok()).collect()
}

// Every import in this file gets C strings and buffers that the suspended task keeps alive.
impl Imports<'_> {
    fn read_exactly(&self, name: &CStr) -> Option<Vec<u8>> {
        let (bytes, length) = self.call(|engine| {
            let mut bytes = std::ptr::null_mut();
            // SAFETY: see above.
            let length = unsafe { (engine.read_file)(name.as_ptr(), &mut bytes) };
            (bytes, length.max(0) as usize)
        })?;
        if bytes.is_null() {
            return None;
        }
        // SAFETY: the engine has read this many bytes into the buffer, which is freed once and not used again.
        unsafe {
            let copy = (length <= limits::FILE_BYTES).then(|| std::slice::from_raw_parts(bytes, length).to_vec());
            self.call(|engine| (engine.free_file)(bytes));
            copy
        }
    }

    pub fn write_file(&self, name: &str, bytes: &[u8]) -> Option<()> {
        let (name, length) = (&CString::new(name).ok()?, bytes.len().try_into().ok()?);
        // SAFETY: see above.
        self.call(|engine| unsafe { (engine.write_file)(name.as_ptr(), bytes.as_ptr(), length) })
    }

    /// Whether the player's own folder has this file.
    pub fn has_written(&self, name: &str) -> Option<bool> {
        let name = &CString::new(name).ok()?;
        // SAFETY: see above.
        self.call(|engine| unsafe { (engine.file_exists)(name.as_ptr()) } != 0)
    }

    /// 0 if there is no such cvar.
    pub fn integer(&self, name: &CStr) -> c_int {
        // SAFETY: see above.
        self.call(|engine| unsafe { (engine.cvar_integer)(name.as_ptr()) }).unwrap_or(0)
    }

    pub fn set(&self, name: &CStr, value: &str) {
        let value = &CString::new(value).unwrap_or_default();
        // SAFETY: see above.
        self.call(|engine| unsafe { (engine.cvar_set)(name.as_ptr(), value.as_ptr()) });
    }

    /// No text of a player's or a file's may be part of the command.
    pub fn execute_next(&self, command: &CStr) {
        // SAFETY: see above.
        self.call(|engine| unsafe { (engine.execute)(EXECUTE_NEXT, command.as_ptr()) });
    }

    /// `None` once the engine has jumped away.
    pub fn family(&self) -> Option<Family> {
        self.call(|engine| engine.family)
    }

    /// Quake3e ignores a plain `vid_restart` for half a second after the game has loaded, but never this form.
    pub fn restart_video(&self) {
        let is_quake3e = self.family() == Some(Family::Quake3e);
        self.execute_next(if is_quake3e { c"vid_restart keep_window\n" } else { c"vid_restart\n" });
    }

    /// The words of the command that is running.
    pub fn arguments(&self) -> Vec<String> {
        // SAFETY: the engine answers with a C string for every index below its count.
        unsafe {
            let count = self.call(|engine| (engine.argument_count)()).unwrap_or(0);
            (0..count)
                .filter_map(|index| self.call(|engine| (engine.argument)(index)).map(|word| owned_text(word)))
                .collect()
        }
    }
}

impl Host for &Imports<'_> {
    fn read(&mut self, name: &str) -> Option<Vec<u8>> {
        particles::built_in_file(name).or_else(|| spellings(name).iter().find_map(|name| self.read_exactly(name)))
    }

    fn list(&mut self, folder: &str, suffix: &str) -> Vec<String> {
        let [c_folder, c_suffix] = &[folder, suffix].map(|text| CString::new(text).unwrap_or_default());
        let listed = self.call(|engine| {
            let mut count = 0;
            // SAFETY: see above.
            (unsafe { (engine.list_files)(c_folder.as_ptr(), c_suffix.as_ptr(), &mut count) }, count.max(0) as usize)
        });
        let mut files = Vec::new();
        if let Some((names, count)) = listed.filter(|(names, _)| !names.is_null()) {
            // SAFETY: the list has this many C strings, and is freed once and not used again.
            unsafe {
                files.extend(
                    std::slice::from_raw_parts(names, count)
                        .iter()
                        .map(|&name| format!("{folder}/{}", owned_text(name))),
                );
                self.call(|engine| (engine.free_file_list)(names));
            }
        }
        // Of two scripts with one name, Quake3e takes the first that it lists, and the other engines the last.
        if self.family() == Some(Family::Quake3e) {
            files.reverse();
        }
        if particles::SCRIPT_NAME.starts_with(folder) {
            files.insert(0, particles::SCRIPT_NAME.to_owned());
        }
        files
    }

    fn prefers_later_definitions(&self) -> bool {
        self.family() == Some(Family::Quake3e)
    }

    fn cvar_integer(&mut self, name: &str) -> i32 {
        CString::new(name).map_or(0, |name| self.integer(&name))
    }

    fn open_video(&mut self, name: &str) -> Option<VideoSlot> {
        let name = &CString::new(vkarena_core::formats::path::checked(name).ok()?).ok()?;
        // SAFETY: see above.
        let slot = self.call(|engine| unsafe { (engine.play_video)(name.as_ptr(), 0, 0, 256, 256, VIDEO_FLAGS) })?;
        slot.try_into().ok().map(VideoSlot)
    }
}
