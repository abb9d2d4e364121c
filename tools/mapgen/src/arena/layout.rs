//! A courtyard under the sky, with a lava hall ahead, a mirror gallery to the left and a foggy crypt to the right.

use crate::level::{Lamp, Level, Piece, Room, span};
use glam::{Vec3, vec3};

const BRICK: &str = "textures/vkarena/brick";
const TILES: &str = "textures/vkarena/tiles";
const METAL: &str = "textures/vkarena/metal";
const SKY: &str = "textures/vkarena/sky";
const INDOORS: [&str; 3] = [TILES, BRICK, METAL];

/// The underside and both faces of an arch that fills the top of a passage 192 wide and 192 high.
fn arch(middle: Vec3, through: Vec3) -> [Piece; 3] {
    let sideways = Vec3::Z.cross(through.normalize());
    let place = |(x, z): (f32, f32), end: Vec3| middle + sideways * x + Vec3::Z * z + end;
    let curve = [(-96., 96.), (-96., 192.), (0., 192.), (96., 192.), (96., 96.)];
    let patch = |material, rows: [[Vec3; 5]; 3]| Piece::Patch { material, width: 5, points: rows.concat() };
    let face = |end: Vec3| [0.0, 0.5, 1.0].map(|rise: f32| curve.map(|(x, z)| place((x, z + (192.0 - z) * rise), end)));
    let mut near = face(-through);
    near.reverse();
    let underside = [-through, Vec3::ZERO, through].map(|end| curve.map(|point| place(point, end)));
    [patch(METAL, underside), patch(METAL, near), patch(METAL, face(through))]
}

fn entity(class: &str, origin: [i32; 3], more: &[(&'static str, &str)]) -> Vec<(&'static str, String)> {
    let fields = [("classname", class.to_owned()), ("origin", origin.map(|c| c.to_string()).join(" "))];
    fields.into_iter().chain(more.iter().map(|&(key, value)| (key, value.to_owned()))).collect()
}

pub fn level() -> Level {
    let mut level = Level {
        rooms: vec![
            Room::new(span([-448, -384, 0], [448, 384, 320]), [TILES, BRICK, SKY]),
            Room::new(span([448, -96, 0], [512, 96, 192]), [METAL; 3]),
            Room::new(span([512, -384, 0], [1088, 384, 320]), INDOORS),
            Room::new(span([704, -256, -32], [960, 256, 0]), ["textures/vkarena/lava", METAL, METAL]),
            Room::new(span([-96, 384, 0], [96, 448, 192]), [METAL; 3]),
            Room::new(span([-448, 448, 0], [448, 768, 256]), INDOORS),
            Room::new(span([-96, -448, 0], [96, -384, 192]), [METAL; 3]),
            Room::new(span([-448, -896, -32], [448, -448, 256]), INDOORS),
        ],
        blocks: vec![
            (span([128, -96, 0], [256, 96, 16]), METAL),
            (span([704, -32, -32], [960, 32, 0]), METAL),
            (span([-96, -512, -32], [96, -448, -16]), METAL),
        ],
        fogs: vec![(span([-448, -896, -32], [448, -448, 64]), "textures/vkarena/fog")],
        movers: vec![(span([-24, -24, -72], [24, 24, -64]), METAL)],
        ambient: vec3(0.065, 0.07, 0.095),
        sun: Some((SKY, vec3(-0.5, 0.35, 0.8).normalize(), vec3(0.24, 0.2, 0.14))),
        ..Level::default()
    };
    for (x, y) in [(-192, -256), (-192, 192), (192, -256), (192, 192)] {
        level.blocks.push((span([x, y, 0], [x + 64, y + 64, 256]), BRICK));
    }
    for x in [-192, 192] {
        level.blocks.push((span([x, -704, -32], [x + 64, -640, 256]), BRICK));
    }
    for (middle, through) in
        [(vec3(480., 0., 0.), Vec3::X), (vec3(0., 416., 0.), Vec3::Y), (vec3(0., -416., 0.), Vec3::Y)]
    {
        level.pieces.extend(arch(middle, through * 32.0));
    }
    let mut panel = |material, corner, across, up| level.pieces.push(Piece::Panel { material, corner, across, up });
    panel("textures/vkarena/mirror", vec3(-192., 764., 16.), Vec3::X * 384.0, Vec3::Z * 192.0);
    for y in [-128.0, 192.0] {
        panel("textures/vkarena/conduit", vec3(446., y, 32.), Vec3::Y * -64.0, Vec3::Z * 192.0);
    }
    panel("textures/vkarena/conduit", vec3(1086., 32., 32.), Vec3::Y * -64.0, Vec3::Z * 192.0);
    let mut lamp = |origin, colour, reach| level.lamps.push(Lamp { origin, colour, reach });
    for y in [-160.0, 160.0] {
        lamp(vec3(400., y, 128.), vec3(0.05, 0.3, 0.45), 260.0);
        lamp(vec3(832., y, 48.), vec3(0.75, 0.27, 0.06), 640.0);
        lamp(vec3(y * 1.5, 600., 200.), vec3(0.42, 0.38, 0.3), 520.0);
    }
    lamp(vec3(20., -760., 150.), vec3(0.3, 0.5, 0.42), 700.0);
    level.entities = vec![
        vec![("classname", "worldspawn".to_owned()), ("message", "vkarena".to_owned())],
        entity("info_player_deathmatch", [-130, -70, 32], &[("angle", "12")]),
        entity("info_player_deathmatch", [-120, 500, 32], &[("angle", "70")]),
        entity("info_player_deathmatch", [570, -330, 32], &[("angle", "50")]),
        entity("info_player_deathmatch", [-400, -850, 8], &[("angle", "35")]),
        entity("misc_portal_surface", [0, 748, 112], &[]),
        entity(
            "func_rotating",
            [192, 0, 92],
            &[("model", "*1"), ("model2", "models/vkarena/knot.md3"), ("speed", "40")],
        ),
    ];
    level
}
