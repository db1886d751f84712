//! The point groups by Schoenflies's symbols, and their real irreducible modules by Mulliken's labels.
//!
//! The main axis is z. A perpendicular twofold axis is x, and a vertical mirror is the plane xz. The
//! cubic groups have their twofold or fourfold axes along the coordinates, and the icosahedral ones
//! have a second fivefold axis in the plane xz.

use itertools::Itertools;

use super::class_function::{cyclotomic, root_of_unity};
use super::{Characters, FiniteModule};
use crate::arith::Ring;
use crate::control::{Control, Error, Result};
use crate::group::MatrixGroup;
use crate::linalg::Matrix;
use crate::poly::{AnyRing, Elem};

const MAX_AXIS: usize = 360;

/// The generators before any that is central.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Core {
    /// A turn about z of this order, perhaps times the horizontal mirror; and then perhaps the
    /// twofold axis x, with -1, or the mirror xz, with 1.
    Axial {
        order: usize,
        is_improper: bool,
        flip: Option<i64>,
    },
    /// The twofold axis z and a threefold axis; and then perhaps the fourfold axis z, with 1, or that
    /// times the horizontal mirror, with -1.
    Cubic(Option<i64>),
    Icosahedral,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Central {
    Inversion,
    Mirror,
}

pub struct PointGroup {
    core: Core,
    central: Option<Central>,
    field: AnyRing,
}

fn integers<const N: usize>(field: &AnyRing, rows: &[[i64; N]]) -> Matrix<Elem> {
    Matrix::from_fn(rows.len(), N, |i, j| field.int(rows[i][j]))
}

fn diagonal(field: &AnyRing, entries: &[i64]) -> Matrix<Elem> {
    Matrix::diagonal(field, &entries.iter().map(|&c| field.int(c)).collect_vec())
}

/// The rotation of the plane by so many parts of a whole turn.
fn rotation(field: &AnyRing, parts: usize, whole: usize) -> Matrix<Elem> {
    if (4 * parts).is_multiple_of(whole) {
        return integers(field, &[[0, 1], [-1, 0]]).pow(field, &(4 * parts / whole).into());
    }
    let (root, inverse) =
        (root_of_unity(field, parts, whole), root_of_unity(field, whole - parts, whole));
    let cosine = field.exact_quotient(&field.add(&root, &inverse), &field.int(2));
    let sine = field.exact_quotient(&field.sub(&root, &cosine), &root_of_unity(field, 1, 4));
    Matrix::new(2, 2, vec![cosine.clone(), sine.clone(), field.neg(&sine), cosine])
}

impl PointGroup {
    pub fn named(name: &str) -> Result<Self> {
        use Central::{Inversion, Mirror};
        let axial = |order, is_improper, flip| Core::Axial { order, is_improper, flip };
        let digits = name.trim_matches(|c: char| !c.is_ascii_digit());
        let n: usize = digits.parse().unwrap_or(0);
        if n > MAX_AXIS {
            return Err(Error::limit(format!(
                "the order of the main axis is limited to {MAX_AXIS}"
            )));
        }
        let (is_even, horizontal) =
            (n.is_multiple_of(2), Some(if n.is_multiple_of(2) { Inversion } else { Mirror }));
        let (core, central) = match (
            name.split_once(digits).filter(|_| n > 0).unwrap_or((name, "?")),
            n,
        ) {
            (("Cs", "?"), _) => (axial(1, false, None), Some(Mirror)),
            (("Ci", "?"), _) => (axial(1, false, None), Some(Inversion)),
            (("T", "?"), _) => (Core::Cubic(None), None),
            (("Th", "?"), _) => (Core::Cubic(None), Some(Inversion)),
            (("Td", "?"), _) => (Core::Cubic(Some(-1)), None),
            (("O", "?"), _) => (Core::Cubic(Some(1)), None),
            (("Oh", "?"), _) => (Core::Cubic(Some(1)), Some(Inversion)),
            (("I", "?"), _) => (Core::Icosahedral, None),
            (("Ih", "?"), _) => (Core::Icosahedral, Some(Inversion)),
            (("C", ""), _) => (axial(n, false, None), None),
            (("C", "v"), 2..) => (axial(n, false, Some(1)), None),
            (("C", "h"), _) => (axial(n, false, None), horizontal),
            (("C", "i"), _) if !is_even => (axial(n, false, None), Some(Inversion)),
            (("S", ""), _) if !is_even => (axial(n, false, None), Some(Mirror)),
            (("S", ""), _) if n % 4 == 2 => (axial(n / 2, false, None), Some(Inversion)),
            (("S", ""), _) => (axial(n, true, None), None),
            (("D", ""), 2..) => (axial(n, false, Some(-1)), None),
            (("D", "h"), 2..) => (axial(n, false, Some(-1)), horizontal),
            (("D", "d"), 2..) if is_even => (axial(2 * n, true, Some(-1)), None),
            (("D", "d"), 2..) => (axial(n, false, Some(-1)), Some(Inversion)),
            _ => {
                return Err(Error::invalid(format!(
                    "there is no point group \"{name}\": the symbols are Cs, Ci, T, Th, Td, O, Oh, I, Ih, and with a number for n, Cn, Cnv, Cnh, Sn, Dn, Dnh and Dnd"
                )));
            }
        };
        let field = match core {
            Core::Axial { order, .. } if 4 % order != 0 => cyclotomic(num_integer::lcm(order, 4))?,
            Core::Icosahedral => cyclotomic(20)?,
            _ => AnyRing::rationals(),
        };
        Ok(PointGroup { core, central, field })
    }

    /// The one with just the generators of this group.
    pub fn recognized(group: &MatrixGroup) -> Result<Option<Self>> {
        if group.degree() != 3 || group.ring().cyclotomic_order().is_none() {
            return Ok(None);
        }
        let order = group.order()?.to_usize().unwrap_or(0);
        let axes =
            [1, 2, 4].into_iter().map(|part| order / part).filter(|n| (1..=MAX_AXIS).contains(n));
        let axial = axes
            .cartesian_product(["C?", "C?v", "C?h", "S?", "D?", "D?h", "D?d"])
            .map(|(n, form)| form.replace('?', &n.to_string()));
        let names =
            ["T", "Th", "Td", "O", "Oh", "I", "Ih"].map(String::from).into_iter().chain(axial);
        let mut groups = names.filter_map(|name| PointGroup::named(&name).ok());
        Ok(groups.find(|own| own.field == *group.ring() && own.generators() == group.generators()))
    }

    /// The icosahedral rotations, where the fivefold axis turns by so many fifths.
    fn icosahedral(&self, fifths: usize) -> Vec<Matrix<Elem>> {
        let (field, turn) = (&self.field, rotation(&self.field, fifths, 5));
        let root_of_five = field.add(&field.mul(&turn[(0, 0)], &field.int(4)), &field.one());
        let mut half_turn = integers(field, &[[-1, 0, 2], [0, 0, 0], [2, 0, 1]])
            .map(|c| field.exact_quotient(c, &root_of_five));
        half_turn[(1, 1)] = field.int(-1);
        vec![turn.diagonal_join(field, &diagonal(field, &[1])), half_turn]
    }

    fn core_generators(&self) -> Vec<Matrix<Elem>> {
        let field = &self.field;
        let turn = |order: usize, sign: i64| {
            rotation(field, 1 % order, order).diagonal_join(field, &diagonal(field, &[sign]))
        };
        match self.core {
            Core::Axial { order, is_improper, flip } => {
                [turn(order, if is_improper { -1 } else { 1 })]
                    .into_iter()
                    .chain(flip.map(|sign| diagonal(field, &[1, -1, sign])))
                    .collect()
            }
            Core::Cubic(fourfold) => {
                let cycle = integers(field, &[[0, 1, 0], [0, 0, 1], [1, 0, 0]]);
                [turn(2, 1), cycle].into_iter().chain(fourfold.map(|sign| turn(4, sign))).collect()
            }
            Core::Icosahedral => self.icosahedral(1),
        }
    }

    fn generators(&self) -> Vec<Matrix<Elem>> {
        let central = self.central.map(|own| {
            diagonal(&self.field, if own == Central::Mirror { &[1, 1, -1] } else { &[-1; 3] })
        });
        self.core_generators().into_iter().chain(central).collect()
    }

    pub fn group(&self) -> Result<MatrixGroup> {
        MatrixGroup::new(&self.field, 3, self.generators())
    }

    fn axial_modules(
        &self,
        order: usize,
        is_improper: bool,
        flip: Option<i64>,
    ) -> Vec<(String, Vec<Matrix<Elem>>)> {
        let (field, count) = (&self.field, 1 + usize::from(flip.is_some()));
        let lines: &[(&str, [i64; 2])] = match flip {
            Some(-1) if order == 2 && !is_improper => {
                &[("A", [1, 1]), ("B1", [1, -1]), ("B2", [-1, -1]), ("B3", [-1, 1])]
            }
            Some(_) => &[("A1", [1, 1]), ("A2", [1, -1]), ("B1", [-1, 1]), ("B2", [-1, -1])],
            None => &[("A", [1, 1]), ("B", [-1, 1])],
        };
        let lines = lines.iter().filter(|(_, signs)| signs[0] == 1 || order.is_multiple_of(2));
        let lines = lines.map(|(label, signs)| {
            (
                label.to_string(),
                signs[..count].iter().map(|&sign| diagonal(field, &[sign])).collect(),
            )
        });
        let plane = |k: usize| {
            let label = if order <= 4 { "E".into() } else { format!("E{k}") };
            (label, [rotation(field, k, order), diagonal(field, &[1, -1])][..count].to_vec())
        };
        lines.chain((1..order.div_ceil(2)).map(plane)).collect()
    }

    /// The matrices of the core's generators on each of its modules.
    fn core_modules(&self, control: &Control) -> Result<Vec<(String, Vec<Matrix<Elem>>)>> {
        if let Core::Axial { order, is_improper, flip } = self.core {
            return Ok(self.axial_modules(order, is_improper, flip));
        }
        let (field, generators) = (&self.field, self.core_generators());
        let group = MatrixGroup::new(field, 3, generators.clone())?.action()?.perms().clone();
        let vectors = FiniteModule::of(&group, field, 3, generators.clone());
        // On x^2, xy, xz, y^2, yz and z^2.
        let harmonic = integers(
            field,
            &[
                [-1, 0, 0, -1, 0, 2],
                [1, 0, 0, -1, 0, 0],
                [0, 1, 0, 0, 0, 0],
                [0, 0, 1, 0, 0, 0],
                [0, 0, 0, 0, 1, 0],
            ],
        );
        let quadratic = |count: usize| {
            Ok::<_, Error>(
                vectors
                    .power(2, false, control)?
                    .restricted(&harmonic.block((0, 0), count, 6))
                    .matrices
                    .to_vec(),
            )
        };
        let times = |matrices: &[Matrix<Elem>], last: i64| {
            let signs = [1, 1, last].map(|sign| field.int(sign));
            matrices.iter().zip(signs).map(|(g, sign)| g.scale(field, &sign)).collect_vec()
        };
        let ones = vec![diagonal(field, &[1]); generators.len()];
        let modules = match self.core {
            Core::Cubic(None) => vec![("A", ones), ("E", quadratic(2)?), ("T", generators)],
            Core::Cubic(Some(sign)) => vec![
                ("A1", ones.clone()),
                ("A2", times(&ones, -1)),
                ("E", quadratic(2)?),
                ("T1", times(&generators, sign)),
                ("T2", times(&generators, -sign)),
            ],
            _ => {
                let fourth = Characters::new(&group)?
                    .irreducibles(control)?
                    .swap_remove(3)
                    .realized(false, control)?
                    .over(field)?;
                vec![
                    ("A", ones),
                    ("T1", generators),
                    ("T2", self.icosahedral(2)),
                    ("G", fourth.matrices.to_vec()),
                    ("H", quadratic(5)?),
                ]
            }
        };
        Ok(modules.into_iter().map(|(label, matrices)| (label.to_owned(), matrices)).collect())
    }

    /// Each label, with the matrices of the generators.
    pub fn modules(&self, control: &Control) -> Result<Vec<(String, Vec<Matrix<Elem>>)>> {
        let modules = self.core_modules(control)?;
        let Some(central) = self.central else { return Ok(modules) };
        let parities = if central == Central::Inversion {
            [("g", 1), ("u", -1)]
        } else {
            [("'", 1), ("''", -1)]
        };
        let extended = |((suffix, sign), (label, matrices)): (_, &(String, Vec<Matrix<Elem>>))| {
            let scalar = diagonal(&self.field, &vec![sign; matrices[0].rows()]);
            (format!("{label}{suffix}"), [&matrices[..], &[scalar]].concat())
        };
        Ok(parities.into_iter().cartesian_product(&modules).map(extended).collect())
    }
}
