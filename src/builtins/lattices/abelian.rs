//! Finitely generated abelian groups, as sums of cyclic groups.

use std::hash::{Hash, Hasher};

use itertools::Itertools;

use crate::arith::Integers;
use crate::builtins::prelude::*;
use crate::interp::check_size;
use crate::lattice::Cokernel;
use crate::linalg::Matrix;

/// The orders of the generators, with 0 for Z. Each group equals only itself.
#[derive(Clone)]
pub struct AbelianGroup(Rc<Vec<Integer>>);

pub struct AbelianElement {
    group: AbelianGroup,
    coordinates: Vec<Integer>,
}

/// The quotient of a free module, and the map onto it, given the ways to and from coordinates.
pub fn quotient_map(
    domain: Value,
    cokernel: Cokernel,
    coordinates: impl Fn(&Value) -> Result<Matrix<Integer>> + 'static,
    combination: impl Fn(Vec<Integer>) -> Value + 'static,
) -> (Value, Map) {
    let Cokernel { moduli, projection, section } = cokernel;
    let group = AbelianGroup(Rc::new(moduli));
    let codomain = group.clone().into_value();
    let image = move |_: &mut Interp, x: &Value| {
        Ok(group.element(projection.left_mul(&Integers, coordinates(x)?.row(0))))
    };
    let preimage = move |_: &mut Interp, y: &Value| {
        Ok(combination(section.left_mul(&Integers, &y.to::<&AbelianElement>()?.coordinates)))
    };
    (codomain.clone(), Map::new(domain, codomain, image).with_preimages(preimage))
}

impl AbelianGroup {
    fn element(&self, coordinates: impl IntoIterator<Item = Integer>) -> Value {
        let reduce = |(a, m): (Integer, &Integer)| if m.is_zero() { a } else { a.mod_floor(m) };
        let coordinates = coordinates.into_iter().zip(self.0.iter()).map(reduce).collect();
        Value::object(AbelianElement { group: self.clone(), coordinates })
    }

    fn zero(&self) -> Value {
        self.element(std::iter::repeat(Integer::ZERO))
    }

    fn unit(&self, index: usize) -> Value {
        self.element((0..self.0.len()).map(|i| i64::from(i == index).into()))
    }

    fn is(&self, other: &AbelianGroup) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    fn is_finite(&self) -> bool {
        !self.0.iter().any(Integer::is_zero)
    }

    fn order(&self) -> Result<Integer> {
        ensure!(self.is_finite(), "the group is infinite");
        Ok(self.0.iter().cloned().product())
    }

    fn nth(&self, mut index: Integer) -> Value {
        self.element(self.0.iter().map(|modulus| {
            let (rest, digit) = index.div_mod_floor(modulus);
            index = rest;
            digit
        }))
    }

    fn invariants(&self) -> Vec<Integer> {
        Cokernel::new(&Matrix::diagonal(&Integers, &self.0)).moduli
    }
}

impl Object for AbelianGroup {
    fn type_name(&self) -> &'static str {
        "GrpAb"
    }

    fn show(&self) -> String {
        let cyclic = |m: &Integer| if m.is_zero() { "Z".into() } else { format!("Z/{m}") };
        match self.invariants().iter().map(cyclic).join(" + ") {
            sum if sum.is_empty() => "Abelian Group of order 1".into(),
            sum => format!("Abelian Group isomorphic to {sum}"),
        }
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(Some(format!("AbelianGroup([{}])", self.0.iter().join(", "))))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(other.downcast().map(|other| self.is(other)))
    }

    fn count(&self) -> Result<Option<Integer>> {
        self.order().map(Some)
    }

    fn iterate(&self, _: &Value) -> Result<Option<Items>> {
        let (group, count) = (self.clone(), self.order()?.to_u64().unwrap_or(u64::MAX));
        Ok(Some(Box::new((0..count).map(move |index| group.nth(index.into())))))
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        Ok(value.downcast::<AbelianElement>().map(|a| a.group.is(self)))
    }

    fn coerce(&self, _: &Value, value: &Value) -> Result<Option<Value>> {
        Ok(match value {
            Value::Int(n) if n.is_zero() => Some(self.zero()),
            Value::Sequence(entries) => {
                ensure!(
                    entries.len() == self.0.len(),
                    "expected {} coefficients, found {}",
                    self.0.len(),
                    entries.len()
                );
                Some(self.element(value.to::<Vec<Integer>>()?))
            }
            _ => (self.contains(value)? == Some(true)).then(|| value.clone()),
        })
    }

    fn generator_count(&self) -> Option<usize> {
        Some(self.0.len())
    }

    fn generator(&self, _: &Value, index: usize) -> Result<Option<Value>> {
        Ok(Some(self.unit(index)))
    }
}

impl AbelianElement {
    fn times(&self, factor: &Integer) -> Value {
        self.group.element(self.coordinates.iter().map(|a| a * factor))
    }
}

impl Object for AbelianElement {
    fn type_name(&self) -> &'static str {
        "GrpAbElt"
    }

    fn show(&self) -> String {
        let term = |(i, a): (usize, &Integer)| match a.to_i64() {
            Some(0) => None,
            Some(1) => Some(format!("$.{}", i + 1)),
            Some(-1) => Some(format!("-$.{}", i + 1)),
            _ => Some(format!("{a}*$.{}", i + 1)),
        };
        let sum = self.coordinates.iter().enumerate().filter_map(term).join(" + ");
        if sum.is_empty() { "0".into() } else { sum.replace("+ -", "- ") }
    }

    fn code(&self) -> Result<Option<String>> {
        let coordinates = self.coordinates.iter().join(", ");
        Ok(self.group.code()?.map(|group| format!("{group}![{coordinates}]")))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        if other.as_small() == Some(0) {
            return Ok(Some(self.coordinates.iter().all(Integer::is_zero)));
        }
        let other = other.downcast::<AbelianElement>().filter(|other| other.group.is(&self.group));
        Ok(other.map(|other| self.coordinates == other.coordinates))
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        self.coordinates.hash(&mut state);
    }

    fn parent(&self) -> Option<Value> {
        Some(self.group.clone().into_value())
    }

    fn negate(&self) -> Result<Option<Value>> {
        Ok(Some(self.times(&(-1).into())))
    }

    fn binary(&self, op: Op, _: Side, other: &Value) -> Result<Option<Value>> {
        Ok(match (op, other, other.downcast::<AbelianElement>()) {
            (Op::Mul, Value::Int(factor), _) => Some(self.times(factor)),
            (Op::Add | Op::Sub, _, Some(other)) => {
                ensure!(other.group.is(&self.group), "the elements lie in different groups");
                let pairs = self.coordinates.iter().zip(&other.coordinates);
                Some(
                    self.group
                        .element(pairs.map(|(a, b)| if op == Op::Add { a + b } else { a - b })),
                )
            }
            _ => None,
        })
    }
}

builtins! { cx;
    /// The sum of cyclic groups of these orders, where 0 stands for Z.
    #[example = "A := AbelianGroup([2, 3]); assert Order(A.1 + A.2) eq 6;"]
    fn AbelianGroup {
        (orders: Vec<Integer>) => {
            ensure!(!orders.iter().any(Integer::is_negative), "an order cannot be negative");
            check_size(orders.len().saturating_pow(2))?;
            AbelianGroup(Rc::new(orders))
        };
    }

    /// The orders of the cyclic summands of an abelian group, each dividing the next; 0 is Z.
    #[example = "assert Invariants(AbelianGroup([4, 0, 6])) eq [2, 12, 0];"]
    fn Invariants | AbelianInvariants {
        (A: &AbelianGroup) => A.invariants();
    }

    /// The order of a finite abelian group, or of an element, where 0 means infinite.
    #[example = "assert Order(AbelianGroup([4, 6])) eq 24;"]
    fn Order {
        (A: &AbelianGroup) => A.order().blame(0)?;
        (a: &AbelianElement) => {
            let moving = a.coordinates.iter().zip(a.group.0.iter()).filter(|(c, _)| !c.is_zero());
            moving.fold(Integer::ONE, |order, (c, modulus)| order.lcm(&(modulus / modulus.gcd(c))))
        };
    }

    /// Whether an abelian group is finite.
    #[example = "assert not IsFinite(AbelianGroup([0]));"]
    fn IsFinite {
        (A: &AbelianGroup) => A.is_finite();
    }

    /// The least common multiple of the orders in an abelian group, or 0 if it is infinite.
    #[example = "assert Exponent(AbelianGroup([4, 6])) eq 12;"]
    fn Exponent {
        (A: &AbelianGroup) => A.invariants().pop().unwrap_or(Integer::ONE);
    }

    /// The set of the generators of an abelian group.
    #[example = "assert #Generators(AbelianGroup([4, 6])) eq 2;"]
    fn Generators {
        (A: &AbelianGroup) => Set::new(CollectionKind::Set, Parent::Object(Rc::new(A.clone())), (0..A.0.len()).map(|i| A.unit(i)))?;
    }

    /// The zero of an abelian group.
    #[example = "A := AbelianGroup([2]); assert 2*A.1 eq Id(A);"]
    fn Identity | Id {
        (A: &AbelianGroup) => A.zero();
    }

    /// A uniform element of a finite abelian group.
    #[example = "assert IsZero(5*Random(AbelianGroup([5, 5])));"]
    fn Random {
        (A: &AbelianGroup) => A.nth(A.order().blame(0)?.random_below(&mut cx.rng));
    }

    /// The coefficients of an element of an abelian group in its generators.
    #[example = "assert Eltseq(-AbelianGroup([3, 0])![1, 1]) eq [2, -1];"]
    fn ElementToSequence | Eltseq {
        (a: &AbelianElement) => a.coordinates.clone();
    }
}
