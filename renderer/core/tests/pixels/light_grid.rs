//! The light grid, and `rgbGen lightingDiffuse` on the models in it.

use crate::support::*;

/// The grid has 5 by 5 by 3 points from (-128, -128, -128), in steps of 64, 64 and 128.
///
/// Loading multiplies their colours by 4. So with `r_ambientScale` 0.6, the point with the indices x, y and z has an
/// ambient light of 24 (1 + x, 1 + y, 1 + 2 z). The one at (-64, 0, 0) is in a wall.
fn load_grid(fixture: &mut Fixture) {
    // In 256ths of a turn: 45 degrees from +z, and 135 around it.
    const POLAR: u8 = 32;
    const AZIMUTH: u8 = 96;
    let mut map = room("blue").compile();
    for (index, point) in (0u8..).zip(map[Lump::LightGrid].as_chunks_mut::<8>().0) {
        let [x, y, z] = [index % 5, index / 5 % 5, index / 25];
        let lit = [10 + 10 * x, 10 + 10 * y, 10 + 20 * z, 10, 20, 30, POLAR, AZIMUTH];
        *point = if [x, y, z] == [1, 2, 1] { [0; 8] } else { lit };
    }
    fixture.load_bytes(map.to_bytes(), "lit|{|{|map white|rgbGen lightingDiffuse|}|}").unwrap();
}

const DIRECTED: Vec3 = Vec3::new(40.0, 80.0, 120.0);
const DIRECTION: Vec3 = Vec3::new(-0.5, 0.5, std::f32::consts::FRAC_1_SQRT_2);

#[test]
fn a_point_blends_the_grid_points_around_it_that_are_not_in_walls() {
    let mut fixture = Fixture::new("");
    load_grid(&mut fixture);
    for (point, ambient) in [
        (vec3(64.0, -64.0, -128.0), vec3(96.0, 48.0, 24.0)),
        // The indices are 2.25, 1.5 and 1.75.
        (vec3(16.0, -32.0, 96.0), vec3(78.0, 60.0, 108.0)),
        // Three quarters of the way to the point in the wall, all the light is still the origin's.
        (vec3(-48.0, 0.0, 0.0), Vec3::splat(72.0)),
    ] {
        let light = fixture.renderer.light_at(point).unwrap();
        assert!(light.ambient.abs_diff_eq(ambient, 0.01), "{point}: {light:?}");
        assert!(light.directed.abs_diff_eq(DIRECTED, 0.01), "{point}: {light:?}");
        assert!(light.direction.abs_diff_eq(DIRECTION, 0.01), "{point}: {light:?}");
    }
}

#[test]
fn a_model_has_the_ambient_light_and_32_and_the_directed_light_by_its_angle() {
    let colour = |light: Vec3| (light + 32.0).to_array().map(|channel| channel as u8);
    let mut fixture = Fixture::new("");
    load_grid(&mut fixture);
    let mut card = fixture.card("lit", 16.0, Vec3::ZERO);
    let ambient = vec3(96.0, 72.0, 72.0);
    // Its normal is (-cos yaw, -sin yaw, 0).
    for (yaw, cosine) in [(-45.0, 0.707), (60.0, 0.0), (0.0, 0.5)] {
        card.pose = Pose::new(Vec3::X * 64.0, Angles { yaw, ..Angles::default() });
        assert_pixel(
            &fixture.render_entity(card),
            [32, 32],
            colour(ambient + DIRECTED * cosine),
            &format!("yaw {yaw}"),
        );
    }

    // At half its radius a light adds 16 * 4. The direction is then 149.7 DIRECTION - 64 x, whose cosine is 0.731.
    fixture.scene.add_light(Light::new(Vec3::ZERO, 128.0, Vec3::X));
    assert_pixel(&fixture.render(), [32, 32], colour(ambient + (DIRECTED + Vec3::X * 64.0) * 0.731), "a dynamic light");

    card.flags = EntityFlags::LIGHTING_ORIGIN;
    card.lighting_origin = Vec3::Y * -64.0;
    assert_pixel(
        &fixture.render_entity(card),
        [32, 32],
        colour(vec3(72.0, 48.0, 72.0) + DIRECTED * 0.5),
        "lit elsewhere",
    );

    // The default sun is behind the card.
    fixture.view.with_world = false;
    assert_pixel(&fixture.render(), [32, 32], colour(Vec3::splat(150.0)), "in a menu");
}
