//! The ways around a search in the given coordinates, for a group on affine space.

use std::rc::Rc;

use itertools::Itertools;

use super::AlgebraicInvariants;
use super::jacobian::orbit_codimension;
use super::ring::{Found, is_standard};
use crate::arith::Ring;
use crate::arith::sorting;
use crate::control::{Control, Result};
use crate::groebner::{Ideal, positive_grading};
use crate::invariants::equations::{
    AlgebraicAction, GroupKind, Solver, binary_forms, finite_slice, rational_point, small_value,
};
use crate::invariants::graded::{Gradings, independent_count};
use crate::invariants::presentation::needed_among;
use crate::invariants::recognize::{
    BinaryForms, Cosets, LieAlgebra, Model, diagonal_generators, fixes_every_component, rebased,
};
use crate::invariants::ring::{Certainty, Method};
use crate::lattice::hilbert_basis;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, MonomialOrder, joint_ring, monomial, span};

/// Up to this degree, this many monomials and this many terms in their images, generators come from echelon bases in the given
/// coordinates, which are the simplest to read.
const MAX_PLAIN_DEGREE: u64 = 8;
const MAX_PLAIN_MONOMIALS: f64 = 200.0;
const MAX_PLAIN_TERMS: f64 = 2e4;

/// So many slices of an undecomposed group are tried for its components.
const MAX_SLICES: usize = 8;

/// Up to this degree in the group's variables, invariance is tested by normal forms.
const MAX_REDUCED_DEGREE: i64 = 5;

/// The work that a slice of an undecomposed group may take.
const SLICE_WORK: i64 = 1 << 28;

/// On more generators of a torus than these, the finite group of the components is slow.
const MAX_TORUS_GENERATORS: usize = 32;

/// In characteristic p, the covariants of forms up to this degree are quick without SL(2).
const MAX_DIRECT_ORDER: u32 = 3;

/// A point that acts by signs is sought for at most so many blocks.
const MAX_SIGNS: usize = 4;

const IDENTITY: &str = "the component of the identity";

type Generated = Option<(Vec<AnyPoly>, Certainty)>;

fn found_for(action: AlgebraicAction, max_degree: Option<u64>, control: &Control) -> Result<Found> {
    AlgebraicInvariants::new(Rc::new(action), control)?.find(Method::Default, max_degree, control)
}

fn generators_of(action: AlgebraicAction, control: &Control) -> Result<(Vec<AnyPoly>, Certainty)> {
    let found = found_for(action, None, control)?;
    Ok((found.polys, found.certainty))
}

impl AlgebraicInvariants {
    /// Of a linear action.
    pub(super) fn lie_algebra(&self, control: &Control) -> Result<LieAlgebra> {
        let (ring, structure) = (self.action.polys(), self.solver(control)?.structure());
        Ok(LieAlgebra::spanned(ring.base(), ring.variables(), &structure.matrices(ring)))
    }

    /// A module with the invariants of the component of the identity.
    pub(super) fn model(&self, control: &Control) -> Result<Option<&Model>> {
        let find = || {
            if !is_standard(&self.action) || !self.solver(control)?.structure().is_group {
                return Ok(None);
            }
            Model::new(
                &self.lie_algebra(control)?,
                self.action.polys(),
                &self.action.blocks(),
                control,
            )
        };
        Ok(self.model.get_or_compute(control, find)?.as_ref())
    }

    /// The same for a connected group whose equations do not show its weights.
    pub(super) fn hidden_module(&self, control: &Control) -> Result<Option<&Model>> {
        let structure = self.solver(control)?.structure();
        if !structure.is_connected || structure.is_torus || self.weights(control)?.is_some() {
            return Ok(None);
        }
        self.model(control)
    }

    /// The generators, or those up to a degree, if the group is recognized.
    pub(super) fn by_recognition(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Option<Found>> {
        let (ring, solver) = (self.action.polys(), self.solver(control)?);
        let structure = solver.structure();
        if self.is_cautious
            || !structure.is_group
            || !self.action.space().generators().is_empty()
            || ring.variables() == 0
        {
            return Ok(None);
        }
        // Where the Lie algebra does not give all the equations, the images are substituted.
        let terms = self
            .action
            .images()
            .iter()
            .map(|q| q.numerator.len())
            .max()
            .filter(|_| !structure.subvarieties.is_empty());
        let is_plain = |&degree: &u64| {
            let monomials = monomial::count_of_degree(ring.variables(), degree);
            monomials <= MAX_PLAIN_MONOMIALS
                && monomials * monomial::count_of_degree(terms.unwrap_or(1), degree)
                    <= MAX_PLAIN_TERMS
        };
        let mut plain = (1..=MAX_PLAIN_DEGREE).take_while(is_plain).last().unwrap_or(0);
        let found = match max_degree {
            Some(degree) if degree <= plain => None,
            Some(_) => match self.hidden_module(control)? {
                Some(model) => Some(model.generators(max_degree, control)?),
                None => self.on_weight_vectors(max_degree, control)?,
            },
            None if let Some(found) = self.over_rationals(control)? => return Ok(Some(found)),
            None if let Some(found) = self.by_total_degree(control)? => return Ok(Some(found)),
            None if self.weights(control)?.is_some() => None,
            None if self.is_undecomposed(control)? => {
                plain = 0;
                self.of_undecomposed(control)?
            }
            None => self.of_any_kind(control)?,
        };
        let Some((polys, certainty)) = found else { return Ok(None) };
        let degree = |f: &AnyPoly| ring.degree(f).unwrap_or(0) as u64;
        let mut polys = polys.iter().map(|f| ring.normalize(f)).collect_vec();
        sorting::sort_by(&mut polys, |f, g| {
            degree(f).cmp(&degree(g)).then(ring.order().cmp(g.monomial(0), f.monomial(0)))
        });
        if solver.is_graded
            && let Some(last) = polys.iter().map(degree).take_while(|&own| own <= plain).last()
        {
            polys.retain(|f| degree(f) > last);
            polys.splice(..0, self.by_degrees(Method::Default, Some(last), control)?.polys);
        }
        Ok(Some(Found { polys, certainty, free: None }))
    }

    /// Over Q, if the action lies there and the field is larger.
    fn over_rationals(&self, control: &Control) -> Result<Option<Found>> {
        let field = self.action.polys().base();
        if field.is_rationals() || !field.characteristic().is_zero() {
            return Ok(None);
        }
        let Some(action) = self.action.over(&AnyRing::rationals(), control)? else {
            return Ok(None);
        };
        let found = found_for(action, None, control)?;
        let raise = |f: &AnyPoly| {
            f.map_nonzero(|c| field.rational(c.rational()).expect("the field holds Q"))
        };
        Ok(Some(Found { polys: found.polys.iter().map(raise).collect(), ..found }))
    }

    /// For a linear action on variables with weights, which the other methods do not take.
    fn by_total_degree(&self, control: &Control) -> Result<Option<Found>> {
        let (action, ring) = (&*self.action, self.action.polys());
        if is_standard(action) || action.matrix().is_none() {
            return Ok(None);
        }
        let space = Ideal::new(&ring.with_weights(vec![1; ring.variables()]), vec![]);
        let (images, kind) = (action.polynomial_images()?, action.kind().clone());
        let plain = AlgebraicAction::regular(&space, action.group(), &images, kind, control)?;
        let (mut polys, mut certainty) = generators_of(plain, control)?;
        if self.solver(control)?.is_graded && !polys.iter().all(|f| ring.is_homogeneous(f)) {
            let parts = polys.iter().flat_map(|f| ring.homogeneous_parts(f));
            polys = needed_among(ring, &parts.map(|(_, part)| part).collect_vec(), control)?;
            certainty = certainty.after_random_choice(control);
        }
        sorting::sort_by(&mut polys, |f, g| {
            ring.degree(f).cmp(&ring.degree(g)).then(ring.order().cmp(g.monomial(0), f.monomial(0)))
        });
        Ok(Some(Found { polys, certainty, free: None }))
    }

    fn of_any_kind(&self, control: &Control) -> Result<Generated> {
        let (action, structure) = (&*self.action, self.solver(control)?.structure());
        if is_standard(action)
            && self.lie_algebra(control)?.is_abelian()
            && let Some(polys) =
                diagonal_generators(action, || self.reduced_group(control), control)?
        {
            let argument =
                "They come from the Hilbert basis of the invariant monomials in eigenvectors";
            return Ok(Some((polys, Certainty::by_groebner_bases(argument, control))));
        }
        if !structure.is_connected {
            return self.by_components(control);
        }
        if let Some(model) = self.model(control)? {
            return model.generators(None, control).map(Some);
        }
        if let Some(found) = self.on_weight_vectors(None, control)? {
            return Ok(Some(found));
        }
        let Some((polys, certainty)) = self.of_lie_algebra(control)? else { return Ok(None) };
        let is_fixed = self.check.confirms(
            action,
            &structure.components,
            &polys.iter().collect_vec(),
            control,
        )?;
        Ok(is_fixed.then_some((polys, certainty)))
    }

    /// By a search in a basis of weight vectors, if the variables are not such already.
    fn on_weight_vectors(&self, max_degree: Option<u64>, control: &Control) -> Result<Generated> {
        let (action, structure) = (&*self.action, self.solver(control)?.structure());
        if !is_standard(action) {
            return Ok(None);
        }
        let Some((forms, moved)) = rebased(action, structure, control)? else { return Ok(None) };
        let found = found_for(moved, max_degree, control)?;
        let polys = found.polys.iter().map(|f| action.polys().substitute_linear(f, &forms));
        Ok(Some((polys.collect(), found.certainty)))
    }

    /// The invariants of a degree by way of weight vectors, where they would otherwise take the
    /// images of dense polynomials under a whole component.
    pub(super) fn of_degree_by_weights(
        &self,
        degree: u64,
        control: &Control,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let (action, structure) = (&*self.action, self.solver(control)?.structure());
        let ring = action.polys();
        if ring.characteristic().is_zero() || !is_standard(action) || degree < 2 {
            return Ok(None);
        }
        let Some((forms, moved)) = rebased(action, structure, control)? else { return Ok(None) };
        let basis = Solver::new(&moved, control)?.invariants(degree..=degree, control)?;
        let basis = basis.iter().map(|f| ring.substitute_linear(f, &forms)).collect_vec();
        Ok(Some(span::echelon_basis(ring, &basis)))
    }

    /// Generators for the connected group of the Lie algebra. In characteristic p that is another
    /// group, and its ring is that of the component of the identity only if this fixes it: the two
    /// then have the same dimension, and the first is algebraically closed in the polynomials.
    fn of_lie_algebra(&self, control: &Control) -> Result<Generated> {
        if let Some(model) = self.model(control)? {
            return model.generators(None, control).map(Some);
        }
        let (action, ring) = (&*self.action, self.action.polys());
        let dimension = self.solver(control)?.structure().dimension;
        if !is_standard(action) || ring.characteristic().is_zero() || ![1, 3].contains(&dimension) {
            return Ok(None);
        }
        let algebra = self.lie_algebra(control)?;
        let forms = BinaryForms::new(&algebra, &action.blocks(), control)?;
        let Some(forms) = forms.filter(|_| algebra.basis.len() == dimension) else {
            return Ok(None);
        };
        // The invariants of the unipotent group are those of SL(2) with one more linear form, at a
        // form whose stabilizer it is [Rob61].
        let is_unipotent = dimension == 1;
        if is_unipotent && forms.degrees.iter().all(|&degree| degree <= MAX_DIRECT_ORDER) {
            return Ok(None);
        }
        let degrees = forms.degrees.iter().copied().chain(is_unipotent.then_some(1)).collect_vec();
        let (group, matrix) = binary_forms(ring.base(), &degrees, control)?;
        let space = match is_unipotent {
            true => joint_ring(ring.base(), 0, matrix.rows()),
            false => ring.clone(),
        };
        let (mut polys, certainty) = generators_of(
            AlgebraicAction::linear(&space, &group, &matrix, GroupKind::General, control)?,
            control,
        )?;
        if is_unipotent {
            let values = [ring.generators(), vec![ring.zero(), ring.one()]].concat();
            let at_form = |f: &AnyPoly| {
                f.evaluate(ring, &values, |c| ring.constant(c.clone())).expect("a polynomial")
            };
            polys = polys.iter().map(at_form).collect();
            if !polys.iter().all(|f| ring.is_homogeneous(f)) {
                return Ok(None);
            }
        }
        let mut rng = control.rng("binary forms");
        let codimension =
            orbit_codimension(action, self.solver(control)?.structure(), &mut rng, control)?;
        if codimension != Some(independent_count(ring, &polys, &mut rng)) {
            return Ok(None);
        }
        Ok(Some((
            forms.in_given_variables(ring, &polys, control)?,
            certainty.after_random_choice(control),
        )))
    }

    /// The radical of the group's ideal, unless the other methods would see a different group.
    fn reduced_group(&self, control: &Control) -> Result<Option<Ideal>> {
        let (group, structure) = (self.action.group(), self.solver(control)?.structure());
        if structure.identity.is_some() {
            return Ideal::meet(
                group.ring(),
                structure.components.iter().cloned().map(Ok),
                control,
            )
            .map(Some);
        }
        Ok(group.radical(control)?.is_subset(group, control)?.then(|| group.clone()))
    }

    /// The ring of the space, with positive weights that the action keeps, if it has any.
    fn graded_ring(&self, control: &Control) -> Result<AnyPolyRing> {
        let (ring, m) = (self.action.polys(), self.action.group_variables());
        let (free, images) =
            (joint_ring(ring.base(), 0, ring.variables()), self.action.polynomial_images()?);
        // Only the monomials count, so each gets the coefficient 1.
        let support = |(f, x): (&AnyPoly, AnyPoly)| {
            let monomials = f.monomials().map(|e| &e[m..]).chain([x.monomial(0)]).unique();
            free.collect(monomials.map(|e| (e, free.base().one())))
        };
        let supports = images.iter().zip(free.generators()).map(support).collect_vec();
        control.check()?;
        Ok(positive_grading(ring, &supports, None)
            .map_or(ring.clone(), |weights| ring.with_weights(weights)))
    }

    /// The finite group of the components, on the invariants of that of the identity.
    fn by_components(&self, control: &Control) -> Result<Generated> {
        let (action, structure) = (&*self.action, self.solver(control)?.structure());
        let mut others = structure.components.clone();
        let identity = match &structure.identity {
            Some((_, place)) => Some(others.remove(*place)),
            None if action.group().dimension(control)? == Some(0)
                && let Some(group) = self.reduced_group(control)? =>
            {
                others = vec![group];
                None
            }
            None => return Ok(None),
        };
        if let (Some(_), [other]) = (&identity, &others[..])
            && let Some(model) = self.signed_model(other, control)?
        {
            return model.generators(None, control).map(Some);
        }
        let Some(cosets) = Cosets::meeting(action, &others, control)? else { return Ok(None) };
        let ring = self.graded_ring(control)?;
        let Some(identity) = identity else {
            return cosets.invariants_among(action, &ring, &ring.generators(), control);
        };
        let (space, images) = (Ideal::new(&ring, vec![]), action.polynomial_images()?);
        let connected =
            AlgebraicAction::regular(&space, &identity, &images, GroupKind::General, control)?;
        let (generators, certainty) =
            generators_of(connected, &control.remarking(&format!("for {IDENTITY}")))?;
        if !certainty.is_complete() {
            return Ok(None);
        }
        if generators.len() > MAX_TORUS_GENERATORS
            && let Some(found) = self.by_central_torus(&cosets, control)?
        {
            return Ok(Some(found));
        }
        let found = cosets.invariants_among(action, &ring, &generators, control)?;
        Ok(found.map(|(polys, rest)| (polys, certainty.of(IDENTITY).then(rest))))
    }

    /// A module for the component of the identity and a point of `part` that acts on each block by a
    /// sign, as in O(3). That spares writing out the long generators that the point negates.
    fn signed_model(&self, part: &Ideal, control: &Control) -> Result<Option<Model>> {
        let (action, ring, field) = (&*self.action, part.ring(), self.action.polys().base());
        let is_steep = |f: &AnyPoly| f.total_degree() > Some(2);
        let Some(matrix) = action.matrix() else { return Ok(None) };
        let (blocks, mut equations) = (action.blocks(), Vec::new());
        if !field.is_rationals()
            || blocks.len() > MAX_SIGNS
            || !matrix.entries().iter().any(is_steep)
        {
            return Ok(None);
        }
        let sign = |block: &Vec<usize>| &matrix[(block[0], block[0])];
        equations.push(ring.product(blocks.iter().map(|own| ring.add(sign(own), &ring.one()))));
        for block in &blocks {
            equations.push(ring.sub(&ring.pow(sign(block), 2), &ring.one()));
            for (&i, &j) in block.iter().cartesian_product(block) {
                let entry = &matrix[(i, j)];
                equations.push(if i == j { ring.sub(entry, sign(block)) } else { entry.clone() });
            }
        }
        let Some(point) =
            rational_point(&part.with(equations), |k| small_value(field, k), control)?
        else {
            return Ok(None);
        };
        let is_negated = |block| ring.value_at(sign(block), &point) != Some(field.one());
        let signs = blocks.iter().map(is_negated).collect_vec();
        let model = self.model(control)?.filter(|own| !own.is_unipotent && own.largest_part > 5);
        model.map(|own| own.with_signs(&signs, control)).transpose()
    }

    /// The other way round, if the component of the identity is a central diagonal torus and the
    /// points generate a finite group. The torus then grades the invariants of that group, and the
    /// ring is generated by the monomials of weight 0 in their generators.
    fn by_central_torus(&self, cosets: &Cosets, control: &Control) -> Result<Generated> {
        let (action, structure) = (&*self.action, self.solver(control)?.structure());
        let (ring, torus) = (action.polys(), &structure.torus);
        let rank = match ring.characteristic().is_zero() {
            true => structure.derivations.len(),
            false => structure.dimension,
        };
        let Some(matrix) = action.matrix() else { return Ok(None) };
        let n = ring.variables();
        let is_central = (0..n)
            .cartesian_product(0..n)
            .all(|(i, j)| matrix[(i, j)].is_zero() || torus.iter().all(|row| row[i] == row[j]));
        if !is_standard(action) || torus.len() != rank || !is_central {
            return Ok(None);
        }
        let inner = control.remarking("for a finite subgroup");
        let Some((polys, certainty)) =
            cosets.invariants_among(action, ring, &ring.generators(), &inner)?
        else {
            return Ok(None);
        };
        let gradings = Gradings::of_rows(n, torus);
        let parts = gradings.parts(&polys);
        let weights = parts.iter().map(|f| gradings.of_monomial(f.monomial(0)));
        let weights = Matrix::from_rows(gradings.rows().rows(), weights);
        let mut products = Vec::new();
        for powers in hilbert_basis(&weights, control)? {
            control.check()?;
            products
                .push(ring.product(parts.iter().zip(powers).map(|(f, e)| ring.pow(f, e.into()))));
        }
        let rest = Certainty::proved("A Hilbert basis gives their monomials of weight 0");
        let certainty = certainty.of("a finite subgroup").then(rest);
        if !ring.characteristic().is_zero() {
            let polys = needed_among(ring, &products, control)?;
            return Ok(Some((polys, certainty.after_random_choice(control))));
        }
        // With a Reynolds operator, minimal generators of their ideal are those of the ring.
        let graded = ring.with_order(MonomialOrder::grevlex(n));
        let ideal = Ideal::new(&graded, products.iter().map(|f| graded.reorder(f)).collect());
        let polys = ideal.minimal_generators(control)?.iter().map(|f| ring.reorder(f)).collect();
        let choice = Certainty::by_groebner_bases("They generate their ideal minimally", control);
        Ok(Some((polys, certainty.then(choice))))
    }

    /// Whether the group is too large for its components to have been sought.
    fn is_undecomposed(&self, control: &Control) -> Result<bool> {
        let structure = self.solver(control)?.structure();
        Ok(structure.identity.is_some()
            && !structure.is_connected
            && structure.components.len() == 1)
    }

    /// Points with small coordinates are taken until the whole group fixes their invariants.
    fn of_undecomposed(&self, control: &Control) -> Result<Generated> {
        let (action, ring) = (&*self.action, self.action.polys());
        let test = Certainty::by_groebner_bases("Every component fixes the result", control);
        if let Some(model) = self.signed_model(action.group(), control)? {
            let (polys, certainty) = model.generators(None, control)?;
            if certainty.is_complete() && self.fixes_all(&polys, control)? {
                return Ok(Some((polys, certainty.of("a subgroup").then(test))));
            }
        }
        let Some((generators, certainty)) =
            self.of_lie_algebra(&control.remarking(&format!("for {IDENTITY}")))?
        else {
            return Ok(None);
        };
        let (mut points, mut rng, mut refused) = (Vec::new(), control.rng("components"), None);
        for round in (0..MAX_SLICES).filter(|_| certainty.is_complete()) {
            let cosets = Cosets::of_points(action, points.clone());
            let Some((polys, rest)) =
                cosets.invariants_among(action, ring, &generators, control)?
            else {
                break;
            };
            if refused.as_ref() != Some(&polys) {
                if self.fixes_all(&polys, control)? {
                    return Ok(Some((polys, certainty.of(IDENTITY).then(rest).then(test))));
                }
                refused = Some(polys);
            }
            // Zeros leave the points that are most likely to be rational, and other values vary them.
            let mut first = 1;
            let value = |attempt: usize| {
                if attempt == 0 && round > 0 {
                    first = rand::RngExt::random_range(&mut rng, 0..3);
                }
                small_value(ring.base(), first + 3 * attempt)
            };
            if let Some(slice) = finite_slice(action.group(), value, control)? {
                points.extend(slice.points(control)?);
            }
        }
        Ok(None)
    }

    /// Whether every component of the group fixes the polynomials.
    fn fixes_all(&self, polys: &[AnyPoly], control: &Control) -> Result<bool> {
        let (action, solver) = (&*self.action, self.solver(control)?);
        let steepest =
            action.polynomial_images()?.iter().filter_map(AnyPoly::total_degree).max().unwrap_or(1)
                - 1;
        let exactly = || {
            polys
                .iter()
                .map(|f| solver.is_invariant(f, control))
                .process_results(|mut all| all.all(|is| is))
        };
        if control.is_proving()
            || polys.iter().all(|f| f.total_degree().unwrap_or(0) * steepest <= MAX_REDUCED_DEGREE)
        {
            return exactly();
        }
        let test = |control: &Control| {
            fixes_every_component(action, solver.structure().dimension, polys, control)
        };
        match control.within(SLICE_WORK, test)?.flatten() {
            Some(verdict) => Ok(verdict),
            None => exactly(),
        }
    }
}
