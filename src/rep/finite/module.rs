//! A module of a finite group, as the matrices of its generators.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::class_function::{cyclotomic, prime_with_roots, residues, root_of_unity};
use super::{Characters, ClassFunction};
use crate::arith::sorting;
use crate::arith::{Integer, Ring, primes};
use crate::control::{Control, Error, Result, cached};
use crate::groebner::Ideal;
use crate::group::{Cosets, Homomorphism, MatrixGroup, Perm, PermGroup, fixed_vectors};
use crate::linalg::{Matrix, SparseMatrix};
use crate::poly::{AnyPoly, AnyRing, Elem, ExtensionKind, RingKind, monomial, span};
use crate::rep::powers::{exterior_power, symmetric_power};

#[derive(Clone)]
pub struct FiniteModule {
    pub group: PermGroup,
    pub field: AnyRing,
    pub dimension: usize,
    /// One for each generator of the group.
    pub matrices: Arc<[Matrix<Elem>]>,
    /// The dimensions of the modules that it was made a direct sum of.
    blocks: Vec<usize>,
    /// The group of the matrices, and the map to its permutations.
    image: Arc<OnceLock<(MatrixGroup, Homomorphism)>>,
}

fn reserve(dimension: f64, group: &PermGroup, control: &Control) -> Result<()> {
    control.reserve(
        dimension.powi(2) * 64.0 * (1 + group.generators().len()) as f64,
        "the matrices of the module",
    )
}

/// That of the field with a square root of the squarefree d.
fn discriminant(d: &Integer) -> Integer {
    d * Integer::from(if d.mod_u32(4) == 1 { 1 } else { 4 })
}

/// A cyclotomic field with a square root of the squarefree d. Gauss's sum gives the one that is
/// positive, or a positive multiple of i.
fn square_root(d: &Integer) -> Result<(AnyRing, Elem)> {
    let discriminant = discriminant(d);
    let factor = if discriminant == *d { 1 } else { 2 };
    let order = discriminant.abs().to_usize().unwrap_or(usize::MAX);
    let field = cyclotomic(order)?;
    let term = |k: usize| {
        field.mul(
            &field.int(primes::kronecker(&discriminant, &k.into()).into()),
            &root_of_unity(&field, k, order),
        )
    };
    let root = field.exact_quotient(&field.sum((1..order).map(term)), &field.int(factor));
    Ok((field, root))
}

/// A cyclotomic number as an element of a quadratic field, by the embedding that characters use.
fn in_quadratic(target: &AnyRing, source: &AnyRing, c: &Elem) -> Option<Elem> {
    let RingKind::Extension(_, ExtensionKind::Quadratic(d)) = target.kind() else { return None };
    // Unless the discriminant divides the order, the two fields share only Q.
    discriminant(d).divides(&Integer::from(source.cyclotomic_order()?)).then_some(())?;
    let (own, root) = square_root(d).ok()?;
    let (joint, q) = (own.common(source)?, AnyRing::rationals());
    let (c, root) = (joint.coerce(source, c)?, joint.coerce(&own, &root)?);
    let mut pairs = joint.coordinates(&c).into_iter().zip(joint.coordinates(&root)).skip(1);
    let b =
        pairs.find_map(|(x, y)| q.divide(&x, &y).filter(|_| !q.is_zero(&y))).unwrap_or(q.zero());
    let a = q.coerce(&joint, &joint.sub(&c, &joint.mul(&joint.constant(b.clone()), &root)))?;
    Some(target.dot(&[a, b].map(|x| target.constant(x)), &[target.one(), target.generator(0)]))
}

impl FiniteModule {
    /// The matrices are known to satisfy the relations of the generators.
    pub fn of(
        group: &PermGroup,
        field: &AnyRing,
        dimension: usize,
        matrices: Vec<Matrix<Elem>>,
    ) -> Self {
        let (group, field) = (group.clone(), field.clone());
        FiniteModule {
            group,
            field,
            dimension,
            matrices: matrices.into(),
            blocks: vec![dimension],
            image: Arc::default(),
        }
    }

    /// It checks that they do.
    pub fn new(
        group: &PermGroup,
        field: &AnyRing,
        dimension: usize,
        matrices: Vec<Matrix<Elem>>,
    ) -> Result<Self> {
        let (wanted, given) = (group.generators().len(), matrices.len());
        if wanted != given {
            return Err(Error::invalid(format!(
                "expected {wanted} matrices, one for each generator of the group, found {given}"
            )));
        }
        if matrices.iter().any(|g| g.rows() != dimension || !g.is_square()) {
            return Err(Error::invalid("the matrices must be square, and of one size"));
        }
        let module = FiniteModule::of(group, field, dimension, matrices);
        if dimension > 0 {
            module.image()?;
        }
        Ok(module)
    }

    pub fn trivial(group: &PermGroup, field: &AnyRing, dimension: usize) -> Self {
        FiniteModule::of(
            group,
            field,
            dimension,
            vec![Matrix::identity(field, dimension); group.generators().len()],
        )
    }

    /// On the points of an action, which has a permutation for each generator.
    pub fn of_permutations(
        group: &PermGroup,
        action: &PermGroup,
        field: &AnyRing,
        control: &Control,
    ) -> Result<Self> {
        let n = action.degree();
        reserve(n as f64, group, control)?;
        let matrix = |g: &Perm| {
            Matrix::from_fn(n, n, |i, j| field.int((g.image(i as u32) as usize == j).into()))
        };
        Ok(FiniteModule::of(group, field, n, action.generators().iter().map(matrix).collect()))
    }

    /// A sum of irreducible modules, over a cyclotomic field that is large enough.
    pub fn of_character(character: &ClassFunction, control: &Control) -> Result<Self> {
        let constituents = character
            .constituents(control)?
            .ok_or_else(|| Error::invalid("the class function is not a character"))?;
        let mut sum =
            FiniteModule::trivial(&character.owner.classes.group, &AnyRing::rationals(), 0);
        for (irreducible, count) in constituents {
            let module = irreducible.realized(false, control)?;
            for _ in 0..count {
                sum = sum.sum(&module, control)?;
            }
        }
        Ok(FiniteModule { blocks: vec![sum.dimension], ..sum })
    }

    /// One irreducible module over Q for each set of conjugate characters.
    pub fn rational_irreducibles(owner: &Arc<Characters>, control: &Control) -> Result<Vec<Self>> {
        let (mut open, mut modules) = (owner.irreducibles(control)?, Vec::new());
        let exponent = owner.classes.powers.iter().map(Vec::len).fold(1, num_integer::lcm);
        while let Some(character) = open.first().cloned() {
            let units = (1..=exponent).filter(|&k| num_integer::gcd(k, exponent) == 1);
            let conjugates = units
                .unique_by(|k| k % character.conductor())
                .map(|k| character.at_power(k).values)
                .unique()
                .collect_vec();
            open.retain(|other| {
                other.field != character.field || !conjugates.contains(&other.values)
            });
            let module = character.realized(true, control)?;
            // The Schur index is at least 1, and at least 2 where the indicator is -1.
            let index = if character.at_power(2).mean() == character.field.int(-1) { 2 } else { 1 };
            if character.degree() != Some((module.dimension / conjugates.len() / index).into()) {
                return Err(Error::unsupported("a module over Q whose Schur index is not plain"));
            }
            modules.push(module);
        }
        sorting::sort_by_key(&mut modules, |module| module.dimension);
        Ok(modules)
    }

    fn image(&self) -> Result<&(MatrixGroup, Homomorphism)> {
        cached(&self.image, || {
            let image = MatrixGroup::new(&self.field, self.dimension, self.matrices.to_vec())?;
            let map = if image.is_finite()? {
                Homomorphism::checked(&self.group, image.action()?.perms())
            } else {
                None
            };
            Ok((
                image,
                map.ok_or_else(|| {
                    Error::invalid("the matrices do not satisfy the relations of the generators")
                })?,
            ))
        })
    }

    /// The matrix of an element of the group.
    pub fn matrix(&self, g: &Perm) -> Result<Matrix<Elem>> {
        if self.dimension == 0 {
            return Ok(Matrix::identity(&self.field, 0));
        }
        let (image, map) = self.image()?;
        image.matrix(&map.apply(g))
    }

    fn with(&self, dimension: usize, matrix: impl FnMut(&Matrix<Elem>) -> Matrix<Elem>) -> Self {
        FiniteModule::of(
            &self.group,
            &self.field,
            dimension,
            self.matrices.iter().map(matrix).collect(),
        )
    }

    /// The same module over another field, which holds its entries.
    pub fn over(&self, field: &AnyRing) -> Result<Self> {
        if *field == self.field {
            return Ok(self.clone());
        }
        let is_lift = !self.field.characteristic().is_zero()
            && self.field.characteristic() != field.characteristic();
        let matrices = self
            .matrices
            .iter()
            .map(|g| {
                g.try_map(|c| {
                    field.coerce(&self.field, c).or_else(|| in_quadratic(field, &self.field, c))
                })
            })
            .collect::<Option<_>>();
        let refusal = || {
            Error::invalid(format!(
                "the matrices of the module lie over {}, and not over {}",
                self.field.brief(),
                field.brief()
            ))
        };
        let matrices = matrices.filter(|_| !is_lift).ok_or_else(refusal)?;
        let module = FiniteModule::of(&self.group, field, self.dimension, matrices);
        Ok(FiniteModule { blocks: self.blocks.clone(), ..module })
    }

    /// Generator by generator, over a field that holds both.
    fn combine(
        &self,
        other: &Self,
        dimension: usize,
        join: impl Fn(&AnyRing, &Matrix<Elem>, &Matrix<Elem>) -> Matrix<Elem>,
        control: &Control,
    ) -> Result<Self> {
        reserve(dimension as f64, &self.group, control)?;
        let field = self
            .field
            .common(&other.field)
            .filter(|_| self.field.characteristic() == other.field.characteristic());
        let field = field.ok_or_else(|| {
            Error::invalid(format!(
                "the modules lie over {} and over {}, which no field joins",
                self.field.brief(),
                other.field.brief()
            ))
        })?;
        let (a, b) = (self.over(&field)?, other.over(&field)?);
        let matrices =
            a.matrices.iter().zip(b.matrices.iter()).map(|(g, h)| join(&field, g, h)).collect();
        Ok(FiniteModule::of(&self.group, &field, dimension, matrices))
    }

    pub fn sum(&self, other: &Self, control: &Control) -> Result<Self> {
        let join = |field: &AnyRing, g: &Matrix<Elem>, h: &Matrix<Elem>| g.diagonal_join(field, h);
        let sum = self.combine(other, self.dimension + other.dimension, join, control)?;
        Ok(FiniteModule { blocks: [&self.blocks[..], &other.blocks].concat(), ..sum })
    }

    /// The modules that it was made a direct sum of, or else itself.
    pub fn summands(&self) -> Vec<Self> {
        let mut end = 0;
        let summand = |&size: &usize| {
            let start = end;
            end += size;
            self.with(size, |g| {
                Matrix::from_fn(size, size, |i, j| g[(start + i, start + j)].clone())
            })
        };
        self.blocks.iter().map(summand).collect()
    }

    pub fn tensor(&self, other: &Self, control: &Control) -> Result<Self> {
        self.combine(
            other,
            self.dimension * other.dimension,
            |field, g, h| g.tensor(field, h),
            control,
        )
    }

    pub fn dual(&self) -> Self {
        let dual = self.with(self.dimension, |g| {
            g.inverse(&self.field).expect("it lies in a group").transpose()
        });
        FiniteModule { blocks: self.blocks.clone(), ..dual }
    }

    /// The symmetric power, or with `is_exterior` the exterior one, on a basis in lex order.
    pub fn power(&self, degree: usize, is_exterior: bool, control: &Control) -> Result<Self> {
        let variables =
            if is_exterior { (self.dimension + 1).saturating_sub(degree) } else { self.dimension };
        if degree == 0 || variables == 0 {
            return Ok(FiniteModule::trivial(&self.group, &self.field, usize::from(degree == 0)));
        }
        let count = monomial::count_of_degree(variables, degree as u64);
        reserve(count.max((degree as f64).sqrt()), &self.group, control)?;
        let power = if is_exterior { exterior_power } else { symmetric_power };
        let matrix = |g: &Matrix<Elem>| {
            Ok(power(
                &self.field,
                &SparseMatrix::from_dense(&self.field, g),
                degree,
                false,
                control,
            )?
            .to_dense(&self.field))
        };
        let matrices = self.matrices.iter().map(matrix).collect::<Result<_>>()?;
        Ok(FiniteModule::of(&self.group, &self.field, count.round() as usize, matrices))
    }

    /// The submodule with a basis, in rows.
    pub fn restricted(&self, basis: &Matrix<Elem>) -> Self {
        self.with(basis.rows(), |g| {
            basis.solve_left(&self.field, &basis.mul(&self.field, g)).expect("the span is stable")
        })
    }

    /// The reduced echelon basis of the submodule that some rows generate.
    pub fn spanned(&self, vectors: &Matrix<Elem>, control: &Control) -> Result<Matrix<Elem>> {
        let (field, mut basis) = (&self.field, vectors.row_basis(&self.field));
        loop {
            control.check()?;
            let all =
                self.matrices.iter().fold(basis.clone(), |all, g| all.stack(&basis.mul(field, g)));
            let larger = all.row_basis(field);
            if larger.rows() == basis.rows() {
                return Ok(basis);
            }
            basis = larger;
        }
    }

    /// The quotient by a submodule, on the basis vectors that are no pivots of its reduced echelon basis.
    pub fn quotient(&self, basis: &Matrix<Elem>) -> Self {
        let (field, pivots) = (&self.field, basis.clone().echelonize(&self.field));
        let free = (0..self.dimension).filter(|k| !pivots.contains(k)).collect_vec();
        let entry = |row: &[Elem], j: usize| {
            let parts =
                pivots.iter().enumerate().map(|(k, &pivot)| field.mul(&row[pivot], &basis[(k, j)]));
            field.sub(&row[j], &field.sum(parts))
        };
        let n = free.len();
        self.with(n, |g| Matrix::from_fn(n, n, |i, j| entry(g.row(free[i]), free[j])))
    }

    /// The quotient of two ideals in variables that move like this basis, and the normal forms that
    /// are its basis. The smaller ideal has finite codimension.
    pub fn between_ideals(
        &self,
        large: &Ideal,
        small: &Ideal,
        control: &Control,
    ) -> Result<(Self, Vec<AnyPoly>)> {
        let (ring, leads) = (small.ring(), small.leading_ideal(control)?);
        if !leads.has_finite_quotient() || !small.is_subset(large, control)? {
            return Err(Error::invalid(
                "the ideal that is divided by must be zero-dimensional, and lie in the other",
            ));
        }
        let monomials = leads.all_standard_monomials(control)?;
        reserve(monomials.len() as f64, &self.group, control)?;
        let pairs = monomials.iter().cartesian_product(large.generators());
        let products = pairs.map(|(m, f)| ring.mul(&ring.monomial(m), f)).collect_vec();
        let basis = span::echelon_basis(ring, &small.normal_forms(&products, control)?);
        let matrix = |g: &Matrix<Elem>| {
            let form = |row: &[Elem]| {
                ring.sum(row.iter().enumerate().map(|(j, c)| ring.scale(&ring.variable(j), c)))
            };
            let images = g.iter_rows().map(form).collect_vec();
            let moved = |all: &[AnyPoly]| {
                let image = |f: &AnyPoly| f.evaluate(ring, &images, |c| ring.constant(c.clone()));
                all.iter().filter_map(image).collect_vec()
            };
            let forms = small.normal_forms(&moved(&basis), control)?;
            let rows: Option<Vec<_>> =
                forms.iter().map(|f| span::coordinates(ring, &basis, f)).collect();
            match rows {
                Some(rows) if small.contains_all(&moved(small.generators()), control)? => {
                    Ok(Matrix::from_rows(basis.len(), rows))
                }
                _ => Err(Error::invalid("the group does not preserve the ideal")),
            }
        };
        let matrices = self.matrices.iter().map(matrix).collect::<Result<_>>()?;
        Ok((FiniteModule::of(&self.group, &self.field, basis.len(), matrices), basis))
    }

    /// The module of a subgroup, whose generators are these elements of the group.
    pub fn on_subgroup(&self, subgroup: &PermGroup, elements: &[Perm]) -> Result<Self> {
        let matrices = elements.iter().map(|g| self.matrix(g)).try_collect()?;
        Ok(FiniteModule::of(subgroup, &self.field, self.dimension, matrices))
    }

    /// The module of a larger group, with one block for each right coset. In that group the
    /// generators of this one are those of `subgroup`.
    pub fn induced(
        &self,
        group: &PermGroup,
        subgroup: &PermGroup,
        control: &Control,
    ) -> Result<Self> {
        let (cosets, n) = (Cosets::new(group, subgroup)?, self.dimension);
        let (inner, size) = (
            FiniteModule::of(subgroup, &self.field, n, self.matrices.to_vec()),
            n * cosets.count(),
        );
        reserve(size as f64, group, control)?;
        let matrix = |g: &Perm| {
            let mut whole = Matrix::zero(&self.field, size, size);
            for from in 0..cosets.count() {
                let moved = cosets.representative(from).mul(g);
                let to = cosets.position(moved.clone());
                let block = inner.matrix(&moved.mul(&cosets.representative(to).inverse()))?;
                for (i, row) in block.iter_rows().enumerate() {
                    whole.row_mut(from * n + i)[to * n..][..n].clone_from_slice(row);
                }
            }
            Ok(whole)
        };
        let matrices = group.generators().iter().map(matrix).collect::<Result<_>>()?;
        Ok(FiniteModule::of(group, &self.field, size, matrices))
    }

    /// The elements that act as the identity.
    pub fn kernel(&self) -> Result<PermGroup> {
        if self.dimension == 0 {
            return Ok(self.group.clone());
        }
        let map = &self.image()?.1;
        Ok(map.preimage_of_subgroup(&map.image().subgroup(vec![])))
    }

    /// A basis of the fixed vectors, in rows.
    pub(super) fn fixed_space(&self) -> Matrix<Elem> {
        let all = Matrix::identity(&self.field, self.dimension);
        self.matrices.iter().fold(all, |space, g| fixed_vectors(&self.field, &space, g))
    }

    pub fn fixed_dimension(&self) -> usize {
        self.fixed_space().rows()
    }

    /// The character of a module over a cyclotomic field, from its reduction modulo a prime. There
    /// the orbits of vectors cost far less.
    fn character_modulo_prime(&self, owner: &Arc<Characters>) -> Option<ClassFunction> {
        let conductor = self.field.cyclotomic_order().filter(|_| !self.field.is_rationals())?;
        let mut orders = owner.classes.powers.iter().map(Vec::len);
        let order = orders.try_fold(conductor as usize, |all, own| {
            (all / num_integer::gcd(all, own)).checked_mul(own)
        })?;
        let (prime, root) = prime_with_roots(order).ok()?;
        let small = AnyRing::prime_field(prime);
        let reduce = |g: &Matrix<Elem>| {
            let entries = residues(&self.field, g.entries(), (prime, root, order))?;
            Some(Matrix::new(
                g.rows(),
                g.rows(),
                entries.into_iter().map(|c| small.int(c.into())).collect(),
            ))
        };
        let reduced = FiniteModule::of(
            &self.group,
            &small,
            self.dimension,
            self.matrices.iter().map(reduce).collect::<Option<_>>()?,
        );
        let trace = |g: &Perm| {
            Some(small.to_integer(&reduced.matrix(g).ok()?.trace(&small))?.to_u64()? as u32)
        };
        let traces = owner
            .classes
            .classes
            .iter()
            .map(|class| trace(&class.representative))
            .collect::<Option<Vec<_>>>()?;
        let (field, values) = owner.lifted((prime, root, order), &traces).ok()?;
        Some(ClassFunction { owner: owner.clone(), field, values })
    }

    /// The generator of a quadratic field is read as positive, or as a positive multiple of i.
    pub fn character(&self, owner: &Arc<Characters>, control: &Control) -> Result<ClassFunction> {
        control.check()?;
        if !self.field.characteristic().is_zero() {
            return Err(Error::unsupported("a character in positive characteristic"));
        }
        if let Some(character) = self.character_modulo_prime(owner) {
            return Ok(character);
        }
        let matrices: Vec<_> = owner
            .classes
            .classes
            .iter()
            .map(|class| self.matrix(&class.representative))
            .try_collect()?;
        let traces = matrices.iter().map(|g| g.trace(&self.field)).collect_vec();
        let (q, owner) = (AnyRing::rationals(), owner.clone());
        if let Some(values) = traces.iter().map(|trace| q.coerce(&self.field, trace)).collect() {
            return Ok(ClassFunction { owner, field: q, values });
        }
        if self.field.cyclotomic_order().is_some() {
            return Ok(ClassFunction { owner, field: self.field.clone(), values: traces });
        }
        let RingKind::Extension(_, ExtensionKind::Quadratic(d)) = self.field.kind() else {
            return Err(Error::unsupported(
                "an irrational character over a field that is neither cyclotomic nor quadratic",
            ));
        };
        let (field, root) = square_root(d)?;
        let value = |trace: &Elem| {
            let coordinates = self.field.coordinates(trace).into_iter().map(|c| field.constant(c));
            field.dot(&coordinates.collect_vec(), &[field.one(), root.clone()])
        };
        Ok(ClassFunction { owner, values: traces.iter().map(value).collect(), field })
    }
}
