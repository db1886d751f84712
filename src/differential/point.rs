//! A random solution of a chain modulo a prime, as values for as many derivatives as are asked for.
//!
//! A polynomial that does not vanish there is certainly outside the prime ideal of the chain.

use rustc_hash::FxHashMap;

use super::chain::leader;
use super::{Chain, DiffPoly, Variable};
use crate::arith::{Dense, PrimeField, Ring};
use crate::control::{Control, Result, Rng};
use crate::poly::{self, AnyRing, Elem, Reduction};

/// A polynomial has a root modulo a random prime with a chance of at least one in its degree.
const ATTEMPTS: usize = 64;

pub(super) struct Point {
    reduction: Reduction,
    values: FxHashMap<Variable, u32>,
    rng: Rng,
}

impl Point {
    /// A simple common root of the polynomials, which are reduced and come by increasing rank.
    pub fn on(
        polys: &[DiffPoly],
        scalars: &AnyRing,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Point>> {
        'attempts: for _ in 0..ATTEMPTS {
            let Some(reduction) = Reduction::random(scalars, &[], rng) else { break };
            let mut point = Point {
                reduction,
                values: FxHashMap::default(),
                rng: rand::SeedableRng::from_rng(rng),
            };
            for f in polys {
                let Some(dense) = point.specialized(f) else { continue 'attempts };
                let field = point.field();
                let root = match dense[..] {
                    [constant, lead] => field.divide(&field.neg(&constant), &lead),
                    _ => {
                        let dense: Vec<_> = dense.into_iter().map(Elem::Word).collect();
                        let roots = poly::roots(&AnyRing::prime_field(field), &dense, control)?;
                        roots
                            .into_iter()
                            .find(|(_, multiplicity)| *multiplicity == 1)
                            .map(|(root, _)| root.word())
                    }
                };
                let Some(root) = root else { continue 'attempts };
                point.values.insert(leader(f), root);
            }
            return Ok(Some(point));
        }
        Ok(None)
    }

    pub fn field(&self) -> PrimeField {
        self.reduction.field()
    }

    fn coordinate(&mut self, v: Variable) -> u32 {
        let field = self.field();
        *self.values.entry(v).or_insert_with(|| field.random(&mut self.rng))
    }

    /// The polynomial in the first variable that is left when the others take these values.
    fn at(&self, f: &DiffPoly, values: &[u32]) -> Option<Vec<u32>> {
        let (field, highest) = (self.field(), f.poly().exponent_bounds().1);
        let powers = |(x, &count): (&u32, &i32)| {
            std::iter::successors(Some(1), |a| Some(field.mul(a, x)))
                .take(count as usize + 1)
                .collect()
        };
        let powers: Vec<Vec<u32>> = values.iter().zip(highest.iter().skip(1)).map(powers).collect();
        let mut dense = vec![0; f.degree() + 1];
        for (m, c) in f.poly().terms() {
            let factors = powers.iter().zip(m.iter().skip(1)).filter(|(_, e)| **e > 0);
            let value = factors.fold(self.reduction.of(c)?, |product, (powers, &e)| {
                field.mul(&product, &powers[e as usize])
            });
            field.add_assign(&mut dense[m.first().map_or(0, |&e| e as usize)], &value);
        }
        Some(dense)
    }

    /// `f` as a polynomial in its highest variable, unless its degree drops. A variable without a
    /// value gets a random one.
    pub fn specialized(&mut self, f: &DiffPoly) -> Option<Vec<u32>> {
        let values: Vec<_> = f.variables().iter().skip(1).map(|&v| self.coordinate(v)).collect();
        self.at(f, &values).filter(|dense| dense.last() != Some(&0))
    }

    /// The value of a variable, which for a derivative of a leader follows from the chain.
    fn solve(&mut self, chain: &Chain, v: Variable, control: &Control) -> Result<Option<u32>> {
        if let Some(source) = chain.source(&v).filter(|_| !self.values.contains_key(&v)) {
            let Some(&[constant, lead]) =
                self.specialized(&chain.prolongation(source, v, control)?).as_deref()
            else {
                return Ok(None);
            };
            self.values.insert(v, self.field().exact_quotient(&self.field().neg(&constant), &lead));
        }
        Ok(Some(self.coordinate(v)))
    }

    /// The value of a polynomial of the chain's ring under any ranking, unless the point is unlucky.
    pub fn value(&mut self, chain: &Chain, f: &DiffPoly, control: &Control) -> Result<Option<u32>> {
        let values = f
            .variables()
            .iter()
            .map(|&v| self.solve(chain, chain.ring.reranked_variable(v), control));
        let Some(values) = values.collect::<Result<Option<Vec<_>>>>()? else { return Ok(None) };
        let (first, rest) = values.split_first().unwrap_or((&0, &[]));
        Ok(self.at(f, rest).map(|dense| Dense(self.field()).evaluate(&dense, first)))
    }
}

/// The prime differential ideal of a chain, with a point that settles most questions of membership.
pub(super) struct Prime {
    pub chain: Chain,
    point: std::cell::RefCell<Option<Point>>,
}

impl Prime {
    pub fn new(chain: &Chain, control: &Control) -> Result<Self> {
        let point = Point::on(
            &chain.elements,
            &chain.polys().scalars,
            &mut control.rng("differential point"),
            control,
        )?;
        Ok(Prime { chain: chain.clone(), point: point.into() })
    }

    /// False is certain.
    pub fn may_contain(&self, f: &DiffPoly, control: &Control) -> Result<bool> {
        let value = self
            .point
            .borrow_mut()
            .as_mut()
            .map(|point| point.value(&self.chain, f, control))
            .transpose()?;
        Ok(value.flatten().is_none_or(|value| value == 0))
    }

    pub fn contains(&self, f: &DiffPoly, control: &Control) -> Result<bool> {
        Ok(self.may_contain(f, control)?
            && self.chain.reduce(&self.chain.ring.reranked(f), control)?.is_zero())
    }

    /// One of some polynomials that lies in the ideal, if it is known that one does.
    pub fn member_among(&self, all: Vec<DiffPoly>, control: &Control) -> Result<Option<DiffPoly>> {
        let mut open = Vec::new();
        for f in all {
            if self.may_contain(&f, control)? {
                open.push(f);
            }
        }
        while let Some(f) = open.pop() {
            if open.is_empty() || self.contains(&f, control)? {
                return Ok(Some(f));
            }
        }
        Ok(None)
    }

    /// True is certain. False may be wrong, as the inclusion of such ideals is Ritt's open problem.
    pub fn plainly_contains(&self, other: &Chain, control: &Control) -> Result<bool> {
        for f in &other.elements {
            if !self.contains(f, control)? {
                return Ok(false);
            }
        }
        for f in other.inequations() {
            if self.contains(&f, control)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Chain {
    /// Whether a polynomial lies in the prime differential ideal of the chain.
    pub fn contains(&self, f: &DiffPoly, control: &Control) -> Result<bool> {
        Prime::new(self, control)?.contains(f, control)
    }

    pub fn has_same_ideal(&self, other: &Chain, control: &Control) -> Result<bool> {
        let has_same_ranks = itertools::equal(
            self.elements.iter().map(DiffPoly::rank),
            other.elements.iter().map(DiffPoly::rank),
        );
        Ok(has_same_ranks && Prime::new(self, control)?.plainly_contains(other, control)?)
    }
}
