//! Matrix groups.

use std::sync::{Arc, OnceLock};

use super::classical::order_over_finite_ring;
use super::{Perm, PointAction};
use crate::arith::{Integer, Ring};
use crate::control::{Error, Result, cached};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

/// Generators, and what has been computed from them. Clones share that.
#[derive(Clone, Debug)]
pub struct MatrixGroup(Arc<Data>);

#[derive(Debug)]
struct Data {
    ring: AnyRing,
    /// The field of fractions, or the ring itself if it has none.
    field: AnyRing,
    degree: usize,
    generators: Vec<Matrix<Elem>>,
    order: OnceLock<Integer>,
    /// `None` inside for an infinite group.
    action: OnceLock<Option<PointAction>>,
}

impl MatrixGroup {
    /// The generators are square matrices of the given degree. They are checked to be invertible.
    pub fn new(ring: &AnyRing, degree: usize, generators: Vec<Matrix<Elem>>) -> Result<Self> {
        let is_singular = |g: &Matrix<Elem>| ring.inverse(&g.determinant(ring)).is_none();
        if let Some(k) = generators.iter().position(is_singular) {
            let (number, ring) = (k + 1, ring.brief());
            return Err(Error::invalid(format!(
                "generator {number} is not invertible over {ring}"
            )));
        }
        let field = ring.fraction_field().unwrap_or_else(|| ring.clone());
        let (order, action) = Default::default();
        Ok(MatrixGroup(Arc::new(Data {
            ring: ring.clone(),
            field,
            degree,
            generators,
            order,
            action,
        })))
    }

    /// Records an order that is known from theory.
    pub fn with_order(self, order: Integer) -> Self {
        self.0.order.get_or_init(|| order);
        self
    }

    /// The group as it acts over another ring. Lifting residues to integers is no homomorphism,
    /// except on permutation matrices.
    pub fn over(&self, ring: &AnyRing) -> Result<Self> {
        let own = self.ring();
        let is_lift = !ring.is_zero(&ring.integer(&own.characteristic()));
        // An invertible matrix has a non-zero entry in each row and each column.
        let is_permutation = |g: &Matrix<Elem>| {
            let entries = || g.entries().iter().filter(|a| !own.is_zero(a));
            entries().count() == self.degree() && entries().all(|a| own.is_one(a))
        };
        if is_lift && !self.generators().iter().all(is_permutation) {
            return Err(Error::invalid(format!(
                "the entries of the generators do not lie in {}: the group is over {}, of \
                 characteristic {}",
                ring.brief(),
                own.brief(),
                own.characteristic()
            )));
        }
        self.with_entries_in(ring)
    }

    /// The group that the generators generate once their entries are coerced.
    pub fn with_entries_in(&self, ring: &AnyRing) -> Result<Self> {
        if ring == self.ring() {
            return Ok(self.clone());
        }
        let convert = |g: &Matrix<Elem>| g.try_map(|a| ring.coerce(self.ring(), a));
        let generators =
            self.generators().iter().map(convert).collect::<Option<_>>().ok_or_else(|| {
                Error::invalid(format!(
                    "the entries of the generators do not lie in {}",
                    ring.brief()
                ))
            })?;
        MatrixGroup::new(ring, self.degree(), generators)
    }

    pub fn ring(&self) -> &AnyRing {
        &self.0.ring
    }

    pub fn degree(&self) -> usize {
        self.0.degree
    }

    pub fn generators(&self) -> &[Matrix<Elem>] {
        &self.0.generators
    }

    pub(super) fn to_field(&self, g: &Matrix<Elem>) -> Matrix<Elem> {
        g.map(|a| self.0.field.coerce(self.ring(), a).expect("a ring lies in its fractions"))
    }

    fn try_action(&self) -> Result<Option<&PointAction>> {
        let build = || {
            let generators: Vec<_> = self.generators().iter().map(|g| self.to_field(g)).collect();
            PointAction::new(&self.0.field, self.degree(), &generators)
        };
        Ok(cached(&self.0.action, build)?.as_ref())
    }

    pub fn is_finite(&self) -> Result<bool> {
        Ok(self.ring().size().is_some() || self.try_action()?.is_some())
    }

    /// The group as permutations; an error if it is infinite.
    pub fn action(&self) -> Result<&PointAction> {
        self.try_action()?.ok_or_else(|| {
            Error::invalid("the group is infinite: it has an element of infinite order")
        })
    }

    /// The order, if it takes no computation.
    pub fn known_order(&self) -> Option<&Integer> {
        self.0.order.get().or_else(|| self.0.action.get()?.as_ref()?.perms().known_order())
    }

    pub fn order(&self) -> Result<Integer> {
        if let (None, [g]) = (self.0.order.get(), self.generators())
            && let Some(order) = order_over_finite_ring(self.ring(), g)
        {
            self.0.order.get_or_init(|| order);
        }
        match self.0.order.get() {
            Some(order) => Ok(order.clone()),
            None => Ok(self.action()?.perms().order().clone()),
        }
    }

    /// The matrix of an element of [`Self::action`].
    pub fn matrix(&self, g: &Perm) -> Result<Matrix<Elem>> {
        let entry =
            |a: &Elem| self.ring().coerce(&self.0.field, a).expect("entries lie in the ring");
        Ok(self.action()?.matrix(g).map(entry))
    }

    /// The element of [`Self::action`] with this matrix, if the group holds it.
    pub fn perm(&self, matrix: &Matrix<Elem>) -> Result<Option<Perm>> {
        let fits = matrix.is_square() && matrix.rows() == self.degree();
        Ok(if fits { self.action()?.perm(&self.to_field(matrix)) } else { None })
    }

    pub fn contains(&self, matrix: &Matrix<Elem>) -> Result<bool> {
        let is_identity = matrix.rows() == self.degree() && matrix.is_identity(self.ring());
        Ok(is_identity || self.generators().contains(matrix) || self.perm(matrix)?.is_some())
    }

    /// The subgroup generated by elements of [`Self::action`].
    pub fn subgroup(&self, generators: &[Perm]) -> Result<Self> {
        let matrices = generators.iter().map(|g| self.matrix(g)).collect::<Result<_>>()?;
        MatrixGroup::new(self.ring(), self.degree(), matrices)
    }
}
