//! The maps of an action as a family over the group's variety, and tests that they form a group.

use itertools::Itertools;

use super::standard::derive;
use super::{AlgebraicAction, Sampler, coefficients};
use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::invariants::graded::{Gradings, homogeneity};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, joint_ring, shifted, span};

/// A small field is enlarged to so many bits, for random points of the group.
const FIELD_BITS: u64 = 16;

/// The tangent space at a point of a variety, as rows.
pub fn tangents(ring: &AnyPolyRing, equations: &[AnyPoly], point: &[Elem]) -> Matrix<Elem> {
    let slope = |i: usize, k: usize| {
        ring.value_at(&ring.derivative(&equations[k], i), point).expect("a polynomial")
    };
    Matrix::from_fn(ring.variables(), equations.len(), slope).left_kernel(ring.base())
}

/// Those of some tuples of polynomials that are independent of the ones before them.
fn independent_tuples(ring: &AnyPolyRing, tuples: Vec<Vec<AnyPoly>>) -> Vec<Vec<AnyPoly>> {
    let larger = joint_ring(ring.base(), 1, ring.variables());
    let flatten = |tuple: &Vec<AnyPoly>| {
        larger.collect(
            tuple
                .iter()
                .zip(0..)
                .flat_map(|(f, i)| f.terms().map(move |(m, c)| ([&[i], m].concat(), c.clone()))),
        )
    };
    span::independent(&larger, &tuples.iter().map(flatten).collect_vec())
        .into_iter()
        .map(|k| tuples[k].clone())
        .collect()
}

pub struct Family {
    space: Ideal,
    /// The ring of the group's variables and then the space's.
    joint: AnyPolyRing,
    images: Vec<AnyPoly>,
}

impl Family {
    pub fn new(action: &AlgebraicAction) -> Result<Self> {
        let (space, joint) = (action.space().clone(), action.joint().clone());
        Ok(Family { space, joint, images: action.polynomial_images()? })
    }

    fn group_variables(&self) -> usize {
        self.joint.variables() - self.images.len()
    }

    /// The same family over the field of a sampler.
    fn sampled(&self, sampler: &Sampler) -> Family {
        let equations = self.space.generators().iter().map(|f| sampler.poly(f)).collect();
        Family {
            space: Ideal::new(&sampler.ring(self.images.len()), equations),
            joint: sampler.ring(self.joint.variables()),
            images: self.images.iter().map(|f| sampler.poly(f)).collect(),
        }
    }

    /// A polynomial of the joint ring at a point of the group.
    fn at(&self, f: &AnyPoly, point: &[Elem]) -> AnyPoly {
        let ring = self.space.ring();
        let values =
            point.iter().map(|c| ring.constant(c.clone())).chain(ring.generators()).collect_vec();
        f.evaluate(ring, &values, |c| ring.constant(c.clone())).expect("a polynomial")
    }

    /// How the images change along each tangent vector at a point of the group.
    pub fn velocities(&self, tangents: &Matrix<Elem>, point: &[Elem]) -> Vec<Vec<AnyPoly>> {
        let joint = &self.joint;
        let along = |v: &[Elem]| {
            let direction = v.iter().map(|c| joint.constant(c.clone())).collect_vec();
            self.images.iter().map(|f| self.at(&derive(joint, &direction, f), point)).collect()
        };
        independent_tuples(self.space.ring(), tangents.iter_rows().map(along).collect())
    }

    /// Whether the `derivations`, moved to a random point of the component, give all the velocities
    /// there, as the Lie algebra of a group does. A test that finds no point has not passed.
    pub fn is_tangent_elsewhere(
        &self,
        component: &Ideal,
        derivations: &[Vec<AnyPoly>],
        control: &Control,
    ) -> Result<bool> {
        let Some((sampler, point)) = Sampler::on(component, FIELD_BITS, "group element", control)?
        else {
            return Ok(false);
        };
        let reduce = |polys: &[AnyPoly]| polys.iter().map(|f| sampler.poly(f)).collect_vec();
        let (family, equations) = (self.sampled(&sampler), reduce(&component.easy_basis(control)?));
        let (ring, tangents) =
            (family.space.ring(), tangents(&sampler.ring(point.len()), &equations, &point));
        let images = family.images.iter().map(|f| family.at(f, &point)).collect_vec();
        let moved = |derivation: &Vec<AnyPoly>| {
            let derivation = reduce(derivation);
            images.iter().map(|f| derive(ring, &derivation, f)).collect_vec()
        };
        let velocities = family.velocities(&tangents, &point);
        let all = velocities.iter().cloned().chain(derivations.iter().map(moved));
        let all: Vec<_> =
            all.map(|tuple| family.space.normal_forms(&tuple, control)).try_collect()?;
        Ok(velocities.len() <= derivations.len()
            && independent_tuples(ring, all).len() <= velocities.len())
    }

    /// Whether the composition of two random maps of one component is shown to leave the family.
    pub fn is_plainly_no_group(
        &self,
        group: &Ideal,
        components: &[Ideal],
        control: &Control,
    ) -> Result<bool> {
        let m = self.group_variables();
        for component in components {
            let Some((mut sampler, g)) =
                Sampler::on(component, FIELD_BITS, "composition", control)?
            else {
                continue;
            };
            let Some(h) = sampler.point(m, component.generators())? else { continue };
            let family = self.sampled(&sampler);
            let (ring, joint) = (family.space.ring(), &family.joint);
            let inner = family.images.iter().map(|f| family.at(f, &h)).collect_vec();
            let gap = |f: &AnyPoly| {
                joint.sub(f, &shifted(joint, &ring.substitute(&family.at(f, &g), &inner), m))
            };
            let space = Ideal::new(
                joint,
                family.space.generators().iter().map(|f| shifted(joint, f, m)).collect(),
            );
            let gaps = space.normal_forms(&family.images.iter().map(gap).collect_vec(), control)?;
            let conditions = gaps.iter().flat_map(|f| coefficients(joint, f, m..joint.variables()));
            let equations = group.generators().iter().map(|f| shifted(joint, &sampler.poly(f), 0));
            if Ideal::new(joint, conditions.chain(equations).collect()).is_unit(control)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Degrees for the group's and the space's variables that make the `equations` homogeneous and
    /// give each image the degree of its variable. For a torus, only the group's variables count.
    pub fn degrees(
        &self,
        equations: &[AnyPoly],
        for_torus: bool,
        control: &Control,
    ) -> Result<Gradings> {
        let (m, count) = (self.group_variables(), self.joint.variables());
        let terms =
            self.images.iter().zip(m..).flat_map(|(f, i)| f.monomials().map(move |e| (e, i)));
        let keeps = terms.map(|(e, i)| {
            (0..count)
                .map(|k| i64::from(e[k]) * i64::from(k < m || !for_torus) - i64::from(k == i))
                .collect()
        });
        // Only the reduced basis of a homogeneous ideal is sure to be homogeneous.
        let space = if for_torus { vec![] } else { self.space.easy_basis(control)? };
        // A variable that is zero on the space has no term to fix its weight, and nothing moves it.
        let vanishing = self.images.iter().zip(m..).filter(|(f, _)| for_torus && f.is_zero());
        let unmoved = vanishing.map(|(_, i)| (0..count).map(|k| i64::from(k == i)).collect());
        let homogeneous = homogeneity(equations, 0, count).chain(homogeneity(&space, m, count));
        Ok(Gradings::solving(count, homogeneous.chain(keeps).chain(unmoved)))
    }
}
