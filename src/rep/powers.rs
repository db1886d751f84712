//! What a matrix induces on symmetric and exterior powers, whose bases are in lex order.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::arith::Ring;
use crate::control::{Control, Result};
use crate::linalg::{SparseMatrix, sparse_sum};
use crate::poly::{AnyPoly, AnyPolyRing, AnyRing, Elem, Monomial, MonomialOrder, monomial};

/// The monomials of one degree, with their places.
pub(super) struct Monomials {
    pub all: Vec<Monomial>,
    places: FxHashMap<Monomial, u32>,
}

impl Monomials {
    pub fn new(variables: usize, degree: usize, control: &Control) -> Result<Self> {
        let all = monomial::of_degree(&vec![1; variables], degree as u64, control)?;
        Ok(Monomials { places: all.iter().cloned().zip(0..).collect(), all })
    }

    pub fn place(&self, m: &[i32]) -> u32 {
        self.places[m]
    }
}

/// A derivation acts by Leibniz's rule, and any other matrix by substitution.
pub fn symmetric_power(
    ring: &AnyRing,
    matrix: &SparseMatrix<Elem>,
    degree: usize,
    is_derivation: bool,
    control: &Control,
) -> Result<SparseMatrix<Elem>> {
    let (n, mut rows) = (matrix.columns, Vec::new());
    let (basis, polys) = (
        Monomials::new(n, degree, control)?,
        AnyPolyRing::new(ring.clone(), MonomialOrder::lex(n)),
    );
    let form = |row: &Vec<(u32, Elem)>| -> AnyPoly {
        polys.sum(row.iter().map(|(j, c)| polys.scale(&polys.variable(*j as usize), c)))
    };
    let forms = if is_derivation { vec![] } else { matrix.rows.iter().map(form).collect_vec() };
    let mut entries = 0;
    for m in &basis.all {
        control.check()?;
        let (present, mut terms) = (m.iter().enumerate().filter(|(_, e)| **e > 0), Vec::new());
        if is_derivation {
            for (i, &e) in present {
                for (j, c) in &matrix.rows[i] {
                    let mut image = m.clone();
                    image[i] -= 1;
                    image[*j as usize] += 1;
                    terms.push((basis.place(&image), ring.mul(c, &ring.int(e.into()))));
                }
            }
        } else {
            let image = polys.product(present.map(|(i, &e)| polys.pow(&forms[i], e as u64)));
            terms.extend(image.terms().map(|(m, c)| (basis.place(m), c.clone())));
        }
        entries += terms.len();
        control.reserve(entries as f64 * 64.0, "the matrix of the module")?;
        rows.push(sparse_sum(ring, terms));
    }
    Ok(SparseMatrix { columns: rows.len(), rows })
}

pub fn exterior_power(
    ring: &AnyRing,
    matrix: &SparseMatrix<Elem>,
    degree: usize,
    is_derivation: bool,
    control: &Control,
) -> Result<SparseMatrix<Elem>> {
    let subsets = subsets(matrix.columns, degree, control)?;
    let places: FxHashMap<&[u32], u32> = subsets.iter().map(Vec::as_slice).zip(0..).collect();
    // Puts a factor at the end of a product, and moves it to its place.
    let wedge = |subset: &[u32], j: u32, c: Elem| {
        let place = subset.binary_search(&j).err()?;
        let c = if (subset.len() - place) % 2 == 1 { ring.neg(&c) } else { c };
        Some(([&subset[..place], &[j], &subset[place..]].concat(), c))
    };
    let mut rows = Vec::new();
    for subset in &subsets {
        let mut terms = Vec::new();
        if is_derivation {
            control.check()?;
            for (place, &i) in subset.iter().enumerate() {
                let sign = ring.int(if (degree - 1 - place) % 2 == 1 { -1 } else { 1 });
                for (j, c) in &matrix.rows[i as usize] {
                    let others = [&subset[..place], &subset[place + 1..]].concat();
                    terms.extend(wedge(&others, *j, ring.mul(c, &sign)));
                }
            }
        } else {
            terms.push((vec![], ring.one()));
            for &i in subset {
                control.check()?;
                let mut longer = FxHashMap::<Vec<u32>, Elem>::default();
                for ((product, a), (j, b)) in
                    terms.iter().cartesian_product(&matrix.rows[i as usize])
                {
                    if let Some((product, c)) = wedge(product, *j, ring.mul(a, b)) {
                        ring.add_assign(longer.entry(product).or_insert_with(|| ring.zero()), &c);
                    }
                }
                terms = longer.into_iter().collect();
            }
        }
        rows.push(sparse_sum(ring, terms.into_iter().map(|(s, c)| (places[&s[..]], c)).collect()));
    }
    Ok(SparseMatrix { columns: rows.len(), rows })
}

pub(super) fn subsets(n: usize, size: usize, control: &Control) -> Result<Vec<Vec<u32>>> {
    if size > n {
        return Ok(vec![]);
    }
    let count = monomial::count_of_degree(size.min(n - size) + 1, size.max(n - size) as u64);
    control.reserve(count * size as f64 * 4.0, "the basis of the exterior power")?;
    Ok((0..n as u32).combinations(size).collect())
}
