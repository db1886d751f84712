//! Power series in one variable.

use crate::arith::{Dense, Integer, Ring};

/// Coefficients from the constant up, ending in a non-zero one, and the `n` of O(t^n) unless the
/// series is exact.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Series<E> {
    pub coefficients: Vec<E>,
    pub precision: Option<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SeriesRing<R> {
    polys: Dense<R>,
    /// Where every element is cut off, in a ring of fixed precision.
    cap: Option<usize>,
    /// The number of terms in a quotient of exact series, in a ring without fixed precision.
    default_precision: usize,
}

const USUAL_PRECISION: usize = 20;

fn least(a: Option<usize>, b: Option<usize>) -> Option<usize> {
    a.into_iter().chain(b).min()
}

impl<R: Ring> SeriesRing<R> {
    pub fn new(base: R, cap: Option<usize>) -> Self {
        SeriesRing { polys: Dense(base), cap, default_precision: USUAL_PRECISION }
    }

    pub fn with_default_precision(self, default_precision: usize) -> Self {
        SeriesRing { default_precision, ..self }
    }

    /// The default precision, if it was changed.
    pub fn own_default_precision(&self) -> Option<usize> {
        Some(self.default_precision).filter(|precision| *precision != USUAL_PRECISION)
    }

    pub fn base(&self) -> &R {
        &self.polys.0
    }

    pub fn cap(&self) -> Option<usize> {
        self.cap
    }

    pub fn series(
        &self,
        mut coefficients: Vec<R::Elem>,
        precision: Option<usize>,
    ) -> Series<R::Elem> {
        let precision = least(precision, self.cap);
        coefficients.truncate(precision.unwrap_or(usize::MAX));
        Series { coefficients: self.polys.trim(coefficients), precision }
    }

    /// The first exponent whose coefficient may be non-zero; `None` for the exact zero.
    pub fn valuation(&self, a: &Series<R::Elem>) -> Option<usize> {
        a.coefficients.iter().position(|c| !self.base().is_zero(c)).or(a.precision)
    }

    /// `None` if a coefficient cannot be divided by its new exponent.
    pub fn integral(&self, a: &Series<R::Elem>) -> Option<Series<R::Elem>> {
        let base = self.base();
        let kept = a.coefficients.iter().zip(1..self.cap.map_or(i64::MAX, |cap| cap as i64));
        let terms = kept.map(|(c, e)| base.divide(c, &base.int(e)));
        let coefficients = [Some(base.zero())].into_iter().chain(terms).collect::<Option<_>>()?;
        Some(self.series(coefficients, a.precision.map(|n| n + 1)))
    }

    /// The logarithm of a series that starts with 1, as the integral of a' / a.
    pub fn log(&self, a: &Series<R::Elem>) -> Option<Series<R::Elem>> {
        self.base().is_one(a.coefficients.first()?).then_some(())?;
        let length = a.precision.unwrap_or(self.default_precision) - 1;
        let slope = self.polys.series_quotient(
            &self.polys.derivative(&a.coefficients),
            &a.coefficients,
            length,
        )?;
        self.integral(&self.series(slope, Some(length)))
    }

    /// What O(t^order) becomes when t is replaced by `a`, which must have no constant term.
    pub fn error_at(&self, a: &Series<R::Elem>, order: usize) -> Option<Series<R::Elem>> {
        match self.valuation(a) {
            Some(0) => None,
            Some(valuation) => Some(self.series(vec![], Some(valuation.checked_mul(order)?))),
            None => Some(self.series(vec![], (order == 0).then_some(0))),
        }
    }

    /// The square root whose first coefficient is `lead`, a root of the first of `a`. There is none if
    /// the valuation is odd, or a coefficient cannot be divided by twice that root.
    pub fn square_root(&self, a: &Series<R::Elem>, lead: R::Elem) -> Option<Series<R::Elem>> {
        let (base, start) = (self.base(), self.valuation(a).filter(|start| start % 2 == 0)?);
        let length = a.precision.map_or(self.default_precision, |precision| precision - start);
        let (twice, mut terms) = (base.add(&lead, &lead), vec![lead]);
        while terms.len() < length {
            crate::control::poll();
            let known =
                base.sum(terms[1..].iter().zip(terms.iter().rev()).map(|(a, b)| base.mul(a, b)));
            let own =
                a.coefficients.get(start + terms.len()).cloned().unwrap_or_else(|| base.zero());
            terms.push(base.divide(&base.sub(&own, &known), &twice)?);
        }
        let terms = [vec![base.zero(); start / 2], terms].concat();
        let exact = self.series(terms.clone(), None);
        let is_exact = a.precision.is_none() && self.mul(&exact, &exact) == *a;
        Some(if is_exact { exact } else { self.series(terms, Some(start / 2 + length)) })
    }

    /// The exponential of a series that starts with 0, from the equation y' = a' y.
    pub fn exp(&self, a: &Series<R::Elem>) -> Option<Series<R::Elem>> {
        (self.valuation(a) != Some(0)).then_some(())?;
        let (base, slope) = (self.base(), self.polys.derivative(&a.coefficients));
        let (length, mut terms) = (a.precision.unwrap_or(self.default_precision), vec![base.one()]);
        while terms.len() < length {
            crate::control::poll();
            let sum = base.sum(slope.iter().zip(terms.iter().rev()).map(|(a, b)| base.mul(a, b)));
            terms.push(base.divide(&sum, &base.int(terms.len() as i64))?);
        }
        Some(self.series(terms, Some(length)))
    }
}

impl<R: Ring> Ring for SeriesRing<R> {
    type Elem = Series<R::Elem>;

    fn zero(&self) -> Self::Elem {
        self.series(vec![], None)
    }
    fn integer(&self, n: &Integer) -> Self::Elem {
        self.series(self.polys.integer(n), None)
    }
    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.series(
            self.polys.add(&a.coefficients, &b.coefficients),
            least(a.precision, b.precision),
        )
    }
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.series(self.polys.neg(&a.coefficients), a.precision)
    }
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let error = |a: &Self::Elem, b| Some(a.precision? + self.valuation(b)?);
        let precision = least(least(error(a, b), error(b, a)), self.cap);
        let length = precision.unwrap_or(usize::MAX);
        self.series(self.polys.mul_truncated(&a.coefficients, &b.coefficients, length), precision)
    }
    fn pow(&self, a: &Self::Elem, exponent: u64) -> Self::Elem {
        // Squaring would take long to reach the step that is refused.
        let valuation = self.valuation(a).unwrap_or(0) as f64 * exponent as f64;
        let is_growing = a.coefficients.last().is_some_and(|c| self.base().inverse(c).is_some());
        let length = match a.precision {
            None if is_growing => (a.coefficients.len() - 1) as f64 * exponent as f64,
            _ if self.base().is_field() && !a.coefficients.is_empty() => valuation,
            _ => 0.0,
        };
        let length = length.min(self.cap.map_or(f64::MAX, |cap| cap as f64));
        crate::control::claim(length * size_of::<R::Elem>() as f64, "this power of a series");
        self.pow_unsigned(a, &exponent.into())
    }
    fn inverse(&self, a: &Self::Elem) -> Option<Self::Elem> {
        self.divide(&self.one(), a)
    }
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        if least(a.precision, b.precision).is_none()
            && let Some(exact) = self.polys.divide(&a.coefficients, &b.coefficients)
        {
            return Some(self.series(exact, None));
        }
        let shift = self.valuation(b).filter(|_| !b.coefficients.is_empty())?;
        let Some(start) = self.valuation(a) else { return Some(self.zero()) };
        let relative = least(a.precision.map(|n| n - start), b.precision.map(|n| n - shift));
        let length = start.checked_sub(shift)? + relative.unwrap_or(self.default_precision);
        let top = a.coefficients.get(shift..).unwrap_or(&[]);
        let quotient = self.polys.series_quotient(top, &b.coefficients[shift..], length)?;
        Some(self.series(quotient, Some(length)))
    }
    fn characteristic(&self) -> Integer {
        self.base().characteristic()
    }
    fn is_field(&self) -> bool {
        false
    }
}
