//! Vectors of univariate polynomials over a field.

use crate::arith::{Dense, Ring};
use crate::control::{Control, Result};

/// Whether they generate the free module, by Euclid's algorithm on each coordinate in turn.
pub fn span_everything<R: Ring>(
    line: &Dense<R>,
    mut vectors: Vec<Vec<Vec<R::Elem>>>,
    length: usize,
    control: &Control,
) -> Result<bool> {
    for k in 0..length {
        loop {
            control.check()?;
            let live = (0..vectors.len()).filter(|&i| !vectors[i][k].is_empty());
            let Some(least) = live.min_by_key(|&i| vectors[i][k].len()) else { return Ok(false) };
            let pivot = vectors.swap_remove(least);
            for vector in &mut vectors {
                let quotient = line.div_rem(&vector[k], &pivot[k]).expect("a field").0;
                for (a, b) in vector.iter_mut().zip(&pivot).skip(k) {
                    *a = line.sub(a, &line.mul(&quotient, b));
                }
            }
            if pivot[k].len() == 1 {
                break;
            } else if vectors.iter().all(|vector| vector[k].is_empty()) {
                return Ok(false);
            }
            vectors.push(pivot);
        }
    }
    Ok(true)
}
