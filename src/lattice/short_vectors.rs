//! Short vectors, by Fincke and Pohst's enumeration in exact integers.

use super::Lattice;
use crate::arith::{Integer, Rational, sorting};
use crate::control::{Result, ambient, poll};
use crate::linalg::GramSchmidt;

/// With d the minors and l the coefficients of [`GramSchmidt`], the norm of x is the sum of
/// `(d[i+1]*x[i] + sum of l[j][i]*x[j] over j > i)^2 / (d[i]*d[i+1])`. All norms here are
/// multiplied by a common denominator.
struct Enumeration<F> {
    orthogonal: GramSchmidt,
    weights: Vec<Integer>,
    coordinates: Vec<Integer>,
    bound: Integer,
    /// Gets a vector and its norm, and may lower the bound.
    visit: F,
}

impl<F: FnMut(&[Integer], &Integer, &mut Integer) -> Result<()>> Enumeration<F> {
    /// Tries all values of the first `free` coordinates. The others contribute `norm`.
    fn descend(&mut self, free: usize, norm: &Integer) -> Result<()> {
        let Some(i) = free.checked_sub(1) else {
            return if norm.is_zero() {
                Ok(())
            } else {
                (self.visit)(&self.coordinates, norm, &mut self.bound)
            };
        };
        let term = |j: usize| &self.orthogonal.coefficients[j][i] * &self.coordinates[j];
        let shift: Integer = (free..self.coordinates.len()).map(term).sum();
        let minor = self.orthogonal.minors[free].clone();
        let below_centre = (-&shift).div_floor(&minor);
        // Of x and -x, only the one whose last nonzero coordinate is positive is visited.
        let (start, directions) = if norm.is_zero() {
            (Integer::ZERO, &[1][..])
        } else {
            (below_centre + Integer::ONE, &[1, -1][..])
        };
        for &direction in directions {
            let mut x = &start + Integer::from(direction.min(0));
            loop {
                poll();
                let height = &minor * &x + &shift;
                let total = &height * &height * &self.weights[i] + norm;
                if total > self.bound {
                    break;
                }
                self.coordinates[i] = x.clone();
                self.descend(i, &total)?;
                x += &Integer::from(direction);
            }
        }
        Ok(())
    }
}

/// A lower bound on the pairs of vectors within a norm that is `room[i]` times that of basis vector
/// i. By the triangle inequality, k coordinates may each go up to the root of their room over k.
fn least_count(mut room: Vec<f64>) -> f64 {
    sorting::sort_by(&mut room, |a, b| b.total_cmp(a));
    let choices = |room: f64, k: usize| 2.0 * (room.max(0.0).sqrt() / k as f64).floor() + 1.0;
    let in_box = |k: usize| room[..k].iter().map(|&room| choices(room, k)).product::<f64>();
    (1..=room.len()).map(in_box).fold(0.0, f64::max) / 2.0
}

impl Lattice {
    /// One of each pair of opposite vectors with norm in `lower..=upper`, by increasing norm.
    pub fn short_vectors(
        &self,
        lower: &Rational,
        upper: &Rational,
    ) -> Result<Vec<(Vec<Rational>, Rational)>> {
        self.enumerate(lower, Some(upper))
    }

    /// One of each pair of opposite vectors of the least positive norm.
    pub fn shortest_vectors(&self) -> Result<Vec<(Vec<Rational>, Rational)>> {
        self.enumerate(&Rational::ZERO, None)
    }

    /// Without `upper`, the bound follows the least norm found.
    fn enumerate(
        &self,
        lower: &Rational,
        upper: Option<&Rational>,
    ) -> Result<Vec<(Vec<Rational>, Rational)>> {
        if self.rank() == 0 {
            return Ok(Vec::new());
        }
        let reduced = self.reduced(&Rational::new(99.into(), 100.into())).0;
        let (gram, denominator) = reduced.gram().clear_denominators();
        let orthogonal = GramSchmidt::new(&gram).expect("the inner product is positive definite");
        let products: Vec<Integer> = orthogonal.minors.windows(2).map(|d| &d[0] * &d[1]).collect();
        let common = products.iter().fold(Integer::ONE, |common, d| common.lcm(d));
        let scale = Rational::from(&common * denominator);
        let least = (lower * &scale).ceiling();
        let (mut found, control) = (Vec::new(), ambient());
        let bytes = ((self.degree() + 2) * 4 * size_of::<Rational>()) as f64;
        if let Some(upper) = upper.filter(|_| !least.is_positive()) {
            let norms = (0..self.rank()).map(|i| Rational::from(&gram[(i, i)] * &common));
            let room = norms.map(|norm| (&(upper * &scale) / &norm).floor().to_f64()).collect();
            control.reserve(bytes * least_count(room), "this list of short vectors")?;
        }
        let visit = |x: &[Integer], norm: &Integer, bound: &mut Integer| {
            if upper.is_none() && norm < bound {
                found.clear();
                *bound = norm.clone();
            }
            if *norm >= least {
                found.push((norm.clone(), x.to_vec()));
                if found.len().is_power_of_two() {
                    control.reserve(bytes * found.len() as f64, "this list of short vectors")?;
                }
            }
            Ok(())
        };
        Enumeration {
            orthogonal,
            weights: products.iter().map(|d| &common / d).collect(),
            coordinates: vec![Integer::ZERO; self.rank()],
            bound: upper.map_or_else(|| &gram[(0, 0)] * &common, |upper| (upper * &scale).floor()),
            visit,
        }
        .descend(self.rank(), &Integer::ZERO)?;
        sorting::sort_by(&mut found, |a, b| a.0.cmp(&b.0));
        let normalized = |(norm, x): (Integer, Vec<Integer>)| {
            poll();
            let mut vector = reduced.combination(&x);
            if vector.iter().find(|a| !a.is_zero()).is_some_and(Rational::is_negative) {
                vector.iter_mut().for_each(|a| *a = -&*a);
            }
            (vector, &Rational::from(norm) / &scale)
        };
        Ok(found.into_iter().map(normalized).collect())
    }
}
