//! A space of row vectors over a field or Z, as a value.

use std::hash::{Hash, Hasher};

use itertools::Itertools;

use super::values::{Home, Point, Space};
use crate::builtins::prelude::*;
use crate::interp::{check_size, ring_code};
use crate::lattice::Scalars;
use crate::linalg::Matrix;

/// A parameter that takes a [`Space`] or the full space of some vectors.
pub struct AnySpace(pub Space);

impl FromValue<'_> for AnySpace {
    fn describe() -> String {
        "Space".into()
    }

    fn accepts(value: &Value) -> bool {
        value.downcast::<Space>().is_some() || matches!(value.downcast(), Some(Parent::Vectors(..)))
    }

    fn convert(value: &Value) -> Result<Self> {
        Ok(AnySpace(match value.downcast() {
            Some(Parent::Vectors(ring, degree)) => Space::full(ring, *degree)?,
            _ => value.to::<&Space>()?.clone(),
        }))
    }
}

/// The rows that vectors, sequences of entries, matrices, structures with generators and
/// collections of these stand for. `read` turns one vector into its entries.
pub fn gather_rows<E: Clone>(
    entries: &[Value],
    degree: usize,
    read: &impl Fn(&Value) -> Result<Vec<E>>,
) -> Result<Matrix<E>> {
    fn gather<E>(
        value: &Value,
        read: &impl Fn(&Value) -> Result<Vec<E>>,
        rows: &mut Vec<Vec<E>>,
    ) -> Result<()> {
        let parts: Vec<Value> = match value {
            Value::Sequence(entries) if entries.get(0).is_none_or(|a| a.as_element().is_none()) => {
                value.to()?
            }
            Value::Set(_) => value.to()?,
            Value::List(entries) | Value::Tuple(entries) => entries.to_vec(),
            Value::Matrix(matrix) => (0..matrix.entries.rows()).map(|i| matrix.row(i)).collect(),
            Value::Object(_) if AnySpace::accepts(value) || value.type_name() == "Lat" => (1
                ..=value.generator_count()?)
                .map(|i| value.generator(&Value::int(i)))
                .try_collect()?,
            _ => return read(value).map(|row| rows.push(row)),
        };
        parts.iter().try_for_each(|part| gather(part, read, rows))
    }
    let mut rows = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        gather(entry, read, &mut rows).blame(index + 1)?;
    }
    Ok(Matrix::from_rows(degree, rows))
}

/// The echelon basis of the left kernel, unless it may be too large to hold.
pub fn kernel_basis(ring: &AnyRing, matrix: &Matrix<Elem>) -> Result<Matrix<Elem>> {
    let scalars = Scalars::new(ring, "a kernel")?;
    check_size(matrix.rows().saturating_pow(2))?;
    Ok(scalars.kernel(matrix))
}

impl Space {
    pub fn full(ring: &AnyRing, degree: usize) -> Result<Space> {
        Scalars::new(ring, "a subspace")?;
        check_size(degree.saturating_mul(degree))?;
        Ok(Space::with_echelon(ring, Matrix::identity(ring, degree)))
    }

    pub fn spanned(ring: &AnyRing, rows: &Matrix<Elem>) -> Result<Space> {
        Ok(Space::with_echelon(ring, Scalars::new(ring, "a subspace")?.basis(rows)))
    }

    fn with_echelon(ring: &AnyRing, echelon: Matrix<Elem>) -> Space {
        let echelon = Rc::new(echelon);
        Space { ring: ring.clone(), basis: echelon.clone(), echelon, form: None }
    }

    pub fn with_form(self, form: Matrix<Elem>) -> Space {
        Space { form: (!form.is_identity(&self.ring)).then(|| Rc::new(form)), ..self }
    }

    pub fn scalars(&self) -> Scalars<'_> {
        Scalars::new(&self.ring, "a subspace").unwrap_or_else(|error| crate::control::abort(error))
    }

    /// The span of the rows, with the same inner product.
    pub fn span(&self, rows: &Matrix<Elem>) -> Space {
        Space {
            form: self.form.clone(),
            ..Space::with_echelon(&self.ring, self.scalars().basis(rows))
        }
    }

    pub fn zero_subspace(&self) -> Space {
        self.span(&Matrix::zero(&self.ring, 0, self.degree()))
    }

    pub fn ambient(&self) -> Space {
        let identity = || Matrix::identity(&self.ring, self.degree());
        Space { form: self.form.clone(), ..Space::with_echelon(&self.ring, identity()) }
    }

    pub fn degree(&self) -> usize {
        self.basis.columns()
    }

    pub fn dimension(&self) -> usize {
        self.basis.rows()
    }

    /// The parent of the elements.
    pub fn universe(&self) -> Parent {
        match self.form {
            Some(_) => Parent::Object(Rc::new(self.ambient())),
            None => Parent::Vectors(self.ring.clone(), self.degree()),
        }
    }

    pub fn element(&self, entries: Vec<Elem>) -> Value {
        let vector = Rc::new(RingVector { ring: self.ring.clone(), entries });
        match self.form {
            Some(_) => Value::object(Point { home: Home::Space(self.ambient()), vector }),
            None => Value::Vector(vector),
        }
    }

    pub fn elements(&self, rows: &Matrix<Elem>) -> Sequence {
        Sequence::within(
            self.universe(),
            rows.iter_rows().map(|row| self.element(row.to_vec())).collect(),
        )
    }

    /// The columns in which the echelon basis has its pivots.
    pub fn pivots(&self) -> impl Iterator<Item = usize> {
        self.scalars().pivots(&self.echelon)
    }

    /// The canonical member of the coset of a vector.
    pub fn reduce(&self, vector: Vec<Elem>) -> Vec<Elem> {
        self.scalars().reduce(vector, &self.echelon)
    }

    fn holds(&self, vector: &[Elem]) -> bool {
        self.reduce(vector.to_vec()).iter().all(|a| self.ring.is_zero(a))
    }

    /// The entries of `self ! value`.
    pub fn member(&self, value: &Value) -> Result<Vec<Elem>> {
        let entries = RingVector::coerce(&self.ring, self.degree(), value)?;
        ensure!(self.holds(&entries), "the vector is not in the space");
        Ok(entries)
    }

    /// The members that the entries of a constructor give.
    pub fn members(&self, entries: &[Value]) -> Result<Matrix<Elem>> {
        gather_rows(entries, self.degree(), &|value| self.member(value))
    }

    /// The coordinates of members in the basis.
    pub fn coordinates(&self, rows: &Matrix<Elem>) -> Matrix<Elem> {
        self.scalars().solve(&self.basis, rows).expect("the rows are members")
    }

    fn is_compatible(&self, other: &Space) -> bool {
        self.ring == other.ring && self.degree() == other.degree() && self.form == other.form
    }

    fn ensure_compatible(&self, other: &Space) -> Result<()> {
        ensure!(
            self.is_compatible(other),
            "the spaces differ in their ring, degree or inner product"
        );
        Ok(())
    }

    pub fn is_subspace_of(&self, other: &Space) -> Result<bool> {
        self.ensure_compatible(other)?;
        Ok(self.basis.iter_rows().all(|row| other.holds(row)))
    }

    /// The members that go into `target` under the linear map that takes the basis to `images`.
    pub fn preimage(&self, images: &Matrix<Elem>, target: &Space) -> Result<Space> {
        let relations = kernel_basis(&self.ring, &images.stack(&target.basis))?;
        let coordinates = relations.block((0, 0), relations.rows(), self.dimension());
        Ok(self.span(&coordinates.mul(&self.ring, &self.basis)))
    }

    fn operate(&self, op: Op, other: &Space) -> Result<Value> {
        self.ensure_compatible(other)?;
        Ok(match op {
            Op::Add => self.span(&self.basis.stack(&other.basis)).into_value(),
            Op::Meet => self.preimage(&self.basis, other)?.into_value(),
            _ => Value::Bool(self.is_subspace_of(other)?),
        })
    }
}

/// The rows as aligned vectors, each after a line break.
pub fn show_rows(ring: &AnyRing, rows: &Matrix<Elem>) -> String {
    let text = RingMatrix { ring: ring.clone(), entries: rows.clone() }.show();
    let inner = text.lines().filter_map(|line| line.strip_prefix('[')?.strip_suffix(']'));
    inner.map(|line| format!("\n({line})")).join("")
}

impl Object for Space {
    fn type_name(&self) -> &'static str {
        if self.ring.is_field() { "ModTupFld" } else { "ModTupRng" }
    }

    fn show(&self) -> String {
        let (degree, dimension, ring) = (self.degree(), self.dimension(), self.ring.brief());
        let name = if self.ring.is_field() { "Vector space" } else { "RSpace" };
        let mut text = format!("{name} of degree {degree}, dimension {dimension} over {ring}");
        if self.basis.is_identity(&self.ring) {
            text = format!("Full {name} of degree {degree} over {ring}");
        } else if dimension > 0 {
            let title = if self.basis == self.echelon { "Echelonized basis" } else { "Basis" };
            text += &format!("\n{title}:{}", show_rows(&self.ring, &self.basis));
        }
        if let Some(form) = &self.form {
            text += &format!(
                "\nInner Product Matrix:\n{}",
                Value::matrix(&self.ring, (**form).clone())
            );
        }
        text
    }

    fn code(&self) -> Result<Option<String>> {
        let code = |rows: &Matrix<Elem>| Value::matrix(&self.ring, rows.clone()).to_code();
        Ok(match (&self.form, ring_code(&self.ring)) {
            (None, _) => Some(format!("RSpaceWithBasis({})", code(&self.basis)?)),
            (Some(form), ring) => Some(format!(
                "sub<RSpace({ring}, {}, {}) | {}>",
                self.degree(),
                code(form)?,
                code(&self.basis)?
            )),
        })
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let other = other.to::<AnySpace>().ok();
        Ok(other.map(|AnySpace(other)| self.is_compatible(&other) && self.echelon == other.echelon))
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        // The full space of plain vectors is an equal value, and hashes nothing.
        if !self.echelon.is_identity(&self.ring) {
            self.echelon.hash(&mut state);
        }
    }

    fn cover(&self, other: &Value) -> Option<Value> {
        let AnySpace(other) = other.to().ok()?;
        let has_plain_vectors =
            other.form.is_none() && other.ring == self.ring && other.degree() == self.degree();
        (self.is_compatible(&other) || has_plain_vectors).then(|| self.universe().to_value())
    }

    fn count(&self) -> Result<Option<Integer>> {
        match self.ring.size() {
            _ if self.dimension() == 0 => Ok(Some(Integer::ONE)),
            Some(size) => Ok(Some(size.pow(self.dimension() as u64))),
            None => bail!("the space is infinite"),
        }
    }

    fn iterate(&self, _: &Value) -> Result<Option<Items>> {
        let count = self.count()?.and_then(|count| count.to_u64()).unwrap_or(u64::MAX);
        let (space, radix) = (self.clone(), self.ring.size().unwrap_or(Integer::ONE));
        Ok(Some(Box::new((0..count).map(move |index| {
            let rests =
                std::iter::successors(Some(Integer::from(index)), |rest| Some(rest / &radix));
            let digits =
                rests.take(space.dimension()).map(|rest| space.ring.nth_element(&(rest % &radix)));
            space.element(space.basis.left_mul(&space.ring, &digits.collect_vec()))
        }))))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        let Ok(vector) = value.to::<Rc<RingVector>>() else { return Ok(None) };
        let ring = crate::interp::common_ring(&self.ring, &vector.ring)?;
        RingVector::coerce(&ring, self.degree(), value)?;
        Ok(Some(self.member(value).is_ok()))
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        Ok(Some(self.element(self.member(value)?)))
    }

    fn generator_count(&self) -> Option<usize> {
        Some(self.dimension())
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        Ok(Some(self.element(self.basis.row(index).to_vec())))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        match (op, side) {
            (Op::Add | Op::Meet | Op::Subset, _) if AnySpace::accepts(other) => {
                let AnySpace(other) = other.to()?;
                let (left, right) =
                    if side == Side::Left { (self, &other) } else { (&other, self) };
                left.operate(op, right).map(Some)
            }
            (Op::Mul | Op::Pow, Side::Left) if Rc::<RingMatrix>::accepts(other) => {
                let matrix = other.to::<Rc<RingMatrix>>()?.over(&self.ring)?;
                let (degree, rows) = (self.degree(), matrix.rows());
                ensure!(
                    degree == rows,
                    "a matrix of {rows} rows cannot act on vectors of length {degree}"
                );
                let images = self.basis.mul(&self.ring, &matrix);
                let image = if matrix.is_square() {
                    self.span(&images)
                } else {
                    Space::spanned(&self.ring, &images)?
                };
                Ok(Some(image.into_value()))
            }
            _ => Ok(None),
        }
    }
}
