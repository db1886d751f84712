//! Drops the colour codes that come along with text from a terminal or a log.

const ESCAPE: u8 = 0x1b;

/// Takes the text out of `bytes`. What stays is the start of a code that may go on.
pub fn take_plain(bytes: &mut Vec<u8>) -> Vec<u8> {
    let (mut plain, mut at) = (Vec::with_capacity(bytes.len()), 0);
    while at < bytes.len() {
        match &bytes[at..] {
            [ESCAPE] => break,
            [ESCAPE, b'[', rest @ ..] => {
                let Some(end) = rest.iter().position(|byte| !(b'0'..=b';').contains(byte)) else {
                    break;
                };
                // The colours of grep come with a code that erases the line.
                if matches!(rest[end], b'm' | b'K') {
                    at += end + 3;
                    continue;
                }
            }
            _ => {}
        }
        plain.push(bytes[at]);
        at += 1;
    }
    bytes.drain(..at);
    plain
}

pub fn without_colours(text: &str) -> String {
    let mut rest = text.as_bytes().to_vec();
    String::from_utf8_lossy(&[take_plain(&mut rest), rest].concat()).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_go_and_keys_stay() {
        let text = "\x1b[0m\x1b[38;5;208mmu\x1b[m\x1b[K := \x1b[01;34m2\x1b[0m;\x1b[A\x1b[200~é";
        assert_eq!(without_colours(text), "mu := 2;\x1b[A\x1b[200~é");
        for cut in 0..text.len() {
            let mut bytes = text.as_bytes()[..cut].to_vec();
            let first = take_plain(&mut bytes);
            bytes.extend(&text.as_bytes()[cut..]);
            assert_eq!([first, take_plain(&mut bytes)].concat(), without_colours(text).as_bytes());
        }
    }
}
