//! What the Panini projection promises, for any view and strength.

use glam::{Vec2, vec2};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use vkarena_space::{Fov, Panini};

fn views() -> impl Strategy<Value = Panini> {
    (10f32..165.0, 0f32..=1.0).prop_map(|(across, strength)| Panini::new(Fov::from_horizontal(across, 2.0), strength))
}

fn points() -> impl Strategy<Value = Vec2> {
    [-1f32..=1.0, -1f32..=1.0].prop_map(Vec2::from)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_inverse_undoes_it(panini in views(), point in points()) {
        prop_assert!(panini.to_screen(panini.to_perspective(point)).abs_diff_eq(point, 1e-4));
        prop_assert!(panini.to_perspective(panini.to_screen(point)).abs_diff_eq(point, 1e-4));
    }

    #[test]
    fn verticals_stay_vertical(panini in views(), point in points(), other_y in -1f32..1.0) {
        prop_assert_eq!(panini.to_screen(point).x, panini.to_screen(point.with_y(other_y)).x);
    }

    #[test]
    fn lines_through_the_centre_stay_straight(panini in views(), point in points()) {
        prop_assert_eq!(panini.to_screen(Vec2::ZERO), Vec2::ZERO);
        prop_assert!(panini.to_screen(point).perp_dot(point).abs() < 1e-5);
    }

    #[test]
    fn the_screen_shows_the_angle_across_and_no_more(panini in views(), point in points()) {
        prop_assert!(panini.to_perspective(point).abs().max_element() <= 1.0 + 1e-4);
        prop_assert!(panini.to_perspective(Vec2::ONE).abs_diff_eq(Vec2::ONE, 1e-4));
    }

    #[test]
    fn the_centre_is_magnified_alike_both_ways(panini in views()) {
        let step = Vec2::splat(1e-4);
        prop_assert!((panini.to_screen(step) / step).abs_diff_eq(Vec2::splat(panini.magnification()), 1e-3));
    }

    #[test]
    fn no_strength_is_no_change(across in 10f32..165.0, point in points()) {
        let panini = Panini::new(Fov::from_horizontal(across, 2.0), 0.0);
        prop_assert!(panini.to_screen(point).abs_diff_eq(point, 1e-6));
    }
}

#[test]
fn at_full_strength_x_is_the_tangent_of_half_the_azimuth() {
    let tan = |degrees: f32| degrees.to_radians().tan();
    let panini = Panini::new(Fov::from_horizontal(140.0, 2.0), 1.0);
    for azimuth in [10.0, 45.0, 69.0] {
        let found = panini.to_screen(vec2(tan(azimuth) / tan(70.0), 0.0)).x;
        assert!((found - tan(azimuth / 2.0) / tan(35.0)).abs() < 1e-5, "{azimuth}: {found}");
    }
}
