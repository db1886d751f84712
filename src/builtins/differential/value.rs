//! Differential rings and their elements, as values.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use itertools::Itertools;

use crate::builtins::prelude::*;
use crate::differential::{DiffFraction, DiffPoly, DiffRing, Kind, Variable};
use crate::interp::ring_code;

struct Named {
    engine: DiffRing,
    derivations: Vec<String>,
    unknowns: RefCell<Vec<String>>,
}

/// Rings that are built and named alike are equal.
#[derive(Clone)]
pub struct DifferentialRing(Rc<Named>);

/// A differential polynomial, or a fraction of two.
#[derive(Clone)]
pub struct DifferentialPolynomial {
    pub ring: DifferentialRing,
    pub value: DiffFraction,
}

impl std::ops::Deref for DifferentialRing {
    type Target = DiffRing;

    fn deref(&self) -> &DiffRing {
        &self.0.engine
    }
}

impl DifferentialRing {
    /// Unknowns beyond the names are called u1, u2, and so on.
    pub fn new(engine: DiffRing, derivations: Vec<String>, names: &[String]) -> Self {
        let unknowns = (0..engine.unknowns())
            .map(|i| names.get(i).cloned().unwrap_or_else(|| format!("u{}", i + 1)))
            .collect();
        DifferentialRing(Rc::new(Named { engine, derivations, unknowns: RefCell::new(unknowns) }))
    }

    pub fn derivation_names(&self) -> &[String] {
        &self.0.derivations
    }

    pub fn unknown_names(&self) -> Vec<String> {
        self.0.unknowns.borrow().clone()
    }

    pub fn element(&self, value: DiffFraction) -> DifferentialPolynomial {
        DifferentialPolynomial { ring: self.clone(), value }
    }

    pub fn polynomial(&self, f: DiffPoly) -> DifferentialPolynomial {
        self.element(self.field.polynomial(f))
    }

    pub fn sequence(&self, all: impl IntoIterator<Item = DiffFraction>) -> Sequence {
        Sequence::within(
            Parent::Object(Rc::new(self.clone())),
            all.into_iter().map(|q| Value::object(self.element(q))).collect(),
        )
    }

    pub(super) fn is(&self, other: &DifferentialRing) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || self.0.engine == other.0.engine
                && self.0.derivations == other.0.derivations
                && self.0.unknowns == other.0.unknowns
    }

    /// An element of this ring, or a constant.
    fn own(&self, value: &Value) -> Option<DiffFraction> {
        if let Some(f) = value.downcast::<DifferentialPolynomial>() {
            return self.is(&f.ring).then(|| f.value.clone());
        }
        let (constants, c) = (&self.field.constants, value.as_element()?);
        Some(self.field.constant(
            &constants.coerce(&c.ring, &c.value).filter(|_| constants.receives(&c.ring))?,
        ))
    }

    pub fn member(&self, value: &Value) -> Result<DiffFraction> {
        self.own(value).ok_or_else(|| {
            Error::new(format!("{} does not lie in this differential ring", value.brief()))
        })
    }

    pub fn name(&self, v: &Variable) -> String {
        let derivations = &self.0.derivations;
        if v.kind == Kind::Independent {
            return derivations[v.index()].clone();
        }
        let separator =
            if derivations.iter().all(|name| name.chars().count() == 1) { "" } else { "_" };
        let by = derivations
            .iter()
            .zip(v.by())
            .flat_map(|(name, count)| std::iter::repeat_n(name, count.into()))
            .join(separator);
        format!(
            "{}{}{by}",
            self.0.unknowns.borrow()[v.index()],
            if by.is_empty() { "" } else { "_" }
        )
    }

    /// An expression, in which `unknown` names the unknowns and `_D` is the ring.
    pub(super) fn expression(
        &self,
        q: &DiffFraction,
        unknown: &dyn Fn(usize) -> String,
    ) -> Result<String> {
        let (_, variables, value) = self.field.to_plain(q);
        let variable = |v: &Variable| {
            let steps = v.by().into_iter().enumerate().rev().filter(|(_, count)| *count > 0);
            match v.kind {
                Kind::Independent => format!("IndependentVariables(_D)[{}]", v.index() + 1),
                _ => steps.fold(unknown(v.index()), |inner, (i, count)| {
                    format!("Derivative({inner}, {count}, {})", i + 1)
                }),
            }
        };
        let names = variables.iter().map(variable).collect_vec();
        let sum = |f: &crate::poly::AnyPoly| -> Result<String> {
            let term = |(m, c): (&[i32], &Elem)| {
                let powers = names
                    .iter()
                    .zip(m)
                    .filter(|(_, e)| **e > 0)
                    .map(|(name, e)| format!("*{name}^{e}"));
                Ok(format!(
                    "({}){}",
                    Value::element(&self.field.constants, c.clone()).to_code()?,
                    powers.collect::<String>()
                ))
            };
            Ok(if f.is_zero() {
                "0".into()
            } else {
                f.terms().map(term).collect::<Result<Vec<_>>>()?.join(" + ")
            })
        };
        if matches!(value, Elem::Fraction(_)) {
            return Ok(format!(
                "({})/({})",
                sum(&value.fraction().numerator)?,
                sum(&value.fraction().denominator)?
            ));
        }
        sum(value.poly())
    }

    /// Text for some elements, which `write` puts together.
    pub(super) fn code_with(
        &self,
        write: impl FnOnce(&dyn Fn(&DiffFraction) -> Result<String>) -> Result<String>,
    ) -> Result<Option<String>> {
        let text =
            write(&|q| Ok(format!("_D!({})", self.expression(q, &|i| format!("_D.{}", i + 1))?)))?;
        Ok(self.code()?.map(|ring| format!("({text} where _D is {ring})")))
    }
}

impl Object for DifferentialRing {
    fn type_name(&self) -> &'static str {
        "RngDiffPol"
    }

    fn show(&self) -> String {
        let mut names = self.unknown_names().into_iter();
        let ranking =
            self.blocks.iter().map(|&size| names.by_ref().take(size).join(", ")).join(" >> ");
        let (constants, derivations) = (self.field.constants.brief(), &self.0.derivations);
        let mut text = format!(
            "Differential polynomial ring over {constants}\nUnknowns: {ranking}\nDerivations: {}",
            derivations.join(", ")
        );
        for ([a, b], row) in derivations.iter().array_combinations().zip(self.commutators()) {
            let terms = row.iter().zip(derivations).filter(|(c, _)| !self.field.is_zero(c));
            let sum = terms
                .map(|(c, name)| format!("({})*d_{name}", self.element(c.clone()).show()))
                .join(" + ");
            text += &format!("\n[d_{a}, d_{b}] = {}", if sum.is_empty() { "0" } else { &sum });
        }
        text
    }

    fn code(&self) -> Result<Option<String>> {
        let (derivations, names) = (
            self.0.derivations.clone().into_value().to_code()?,
            self.unknown_names().into_value().to_code()?,
        );
        let mut text = format!(
            "DifferentialPolynomialRing({}, {}, {derivations} : Blocks := {:?}, Names := {names}",
            ring_code(&self.field.constants),
            self.unknowns(),
            self.blocks
        );
        if !self.commutators().is_empty() {
            let arm = |([i, j], row): ([usize; 2], &Vec<DiffFraction>)| {
                let entries: Vec<_> = row
                    .iter()
                    .map(|c| self.expression(c, &|k| format!("z[{}]", k + 1)))
                    .try_collect()?;
                Ok(format!("[{i}, {j}]: [* {} *], ", entries.join(", ")))
            };
            let arms = (1..=self.derivations)
                .array_combinations()
                .zip(self.commutators())
                .map(arm)
                .collect::<Result<String>>()?;
            text += &format!(", Commutators := func<z, i, j | case<[i, j] | {arms}default: 0>>");
            text += if self.jacobi_defects().is_empty() { "" } else { ", ImposeJacobi" };
        }
        Ok(Some(text + ")"))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(other.downcast().map(|other| self.is(other)))
    }

    fn cover(&self, other: &Value) -> Option<Value> {
        matches!(other, Value::Ring(ring) if self.field.constants.receives(ring))
            .then(|| Value::object(self.clone()))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(Some(self.own(value).is_some()))
    }

    /// An element of a ring with other blocks keeps its unknowns: by their names if those are the same,
    /// and otherwise by their numbers.
    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        let reranked = || {
            let f: &DifferentialPolynomial = value.downcast()?;
            let names =
                Some(f.ring.unknown_names()).filter(|names| names.len() == self.unknowns())?;
            let by_name: Option<Vec<_>> = self
                .unknown_names()
                .iter()
                .map(|name| names.iter().position(|old| old == name))
                .collect();
            let order = by_name
                .filter(|order| order.iter().all_unique())
                .unwrap_or_else(|| (0..names.len()).collect());
            (f.ring.rearranged(&order, self.blocks.clone()).ok()? == **self)
                .then(|| self.renumbered(&f.value, &order))
        };
        Ok(self.own(value).or_else(reranked).map(|q| Value::object(self.element(q))))
    }

    fn generator_count(&self) -> Option<usize> {
        Some(self.unknowns())
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        Ok(Some(Value::object(self.element(self.field.variable(self.unknown(index))))))
    }

    fn set_names(&self, names: &[String]) {
        self.0
            .unknowns
            .borrow_mut()
            .iter_mut()
            .zip(names)
            .for_each(|(old, new)| old.clone_from(new));
    }
}

impl DifferentialPolynomial {
    pub fn with(&self, value: DiffFraction) -> Self {
        self.ring.element(value)
    }

    /// As an element of an ordinary ring, whose variables are named after the derivatives.
    pub fn plain(&self) -> Element {
        let (ring, variables, value) = self.ring.field.to_plain(&self.value);
        ring.set_names(variables.iter().map(|v| self.ring.name(v)).collect());
        Element { ring, value }
    }
}

impl Object for DifferentialPolynomial {
    fn type_name(&self) -> &'static str {
        "RngDiffPolElt"
    }

    fn show(&self) -> String {
        self.plain().into_value().to_string()
    }

    fn code(&self) -> Result<Option<String>> {
        self.ring.code_with(|code| code(&self.value))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(self.ring.own(other).map(|other| other == self.value))
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        self.value.hash(&mut state);
    }

    fn parent(&self) -> Option<Value> {
        Some(Value::object(self.ring.clone()))
    }

    fn negate(&self) -> Result<Option<Value>> {
        Ok(Some(Value::object(self.with(self.ring.field.neg(&self.value)))))
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        let (field, by_zero) = (&self.ring.field, || Error::new("division by zero"));
        if let (Op::Pow, Side::Left, Value::Int(n)) = (op, side, other) {
            let base = if n.is_negative() {
                field.inverse(&self.value).ok_or_else(by_zero)?
            } else {
                self.value.clone()
            };
            let n = Value::Int(n.abs()).to()?;
            let [numerator, denominator] =
                [&base.numerator, &base.denominator].map(|f| field.polys.pow(f, n));
            return Ok(Some(Value::object(self.with(DiffFraction { numerator, denominator }))));
        }
        let Some(other) = self.ring.own(other) else { return Ok(None) };
        let (a, b) = if side == Side::Left { (&self.value, &other) } else { (&other, &self.value) };
        Ok(Some(Value::object(self.with(match op {
            Op::Add => field.add(a, b),
            Op::Sub => field.sub(a, b),
            Op::Mul => field.mul(a, b),
            Op::Div => field.divide(a, b).ok_or_else(by_zero)?,
            Op::Lt => return Ok(Some(Value::Bool(a.numerator.rank() < b.numerator.rank()))),
            _ => return Ok(None),
        }))))
    }
}
