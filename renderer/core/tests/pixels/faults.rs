//! Broken files, wild numbers and failing devices.

use crate::support::*;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::{Cell, RefCell};

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(Config {
        cases,
        rng_seed: RngSeed::Fixed(46),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    })
}

#[test]
fn a_broken_file_is_named_and_costs_only_itself() {
    let mut fixture = Fixture::new("");
    fixture.add_file("cut.tga", [0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 9, 0, 9, 0, 24, 0, 1]);
    fixture.add_file("scripts/open.shader", "\nopen\n{\n");
    let map = Level { pieces: vec![panel("cut", 64.0, 8.0), panel("absent", 65.0, 8.0)], ..room("grey") }
        .compile()
        .to_bytes();
    let refusal = fixture.load_bytes(map[..map.len() / 2].to_vec(), "").unwrap_err().to_string();
    assert!(refusal.starts_with("maps/test.bsp: "), "{refusal}");
    fixture.load_bytes(map, "").unwrap();
    fixture.renderer.finish_loading().unwrap();
    let problems = format!("{:?}", fixture.renderer.problems().iter().map(ToString::to_string).collect::<Vec<_>>());
    assert!(["cut.tga", "absent", "scripts/open.shader:2"].iter().all(|name| problems.contains(name)), "{problems}");
    assert_pixel(&fixture.render(), [2, 2], GREY, "the rest");
}

#[test]
fn a_lost_device_is_an_error_and_a_new_renderer_works() {
    for code in [vk::Result::ERROR_DEVICE_LOST, vk::Result::ERROR_OUT_OF_DEVICE_MEMORY] {
        let mut fixture = Fixture::new("");
        fixture.load(&room("grey"), "");
        assert_pixel(&fixture.render(), [2, 2], GREY, "before");
        fixture.renderer.inject_fault(code);
        assert_eq!(fixture.renderer.end_frame().unwrap_err().to_string(), Error::from(code).to_string());
    }
}

fn any_word() -> impl Strategy<Value = u32> {
    let odd = [f32::NAN, f32::INFINITY, 1e30, -1e30, 1e-30].map(f32::to_bits);
    prop_oneof![
        0..6u32,
        Just(u32::MAX),
        any::<u32>(),
        prop::sample::select(odd.to_vec()),
        (-99f32..99.0).prop_map(f32::to_bits)
    ]
}

#[test]
fn any_numbers_from_game_code_are_safe() {
    use EntityKind::*;
    let mut fixture = Fixture::new("cg_shadows=2");
    fixture.load(&room("grey"), "");
    let card = ModelBuilder::card("red", 8.0, &[Vec3::ZERO, Vec3::Y]);
    fixture.model("a.md3", card.md3(), Vec3::ZERO);
    fixture.model("b.iqm", card.iqm(), Vec3::ZERO);
    let fixture = RefCell::new(fixture);
    let outcome = runner(300).run(&prop::array::uniform16(any_word()), |words| {
        let fixture = &mut *fixture.borrow_mut();
        let floats = words.map(f32::from_bits);
        let kinds = [Model, Model, Sprite, Beam, RailCore, RailRings, Lightning, PortalSurface];
        let mut entity = Entity::default();
        entity.kind = kinds[words[0] as usize % kinds.len()];
        entity.model = ModelId(words[1]);
        entity.skin = SkinId(words[2]);
        entity.material = MaterialId(words[3]);
        entity.frame = words[4] as i32;
        entity.old_frame = words[5] as i32;
        entity.variant = words[6] as i32;
        entity.pose.origin = Vec3::from_slice(&floats[7..]);
        entity.end = Vec3::from_slice(&floats[10..]);
        entity.back_lerp = floats[13];
        entity.radius = floats[14];
        entity.flags = EntityFlags::from_bits_truncate(words[15]);
        fixture.scene.clear();
        fixture.scene.add_entity(entity);
        fixture.scene.add_light(Light::new(entity.end, entity.radius, Vec3::ONE));
        fixture.renderer.tag(entity.model, "tag_weapon", [entity.frame, entity.old_frame], entity.back_lerp);
        fixture.renderer.light_at(entity.end);
        fixture.renderer.project_mark(&[entity.end, entity.pose.origin, Vec3::X], entity.end, |_| true);
        let quad = Quad::new(entity.end.truncate(), entity.pose.origin.truncate());
        prop_assert_eq!(fixture.render_with(|renderer| renderer.draw_hud_quad(&quad, entity.material)).width, SIDE);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn a_damaged_map_is_refused_or_drawn() {
    use Lump::*;
    let points = (0..9).map(|n| vec3(64.0 + (n % 2 * 9) as f32, (n % 3 * -9) as f32, (n / 3 * 9) as f32)).collect();
    let pieces = vec![Piece::Patch { material: "red", width: 3, points }];
    let fogs = vec![(span([-128; 3], [0; 3]), "mist")];
    let map = Level { pieces, fogs, ..room("grey") }.compile();
    let lumps =
        [Planes, Nodes, Leaves, LeafSurfaces, Models, Brushes, BrushSides, Vertices, Indices, Fogs, Surfaces, Surfaces];
    let fixture = RefCell::new(Fixture::new(""));
    let refused = Cell::new(0);
    let drawn = Cell::new(0);
    let outcome = runner(400).run(&(0..lumps.len(), any::<usize>(), any_word()), |(lump, at, word)| {
        let fixture = &mut *fixture.borrow_mut();
        let mut map = map.clone();
        let lump = lumps[lump];
        let offset = at % (map[lump].len() / 4) * 4;
        let loaded =
            fixture.load_bytes(map.poke(lump, offset, word as i32).to_bytes(), "mist|{|fogParms ( 0 0 1 ) 64|}");
        let tally = if loaded.is_ok() { &drawn } else { &refused };
        tally.set(tally.get() + 1);
        fixture.render();
        Ok(())
    });
    outcome.unwrap();
    assert!(refused.get() > 40 && drawn.get() > 40, "both happen");
}
