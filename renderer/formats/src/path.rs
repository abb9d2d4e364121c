//! Names of assets: relative, with forward slashes, compared without regard to case.

use crate::error::{Result, at_most, invalid};
use crate::limits;

/// The name with forward slashes and no empty parts, or an error if it could leave the game's folders.
pub fn checked(name: &str) -> Result<String> {
    at_most(name.len(), limits::NAME_BYTES, "bytes of name")?;
    let parts: Vec<&str> = name.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")).collect();
    if parts.is_empty() {
        Err(invalid("the name is empty"))
    } else if name.contains("..") || name.contains(':') || name.contains(char::is_control) {
        Err(invalid("a name may not hold '..', ':' or control characters"))
    } else {
        Ok(parts.join("/"))
    }
}

/// The form in which two names of one asset are equal.
pub fn key(name: &str) -> String {
    name.trim_start_matches(['/', '\\']).replace('\\', "/").to_ascii_lowercase()
}

/// The name without its extension, and the extension without its dot.
pub fn split_extension(name: &str) -> (&str, &str) {
    name.rsplit_once('.').filter(|(_, extension)| !extension.contains(['/', '\\'])).unwrap_or((name, ""))
}

/// The files to try for a name: itself if it has one of `extensions`, then each other extension.
pub fn candidates(name: &str, extensions: &[&str]) -> Vec<String> {
    let (stem, given) = split_extension(name);
    let others = extensions.iter().filter(|extension| !extension.eq_ignore_ascii_case(given));
    if extensions.iter().any(|extension| extension.eq_ignore_ascii_case(given)) {
        [name.to_owned()].into_iter().chain(others.map(|extension| format!("{stem}.{extension}"))).collect()
    } else {
        others.map(|extension| format!("{name}.{extension}")).collect()
    }
}
