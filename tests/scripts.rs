//! Runs everything that is written in the language, each script as a test of its own.
//!
//! A test is named after its file, so `cargo test --test scripts stdlib/kemper` runs one folder.

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;
use libtest_mimic::{Arguments, Failed, Trial};

type Verdict = Result<(), Failed>;

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(path: &str) -> String {
    fs::read_to_string(checkout().join(path)).unwrap().replace("\r\n", "\n")
}

/// The paths, from the checkout, of the files in a folder that have this extension.
fn files(folder: &str, extension: &str) -> Vec<String> {
    let entries = fs::read_dir(checkout().join(folder)).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut paths: Vec<String> = names
        .filter(|name| name.ends_with(extension))
        .map(|name| format!("{folder}{name}"))
        .collect();
    assert!(!paths.is_empty(), "{folder} has no {extension} file");
    paths.sort();
    paths
}

/// The output of a run that must succeed. It starts in an empty folder, outside the checkout.
fn output_of(arguments: &[&str]) -> Result<String, Failed> {
    let folder = tempfile::tempdir()?;
    let run = cargo_bin_cmd!().current_dir(&folder).args(arguments).output()?;
    if !run.status.success() {
        return Err(format!("{}\n{}", run.status, String::from_utf8_lossy(&run.stderr)).into());
    }
    Ok(String::from_utf8(run.stdout)?)
}

fn passing_script(path: String) -> Trial {
    let file = checkout().join(&path);
    Trial::test(path, move || output_of(&[&file.to_string_lossy()]).map(drop))
}

/// The first line of a bad script lists what its error may say, with `.*` for any text.
fn check_bad_script(program: &str) -> Verdict {
    let heading = program.lines().next().unwrap_or_default();
    let causes = heading.strip_prefix("// must say: ").ok_or("the first line names no cause")?;
    let message = gordan::run(program).err().ok_or("the script was accepted")?.message;
    let is_named = |cause: &str| cause.split(".*").all(|part| message.contains(part));
    if !causes.split('|').any(is_named) {
        return Err(format!("the error must say {causes}, but is: {message}").into());
    }
    Ok(())
}

fn bad_script(path: String) -> Trial {
    let program = read(&path);
    Trial::test(path, move || check_bad_script(&program))
}

/// `line` is one of those that `Library()` lists: a name, and then a summary.
fn library_script(line: &str) -> Trial {
    let (name, summary) = line.split_once(' ').unwrap_or((line, ""));
    let (has_summary, load) = (!summary.trim().is_empty(), format!("load \"{name}\";"));
    Trial::test(format!("stdlib/{name}.inv"), move || {
        if !has_summary {
            return Err("the first line is no summary".into());
        }
        output_of(&["-e", &load]).map(drop)
    })
}

fn check_snippet(code: &str, expected: Option<&str>) -> Verdict {
    let output = gordan::run(code)?;
    match expected {
        Some(expected) if output != expected => {
            Err(format!("the page shows\n{expected}but the output is\n{output}").into())
        }
        _ => Ok(()),
    }
}

/// Each block marked `magma` is a whole program. A `text` block right after it is its output.
fn snippets(page: &str) -> Vec<Trial> {
    const OPENING: &str = "```magma\n";
    let (text, mut trials) = (read(page), Vec::new());
    for (start, _) in text.match_indices(OPENING) {
        let line = text[..start].matches('\n').count() + 1;
        let block = text[start + OPENING.len()..].to_owned();
        trials.push(Trial::test(format!("{page}:{line}"), move || {
            let (code, after) = block.split_once("```").ok_or("the block is not closed")?;
            let expected = match after.trim_start().strip_prefix("```text\n") {
                Some(rest) => Some(rest.split_once("```").ok_or("the output is not closed")?.0),
                None => None,
            };
            check_snippet(code, expected)
        }));
    }
    trials
}

fn main() {
    let arguments = Arguments::from_args();
    let scripts = [files("tests/scripts/", ".inv"), files("examples/", ".inv")].concat();
    let mut trials: Vec<Trial> = scripts.into_iter().map(passing_script).collect();
    trials.extend(files("tests/bad/", ".inv").into_iter().map(bad_script));

    let library = gordan::run("Library();").unwrap();
    assert!(!library.trim().is_empty(), "the library lists no script");
    // The tours are the examples, which have their tests already.
    trials.extend(library.lines().filter(|line| !line.starts_with("tours/")).map(library_script));

    let pages = [files("", ".md"), files("docs/", ".md")].concat();
    let snippets: Vec<Trial> = pages.iter().flat_map(|page| snippets(page)).collect();
    assert!(!snippets.is_empty(), "the pages have no snippet");
    trials.extend(snippets);

    libtest_mimic::run(&arguments, trials).exit();
}
