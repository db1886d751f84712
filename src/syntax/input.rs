//! The parser's input, its smallest parsers, and the wording of its errors.

use std::cell::RefCell;

use nom::combinator::{cut, opt};
use nom::error::{ErrorKind, ParseError};
use nom::multi::separated_list1;
use nom::sequence::preceded;
use nom::{Err, IResult, Needed, Parser};

use super::ast::Name;
use super::lexer::{Kind, Token};
use super::{Span, SyntaxError};

/// How deep brackets and blocks may nest.
pub const MAX_NESTING: u32 = 2000;

/// The tokens that remain. The final `End` is never consumed.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    text: &'a str,
    tokens: &'a [Token],
    /// Where the last consumed token ended.
    consumed: u32,
    depth: u32,
    /// Where a lenient parse collects its errors.
    noted: Option<&'a RefCell<Vec<SyntaxError>>>,
}

pub enum Fault<'a> {
    /// Something else was wanted here. It is put into words only if it ends the parse.
    Expected(Input<'a>, &'static str),
    Worded(Box<SyntaxError>),
}

pub type Parsed<'a, T> = IResult<Input<'a>, T, Fault<'a>>;

impl<'a> Input<'a> {
    pub fn new(
        text: &'a str,
        tokens: &'a [Token],
        noted: Option<&'a RefCell<Vec<SyntaxError>>>,
    ) -> Self {
        Input { text, tokens, consumed: 0, depth: 0, noted }
    }

    /// Keeps the error of a lenient parse, and returns that of any other.
    pub fn note(self, fault: Err<Fault<'a>>) -> Result<(), Err<Fault<'a>>> {
        let Some(noted) = self.noted else { return Err(fault) };
        noted.borrow_mut().push(explain(fault));
        Ok(())
    }

    /// Whether a line break comes before the next token, or the text ends.
    pub fn starts_line(self) -> bool {
        self.at_end()
            || self.text[self.consumed as usize..self.span().start as usize].contains('\n')
    }

    pub fn kind(self) -> Kind {
        self.tokens[0].kind
    }

    pub fn span(self) -> Span {
        self.tokens[0].span
    }

    pub fn peek(self) -> &'a str {
        self.span().of(self.text)
    }

    pub fn at(self, mark: &str) -> bool {
        self.peek() == mark
    }

    pub fn at_end(self) -> bool {
        self.kind() == Kind::End
    }

    pub fn advance(self) -> Self {
        let tokens = &self.tokens[usize::from(!self.at_end())..];
        Input { tokens, consumed: self.span().end, ..self }
    }

    /// From the next token of `self` to the last one consumed before `rest`.
    pub fn span_to(self, rest: Input) -> Span {
        Span { start: self.span().start, end: rest.consumed }
    }

    /// Runs `parser` one level of nesting deeper.
    pub fn nested<T>(self, parser: impl FnOnce(Self) -> Parsed<'a, T>) -> Parsed<'a, T> {
        let (rest, parsed) = parser(self.deeper()?)?;
        Ok((Input { depth: self.depth, ..rest }, parsed))
    }

    pub fn deeper(self) -> Result<Self, Err<Fault<'a>>> {
        if self.depth >= MAX_NESTING {
            return Err(self
                .refuse(format!("this is nested too deeply: the limit is {MAX_NESTING} levels")));
        }
        Ok(Input { depth: self.depth + 1, ..self })
    }

    pub fn expected(self, what: &'static str) -> Err<Fault<'a>> {
        Err::Failure(Fault::Expected(self, what))
    }

    pub fn refuse(self, message: impl Into<String>) -> Err<Fault<'a>> {
        failure(self.span(), message.into(), false)
    }
}

pub fn failure<'a>(span: Span, message: String, incomplete: bool) -> Err<Fault<'a>> {
    Err::Failure(Fault::Worded(Box::new(SyntaxError { message, span, incomplete })))
}

/// Takes the word or punctuation `text`, or lets the caller try something else.
pub fn mark<'a>(text: &'static str) -> impl Fn(Input<'a>) -> Parsed<'a, ()> + Copy {
    move |input| match input.at(text) {
        true => Ok((input.advance(), ())),
        false => Err(Err::Error(Fault::Expected(input, text))),
    }
}

/// Takes `text`, which must come next.
pub fn skip<'a>(input: Input<'a>, text: &'static str) -> Result<Input<'a>, Err<Fault<'a>>> {
    Ok(cut(mark(text)).parse(input)?.0)
}

/// `parser`, which must succeed, and then `text`.
pub fn before<'a, T>(
    input: Input<'a>,
    parser: impl FnOnce(Input<'a>) -> Parsed<'a, T>,
    text: &'static str,
) -> Parsed<'a, T> {
    let (rest, parsed) = parser(input)?;
    Ok((skip(rest, text)?, parsed))
}

/// `parser`, if `text` comes next to introduce it.
pub fn after<'a, T>(
    input: Input<'a>,
    text: &'static str,
    parser: impl FnMut(Input<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Option<T>> {
    opt(preceded(mark(text), cut(parser))).parse(input)
}

/// One or more of `item`, with commas between.
pub fn commas<'a, T>(
    input: Input<'a>,
    item: impl FnMut(Input<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    separated_list1(mark(","), cut(item)).parse(input)
}

/// As [`commas`], but empty if one of `closers` comes next.
pub fn commas_until<'a, T>(
    input: Input<'a>,
    closers: &[&str],
    item: impl FnMut(Input<'a>) -> Parsed<'a, T>,
) -> Parsed<'a, Vec<T>> {
    if closers.contains(&input.peek()) { Ok((input, Vec::new())) } else { commas(input, item) }
}

pub fn name(input: Input<'_>) -> Parsed<'_, Name<'_>> {
    match input.kind() {
        Kind::Name => Ok((
            input.advance(),
            Name { text: input.peek().trim_matches('\''), span: input.span() },
        )),
        _ => Err(input.expected("a name")),
    }
}

pub fn name_or_discard(input: Input<'_>) -> Parsed<'_, Name<'_>> {
    if input.at("_") {
        Ok((input.advance(), Name { text: "_", span: input.span() }))
    } else {
        name(input)
    }
}

pub fn explain(fault: Err<Fault>) -> SyntaxError {
    let (input, wanted) = match fault {
        Err::Error(Fault::Worded(error)) | Err::Failure(Fault::Worded(error)) => return *error,
        Err::Error(Fault::Expected(input, wanted))
        | Err::Failure(Fault::Expected(input, wanted)) => (input, wanted),
        Err::Incomplete(_) => unreachable!("no parser streams"),
    };
    let wanted = if wanted.contains(' ') { wanted.to_owned() } else { format!("`{wanted}`") };
    let found = input.peek();
    let mut span = input.span();
    let message = match (input.kind(), advice(found)) {
        (Kind::End, _) => format!("expected {wanted}, but the input ends here"),
        (Kind::Unclosed, _) => {
            span.end = span.start + 1;
            let what = if found.starts_with('"') { "string" } else { "comment" };
            format!("this {what} is never closed")
        }
        (Kind::Invalid, _) => describe_character(found.chars().next().unwrap_or_default()),
        (_, Some(advice)) => format!("unexpected `{found}`: {advice}"),
        _ if wanted == "`;`" && input.starts_line() => {
            span = Span { start: input.consumed, end: input.consumed };
            "expected `;` at the end of this statement".into()
        }
        (Kind::Text, _) => format!("expected {wanted}, found a string"),
        _ => format!("expected {wanted}, found `{found:.40}`"),
    };
    SyntaxError { message, span, incomplete: matches!(input.kind(), Kind::End | Kind::Unclosed) }
}

/// What to write in place of another language's operator.
fn advice(found: &str) -> Option<&'static str> {
    Some(match found {
        "=" => "assign with `:=`, and compare with `eq`",
        "==" => "compare with `eq`",
        "!=" => "compare with `ne`",
        "<" | "<=" => "compare with `lt` or `le`",
        ">" | ">=" => "compare with `gt` or `ge`",
        "&&" => "write `and`",
        "||" => "write `or`",
        "%" => "write `mod`",
        _ => return None,
    })
}

fn describe_character(c: char) -> String {
    let known = match c {
        '\u{201c}' | '\u{201d}' | '\u{201e}' => ", a curly quote: write \"",
        '\u{2018}' | '\u{2019}' => ", a curly quote",
        '\u{2010}'..='\u{2015}' => ", a dash: write -",
        '\u{d7}' | '\u{b7}' | '\u{2217}' | '\u{22c5}' => ", a multiplication sign: write *",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' => ", which is invisible: delete it",
        _ => "",
    };
    let shown = if c.is_control() { String::new() } else { format!("{c} ") };
    format!("unexpected character {shown}(U+{:04X}){known}", u32::from(c))
}

impl<'a> ParseError<Input<'a>> for Fault<'a> {
    fn from_error_kind(input: Input<'a>, _: ErrorKind) -> Self {
        Fault::Expected(input, "something else")
    }

    fn append(_: Input<'a>, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'a> nom::Input for Input<'a> {
    type Item = &'a Token;
    type Iter = std::slice::Iter<'a, Token>;
    type IterIndices = std::iter::Enumerate<Self::Iter>;

    fn input_len(&self) -> usize {
        self.tokens.len()
    }

    fn take(&self, index: usize) -> Self {
        Input { tokens: &self.tokens[..index], ..*self }
    }

    fn take_from(&self, index: usize) -> Self {
        Input { tokens: &self.tokens[index..], ..*self }
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(Self::Item) -> bool>(&self, predicate: P) -> Option<usize> {
        self.tokens.iter().position(predicate)
    }

    fn iter_elements(&self) -> Self::Iter {
        self.tokens.iter()
    }

    fn iter_indices(&self) -> Self::IterIndices {
        self.tokens.iter().enumerate()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        if count <= self.tokens.len() { Ok(count) } else { Err(Needed::Unknown) }
    }
}
