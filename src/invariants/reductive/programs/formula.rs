//! A covariant as a short formula.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::covariant::{Covariant, Operation, Part, Recipe};
use super::setting::Setting;
use crate::rep::Triple;

/// A product of powers.
fn word<'a>(letters: impl Iterator<Item = &'a str>) -> String {
    let power = |(count, letter): (usize, &str)| {
        if count == 1 { letter.into() } else { format!("{letter}^{count}") }
    };
    letters.dedup_with_count().map(power).join("*")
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
        text = format!("tr({})", word(all.into_iter()));
    } else if is_monomial
        && root.degree() > 1
        && setting.blocks.iter().all(|block| block.len() == 1)
    {
        let powers = setting.blocks.iter().zip(&root.multidegree);
        text = word(
            powers.flat_map(|(block, &d)| std::iter::repeat_n(&block[0].name[..], d as usize)),
        );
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
