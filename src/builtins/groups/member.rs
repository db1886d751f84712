//! Permutations and square matrices, apart from any group.

use itertools::Itertools;

use crate::builtins::prelude::*;
use crate::group::Perm;
use crate::interp::binary;
use crate::linalg::Matrix;

#[derive(Clone)]
pub(super) enum Member {
    Permutation(Perm),
    Matrix(Rc<RingMatrix>),
}

impl PartialEq for Member {
    fn eq(&self, other: &Member) -> bool {
        match (self, other) {
            (Member::Permutation(g), Member::Permutation(h)) => g == h,
            (Member::Matrix(g), Member::Matrix(h)) => g.entries == h.entries,
            _ => false,
        }
    }
}

impl Member {
    pub fn matrix(ring: &AnyRing, entries: Matrix<Elem>) -> Member {
        Member::Matrix(Rc::new(RingMatrix { ring: ring.clone(), entries }))
    }

    /// A matrix if there is a ring, and else a permutation.
    pub fn identity(ring: Option<&AnyRing>, degree: usize) -> Member {
        match ring {
            Some(ring) => Member::matrix(ring, Matrix::identity(ring, degree)),
            None => Member::Permutation(Perm::identity(degree)),
        }
    }

    /// Both lie in one group.
    pub fn mul(&self, other: &Member) -> Member {
        match (self, other) {
            (Member::Permutation(g), Member::Permutation(h)) => Member::Permutation(g.mul(h)),
            (Member::Matrix(g), Member::Matrix(h)) => {
                Member::matrix(&g.ring, g.entries.mul(&g.ring, &h.entries))
            }
            _ => unreachable!("the factors lie in one group"),
        }
    }

    pub fn inverse(&self) -> Member {
        match self {
            Member::Permutation(g) => Member::Permutation(g.inverse()),
            Member::Matrix(g) => {
                Member::matrix(&g.ring, g.entries.inverse(&g.ring).expect("it lies in a group"))
            }
        }
    }

    pub fn conjugate(&self, by: &Member) -> Member {
        by.inverse().mul(self).mul(by)
    }

    pub fn pow(&self, exponent: &Integer) -> Result<Member> {
        Ok(match self {
            Member::Permutation(g) => Member::Permutation(g.pow(exponent)),
            Member::Matrix(_) if exponent.is_negative() => self.inverse().pow(&exponent.abs())?,
            Member::Matrix(g) => {
                let power =
                    binary(Op::Pow, &Value::Matrix(g.clone()), &Value::int(exponent.clone()));
                Member::Matrix(power?.to()?)
            }
        })
    }

    /// What follows `!`, or stands in a constructor.
    pub fn code(&self) -> Result<String> {
        match self {
            Member::Permutation(g) if g.is_identity() => Ok("1".into()),
            Member::Permutation(g) => Ok(g.to_string()),
            Member::Matrix(g) if g.ring.base().is_none() => Ok(format!(
                "[ {} ]",
                g.entries.entries().iter().map(|a| g.ring.format(a)).join(", ")
            )),
            Member::Matrix(g) => Value::elements(&g.ring, g.entries.entries().to_vec()).to_code(),
        }
    }
}

/// A point as the user writes it, counted from 0.
pub(super) fn point(value: &Value, degree: usize) -> Result<u32> {
    match value.as_small() {
        Some(point) if (1..=degree as i64).contains(&point) => Ok(point as u32 - 1),
        _ => bail!("the group acts on the points 1..{degree}, and not on {}", value.brief()),
    }
}
