//! A `.skin` file, which gives a model's surfaces other materials: a player's team colours, for one.
//!
//! ```text
//! u_torso,models/players/sarge/red.tga
//! tag_weapon,
//! ```
//!
//! Each line is `surface,material`. Exporters list the tags too, which have no material and are left out.

use crate::error::{Result, at_most};
use crate::{limits, text};

/// The material of one surface of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    /// In lower case.
    pub surface: String,
    /// Empty if the line names none.
    pub material: String,
}

/// Reads every pair.
pub fn parse(bytes: &[u8]) -> Result<Vec<Assignment>> {
    let clean = |field: &str| field.trim_matches(|c: char| c <= ' ' || c == '"' || c == ',').to_owned();
    let mut assignments = Vec::new();
    for line in text::decode(bytes)?.lines() {
        let line = line.split("//").next().unwrap_or_default().trim();
        let Some((surface, material)) = line.split_once(',').or_else(|| line.split_once(char::is_whitespace)) else {
            continue;
        };
        let surface = clean(surface).to_ascii_lowercase();
        if !surface.is_empty() && !surface.contains("tag_") {
            assignments.push(Assignment { surface, material: clean(material) });
            at_most(assignments.len(), limits::MODEL_MESHES, "surfaces")?;
        }
    }
    Ok(assignments)
}
