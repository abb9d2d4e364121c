//! Whether the device is what bounds the frame rate, by its measured time.

/// The device's share of a frame's time above which it counts as slow, and below which it counts as fast again. The
/// gap is wide because sparing a device lowers its share.
const SLOW_ABOVE: f32 = 0.85;
const FAST_BELOW: f32 = 0.4;
/// Sparing the device takes the processor about this long, so a shorter frame has nothing to gain.
const WORTH_SPARING_MS: f32 = 2.0;
/// By how many the frames that speak for a change must outnumber the others.
const VOTES: u32 = 60;

#[derive(Default)]
pub struct GpuLoad {
    is_slow: bool,
    votes: u32,
}

impl GpuLoad {
    pub fn is_slow(&self) -> bool {
        self.is_slow
    }

    pub fn observe(&mut self, device_ms: f32, frame_ms: f32) {
        let disagrees = if self.is_slow {
            device_ms < frame_ms * FAST_BELOW || device_ms < WORTH_SPARING_MS / 2.0
        } else {
            device_ms > frame_ms * SLOW_ABOVE && device_ms > WORTH_SPARING_MS
        };
        self.votes = if disagrees { self.votes + 1 } else { self.votes.saturating_sub(1) };
        if self.votes == VOTES {
            *self = Self { is_slow: !self.is_slow, votes: 0 };
        }
    }
}

#[test]
fn a_device_is_slow_while_it_bounds_the_frame_rate() {
    let mut load = GpuLoad::default();
    let mut after = |frames, device_ms, frame_ms| {
        for _ in 0..frames {
            load.observe(device_ms, frame_ms);
        }
        load.is_slow()
    };
    assert!(!after(500, 0.5, 0.5), "busy, but at 2000 frames a second");
    assert!(!after(30, 20.0, 20.0), "one explosion");
    assert!(!after(500, 6.0, 10.0), "in between, coming from fast");
    assert!(after(100, 10.0, 10.0));
    assert!(after(500, 6.0, 10.0), "in between, coming from slow");
    assert!(!after(100, 3.0, 16.7));
}
