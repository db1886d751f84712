//! Runs the tests that are written in the language, and the snippets of the documentation.

use std::path::{Path, PathBuf};

use assert_cmd::cargo::cargo_bin_cmd;
use rayon::prelude::*;

fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|other| other == extension)).collect()
}

#[test]
fn every_script_passes() {
    let scripts = [files("tests/scripts", "inv"), files("examples", "inv")].concat();
    assert!(!scripts.is_empty());
    let fault = |script: &PathBuf| {
        let output = cargo_bin_cmd!().arg(script).output().unwrap();
        (!output.status.success())
            .then(|| format!("{}: {}", script.display(), String::from_utf8_lossy(&output.stderr)))
    };
    let faults: Vec<String> = scripts.par_iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each block marked `magma` is a whole program. A `text` block right after it is its output.
#[test]
fn every_snippet_of_the_docs_runs() {
    let mut count = 0;
    for page in [files(".", "md"), files("docs", "md")].concat() {
        let text = std::fs::read_to_string(&page).unwrap().replace("\r\n", "\n");
        for block in text.split("```magma\n").skip(1) {
            let (code, after) = block.split_once("```").unwrap();
            let output =
                gordan::run(code).unwrap_or_else(|error| panic!("{}: {error}", page.display()));
            if let Some(expected) = after.trim_start().strip_prefix("```text\n") {
                assert_eq!(output, expected.split_once("```").unwrap().0, "{}", page.display());
            }
            count += 1;
        }
    }
    assert!(count > 0);
}
