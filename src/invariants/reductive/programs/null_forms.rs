//! A test that the invariants of binary forms up to a degree vanish only on the null cone.
//!
//! Let them vanish at x. A covariant q of order at most 4 is a null form at x if its own invariants
//! have low enough degree in x. If q is not zero there, it or a transvectant of it with itself is a
//! power of a linear form. Pairing that with powers of f and of the `(f, f)_2k`, for each form f of
//! x, gives invariants; if their degrees are low enough too, more than half of the roots of each f
//! are at that linear form, and x is null. So outside the null cone such covariants vanish, which
//! gives quadrics and cubics where the invariants alone are too long. This is the method of
//! [BP10], made automatic.
//!
//! A common zero outside the null cone has a cone of fibres through it, whose codimension is below
//! the dimension of the ring. So it shows on a random affine subspace, modulo a random prime.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::covariant::{Covariant, Generator, Recipe};
use super::source::ProductSource;
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Result};
use crate::groebner::{Ideal, Route, eliminate};
use crate::invariants::graded::Grading;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, Poly, PolyRing, joint_ring, monomial, shifted,
};

/// Invariants with more terms than this on the subspace are not used.
const MAX_TERMS: f64 = 3e5;

/// Whether a covariant of an order and a degree vanishes wherever the invariants up to `reached` do,
/// outside the null cone. The forms have these orders.
fn must_vanish(order: u64, degree: u64, forms: &[u64], reached: u64) -> bool {
    // The discriminants of a quadratic and a cubic, and the two invariants of a quartic.
    let Some(own) = [0, 2, 4, 3].get((order as usize).wrapping_sub(1)) else { return false };
    // The power of a linear form that a root of each multiplicity gives: its order and its degree.
    let power = |r: u64| if r == order { (order, degree) } else { (4 * r - 2 * order, 2 * degree) };
    let tests = |&n: &u64| (1..=n / 2).map(move |k| (2 * n - 4 * k, 2)).chain([(n, 1)]);
    let mut pairs =
        (order / 2 + 1..=order).map(power).cartesian_product(forms.iter().flat_map(tests));
    own * degree <= reached
        && pairs.all(|((j, e), (m, d))| (j * d + m * e) / num_integer::gcd(j, m) <= reached)
}

struct Slice {
    ring: AnyPolyRing,
    words: PolyRing<PrimeField>,
    /// The entries of the covariants that have been restricted, by their addresses.
    entries: FxHashMap<usize, Vec<Poly<u32>>>,
}

impl Slice {
    /// The entries of the leaves are the coordinates. Almost every subspace is a graph over the first.
    fn new(source: &mut ProductSource, dimension: usize) -> Self {
        let field = source.modular.field;
        let ring = joint_ring(&AnyRing::prime_field(field), 0, dimension);
        let (words, mut entries, mut count) = (ring.with_base(field), FxHashMap::default(), 0);
        for leaf in source.linear.iter().flatten() {
            let mut own = Vec::new();
            for _ in leaf.rows(0) {
                let random =
                    (0..=dimension).map(|_| field.random(&mut source.pool.rng)).collect_vec();
                own.push(match count < dimension {
                    true => words.variable(count),
                    false => {
                        words.add(&words.linear_form(&random[1..]), &words.constant(random[0]))
                    }
                });
                count += 1;
            }
            entries.insert(leaf.address(), own);
        }
        Slice { ring, words, entries }
    }

    fn restrict(&mut self, root: &Covariant, control: &Control) -> Result<Vec<AnyPoly>> {
        for node in Covariant::closure([root]) {
            let Recipe::Product([a, b], _, rows) = &node.recipe else { continue };
            if self.entries.contains_key(&node.address()) {
                continue;
            }
            let (words, a, b) =
                (&self.words, &self.entries[&a.address()], &self.entries[&b.address()]);
            let mut own = Vec::new();
            for row in rows.iter() {
                control.check()?;
                own.push(words.sum(row.iter().map(|term| {
                    words.mul(
                        &words.scale(&a[term.left as usize], &term.coefficient),
                        &b[term.right as usize],
                    )
                })));
            }
            self.entries.insert(node.address(), own);
        }
        Ok(self.entries[&root.address()]
            .iter()
            .map(|f| f.map_nonzero(|&c| Elem::Word(c)))
            .collect())
    }

    /// Whether all zeros of the ideal are null: some translation takes more than half of the roots
    /// of each form to one place. The entries of a form are divided powers of the lowering operator.
    fn is_null(
        &mut self,
        ideal: &Ideal,
        source: &ProductSource,
        control: &Control,
    ) -> Result<bool> {
        let joint = joint_ring(self.ring.base(), 1, self.ring.variables());
        let mut equations =
            ideal.easy_basis(control)?.iter().map(|f| shifted(&joint, f, 1)).collect_vec();
        for leaf in source.linear.iter().flatten() {
            let entries = self.restrict(leaf, control)?;
            for k in 0..entries.len().div_ceil(2) {
                let term = |l: usize| {
                    let binomial =
                        joint.integer(&crate::arith::Integer::from(l).binomial(k as u64));
                    let power =
                        joint.mul(&binomial, &joint.pow(&joint.variable(0), (l - k) as u64));
                    joint.mul(&power, &shifted(&joint, &entries[l], 1))
                };
                equations.push(joint.sum((k..entries.len()).map(term)));
            }
        }
        let mut rng = control.rng("null forms");
        let null = eliminate(&joint, &equations, &[0], Route::Automatic, control)?;
        let lower = |f: &AnyPoly| self.ring.collect(f.terms().map(|(m, c)| (&m[1..], c.clone())));
        let general = self.ring.sum(
            null.iter().map(|f| self.ring.scale(&lower(f), &self.ring.base().random(0, &mut rng))),
        );
        ideal.radical_contains(&general, control)
    }
}

/// `generators` are all those up to the degree `reached`, of a ring of this dimension.
pub fn cut_out_null_cone(
    source: &mut ProductSource,
    generators: &[Generator],
    reached: u64,
    dimension: usize,
    control: &Control,
) -> Result<bool> {
    let place = source.setting.binary_label().expect("the group acts through SL(2)");
    let forms = source.setting.leaves().map(|leaf| leaf.highest[place] as u64).collect_vec();
    let (mut slice, mut equations) = (Slice::new(source, dimension - 1), Vec::new());
    let is_short = |degree: u64| monomial::count_of_degree(dimension, degree) <= MAX_TERMS;
    let size: u64 = forms.iter().map(|n| n + 1).sum();
    let cone: u64 = forms.iter().map(|n| n.div_ceil(2)).sum::<u64>() + 1;
    let null_dimension = (cone + dimension as u64).saturating_sub(size + 1) as usize;
    for degree in (1..=reached).take_while(|&degree| is_short(degree)) {
        let known = equations.len();
        if (1..=4).any(|order| must_vanish(order, degree, &forms, reached)) {
            for multidegree in
                Grading::of_functions(source.linear.len(), 0).pieces(degree, control)?
            {
                for (highest, members) in source.pool.layer(1, &multidegree, control)?.iter() {
                    for member in members
                        .iter()
                        .filter(|_| must_vanish(highest[place] as u64, degree, &forms, reached))
                    {
                        equations.extend(slice.restrict(&member.covariant, control)?);
                    }
                }
            }
        }
        for generator in generators.iter().filter(|own| own.covariant.degree() == degree) {
            equations.extend(slice.restrict(&generator.covariant, control)?);
        }
        if equations.len() == known || equations.len() + null_dimension + 1 < dimension {
            continue;
        }
        control.report(
            "Invariants",
            format!("testing the null cone, with equations up to degree {degree}"),
        )?;
        let ideal = Ideal::new(&slice.ring, equations);
        match ideal.dimension(control)? {
            None => return Ok(true),
            Some(own) if own <= null_dimension && slice.is_null(&ideal, source, control)? => {
                return Ok(true);
            }
            _ => equations = ideal.easy_basis(control)?,
        }
    }
    Ok(false)
}
