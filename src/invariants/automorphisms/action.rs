//! A finite group of automorphisms, given by the images of the variables.

use std::sync::OnceLock;

use indexmap::IndexSet;
use itertools::Itertools;

use crate::arith::Ring;
use crate::control::{Control, Error, Result, cached};
use crate::group::{MatrixGroup, Perm, PermGroup, orbit};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyRing, Elem, RingKind, monomial};

/// What is special about the automorphisms, if anything.
pub enum ActionForm {
    /// Row i of a matrix is the image of variable i of a polynomial ring.
    Linear(MatrixGroup),
    /// Row i is the exponent vector of the image of variable i of a Laurent ring.
    Multiplicative(MatrixGroup),
    General,
}

pub struct FiniteAction {
    /// A polynomial ring, a quotient of one, a Laurent ring or a function field.
    space: AnyRing,
    generators: Vec<Vec<Elem>>,
    form: ActionForm,
    /// All images of the variables, and the group as permutations of those.
    permuted: OnceLock<(IndexSet<Elem>, PermGroup)>,
}

/// No test tells in general whether automorphisms generate a finite group. They are refused once
/// the variables have this many images, or an image outgrows the given ones by this factor.
const MAX_IMAGES: usize = 20_000;
const MAX_GROWTH: usize = 200;

/// The numerator and the denominator, or the polynomial alone.
fn parts(a: &Elem) -> Vec<&AnyPoly> {
    match a {
        Elem::Fraction(q) => vec![&q.numerator, &q.denominator],
        _ => vec![a.poly()],
    }
}

impl FiniteAction {
    pub fn new(space: &AnyRing, generators: Vec<Vec<Elem>>, control: &Control) -> Result<Self> {
        let n = space.generator_count();
        if let Some(images) = generators.iter().find(|images| images.len() != n) {
            return Err(Error::invalid(format!(
                "expected {n} images, one for each variable, found {}",
                images.len()
            )));
        }
        let form = FiniteAction::form_of(space, &generators).map_err(|_| not_invertible())?;
        let action =
            FiniteAction { space: space.clone(), generators, form, permuted: OnceLock::new() };
        if let RingKind::Quotient(quotient, _) = space.kind() {
            for (g, f) in action.generators.iter().cartesian_product(quotient.relations()) {
                if !space.is_zero(&action.substitute(f, g)?) {
                    return Err(Error::invalid(
                        "the images define no automorphism: they do not preserve the ideal of the ring",
                    ));
                }
            }
        }
        match &action.form {
            ActionForm::Linear(group) | ActionForm::Multiplicative(group) => {
                group.order().map(drop)?
            }
            ActionForm::General => action.permuted(control).map(drop)?,
        }
        Ok(action)
    }

    /// A group over Z on a Laurent ring, or over the coefficients of a polynomial ring on that.
    pub fn of_matrices(space: &AnyRing, group: MatrixGroup) -> Result<Self> {
        let polys = space.polys().expect("the space has polynomials");
        if group.degree() != polys.variables() {
            let (degree, rank) = (group.degree(), polys.variables());
            return Err(Error::invalid(format!(
                "the group has degree {degree}, but the ring has {rank} variables"
            )));
        }
        group.order()?;
        let exponent =
            |a: &Elem| monomial::checked(a.integer().to_i64().map_or(i128::MAX, Into::into));
        let image = |row: &[Elem]| match polys.is_laurent() {
            true => polys.monomial(&row.iter().map(exponent).collect_vec()).into(),
            false => polys.linear_form(row).into(),
        };
        let generators =
            group.generators().iter().map(|g| g.iter_rows().map(image).collect()).collect();
        let form = if polys.is_laurent() {
            ActionForm::Multiplicative(group)
        } else {
            ActionForm::Linear(group)
        };
        Ok(FiniteAction { space: space.clone(), generators, form, permuted: OnceLock::new() })
    }

    fn form_of(space: &AnyRing, generators: &[Vec<Elem>]) -> Result<ActionForm> {
        let RingKind::Polynomial(polys, _) = space.kind() else { return Ok(ActionForm::General) };
        let (n, base, integers) = (polys.variables(), polys.base(), AnyRing::integers());
        let all = || generators.iter().flatten().map(Elem::poly);
        let matrices = |entry: &dyn Fn(&AnyPoly, usize) -> Elem| {
            generators.iter().map(|g| Matrix::from_fn(n, n, |i, j| entry(g[i].poly(), j))).collect()
        };
        Ok(if n == 0 {
            ActionForm::General
        } else if polys.is_laurent()
            && all().all(|f| f.len() == 1 && base.is_one(&f.coefficients()[0]))
        {
            ActionForm::Multiplicative(MatrixGroup::new(
                &integers,
                n,
                matrices(&|f, j| integers.int(f.monomial(0)[j].into())),
            )?)
        } else if !polys.is_laurent()
            && (base.is_field() || base.is_integers())
            && all().flat_map(AnyPoly::monomials).all(|m| monomial::degree(m) == 1)
        {
            ActionForm::Linear(MatrixGroup::new(
                base,
                n,
                matrices(&|f, j| polys.coefficient(f, polys.variable(j).monomial(0))),
            )?)
        } else {
            ActionForm::General
        })
    }

    pub fn space(&self) -> &AnyRing {
        &self.space
    }

    pub fn form(&self) -> &ActionForm {
        &self.form
    }

    pub fn generators(&self) -> &[Vec<Elem>] {
        &self.generators
    }

    pub fn substitute(&self, f: &AnyPoly, images: &[Elem]) -> Result<Elem> {
        let (space, polys) = (&self.space, self.space.polys().expect("the space has polynomials"));
        if let ActionForm::Multiplicative(_) = self.form {
            let entry = |m: &[i32], j: usize| {
                m.iter()
                    .zip(images)
                    .map(|(&e, x)| i128::from(e) * i128::from(x.poly().monomial(0)[j]))
                    .sum()
            };
            let moved = |m: &[i32]| {
                (0..m.len()).map(|j| monomial::checked(entry(m, j))).collect::<monomial::Monomial>()
            };
            return Ok(polys.collect(f.terms().map(|(m, c)| (moved(m), c.clone()))).into());
        }
        f.evaluate(space, images, |c| space.constant(c.clone())).ok_or_else(not_invertible)
    }

    pub fn apply(&self, a: &Elem, images: &[Elem]) -> Result<Elem> {
        let values: Vec<_> =
            parts(a).into_iter().map(|f| self.substitute(f, images)).try_collect()?;
        match &values[..] {
            [numerator, denominator] => {
                self.space.divide(numerator, denominator).ok_or_else(not_invertible)
            }
            _ => Ok(values[0].clone()),
        }
    }

    /// Whether a quotient of polynomials is invariant.
    pub fn fixes(&self, numerator: &AnyPoly, denominator: &AnyPoly) -> Result<bool> {
        let cross = |g: &[Elem], a: &AnyPoly, b: &AnyPoly| {
            self.substitute(a, g).map(|a| self.space.mul(&a, &self.space.polynomial(b.clone())))
        };
        let fixes = |g: &Vec<Elem>| {
            Ok(cross(g, numerator, denominator)? == cross(g, denominator, numerator)?)
        };
        self.generators.iter().map(fixes).process_results(|mut all| all.all(|is| is))
    }

    /// The distinct images of an element of a ring without fractions.
    pub fn orbit(&self, a: Elem) -> Vec<Elem> {
        let image = |a: &Elem, g: &Vec<Elem>| self.apply(a, g).expect("the images were checked");
        Vec::from_iter(orbit(a, &self.generators, image, usize::MAX).unwrap_or_default())
    }

    fn permuted(&self, control: &Control) -> Result<&(IndexSet<Elem>, PermGroup)> {
        cached(&self.permuted, || {
            let weight = |a: &Elem| {
                parts(a)
                    .iter()
                    .map(|f| f.len() + crate::invariants::size(f) as usize)
                    .sum::<usize>()
            };
            let mut points = IndexSet::from_iter(self.space.generators());
            // In a quotient ring, a variable itself may have a long normal form.
            let given = self.generators.iter().flatten().chain(&points);
            let limit = MAX_GROWTH * given.map(weight).max().unwrap_or(0);
            let is_laurent = self.space.polys().is_some_and(|polys| polys.is_laurent());
            if is_laurent
                && self.generators.iter().flatten().any(|x| self.space.inverse(x).is_none())
            {
                return Err(not_invertible());
            }
            let (mut images, mut next) = (vec![vec![]; self.generators.len()], 0);
            while let Some(point) = points.get_index(next).cloned() {
                control.check()?;
                if matches!(self.form, ActionForm::General)
                    && (points.len() > MAX_IMAGES || weight(&point) > limit)
                {
                    return Err(Error::invalid(
                        "the maps are no automorphisms, or their group is infinite or too large: the images of the variables keep growing",
                    ));
                }
                for (g, images) in self.generators.iter().zip(&mut images) {
                    images.push(points.insert_full(self.apply(&point, g)?).0 as u32);
                }
                next += 1;
            }
            if !images.iter().all(|images| images.iter().all_unique()) {
                return Err(not_invertible());
            }
            let group = PermGroup::new(points.len(), images.into_iter().map(Perm::new).collect());
            Ok((points, group))
        })
    }

    /// Each element, as the images of the variables.
    pub fn elements(&self, control: &Control) -> Result<Vec<Vec<Elem>>> {
        let (points, group) = self.permuted(control)?;
        let places =
            self.space.generators().iter().filter_map(|x| points.get_index_of(x)).collect_vec();
        control.reserve(
            group.order().to_f64() * 64.0 * places.len() as f64,
            "the elements of the group",
        )?;
        Ok(group
            .elements()?
            .map(|g| places.iter().map(|&i| points[g.image(i as u32) as usize].clone()).collect())
            .collect())
    }
}

fn not_invertible() -> Error {
    Error::invalid("the images define no automorphism: the map is not invertible")
}
