//! The symplectic, unitary and orthogonal groups over finite fields.
//!
//! The forms pair coordinate i with coordinate n + 1 - i. The first and the last basis vector are
//! singular, and the unipotent radicals of their stabilizers generate the perfect group [Tay92].

use super::MatrixGroup;
use super::units::primitive_element;
use crate::arith::{Integer, Ring, primes};
use crate::control::{Error, Result};
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Geometry {
    Symplectic,
    Unitary,
    /// Orthogonal, in an odd dimension.
    Odd,
    /// Orthogonal, of Witt index n/2 or n/2 - 1.
    Plus,
    Minus,
}

/// All isometries, those of determinant 1, or the group that the unipotent radicals generate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    General,
    Special,
    Omega,
}

type Vector = Vec<Elem>;

struct Space {
    field: AnyRing,
    geometry: Geometry,
    n: usize,
    /// The size of the field, or for a unitary space its square root.
    q: Integer,
    /// The form on rows, which for an orthogonal space is the upper triangle of the quadratic form.
    form: Matrix<Elem>,
    primitive: Elem,
}

impl Space {
    fn new(geometry: Geometry, field: &AnyRing, n: usize, q: Integer) -> Result<Self> {
        let sign = |i: usize, j: usize| match geometry {
            _ if i + j + 1 != n => 0,
            Geometry::Symplectic if i > j => -1,
            Geometry::Odd | Geometry::Plus | Geometry::Minus if i > j => 0,
            _ => 1,
        };
        let (mut form, m) = (Matrix::from_fn(n, n, |i, j| field.int(sign(i, j))), n / 2);
        if geometry == Geometry::Odd {
            form[(m, m)] = field.inverse(&field.int(4)).unwrap_or_else(|| field.one());
        }
        if geometry == Geometry::Minus {
            let plane =
                field.extension_of_degree(2).defining_polynomial().expect("it is an extension");
            (form[(m - 1, m - 1)], form[(m - 1, m)], form[(m, m)]) =
                (field.one(), plane[1].clone(), plane[0].clone());
        }
        Ok(Space {
            field: field.clone(),
            geometry,
            n,
            q,
            form,
            primitive: primitive_element(field)?,
        })
    }

    fn is_orthogonal(&self) -> bool {
        !matches!(self.geometry, Geometry::Symplectic | Geometry::Unitary)
    }

    fn bar(&self, a: &Elem) -> Elem {
        if self.geometry == Geometry::Unitary {
            self.field.pow_unsigned(a, &self.q)
        } else {
            a.clone()
        }
    }

    fn pair(&self, x: &[Elem], y: &[Elem]) -> Elem {
        self.field.dot(
            &self.form.left_mul(&self.field, x),
            &y.iter().map(|a| self.bar(a)).collect::<Vector>(),
        )
    }

    fn product(&self, x: &[Elem], y: &[Elem]) -> Elem {
        if self.is_orthogonal() {
            self.field.add(&self.pair(x, y), &self.pair(y, x))
        } else {
            self.pair(x, y)
        }
    }

    fn vector(&self, entries: &[(usize, Elem)]) -> Vector {
        let mut v = vec![self.field.zero(); self.n];
        entries.iter().for_each(|(i, a)| v[*i] = a.clone());
        v
    }

    /// The map that adds c (x, u) v to x, for each term (c, u, v).
    fn map(&self, terms: &[(Elem, &Vector, &Vector)]) -> Matrix<Elem> {
        let image = |i| {
            crate::control::poll();
            let x = self.vector(&[(i, self.field.one())]);
            let mut image = x.clone();
            for (c, u, v) in terms {
                self.field.add_multiple(&mut image, &self.field.mul(c, &self.product(&x, u)), v);
            }
            image
        };
        Matrix::from_rows(self.n, (0..self.n).map(image))
    }

    fn reflection(&self, v: &Vector) -> Matrix<Elem> {
        self.map(&[(self.field.exact_quotient(&self.field.int(-1), &self.pair(v, v)), v, v)])
    }

    /// The transvections and Eichler's maps for the first and the last basis vector.
    fn unipotents(&self) -> Vec<Matrix<Elem>> {
        let (field, mut all) = (&self.field, Vec::new());
        let degree = field.size().and_then(|size| primes::prime_power(&size)).map_or(1, |(_, k)| k);
        let scalars: Vector = (0..degree).map(|k| field.pow(&self.primitive, k.into())).collect();
        let trace = |a: &Elem| field.add(a, &self.bar(a));
        let half = scalars
            .iter()
            .find_map(|a| field.divide(a, &trace(a)).filter(|_| !field.is_zero(&trace(a))));
        for u in [0, self.n - 1].map(|i| self.vector(&[(i, field.one())])) {
            for a in &scalars {
                match self.geometry {
                    Geometry::Symplectic => all.push(self.map(&[(a.clone(), &u, &u)])),
                    Geometry::Unitary => {
                        all.push(self.map(&[(field.sub(a, &self.bar(a)), &u, &u)]))
                    }
                    _ => {}
                }
                for v in (1..self.n - 1).map(|i| self.vector(&[(i, a.clone())])) {
                    let (sign, square) = match (self.geometry, &half) {
                        (Geometry::Symplectic, _) => (1, field.zero()),
                        (Geometry::Unitary, Some(half)) => {
                            (-1, field.mul(half, &self.pair(&v, &v)))
                        }
                        _ => (-1, self.pair(&v, &v)),
                    };
                    all.push(self.map(&[
                        (field.one(), &v, &u),
                        (field.int(sign), &u, &v),
                        (field.neg(&square), &u, &u),
                    ]));
                }
            }
        }
        all.retain(|g| !g.is_identity(field));
        all
    }

    /// The generators of a dihedral group of a plane: a rotation of the greatest order, and a reflection.
    fn plane_symmetries(&self) -> (Matrix<Elem>, Matrix<Elem>) {
        let field = &self.field;
        let mirror = |a: Elem| self.reflection(&vec![a, field.one()]);
        let (first, order) = (mirror(field.one()), self.order(Level::General) / Integer::from(2));
        let slopes = (0u64..).map(|k| field.nth_element(&Integer::from(k).mod_floor(&self.q)));
        let mirrors =
            slopes.filter(|a| self.geometry == Geometry::Minus || !field.is_zero(a)).map(mirror);
        let mut rotations = [self.vector(&[(0, field.one())])]
            .into_iter()
            .filter(|_| self.geometry == Geometry::Minus)
            .map(|v| self.reflection(&v))
            .chain(mirrors)
            .map(|g| g.mul(field, &first));
        let is_full = |g: &Matrix<Elem>| {
            primes::factor(&order)
                .iter()
                .all(|(p, _)| !g.pow(field, &(&order / p)).is_identity(field))
        };
        (rotations.find(is_full).expect("the rotations form a cyclic group"), first)
    }

    fn generators(&self, level: Level) -> Vec<Matrix<Elem>> {
        let (field, last, is_odd) = (&self.field, self.n - 1, !self.q.is_even());
        let has_reflections = level == Level::General || level == Level::Special && !is_odd;
        if self.is_orthogonal() && self.n == 2 {
            let (rotation, reflection) = self.plane_symmetries();
            let rotation = if level == Level::Omega && is_odd {
                rotation.mul(field, &rotation)
            } else {
                rotation
            };
            return [rotation].into_iter().chain(has_reflections.then_some(reflection)).collect();
        }
        let mut all = self.unipotents();
        if self.geometry != Geometry::Symplectic
            && (level == Level::General || level == Level::Special && self.is_orthogonal())
        {
            let mut diagonal = Matrix::identity(field, self.n);
            diagonal[(0, 0)] = self.primitive.clone();
            diagonal[(last, last)] =
                field.inverse(&self.bar(&self.primitive)).expect("it is a unit");
            all.push(diagonal);
        }
        if self.is_orthogonal() && has_reflections {
            all.push(self.reflection(&self.vector(&[(0, field.one()), (last, field.one())])));
        }
        all
    }

    fn order(&self, level: Level) -> Integer {
        let (q, n, m) = (&self.q, self.n as u64, self.n as u64 / 2);
        let minus = |exponent: u64, sign: i64| q.pow(exponent) - Integer::from(sign);
        let even_powers = |count: u64| (1..=count).map(|i| minus(2 * i, 1)).product::<Integer>();
        let (two, odd_two) = (Integer::from(2), Integer::from(if q.is_even() { 1 } else { 2 }));
        let general = match self.geometry {
            Geometry::Symplectic => return q.pow(m * m) * even_powers(m),
            Geometry::Unitary => {
                let first = if level == Level::General { 1 } else { 2 };
                return q.pow(n * (n - 1) / 2)
                    * (first..=n)
                        .map(|i| minus(i, if i % 2 == 0 { 1 } else { -1 }))
                        .product::<Integer>();
            }
            Geometry::Odd => &odd_two * q.pow(m * m) * even_powers(m),
            Geometry::Plus => &two * q.pow(m * (m - 1)) * minus(m, 1) * even_powers(m - 1),
            Geometry::Minus => &two * q.pow(m * (m - 1)) * minus(m, -1) * even_powers(m - 1),
        };
        match level {
            Level::General => general,
            Level::Special => general / odd_two,
            Level::Omega if self.geometry == Geometry::Odd => general / (&odd_two * &odd_two),
            Level::Omega => general / (odd_two * two),
        }
    }
}

/// The group of the standard form in `n` variables. For a unitary group the size of the field is a square.
pub fn isometry_group(
    geometry: Geometry,
    level: Level,
    field: &AnyRing,
    n: usize,
) -> Result<MatrixGroup> {
    let Some(size) = field.size().filter(|_| field.is_field()) else {
        return Err(Error::invalid("expected a finite field; over others, see ReductiveGroup"));
    };
    let q = if geometry == Geometry::Unitary { size.root(2) } else { size.clone() };
    if geometry == Geometry::Unitary && &q * &q != size {
        return Err(Error::invalid("the size of the field must be a square"));
    }
    if n < 2 || geometry != Geometry::Unitary && (n % 2 == 1) != (geometry == Geometry::Odd) {
        let parity = match geometry {
            Geometry::Unitary => "",
            Geometry::Odd => "odd and ",
            _ => "even and ",
        };
        return Err(Error::invalid(format!("the dimension must be {parity}at least 2")));
    }
    crate::control::claim((n as f64).powi(3) * size.bits() as f64 * 64.0, "the generators");
    let space = Space::new(geometry, field, n, q)?;
    Ok(MatrixGroup::new(field, n, space.generators(level))?.with_order(space.order(level)))
}
