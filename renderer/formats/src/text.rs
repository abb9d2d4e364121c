//! Text as editors save it, and the tokens that id's text formats share.

use crate::error::{Result, at_most};
use crate::limits;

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
        [1..=127, 0, 1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => decode_name(bytes),
    };
    // Files that were joined end to end have byte-order marks in the middle too.
    let text = if text.is_ascii() { text } else { text.replace('\u{feff}', "").replace('\u{a0}', " ") };
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// The number that `text` starts with, if any: `1.5f` is 1.5.
pub fn leading_number(text: &str) -> Option<f32> {
    let text = text.trim_start();
    let end = text.bytes().take(40).take_while(|byte| b"0123456789+-.eE".contains(byte)).count();
    (1..=end).rev().find_map(|end| text[..end].parse::<f32>().ok()).filter(|number| number.is_finite())
}

/// Words, quoted strings and braces, without `//` and `/* */` comments.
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
        let token = self.next().filter(|token| !matches!(*token, "{" | "}"));
        // A carriage return on its own ends a line too, though editors do not count it.
        let token = token.filter(|_| !self.text[before.offset..self.offset].contains(['\n', '\r']));
        if token.is_none() {
            *self = before;
        }
        token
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
                    self.advance(rest[2..].find("*/").map_or(rest.len(), |end| end + 4));
                    continue;
                }
                [b'"', ..] => {
                    let quoted = rest[1..].split('"').next().unwrap_or_default();
                    self.advance((quoted.len() + 2).min(rest.len()));
                    return Some(quoted);
                }
                [b'{' | b'}', ..] => 1,
                _ => (1..bytes.len())
                    .find(|&at| matches!(bytes[at..], [0..=b' ' | b'{' | b'}', ..] | [b'/', b'/', ..]))
                    .unwrap_or(bytes.len()),
            };
            self.offset += length;
            return Some(&rest[..length]);
        }
    }
}
