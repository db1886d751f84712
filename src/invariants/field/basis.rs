//! Reduced bases over the function field of a variety, through bases over the constants: steps 2,
//! 3, 5 and 6 of Algorithm 5.5 in [Kem16].

use itertools::Itertools;

use super::motion::Motion;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::groebner::{Ideal, MonomialIdeal, Route, groebner_basis};
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Block, Elem, Fraction, Fractions, Monomial, MonomialOrder,
    joint_ring, monomial, shifted,
};

/// A reduced basis of a proper ideal. Its coefficients are fractions of normal forms modulo
/// `relations`, and no denominator lies in that prime ideal.
#[derive(Clone)]
pub struct Basis {
    /// In grevlex, over the field of fractions of the ring of `relations`.
    pub ring: AnyPolyRing,
    pub polys: Vec<AnyPoly>,
    pub relations: Ideal,
}

/// Polynomials in grevlex over the fractions of `parameters`.
pub fn ring_over(parameters: &AnyPolyRing, variables: usize) -> AnyPolyRing {
    let field = AnyRing::multivariate(parameters.clone()).fraction_field();
    joint_ring(&field.expect("polynomials over a field have fractions"), 0, variables)
}

/// Three blocks of variables: those to eliminate, those to keep, and the parameters.
pub fn block_ring(field: &AnyRing, sizes: [usize; 3]) -> AnyPolyRing {
    let blocks = sizes.iter().filter(|&&size| size > 0).map(|&size| Block::Grevlex(vec![1; size]));
    AnyPolyRing::new(field.clone(), MonomialOrder::new(vec![], blocks.collect()))
}

/// `f` as a polynomial of `ring`, whose variables are those from `first` on that come before the
/// parameters.
fn over_fractions(ring: &AnyPolyRing, f: &AnyPoly, first: usize) -> AnyPoly {
    let parameters = ring.base().polys().expect("a function field");
    let end = first + ring.variables();
    let groups = f.terms().into_group_map_by(|(m, _)| &m[first..end]);
    ring.collect(groups.into_iter().map(|(m, terms)| {
        let c = parameters.collect(terms.into_iter().map(|(m, c)| (&m[end..], c.clone())));
        (m, ring.base().polynomial(c))
    }))
}

/// The fraction with both parts in normal form.
pub fn reduce_fraction(relations: &Ideal, q: &Fraction, control: &Control) -> Result<Fraction> {
    if relations.generators().is_empty() {
        return Ok(q.clone());
    }
    let parts = relations.normal_forms(&[q.numerator.clone(), q.denominator.clone()], control)?;
    if parts[1].is_zero() {
        return Err(Error::invalid(
            "a denominator vanishes on the space, whose ideal must be prime",
        ));
    }
    Ok(Fractions::new(relations.ring()).fraction(&parts[0], &parts[1]))
}

/// The reduced basis of polynomials of a [`block_ring`], with its last block in the coefficients.
/// Arithmetic with fractions pays only for systems that are nearly solved.
pub fn over_function_field(
    parameters: &AnyPolyRing,
    [first, kept, _]: [usize; 3],
    polys: &[AnyPoly],
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let ring = ring_over(parameters, first + kept)
        .with_order(MonomialOrder::elimination(first + kept, first));
    let polys = polys.iter().map(|f| over_fractions(&ring, f, 0)).collect_vec();
    groebner_basis(&ring, &polys, Route::Direct, control)
}

/// The equations of the pairs of a point of the section and a point of its orbit. They lie in a
/// [`block_ring`] for those two, after so many variables for the group and for inverses.
pub fn graph_equations(
    motion: &Motion,
    section: &[AnyPoly],
    control: &Control,
) -> Result<(usize, Vec<AnyPoly>)> {
    let ((m, n), images) = (motion.sizes(), motion.formulas()?);
    // The closure of an orbit holds the images at which a map collapses, but a section must not.
    let collapses = if section.is_empty() { vec![] } else { motion.collapses(control)? };
    let joint = joint_ring(motion.polys().base(), m, n);
    let bottoms = images.iter().map(|q| q.denominator.clone()).filter(|d| !d.is_constant());
    let bottoms =
        bottoms.chain(collapses.iter().map(|f| shifted(&joint, f, 0))).unique().collect_vec();
    let first = m + bottoms.len();
    let ring = block_ring(motion.polys().base(), [first, n, n]);
    let widen = |f: &AnyPoly| ring.rename(f, &(0..m).chain(first + n..first + 2 * n).collect_vec());
    let mut polys = motion.group.generators().iter().map(|f| shifted(&ring, f, 0)).collect_vec();
    polys.extend(motion.space.generators().iter().map(|f| shifted(&ring, f, first + n)));
    polys.extend(section.iter().map(|f| shifted(&ring, f, first)));
    polys.extend((m..).zip(&bottoms).map(|(w, d)| inverting(&ring, w, &widen(d))));
    polys.extend((first..).zip(&images).map(|(y, q)| {
        ring.sub(&ring.mul(&ring.variable(y), &widen(&q.denominator)), &widen(&q.numerator))
    }));
    Ok((first, polys))
}

impl Basis {
    /// What is free of the first block in a basis [`over_function_field`], unless that is 1.
    pub fn of_eliminated(
        relations: &Ideal,
        [first, kept, _]: [usize; 3],
        all: &[AnyPoly],
    ) -> Option<Basis> {
        let ring = ring_over(relations.ring(), kept);
        let narrow = |f: &AnyPoly| ring.collect(f.terms().map(|(m, c)| (&m[first..], c.clone())));
        let polys = all.iter().filter(|f| !f.involves_any(0..first)).map(narrow).collect_vec();
        (!polys.iter().any(AnyPoly::is_constant)).then(|| Basis {
            ring,
            polys,
            relations: relations.clone(),
        })
    }

    /// The ideal of a point.
    pub fn of_point(relations: &Ideal, point: &[Fraction]) -> Basis {
        let ring = ring_over(relations.ring(), point.len());
        let linear = |(i, q): (usize, &Fraction)| {
            ring.sub(&ring.variable(i), &ring.constant(q.clone().into()))
        };
        Basis {
            polys: point.iter().enumerate().map(linear).collect(),
            ring,
            relations: relations.clone(),
        }
    }

    /// Eliminates the first block of a [`block_ring`]; the relations are what is left in the last.
    /// Also gives the leading coefficients of the whole basis, off whose zeros it specializes well
    /// [Kal97, Theorem 3.1].
    pub fn by_blocks(
        parameters: &AnyPolyRing,
        sizes: [usize; 3],
        polys: &[AnyPoly],
        control: &Control,
    ) -> Result<(Basis, Vec<AnyPoly>)> {
        let (mut joint, [first, kept, _]) = (block_ring(parameters.base(), sizes), sizes);
        let mut route = Route::Direct;
        // Weighted parameters stand for forms, and then the Hilbert series saves many reductions.
        if let Some(weights) =
            parameters.order().grevlex_weights().filter(|w| w.iter().any(|&w| w > 1))
        {
            let mut blocks = joint.order().blocks().to_vec();
            blocks.pop();
            blocks.push(Block::Grevlex(weights.to_vec()));
            (joint, route) =
                (joint.with_order(MonomialOrder::new(vec![], blocks)), Route::Automatic);
        }
        let polys = polys.iter().map(|f| joint.reorder(f)).collect_vec();
        let all = groebner_basis(&joint, &polys, route, control)?;
        let end = first + kept;
        let leading_coefficient = |f: &AnyPoly| {
            let head = f.terms().take_while(|(m, _)| m[..end] == f.monomial(0)[..end]);
            parameters.collect(head.map(|(m, c)| (&m[end..], c.clone())))
        };
        let (relations, proper): (Vec<_>, Vec<_>) =
            all.iter().rev().partition(|f| monomial::is_one(&f.monomial(0)[..end]));
        let relations =
            Ideal::new(parameters, relations.into_iter().map(leading_coefficient).collect());
        let (mut minimal, mut leads) = (Vec::<&AnyPoly>::new(), Vec::new());
        for f in proper {
            if !minimal
                .iter()
                .any(|g| monomial::divides(&g.monomial(0)[..end], &f.monomial(0)[..end]))
            {
                minimal.push(f);
                leads.push(leading_coefficient(f));
            }
        }
        let mut basis = Basis { ring: ring_over(parameters, kept), polys: vec![], relations };
        for f in minimal.into_iter().filter(|f| monomial::is_one(&f.monomial(0)[..first])) {
            let monic = basis.ring.normalize(&over_fractions(&basis.ring, f, first));
            basis.polys.push(basis.normal_form(&monic, control)?);
        }
        basis.polys.reverse();
        Ok((basis, leads))
    }

    /// The ideal of the points of the generic orbit that satisfy the equations, by Theorem 5.1 of
    /// [Kem16] and Proposition 2.3 of [Hub19]; `None` if there are none.
    pub fn by_elimination(
        motion: &Motion,
        section: &[AnyPoly],
        control: &Control,
    ) -> Result<Option<(Basis, Vec<AnyPoly>)>> {
        let (n, (first, polys)) = (motion.sizes().1, graph_equations(motion, section, control)?);
        let (basis, leads) = Basis::by_blocks(motion.polys(), [first, n, n], &polys, control)?;
        let is_generic = basis.relations.is_subset(&motion.space, control)?;
        Ok(is_generic.then(|| (Basis { relations: motion.space.clone(), ..basis }, leads)))
    }

    /// The ideal with more equations over the constants, unless that is the unit ideal.
    pub fn with(&self, equations: &[AnyPoly], control: &Control) -> Result<Option<Basis>> {
        let (parameters, n) = (self.relations.ring(), self.ring.variables());
        let sizes = [0, n, parameters.variables()];
        let ring = block_ring(parameters.base(), sizes);
        let flattening = crate::poly::Flattening::of(&self.ring).expect("a function field");
        let mut polys = self.polys.iter().map(|f| flattening.flatten(f)).collect_vec();
        polys.extend(equations.iter().map(|f| shifted(&ring, f, 0)));
        polys.extend(self.relations.generators().iter().map(|f| shifted(&ring, f, n)));
        let basis = Basis::by_blocks(parameters, sizes, &polys, control)?.0;
        let is_generic = basis.relations.is_subset(&self.relations, control)?;
        Ok(is_generic.then(|| Basis { relations: self.relations.clone(), ..basis }))
    }

    /// The same basis with its parameters in the opposite order, in `parameters`.
    pub fn reversed(&self, parameters: &AnyPolyRing) -> Basis {
        let places = (0..parameters.variables()).rev().collect_vec();
        let (field, turn) =
            (Fractions::new(parameters), |f: &AnyPoly| parameters.rename(f, &places));
        let coefficient = |c: &Elem| {
            field
                .coprime_fraction(turn(&c.fraction().numerator), turn(&c.fraction().denominator))
                .into()
        };
        Basis {
            ring: ring_over(parameters, self.ring.variables()),
            polys: self.polys.iter().map(|f| f.map_nonzero(coefficient)).collect(),
            relations: Ideal::new(
                parameters,
                self.relations.generators().iter().map(turn).collect(),
            ),
        }
    }

    pub fn fractions(&self) -> Fractions {
        Fractions::new(self.relations.ring())
    }

    /// A polynomial over the constants, in the ring of the basis.
    pub fn lift(&self, f: &AnyPoly) -> AnyPoly {
        self.ring.collect(f.terms().map(|(m, c)| (m, self.ring.base().constant(c.clone()))))
    }

    pub fn normal_form(&self, f: &AnyPoly, control: &Control) -> Result<AnyPoly> {
        control.check()?;
        let remainder = self.ring.remainder(f, &self.polys);
        let reduce = |(m, c): (&[i32], &Elem)| {
            Ok((
                Monomial::from(m),
                Elem::from(reduce_fraction(&self.relations, c.fraction(), control)?),
            ))
        };
        Ok(self.ring.collect(remainder.terms().map(reduce).collect::<Result<Vec<_>>>()?))
    }

    /// The distinct coefficients that are not constant.
    pub fn coefficients(&self) -> Vec<Fraction> {
        let all = self.polys.iter().flat_map(AnyPoly::coefficients).map(Elem::fraction);
        all.filter(|q| !is_constant(q)).unique().cloned().collect()
    }

    pub fn leading_ideal(&self) -> MonomialIdeal {
        MonomialIdeal::new(
            self.ring.variables(),
            self.polys.iter().map(|f| f.monomial(0).into()).collect(),
        )
    }

    /// The monomials under the staircase, if they are finitely many.
    pub fn staircase(&self, control: &Control) -> Result<Option<Vec<Monomial>>> {
        let leads = self.leading_ideal();
        leads.has_finite_quotient().then(|| leads.all_standard_monomials(control)).transpose()
    }
}

pub fn is_constant(q: &Fraction) -> bool {
    q.numerator.is_constant() && q.denominator.is_constant()
}

/// The equation that makes a variable the inverse of `f`.
pub fn inverting(ring: &AnyPolyRing, variable: usize, f: &AnyPoly) -> AnyPoly {
    ring.sub(&ring.mul(&ring.variable(variable), f), &ring.one())
}
