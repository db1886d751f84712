//! The classical groups over finite fields, with their projective and affine versions.

use super::construct::linear;
use super::value::GroupValue;
use crate::builtins::prelude::*;
use crate::group::isometries::{Geometry, Level, isometry_group};
use crate::group::{MatrixGroup, catalogue, geometries};

fn field(cx: &mut Interp, n: usize, field: &Value, geometry: Geometry) -> Result<AnyRing> {
    let given = linear(cx, n, field, false)?.ring;
    match (field, geometry) {
        (Value::Int(q), Geometry::Unitary) => Ok(cx.shared_ring(AnyRing::finite_field(&(q * q))?)),
        _ => Ok(given),
    }
}

fn isometries(
    cx: &mut Interp,
    n: usize,
    size: &Value,
    geometry: Geometry,
    level: Level,
) -> Result<MatrixGroup> {
    Ok(isometry_group(geometry, level, &field(cx, n, size, geometry)?, n)?)
}

fn projective(
    cx: &mut Interp,
    n: usize,
    size: &Value,
    geometry: Geometry,
    level: Level,
    is_semilinear: bool,
) -> Result<GroupValue> {
    ensure!(
        n > 2 || !matches!(geometry, Geometry::Plus | Geometry::Minus),
        "the dimension must be at least 4"
    );
    geometries::field_degree(&field(cx, n, size, geometry)?, n, true)?;
    Ok(geometries::projective_action(&isometries(cx, n, size, geometry, level)?, is_semilinear)?
        .into())
}

fn affine(
    cx: &mut Interp,
    n: usize,
    size: &Value,
    is_special: bool,
    is_semilinear: bool,
) -> Result<GroupValue> {
    let linear = linear(cx, n, size, is_special)?;
    geometries::field_degree(&linear.ring, n, false)?;
    Ok(geometries::affine_action(
        &linear.generated()?.expect("a finite field has generators"),
        is_semilinear,
    )?
    .into())
}

builtins! { cx;
    /// The group of the alternating form with 1 and then -1 on the antidiagonal, over a finite field K
    /// or the one of that size.
    #[example = "assert #Sp(4, 2) eq 720;"]
    fn SymplecticGroup | Sp {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Symplectic, Level::General)?);
    }

    /// The group of the Hermitian form with 1 on the antidiagonal, over the field K, or over that with
    /// K^2 elements.
    #[example = "assert #GU(2, 3) eq 96;"]
    fn GeneralUnitaryGroup | GU {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Unitary, Level::General)?);
    }

    /// The matrices of determinant 1 in GU(n, K).
    #[example = "assert #SU(3, 3) eq 6048;"]
    fn SpecialUnitaryGroup | SU {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Unitary, Level::Special)?);
    }

    /// The group of a quadratic form in an odd number n of variables, over a finite field K or the one
    /// of that size.
    #[example = "assert #GO(3, 3) eq 48;"]
    fn GeneralOrthogonalGroup | GO {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Odd, Level::General)?);
    }

    /// The matrices of determinant 1 in GO(n, K).
    #[example = "assert #SO(3, 3) eq 24;"]
    fn SpecialOrthogonalGroup | SO {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Odd, Level::Special)?);
    }

    /// The kernel of the spinor norm, or in characteristic 2 of Dickson's invariant, in SO(n, K).
    #[example = "assert #Omega(3, 3) eq 12;"]
    fn Omega {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Odd, Level::Omega)?);
    }

    /// GO(n, K) acting on the singular points of projective space.
    #[example = "assert #PGO(3, 3) eq 24;"]
    fn PGO {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Odd, Level::General, false)?;
    }

    /// SO(n, K) acting on the singular points of projective space.
    #[example = "assert #PSO(3, 3) eq 24;"]
    fn PSO {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Odd, Level::Special, false)?;
    }

    /// Omega(n, K) acting on the singular points of projective space.
    #[example = "assert #POmega(3, 3) eq 12;"]
    fn POmega {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Odd, Level::Omega, false)?;
    }

    /// The group of a quadratic form in an even number n of variables, of Witt index n/2, over a finite
    /// field K or the one of that size.
    #[example = "assert #GOPlus(4, 3) eq 1152;"]
    fn GeneralOrthogonalGroupPlus | GOPlus {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Plus, Level::General)?);
    }

    /// The matrices of determinant 1 in GOPlus(n, K).
    #[example = "assert #SOPlus(4, 3) eq 576;"]
    fn SpecialOrthogonalGroupPlus | SOPlus {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Plus, Level::Special)?);
    }

    /// The kernel of the spinor norm, or in characteristic 2 of Dickson's invariant, in SOPlus(n, K).
    #[example = "assert #OmegaPlus(4, 3) eq 288;"]
    fn OmegaPlus {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Plus, Level::Omega)?);
    }

    /// GOPlus(n, K) acting on the singular points of projective space.
    #[example = "assert #PGOPlus(4, 3) eq 576;"]
    fn PGOPlus {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Plus, Level::General, false)?;
    }

    /// SOPlus(n, K) acting on the singular points of projective space.
    #[example = "assert #PSOPlus(4, 3) eq 288;"]
    fn PSOPlus {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Plus, Level::Special, false)?;
    }

    /// OmegaPlus(n, K) acting on the singular points of projective space.
    #[example = "assert #POmegaPlus(4, 3) eq 144;"]
    fn POmegaPlus {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Plus, Level::Omega, false)?;
    }

    /// The group of a quadratic form in an even number n of variables, of Witt index n/2 - 1, over a
    /// finite field K or the one of that size.
    #[example = "assert #GOMinus(4, 3) eq 1440;"]
    fn GeneralOrthogonalGroupMinus | GOMinus {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Minus, Level::General)?);
    }

    /// The matrices of determinant 1 in GOMinus(n, K).
    #[example = "assert #SOMinus(4, 3) eq 720;"]
    fn SpecialOrthogonalGroupMinus | SOMinus {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Minus, Level::Special)?);
    }

    /// The kernel of the spinor norm, or in characteristic 2 of Dickson's invariant, in SOMinus(n, K).
    #[example = "assert #OmegaMinus(4, 3) eq 360;"]
    fn OmegaMinus {
        (n: usize, K: &Value) => GroupValue::from(isometries(cx, n, K, Geometry::Minus, Level::Omega)?);
    }

    /// GOMinus(n, K) acting on the singular points of projective space.
    #[example = "assert #PGOMinus(4, 3) eq 720;"]
    fn PGOMinus {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Minus, Level::General, false)?;
    }

    /// SOMinus(n, K) acting on the singular points of projective space.
    #[example = "assert #PSOMinus(4, 3) eq 360;"]
    fn PSOMinus {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Minus, Level::Special, false)?;
    }

    /// OmegaMinus(n, K) acting on the singular points of projective space.
    #[example = "assert #POmegaMinus(4, 3) eq 360;"]
    fn POmegaMinus {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Minus, Level::Omega, false)?;
    }

    /// Sp(n, K) acting on the points of projective space.
    #[example = "assert #PSp(4, 3) eq 25920;"]
    fn ProjectiveSymplecticGroup | PSp {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Symplectic, Level::General, false)?;
    }

    /// PSp(n, K) with the automorphisms of the field.
    #[example = "assert #PSigmaSp(2, 4) eq 120;"]
    fn ProjectiveSigmaSymplecticGroup | PSigmaSp {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Symplectic, Level::General, true)?;
    }

    /// GU(n, K) acting on the isotropic points of projective space.
    #[example = "assert #PGU(3, 2) eq 216;"]
    fn ProjectiveGeneralUnitaryGroup | PGU {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Unitary, Level::General, false)?;
    }

    /// SU(n, K) acting on the isotropic points of projective space.
    #[example = "assert #PSU(3, 2) eq 72;"]
    fn ProjectiveSpecialUnitaryGroup | PSU {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Unitary, Level::Special, false)?;
    }

    /// PGU(n, K) with the automorphisms of the field.
    #[example = "assert #PGammaU(3, 2) eq 432;"]
    fn ProjectiveGammaUnitaryGroup | PGammaU {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Unitary, Level::General, true)?;
    }

    /// PSU(n, K) with the automorphisms of the field.
    #[example = "assert #PSigmaU(3, 2) eq 144;"]
    fn ProjectiveSigmaUnitaryGroup | PSigmaU {
        (n: usize, K: &Value) => projective(cx, n, K, Geometry::Unitary, Level::Special, true)?;
    }

    /// PGL(n, K) with the automorphisms of the field.
    #[example = "assert #PGammaL(2, 8) eq 1512;"]
    fn ProjectiveGammaLinearGroup | PGammaL {
        (n: usize, K: &Value) => GroupValue::from(catalogue::projective(&linear(cx, n, K, false)?, true)?);
    }

    /// PSL(n, K) with the automorphisms of the field.
    #[example = "assert #PSigmaL(2, 9) eq 720;"]
    fn ProjectiveSigmaLinearGroup | PSigmaL {
        (n: usize, K: &Value) => GroupValue::from(catalogue::projective(&linear(cx, n, K, true)?, true)?);
    }

    /// GL(n, K) with the translations, on the vectors over a finite field.
    #[example = "assert #AGL(3, 2) eq 1344;"]
    fn AffineGeneralLinearGroup | AGL {
        (n: usize, K: &Value) => affine(cx, n, K, false, false)?;
    }

    /// SL(n, K) with the translations, on the vectors over a finite field.
    #[example = "assert #ASL(2, 3) eq 216;"]
    fn AffineSpecialLinearGroup | ASL {
        (n: usize, K: &Value) => affine(cx, n, K, true, false)?;
    }

    /// AGL(n, K) with the automorphisms of the field.
    #[example = "assert #AGammaL(1, 8) eq 168;"]
    fn AffineGammaLinearGroup | AGammaL {
        (n: usize, K: &Value) => affine(cx, n, K, false, true)?;
    }

    /// ASL(n, K) with the automorphisms of the field.
    #[example = "assert #ASigmaL(1, 4) eq 8;"]
    fn AffineSigmaLinearGroup | ASigmaL {
        (n: usize, K: &Value) => affine(cx, n, K, true, true)?;
    }
}
