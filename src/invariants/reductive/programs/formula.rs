//! A covariant as a short formula.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::covariant::{Covariant, Operation, Part, Recipe};
use super::setting::Setting;
use crate::arith::sorting::Ordered;
use crate::rep::Triple;

/// A product of powers, from their exponents and their bases.
fn word<'a>(powers: impl Iterator<Item = (usize, &'a str)>) -> String {
    let power = |(count, letter): (usize, &str)| {
        if count == 1 { letter.into() } else { format!("{letter}^{count}") }
    };
    powers.map(power).join("*")
}

/// The last of some covariants, each after its factors, as a monomial in the leaves.
fn monomial(nodes: &[&Covariant]) -> String {
    let mut exponents = FxHashMap::from_iter([(nodes[nodes.len() - 1].address(), 1)]);
    let mut powers = Vec::new();
    for node in nodes.iter().rev() {
        let exponent: usize = exponents[&node.address()];
        for factor in node.factors() {
            *exponents.entry(factor.address()).or_default() += exponent;
        }
        powers.extend(node.leaf().map(|leaf| (leaf.number, exponent, &leaf.name[..])));
    }
    word(powers.into_iter().ordered().map(|(_, exponent, name)| (exponent, name)))
}

/// The names of the leaves, from left to right.
fn letters<'a>(node: &'a Covariant, all: &mut Vec<&'a str>) {
    match &node.recipe {
        Recipe::Linear(leaf, _) => all.push(&leaf.name),
        Recipe::Product(factors, ..) => factors.iter().for_each(|factor| letters(factor, all)),
    }
}

fn bracket(setting: &Setting, triple: &Triple, a: &str, b: &str) -> String {
    let labels = setting.datum().labels();
    let is_scalar = |weight: &[i32]| labels.iter().all(|&place| weight[place] == 0);
    if is_scalar(&triple.left) || is_scalar(&triple.right) {
        return format!("{a}*{b}");
    }
    if let [place] = labels[..] {
        return format!(
            "({a}, {b})_{}",
            (triple.left[place] + triple.right[place] - triple.result[place]) / 2
        );
    }
    if is_scalar(&triple.result) {
        return format!("<{a}, {b}>");
    }
    let copy = if triple.copy == 0 { String::new() } else { format!("#{}", triple.copy + 1) };
    format!("[{a}, {b}]_({}){copy}", labels.iter().map(|&place| triple.result[place]).join(","))
}

/// A covariant that is used twice gets a name.
pub fn formula(setting: &Setting, root: &Covariant, part: Part) -> String {
    let nodes = Covariant::closure([root]);
    let is_monomial =
        nodes.iter().filter_map(|node| node.leaf()).all(|leaf| leaf.forms[0].rows.len() == 1);
    let (mut text, mut definitions) = (String::new(), Vec::new());
    if let Recipe::Product(_, Operation::Trace(_), _) = root.recipe {
        let mut all = Vec::new();
        letters(root, &mut all);
        text = format!("tr({})", word(all.into_iter().dedup_with_count()));
    } else if is_monomial && root.degree() > 1 {
        text = monomial(&nodes);
    } else {
        let uses =
            nodes.iter().flat_map(|node| node.factors()).counts_by(|factor| factor.address());
        let mut texts = FxHashMap::<usize, String>::default();
        for node in nodes {
            text = match &node.recipe {
                Recipe::Linear(leaf, _) => leaf.name.clone(),
                Recipe::Product([a, b], Operation::Coupling(triple), _) => {
                    bracket(setting, triple, &texts[&a.address()], &texts[&b.address()])
                }
                Recipe::Product(..) => unreachable!("matrices are multiplied only inside a trace"),
            };
            if !node.factors().is_empty() && uses.get(&node.address()) > Some(&1) {
                let name = format!("c{}", definitions.len() + 1);
                definitions.push(format!(
                    " where {name} is {}",
                    std::mem::replace(&mut text, name.clone())
                ));
            }
            texts.insert(node.address(), text.clone());
        }
    }
    text = match part {
        Part::Whole => text,
        Part::Real => format!("Re({text})"),
        Part::Imaginary => format!("Im({text})"),
    };
    if setting.cosets.len() > 1 {
        text = format!("Average({text})");
    }
    definitions.into_iter().rev().fold(text, |text, definition| text + &definition)
}
