//! Generated fixtures with asserted pixels.

mod competitive;
mod compressed;
mod debugging;
mod dialects;
mod faults;
mod materials;
mod models;
mod modern;
mod options;
mod panini;
mod screen;
mod shader_info;
#[path = "../support/mod.rs"]
mod support;
mod world;
