//! Identifiers that every target accepts, in place of users' names.

use rustc_hash::FxHashSet;

use crate::builtins::prelude::*;

/// Those that no target reserves.
const GREEK: [&str; 17] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "eta", "theta", "kappa", "mu", "nu", "xi", "rho",
    "sigma", "tau", "phi", "chi", "omega",
];

/// The targets reserve thousands of words, but none that is one letter with digits, and hardly any
/// that ends in 0. Macaulay2 calls its outputs o1, o2, ..., and O is the error term of Sage.
fn identifier(name: &str) -> String {
    let plain: String =
        name.replace('$', "x").chars().filter(char::is_ascii_alphanumeric).collect();
    let stem = plain.trim_end_matches(|c: char| c.is_ascii_digit());
    if !stem.starts_with(|c: char| c.is_ascii_alphabetic()) || stem == "o" || plain == "O" {
        format!("v{plain}")
    } else if stem.len() == 1 || GREEK.contains(&stem) {
        plain
    } else {
        plain + "0"
    }
}

/// Gives distinct generators distinct identifiers.
#[derive(Default)]
pub struct Names {
    of_rings: Vec<(AnyRing, Vec<String>)>,
    taken: FxHashSet<String>,
    changes: Vec<String>,
}

impl Names {
    pub fn fresh(&mut self, wish: &str) -> String {
        self.unused(identifier(wish))
    }

    fn unused(&mut self, mut name: String) -> String {
        if self.taken.contains(&name) {
            let mut numbered = (2..).map(|number| format!("{name}n{number}"));
            name = numbered.find(|other| !self.taken.contains(other)).expect("numbers never end");
        }
        self.taken.insert(name.clone());
        name
    }

    /// Names the generators of the rings, and of those that they are built on. `is_reserved` tells
    /// which identifiers this target alone keeps for itself.
    pub fn of_rings(rings: &[AnyRing], is_reserved: fn(&str) -> bool) -> Names {
        let mut names = Names::default();
        for ring in rings.iter().flat_map(|ring| super::tree::tower(ring).into_iter().rev()) {
            if names.of_rings.iter().any(|(known, _)| *known == ring) {
                continue;
            }
            let mut given = Vec::new();
            for own in ring.names() {
                let is_root = own.starts_with('$') && ring.defining_polynomial().is_some();
                let mut wish = identifier(if is_root { "a" } else { &own });
                if is_reserved(&wish) {
                    wish.insert(0, 'v');
                }
                let name = names.unused(wish);
                if name != own && !own.starts_with('$') {
                    names.changes.push(format!("{name} is \"{}\"", own.escape_default()));
                }
                given.push(name);
            }
            names.of_rings.push((ring, given));
        }
        names
    }

    pub fn of(&self, ring: &AnyRing) -> Vec<String> {
        let found = self.of_rings.iter().find(|(known, _)| known == ring);
        found.map_or_else(Vec::new, |(_, names)| names.clone())
    }

    /// Comment lines that say which names had to change.
    pub fn legend(&self, comment: &str) -> Vec<String> {
        self.changes.iter().map(|change| format!("{comment} {change}")).collect()
    }
}
