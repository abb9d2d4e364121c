//! `cg_shadows` 2 and 3, seen from above. A red card lies 64 above the floor, from x = 16 to 48 and y = 32 to 64.

use crate::support::*;
use std::ops::Range;

/// Angles from +z, in 256ths of a turn.
const HALF_WAY_UP: u8 = 32;
const LEVEL: u8 = 64;
/// With the light half way up, the shadow is 64 further towards -y: from y = -32 to 0, at 4 units to a pixel.
const SHADOW: [Range<u32>; 2] = [32..40, 20..28];

/// The light comes from +y.
fn load_card(fixture: &mut Fixture, polar: u8) -> Entity {
    const TOWARDS_Y: u8 = 64;
    let mut map = room("grey").compile();
    map[Lump::LightGrid].as_chunks_mut().0.fill([10, 10, 10, 40, 40, 40, polar, TOWARDS_Y]);
    let script = "flat|{|{|map red|}|}|projectionShadow|{|polygonOffset|deformVertexes projectionShadow|{|map blue|}|}";
    fixture.load_bytes(map.to_bytes(), script).unwrap();
    // A shadow volume needs a closed mesh, so the card gets a back.
    let mut mesh = ModelBuilder::card("flat", 16.0, &[Vec3::ZERO]);
    mesh.indices.extend(mesh.indices.clone().iter().rev());
    let mut card = fixture.model("card.md3", mesh.md3(), vec3(32.0, 48.0, -64.0));
    card.pose.axes = looking_down().axes;
    fixture.view.camera = looking_down();
    card
}

#[test]
fn a_stencil_shadow_leaves_six_tenths_of_the_light() {
    let mut fixture = Fixture::new("cg_shadows=2");
    let mut card = load_card(&mut fixture, HALF_WAY_UP);
    let picture = fixture.render_entity(card);
    assert_eq!(rect_of(&picture, like([60; 3])), SHADOW);
    assert_eq!(rect_of(&picture, like(RED)), [0..16, 8..24], "the card does not shade itself");
    assert_eq!(count(&picture, like(GREY)), 64 * 64 - 8 * 8 - 16 * 16);
    for flags in [EntityFlags::NO_SHADOW, EntityFlags::THIRD_PERSON, EntityFlags::DEPTH_HACK] {
        card.flags = flags;
        assert_eq!(rect_of(&fixture.render_entity(card), like([60; 3])), NOWHERE, "{flags:?}");
    }
}

#[test]
fn a_projected_shadow_is_the_model_flattened_onto_its_shadow_plane() {
    let mut fixture = Fixture::new("cg_shadows=3");
    for (polar, flags, expected) in [
        (HALF_WAY_UP, EntityFlags::SHADOW_PLANE, SHADOW),
        (HALF_WAY_UP, EntityFlags::SHADOW_PLANE | EntityFlags::THIRD_PERSON, SHADOW),
        (HALF_WAY_UP, EntityFlags::empty(), NOWHERE),
        // Level light is raised to (0, 1, 0.5), so the shadow is 128 further: from y = -96 to -64.
        (LEVEL, EntityFlags::SHADOW_PLANE, [48..56, 20..28]),
    ] {
        let mut card = load_card(&mut fixture, polar);
        card.flags = flags;
        card.shadow_plane = -128.0;
        assert_eq!(rect_of(&fixture.render_entity(card), like(BLUE)), expected, "{polar} {flags:?}");
    }
}
