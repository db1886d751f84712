//! What the language's operators do with an element of a group: its products and its actions.

use std::hash::{Hash, Hasher};

use super::member::{Member, point};
use super::membership::read_member;
use super::value::GroupElement;
use crate::builtins::prelude::*;
use crate::group::Perm;
use crate::interp::binary;
use crate::poly::RingKind;

impl GroupElement {
    /// `value^self`, for what the operators do not reach through the matrix or entry by entry.
    fn act(&self, value: &Value) -> Result<Option<Value>> {
        let this = || Value::object(self.clone());
        Ok(Some(match (&self.member, value) {
            (_, Value::Tuple(entries)) => Value::tuple(
                entries.iter().map(|x| binary(Op::Pow, x, &this())).collect::<Result<_>>()?,
            ),
            (Member::Permutation(g), Value::Int(_)) => {
                Value::int(g.image(point(value, g.degree())?) + 1)
            }
            (Member::Permutation(g), Value::Vector(v)) => {
                let (degree, length) = (g.degree(), v.entries.len());
                ensure!(
                    degree == length,
                    "a permutation of degree {degree} cannot act on a vector of length {length}"
                );
                let mut image = v.entries.clone();
                g.permute(&v.entries, &mut image);
                Value::vector(&v.ring, image)
            }
            (Member::Permutation(g), Value::Element(f)) if f.ring.polys().is_some() => {
                permute_variables(f, g)?
            }
            _ => return Ok(None),
        }))
    }
}

fn permute_variables(f: &Element, g: &Perm) -> Result<Value> {
    let (ring, degree, rank) = (&f.ring, g.degree(), f.ring.generator_count());
    ensure!(degree == rank, "a permutation of degree {degree} cannot act on {rank} variables");
    let places: Vec<usize> = g.images().iter().map(|&place| place as usize).collect();
    let image = match ring.kind() {
        RingKind::Polynomial(polys, _) => polys.rename(f.value.poly(), &places).into(),
        RingKind::Fractions(field, _) => {
            let (f, rename) = (f.value.fraction(), |f| field.polys().rename(f, &places));
            field.coprime_fraction(rename(&f.numerator), rename(&f.denominator)).into()
        }
        _ => bail!("a permutation acting on a quotient ring is not supported"),
    };
    Ok(Value::element(ring, image))
}

impl Object for GroupElement {
    fn type_name(&self) -> &'static str {
        if self.permutation().is_some() { "GrpPermElt" } else { "GrpMatElt" }
    }

    fn show(&self) -> String {
        match &self.member {
            Member::Permutation(g) if g.is_identity() => {
                format!("Id({})", self.group.name().get().map_or("$", String::as_str))
            }
            Member::Permutation(g) => g.to_string(),
            Member::Matrix(g) => g.show(),
        }
    }

    fn code(&self) -> Result<Option<String>> {
        let member = self.member.code()?;
        Ok(self.group.ambient().constructor()?.map(|group| format!("{group}!{member}")))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(g) = self.permutation() else { return Ok(None) };
        Ok(match other.downcast::<GroupElement>() {
            Some(other) => other.permutation().filter(|h| h.degree() == g.degree()).map(|h| g == h),
            None if matches!(other, Value::Cycles(_)) => {
                Some(read_member(None, g.degree(), other)? == self.member)
            }
            None => None,
        })
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        match &self.member {
            Member::Permutation(g) => g.hash(&mut state),
            Member::Matrix(g) => g.entries.hash(&mut state),
        }
    }

    fn parent(&self) -> Option<Value> {
        Some(Value::object(self.group.clone()))
    }

    fn underlying(&self) -> Option<Value> {
        if let Member::Matrix(g) = &self.member { Some(Value::Matrix(g.clone())) } else { None }
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let is_element = other.downcast::<GroupElement>().is_some()
            || matches!(other, Value::Cycles(_)) && self.permutation().is_some();
        if is_element && matches!(op, Op::Mul | Op::Div | Op::Pow | Op::Lt) {
            let (group, g, h) = self.beside(other)?;
            let (g, h) = if side == Side::Left { (g, h) } else { (h, g) };
            let member = match (op, &g, &h) {
                (Op::Mul, ..) => g.mul(&h),
                (Op::Div, ..) => g.mul(&h.inverse()),
                (Op::Pow, ..) => g.conjugate(&h),
                (_, Member::Permutation(g), Member::Permutation(h)) => {
                    return Ok(Some(Value::Bool(g < h)));
                }
                _ => return Ok(None),
            };
            return Ok(Some(Value::object(group.element(member))));
        }
        match (op, side, other) {
            (Op::Pow, Side::Left, Value::Int(exponent)) => {
                Ok(Some(Value::object(self.group.element(self.member.pow(exponent)?))))
            }
            (Op::Pow, Side::Left, Value::Matrix(_)) => {
                self.binary(op, side, &Value::object(self.partner(other)?))
            }
            (Op::Pow, Side::Right, _) => self.act(other),
            _ => Ok(None),
        }
    }
}
