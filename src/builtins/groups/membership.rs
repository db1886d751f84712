//! Reading a value as an element of a group, and testing that it is one.

use super::member::Member;
use super::value::{GroupElement, GroupValue, Kind};
use crate::builtins::prelude::*;
use crate::control;
use crate::group::Perm;

/// What a user wrote: a matrix if there is a ring, and else a permutation.
pub(super) fn read_member(ring: Option<&AnyRing>, degree: usize, value: &Value) -> Result<Member> {
    if let Some(ring) = ring {
        return Ok(Member::matrix(ring, RingMatrix::coerce(ring, degree, degree, value)?));
    }
    let g = match (value, value.downcast::<GroupElement>().and_then(GroupElement::permutation)) {
        (_, Some(g)) => g.clone(),
        (Value::Int(n), _) if n.is_one() => Perm::identity(degree),
        (Value::Cycles(cycles), _) => {
            let points = |cycle: &Vec<usize>| cycle.iter().map(|&point| point.into()).collect();
            Perm::from_user_cycles(degree, &cycles.iter().map(points).collect::<Vec<_>>())?
        }
        (Value::Sequence(images), _) => {
            let count = images.len();
            ensure!(
                count == degree,
                "a permutation of degree {degree} has {degree} images, not {count}"
            );
            Perm::from_user_images(&value.to::<Vec<Integer>>()?)?
        }
        _ => bail!("expected a permutation, found {}", value.described()),
    };
    ensure!(g.degree() == degree, "the permutation has degree {}, not {degree}", g.degree());
    Ok(Member::Permutation(g))
}

impl GroupValue {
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
        let member = read_member(self.ring(), self.degree(), value)?;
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
            return self.holds(&read_member(None, self.degree(), value)?);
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
        self.holds(&read_member(Some(ring), self.degree(), value)?)
    }

    /// The member of [`Self::faithful`] that stands for `value`.
    pub fn lower(&self, value: &Value) -> Result<Perm> {
        let perm = match (self.member(value)?, self.matrices()?) {
            (Member::Permutation(g), _) => Some(g),
            (Member::Matrix(g), Some(group)) => group.perm(&g.entries)?,
            (Member::Matrix(_), None) => None,
        };
        perm.ok_or_else(|| Error::new("the element is not in the group"))
    }
}

impl GroupElement {
    /// The other operand as an element: of its own group, or of the ambient one.
    pub(super) fn partner(&self, other: &Value) -> Result<GroupElement> {
        if let Some(other) = other.downcast::<GroupElement>() {
            return Ok(other.clone());
        }
        let group = match other {
            Value::Matrix(g) => GroupValue::general_linear(&g.ring, self.group.degree()),
            _ => self.group.ambient(),
        };
        Ok(group.element(group.member(other)?))
    }

    /// A group that holds both, and the two in it.
    pub(super) fn beside(&self, other: &Value) -> Result<(GroupValue, Member, Member)> {
        let other = self.partner(other)?;
        let Some(group) = self.group.common(&other.group) else {
            let (a, b) = (self.group.heading(), other.group.heading());
            bail!("elements of {a} and of {b} lie in no common group")
        };
        let within = |g: &GroupElement| match (&g.member, group.ring()) {
            (Member::Matrix(g), Some(ring)) if *ring != g.ring => {
                g.over(ring).map(|entries| Member::matrix(ring, entries))
            }
            (member, _) => Ok(member.clone()),
        };
        let (g, h) = (within(self)?, within(&other)?);
        Ok((group, g, h))
    }
}
