//! Lightmaps, mirrors, fog, sky, lights, doors and marks.

use crate::support::*;

#[test]
fn a_mirror_shows_what_is_behind_the_eye_and_the_players_body() {
    let mut studio = Studio::new("");
    let behind = Piece::Panel {
        material: "green",
        corner: vec3(-32.0, 0.0, -64.0),
        across: Vec3::Y * 64.0,
        up: Vec3::Z * 128.0,
    };
    let script = "mirror|{|portal|{|map white|blendFunc GL_ZERO GL_ONE|depthWrite|}|}|flat|{|cull none|{|map red|}|}";
    studio.load(&Level { pieces: vec![panel("mirror", 64.0, 32.0), behind], ..room("grey") }, script);
    let mut portal = Entity::default();
    (portal.kind, portal.pose.origin, portal.end) = (EntityKind::PortalSurface, Vec3::X * 60.0, Vec3::X * 60.0);
    let mut body = studio.model("a.md3", ModelBuilder::card("flat", 8.0, &[Vec3::ZERO]).md3(), Vec3::X * 8.0);
    body.flags = EntityFlags::THIRD_PERSON;
    [portal, body].into_iter().for_each(|entity| studio.scene.add_entity(entity));
    let picture = studio.shoot();
    assert_pixel(&picture, [26, 32], GREEN, "what is on the left stays on the left");
    assert_pixel(&picture, [38, 32], GREY, "the right");
    assert_pixel(&picture, [32, 32], RED, "the body");
}

#[test]
fn lightmaps_may_be_external_or_missing() {
    let mut studio = Studio::new("");
    let mut map = room("white").compile();
    map[Lump::Lightmaps].clear();
    studio.load_bytes(map.to_bytes(), "").unwrap();
    assert_pixel(&studio.shoot(), [32, 32], WHITE, "lit by vertex");
    (0..4).for_each(|number| studio.paint(&format!("maps/test/lm_{number:04}"), |_, _| [50, 25, 0, 255]));
    studio.load_bytes(map.to_bytes(), "").unwrap();
    assert_pixel(&studio.shoot(), [32, 32], [200, 100, 0], "external");
}

#[test]
fn a_map_needs_no_visibility_data_and_no_light_grid() {
    let mut studio = Studio::new("");
    let mut map = room("grey").compile();
    map[Lump::Visibility].clear();
    map[Lump::LightGrid].clear();
    let lightmaps = map[Lump::Lightmaps].repeat(600);
    map[Lump::Lightmaps] = lightmaps;
    studio.load_bytes(map.to_bytes(), "").unwrap();
    assert_pixel(&studio.shoot(), [32, 32], GREY, "the wall");
    assert_eq!(studio.renderer.light_at(Vec3::ZERO), None);
}

#[test]
fn fog_sky_and_inline_models() {
    let mut studio = Studio::new("");
    let script = "mist|{|surfaceparm fog|fogParms ( 0 0 1 ) 64|}|heaven|{|skyParms - 512 -|{|map green|}|}";
    studio.load(&Level { fogs: vec![(span([-128; 3], [128; 3]), "mist")], ..room("grey") }, script);
    assert_pixel(&studio.shoot(), [32, 32], BLUE, "fog");
    studio.load(&Level { movers: vec![(span([64, -8, -8], [72, 8, 8]), "red")], ..room("heaven") }, script);
    assert_pixel(&studio.shoot(), [32, 30], GREEN, "sky");
    let mut door = Entity::default();
    door.model = studio.renderer.register_model(&mut studio.files, "*1").unwrap();
    studio.scene.add_entity(door);
    assert_pixel(&studio.shoot(), [32, 30], RED, "door");
}

#[test]
fn a_closed_area_is_not_drawn() {
    let mut studio = Studio::new("");
    let mut level = room("grey");
    level.rooms.push(Room { area: 1, ..Room::new(span([128, -64, -64], [256, 64, 64]), ["red"; 3]) });
    studio.load(&level, "");
    assert_pixel(&studio.shoot(), [32, 32], RED, "open");
    studio.view.closed_areas[0] = 0b10;
    assert_eq!(count(&studio.shoot(), |pixel| is_like(pixel, RED)), 0);
}

#[test]
fn lights_brighten_or_add() {
    let mut studio = Studio::new("");
    for (additive, colour) in [(false, [200, 100, 100]), (true, [255, 100, 100])] {
        studio.load(&room("grey"), "");
        let mut light = Light::new(vec3(120.0, 30.0, 0.0), 260.0, Vec3::X);
        light.additive = additive;
        studio.scene.add_light(light);
        let picture = studio.shoot();
        assert_pixel(&picture, [32, 32], colour, "under the light");
        assert_pixel(&picture, [62, 2], GREY, "beyond it");
    }
}

#[test]
fn a_mark_lands_on_the_wall() {
    let mut studio = Studio::new("");
    studio.load(&room("grey"), "");
    let corners = [(8.0, 8.0), (-8.0, 8.0), (-8.0, -8.0), (8.0, -8.0)].map(|(y, z)| vec3(128.0, y, z));
    let mut area = 0.0;
    studio.renderer.project_mark(&corners, Vec3::X * 20.0, |piece| {
        assert!(piece.iter().all(|corner| corner.x == 128.0));
        area += piece.windows(2).map(|edge| (edge[0] - piece[0]).cross(edge[1] - piece[0]).length() / 2.0).sum::<f32>();
        true
    });
    assert!((area - 256.0).abs() < 20.0, "{area}");
}

#[test]
fn a_floor_in_two_leaves_takes_a_light_in_its_first_leaf_and_keeps_it() {
    let mut studio = Studio::new("");
    let rooms =
        [[-128, 512], [512, 1024]].map(|[near, far]| Room::new(span([near, -256, -256], [far, 256, 128]), ["grey"; 3]));
    let floor = Piece::Panel {
        material: "blue",
        corner: vec3(0.0, 200.0, -128.0),
        across: Vec3::Y * -400.0,
        up: Vec3::X * 1000.0,
    };
    let level = Level { rooms: rooms.into(), pieces: vec![floor], ..room("grey") };
    let mut is_lit_last = |places: &[f32]| {
        studio.load(&level, "");
        let lit = places.iter().map(|&x| {
            let mut light = Light::new(vec3(x, 0.0, -100.0), 220.0, Vec3::X);
            light.additive = true;
            studio.scene.clear();
            studio.scene.add_light(light);
            count(&studio.shoot(), |[red, _, blue, _]| blue > 200 && red > 50) > 0
        });
        lit.collect::<Vec<_>>()[places.len() - 1]
    };
    assert_ne!(is_lit_last(&[250.0]), is_lit_last(&[750.0]), "only one end is in the first leaf");
    assert!(is_lit_last(&[250.0, 750.0]) && is_lit_last(&[750.0, 250.0]));
}
