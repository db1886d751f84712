//! Sums over a finite group, without listing it.

use indexmap::IndexMap;
use indexmap::map::Entry;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::LinearAction;
use crate::arith::Ring;
use crate::control::{Result, poll};
use crate::invariants::Substitution;
use crate::poly::{Elem, Exponent, Monomial, Poly, PolyRing};

#[derive(Clone, Debug)]
pub enum Averager<E> {
    /// The generators of a monomial group, which moves terms to terms.
    Orbits(Vec<Substitution<E>>),
    /// The transversals of a chain of subgroups, from the smallest subgroup up.
    Chain(Vec<Vec<Substitution<E>>>),
}

impl Averager<Elem> {
    pub fn new(action: &LinearAction) -> Result<Self> {
        if action.is_monomial() {
            return Ok(Averager::Orbits(action.generators().to_vec()));
        }
        let chain = action.perms()?.chain();
        let transversal = |level: usize| {
            let element = |&point: &u32| action.substitution(&chain.transversal(level, point));
            chain.orbit(level).iter().map(element).collect()
        };
        Ok(Averager::Chain((0..chain.depth()).rev().map(transversal).collect::<Result<_>>()?))
    }
}

/// The monomials that a monomial group reaches from `m`, and the invariant on them in which `m` has
/// the coefficient 1; zero if the stabilizer of `m` scales it.
pub fn orbit_sum<R: Ring>(
    ring: &PolyRing<R>,
    generators: &[Substitution<R::Elem>],
    m: &[Exponent],
) -> (Vec<Monomial>, Poly<R::Elem>) {
    let mut orbit = IndexMap::<_, _, FxBuildHasher>::from_iter([(m.into(), ring.base().one())]);
    let (mut next, mut is_consistent) = (0, true);
    while next < orbit.len() {
        if next % 256 == 0 {
            poll();
        }
        for g in generators {
            let (m, c): (&Monomial, _) = orbit.get_index(next).expect("the index is in range");
            let (image, c) = g.apply_to_term(ring.base(), m, c);
            match orbit.entry(image) {
                Entry::Occupied(known) => is_consistent &= *known.get() == c,
                Entry::Vacant(slot) => drop(slot.insert(c)),
            }
        }
        next += 1;
    }
    let terms = orbit.iter().filter(|_| is_consistent).map(|(m, c)| (m, c.clone()));
    let sum = ring.collect(terms);
    (orbit.into_keys().collect(), sum)
}

/// The non-zero orbit sums of the monomials, each once.
pub fn orbit_sums<'a, R: Ring>(
    ring: &'a PolyRing<R>,
    generators: &'a [Substitution<R::Elem>],
    monomials: impl Iterator<Item = Monomial> + 'a,
) -> impl Iterator<Item = (Monomial, Poly<R::Elem>)> + 'a {
    let mut ahead = FxHashSet::default();
    monomials.filter_map(move |m| {
        if ahead.remove(&m) {
            return None;
        }
        let (orbit, sum) = orbit_sum(ring, generators, &m);
        ahead.extend(orbit.into_iter().skip(1));
        (!sum.is_zero()).then_some((m, sum))
    })
}

impl<E: Clone + Eq> Averager<E> {
    pub fn try_map<F>(&self, convert: impl Fn(&E) -> Option<F>) -> Option<Averager<F>> {
        let all = |gs: &Vec<Substitution<E>>| gs.iter().map(|g| g.try_map(&convert)).collect();
        Some(match self {
            Averager::Orbits(generators) => Averager::Orbits(all(generators)?),
            Averager::Chain(levels) => {
                Averager::Chain(levels.iter().map(all).collect::<Option<_>>()?)
            }
        })
    }

    /// The Reynolds operator. The order of the group is invertible.
    pub fn average<R: Ring<Elem = E>>(&self, ring: &PolyRing<R>, f: &Poly<E>) -> Poly<E> {
        let base = ring.base();
        let over = |c: &E, count: usize| base.divide(c, &base.int(count as i64)).expect("a unit");
        match self {
            Averager::Chain(levels) => {
                let factor = levels.iter().fold(base.one(), |c, level| over(&c, level.len()));
                ring.scale(&chain_sum(ring, levels, f), &factor)
            }
            Averager::Orbits(generators) => {
                let sums = orbit_sums(ring, generators, f.monomials().map(Monomial::from));
                ring.sum(sums.map(|(_, sum)| {
                    let share = |(m, c)| base.divide(&ring.coefficient(f, m), c).expect("a unit");
                    ring.scale(&sum, &over(&base.sum(sum.terms().map(share)), sum.len()))
                }))
            }
        }
    }

    /// Non-zero invariants that span the averages of the monomials, each with its monomial.
    pub fn sums<'a, R: Ring<Elem = E>>(
        &'a self,
        ring: &'a PolyRing<R>,
        monomials: impl Iterator<Item = Monomial> + 'a,
    ) -> Box<dyn Iterator<Item = (Monomial, Poly<E>)> + 'a> {
        match self {
            Averager::Orbits(generators) => Box::new(orbit_sums(ring, generators, monomials)),
            Averager::Chain(levels) => Box::new(monomials.filter_map(|m| {
                let sum = chain_sum(ring, levels, &ring.monomial(&m));
                (!sum.is_zero()).then_some((m, sum))
            })),
        }
    }
}

fn chain_sum<R: Ring>(
    ring: &PolyRing<R>,
    levels: &[Vec<Substitution<R::Elem>>],
    f: &Poly<R::Elem>,
) -> Poly<R::Elem> {
    levels.iter().fold(f.clone(), |f, level| {
        poll();
        ring.sum(level.iter().map(|g| g.apply(ring, &f)))
    })
}
