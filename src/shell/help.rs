//! `?`, `??` and the reference page, all made from the declarations of the builtins.

use itertools::Itertools;

use crate::arith::sorting;
use crate::builtins::LIBRARY;
use crate::interp::{Builtin, Interp, Result, library_scripts};

const OVERVIEW: &str = "\
End each statement with a semicolon. Tab completes names, named parameters and paths.
?Name        the signatures, the meaning and an example of a builtin
??words      the builtins and library scripts that mention these words
Library();   the scripts that load \"name\"; finds anywhere
print $1;    the last result, in full
Ctrl-C stops a computation and keeps your variables. Ctrl-D or quit; leaves.";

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

/// Those that match by name come first.
fn search(query: &str) -> String {
    let lowered = query.to_lowercase();
    let matches = |text: &str| {
        let text = text.to_lowercase();
        lowered.split_whitespace().all(|word| text.contains(word))
    };
    let builtins = LIBRARY.builtins().filter_map(|builtin| {
        let by_name = builtin.names().find(|name| matches(name));
        let name = by_name.or(builtin.names().next())?;
        matches(&format!("{name} {}", builtin.help))
            .then(|| (by_name.is_none(), name, first_sentence(builtin.help)))
    });
    let builtins = sorting::sorted(builtins)
        .into_iter()
        .map(|(_, name, summary)| format!("{name}: {summary}"));
    let scripts = library_scripts()
        .into_iter()
        .filter(|(name, summary)| matches(&format!("{name} {summary}")))
        .map(|(name, summary)| format!("load \"{name}\"; {summary}"));
    let found = builtins.chain(scripts).join("\n");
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
