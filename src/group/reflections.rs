//! The reflections of a finite matrix group: the elements g for which g - 1 has rank one.

use super::point_action::Orbit;
use super::{MatrixGroup, orbit};
use crate::arith::{Rational, Rationals};
use crate::control::{Error, Result, poll};
use crate::linalg::Matrix;
use crate::poly::Elem;

impl MatrixGroup {
    fn is_reflection(&self, g: &Matrix<Elem>) -> Result<bool> {
        let ring = self.ring();
        let field = ring.fraction_field().ok_or_else(|| {
            Error::unsupported("finding reflections over a ring with zero divisors")
        })?;
        let moved = g.sub(ring, &Matrix::identity(ring, self.degree()));
        Ok(self.to_field(&moved).rank(&field) == 1)
    }

    /// Some reflections, among them one of each conjugacy class, of a group over Z or Q.
    ///
    /// Each class has a reflection that moves the first point of some orbit of the spanning set.
    /// The difference of that point and its image is a root, and the form gives the mirror.
    fn rational_reflections(&self) -> Result<Vec<Matrix<Elem>>> {
        let (n, form, points) = (self.degree(), self.invariant_form()?, self.rational_points()?);
        let mut found = Vec::new();
        for orbit in self.action()?.perms().orbits() {
            for &other in &orbit[1..] {
                poll();
                let (p, q) = (&points[orbit[0] as usize], &points[other as usize]);
                let root: Vec<_> = p.iter().zip(q).map(|(a, b)| a - b).collect();
                let normal = form.left_mul(&Rationals, &root);
                let norm = (0..n).fold(Rational::ZERO, |sum, i| &sum + &(&root[i] * &normal[i]));
                let scale = &Rational::from(2) / &norm;
                let entry = |k: usize| {
                    let (i, j) = (k / n, k % n);
                    let shift = &(&scale * &normal[i]) * &root[j];
                    self.ring().rational(&(&Rational::from(i64::from(i == j)) - &shift))
                };
                if let Some(entries) = (0..n * n).map(entry).collect() {
                    let g = Matrix::new(n, n, entries);
                    found.extend(self.contains(&g)?.then_some(g));
                }
            }
        }
        Ok(found)
    }

    fn reflections_up_to_conjugacy(&self) -> Result<Vec<Matrix<Elem>>> {
        if self.ring().is_integers() || self.ring().is_rationals() {
            return self.rational_reflections();
        }
        let mut found = Vec::new();
        for class in self.action()?.perms().classes()? {
            let g = self.matrix(&class.representative)?;
            found.extend(self.is_reflection(&g)?.then_some(g));
        }
        Ok(found)
    }

    /// All reflections, of any order, and transvections.
    pub fn reflections(&self) -> Result<Vec<Matrix<Elem>>> {
        let ring = self.ring();
        let with_inverse = |g| (g, Matrix::inverse(g, ring).expect("generators are invertible"));
        let pairs: Vec<_> = self.generators().iter().map(with_inverse).collect();
        let mut all = Orbit::default();
        for s in self.reflections_up_to_conjugacy()? {
            if !all.contains(&s) {
                let class = orbit(s, &pairs, |s, (g, h)| h.mul(ring, s).mul(ring, g), usize::MAX);
                all.extend(class.into_iter().flatten());
            }
        }
        Ok(all.into_iter().collect())
    }

    /// Whether the reflections generate the group, which must be finite.
    pub fn is_reflection_group(&self) -> Result<bool> {
        let mut is_evident = self.is_finite()?;
        for g in self.generators() {
            is_evident &= g.is_identity(self.ring()) || self.is_reflection(g)?;
        }
        if is_evident {
            return Ok(true);
        }
        let (perms, mut reflections) = (self.action()?.perms(), Vec::new());
        for s in self.reflections_up_to_conjugacy()? {
            reflections.extend(self.perm(&s)?);
        }
        Ok(perms.normal_closure(reflections).order() == perms.order())
    }
}
