//! Minimal free resolutions of graded modules.
//!
//! Schreyer's resolution is the minimal one plus pairs of generators that a unit entry joins. The
//! ranks of its constant parts give the Betti numbers, and the maps are pruned only when they are wanted.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use itertools::Itertools;

use super::schreyer::{Level, resolve};
use super::{Ideal, Submodule, Vector};
use crate::arith::sorting::Ordered;
use crate::arith::{PrimeField, Ring};
use crate::control::{Control, Error, Result, cached};
use crate::linalg::Matrix;
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, MonomialOrder, Poly, PolyRing, monomial};

enum Levels {
    Words(PrimeField, Vec<Level<u32>>),
    Any(Vec<Level<Elem>>),
}

pub struct Resolution {
    /// The ring that was given, and the same in grevlex.
    rings: [AnyPolyRing; 2],
    levels: Levels,
    /// Those of the generators of each module, increasing.
    degrees: Vec<Vec<i64>>,
    maps: OnceLock<Vec<Matrix<AnyPoly>>>,
}

/// A row of a map, by the numbers of its columns.
type Row<E> = BTreeMap<u32, Poly<E>>;

/// The numbers of the elements of each degree.
fn by_degree<E>(level: &Level<E>) -> BTreeMap<i64, Vec<usize>> {
    (0..level.elements.len()).into_group_map_by(|&k| level.elements[k].degree).into_iter().collect()
}

fn rank<R: Ring>(field: &R, matrix: &Matrix<R::Elem>, control: &Control) -> Result<usize> {
    let Some(words) = field.as_words() else { return Ok(matrix.rank(field)) };
    let mut space = RowSpace::new(words.field.p(), matrix.columns());
    space.insert(&matrix.map(words.to_word).iter_rows().collect_vec(), control)?;
    Ok(space.rank())
}

fn minimal_degrees<R: Ring>(
    field: &R,
    levels: &[Level<R::Elem>],
    control: &Control,
) -> Result<Vec<Vec<i64>>> {
    let places = levels.iter().map(by_degree).collect_vec();
    let mut counts = places
        .iter()
        .map(|own| own.iter().map(|(&degree, all)| (degree, all.len())).collect::<BTreeMap<_, _>>())
        .collect_vec();
    for (i, level) in levels.iter().enumerate().skip(1) {
        for (degree, rows) in &places[i] {
            let Some(columns) = places[i - 1].get(degree) else { continue };
            control.reserve(
                (rows.len() * columns.len() * 2 * size_of::<R::Elem>()) as f64,
                "the constant part of a resolution",
            )?;
            let mut constants = Matrix::zero(field, rows.len(), columns.len());
            for (row, &element) in rows.iter().enumerate() {
                for (number, c) in &level.elements[element].terms {
                    if let Ok(column) =
                        columns.binary_search(&(level.terms[*number as usize].1 as usize))
                    {
                        constants[(row, column)] = c.clone();
                    }
                }
            }
            let pairs = rank(field, &constants, control)?;
            counts[i - 1..=i]
                .iter_mut()
                .for_each(|own| *own.get_mut(degree).expect("it has the degree") -= pairs);
        }
    }
    let listed = |own: &BTreeMap<i64, usize>| {
        own.iter().flat_map(|(&degree, &count)| std::iter::repeat_n(degree, count)).collect_vec()
    };
    Ok(counts
        .iter()
        .map(listed)
        .enumerate()
        .filter(|(i, own)| *i == 0 || !own.is_empty())
        .map(|own| own.1)
        .collect())
}

type NumberedRows<E> = Vec<(u32, Row<E>)>;

/// The rows of the minimal map from one level, with their numbers. It leaves out the `paired` rows, and
/// returns the columns that its own units pair off.
fn pruned<R: Ring>(
    ring: &PolyRing<R>,
    level: &Level<R::Elem>,
    paired: &[u32],
    control: &Control,
) -> Result<(NumberedRows<R::Elem>, Vec<u32>)> {
    let (mut kept, mut pivots) = (Vec::new(), Vec::<(u32, Row<R::Elem>)>::new());
    for k in by_degree(level)
        .into_values()
        .flatten()
        .filter(|&k| paired.binary_search(&(k as u32)).is_err())
    {
        control.check()?;
        let terms =
            level.elements[k].terms.iter().map(|(number, c)| (&level.terms[*number as usize], c));
        let parts = terms.map(|((m, column), c)| (*column, (m, c.clone()))).into_group_map();
        let mut row: Row<_> =
            parts.into_iter().map(|(column, terms)| (column, ring.collect(terms))).collect();
        for (column, pivot) in &pivots {
            let Some(factor) = row.remove(column).filter(|f| !f.is_zero()) else { continue };
            for (other, f) in pivot {
                ring.add_assign(
                    row.entry(*other).or_insert_with(|| ring.zero()),
                    &ring.mul(&factor, f),
                );
            }
        }
        row.retain(|_, f| !f.is_zero());
        match row
            .iter()
            .rfind(|(_, f)| monomial::is_one(f.monomial(0)))
            .map(|(&column, f)| (column, f.coefficients()[0].clone()))
        {
            Some((column, unit)) => {
                let scale = ring.base().exact_quotient(&ring.base().int(-1), &unit);
                row.remove(&column);
                pivots.push((
                    column,
                    row.into_iter().map(|(other, f)| (other, ring.scale(&f, &scale))).collect(),
                ));
            }
            None => kept.push((k as u32, row)),
        }
    }
    Ok((kept, pivots.iter().map(|pivot| pivot.0).ordered().collect()))
}

/// From the last level down, so that a row which is paired above is no pivot below.
fn minimal_maps<R: Ring>(
    ring: &PolyRing<R>,
    levels: &[Level<R::Elem>],
    convert: impl Fn(&Poly<R::Elem>) -> AnyPoly,
    control: &Control,
) -> Result<Vec<Matrix<AnyPoly>>> {
    let (mut paired, mut all) = (Vec::new(), Vec::new());
    for (i, level) in levels.iter().enumerate().skip(1).rev() {
        control.report("Groebner", format!("resolution: pruning step {i}"))?;
        let rows;
        (rows, paired) = pruned(ring, level, &paired, control)?;
        all.push(rows);
    }
    // The components of the free module were reversed.
    let mut columns = (0..levels[0].elements.len() as u32)
        .rev()
        .filter(|k| paired.binary_search(k).is_err())
        .collect_vec();
    let (zero, mut maps) = (convert(&ring.zero()), Vec::new());
    for rows in all.iter().rev().take_while(|rows| !rows.is_empty()) {
        control.reserve(
            (rows.len() * columns.len() * 2 * size_of::<AnyPoly>()) as f64,
            "a map of the resolution",
        )?;
        maps.push(Matrix::from_fn(rows.len(), columns.len(), |i, j| {
            rows[i].1.get(&columns[j]).map_or(zero.clone(), &convert)
        }));
        columns = rows.iter().map(|row| row.0).collect();
    }
    Ok(maps)
}

impl Resolution {
    /// Of the quotient of the free module by a submodule.
    pub fn new(module: &Submodule, control: &Control) -> Result<Self> {
        let given = module.ring();
        if !module.is_graded() {
            return Err(Error::invalid(
                "a minimal resolution needs homogeneous generators, in a polynomial ring over a field",
            ));
        }
        let ring = given.with_order(MonomialOrder::weighted_grevlex(given.weights().to_vec()));
        let vectors: Vec<Vector> = module
            .generators()
            .iter()
            .map(|v| v.iter().map(|f| ring.reorder(f)).collect())
            .collect();
        let mut basis = match module.rank() {
            0 => vec![],
            1 => Ideal::new(&ring, vectors.concat())
                .copy_of_basis(control)?
                .into_iter()
                .map(|f| vec![f])
                .collect(),
            _ if vectors.is_empty() => vec![],
            _ => {
                Submodule::new(&ring, module.degrees().to_vec(), vectors).groebner_basis(control)?
            }
        };
        basis.iter_mut().for_each(|vector| vector.reverse());
        let shifts = module.degrees().iter().rev().copied().collect_vec();
        let (degrees, levels) = match ring.base().as_prime_field() {
            Some(field) => {
                let basis = basis
                    .iter()
                    .map(|v| v.iter().map(|f| f.map_nonzero(Elem::word)).collect())
                    .collect_vec();
                let levels = resolve(&ring.with_base(field), &shifts, &basis, control)?;
                (minimal_degrees(&field, &levels, control)?, Levels::Words(field, levels))
            }
            None => {
                let levels = resolve(&ring, &shifts, &basis, control)?;
                (minimal_degrees(ring.base(), &levels, control)?, Levels::Any(levels))
            }
        };
        Ok(Resolution { rings: [given.clone(), ring], levels, degrees, maps: OnceLock::new() })
    }

    /// Those of the generators of each free module.
    pub fn degrees(&self) -> &[Vec<i64>] {
        &self.degrees
    }

    /// The degree of each generator of some free modules, with the sign of its step. Their sum is the
    /// numerator of the Hilbert series.
    pub fn signed(degrees: &[Vec<i64>]) -> impl Iterator<Item = (i64, i64)> {
        let steps = degrees.iter().zip([1, -1].into_iter().cycle());
        steps.flat_map(|(all, sign)| all.iter().map(move |&degree| (degree, sign)))
    }

    /// The matrix of each map, whose rows are the images of the generators.
    pub fn maps(&self, control: &Control) -> Result<&Vec<Matrix<AnyPoly>>> {
        let [given, ring] = &self.rings;
        cached(&self.maps, || match &self.levels {
            Levels::Words(field, levels) => minimal_maps(
                &ring.with_base(*field),
                levels,
                |f| given.reorder(&f.map_nonzero(|&c| Elem::Word(c))),
                control,
            ),
            Levels::Any(levels) => minimal_maps(ring, levels, |f| given.reorder(f), control),
        })
    }

    /// Entry (i, j) counts the generators of module j in degree i + j + shift. The shift comes second.
    pub fn betti_table(&self, control: &Control) -> Result<(Vec<Vec<usize>>, i64)> {
        let slanted = || {
            self.degrees
                .iter()
                .enumerate()
                .flat_map(|(j, all)| all.iter().map(move |degree| (degree - j as i64, j)))
        };
        let (low, high) = slanted().map(|own| own.0).minmax().into_option().unwrap_or((0, 0));
        control
            .reserve((high - low) as f64 * self.degrees.len() as f64 * 64.0, "the Betti table")?;
        let mut table = vec![vec![0; self.degrees.len()]; (high - low) as usize + 1];
        slanted().for_each(|(row, j)| table[(row - low) as usize][j] += 1);
        Ok((table, low))
    }
}
