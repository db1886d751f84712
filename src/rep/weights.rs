//! The eigenvalues of the elements of a group on a module.
//!
//! Almost every element of a component is conjugate to one in a coset of a torus. For the other
//! component of O(2k) those have the eigenvalues of Sp(2k - 2), distributed alike, and 1 and -1
//! [Wey39, chapter VII].

use itertools::Itertools;

use super::matrices::Basis;
use super::powers::subsets;
use super::{Factor, Kind, Module, Operators, Part, Shape};
use crate::arith::Integer;
use crate::control::{Control, Error, Result};
use crate::group::eigenvalue_exponents;
use crate::group::root_datum::{RootDatum, Weight};
use crate::group::roots::{negative, subtract};
use crate::poly::monomial;

/// Some conjugate components of a group.
#[derive(Clone)]
pub struct Coset {
    pub datum: RootDatum,
    /// How many they are.
    pub count: Integer,
    /// The order of a root of unity, which all cosets share.
    pub order: u32,
    /// The weights of each block of variables. After its entries, each has the exponent of the root
    /// of unity by which the eigenvalue is multiplied.
    pub blocks: Vec<Vec<Weight>>,
}

/// What sets a class of components of one factor apart.
#[derive(Clone)]
struct Class {
    count: Integer,
    /// The factor whose torus it is a coset of.
    torus: Factor,
    /// The weights of the standard module, with exponents.
    standard: Vec<Weight>,
}

impl Class {
    /// The component of the identity, times the scalar with an exponent.
    fn scalar(factor: &Factor, exponent: i32) -> Self {
        let mut standard = factor.standard_weights();
        standard.iter_mut().for_each(|weight| weight.push(exponent));
        Class { count: Integer::ONE, torus: factor.clone(), standard }
    }

    /// The identity comes first. `exponents` has those of the classes of a finite factor.
    fn all(
        factor: &Factor,
        order: u32,
        exponents: &mut dyn Iterator<Item = Vec<usize>>,
    ) -> Result<Vec<Self>> {
        let (identity, half) = (Class::scalar(factor, 0), order as i32 / 2);
        Ok(match &factor.kind {
            Kind::Orthogonal(n, true) if n % 2 == 1 => vec![identity, Class::scalar(factor, half)],
            Kind::Orthogonal(n, true) => {
                let mut other = Class::scalar(&Factor::symplectic(n - 2), 0);
                for exponent in [0, half] {
                    other
                        .standard
                        .push(other.torus.datum().zero().into_iter().chain([exponent]).collect());
                }
                vec![identity, other]
            }
            Kind::Finite(group) => {
                let classes = group.action()?.perms().classes()?.iter().zip(exponents);
                let class = |(class, exponents): (&crate::group::Class, Vec<usize>)| Class {
                    count: class.size.clone(),
                    torus: factor.clone(),
                    standard: exponents.iter().map(|&e| smallvec::from_elem(e as i32, 1)).collect(),
                };
                classes.map(class).collect()
            }
            _ => vec![identity],
        })
    }
}

/// A class for each factor.
struct Torus<'a> {
    classes: Vec<&'a Class>,
    /// Whether the weights are to come in the order of the split basis.
    is_ordered: bool,
}

impl Torus<'_> {
    fn zero(&self) -> Weight {
        smallvec::from_elem(
            0,
            self.classes.iter().map(|class| class.torus.datum().rank).sum::<usize>() + 1,
        )
    }

    fn place(&self, factor: usize, weight: &[i32], exponent: i32) -> Weight {
        let start: usize =
            self.classes[..factor].iter().map(|class| class.torus.datum().rank).sum();
        let mut whole = self.zero();
        whole[start..start + weight.len()].copy_from_slice(weight);
        *whole.last_mut().expect("it has an exponent") = exponent;
        whole
    }

    fn standard(&self, factor: usize) -> Vec<Weight> {
        let place = |w: &Weight| self.place(factor, &w[..w.len() - 1], w[w.len() - 1]);
        self.classes[factor].standard.iter().map(place).collect()
    }

    fn symmetric(
        &self,
        weights: &[Weight],
        degree: usize,
        control: &Control,
    ) -> Result<Vec<Weight>> {
        let weight = |m: &monomial::Monomial| {
            let present = m.iter().zip(weights).filter(|(e, _)| **e > 0);
            present.fold(self.zero(), |sum, (e, weight)| subtract(&sum, -e, weight))
        };
        Ok(monomial::of_degree(&vec![1; weights.len()], degree as u64, control)?
            .iter()
            .map(weight)
            .collect())
    }

    fn weights(&self, module: &Module, control: &Control) -> Result<Vec<Weight>> {
        control.check()?;
        let of = |module: &Module| self.weights(module, control);
        let sum = |all: &mut dyn Iterator<Item = &Weight>| {
            all.fold(self.zero(), |sum, w| subtract(&sum, -1, w))
        };
        Ok(match module.shape() {
            Shape::Trivial => vec![self.zero()],
            Shape::Standard(factor) => self.standard(*factor),
            Shape::Determinant(factor, power) => {
                vec![subtract(&self.zero(), -power, &sum(&mut self.standard(*factor).iter()))]
            }
            Shape::Irreducible(factor, highest) => {
                let own = &self.classes[*factor].torus;
                let weights = match self.is_ordered {
                    true => Operators::irreducible(&own.modules, highest).weights,
                    false => own.datum().weights(highest),
                };
                weights.iter().map(|weight| self.place(*factor, weight, 0)).collect()
            }
            Shape::Subquotient(factor, own) => {
                let mut ambient = of(&own.ambient)?;
                if self.is_ordered {
                    let basis = &own.maps(*factor, Basis::Split, control)?.inclusion.rows;
                    return Ok(basis
                        .iter()
                        .map(|row| ambient[row[0].0 as usize].clone())
                        .collect());
                }
                let removed = match &own.part {
                    Part::Traceless => vec![self.zero()],
                    Part::Harmonic(degree) => {
                        self.symmetric(&self.standard(*factor), degree - 2, control)?
                    }
                    Part::Generated(highest) => {
                        let exponent = ambient[0][ambient[0].len() - 1];
                        let weights = self.classes[*factor].torus.datum().weights(highest);
                        return Ok(weights
                            .iter()
                            .map(|w| self.place(*factor, w, exponent))
                            .collect());
                    }
                };
                // The sum of squares has the exponent 0 only modulo the order.
                let period =
                    self.standard(*factor).iter().map(|w| 2 * w[w.len() - 1]).max().unwrap_or(0);
                let reduced = |weight: &Weight| {
                    let mut weight = weight.clone();
                    let last = weight.len() - 1;
                    weight[last] = weight[last].checked_rem_euclid(period).unwrap_or(0);
                    weight
                };
                let mut counts = removed.iter().map(reduced).counts();
                ambient.retain(|weight| match counts.get_mut(&reduced(weight)) {
                    Some(count @ 1..) => {
                        *count -= 1;
                        false
                    }
                    _ => true,
                });
                ambient
            }
            Shape::Dual(inner) => of(inner)?.iter().map(|weight| negative(weight)).collect(),
            Shape::Sum(all) => all.iter().map(of).flatten_ok().collect::<Result<_>>()?,
            Shape::Tensor(a, b) => {
                let (a, b) = (of(a)?, of(b)?);
                a.iter().cartesian_product(&b).map(|(v, w)| subtract(v, -1, w)).collect()
            }
            Shape::Symmetric(inner, degree) => self.symmetric(&of(inner)?, *degree, control)?,
            Shape::Exterior(inner, degree) => {
                let weights = of(inner)?;
                let weight =
                    |subset: &Vec<u32>| sum(&mut subset.iter().map(|&i| &weights[i as usize]));
                subsets(weights.len(), *degree, control)?.iter().map(weight).collect()
            }
        })
    }
}

impl Module {
    /// The weights and exponents where one factor, if any, acts by the scalar with the exponent 1.
    fn scaled(
        &self,
        factor: Option<usize>,
        is_ordered: bool,
        control: &Control,
    ) -> Result<Vec<Weight>> {
        let factors = self.group().factors().iter().enumerate();
        let classes =
            factors.map(|(k, own)| Class::scalar(own, (Some(k) == factor).into())).collect_vec();
        Torus { classes: classes.iter().collect(), is_ordered }.weights(self, control)
    }

    fn plain_weights(&self, is_ordered: bool, control: &Control) -> Result<Vec<Weight>> {
        let mut weights = self.scaled(None, is_ordered, control)?;
        weights.iter_mut().for_each(|weight| weight.truncate(self.group().datum().rank));
        Ok(weights)
    }

    /// With multiplicities, in some order.
    pub fn weights(&self, control: &Control) -> Result<Vec<Weight>> {
        self.plain_weights(false, control)
    }

    pub(super) fn split_weights(&self, control: &Control) -> Result<Vec<Weight>> {
        self.plain_weights(true, control)
    }

    /// For each of the [`Self::weights`], 1 if the scalar -1 of an orthogonal factor changes its sign.
    pub(super) fn parities(&self, factor: usize, control: &Control) -> Result<Vec<i32>> {
        Ok(self.scaled(Some(factor), false, control)?.iter().map(|w| w[w.len() - 1] & 1).collect())
    }

    /// The identity comes first. The blocks are the summands. The characteristic is 0.
    pub(super) fn cosets(&self, control: &Control) -> Result<Vec<Coset>> {
        let (factors, mut order, mut matrices) = (self.group().factors(), Integer::ONE, Vec::new());
        for factor in self.factors().map(|number| &factors[number]) {
            if let Kind::Finite(group) = &factor.kind {
                for class in group.action()?.perms().classes()? {
                    order = order.lcm(&class.order);
                    matrices.push(group.matrix(&class.representative)?);
                }
            } else if !factor.is_connected() {
                order = order.lcm(&2.into());
            }
        }
        let order = order.to_usize().filter(|&order| order < 1 << 16);
        let order =
            order.ok_or_else(|| Error::limit("the exponent of the finite factors is too large"))?;
        let mut exponents = match matrices.is_empty() {
            true => vec![],
            false => eigenvalue_exponents(self.group().field(), &matrices, order, control)?,
        }
        .into_iter();
        let mut classes = Vec::new();
        for (number, factor) in factors.iter().enumerate() {
            classes.push(match self.involves(number) {
                true => Class::all(factor, order as u32, &mut exponents)?,
                false => vec![Class::scalar(factor, 0)],
            });
        }
        let count: f64 = classes.iter().map(|own| own.len() as f64).product();
        control
            .reserve(count * (self.dimension() + 8) as f64 * 64.0, "the components of the group")?;
        let mut cosets = Vec::new();
        for classes in classes.iter().multi_cartesian_product() {
            let mut datum = RootDatum::default();
            classes.iter().for_each(|class| datum.append(class.torus.datum()));
            let count = classes.iter().map(|class| class.count.clone()).product();
            let torus = Torus { classes, is_ordered: false };
            let blocks =
                self.summands().iter().map(|own| torus.weights(own, control)).try_collect()?;
            cosets.push(Coset { datum, count, order: order as u32, blocks });
        }
        Ok(cosets)
    }
}
