//! Numbers as C reads them. The game checks a locked cvar with `atoi`, so any other reading would get round the lock.

/// C's white space, which is less than Unicode's.
const BLANKS: [char; 6] = [' ', '\t', '\n', '\x0b', '\x0c', '\r'];

/// The leading sign and digits: `1e1` is 1. They saturate at 64 bits, of which the low 32 are kept.
pub(super) fn atoi(text: &str) -> Option<i32> {
    let text = text.trim_start_matches(BLANKS);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let digits = unsigned.bytes().take_while(u8::is_ascii_digit).map(|digit| sign * i64::from(digit - b'0'));
    digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit)).map(|number| number as i32)
}

/// The longest decimal number that the text starts with. One that is too large is infinite.
pub(super) fn atof(text: &str) -> Option<f32> {
    /// The longest value that the game reads of a cvar.
    const MAX_BYTES: usize = 256;
    let text = text.trim_start_matches(BLANKS);
    let end = text.bytes().take(MAX_BYTES).take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
    (1..=end).rev().find_map(|end| text[..end].parse().ok())
}
