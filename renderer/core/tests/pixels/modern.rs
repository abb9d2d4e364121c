//! `r_modern`, one effect at a time, against values worked out from the geometry.

use crate::support::*;

const ALL_OFF: &str = "r_modern=1 r_toneMap=0 r_sunShadows=0 r_modelShadows=0 r_softParticles=0 r_specularMapping=0";
/// The shader's share of light that has no direction.
const AMBIENT: f32 = 0.3;

fn fixture(cvars: &str) -> Fixture {
    Fixture::new(&format!("{ALL_OFF} r_shadowMapSize=256 {cvars}"))
}

fn encoded(direction: Vec3) -> [u8; 4] {
    (direction * 127.0 + 128.5).extend(255.0).to_array().map(|channel| channel as u8)
}

fn grey(value: f32) -> [u8; 3] {
    [value.round() as u8; 3]
}

/// A panel that faces the eye, whose deluxe map says that its light comes from `towards_light`.
fn load_panel(fixture: &mut Fixture, material: &'static str, towards_light: Vec3, script: &str) {
    let entities = vec![vec![("classname", "worldspawn".into()), ("deluxeMapping", "1".into())]];
    let mut map = Level { pieces: vec![panel(material, 64.0, 32.0)], entities, ..room("blue") }.compile();
    assert_eq!(map[Lump::Lightmaps].len(), 128 * 128 * 3, "one lightmap");
    map[Lump::Lightmaps].extend(encoded(towards_light)[..3].repeat(128 * 128));
    fixture.load_bytes(map.to_bytes(), script).unwrap();
}

#[test]
fn opengl2s_saved_cvars_alone_change_nothing() {
    let picture = |cvars: &str| {
        let mut fixture = Fixture::new(cvars);
        fixture.add_image("grey_n", |_, _| encoded(vec3(0.6, 0.0, 0.8)));
        fixture.add_image("grey_glow", |_, _| [90; 4]);
        fixture.load(&room("grey"), "");
        (fixture.render(), fixture.renderer.statistics().draws)
    };
    let all_on = "r_normalMapping=1 r_specularMapping=1 r_parallaxMapping=1 r_genNormalMaps=1 r_sunShadows=1 r_ssao=1 r_toneMap=1";
    assert!(picture(all_on) == picture("r_normalMapping=0 r_specularMapping=0 r_sunShadows=0 r_toneMap=0"));
}

#[test]
fn a_normal_map_turns_a_surface_to_its_light_or_away() {
    let lit = |cosine: f32| grey(100.0 * (AMBIENT + cosine) / (AMBIENT + 0.8));
    let from_right = vec3(-0.8, -0.6, 0.0);
    let from_below = vec3(-0.8, 0.0, -0.6);
    let scripted = "grey|{|{|map $lightmap|}|{|map grey|blendFunc filter|}|{|stage normalMap|map other|}|}";
    for (image, script, normal, light, expected) in [
        ("grey_n", "", Vec3::Z, from_right, GREY),
        ("grey_n", "", vec3(0.6, 0.0, 0.8), from_right, lit(1.0)),
        ("grey_nh", "", vec3(-0.6, 0.0, 0.8), from_right, lit(0.64 - 0.36)),
        ("grey_n", "", vec3(0.0, 0.6, 0.8), from_below, lit(1.0)),
        ("grey_norm", "", vec3(0.0, 0.6, 0.8), from_below, lit(0.64 - 0.36)),
        ("other", scripted, vec3(0.6, 0.0, 0.8), from_right, lit(1.0)),
    ] {
        let mut fixture = fixture("");
        fixture.add_image(image, |_, _| encoded(normal));
        load_panel(&mut fixture, "grey", light, script);
        assert_pixel(&fixture.render(), [32, 32], expected, &format!("{image} {normal}"));
    }
}

#[test]
fn a_dynamic_light_follows_the_normal_map() {
    let mut fixture = fixture("r_dlightMode=1");
    fixture.add_image("grey_n", |_, _| encoded(vec3(0.6, 0.0, 0.8)));
    load_panel(&mut fixture, "grey", Vec3::NEG_X, "");
    fixture.scene.add_light(Light::new(vec3(14.0, -1.0, -1.0), 5000.0, Vec3::X));
    let baked = 100.0 * (AMBIENT + 0.8) / (AMBIENT + 1.0);
    assert_pixel(&fixture.render(), [32, 32], [(baked + 80.0) as u8, baked as u8, baked as u8], "the cosine is 0.8");
}

#[test]
fn specular_and_glow_maps_add_their_colour() {
    for (image, light, expected) in [
        ("grey_s", Vec3::NEG_X, [160, 100, 100]),
        ("grey_gloss", Vec3::NEG_X, [160, 100, 100]),
        // Half way to the eye is 18.4 degrees off the normal, whose cosine to the 24th is 0.28.
        ("grey_s", vec3(-0.8, 0.6, 0.0), [117, 100, 100]),
        ("grey_glow", vec3(-0.8, 0.6, 0.0), [160, 100, 100]),
    ] {
        let mut fixture = fixture("r_specularMapping=1");
        fixture.add_image(image, |_, _| [60, 0, 0, 255]);
        load_panel(&mut fixture, "grey", light, "");
        assert_pixel(&fixture.render(), [32, 32], expected, image);
    }
}

#[test]
fn parallax_shifts_what_lies_low_by_its_depth_and_the_angle() {
    // Each pixel's red is its place. At 45 degrees, the lowest lies 0.03 of the texture, so 7.7 of red, further on.
    let red_at_45_degrees = |height: u8| {
        let mut fixture = fixture("r_parallaxMapping=1");
        fixture.add_image("ramp", |x, _| [x as u8 * 4, 0, 0, 255]);
        fixture.add_image("ramp_nh", |_, _| [128, 128, 255, height]);
        load_panel(&mut fixture, "ramp", Vec3::NEG_X, "");
        fixture.view.camera = Pose::looking_at(Vec3::Y * 64.0, Vec3::X * 64.0);
        i32::from(fixture.render().at(32, 32)[0])
    };
    let shift = red_at_45_degrees(0) - red_at_45_degrees(255);
    assert!((7..=9).contains(&shift), "{shift}");
}

#[test]
fn made_up_normals_light_the_slopes_of_a_textures_brightness() {
    let picture = |cvars| {
        let mut fixture = fixture(cvars);
        // A ridge in the middle. It rises by 6 a pixel, and its mean of 154 is 0.576 pixels high: a slope of 0.0224.
        fixture.add_image("ridge", |x, _| [250 - 6 * x.abs_diff(32) as u8; 4]);
        load_panel(&mut fixture, "ridge", vec3(-0.4, -0.9165, 0.0), "");
        fixture.render()
    };
    let [flat, bumped] = ["", "r_genNormalMaps=1"].map(picture);
    for (x, factor) in [(28, 1.0 - 0.0224 * 0.9165 / 0.7), (36, 1.0 + 0.0224 * 0.9165 / 0.7)] {
        assert_pixel(&bumped, [x, 32], grey(f32::from(flat.at(x, 32)[0]) * factor), "towards the light is brighter");
    }
}

#[test]
fn tone_mapping_lifts_the_dark_by_an_eighth_and_rolls_off_the_bright() {
    let mut fixture = fixture("r_toneMap=1");
    fixture.set_cvars("r_overBrightBits=1");
    let rolled_off = |light: f32| 255.0 * (0.6 + 0.4 * (1.0 - ((0.6 - light) / 0.4).exp()));
    for (wall, ambient, exposure, expected) in [
        ("grey", 0.25, 1, 112.5),
        ("grey", 0.25, 0, 56.25),
        ("white", 0.25, 1, rolled_off(1.125)),
        ("white", 0.375, 1, rolled_off(1.5 * 1.125)),
    ] {
        fixture.set_cvars(&format!("r_cameraExposure={exposure}"));
        fixture.load(&Level { ambient: Vec3::splat(ambient), ..room(wall) }, "");
        assert_pixel(&fixture.render(), [32, 32], grey(expected), &format!("{wall} {ambient} {exposure}"));
    }
}

#[test]
fn ambient_occlusion_darkens_corners_and_leaves_walls_and_outlines() {
    let mut fixture = fixture("r_ssao=1");
    fixture.load(&Level { pieces: vec![panel("grey", 32.0, 4.0)], ..room("grey") }, "");
    fixture.view.camera = Pose::looking_at(Vec3::ZERO, vec3(1.0, 0.4, 0.0));
    let picture = fixture.render();
    // The corner is 23.2 degrees to the left, and the panel 21.8 to the right.
    assert!((60..92).contains(&picture.at(18, 32)[0]), "{:?}", picture.at(18, 32));
    for x in 34..60 {
        assert_pixel(&picture, [x, 32], GREY, "no halo");
    }
}

#[test]
fn the_sun_casts_a_blocks_shadow_where_its_angle_says() {
    let mut fixture = fixture("r_sunShadows=1");
    let rooms = vec![Room::new(span([-512, -512, -128], [512, 512, 128]), ["grey", "grey", "heaven"])];
    // The sun is 45 degrees high, towards +y. This plank is 192 above the floor, so its shadow lies from y = 0 to 64.
    let blocks = vec![(span([-400, 192, 64], [400, 252, 68]), "red")];
    let script = "heaven|{|q3map_sun 1 1 1 100 90 45|skyParms - 512 -|{|map blue|}|}";
    fixture.load(&Level { rooms, blocks, ..room("grey") }, script);
    fixture.view.camera = looking_down();
    let picture = fixture.render();
    for (x, expected) in [(8, 120), (24, 88), (40, 120)] {
        assert_pixel(&picture, [x, 32], [expected; 3], "4 units a pixel");
    }
}

#[test]
fn a_model_casts_a_soft_shadow_unless_shadows_are_off() {
    let mut fixture = fixture("r_modelShadows=1");
    let mut map = room("grey").compile();
    map[Lump::LightGrid].clear();
    fixture.load_bytes(map.to_bytes(), "").unwrap();
    let mut body = fixture.card("red", 32.0, Vec3::Z * -100.0);
    body.pose.axes = looking_down().axes;
    body.flags = EntityFlags::THIRD_PERSON;
    fixture.scene.add_entity(body);
    fixture.view.camera = looking_down();
    let picture = fixture.render();
    assert_pixel(&picture, [33, 33], [45; 3], "55% darker");
    assert_pixel(&picture, [10, 10], GREY, "beside it");
    assert!(count(&picture, |pixel| (55..90).contains(&pixel[0])) > 30, "a soft edge");
    fixture.set_cvars("cg_shadows=0");
    assert_pixel(&fixture.render(), [33, 33], GREY, "off");
}

#[test]
fn a_soft_sprite_fades_over_12_units() {
    let mut fixture = fixture("r_softParticles=1");
    for (gap, expected) in [(30.0, 200), (6.0, 150), (3.0, 125)] {
        fixture.load(&room("grey"), "glow|{|{|map grey|blendFunc add|}|}");
        let mut sprite = Entity::default();
        sprite.kind = EntityKind::Sprite;
        sprite.material = fixture.material("glow");
        sprite.radius = 20.0;
        sprite.pose.origin = Vec3::X * (128.0 - gap);
        fixture.scene.add_entity(sprite);
        assert_pixel(&fixture.render(), [32, 32], [expected; 3], &gap.to_string());
    }
}
