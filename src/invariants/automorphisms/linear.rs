//! The invariants of a group of integer matrices over Z, degree by degree.

use std::cell::RefCell;

use itertools::Itertools;

use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Integers, Ring, primes};
use crate::control::{Control, Result};
use crate::group::MatrixGroup;
use crate::invariants::finite::{FiniteGroup, FiniteInvariants, LinearAction};
use crate::invariants::graded::degree_of;
use crate::invariants::ring::Rewriting;
use crate::lattice::{Cokernel, default_delta};
use crate::linalg::{HermiteBasis, Matrix};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, span};

pub struct IntegralInvariants {
    pub(super) ring: AnyPolyRing,
    pub(super) rational: FiniteInvariants,
    degrees: Vec<Degree>,
    /// Minimal, through the degrees so far.
    generators: Vec<AnyPoly>,
    pub(super) reduced: Option<Box<Reduced>>,
}

/// The same group in a basis with far smaller entries, where its lattices are far cheaper.
pub(super) struct Reduced {
    pub invariants: IntegralInvariants,
    /// The new variables in the old ones, and the old in the new.
    changes: [Matrix<Elem>; 2],
}

impl Reduced {
    fn of(ring: &AnyPolyRing, group: &MatrixGroup) -> Result<Option<Self>> {
        let (integers, form) = (ring.base(), group.invariant_form()?.clear_denominators().0);
        let Some(change) = form.lll_transform(&default_delta()) else { return Ok(None) };
        let changes =
            [change.clone(), change.hermite_form().1].map(|own| own.map(|c| c.clone().into()));
        let moved = |g: &Matrix<Elem>| changes[0].mul(integers, g).mul(integers, &changes[1]);
        let group = group.over(integers)?;
        let matrices = group.generators().iter().map(moved).collect_vec();
        let size = |all: &[Matrix<Elem>]| {
            all.iter().flat_map(Matrix::entries).map(|c| c.integer().pow(2)).sum::<Integer>()
        };
        if size(&matrices) * Integer::from(2) >= size(group.generators()) {
            return Ok(None);
        }
        let invariants =
            IntegralInvariants::new(ring, &MatrixGroup::new(integers, group.degree(), matrices)?)?;
        Ok(Some(Reduced { invariants, changes }))
    }
}

/// The search for a group, resumed at each use.
pub struct Integral {
    ring: AnyPolyRing,
    group: MatrixGroup,
    /// It is taken out while in use, so that an interrupt leaves nothing half done.
    state: RefCell<Option<IntegralInvariants>>,
}

impl Integral {
    pub fn new(ring: &AnyPolyRing, group: &MatrixGroup) -> Self {
        Integral { ring: ring.clone(), group: group.clone(), state: RefCell::default() }
    }

    pub fn with<T>(&self, work: impl FnOnce(&mut IntegralInvariants) -> Result<T>) -> Result<T> {
        let mut state = self
            .state
            .take()
            .map_or_else(|| IntegralInvariants::new(&self.ring, &self.group), Ok)?;
        let result = work(&mut state)?;
        self.state.replace(Some(state));
        Ok(result)
    }
}

impl Rewriting for Integral {
    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly> {
        self.with(|state| state.rewrite(f, names, control))
    }
}

struct Degree {
    /// Of the lattice of invariants, in echelon form.
    basis: Vec<AnyPoly>,
    /// Products of a generator and a basis element of lower degree, which span the lattice.
    products: Vec<(usize, usize)>,
    /// Their coordinates.
    rows: Vec<Vec<Integer>>,
}

impl Degree {
    fn coordinates(&self, ring: &AnyPolyRing, f: &AnyPoly) -> Vec<Integer> {
        let (mut rest, mut coordinates) = (f.clone(), Vec::new());
        let is_plain = self.basis.iter().all(|b| ring.base().is_one(&b.coefficients()[0]));
        for b in &self.basis {
            let c =
                ring.coefficient(&rest, b.monomial(0)).integer() / b.coefficients()[0].integer();
            // With leading coefficients 1, no element has a term at another's leading monomial.
            if !is_plain && !c.is_zero() {
                rest = ring.sub(&rest, &ring.scale(b, &c.clone().into()));
            }
            coordinates.push(c);
        }
        coordinates
    }
}

impl IntegralInvariants {
    pub fn new(ring: &AnyPolyRing, group: &MatrixGroup) -> Result<Self> {
        let action = LinearAction::new(
            &FiniteGroup::Matrices(group.clone()),
            &ring.with_base(AnyRing::rationals()),
        )?;
        let constants = Degree { basis: vec![ring.one()], products: vec![], rows: vec![] };
        Ok(IntegralInvariants {
            ring: ring.clone(),
            rational: FiniteInvariants::new(action)?,
            degrees: vec![constants],
            generators: vec![],
            reduced: Reduced::of(ring, group)?.map(Box::new),
        })
    }

    /// A bound on the degrees of the generators, for a permutation group. Its invariants over Z
    /// reduce to all those modulo each prime, so it is the worst bound over the prime fields:
    /// that of Noether and Fogarty or of Goebel, or the true degree if the prime divides the order.
    pub fn degree_bound(&self, control: &Control) -> Result<Option<u64>> {
        let (action, n) = (self.rational.action(), self.ring.variables() as u64);
        if !action.is_permutation() {
            return Ok(None);
        }
        // A polynomial ring is that of a product of symmetric groups.
        let sizes = action.blocks().iter().map(|block| block.len() as u64).collect_vec();
        if *action.order()? == sizes.iter().map(|&size| Integer::factorial(size)).product() {
            return Ok(sizes.into_iter().max());
        }
        let goebel = sizes
            .iter()
            .map(|size| size * (size - 1) / 2)
            .sum::<u64>()
            .max(sizes.iter().copied().max().unwrap_or(n));
        let Some(mut bound) = action.order()?.to_u64().filter(|&order| order < goebel) else {
            return Ok(Some(goebel));
        };
        for (p, _) in primes::factor(action.order()?) {
            let modular = FiniteInvariants::new(LinearAction::new(
                action.group(),
                &self.ring.with_base(AnyRing::finite_field(&p)?),
            )?)?;
            bound = bound.max(modular.fundamental(control)?.last().map_or(0, |f| degree_of(f)));
        }
        Ok(Some(bound))
    }

    /// Whether a search up to `degree` may save work. Past n |G| it is quicker to find all generators.
    pub fn is_worth_stopping_at(&self, degree: u64) -> Result<bool> {
        let variables = Integer::from(self.ring.variables() as u64);
        Ok(Integer::from(degree) <= variables * self.rational.action().order()?.clone())
    }

    /// A basis of the invariants of a degree, as a lattice.
    pub fn basis(&self, degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        let (basis, rationals) =
            (self.rational.of_degree(degree, None, control)?, self.rational.action().polys());
        let integral =
            |f: &AnyPoly| self.ring.convert(f, |c| rationals.base().to_integer(c).map(Elem::from));
        if let Some(basis) = basis.iter().map(integral).collect() {
            return Ok(basis);
        }
        let (matrix, monomials) = span::coefficient_matrix(rationals, &basis);
        let lattice = matrix
            .map(|c| c.rational().clone())
            .clear_denominators()
            .0
            .saturation()
            .hermite_basis();
        Ok(lattice
            .iter_rows()
            .map(|row| self.ring.collect(monomials.iter().zip(row.iter().cloned().map(Elem::from))))
            .collect())
    }

    /// The minimal generators up to a degree.
    pub fn generators(&mut self, degree: u64, control: &Control) -> Result<Vec<AnyPoly>> {
        if let Some(reduced) = &mut self.reduced {
            let generators = reduced.invariants.generators(degree, control)?;
            return Ok(generators
                .iter()
                .map(|f| self.ring.substitute_linear(f, &reduced.changes[0]))
                .collect());
        }
        while self.degrees.len() as u64 <= degree {
            self.next_degree(control)?;
        }
        Ok(self.generators.iter().filter(|f| degree_of(f) <= degree).cloned().collect())
    }

    fn next_degree(&mut self, control: &Control) -> Result<()> {
        let (degree, ring) = (self.degrees.len(), &self.ring);
        control.report(
            "Invariants",
            format!("degree {degree} over Z, with {} generators so far", self.generators.len()),
        )?;
        let mut next =
            Degree { basis: self.basis(degree as u64, control)?, products: vec![], rows: vec![] };
        let count = next.basis.len();
        control.reserve((count * count * 64) as f64, "the lattice of invariants of this degree")?;
        let unit = |k: usize| (0..count).map(|j| Integer::from(u32::from(j == k))).collect_vec();
        let (mut lattice, mut spanned) = (HermiteBasis::default(), 0);
        let products = self.generators.iter().enumerate().flat_map(|(k, g)| {
            self.degrees[degree - degree_of(g) as usize]
                .basis
                .iter()
                .enumerate()
                .map(move |(j, b)| ((k, j), g, b))
        });
        for (product, g, b) in products {
            control.check()?;
            if spanned == count {
                break;
            }
            let row = next.coordinates(ring, &ring.mul(g, b));
            if lattice.insert(row.clone()) {
                next.products.push(product);
                next.rows.push(row);
                spanned += (spanned..count)
                    .take_while(|&k| lattice.reduce(unit(k)).iter().all(Integer::is_zero))
                    .count();
            }
        }
        let mut new = Vec::new();
        if spanned < count {
            let cokernel = Cokernel::new(&lattice.to_matrix(count));
            // Basis elements are the simplest generators, if no more of them are needed.
            new = (0..count)
                .ordered_by_key(|&k| next.basis[k].len())
                .map(unit)
                .filter(|row| lattice.insert(row.clone()))
                .collect();
            if new.len() > cokernel.moduli.len() {
                new = cokernel.section.iter_rows().map(<[Integer]>::to_vec).collect();
            }
        }
        let combine = |row: &Vec<Integer>| {
            ring.normalize(
                &ring
                    .sum(next.basis.iter().zip(row).map(|(b, c)| ring.scale(b, &c.clone().into()))),
            )
        };
        let new = new
            .iter()
            .map(combine)
            .ordered_by(|f, g| ring.order().cmp(g.monomial(0), f.monomial(0)))
            .collect_vec();
        for (f, k) in new.iter().zip(self.generators.len()..) {
            next.products.push((k, 0));
            next.rows.push(next.coordinates(ring, f));
        }
        self.generators.extend(new);
        self.degrees.push(next);
        Ok(())
    }

    /// An invariant as a polynomial in the generators. From the top degree down, each part is split
    /// among the multiples of the generators.
    pub fn rewrite(
        &mut self,
        f: &AnyPoly,
        names: &AnyPolyRing,
        control: &Control,
    ) -> Result<AnyPoly> {
        if let Some(reduced) = &mut self.reduced {
            return reduced.invariants.rewrite(
                &self.ring.substitute_linear(f, &reduced.changes[1]),
                names,
                control,
            );
        }
        self.generators(degree_of(f), control)?;
        let ring = self.ring.with_weights(vec![1; self.ring.variables()]);
        // For each degree, a coefficient for each basis element.
        let mut parts = self.degrees[..=degree_of(f) as usize]
            .iter()
            .map(|degree| vec![names.zero(); degree.basis.len()])
            .collect_vec();
        for (degree, part) in ring.homogeneous_parts(f) {
            parts[degree as usize] = self.degrees[degree as usize]
                .coordinates(&ring, &part)
                .iter()
                .map(|c| names.integer(c))
                .collect();
        }
        while let Some(coefficients) = parts.pop() {
            let (degree, count) = (parts.len(), coefficients.len());
            if degree == 0 {
                return Ok(names.sum(coefficients));
            }
            let used = coefficients.iter().positions(|c| !c.is_zero()).collect_vec();
            let Degree { products, rows, .. } = &self.degrees[degree];
            let targets =
                Matrix::from_fn(used.len(), count, |i, j| Integers.int((used[i] == j).into()));
            let Some(solutions) = (!used.is_empty())
                .then(|| Matrix::from_rows(count, rows.clone()).integer_solution(&targets))
            else {
                continue;
            };
            let solutions = solutions.expect("the products span the lattice");
            for (column, &(k, j)) in products.iter().enumerate() {
                control.check()?;
                let sum = names.sum(used.iter().enumerate().map(|(i, &u)| {
                    names.scale(&coefficients[u], &solutions[(i, column)].clone().into())
                }));
                names.add_assign(
                    &mut parts[degree - degree_of(&self.generators[k]) as usize][j],
                    &names.mul(&sum, &names.variable(k)),
                );
            }
        }
        unreachable!("degree 0 is last")
    }
}
