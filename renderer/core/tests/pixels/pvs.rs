//! The PVS and the area mask, which decide what of the map is drawn.

use crate::support::*;

const IN_GREY: Vec3 = Vec3::ZERO;
const IN_RED: Vec3 = Vec3::new(192.0, 0.0, 0.0);
const IN_BLUE: Vec3 = Vec3::new(384.0, 0.0, 0.0);
/// From the grey room, the way into the blue one is 8 pixels wide, and the way into the red one 32.
const BLUE_PIXELS: usize = 8 * 8;
const RED_PIXELS: usize = 32 * 32 - BLUE_PIXELS;

/// Three rooms in a row, each a cluster. `rows` has, for each, a bit for those that it sees.
fn load_rooms(fixture: &mut Fixture, rows: [i32; 3]) {
    const HEADER_BYTES: usize = 8;
    const ROW_BYTES: usize = 8;
    let mut level = room("grey");
    level.rooms.push(Room { area: 13, ..Room::new(span([128, -64, -64], [256, 64, 64]), ["red"; 3]) });
    level.rooms.push(Room { area: 5, ..Room::new(span([256, -32, -32], [512, 32, 32]), ["blue"; 3]) });
    let mut map = level.compile();
    for (cluster, row) in rows.into_iter().enumerate() {
        map.poke(Lump::Visibility, HEADER_BYTES + cluster * ROW_BYTES, row);
    }
    fixture.load_bytes(map.to_bytes(), "").unwrap();
}

fn red_and_blue_from(fixture: &mut Fixture, origin: Vec3) -> [usize; 2] {
    fixture.view.camera.origin = origin;
    let picture = fixture.render();
    [RED, BLUE].map(|colour| count(&picture, like(colour)))
}

#[test]
fn the_row_of_the_eyes_cluster_says_what_is_drawn() {
    let mut fixture = Fixture::new("");
    // Each room sees itself and the one before; the first sees the last.
    load_rooms(&mut fixture, [0b101, 0b011, 0b110]);
    assert_eq!(red_and_blue_from(&mut fixture, IN_GREY), [0, BLUE_PIXELS]);
    // From here the way into the blue room is 32 pixels wide.
    assert_eq!(red_and_blue_from(&mut fixture, IN_RED), [64 * 64 - 32 * 32, 0]);
    // Outside the map everything is drawn: 64 / 384 and 32 / 512 of the view.
    assert_eq!(red_and_blue_from(&mut fixture, Vec3::X * -256.0), [10 * 10 - 4 * 4, 4 * 4]);
    let pairs = [[IN_GREY, IN_RED], [IN_GREY, IN_BLUE], [IN_RED, IN_GREY], [IN_BLUE, IN_GREY]];
    assert_eq!(pairs.map(|[from, to]| fixture.renderer.in_pvs(from, to)), [false, true, true, false]);

    fixture.set_cvars("r_novis=1");
    assert_eq!(red_and_blue_from(&mut fixture, IN_GREY), [RED_PIXELS, BLUE_PIXELS]);
    fixture.set_cvars("r_novis=0");
    assert_eq!(red_and_blue_from(&mut fixture, IN_GREY), [0, BLUE_PIXELS]);
    fixture.set_cvars("r_lockpvs=1");
    assert_eq!(red_and_blue_from(&mut fixture, IN_RED), [0, 32 * 32], "the grey room's row still holds");
}

#[test]
fn a_closed_area_is_not_drawn() {
    let mut fixture = Fixture::new("");
    load_rooms(&mut fixture, [0b111; 3]);
    // Area 5 is bit 5 of the first byte, and area 13 the same bit of the second.
    for (mask, expected) in [
        ([0, 0], [RED_PIXELS, BLUE_PIXELS]),
        ([0, 1 << 5], [0, BLUE_PIXELS]),
        ([1 << 5, 0], [RED_PIXELS, 0]),
        ([!(1 << 5 | 1), !(1 << 5)], [RED_PIXELS, BLUE_PIXELS]),
    ] {
        fixture.view.closed_areas[..2].copy_from_slice(&mask);
        assert_eq!(red_and_blue_from(&mut fixture, IN_GREY), expected, "{mask:?}");
    }
}
