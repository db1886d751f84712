//! An element of a group as a value: its products and its actions.

use std::hash::{Hash, Hasher};

use super::GroupValue;
use crate::builtins::prelude::*;
use crate::group::Perm;
use crate::interp::binary;
use crate::linalg::Matrix;
use crate::poly::RingKind;

#[derive(Clone)]
pub struct GroupElement {
    pub(super) group: GroupValue,
    pub(super) member: Member,
}

/// A permutation or a square matrix, apart from any group.
#[derive(Clone)]
pub(super) enum Member {
    Permutation(Perm),
    Matrix(Rc<RingMatrix>),
}

impl PartialEq for Member {
    fn eq(&self, other: &Member) -> bool {
        match (self, other) {
            (Member::Permutation(g), Member::Permutation(h)) => g == h,
            (Member::Matrix(g), Member::Matrix(h)) => g.entries == h.entries,
            _ => false,
        }
    }
}

impl Member {
    pub fn matrix(ring: &AnyRing, entries: Matrix<Elem>) -> Member {
        Member::Matrix(Rc::new(RingMatrix { ring: ring.clone(), entries }))
    }

    /// A matrix if there is a ring, and else a permutation.
    pub fn identity(ring: Option<&AnyRing>, degree: usize) -> Member {
        match ring {
            Some(ring) => Member::matrix(ring, Matrix::identity(ring, degree)),
            None => Member::Permutation(Perm::identity(degree)),
        }
    }

    /// What a user wrote: a matrix if there is a ring, and else a permutation.
    pub fn read(ring: Option<&AnyRing>, degree: usize, value: &Value) -> Result<Member> {
        if let Some(ring) = ring {
            return Ok(Member::matrix(ring, RingMatrix::coerce(ring, degree, degree, value)?));
        }
        let g = match (value, value.downcast::<GroupElement>().and_then(GroupElement::permutation))
        {
            (_, Some(g)) => g.clone(),
            (Value::Int(n), _) if n.is_one() => Perm::identity(degree),
            (Value::Cycles(cycles), _) => {
                let points = |cycle: &Vec<usize>| cycle.iter().map(|&point| point.into()).collect();
                Perm::from_user_cycles(degree, &cycles.iter().map(points).collect::<Vec<_>>())?
            }
            (Value::Sequence(images), _) => {
                let count = images.len();
                ensure!(
                    count == degree,
                    "a permutation of degree {degree} has {degree} images, not {count}"
                );
                Perm::from_user_images(&value.to::<Vec<Integer>>()?)?
            }
            _ => bail!("expected a permutation, found {}", value.described()),
        };
        ensure!(g.degree() == degree, "the permutation has degree {}, not {degree}", g.degree());
        Ok(Member::Permutation(g))
    }

    /// Both lie in one group.
    pub fn mul(&self, other: &Member) -> Member {
        match (self, other) {
            (Member::Permutation(g), Member::Permutation(h)) => Member::Permutation(g.mul(h)),
            (Member::Matrix(g), Member::Matrix(h)) => {
                Member::matrix(&g.ring, g.entries.mul(&g.ring, &h.entries))
            }
            _ => unreachable!("the factors lie in one group"),
        }
    }

    pub fn inverse(&self) -> Member {
        match self {
            Member::Permutation(g) => Member::Permutation(g.inverse()),
            Member::Matrix(g) => {
                Member::matrix(&g.ring, g.entries.inverse(&g.ring).expect("it lies in a group"))
            }
        }
    }

    pub fn conjugate(&self, by: &Member) -> Member {
        by.inverse().mul(self).mul(by)
    }

    fn pow(&self, exponent: &Integer) -> Result<Member> {
        Ok(match self {
            Member::Permutation(g) => Member::Permutation(g.pow(exponent)),
            Member::Matrix(_) if exponent.is_negative() => self.inverse().pow(&exponent.abs())?,
            Member::Matrix(g) => {
                let power =
                    binary(Op::Pow, &Value::Matrix(g.clone()), &Value::int(exponent.clone()));
                Member::Matrix(power?.to()?)
            }
        })
    }
}

impl GroupElement {
    pub fn permutation(&self) -> Option<&Perm> {
        if let Member::Permutation(g) = &self.member { Some(g) } else { None }
    }

    pub(super) fn is_identity(&self) -> bool {
        self.member == self.group.identity().member
    }

    /// The other operand as an element: of its own group, or of the ambient one.
    pub(super) fn partner(&self, other: &Value) -> Result<GroupElement> {
        if let Some(other) = other.downcast::<GroupElement>() {
            return Ok(other.clone());
        }
        let group = match other {
            Value::Matrix(g) => GroupValue::general_linear(&g.ring, self.group.degree()),
            _ => self.group.ambient(),
        };
        Ok(group.element(group.member(other)?))
    }

    /// A group that holds both, and the two in it.
    pub(super) fn beside(&self, other: &Value) -> Result<(GroupValue, Member, Member)> {
        let other = self.partner(other)?;
        let Some(group) = self.group.common(&other.group) else {
            let (a, b) = (self.group.heading(), other.group.heading());
            bail!("elements of {a} and of {b} lie in no common group")
        };
        let within = |g: &GroupElement| match (&g.member, group.ring()) {
            (Member::Matrix(g), Some(ring)) if *ring != g.ring => {
                g.over(ring).map(|entries| Member::matrix(ring, entries))
            }
            (member, _) => Ok(member.clone()),
        };
        let (g, h) = (within(self)?, within(&other)?);
        Ok((group, g, h))
    }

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

/// A point as the user writes it, counted from 0.
pub(super) fn point(value: &Value, degree: usize) -> Result<u32> {
    match value.as_small() {
        Some(point) if (1..=degree as i64).contains(&point) => Ok(point as u32 - 1),
        _ => bail!("the group acts on the points 1..{degree}, and not on {}", value.brief()),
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
            Member::Permutation(g) if g.is_identity() => "Id($)".into(),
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
                Some(Member::read(None, g.degree(), other)? == self.member)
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

impl GroupValue {
    /// The element with a matrix that is known to lie in the group.
    pub fn element_with_matrix(&self, ring: &AnyRing, entries: Matrix<Elem>) -> Value {
        Value::object(GroupElement { group: self.clone(), member: Member::matrix(ring, entries) })
    }
}
