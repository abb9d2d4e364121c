//! Where a map's entity stands, how it is turned, and what it is aimed at.

use vkarena_core::formats::entities::Entity;
use vkarena_core::glam::Vec3;
use vkarena_core::space::Angles;

pub fn origin(entity: &Entity) -> Vec3 {
    entity.vector("origin").unwrap_or_default()
}

/// `angles` is pitch, yaw and roll, and `angle` the yaw alone.
pub fn angles(entity: &Entity) -> Angles {
    match entity.vector("angles") {
        Some(angles) => Angles { pitch: angles.x, yaw: angles.y, roll: angles.z },
        None => Angles { yaw: entity.number("angle").unwrap_or(0.0), ..Angles::default() },
    }
}

/// The first entity whose `targetname` is this one's `target`.
pub fn target<'a>(entity: &Entity, all: &'a [Entity]) -> Option<&'a Entity> {
    let name = entity.get("target")?;
    all.iter().find(|other| other.get("targetname") == Some(name))
}
