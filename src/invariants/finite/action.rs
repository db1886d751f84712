//! A finite group acting linearly on a polynomial ring.

use std::sync::OnceLock;

use itertools::Itertools;

use super::averaging::Averager;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::group::{MatrixGroup, Perm, PermGroup};
use crate::invariants::Substitution;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Reduction};

#[derive(Clone, Debug)]
pub enum FiniteGroup {
    Permutations(PermGroup),
    Matrices(MatrixGroup),
}

impl FiniteGroup {
    pub fn degree(&self) -> usize {
        match self {
            FiniteGroup::Permutations(group) => group.degree(),
            FiniteGroup::Matrices(group) => group.degree(),
        }
    }
}

pub struct LinearAction {
    polys: AnyPolyRing,
    group: FiniteGroup,
    generators: Vec<Substitution<Elem>>,
    averager: OnceLock<Averager<Elem>>,
}

impl LinearAction {
    /// A matrix group is taken over the coefficients of the ring. It may yet prove infinite.
    /// The weights of the ring are set aside, as the group need not respect them.
    pub fn new(group: &FiniteGroup, polys: &AnyPolyRing) -> Result<Self> {
        let (degree, rank, field) = (group.degree(), polys.variables(), polys.base());
        if degree != rank {
            let message =
                format!("the group has degree {degree}, but the ring has {rank} variables");
            return Err(Error::invalid(message));
        }
        let permuting = |g: &Perm| Substitution::Monomial(g.clone(), None);
        let (group, generators) = match group {
            FiniteGroup::Permutations(g) => {
                (group.clone(), g.generators().iter().map(permuting).collect())
            }
            FiniteGroup::Matrices(matrices) => {
                let matrices = matrices.over(field)?;
                let generators =
                    matrices.generators().iter().map(|g| Substitution::new(field, g.clone()));
                let generators = generators.collect_vec();
                let as_perm = |g: &Substitution<Elem>| match g {
                    Substitution::Monomial(perm, None) => Some(perm.clone()),
                    _ => None,
                };
                match generators.iter().map(as_perm).collect() {
                    Some(perms) => {
                        (FiniteGroup::Permutations(PermGroup::new(rank, perms)), generators)
                    }
                    None => (FiniteGroup::Matrices(matrices), generators),
                }
            }
        };
        let polys = polys.with_weights(vec![1; rank]);
        Ok(LinearAction { polys, group, generators, averager: OnceLock::new() })
    }

    /// The same action over the prime field, if that is smaller and holds the matrices.
    pub(super) fn over_prime_field(&self) -> Result<Option<Self>> {
        let field = self.field();
        let prime = match field.characteristic() {
            p if p.is_zero() => AnyRing::rationals(),
            p => AnyRing::finite_field(&p)?,
        };
        let group = match &self.group {
            _ if prime == *field || field.base().is_none() && field.size() == prime.size() => {
                return Ok(None);
            }
            FiniteGroup::Permutations(_) => self.group.clone(),
            FiniteGroup::Matrices(group) => {
                let lower = |g: &Matrix<Elem>| g.try_map(|a| prime.coerce(field, a));
                let Some(generators) = group.generators().iter().map(lower).collect() else {
                    return Ok(None);
                };
                FiniteGroup::Matrices(MatrixGroup::new(&prime, group.degree(), generators)?)
            }
        };
        LinearAction::new(&group, &self.polys.with_base(prime)).map(Some)
    }

    pub fn polys(&self) -> &AnyPolyRing {
        &self.polys
    }

    pub fn field(&self) -> &AnyRing {
        self.polys.base()
    }

    pub fn variables(&self) -> usize {
        self.polys.variables()
    }

    /// A group of permutation matrices counts as a permutation group.
    pub fn group(&self) -> &FiniteGroup {
        &self.group
    }

    pub fn generators(&self) -> &[Substitution<Elem>] {
        &self.generators
    }

    pub fn is_permutation(&self) -> bool {
        matches!(self.group, FiniteGroup::Permutations(_))
    }

    pub fn is_monomial(&self) -> bool {
        self.generators.iter().all(Substitution::is_monomial)
    }

    /// The group as permutations of some points, generator for generator.
    pub fn perms(&self) -> Result<&PermGroup> {
        match &self.group {
            FiniteGroup::Permutations(group) => Ok(group),
            FiniteGroup::Matrices(group) => Ok(group.action()?.perms()),
        }
    }

    /// How an element of [`Self::perms`] acts.
    pub fn substitution(&self, g: &Perm) -> Result<Substitution<Elem>> {
        Ok(match &self.group {
            FiniteGroup::Permutations(_) => Substitution::Monomial(g.clone(), None),
            FiniteGroup::Matrices(group) => Substitution::new(self.field(), group.matrix(g)?),
        })
    }

    pub fn order(&self) -> Result<&Integer> {
        Ok(self.perms()?.order())
    }

    /// Whether the characteristic divides the order.
    pub fn is_modular(&self) -> Result<bool> {
        Ok(self.field().is_zero(&self.field().integer(self.order()?)))
    }

    pub fn is_invariant(&self, f: &AnyPoly) -> bool {
        self.generators.iter().all(|g| g.apply(&self.polys, f) == *f)
    }

    /// The finest partition of the variables into sets whose spans the group preserves.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        let n = self.variables();
        let swap = |(i, j)| {
            Perm::from_fn(n, |k| {
                if k == i {
                    j
                } else if k == j {
                    i
                } else {
                    k
                }
            })
        };
        let links = self.generators.iter().flat_map(|g| match g {
            Substitution::Monomial(perm, _) => vec![perm.clone()],
            Substitution::Dense(matrix) => {
                let places = (0..n).cartesian_product(0..n);
                places.filter(|&place| !self.field().is_zero(&matrix[place])).map(swap).collect()
            }
        });
        let orbits = PermGroup::new(n, links.collect()).orbits();
        orbits.iter().map(|orbit| orbit.iter().map(|&i| i as usize).collect()).collect()
    }

    /// In characteristic 0, the reductions under which the group stays faithful and not modular.
    pub(super) fn reductions(
        &self,
        roots_of_unity: u32,
        control: &Control,
    ) -> Result<impl Iterator<Item = Reduction>> {
        Ok(self.reductions_prime_to(self.order()?, roots_of_unity, control))
    }

    pub(super) fn reductions_prime_to(
        &self,
        order: &Integer,
        roots_of_unity: u32,
        control: &Control,
    ) -> impl Iterator<Item = Reduction> {
        Reduction::all(self.field(), roots_of_unity, control.rng("reductions")).filter(
            |reduction| {
                let reduces = |g: &Substitution<Elem>| g.try_map(|a| reduction.of(a)).is_some();
                order.mod_u32(reduction.field().p()) != 0 && self.generators.iter().all(reduces)
            },
        )
    }

    pub(super) fn averager(&self) -> Result<&Averager<Elem>> {
        cached(&self.averager, || Averager::new(self))
    }

    /// The average of the images of `f`.
    pub fn reynolds(&self, f: &AnyPoly) -> Result<AnyPoly> {
        let order = self.order()?;
        if self.field().inverse(&self.field().integer(order)).is_none() {
            return Err(Error::invalid(format!(
                "there is no Reynolds operator: the order {order} of the group is not invertible \
                 in {}, of characteristic {}",
                self.field().brief(),
                self.field().characteristic()
            )));
        }
        Ok(self.averager()?.average(&self.polys, f))
    }
}
