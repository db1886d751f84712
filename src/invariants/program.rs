//! A polynomial as a straight-line program, which is far shorter than its list of terms.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::guard::Orbit;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result, cached, poll};
use crate::linalg::SparseMatrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem};

/// A polynomial with more terms takes hours to multiply out, even where it fits.
const MAX_TERMS: f64 = 2e7;

/// Terms `(i, j, c)`, which stand for `c` times the product of two earlier registers.
pub type Sum = Vec<(u32, u32, Integer)>;

/// The first registers hold linear forms, and each later one a sum of products. The polynomial is
/// the last register times the scale; if there are views, summed over the images of the point.
pub struct Program {
    pub polys: AnyPolyRing,
    pub views: Vec<SparseMatrix<Elem>>,
    pub forms: SparseMatrix<Elem>,
    pub sums: Vec<Sum>,
    pub scale: Elem,
    /// What it prints as. That is the polynomial up to a constant factor.
    pub formula: String,
    pub degree: u64,
    /// About how many terms the polynomial has.
    pub terms: f64,
    expansion: OnceLock<Arc<AnyPoly>>,
}

/// Refuses a polynomial with so many terms, if it cannot be written out.
pub fn need_room(polys: &AnyPolyRing, degree: u64, terms: f64, control: &Control) -> Result<()> {
    let bytes = 3.0 * terms * (4 * polys.variables() + 64) as f64;
    if terms <= MAX_TERMS && control.reserve(bytes, "").is_ok() {
        return Ok(());
    }
    Err(Error::limit(format!(
        "an invariant of degree {degree} has about {terms:.0e} terms, too many to write out; \
         FundamentalInvariants(R : Expand := false) gives programs, which can be evaluated"
    )))
}

/// A program over the ring of a point.
struct Run<'a> {
    program: &'a Program,
    ring: &'a AnyRing,
    /// The linear forms at each view.
    forms: Vec<SparseMatrix<Elem>>,
}

impl Program {
    /// It checks that the registers fit together, and that the last is homogeneous.
    pub fn new(
        polys: &AnyPolyRing,
        (views, forms): (Vec<SparseMatrix<Elem>>, SparseMatrix<Elem>),
        sums: Vec<Sum>,
        formula: String,
        terms: f64,
    ) -> Result<Self> {
        let mut degrees = vec![1u64; forms.rows.len()];
        for sum in &sums {
            let degree = |(i, j, _): &(u32, u32, Integer)| {
                Some(degrees.get(*i as usize)? + degrees.get(*j as usize)?).filter(|&d| d < 1 << 30)
            };
            let degree = sum.iter().map(degree).all_equal_value().ok().flatten();
            degrees.push(degree.ok_or_else(|| {
                Error::invalid(
                    "a step must be a sum of products of earlier registers, all of one degree",
                )
            })?);
        }
        let degree =
            degrees.pop().ok_or_else(|| Error::invalid("a program needs a linear form"))?;
        let (polys, scale, expansion) = (polys.clone(), polys.base().one(), OnceLock::new());
        Ok(Program { polys, views, forms, sums, scale, formula, degree, terms, expansion })
    }

    /// Makes the coefficients coprime integers, with the first positive. For a long polynomial it
    /// goes by some values instead, and leaves the sign.
    pub fn normalize(&mut self, control: &Control) -> Result<()> {
        const MAX_EXPANDED: f64 = 1000.0;
        let field = self.polys.base().clone();
        let mut values = Vec::new();
        if self.terms <= MAX_EXPANDED {
            values.extend_from_slice(self.expand(control)?.coefficients());
        } else if field.is_rationals() {
            let (integers, mut rng) = (AnyRing::integers(), control.rng("content"));
            for _ in 0..8 {
                let point = (0..self.polys.variables())
                    .map(|_| integers.random(30, &mut rng))
                    .collect_vec();
                let value = self.evaluate(&integers, &point).ok();
                values.extend(value.map(|value| field.integer(&value.integer().abs())));
            }
        }
        let Some(first) = values.iter().find(|value| !field.is_zero(value)) else { return Ok(()) };
        let integers: Option<Vec<_>> = values.iter().map(|value| field.to_integer(value)).collect();
        let content = match integers {
            Some(all) => field.integer(
                &(Integer::content(&all)
                    * Integer::from(field.to_integer(first).map_or(1, |a| a.signum()))),
            ),
            None => first.clone(),
        };
        self.scale = field.inverse(&content).expect("it is not zero");
        if let Some(f) = self.expansion.take() {
            self.expansion = Arc::new(self.polys.scale(&f, &self.scale)).into();
        }
        Ok(())
    }

    /// A constant of the program, in the ring of a point.
    fn constant(&self, ring: &AnyRing, c: &Elem) -> Option<Elem> {
        let field = self.polys.base();
        match field.to_rational(c) {
            Some(q) => ring.rational(&q),
            None => ring.coerce(field, c),
        }
    }

    fn over<'a>(
        &'a self,
        ring: &'a AnyRing,
        length: usize,
        embed: &dyn Fn(&Elem) -> Option<Elem>,
    ) -> Result<Run<'a>> {
        let (field, n) = (self.polys.base(), self.polys.variables());
        if length != n {
            return Err(Error::invalid(format!(
                "expected a point with {n} coordinates, found {length}"
            )));
        }
        let mut forms = self.views.iter().map(|view| self.forms.mul(field, view)).collect_vec();
        forms.extend(self.views.is_empty().then(|| self.forms.clone()));
        let forms = forms.iter().map(|own| own.convert(ring, embed)).collect::<Option<_>>();
        let forms = forms.ok_or_else(|| {
            Error::invalid(format!("the constants of the program do not lie in {}", ring.brief()))
        })?;
        Ok(Run { program: self, ring, forms })
    }

    /// Over Z the denominator need only divide the value.
    fn scaled(&self, ring: &AnyRing, value: &Elem) -> Result<Elem> {
        if let Some(scale) = self.constant(ring, &self.scale) {
            return Ok(ring.mul(&scale, value));
        }
        let q =
            self.polys.base().to_rational(&self.scale).filter(|_| ring.characteristic().is_zero());
        let quotient = q.and_then(|q| {
            ring.divide(
                &ring.mul(value, &ring.integer(q.numerator())),
                &ring.integer(q.denominator()),
            )
        });
        quotient.ok_or_else(|| {
            let (scale, ring) = (self.polys.base().format(&self.scale), ring.brief());
            Error::invalid(format!(
                "the program has the factor {scale}, which does not lie in {ring}"
            ))
        })
    }

    pub fn evaluate(&self, ring: &AnyRing, point: &[Elem]) -> Result<Elem> {
        self.scaled(ring, &self.over(ring, point.len(), &|c| self.constant(ring, c))?.value(point))
    }

    /// The value without the scale, where the constants go to the ring by a given map.
    fn multiple_at(
        &self,
        ring: &AnyRing,
        point: &[Elem],
        embed: &dyn Fn(&Elem) -> Option<Elem>,
    ) -> Result<Elem> {
        Ok(self.over(ring, point.len(), embed)?.value(point))
    }

    /// By one pass backward through the registers [BS83].
    pub fn gradient(&self, ring: &AnyRing, point: &[Elem]) -> Result<Vec<Elem>> {
        let run = self.over(ring, point.len(), &|c| self.constant(ring, c))?;
        let mut gradient = vec![ring.zero(); point.len()];
        for forms in &run.forms {
            let values = run.registers(forms, point);
            let mut slopes = vec![ring.zero(); values.len() - 1];
            slopes.push(ring.one());
            for sum in self.sums.iter().rev() {
                poll();
                let slope = slopes.pop().expect("each sum has a register");
                for (i, j, c) in sum {
                    let (factor, i, j) =
                        (ring.mul(&slope, &ring.integer(c)), *i as usize, *j as usize);
                    ring.add_mul(&mut slopes[i], &factor, &values[j]);
                    ring.add_mul(&mut slopes[j], &factor, &values[i]);
                }
            }
            for (form, slope) in forms.rows.iter().zip(&slopes) {
                form.iter().for_each(|(k, c)| ring.add_mul(&mut gradient[*k as usize], c, slope));
            }
        }
        gradient.iter().map(|entry| self.scaled(ring, entry)).collect()
    }

    pub fn expand(&self, control: &Control) -> Result<&Arc<AnyPoly>> {
        cached(&self.expansion, || {
            need_room(&self.polys, self.degree, self.terms, control)?;
            control.report(
                "Invariants",
                format!("writing out an invariant of degree {}", self.degree),
            )?;
            // Integers spare the gcds of fractions.
            let field = self.polys.base();
            let mut entries =
                self.views.iter().chain([&self.forms]).flat_map(|m| m.rows.iter().flatten());
            let is_integral = entries.all(|(_, c)| field.to_integer(c).is_some());
            let base = if is_integral { AnyRing::integers() } else { field.clone() };
            let ring = AnyRing::multivariate(self.polys.with_base(base.clone()));
            let value = self.multiple_at(&ring, &ring.generators(), &|c| {
                Some(ring.constant(self.constant(&base, c)?))
            })?;
            let scaled = |c: &Elem| Some(field.mul(&field.coerce(&base, c)?, &self.scale));
            Ok(Arc::new(
                self.polys.convert(value.poly(), scaled).expect("the field holds the integers"),
            ))
        })
    }
}

impl Run<'_> {
    fn registers(&self, forms: &SparseMatrix<Elem>, point: &[Elem]) -> Vec<Elem> {
        let (ring, mut values) = (self.ring, forms.values_at(self.ring, point));
        for sum in &self.program.sums {
            // The terms with one left factor share a multiplication.
            let product = |terms: &[(u32, u32, Integer)]| {
                poll();
                let right =
                    terms.iter().map(|(_, j, c)| ring.mul(&ring.integer(c), &values[*j as usize]));
                ring.mul(&values[terms[0].0 as usize], &ring.sum(right))
            };
            let value = ring.sum(sum.chunk_by(|a, b| a.0 == b.0).map(product));
            values.push(value);
        }
        values
    }

    fn value(&self, point: &[Elem]) -> Elem {
        self.ring.sum(self.forms.iter().filter_map(|forms| self.registers(forms, point).pop()))
    }
}

/// The guard: whether each program has one value on the orbit, unless a constant has no image there.
pub fn are_constant(
    programs: &[Arc<Program>],
    orbit: &Orbit,
    control: &Control,
) -> Result<Option<bool>> {
    for program in programs {
        control.check()?;
        let Ok(run) =
            program.over(orbit.map.field(), program.polys.variables(), &|c| orbit.map.of(c))
        else {
            return Ok(None);
        };
        if !orbit.points.iter().map(|point| run.value(point)).all_equal() {
            return Ok(Some(false));
        }
    }
    Ok(Some(true))
}
