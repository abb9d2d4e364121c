//! A `.skin` file: one `surface,material` pair a line. Lines for tags have no material.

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
        if let Some((surface, material)) = line.split_once(',').or_else(|| line.split_once(char::is_whitespace)) {
            let surface = clean(surface).to_ascii_lowercase();
            if !surface.is_empty() && !surface.contains("tag_") {
                assignments.push(Assignment { surface, material: clean(material) });
                at_most(assignments.len(), limits::MODEL_MESHES, "surfaces")?;
            }
        }
    }
    Ok(assignments)
}
