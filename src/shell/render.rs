//! Shows an error with its file, its line and a caret.

use colored::{Color, Colorize};

use crate::interp::Error;
use crate::syntax::{Source, Span};

/// How much of a long line is shown before the error, of it, and after it.
const CONTEXT: usize = 80;

pub fn error(error: &Error, in_color: bool) -> String {
    let paint = |text: &str, color| {
        if in_color { text.color(color).bold().to_string() } else { text.to_owned() }
    };
    let mut text = format!("{} {}", paint("error:", Color::Red), error.message());
    for (index, (source, span)) in error.places().iter().enumerate() {
        text += &excerpt(if index == 0 { "at" } else { "from" }, source, *span, &paint);
    }
    text
}

fn excerpt(
    heading: &str,
    source: &Source,
    span: Span,
    paint: &impl Fn(&str, Color) -> String,
) -> String {
    let position = source.position(span);
    let [before, guilty, after] = position.parts;
    let column = before.chars().count() + 1;
    let before = match before.char_indices().nth_back(CONTEXT) {
        Some((cut, _)) => format!("...{}", &before[cut..]),
        None => before.to_owned(),
    };
    let shorten = |text: &str| {
        text.char_indices().nth(CONTEXT).map(|(cut, _)| format!("{}...", &text[..cut]))
    };
    let (guilty, after) = match shorten(guilty) {
        Some(short) => (short, String::new()),
        None => (guilty.to_owned(), shorten(after).unwrap_or_else(|| after.to_owned())),
    };
    // Tabs are kept, so that the caret lines up however wide they are.
    let blank: String = before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
    let line = [before, guilty.clone(), after]
        .concat()
        .replace(|c: char| c.is_control() && c != '\t', " ");
    let carets = paint(&"^".repeat(guilty.chars().count().max(1)), Color::Red);
    let number = position.line.to_string();
    let gutter = |text: &str| paint(&format!("{text:>0$} |", number.len() + 2), Color::Blue);
    format!(
        "\n  {heading} {}:{number}:{column}\n{} {line}\n{} {blank}{carets}",
        source.name,
        gutter(&number),
        gutter("")
    )
}
