//! Text as editors save it, and the tokens that id's text formats share.

use crate::error::{Result, at_most};
use crate::limits;

const BYTE_ORDER_MARK: char = '\u{feff}';
const NO_BREAK_SPACE: char = '\u{a0}';
/// Bounds the search for the longest prefix that is a number.
const NUMBER_BYTES: usize = 40;

/// UTF-8 where the bytes are that, and Latin-1 where they are not.
pub fn decode_name(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().copied().map(char::from));
    }
    text
}

/// [`decode_name`] up to the first NUL.
pub fn decode_c_string(bytes: &[u8]) -> String {
    decode_name(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
}

/// A whole file: UTF-8, Latin-1 or UTF-16, with any line ending. Lines end in `\n` or `\r\n` afterwards.
pub fn decode(bytes: &[u8]) -> Result<String> {
    at_most(bytes.len(), limits::TEXT_BYTES, "bytes of text")?;
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // Without a byte-order mark, UTF-16 shows in the NUL beside each ASCII character.
        [1..=127, 0, 1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => decode_name(bytes),
    };
    // Files that were joined end to end have byte-order marks in the middle too.
    let text = if text.is_ascii() { text } else { text.replace(BYTE_ORDER_MARK, "").replace(NO_BREAK_SPACE, " ") };
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// The number that `text` starts with, if any: `1.5f` is 1.5, as it is to the `atof` that content was written for.
pub fn leading_number(text: &str) -> Option<f32> {
    let text = text.trim_start();
    let end = text.bytes().take(NUMBER_BYTES).take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
    (1..=end).rev().find_map(|end| text[..end].parse::<f32>().ok()).filter(|number| number.is_finite())
}

/// Words, quoted strings and braces, without `//` and `/* */` comments: the job of the engine's `COM_Parse`.
#[derive(Clone, Debug)]
pub struct Tokens<'a> {
    text: &'a str,
    offset: usize,
    line: u32,
}

impl<'a> Tokens<'a> {
    /// Starts on line 1.
    pub fn new(text: &'a str) -> Self {
        Self::resume(text, 0, 1)
    }

    pub(crate) fn resume(text: &'a str, offset: usize, line: u32) -> Self {
        Self { text, offset, line }
    }

    /// The line of the last token.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// How many bytes have been read.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The next token if it is on this line and is no brace.
    pub fn argument(&mut self) -> Option<&'a str> {
        let before = self.clone();
        if let Some(token) = self.next() {
            // A carriage return on its own ends a line too, though editors do not count it.
            let is_on_later_line = self.text[before.offset..self.offset].contains(['\n', '\r']);
            if !is_on_later_line && !matches!(token, "{" | "}") {
                return Some(token);
            }
        }
        *self = before;
        None
    }

    /// Skips up to and including the next closing brace.
    pub(crate) fn skip_block(&mut self) {
        self.find(|&token| token == "}");
    }

    /// Skips what is left of the line, up to a brace.
    pub fn skip_arguments(&mut self) {
        while self.argument().is_some() {}
    }

    fn advance(&mut self, length: usize) {
        let skipped = &self.text.as_bytes()[self.offset..self.offset + length];
        self.line += skipped.iter().filter(|&&byte| byte == b'\n').count() as u32;
        self.offset += length;
    }
}

/// A word ends at white space, a brace or a `//` comment.
fn word_length(bytes: &[u8]) -> usize {
    let ends_at = |at: usize| matches!(bytes[at..], [0..=b' ' | b'{' | b'}', ..] | [b'/', b'/', ..]);
    (1..bytes.len()).find(|&at| ends_at(at)).unwrap_or(bytes.len())
}

impl<'a> Iterator for Tokens<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        loop {
            let rest = &self.text[self.offset..];
            let bytes = rest.as_bytes();
            let length = match bytes {
                [] => return None,
                [0..=b' ', ..] => {
                    self.advance(bytes.iter().take_while(|&&byte| byte <= b' ').count());
                    continue;
                }
                [b'/', b'/', ..] => {
                    self.offset += rest.find('\n').unwrap_or(rest.len());
                    continue;
                }
                [b'/', b'*', ..] => {
                    self.advance(rest["/*".len()..].find("*/").map_or(rest.len(), |inside| inside + "/**/".len()));
                    continue;
                }
                [b'"', ..] => {
                    let quoted = rest[1..].split('"').next().unwrap_or_default();
                    self.advance((quoted.len() + 2).min(rest.len()));
                    return Some(quoted);
                }
                [b'{' | b'}', ..] => 1,
                _ => word_length(bytes),
            };
            self.offset += length;
            return Some(&rest[..length]);
        }
    }
}
