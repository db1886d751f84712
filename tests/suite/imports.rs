//! The files of a folder of builtins import each other in no circle.

use std::collections::BTreeMap;
use std::path::Path;

/// For each file of the folder, what it names after `super::`.
fn imports(folder: &str) -> BTreeMap<String, Vec<String>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/builtins").join(folder);
    let mut imports = BTreeMap::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        let first_word = |rest: &str| {
            rest.chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect::<String>()
        };
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        imports.insert(name, text.split("super::").skip(1).map(first_word).collect());
    }
    imports
}

/// An import of anything but a file counts as a circle too, since `mod.rs` could hide one.
fn assert_no_circle(folder: &str) {
    let (mut waiting, mut ordered) = (imports(folder), Vec::new());
    while let Some((name, _)) =
        waiting.iter().find(|(_, used)| used.iter().all(|file| ordered.contains(file)))
    {
        ordered.push(name.clone());
        waiting.retain(|name, _| !ordered.contains(name));
    }
    assert!(waiting.is_empty(), "these files wait for each other: {waiting:?}");
}

#[test]
fn groups_have_no_circle() {
    assert_no_circle("groups");
}

#[test]
fn lattices_have_no_circle() {
    assert_no_circle("lattices");
}
