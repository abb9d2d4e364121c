//! The script language, on a panel that fills the middle half of a grey room's view.

use crate::support::*;

fn shoot(studio: &mut Studio, body: &str) -> Picture {
    studio.load(&Level { pieces: vec![panel("it", 64.0, 32.0)], ..room("grey") }, &format!("it|{{|{body}|}}"));
    studio.shoot()
}

/// Each case is a script and the colour of the panel's top left quarter.
fn check(time_ms: i32, cases: &[(&str, [u8; 3])]) {
    let mut studio = Studio::new("");
    studio.view.time_ms = time_ms;
    for &(body, colour) in cases {
        let picture = shoot(&mut studio, body);
        assert_pixel(&picture, [24, 24], colour, body);
        assert_pixel(&picture, [2, 2], GREY, body);
    }
}

#[test]
fn blends() {
    check(
        0,
        &[
            ("{ map red | blendFunc add | }", [255, 100, 100]),
            ("{ map red | blendFunc filter | }", [100, 0, 0]),
            ("{ map red | blendFunc blend | alphaGen const 0.5 | }", [177, 50, 50]),
            ("{ map grey | blendFunc GL_DST_COLOR GL_SRC_COLOR | }", [78; 3]),
            ("{ map red | blendFunc GL_ZERO GL_ONE_MINUS_SRC_COLOR | }", [0, 100, 100]),
            ("{ map white | blendFunc GL_ONE_MINUS_DST_COLOR GL_ZERO | }", [155; 3]),
            ("{ map red | } { map green | blendFunc add | } { map grey | blendFunc filter | }", [100, 100, 0]),
            // Each stage clamps, even when all are one pass.
            ("{ map white | } { map white | blendFunc add | } { map grey | blendFunc filter | }", GREY),
            ("{ map grey | } { map grey | blendFunc GL_DST_COLOR GL_DST_ALPHA | }", [139; 3]),
            ("{ map $lightmap | } { map blue | blendFunc filter | }", BLUE),
        ],
    );
}

#[test]
fn colours_and_waves_a_quarter_second_in() {
    check(
        250,
        &[
            ("{ map white | rgbGen const ( 1 0.5 0 ) | }", [255, 127, 0]),
            ("{ map white | rgbGen wave sin 0.25 0.5 0 1 | }", [191; 3]),
            ("{ map white | rgbGen wave triangle 0 1 0 0.5 | }", [127; 3]),
            ("{ map white | rgbGen wave square 0.5 0.25 0.5 1 | }", [63; 3]),
            ("{ map white | rgbGen wave sawtooth 0 1 0 1 | }", [63; 3]),
            ("{ map white | rgbGen wave inversesawtooth 0 1 0 1 | }", [191; 3]),
            ("{ map white | rgbGen wave noise 0.75 0 0 1 | }", [191; 3]),
            ("{ map red | blendFunc blend | alphaGen wave sin 0 0.5 0 1 | }", [177, 50, 50]),
            ("{ animMap 4 red green blue | }", GREEN),
        ],
    );
}

#[test]
fn texture_coordinates_a_second_in() {
    check(
        1000,
        &[
            ("{ map quarters | }", RED),
            ("{ map quarters | tcMod scroll 0.5 0 | }", GREEN),
            ("{ map quarters | tcMod scale 1 3 | }", BLUE),
            ("{ clampMap quarters | tcMod stretch sin 0 0 0 1 | }", RED),
            ("{ map quarters | tcMod rotate 180 | }", WHITE),
            ("{ map quarters | tcMod transform 1 0 0 1 0.5 0.5 | }", WHITE),
            ("{ clampMap quarters | tcMod scale 5 1 | }", GREEN),
            ("{ map quarters | tcGen vector ( 0.01171875 0 0 ) ( 0.00390625 0 0 ) | }", GREEN),
        ],
    );
}

#[test]
fn tests_sides_and_deforms() {
    check(
        0,
        &[
            ("{ map quarters | alphaFunc GE128 | }", RED),
            ("{ map quarters | alphaFunc LT128 | }", GREY),
            ("cull back | { map red | }", GREY),
            ("cull none | { map red | }", RED),
            ("deformVertexes move 0 -1 0 sin 32 0 0 0 | { map red | }", GREY),
            ("deformVertexes wave 100 sin -100 0 0 0 | { map red | }", GREY),
            ("deformVertexes autosprite | { map red | }", RED),
        ],
    );
}

#[test]
fn a_text_deform_shows_the_views_text() {
    let mut studio = Studio::new("");
    // A sheet of 16 by 16 letters, of which only `A` is green.
    studio.paint("letters", |x, y| if x / 4 + y / 4 * 16 == 65 { [0, 255, 0, 255] } else { [255, 0, 0, 255] });
    for (letter, colour) in [(b'A', GREEN), (b'B', RED), (b' ', GREY)] {
        studio.view.text[1][0] = letter;
        let picture = shoot(&mut studio, "cull none | deformVertexes text1 | { map letters | }");
        let covered = count(&picture, |pixel| is_like(pixel, colour));
        assert!(covered > if colour == GREY { 4000 } else { 200 }, "{}: {covered}", letter as char);
    }
}

#[test]
fn remapping_and_video() {
    let mut studio = Studio::new("");
    shoot(&mut studio, "{ videoMap film.roq | }");
    studio.renderer.upload_video(VideoSlot(0), Picture::from_fn(16, 16, |_, _| [0, 0, 255, 0]));
    assert_pixel(&studio.shoot(), [32, 32], BLUE, "video");
    for (new, colour) in [("green", GREEN), ("it", BLUE)] {
        studio.renderer.remap_material(&mut studio.files, "it", new, 0.0);
        assert_pixel(&studio.shoot(), [32, 32], colour, new);
    }
}
