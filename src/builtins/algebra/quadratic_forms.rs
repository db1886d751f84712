//! Quadratic forms as polynomials and as matrices, and alternating matrices.

use crate::builtins::prelude::*;
use crate::linalg::Matrix;
use crate::poly::{MonomialOrder, PolyRing, RingKind};

/// The field of the coefficients, and half the Hessian.
fn gram_matrix(f: Polynomial) -> Result<(AnyRing, Matrix<Elem>)> {
    let is_quadratic = f.poly.monomials().all(|m| crate::poly::monomial::degree(m) == 2)
        && !f.poly.has_negative_exponent();
    ensure!(
        is_quadratic && matches!(f.ring.kind(), RingKind::Polynomial(..)),
        "expected a quadratic form"
    );
    let (base, n) = (f.polys.base(), f.polys.variables());
    let field = base.fraction_field().filter(|field| !field.is_zero(&field.int(2)));
    let Some(field) = field else {
        bail!("the coefficients must lie in a field in which 2 is not 0")
    };
    crate::interp::check_size(n * n)?;
    let entry = |i, j| {
        let product = f.polys.mul(&f.polys.variable(i), &f.polys.variable(j));
        let c = field
            .coerce(base, &f.polys.coefficient(f.poly, product.monomial(0)))
            .expect("it lies in its fractions");
        field.exact_quotient(&c, &field.int(if i == j { 1 } else { 2 }))
    };
    Ok((field.clone(), Matrix::from_fn(n, n, entry)))
}

fn pfaffian(matrix: &RingMatrix) -> Result<Value> {
    let (ring, entries) = (&matrix.ring, &matrix.entries);
    let is_alternating = entries.transpose() == entries.map(|a| ring.neg(a))
        && (0..entries.rows()).all(|i| ring.is_zero(&entries[(i, i)]));
    ensure!(is_alternating, "the matrix must be antisymmetric, with zeros on the diagonal");
    let Some(field) = ring.fraction_field() else {
        bail!("a Pfaffian over {} is not supported", ring.brief())
    };
    Value::Ring(ring.clone()).coerce(&Value::element(&field, matrix.over(&field)?.pfaffian(&field)))
}

builtins! { cx;
    /// The symmetric matrix M of a quadratic form f, for which f is x*M*Transpose(x).
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); assert SymmetricMatrix(x^2 + 4*x*y) eq Matrix([[1, 2], [2, 0]]);"]
    fn SymmetricMatrix {
        (f: Polynomial) => gram_matrix(f).map(|(field, gram)| Value::matrix(&field, gram)).blame(0)?;
    }

    /// The quadratic form x*M*Transpose(x) of a square matrix, in a new polynomial ring.
    #[example = "assert Coefficients(QuadraticForm(Matrix([[1, 2], [2, 0]]))) eq [1, 4];"]
    fn QuadraticForm {
        (M: Rc<RingMatrix>) => {
            ensure!(M.entries.is_square(), "the matrix must be square");
            let polys = PolyRing::new(M.ring.clone(), MonomialOrder::lex(M.entries.rows()));
            let rows: Vec<_> = M.entries.iter_rows().map(|row| polys.linear_form(row)).collect();
            Value::polynomial(&AnyRing::multivariate(polys.clone()), polys.dot(&polys.generators(), &rows))
        };
    }

    /// A sum of squares d that is equivalent to the quadratic form f over a field, and an invertible
    /// matrix T with d = f^T.
    #[example = "P<x, y> := PolynomialRing(Rationals(), 2); d, T := DiagonalForm(x*y); assert d eq (x*y)^T and Monomials(d) eq [x^2, y^2];"]
    fn DiagonalForm {
        (f: Polynomial) => {
            let (field, gram) = gram_matrix(f).blame(0)?;
            ensure!(field == *f.polys.base(), "the coefficients must lie in a field");
            let change = gram.orthogonal_basis(&field).transpose();
            (Value::polynomial(f.ring, f.polys.substitute_linear(f.poly, &change)), Value::matrix(&field, change))
        };
    }

    /// The Pfaffian of an antisymmetric matrix, whose square is the determinant.
    #[example = "assert Pfaffian(Matrix([[0, 3], [-3, 0]])) eq 3;"]
    fn Pfaffian {
        (M: Rc<RingMatrix>) => pfaffian(&M).blame(0)?;
    }
}
