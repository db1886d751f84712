//! Lattices in a rational space with a positive definite inner product.

use crate::arith::{Integer, Integers, Rational, Rationals, Ring};
use crate::control::{Error, Result};
use crate::linalg::{GramSchmidt, HermiteBasis, Matrix};

/// The usual constant of Lovasz's condition.
pub fn default_delta() -> Rational {
    Rational::new(3.into(), 4.into())
}

pub fn is_positive_definite(form: &Matrix<Rational>) -> bool {
    *form == form.transpose() && GramSchmidt::new(&form.clear_denominators().0).is_some()
}

#[derive(Clone, Debug)]
pub struct Lattice {
    basis: Matrix<Rational>,
    form: Matrix<Rational>,
    /// The least positive integer that takes the lattice into Z^n, and that multiple of it.
    denominator: Integer,
    scaled: HermiteBasis,
}

impl Lattice {
    /// Z^n with the given inner product.
    pub fn standard(form: Matrix<Rational>) -> Result<Self> {
        if !is_positive_definite(&form) {
            return Err(Error::invalid(
                "the inner product must be symmetric and positive definite",
            ));
        }
        Ok(Lattice::new(Matrix::identity(&Rationals, form.rows()), form))
    }

    fn new(basis: Matrix<Rational>, form: Matrix<Rational>) -> Self {
        let (numerators, denominator) = basis.clear_denominators();
        Lattice { basis, form, denominator, scaled: numerators.row_lattice() }
    }

    /// The lattice in the same space with this basis.
    pub fn with_basis(&self, basis: Matrix<Rational>) -> Result<Self> {
        if basis.rank(&Rationals) < basis.rows() {
            return Err(Error::invalid("the rows of a basis must be linearly independent"));
        }
        Ok(Lattice::new(basis, self.form.clone()))
    }

    /// The lattice in the same space that the rows generate, with a reduced basis.
    pub fn spanned_by(&self, rows: &Matrix<Rational>) -> Self {
        let mut lattice = Lattice::new(rows.clone(), self.form.clone());
        let echelon = lattice.scaled.to_matrix(self.degree());
        if echelon.rows() < rows.rows() {
            lattice.basis = echelon.over_denominator(&lattice.denominator);
        }
        lattice.reduced(&default_delta()).0
    }

    /// The same lattice with an LLL-reduced basis, and the matrix that gives it from the old one.
    pub fn reduced(&self, delta: &Rational) -> (Self, Matrix<Integer>) {
        let transform = self.gram().clear_denominators().0.lll_transform(delta);
        let transform = transform.expect("the inner product is positive definite");
        let basis = transform.to_rationals().mul(&Rationals, &self.basis);
        (Lattice { basis, ..self.clone() }, transform)
    }

    pub fn basis(&self) -> &Matrix<Rational> {
        &self.basis
    }

    pub fn form(&self) -> &Matrix<Rational> {
        &self.form
    }

    pub fn rank(&self) -> usize {
        self.basis.rows()
    }

    pub fn degree(&self) -> usize {
        self.basis.columns()
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub fn gram(&self) -> Matrix<Rational> {
        self.basis.congruent(&Rationals, &self.form)
    }

    pub fn contains(&self, vector: &[Rational]) -> bool {
        let scale = |a: &Rational| (a.numerator() * &self.denominator).div_exact(a.denominator());
        let scaled: Option<Vec<Integer>> = vector.iter().map(scale).collect();
        scaled.is_some_and(|row| self.scaled.reduce(row).iter().all(Integer::is_zero))
    }

    /// For a lattice in the same space.
    pub fn is_sublattice_of(&self, other: &Lattice) -> bool {
        self.basis.iter_rows().all(|row| other.contains(row))
    }

    /// The coordinates of the rows in the basis, if they lie in the lattice.
    pub fn coordinates(&self, rows: &Matrix<Rational>) -> Option<Matrix<Integer>> {
        self.basis.solve_left(&Rationals, rows)?.try_map(Rational::to_integer)
    }

    pub fn combination(&self, coordinates: &[Integer]) -> Vec<Rational> {
        let coordinates: Vec<_> = coordinates.iter().map(|c| Rationals.integer(c)).collect();
        self.basis.left_mul(&Rationals, &coordinates)
    }

    /// The vectors of the span whose products with the lattice are integers, with the dual basis.
    pub fn dual(&self) -> Self {
        let inverse = self.gram().inverse(&Rationals).expect("a Gram matrix is invertible");
        Lattice::new(inverse.mul(&Rationals, &self.basis), self.form.clone())
    }

    /// A similar lattice of integer vectors, whose Gram matrix is integral and primitive.
    pub fn rescaled(self) -> Result<Self> {
        if self.rank() == 0 {
            return Ok(self);
        }
        let basis = self.basis.clear_denominators().0.to_rationals();
        let (gram, denominator) = basis.congruent(&Rationals, &self.form).clear_denominators();
        let factor = Rational::new(denominator, Integer::content(gram.entries()));
        Lattice::standard(self.form.scale(&Rationals, &factor))?.with_basis(basis)
    }

    /// The integer points in the span.
    pub fn saturation(&self) -> Self {
        self.spanned_by(&self.basis.clear_denominators().0.saturation().to_rationals())
    }

    pub fn is_integral(&self) -> bool {
        self.gram().entries().iter().all(Rational::is_integer)
    }

    pub fn is_even(&self) -> bool {
        let Some(gram) = self.gram().try_map(Rational::to_integer) else { return false };
        (0..self.rank()).all(|i| gram[(i, i)].is_even())
    }

    /// The index of a lattice in the same space, if it is a sublattice. An infinite index is 0.
    pub fn index_of(&self, sublattice: &Lattice) -> Option<Integer> {
        let coordinates = self.coordinates(&sublattice.basis)?;
        Some(if coordinates.is_square() {
            coordinates.determinant(&Integers).abs()
        } else {
            Integer::ZERO
        })
    }

    pub fn sum(&self, other: &Lattice) -> Self {
        self.spanned_by(&self.basis.stack(&other.basis))
    }

    pub fn intersection(&self, other: &Lattice) -> Self {
        let relations = self.basis.stack(&other.basis).clear_denominators().0.integer_kernel();
        let coordinates = relations.block((0, 0), relations.rows(), self.rank());
        self.spanned_by(&coordinates.to_rationals().mul(&Rationals, &self.basis))
    }

    /// The orthogonal sum.
    pub fn direct_sum(&self, other: &Lattice) -> Self {
        let basis = self.basis.diagonal_join(&Rationals, &other.basis);
        Lattice::new(basis, self.form.diagonal_join(&Rationals, &other.form))
    }
}
