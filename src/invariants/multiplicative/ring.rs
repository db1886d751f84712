//! The ring of multiplicative invariants. Orbit sums are a basis over every ring, so generators,
//! expressions and relations are found over Z and serve for all.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use itertools::Itertools;

use super::generate::FanGenerators;
use super::orbits::{Id, Orbits};
use super::prune::Pruned;
use super::renault::Renault;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::group::MatrixGroup;
use crate::invariants::automorphisms::{AutomorphismInvariants, FiniteAction};
use crate::invariants::finite::Goal;
use crate::invariants::presentation::Presentation;
use crate::invariants::{InvariantAlgebra, check_method, to_doubled, torus_ideal};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Poly, joint_ring};

pub struct MultiplicativeInvariants {
    group: MatrixGroup,
    ring: AnyPolyRing,
    /// For the methods that serve any finite group.
    general: AutomorphismInvariants,
    /// Set by the first call that computes generators. `None` stands for a general method.
    found: OnceCell<Option<Found>>,
}

struct Found {
    /// The generators, in the Laurent ring over Z.
    sums: Vec<AnyPoly>,
    pruned: Pruned,
    /// Taken out while it is in use, so that an interrupt leaves nothing half done.
    state: RefCell<Option<(Orbits, Source)>>,
    is_renault: bool,
}

enum Source {
    Fan(Box<FanGenerators>),
    Renault(Box<Renault>),
}

impl MultiplicativeInvariants {
    /// The group is that of the action, over Z.
    pub fn new(action: Rc<FiniteAction>, group: MatrixGroup) -> Result<Self> {
        let ring = action.space().polys().expect("a Laurent ring").clone();
        Ok(MultiplicativeInvariants {
            group,
            ring,
            general: AutomorphismInvariants::new(action)?,
            found: OnceCell::new(),
        })
    }

    fn over_integers(&self) -> AnyPolyRing {
        self.ring.with_base(AnyRing::integers())
    }

    /// With the unpruned generators, and whether they are minimal as they are.
    fn start(
        &self,
        is_renault: bool,
        control: &Control,
    ) -> Result<(Orbits, Source, Vec<Id>, bool)> {
        let (mut orbits, own) =
            (Orbits::new(&self.group)?, Renault::of_reflection_group(&self.group, control)?);
        let is_minimal = own.is_some();
        if !is_minimal && !is_renault {
            let fan = FanGenerators::new(&self.group, &mut orbits, control)?;
            let ids = fan.generators().to_vec();
            return Ok((orbits, Source::Fan(Box::new(fan)), ids, false));
        }
        let renault = own.map_or_else(|| Renault::new(&self.group, control), Ok)?;
        let ids = renault.generators().iter().map(|a| orbits.id(a)).try_collect()?;
        Ok((orbits, Source::Renault(Box::new(renault)), ids, is_minimal))
    }

    fn find(&self, is_renault: bool, control: &Control) -> Result<Found> {
        let (mut orbits, source, ids, is_minimal) = self.start(is_renault, control)?;
        let pruned = if is_minimal {
            Pruned::none(ids)
        } else {
            Pruned::new(
                &ids,
                &self.group.invariant_form()?.clear_denominators().0,
                &mut orbits,
                control,
            )?
        };
        let sums =
            pruned.kept.iter().map(|&id| orbits.polynomial(&self.over_integers(), id)).collect();
        Ok(Found { sums, pruned, state: RefCell::new(Some((orbits, source))), is_renault })
    }

    fn with_state<T>(
        &self,
        found: &Found,
        control: &Control,
        work: impl FnOnce(&mut Orbits, &mut Source) -> Result<T>,
    ) -> Result<T> {
        let again =
            || self.start(found.is_renault, control).map(|(orbits, source, ..)| (orbits, source));
        let (mut orbits, mut source) = found.state.take().map_or_else(again, Ok)?;
        let result = work(&mut orbits, &mut source)?;
        found.state.replace(Some((orbits, source)));
        Ok(result)
    }

    fn found(&self) -> Option<&Found> {
        self.found.get().expect("the fundamental invariants have been computed").as_ref()
    }
}

fn from_integers(ring: &AnyPolyRing, f: &AnyPoly) -> AnyPoly {
    ring.collect(f.terms().map(|(m, c)| (m, ring.base().integer(c.integer()))))
}

impl InvariantAlgebra for MultiplicativeInvariants {
    fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        self.general.is_invariant(f, control)
    }

    fn of_degree(&self, degree: u64, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        self.general.of_degree(degree, method, control)
    }

    fn fundamental(&self, goal: Goal, method: &str, control: &Control) -> Result<Vec<AnyPoly>> {
        check_method(method, &["Renault", "Kemper", "Noether"])?;
        if self.found.get().is_none() {
            let found = match method {
                "Kemper" | "Noether" => {
                    self.general.fundamental(Goal::default(), method, control).map(|_| None)?
                }
                _ => Some(self.find(method == "Renault", control)?),
            };
            self.found.get_or_init(|| found);
        }
        let Some(found) = self.found() else {
            return self.general.fundamental(goal, "Default", control);
        };
        let sums = found.sums.iter().filter(|f| {
            goal.max_degree.is_none_or(|d| crate::invariants::automorphisms::size(f) <= d)
        });
        Ok(sums.map(|f| from_integers(&self.ring, f)).collect())
    }

    fn rewrite(&self, f: &AnyPoly, names: &AnyPolyRing, control: &Control) -> Result<AnyPoly> {
        let Some(found) = self.found() else { return self.general.rewrite(f, names, control) };
        let (Pruned { ring, values, .. }, integers) = (&found.pruned, self.over_integers());
        let by_renault = |renault: &Renault, f: &AnyPoly| {
            let written = renault.rewrite(
                f,
                &integers,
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
            self.with_state(found, control, |orbits, source| match source {
                Source::Renault(renault) if self.ring.base().is_integers() => {
                    Ok(vec![(names.base().one(), by_renault(renault, f)?)])
                }
                Source::Renault(renault) => orbits
                    .coordinates(f)?
                    .into_iter()
                    .map(|(id, c)| Ok((c, by_renault(renault, &orbits.polynomial(&integers, id))?)))
                    .collect(),
                Source::Fan(fan) => orbits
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

    fn relations(&self, names: &AnyPolyRing, control: &Control) -> Result<Vec<AnyPoly>> {
        let Some(found) = self.found() else { return self.general.relations(names, control) };
        let integers = self.over_integers();
        let lifted = self.with_state(found, control, |_, source| match source {
            Source::Renault(renault)
                if renault.generators().len() == names.variables()
                    && found.pruned.values == found.pruned.ring.generators() =>
            {
                renault.relations(&integers, &names.with_base(AnyRing::integers()), control)
            }
            _ => Ok(None),
        })?;
        let doubled = joint_ring(integers.base(), 0, 2 * integers.variables());
        let generators = found.sums.iter().map(|f| to_doubled(&doubled, f)).collect_vec();
        let relations = lifted.map_or_else(
            || Presentation::new(&torus_ideal(&doubled), generators).relations(control),
            Ok,
        )?;
        Ok(relations.iter().map(|f| from_integers(names, f)).filter(|f| !f.is_zero()).collect())
    }
}
