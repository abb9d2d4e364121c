//! Sky boxes, clouds and the sun.

use crate::support::*;

fn turned(yaw: f32, pitch: f32) -> Angles {
    Angles { yaw, pitch, roll: 0.0 }
}

#[test]
fn each_side_of_a_sky_box_is_upright_in_its_direction_wherever_the_eye_is() {
    // Each image is a ramp with a blue of its own. Up and down join the side at +x.
    let sides = [
        ("rt", turned(0.0, 0.0), 40),
        ("bk", turned(90.0, 0.0), 80),
        ("lf", turned(180.0, 0.0), 120),
        ("ft", turned(270.0, 0.0), 160),
        ("up", turned(0.0, -90.0), 200),
        ("dn", turned(0.0, 90.0), 240),
    ];
    let mut fixture = Fixture::new("");
    for (suffix, _, blue) in sides {
        fixture.add_image(&format!("env/box_{suffix}"), ramp(blue));
    }
    fixture.load(&room("sky"), "sky|{|skyParms env/box - -|}");
    for origin in [Vec3::ZERO, vec3(90.0, -50.0, 70.0)] {
        for (suffix, angles, blue) in sides {
            fixture.view.camera = Pose::new(origin, angles);
            let picture = fixture.render();
            // A side fills the view, with a texel to a pixel.
            for [x, y] in [[8, 20], [60, 44]] {
                let [red, green, ..] = ramp(blue)(x, y);
                assert_pixel(&picture, [x, y], [red, green, blue], &format!("{suffix} from {origin}"));
            }
        }
    }
}

#[test]
fn clouds_lie_on_a_sphere_and_the_sun_is_where_its_angles_say() {
    let mut fixture = Fixture::new("r_drawSun=1");
    let script = "sky|{|q3map_sun 1 1 1 100 90 30|skyParms - 512 -|{|map ramp|}|}|sun|{|{|map blue|}|}";
    fixture.load(&room("sky"), script);

    // The sphere's radius is 4096 + 512, and s and t are the arc cosines of a point's x and y on it, over that radius.
    // Straight up both are pi / 2, which repeats as 0.571. A ray with a slope of 0.734 meets it 365 out: 0.079 less.
    fixture.view.camera = Pose::new(Vec3::ZERO, turned(0.0, -90.0));
    let picture = fixture.render();
    assert_pixel(&picture, [8, 32], ramp_at(0.569, 0.492), "towards +y");
    assert_pixel(&picture, [32, 55], ramp_at(0.492, 0.573), "towards +x");

    // The sun reaches a tenth of its distance to each side, which is 3.2 pixels.
    fixture.view.camera = Pose::new(Vec3::ZERO, turned(90.0, -30.0));
    assert_eq!(rect_of(&fixture.render(), like(BLUE)), [29..35, 29..35]);
    let on_the_left =
        Piece::Panel { material: "grey", corner: vec3(-64.0, 120.0, 0.0), across: Vec3::X * 64.0, up: Vec3::Z * 120.0 };
    fixture.load(&Level { pieces: vec![on_the_left], ..room("sky") }, script);
    assert_eq!(rect_of(&fixture.render(), like(BLUE)), [32..35, 29..35], "behind everything");
    fixture.set_cvars("r_drawSun=0");
    assert_eq!(rect_of(&fixture.render(), like(BLUE)), NOWHERE);
}
