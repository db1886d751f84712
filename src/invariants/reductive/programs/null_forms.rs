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
//! The test runs on charts that meet every orbit: the first form that is not zero has a root at
//! infinity, and is monic and depressed in the rest. There the equations are short and have weights,
//! and an orbit leaves only a few lines. One prime gives a proof, as the projective quotient is
//! proper over Z [Ses77]: a common zero outside the null cone would reduce to one.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::covariant::{Covariant, Generator, Recipe};
use super::forms::Forms;
use super::source::ProductSource;
use crate::arith::sorting::Ordered;
use crate::arith::{Integer, PrimeField, Ring};
use crate::control::{Control, Result};
use crate::groebner::{Ideal, Route, eliminate};
use crate::invariants::graded::Grading;
use crate::poly::{
    AnyPoly, AnyPolyRing, AnyRing, Elem, MonomialOrder, Poly, PolyRing, joint_ring, shifted,
};

/// No higher degree is used once an equation has so many terms.
const MAX_TERMS: usize = 100_000;
/// With no more variables than this, a chart is quick even with few equations.
const MAX_SMALL_CHART: usize = 6;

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

/// A form is the polynomial whose coefficient of t^l is its entry l.
struct Chart {
    ring: AnyPolyRing,
    words: PolyRing<PrimeField>,
    /// The forms that are not zero, from the monic one on.
    forms: Vec<Vec<AnyPoly>>,
    /// Whether the root at infinity makes the monic form null.
    is_null_at_infinity: bool,
    /// The entries of the covariants that have been restricted, by their addresses.
    entries: FxHashMap<usize, Vec<Poly<u32>>>,
}

fn lifted(entries: &[Poly<u32>]) -> Vec<AnyPoly> {
    entries.iter().map(|f| f.map_nonzero(|&c| Elem::Word(c))).collect()
}

impl Chart {
    /// Only the `live` forms are not zero, and the first of those has this degree in t.
    fn new(leaves: &[&Covariant], live: Range<usize>, degree: usize, field: PrimeField) -> Self {
        let (size, first) = (|k: usize| leaves[k].rows(0).len(), live.start);
        let free = |k: usize| match k {
            _ if k == first => (degree.saturating_sub(1), degree),
            _ if live.contains(&k) => (size(k), size(k)),
            _ => (0, 0),
        };
        let weights = (0..leaves.len())
            .map(free)
            .flat_map(|(count, top)| (0..count).map(move |l| (top - l) as u32))
            .collect_vec();
        let order = MonomialOrder::weighted_grevlex(weights.clone());
        let ring = AnyPolyRing::new(AnyRing::prime_field(field), order).with_weights(weights);
        let (words, mut entries, mut forms) = (ring.with_base(field), FxHashMap::default(), vec![]);
        let mut variables = words.generators().into_iter();
        for (k, leaf) in leaves.iter().enumerate() {
            let mut own = variables.by_ref().take(free(k).0).collect_vec();
            own.resize(size(k), words.zero());
            if k == first {
                own[degree] = words.one();
            }
            forms.extend(live.contains(&k).then(|| lifted(&own)));
            entries.insert(leaf.address(), own);
        }
        Chart { ring, words, forms, is_null_at_infinity: 2 * degree < size(first) - 1, entries }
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
        Ok(lifted(&self.entries[&root.address()]))
    }

    /// Homogeneous equations for the null points among the zeros of the ideal: those where more
    /// than half of the roots of each form are at one place.
    fn null_equations(&self, ideal: &Ideal, control: &Control) -> Result<Vec<AnyPoly>> {
        if self.is_null_at_infinity {
            let tops = self.forms.iter().flat_map(|form| &form[form.len() / 2..]);
            return Ok(tops.cloned().collect());
        }
        let joint = joint_ring(self.ring.base(), 1, self.ring.variables());
        let mut equations =
            ideal.easy_basis(control)?.iter().map(|f| shifted(&joint, f, 1)).collect_vec();
        for form in &self.forms {
            for k in 0..form.len().div_ceil(2) {
                let term = |l: usize| {
                    let binomial = joint.integer(&Integer::from(l).binomial(k as u64));
                    let power = joint.pow(&joint.variable(0), (l - k) as u64);
                    joint.product([binomial, power, shifted(&joint, &form[l], 1)])
                };
                equations.push(joint.sum((k..form.len()).map(term)));
            }
        }
        let null = eliminate(&joint, &equations, &[0], Route::Automatic, &control.proving(true))?;
        let lower = |f: &AnyPoly| self.ring.collect(f.terms().map(|(m, c)| (&m[1..], c.clone())));
        Ok(null.iter().map(lower).collect())
    }

    /// The dimension of the null cone on the chart, or more.
    fn null_dimension(&self) -> usize {
        let all = self.forms.iter().map(|form| form.len() / 2).sum::<usize>();
        all - (self.forms[0].len() / 2).min(2)
    }

    /// Whether all zeros of the ideal are null. It takes in the equations that vanish on them.
    fn is_null(&self, ideal: &mut Ideal, control: &Control) -> Result<bool> {
        match ideal.dimension(control)? {
            None => return Ok(true),
            Some(dimension) if dimension > self.null_dimension() => return Ok(false),
            Some(_) => {}
        }
        let null = self.null_equations(ideal, control)?;
        for f in null.iter().ordered_by_key(|f| self.ring.degree(f)) {
            let f = ideal.normal_forms(std::slice::from_ref(f), control)?.remove(0);
            if f.is_zero() {
                continue;
            }
            let known = Ideal::new(&self.ring, ideal.easy_basis(control)?);
            let unit = self.ring.sub(&f, &self.ring.one());
            if f.is_constant() || !known.with([unit]).is_unit(control)? {
                return Ok(false);
            }
            *ideal = known.with([f]);
        }
        Ok(true)
    }
}

/// The covariants that vanish wherever the invariants up to `reached` do, outside the null cone, and
/// the generators. Each list has one degree.
fn equations(
    source: &mut ProductSource,
    generators: &[Generator],
    reached: u64,
    control: &Control,
) -> Result<Vec<Vec<Arc<Covariant>>>> {
    let place = source.setting.binary_label().expect("the group acts through SL(2)");
    let forms = source.setting.leaves().map(|leaf| leaf.highest[place] as u64).collect_vec();
    let mut all = Vec::new();
    for degree in 1..=reached {
        let mut own = Vec::new();
        if (1..=4).any(|order| must_vanish(order, degree, &forms, reached)) {
            for piece in Grading::of_functions(source.linear.len(), 0).pieces(degree, control)? {
                for (highest, members) in source.pool.layer(1, &piece, control)?.iter() {
                    if must_vanish(highest[place] as u64, degree, &forms, reached) {
                        own.extend(members.iter().map(|member| member.covariant.clone()));
                    }
                }
            }
        }
        let invariants = generators.iter().map(|own| &own.covariant);
        own.extend(invariants.filter(|own| own.degree() == degree).cloned());
        all.push(own);
    }
    Ok(all)
}

fn by_decreasing_order(source: &ProductSource) -> Vec<&Covariant> {
    let leaves = source.linear.iter().flatten().map(|leaf| &**leaf);
    leaves.ordered_by_key(|leaf| std::cmp::Reverse(leaf.rows(0).len())).collect()
}

/// Whether the small charts leave it open that the forms cut out the null cone. Degrees that do not
/// suit a ring mostly fail on a few summands, or on forms with multiple roots.
pub fn pass_small_charts(forms: &Forms, source: &ProductSource, control: &Control) -> Result<bool> {
    let leaves = by_decreasing_order(source);
    let all = leaves.iter().map(|leaf| leaf.rows(0).len()).sum::<usize>();
    for [first, end] in (0..=leaves.len()).array_combinations() {
        for degree in 0..leaves[first].rows(0).len() - 1 {
            let mut chart = Chart::new(&leaves, first..end, degree, source.modular.field);
            if chart.ring.variables() > MAX_SMALL_CHART.min(all.saturating_sub(5)) {
                break;
            }
            let ring = chart.ring.clone();
            let image = |own: &Generator| Ok(chart.restrict(&own.covariant, control)?.remove(0));
            let mut ideal = Ideal::new(&ring, forms.in_ring(&ring, image)?);
            if !chart.is_null(&mut ideal, control)? {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// `generators` are all those up to the degree `reached`.
pub fn cut_out_null_cone(
    source: &mut ProductSource,
    generators: &[Generator],
    reached: u64,
    control: &Control,
) -> Result<bool> {
    let equations = equations(source, generators, reached, control)?;
    let leaves = by_decreasing_order(source);
    let charts = (0..leaves.len())
        .flat_map(|first| (0..leaves[first].rows(0).len() - 1).map(move |degree| (first, degree)));
    // The smallest charts come first, as they fail soonest.
    'charts: for (first, degree) in charts.ordered_by_key(|&(first, degree)| (!first, degree)) {
        let mut chart = Chart::new(&leaves, first..leaves.len(), degree, source.modular.field);
        if chart.is_null_at_infinity && chart.forms.len() == 1 {
            continue;
        }
        let mut ideal = Ideal::new(&chart.ring, vec![]);
        for (own, degree) in equations.iter().zip(1..).filter(|(own, _)| !own.is_empty()) {
            let variables = chart.ring.variables();
            control.report(
                "Invariants",
                format!("testing the null cone in {variables} variables, up to degree {degree}"),
            )?;
            let new: Vec<_> =
                own.iter().map(|f| chart.restrict(f, control)).flatten_ok().try_collect()?;
            let is_long = new.iter().any(|f| f.len() > MAX_TERMS);
            ideal = Ideal::new(&chart.ring, [ideal.easy_basis(control)?, new].concat());
            if chart.is_null(&mut ideal, control)? {
                continue 'charts;
            } else if is_long {
                break;
            }
        }
        return Ok(false);
    }
    Ok(true)
}
