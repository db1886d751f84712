//! The text of `%m` that earlier releases wrote must open in every later one. So a file in
//! tests/stored never changes: a new format gets a new file.

use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;

fn passes(arguments: &[&str]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored");
    cargo_bin_cmd!().args(arguments).current_dir(folder).assert().success().stderr("");
}

#[test]
fn format_1_equals_the_values_that_it_was_written_from() {
    passes(&["format-1.inv"]);
}

/// Here the workspace has no rings to offer, so the text must build its own.
#[test]
fn format_1_opens_in_an_empty_workspace() {
    let script = r#"
        load "format-1.m";
        assert #stored eq 25 and stored[1] eq 2^100;
        P := Parent(stored[8]);
        assert stored[8] eq P.1^2*P.2 - P.3/2 and Sprint(stored[8]) eq "x^2*y - 1/2*z";
        assert stored[14] eq ideal<P | P.1*P.2, P.3^3 - P.1>;
        assert #stored[18] eq 10 and #stored[19] eq 10;
        assert FundamentalInvariants(stored[22]) eq stored[21];
    "#;
    passes(&["-e", script]);
}
