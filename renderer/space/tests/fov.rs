//! Field of view on screens of every shape.

use vkarena_space::{Fov, WideningDetector, parse_aspect};

const WIDE: f32 = 16.0 / 9.0;

#[test]
fn hor_plus_table() {
    for (cg_fov, width, height, x, y) in [
        (90.0, 640.0, 480.0, 90.0, 73.739795),
        (90.0, 1440.0, 900.0, 100.388858, 73.739795),
        (90.0, 1920.0, 1080.0, 106.260205, 73.739795),
        (130.0, 1920.0, 1080.0, 141.447, 116.258),
        (140.0, 1920.0, 1080.0, 149.463, 128.226),
    ] {
        let fov = Fov::hor_plus(cg_fov, width / height);
        assert!((f64::from(fov.x) - x).abs() < 5e-4 && (f64::from(fov.y) - y).abs() < 5e-4, "{fov:?}");
        assert!((Fov::setting_for(fov.x, width / height) - cg_fov).abs() < 1e-3);
    }
}

#[test]
fn narrow_screens_lose_nothing_sideways_and_wide_ones_stay_valid() {
    for aspect in [1280.0 / 1024.0, 9.0 / 16.0] {
        assert_eq!(Fov::hor_plus(90.0, aspect).x, 90.0);
    }
    for aspect in [21.0 / 9.0, 32.0 / 9.0, 48.0 / 9.0] {
        let fov = Fov::hor_plus(160.0, aspect);
        assert_eq!(fov.nearest_valid(aspect), fov);
        assert!((fov.tangents().x / fov.tangents().y / aspect - 1.0).abs() < 1e-3);
    }
}

#[test]
fn what_is_no_angle_becomes_the_nearest_one() {
    for (sent, x) in [(0.0, 1.0), (-30.0, 1.0), (180.0, 179.0), (f32::INFINITY, 179.0), (f32::NAN, 90.0)] {
        assert_eq!(Fov::from_horizontal(sent, WIDE).nearest_valid(WIDE), Fov::from_horizontal(x, WIDE));
    }
    for menu in [Fov { x: 30.0, y: 30.0 }, Fov { x: 60.0, y: 19.6875 }] {
        assert_eq!(menu.nearest_valid(WIDE), menu);
    }
}

#[test]
fn aspects_as_players_type_them() {
    assert_eq!(["16:9", "1920x1080", "16/9"].map(parse_aspect), [Some(WIDE); 3]);
    assert_eq!(["1.25", "1,25", "0"].map(parse_aspect), [Some(1.25), Some(1.25), Some(0.0)]);
    assert_eq!(["wide", "4:0", "-1", ""].map(parse_aspect), [None; 4]);
}

/// Rest, zoom in, hold, zoom out, dive, then an intermission.
fn verdicts(cg_fov: f32, zoom_fov: f32, game: impl Fn(f32, f32) -> Fov) -> Vec<bool> {
    let mut detector = WideningDetector::default();
    let verdict = |ms: i32| {
        let zoom = ((ms - 500) as f32 / 150.0).clamp(0.0, 1.0) - ((ms - 1500) as f32 / 150.0).clamp(0.0, 1.0);
        let fov = game(if ms < 4000 { cg_fov + (zoom_fov - cg_fov) * zoom } else { 90.0 }, WIDE);
        let wobble = if (2000..4000).contains(&ms) { (ms as f32 / 400.0).sin() } else { 0.0 };
        detector.observe(Fov { x: fov.x + wobble, y: fov.y - wobble }, cg_fov, WIDE, ms)
    };
    (0..5000).map(verdict).collect()
}

#[test]
fn the_verdict_holds_through_zoom_wobble_and_intermission() {
    for cg_fov in [70.0, 73.739_79, 90.0, 115.0, 140.0] {
        for zoom_fov in [22.5, 120.0, 160.0] {
            let verdicts = verdicts(cg_fov, zoom_fov, Fov::from_horizontal);
            assert!(verdicts.iter().all(|widens| !widens), "{cg_fov} {zoom_fov}");
        }
    }
    for cg_fov in [70.0, 90.0, 115.0, 140.0] {
        assert!(verdicts(cg_fov, 22.5, Fov::hor_plus).iter().all(|&widens| widens), "{cg_fov}");
        let roughly = |x: f32, aspect| Fov::from_horizontal(x * 1.1, aspect);
        assert!(verdicts(cg_fov, 22.5, roughly).iter().all(|&widens| widens), "{cg_fov}");
    }
}
