//! Graded modules by generators and relations, and their free resolutions.

use std::sync::OnceLock;

use itertools::Itertools;

use super::IdealValue;
use super::modules::Module;
use crate::builtins::prelude::*;
use crate::control::{Control, ambient, cached};
use crate::groebner::{Resolution, Submodule};
use crate::linalg::Matrix;
use crate::poly::RingKind;

/// The quotient of a free module. Its elements are written as vectors of that.
pub struct GradedModule {
    pub ring: AnyRing,
    relations: Rc<Submodule>,
    resolution: OnceLock<Resolution>,
}

/// The minimal free resolution of a module.
pub struct Complex(Rc<GradedModule>);

impl GradedModule {
    pub fn new(ring: &AnyRing, relations: Submodule) -> Self {
        GradedModule {
            ring: ring.clone(),
            relations: Rc::new(relations),
            resolution: OnceLock::new(),
        }
    }

    fn checked(ring: &AnyRing, relations: Submodule) -> Result<Self> {
        ensure!(
            matches!(ring.kind(), RingKind::Polynomial(..)),
            "a graded module over {} is not supported",
            ring.brief()
        );
        ensure!(
            relations.is_graded(),
            "a graded module needs homogeneous relations, in a polynomial ring over a field"
        );
        Ok(GradedModule::new(ring, relations))
    }

    fn of_ideal(ideal: &IdealValue, control: &Control) -> Result<Self> {
        let (ring, mut generators) = (ideal.ideal.ring(), ideal.ideal.generators().to_vec());
        if ring.base().is_field()
            && !ring.is_laurent()
            && !generators.iter().all(|f| ring.is_homogeneous(f))
        {
            generators = ideal.ideal.easy_basis(control)?;
        }
        GradedModule::checked(&ideal.ring, Submodule::of_polynomials(ring, &generators))
    }

    /// A submodule of a free module, or its quotient by some vectors, on its own generators.
    fn of_submodule(module: &Module, relations: &[Value], control: &Control) -> Result<Self> {
        let (own, extra) = (&module.module, module.generated_by(relations)?.module);
        ensure!(
            own.is_graded() && extra.is_graded(),
            "a graded module needs homogeneous vectors, in a polynomial ring over a field"
        );
        let syzygies = own.syzygies(control)?;
        let mut all = syzygies.generators().to_vec();
        for vector in extra.generators() {
            all.push(
                own.cofactors(vector.clone(), control)?
                    .ok_or_else(|| Error::new("a relation is not in the module"))?,
            );
        }
        GradedModule::checked(&module.ring, syzygies.sibling(all))
    }

    fn resolution(&self, control: &Control) -> Result<&Resolution> {
        Ok(cached(&self.resolution, || Resolution::new(&self.relations, control))?)
    }

    fn relation_matrix(&self) -> Value {
        let rows =
            self.relations.generators().iter().map(|v| v.iter().cloned().map(Elem::from).collect());
        Value::matrix(&self.ring, Matrix::from_rows(self.relations.rank(), rows))
    }
}

impl Object for GradedModule {
    fn type_name(&self) -> &'static str {
        "ModMPolGrd"
    }

    fn show(&self) -> String {
        let (degrees, count) =
            (self.relations.degrees().iter().join(", "), self.relations.generators().len());
        format!(
            "Graded Module over {}\nGrading: [{degrees}]\nRelations: {count}",
            self.ring.brief()
        )
    }

    fn code(&self) -> Result<Option<String>> {
        let vector = |v: &Vec<_>| Value::polynomials(&self.ring, v.clone()).to_code();
        let relations =
            self.relations.generators().iter().map(vector).collect::<Result<Vec<_>>>()?.join(", ");
        Ok(Some(format!(
            "quo<EModule({}, {:?}) | {relations}>",
            crate::interp::ring_code(&self.ring),
            self.relations.degrees()
        )))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        let Some(other) = other.downcast::<GradedModule>() else { return Ok(None) };
        let (a, b) = (&self.relations, &other.relations);
        let holds = |a: &Submodule, b: &Submodule| a.contains_all(b.generators(), &ambient());
        Ok(Some(
            self.ring == other.ring && a.degrees() == b.degrees() && holds(a, b)? && holds(b, a)?,
        ))
    }

    fn generator_count(&self) -> Option<usize> {
        Some(self.relations.rank())
    }

    fn generator(&self, this: &Value, index: usize) -> Result<Option<Value>> {
        let unit = (0..self.relations.rank()).map(|k| self.ring.int((k == index).into()));
        self.coerce(this, &Value::elements(&self.ring, unit))
    }

    /// An element is the normal form of its vector.
    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        let mut vector = RingVector::coerce(&self.ring, self.relations.rank(), value)?
            .iter()
            .map(|f| f.poly().clone())
            .collect_vec();
        if !self.relations.generators().is_empty() {
            vector = self.relations.normal_forms(&[vector], &ambient())?.remove(0);
        }
        Ok(Some(Value::vector(&self.ring, vector.into_iter().map(Elem::from).collect())))
    }
}

impl Complex {
    pub fn of(module: Rc<GradedModule>, control: &Control) -> Result<Self> {
        module.resolution(control)?;
        Ok(Complex(module))
    }

    fn resolution(&self) -> &Resolution {
        self.0.resolution.get().expect("it was computed")
    }

    fn betti_numbers(&self) -> Vec<usize> {
        self.resolution().degrees().iter().map(Vec::len).collect()
    }

    fn boundary_map(&self, step: usize, control: &Control) -> Result<Value> {
        let maps = self.resolution().maps(control)?;
        let Some(map) = maps.get(step.wrapping_sub(1)) else {
            bail!("the maps have the numbers 1 to {}, and not {step}", maps.len())
        };
        Ok(Value::matrix(&self.0.ring, map.map(|f| f.clone().into())))
    }
}

impl Object for Complex {
    fn type_name(&self) -> &'static str {
        "ModCpx"
    }

    fn label() -> &'static str {
        "Resolution"
    }

    fn show(&self) -> String {
        let (totals, (table, shift)) = (
            self.betti_numbers(),
            self.resolution()
                .betti_table(&ambient())
                .unwrap_or_else(|error| crate::control::abort(error)),
        );
        let width = totals.iter().max().map_or(1, |most| most.to_string().len());
        let line = |label: String, row: &[usize]| {
            let entry = |&count: &usize| {
                format!("{:>width$}", if count == 0 { ".".into() } else { count.to_string() })
            };
            format!("\n{label:>5}: {}", row.iter().map(entry).join(" "))
        };
        let rows =
            table.iter().zip(shift..).map(|(row, degree)| line(degree.to_string(), row)).join("");
        format!("Minimal free resolution with Betti table{}{rows}", line("total".into(), &totals))
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(self.0.code()?.map(|module| format!("FreeResolution({module})")))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        other
            .downcast::<Complex>()
            .map_or(Ok(None), |other| self.0.equals(&Value::Object(other.0.clone())))
    }
}

/// The resolution of a module, of a submodule, or itself.
struct Resolved(Complex);

impl FromValue<'_> for Resolved {
    fn describe() -> String {
        "GradedModule".into()
    }

    fn accepts(value: &Value) -> bool {
        Rc::<GradedModule>::accepts(value)
            || Rc::<Module>::accepts(value)
            || Rc::<Complex>::accepts(value)
    }

    fn convert(value: &Value) -> Result<Self> {
        let module = match (value.downcast::<Complex>(), value.downcast::<Module>()) {
            (Some(complex), _) => complex.0.clone(),
            (_, Some(module)) => Rc::new(GradedModule::of_submodule(module, &[], &ambient())?),
            _ => value.to()?,
        };
        Complex::of(module, &ambient()).map(Resolved)
    }
}

builtins! { cx;
    /// The quotient of the ring by a homogeneous ideal, as a module; or the free module of rank r, or with
    /// generators of the given degrees. The coefficients are a field.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert BettiNumbers(GradedModule(ideal<P | x^2, x*y>)) eq [1, 2, 1];"]
    fn GradedModule | QuotientModule {
        (I: &IdealValue) => GradedModule::of_ideal(I, &cx.control).blame(0)?;
        (P: PolynomialRing, r: usize) => Module::free(&P, std::iter::repeat_n(0, r), cx).blame(0)?;
        (P: PolynomialRing, degrees: Vec<i64>) => Module::free(&P, degrees.into_iter(), cx).blame(0)?;
    }

    /// The quotient of a graded module by homogeneous vectors, or by submodules.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert BettiNumbers(quo<EModule(P, 2) | [x, y]>) eq [2, 1];"]
    fn "quo<>" {
        (M: &Module, relations: Rest) => GradedModule::of_submodule(M, relations.0, &cx.control)?;
    }

    /// The number of generators that a graded module was given with.
    #[example = "P<x> := PolynomialRing(GF(2), 1); assert Rank(GradedModule(ideal<P | x>)) eq 1;"]
    fn Rank {
        (M: &GradedModule) => M.relations.rank();
    }

    /// The relations of a graded module, as rows.
    #[example = "P<x> := PolynomialRing(GF(2), 1); assert RelationMatrix(GradedModule(ideal<P | x>)) eq Matrix([[x]]);"]
    fn RelationMatrix {
        (M: &GradedModule) => M.relation_matrix();
    }

    /// The minimal free resolution of a graded module, or of a submodule of a free one. It prints as its
    /// Betti table.
    #[example = "P<x,y,z> := PolynomialRing(GF(2), 3); C := FreeResolution(GradedModule(ideal<P | x, y, z>)); assert BettiNumbers(C) eq [1, 3, 3, 1];"]
    fn FreeResolution | MinimalFreeResolution {
        (M: Resolved) => M.0;
    }

    /// The ranks of the modules of the minimal free resolution.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert BettiNumbers(GradedModule(ideal<P | x, y>)) eq [1, 2, 1];"]
    fn BettiNumbers {
        (M: Resolved) => M.0.betti_numbers();
    }

    /// The number of generators of degree d in step i, from 0, of the minimal free resolution.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert BettiNumber(GradedModule(ideal<P | x^2, x*y>), 2, 3) eq 1;"]
    fn BettiNumber {
        (M: Resolved, i: usize, d: i64) => M.0.resolution().degrees().get(i).map_or(0, |all| all.iter().filter(|&&own| own == d).count());
    }

    /// The Hilbert series of a graded module, from its minimal free resolution.
    #[example = "P<x> := PolynomialRing(GF(2), 1); H<t> := HilbertSeries(GradedModule(P, [0, 2])); assert H eq (1 + t^2)/(1 - t);"]
    fn HilbertSeries {
        (M: Resolved) => {
            let terms = Resolution::signed(M.0.resolution().degrees()).map(|(degree, sign)| (degree.into(), sign.into()));
            super::graded::series_over(terms.collect(), M.0.0.relations.ring().weights())
        };
    }

    /// The graded Betti numbers as rows, and a shift s: entry j of row i, both counted from 0, is the
    /// number of generators of degree i + j + s in step j of the minimal free resolution.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert BettiTable(GradedModule(ideal<P | x^2, x*y>)) eq [[1, 0, 0], [0, 2, 1]];"]
    fn BettiTable {
        (M: Resolved) => M.0.resolution().betti_table(&cx.control)?;
    }

    /// The matrix of map i of a resolution, from step i to step i - 1. Its rows are the images of the
    /// generators, by increasing degree.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); C := FreeResolution(GradedModule(ideal<P | x, y>)); assert IsZero(BoundaryMap(C, 2)*BoundaryMap(C, 1));"]
    fn BoundaryMap {
        (C: &Complex, i: usize) => C.boundary_map(i, &cx.control).blame(1)?;
    }

    /// The length of the minimal free resolution of a graded module.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert HomologicalDimension(GradedModule(ideal<P | x, y>)) eq 2;"]
    fn HomologicalDimension {
        (M: Resolved) => M.0.betti_numbers().len() - 1;
    }

    /// The regularity of Castelnuovo and Mumford: the last row of the Betti table.
    #[example = "P<x,y> := PolynomialRing(GF(2), 2); assert Regularity(GradedModule(ideal<P | x^2, y^3>)) eq 3;"]
    fn Regularity {
        (M: Resolved) => M.0.resolution().betti_table(&cx.control).map(|(table, shift)| table.len() as i64 - 1 + shift)?;
    }
}
