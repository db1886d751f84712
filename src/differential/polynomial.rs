//! Polynomials in infinitely many ranked variables. Each lists only those that occur in it.

use std::borrow::Cow;
use std::sync::Arc;

use itertools::Itertools;

use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result};
use crate::poly::{self, AnyPoly, AnyPolyRing, AnyRing, Elem, Monomial, MonomialOrder, monomial};

pub const MAX_DERIVATIONS: usize = 8;

/// How often each derivation is applied. The first derivation is applied last.
pub type Orders = [u16; MAX_DERIVATIONS];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// A variable of the field of constants.
    Parameter,
    Independent,
    /// A derivative of an unknown in the block with this number, from the lowest.
    Derivative(u32),
    /// A helper that ranks above all others.
    Auxiliary,
}

/// The derived order is the ranking: by block, order, unknown, and then lexicographically.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable {
    pub kind: Kind,
    order: u32,
    index: std::cmp::Reverse<u32>,
    by: Orders,
}

impl Variable {
    pub fn new(kind: Kind, index: usize, by: Orders) -> Self {
        Variable {
            kind,
            order: by.iter().map(|&k| u32::from(k)).sum(),
            index: std::cmp::Reverse(index as u32),
            by,
        }
    }

    pub fn plain(kind: Kind, index: usize) -> Self {
        Variable::new(kind, index, Orders::default())
    }

    /// The number of the unknown, of the parameter or of the independent variable.
    pub fn index(&self) -> usize {
        self.index.0 as usize
    }

    pub fn order(&self) -> u32 {
        self.order
    }

    pub fn by(&self) -> Orders {
        self.by
    }

    pub fn is_derivative(&self) -> bool {
        matches!(self.kind, Kind::Derivative(_))
    }

    /// With one derivation applied once more, or for a negative step less.
    pub fn stepped(&self, derivation: usize, step: i16) -> Self {
        let mut by = self.by;
        by[derivation] = by[derivation].checked_add_signed(step).unwrap_or_else(|| {
            crate::control::abort(crate::control::Error::limit(format!(
                "the order of a derivative is too high: the limit is {}",
                u16::MAX
            )))
        });
        Variable::new(self.kind, self.index(), by)
    }

    /// Whether it is the other or one of its derivatives.
    pub fn derives_from(&self, other: &Variable) -> bool {
        (self.kind, self.index) == (other.kind, other.index)
            && self.by.iter().zip(&other.by).all(|(a, b)| a >= b)
    }

    /// The least common derivative.
    pub fn join(&self, other: &Variable) -> Option<Variable> {
        let by = std::array::from_fn(|i| self.by[i].max(other.by[i]));
        ((self.kind, self.index) == (other.kind, other.index))
            .then(|| Variable::new(self.kind, self.index(), by))
    }
}

/// A polynomial in lex order, on variables of decreasing rank.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DiffPoly {
    variables: Arc<[Variable]>,
    poly: Arc<AnyPoly>,
}

impl DiffPoly {
    /// Drops the variables that do not occur.
    fn new(variables: Arc<[Variable]>, poly: AnyPoly) -> Self {
        let highest = poly.exponent_bounds().1;
        if highest.iter().all(|&e| e > 0) {
            return DiffPoly { variables, poly: Arc::new(poly) };
        }
        let kept = highest.iter().positions(|&e| e > 0).collect_vec();
        let mut narrow = AnyPoly::with_capacity(kept.len(), poly.len());
        for (m, c) in poly.terms() {
            narrow.push(&kept.iter().map(|&i| m[i]).collect::<Monomial>(), c.clone());
        }
        DiffPoly { variables: kept.iter().map(|&i| variables[i]).collect(), poly: Arc::new(narrow) }
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub fn poly(&self) -> &AnyPoly {
        &self.poly
    }

    pub fn is_zero(&self) -> bool {
        self.poly.is_zero()
    }

    pub fn terms(&self) -> usize {
        self.poly.len()
    }

    /// The highest derivative; `None` for an element of the field of coefficients.
    pub fn leader(&self) -> Option<Variable> {
        self.variables.first().copied().filter(|v| v.kind > Kind::Independent)
    }

    /// The degree in the highest variable.
    pub fn degree(&self) -> usize {
        self.poly.leading_monomial().and_then(<[_]>::first).map_or(0, |&e| e as usize)
    }

    pub fn rank(&self) -> (Option<Variable>, usize) {
        (self.leader(), self.degree())
    }

    fn place(&self, v: &Variable) -> Option<usize> {
        self.variables.binary_search_by(|other| v.cmp(other)).ok()
    }

    pub fn degree_in(&self, v: &Variable) -> usize {
        self.place(v).and_then(|place| self.poly.degree_in(place)).unwrap_or(0) as usize
    }

    /// The same polynomial on a list that holds its variables.
    fn widened(&self, all: &[Variable]) -> Cow<'_, AnyPoly> {
        if all.len() == self.variables.len() {
            return Cow::Borrowed(&self.poly);
        }
        let places =
            self.variables.iter().map(|v| all.partition_point(|other| other > v)).collect_vec();
        let (mut wide, mut m) =
            (AnyPoly::with_capacity(all.len(), self.terms()), monomial::one(all.len()));
        for (own, c) in self.poly.terms() {
            places.iter().zip(own).for_each(|(&place, &e)| m[place] = e);
            wide.push(&m, c.clone());
        }
        Cow::Owned(wide)
    }

    /// The coefficients of the powers of a variable, from the constant up.
    pub fn coefficients(&self, v: &Variable) -> Vec<DiffPoly> {
        let Some(place) = self.place(v) else {
            return if self.is_zero() { vec![] } else { vec![self.clone()] };
        };
        let count = self.degree_in(v) + 1;
        crate::control::claim(count as f64 * 256.0, "the coefficients of this polynomial");
        let mut parts = vec![AnyPoly::zero(self.variables.len()); count];
        for (m, c) in self.poly.terms() {
            let mut rest = Monomial::from(m);
            rest[place] = 0;
            parts[m[place] as usize].push(&rest, c.clone());
        }
        parts.into_iter().map(|part| DiffPoly::new(self.variables.clone(), part)).collect()
    }

    /// The coefficient of the highest power of the highest variable.
    pub fn initial(&self) -> DiffPoly {
        self.variables
            .first()
            .and_then(|v| self.coefficients(v).pop())
            .unwrap_or_else(|| self.clone())
    }
}

/// The ring of all such polynomials over Z or a number field.
#[derive(Clone, PartialEq)]
pub struct DiffPolys {
    pub scalars: AnyRing,
}

impl DiffPolys {
    fn ring(&self, variables: usize) -> AnyPolyRing {
        AnyPolyRing::new(self.scalars.clone(), MonomialOrder::lex(variables))
    }

    pub fn constant(&self, c: Elem) -> DiffPoly {
        DiffPoly::new(Arc::new([]), self.ring(0).constant(c))
    }

    pub fn variable(&self, v: Variable) -> DiffPoly {
        DiffPoly::new(Arc::new([v]), self.ring(1).variable(0))
    }

    /// A polynomial of any ring over the scalars, with distinct variables in the place of its own.
    pub fn of_poly(&self, f: &AnyPoly, variables: &[Variable]) -> DiffPoly {
        let all: Arc<[Variable]> = variables.iter().copied().ordered().rev().collect();
        let places = variables.iter().map(|v| all.partition_point(|other| other > v)).collect_vec();
        DiffPoly::new(all, self.ring(places.len()).rename(f, &places))
    }

    fn union(a: &Arc<[Variable]>, b: impl Iterator<Item = Variable>) -> Arc<[Variable]> {
        a.iter().copied().merge_by(b, |x, y| x > y).dedup().collect()
    }

    fn combine(
        &self,
        f: &DiffPoly,
        g: &DiffPoly,
        operation: impl FnOnce(&AnyPolyRing, &AnyPoly, &AnyPoly) -> Option<AnyPoly>,
    ) -> Option<DiffPoly> {
        let all = DiffPolys::union(&f.variables, g.variables.iter().copied());
        let result = operation(&self.ring(all.len()), &f.widened(&all), &g.widened(&all))?;
        Some(DiffPoly::new(all, result))
    }

    /// The inverse of [`DiffPoly::coefficients`].
    pub fn of_coefficients(&self, v: Variable, coefficients: &[DiffPoly]) -> DiffPoly {
        let all = coefficients
            .iter()
            .fold(Arc::from([v]), |all, c| DiffPolys::union(&all, c.variables.iter().copied()));
        let (ring, place) = (self.ring(all.len()), all.partition_point(|other| *other > v));
        let mut sum =
            AnyPoly::with_capacity(all.len(), coefficients.iter().map(DiffPoly::terms).sum());
        for (exponent, c) in coefficients.iter().enumerate().rev() {
            for (m, c) in c.widened(&all).terms() {
                let mut m = Monomial::from(m);
                m[place] = monomial::checked(exponent as i128);
                sum.push(&m, c.clone());
            }
        }
        DiffPoly::new(all, if place == 0 { sum } else { ring.reorder(&sum) })
    }

    pub fn partial(&self, f: &DiffPoly, v: &Variable) -> DiffPoly {
        f.place(v).map_or_else(
            || self.zero(),
            |place| {
                DiffPoly::new(
                    f.variables.clone(),
                    self.ring(f.variables.len()).derivative(&f.poly, place),
                )
            },
        )
    }

    pub fn separant(&self, f: &DiffPoly) -> DiffPoly {
        f.variables.first().map_or_else(|| self.zero(), |v| self.partial(f, v))
    }

    /// The total derivative, if the derivations commute.
    pub(super) fn shifted(&self, f: &DiffPoly, derivation: usize) -> DiffPoly {
        let stepped =
            f.variables.iter().filter(|v| v.is_derivative()).map(|v| v.stepped(derivation, 1));
        let all = DiffPolys::union(&f.variables, stepped);
        let place = |v: Variable| all.partition_point(|other| *other > v);
        let moves = f.variables.iter().filter_map(|&v| match v.kind {
            Kind::Derivative(_) => Some((place(v), Some(place(v.stepped(derivation, 1))))),
            Kind::Independent if v.index() == derivation => Some((place(v), None)),
            _ => None,
        });
        let (moves, wide, mut terms) = (moves.collect_vec(), f.widened(&all), Vec::new());
        for (m, c) in wide.terms() {
            for &(from, to) in moves.iter().filter(|(from, _)| m[*from] > 0) {
                let mut moved = Monomial::from(m);
                moved[from] -= 1;
                to.into_iter()
                    .for_each(|to| moved[to] = monomial::checked(i128::from(moved[to]) + 1));
                terms.push((moved, self.scalars.mul(c, &self.scalars.int(m[from].into()))));
            }
        }
        DiffPoly::new(all.clone(), self.ring(all.len()).collect(terms))
    }

    /// The gcd of the coefficients, or over a field the leading one, with the sign that normalizes.
    fn scalar_content(&self, f: &DiffPoly) -> Elem {
        let Some(lead) = f.poly.leading_coefficient() else { return self.scalars.one() };
        let Elem::Integer(lead) = lead else { return lead.clone() };
        let mut content = lead.abs();
        for c in f.poly.coefficients() {
            if content.is_one() {
                break;
            }
            content = content.gcd(c.integer());
        }
        (content * Integer::from(lead.signum())).into()
    }

    /// The standard multiple by a constant: with coprime integers, or monic.
    pub fn normalized(&self, f: &DiffPoly) -> DiffPoly {
        self.exact_quotient(f, &self.constant(self.scalar_content(f)))
    }

    pub fn gcd(&self, f: &DiffPoly, g: &DiffPoly) -> DiffPoly {
        if f.is_zero() || g.is_zero() {
            return self.add(f, g);
        }
        if !f.variables.iter().any(|v| g.place(v).is_some()) {
            return self
                .constant(self.scalars.gcd(&self.scalar_content(f), &self.scalar_content(g)));
        }
        self.combine(f, g, |ring, f, g| Some(poly::gcd(ring, f, g))).expect("there is a gcd")
    }

    /// The gcd of the coefficients of the powers of the highest variable, and the normalized rest.
    pub fn content_and_primitive(&self, f: &DiffPoly) -> (DiffPoly, DiffPoly) {
        let mut content = self.zero();
        let parts = f.variables.first().map_or(vec![], |v| f.coefficients(v));
        for c in parts.iter().filter(|c| !c.is_zero()).ordered_by_key(|c| c.terms()) {
            content = if content.is_zero() || self.divide(c, &content).is_none() {
                self.normalized(&self.gcd(&content, c))
            } else {
                content
            };
            if content.variables.is_empty() {
                break;
            }
        }
        let content = if content.is_zero() { self.one() } else { content };
        (content.clone(), self.normalized(&self.exact_quotient(f, &content)))
    }

    pub fn primitive(&self, f: &DiffPoly) -> DiffPoly {
        self.content_and_primitive(f).1
    }

    /// The irreducible factors that are not constant, with their multiplicities.
    pub fn factor(&self, f: &DiffPoly, control: &Control) -> Result<Vec<(DiffPoly, u64)>> {
        if f.variables.is_empty() {
            return Ok(vec![]);
        }
        let factors =
            poly::factor(&self.ring(f.variables.len()), &self.normalized(f).poly, control)?;
        Ok(factors
            .into_iter()
            .map(|(g, k)| (self.normalized(&DiffPoly::new(f.variables.clone(), g)), k))
            .collect())
    }

    /// A remainder of `f` by `g` as polynomials in `v`. What `f` is multiplied by goes to
    /// `multipliers`; each divides the leading coefficient of `g`.
    pub fn pseudo_remainder(
        &self,
        f: &DiffPoly,
        g: &DiffPoly,
        v: Variable,
        multipliers: &mut Vec<DiffPoly>,
        control: &Control,
    ) -> Result<DiffPoly> {
        let (mut rest, mut divisor) = (f.coefficients(&v), g.coefficients(&v));
        let initial = divisor.pop().expect("the divisor is not zero");
        while rest.len() > divisor.len() {
            let lead = rest.pop().expect("it is not empty");
            if lead.is_zero() {
                continue;
            }
            control.check()?;
            let common = self.gcd(&initial, &lead);
            let (scale, lead) =
                (self.exact_quotient(&initial, &common), self.exact_quotient(&lead, &common));
            let count = |all: &[DiffPoly]| all.iter().map(DiffPoly::terms).sum::<usize>();
            control.spend(
                64 + count(&rest).saturating_mul(scale.terms())
                    + count(&divisor).saturating_mul(lead.terms()),
            )?;
            if !self.is_one(&scale) {
                rest.iter_mut().for_each(|c| *c = self.mul(c, &scale));
                multipliers.push(scale);
            }
            let shift = rest.len() - divisor.len();
            for (c, d) in rest[shift..].iter_mut().zip(&divisor) {
                *c = self.sub(c, &self.mul(&lead, d));
            }
        }
        Ok(self.of_coefficients(v, &rest))
    }
}

impl Ring for DiffPolys {
    type Elem = DiffPoly;

    fn zero(&self) -> DiffPoly {
        self.constant(self.scalars.zero())
    }

    fn integer(&self, n: &Integer) -> DiffPoly {
        self.constant(self.scalars.integer(n))
    }

    fn is_zero(&self, f: &DiffPoly) -> bool {
        f.is_zero()
    }

    fn is_one(&self, f: &DiffPoly) -> bool {
        f.variables.is_empty()
            && f.poly.leading_coefficient().is_some_and(|c| self.scalars.is_one(c))
    }

    fn add(&self, f: &DiffPoly, g: &DiffPoly) -> DiffPoly {
        if f.is_zero() || g.is_zero() {
            return if f.is_zero() { g } else { f }.clone();
        }
        self.combine(f, g, |ring, f, g| Some(ring.add(f, g))).expect("there is a sum")
    }

    fn sub(&self, f: &DiffPoly, g: &DiffPoly) -> DiffPoly {
        if g.is_zero() {
            f.clone()
        } else {
            self.combine(f, g, |ring, f, g| Some(ring.sub(f, g))).expect("there is a difference")
        }
    }

    fn neg(&self, f: &DiffPoly) -> DiffPoly {
        DiffPoly { poly: Arc::new(f.poly.map_nonzero(|c| self.scalars.neg(c))), ..f.clone() }
    }

    fn mul(&self, f: &DiffPoly, g: &DiffPoly) -> DiffPoly {
        let (f, g) = if f.variables.is_empty() { (g, f) } else { (f, g) };
        match g.poly.leading_coefficient() {
            None => g.clone(),
            Some(_) if self.is_one(g) => f.clone(),
            Some(c) if g.variables.is_empty() => DiffPoly {
                poly: Arc::new(f.poly.map_nonzero(|a| self.scalars.mul(a, c))),
                ..f.clone()
            },
            _ => self.combine(f, g, |ring, f, g| Some(ring.mul(f, g))).expect("there is a product"),
        }
    }

    fn divide(&self, f: &DiffPoly, g: &DiffPoly) -> Option<DiffPoly> {
        let lead = g.poly.leading_coefficient()?;
        if f.is_zero() || self.is_one(g) {
            return Some(f.clone());
        }
        if g.variables.is_empty() {
            let poly =
                self.ring(f.variables.len()).convert(&f.poly, |c| self.scalars.divide(c, lead))?;
            return Some(DiffPoly { poly: Arc::new(poly), ..f.clone() });
        }
        g.variables
            .iter()
            .all(|v| f.place(v).is_some())
            .then(|| self.combine(f, g, |ring, f, g| ring.divide(f, g)))?
    }

    fn pow(&self, f: &DiffPoly, exponent: u64) -> DiffPoly {
        match f.poly.leading_coefficient().filter(|_| f.variables.is_empty()) {
            Some(c) => self.constant(self.scalars.pow(c, exponent)),
            None => DiffPoly::new(
                f.variables.clone(),
                self.ring(f.variables.len()).pow(&f.poly, exponent),
            ),
        }
    }

    fn inverse(&self, f: &DiffPoly) -> Option<DiffPoly> {
        self.divide(&self.one(), f)
    }

    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn is_field(&self) -> bool {
        false
    }

    fn is_domain(&self) -> bool {
        true
    }
}
