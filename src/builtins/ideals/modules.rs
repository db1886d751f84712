//! Submodules of free modules over polynomial rings, syzygies and cofactors.

use super::IdealValue;
use super::quotients::polynomial_sequence;
use crate::builtins::prelude::*;
use crate::control::ambient;
use crate::groebner::{Submodule, Vector};
use crate::interp::indent;
use crate::linalg::Matrix;
use crate::poly::{AnyPoly, RingKind};

/// Its elements are plain vectors over the ring.
#[derive(Clone)]
pub(super) struct Module {
    pub ring: AnyRing,
    pub module: Rc<Submodule>,
}

impl Module {
    fn new(ring: &AnyRing, degrees: Vec<i64>, generators: Vec<Vector>) -> Result<Module> {
        let RingKind::Polynomial(polys, _) = ring.kind() else {
            bail!("a module over {} is not supported: it must be a polynomial ring", ring.brief())
        };
        Ok(Module {
            ring: ring.clone(),
            module: Rc::new(Submodule::new(polys, degrees, generators)),
        })
    }

    pub fn free(
        ring: &PolynomialRing,
        degrees: impl ExactSizeIterator<Item = i64>,
        cx: &Interp,
    ) -> Result<Module> {
        let (rank, polys) = (degrees.len(), ring.polys);
        cx.control.reserve(64.0 * (rank as f64).powi(2), "the module")?;
        let unit = |i| (0..rank).map(|j| polys.int((i == j).into())).collect();
        let degrees: Vec<i64> = degrees.collect();
        ensure!(
            degrees.iter().all(|degree| degree.unsigned_abs() < 1 << 32),
            "the degree of a generator is too large"
        );
        Module::new(ring.ring, degrees, (0..rank).map(unit).collect())
    }

    fn of_rows(matrix: &RingMatrix) -> Result<Module> {
        let row = |row: &[Elem]| row.iter().map(|f| f.poly().clone()).collect();
        let rows = matches!(matrix.ring.kind(), RingKind::Polynomial(..))
            .then(|| matrix.entries.iter_rows().map(row));
        Module::new(
            &matrix.ring,
            vec![0; matrix.entries.columns()],
            rows.into_iter().flatten().collect(),
        )
    }

    /// Of polynomials, or of vectors of them.
    fn of_sequence(sequence: &Sequence) -> Result<Module> {
        if let Some(Value::Vector(first)) = &sequence.get(0) {
            let zero = Module::new(&first.ring, vec![0; first.entries.len()], vec![])?;
            return zero.generated_by(sequence.items());
        }
        let (zero, polys) = polynomial_sequence(sequence)?;
        Module::new(&zero.ring, vec![0], polys.into_iter().map(|f| vec![f]).collect())
    }

    fn sibling(&self, module: Submodule) -> Module {
        Module { ring: self.ring.clone(), module: Rc::new(module) }
    }

    pub fn generated_by(&self, values: &[Value]) -> Result<Module> {
        let mut vectors = Vec::new();
        for value in values {
            let is_nested = matches!(value, Value::Sequence(s) if s.get(0).is_none_or(|x| x.as_element().is_none()));
            match value.downcast::<Module>() {
                Some(other) => vectors.extend_from_slice(self.operand(other)?.generators()),
                None if is_nested || matches!(value, Value::Set(_)) => {
                    vectors.extend_from_slice(
                        self.generated_by(&value.to::<Vec<Value>>()?)?.module.generators(),
                    );
                }
                None => vectors.push(self.member(value)?),
            }
        }
        Ok(self.sibling(self.module.sibling(vectors)))
    }

    fn operand<'a>(&self, other: &'a Module) -> Result<&'a Submodule> {
        ensure!(
            self.ring == other.ring && self.module.rank() == other.module.rank(),
            "the modules lie in different free modules"
        );
        Ok(&other.module)
    }

    fn member(&self, value: &Value) -> Result<Vector> {
        Ok(RingVector::coerce(&self.ring, self.module.rank(), value)?
            .iter()
            .map(|f| f.poly().clone())
            .collect())
    }

    fn vector(&self, vector: &[AnyPoly]) -> Value {
        Value::vector(&self.ring, vector.iter().cloned().map(Elem::from).collect())
    }

    fn vectors(&self, vectors: &[Vector]) -> Vec<Value> {
        vectors.iter().map(|v| self.vector(v)).collect()
    }

    fn matrix(&self) -> Value {
        let rows =
            self.module.generators().iter().map(|v| v.iter().cloned().map(Elem::from).collect());
        Value::matrix(&self.ring, Matrix::from_rows(self.module.rank(), rows))
    }

    fn syzygies(&self, cx: &Interp) -> Result<Module> {
        Ok(self.sibling(self.module.syzygies(&cx.control)?.minimized(&cx.control)?))
    }

    fn coordinates(&self, vector: Vector, cx: &Interp) -> Result<Value> {
        match self.module.cofactors(vector, &cx.control)? {
            Some(cofactors) => Ok(Value::polynomials(&self.ring, cofactors)),
            None => bail!("the element is not a combination of the basis"),
        }
    }
}

impl Object for Module {
    fn type_name(&self) -> &'static str {
        "ModMPol"
    }

    fn show(&self) -> String {
        let rows: Vec<_> =
            self.vectors(self.module.generators()).iter().map(Value::to_string).collect();
        format!(
            "Submodule of rank {} over {}\nBasis:\n{}",
            self.module.rank(),
            self.ring.brief(),
            indent(&rows.join("\n"))
        )
    }

    fn code(&self) -> Result<Option<String>> {
        let (ring, degrees) = (crate::interp::ring_code(&self.ring), self.module.degrees());
        let vectors = self.vectors(self.module.generators());
        let vectors = vectors.iter().map(Value::to_code).collect::<Result<Vec<_>>>()?.join(", ");
        Ok(Some(format!("sub<EModule({ring}, {degrees:?}) | {vectors}>")))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(other) = other.downcast::<Module>() else { return Ok(None) };
        let holds = |a: &Submodule, b: &Submodule| a.contains_all(b.generators(), &ambient());
        Ok(Some(holds(&self.module, self.operand(other)?)? && holds(&other.module, &self.module)?))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.module.contains_all(&[self.member(value)?], &ambient())?))
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        ensure!(self.contains(value)? == Some(true), "{} is not in the module", value.brief());
        Ok(Some(self.vector(&self.member(value)?)))
    }

    fn generator_count(&self) -> Option<usize> {
        Some(self.module.generators().len())
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        Ok(Some(self.vector(&self.module.generators()[index])))
    }

    fn binary(&self, op: Op, _: Side, other: &Value) -> Result<Option<Value>> {
        let Some(other) = other.downcast::<Module>() else { return Ok(None) };
        let (own, other) = (&self.module, self.operand(other)?);
        Ok(Some(match op {
            Op::Subset => Value::Bool(other.contains_all(own.generators(), &ambient())?),
            Op::Add => Value::object(
                self.sibling(own.sibling([own.generators(), other.generators()].concat())),
            ),
            Op::Meet => Value::object(self.sibling(own.intersection(other, &ambient())?)),
            _ => return Ok(None),
        }))
    }
}

fn basis_module(ideal: &IdealValue) -> Result<Module> {
    Module::new(&ideal.ring, vec![0], ideal.basis().into_iter().map(|f| vec![f]).collect())
}

/// In a quotient ring its relations come for free, and are no generators.
fn minimal_basis(ideal: &IdealValue, cx: &Interp) -> Result<Value> {
    let relations: Vec<_> = ideal.relations().iter().map(|f| vec![f.clone()]).collect();
    let module = Submodule::of_polynomials(ideal.ideal.ring(), ideal.ideal.generators());
    Ok(ideal.to_values(&module.minimized_modulo(&relations, &cx.control)?.generators().concat()))
}

builtins! { cx;
    /// The free module of rank r over a polynomial ring, or the one whose unit vectors have the
    /// given degrees. Its elements are vectors, and its submodules have `in`, `+` and `meet`.
    #[example = "P<x,y> := PolynomialRing(Integers(), 2); M := EModule(P, 2); assert M![x*y, 0] in sub<M | [x, 1], [0, y]>;"]
    fn EModule | Module {
        (P: PolynomialRing, r: usize) => Module::free(&P, std::iter::repeat_n(0, r), cx).blame(0)?;
        (P: PolynomialRing, degrees: Vec<i64>) => Module::free(&P, degrees.into_iter(), cx).blame(0)?;
    }

    /// The submodule that vectors, sequences of entries and collections of them generate.
    #[example = "P<x> := PolynomialRing(GF(2), 1); M := EModule(P, 1); assert sub<M | [x], [x + 1]> eq M;"]
    fn "sub<>" {
        (M: &Module, generators: Rest) => {
            let part = M.generated_by(generators.0)?;
            ensure!(M.module.contains_all(part.module.generators(), &cx.control)?, "a generator is not in the module");
            part
        };
    }

    /// The generators of a module.
    #[example = "assert #Basis(EModule(PolynomialRing(GF(2), 1), 3)) eq 3;"]
    fn Basis | Generators {
        (M: &Module) => M.vectors(M.module.generators());
    }

    /// The generators of a module, as rows.
    #[example = "assert Nrows(BasisMatrix(EModule(PolynomialRing(GF(2), 1), 3))) eq 3;"]
    fn BasisMatrix {
        (M: &Module) => M.matrix();
    }

    /// The reduced basis of a module, in the order that compares terms before positions.
    #[example = "P<x> := PolynomialRing(GF(2), 1); assert #GroebnerBasis(sub<EModule(P, 1) | [x], [x^2]>) eq 1;"]
    fn GroebnerBasis {
        (M: &Module) => M.vectors(&M.module.groebner_basis(&cx.control).blame(0)?);
    }

    /// The normal form of a vector modulo a module.
    #[example = "P<x> := PolynomialRing(GF(2), 1); M := EModule(P, 1); assert NormalForm(M![x + 1], sub<M | [x]>) eq M![1];"]
    fn NormalForm {
        (v: &Value, M: &Module) => M.vector(&M.module.normal_forms(&[M.member(v).blame(0)?], &cx.control)?[0]);
    }

    /// Generators of which none is a combination of the others, by increasing degree. For
    /// homogeneous generators over a field, no generating set is smaller.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert MinimalBasis(ideal<P | x*y, x, y^2>) eq [x, y^2];"]
    fn MinimalBasis {
        (I: &IdealValue) => minimal_basis(I, cx).blame(0)?;
        (M: &Module) => M.vectors(M.module.minimized(&cx.control).blame(0)?.generators());
        (S: &Sequence) => {
            let (zero, polys) = polynomial_sequence(S).blame(0)?;
            minimal_basis(&IdealValue::new(&zero.ring, polys), cx).blame(0)?
        };
    }

    /// Coefficients that combine the Basis of an ideal or a module to a given element.
    #[example = "P<x,y> := PolynomialRing(Integers(), 2); I := ideal<P | 2*x, 3*y>; c := Coordinates(I, x*y); assert c[1]*2*x + c[2]*3*y eq x*y;"]
    fn Coordinates {
        (I: &IdealValue, f: &Value) => basis_module(I).blame(0)?.coordinates(vec![I.member(f).blame(1)?], cx).blame(1)?;
        (M: &Module, v: &Value) => M.coordinates(M.member(v).blame(1)?, cx).blame(1)?;
    }

    /// The module of the relations among polynomials, vectors, or the generators of a module.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert [y, -x] in SyzygyModule([x, y]);"]
    fn SyzygyModule {
        (S: &Sequence) => Module::of_sequence(S).blame(0)?.syzygies(cx)?;
        (I: &IdealValue) => basis_module(I).blame(0)?.syzygies(cx)?;
        (M: &Module) => M.syzygies(cx)?;
    }

    /// A matrix whose rows generate the relations among polynomials, among vectors, or among the
    /// rows of a matrix over a polynomial ring.
    #[example = "P<x,y,z> := PolynomialRing(Rationals(), 3); assert Nrows(SyzygyMatrix([x, y, z])) eq 3;"]
    fn SyzygyMatrix {
        (S: &Sequence) => Module::of_sequence(S).blame(0)?.syzygies(cx)?.matrix();
        (I: &IdealValue) => basis_module(I).blame(0)?.syzygies(cx)?.matrix();
        (A: Rc<RingMatrix>) => Module::of_rows(&A).blame(0)?.syzygies(cx)?.matrix();
    }
}
