//! The facets of a polytope around the origin, by Motzkin's double description method.

use itertools::Itertools;

use crate::arith::sorting::Ordered;
use crate::arith::{Integer, Integers, Rationals, Ring};
use crate::control::{Control, Result};
use crate::linalg::Matrix;

pub struct Facet {
    /// The points `x` of the polytope have `normal * x <= height`.
    pub normal: Vec<Integer>,
    pub height: Integer,
    /// The given points that lie on it, in increasing order.
    pub points: Vec<usize>,
}

pub fn primitive(vector: Vec<Integer>) -> Vec<Integer> {
    let content = Integer::content(&vector);
    vector.iter().map(|a| if content.is_zero() { Integer::ZERO } else { a / &content }).collect()
}

/// The origin lies inside the convex hull of the points, which are the rows.
pub fn facets(points: &Matrix<Integer>, control: &Control) -> Result<Vec<Facet>> {
    let n = points.columns();
    // An inequality is a vector with a non-negative product with each of these.
    let lifted =
        points.map(|a| -a).augment(&Matrix::from_fn(points.rows(), 1, |_, _| Integer::ONE));
    let simplex = lifted.to_rationals().transpose().echelonize(&Rationals);
    let start =
        Matrix::from_rows(n + 1, simplex.iter().map(|&i| lifted.row(i).to_vec())).to_rationals();
    let duals =
        start.inverse(&Rationals).expect("the points span").transpose().clear_denominators().0;
    let on_others = |k: usize| simplex.iter().copied().filter(|&i| i != simplex[k]).collect_vec();
    let mut rays = (0..=n).map(|k| (primitive(duals.row(k).to_vec()), on_others(k))).collect_vec();
    for i in (0..points.rows()).filter(|i| !simplex.contains(i)) {
        let values = rays.iter().map(|(ray, _)| Integers.dot(ray, lifted.row(i))).collect_vec();
        let side = |sign: i64| values.iter().positions(move |value| value.signum() == sign);
        let mut new = Vec::new();
        for (a, b) in side(1).cartesian_product(side(-1).collect_vec()) {
            control.check()?;
            let common = rays[a]
                .1
                .iter()
                .copied()
                .filter(|j| rays[b].1.binary_search(j).is_ok())
                .collect_vec();
            let holds = |(_, points): &&(_, Vec<usize>)| {
                common.iter().all(|j| points.binary_search(j).is_ok())
            };
            if common.len() + 1 >= n && rays.iter().filter(holds).count() == 2 {
                let ray =
                    rays[a].0.iter().zip(&rays[b].0).map(|(x, y)| &values[a] * y - &values[b] * x);
                new.push((primitive(ray.collect()), common, 0));
            }
        }
        let kept = rays.into_iter().zip(&values).filter(|(_, value)| !value.is_negative());
        let all = kept.map(|((ray, points), value)| (ray, points, value.signum())).chain(new);
        rays = all
            .map(|(ray, points, sign)| {
                (ray, points.into_iter().chain((sign == 0).then_some(i)).ordered().collect())
            })
            .collect();
    }
    Ok(rays
        .into_iter()
        .map(|(ray, points)| Facet { normal: ray[..n].to_vec(), height: ray[n].clone(), points })
        .collect())
}
