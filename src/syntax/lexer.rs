//! Cuts a text into tokens.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_until, take_while, take_while1};
use nom::character::complete::{char, digit1, hex_digit1, oct_digit1, one_of, satisfy};
use nom::combinator::{not, opt, recognize, value};
use nom::multi::many0_count;
use nom::sequence::{delimited, terminated};
use nom::{IResult, Parser};

use super::{Op, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name,
    Integer,
    Real,
    Text,
    /// The description of an intrinsic: free text in braces.
    Description,
    /// A reserved word or punctuation.
    Mark,
    Operator(Op),
    /// A string, comment or description that is never closed.
    Unclosed,
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

type Lexed<'a, T> = IResult<&'a str, T, ()>;

/// The last token is always `End`. Faults become tokens, which the parser reports on reaching them.
pub fn tokenize(text: &str) -> Vec<Token> {
    let offset = |rest: &str| (text.len() - rest.len()) as u32;
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = skip_blanks(text);
    // The depth of parentheses while in the heading of an intrinsic.
    let mut heading: Option<i32> = None;
    while !rest.is_empty() {
        let previous = tokens.last().map_or("", |token| token.span.of(text));
        let (after, kind) = match heading {
            Some(0) if rest.starts_with('{') => {
                description(rest, matches!(previous, "->" | "," | "["))
            }
            _ => token(rest, previous == "."),
        };
        let span = Span { start: offset(rest), end: offset(after) };
        heading = match (span.of(text), heading) {
            ("intrinsic", _) if previous != "end" => Some(0),
            ("(", Some(depth)) => Some(depth + 1),
            (")", Some(depth)) => Some(depth - 1),
            _ => heading.filter(|_| kind != Kind::Description),
        };
        tokens.push(Token { kind, span });
        rest = skip_blanks(after);
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, span: Span { start: end, end } });
    tokens
}

fn skip_blanks(text: &str) -> &str {
    let blank = take_while1(|c: char| c.is_whitespace() || c == '\u{feff}');
    let line_comment = recognize((tag("//"), take_till(|c| c == '\n')));
    let block_comment = recognize((tag("/*"), take_until("*/"), tag("*/")));
    let skipped: Lexed<usize> = many0_count(alt((blank, line_comment, block_comment))).parse(text);
    skipped.map_or(text, |(rest, _)| rest)
}

fn token(text: &str, after_dot: bool) -> (&str, Kind) {
    if text.starts_with('"') {
        return string(text).map_or(("", Kind::Unclosed), |(rest, _)| (rest, Kind::Text));
    }
    if text.starts_with("/*") {
        return ("", Kind::Unclosed);
    }
    let lexed = alt((word, |text| number(text, after_dot), quoted_name, punctuation)).parse(text);
    lexed
        .unwrap_or_else(|_| (&text[text.chars().next().map_or(0, char::len_utf8)..], Kind::Invalid))
}

fn word(text: &str) -> Lexed<'_, Kind> {
    let first = satisfy(|c| c.is_alphabetic() || c == '_');
    let (rest, word) =
        recognize((first, take_while(|c: char| c.is_alphanumeric() || c == '_'))).parse(text)?;
    let kind = match word {
        "_" | "assigned" | "by" | "case" | "catch" | "do" | "elif" | "else" | "end" | "eval"
        | "exists" | "false" | "for" | "forall" | "function" | "if" | "intrinsic" | "is"
        | "not" | "procedure" | "repeat" | "return" | "select" | "then" | "to" | "true" | "try"
        | "until" | "when" | "where" | "while" => Kind::Mark,
        _ => Op::from_text(word).map_or(Kind::Name, Kind::Operator),
    };
    Ok((rest, kind))
}

fn quoted_name(text: &str) -> Lexed<'_, Kind> {
    value(Kind::Name, (char('\''), take_while1(|c| c != '\'' && c != '\n'), char('\''))).parse(text)
}

/// After a dot only an integer is read, so that `R.1.2` holds no real number.
fn number(text: &str, after_dot: bool) -> Lexed<'_, Kind> {
    let binary = take_while1(|c| c == '0' || c == '1');
    let in_other_base: Lexed<_> =
        alt(((tag("0x"), hex_digit1), (tag("0o"), oct_digit1), (tag("0b"), binary))).parse(text);
    if let Ok((rest, _)) = in_other_base {
        return Ok((rest, Kind::Integer));
    }
    let (whole, _) = digit1(text)?;
    if after_dot {
        return Ok((whole, Kind::Integer));
    }
    let bare_point = terminated(tag("."), not(satisfy(|c| c == '.' || c.is_alphabetic())));
    let fraction = alt((recognize((char('.'), digit1)), bare_point));
    let exponent = (one_of("eE"), opt(one_of("+-")), digit1);
    let (rest, _) = (opt(fraction), opt(exponent), opt((one_of("pP"), digit1))).parse(whole)?;
    Ok((rest, if rest.len() < whole.len() { Kind::Real } else { Kind::Integer }))
}

fn string(text: &str) -> Lexed<'_, usize> {
    let piece =
        alt((take_while1(|c| c != '"' && c != '\\'), recognize((char('\\'), satisfy(|_| true)))));
    delimited(char('"'), many0_count(piece), char('"')).parse(text)
}

/// Where a type of result may stand, braces that more of the heading follows are such a type.
fn description(text: &str, may_be_type: bool) -> (&str, Kind) {
    let mut depth = 0;
    let close = text.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    });
    let Some(rest) = close.map(|at| &text[at + 1..]) else { return ("", Kind::Unclosed) };
    let is_type = may_be_type && skip_blanks(rest).starts_with(['{', ',', ']']);
    (rest, if is_type { Kind::Mark } else { Kind::Description })
}

/// Includes other languages' operators, so that the parser can say what to write instead.
fn punctuation(text: &str) -> Lexed<'_, Kind> {
    let length = match text.as_bytes() {
        [b':', b'-', b'>', ..] | [b'.', b'.', b'.', ..] => 3,
        [b':' | b'=' | b'<' | b'>' | b'!', b'=', ..]
        | [b'-', b'>', ..]
        | [b'[' | b'{', b'*' | b'!', ..]
        | [b'!', b']' | b'}' | b'!', ..]
        | [b'*', b']' | b'}', ..]
        | [b'{', b'@', ..]
        | [b'@', b'}', ..]
        | [b'\\', b'[' | b'(', ..] => 2,
        [a @ (b':' | b'.' | b'^' | b'@' | b'$' | b'`' | b'&' | b'|'), b, ..] if a == b => 2,
        _ => recognize(one_of("()[]{}<>,;:|~#&$`+-*/^!@.=%")).parse(text)?.1.len(),
    };
    let (mark, rest) = text.split_at(length);
    Ok((
        rest,
        Op::from_text(if mark == "!!" { "!" } else { mark }).map_or(Kind::Mark, Kind::Operator),
    ))
}

/// The contents of a string token.
pub fn unescape(token: &str) -> String {
    let mut chars = token[1..token.len() - 1].chars();
    let mut text = String::with_capacity(token.len());
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => match chars.next() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some('r') => '\r',
                other => other.unwrap_or('\\'),
            },
            _ => c,
        });
    }
    text
}
