//! Noticing that a server limits the field of view.
//!
//! A renderer cannot ask the server. It sees only that the game sends a smaller angle than `cg_fov` asks for, which a
//! zoom and an intermission do too. A zoom arrives step by step, and an intermission moves the camera.

use crate::View;
use glam::Vec3;
use vkarena_space::Fov;

/// The angle under `dmflags 16`, whatever `cg_fov` is. No server's limit is lower.
const FIXED: f32 = 90.0;
const REST_MS: u32 = 250;
const TOLERANCE_DEGREES: f32 = 0.02;
/// The stock wobble under water is one degree.
const WOBBLE_DEGREES: f32 = 1.05;
/// A camera that moves further in one frame has been put elsewhere.
const LONGEST_STEP: f32 = 96.0;

#[derive(Clone, Copy)]
struct Sample {
    /// The wobble adds to one angle what it takes from the other, so their sum is steady.
    sum: f32,
    cg_fov: f32,
    origin: Vec3,
    was_at_rest: bool,
}

/// What is known of the limit in this level.
#[derive(Default)]
pub struct FovLimit {
    across: Option<f32>,
    last: Option<Sample>,
    /// When the angle or `cg_fov` last changed in one step.
    stepped_at_ms: Option<i32>,
}

/// The whole angle across that `sent` stands for, if that is less than the player asked for.
fn held_angle(sent: Fov, cg_fov: f32, aspect: f32) -> Option<f32> {
    let asked = cg_fov.clamp(*Fov::SETTING_RANGE.start(), *Fov::SETTING_RANGE.end());
    let matches = |&across: &f32| {
        let steady = Fov::from_horizontal(across, aspect);
        (steady.x + steady.y - sent.x - sent.y).abs() <= TOLERANCE_DEGREES
    };
    let across = [0.0, -1.0, 1.0].map(|wobble| sent.x.round() + wobble).into_iter().find(matches)?;
    let is_held = if across == FIXED { asked != FIXED } else { FIXED < across && across < asked };
    is_held.then_some(across)
}

impl FovLimit {
    /// Takes one view of the world, and returns the widest angle across that the server is known to allow.
    pub fn observe(&mut self, sent: Fov, cg_fov: f32, view: &View) -> Option<f32> {
        let mut sample = Sample { sum: sent.x + sent.y, cg_fov, origin: view.camera.origin, was_at_rest: true };
        let mut has_settled = self.last.is_none();
        if let Some(last) = self.last {
            sample.was_at_rest = (sample.sum - last.sum).abs() <= TOLERANCE_DEGREES;
            let is_sudden = last.was_at_rest && last.origin.distance(sample.origin) <= LONGEST_STEP;
            if cg_fov.to_bits() != last.cg_fov.to_bits() {
                self.stepped_at_ms = Some(view.time_ms);
            } else if !sample.was_at_rest {
                self.stepped_at_ms = is_sudden.then_some(view.time_ms);
            }
            has_settled = self.stepped_at_ms.take_if(|at| view.time_ms.abs_diff(*at) >= REST_MS).is_some();
        }
        self.last = Some(sample);
        // Only a wider angle lifts the limit, so that lowering `cg_fov` to it does not.
        if self.across.is_some_and(|across| sent.x > across + WOBBLE_DEGREES) {
            self.across = None;
        }
        if has_settled {
            self.across = held_angle(sent, cg_fov, view.rect.aspect()).or(self.across);
        }
        self.across
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use vkarena_space::{Pose, Rect};

    /// `game` returns `cg_fov`, the angle sent and the camera's x for a time. The result is the limit after 3 seconds.
    fn limit(game: impl Fn(f32) -> [f32; 3]) -> Option<f32> {
        let mut limit = FovLimit::default();
        let verdicts = (0..3000).step_by(16).map(|time_ms| {
            let [cg_fov, across, x] = game(time_ms as f32);
            let camera = Pose { origin: Vec3::X * x, ..Pose::default() };
            let view = View { time_ms, ..View::new(Rect::of_size(1920, 1080), camera, across) };
            let wobble = (time_ms as f32 / 400.0).sin();
            limit.observe(Fov { x: view.fov.x + wobble, y: view.fov.y - wobble }, cg_fov, &view)
        });
        verdicts.collect::<Vec<_>>().pop().flatten()
    }

    #[test]
    fn a_held_angle_is_a_limit() {
        assert_eq!(limit(|_| [160.0, 140.0, 0.0]), Some(140.0));
        assert_eq!(limit(|_| [110.0, 90.0, 0.0]), Some(90.0));
        assert_eq!(limit(|ms| if ms < 1000.0 { [120.0, 120.0, 0.0] } else { [150.0, 140.0, 0.0] }), Some(140.0));
        assert_eq!(limit(|ms| [110.0, if ms < 1000.0 { 110.0 } else { 90.0 }, ms]), Some(90.0), "set in mid-game");
    }

    #[test]
    fn a_limit_lasts_until_the_game_sends_more() {
        assert_eq!(limit(|ms| [if ms < 1000.0 { 110.0 } else { 90.0 }, 90.0, 0.0]), Some(90.0));
        assert_eq!(limit(|ms| [110.0, if ms < 1000.0 { 90.0 } else { 110.0 }, 0.0]), None);
    }

    #[test]
    fn zoom_intermission_and_the_games_own_range_are_no_limit() {
        let zoom = |ms: f32| 120.0 - 20.0 * ((ms - 1000.0) / 150.0).clamp(0.0, 1.0);
        assert_eq!(limit(|ms| [120.0, zoom(ms), 0.0]), None);
        assert_eq!(limit(|ms| if ms < 1000.0 { [120.0, 120.0, 0.0] } else { [120.0, 90.0, 900.0] }), None);
        assert_eq!(limit(|_| [170.0, 160.0, 0.0]), None);
        assert_eq!(limit(|_| [90.0, 90.0, 0.0]), None);
    }
}
