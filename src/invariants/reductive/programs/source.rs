//! The dimensions and the candidates that a search over programs asks for.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;
use rand::seq::SliceRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::covariant::{Covariant, Generator, Modular, Operation, Part, Recipe};
use super::families::highest_order;
use super::pool::{Pool, Tried};
use super::setting::{Leaf, Setting, Target};
use super::trial::MAX_DIMENSION;
use crate::arith::{Integer, Ring};
use crate::control::{Control, Result, Rng};
use crate::group::root_datum::Weight;
use crate::group::roots::subtract;
use crate::invariants::graded::{
    Dimensions, Grading, Multidegree, Source, Space, Step, Subalgebra, Values,
};
use crate::invariants::reductive::series::{Window, dimensions};
use crate::lattice::hilbert_basis;
use crate::linalg::{Matrix, SparseMatrix};
use crate::rep::{PolynomialCharacters, Triple};

type Words = FxHashMap<Vec<usize>, Arc<Covariant>>;

pub struct ProductSource {
    pub setting: Arc<Setting>,
    pub modular: Arc<Modular>,
    pub pool: Pool,
    /// The covariants of degree 1 of each block.
    pub linear: Vec<Vec<Arc<Covariant>>>,
    /// The generators of degree 1 that the search works modulo.
    pub set_aside: Vec<Generator>,
    /// The block whose highest-weight vector is one of those.
    pub divisor: Option<usize>,
    /// The size and the entries of the matrices, and the words in them that have been formed.
    matrices: Option<(usize, Words)>,
    /// For a diagonal torus, the exponents of the generators.
    monomials: Option<Vec<Vec<u32>>>,
    /// If the component of the identity is a torus, the highest degree of a generator for it.
    pub last_monomial: Option<u64>,
    characters: PolynomialCharacters,
    pieces: BTreeMap<u64, Dimensions>,
    /// If these are known, each generator lies in a piece that is at most one of them.
    corners: Option<Vec<Multidegree>>,
}

fn is_below(piece: &[u64], corner: &[u64]) -> bool {
    piece.iter().zip(corner).all(|(a, b)| a <= b)
}

/// The piece whose sum with `part` is `piece`.
pub fn cofactor(piece: &[u64], part: &[u64]) -> Option<Multidegree> {
    piece.iter().zip(part).map(|(all, part)| all.checked_sub(*part)).collect()
}

/// Whether the component of the identity acts as a torus.
fn is_torus(setting: &Setting) -> bool {
    setting.leaves().all(|leaf| leaf.forms[0].rows.len() == 1)
}

/// The matrices minus their traces, which the search has set aside.
fn traceless(modular: &Modular, n: usize, mut entries: SparseMatrix<u32>) -> SparseMatrix<u32> {
    let field = &modular.field;
    let share = field.inverse(&field.int(-(n as i64))).expect("the prime is large");
    let trace = entries.left_mul(field, &(0..n).map(|i| ((i * n + i) as u32, share)).collect_vec());
    for row in entries.rows.iter_mut().step_by(n + 1) {
        *row = crate::linalg::sparse_sum(field, [&row[..], &trace].concat());
    }
    entries
}

impl ProductSource {
    /// It gives `None` if the prime divides a denominator.
    pub fn new(
        setting: &Arc<Setting>,
        modular: Modular,
        rng: Rng,
        control: &Control,
    ) -> Result<Option<Self>> {
        let (modular, blocks) = (Arc::new(modular), setting.blocks.len());
        let covariant =
            |leaf: &Arc<Leaf>,
             block: usize,
             change: &dyn Fn(SparseMatrix<u32>) -> SparseMatrix<u32>| {
                let rows = modular.forms(leaf)?.map(|forms| modular.linear(&change(forms)));
                let recipe = Recipe::Linear(leaf.clone(), rows);
                Some(Arc::new(Covariant {
                    multidegree: setting.unit(block),
                    highest: leaf.highest.clone(),
                    recipe,
                }))
            };
        let generator = |covariant: Arc<Covariant>, part: Part| {
            let (piece, known, program) = Default::default();
            Generator { covariant, part, piece, modular: modular.clone(), known, program }
        };
        // The ring of highest-weight vectors is a domain, so dividing by a generator costs nothing
        // and leaves far smaller pieces.
        let size = |&block: &usize| setting.blocks[block][0].forms[0].rows.len();
        let divisor = if setting.target == Target::HighestWeights {
            (0..blocks).max_by_key(size)
        } else {
            None
        };
        let (mut linear, mut set_aside) = (vec![vec![]; blocks], Vec::new());
        for leaf in &setting.trivial {
            let Some(own) = covariant(leaf, usize::MAX, &|forms| forms) else { return Ok(None) };
            let is_imaginary = leaf.forms[0].is_zero();
            let part = if is_imaginary { Part::Imaginary } else { Part::Real };
            set_aside.push(generator(own, if setting.has_conjugates { part } else { Part::Whole }));
        }
        for (block, leaves) in setting.blocks.iter().enumerate() {
            for leaf in leaves {
                let restricted = |mut forms: SparseMatrix<u32>| {
                    forms.rows[0].retain(|_| divisor != Some(block));
                    forms
                };
                let Some(own) = covariant(leaf, block, &restricted) else { return Ok(None) };
                set_aside
                    .extend((divisor == Some(block)).then(|| generator(own.clone(), Part::Whole)));
                linear[block].push(own);
            }
        }
        let mut matrices = None;
        if let Some((n, leaves)) = setting.matrices.as_ref().filter(|_| divisor.is_none()) {
            let word = |(block, leaf)| {
                Some((
                    vec![block],
                    covariant(leaf, block, &|forms| traceless(&modular, *n, forms))?,
                ))
            };
            matrices =
                leaves.iter().enumerate().map(word).collect::<Option<_>>().map(|words| (*n, words));
        }
        let mut monomials = None;
        if is_torus(setting) && blocks > 0 {
            let rows = setting
                .leaves()
                .map(|leaf| leaf.highest.iter().map(|&a| Integer::from(a)).collect());
            monomials =
                Some(hilbert_basis(&Matrix::from_rows(setting.datum().rank, rows), control)?);
        }
        let degree = |exponents: &Vec<u32>| exponents.iter().map(|&e| u64::from(e)).sum();
        let last_monomial = monomials.as_ref().map(|all| all.iter().map(degree).max().unwrap_or(0));
        let monomials = monomials.filter(|_| !setting.has_conjugates && setting.cosets.len() == 1);
        let weights = (0..blocks).map(|block| setting.cosets[0].weights(block)).collect();
        Ok(Some(ProductSource {
            pool: Pool::new(setting, &modular, &linear, rng),
            characters: PolynomialCharacters::new(setting.datum().rank, weights),
            setting: setting.clone(),
            modular,
            linear,
            set_aside,
            divisor,
            matrices,
            monomials,
            last_monomial,
            pieces: BTreeMap::new(),
            corners: None,
        }))
    }

    pub fn grading(&self) -> Grading {
        let has_labels = self.setting.target == Target::HighestWeights;
        Grading::of_functions(
            self.linear.len(),
            if has_labels { self.setting.datum().labels().len() } else { 0 },
        )
    }

    /// Whether the generators are read off a Hilbert basis.
    pub fn has_monomials(&self) -> bool {
        self.monomials.is_some()
    }

    /// From now on only these pieces and those below them are spanned. It returns their last degree,
    /// or `None` if one is too large even modulo a few invariants.
    pub fn confine(
        &mut self,
        pieces: BTreeSet<Multidegree>,
        control: &Control,
    ) -> Result<Option<u64>> {
        let (blocks, mut corners) = (self.linear.len(), Vec::<Multidegree>::new());
        // In decreasing lex order, a piece comes before all that are below it.
        for piece in pieces.into_iter().rev() {
            if corners.iter().any(|corner| is_below(&piece, corner)) {
                continue;
            }
            let (multidegree, highest) = (&piece[..blocks], self.highest_weight(&piece));
            let parts = self.characters.of(multidegree, control)?.decompose(self.setting.datum());
            if parts.iter().any(|part| part.0 == highest && part.1 > 4 * MAX_DIMENSION as u128) {
                return Ok(None);
            }
            corners.push(piece);
        }
        let last = corners.iter().map(|piece| piece[..blocks].iter().sum()).max();
        self.pieces.clear();
        self.corners = Some(corners);
        Ok(Some(last.unwrap_or(0)))
    }

    pub fn is_needed(&self, piece: &[u64]) -> bool {
        self.corners.as_ref().is_none_or(|all| all.iter().any(|corner| is_below(piece, corner)))
    }

    /// That of the covariants in a piece.
    fn highest_weight(&self, piece: &[u64]) -> Weight {
        let datum = self.setting.datum();
        let mut highest = datum.zero();
        for (place, &label) in datum.labels().into_iter().zip(&piece[self.linear.len()..]) {
            highest[place] = label as i32;
        }
        highest
    }

    /// The pieces of a degree that are needed, and not zero.
    pub fn pieces(&mut self, degree: u64, control: &Control) -> Result<&Dimensions> {
        if self.pieces.contains_key(&degree) || self.linear.is_empty() || self.monomials.is_some() {
            return Ok(self.pieces.entry(degree).or_default());
        }
        let setting = &self.setting;
        let mut pieces: Dimensions = if setting.target == Target::HighestWeights {
            self.weighted_pieces(degree, control)?
        } else {
            let cap = |block| if setting.is_type_block(block) { 1 } else { degree };
            let window = Window { caps: (0..self.linear.len()).map(cap).collect(), total: degree };
            let all = dimensions(&setting.cosets, &window, control)?.into_iter();
            all.filter(|(piece, _)| {
                piece.iter().sum::<u64>() == degree && setting.degree_in_type(piece) <= 1
            })
            .map(|(piece, count)| (piece, count.to_usize().unwrap_or(usize::MAX).min(1 << 40)))
            .collect()
        };
        pieces.retain(|(piece, _)| self.is_needed(piece));
        Ok(self.pieces.entry(degree).or_insert(pieces))
    }

    fn weighted_pieces(&mut self, degree: u64, control: &Control) -> Result<Dimensions> {
        let (setting, mut pieces) = (self.setting.clone(), Vec::new());
        let (datum, limit) = (setting.datum(), highest_order(&setting).unwrap_or(i32::MAX));
        let (labels, divisor) = (datum.labels(), self.divisor.expect("there is a block"));
        for multidegree in Grading::of_functions(self.linear.len(), 0).pieces(degree, control)? {
            let all = self.characters.of(&multidegree, control)?.decompose(datum);
            let mut counts: BTreeMap<Weight, u128> = all.into_iter().collect();
            if multidegree[divisor] > 0 {
                let mut lower = multidegree.clone();
                lower[divisor] -= 1;
                for (highest, count) in self.characters.of(&lower, control)?.decompose(datum) {
                    *counts
                        .entry(subtract(&highest, -1, &self.linear[divisor][0].highest))
                        .or_default() -= count;
                }
            }
            for (highest, count) in
                counts.into_iter().filter(|(w, count)| *count > 0 && w.iter().all(|&a| a <= limit))
            {
                let piece = multidegree
                    .iter()
                    .copied()
                    .chain(labels.iter().map(|&place| highest[place] as u64));
                pieces.push((piece.collect(), count.min(1 << 40) as usize));
            }
        }
        Ok(pieces)
    }

    fn generator(
        &self,
        covariant: Arc<Covariant>,
        part: Part,
        piece: Multidegree,
        known: Values,
    ) -> Generator {
        Generator {
            covariant,
            part,
            piece,
            modular: self.modular.clone(),
            known,
            program: Arc::default(),
        }
    }

    /// The product of the powers of the variables of a torus, by halving the exponents.
    fn monomial(&mut self, exponents: &[u32]) -> Arc<Covariant> {
        let mut half = exponents.iter().map(|e| e / 2).collect_vec();
        let Some(first) = exponents.iter().position(|&e| e > 0) else {
            unreachable!("it is not 1")
        };
        if exponents.iter().sum::<u32>() == 1 {
            return self.linear[first][0].clone();
        }
        let is_square = exponents.iter().all(|e| e % 2 == 0);
        if !is_square {
            half.fill(0);
            half[exponents.iter().position(|e| e % 2 == 1).expect("one is odd")] = 1;
        }
        let left = self.monomial(&half);
        let rest = exponents.iter().zip(&half).map(|(e, h)| e - h).collect_vec();
        let right = if is_square { left.clone() } else { self.monomial(&rest) };
        let result = subtract(&left.highest, -1, &right.highest);
        let triple = Triple {
            left: left.highest.clone(),
            right: right.highest.clone(),
            result,
            copy: 0,
            is_top_only: false,
        };
        self.pool.product([&left, &right], Operation::Coupling(triple))
    }

    /// The product of some matrices, or its trace.
    fn word(&mut self, letters: &[usize], is_trace: bool) -> Arc<Covariant> {
        let (n, known) = self.matrices.as_ref().expect("the blocks are matrices");
        if let Some(known) = known.get(letters).filter(|_| !is_trace) {
            return known.clone();
        }
        let operation = if is_trace { Operation::Trace(*n) } else { Operation::MatrixProduct(*n) };
        let (left, right) = letters.split_at(letters.len().div_ceil(2));
        let [left, right] = [left, right].map(|half| self.word(half, false));
        let product = self.pool.product([&left, &right], operation);
        if !is_trace && let Some((_, known)) = &mut self.matrices {
            known.insert(letters.to_vec(), product.clone());
        }
        product
    }

    /// The traces of up to `count` untried words, each as the least of its rotations.
    fn traces(
        &mut self,
        multidegree: &[u64],
        count: usize,
        tried: &mut FxHashSet<Vec<usize>>,
    ) -> Vec<Arc<Covariant>> {
        let mut letters = multidegree
            .iter()
            .enumerate()
            .flat_map(|(b, &d)| std::iter::repeat_n(b, d as usize))
            .collect_vec();
        let mut words = Vec::new();
        for _ in 0..8 * count + 32 {
            letters.shuffle(&mut self.pool.rng);
            let rotations = (0..letters.len()).map(|k| [&letters[k..], &letters[..k]].concat());
            words.extend(
                rotations
                    .min()
                    .filter(|word| words.len() < count + 8 && tried.insert(word.clone())),
            );
        }
        // Words with few changes of letter read best.
        crate::arith::sorting::sort_by_key(&mut words, |word| {
            (word.iter().dedup().count(), word.clone())
        });
        words.iter().map(|word| self.word(word, true)).collect()
    }

    /// Inserts the functions that some covariants give, and returns those that raised the rank.
    fn insert(
        &self,
        covariants: &[Arc<Covariant>],
        piece: &[u64],
        space: &mut Space,
        control: &Control,
    ) -> Result<Vec<Generator>> {
        if covariants.is_empty() {
            return Ok(vec![]);
        }
        let parts = if self.setting.has_conjugates {
            &[Part::Real, Part::Imaginary][..]
        } else {
            &[Part::Whole]
        };
        let all = covariants.iter().cartesian_product(parts).collect_vec();
        let functions = all.iter().map(|(covariant, part)| (&***covariant, **part)).collect_vec();
        let values =
            self.modular.values(&functions, space.samples().expect("it has points").coordinates());
        let raised = space.insert_values(values.clone(), control)?.into_iter();
        Ok(raised
            .map(|k| self.generator(all[k].0.clone(), *all[k].1, piece.to_vec(), values[k].clone()))
            .collect())
    }
}

impl Source<Generator> for ProductSource {
    fn step(
        &mut self,
        degree: u64,
        _: &mut Subalgebra,
        control: &Control,
    ) -> Result<Step<Generator>> {
        let Some(monomials) = self.monomials.clone() else {
            return Ok(Step::Span(self.pieces(degree, control)?.clone()));
        };
        let mut found = Vec::new();
        for exponents in monomials {
            let piece = exponents.iter().map(|&e| u64::from(e)).collect_vec();
            if piece.iter().sum::<u64>() == degree && self.setting.degree_in_type(&piece) <= 1 {
                let covariant = self.monomial(&exponents);
                found.push(self.generator(covariant, Part::Whole, piece, vec![]));
            }
        }
        Ok(Step::Found(found))
    }

    fn candidates(
        &mut self,
        piece: &[u64],
        space: &mut Space,
        control: &Control,
    ) -> Result<Vec<Generator>> {
        /// So many levels without a module that was too large mean that the points are at fault.
        const PATIENCE: usize = 12;
        let (multidegree, highest) = (&piece[..self.linear.len()], self.highest_weight(piece));
        if multidegree.iter().sum::<u64>() == 1 {
            let leaves = self
                .linear
                .iter()
                .flatten()
                .filter(|own| own.multidegree == multidegree && own.highest == highest);
            return self.insert(&leaves.cloned().collect_vec(), piece, space, control);
        }
        let (mut found, mut words) = (Vec::new(), FxHashSet::default());
        while self.matrices.is_some() && space.missing() > 0 {
            let traces = self.traces(multidegree, space.missing() + words.len() / 4, &mut words);
            if traces.is_empty() {
                break;
            }
            found.extend(self.insert(&traces, piece, space, control)?);
        }
        let (mut level, mut failures, mut tried) = (0, 0, Tried::default());
        while space.missing() > 0 && level <= self.pool.crowded_level + PATIENCE {
            let count = (space.missing() + 1 + 8 * failures).min(256);
            let products =
                self.pool.draw(level, (multidegree, &highest), (count, &mut tried), control)?;
            let new = self.insert(&products, piece, space, control)?;
            failures = if new.is_empty() { failures + 1 } else { 0 };
            if failures == 4 {
                (level, failures) = (level + 1, 0);
            }
            found.extend(new);
        }
        Ok(found)
    }
}
