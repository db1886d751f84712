//! `?`, `??` and the reference page, all made from the declarations of the builtins.

use itertools::Itertools;

use crate::arith::sorting;
use crate::builtins::LIBRARY;
use crate::interp::{Builtin, Interp, Result, library_scripts, tour_text};

const OVERVIEW: &str = "\
End each statement with a semicolon. Tab completes names, named parameters and paths.
?Name        the signatures, the meaning and an example of a builtin
??words      the builtins, tours and library scripts that mention these words
Library();   the tours and scripts that load \"name\"; finds anywhere
print $1;    the last result, in full
Ctrl-C stops a computation and keeps your variables. Ctrl-D or quit leaves.";

/// The answer to a line that starts with `?`, given the rest of it.
pub fn answer(interp: &mut Interp, question: &str) -> Result<String> {
    let question = question.trim_end_matches(';').trim();
    match question.strip_prefix('?').map(str::trim) {
        Some("") => Ok(OVERVIEW.into()),
        Some(words) => Ok(search(words)),
        None if question.is_empty() => Ok(OVERVIEW.into()),
        None => interp.help(question.trim_end_matches("()")),
    }
}

fn first_sentence(help: &str) -> &str {
    help.trim().split_inclusive(". ").next().unwrap_or_default().trim_end()
}

/// What the forms of a word share, so that "molecules" finds "molecular".
fn stem(word: &str) -> &str {
    let singular = word.strip_suffix("ies").or(word.strip_suffix('s')).unwrap_or(word);
    let stem = singular.strip_suffix(['e', 'y']).unwrap_or(singular);
    if stem.len() >= 5 { stem } else { word }
}

/// Builtins that match by name come first, then scripts, and then builtins that match by their
/// help. Where the words stand together somewhere, what has them only apart is left out.
fn search(query: &str) -> String {
    let lowered = query.to_lowercase();
    let stems = lowered.split_whitespace().map(stem).collect_vec();
    let phrase = stems.iter().map(|stem| regex_lite::escape(stem)).join(r"\w{0,3}[ -]?");
    let phrase = regex_lite::Regex::new(&phrase).ok();
    let together = |text: &str| phrase.as_ref().is_some_and(|phrase| phrase.is_match(text));
    let apart = |text: &str| stems.iter().all(|stem| text.contains(stem));
    let lines = |matches: &dyn Fn(&str) -> bool| {
        let matches = |text: &str| matches(&text.to_lowercase());
        let builtins = LIBRARY.builtins().filter_map(|builtin| {
            let by_name = builtin.names().find(|name| matches(name));
            let name = by_name.or(builtin.names().next())?;
            let line = || {
                (
                    if by_name.is_some() { 0 } else { 2 },
                    format!("{name}: {}", first_sentence(builtin.help)),
                )
            };
            matches(&format!("{name} {}", builtin.help)).then(line)
        });
        let scripts = library_scripts()
            .into_iter()
            .filter(|(name, summary)| {
                matches(&format!("{name} {}", tour_text(name).unwrap_or(summary)))
            })
            .map(|(name, summary)| (1, format!("load \"{name}\"; {summary}")));
        let mut lines = [sorting::sorted(builtins), scripts.collect()].concat();
        sorting::sort_by_key(&mut lines, |(rank, _)| *rank);
        lines.into_iter().map(|(_, line)| line).join("\n")
    };
    let found =
        Some(lines(&together)).filter(|found| !found.is_empty()).unwrap_or_else(|| lines(&apart));
    if found.is_empty() { format!("Nothing mentions \"{query}\".") } else { found }
}

/// Escapes what Markdown would interpret, outside code spans.
fn markdown(help: &str) -> String {
    let escape = |text: &str| text.replace('*', "\\*").replace('<', "\\<").replace('_', "\\_");
    let parts = help.trim().split('`').enumerate();
    parts.map(|(index, part)| if index % 2 == 0 { escape(part) } else { part.into() }).join("`")
}

fn entry(name: &str, builtin: &Builtin) -> String {
    let signatures = builtin.overloads.iter().map(|overload| overload.signature(name)).join("\n");
    let synonyms = builtin.names().skip(1).map(|other| format!("`{other}`")).join(", ");
    let synonyms = if synonyms.is_empty() { synonyms } else { format!(" Also called {synonyms}.") };
    let (help, example) = (markdown(builtin.help), builtin.example);
    format!("```\n{signatures}\n```\n\n{help}{synonyms}\n\n```\n{example}\n```\n")
}

/// The text of docs/builtins.md.
pub fn reference() -> String {
    let by_name =
        LIBRARY.builtins().into_group_map_by(|builtin| builtin.names[0].trim_matches('"'));
    let sorted = sorting::sorted_by_key(by_name, |(name, _)| (name.to_lowercase(), *name));
    let mut sections = sorted.into_iter().map(|(name, builtins)| {
        format!("## `{name}`\n\n{}", builtins.iter().map(|builtin| entry(name, builtin)).join("\n"))
    });
    format!(
        "# Builtins\n\nEach entry gives the signatures, the meaning and an example; `?Name` shows the \
         same in the shell.\nNamed parameters follow the colon. The page is made from the \
         declarations by\n`cargo run -- --reference > docs/builtins.md`.\n\n{}",
        sections.join("\n")
    )
}
