//! Groups and their elements as values. Each refers to the other, so they are declared together.

use std::cell::OnceCell;
use std::sync::Arc;

use super::member::Member;
use crate::builtins::prelude::*;
use crate::control;
use crate::group::{LinearGroup, MatrixGroup, Perm, PermGroup, standard};
use crate::linalg::Matrix;
use crate::rep::finite::Characters;

/// Clones share the group and all that is known of it.
#[derive(Clone)]
pub struct GroupValue(Rc<Kind>, Rc<Later>);

/// What a group gains after it is made.
#[derive(Default)]
struct Later {
    characters: OnceCell<Arc<Characters>>,
    /// That of the first variable that held it.
    name: OnceCell<String>,
}

pub(super) enum Kind {
    /// The flag marks a group that was asked for as a symmetric group.
    Permutations(Arc<PermGroup>, bool),
    Matrices(Arc<MatrixGroup>),
    /// With its generators, once they are asked for.
    Linear(LinearGroup, OnceCell<Arc<MatrixGroup>>),
}

#[derive(Clone)]
pub struct GroupElement {
    pub(super) group: GroupValue,
    pub(super) member: Member,
}

impl From<PermGroup> for GroupValue {
    fn from(group: PermGroup) -> Self {
        GroupValue(Rc::new(Kind::Permutations(Arc::new(group), false)), Rc::default())
    }
}

impl From<MatrixGroup> for GroupValue {
    fn from(group: MatrixGroup) -> Self {
        GroupValue(Rc::new(Kind::Matrices(Arc::new(group))), Rc::default())
    }
}

impl From<LinearGroup> for GroupValue {
    fn from(group: LinearGroup) -> Self {
        GroupValue(Rc::new(Kind::Linear(group, OnceCell::new())), Rc::default())
    }
}

impl GroupValue {
    pub(super) fn symmetric(degree: usize) -> Self {
        GroupValue(
            Rc::new(Kind::Permutations(Arc::new(standard::symmetric(degree)), true)),
            Rc::default(),
        )
    }

    pub(super) fn general_linear(ring: &AnyRing, degree: usize) -> Self {
        LinearGroup { ring: ring.clone(), degree, is_special: false }.into()
    }

    pub(super) fn name(&self) -> &OnceCell<String> {
        &self.1.name
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.0
    }

    pub fn permutations(&self) -> Option<&Arc<PermGroup>> {
        if let Kind::Permutations(group, _) = self.kind() { Some(group) } else { None }
    }

    /// The group, if it is SL or GL over an infinite field.
    pub fn as_infinite_linear(&self) -> Option<&LinearGroup> {
        let Kind::Linear(group, _) = self.kind() else { return None };
        (group.ring.is_field() && group.ring.size().is_none()).then_some(group)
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

    /// One line that names the group.
    pub(super) fn heading(&self) -> String {
        let (degree, ring) = (self.degree(), self.ring().map(AnyRing::brief).unwrap_or_default());
        match self.kind() {
            Kind::Permutations(_, is_symmetric) => {
                let name = if *is_symmetric { "Symmetric" } else { "Permutation" };
                format!("{name} group acting on a set of cardinality {degree}")
            }
            Kind::Matrices(_) => format!("MatrixGroup({degree}, {ring})"),
            Kind::Linear(group, _) if group.is_special => format!("SL({degree}, {ring})"),
            Kind::Linear(..) => format!("GL({degree}, {ring})"),
        }
    }

    /// Equality that takes no computation.
    pub(super) fn is(&self, other: &GroupValue) -> bool {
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
    pub fn faithful(&self) -> Result<PermGroup> {
        Ok(match (self.permutations(), self.matrices()?) {
            (Some(group), _) => PermGroup::clone(group),
            (_, Some(group)) => group.action()?.perms().clone(),
            (None, None) => unreachable!("a group has permutations or matrices"),
        })
    }

    /// The classes of [`Self::faithful`], which keep the character table.
    pub fn characters(&self) -> Result<&Arc<Characters>> {
        if self.1.characters.get().is_none() {
            _ = self.1.characters.set(Characters::new(&self.faithful()?)?);
        }
        Ok(self.1.characters.get().expect("it was just set"))
    }

    /// Whether the two have the same generators, to which modules and classes refer.
    pub fn is_generated_like(&self, other: &GroupValue) -> Result<bool> {
        let members = |group: &GroupValue| {
            Ok::<_, Error>(group.generators()?.into_iter().map(|g| g.member).collect::<Vec<_>>())
        };
        Ok(self.is(other)
            || self.degree() == other.degree()
                && self.ring() == other.ring()
                && members(self)? == members(other)?)
    }

    /// The element that a member of [`Self::faithful`] stands for.
    pub fn lift(&self, g: &Perm) -> Result<GroupElement> {
        Ok(self.element(match self.generated()? {
            Some(group) => Member::matrix(group.ring(), group.matrix(g)?),
            None => Member::Permutation(g.clone()),
        }))
    }

    /// The subgroup that a subgroup of [`Self::faithful`] stands for.
    pub fn lift_subgroup(&self, subgroup: PermGroup) -> Result<GroupValue> {
        Ok(match self.generated()? {
            Some(group) => {
                group.subgroup(subgroup.generators())?.with_order(subgroup.order().clone()).into()
            }
            None => subgroup.into(),
        })
    }

    /// `member` is known to lie in the group.
    pub(super) fn element(&self, member: Member) -> GroupElement {
        GroupElement { group: self.clone(), member }
    }

    /// The element with a matrix that is known to lie in the group.
    pub fn element_with_matrix(&self, ring: &AnyRing, entries: Matrix<Elem>) -> Value {
        Value::object(GroupElement { group: self.clone(), member: Member::matrix(ring, entries) })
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
}

impl GroupElement {
    pub fn permutation(&self) -> Option<&Perm> {
        if let Member::Permutation(g) = &self.member { Some(g) } else { None }
    }

    pub(super) fn is_identity(&self) -> bool {
        self.member == self.group.identity().member
    }
}
