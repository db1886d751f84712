//! The search for a finite reflection group that contains a given subgroup G of GL(n, Z).
//!
//! A finite set of reflections that is closed under conjugation generates a finite group. We start
//! from the reflections of G and add orbits under G of reflections whose root and coroot are small
//! in a reduced basis. They need not preserve any one invariant form, so special forms are covered.
//! An element g of a reflection group is a product of reflections that fix all that g fixes
//! (Steinberg), so only those are tried for a generator g that is still missing.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{
    LatticeMap, Point, Reflection, RootSystem, integer_matrix, pairing, subtract, to_integers,
    to_point,
};
use crate::arith::{Integer, Integers, Rational, Rationals, sorting};
use crate::control::{Control, Error, Result};
use crate::group::MatrixGroup;
use crate::group::point_action::Orbit;
use crate::lattice::{Lattice, default_delta};
use crate::linalg::Matrix;

/// How many small vectors serve as roots and as coroots, in each round.
const ROUNDS: [usize; 3] = [40, 200, 700];
/// How many sets of reflections a round may close.
const MAX_CLOSURES: usize = 100_000;

struct Generator {
    on_roots: LatticeMap,
    on_coroots: LatticeMap,
    fixed_vectors: Vec<Point>,
    fixed_forms: Vec<Point>,
}

impl Generator {
    fn new(g: &Matrix<Integer>) -> Self {
        let moved = g.sub(&Integers, &Matrix::identity(&Integers, g.rows()));
        let kernel = |m: &Matrix<Integer>| m.integer_kernel().iter_rows().map(to_point).collect();
        Generator {
            on_roots: LatticeMap::new(g),
            on_coroots: LatticeMap::new(&inverse_transpose(g)),
            fixed_vectors: kernel(&moved),
            fixed_forms: kernel(&moved.transpose()),
        }
    }

    fn conjugate(&self, s: &Reflection) -> Reflection {
        Reflection::new(self.on_roots.apply(&s.root), self.on_coroots.apply(&s.coroot))
    }

    fn may_have_factor(&self, s: &Reflection) -> bool {
        self.fixed_vectors.iter().all(|v| pairing(v, &s.coroot) == 0)
            && self.fixed_forms.iter().all(|form| pairing(&s.root, form) == 0)
    }
}

fn inverse_transpose(g: &Matrix<Integer>) -> Matrix<Integer> {
    g.inverse(&Integers).expect("the matrix is unimodular").transpose()
}

/// Whether two reflections generate a finite group.
fn are_compatible(s: &Reflection, t: &Reflection) -> bool {
    let (a, b) = (pairing(&s.root, &t.coroot), pairing(&t.root, &s.coroot));
    (a, b) == (0, 0) || (1..=3).contains(&(i64::from(a) * i64::from(b))) || s == t
}

/// The first nonzero vectors of Z^n by the sum of their absolute values.
fn small_vectors(n: usize, count: usize) -> Vec<Point> {
    let mut found = Orbit::from_iter([smallvec::from_elem(0, n)]);
    let mut next = 0;
    while next < found.len() && found.len() <= count {
        for (i, step) in (0..n).cartesian_product([1, -1]) {
            let mut v = found[next].clone();
            v[i] += step;
            found.insert(v);
        }
        next += 1;
    }
    found.into_iter().skip(1).collect()
}

/// The backtracking search for reflections that generate a finite group around the given one.
struct OvergroupSearch<'a> {
    degree: usize,
    /// Those that fix more come first, since they leave fewer choices.
    generators: Vec<Generator>,
    seen: FxHashSet<Vec<Reflection>>,
    closures_left: usize,
    control: &'a Control,
}

impl OvergroupSearch<'_> {
    /// The closure of a closed set and one more reflection, if it is finite.
    fn close(&self, closed: &[Reflection], new: &Reflection) -> Option<Vec<Reflection>> {
        // B_n has n^2 reflections, and no exceptional group has more than 15 for each dimension.
        let limit = self.degree * self.degree.max(15);
        let admit = |all: &mut Vec<Reflection>, s: Reflection| {
            if !all.contains(&s) {
                (all.len() < limit && all.iter().all(|t| are_compatible(&s, t))).then_some(())?;
                all.push(s);
            }
            Some(())
        };
        let (mut all, mut next) = (closed.to_vec(), closed.len());
        admit(&mut all, new.clone())?;
        while let Some(s) = all.get(next).cloned() {
            for g in &self.generators {
                admit(&mut all, g.conjugate(&s))?;
            }
            for k in 0..next {
                let t = all[k].clone();
                if pairing(&s.root, &t.coroot) != 0 {
                    for (s, t) in [(&s, &t), (&t, &s)] {
                        let coroot = subtract(&s.coroot, pairing(&t.root, &s.coroot), &t.coroot);
                        admit(&mut all, Reflection::new(t.apply(&s.root), coroot))?;
                    }
                }
            }
            next += 1;
        }
        sorting::sort(&mut all);
        Some(all)
    }

    fn extend(
        &mut self,
        closed: Vec<Reflection>,
        candidates: &[&Reflection],
    ) -> Result<Option<RootSystem>> {
        let system = RootSystem::new(self.degree, closed);
        let is_missing = |g: &Generator| system.inverse_word(&g.on_roots).is_none();
        let Some(missing) = self.generators.iter().position(is_missing) else {
            return Ok(Some(system));
        };
        let closed = system.reflections();
        let fits = |s: &&Reflection| closed.iter().all(|t| *s != t && are_compatible(s, t));
        let (mut open, factors): (Vec<_>, Vec<_>) = (candidates.iter().copied().filter(fits))
            .partition(|s| !self.generators[missing].may_have_factor(s));
        let others = open.len();
        open.extend(factors.iter().rev());
        for s in factors {
            self.control.check()?;
            let Some(left) = self.closures_left.checked_sub(1) else { break };
            self.closures_left = left;
            // A reflection that has been tried is of no use to the later branches.
            open.pop();
            if let Some(larger) = self.close(closed, s)
                && self.seen.insert(larger.clone())
            {
                let (rest, later) = open.split_at(others);
                let open = later.iter().rev().chain(rest).copied().collect_vec();
                if let Some(found) = self.extend(larger, &open)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// Reflections with a finite closure, those first that distort the invariant form least.
    fn candidates(&self, form: &Matrix<Rational>, count: usize) -> Result<Vec<Reflection>> {
        let lattice = Lattice::standard(form.clone())?;
        let (form, basis) = (form.clear_denominators().0, lattice.reduced(&default_delta()).1);
        let small = small_vectors(self.degree, count);
        let in_basis = |basis: &Matrix<Integer>| {
            let map = LatticeMap::new(basis);
            small.iter().map(|x| map.apply(x)).collect_vec()
        };
        let (mut roots, coroots) = (in_basis(&basis), in_basis(&inverse_transpose(&basis)));
        for (v, _) in lattice.shortest_vectors()?.iter().take(count) {
            roots.push(to_point(&v.iter().map(Rational::floor).collect_vec()));
        }
        let dual = lattice.form().inverse(&Rationals).expect("the form is definite");
        let dual = dual.clear_denominators().0;
        let norm = |form: &Matrix<Integer>, v: &Point| {
            super::stacked(self.degree, [v]).congruent(&Integers, form)[(0, 0)].clone()
        };
        let mut found = FxHashSet::default();
        for root in roots {
            self.control.check()?;
            let entries = to_integers(&root);
            let is_primitive = Integer::content(&entries).is_one();
            let (length, normal) = (norm(&form, &root), form.left_mul(&Integers, &entries));
            let orthogonal: Option<Vec<_>> =
                normal.iter().map(|a| (a + a).div_exact(&length)).collect();
            let orthogonal = orthogonal.map(|coroot| to_point(&coroot));
            for coroot in coroots.iter().chain(&orthogonal).filter(|_| is_primitive) {
                // A coroot may be twice a primitive form.
                let coroot = match pairing(&root, coroot) {
                    1 => subtract(coroot, -1, coroot),
                    2 => coroot.clone(),
                    _ => continue,
                };
                let s = Reflection::new(root.clone(), coroot);
                if self.generators.iter().all(|g| are_compatible(&s, &g.conjugate(&s)))
                    && !found.contains(&s)
                {
                    // The factor that a generator needs may be a conjugate that is not small.
                    found.extend(self.close(&[], &s).into_iter().flatten());
                }
            }
        }
        let mut found = found.into_iter().collect_vec();
        sorting::sort_by_key(&mut found, |s| {
            (norm(&form, &s.root) * norm(&dual, &s.coroot), s.clone())
        });
        Ok(found)
    }
}

impl RootSystem {
    /// That of some reflection group which contains a finite group over Z. Failure is no proof
    /// that there is none.
    pub fn enclosing(group: &MatrixGroup, control: &Control) -> Result<Self> {
        let own = RootSystem::of_reflections_in(group)?;
        if own.encloses(group) {
            return Ok(own);
        }
        let generators = group.generators().iter().map(|g| Generator::new(&integer_matrix(g)));
        let mut generators = sorting::sorted_by_key(generators, |g| g.fixed_vectors.len());
        generators.reverse();
        let (degree, form) = (group.degree(), group.invariant_form()?);
        let mut search = OvergroupSearch {
            degree,
            generators,
            seen: Default::default(),
            closures_left: 0,
            control,
        };
        for count in ROUNDS {
            let candidates = search.candidates(&form, count)?;
            search.seen.clear();
            search.closures_left = MAX_CLOSURES;
            let found = search.extend(own.reflections.clone(), &candidates.iter().collect_vec())?;
            if let Some(found) = found {
                return Ok(found);
            }
        }
        Err(Error::invalid("no finite reflection group that contains the group was found"))
    }
}
