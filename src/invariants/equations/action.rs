//! An algebraic group acting on a variety by polynomials or by fractions.

use itertools::Itertools;

use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::groebner::{Ideal, Submodule};
use crate::group::{Perm, PermGroup};
use crate::linalg::Matrix;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Fraction, Fractions, gcd, joint_ring, monomial, shifted,
};

/// What is known of the group from the way it was given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GroupKind {
    General,
    /// Declared so by the user.
    LinearlyReductive,
    /// The additive group, whose one coordinate is the group's variable.
    Additive,
    /// One row of weights for each factor. The group's variables are the coordinates of the factors
    /// and then, if a weight is negative, the inverse of a monomial in them.
    Torus(Matrix<Integer>),
}

pub struct AlgebraicAction {
    /// In the user's polynomial ring, which has no inverses. It is taken to be prime.
    space: Ideal,
    /// In grevlex.
    group: Ideal,
    /// Both ideals, in the ring of the group's variables and then the space's.
    product: Ideal,
    /// In that ring. No denominator is a polynomial in the group's variables alone, but for 1.
    images: Vec<Fraction>,
    kind: GroupKind,
}

impl AlgebraicAction {
    /// The images lie in the [`joint_ring`]. Where a denominator has a factor that depends on the
    /// group alone, the group gets one more variable for the inverse.
    pub fn new(
        space: &Ideal,
        group: &Ideal,
        images: Vec<Fraction>,
        kind: GroupKind,
        control: &Control,
    ) -> Result<Self> {
        let (field, m, n) =
            (space.ring().base(), group.ring().variables(), space.ring().variables());
        if !field.is_field() {
            return Err(Error::unsupported(format!(
                "an algebraic group over {}, which is no field,",
                field.brief()
            )));
        }
        if images.len() != n {
            return Err(Error::invalid(format!(
                "expected {n} images, one for each variable, found {}",
                images.len()
            )));
        }
        let given = joint_ring(field, m, n);
        let unit_of = |q: &Fraction| {
            coefficients(&given, &q.denominator, m..m + n)
                .iter()
                .fold(given.zero(), |d, c| gcd(&given, &d, c))
        };
        let units = images.iter().map(unit_of).collect_vec();
        let exact = |a: &AnyPoly, b: &AnyPoly| given.divide(a, b).expect("it is a factor");
        let unit =
            units.iter().fold(given.one(), |a, b| given.mul(&a, &exact(b, &gcd(&given, &a, b))));
        let count = m + usize::from(!unit.is_constant());
        let (joint, own) = (joint_ring(field, count, n), joint_ring(field, 0, count));
        let widen = |f: &AnyPoly| joint.rename(f, &(0..m).chain(count..count + n).collect_vec());
        let inverse = if count > m { joint.variable(m) } else { joint.one() };
        let mut equations = group.generators().iter().map(|f| shifted(&own, f, 0)).collect_vec();
        let inverted = joint.sub(&joint.mul(&inverse, &widen(&unit)), &joint.one());
        equations.push(own.collect(inverted.terms().map(|(e, c)| (&e[..count], c.clone()))));
        let group = Ideal::new(&own, equations.into_iter().filter(|f| !f.is_zero()).collect());
        if group.is_unit(control)? {
            return Err(Error::invalid(
                "the ideal of the group has no zeros at which the images are defined",
            ));
        }
        let both = group
            .generators()
            .iter()
            .map(|f| shifted(&joint, f, 0))
            .chain(space.generators().iter().map(|f| shifted(&joint, f, count)));
        let product = Ideal::new(&joint, both.collect());
        let clear = |(q, own): (&Fraction, &AnyPoly)| {
            let factor = if own.is_constant() {
                joint.one()
            } else {
                joint.mul(&inverse, &widen(&exact(&unit, own)))
            };
            let (numerator, denominator) =
                (joint.mul(&widen(&q.numerator), &factor), widen(&exact(&q.denominator, own)));
            reduced_image(&product, numerator, denominator, !space.generators().is_empty(), control)
        };
        let images = images.iter().zip(&units).map(clear).try_collect()?;
        let action = AlgebraicAction { space: space.clone(), group, product, images, kind };
        for f in space.generators() {
            if !action.product.normal_forms(&[action.image_of(f).numerator], control)?[0].is_zero()
            {
                return Err(Error::invalid("the images do not preserve the ideal of the space"));
            }
        }
        Ok(action)
    }

    /// With polynomial images.
    pub fn regular(
        space: &Ideal,
        group: &Ideal,
        images: &[AnyPoly],
        kind: GroupKind,
        control: &Control,
    ) -> Result<Self> {
        let fractions = Fractions::new(&joint_ring(
            space.ring().base(),
            group.ring().variables(),
            space.ring().variables(),
        ));
        let images =
            images.iter().map(|f| fractions.polynomial(&fractions.polys().reorder(f))).collect();
        AlgebraicAction::new(space, group, images, kind, control)
    }

    /// Row i of the matrix, over the ring of the group, is the image of variable i.
    pub fn linear(
        polys: &AnyPolyRing,
        group: &Ideal,
        matrix: &Matrix<AnyPoly>,
        kind: GroupKind,
        control: &Control,
    ) -> Result<Self> {
        let m = group.ring().variables();
        let joint = joint_ring(polys.base(), m, polys.variables());
        let image = |row: &[AnyPoly]| {
            joint.sum(
                row.iter()
                    .zip(m..)
                    .map(|(a, j)| joint.mul(&shifted(&joint, a, 0), &joint.variable(j))),
            )
        };
        AlgebraicAction::regular(
            &Ideal::new(polys, vec![]),
            group,
            &matrix.iter_rows().map(image).collect_vec(),
            kind,
            control,
        )
    }

    /// The same action by the factor of the group that acts, if the equations split off another.
    pub fn without_idle_factor(&self, control: &Control) -> Result<Option<Self>> {
        let (m, equations, images) =
            (self.group_variables(), self.group.generators(), self.polynomial_images()?);
        let mut used = (0..m).filter(|&v| images.iter().any(|f| f.involves(v))).collect_vec();
        let is_used = |f: &AnyPoly, used: &[usize]| used.iter().any(|&v| f.involves(v));
        while let Some(next) = (0..m).find(|v| {
            !used.contains(v) && equations.iter().any(|f| f.involves(*v) && is_used(f, &used))
        }) {
            used.push(next);
        }
        if used.len() == m || used.is_empty() || matches!(self.kind, GroupKind::Torus(_)) {
            return Ok(None);
        }
        used.sort_unstable();
        let (field, n, count) = (self.polys().base(), images.len(), used.len());
        let places = (0..m)
            .map(|v| used.binary_search(&v).unwrap_or(0))
            .chain(count..count + n)
            .collect_vec();
        let (own, joint) = (joint_ring(field, 0, count), joint_ring(field, count, n));
        let kept =
            equations.iter().filter(|f| is_used(f, &used)).map(|f| own.rename(f, &places[..m]));
        let images = images.iter().map(|f| joint.rename(f, &places)).collect_vec();
        AlgebraicAction::regular(
            &self.space,
            &Ideal::new(&own, kept.collect()),
            &images,
            self.kind.clone(),
            control,
        )
        .map(Some)
    }

    /// The same regular action over another field, if that has all its coefficients.
    pub fn over(&self, field: &AnyRing, control: &Control) -> Result<Option<Self>> {
        let convert = |ring: &AnyPolyRing, polys: &[AnyPoly]| -> Option<Ideal> {
            let new = ring.with_base(field.clone());
            let polys = polys.iter().map(|f| new.convert(f, |c| field.coerce(ring.base(), c)));
            Some(Ideal::new(&new, polys.collect::<Option<_>>()?))
        };
        let [space, group] =
            [&self.space, &self.group].map(|own| convert(own.ring(), own.generators()));
        let (Some(space), Some(group), Some(images)) =
            (space, group, convert(self.joint(), &self.polynomial_images()?))
        else {
            return Ok(None);
        };
        AlgebraicAction::regular(&space, &group, images.generators(), self.kind.clone(), control)
            .map(Some)
    }

    /// Warns if no point of the group acts as the identity.
    pub fn check_identity(&self, control: &Control) -> Result<()> {
        if super::structure::kernel(self, control)?.is_unit(control)? {
            control.warn("the identity is not among the given maps, so they do not form a group");
        }
        Ok(())
    }

    pub fn space(&self) -> &Ideal {
        &self.space
    }

    pub fn polys(&self) -> &AnyPolyRing {
        self.space.ring()
    }

    pub fn group(&self) -> &Ideal {
        &self.group
    }

    /// The ideal of the group times the space, in the joint ring.
    pub fn product(&self) -> &Ideal {
        &self.product
    }

    pub fn joint(&self) -> &AnyPolyRing {
        self.product.ring()
    }

    pub fn group_variables(&self) -> usize {
        self.group.ring().variables()
    }

    pub fn images(&self) -> &[Fraction] {
        &self.images
    }

    pub fn kind(&self) -> &GroupKind {
        &self.kind
    }

    /// The images, unless one is a proper fraction.
    pub fn polynomial_images(&self) -> Result<Vec<AnyPoly>> {
        let all = self
            .images
            .iter()
            .map(|q| q.denominator.is_constant().then(|| q.numerator.clone()))
            .collect::<Option<_>>();
        all.ok_or_else(|| {
            Error::invalid(
                "the action is only rational, so it has an invariant field but no invariant ring",
            )
        })
    }

    /// The matrix over the ring of the group, if the images are linear in the space's variables.
    pub fn matrix(&self) -> Option<Matrix<AnyPoly>> {
        let (m, n, images) =
            (self.group_variables(), self.images.len(), self.polynomial_images().ok()?);
        images
            .iter()
            .flat_map(AnyPoly::monomials)
            .all(|e| monomial::degree(&e[m..]) == 1)
            .then_some(())?;
        let entry = |i: usize, j: usize| {
            self.group.ring().collect(
                images[i].terms().filter(|(e, _)| e[m + j] == 1).map(|(e, c)| (&e[..m], c.clone())),
            )
        };
        Some(Matrix::from_fn(n, n, entry))
    }

    /// The finest partition of the variables such that each image keeps to the block of its variable.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        let (m, n) = (self.group_variables(), self.images.len());
        let is_link = |&(i, j): &(usize, usize)| {
            let image = &self.images[i];
            i != j && (image.numerator.involves(m + j) || image.denominator.involves(m + j))
        };
        let swap = |(i, j)| {
            let mut images = (0..n as u32).collect_vec();
            images.swap(i, j);
            Perm::new(images)
        };
        let swaps = (0..n).cartesian_product(0..n).filter(is_link).map(swap).collect();
        let orbits = PermGroup::new(n, swaps).orbits();
        orbits.iter().map(|block| block.iter().map(|&i| i as usize).collect()).collect()
    }

    /// A polynomial of the space, in the joint ring.
    pub fn embed(&self, f: &AnyPoly) -> AnyPoly {
        shifted(self.joint(), f, self.group_variables())
    }

    /// A polynomial of the space at the images, not reduced modulo the ideals.
    pub fn image_of(&self, f: &AnyPoly) -> Fraction {
        let (joint, fractions) = (self.joint(), Fractions::new(self.joint()));
        let value = match self.polynomial_images() {
            Ok(images) => f
                .evaluate(joint, &images, |c| joint.constant(c.clone()))
                .map(|f| fractions.polynomial(&f)),
            Err(_) => f.evaluate(&fractions, &self.images, |c| {
                fractions.polynomial(&joint.constant(c.clone()))
            }),
        };
        value.expect("there are no negative exponents")
    }

    /// Whether a fraction of polynomials of the space is invariant, by Lemma 1 of [Bay03].
    pub fn fixes(
        &self,
        numerator: &AnyPoly,
        denominator: &AnyPoly,
        control: &Control,
    ) -> Result<bool> {
        let (joint, top, bottom) =
            (self.joint(), self.image_of(numerator), self.image_of(denominator));
        let left = joint.product([top.numerator, bottom.denominator, self.embed(denominator)]);
        let right = joint.product([bottom.numerator, top.denominator, self.embed(numerator)]);
        Ok(self.product.normal_forms(&[joint.sub(&left, &right)], control)?[0].is_zero())
    }
}

/// The coefficients of `f` as a polynomial in a range of its variables.
pub fn coefficients(
    ring: &AnyPolyRing,
    f: &AnyPoly,
    variables: std::ops::Range<usize>,
) -> Vec<AnyPoly> {
    let groups = f
        .terms()
        .into_group_map_by(|(m, _)| &m[variables.clone()])
        .into_iter()
        .ordered_by_key(|(key, _)| *key);
    let without = |m: &[i32]| {
        m.iter().enumerate().map(|(i, &e)| if variables.contains(&i) { 0 } else { e }).collect_vec()
    };
    groups
        .map(|(_, terms)| ring.collect(terms.into_iter().map(|(m, c)| (without(m), c.clone()))))
        .collect()
}

/// On a variety, a fraction may be a polynomial in disguise.
fn reduced_image(
    product: &Ideal,
    numerator: AnyPoly,
    denominator: AnyPoly,
    is_variety: bool,
    control: &Control,
) -> Result<Fraction> {
    let (joint, fractions) = (product.ring(), Fractions::new(product.ring()));
    let forms = product.normal_forms(&[numerator.clone(), denominator.clone()], control)?;
    if forms[1].is_zero() {
        return Err(Error::invalid(
            "a denominator of the images vanishes on the whole group and space",
        ));
    }
    if denominator.is_constant() {
        return Ok(fractions.coprime_fraction(forms[0].clone(), denominator));
    }
    if is_variety {
        let module = Submodule::of_polynomials(
            joint,
            &[std::slice::from_ref(&denominator), product.generators()].concat(),
        );
        if let Some(cofactors) = module.cofactors(vec![numerator.clone()], control)? {
            return Ok(fractions.polynomial(&product.normal_forms(&cofactors[..1], control)?[0]));
        }
    }
    Ok(fractions.coprime_fraction(numerator, denominator))
}
