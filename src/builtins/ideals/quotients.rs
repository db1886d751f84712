//! Quotients of polynomial rings, and maps between them.

use super::bases::construct;
use super::value::{AffineAlgebra, IdealValue};
use crate::builtins::prelude::*;
use crate::control::Control;
use crate::groebner::{Ideal, RingMap, affine_polynomial};
use crate::poly::{AnyPoly, AnyPolyRing, RingKind};

fn divisor(ring: &AnyRing) -> Result<IdealValue> {
    let RingKind::Quotient(quotient, source) = ring.kind() else {
        bail!("expected a quotient of a polynomial ring, found {}", ring.brief())
    };
    Ok(IdealValue::new(source, quotient.relations().to_vec()))
}

/// The quotient, and the map onto it.
pub(super) fn quotient(ideal: &IdealValue, control: &Control) -> Result<(AnyRing, Map)> {
    let quotient = ideal.ideal.affine_algebra(control)?;
    ensure!(
        !quotient.is_zero(&quotient.one()),
        "the zero ring, as a quotient by the unit ideal, is not supported"
    );
    let source =
        if let RingKind::Quotient(_, source) = ideal.ring.kind() { source } else { &ideal.ring };
    let target = source.quotient(quotient);
    let carry = |ring: AnyRing| {
        move |_: &mut Interp, f: &Value| {
            Ok(Value::polynomial(&ring, f.to::<Polynomial>()?.poly.clone()))
        }
    };
    let map = Map::new(
        Value::Ring(ideal.ring.clone()),
        Value::Ring(target.clone()),
        carry(target.clone()),
    );
    Ok((target, map.with_preimages(carry(ideal.ring.clone()))))
}

/// The ring of a sequence of polynomials, as its zero ideal, and the polynomials.
pub fn polynomial_sequence(sequence: &Sequence) -> Result<(IdealValue, Vec<AnyPoly>)> {
    let has_polynomials =
        |ring: &AnyRing| matches!(ring.kind(), RingKind::Polynomial(..) | RingKind::Quotient(..));
    let Some(ring) = sequence.universe().as_ring().filter(has_polynomials) else {
        bail!(
            "expected a sequence of polynomials, found {}",
            Value::from(sequence.clone()).described()
        );
    };
    let zero = IdealValue::new(&ring, vec![]);
    let polys = sequence.items().iter().map(|f| zero.member(f)).collect::<Result<_>>()?;
    Ok((zero, polys))
}

/// A ring with one variable for each polynomial, of the same degree.
pub fn ring_of_names(ring: &AnyPolyRing, polys: &[AnyPoly]) -> AnyRing {
    AnyRing::multivariate(crate::groebner::ring_of_names(ring, polys))
}

/// A homomorphism between polynomial rings or their quotients, over the same coefficients.
struct Homomorphism {
    source: AnyRing,
    target: IdealValue,
    /// The target as an affine algebra, also if it is a Laurent ring.
    space: Ideal,
    map: RingMap,
}

/// An element of the target, in the ring of its `space`.
fn in_space(target: &IdealValue, space: &Ideal, f: &AnyPoly) -> AnyPoly {
    if target.ideal.ring().is_laurent() { affine_polynomial(space.ring(), f) } else { f.clone() }
}

impl Homomorphism {
    fn onto(images: &Sequence, source: Option<&AnyRing>, cx: &Interp) -> Result<Self> {
        let (target, images) = polynomial_sequence(images).blame(0)?;
        let source = source.cloned().unwrap_or_else(|| ring_of_names(target.ideal.ring(), &images));
        let fits = |polys: &&AnyPolyRing| {
            polys.variables() == images.len()
                && polys.base() == target.ideal.ring().base()
                && !polys.is_laurent()
        };
        let Some(polys) = source.polys().filter(|_| !source.is_field()).filter(fits) else {
            bail!("expected a polynomial ring of rank {} with the same coefficients", images.len())
        };
        let ring = target.ideal.ring();
        let space = if ring.is_laurent() { Ideal::presenting(ring) } else { target.ideal.clone() };
        let images: Vec<_> = images.iter().map(|f| in_space(&target, &space, f)).collect();
        let image =
            |f: &AnyPoly| f.evaluate(space.ring(), &images, |c| space.ring().constant(c.clone()));
        let relations: Vec<_> =
            IdealValue::new(&source, vec![]).relations().iter().filter_map(image).collect();
        ensure!(
            relations.is_empty() || space.contains_all(&relations, &cx.control)?,
            "this is no homomorphism: the images do not satisfy the relations of its domain"
        );
        Ok(Homomorphism { map: RingMap::new(polys, &space, &images), source, target, space })
    }

    fn of_map(map: &Rc<Map>, cx: &mut Interp) -> Result<Self> {
        let Some((Value::Ring(source), Value::Ring(target))) = &map.ends() else {
            bail!("expected a homomorphism between polynomial rings or their quotients")
        };
        let mut apply = |x| cx.call(&Value::object((**map).clone()), [Value::element(source, x)]);
        let images = source.generators().into_iter().map(&mut apply).collect::<Result<Vec<_>>>()?;
        let images = images.iter().map(|f| f.coerced_into(target)).collect::<Result<Vec<_>>>()?;
        let mut is_linear = true;
        for ring in std::iter::successors(source.base(), AnyRing::base) {
            for c in ring.generators().into_iter().map(|c| Value::element(&ring, c)) {
                if let (Ok(x), Ok(y)) = (c.coerced_into(source), c.coerced_into(target)) {
                    is_linear &= apply(x)?.coerced_into(target)? == y;
                }
            }
        }
        ensure!(is_linear, "a homomorphism that moves the coefficients is not supported here");
        Homomorphism::onto(Value::elements(target, images).to()?, Some(source), cx)
    }

    fn kernel(&self, cx: &Interp) -> Result<IdealValue> {
        Ok(IdealValue::new(&self.source, self.map.kernel(&cx.control)?.generators().to_vec()))
    }

    fn preimage(&self, f: &Value, cx: &Interp) -> Result<(bool, Option<Value>)> {
        let f = in_space(&self.target, &self.space, &self.target.member(f)?);
        let preimage = self.map.preimages(&[f], &cx.control)?.remove(0);
        Ok((preimage.is_some(), preimage.map(|g| Value::polynomial(&self.source, g))))
    }
}

fn is_zero_ideal(ideal: &Ideal, ring: &AnyRing, cx: &Interp) -> Result<bool> {
    Ok(ideal.is_subset(&IdealValue::new(ring, vec![]).ideal, &cx.control)?)
}

builtins! { cx;
    /// A polynomial ring modulo the ideal that polynomials, collections of them and ideals
    /// generate, and the map onto it. Its elements are normal forms, and `!` takes a polynomial to
    /// its class.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); A<a, b> := quo<P | x*y - 1>; assert a^-2 eq b^2;"]
    fn "quo<>" {
        (P: AffineAlgebra, relations: Rest) => quotient(&construct(P.ring, relations.0)?, &cx.control)?;
    }

    /// The ideal by which a quotient of a polynomial ring divides.
    #[example = "P<x> := PolynomialRing(GF(5), 1); assert DivisorIdeal(quo<P | x^3>) eq ideal<P | x^3>;"]
    fn DivisorIdeal {
        (A: &AnyRing) => divisor(A).blame(0)?;
    }

    /// The polynomial ring of which A is a quotient.
    #[example = "P<x> := PolynomialRing(GF(5), 1); assert PreimageRing(quo<P | x^3>) eq P;"]
    fn PreimageRing | OriginalRing {
        (A: &AnyRing) => divisor(A).blame(0)?.ring;
    }

    /// The ideal of the relations among some polynomials: in T, or in a new ring whose variables
    /// have their degrees.
    #[example = "P<t> := PolynomialRing(Rationals(), 1); T<x, y> := PolynomialRing(Rationals(), 2); assert RelationIdeal([t^2, t^3], T) eq ideal<T | x^3 - y^2>;"]
    fn RelationIdeal {
        (S: &Sequence) => Homomorphism::onto(S, None, cx)?.kernel(cx)?;
        (S: &Sequence, T: &AnyRing) => Homomorphism::onto(S, Some(T), cx)?.kernel(cx)?;
    }

    /// Whether f is a polynomial in the entries of S, and if so that polynomial.
    #[example = "P<x, y> := PolynomialRing(Integers(), 2); S := [x + y, x*y]; yes, w := IsInSubalgebra(x^2 + y^2, S); assert yes and Evaluate(w, S) eq x^2 + y^2;"]
    fn IsInSubalgebra {
        (f: &Value, S: &Sequence) => Homomorphism::onto(S, None, cx).blame(1)?.preimage(f, cx).blame(0)?;
    }

    /// The kernel of a homomorphism between polynomial rings or their quotients, which fixes the
    /// coefficients. The target may be a Laurent ring. A map given by a rule is taken to be a
    /// homomorphism, without a check.
    #[example = "P<x, y> := PolynomialRing(GF(5), 2); assert Kernel(hom<P -> P | y^2, y>) eq ideal<P | x - y^2>;"]
    fn Kernel | PolyMapKernel | AffineAlgebraMapKernel {
        (h: Rc<Map>) => Homomorphism::of_map(&h, cx).blame(0)?.kernel(cx)?;
    }

    /// Whether f lies in the image of such a homomorphism, and if so a preimage.
    #[example = "P<x> := PolynomialRing(GF(5), 1); h := hom<P -> P | x^2>; assert IsInImage(h, x^4) and not IsInImage(h, x);"]
    fn IsInImage {
        (h: Rc<Map>, f: &Value) => Homomorphism::of_map(&h, cx).blame(0)?.preimage(f, cx).blame(1)?;
    }

    /// Whether such a homomorphism has kernel zero.
    #[example = "P<x> := PolynomialRing(GF(5), 1); assert IsInjective(hom<P -> P | x^2>);"]
    fn IsInjective {
        (h: Rc<Map>) => {
            let kernel = Homomorphism::of_map(&h, cx).blame(0)?.kernel(cx)?;
            is_zero_ideal(&kernel.ideal, &kernel.ring, cx)?
        };
    }

    /// Whether such a homomorphism is onto.
    #[example = "P<x, y> := PolynomialRing(GF(5), 2); assert IsSurjective(hom<P -> P | x + y^2, y>);"]
    fn IsSurjective {
        (h: Rc<Map>) => {
            let h = Homomorphism::of_map(&h, cx).blame(0)?;
            h.map.preimages(&h.space.ring().generators(), &cx.control)?.iter().all(Option::is_some)
        };
    }
}
