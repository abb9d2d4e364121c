//! Draws a map from its first spawn point, with no window:
//! `cargo run -p vkarena-core --example map_to_png -- baseq3 vkarena arena.png`

use vkarena_core::formats::{entities, picture::Encoding, search_path::SearchPath};
use vkarena_core::glam::Vec3;
use vkarena_core::space::{Angles, Pose, Rect};
use vkarena_core::{Options, Renderer, Scene, View};

const EYE_HEIGHT: f32 = 26.0;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, map, output] = &arguments[..] else { return Err("usage: map_to_png GAME_FOLDER MAP FILE.png".into()) };
    let mut files = SearchPath::default();
    files.add_folder(folder.as_ref());

    let mut renderer = Renderer::new(Options::new([1280, 720]))?;
    renderer.reset(&mut files);
    renderer.load_world(&mut files, &format!("maps/{map}.bsp"))?;
    renderer.finish_loading()?;

    let entities = entities::parse(renderer.world_entities().unwrap_or_default());
    let spawn = entities.iter().find(|entity| entity.get("classname") == Some("info_player_deathmatch"));
    let spawn = spawn.ok_or("the map has no spawn point")?;
    let yaw = spawn.get("angle").and_then(|angle| angle.parse().ok()).unwrap_or(0.0);
    let eye = spawn.vector("origin").unwrap_or_default() + Vec3::Z * EYE_HEIGHT;
    let view = View::new(Rect::of_size(1280, 720), Pose::new(eye, Angles { yaw, ..Angles::default() }), 90.0);

    renderer.begin_frame(&mut files, 0);
    renderer.draw_scene(&Scene::default(), &view);
    renderer.end_frame()?;
    let png = renderer.capture()?.encode(Encoding::Png)?;
    std::fs::write(output, png)?;
    Ok(())
}
