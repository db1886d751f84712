//! Making rings, and asking about them.

use crate::builtins::prelude::*;
use crate::poly::{AnyPolyRing, ExtensionKind, MonomialOrder, PolyRing, RingKind};

/// Every term stores an exponent for each variable.
const MAX_VARIABLES: usize = 1 << 16;

fn variable_count(n: usize) -> Result<usize> {
    ensure!(n <= MAX_VARIABLES, "{n} variables are too many: the limit is {MAX_VARIABLES}");
    Ok(n)
}

fn checked_weights(weights: Vec<u32>, least: u32) -> Result<Vec<u32>> {
    let most = MonomialOrder::MAX_WEIGHT;
    ensure!(
        weights.iter().all(|weight| (least..=most).contains(weight)),
        "a weight must lie between {least} and {most}"
    );
    Ok(weights)
}

/// The order on `n` variables that arguments such as `"elim", 2` name, or a tuple of them.
pub fn monomial_order(n: usize, arguments: &[Value]) -> Result<MonomialOrder> {
    let (name, parameters) = match arguments {
        [] => return Ok(MonomialOrder::lex(n)),
        [Value::Tuple(parts)] => return monomial_order(n, parts),
        [name, parameters @ ..] => (name.to::<&str>()?, parameters),
    };
    Ok(match (name, parameters) {
        ("lex", []) => MonomialOrder::lex(n),
        ("glex", []) => MonomialOrder::glex(n),
        ("grevlex", []) => MonomialOrder::grevlex(n),
        ("elim", [k]) => {
            let k = k.to()?;
            ensure!(k <= n, "cannot eliminate {k} of {n} variables");
            MonomialOrder::elimination(n, k)
        }
        ("grevlexw", [weights]) => {
            let weights = checked_weights(weights.to()?, 1)?;
            ensure!(weights.len() == n, "expected {n} weights, found {}", weights.len());
            MonomialOrder::weighted_grevlex(weights)
        }
        ("weight", [weights]) => {
            let weights = checked_weights(weights.to()?, 0)?;
            ensure!(n > 0 && weights.len() % n == 0, "the weights must make up rows of {n}");
            MonomialOrder::by_weights(n, weights.chunks(n).map(<[u32]>::to_vec).collect())
        }
        _ => bail!(
            "the orders are \"lex\", \"glex\", \"grevlex\", \"elim\" with a number, and \"grevlexw\" and \"weight\" with weights"
        ),
    })
}

/// The arguments that [`monomial_order`] takes for this order.
fn order_arguments(order: &MonomialOrder) -> Vec<Value> {
    let n = order.variables();
    let plain = [
        ("lex", MonomialOrder::lex(n)),
        ("grevlex", MonomialOrder::grevlex(n)),
        ("glex", MonomialOrder::glex(n)),
    ];
    let (name, parameter) =
        match (plain.iter().find(|(_, plain)| plain == order), order.grevlex_weights()) {
            (Some((name, _)), _) => (*name, None),
            (_, Some(weights)) => ("grevlexw", Some(weights.to_vec().into_value())),
            _ if order.rows().is_empty() => {
                ("elim", Some(Value::int(order.blocks()[0].variables())))
            }
            _ => ("weight", Some(order.rows().concat().into_value())),
        };
    std::iter::once(Value::string(name)).chain(parameter).collect()
}

fn polynomials(base: AnyRing, n: usize, order: &[Value]) -> Result<AnyPolyRing> {
    let n = variable_count(n).blame(1)?;
    Ok(PolyRing::new(base, monomial_order(n, order).blame(2)?))
}

pub(super) fn series_precision(precision: usize) -> Result<usize> {
    ensure!(precision > 0, "the precision must be positive");
    crate::interp::check_size(precision)?;
    Ok(precision)
}

/// A new ring in one variable, named as in a Hilbert series.
pub fn in_t(ring: AnyRing) -> AnyRing {
    ring.set_names(vec!["t".into()]);
    ring
}

fn fraction_field(ring: &AnyRing) -> Result<AnyRing> {
    ring.fraction_field()
        .ok_or_else(|| {
            Error::new(format!("a field of fractions of {} is not supported", ring.brief()))
        })
        .blame(0)
}

fn field_of_degree(p: &Integer, degree: u32) -> Result<AnyRing> {
    ensure!(crate::arith::primes::is_prime(p), "{p} is not a prime");
    Ok(AnyRing::finite_field(&p.pow(degree.into()))?)
}

pub(super) fn prime_ring(ring: &AnyRing) -> AnyRing {
    ring.base().map_or_else(|| ring.clone(), |base| prime_ring(&base))
}

pub fn field_degree(field: &AnyRing) -> Result<usize> {
    match field.defining_polynomial() {
        Some(modulus) => Ok(modulus.len() - 1),
        None if field.base().is_none() => Ok(1),
        None => bail!("{} is not an algebraic extension", field.brief()),
    }
}

pub(super) fn absolute_degree(field: &AnyRing) -> Result<usize> {
    Ok(field_degree(field)? * field.base().map_or(Ok(1), |base| absolute_degree(&base))?)
}

/// A polynomial in the univariate ring over `base`, which keeps the name that it was given.
pub fn univariate(cx: &mut Interp, base: &AnyRing, coefficients: &[Elem]) -> Value {
    let ring = cx.shared_ring(base.univariate());
    Value::polynomial(
        &ring,
        PolyRing::new(base.clone(), MonomialOrder::lex(1)).univariate(coefficients, 0),
    )
}

/// A homomorphism from a ring with generators. `coefficients` maps its base ring, or else coercion does.
fn homomorphism(
    ring: &AnyRing,
    target: &Value,
    coefficients: Option<Value>,
    images: Vec<Value>,
) -> Result<Map> {
    let count = ring.generator_count();
    ensure!(
        images.len() == count,
        "expected the images of {count} generators, found {}",
        images.len()
    );
    let images = images
        .iter()
        .enumerate()
        .map(|(i, image)| target.coerce(image).blame(2 + i))
        .collect::<Result<Vec<_>>>()?;
    let codomain = target.clone();
    let rule = move |cx: &mut Interp, x: &Value| {
        let Some(x) = x.as_element() else {
            bail!("expected a ring element, found {}", x.described())
        };
        let image = |cx: &mut Interp, c: Value| {
            codomain.coerce(&coefficients.as_ref().map_or(Ok(c.clone()), |map| cx.call(map, [c]))?)
        };
        super::substitution::map_element(cx, &x, &images, &codomain, &image)
    };
    Ok(Map::new(Value::Ring(ring.clone()), target.clone(), rule))
}

builtins! { cx;
    /// The integers, or the integers modulo n.
    #[example = "assert Integers(6)!10 eq 4 and 3 in Integers();"]
    fn IntegerRing | Integers | ResidueClassRing {
        () => AnyRing::integers();
        (n: &Integer) => if n.is_zero() { AnyRing::integers() } else { cx.shared_ring(AnyRing::residues(n).blame(0)?) };
    }

    /// The rational numbers.
    #[example = "assert 1/2 in Rationals();"]
    fn RationalField | Rationals {
        () => AnyRing::rationals();
    }

    /// The field with q, or with p^n, elements.
    #[example = "F<w> := GF(9); assert w^2 eq w + 1 and #GF(2, 3) eq 8;"]
    fn FiniteField | GaloisField | GF {
        (q: &Integer) => cx.shared_ring(AnyRing::finite_field(q).blame(0)?);
        (p: &Integer, n: u32) => cx.shared_ring(field_of_degree(p, n)?);
    }

    /// The rationals with a primitive n-th root of unity, which is the generator.
    #[example = "K<z> := CyclotomicField(8); assert z^4 eq -1;"]
    fn CyclotomicField {
        (n: u64) => cx.shared_ring(AnyRing::cyclotomic_field(n).blame(0)?);
    }

    /// The rationals with a square root of d. The generator squares to the squarefree part of d.
    #[example = "K<r> := QuadraticField(20); assert r^2 eq 5;"]
    fn QuadraticField {
        (d: &Integer) => cx.shared_ring(AnyRing::quadratic_field(d).blame(0)?);
    }

    /// Polynomials over K: in one variable; in n variables, in lex order or in the one named ("glex",
    /// "grevlex", "elim" and k, "grevlexw" and weights, "weight" and rows of weights); or in
    /// variables of the given degrees, in weighted grevlex. Each multivariate ring is a new one.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2, \"grevlex\"); assert LeadingTerm(x + y^2) eq y^2;"]
    fn PolynomialRing | PolynomialAlgebra {
        (K: &AnyRing; Global: bool = true) => if Global { cx.shared_ring(K.univariate()) } else { K.univariate() };
        (K: AnyRing, n: usize, order: Rest; Global: bool = false) => {
            ensure!(!Global, "global multivariate rings are not supported: make the ring once, and pass it on");
            AnyRing::multivariate(polynomials(K, n, order.0)?)
        };
        (K: AnyRing, degrees: Vec<u32>) => {
            let degrees = variable_count(degrees.len()).and_then(|_| checked_weights(degrees, 1)).blame(1)?;
            AnyRing::multivariate(PolyRing::new(K, MonomialOrder::weighted_grevlex(degrees.clone())).with_weights(degrees))
        };
    }

    /// Polynomials over K in n variables and their inverses.
    #[example = "L<x> := LaurentPolynomialRing(Integers(), 1); assert (x + 1/x)^2 eq x^2 + 2 + x^-2;"]
    fn LaurentPolynomialRing {
        (K: AnyRing, n: usize, order: Rest) => AnyRing::multivariate(polynomials(K, n, order.0)?.with_inverses(true));
    }

    /// Rational functions over K, in one variable or in n.
    #[example = "F<a, b> := FunctionField(Rationals(), 2); assert (a^2 - b^2)/(a - b) eq a + b;"]
    fn RationalFunctionField | FunctionField {
        (K: &AnyRing) => fraction_field(&cx.shared_ring(K.univariate()))?;
        (K: AnyRing, n: usize) => fraction_field(&AnyRing::multivariate(polynomials(K, n, &[])?))?;
    }

    /// The field of fractions.
    #[example = "assert FieldOfFractions(Integers()) eq Rationals();"]
    fn FieldOfFractions {
        (R: &AnyRing) => fraction_field(R)?;
    }

    /// Power series over K, all cut off at the precision if one is given. Otherwise polynomials stay
    /// exact, and the parameter Precision is the number of terms of their quotients.
    #[example = "S<t> := PowerSeriesRing(Rationals(), 5); assert Coefficient(1/(1 - t)^2, 4) eq 5;"]
    fn PowerSeriesRing {
        (K: &AnyRing; Precision: usize = 20) => cx.shared_ring(K.power_series_by_default(series_precision(Precision).blame(1)?));
        (K: &AnyRing, precision: usize) => cx.shared_ring(K.power_series(Some(series_precision(precision).blame(1)?)));
    }

    /// The homomorphism that sends the generators of R to the images. A map for the coefficients may
    /// come first. That it respects the relations of R is not checked.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); h := hom<P -> P | y, x + 1>; assert h(x*y) eq x*y + y;"]
    fn "hom<>" {
        (R: &AnyRing, S: &Value, images: Rest) => {
            let (coefficients, images) = match images.0 {
                [map @ (Value::Function(_) | Value::Intrinsic(_)), images @ ..] => (Some(map.clone()), images),
                [map, images @ ..] if map.type_name() == "Map" => (Some(map.clone()), images),
                images => (None, images),
            };
            let images = if let [all @ Value::Sequence(_)] = images { all.to()? } else { images.to_vec() };
            homomorphism(R, S, coefficients, images)?
        };
    }

    /// The ring of the coefficients or entries, or the field that an extension is built on.
    #[example = "assert BaseRing(PolynomialRing(GF(5), 2)) eq GF(5);"]
    fn BaseRing | CoefficientRing | BaseField | CoefficientField | GroundField {
        (R: AnyRing) => R.base().unwrap_or(R);
        (f: Element) => f.ring.base().unwrap_or(f.ring);
    }

    /// The ring or field at the bottom of the tower.
    #[example = "assert PrimeField(GF(9)) eq GF(3);"]
    fn PrimeField | PrimeRing {
        (R: &AnyRing) => prime_ring(R);
    }

    /// The characteristic.
    #[example = "assert Characteristic(GF(9)) eq 3;"]
    fn Characteristic {
        (R: &AnyRing) => R.characteristic();
    }

    /// Whether the ring is a field. A quotient of a polynomial ring is not recognized as one.
    #[example = "assert IsField(Rationals()) and not IsField(Integers());"]
    fn IsField {
        (R: &AnyRing) => R.is_field();
    }

    /// Whether this is a finite field or Z/n, and if so its size.
    #[example = "assert IsFinite(GF(4)) and not IsFinite(Rationals());"]
    fn IsFinite {
        (R: &AnyRing) => {
            ensure!(!matches!(R.kind(), RingKind::Quotient(..)), "testing a quotient ring for finiteness is not supported");
            (R.size().is_some(), R.size())
        };
    }

    /// The number of variables.
    #[example = "assert Rank(PolynomialRing(Rationals(), 3)) eq 3;"]
    fn Rank {
        (R: &AnyRing) => R.generator_count();
    }

    /// The degree of an extension field over the field that it is built on.
    #[example = "assert Degree(CyclotomicField(5)) eq 4;"]
    fn Degree {
        (K: &AnyRing) => field_degree(K).blame(0)?;
    }

    /// The n of the ring Z/n.
    #[example = "assert Modulus(Integers(6)) eq 6;"]
    fn Modulus {
        (R: &AnyRing) => { ensure!(R.base().is_none() && R.size().is_some(), "expected a ring of residues of integers"); R.characteristic() };
    }

    /// The degree of an extension field over its prime field.
    #[example = "assert AbsoluteDegree(GF(8)) eq 3;"]
    fn AbsoluteDegree {
        (K: &AnyRing) => absolute_degree(K).blame(0)?;
    }

    /// The minimal polynomial of the generator of an extension field.
    #[example = "assert Coefficients(DefiningPolynomial(QuadraticField(2))) eq [-2, 0, 1];"]
    fn DefiningPolynomial {
        (K: &AnyRing) => match K.base().zip(K.defining_polynomial()) {
            Some((base, modulus)) => univariate(cx, &base, &modulus),
            None => bail!("{} is not an algebraic extension", K.brief()),
        };
    }

    /// The order of the root of unity that generates a cyclotomic field.
    #[example = "assert CyclotomicOrder(CyclotomicField(12)) eq 12;"]
    fn CyclotomicOrder {
        (K: &AnyRing) => match K.kind() {
            RingKind::Extension(_, ExtensionKind::Cyclotomic(order)) => *order,
            _ => bail!("{} is not a cyclotomic field", K.brief()),
        };
    }

    /// The degrees of the variables.
    #[example = "assert VariableWeights(PolynomialRing(Rationals(), [2, 3])) eq [2, 3];"]
    fn VariableWeights | Grading {
        (P: PolynomialRing) => P.polys.weights().to_vec();
    }

    /// The monomial order, as a tuple that `PolynomialRing` takes.
    #[example = "assert MonomialOrder(PolynomialRing(Rationals(), 3, \"elim\", 1)) eq <\"elim\", 1>;"]
    fn MonomialOrder {
        (P: PolynomialRing) => Value::tuple(order_arguments(P.polys.order()));
    }

    /// The same variables over another ring, or the polynomial with its coefficients coerced there.
    #[example = "P<x> := PolynomialRing(Integers()); assert Degree(ChangeRing(2*x + 1, GF(2))) eq 0;"]
    fn ChangeRing {
        (P: PolynomialRing, K: &AnyRing) => change_base(cx, P.ring, P.polys, K);
        (f: Polynomial, K: &AnyRing) => {
            ensure!(matches!(f.ring.kind(), RingKind::Polynomial(..)), "changing the coefficients of a quotient ring is not supported");
            Value::Ring(change_base(cx, f.ring, f.polys, K)).coerce(&Value::polynomial(f.ring, f.poly.clone()))?
        };
    }

    /// The generators of a ring, in order.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert GeneratorsSequence(P) eq [x, y];"]
    fn GeneratorsSequence {
        (R: &AnyRing) => Value::elements(R, R.generators());
    }

    /// The names under which the generators of a ring print.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); assert Names(P) eq [\"x\", \"y\"];"]
    fn Names {
        (R: &AnyRing) => R.names();
    }

    /// The one of a ring or of a matrix algebra.
    #[example = "assert Id(MatrixAlgebra(GF(2), 2)) eq 1;"]
    fn Identity | Id {
        (R: &AnyRing) => Value::element(R, R.one());
        (R: &Parent) => R.coerce(&Value::int(1))?;
    }

    /// Whether the ring is Q or a field of prime order.
    #[example = "assert IsPrimeField(GF(3)) and not IsPrimeField(GF(9));"]
    fn IsPrimeField {
        (R: &AnyRing) => R.is_field() && R.base().is_none();
    }

    /// Whether the value is a number field. As in the type hierarchy, Q is not counted.
    #[example = "assert IsNumberField(QuadraticField(2)) and not IsNumberField(GF(2));"]
    fn IsNumberField {
        (R: &Value) => crate::interp::is_a(R.type_name(), "FldNum");
    }

    /// Whether arithmetic in the ring is exact, as it is but for series, real and complex numbers.
    #[example = "assert IsExact(Rationals()) and not IsExact(RealField());"]
    fn IsExact {
        (R: &AnyRing) => !std::iter::successors(Some(R.clone()), AnyRing::base).any(|ring| matches!(ring.kind(), RingKind::Series(_)));
        (R: Parent) => super::reals::precision_of(&R).map(|_| false).blame(0)?;
    }
}

fn change_base(cx: &mut Interp, ring: &AnyRing, polys: &AnyPolyRing, base: &AnyRing) -> AnyRing {
    if ring.is_univariate() {
        return cx.shared_ring(base.univariate());
    }
    let changed = AnyRing::multivariate(polys.with_base(base.clone()));
    changed.set_names(ring.names());
    changed
}
