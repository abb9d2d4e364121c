//! A small map compiler, model writers, and the arena that is built with them.
//!
//! A [`Level`] is rooms carved out of solid rock. All their coordinates cut space into a grid of cells, which gives the
//! tree, the collision brushes and crack-free walls with no polygon clipping.

pub mod arena;
mod box_room;
mod cells;
mod compile;
mod level;
mod lighting;
pub mod models;
mod record;

pub use box_room::box_room;
pub use compile::{Compiled, Lump};
pub use level::{Lamp, Level, Piece, Room, span};
