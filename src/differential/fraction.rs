//! Fractions of differential polynomials, and the way to and from the rings of the language.

use itertools::Itertools;

use super::{DiffPoly, DiffPolys, Kind, Variable};
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Rational, Ring};
use crate::control::{Error, Result};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, MonomialOrder, RingKind};

/// In lowest terms, with a positive or monic leading coefficient in the denominator.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DiffFraction {
    pub numerator: DiffPoly,
    pub denominator: DiffPoly,
}

impl DiffFraction {
    /// By decreasing rank.
    pub fn variables(&self) -> Vec<Variable> {
        self.numerator
            .variables()
            .iter()
            .chain(self.denominator.variables())
            .copied()
            .ordered()
            .rev()
            .dedup()
            .collect()
    }

    /// Whether the denominator lies in the field of the coefficients and independent variables.
    pub fn is_polynomial(&self) -> bool {
        self.denominator.leader().is_none()
    }
}

/// The fractions over a field of constants, whose parameters are variables of the lowest rank.
#[derive(Clone, PartialEq)]
pub struct DiffFractions {
    pub polys: DiffPolys,
    pub constants: AnyRing,
}

impl DiffFractions {
    pub fn new(constants: &AnyRing) -> Result<Self> {
        let is_functions = matches!(constants.kind(), RingKind::Fractions(..));
        let numbers =
            constants.base().filter(|_| is_functions).unwrap_or_else(|| constants.clone());
        if !constants.is_field() || !numbers.is_number_field() && !numbers.is_integers() {
            return Err(Error::invalid(
                "the constants must be a number field, or a field of rational functions over one",
            ));
        }
        let scalars = if numbers.is_rationals() { AnyRing::integers() } else { numbers };
        Ok(DiffFractions { polys: DiffPolys { scalars }, constants: constants.clone() })
    }

    pub fn polynomial(&self, f: DiffPoly) -> DiffFraction {
        DiffFraction { numerator: f, denominator: self.polys.one() }
    }

    pub fn variable(&self, v: Variable) -> DiffFraction {
        self.polynomial(self.polys.variable(v))
    }

    /// The denominator is not zero.
    pub fn fraction(&self, numerator: &DiffPoly, denominator: &DiffPoly) -> DiffFraction {
        let polys = &self.polys;
        if numerator.is_zero() || polys.is_one(denominator) {
            return self.polynomial(numerator.clone());
        }
        let common = polys.gcd(numerator, denominator);
        let [numerator, denominator] =
            [numerator, denominator].map(|f| polys.exact_quotient(f, &common));
        let unit =
            polys.constant(polys.scalars.normalizing_unit(&denominator.poly().coefficients()[0]));
        DiffFraction {
            numerator: polys.mul(&numerator, &unit),
            denominator: polys.mul(&denominator, &unit),
        }
    }

    /// A polynomial whose coefficients are numbers, with distinct variables in the place of its own.
    fn of_numbers(&self, f: &AnyPoly, variables: &[Variable]) -> DiffFraction {
        let rationals = f
            .coefficients()
            .iter()
            .filter_map(|c| if let Elem::Rational(q) = c { Some(q) } else { None });
        let denominator = Rational::common_denominator(rationals);
        let whole = f.map_nonzero(|c| match c {
            Elem::Rational(q) => (q.numerator() * (&denominator / q.denominator())).into(),
            other => other.clone(),
        });
        self.fraction(&self.polys.of_poly(&whole, variables), &self.polys.integer(&denominator))
    }

    /// An element of the field of constants.
    pub fn constant(&self, c: &Elem) -> DiffFraction {
        let Elem::Fraction(q) = c else {
            return self.of_numbers(
                &AnyPolyRing::new(self.constants.clone(), MonomialOrder::lex(0))
                    .constant(c.clone()),
                &[],
            );
        };
        let parameters =
            (0..q.numerator.variables()).map(|i| Variable::plain(Kind::Parameter, i)).collect_vec();
        self.exact_quotient(
            &self.of_numbers(&q.numerator, &parameters),
            &self.of_numbers(&q.denominator, &parameters),
        )
    }

    /// A polynomial over the constants, at a point.
    pub fn value_of(&self, f: &AnyPoly, point: &[DiffFraction]) -> DiffFraction {
        f.evaluate(self, point, |c| self.constant(c)).expect("it has no negative exponents")
    }

    /// The fraction with values for its variables, unless its denominator becomes zero.
    pub fn substitute(
        &self,
        q: &DiffFraction,
        mut value: impl FnMut(Variable) -> Result<DiffFraction>,
    ) -> Result<Option<DiffFraction>> {
        let mut at = |f: &DiffPoly| -> Result<DiffFraction> {
            let point: Vec<_> = f.variables().iter().map(|&v| value(v)).try_collect()?;
            Ok(f.poly()
                .evaluate(self, &point, |c| self.polynomial(self.polys.constant(c.clone())))
                .expect("it has no negative exponents"))
        };
        Ok(self.divide(&at(&q.numerator)?, &at(&q.denominator)?))
    }

    pub fn partial(&self, q: &DiffFraction, v: &Variable) -> DiffFraction {
        self.quotient_rule(q, |f| self.polynomial(self.polys.partial(f, v)))
    }

    /// The extension to fractions of a derivation.
    pub(super) fn quotient_rule(
        &self,
        q: &DiffFraction,
        derive: impl Fn(&DiffPoly) -> DiffFraction,
    ) -> DiffFraction {
        let top = self.sub(&derive(&q.numerator), &self.mul(q, &derive(&q.denominator)));
        self.exact_quotient(&top, &self.polynomial(q.denominator.clone()))
    }

    /// The fraction in an ordinary ring over the constants, or in its field of fractions. The
    /// variables of that ring come with it.
    pub fn to_plain(&self, q: &DiffFraction) -> (AnyRing, Vec<Variable>, Elem) {
        let own = q.variables().into_iter().filter(|v| v.kind > Kind::Parameter).collect_vec();
        let polys = AnyPolyRing::new(self.constants.clone(), MonomialOrder::lex(own.len()));
        let [top, bottom] = [&q.numerator, &q.denominator].map(|f| {
            let places =
                f.variables().iter().map(|v| own.iter().position(|other| other == v)).collect_vec();
            let term = |(m, c): (&[i32], &Elem)| {
                let (mut exponents, mut c) = (
                    vec![0; own.len()],
                    self.constants.coerce(&self.polys.scalars, c).expect("scalars are constants"),
                );
                for ((v, place), &e) in
                    f.variables().iter().zip(&places).zip(m).filter(|(_, e)| **e > 0)
                {
                    match place {
                        Some(place) => exponents[*place] = e,
                        None => {
                            c = self.constants.mul(
                                &c,
                                &self.constants.pow(&self.constants.generator(v.index()), e as u64),
                            )
                        }
                    }
                }
                (exponents, c)
            };
            polys.collect(f.poly().terms().map(term))
        });
        let ring = AnyRing::multivariate(polys.clone());
        if let Some(inverse) = polys.inverse(&bottom) {
            return (ring, own, polys.mul(&top, &inverse).into());
        }
        let fraction = crate::poly::Fractions::new(&polys).coprime_fraction(top, bottom);
        (ring.fraction_field().expect("it is a domain"), own, fraction.into())
    }
}

impl Ring for DiffFractions {
    type Elem = DiffFraction;

    fn zero(&self) -> DiffFraction {
        self.polynomial(self.polys.zero())
    }

    fn integer(&self, n: &Integer) -> DiffFraction {
        self.polynomial(self.polys.integer(n))
    }

    fn is_zero(&self, q: &DiffFraction) -> bool {
        q.numerator.is_zero()
    }

    fn add(&self, a: &DiffFraction, b: &DiffFraction) -> DiffFraction {
        if self.is_zero(a) || self.is_zero(b) {
            return if self.is_zero(a) { b } else { a }.clone();
        }
        let polys = &self.polys;
        let common = if a.denominator == b.denominator {
            a.denominator.clone()
        } else {
            polys.gcd(&a.denominator, &b.denominator)
        };
        let [left, right] = [b, a].map(|q| polys.exact_quotient(&q.denominator, &common));
        self.fraction(
            &polys.add(&polys.mul(&a.numerator, &left), &polys.mul(&b.numerator, &right)),
            &polys.mul(&a.denominator, &left),
        )
    }

    fn sub(&self, a: &DiffFraction, b: &DiffFraction) -> DiffFraction {
        self.add(a, &self.neg(b))
    }

    fn neg(&self, q: &DiffFraction) -> DiffFraction {
        DiffFraction { numerator: self.polys.neg(&q.numerator), ..q.clone() }
    }

    fn mul(&self, a: &DiffFraction, b: &DiffFraction) -> DiffFraction {
        self.fraction(
            &self.polys.mul(&a.numerator, &b.numerator),
            &self.polys.mul(&a.denominator, &b.denominator),
        )
    }

    fn inverse(&self, q: &DiffFraction) -> Option<DiffFraction> {
        (!self.is_zero(q)).then(|| self.fraction(&q.denominator, &q.numerator))
    }

    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn is_field(&self) -> bool {
        true
    }
}
