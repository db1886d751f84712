//! Named permutation groups: the transitive groups, the Mathieu groups and the projective groups.

use itertools::Itertools;

use super::{LinearGroup, Perm, PermGroup, orbit};
use crate::arith::{Integer, Ring};
use crate::control::{Error, Result};
use crate::linalg::Matrix;
use crate::poly::Elem;

const TRANSITIVE: &str = include_str!("data/transitive.txt");
const MAX_TRANSITIVE_DEGREE: usize = 12;

fn numbers(text: &str) -> impl Iterator<Item = u32> {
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

/// The action of GL or SL over a finite field on the lines through the origin.
pub fn projective(linear: &LinearGroup) -> Result<PermGroup> {
    let (field, n) = (&linear.ring, linear.degree);
    let Some(size) = field.size().filter(|_| field.is_field()) else {
        return Err(Error::invalid("a projective group needs a finite field"));
    };
    let units = &size - Integer::ONE;
    if n > 32 || (size.pow(n as u64) - Integer::ONE) / &units > Perm::MAX_DEGREE.into() {
        return Err(Error::limit(format!(
            "the projective space has more than {} points",
            Perm::MAX_DEGREE
        )));
    }
    if n == 1 {
        return Ok(PermGroup::new(1, Vec::new()));
    }
    let group = linear.generated()?.expect("a finite field has generators");
    let act = |line: &Vec<Elem>, g: &Matrix<Elem>| {
        let image = g.left_mul(field, line);
        let scale = image.iter().find_map(|a| field.inverse(a)).expect("the matrix is invertible");
        image.iter().map(|a| field.mul(a, &scale)).collect()
    };
    let start = (0..n).map(|i| field.int((i == 0).into())).collect();
    let lines = orbit(start, group.generators(), act, usize::MAX).unwrap_or_default();
    let permutation = |g| {
        Perm::from_fn(lines.len(), |i| {
            lines.get_index_of(&act(&lines[i], g)).expect("orbits are closed")
        })
    };
    let scalars = if linear.is_special { units.gcd(&n.into()) } else { units };
    Ok(PermGroup::with_order(
        lines.len(),
        group.generators().iter().map(permutation).collect(),
        group.order()? / scalars,
    ))
}
