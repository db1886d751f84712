//! Each layer of `src` uses only those before it, and cites only what the bibliography lists.

use std::collections::BTreeSet;
use std::path::Path;

const LAYERS: [&str; 15] = [
    "control",
    "arith",
    "drawing",
    "linalg",
    "poly",
    "groebner",
    "differential",
    "lattice",
    "group",
    "rep",
    "invariants",
    "syntax",
    "interp",
    "builtins",
    "shell",
];

/// The parts of `src/invariants`, which are ordered in the same way.
const INVARIANTS: [&str; 18] = [
    "substitution",
    "affine",
    "guard",
    "graded",
    "presentation",
    "program",
    "circuit",
    "ring",
    "finite",
    "equations",
    "field",
    "reductive",
    "recognize",
    "algebraic",
    "modules",
    "automorphisms",
    "multiplicative",
    "choice",
];

/// `forbidden` has paths from the root of the crate.
fn check(folder: &Path, forbidden: &[String]) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            check(&path, forbidden);
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        assert!(
            !text.contains("crate::{"),
            "{} hides its layers in a nested import",
            path.display()
        );
        for layer in forbidden {
            let is_used =
                [":", ";", " "].iter().any(|next| text.contains(&format!("crate::{layer}{next}")));
            assert!(!is_used, "{} uses the layer {layer}", path.display());
        }
    }
}

#[test]
fn each_layer_uses_only_earlier_ones() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let folders =
        std::fs::read_dir(&source).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir());
    assert_eq!(folders.count(), LAYERS.len(), "every folder of src is a listed layer");
    for (index, layer) in LAYERS.iter().enumerate() {
        // The syntax knows no algebra.
        let first_forbidden = if *layer == "syntax" { 1 } else { index + 1 };
        let others = LAYERS[first_forbidden..].iter().filter(|other| *other != layer);
        let forbidden: Vec<_> = others.map(|other| other.to_string()).collect();
        check(&source.join(layer), &forbidden);
    }
}

#[test]
fn each_part_of_invariants_uses_only_earlier_ones() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/invariants");
    assert_eq!(
        std::fs::read_dir(&source).unwrap().count(),
        INVARIANTS.len() + 1,
        "every part is listed"
    );
    for (index, part) in
        INVARIANTS.iter().enumerate().filter(|(_, part)| source.join(part).is_dir())
    {
        let later = INVARIANTS[index + 1..].iter().map(|other| format!("invariants::{other}"));
        check(&source.join(part), &later.collect::<Vec<_>>());
    }
}

fn cited_keys(folder: &Path, keys: &mut BTreeSet<String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            cited_keys(&path, keys);
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let comments = text.lines().filter(|line| line.trim_start().starts_with("//"));
        let words = comments
            .flat_map(|line| line.split('[').skip(1))
            .flat_map(|rest| rest.split([']', ',']).next());
        let is_key = |word: &&str| {
            let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
            word.len() == letters.len() + 2
                && letters.len() > 1
                && letters.starts_with(char::is_uppercase)
        };
        keys.extend(words.filter(is_key).map(String::from));
    }
}

#[test]
fn the_bibliography_has_just_the_keys_that_are_cited() {
    let (checkout, mut cited) = (Path::new(env!("CARGO_MANIFEST_DIR")), BTreeSet::new());
    cited_keys(&checkout.join("src"), &mut cited);
    let page = std::fs::read_to_string(checkout.join("docs/bibliography.md")).unwrap();
    let keys = page.lines().filter_map(|line| line.strip_prefix("| ")?.split(' ').next());
    assert_eq!(cited, keys.filter(|key| *key != "key").map(String::from).collect());
}
