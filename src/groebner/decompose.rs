//! Minimal primes, radicals and primary decompositions over a field.
//!
//! The method is that of [GTZ88]: over the field K(u) of a maximal independent set of variables the
//! ideal is zero-dimensional, and minimal polynomials split it. All ideals here stay in the
//! polynomial ring.

use itertools::Itertools;
use rand::RngExt as _;

use super::{Ideal, MonomialIdeal, RingMap, Route};
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Error, Result, Rng};
use crate::poly::{
    AnyPoly, AnyPolyRing, Block, Monomial, MonomialOrder, factor, gcd, monomial, squarefree_factors,
};

pub struct Component {
    pub primary: Ideal,
    pub prime: Ideal,
}

/// An ideal that is zero-dimensional over the field of the `free` variables.
struct Generic {
    ideal: Ideal,
    free: Vec<usize>,
    /// The standard monomials over that field.
    monomials: Vec<Monomial>,
    /// The ideal's contraction from there is its saturation by these.
    denominators: Vec<AnyPoly>,
}

impl Generic {
    fn new(ideal: &Ideal, free: &[usize], control: &Control) -> Result<Generic> {
        let (ring, n) = (ideal.ring(), ideal.ring().variables());
        let bound = n - free.len();
        let sources =
            (0..n).filter(|v| !free.contains(v)).chain(free.iter().copied()).collect_vec();
        let places = (0..n).ordered_by_key(|&place| sources[place]).collect_vec();
        let blocks = [bound, free.len()].map(|size| Block::Grevlex(vec![1; size])).to_vec();
        let sorted = AnyPolyRing::new(ring.base().clone(), MonomialOrder::new(vec![], blocks));
        let renamed = Ideal::new(
            &sorted,
            ideal.generators().iter().map(|f| sorted.rename(f, &places)).collect(),
        );
        let basis = renamed.groebner_basis(Route::Automatic, control)?;
        let leads = MonomialIdeal::new(
            bound,
            basis.iter().map(|f| f.monomial(0)[..bound].into()).collect(),
        );
        let mut denominators = Vec::new();
        for lead in leads.generators() {
            let f = basis
                .iter()
                .rfind(|f| f.monomial(0)[..bound] == lead[..])
                .expect("it is a leading monomial");
            let terms = f.terms().take_while(|(m, _)| m[..bound] == lead[..]);
            let c = sorted.collect(
                terms.map(|(m, c)| ([&monomial::one(bound)[..], &m[bound..]].concat(), c.clone())),
            );
            denominators.extend(
                factor(ring, &ring.rename(&c, &sources), control)?.into_iter().map(|(f, _)| f),
            );
        }
        let spread =
            |m: Monomial| places.iter().map(|&place| m.get(place).copied().unwrap_or(0)).collect();
        Ok(Generic {
            ideal: Ideal::new(ring, basis.iter().map(|f| ring.rename(f, &sources)).collect()),
            free: free.to_vec(),
            monomials: leads.all_standard_monomials(control)?.into_iter().map(spread).collect(),
            denominators: denominators.into_iter().unique().collect(),
        })
    }

    /// Over a maximal independent set; `None` for the unit ideal.
    fn of_top_dimension(ideal: &Ideal, control: &Control) -> Result<Option<Generic>> {
        let free = ideal.easy_leading_ideal(control)?.independent_variables();
        free.map(|free| Generic::new(ideal, &free, control)).transpose()
    }

    fn contraction(&self, control: &Control) -> Result<Ideal> {
        self.denominators
            .iter()
            .try_fold(self.ideal.clone(), |ideal, f| ideal.saturation_by(f, control))
    }

    /// The irreducible factors of the minimal polynomial of `f`, in a ring whose first variable
    /// stands for `f` and whose others are the free ones.
    fn eigenvalues(&self, f: &AnyPoly, control: &Control) -> Result<Vec<(AnyPoly, u64)>> {
        let images = self.with_free(f);
        let small = AnyPolyRing::new(
            self.ideal.ring().base().clone(),
            MonomialOrder::grevlex(images.len()),
        );
        let kernel = RingMap::new(&small, &self.ideal, &images).kernel(control)?;
        let minimal = kernel.generators().iter().fold(small.zero(), |d, g| gcd(&small, &d, g));
        Ok(factor(&small, &minimal, control)?.into_iter().filter(|(p, _)| p.involves(0)).collect())
    }

    fn with_free(&self, f: &AnyPoly) -> Vec<AnyPoly> {
        std::iter::once(f.clone())
            .chain(self.free.iter().map(|&v| self.ideal.ring().variable(v)))
            .collect()
    }

    /// The variables first, then random elements that soon generate any separable field.
    fn trial(&self, attempt: usize, rng: &mut Rng) -> AnyPoly {
        let (ring, base) = (self.ideal.ring(), self.ideal.ring().base());
        let bound = (0..ring.variables()).filter(|v| !self.free.contains(v)).rev().collect_vec();
        let Some(round) = attempt.checked_sub(bound.len()) else {
            return ring.variable(bound[attempt]);
        };
        let is_wide = round > 2 && !base.characteristic().is_zero();
        let monomials = self.monomials.iter().filter(|m| is_wide || monomial::degree(m) == 1);
        ring.collect(monomials.cloned().map(|mut m| {
            if is_wide {
                self.free.iter().for_each(|&v| m[v] = rng.random_range(0..=round as i32 / 6));
                return (m, base.random(2, rng));
            }
            (m, base.int(rng.random_range(0..3 + 2 * round as i64)))
        }))
    }

    /// The primes over the ideal that meet K[u] in zero.
    fn primes(&self, control: &Control) -> Result<Vec<Ideal>> {
        let (ring, mut rng) = (self.ideal.ring(), control.rng("primitive elements"));
        let mut attempt = 0;
        while self.monomials.len() > 1 {
            let f = self.trial(attempt, &mut rng);
            attempt += 1;
            match &self.eigenvalues(&f, control)?[..] {
                [(p, 1)] if p.degree_in(0) == Some(self.monomials.len() as i32) => break,
                [(p, 1)]
                    if p.monomials()
                        .all(|m| ring.base().is_zero(&ring.base().int(m[0].into()))) =>
                {
                    return self.primes_after_root(control);
                }
                [(_, 1)] => {}
                factors => {
                    let mut primes = Vec::new();
                    for (p, _) in factors {
                        let value =
                            p.evaluate(ring, &self.with_free(&f), |c| ring.constant(c.clone()));
                        let part = Generic::new(&self.ideal.with(value), &self.free, control)?;
                        primes.extend(part.primes(control)?);
                    }
                    return Ok(primes);
                }
            }
        }
        Ok(vec![self.contraction(control)?])
    }

    /// Adjoining p-th roots of the free variables keeps the primes, and in the end makes their
    /// residue fields separable: [Kem02].
    fn primes_after_root(&self, control: &Control) -> Result<Vec<Ideal>> {
        let ring = self.ideal.ring();
        let Some(p) = ring.characteristic().to_u64().filter(|_| ring.base().size().is_some())
        else {
            return Err(Error::unsupported(
                "decomposing an inseparable ideal over a field that is not perfect",
            ));
        };
        let image =
            |v: usize| ring.pow(&ring.variable(v), if self.free.contains(&v) { p } else { 1 });
        let images = (0..ring.variables()).map(image).collect_vec();
        let raised = Ideal::new(
            ring,
            self.ideal.generators().iter().map(|f| ring.substitute(f, &images)).collect(),
        );
        let primes = Generic::new(&raised, &self.free, control)?.primes(control)?;
        primes.iter().map(|prime| RingMap::new(ring, prime, &images).kernel(control)).collect()
    }
}

impl Ideal {
    /// By decreasing dimension.
    pub fn minimal_primes(&self, control: &Control) -> Result<Vec<Ideal>> {
        let (mut pending, mut primes) = (vec![self.clone()], Vec::<Ideal>::new());
        while let Some(ideal) = pending.pop() {
            if ideal.dimension(control)?.is_none() || contains_any(&ideal, &primes, control)? {
                continue;
            }
            let ideal = Ideal::new(self.ring(), ideal.easy_basis(control)?);
            if let Some(factors) = ideal.reducible_generator(control)? {
                pending.extend(factors.into_iter().map(|f| ideal.with([f])));
            } else if let Some(generic) = Generic::of_top_dimension(&ideal, control)? {
                primes.extend(generic.primes(control)?);
                pending.extend(generic.denominators.iter().map(|f| ideal.with([f.clone()])));
            }
        }
        let mut minimal = Vec::new();
        for prime in by_decreasing_dimension(primes, |prime| prime, control)? {
            if !contains_any(&prime, &minimal, control)? {
                minimal.push(prime);
            }
        }
        Ok(minimal)
    }

    /// The factors of a reducible element of a reduced basis. None of them lies in the ideal.
    fn reducible_generator(&self, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        for f in self.generators().iter().ordered_by_key(|f| f.len()) {
            let factors = factor(self.ring(), f, control)?;
            if !matches!(factors[..], [(_, 1)]) {
                return Ok(Some(factors.into_iter().map(|(f, _)| f).collect()));
            }
        }
        Ok(None)
    }

    pub fn radical(&self, control: &Control) -> Result<Ideal> {
        let ring = self.ring();
        let is_perfect = ring.characteristic().is_zero() || ring.base().size().is_some();
        if self.dimension(control)? != Some(0) || !is_perfect {
            return Ideal::meet(ring, self.minimal_primes(control)?.into_iter().map(Ok), control);
        }
        // Seidenberg's lemma.
        let mut parts = Vec::new();
        for v in 0..ring.variables() {
            let factors = squarefree_factors(ring, &self.eliminant(v, control)?, control)?;
            parts.push(ring.product(factors.into_iter().map(|(f, _)| f)));
        }
        Ok(self.with(parts))
    }

    /// The generator of the elements in one variable; zero if there are none.
    pub fn eliminant(&self, variable: usize, control: &Control) -> Result<AnyPoly> {
        let others = (0..self.ring().variables()).filter(|&v| v != variable).collect_vec();
        let part = self.eliminate(&others, Route::Automatic, control)?;
        Ok(part.generators().last().cloned().unwrap_or_else(|| self.ring().zero()))
    }

    /// An irredundant decomposition with distinct primes, by decreasing dimension.
    pub fn primary_decomposition(&self, control: &Control) -> Result<Vec<Component>> {
        let (ring, mut components) = (self.ring(), Vec::<Component>::new());
        let (mut rest, mut covered) = (self.clone(), Ideal::unit(ring));
        while !covered.is_subset(self, control)?
            && let Some(generic) = Generic::of_top_dimension(&rest, control)?
        {
            let (top, primes) = (generic.contraction(control)?, generic.primes(control)?);
            for (k, prime) in primes.iter().enumerate() {
                let mut primary = top.clone();
                for other in primes[..k].iter().chain(&primes[k + 1..]) {
                    let forms = prime.easy_normal_forms(other.generators(), control)?;
                    let outside =
                        other.generators().iter().zip(forms).filter(|(_, form)| !form.is_zero());
                    let separator =
                        outside.map(|(f, _)| f).min_by_key(|f| (f.total_degree(), f.len()));
                    primary = primary
                        .saturation_by(separator.expect("the primes are incomparable"), control)?;
                }
                if !covered.is_subset(&primary, control)? {
                    covered = covered.intersection(&primary, control)?;
                    components.push(Component { primary, prime: prime.clone() });
                }
            }
            // The ideal is the intersection of `top` with its sum with any h for which h * top lies in it.
            let (mut current, mut h) = (rest.clone(), ring.one());
            for f in &generic.denominators {
                let next = current.saturation_by(f, control)?;
                h = ring.mul(&h, &ring.pow(f, current.saturation_exponent(&next, f, control)?));
                current = next;
            }
            rest = rest.with([h]);
        }
        let components = by_decreasing_dimension(components, |c| &c.prime, control)?;
        irredundant(self, components, control)
    }
}

fn irredundant(
    ideal: &Ideal,
    components: Vec<Component>,
    control: &Control,
) -> Result<Vec<Component>> {
    let mut merged: Vec<Component> = Vec::new();
    'all: for component in components {
        for known in &mut merged {
            if known.prime.equals(&component.prime, control)? {
                known.primary = known.primary.intersection(&component.primary, control)?;
                continue 'all;
            }
        }
        merged.push(component);
    }
    // A component is needed unless those of the smaller primes already meet inside it.
    for k in (0..merged.len()).rev() {
        let mut below = Vec::new();
        for other in &merged[..k] {
            if other.prime.is_subset(&merged[k].prime, control)? {
                below.push(Ok(other.primary.clone()));
            }
        }
        if !below.is_empty()
            && Ideal::meet(ideal.ring(), below, control)?.is_subset(&merged[k].primary, control)?
        {
            merged.remove(k);
        }
    }
    Ok(merged)
}

fn contains_any(ideal: &Ideal, others: &[Ideal], control: &Control) -> Result<bool> {
    others
        .iter()
        .map(|other| other.is_subset(ideal, control))
        .process_results(|mut all| all.any(|is| is))
}

fn by_decreasing_dimension<T>(
    items: Vec<T>,
    ideal: impl Fn(&T) -> &Ideal,
    control: &Control,
) -> Result<Vec<T>> {
    let dimensions: Vec<_> =
        items.iter().map(|item| ideal(item).dimension(control)).try_collect()?;
    let sorted = items
        .into_iter()
        .zip(dimensions)
        .ordered_by_key(|(_, dimension)| std::cmp::Reverse(*dimension));
    Ok(sorted.map(|(item, _)| item).collect())
}
