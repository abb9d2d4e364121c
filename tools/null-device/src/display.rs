//! The presentation engine: when each frame is shown, and when its image is free again. It reads no clock.

use ash::vk::PresentModeKHR as Mode;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

struct Frame {
    image: u32,
    id: u64,
    shown_at: Instant,
}

pub struct Display {
    mode: Mode,
    period: Option<Duration>,
    first_refresh: Instant,
    free: VecDeque<u32>,
    queued: VecDeque<Frame>,
    shown: Option<Frame>,
}

impl Display {
    pub fn new(mode: Mode, images: u32, period: Option<Duration>, first_refresh: Instant) -> Self {
        Self { mode, period, first_refresh, free: (0..images).collect(), queued: VecDeque::new(), shown: None }
    }

    /// An image is free once the next one has taken its place.
    pub fn advance(&mut self, now: Instant) {
        while self.next_change().is_some_and(|time| time <= now) {
            let replaced = std::mem::replace(&mut self.shown, self.queued.pop_front());
            self.free.extend(replaced.map(|frame| frame.image));
        }
    }

    pub fn next_change(&self) -> Option<Instant> {
        self.queued.front().map(|frame| frame.shown_at)
    }

    pub fn acquire(&mut self) -> Option<u32> {
        self.free.pop_front()
    }

    pub fn has_shown(&self, id: u64) -> bool {
        self.shown.as_ref().is_some_and(|frame| frame.id >= id)
    }

    fn refresh_after(&self, time: Instant, period: Duration) -> Instant {
        let refreshes = (time - self.first_refresh).as_nanos() / period.as_nanos().max(1) + 1;
        self.first_refresh + Duration::from_nanos((refreshes * period.as_nanos()) as u64)
    }

    /// Queues an image that the device finishes at `ready`, and returns when it will be shown.
    pub fn present(&mut self, image: u32, id: Option<u64>, ready: Instant) -> Instant {
        let last = self.queued.back().or(self.shown.as_ref());
        let id = id.or(last.map(|frame| frame.id)).unwrap_or(0);
        let last_shown = last.map_or(ready, |frame| frame.shown_at);
        let shown_at = match (self.period, self.mode) {
            (None, _) | (_, Mode::IMMEDIATE) => ready,
            (Some(period), Mode::MAILBOX) => self.refresh_after(ready, period),
            (Some(period), Mode::FIFO_RELAXED) if ready > self.refresh_after(last_shown, period) => ready,
            (Some(period), _) => self.refresh_after(ready.max(last_shown), period),
        };
        if self.mode == Mode::MAILBOX && last_shown == shown_at {
            self.free.extend(self.queued.pop_back().map(|frame| frame.image));
        }
        self.queued.push_back(Frame { image, id, shown_at });
        shown_at
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: Duration = Duration::from_millis(1);

    /// When frames that are ready at these milliseconds are shown at 100 Hz, and the display after the last present.
    fn play<const N: usize>(mode: Mode, ready: [u32; N]) -> ([u128; N], Display) {
        let start = Instant::now();
        let mut display = Display::new(mode, 3, Some(10 * MS), start);
        let shown = ready.map(|ready| {
            display.advance(start + ready * MS);
            let image = display.acquire().unwrap();
            (display.present(image, Some(ready.into()), start + ready * MS) - start).as_millis()
        });
        (shown, display)
    }

    #[test]
    fn fifo_shows_a_frame_each_refresh_and_frees_the_one_before() {
        let (shown, mut display) = play(Mode::FIFO, [1, 2, 3]);
        assert_eq!(shown, [10, 20, 30]);
        display.advance(display.first_refresh + 19 * MS);
        assert!(display.has_shown(1) && !display.has_shown(2));
        assert_eq!(display.acquire(), None);
        display.advance(display.first_refresh + 20 * MS);
        assert_eq!(display.acquire(), Some(0));
    }

    #[test]
    fn the_other_modes_do_not_queue() {
        assert_eq!(play(Mode::MAILBOX, [1, 2, 3, 4, 11, 12]).0, [10, 10, 10, 10, 20, 20]);
        assert_eq!(play(Mode::IMMEDIATE, [1, 2, 3, 4]).0, [1, 2, 3, 4]);
        assert_eq!(play(Mode::FIFO_RELAXED, [1, 23, 24]).0, [10, 23, 30]);
    }
}
