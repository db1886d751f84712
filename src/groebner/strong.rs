//! Strong Groebner bases over Z: each leading term of the ideal is a multiple of one in the basis.
//!
//! This is Buchberger's algorithm with the gcd polynomials of Kandri-Rody and Kapur. The criteria
//! of Gebauer and Moeller apply to leading terms, coefficients included.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::route::homogenize;
use crate::arith::sorting;
use crate::arith::{Integer, Integers, Ring};
use crate::control::{Control, Result};
use crate::poly::{Exponent, Monomial, MonomialOrder, OrderKey, Poly, PolyRing, monomial};

type IntPoly = Poly<Integer>;

/// The reduced basis, by decreasing leading monomial. Leading coefficients are positive, and other
/// coefficients are least non-negative remainders where a leading term can reduce them.
pub fn strong_basis(
    ring: &PolyRing<Integers>,
    polys: &[IntPoly],
    control: &Control,
) -> Result<Vec<IntPoly>> {
    let is_homogeneous = polys.iter().all(|f| ring.is_homogeneous(f));
    if is_homogeneous || ring.order().grevlex_weights().is_some() {
        return reduced(ring, complete(ring, polys, control)?, control);
    }
    // Coefficients swell far less degree by degree than in an order that ignores the degree.
    let grevlex = ring.with_order(MonomialOrder::weighted_grevlex(ring.weights().to_vec()));
    let basis =
        complete(&grevlex, &polys.iter().map(|f| grevlex.reorder(f)).collect_vec(), control)?;
    let (extended, homogenized) =
        homogenize(ring, &basis.iter().map(|f| ring.reorder(f)).collect_vec());
    let lower =
        |f: &IntPoly| ring.collect(f.terms().map(|(m, c)| (&m[..ring.variables()], c.clone())));
    reduced(ring, complete(&extended, &homogenized, control)?.iter().map(lower).collect(), control)
}

/// The remainder on division by a strong basis, with coefficients as in [`strong_basis`].
pub fn normal_form(
    ring: &PolyRing<Integers>,
    f: &IntPoly,
    basis: &[IntPoly],
    control: &Control,
) -> Result<IntPoly> {
    reduce(ring, f, 0, &basis.iter().collect_vec(), Integer::mod_floor, control)
}

#[derive(Clone, PartialEq, Eq)]
struct Term(Monomial, Integer);

impl Term {
    fn leading(f: &IntPoly) -> Term {
        Term(f.monomial(0).into(), f.coefficients()[0].clone())
    }

    fn divides(&self, other: &Term) -> bool {
        monomial::divides(&self.0, &other.0) && self.1.divides(&other.1)
    }

    fn lcm(&self, other: &Term) -> Term {
        Term(monomial::lcm(&self.0, &other.0), self.1.lcm(&other.1))
    }

    fn is_coprime_to(&self, other: &Term) -> bool {
        self.0.iter().zip(&other.0).all(|(&a, &b)| a == 0 || b == 0)
            && self.1.gcd(&other.1).is_one()
    }
}

enum Task {
    Generator(IntPoly),
    /// The combination of two elements whose leading term is this one.
    Gcd([usize; 2], Term),
    /// The combination in which this common multiple of the leading terms cancels.
    Cancel([usize; 2], Term),
}

struct Run<'a> {
    ring: &'a PolyRing<Integers>,
    polys: Vec<IntPoly>,
    leads: Vec<Term>,
    /// How far the sugar of each exceeds the degree of its leading monomial.
    excess: Vec<i64>,
    active: Vec<usize>,
    /// By sugar, monomial and coefficient; the last entry only keeps the keys apart.
    tasks: BTreeMap<(i64, OrderKey, Integer, usize), Task>,
    serial: usize,
}

fn complete(
    ring: &PolyRing<Integers>,
    polys: &[IntPoly],
    control: &Control,
) -> Result<Vec<IntPoly>> {
    let (leads, excess, active, tasks) = Default::default();
    let mut run = Run { ring, polys: vec![], leads, excess, active, tasks, serial: 0 };
    for f in polys {
        if let Some(degree) = ring.degree(f) {
            run.schedule(degree, &Term::leading(f), Task::Generator(f.clone()));
        }
    }
    while let Some(((sugar, ..), task)) = run.tasks.pop_first() {
        let Some(f) = run.polynomial(task) else { continue };
        let f = reduce(ring, &f, 0, &run.reducers(), Integer::mod_symmetric, control)?;
        if !f.is_zero() {
            let (size, left) = (run.active.len(), run.tasks.len());
            control.report(
                "Groebner",
                format!("over Z in degree {sugar}: {size} polynomials, {left} pairs"),
            )?;
            run.insert(ring.normalize(&f), sugar);
            run.reduce_tails(control)?;
        }
    }
    Ok(run.reducers().into_iter().cloned().collect())
}

impl Run<'_> {
    fn reducers(&self) -> Vec<&IntPoly> {
        self.active.iter().map(|&id| &self.polys[id]).collect()
    }

    fn schedule(&mut self, sugar: i64, term: &Term, task: Task) {
        self.serial += 1;
        self.tasks.insert((sugar, self.ring.order().key(&term.0), term.1.abs(), self.serial), task);
    }

    fn polynomial(&self, task: Task) -> Option<IntPoly> {
        let multiple = |id: usize, m: &[Exponent], c: Integer| {
            self.ring.mul_term(&self.polys[id], &monomial::div(m, &self.leads[id].0), &c)
        };
        match task {
            Task::Generator(f) => Some(f),
            Task::Gcd(_, term) if self.active.iter().any(|&id| self.leads[id].divides(&term)) => {
                None
            }
            Task::Gcd([i, j], Term(m, _)) => {
                let (_, a, b) = self.leads[i].1.extended_gcd(&self.leads[j].1);
                Some(self.ring.add(&multiple(i, &m, a), &multiple(j, &m, b)))
            }
            Task::Cancel(ids, Term(m, c)) => {
                let [f, g] = ids.map(|id| multiple(id, &m, &c / &self.leads[id].1));
                Some(self.ring.sub(&f, &g))
            }
        }
    }

    fn insert(&mut self, f: IntPoly, sugar: i64) {
        let (new, lead) = (self.polys.len(), Term::leading(&f));
        self.excess.push((sugar - self.ring.monomial_degree(&lead.0)).max(0));
        self.polys.push(f);
        self.leads.push(lead.clone());
        let leads = &self.leads;
        self.tasks.retain(|_, task| match task {
            Task::Cancel(ids, lcm) => {
                !lead.divides(lcm) || ids.iter().any(|&id| leads[id].lcm(&lead) == *lcm)
            }
            _ => true,
        });
        let mut pairs = self.active.iter().map(|&old| (old, leads[old].lcm(&lead))).collect_vec();
        // Divisors come before their multiples, and of equal ones a coprime pair comes first.
        sorting::sort_by_key(&mut pairs, |(old, lcm)| {
            (monomial::degree(&lcm.0), lcm.1.clone(), !leads[*old].is_coprime_to(&lead))
        });
        let mut minimal: Vec<Term> = Vec::new();
        for (old, lcm) in pairs {
            let sugar = self.ring.monomial_degree(&lcm.0) + self.excess[old].max(self.excess[new]);
            let gcd = Term(lcm.0.clone(), self.leads[old].1.gcd(&lead.1));
            if gcd.1 != lead.1 && gcd.1 != self.leads[old].1 {
                self.schedule(sugar, &gcd, Task::Gcd([old, new], gcd.clone()));
            }
            if !minimal.iter().any(|kept| kept.divides(&lcm)) {
                if !self.leads[old].is_coprime_to(&lead) {
                    self.schedule(sugar, &lcm, Task::Cancel([old, new], lcm.clone()));
                }
                minimal.push(lcm);
            }
        }
        self.active.retain(|&old| !lead.divides(&self.leads[old]));
        self.active.push(new);
    }

    /// Keeps the coefficients of the basis small, once a new element can reduce them.
    fn reduce_tails(&mut self, control: &Control) -> Result<()> {
        let Term(lead, size) = &self.leads[self.polys.len() - 1];
        for &id in &self.active {
            let is_reducible =
                |(m, c): (_, &Integer)| monomial::divides(lead, m) && c.abs() >= *size;
            if self.polys[id].terms().skip(1).any(is_reducible) {
                self.polys[id] = reduce(
                    self.ring,
                    &self.polys[id],
                    1,
                    &self.reducers(),
                    Integer::mod_symmetric,
                    control,
                )?;
            }
        }
        Ok(())
    }
}

/// Keeps the first `kept` terms, and replaces each later coefficient by its `remainder` modulo the
/// least leading coefficient that applies.
fn reduce(
    ring: &PolyRing<Integers>,
    f: &IntPoly,
    kept: usize,
    basis: &[&IntPoly],
    remainder: fn(&Integer, &Integer) -> Integer,
    control: &Control,
) -> Result<IntPoly> {
    let mut result = ring.zero();
    f.terms().take(kept).for_each(|(m, c)| result.push(m, c.clone()));
    let entry = |(m, c): (&[Exponent], &Integer)| (ring.order().key(m), Term(m.into(), c.clone()));
    let mut terms: BTreeMap<_, _> = f.terms().skip(kept).map(entry).collect();
    while let Some((_, Term(m, mut c))) = terms.pop_last() {
        let reducers =
            basis.iter().filter(|g| !c.is_zero() && monomial::divides(g.monomial(0), &m));
        if let Some(g) = reducers.min_by_key(|g| (&g.coefficients()[0], g.len())) {
            control.check()?;
            let rest = remainder(&c, &g.coefficients()[0]);
            let (factor, shift) =
                ((&rest - &c) / &g.coefficients()[0], monomial::div(&m, g.monomial(0)));
            for (n, b) in g.terms().skip(1).filter(|_| !factor.is_zero()) {
                let product = monomial::mul(&shift, n);
                let key = ring.order().key(&product);
                terms.entry(key).or_insert_with(|| Term(product, Integer::ZERO)).1 +=
                    &(&factor * b);
            }
            c = rest;
        }
        if !c.is_zero() {
            result.push(&m, c);
        }
    }
    Ok(result)
}

fn reduced(
    ring: &PolyRing<Integers>,
    mut basis: Vec<IntPoly>,
    control: &Control,
) -> Result<Vec<IntPoly>> {
    sorting::sort_by_key(&mut basis, |f| {
        (ring.order().key(f.monomial(0)), f.coefficients()[0].clone())
    });
    let mut minimal: Vec<IntPoly> = Vec::new();
    for f in &basis {
        if !minimal.iter().any(|g| Term::leading(g).divides(&Term::leading(f))) {
            minimal.push(reduce(
                ring,
                f,
                1,
                &minimal.iter().collect_vec(),
                Integer::mod_floor,
                control,
            )?);
        }
    }
    minimal.reverse();
    Ok(minimal)
}
