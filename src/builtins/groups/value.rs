//! A group as a value: its elements, membership and operators.

use std::cell::OnceCell;
use std::sync::Arc;

use super::actions::orbit;
use super::element::{GroupElement, Member};
use crate::builtins::prelude::*;
use crate::control;
use crate::group::{LinearGroup, MatrixGroup, Perm, PermGroup, standard};

/// Clones share the group and all that is known of it.
#[derive(Clone)]
pub struct GroupValue(Rc<Kind>);

pub(super) enum Kind {
    /// The flag marks a group that was asked for as a symmetric group.
    Permutations(Arc<PermGroup>, bool),
    Matrices(Arc<MatrixGroup>),
    /// With its generators, once they are asked for.
    Linear(LinearGroup, OnceCell<Arc<MatrixGroup>>),
}

impl From<PermGroup> for GroupValue {
    fn from(group: PermGroup) -> Self {
        GroupValue(Rc::new(Kind::Permutations(Arc::new(group), false)))
    }
}

impl From<MatrixGroup> for GroupValue {
    fn from(group: MatrixGroup) -> Self {
        GroupValue(Rc::new(Kind::Matrices(Arc::new(group))))
    }
}

impl From<LinearGroup> for GroupValue {
    fn from(group: LinearGroup) -> Self {
        GroupValue(Rc::new(Kind::Linear(group, OnceCell::new())))
    }
}

impl GroupValue {
    pub(super) fn symmetric(degree: usize) -> Self {
        GroupValue(Rc::new(Kind::Permutations(Arc::new(standard::symmetric(degree)), true)))
    }

    pub(super) fn general_linear(ring: &AnyRing, degree: usize) -> Self {
        LinearGroup { ring: ring.clone(), degree, is_special: false }.into()
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.0
    }

    pub fn permutations(&self) -> Option<&Arc<PermGroup>> {
        if let Kind::Permutations(group, _) = self.kind() { Some(group) } else { None }
    }

    /// `None` for a permutation group; an error for an infinite GL or SL.
    pub fn matrices(&self) -> control::Result<Option<Arc<MatrixGroup>>> {
        if matches!(self.kind(), Kind::Linear(..)) && !self.is_finite()? {
            return Err(control::Error::invalid(format!("{} is infinite", self.heading())));
        }
        Ok(self.generated()?.cloned())
    }

    /// A matrix group by its generators, finite or not.
    pub(super) fn generated(&self) -> control::Result<Option<&Arc<MatrixGroup>>> {
        let (linear, cell) = match self.kind() {
            Kind::Permutations(..) => return Ok(None),
            Kind::Matrices(group) => return Ok(Some(group)),
            Kind::Linear(linear, cell) => (linear, cell),
        };
        if cell.get().is_none() {
            let group = linear.generated()?.ok_or_else(|| {
                control::Error::invalid(format!("{} has no known generators", self.heading()))
            })?;
            cell.get_or_init(|| Arc::new(group));
        }
        Ok(cell.get())
    }

    pub fn degree(&self) -> usize {
        match self.kind() {
            Kind::Permutations(group, _) => group.degree(),
            Kind::Matrices(group) => group.degree(),
            Kind::Linear(group, _) => group.degree,
        }
    }

    /// The ring of a matrix group.
    pub fn ring(&self) -> Option<&AnyRing> {
        match self.kind() {
            Kind::Permutations(..) => None,
            Kind::Matrices(group) => Some(group.ring()),
            Kind::Linear(group, _) => Some(&group.ring),
        }
    }

    /// Whether this is plainly all of Sym(n) or GL(n, R).
    pub(super) fn is_ambient(&self) -> bool {
        match self.kind() {
            Kind::Permutations(_, is_symmetric) => *is_symmetric,
            Kind::Matrices(_) => false,
            Kind::Linear(group, _) => !group.is_special,
        }
    }

    /// Sym(n) or GL(n, R).
    pub(super) fn ambient(&self) -> GroupValue {
        match self.ring() {
            _ if self.is_ambient() => self.clone(),
            Some(ring) => GroupValue::general_linear(ring, self.degree()),
            None => GroupValue::symmetric(self.degree()),
        }
    }

    /// Equality that takes no computation.
    fn is(&self, other: &GroupValue) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || match (self.kind(), other.kind()) {
                (Kind::Permutations(a, true), Kind::Permutations(b, true)) => {
                    a.degree() == b.degree()
                }
                (Kind::Linear(a, _), Kind::Linear(b, _)) => a == b,
                _ => false,
            }
    }

    /// A group that plainly holds both.
    pub(super) fn common(&self, other: &GroupValue) -> Option<GroupValue> {
        if self.is(other) {
            return Some(self.clone());
        }
        (self.degree() == other.degree()).then_some(())?;
        match (self.ring(), other.ring()) {
            (None, None) => Some(if other.is_ambient() { other } else { self }.ambient()),
            (Some(a), Some(b)) => Some(GroupValue::general_linear(&a.common(b)?, self.degree())),
            _ => None,
        }
    }

    pub(super) fn is_finite(&self) -> control::Result<bool> {
        match self.kind() {
            Kind::Permutations(..) => Ok(true),
            Kind::Matrices(group) => group.is_finite(),
            Kind::Linear(group, _) => group.is_finite().ok_or_else(|| {
                control::Error::unsupported(format!("deciding if {} is finite", self.heading()))
            }),
        }
    }

    pub(super) fn order(&self) -> Result<Integer> {
        if let Kind::Linear(group, _) = self.kind()
            && let Some(order) = group.order()
        {
            return Ok(order);
        }
        match self.matrices()? {
            Some(group) => Ok(group.order()?),
            None => Ok(self.faithful()?.order().clone()),
        }
    }

    /// A finite group as permutations, generator for generator.
    pub(super) fn faithful(&self) -> Result<PermGroup> {
        Ok(match (self.permutations(), self.matrices()?) {
            (Some(group), _) => PermGroup::clone(group),
            (_, Some(group)) => group.action()?.perms().clone(),
            (None, None) => unreachable!("a group has permutations or matrices"),
        })
    }

    /// The element that a member of [`Self::faithful`] stands for.
    pub(super) fn lift(&self, g: &Perm) -> Result<GroupElement> {
        Ok(self.element(match self.generated()? {
            Some(group) => Member::matrix(group.ring(), group.matrix(g)?),
            None => Member::Permutation(g.clone()),
        }))
    }

    /// The subgroup that a subgroup of [`Self::faithful`] stands for.
    pub(super) fn lift_subgroup(&self, subgroup: PermGroup) -> Result<GroupValue> {
        Ok(match self.generated()? {
            Some(group) => {
                group.subgroup(subgroup.generators())?.with_order(subgroup.order().clone()).into()
            }
            None => subgroup.into(),
        })
    }

    /// The member of [`Self::faithful`] that stands for `value`.
    pub(super) fn lower(&self, value: &Value) -> Result<Perm> {
        let perm = match (self.member(value)?, self.matrices()?) {
            (Member::Permutation(g), _) => Some(g),
            (Member::Matrix(g), Some(group)) => group.perm(&g.entries)?,
            (Member::Matrix(_), None) => None,
        };
        perm.ok_or_else(|| Error::new("the element is not in the group"))
    }

    /// `member` is known to lie in the group.
    pub(super) fn element(&self, member: Member) -> GroupElement {
        GroupElement { group: self.clone(), member }
    }

    pub(super) fn identity(&self) -> GroupElement {
        self.element(Member::identity(self.ring(), self.degree()))
    }

    pub(super) fn generators(&self) -> Result<Vec<GroupElement>> {
        let members: Vec<Member> = match self.generated()? {
            Some(group) => {
                group.generators().iter().map(|g| Member::matrix(group.ring(), g.clone())).collect()
            }
            None => {
                self.faithful()?.generators().iter().cloned().map(Member::Permutation).collect()
            }
        };
        Ok(members.into_iter().map(|member| self.element(member)).collect())
    }

    /// Whether a permutation or a matrix of the right degree and ring lies in the group.
    fn holds(&self, member: &Member) -> Result<bool> {
        Ok(match (self.kind(), member) {
            (Kind::Permutations(group, is_symmetric), Member::Permutation(g)) => {
                *is_symmetric || group.contains(g)
            }
            (Kind::Linear(group, _), Member::Matrix(g)) => group.contains(&g.entries),
            (Kind::Matrices(group), Member::Matrix(g)) => {
                // An open question must not pass for a refusal, as it would in `IsCoercible`.
                group.contains(&g.entries).unwrap_or_else(|error| match error {
                    control::Error::Invalid(_) => control::abort(control::Error::unsupported(
                        "testing membership in an infinite matrix group",
                    )),
                    _ => control::abort(error),
                })
            }
            _ => false,
        })
    }

    /// `self ! value`
    pub(super) fn member(&self, value: &Value) -> Result<Member> {
        if let Some(g) = value.downcast::<GroupElement>().filter(|g| g.group.is(self)) {
            return Ok(g.member.clone());
        }
        let member = Member::read(self.ring(), self.degree(), value)?;
        if !self.holds(&member)? {
            match (self.ring(), &member) {
                (Some(ring), _) if self.is_ambient() => {
                    bail!("the matrix is not invertible over {}", ring.brief())
                }
                (_, Member::Permutation(g)) => bail!("the permutation {g} is not in the group"),
                _ => bail!("the matrix is not in the group"),
            }
        }
        Ok(member)
    }

    pub(super) fn has(&self, value: &Value) -> Result<bool> {
        let Some(ring) = self.ring() else {
            return self.holds(&Member::read(None, self.degree(), value)?);
        };
        if value.downcast::<GroupElement>().is_some_and(|g| g.group.is(self)) {
            return Ok(true);
        }
        if let Ok(matrix) = value.to::<Rc<RingMatrix>>() {
            crate::interp::common_ring(ring, &matrix.ring)?;
            // Reduction modulo a prime is a coercion, but an entry outside the ring is an answer.
            if matrix.over(ring).is_err() {
                return Ok(false);
            }
        }
        self.holds(&Member::read(Some(ring), self.degree(), value)?)
    }

    pub(super) fn is_subgroup_of(&self, other: &GroupValue) -> Result<bool> {
        ensure!(
            self.common(other).is_some(),
            "{} and {} lie in no common group",
            self.heading(),
            other.heading()
        );
        match (self.kind(), other.kind()) {
            _ if self.is(other) => return Ok(true),
            _ if self.differs_in_characteristic(other) => return self.embeds_in(other),
            (Kind::Permutations(a, _), Kind::Permutations(b, _)) => return Ok(a.is_subgroup_of(b)),
            (Kind::Linear(a, _), Kind::Linear(b, _)) if b.ring.receives(&a.ring) => {
                if a.is_special || !b.is_special {
                    return Ok(true);
                }
                if a.ring.is_field() {
                    return Ok(a.ring.size() == Some(2.into()));
                }
            }
            (Kind::Linear(..), _) if !self.is_finite()? && other.is_finite()? => return Ok(false),
            _ => {}
        }
        self.has_generators_in(other)
    }

    fn has_generators_in(&self, other: &GroupValue) -> Result<bool> {
        for g in self.generators()? {
            if !other.has(&Value::object(g))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub(super) fn differs_in_characteristic(&self, other: &GroupValue) -> bool {
        self.ring().map(AnyRing::characteristic) != other.ring().map(AnyRing::characteristic)
    }

    /// Whether coercion to another characteristic makes this a subgroup: a reduction may have a
    /// kernel, and a lift may generate more.
    fn embeds_in(&self, other: &GroupValue) -> Result<bool> {
        if !self.is_finite()? || !self.has_generators_in(other)? {
            return Ok(false);
        }
        let (Some(group), Some(ring)) = (self.generated()?, other.ring()) else { return Ok(false) };
        let image = group.with_entries_in(ring)?;
        Ok(image.is_finite()? && image.order()? == self.order()?)
    }

    /// The group that members of the ambient group generate.
    pub(super) fn generate(
        ring: Option<&AnyRing>,
        degree: usize,
        members: Vec<Member>,
    ) -> Result<GroupValue> {
        let (mut perms, mut matrices) = (Vec::new(), Vec::new());
        for member in members {
            match member {
                Member::Permutation(g) => perms.push(g),
                Member::Matrix(g) => matrices.push(g.entries.clone()),
            }
        }
        Ok(match ring {
            Some(ring) => MatrixGroup::new(ring, degree, matrices)?.into(),
            None => PermGroup::new(degree, perms).into(),
        })
    }

    /// `self^by`
    fn conjugate(&self, by: &Value) -> Result<GroupValue> {
        let by = self.identity().partner(by)?;
        let Some(group) = self.common(&by.group) else {
            bail!("the element cannot conjugate {}", self.heading())
        };
        let by = group.member(&Value::object(by))?;
        let image = |g| Ok(group.member(&Value::object(g))?.conjugate(&by));
        let members = self.generators()?.into_iter().map(image).collect::<Result<_>>()?;
        GroupValue::generate(group.ring(), self.degree(), members)
    }
}

impl Object for GroupValue {
    fn type_name(&self) -> &'static str {
        if self.ring().is_some() { "GrpMat" } else { "GrpPerm" }
    }

    fn label() -> &'static str {
        "Group"
    }

    fn show(&self) -> String {
        self.description()
    }

    fn code(&self) -> Result<Option<String>> {
        self.constructor()
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(other) = other.downcast::<GroupValue>() else { return Ok(None) };
        if self.is(other) {
            return Ok(Some(true));
        }
        let may_be_equal =
            self.common(other).is_some() && self.is_finite()? == other.is_finite()?;
        Ok(Some(may_be_equal && self.is_subgroup_of(other)? && other.is_subgroup_of(self)?))
    }

    fn is_same_structure(&self, other: &Value) -> Option<bool> {
        Some(other.downcast().is_some_and(|other| self.is(other)))
    }

    fn cover(&self, other: &Value) -> Option<Value> {
        self.common(other.downcast()?).map(Value::object)
    }

    fn count(&self) -> Result<Option<Integer>> {
        self.order().map(Some)
    }

    fn iterate(&self, _: &Value) -> Result<Option<Items>> {
        let group = self.clone();
        let lift = move |g| Value::object(group.lift(&g).unwrap_or_else(|error| error.abort()));
        Ok(Some(Box::new(self.faithful()?.elements()?.map(lift))))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        self.has(value).map(Some)
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        Ok(Some(Value::object(self.element(self.member(value)?))))
    }

    fn generator_count(&self) -> Option<usize> {
        match self.permutations() {
            Some(group) => Some(group.generators().len()),
            None => Some(self.generated().ok()??.generators().len()),
        }
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        Ok(Some(Value::object(self.generators()?.swap_remove(index))))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        Ok(Some(match (op, side, other.downcast::<GroupValue>()) {
            (Op::Subset, Side::Left, Some(other)) => Value::Bool(self.is_subgroup_of(other)?),
            (Op::Div, Side::Left, Some(other)) => {
                Value::object(super::maps::quotient(self, other)?)
            }
            (Op::Meet, Side::Left, Some(other)) => Value::object(self.intersection(other)?),
            (Op::Pow, Side::Left, None) if other.as_element().is_none() => {
                Value::object(self.conjugate(other)?)
            }
            (Op::Pow, Side::Right, None) => orbit(self, other)?,
            _ => return Ok(None),
        }))
    }
}
