//! Resultants and interpolation of dense polynomials.

use super::{Dense, Ring};
use crate::control::poll;

impl<R: Ring> Dense<R> {
    /// The resultant over a domain, by subresultants [Coh93, Algorithm 3.3.7].
    pub fn resultant(&self, f: &[R::Elem], g: &[R::Elem]) -> R::Elem {
        let ring = &self.0;
        if f.is_empty() || g.is_empty() {
            return ring.zero();
        }
        let both_odd = |f: &[R::Elem], g: &[R::Elem]| (f.len() | g.len()) & 1 == 0;
        let mut negate = f.len() < g.len() && both_odd(f, g);
        let (f, g) = if f.len() < g.len() { (g, f) } else { (f, g) };
        let (mut f, mut g) = (f.to_vec(), g.to_vec());
        let (mut lead, mut h) = (ring.one(), ring.one());
        let next_h = |lead: &R::Elem, h: &R::Elem, gap: u64| match gap {
            0 => h.clone(),
            _ => ring.exact_quotient(&ring.pow(lead, gap), &ring.pow(h, gap - 1)),
        };
        while g.len() > 1 {
            negate ^= both_odd(&f, &g);
            let gap = (f.len() - g.len()) as u64;
            let divisor = ring.mul(&lead, &ring.pow(&h, gap));
            let rest = self.pseudo_remainder(f, &g);
            lead = g[g.len() - 1].clone();
            h = next_h(&lead, &h, gap);
            (f, g) = (g, rest.iter().map(|c| ring.exact_quotient(c, &divisor)).collect());
        }
        let Some(last) = g.first() else { return ring.zero() };
        let resultant = next_h(last, &h, f.len() as u64 - 1);
        if negate { ring.neg(&resultant) } else { resultant }
    }

    fn pseudo_remainder(&self, mut f: Vec<R::Elem>, g: &[R::Elem]) -> Vec<R::Elem> {
        let (lead, tail) = g.split_last().expect("the divisor is not zero");
        while f.len() >= g.len()
            && let Some(top) = f.pop()
        {
            poll();
            let minus = self.0.neg(&top);
            if !self.0.is_one(lead) {
                f.iter_mut().for_each(|c| *c = self.0.mul(c, lead));
            }
            for (sum, b) in f.iter_mut().rev().zip(tail.iter().rev()) {
                self.0.add_mul(sum, &minus, b);
            }
        }
        self.trim(f)
    }

    /// The discriminant over a domain, of a polynomial of positive degree.
    pub fn discriminant(&self, f: &[R::Elem]) -> R::Elem {
        let (ring, degree, slope) = (&self.0, f.len() - 1, self.derivative(f));
        // In positive characteristic the derivative can fall short of its formal degree.
        let padding = ring.pow(&f[degree], (degree - slope.len()) as u64);
        let value =
            ring.exact_quotient(&ring.mul(&self.resultant(f, &slope), &padding), &f[degree]);
        if degree % 4 >= 2 { ring.neg(&value) } else { value }
    }

    /// The monic polynomial with these roots.
    pub fn with_roots(&self, roots: &[R::Elem]) -> Vec<R::Elem> {
        let mut f = vec![self.0.one()];
        for root in roots {
            let minus = self.0.neg(root);
            f.insert(0, self.0.zero());
            for i in 1..f.len() {
                let (low, high) = f.split_at_mut(i);
                self.0.add_mul(&mut low[i - 1], &minus, &high[0]);
            }
        }
        f
    }

    /// The polynomial that is 1 at one root of `master` and 0 at the others, unless that root is
    /// repeated.
    pub fn lagrange(&self, master: &[R::Elem], root: &R::Elem) -> Option<Vec<R::Elem>> {
        let mut quotient = master[1..].to_vec();
        for i in (1..quotient.len()).rev() {
            let (low, high) = quotient.split_at_mut(i);
            self.0.add_mul(&mut low[i - 1], root, &high[0]);
        }
        Some(self.scale(&quotient, &self.0.inverse(&self.evaluate(&quotient, root))?))
    }

    /// The polynomial of least degree with these values, if the points are distinct.
    pub fn interpolate(&self, points: &[R::Elem], values: &[R::Elem]) -> Option<Vec<R::Elem>> {
        let master = self.with_roots(points);
        points.iter().zip(values).try_fold(Vec::new(), |sum, (point, value)| {
            poll();
            Some(self.add(&sum, &self.scale(&self.lagrange(&master, point)?, value)))
        })
    }
}
