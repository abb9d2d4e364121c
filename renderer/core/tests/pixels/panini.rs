//! `r_panini`, against places worked out by hand.

use crate::support::*;

/// At 120 degrees and full strength, x on the screen is tan(azimuth / 2) / tan(30), and the centre is 1.5 times as large.
fn studio(cvars: &str) -> Studio {
    let mut studio = Studio::new(&format!("cg_fov=120 r_panini=1 {cvars}"));
    studio.renderer.resize([256, 128]);
    studio.view = View::new(Rect::of_size(256, 128), Pose::default(), 120.0);
    studio
}

fn columns_of(picture: &Picture, row: u32, test: impl Fn([u8; 4]) -> bool) -> std::ops::Range<u32> {
    let mut columns = (0..picture.width).filter(|&x| test(picture.at(x, row)));
    let first = columns.next().expect("a column");
    first..columns.next_back().unwrap_or(first) + 1
}

#[test]
fn a_vertical_edge_is_straight_and_at_half_its_azimuth() {
    for cvars in ["", "r_ext_multisample=4 r_gamma=1.1", "r_ext_supersample=1", "r_modern=1 r_ssao=1"] {
        let mut studio = studio(cvars);
        // Its edges are 45 degrees to each side: 128 tan(22.5) / tan(30) is 91.8 pixels. Unbent it would be 73.9.
        studio.load(&Level { pieces: vec![panel("red", 100.0, 100.0)], ..room("blue") }, "");
        let picture = studio.shoot();
        for row in [4, 64, 123] {
            assert_eq!(columns_of(&picture, row, |pixel| pixel[0] > pixel[2]), 36..220, "{cvars}, row {row}");
        }
    }
}

#[test]
fn the_weapon_and_the_hud_are_as_without_it() {
    let mut studio = studio("");
    studio.load(&room("grey"), "flat|{|{|map red|}|}");
    let mut weapon =
        studio.model("a.md3", ModelBuilder::card("flat", 4.0, &[Vec3::ZERO]).md3(), vec3(16.0, -12.0, -4.0));
    weapon.flags = EntityFlags::FIRST_PERSON | EntityFlags::DEPTH_HACK;
    studio.scene.add_entity(weapon);
    let blue = studio.renderer.register_picture(&mut studio.files, "blue").unwrap();
    let [bent, plain] = ["r_panini=1", "r_panini=0"].map(|cvars| {
        studio.set(cvars);
        studio.shoot_with(|renderer| renderer.draw_hud_quad(&Quad::new(vec2(10.0, 10.0), vec2(30.0, 20.0)), blue))
    });
    assert_eq!([RED, BLUE].map(|colour| count(&bent, |pixel| is_like(pixel, colour))), [37 * 37, 600]);
    assert!(bent.pixels.iter().zip(&plain.pixels).all(|(&bent, &[r, g, b, _])| is_like(bent, [r, g, b])));
}

#[test]
fn an_edge_in_the_centre_is_as_sharp_as_without_it() {
    let mut studio = studio("");
    studio.load(&Level { pieces: vec![panel("white", 100.0, 6.0)], ..room("grey") }, "");
    let picture = studio.shoot();
    // 6 units at 100 are 4.43 pixels unbent, and 6.65 magnified.
    assert_eq!(columns_of(&picture, 64, |pixel| pixel[0] > 240), 121..135);
    assert_eq!(columns_of(&picture, 64, |pixel| pixel[0] > 115), 121..135);
}
