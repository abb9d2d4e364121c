//! Each option, off and on.

use crate::support::*;

fn off_and_on(studio: &mut Studio, cvars: &str) -> [Picture; 2] {
    let off = studio.shoot();
    studio.set(cvars);
    [off, studio.shoot()]
}

fn is_mixed(pixel: [u8; 4]) -> bool {
    (20..235).contains(&pixel[0])
}

fn tilted(script: &str) -> Studio {
    let mut studio = Studio::new("");
    studio.load(&Level { pieces: vec![panel("it", 64.0, 32.0)], ..room("blue") }, script);
    studio.view.camera = Pose::new(Vec3::ZERO, Angles { roll: 20.0, ..Angles::default() });
    studio
}

#[test]
fn multisampling_and_supersampling_smooth_edges() {
    for cvars in ["r_ext_multisample=4", "r_ext_supersample=1"] {
        let [off, on] = off_and_on(&mut tilted("it|{|{|map red|}|}"), cvars).map(|picture| count(&picture, is_mixed));
        assert!(off == 0 && on > 40, "{cvars}: {off} {on}");
    }
}

#[test]
fn alpha_to_coverage_smooths_a_grates_edge() {
    let mut studio = Studio::new("r_ext_multisample=4");
    studio.paint("grate", |x, y| [255, 0, 0, (x * 3 + y) as u8]);
    studio
        .load(&Level { pieces: vec![panel("it", 32.0, 40.0)], ..room("blue") }, "it|{|{|map grate|alphaFunc GE128|}|}");
    let [off, on] = off_and_on(&mut studio, "r_ext_alpha_to_coverage=1").map(|picture| count(&picture, is_mixed));
    assert!(off == 0 && on > 20, "{off} {on}");
}

#[test]
fn render_scale_makes_the_world_coarse_and_leaves_the_hud_sharp() {
    let mut studio = tilted("it|{|{|map red|}|}");
    let [off, on] = off_and_on(&mut studio, "r_renderScale=1 r_renderWidth=16 r_renderHeight=16");
    let is_blocky = |picture: &Picture| *picture == Picture::from_fn(SIDE, SIDE, |x, y| picture.at(x & !3, y & !3));
    assert!(!is_blocky(&off) && is_blocky(&on));
    let green = studio.renderer.register_picture(&mut studio.files, "green").unwrap();
    let picture = studio.shoot_with(|renderer| renderer.draw_hud_quad(&Quad::new(Vec2::ONE, Vec2::ONE), green));
    assert_eq!(count(&picture, |pixel| pixel[1] > 0), 1);
}

#[test]
fn high_precision_keeps_faint_layers_and_dither_keeps_fractions() {
    let mut studio = Studio::new("");
    studio.paint("faint", |_, _| [1, 1, 1, 255]);
    let pieces = (0..21).map(|layer| panel("it", 40.0 + layer as f32, 64.0)).collect();
    studio.load(&Level { pieces, ..room("red") }, "it|{|{|map faint|blendFunc add|rgbGen const ( 0.4 0.4 0.4 )|}|}");
    let [off, on] = off_and_on(&mut studio, "r_hdr=1").map(|picture| picture.at(32, 32)[1]);
    // Each blend may round either way, and the precise target has 16 bits or 10.
    assert!([0, 21].contains(&off) && (5..=11).contains(&on), "21 layers of 0.4: {off} {on}");
    let rounded_up = |picture: Picture| {
        let least = picture.pixels.iter().map(|pixel| pixel[1]).min().unwrap();
        assert_eq!(count(&picture, |pixel| pixel[1] > least + 1), 0);
        count(&picture, |pixel| pixel[1] > least)
    };
    let [off, on] = off_and_on(&mut studio, "r_dither=1").map(rounded_up);
    assert!(off == 0 && (800..2300).contains(&on), "{off} {on}");
}

#[test]
fn bloom_spreads_bright_things() {
    let mut studio = Studio::new("");
    studio.load(&Level { pieces: vec![panel("white", 64.0, 32.0)], ..room("grey") }, "");
    let [off, on] = off_and_on(&mut studio, "r_bloom=1").map(|picture| picture.at(14, 32)[0]);
    assert!(on > off + 8, "{off} {on}");
}

#[test]
fn a_per_pixel_light_shows_a_texture_in_the_dark() {
    let mut studio = Studio::new("");
    studio.load(&Level { ambient: Vec3::ZERO, ..room("red") }, "");
    studio.scene.add_light(Light::new(Vec3::X * 96.0, 150.0, Vec3::ONE));
    let [off, on] = off_and_on(&mut studio, "r_dlightMode=1");
    assert_pixel(&off, [32, 32], [0; 3], "the classic light multiplies");
    assert!(on.at(32, 32)[0] > 100 && on.at(32, 32)[1] == 0 && on.at(20, 32)[0] < on.at(32, 32)[0]);
}

#[test]
fn radial_fog_stays_as_the_player_turns() {
    for (cvars, stays) in [("", false), ("r_radialFog=1", true)] {
        let mut studio = Studio::new(cvars);
        let fogs = vec![(span([-128; 3], [128; 3]), "mist")];
        studio.load(&Level { fogs, ..room("red") }, "mist|{|surfaceparm fog|fogParms ( 0 0 1 ) 256|}");
        let ahead = studio.shoot().at(32, 32)[2];
        studio.view.camera = Pose::new(Vec3::ZERO, Angles { yaw: 40.0, ..Angles::default() });
        let aside = studio.shoot().at(59, 32)[2];
        assert_eq!(ahead.abs_diff(aside) <= 2, stays, "{ahead} {aside}");
    }
}

#[test]
fn anisotropy_keeps_a_slanted_floor_sharp() {
    let mut studio = Studio::new("r_ext_multisample=4 r_ext_max_anisotropy=16");
    studio.paint("stripes", |x, _| if x % 16 < 8 { [255; 4] } else { [0, 0, 0, 255] });
    let floor = Piece::Panel {
        material: "stripes",
        corner: vec3(8.0, 32.0, -6.0),
        across: Vec3::Y * -64.0,
        up: Vec3::X * 64.0,
    };
    studio.load(&Level { pieces: vec![floor], ..room("grey") }, "");
    let pictures = off_and_on(&mut studio, "r_ext_texture_filter_anisotropic=1");
    let [off, on] = pictures.map(|picture| (20..44).filter(|&x| is_mixed(picture.at(x, 35))).count());
    assert!(on < off, "{off} {on}");
}

#[test]
fn a_value_that_is_locked_while_a_level_loads_holds_for_that_level() {
    let shoot = |at_reset: &str, at_load: &str| {
        let mut studio = Studio::new(at_reset);
        studio.paint("stripes", |x, _| if x % 16 < 8 { [255; 4] } else { [0, 0, 0, 255] });
        studio.add("scripts/test.shader", "it\n{\n{\nmap stripes\n}\n{\nmap blue\nblendFunc add\n}\n}");
        studio
            .add("maps/test.bsp", Level { pieces: vec![panel("it", 64.0, 32.0)], ..room("grey") }.compile().to_bytes());
        studio.renderer.reset(&mut studio.files);
        studio.set(at_load);
        studio.renderer.load_world(&mut studio.files, "maps/test.bsp").unwrap();
        studio.shoot()
    };
    let fair = shoot("", "");
    for (unfair, lock) in [
        ("r_vertexLight=1", "r_vertexLight=0"),
        ("r_picmip=6", "r_picmip=0"),
        ("r_mapOverBrightBits=0", "r_mapOverBrightBits=2"),
    ] {
        assert!(shoot(unfair, "") != fair, "{unfair} shows");
        assert!(shoot(unfair, lock) == fair, "{lock} is obeyed");
    }
}

#[test]
fn low_latency_changes_no_pixel() {
    let [off, on] = off_and_on(&mut tilted("it|{|{|map red|}|}"), "r_finish=1");
    assert!(off == on && is_like(on.at(32, 32), RED));
}
