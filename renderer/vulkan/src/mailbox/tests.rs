//! The host's side, while the drawing thread is stuck in a present.

use super::*;
use crate::draw_list::{BufferId, TextureId};
use crate::texture::TextureData;

#[derive(Default)]
struct Empty(DrawList);

impl Frame for Empty {
    fn plan(&mut self, _: &Feedback) {}

    fn list(&self) -> &DrawList {
        &self.0
    }
}

#[test]
fn nothing_waits_for_a_present_that_never_returns() {
    let mailbox = Mailbox::default();
    mailbox.watchdog.during(|| {
        for _ in 0..100 {
            mailbox.submit(|_| Box::new(Empty::default()), Duration::ZERO, &mut Feedback::default()).unwrap();
        }
        assert_eq!(mailbox.wait_idle(DISPLAY_TIMEOUT), Ok(false));
        assert!(!mailbox.close(DISPLAY_TIMEOUT));
    });
}

#[test]
fn maps_and_videos_do_not_pile_up() {
    let mailbox = Mailbox::default();
    for map in 0..10 {
        mailbox.post(Request::Clear);
        mailbox.post(Request::Buffer(BufferId(map), String::new(), Vec::new()));
        for video in [7, 8].repeat(50) {
            mailbox.post(Request::Texture(
                TextureId(video),
                String::new(),
                TextureData { levels: crate::Levels::Plain(Vec::new()), clamp: false },
            ));
        }
    }
    use Request::*;
    let left = &mailbox.lock().requests[..];
    assert!(matches!(left, [Clear, Buffer(BufferId(9), ..), Texture(TextureId(7), ..), Texture(TextureId(8), ..)]));
}
