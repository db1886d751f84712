//! The builtins that the text of `%m` calls. Users keep such text, so their meaning never changes.

use crate::builtins::prelude::*;
use crate::interp::read_element;
use crate::poly::{Block, MonomialOrder, RingKind};

fn checked(weights: Vec<u32>, count: usize, least: u32) -> Result<Vec<u32>> {
    let most = MonomialOrder::MAX_WEIGHT;
    ensure!(
        weights.len() == count && weights.iter().all(|weight| (least..=most).contains(weight)),
        "expected {count} weights between {least} and {most}"
    );
    Ok(weights)
}

fn block_order(n: usize, rows: Vec<Vec<u32>>, blocks: &Value) -> Result<MonomialOrder> {
    let Value::List(blocks) = blocks else { bail!("Blocks must be a list") };
    let block = |block: &Value| match block {
        Value::Int(_) => Ok(Block::Lex(block.to::<u32>()? as usize)),
        _ => {
            let weights: Vec<u32> = block.to()?;
            let count = weights.len();
            checked(weights, count, 1).map(Block::Grevlex)
        }
    };
    let blocks = blocks.iter().map(block).collect::<Result<Vec<_>>>()?;
    let covered: usize = blocks.iter().map(Block::variables).sum();
    ensure!(covered == n, "the blocks hold {covered} variables, not {n}");
    let rows = rows.into_iter().map(|row| checked(row, n, 0)).collect::<Result<_>>()?;
    Ok(MonomialOrder::new(rows, blocks))
}

fn adjusted(
    ring: AnyRing,
    rows: Option<Vec<Vec<u32>>>,
    blocks: Option<Value>,
    weights: Option<Vec<u32>>,
) -> Result<AnyRing> {
    let RingKind::Polynomial(polys, false) = ring.kind() else { return Ok(ring) };
    let (n, mut polys) = (polys.variables(), polys.clone());
    if let Some(blocks) = blocks {
        polys = polys.with_order(block_order(n, rows.unwrap_or_default(), &blocks)?);
    }
    if let Some(weights) = weights {
        polys = polys.with_weights(checked(weights, n, 0)?);
    }
    Ok(AnyRing::multivariate(polys))
}

builtins! { cx;
    /// A ring in the text of `%m`: the one that the text was written from, or else a ring of the
    /// workspace that is built like R and has these names, or else a new one. Copy tells apart
    /// rings that are alike. A polynomial ring is ordered by the weight Rows and then by Blocks:
    /// a number of variables for lex, or their weights for grevlex.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); assert SavedRing(PolynomialRing(GF(5), 2), [\"x\", \"y\"]) eq P;"]
    fn SavedRing {
        (R: AnyRing, names: Vec<Value>; Copy: usize = 1, Rows: Option<Vec<Vec<u32>>> = None, Blocks: Option<Value> = None, Weights: Option<Vec<u32>> = None) => {
            let names = names.iter().map(|name| name.to::<&str>().map(String::from)).collect::<Result<Vec<_>>>().blame(1)?;
            ensure!(names.len() == R.generator_count(), "expected {} names, found {}", R.generator_count(), names.len());
            cx.saved_ring(adjusted(R, Rows, Blocks, Weights)?, names, Copy)
        };
    }

    /// An element of R in the text of `%m`. The data of a polynomial is a list of pairs of a
    /// coefficient's data and exponents; of a fraction, a pair of those; of an algebraic number,
    /// the list of its coordinates; of a series, its coefficients and its precision or -1.
    #[example = "P<x,y> := PolynomialRing(GF(5), 2); assert SavedElement(P, [* <3, [1,2]> *]) eq 3*x*y^2;"]
    fn SavedElement {
        (R: &AnyRing, data: &Value) => Value::element(R, read_element(R, data).blame(1)?);
    }
}
