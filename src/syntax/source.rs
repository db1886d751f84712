//! Source texts: the one place where files are decoded, and positions in them.

/// A range of bytes in one [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }
}

#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Where a backslash and a line break were removed, so that line numbers stay the file's.
    joins: Vec<u32>,
}

/// Where a span starts, for showing it.
pub struct Position<'a> {
    pub line: usize,
    /// The text of the line before the span, the span's part of it, and the rest.
    pub parts: [&'a str; 3],
}

#[derive(Clone, Copy, PartialEq)]
enum Region {
    Code,
    Text,
    LineComment,
    BlockComment,
}

/// Latin-1, with punctuation in place of its unused control characters.
fn windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    byte.checked_sub(0x80).and_then(|k| FROM_0X80.chars().nth(k.into())).unwrap_or(byte.into())
}

impl Source {
    /// Spans are 32-bit offsets, and decoding can double the length.
    pub const MAX_BYTES: usize = (1 << 31) - 1;

    /// Reads UTF-8 or UTF-16, with or without a byte-order mark, and else Latin-1 as Windows
    /// extends it.
    pub fn decode(bytes: &[u8]) -> String {
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            let units = bytes.as_chunks::<2>().0.iter().map(|pair| unit([pair[0], pair[1]]));
            char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        };
        let text: String = match bytes {
            [0xff, 0xfe, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
            _ => {
                let mut text = String::with_capacity(bytes.len());
                for chunk in bytes.utf8_chunks() {
                    text.push_str(chunk.valid());
                    text.extend(chunk.invalid().iter().map(|&byte| windows_1252(byte)));
                }
                text
            }
        };
        let text = text.trim_start_matches('\u{feff}');
        if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text.into()
        }
    }

    /// Drops a `#!` line, joins continued lines, and reads a typeset minus as `-`.
    pub fn new(name: impl Into<String>, raw: &str) -> Source {
        let raw =
            if raw.starts_with("#!") { &raw[raw.find('\n').unwrap_or(raw.len())..] } else { raw };
        let (mut text, mut joins) = (String::with_capacity(raw.len()), Vec::new());
        let mut region = Region::Code;
        let mut chars = raw.chars().peekable();
        while let Some(c) = chars.next() {
            let (next_region, is_pair) = match (region, c, chars.peek().copied()) {
                (Region::Code | Region::Text, '\\', Some('\n')) => {
                    chars.next();
                    joins.push(text.len() as u32);
                    // Magma indents the rest of a long integer.
                    let is_blank = |c: &char| *c == ' ' || *c == '\t';
                    let is_digit = |c: char| c.is_ascii_digit();
                    if region == Region::Code
                        && text.ends_with(is_digit)
                        && chars.clone().find(|c| !is_blank(c)).is_some_and(is_digit)
                    {
                        while chars.next_if(is_blank).is_some() {}
                    }
                    continue;
                }
                (Region::Code, '\u{2212}', _) => {
                    text.push('-');
                    continue;
                }
                // As the description of an intrinsic, `{"}` repeats the one before.
                (Region::Code, '"', Some('}'))
                    if text.ends_with('{') && chars.clone().nth(1) != Some('"') =>
                {
                    (region, false)
                }
                (Region::Code, '"', _) => (Region::Text, false),
                (Region::Code, '/', Some('/')) => (Region::LineComment, true),
                (Region::Code, '/', Some('*')) => (Region::BlockComment, true),
                (Region::Text, '\\', _) => (Region::Text, true),
                (Region::Text, '"', _) | (Region::LineComment, '\n', _) => (Region::Code, false),
                (Region::BlockComment, '*', Some('/')) => (Region::Code, true),
                _ => (region, false),
            };
            region = next_region;
            text.push(c);
            if is_pair {
                text.extend(chars.next());
            }
        }
        Source { name: name.into(), text, joins }
    }

    pub fn position(&self, span: Span) -> Position<'_> {
        let start = (span.start as usize).min(self.text.len());
        let joined = self.joins.partition_point(|&join| join as usize <= start);
        let after_join = joined.checked_sub(1).map_or(0, |last| self.joins[last] as usize);
        let first = self.text[..start].rfind('\n').map_or(0, |at| at + 1).max(after_join);
        let last = self.text[start..].find('\n').map_or(self.text.len(), |at| start + at);
        let end = (span.end as usize).clamp(start, last);
        let breaks = self.text.as_bytes()[..start].iter().filter(|&&byte| byte == b'\n').count();
        let parts = [&self.text[first..start], &self.text[start..end], &self.text[end..last]];
        Position { line: breaks + joined + 1, parts }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let clean = "x := \"é\";\ny;";
        let saved = "\u{feff}x := \"é\";\r\ny;";
        let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [saved.as_bytes(), &little, &big, b"x := \"\xe9\";\ny;"] {
            assert_eq!(Source::decode(bytes), clean);
        }
    }

    #[test]
    fn continued_lines_keep_their_numbers() {
        let source = Source::new("", "#!/bin/gordan\n12\\\n34; // a\\\nz");
        assert_eq!(source.text, "\n1234; // a\\\nz");
        let start = source.text.len() as u32 - 1;
        assert_eq!(source.position(Span { start, end: start + 1 }).line, 4);
    }
}
