//! The smallest level that a game can be started on.

use crate::level::{Level, Room, span};
use glam::Vec3;

/// One textured and lightmapped room, with a spawn point that faces a wall.
pub fn box_room(material: &'static str) -> Level {
    let fields = |fields: &[(&'static str, &str)]| fields.iter().map(|&(key, value)| (key, value.to_owned())).collect();
    Level {
        rooms: vec![Room::new(span([-128, -512, -32], [128, 512, 256]), [material; 3])],
        ambient: Vec3::splat(0.25),
        entities: vec![
            fields(&[("classname", "worldspawn")]),
            fields(&[("classname", "info_player_deathmatch"), ("origin", "96 0 0")]),
        ],
        ..Level::default()
    }
}
