//! From a generator that was found modulo a prime to an exact program.
//!
//! Each map is scaled to coprime integers, which changes no rank. A complex covariant becomes its
//! real and imaginary parts, and only the entries that the result needs are kept.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::covariant::{Covariant, Generator, Operation, Part, Recipe, matrix_product};
use super::formula::formula;
use super::setting::Setting;
use crate::arith::{Integer, Rational, Rationals, Ring, sorting};
use crate::control::{Control, Result, cached};
use crate::invariants::program::{Program, Sum};
use crate::linalg::{SparseMatrix, sparse_sum};
use crate::poly::{AnyPolyRing, Elem};
use crate::rep::{ClebschGordan, Coupling};

pub struct Compiler {
    setting: Arc<Setting>,
    polys: AnyPolyRing,
    maps: ClebschGordan<Rationals>,
    couplings: FxHashMap<Operation, Coupling<Integer>>,
}

/// The factor that makes some numbers coprime integers.
fn primitive_scale<'a>(all: impl Iterator<Item = &'a Rational> + Clone) -> Rational {
    let content = all.clone().fold(Integer::ZERO, |gcd, c| gcd.gcd(c.numerator()));
    Rational::new(Rational::common_denominator(all), content)
}

/// An entry of a covariant: its address, the row, and 1 for the imaginary part.
type Entry = (usize, u32, usize);

impl Compiler {
    pub fn new(setting: &Arc<Setting>, polys: &AnyPolyRing) -> Self {
        let maps = ClebschGordan::new(
            Rationals,
            |_, c| Some(c.clone()),
            setting.representation.modules.clone(),
        );
        Compiler {
            setting: setting.clone(),
            polys: polys.clone(),
            maps,
            couplings: FxHashMap::default(),
        }
    }

    fn coupling(&mut self, operation: &Operation) -> &Coupling<Integer> {
        let maps = &mut self.maps;
        self.couplings.entry(operation.clone()).or_insert_with(|| match operation {
            Operation::MatrixProduct(n) => matrix_product(*n, false, Integer::ONE),
            Operation::Trace(n) => matrix_product(*n, true, Integer::ONE),
            Operation::Coupling(triple) => {
                let exact = maps.coupling(triple);
                let scale = primitive_scale(exact.iter().flatten().map(|term| &term.2));
                let term =
                    |(i, j, c): &(u32, u32, Rational)| (*i, *j, (c * &scale).numerator().clone());
                exact.iter().map(|row| row.iter().map(term).collect()).collect()
            }
        })
    }

    pub fn program(&mut self, generator: &Generator, control: &Control) -> Result<Arc<Program>> {
        cached(&generator.program, || {
            control.report(
                "Invariants",
                format!("building a program of degree {}", generator.covariant.degree().max(1)),
            )?;
            let (root, part) = (&*generator.covariant, generator.part);
            let (forms, sums) = self.registers(root, part);
            let views = self.setting.representation.components(control)?.to_vec();
            let (text, terms) =
                (formula(&self.setting, root, part), self.setting.terms(&root.multidegree));
            let mut program = Program::new(&self.polys, (views, forms), sums, text, terms)?;
            program.normalize(control)?;
            Ok(Arc::new(program))
        })
        .cloned()
    }

    fn registers(&mut self, root: &Covariant, part: Part) -> (SparseMatrix<Elem>, Vec<Sum>) {
        let (nodes, field) = (Covariant::closure([root]), self.polys.base().clone());
        let sides = 1 + usize::from(part != Part::Whole);
        let mut needed = rustc_hash::FxHashSet::<Entry>::from_iter([(
            root.address(),
            0,
            usize::from(part == Part::Imaginary),
        )]);
        let mut products = Vec::new();
        for node in nodes.iter().rev() {
            let Recipe::Product([a, b], operation, _) = &node.recipe else { continue };
            for ((row, terms), side) in
                (0..).zip(self.coupling(operation)).cartesian_product(0..sides)
            {
                if !needed.contains(&(node.address(), row, side)) {
                    continue;
                }
                let mut sum = Vec::new();
                for ((i, j, c), left) in terms.iter().cartesian_product(0..sides) {
                    let c = if left == 1 && side == 0 { -c } else { c.clone() };
                    sum.push(((a.address(), *i, left), (b.address(), *j, left ^ side), c));
                }
                needed.extend(sum.iter().flat_map(|term| [term.0, term.1]));
                products.push(((node.address(), row, side), sum));
            }
        }
        // An entry that is zero gets no register.
        let (mut places, mut forms) =
            (FxHashMap::<Entry, u32>::default(), SparseMatrix::zero(0, self.polys.variables()));
        for node in &nodes {
            let Recipe::Linear(leaf, _) = &node.recipe else { continue };
            let scale = primitive_scale(
                leaf.forms.iter().flat_map(|part| part.rows.iter().flatten()).map(|entry| &entry.1),
            );
            let form = |row: usize, side: usize, unit: &Elem| {
                let entry = |(j, c): &(u32, Rational)| {
                    (*j, field.mul(unit, &field.integer((c * &scale).numerator())))
                };
                leaf.forms[side].rows[row].iter().map(entry).collect_vec()
            };
            for (row, side) in (0..leaf.forms[0].rows.len()).cartesian_product(0..sides) {
                let (entry, mut terms) =
                    ((node.address(), row as u32, side), form(row, side, &field.one()));
                if part == Part::Whole && !leaf.forms[1].is_zero() {
                    terms.extend(form(
                        row,
                        1,
                        &field.cyclotomic_root(4).expect("the field was chosen so"),
                    ));
                }
                if needed.contains(&entry) && !terms.is_empty() {
                    places.insert(entry, forms.rows.len() as u32);
                    forms.rows.push(sparse_sum(&field, terms));
                }
            }
        }
        let mut sums = Vec::new();
        for (entry, terms) in products.into_iter().rev() {
            let term =
                |(a, b, c): (Entry, Entry, Integer)| Some((*places.get(&a)?, *places.get(&b)?, c));
            let sum = merged(terms.into_iter().filter_map(term).collect());
            if !sum.is_empty() {
                places.insert(entry, (forms.rows.len() + sums.len()) as u32);
                sums.push(sum);
            }
        }
        (forms, sums)
    }
}

/// The terms in order, with those of one product joined.
fn merged(mut terms: Sum) -> Sum {
    terms.iter_mut().for_each(|(i, j, _)| (*i, *j) = ((*i).min(*j), (*i).max(*j)));
    sorting::sort_by_key(&mut terms, |term| (term.0, term.1));
    let join = |same: &[(u32, u32, Integer)]| {
        (same[0].0, same[0].1, same.iter().map(|term| term.2.clone()).sum::<Integer>())
    };
    terms
        .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
        .map(join)
        .filter(|term| !term.2.is_zero())
        .collect()
}
