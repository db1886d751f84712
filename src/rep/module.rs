//! A module as the way that it was built. Its weights and matrices are found when they are wanted.

use std::sync::Arc;

use super::subquotient::Subquotient;
use super::{Kind, Part, ReductiveGroup};
use crate::arith::Integer;
use crate::control::{Error, Result};
use crate::group::root_datum::Weight;

/// A monomial in more variables than this takes a quarter of a megabyte.
const MAX_DIMENSION: usize = 1 << 16;
/// The most operations, and the most that are nested, in the making of one module.
const MAX_SIZE: usize = 1 << 18;
const MAX_DEPTH: usize = 500;

/// The first number of a variant is that of a factor of the group.
pub enum Shape {
    Trivial,
    /// Of a classical or a finite factor.
    Standard(usize),
    /// A power of the determinant of the standard module.
    Determinant(usize, i32),
    /// With a highest weight of the factor, and the basis of [`super::Irreducibles`].
    Irreducible(usize, Weight),
    Subquotient(usize, Subquotient),
    Dual(Module),
    /// No summand is a sum.
    Sum(Vec<Module>),
    Tensor(Module, Module),
    Symmetric(Module, usize),
    Exterior(Module, usize),
}

#[derive(Clone)]
pub struct Module(Arc<Data>);

struct Data {
    group: ReductiveGroup,
    shape: Shape,
    dimension: usize,
    /// Bit i says whether factor i occurs.
    factors: u128,
    size: usize,
    depth: usize,
}

/// The binomial coefficient, or a lower bound on it that is above every limit.
fn choose(n: usize, k: usize) -> Integer {
    match n.checked_sub(k) {
        Some(rest) => Integer::from(n).binomial(k.min(rest).min(1000) as u64),
        None => Integer::ZERO,
    }
}

pub(super) fn fitting(dimension: &Integer) -> Result<usize> {
    dimension.to_usize().filter(|&n| n <= MAX_DIMENSION).ok_or_else(|| {
        let size =
            if dimension.bits() < 200 { dimension.to_string() } else { "above 10^60".into() };
        Error::limit(format!(
            "the module is too large: its dimension is {size}, and the limit is {MAX_DIMENSION}"
        ))
    })
}

impl Shape {
    fn operands(&self) -> Vec<&Module> {
        match self {
            Shape::Dual(m) | Shape::Symmetric(m, _) | Shape::Exterior(m, _) => vec![m],
            Shape::Subquotient(_, own) => vec![&own.ambient],
            Shape::Tensor(a, b) => vec![a, b],
            Shape::Sum(all) => all.iter().collect(),
            _ => vec![],
        }
    }
}

impl Module {
    pub(super) fn new(group: &ReductiveGroup, shape: Shape) -> Result<Self> {
        let factor = |number: &usize| &group.factors()[*number];
        let dimension = fitting(&match &shape {
            Shape::Trivial | Shape::Determinant(..) => Integer::ONE,
            Shape::Standard(own) => factor(own).degree().into(),
            Shape::Irreducible(own, highest) => factor(own).datum().dimension(highest),
            Shape::Subquotient(_, own) => own.dimension.into(),
            Shape::Dual(m) => m.dimension().into(),
            Shape::Sum(all) => all.iter().map(Module::dimension).sum::<usize>().into(),
            Shape::Tensor(a, b) => Integer::from(a.dimension()) * Integer::from(b.dimension()),
            Shape::Symmetric(_, 0) => Integer::ONE,
            Shape::Symmetric(m, d) => choose(m.dimension().saturating_add(d - 1), *d),
            Shape::Exterior(m, d) => choose(m.dimension(), *d),
        })?;
        let mut factors = match shape {
            Shape::Standard(own) | Shape::Determinant(own, _) | Shape::Irreducible(own, _) => {
                1 << own
            }
            _ => 0,
        };
        let (mut size, mut depth) = (1, 0);
        for operand in shape.operands() {
            if operand.group() != group {
                let name = |g: &ReductiveGroup| format!("{g} over {}", g.field().brief());
                let (a, b) = (name(group), name(operand.group()));
                return Err(Error::invalid(format!(
                    "the modules have different groups: {a}, and {b}"
                )));
            }
            factors |= operand.0.factors;
            size += operand.0.size;
            depth = depth.max(operand.0.depth + 1);
        }
        if size > MAX_SIZE || depth > MAX_DEPTH {
            return Err(Error::limit("the module is built in too many steps"));
        }
        Ok(Module(Arc::new(Data { group: group.clone(), shape, dimension, factors, size, depth })))
    }

    pub fn group(&self) -> &ReductiveGroup {
        &self.0.group
    }

    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    pub fn dimension(&self) -> usize {
        self.0.dimension
    }

    /// Whether a factor of the group has any part in the making of the module.
    pub(super) fn involves(&self, factor: usize) -> bool {
        self.0.factors >> factor & 1 == 1
    }

    /// The numbers of those factors.
    pub(super) fn factors(&self) -> impl Iterator<Item = usize> {
        (0..self.group().factors().len()).filter(|&factor| self.involves(factor))
    }

    pub fn summands(&self) -> &[Module] {
        match self.shape() {
            Shape::Sum(all) => all,
            _ => std::slice::from_ref(self),
        }
    }

    /// Whether the two were built alike.
    pub fn is_same(&self, other: &Module) -> bool {
        use Shape::*;
        let is_alike = match (self.shape(), other.shape()) {
            (Standard(a), Standard(b)) | (Symmetric(_, a), Symmetric(_, b)) => a == b,
            (Exterior(_, a), Exterior(_, b)) => a == b,
            (Determinant(a, m), Determinant(b, n)) => (a, m) == (b, n),
            (Irreducible(a, v), Irreducible(b, w)) => (a, v) == (b, w),
            (Subquotient(_, a), Subquotient(_, b)) => a.part == b.part,
            (Sum(a), Sum(b)) => a.len() == b.len(),
            (Trivial, Trivial) | (Dual(_), Dual(_)) | (Tensor(..), Tensor(..)) => true,
            _ => false,
        };
        is_alike
            && self.group() == other.group()
            && self
                .shape()
                .operands()
                .iter()
                .zip(other.shape().operands())
                .all(|(a, b)| a.is_same(b))
    }

    pub fn trivial(group: &ReductiveGroup) -> Self {
        Module::new(group, Shape::Trivial).expect("it is small")
    }

    pub fn sum(group: &ReductiveGroup, parts: &[Module]) -> Result<Self> {
        fitting(&parts.iter().map(Module::dimension).sum::<usize>().into())?;
        let parts: Vec<Module> = parts.iter().flat_map(Module::summands).cloned().collect();
        match &parts[..] {
            [only] if only.group() == group => Ok(only.clone()),
            _ => Module::new(group, Shape::Sum(parts)),
        }
    }

    /// With the dual basis.
    pub fn dual(&self) -> Result<Self> {
        match self.shape() {
            Shape::Dual(inner) => Ok(inner.clone()),
            Shape::Sum(all) => Module::sum(
                self.group(),
                &all.iter().map(Module::dual).collect::<Result<Vec<_>>>()?,
            ),
            _ => Module::new(self.group(), Shape::Dual(self.clone())),
        }
    }

    pub fn tensor(&self, other: &Module) -> Result<Self> {
        Module::new(self.group(), Shape::Tensor(self.clone(), other.clone()))
    }

    pub fn symmetric_power(&self, degree: usize) -> Result<Self> {
        if degree > MAX_DIMENSION && self.dimension() <= 1 {
            return Err(Error::limit(format!("the degree is above the limit of {MAX_DIMENSION}")));
        }
        Module::new(self.group(), Shape::Symmetric(self.clone(), degree))
    }

    pub fn exterior_power(&self, degree: usize) -> Result<Self> {
        if degree > self.dimension() {
            return Module::sum(self.group(), &[]);
        }
        Module::new(self.group(), Shape::Exterior(self.clone(), degree))
    }

    /// If the variables are the entries of a square matrix under conjugation by SL or GL, row by
    /// row: the factor, and whether the matrix is transposed. A traceless one lacks the last entry.
    pub fn as_matrix(&self) -> Option<(usize, bool)> {
        let standard = |m: &Module| match (m.shape(), m.factors().next()) {
            (Shape::Standard(_), Some(own)) => {
                let kind = &self.group().factors()[own].kind;
                matches!(kind, Kind::Special(_) | Kind::General(_)).then_some(own)
            }
            _ => None,
        };
        let paired = |a: &Module, b: &Module| match b.shape() {
            Shape::Dual(b) => standard(a).filter(|&own| standard(b) == Some(own)),
            _ => None,
        };
        match self.shape() {
            Shape::Tensor(a, b) => {
                paired(a, b).map(|own| (own, false)).or(paired(b, a).map(|own| (own, true)))
            }
            Shape::Subquotient(own, quotient) if quotient.part == Part::Traceless => {
                Some((*own, false))
            }
            _ => None,
        }
    }
}
