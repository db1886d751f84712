//! The reference page, and values kept between runs.

use assert_cmd::cargo::cargo_bin_cmd;
use tempfile::TempDir;

/// The output of a run that must succeed, in a folder outside the checkout.
fn run_in(folder: &TempDir, arguments: &[&str]) -> String {
    let run = cargo_bin_cmd!().current_dir(folder).args(arguments).output().unwrap();
    assert!(run.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}

#[test]
fn the_reference_is_current() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/builtins.md"));
    assert!(
        page.unwrap().replace("\r\n", "\n") == run_in(&TempDir::new().unwrap(), &["--reference"]),
        "run: cargo run -- --reference > docs/builtins.md"
    );
}

#[test]
fn saved_values_open_in_another_run() {
    let folder = TempDir::new().unwrap();
    let values = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/scripts/support/values.inv");
    let save = "PrintFileMagma(\"all\", values); PrintFileMagma(\"one\", x^2 - y/2);";
    run_in(&folder, &[values, "-e", save]);
    run_in(&folder, &["-e", "v := eval Read(\"all\"); assert v[9] in v[4];"]);
    let rewritten = run_in(&folder, &["-e", "printf \"%m\\n\", eval Read(\"all\");"]);
    assert_eq!(rewritten, std::fs::read_to_string(folder.path().join("all")).unwrap());
    let adopt = "P<x,y> := PolynomialRing(Rationals(), 2); (eval Read(\"one\")) eq x^2 - y/2;";
    assert_eq!(run_in(&folder, &["-e", adopt]), "true\n");
}
