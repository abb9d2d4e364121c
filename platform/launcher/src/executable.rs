//! What an engine's executable says of itself: whether it can load the module, and by which name.

use crate::Result;
use crate::disk::Named;
use std::env::consts::ARCH;
use std::fs;
use std::path::Path;

pub const VULKAN: &str = "vulkan";
/// How the supported engines start the names of their modules.
const MODULE_PATTERNS: [&str; 3] = ["renderer_%s", "quake3e_%s", "oDFe_%s"];
/// A message of engines that load modules.
const LOADER_MESSAGE: &[u8] = b"Can't load symbol GetRefAPI";
/// A cvar that only Quake3e and its forks have.
const QUAKE3E_MARK: &[u8] = b"r_modeFullscreen";

pub struct Executable {
    /// The file that it opens for `cl_renderer vulkan`.
    pub module_name: String,
    /// Or a fork of it. They are told of another game in their own way.
    pub is_quake3e: bool,
}

fn contains(bytes: &[u8], text: &[u8]) -> bool {
    bytes.windows(text.len()).any(|window| window == text)
}

/// An engine that loads modules holds the pattern of their names, such as `renderer_%s_x86_64.so`.
fn module_name_in(executable: &[u8]) -> Option<String> {
    let is_in_name = |byte: &u8| byte.is_ascii_alphanumeric() || b"_%.".contains(byte);
    for word in executable.split(|byte| !is_in_name(byte)).filter(|word| word.contains(&b'%')) {
        let word = String::from_utf8_lossy(word);
        let Some(start) = MODULE_PATTERNS.iter().find_map(|prefix| word.find(prefix)) else { continue };
        let name = word[start..].replacen("%s", VULKAN, 1);
        if !name.contains('%') && [".so", ".dll", ".dylib"].iter().any(|ending| name.ends_with(ending)) {
            return Some(name);
        }
    }
    None
}

/// The processor that a Windows or Linux program is for, as Rust names it.
fn processor_of(executable: &[u8]) -> Option<&'static str> {
    const ELF_MACHINE: usize = 0x12;
    const PE_HEADER_POINTER: usize = 0x3c;
    const PE_MACHINE: usize = 4;
    const PROCESSORS: [&str; 3] = ["x86", "x86_64", "aarch64"];
    /// Each format's numbers for those.
    const ELF_CODES: [u16; 3] = [3, 62, 183];
    const PE_CODES: [u16; 3] = [0x14c, 0x8664, 0xaa64];
    let number = |at: usize| Some(u16::from_le_bytes(*executable.get(at..)?.first_chunk()?));
    let (machine, known) = if executable.starts_with(b"\x7fELF") {
        (number(ELF_MACHINE)?, ELF_CODES)
    } else if executable.starts_with(b"MZ") {
        (number(usize::from(number(PE_HEADER_POINTER)?) + PE_MACHINE)?, PE_CODES)
    } else {
        return None;
    };
    let index = known.iter().position(|&code| code == machine)?;
    Some(PROCESSORS[index])
}

impl Executable {
    /// The failure continues a sentence that starts with the file's name.
    fn parse(bytes: &[u8]) -> Result<Self> {
        match (module_name_in(bytes), processor_of(bytes)) {
            (None, _) if contains(bytes, LOADER_MESSAGE) => Err("is not an engine that vkarena supports.".into()),
            (None, _) => Err("loads no renderer modules, so it cannot run vkarena. \
                The official builds of OpenArena and Quake3e are like that."
                .into()),
            (_, Some(processor)) if processor != ARCH => {
                Err(format!("is built for {processor}, so it cannot load this vkarena, which is for {ARCH}."))
            }
            (Some(module_name), _) => Ok(Self { module_name, is_quake3e: contains(bytes, QUAKE3E_MARK) }),
        }
    }

    /// Fails for one that cannot run vkarena.
    pub fn read(file: &Path) -> Result<Self> {
        Self::parse(&fs::read(file).named(file)?).map_err(|cause| format!("{} {cause}", file.display()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_modules_name_is_read_from_the_executable() {
        let name = |text: &str| module_name_in(text.as_bytes());
        assert_eq!(name("\0cl_renderer\0Arenderer_%s_x86_64.so\0").unwrap(), "renderer_vulkan_x86_64.so");
        assert_eq!(name("\0renderer_%s.dylib\0").unwrap(), "renderer_vulkan.dylib");
        assert_eq!(name("\0quake3e_%s_x86_64.dll\0").unwrap(), "quake3e_vulkan_x86_64.dll");
        assert_eq!(name("\0oDFe_%s_aarch64.so\0").unwrap(), "oDFe_vulkan_aarch64.so");
        assert_eq!(name("\0cl_renderer\0cl_mapConfig_%s\0renderer_%s\0%s.so\0"), None);
    }

    #[test]
    fn each_refusal_has_its_own_cause() {
        let cause = |bytes: &[u8]| Executable::parse(bytes).err().unwrap();
        assert!(cause(b"MZ").starts_with("loads no renderer modules"));
        assert!(cause(b"renderer_mp_%s_x86_64.so\0Can't load symbol GetRefAPI").starts_with("is not an engine"));
        let for_x86 = [b"MZ", &[0; 0x3a][..], b"\x40\0\0\0PE\0\0\x4c\x01\0renderer_%s.dll"].concat();
        assert!(cause(&for_x86).starts_with("is built for x86,"));
        assert_eq!(processor_of(&fs::read(std::env::current_exe().unwrap()).unwrap()).unwrap_or(ARCH), ARCH);
    }
}
