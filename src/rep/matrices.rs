//! The matrices of a module: of elements of the group, of its Lie algebra, and of the change to a
//! basis of weight vectors.

use super::powers::{exterior_power, symmetric_power};
use super::{Kind, Module, Operators, Shape};
use crate::arith::{Rational, Rationals, Ring};
use crate::control::{Control, Error, Result};
use crate::group::roots::Point;
use crate::linalg::{Matrix, SparseMatrix};
use crate::poly::{AnyRing, Elem};

/// The two differ only for an orthogonal factor, whose given basis is Cartesian.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Basis {
    Given,
    Split,
}

/// A linear map of the standard module of one factor, which induces one of every module.
#[derive(Clone)]
pub(super) struct Map {
    factor: usize,
    ring: AnyRing,
    is_derivation: bool,
    /// Of the source and of the target.
    bases: [Basis; 2],
    /// The matrix and its inverse; for a derivation, its negative.
    standard: [SparseMatrix<Elem>; 2],
    /// Their determinants; for a derivation, their traces.
    determinants: [Elem; 2],
    /// What it is, for a module that is known only by its highest weight.
    role: Role,
}

#[derive(Clone, Copy)]
enum Role {
    /// A simple root operator or its exponential. The flag is for raising.
    Root(usize, bool),
    /// The scalar 2 of GL(n), or the derivation that counts charges.
    Scalar,
    Other,
}

impl Map {
    pub fn of_element(
        factor: usize,
        ring: &AnyRing,
        standard: [Matrix<Elem>; 2],
        determinants: [Elem; 2],
    ) -> Self {
        let standard = standard.map(|matrix| SparseMatrix::from_dense(ring, &matrix));
        let (ring, bases) = (ring.clone(), [Basis::Given; 2]);
        Map { factor, ring, is_derivation: false, bases, standard, determinants, role: Role::Other }
    }

    pub fn of_invertible(factor: usize, ring: &AnyRing, matrix: Matrix<Elem>) -> Self {
        let inverse = matrix.inverse(ring).expect("it is invertible");
        let determinants = [matrix.determinant(ring), inverse.determinant(ring)];
        Map::of_element(factor, ring, [matrix, inverse], determinants)
    }

    /// From the entries of a derivation over Q.
    fn derivation(factor: usize, n: usize, entries: &[(usize, usize, i64)], role: Role) -> Self {
        let ring = AnyRing::rationals();
        let trace: i64 = entries.iter().filter(|(i, j, _)| i == j).map(|entry| entry.2).sum();
        let standard = [1, -1].map(|sign| {
            let entries: Vec<_> =
                entries.iter().map(|&(i, j, c)| (i, j, ring.int(sign * c))).collect();
            SparseMatrix::from_entries(&ring, n, &entries)
        });
        let (determinants, bases) = ([ring.int(trace), ring.int(-trace)], [Basis::Given; 2]);
        Map { factor, ring, is_derivation: true, bases, standard, determinants, role }
    }

    /// An element of infinite order in the group of one parameter that a derivation gives.
    fn integrated(self) -> Self {
        let (q, n) = (&self.ring, self.standard[0].columns);
        let ratio = |a: i64, b: i64| Elem::Rational(Rational::new(a.into(), b.into()));
        let mut determinants = [q.one(), q.one()];
        let standard = match self.role {
            Role::Root(..) => self.standard.each_ref().map(|x| x.exp(q)),
            Role::Scalar => {
                let scalars = [ratio(2, 1), ratio(1, 2)];
                determinants = scalars.each_ref().map(|c| q.pow(c, n as u64));
                scalars.map(|c| SparseMatrix::scalar(q, n, c))
            }
            // This is the rotation whose cosine is 3/5.
            Role::Other => self.standard.each_ref().map(|x| {
                let linear = SparseMatrix::identity(q, n).add_multiple(q, &ratio(4, 5), x);
                linear.add_multiple(q, &ratio(2, 5), &x.mul(q, x))
            }),
        };
        Map { is_derivation: false, standard, determinants, ..self }
    }
}

pub(super) fn rational_matrix(matrix: &SparseMatrix<Elem>) -> SparseMatrix<Rational> {
    matrix.convert(&Rationals, &|c| Some(c.rational().clone())).expect("it is total")
}

/// The split basis of the standard module of SO(n), in the Cartesian one.
fn split_vectors(n: usize, field: &AnyRing, i: &Elem) -> Matrix<Elem> {
    let mut matrix = Matrix::zero(field, n, n);
    matrix[(n / 2, n - 1)] = field.int(n as i64 % 2);
    for j in 0..n / 2 {
        for (row, c) in [(j, i.clone()), (n - 1 - j, field.neg(i))] {
            matrix[(row, 2 * j)] = field.one();
            matrix[(row, 2 * j + 1)] = c;
        }
    }
    matrix
}

fn over(ring: &AnyRing, matrix: &SparseMatrix<Rational>) -> SparseMatrix<Elem> {
    matrix.convert(ring, &|c| ring.rational(c)).expect("fractions occur in characteristic 0 only")
}

impl Module {
    pub(super) fn matrix(&self, map: &Map, control: &Control) -> Result<SparseMatrix<Elem>> {
        self.induced(map, 0, control)
    }

    /// `side` is 0 for the map, and 1 for its inverse.
    fn induced(&self, map: &Map, side: usize, control: &Control) -> Result<SparseMatrix<Elem>> {
        let (ring, n) = (&map.ring, self.dimension());
        if !self.involves(map.factor) || n == 0 {
            return Ok(SparseMatrix::scalar(ring, n, ring.int((!map.is_derivation).into())));
        }
        let of = |module: &Module| module.induced(map, side, control);
        Ok(match self.shape() {
            Shape::Trivial => unreachable!("it involves no factor"),
            Shape::Standard(_) => map.standard[side].clone(),
            Shape::Determinant(_, power) => {
                let base = &map.determinants[side ^ usize::from(*power < 0)];
                let times = power.unsigned_abs();
                SparseMatrix::scalar(
                    ring,
                    1,
                    match map.is_derivation {
                        true => ring.mul(base, &ring.int(times.into())),
                        false => ring.pow(base, times.into()),
                    },
                )
            }
            Shape::Irreducible(_, highest) => self.on_irreducible(highest, map, side)?,
            Shape::Subquotient(factor, own) => {
                let inclusion = &own.maps(*factor, map.bases[side], control)?.inclusion;
                let projection = &own.maps(*factor, map.bases[1 - side], control)?.projection;
                over(ring, inclusion)
                    .mul(ring, &of(&own.ambient)?)
                    .mul(ring, &over(ring, projection))
            }
            Shape::Dual(inner) => inner.induced(map, 1 - side, control)?.transpose(),
            Shape::Sum(all) => {
                let mut sum = SparseMatrix::zero(0, 0);
                for summand in all {
                    sum.join(of(summand)?);
                }
                sum
            }
            Shape::Tensor(a, b) if map.is_derivation => of(a)?.tensor_sum(ring, &of(b)?),
            Shape::Tensor(a, b) => {
                let (a, b) = (of(a)?, of(b)?);
                let entries =
                    |m: &SparseMatrix<Elem>| m.rows.iter().map(Vec::len).sum::<usize>() as f64;
                control.reserve(entries(&a) * entries(&b) * 64.0, "the matrix of the module")?;
                a.tensor(ring, &b)
            }
            Shape::Symmetric(m, d) => {
                symmetric_power(ring, &of(m)?, *d, map.is_derivation, control)?
            }
            Shape::Exterior(m, d) => exterior_power(ring, &of(m)?, *d, map.is_derivation, control)?,
        })
    }

    fn on_irreducible(
        &self,
        highest: &Point,
        map: &Map,
        side: usize,
    ) -> Result<SparseMatrix<Elem>> {
        let (ring, sign) = (&map.ring, [1, -1][side]);
        match map.role {
            Role::Root(simple, is_raising) => {
                let modules = &self.group().factors()[map.factor].modules;
                let Operators { raising, lowering, .. } = Operators::irreducible(modules, highest);
                let operator =
                    over(ring, if is_raising { &raising[simple] } else { &lowering[simple] });
                let operator = operator.scale(ring, &ring.int(sign));
                Ok(if map.is_derivation { operator } else { operator.exp(ring) })
            }
            Role::Scalar => {
                let charge = sign * i64::from(highest[highest.len() - 1]);
                let scalar = match map.is_derivation {
                    true => ring.int(charge),
                    false => ring.pow_signed(&ring.int(2), &charge.into()).expect("2 is a unit"),
                };
                Ok(SparseMatrix::scalar(ring, self.dimension(), scalar))
            }
            Role::Other => Err(Error::unsupported(
                "writing equations for a module that is no sum or power of standard ones",
            )),
        }
    }

    fn root_map(&self, factor: usize, simple: usize, is_raising: bool) -> Map {
        let own = &self.group().factors()[factor];
        let entries = match own.kind {
            Kind::SimplyConnected(_) => vec![],
            _ => own.root_operator(simple, is_raising),
        };
        let map = Map::derivation(factor, own.degree(), &entries, Role::Root(simple, is_raising));
        Map { bases: [Basis::Split; 2], ..map }
    }

    /// Generators of the Lie algebra of a factor, on the given basis.
    fn lie_maps(&self, factor: usize) -> Vec<Map> {
        let (own, mut maps) = (&self.group().factors()[factor], Vec::new());
        if let Kind::Orthogonal(n, _) = own.kind {
            let turn =
                |j| Map::derivation(factor, n, &[(j - 1, j, 1), (j, j - 1, -1)], Role::Other);
            return (1..n).map(turn).collect();
        }
        for simple in 0..own.datum().labels().len() {
            maps.extend([true, false].map(|is_raising| self.root_map(factor, simple, is_raising)));
        }
        if let Kind::General(n) = own.kind {
            let entries: Vec<_> = (0..n).map(|i| (i, i, 1)).collect();
            maps.push(Map::derivation(factor, n, &entries, Role::Scalar));
        }
        maps
    }

    /// Elements that generate the group of components of a factor.
    fn component_maps(&self, factor: usize) -> Vec<Map> {
        let field = self.group().field();
        let matrices = match &self.group().factors()[factor].kind {
            Kind::Finite(group) => group.generators().to_vec(),
            &Kind::Orthogonal(n, true) => {
                let sign = |i: usize| field.int(if n % 2 == 1 || i + 1 == n { -1 } else { 1 });
                vec![Matrix::diagonal(field, &(0..n).map(sign).collect::<Vec<_>>())]
            }
            _ => vec![],
        };
        matrices.into_iter().map(|g| Map::of_invertible(factor, field, g)).collect()
    }

    fn over_field(&self, maps: Vec<Map>, control: &Control) -> Result<Vec<SparseMatrix<Elem>>> {
        let (field, mut matrices) = (self.group().field(), Vec::new());
        for map in maps {
            let matrix = self.matrix(&map, control)?;
            matrices.push(if map.ring == *field {
                matrix
            } else {
                over(field, &rational_matrix(&matrix))
            });
        }
        Ok(matrices)
    }

    /// Generators of the Lie algebra, in characteristic 0.
    pub fn derivations(&self, control: &Control) -> Result<Vec<SparseMatrix<Elem>>> {
        self.over_field(self.factors().flat_map(|factor| self.lie_maps(factor)).collect(), control)
    }

    /// The simple raising operators, over a field of characteristic 0. An orthogonal factor needs
    /// its root of unity of order 4.
    pub fn raising(&self, field: &AnyRing, control: &Control) -> Result<Vec<SparseMatrix<Elem>>> {
        let mut matrices = Vec::new();
        for factor in self.factors() {
            let own = &self.group().factors()[factor];
            for simple in 0..own.datum().labels().len() {
                let mut map = self.root_map(factor, simple, true);
                map.standard = map.standard.each_ref().map(|x| over(field, &rational_matrix(x)));
                (map.ring, map.determinants) = (field.clone(), [field.zero(), field.zero()]);
                if let Kind::Orthogonal(n, _) = own.kind {
                    let change =
                        split_vectors(n, field, &field.cyclotomic_root(4).expect("it was checked"));
                    let inverse = change.inverse(field).expect("it is a basis");
                    let conjugate = |x: &SparseMatrix<Elem>| {
                        inverse.mul(field, &x.to_dense(field)).mul(field, &change)
                    };
                    map.standard = map
                        .standard
                        .each_ref()
                        .map(|x| SparseMatrix::from_dense(field, &conjugate(x)));
                    map.bases = [Basis::Given; 2];
                }
                matrices.push(self.matrix(&map, control)?);
            }
        }
        Ok(matrices)
    }

    /// Whether weight vectors need a square root of -1.
    pub fn is_cartesian(&self) -> bool {
        self.factors()
            .any(|own| matches!(self.group().factors()[own].kind, Kind::Orthogonal(2.., _)))
    }

    /// Whether only connected factors take part.
    pub fn is_connected(&self) -> bool {
        self.factors().all(|own| self.group().factors()[own].is_connected())
    }

    /// With the component of the identity, these generate the group.
    pub fn component_generators(&self, control: &Control) -> Result<Vec<SparseMatrix<Elem>>> {
        self.over_field(self.factors().flat_map(|own| self.component_maps(own)).collect(), control)
    }

    /// The matrices of elements that generate a dense subgroup. They depend only on the group.
    pub fn generators(&self, control: &Control) -> Result<Vec<SparseMatrix<Elem>>> {
        let mut maps = Vec::new();
        for factor in 0..self.group().factors().len() {
            let own = self.lie_maps(factor);
            if !own.is_empty() && !self.group().field().characteristic().is_zero() {
                return Err(Error::unsupported("a dense subgroup in positive characteristic"));
            }
            maps.extend(own.into_iter().map(Map::integrated));
            maps.extend(self.component_maps(factor));
        }
        self.over_field(maps, control)
    }

    /// The matrix of one element in each component, as far as the factors act.
    pub(super) fn components(&self, control: &Control) -> Result<Vec<SparseMatrix<Elem>>> {
        let (field, n) = (self.group().field(), self.dimension());
        let mut all = vec![SparseMatrix::identity(field, n)];
        for factor in self.factors() {
            let mut maps = self.component_maps(factor);
            if let Kind::Finite(group) = &self.group().factors()[factor].kind {
                let count = group.order()?.to_f64() * all.len() as f64;
                control.reserve(count * n as f64 * 256.0, "the components of the group")?;
                maps.clear();
                for g in group.action()?.perms().elements()?.filter(|g| !g.is_identity()) {
                    maps.push(Map::of_invertible(factor, field, group.matrix(&g)?));
                }
            }
            let known = all.clone();
            for matrix in self.over_field(maps, control)? {
                all.extend(known.iter().map(|other| other.mul(field, &matrix)));
            }
        }
        Ok(all)
    }

    /// The root operators of one factor on the split basis, with that factor's part of the weights.
    pub(super) fn operators_of(&self, factor: usize, control: &Control) -> Result<Operators> {
        let part = |weight: &Point| Point::from(self.group().parts(weight)[factor]);
        let weights = self.split_weights(control)?.iter().map(part).collect();
        let mut operators = Operators { weights, raising: vec![], lowering: vec![] };
        self.push_operators(factor, &mut operators, control)?;
        Ok(operators)
    }

    fn push_operators(&self, factor: usize, all: &mut Operators, control: &Control) -> Result<()> {
        for simple in 0..self.group().factors()[factor].datum().labels().len() {
            for (list, is_raising) in [(&mut all.raising, true), (&mut all.lowering, false)] {
                let map = self.root_map(factor, simple, is_raising);
                list.push(rational_matrix(&self.matrix(&map, control)?));
            }
        }
        Ok(())
    }

    /// Those of the whole group.
    pub(super) fn operators(&self, control: &Control) -> Result<Operators> {
        let weights = self.split_weights(control)?;
        let mut operators = Operators { weights, raising: vec![], lowering: vec![] };
        for factor in 0..self.group().factors().len() {
            self.push_operators(factor, &mut operators, control)?;
        }
        Ok(operators)
    }

    /// The real and the imaginary part of the split basis, in the given one, unless they agree.
    pub(super) fn split_basis(
        &self,
        control: &Control,
    ) -> Result<Option<[SparseMatrix<Rational>; 2]>> {
        let (field, mut change) = (AnyRing::cyclotomic_field(4)?, None::<SparseMatrix<Elem>>);
        for factor in self.factors() {
            let Kind::Orthogonal(n @ 2.., _) = self.group().factors()[factor].kind else {
                continue;
            };
            let map =
                Map::of_invertible(factor, &field, split_vectors(n, &field, &field.generator(0)));
            let own = self.matrix(&Map { bases: [Basis::Split, Basis::Given], ..map }, control)?;
            change = Some(change.map_or(own.clone(), |known| known.mul(&field, &own)));
        }
        Ok(change.map(|change| {
            [0, 1].map(|k| {
                let part = |c: &Elem| field.coordinates(c).get(k).map(|a| a.rational().clone());
                change
                    .convert(&Rationals, &|c| Some(part(c).unwrap_or_default()))
                    .expect("it is total")
            })
        }))
    }
}
