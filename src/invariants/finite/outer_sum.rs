//! Sums of outer products of vectors in characteristic 0, in machine words while the entries are
//! small integers or small integer polynomials in the generator of a number field.

use itertools::Itertools;

use crate::arith::{Integer, Ring};
use crate::poly::{AnyRing, Elem};

/// Products of two coordinates then take 96 bits, and 2^31 of them fit in a sum.
const COORDINATE_BITS: u64 = 48;

pub struct OuterSum<'a> {
    field: &'a AnyRing,
    /// The part that did not fit in words, row by row.
    entries: Vec<Elem>,
    /// The rest, for each power of the generator.
    planes: Vec<Vec<i128>>,
}

/// The coordinates of the entries, for each power of the generator.
fn planes(vector: &[Elem]) -> Option<Vec<Vec<i64>>> {
    let mut planes = Vec::new();
    for (place, a) in vector.iter().enumerate() {
        let coordinates = match a {
            Elem::Dense(coordinates) => coordinates.as_slice(),
            _ => std::slice::from_ref(a),
        };
        planes.resize_with(planes.len().max(coordinates.len()), || vec![0; vector.len()]);
        for (plane, c) in planes.iter_mut().zip(coordinates) {
            let Elem::Rational(q) = c else { return None };
            plane[place] = q.to_integer().filter(|n| n.bits() <= COORDINATE_BITS)?.to_i64()?;
        }
    }
    Some(planes)
}

impl<'a> OuterSum<'a> {
    pub fn zero(field: &'a AnyRing, size: usize) -> Self {
        OuterSum { field, entries: vec![field.zero(); size], planes: vec![] }
    }

    pub fn add(&mut self, column: &[Elem], row: &[Elem]) {
        let (field, size) = (self.field, self.entries.len());
        let Some((lefts, rights)) = planes(column).and_then(|lefts| Some((lefts, planes(row)?)))
        else {
            for (a, sums) in column.iter().zip(self.entries.chunks_mut(row.len())) {
                for (sum, b) in sums.iter_mut().zip(row).filter(|(_, b)| !field.is_zero(b)) {
                    if field.is_one(a) {
                        field.add_assign(sum, b)
                    } else {
                        field.add_mul(sum, a, b)
                    }
                }
            }
            return;
        };
        for ((i, left), (j, right)) in
            lefts.iter().enumerate().cartesian_product(rights.iter().enumerate())
        {
            self.planes.resize_with(self.planes.len().max(i + j + 1), || vec![0; size]);
            let rows = left.iter().zip(self.planes[i + j].chunks_mut(row.len()));
            for (&a, sums) in rows.filter(|(a, _)| **a != 0) {
                sums.iter_mut().zip(right).for_each(|(s, &b)| *s += i128::from(a) * i128::from(b));
            }
        }
    }

    /// Row by row.
    pub fn entries(self) -> Vec<Elem> {
        let OuterSum { field, mut entries, planes } = self;
        for (plane, k) in planes.into_iter().zip(0..) {
            let power = if k == 0 { field.one() } else { field.pow(&field.generator(0), k) };
            for (entry, word) in entries.iter_mut().zip(plane).filter(|(_, word)| *word != 0) {
                field.add_mul(entry, &power, &field.integer(&Integer::from(word)));
            }
        }
        entries
    }
}
