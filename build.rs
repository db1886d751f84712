//! The standard library is embedded, so a change to it calls for a new build.

fn main() {
    println!("cargo::rerun-if-changed=stdlib");
}
