//! The factors of a named group, and the standard modules of the classical ones.

use std::sync::Arc;

use super::Irreducibles;
use crate::control::{Error, Result};
use crate::group::MatrixGroup;
use crate::group::root_datum::{RootDatum, SimpleSystem, Weight};

/// Past this the roots alone take seconds.
pub const MAX_RANK: usize = 100;

/// A classical group comes with the size of its matrices.
#[derive(Clone)]
pub enum Kind {
    Special(usize),
    /// A circle has size 1.
    General(usize),
    /// It keeps the sum of the `x_i y_(n+1-i) - x_(n+1-i) y_i`, for `i` up to `n/2`.
    Symplectic(usize),
    /// It keeps the sum of squares. The flag admits the determinant -1.
    Orthogonal(usize, bool),
    /// A spin group or an exceptional one, with the highest weight of its standard module.
    SimplyConnected(Weight),
    Finite(MatrixGroup),
}

#[derive(Clone)]
pub struct Factor {
    pub name: String,
    pub kind: Kind,
    pub(super) modules: Arc<Irreducibles>,
}

impl PartialEq for Factor {
    fn eq(&self, other: &Self) -> bool {
        use Kind::*;
        match (&self.kind, &other.kind) {
            (Special(m), Special(n)) | (General(m), General(n)) => m == n,
            (Symplectic(m), Symplectic(n)) => m == n,
            (Orthogonal(m, a), Orthogonal(n, b)) => (m, a) == (n, b),
            (SimplyConnected(a), SimplyConnected(b)) => a == b && self.datum() == other.datum(),
            (Finite(g), Finite(h)) => g.degree() == h.degree() && g.generators() == h.generators(),
            _ => false,
        }
    }
}

fn datum_of_type(letter: char, rank: usize, circles: usize) -> RootDatum {
    let systems = match (letter, rank) {
        (_, 0) => vec![],
        ('D', 1) => return RootDatum::new(vec![], 1),
        ('D', 2) => vec![SimpleSystem::of_type('A', 1), SimpleSystem::of_type('A', 1)],
        _ => vec![SimpleSystem::of_type(letter, rank)],
    };
    RootDatum::new(systems, circles)
}

fn orthogonal_datum(n: usize) -> RootDatum {
    datum_of_type(if n % 2 == 1 { 'B' } else { 'D' }, n / 2, 0)
}

/// The weight of basis vector `j` of the standard module of SO(n), for `j` below `n/2`.
fn orthogonal_weight(n: usize, j: usize) -> Weight {
    let k = n / 2;
    let label = |i: usize| match i + 1 < k {
        true => i32::from(i == j) - i32::from(i + 1 == j),
        false if n % 2 == 1 => 2 * i32::from(i == j),
        false => i32::from(j + 2 >= k),
    };
    (0..k).map(label).collect()
}

impl Factor {
    fn new(name: &str, kind: Kind, datum: RootDatum) -> Self {
        Factor { name: name.into(), kind, modules: Arc::new(Irreducibles::new(&datum)) }
    }

    pub(super) fn finite(group: MatrixGroup) -> Result<Self> {
        let name = format!("a group of order {}", group.order()?);
        Ok(Factor::new(&name, Kind::Finite(group), RootDatum::default()))
    }

    pub(super) fn symplectic(n: usize) -> Self {
        Factor::new(&format!("Sp{n}"), Kind::Symplectic(n), datum_of_type('C', n / 2, 0))
    }

    /// A torus of higher rank gives several.
    pub(super) fn parse(name: &str) -> Result<Vec<Self>> {
        let unknown = |why: &str| Error::invalid(format!("there is no group \"{name}\": {why}"));
        let names =
            "the names are such as SL3, GL2, SO3, O3, Sp4, Spin10, SU3, U1, T1, A2, G2 and E8";
        let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        if letters.is_empty() || !digits.bytes().all(|digit| digit.is_ascii_digit()) {
            return Err(unknown(names));
        }
        let n: usize = digits.parse().unwrap_or(usize::MAX);
        let per_rank = if matches!(letters, "SO" | "O" | "Sp" | "Spin") { 2 } else { 1 };
        if n / per_rank > MAX_RANK {
            return Err(Error::limit(format!(
                "the rank of {name} is above the limit of {MAX_RANK}"
            )));
        }
        let fundamental = |place: usize| (0..n).map(|i| i32::from(i == place)).collect();
        let spin = |n: usize| (Kind::SimplyConnected(orthogonal_weight(n, 0)), orthogonal_datum(n));
        let (kind, datum) = match (letters, n) {
            (_, 0) => return Err(unknown("the number must be positive")),
            ("T", 2..) => return Ok(vec![Factor::parse("T1")?.remove(0); n]),
            ("SL" | "SU", _) => (Kind::Special(n), datum_of_type('A', n - 1, 0)),
            ("A", _) => (Kind::Special(n + 1), datum_of_type('A', n, 0)),
            ("GL" | "U" | "T", _) => (Kind::General(n), datum_of_type('A', n - 1, 1)),
            ("Sp", _) if n % 2 == 1 => return Err(unknown("the matrices of Sp have an even size")),
            ("Sp", _) => (Kind::Symplectic(n), datum_of_type('C', n / 2, 0)),
            ("C", _) => (Kind::Symplectic(2 * n), datum_of_type('C', n, 0)),
            ("SO" | "O", _) => (Kind::Orthogonal(n, letters == "O"), orthogonal_datum(n)),
            ("Spin", 3..) => spin(n),
            ("Spin", _) => return Err(unknown("the spin groups start at Spin3")),
            ("B", _) => spin(2 * n + 1),
            ("D", 2..) => spin(2 * n),
            ("G", 2) => (Kind::SimplyConnected(fundamental(0)), datum_of_type('G', 2, 0)),
            ("F", 4) => (Kind::SimplyConnected(fundamental(3)), datum_of_type('F', 4, 0)),
            ("E", 6) => (Kind::SimplyConnected(fundamental(0)), datum_of_type('E', 6, 0)),
            ("E", 7 | 8) => (Kind::SimplyConnected(fundamental(n - 1)), datum_of_type('E', n, 0)),
            ("D" | "E" | "F" | "G", _) => return Err(unknown("that type has no such rank")),
            _ => return Err(unknown(names)),
        };
        Ok(vec![Factor::new(name, kind, datum)])
    }

    pub fn datum(&self) -> &RootDatum {
        &self.modules.datum
    }

    /// The dimension of the standard module.
    pub fn degree(&self) -> usize {
        match &self.kind {
            Kind::Special(n) | Kind::General(n) | Kind::Symplectic(n) | Kind::Orthogonal(n, _) => {
                *n
            }
            Kind::SimplyConnected(highest) => {
                self.datum().dimension(highest).to_usize().expect("it is small")
            }
            Kind::Finite(group) => group.degree(),
        }
    }

    pub fn is_connected(&self) -> bool {
        !matches!(self.kind, Kind::Orthogonal(_, true) | Kind::Finite(_))
    }

    /// The weights of the standard module. An orthogonal group has them on the split basis
    /// `u_1, ..., u_k, z, v_k, ..., v_1`, where `u_j, v_j = x_(2j-1) +- i x_(2j)` and `z = x_n`.
    pub(super) fn standard_weights(&self) -> Vec<Weight> {
        let (n, datum) = (self.degree(), self.datum());
        let linear = |j: usize| {
            let label = |i: usize| i32::from(i == j) - i32::from(i + 1 == j);
            (0..datum.rank).map(|i| if i + 1 == n { 1 } else { label(i) }).collect()
        };
        let mut weights: Vec<Weight> = match &self.kind {
            Kind::Special(_) | Kind::General(_) => return (0..n).map(linear).collect(),
            Kind::SimplyConnected(highest) => return datum.weights(highest),
            Kind::Finite(_) => return vec![datum.zero(); n],
            Kind::Symplectic(_) => (0..n / 2).map(linear).collect(),
            Kind::Orthogonal(..) => (0..n / 2).map(|j| orthogonal_weight(n, j)).collect(),
        };
        weights.resize(n.div_ceil(2), datum.zero());
        for j in (0..n / 2).rev() {
            weights.push(crate::group::roots::negative(&weights[j]));
        }
        weights
    }

    /// The entries of a simple root operator of a classical group, on that basis.
    pub(super) fn root_operator(&self, i: usize, is_raising: bool) -> Vec<(usize, usize, i64)> {
        let n = self.degree();
        let raising = match self.kind {
            Kind::Special(_) | Kind::General(_) => vec![(i + 1, i, 1)],
            _ if i + 1 < n / 2 => vec![(i + 1, i, 1), (n - 1 - i, n - 2 - i, -1)],
            Kind::Symplectic(_) => vec![(i + 1, i, 1)],
            _ if n.is_multiple_of(2) => vec![(i + 1, i - 1, 1), (i + 2, i, -1)],
            _ if is_raising => return vec![(i + 1, i, 1), (i + 2, i + 1, -2)],
            _ => return vec![(i, i + 1, 2), (i + 1, i + 2, -1)],
        };
        raising
            .into_iter()
            .map(|(a, b, c)| if is_raising { (a, b, c) } else { (b, a, c) })
            .collect()
    }
}
