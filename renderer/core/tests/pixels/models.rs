//! Models, skins, tags and sprites.

use crate::support::*;

const SCRIPT: &str = "flat|{|{|map red|}|}|other|{|{|map green|}|}";

#[test]
fn every_format_draws_and_tags_between_its_frames() {
    let card = ModelBuilder::card("flat", 8.0, &[Vec3::ZERO, Vec3::Y * 48.0]);
    let mut studio = Studio::new("");
    for (name, bytes) in
        [("a.md3", card.md3()), ("b.mdr", card.mdr(false)), ("c.mdr", card.mdr(true)), ("d.iqm", card.iqm())]
    {
        studio.load(&room("grey"), SCRIPT);
        let mut entity = studio.model(name, bytes, Vec3::X * 64.0);
        (entity.frame, entity.back_lerp) = (1, 0.5);
        studio.scene.add_entity(entity);
        let picture = studio.shoot();
        // 24 units to the left at a distance of 64 is 12 pixels, and the card is 8 pixels wide.
        assert_pixel(&picture, [20, 32], RED, name);
        assert_eq!(count(&picture, |pixel| is_like(pixel, RED)), 64, "{name}");
        let tag = studio.renderer.tag(entity.model, "tag_weapon", [0, 1], 0.5).expect(name);
        assert!((tag.origin.y - 24.0).abs() < 0.1, "{name}: {tag:?}");
    }
}

#[test]
fn a_name_with_backslashes_takes_its_own_script_then_its_image_then_another_script() {
    let mut studio = Studio::new("");
    studio.paint("a/image", |_, _| [0, 255, 0, 255]);
    for (name, defined_as, is_red) in
        [("a\\image", "a\\image", true), ("a\\image", "a/image", false), ("a\\b", "a/b", true)]
    {
        studio.load(&room("grey"), &format!("{defined_as}|{{|{{|map red|}}|}}"));
        // The other spelling, met first, does not decide for this one.
        studio.model("b.md3", ModelBuilder::card(defined_as, 8.0, &[Vec3::ZERO]).md3(), Vec3::ZERO);
        let entity = studio.model("a.md3", ModelBuilder::card(name, 8.0, &[Vec3::ZERO]).md3(), Vec3::X * 64.0);
        studio.scene.add_entity(entity);
        let [red, green, _, _] = studio.shoot().at(32, 32);
        assert_eq!([red > 0, green > 0], [is_red, !is_red], "{name} {defined_as}");
    }
}

#[test]
fn skins_flags_and_walls_decide_what_shows() {
    let mut studio = Studio::new("");
    studio.add("my.skin", "\r\n tag_weapon,\r\n BODY , other \r\n");
    let none = EntityFlags::empty();
    for (x, flags, skinned, colour) in [
        (32.0, none, true, GREEN),
        (32.0, EntityFlags::THIRD_PERSON, false, BLUE),
        (100.0, none, false, BLUE),
        (100.0, EntityFlags::DEPTH_HACK, false, RED),
    ] {
        studio.load(&Level { pieces: vec![panel("blue", 64.0, 32.0)], ..room("grey") }, SCRIPT);
        let mut entity = studio.model("a.md3", ModelBuilder::card("flat", 8.0, &[Vec3::ZERO]).md3(), Vec3::X * x);
        entity.flags = flags;
        if skinned {
            entity.skin = studio.renderer.register_skin(&mut studio.files, "my.skin").unwrap();
        }
        studio.scene.add_entity(entity);
        assert_pixel(&studio.shoot(), [32, 32], colour, &format!("{x} {flags:?}"));
    }
}

#[test]
fn occlusion_drops_a_hidden_model_and_keeps_one_behind_a_slit() {
    let mut studio = Studio::new("");
    studio.set("r_slowDevice=1");
    for (gap, is_seen) in [(0, false), (2, true)] {
        let blocks = vec![(span([60, gap, -64], [64, 64, 64]), "blue"), (span([60, -64, -64], [64, -gap, 64]), "blue")];
        studio.load(&Level { blocks, ..room("grey") }, SCRIPT);
        studio.shoot();
        let without = studio.renderer.statistics().triangles;
        let entity = studio.model("a.md3", ModelBuilder::card("flat", 8.0, &[Vec3::ZERO]).md3(), Vec3::X * 100.0);
        studio.scene.add_entity(entity);
        assert_eq!(count(&studio.shoot(), |pixel| is_like(pixel, RED)) > 0, is_seen);
        assert_eq!(studio.renderer.statistics().triangles > without, is_seen);
    }
}

#[test]
fn every_kind_of_effect_draws() {
    use EntityKind::*;
    let mut studio = Studio::new("");
    for kind in [Sprite, Beam, RailCore, RailRings, Lightning] {
        studio.load(&room("grey"), "glow|{|cull none|{|map red|blendFunc add|}|}");
        let mut entity = Entity::default();
        (entity.kind, entity.material, entity.radius, entity.colour) = (kind, studio.material("glow"), 8.0, [255; 4]);
        (entity.pose.origin, entity.end) = (vec3(64.0, 20.0, 0.0), vec3(120.0, -90.0, 0.0));
        studio.scene.add_entity(entity);
        let covered = count(&studio.shoot(), |pixel| pixel[0] > 250);
        assert!(if kind == Sprite { covered == 64 } else { (4..1000).contains(&covered) }, "{kind:?}: {covered}");
    }
}

#[test]
fn the_weapon_keeps_its_own_angle() {
    let mut studio = Studio::new("r_fovWeapon=90");
    studio.load(&room("grey"), SCRIPT);
    let mut weapon = studio.model("a.md3", ModelBuilder::card("flat", 8.0, &[Vec3::ZERO]).md3(), Vec3::X * 32.0);
    weapon.flags = EntityFlags::DEPTH_HACK | EntityFlags::FIRST_PERSON;
    studio.scene.add_entity(weapon);
    studio.view = View::new(studio.view.rect, Pose::default(), 126.87);
    for (cvars, pixels) in [("cg_fov=126.87", 256), ("r_fovWeapon=0", 64)] {
        studio.set(cvars);
        assert_eq!(count(&studio.shoot(), |pixel| is_like(pixel, RED)), pixels, "{cvars}");
    }
}

#[test]
fn a_model_that_is_asked_for_vertex_colours_is_lit_from_the_grid() {
    let card = ModelBuilder::card("asks", 8.0, &[Vec3::ZERO]);
    let mut studio = Studio::new("");
    for (name, bytes) in [("a.md3", card.md3()), ("b.mdr", card.mdr(false)), ("c.iqm", card.iqm())] {
        let stages = ["rgbGen lightingDiffuse", "rgbGen vertex", "rgbGen exactVertex", "rgbGen vertex|blendFunc blend"];
        let [lit, others @ ..] = stages.map(|stage| {
            studio.load(&room("grey"), &format!("asks|{{|{{|map green|{stage}|}}|}}"));
            let entity = studio.model(name, bytes.clone(), Vec3::X * 64.0);
            studio.scene.add_entity(entity);
            studio.shoot().at(32, 32)
        });
        assert!(lit[0] == 0 && lit[1] > 32, "{name}: {lit:?}");
        assert!(others.iter().all(|&other| is_like(other, [lit[0], lit[1], lit[2]])), "{name}: {lit:?} {others:?}");
    }
}

#[test]
fn a_sprite_at_the_muzzle_stays_with_the_weapon() {
    let mut studio = Studio::new("r_fovWeapon=90 cg_fov=126.87");
    studio.load(&room("grey"), "flat|{|{|map red|}|}|glow|{|{|map green|blendFunc add|}|}");
    studio.view = View::new(studio.view.rect, Pose::default(), 126.87);
    let mut muzzle =
        studio.model("a.md3", ModelBuilder::card("flat", 1.0, &[Vec3::ZERO]).md3(), vec3(32.0, -16.0, -8.0));
    muzzle.flags = EntityFlags::DEPTH_HACK | EntityFlags::FIRST_PERSON;
    let mut sprite = Entity::default();
    (sprite.kind, sprite.material) = (EntityKind::Sprite, studio.material("glow"));
    (sprite.pose, sprite.radius) = (muzzle.pose, 4.0);
    [muzzle, sprite].into_iter().for_each(|entity| studio.scene.add_entity(entity));
    let picture = studio.shoot();
    assert_pixel(&picture, [48, 40], RED, "the muzzle");
    assert_pixel(&picture, [45, 37], [100, 255, 100], "the sprite's top left");
    assert_pixel(&picture, [50, 42], [100, 255, 100], "its bottom right");
}
