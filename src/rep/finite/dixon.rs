//! The irreducible characters modulo a prime, by the method of Dixon and Schneider [Sch90].
//!
//! Summing a class function over the products with one class is a linear map, of which every
//! irreducible character is an eigenvector. A large class is avoided where it can be: the virtual
//! characters in a common eigenspace are a lattice, and its vectors of norm 1 are the irreducible ones.

use itertools::Itertools;
use rayon::prelude::*;

use super::class_function::prime_with_roots;
use crate::arith::sorting::Ordered;
use crate::arith::{Dense, Integer, PrimeField, Rationals, Ring};
use crate::control::{Control, Error, Result, Rng};
use crate::group::{ClassMap, Images};
use crate::lattice::default_delta;
use crate::linalg::Matrix;
use crate::linalg::modp::RowSpace;

/// Before a larger class is listed, the lattices are tried.
const MAX_CHEAP_CLASS: u64 = 5000;

/// The most classes of a group.
const MAX_CLASSES: usize = 2000;

/// A prime field, a root of unity in it, and the order of that root.
pub type Roots = (PrimeField, u32, usize);

/// The span of some irreducible characters, in reduced echelon form.
type Space = Matrix<u32>;

struct Splitter<'a> {
    map: &'a ClassMap,
    field: PrimeField,
    /// The share of the group that each class has.
    shares: Vec<u32>,
    rng: Rng,
    control: &'a Control,
}

/// The roots have the order of the exponent, or else of the elements with irrational values.
fn roots_for(map: &ClassMap) -> Result<Roots> {
    let is_rational = |powers: &Vec<usize>| {
        (1..powers.len()).all(|t| num_integer::gcd(t, powers.len()) > 1 || powers[t] == powers[1])
    };
    let lcm = |all: &mut dyn Iterator<Item = &Vec<usize>>| {
        all.fold(1, |lcm: usize, own| num_integer::lcm(lcm, own.len()).min(1 << 32))
    };
    let with = |order: usize| prime_with_roots(order).map(|(field, root)| (field, root, order));
    with(lcm(&mut map.powers.iter()))
        .or_else(|_| with(lcm(&mut map.powers.iter().filter(|own| !is_rational(own)))))
}

impl Splitter<'_> {
    fn inner_product(&self, f: &[u32], g: &[u32]) -> u32 {
        let (field, mut sum) = (&self.field, 0);
        for (class, share) in self.shares.iter().enumerate() {
            field.add_mul(&mut sum, share, &field.mul(&f[class], &g[self.map.inverse(class)]));
        }
        sum
    }

    /// The matrix of the map of a class on a space. Only the values at the pivots are needed.
    fn restricted(&self, members: &[Images], space: &Space) -> Result<Matrix<u32>> {
        let pivots =
            space.iter_rows().filter_map(|row| row.iter().position(|&c| c != 0)).collect_vec();
        let column = |&pivot: &usize| {
            self.control.guard(|| {
                let (mut counts, z) =
                    (vec![0; self.map.count()], &self.map.classes[pivot].representative);
                members.iter().for_each(|x| counts[self.map.position_of_product(x, z)] += 1);
                let live = counts.iter().positions(|&count| count > 0).collect_vec();
                space
                    .iter_rows()
                    .map(|row| {
                        self.field.sum(live.iter().map(|&k| self.field.mul(&row[k], &counts[k])))
                    })
                    .collect_vec()
            })
        };
        let columns = pivots.par_iter().map(column).collect::<Result<Vec<_>>>()?;
        Ok(Matrix::from_rows(space.rows(), columns).transpose())
    }

    fn kernel(&self, matrix: &Matrix<u32>) -> Result<Vec<Vec<u32>>> {
        let mut rows = RowSpace::new(self.field.p(), matrix.rows());
        rows.insert(&matrix.transpose().iter_rows().collect_vec(), self.control)?;
        Ok(rows.kernel())
    }

    /// The eigenspaces of a diagonalizable matrix on a space.
    fn eigenspaces(&mut self, space: &Space, matrix: &Matrix<u32>) -> Result<Vec<Space>> {
        let (field, line, d) = (self.field, Dense(self.field), space.rows());
        loop {
            // A random vector almost always has the minimal polynomial of the matrix.
            let (mut images, mut span) = (
                vec![(0..d).map(|_| field.random(&mut self.rng)).collect_vec()],
                RowSpace::new(field.p(), d),
            );
            while span.insert_row(&images[images.len() - 1]) {
                images.push(matrix.left_mul(&field, &images[images.len() - 1]));
            }
            let images = Matrix::from_rows(d, images);
            let minimal = self.kernel(&images)?.remove(0);
            let factors =
                line.factor_squarefree(&minimal, &field.p().into(), || field.random(&mut self.rng));
            let mut parts = Vec::new();
            for factor in &factors {
                let vectors = if factors.len() == d {
                    let cofactor = line.exact_quotient(&minimal, factor);
                    vec![images.left_mul(&field, &[&cofactor[..], &[0]].concat())]
                } else {
                    self.kernel(
                        &matrix.add(&field, &Matrix::identity(&field, d).scale(&field, &factor[0])),
                    )?
                };
                let mut rows = RowSpace::new(field.p(), space.columns());
                rows.insert(
                    &vectors.iter().map(|v| space.left_mul(&field, v)).collect_vec(),
                    self.control,
                )?;
                parts.push(Matrix::from_rows(space.columns(), rows.basis()));
            }
            if parts.iter().map(Matrix::rows).sum::<usize>() == d {
                return Ok(parts);
            }
        }
    }

    /// The character on a line, whose norm is 1 and whose degree is the lesser square root.
    fn character(&mut self, line: &[u32]) -> Vec<u32> {
        let field = self.field;
        let square = field.inverse(&self.inner_product(line, line)).expect("the norm is a unit");
        let root = Dense(field)
            .some_root(&[field.neg(&square), 0, 1], &mut self.rng)
            .expect("it is a square");
        line.iter().map(|c| field.mul(c, &root.min(field.neg(&root)))).collect()
    }

    /// The characters that are induced from cyclic subgroups.
    fn induced(&self, (field, root, exponent): Roots) -> Vec<Vec<u32>> {
        let mut all = Vec::new();
        for powers in self.map.powers.iter().filter(|powers| exponent.is_multiple_of(powers.len()))
        {
            let order = powers.len();
            let weight = |&class: &usize| {
                field
                    .inverse(&field.mul(&self.shares[class], &field.int(order as i64)))
                    .expect("a unit")
            };
            let weights = powers.iter().map(weight).collect_vec();
            for j in 0..order {
                let (mut values, step) =
                    (vec![0; self.map.count()], field.pow(&root, (exponent / order * j) as u64));
                for (t, &class) in powers.iter().enumerate() {
                    field.add_mul(&mut values[class], &weights[t], &field.pow(&step, t as u64));
                }
                all.push(values);
            }
        }
        all
    }

    /// The lines of a space, if the parts that some characters have in it generate its lattice. No
    /// multiplicity exceeds its degree, so their inner products are below the order and the prime.
    fn by_lattice(&self, space: &Space, characters: &[Vec<u32>]) -> Option<Vec<Space>> {
        let (field, d) = (&self.field, space.rows());
        let products = |rows: &[&[u32]], others: &[&[u32]]| {
            Matrix::from_fn(rows.len(), others.len(), |i, j| self.inner_product(rows[i], others[j]))
        };
        let basis = space.iter_rows().collect_vec();
        let coordinates = products(&characters.iter().map(Vec::as_slice).collect_vec(), &basis)
            .mul(field, &products(&basis, &basis).inverse(field)?);
        let parts = coordinates.mul(field, space);
        let independent = coordinates
            .transpose()
            .echelonize(field)
            .into_iter()
            .map(|k| parts.row(k))
            .collect_vec();
        if independent.len() < d {
            return None;
        }
        let exact = |rows: &[&[u32]]| {
            products(rows, &independent).map(|&c| Integer::from(c)).to_rationals()
        };
        let gram = exact(&independent);
        let (lattice, scale) = exact(&parts.iter_rows().collect_vec())
            .mul(&Rationals, &gram.inverse(&Rationals)?)
            .clear_denominators();
        let lattice = lattice.hermite_basis().over_denominator(&scale);
        let transform = lattice
            .congruent(&Rationals, &gram)
            .try_map(|c| c.to_integer())?
            .lll_transform(&default_delta())?;
        let reduced = transform.to_rationals().mul(&Rationals, &lattice);
        if !reduced.congruent(&Rationals, &gram).is_identity(&Rationals) {
            return None;
        }
        let spanning =
            Matrix::from_rows(space.columns(), independent.iter().map(|row| row.to_vec()));
        let lines = reduced.try_map(|c| field.rational(c))?.mul(field, &spanning);
        Some(
            lines
                .iter_rows()
                .map(|row| Matrix::new(1, row.len(), row.to_vec()).row_basis(field))
                .collect(),
        )
    }
}

/// The values of the irreducible characters, in no particular order.
pub fn irreducibles_modulo_prime(
    map: &ClassMap,
    control: &Control,
) -> Result<(Roots, Vec<Vec<u32>>)> {
    let (count, order) = (map.count(), map.group.order());
    if count > MAX_CLASSES || order.bits() > 56 {
        return Err(Error::limit(format!(
            "a character table is limited to {MAX_CLASSES} classes and the order 2^56; the group has {count} and {order}"
        )));
    }
    let roots @ (field, ..) = roots_for(map)?;
    let shares = map
        .classes
        .iter()
        .map(|class| field.exact_quotient(&field.integer(&class.size), &field.integer(order)))
        .collect();
    let mut splitter =
        Splitter { map, field, shares, rng: control.rng("character table"), control };
    let (mut spaces, mut found) = (vec![Matrix::identity(&field, count)], Vec::new());
    // Within a size, elements of high order tell the most characters apart.
    let mut classes = (1..count)
        .ordered_by_key(|&k| (map.classes[k].size.clone(), std::cmp::Reverse(map.powers[k].len())))
        .peekable();
    let mut is_lattice_due = true;
    loop {
        found.extend(
            spaces
                .extract_if(.., |space| space.rows() == 1)
                .map(|line| splitter.character(line.row(0))),
        );
        let Some(&class) = classes.peek().filter(|_| !spaces.is_empty()) else { break };
        control.report(
            "Groups",
            format!(
                "{} of {count} characters; next is a class of {} elements",
                found.len(),
                map.classes[class].size
            ),
        )?;
        if std::mem::take(&mut is_lattice_due)
            && map.classes[class].size > MAX_CHEAP_CLASS.into()
            && *order < field.p().into()
        {
            let product =
                |[f, g]: [&Vec<u32>; 2]| f.iter().zip(g).map(|(a, b)| field.mul(a, b)).collect();
            let products = found
                .iter()
                .ordered_by_key(|own| own[0])
                .take(40)
                .array_combinations()
                .map(product);
            let characters = splitter.induced(roots).into_iter().chain(products).collect_vec();
            let before = spaces.len();
            spaces = spaces
                .into_iter()
                .flat_map(|space| splitter.by_lattice(&space, &characters).unwrap_or(vec![space]))
                .collect();
            is_lattice_due = spaces.len() > before;
            continue;
        }
        let members = map.members(class, control)?;
        for space in std::mem::take(&mut spaces) {
            let matrix = splitter.restricted(&members, &space)?;
            spaces.extend(splitter.eigenspaces(&space, &matrix)?);
        }
        (_, is_lattice_due) = (classes.next(), true);
    }
    if found.iter().map(|own| Integer::from(own[0]).pow(2)).sum::<Integer>() != *order {
        return Err(Error::internal(
            "the squares of the degrees of the characters do not add up to the order",
        ));
    }
    Ok((roots, found))
}
