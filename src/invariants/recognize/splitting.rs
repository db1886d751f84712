//! An extension of the field in which some polynomials split, and the way back from it.

use itertools::Itertools;

use crate::arith::sorting::{self, Ordered};
use crate::arith::{Dense, GaloisField, Integer, Ring, primes};
use crate::control::{Control, Error, Result};
use crate::invariants::presentation::needed_among;
use crate::linalg::Matrix;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, ExtensionKind, RingKind, factor, joint_ring, span,
};

/// Arithmetic in a larger extension costs more than it saves.
const MAX_DEGREE: usize = 48;

/// The largest order of a root of unity that is recognized.
const MAX_ORDER: u64 = 210;

#[derive(Clone)]
pub struct Splitting {
    pub ground: AnyRing,
    pub field: AnyRing,
    degree: usize,
}

/// What comes of some work over a field that may be too small.
pub enum Attempt<T> {
    Done(T),
    /// It needs a root of this monic irreducible polynomial.
    Needs(Vec<Elem>),
    Fails,
}

/// The value of an attempt that is done. Any other is returned.
macro_rules! done {
    ($attempt:expr) => {
        match $attempt {
            Attempt::Done(value) => value,
            Attempt::Needs(polynomial) => return Ok(Attempt::Needs(polynomial)),
            Attempt::Fails => return Ok(Attempt::Fails),
        }
    };
}
pub(super) use done;

impl Splitting {
    pub fn trivial(ground: &AnyRing) -> Self {
        Splitting { ground: ground.clone(), field: ground.clone(), degree: 1 }
    }

    /// Starts the work again over a larger field whenever it needs one.
    pub fn find<T>(
        ground: &AnyRing,
        mut work: impl FnMut(&Splitting) -> Result<Attempt<T>>,
    ) -> Result<Option<(Splitting, T)>> {
        let mut splitting = Splitting::trivial(ground);
        loop {
            match work(&splitting) {
                Ok(Attempt::Done(value)) => return Ok(Some((splitting, value))),
                Ok(Attempt::Needs(f)) if splitting.degree * (f.len() - 1) <= MAX_DEGREE => {
                    splitting.degree *= f.len() - 1;
                    splitting.field = splitting.with_root(&f)?;
                }
                Ok(_) | Err(Error::Unsupported(_)) => return Ok(None),
                Err(error) => return Err(error),
            }
        }
    }

    /// Tables and cyclotomic fields are preferred, as they are far faster than towers.
    fn with_root(&self, f: &[Elem]) -> Result<AnyRing> {
        let (field, degree) = (&self.field, f.len() as u64 - 1);
        let known = match field.kind() {
            RingKind::Prime(_) | RingKind::Galois(_) => {
                let size = field.size().expect("it is finite").pow(degree);
                let has_tables = size <= GaloisField::MAX_SIZE.into();
                return if has_tables {
                    AnyRing::finite_field(&size)
                } else {
                    Ok(field.extension(f))
                };
            }
            RingKind::Rationals => 1,
            RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) if self.ground.is_rationals() => {
                u64::from(*n)
            }
            _ => return Ok(field.extension(f)),
        };
        let orders = self.order_of_root(f).into_iter().chain(self.conductor(f));
        let is_exact = |&order: &u64| primes::euler_phi(order) == degree * primes::euler_phi(known);
        match orders.map(|order| num_integer::lcm(order, known)).find(is_exact) {
            Some(order) => AnyRing::cyclotomic_field(order),
            None => Ok(field.extension(f)),
        }
    }

    fn order_of_root(&self, f: &[Elem]) -> Option<u64> {
        let line = Dense(self.field.clone());
        let next = |power: &Vec<Elem>| Some(line.rem(&line.mul(power, &line.variable()), f));
        let powers = std::iter::successors(Some(line.variable()), next);
        (1..=MAX_ORDER).zip(powers).find(|(_, power)| line.is_one(power)).map(|(order, _)| order)
    }

    /// Of a quadratic polynomial whose discriminant is a square times a small integer.
    fn conductor(&self, f: &[Elem]) -> Option<u64> {
        let (field, [c, b, _]) = (&self.field, f) else { return None };
        let discriminant =
            field.to_rational(&field.sub(&field.mul(b, b), &field.mul(&field.int(4), c)))?;
        let whole = discriminant.numerator() * discriminant.denominator();
        let is_square_free_part = |&d: &i64| {
            let product = &whole * Integer::from(d);
            product.is_positive() && product.root(2).pow(2) == product
        };
        let d = (1..=15).flat_map(|d| [d, -d]).find(is_square_free_part)?;
        Some(d.unsigned_abs() * if d.rem_euclid(4) == 1 { 1 } else { 4 })
    }

    pub fn is_trivial(&self) -> bool {
        self.degree == 1
    }

    pub fn include(&self, c: &Elem) -> Elem {
        self.field.coerce(&self.ground, c).expect("the field holds its ground")
    }

    pub fn ring(&self, ring: &AnyPolyRing) -> AnyPolyRing {
        ring.with_base(self.field.clone())
    }

    pub fn poly(&self, f: &AnyPoly) -> AnyPoly {
        f.map_nonzero(|c| self.include(c))
    }

    /// The distinct roots of a polynomial over the field.
    pub fn roots(&self, f: &[Elem], control: &Control) -> Result<Attempt<Vec<Elem>>> {
        let (line, mut roots) = (joint_ring(&self.field, 0, 1), Vec::new());
        for (factor, _) in factor(&line, &line.univariate(f, 0), control)? {
            let coefficients = line.to_dense(&line.normalize(&factor), 0);
            if coefficients.len() > 2 {
                return Ok(Attempt::Needs(coefficients));
            }
            roots.push(self.field.neg(&coefficients[0]));
        }
        Ok(Attempt::Done(roots))
    }

    /// A basis of left eigenvectors, as rows. The matrix keeps each class of places, and the
    /// vectors of a class take its rows.
    pub fn eigenvectors(
        &self,
        matrix: &Matrix<Elem>,
        classes: &[Vec<usize>],
        control: &Control,
    ) -> Result<Attempt<Matrix<Elem>>> {
        let (field, n) = (&self.field, matrix.rows());
        let mut basis = Matrix::zero(field, n, n);
        for class in classes {
            let own = Matrix::from_fn(class.len(), class.len(), |i, j| {
                matrix[(class[i], class[j])].clone()
            });
            let mut vectors = Matrix::zero(field, 0, class.len());
            for root in done!(self.roots(&own.minimal_polynomial(field), control)?) {
                let scalar = Matrix::identity(field, class.len()).scale(field, &root);
                vectors = vectors.stack(&own.sub(field, &scalar).left_kernel(field));
            }
            if vectors.rows() < class.len() {
                return Ok(Attempt::Fails);
            }
            for (&i, vector) in class.iter().zip(vectors.iter_rows()) {
                class.iter().zip(vector).for_each(|(&j, c)| basis[(i, j)] = c.clone());
            }
        }
        Ok(Attempt::Done(basis))
    }

    /// The coordinates over the ground field, in some basis, of an element of a field between.
    fn coordinates(&self, field: &AnyRing, c: &Elem) -> Vec<Elem> {
        if *field == self.ground {
            return vec![c.clone()];
        }
        let (RingKind::Galois(large), RingKind::Galois(small)) = (field.kind(), self.ground.kind())
        else {
            let base = field.base().expect("it lies above the ground");
            return field.coordinates(c).iter().flat_map(|a| self.coordinates(&base, a)).collect();
        };
        let degree = large.degree() / small.degree();
        let trace = |k: usize| {
            let start = field.mul(c, &field.pow(&field.generator(0), k as u64));
            let conjugates =
                std::iter::successors(Some(start), |a| Some(field.pow(a, small.size().into())));
            self.ground
                .coerce(field, &field.sum(conjugates.take(degree)))
                .expect("a trace lies in the ground")
        };
        (0..degree).map(trace).collect()
    }

    /// Minimal generators in `ring`, from those of the same algebra over the larger field.
    pub fn descend(
        &self,
        ring: &AnyPolyRing,
        generators: Vec<AnyPoly>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        if self.is_trivial() {
            return Ok(generators);
        }
        let (count, mut all) = (generators.len(), Vec::new());
        for (_, own) in
            &generators.iter().ordered_by_key(|f| ring.degree(f)).chunk_by(|f| ring.degree(f))
        {
            let mut parts = Vec::new();
            for f in own {
                control.check()?;
                let rows =
                    f.coefficients().iter().map(|c| self.coordinates(&self.field, c)).collect_vec();
                let part = |k: usize| {
                    ring.collect(f.monomials().zip(rows.iter().map(|row| row[k].clone())))
                };
                parts.extend((0..self.degree).map(part).filter(|part| !part.is_zero()));
            }
            sorting::sort_by_key(&mut parts, AnyPoly::len);
            all.extend(span::independent(ring, &parts).into_iter().map(|k| parts[k].clone()));
        }
        if all.len() == count { Ok(all) } else { needed_among(ring, &all, control) }
    }
}
