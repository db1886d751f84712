//! Named permutation groups: the transitive groups, the Mathieu groups and the projective groups.

use itertools::Itertools;

use super::{LinearGroup, Perm, PermGroup, geometries};
use crate::arith::Integer;
use crate::control::{Error, Result};

const TRANSITIVE: &str = include_str!("data/transitive.txt");
const MAX_TRANSITIVE_DEGREE: usize = 12;

pub(super) fn numbers(text: &str) -> impl Iterator<Item = u32> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|word| word.parse().ok())
}

fn transitive_entries(degree: usize) -> Result<impl Iterator<Item = &'static str>> {
    if !(1..=MAX_TRANSITIVE_DEGREE).contains(&degree) {
        return Err(Error::invalid(format!(
            "the list of transitive groups covers the degrees 1..{MAX_TRANSITIVE_DEGREE}, and not {degree}"
        )));
    }
    let start = format!("<{degree},");
    Ok(TRANSITIVE.lines().filter(move |line| line.starts_with(&start)))
}

pub fn transitive_count(degree: usize) -> Result<usize> {
    Ok(transitive_entries(degree)?.count())
}

/// `number` counts from 1.
pub fn transitive(degree: usize, number: usize) -> Result<PermGroup> {
    let Some(entry) = transitive_entries(degree)?.nth(number.wrapping_sub(1)) else {
        let count = transitive_count(degree)?;
        return Err(Error::invalid(format!(
            "the transitive groups of degree {degree} have the numbers 1..{count}, and not {number}"
        )));
    };
    let fields = numbers(entry).collect_vec();
    let generator = |images: &[u32]| Perm::new(images.iter().map(|point| point - 1).collect());
    Ok(PermGroup::with_order(
        degree,
        fields[3..].chunks(degree).map(generator).collect(),
        fields[2].into(),
    ))
}

/// In its natural action, by the classical generators.
pub fn mathieu(name: &str) -> Result<PermGroup> {
    const M12: [&str; 3] =
        ["(1,2,3,4,5,6,7,8,9,10,11)", "(3,7,11,8)(4,10,5,6)", "(1,12)(2,11)(3,6)(4,8)(5,9)(7,10)"];
    const M22: [&str; 3] = [
        "(1,2,3,4,5,6,7,8,9,10,11)(12,13,14,15,16,17,18,19,20,21,22)",
        "(1,4,5,9,3)(2,8,10,7,6)(12,15,16,20,14)(13,19,21,18,17)",
        "(1,21)(2,10,8,6)(3,13,4,17)(5,19,9,18)(11,22)(12,14,16,20)",
    ];
    const M24: [&str; 3] = [
        "(1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23)",
        "(3,17,10,7,9)(4,13,14,19,5)(8,18,11,12,23)(15,20,22,21,16)",
        "(1,24)(2,23)(3,12)(4,16)(5,18)(6,10)(7,20)(8,14)(9,21)(11,17)(13,22)(15,19)",
    ];
    let (degree, generators) = match name {
        "M11" => (11, &M12[..2]),
        "M12" => (12, &M12[..]),
        "M22" => (22, &M22[..]),
        "M23" => (23, &M24[..2]),
        "M24" => (24, &M24[..]),
        _ => {
            return Err(Error::invalid(format!(
                "there is no group named \"{name}\": the names are M11, M12, M22, M23 and M24"
            )));
        }
    };
    let read = |text: &&str| {
        let cycles =
            text.split_terminator(')').map(|cycle| numbers(cycle).map(Integer::from).collect());
        Perm::from_user_cycles(degree, &cycles.collect_vec())
    };
    Ok(PermGroup::new(degree, generators.iter().map(read).try_collect()?))
}

/// The element of each atom of a formula such as "A4B2" or "CH3OH".
fn atoms(formula: &str) -> Result<Vec<&str>> {
    const MAX_ATOMS: usize = 1000;
    let (mut rest, mut atoms) = (formula, Vec::new());
    while !rest.is_empty() {
        let Some(tail) = rest.strip_prefix(|c: char| c.is_ascii_uppercase()) else {
            return Err(Error::invalid(format!(
                "expected an element with its count, as in \"A4B2\" or \"CH4\", at \"{rest}\""
            )));
        };
        let counted = tail.trim_start_matches(|c: char| c.is_ascii_lowercase());
        let after = counted.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &counted[..counted.len() - after.len()];
        let count = if digits.is_empty() { 1 } else { digits.parse().unwrap_or(usize::MAX) };
        if count > MAX_ATOMS - atoms.len() {
            return Err(Error::limit(format!("the molecule has more than {MAX_ATOMS} atoms")));
        }
        atoms.extend(std::iter::repeat_n(&rest[..rest.len() - counted.len()], count));
        rest = after;
    }
    Ok(atoms)
}

/// The permutations of like atoms, on the distances (1,2), (1,3), ..., (2,3), ...
pub fn molecular(formula: &str) -> Result<PermGroup> {
    let atoms = atoms(formula)?;
    let n = atoms.len();
    if n < 2 {
        return Err(Error::invalid("a molecule needs two atoms to have a distance"));
    }
    let pairs = (0..n).array_combinations::<2>().collect_vec();
    let mut generators = Vec::new();
    for element in atoms.iter().unique() {
        let like = atoms.iter().positions(|atom| atom == element).collect_vec();
        for g in super::standard::symmetric(like.len()).generators() {
            let image = |atom: usize| {
                like.binary_search(&atom).map_or(atom, |k| like[g.image(k as u32) as usize])
            };
            let moved = |k: usize| {
                let [a, b] = pairs[k].map(image);
                pairs.binary_search(&[a.min(b), a.max(b)]).expect("it is a pair")
            };
            generators.push(Perm::from_fn(pairs.len(), moved));
        }
    }
    generators.retain(|g| !g.is_identity());
    Ok(PermGroup::new(pairs.len(), generators))
}

/// The action of GL or SL over a finite field on the lines through the origin.
pub fn projective(linear: &LinearGroup, is_semilinear: bool) -> Result<PermGroup> {
    let (field, n) = (&linear.ring, linear.degree);
    let degree = geometries::field_degree(field, n, true)?;
    if n == 1 {
        return Ok(PermGroup::new(1, Vec::new()));
    }
    let group = linear.generated()?.expect("a finite field has generators");
    let action = geometries::projective_action(&group, is_semilinear)?;
    let units = field.size().unwrap_or_default() - Integer::ONE;
    let scalars = if linear.is_special { units.gcd(&n.into()) } else { units };
    let order = group.order()? / scalars * Integer::from(if is_semilinear { degree } else { 1 });
    Ok(PermGroup::with_order(action.degree(), action.generators().to_vec(), order))
}
