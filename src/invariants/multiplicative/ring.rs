//! The ring of multiplicative invariants. Orbit sums are a basis over every ring, so generators,
//! expressions and relations are found over Z and serve for all.

use std::cell::RefCell;
use std::rc::Rc;

use super::generate::FanGenerators;
use super::orbits::{Id, Orbits};
use super::prune::Pruned;
use super::renault::Renault;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::group::MatrixGroup;
use crate::invariants::AffineAlgebra;
use crate::invariants::automorphisms::{AutomorphismInvariants, FiniteAction};
use crate::invariants::graded::Grading;
use crate::invariants::presentation::Presentation;
use crate::invariants::ring::{Certainty, Generators, Method, Rewriting, Worker};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Poly, joint_ring};

pub struct MultiplicativeInvariants {
    group: MatrixGroup,
    /// For the methods that serve any finite group.
    general: AutomorphismInvariants,
}

/// Generators that are orbit sums, with the means to rewrite in them.
struct OrbitSums {
    group: MatrixGroup,
    /// The Laurent ring over Z, and the generators in it.
    integers: AnyPolyRing,
    sums: Vec<AnyPoly>,
    pruned: Pruned,
    /// Taken out while it is in use, so that an interrupt leaves nothing half done.
    state: RefCell<Option<(Orbits, Construction)>>,
    is_renault: bool,
}

enum Construction {
    Fan(Box<FanGenerators>),
    Renault(Box<Renault>),
}

/// With the unpruned generators, and whether they are minimal as they are.
fn construct(
    group: &MatrixGroup,
    is_renault: bool,
    control: &Control,
) -> Result<(Orbits, Construction, Vec<Id>, bool)> {
    let (mut orbits, own) = (Orbits::new(group)?, Renault::of_reflection_group(group, control)?);
    let is_minimal = own.is_some();
    if !is_minimal && !is_renault {
        let fan = FanGenerators::new(group, &mut orbits, control)?;
        let ids = fan.generators().to_vec();
        return Ok((orbits, Construction::Fan(Box::new(fan)), ids, false));
    }
    let renault = own.map_or_else(|| Renault::new(group, control), Ok)?;
    let ids = renault.generators().iter().map(|a| orbits.id(a)).collect::<Result<_>>()?;
    Ok((orbits, Construction::Renault(Box::new(renault)), ids, is_minimal))
}

fn from_integers(ring: &AnyPolyRing, f: &AnyPoly) -> AnyPoly {
    ring.collect(f.terms().map(|(m, c)| (m, ring.base().integer(c.integer()))))
}

impl MultiplicativeInvariants {
    /// The group is that of the action, over Z.
    pub fn new(action: Rc<FiniteAction>, group: MatrixGroup) -> Self {
        MultiplicativeInvariants { group, general: AutomorphismInvariants::new(action) }
    }
}

impl Worker for MultiplicativeInvariants {
    fn algebra(&self) -> &AffineAlgebra {
        self.general.algebra()
    }

    fn methods(&self) -> &'static [Method] {
        &[Method::Renault, Method::Kemper, Method::Noether]
    }

    fn objection(&self, method: Method, control: &Control) -> Result<Option<String>> {
        self.general.objection(method, control)
    }

    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        self.general.is_invariant(f, control)
    }

    fn confirms(&self, polys: &[&AnyPoly], control: &Control) -> Result<bool> {
        self.general.confirms(polys, control)
    }

    fn is_plainly_ungraded(&self) -> bool {
        true
    }

    fn grading(&self, _: &Control) -> Result<Option<Grading>> {
        Ok(None)
    }

    fn of_degree(
        &self,
        degree: u64,
        wanted: Option<usize>,
        method: Method,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        self.general.of_degree(degree, wanted, method, control)
    }

    fn generators(&self, method: Method, _: Option<u64>, control: &Control) -> Result<Generators> {
        if matches!(method, Method::Kemper | Method::Noether) {
            return self.general.generators(method, None, control);
        }
        let (group, ring, is_renault) =
            (self.group.clone(), self.algebra().polys(), method == Method::Renault);
        let (mut orbits, construction, ids, is_minimal) = construct(&group, is_renault, control)?;
        let pruned = match is_minimal {
            true => Pruned::none(ids),
            false => Pruned::new(
                &ids,
                &group.invariant_form()?.clear_denominators().0,
                &mut orbits,
                control,
            )?,
        };
        let certainty = Certainty::proved(match construction {
            Construction::Fan(_) => "They generate, as every orbit sum reduces to them along a fan",
            Construction::Renault(_) => {
                "They generate by Renault's method, over a reflection group"
            }
        });
        let integers = ring.with_base(AnyRing::integers());
        let sums: Vec<_> = pruned.kept.iter().map(|&id| orbits.polynomial(&integers, id)).collect();
        let generators =
            Generators::new(sums.iter().map(|f| from_integers(ring, f)).collect(), certainty);
        let state = RefCell::new(Some((orbits, construction)));
        let rewriting = Rc::new(OrbitSums { group, integers, sums, pruned, state, is_renault });
        Ok(Generators { rewriting: Some(rewriting), ..generators })
    }
}

impl OrbitSums {
    fn with_state<T>(
        &self,
        control: &Control,
        work: impl FnOnce(&mut Orbits, &mut Construction) -> Result<T>,
    ) -> Result<T> {
        let again = || {
            construct(&self.group, self.is_renault, control).map(|(orbits, own, ..)| (orbits, own))
        };
        let (mut orbits, mut construction) = self.state.take().map_or_else(again, Ok)?;
        let result = work(&mut orbits, &mut construction)?;
        self.state.replace(Some((orbits, construction)));
        Ok(result)
    }
}

impl Rewriting for OrbitSums {
    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly> {
        let (Pruned { ring, values, .. }, integers) = (&self.pruned, &self.integers);
        let by_renault = |renault: &Renault, f: &AnyPoly| {
            let written = renault.rewrite(
                f,
                integers,
                &joint_ring(integers.base(), 0, values.len()),
                control,
            )?;
            Ok::<_, Error>(Rc::new(
                written
                    .evaluate(ring, values, |c| ring.constant(c.integer().clone()))
                    .expect("a polynomial"),
            ))
        };
        let parts: Vec<(Elem, Rc<Poly<Integer>>)> =
            self.with_state(control, |orbits, construction| match construction {
                Construction::Renault(renault) if names.base().is_integers() => {
                    Ok(vec![(names.base().one(), by_renault(renault, f)?)])
                }
                Construction::Renault(renault) => orbits
                    .coordinates(f)?
                    .into_iter()
                    .map(|(id, c)| Ok((c, by_renault(renault, &orbits.polynomial(integers, id))?)))
                    .collect(),
                Construction::Fan(fan) => orbits
                    .coordinates(f)?
                    .into_iter()
                    .map(|(id, c)| Ok((c, fan.express(id, ring, values, orbits, control)?)))
                    .collect(),
            })?;
        let base = names.base();
        Ok(names.collect(
            parts
                .iter()
                .flat_map(|(c, f)| f.terms().map(move |(m, d)| (m, base.mul(c, &base.integer(d))))),
        ))
    }

    fn relations(&self, names: &AnyPolyRing, control: &Control) -> Result<Option<Vec<AnyPoly>>> {
        let lifted = self.with_state(control, |_, construction| match construction {
            Construction::Renault(renault)
                if renault.generators().len() == names.variables()
                    && self.pruned.values == self.pruned.ring.generators() =>
            {
                renault.relations(&self.integers, &names.with_base(AnyRing::integers()), control)
            }
            _ => Ok(None),
        })?;
        let by_elimination = || {
            let algebra = AffineAlgebra::free(&self.integers);
            let generators = self.sums.iter().map(|f| algebra.lift(f)).collect();
            Presentation::new(algebra.space(), generators).relations(control)
        };
        let relations = lifted.map_or_else(by_elimination, Ok)?;
        Ok(Some(
            relations.iter().map(|f| from_integers(names, f)).filter(|f| !f.is_zero()).collect(),
        ))
    }
}
