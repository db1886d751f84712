//! The ring of highest-weight vectors: the invariants of a maximal unipotent subgroup.

use std::rc::Rc;

use itertools::Itertools;

use super::ModuleInvariants;
use super::worker::Subject;
use crate::arith::Integer;
use crate::control::{Control, Error, Result};
use crate::groebner::Ideal;
use crate::group::root_datum::Weight;
use crate::invariants::algebraic::AlgebraicInvariants;
use crate::invariants::equations::{AlgebraicAction, GroupKind};
use crate::invariants::graded::RationalSeries;
use crate::invariants::reductive::programs::Request;
use crate::invariants::ring::{Certainty, Method, Worker};
use crate::linalg::SparseMatrix;
use crate::poly::{AnyPolyRing, AnyRing, MonomialOrder, joint_ring};
use crate::rep::{Module, Operators, PolynomialCharacters, Representation};

impl ModuleInvariants {
    /// The field of the highest-weight vectors. In Cartesian coordinates they are complex.
    pub fn field_of_covariants(module: &Module) -> Result<AnyRing> {
        module.need_complete_reducibility()?;
        if !module.is_connected() {
            return Err(Error::invalid("a ring of covariants needs a connected group"));
        }
        let field = module.group().field();
        if !module.is_cartesian() || field.cyclotomic_root(4).is_some() {
            return Ok(field.clone());
        }
        let larger = field.common(&AnyRing::cyclotomic_field(4)?);
        larger.ok_or_else(|| {
            Error::invalid("the covariants of an orthogonal group need a cyclotomic field")
        })
    }

    /// The polynomials are over that field.
    pub fn of_highest_weights(module: &Module, polys: &AnyPolyRing) -> Rc<Self> {
        ModuleInvariants::of(module, polys, Subject::HighestWeights)
    }

    /// Those of the generators up to a degree, as users write them.
    pub fn highest_weights(
        &self,
        max_degree: Option<u64>,
        control: &Control,
    ) -> Result<Vec<Weight>> {
        if !matches!(self.subject, Subject::HighestWeights) {
            return Err(Error::invalid("expected a module or a CovariantRing"));
        }
        let found = self
            .weighted(control)?
            .run(&Request { max_degree, declared: None, must_fit: false }, control)?;
        let weights = found.expect("a module has a search").highest_weights(control)?;
        Ok(weights.iter().map(|weight| self.module.group().written(weight)).collect())
    }
}

pub(super) fn first_dimensions(
    ring: &ModuleInvariants,
    length: usize,
    control: &Control,
) -> Result<Vec<Integer>> {
    const MAX_COUNTED: usize = 100;
    if length > MAX_COUNTED
        && let Some(series) = series(ring, control)?
    {
        return Ok(series.coefficients(length));
    }
    let datum = ring.module.group().datum();
    let mut characters = PolynomialCharacters::new(datum.rank, vec![ring.module.weights(control)?]);
    let mut dimensions = Vec::new();
    for degree in (0..length as u64).rev() {
        let counts = characters.of(&[degree], control)?.decompose(datum);
        dimensions.push(
            counts.iter().map(|(_, count)| Integer::from(num_bigint::BigInt::from(*count))).sum(),
        );
    }
    dimensions.reverse();
    Ok(dimensions)
}

/// In closed form, if the derived group acts through SL(2).
pub(super) fn series(ring: &ModuleInvariants, control: &Control) -> Result<Option<RationalSeries>> {
    let (datum, weights) = (ring.module.group().datum(), ring.module.weights(control)?);
    let acting =
        datum.labels().into_iter().filter(|&place| weights.iter().any(|weight| weight[place] != 0));
    let Ok(place) = acting.exactly_one() else { return Ok(None) };
    let mut vector = datum.zero();
    vector[place] = 1;
    ring.weighted(control)?.series.of_binary_covariants(&vector, control).map(Some)
}

/// The last degree of a generator, by Kemper's method on an isomorphic module. The unipotent group
/// is the affine space of the products of its root subgroups.
pub(super) fn last_degree(
    representation: &Representation,
    control: &Control,
) -> Result<(u64, Certainty)> {
    let highest =
        representation.constituents(control)?.iter().map(|own| own.highest.clone()).collect_vec();
    let roots =
        Operators::sum(&representation.modules, &highest).of_all_roots(representation.datum());
    let roots = roots.into_iter().filter(|[raising, _]| !raising.is_zero()).collect_vec();
    let (q, n) = (AnyRing::rationals(), representation.dimension());
    let ring = AnyRing::multivariate(joint_ring(&q, 0, roots.len()));
    let mut matrix = SparseMatrix::identity(&ring, n);
    for ([raising, _], parameter) in roots.iter().zip(ring.generators()) {
        let raising = raising.convert(&ring, &|c| ring.rational(c)).expect("the ring holds Q");
        matrix = matrix.mul(&ring, &raising.scale(&ring, &parameter).exp(&ring));
    }
    let (polys, group) = (
        AnyPolyRing::new(q, MonomialOrder::grevlex(n)),
        Ideal::new(ring.polys().expect("it has polynomials"), vec![]),
    );
    let matrix = matrix.to_dense(&ring).map(|f| f.poly().clone());
    let action = AlgebraicAction::linear(&polys, &group, &matrix, GroupKind::General, control)?;
    let found = AlgebraicInvariants::new(Rc::new(action), control)?.generators(
        Method::Default,
        None,
        control,
    )?;
    Ok((
        found.polys.iter().filter_map(|f| polys.degree(f)).max().unwrap_or(0) as u64,
        found.certainty,
    ))
}
