//! The recurrence formulas of a moving frame [FO99], from the vector fields of the group alone.
//!
//! Let i(f) be the invariant that agrees with f on the section. Then d_j i(f) = i(D_j f) - sum of
//! K_ja i(v_a f) over the vector fields v_a. The equations of the section have i(f) = 0, which gives K.

use std::cell::RefCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::jets::JetSpace;
use super::motion::Motion;
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::differential::{DiffFraction, DiffPoly, DiffRing, Kind, Orders, Variable};
use crate::invariants::equations::{AlgebraicAction, GroupKind, identity_point};
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, Fraction};

/// A vector field on the base space, prolonged as far as it is asked to.
struct VectorField(RefCell<FxHashMap<Variable, DiffFraction>>);

pub struct Recurrence {
    /// The jets of all orders.
    pub jets: DiffRing,
    /// The variable for each coordinate of the finite jet space.
    pub coordinates: Vec<Variable>,
    fields: Vec<VectorField>,
    /// The coordinates that the section fixes, as functions of the others.
    pub fixed: FxHashMap<Variable, DiffFraction>,
    /// Whether the equations of the section are independent along the orbits.
    pub is_transversal: bool,
    /// The order of the section.
    pub order: u32,
    /// The matrix K, with a row for each derivation.
    corrections: Matrix<DiffFraction>,
}

fn coordinates(jets: &DiffRing, space: &JetSpace) -> Vec<Variable> {
    let derivative = |(variable, by): &(usize, Vec<usize>)| {
        let orders: Orders = std::array::from_fn(|i| by.iter().filter(|&&j| j == i).count() as u16);
        jets.derivative(variable - space.independent, orders)
    };
    (0..space.independent)
        .map(|i| Variable::plain(Kind::Independent, i))
        .chain(space.derivatives.iter().map(derivative))
        .collect()
}

/// The derivatives of the images along the tangent space of the group at the identity.
fn vector_fields(
    motion: &Motion,
    jets: &DiffRing,
    base: &[Variable],
    control: &Control,
) -> Result<Vec<Vec<DiffFraction>>> {
    let (constants, group, field) = (motion.polys().base(), motion.group.ring(), &jets.field);
    let space =
        crate::groebner::Ideal::new(&crate::poly::joint_ring(constants, 0, base.len()), vec![]);
    let action = AlgebraicAction::new(
        &space,
        &motion.group,
        motion.images.clone(),
        GroupKind::General,
        control,
    )?;
    let unknown =
        || Error::unsupported("a group whose identity is not found among its rational points");
    let (identity, m, joint) = (
        identity_point(&action, control)?.ok_or_else(unknown)?,
        action.group_variables(),
        action.joint(),
    );
    let equations = action.group().generators();
    let slope = |i, j: usize| {
        action
            .group()
            .ring()
            .value_at(&action.group().ring().derivative(&equations[j], i), &identity)
            .expect("it is a polynomial")
    };
    let tangents = Matrix::from_fn(m, equations.len(), slope).left_kernel(group.base());
    if Some(tangents.rows()) != action.group().dimension(control)? {
        return Err(Error::invalid("the ideal of the group must be radical"));
    }
    let point = identity
        .iter()
        .map(|c| field.constant(c))
        .chain(base.iter().map(|&v| field.variable(v)))
        .collect_vec();
    let along = |tangent: &[_], q: &Fraction| {
        let derive = |f: &AnyPoly| {
            joint.sum((0..m).map(|i| joint.scale(&joint.derivative(f, i), &tangent[i])))
        };
        let top = joint.sub(
            &joint.mul(&derive(&q.numerator), &q.denominator),
            &joint.mul(&q.numerator, &derive(&q.denominator)),
        );
        field
            .divide(
                &field.value_of(&top, &point),
                &field.pow(&field.value_of(&q.denominator, &point), 2),
            )
            .ok_or_else(unknown)
    };
    tangents
        .iter_rows()
        .map(|tangent| action.images().iter().map(|q| along(tangent, q)).collect())
        .collect()
}

impl Recurrence {
    pub fn new(motion: &Motion, section: &[AnyPoly], control: &Control) -> Result<Self> {
        let space = motion
            .jets
            .as_ref()
            .ok_or_else(|| Error::invalid("expected the invariant field of a Prolongation"))?;
        let (p, n) = (space.independent, motion.images.len());
        let jets = DiffRing::new(motion.polys().base(), vec![n - p], p)?;
        let coordinates = coordinates(&jets, space);
        let fields = vector_fields(motion, &jets, &coordinates[..n], control)?.into_iter();
        let fields = fields
            .map(|own| VectorField(RefCell::new(coordinates.iter().copied().zip(own).collect())))
            .collect();
        let mut recurrence = Recurrence {
            jets,
            coordinates,
            fields,
            fixed: FxHashMap::default(),
            is_transversal: false,
            order: 0,
            corrections: Matrix::new(0, 0, vec![]),
        };
        let section = section.iter().map(|f| recurrence.on_jets(f)).collect_vec();
        recurrence.order =
            section.iter().flat_map(DiffFraction::variables).map(|v| v.order()).max().unwrap_or(0);
        for f in &section {
            recurrence.fix(&recurrence.restricted(f)?.numerator)?;
        }
        (recurrence.corrections, recurrence.is_transversal) =
            recurrence.solve_corrections(&section, control)?;
        Ok(recurrence)
    }

    /// A polynomial of the finite jet space.
    pub fn on_jets(&self, f: &AnyPoly) -> DiffFraction {
        self.jets.field.value_of(
            f,
            &self.coordinates.iter().map(|&v| self.jets.field.variable(v)).collect_vec(),
        )
    }

    /// Solves an equation of the section for a coordinate.
    fn fix(&mut self, f: &DiffPoly) -> Result<()> {
        if f.is_zero() {
            return Ok(());
        }
        let linear =
            f.variables().iter().filter(|v| v.kind > Kind::Parameter && f.degree_in(v) == 1);
        let Some((v, parts)) = linear
            .map(|v| (*v, f.coefficients(v)))
            .min_by_key(|(_, parts)| parts[1].variables().len())
        else {
            return Err(Error::unsupported(
                "a section that cannot be solved for one coordinate after another",
            ));
        };
        self.fixed
            .insert(v, self.jets.field.fraction(&self.jets.field.polys.neg(&parts[0]), &parts[1]));
        self.fixed =
            self.fixed.iter().map(|(v, q)| Ok((*v, self.restricted(q)?))).collect::<Result<_>>()?;
        Ok(())
    }

    /// The function on the section, in the coordinates that it leaves free.
    pub fn restricted(&self, q: &DiffFraction) -> Result<DiffFraction> {
        let value =
            |v| Ok(self.fixed.get(&v).cloned().unwrap_or_else(|| self.jets.field.variable(v)));
        self.jets
            .field
            .substitute(q, value)?
            .ok_or_else(|| Error::invalid("a denominator vanishes on the section"))
    }

    /// The total derivative by variable i of the component of a field along variable j.
    fn stretch(&self, own: &VectorField, i: usize, j: usize) -> DiffFraction {
        self.jets.derive(&self.component(own, self.coordinates[j]), i)
    }

    fn component(&self, own: &VectorField, v: Variable) -> DiffFraction {
        let field = &self.jets.field;
        if let Some(known) = own.0.borrow().get(&v) {
            return known.clone();
        }
        let Some(i) = v.by().iter().position(|&count| count > 0) else { return field.zero() };
        crate::control::poll();
        let lower = v.stepped(i, -1);
        let drift = (0..self.jets.derivations)
            .map(|j| field.mul(&field.variable(lower.stepped(j, 1)), &self.stretch(own, i, j)));
        let component =
            field.sub(&self.jets.derive(&self.component(own, lower), i), &field.sum(drift));
        own.0.borrow_mut().insert(v, component.clone());
        component
    }

    /// What each vector field makes of a function.
    pub fn variations(&self, q: &DiffFraction) -> Vec<DiffFraction> {
        let field = &self.jets.field;
        let slopes = q.variables().into_iter().map(|v| (v, field.partial(q, &v))).collect_vec();
        self.fields
            .iter()
            .map(|own| {
                field
                    .sum(slopes.iter().map(|(v, slope)| field.mul(slope, &self.component(own, *v))))
            })
            .collect()
    }

    fn solve_corrections(
        &self,
        section: &[DiffFraction],
        control: &Control,
    ) -> Result<(Matrix<DiffFraction>, bool)> {
        let (field, p, count) = (&self.jets.field, self.jets.derivations, self.fields.len());
        let on_section = |all: Vec<DiffFraction>| {
            all.iter().map(|q| self.restricted(q)).collect::<Result<Vec<_>>>()
        };
        let columns = |all: &[DiffFraction]| {
            Ok::<_, Error>(
                Matrix::from_rows(
                    count,
                    all.iter()
                        .map(|f| on_section(self.variations(f)))
                        .collect::<Result<Vec<_>>>()?,
                )
                .transpose(),
            )
        };
        let variations = columns(section)?;
        // The frame is determined if what keeps the section fixes the jets of the next order too.
        let next = self
            .free_coordinates(self.order + 1)
            .into_iter()
            .map(|v| field.variable(v))
            .collect_vec();
        control.check()?;
        let kernel = variations.left_kernel(field);
        let slopes = (0..p)
            .map(|i| on_section(section.iter().map(|f| self.jets.derive(f, i)).collect()))
            .collect::<Result<Vec<_>>>()?;
        let stretches = |own| {
            (0..p * p)
                .map(move |k| self.restricted(&self.stretch(own, k / p, k % p)))
                .collect::<Result<Vec<_>>>()
        };
        let moved = columns(&next)?.augment(&Matrix::from_rows(
            p * p,
            self.fields.iter().map(stretches).collect::<Result<Vec<_>>>()?,
        ));
        let is_determined = kernel.mul(field, &moved).entries().iter().all(|q| field.is_zero(q));
        let solution = variations
            .solve_left(field, &Matrix::from_rows(section.len(), slopes))
            .filter(|_| is_determined);
        solution.map(|own| (own, kernel.rows() + section.len() == count)).ok_or_else(|| {
            Error::invalid("the section does not determine a frame: prolong to a higher order")
        })
    }

    /// The coordinates up to an order that the section leaves free, by increasing order.
    pub fn free_coordinates(&self, order: u32) -> Vec<Variable> {
        let (p, n) = (self.jets.derivations, self.jets.unknowns());
        let mut layer = (0..n).map(|unknown| self.jets.unknown(unknown)).collect_vec();
        let mut all = [&self.coordinates[..p], &layer].concat();
        for _ in 0..order {
            layer = layer.iter().flat_map(|v| (0..p).map(|i| v.stepped(i, 1))).unique().collect();
            all.extend(&layer);
        }
        all.retain(|v| !self.fixed.contains_key(v));
        all
    }

    /// The sum of K_ia i(v_a z), by which i(D_i z) exceeds d_i i(z).
    pub fn excess(&self, z: Variable, i: usize) -> Result<DiffFraction> {
        let components: Vec<_> =
            self.fields.iter().map(|own| self.restricted(&self.component(own, z))).try_collect()?;
        Ok(self.jets.field.dot(self.corrections.row(i), &components))
    }

    /// d_i i(z), on the section.
    pub fn derivative(&self, z: Variable, i: usize) -> Result<DiffFraction> {
        let field = &self.jets.field;
        Ok(field
            .sub(&self.restricted(&self.jets.derive(&field.variable(z), i))?, &self.excess(z, i)?))
    }

    /// The coefficients of [d_i, d_j] on the derivations, on the section.
    pub fn commutator(&self, i: usize, j: usize) -> Result<Vec<DiffFraction>> {
        let field = &self.jets.field;
        let half = |i: usize, j, k| {
            let stretches: Vec<_> = self
                .fields
                .iter()
                .map(|own| self.restricted(&self.stretch(own, j, k)))
                .try_collect()?;
            Ok::<_, Error>(field.dot(self.corrections.row(i), &stretches))
        };
        (0..self.jets.derivations)
            .map(|k| Ok(field.sub(&half(i, j, k)?, &half(j, i, k)?)))
            .collect()
    }
}
