//! The projection on the invariants.
//!
//! The polynomials of a module and those of its dual are paired by differentiation, and the group
//! keeps that pairing. So the projection of f is the invariant that pairs like f with the
//! invariants of the dual.

use super::ModuleInvariants;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::invariants::ring::InvariantRing;
use crate::linalg::Matrix;
use crate::poly::AnyPoly;

impl ModuleInvariants {
    /// `ring` is that of this worker.
    pub fn reynolds(
        &self,
        ring: &InvariantRing,
        f: &AnyPoly,
        control: &Control,
    ) -> Result<AnyPoly> {
        if self.is_modular() || !self.is_of_invariants() {
            return Err(Error::invalid(
                "a Reynolds operator needs the invariants of a reductive group in characteristic 0",
            ));
        }
        let (polys, field) = (self.polys(), self.polys().base());
        let dual = ModuleInvariants::new(&self.module.dual()?, polys).ring("Default", control)?;
        let pairing =
            |f: &AnyPoly, g: &AnyPoly| {
                let factorial = |m: &[i32]| {
                    field.integer(&m.iter().map(|&e| Integer::factorial(e as u64)).product())
                };
                field.sum(f.terms().map(|(m, c)| {
                    field.mul(&field.mul(c, &polys.coefficient(g, m)), &factorial(m))
                }))
            };
        let mut projection = polys.zero();
        for (degree, part) in polys.homogeneous_parts(f) {
            let [basis, tests] =
                [ring, &dual].map(|own| own.of_degree(degree as u64, None, "Default", control));
            let (basis, tests) = (basis?, tests?);
            let gram =
                Matrix::from_fn(basis.len(), tests.len(), |i, j| pairing(&basis[i], &tests[j]));
            let values = Matrix::from_fn(1, tests.len(), |_, j| pairing(&part, &tests[j]));
            let solution = gram
                .solve_left(field, &values)
                .ok_or_else(|| Error::internal("the invariants are not paired"))?;
            for (f, c) in basis.iter().zip(solution.entries()) {
                polys.add_assign(&mut projection, &polys.scale(f, c));
            }
        }
        Ok(projection)
    }
}
