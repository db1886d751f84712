//! Scripts as people save and paste them, and the files that we write.

use std::fs;

use assert_cmd::assert::Assert;
use assert_cmd::cargo::cargo_bin_cmd;

const CLEAN: &str = "// café\nP<x> := PolynomialRing(Integers());\nprint \"né\", x - 1234;\n";

fn run_saved(bytes: &[u8]) -> Assert {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("saved.inv");
    fs::write(&path, bytes).unwrap();
    cargo_bin_cmd!().arg(path).assert()
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let marked = format!("\u{feff}{CLEAN}");
    let continued = CLEAN.replace("1234", "12\\\n34");
    let texts = [
        CLEAN.into(),
        marked.clone(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(' ', "\t"),
        CLEAN.trim_end().into(),
        format!("#!/usr/bin/env gordan\n{CLEAN}"),
        format!("\u{feff}#!/usr/bin/env gordan\r\n{CLEAN}"),
        continued.replace('\n', "\r\n"),
        continued,
        CLEAN.replace('-', "\u{2212}").replace(' ', "\u{a0}"),
    ];
    let encoded: [Vec<u8>; 4] = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        CLEAN.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        run_saved(&bytes).success().stdout("né x - 1234\n");
    }
    run_saved(b"\"\x80 \x93\x9f\x94\";").success().stdout("€ “Ÿ”\n");
}

#[test]
fn typeset_characters_are_named() {
    for (bytes, name) in [
        ("print “a”;".as_bytes(), "(U+201C), a curly quote"),
        (b"print \x93a\x94;", "(U+201C), a curly quote"),
        ("3 – 1;".as_bytes(), "(U+2013), a dash"),
        ("3 × 1;".as_bytes(), "(U+00D7), a multiplication sign"),
        ("3 +\u{200b} 1;".as_bytes(), "(U+200B), which is invisible"),
    ] {
        let outcome = run_saved(bytes).code(1);
        let errors = String::from_utf8_lossy(&outcome.get_output().stderr);
        assert!(errors.contains(name), "{errors}");
    }
}

/// The limit on the size of files stands for a disk that fills up.
#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("result");
    fs::write(&path, "old").unwrap();
    let output = std::process::Command::new("sh")
        .args(["-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_gordan")])
        .args(["-e", "Write(\"result\", \"a\"^100000 : Overwrite);"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"), "{output:?}");
    assert_eq!(fs::read_to_string(path).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
