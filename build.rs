//! The standard library and the tours are embedded, so a change to them calls for a new build.

fn main() {
    println!("cargo::rerun-if-changed=stdlib");
    println!("cargo::rerun-if-changed=examples");
}
