//! What Tab offers: names, named parameters, paths and the scripts of the library.

use itertools::Itertools;
use rustyline::completion::{FilenameCompleter, Pair};

use crate::arith::sorting;
use crate::builtins::LIBRARY;
use crate::interp::library_scripts;
use crate::syntax::{Kind, Token, nesting, tokenize};

/// Where the word that ends `text` starts, and what could replace it.
pub fn complete(text: &str, names: &[String]) -> (usize, Vec<Pair>) {
    let tokens = tokenize(text);
    if let [before @ .., last, _] = &tokens[..]
        && last.kind == Kind::Unclosed
        && last.span.of(text).starts_with('"')
    {
        let keyword = before.last().map(|token| token.span.of(text));
        return paths(text, last.span.start as usize + 1, keyword == Some("load"));
    }
    let start = text.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
    let word = &text[start..];
    let candidates: Vec<String> = match call_awaiting_option(&text[..start]) {
        Some(callee) => {
            let overloads = LIBRARY.find(callee).iter().flat_map(|builtin| builtin.overloads);
            let options = overloads.flat_map(|overload| overload.options);
            options.map(|(name, _)| format!("{name} := ")).collect()
        }
        None if word.is_empty() => Vec::new(),
        None => names.iter().map(|name| name.trim_end_matches('>').to_owned()).collect(),
    };
    (start, starting_with(word, candidates))
}

fn starting_with(word: &str, candidates: Vec<String>) -> Vec<Pair> {
    let matches = candidates.into_iter().filter(|name| name.starts_with(word));
    let matches = sorting::sorted(matches).into_iter().dedup();
    matches.map(|name| Pair { display: name.clone(), replacement: name }).collect()
}

fn paths(text: &str, start: usize, offers_library: bool) -> (usize, Vec<Pair>) {
    let quoted = &text[start - 1..];
    let files = FilenameCompleter::new().complete_path(quoted, quoted.len());
    let mut pairs = files.map_or(Vec::new(), |(_, pairs)| pairs);
    if offers_library {
        let scripts = library_scripts().into_iter().map(|(name, _)| name).collect();
        pairs.extend(starting_with(&text[start..], scripts));
    }
    (start, pairs)
}

/// The function in whose call `text` ends, and whether its named parameters have begun.
fn open_call<'a>(words: &[&'a str]) -> Option<(&'a str, bool)> {
    let (mut depth, mut has_colon) = (0, false);
    for (index, word) in words.iter().enumerate().rev() {
        match nesting(word) {
            1 if depth == 0 => {
                return Some((words[..index].last().filter(|_| *word == "(")?, has_colon));
            }
            0 => has_colon |= depth == 0 && *word == ":",
            step => depth += step,
        }
    }
    None
}

fn words(text: &str) -> Vec<&str> {
    let mut words: Vec<&str> =
        tokenize(text).iter().map(|token: &Token| token.span.of(text)).collect();
    words.pop();
    words
}

/// The function in whose call `text` ends.
pub fn callee_at(text: &str) -> Option<&str> {
    open_call(&words(text)).map(|(callee, _)| callee)
}

/// The same, if the name of a parameter comes next.
fn call_awaiting_option(text: &str) -> Option<&str> {
    let words = words(text);
    words.last().filter(|last| [":", ","].contains(last))?;
    open_call(&words).and_then(|(callee, has_colon)| has_colon.then_some(callee))
}
