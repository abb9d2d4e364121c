//! SDL's keyboard and mouse events, as far as a menu needs them.

use crate::library::Event;
use vkarena_core::glam::{Vec2, vec2};

const KEY_DOWN: u32 = 0x300;
const TEXT_INPUT: u32 = 0x303;
const MOUSE_MOTION: u32 = 0x400;
const BUTTON_DOWN: u32 = 0x401;
const BUTTON_UP: u32 = 0x402;
const MOUSE_WHEEL: u32 = 0x403;
const LEFT_BUTTON: u8 = 1;
/// A key that types nothing has its scancode with this bit as its keycode.
const FROM_SCANCODE: i32 = 1 << 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Up,
    Down,
    Left,
    Right,
    Enter,
    Escape,
    Backspace,
    Tab,
    PageUp,
    PageDown,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    /// The key that `r_menuKey` names.
    MenuKey,
    Key(Key),
    Text(char),
    /// Of a captured mouse, in its counts.
    MoveBy(Vec2),
    /// Of a free mouse, as a share of the window's size.
    MoveTo(Vec2),
    LeftButton {
        is_down: bool,
    },
    /// Away from the user is positive.
    Wheel(i32),
}

impl Key {
    fn from_keycode(keycode: i32) -> Option<Self> {
        Some(match (keycode & !FROM_SCANCODE, keycode & FROM_SCANCODE != 0) {
            (8, false) => Self::Backspace,
            (9, false) => Self::Tab,
            (13 | 32, false) | (88, true) => Self::Enter,
            (27, false) => Self::Escape,
            (75, true) => Self::PageUp,
            (78, true) => Self::PageDown,
            (79, true) => Self::Right,
            (80, true) => Self::Left,
            (81, true) => Self::Down,
            (82, true) => Self::Up,
            _ => return None,
        })
    }
}

impl Event {
    /// The keycode of a key that has just gone down.
    pub(crate) fn pressed_key(&self) -> Option<i32> {
        let [_state, repeat, ..] = self.words[0].to_ne_bytes();
        (self.kind == KEY_DOWN && repeat == 0).then_some(self.words[2])
    }

    pub(crate) fn is_press(&self) -> bool {
        matches!(self.kind, KEY_DOWN | BUTTON_DOWN)
    }

    /// Releases are not: the game must see those of the keys that were down when the menu opened.
    pub(crate) fn is_for_menu_alone(&self) -> bool {
        matches!(self.kind, KEY_DOWN | TEXT_INPUT | MOUSE_MOTION | BUTTON_DOWN | MOUSE_WHEEL)
    }

    /// `window_size` answers `None` while the mouse is captured.
    pub(crate) fn to_input(self, window_size: impl FnOnce() -> Option<Vec2>) -> Option<Input> {
        let [first, second, third, fourth, fifth, sixth, ..] = self.words;
        match self.kind {
            KEY_DOWN => Key::from_keycode(third).map(Input::Key),
            TEXT_INPUT => Some(first.to_ne_bytes()[0]).filter(u8::is_ascii).map(|byte| Input::Text(byte.into())),
            MOUSE_MOTION => Some(match window_size() {
                Some(size) => Input::MoveTo(vec2(third as f32, fourth as f32) / size),
                None => Input::MoveBy(vec2(fifth as f32, sixth as f32)),
            }),
            BUTTON_DOWN | BUTTON_UP if second.to_ne_bytes()[0] == LEFT_BUTTON => {
                Some(Input::LeftButton { is_down: self.kind == BUTTON_DOWN })
            }
            MOUSE_WHEEL => Some(Input::Wheel(third)),
            _ => None,
        }
    }
}

#[test]
fn an_event_has_the_size_that_sdl_gives_it() {
    assert_eq!(size_of::<Event>(), 56);
}
