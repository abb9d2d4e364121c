//! The options that Quake3e's players rely on.

use crate::support::*;

fn size_of(fixture: &mut Fixture, image: &str) -> String {
    fixture.renderer.finish_loading().unwrap();
    let list = REPORTS.iter().find(|report| report.name == "imagelist").unwrap();
    let line = (list.run)(&fixture.renderer, &[]).into_iter().find(|line| line.ends_with(image)).unwrap();
    line.split_whitespace().next().unwrap().to_owned()
}

#[test]
fn nomip_keeps_picmip_to_the_map() {
    for (cvars, sides) in [("r_picmip=2", ["16", "16"]), ("r_picmip=2 r_nomip=1", ["16", "64"])] {
        let mut fixture = Fixture::new(cvars);
        fixture.load(&room("grey"), "");
        fixture.material("red");
        assert_eq!(["grey.tga", "red.tga"].map(|image| size_of(&mut fixture, image)), sides, "{cvars}");
    }
}

#[test]
fn map_grey_scale_takes_the_colour_out_of_the_map_alone() {
    let mut fixture = Fixture::new("");
    // Red has a luminance of 0.2126.
    for (share, wall, light, expected) in [
        (1.0, "red", Vec3::ONE, [54; 3]),
        (0.5, "red", Vec3::ONE, [154, 27, 27]),
        (-1.0, "red", Vec3::ONE, RED),
        (-1.0, "white", Vec3::X, [54; 3]),
    ] {
        fixture.set_cvars(&format!("r_mapGreyScale={share}"));
        fixture.load(&Level { ambient: light / 4.0, ..room(wall) }, "flat|{|{|map green|}|}");
        let card = fixture.card("flat", 8.0, Vec3::X * 64.0);
        fixture.scene.add_entity(card);
        let picture = fixture.render();
        assert_pixel(&picture, [8, 32], expected, &format!("{share} on {wall}"));
        assert_pixel(&picture, [32, 32], GREEN, "a model");
    }
}

#[test]
fn the_teleporters_flash_can_be_black() {
    let mut fixture = Fixture::new("");
    fixture.load(&room("grey"), "");
    fixture.view.with_world = false;
    fixture.view.hyperspace = true;
    fixture.view.time_ms = 200;
    for (cvars, value) in [("r_teleporterFlash=1", 200), ("r_teleporterFlash=0", 0)] {
        fixture.set_cvars(cvars);
        assert_pixel(&fixture.render(), [32, 32], [value; 3], cvars);
    }
}

#[test]
fn lights_follow_their_scale_intensity_and_saturation() {
    // A light 32 from the wall adds the wall's own colour times 1 - (32 / radius)^2.
    for (cvars, expected) in [
        ("", [199, 100, 100]),
        ("r_dlightScale=0.1", [136, 100, 100]),
        ("r_dlightIntensity=0.5", [150, 100, 100]),
        ("r_dlightSaturation=0", [121; 3]),
        ("r_vertexLight=1", [199, 100, 100]),
        ("r_vertexLight=1 r_dlightMode=0", GREY),
    ] {
        let mut fixture = Fixture::new(&format!("r_dlightMode=1 {cvars}"));
        fixture.load(&room("grey"), "");
        fixture.scene.add_light(Light::new(vec3(96.0, -2.0, -2.0), 400.0, Vec3::X));
        assert_pixel(&fixture.render(), [32, 32], expected, cvars);
    }
}
