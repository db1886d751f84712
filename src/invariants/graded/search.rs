//! The search for minimal generators, degree by degree.
//!
//! In each piece of a degree, the products of the earlier generators go into a space, and a
//! [`Source`] then fills it up to the piece's dimension. What it adds are the new generators. A
//! rank modulo a prime bounds the true one from below, so a filled piece is spanned for certain.
//!
//! There is one rule for bad luck. A piece that stays short is tried again with more points, and
//! over a small prime field at last by coefficients. If it is still short, the search is unlucky,
//! and [`until_lucky`] starts another, at a new prime or at new points.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Element, Multidegree, Product, Space, Subalgebra};
use crate::control::{Control, Error, Result};

/// How often a piece gets more points.
const MAX_RETRIES: usize = 4;
/// So many unlucky searches in a row are taken for a fault.
const MAX_ATTEMPTS: usize = 20;

/// The pieces of one degree, each with its dimension.
pub type Dimensions = Vec<(Multidegree, usize)>;

/// How the generators of a degree are to be found.
pub enum Step<G> {
    Span(Dimensions),
    /// The source has found these by a way of its own. If there are any, it keeps to that way.
    Found(Vec<G>),
}

/// What a search needs to know of a graded algebra.
pub trait Source<G> {
    /// The algebra holds the generators of the lower degrees.
    fn step(&mut self, degree: u64, algebra: &mut Subalgebra, control: &Control)
    -> Result<Step<G>>;

    /// Inserts elements of a piece until its space is full, and returns those that raised the rank.
    fn candidates(&mut self, piece: &[u64], space: &mut Space, control: &Control)
    -> Result<Vec<G>>;

    /// Products in a piece that count as zero, if the search is in a quotient of the algebra.
    fn negligible(&self, _piece: &[u64]) -> &[Product] {
        &[]
    }

    /// The rule when to stop: a degree that no generator exceeds, if these prove one. They are all
    /// up to `degree`.
    fn bound(&mut self, _degree: u64, _found: &[G], _control: &Control) -> Result<Option<u64>> {
        Ok(None)
    }
}

/// A source from two functions, for a search that knows its bound beforehand.
impl<G, D, C> Source<G> for (D, C)
where
    D: FnMut(u64) -> Result<Dimensions>,
    C: FnMut(&[u64], &mut Space) -> Result<Vec<G>>,
{
    fn step(&mut self, degree: u64, _: &mut Subalgebra, _: &Control) -> Result<Step<G>> {
        self.0(degree).map(Step::Span)
    }

    fn candidates(&mut self, piece: &[u64], space: &mut Space, _: &Control) -> Result<Vec<G>> {
        self.1(piece, space)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The search has reached its bound.
    Complete,
    /// It has reached the degree that it was asked for.
    CutOff,
    Unlucky,
}

/// The state of a search. A degree is entered only once it is finished.
pub struct Search<G> {
    pub algebra: Subalgebra,
    /// The new generators, by increasing degree.
    pub found: Vec<G>,
    /// No generator has a higher degree.
    pub bound: Option<u64>,
    /// What the progress line calls the generators. Without it the search is silent.
    pub subject: Option<&'static str>,
    /// What the progress line says of the proof.
    pub remark: String,
    /// Whether the new generators are multiplied. Otherwise the search lists a basis.
    pub forms_products: bool,
    /// Where the points lie in one fibre of some parameters, the algebra is only filtered there:
    /// pieces that agree modulo these periods share a space, to which each adds its dimension.
    pub periods: Option<Vec<u64>>,
    shared: BTreeMap<Multidegree, Space>,
    /// How many generators each finished degree has, from degree 0.
    counts: Vec<usize>,
}

impl<G: Clone + Into<Element>> Search<G> {
    /// The algebra may hold generators already, whose products are then tried first.
    pub fn new(algebra: Subalgebra, bound: Option<u64>) -> Self {
        Search {
            algebra,
            found: vec![],
            bound,
            subject: Some("generators"),
            remark: String::new(),
            forms_products: true,
            periods: None,
            shared: BTreeMap::new(),
            counts: vec![0],
        }
    }

    /// The last degree that is finished.
    pub fn degree(&self) -> u64 {
        self.counts.len() as u64 - 1
    }

    fn is_complete(&self) -> bool {
        self.bound.is_some_and(|bound| bound <= self.degree())
    }

    /// Goes on up to the bound, or up to `max_degree` if that is less.
    pub fn run(
        &mut self,
        source: &mut dyn Source<G>,
        max_degree: u64,
        control: &Control,
    ) -> Result<Outcome> {
        while !self.is_complete() {
            if self.degree() >= max_degree {
                return Ok(Outcome::CutOff);
            }
            let bound = source.bound(self.degree(), &self.found, control)?;
            self.bound = self.bound.into_iter().chain(bound).min();
            if self.is_complete() {
                break;
            }
            self.report(self.degree() + 1, control)?;
            let new = match source.step(self.degree() + 1, &mut self.algebra, control)? {
                Step::Found(new) => new,
                Step::Span(pieces) => match self.span(source, pieces, control)? {
                    Some(new) => new,
                    None => return Ok(Outcome::Unlucky),
                },
            };
            self.counts.push(new.len());
            self.found.extend(new);
        }
        Ok(Outcome::Complete)
    }

    /// Shows the progress, with the degree that is being worked on.
    pub fn report(&self, degree: u64, control: &Control) -> Result<()> {
        let Some(subject) = self.subject else { return control.check() };
        let mut message = format!("{subject} of degree {degree}");
        if let Some(bound) = self.bound {
            message += &format!(", of at most {bound}");
        }
        let counts = self.counts.iter().enumerate().filter(|(_, count)| **count > 0);
        let counts = counts.map(|(degree, count)| format!("{count} of degree {degree}")).join(", ");
        if !counts.is_empty() {
            message += &format!("; so far {counts}");
        }
        if !self.remark.is_empty() {
            message += &format!("; {}", self.remark);
        }
        // Under a remark the search is a side computation, to which MaxDegree does not refer.
        let last = self.counts.iter().rposition(|&count| count > 0).unwrap_or(0) as u64;
        if subject == "generators" && last > 0 && degree > last + 2 && !control.has_remark() {
            message += &format!("; {}", stable_since(last));
        }
        control.report("Invariants", message)
    }

    /// Spans the pieces of the next degree, and returns the generators that this took.
    fn span(
        &mut self,
        source: &mut dyn Source<G>,
        pieces: Dimensions,
        control: &Control,
    ) -> Result<Option<Vec<G>>> {
        let mut products = self.algebra.next_products(self.degree() + 1);
        let (mut kept, mut new) = (Vec::new(), Vec::new());
        for (piece, dimension) in pieces.into_iter().filter(|piece| piece.1 > 0) {
            let products = products.remove(&piece).unwrap_or_default();
            for retry in 0.. {
                let mut space = self.space(&piece, dimension, retry, control)?;
                let evaluator = &mut self.algebra.evaluator;
                evaluator.insert(&mut space, source.negligible(&piece), control)?;
                let independent = evaluator.insert(&mut space, &products, control)?;
                let found = match space.missing() {
                    0 => vec![],
                    _ => source.candidates(&piece, &mut space, control)?,
                };
                if space.missing() == 0 {
                    kept.extend(independent.into_iter().map(|k| products[k].clone()));
                    new.extend(found);
                    self.shared.extend(self.class_of(&piece).map(|class| (class, space)));
                    break;
                }
                if !evaluator.draws_points() || retry == MAX_RETRIES && !evaluator.give_up_points()
                {
                    return Ok(None);
                }
            }
        }
        self.algebra.keep(kept);
        if self.forms_products {
            new.iter().for_each(|generator| self.algebra.add_generator(generator.clone().into()));
        }
        Ok(Some(new))
    }

    fn class_of(&self, piece: &[u64]) -> Option<Multidegree> {
        Some(piece.iter().zip(self.periods.as_ref()?).map(|(d, period)| d % period).collect())
    }

    /// The space of a piece, with room for its dimension.
    fn space(
        &mut self,
        piece: &[u64],
        dimension: usize,
        retry: usize,
        control: &Control,
    ) -> Result<Space> {
        let Some(class) = self.class_of(piece) else {
            return self.algebra.evaluator.space(dimension, retry, control);
        };
        let mut space = match self.shared.remove(&class) {
            Some(space) => space,
            None => {
                let mut space = self.algebra.evaluator.space(1, 0, control)?;
                if class.iter().all(|&d| d == 0) {
                    self.algebra.evaluator.insert(&mut space, &[vec![]], control)?;
                }
                space
            }
        };
        space.expect(dimension);
        Ok(space)
    }
}

/// What a progress line says while only the proof goes on.
pub fn stable_since(last: u64) -> String {
    format!("stable since degree {last}, which MaxDegree := {last} returns at once")
}

/// The first result of some attempts, each of which takes its own random choices by its number and
/// gives `None` if they were unlucky. `what` names the result, in the plural.
pub fn until_lucky<T>(
    what: &str,
    mut attempt: impl FnMut(usize) -> Result<Option<T>>,
) -> Result<T> {
    for number in 0..MAX_ATTEMPTS {
        if let Some(result) = attempt(number)? {
            return Ok(result);
        }
    }
    Err(Error::internal(format!(
        "the {what} fit their dimensions at none of {MAX_ATTEMPTS} primes"
    )))
}
