//! The orbit-section ideal by solving x = g y for the group element, as one finds a moving frame.
//!
//! If the group is connected and the section irreducible, the pairs (g, y) with y on the section
//! form an irreducible variety, so their ideal over K(x) is prime. One point of that variety, the
//! witness, then tells which factors of an equation matter and which coefficients may be divided
//! by. If the section is complete, the orbit-section ideal is maximal, so any further condition that
//! leaves a solution changes nothing: that rids us of the stabilizer.

use itertools::Itertools;

use super::basis::{Basis, block_ring, inverting, over_function_field};
use super::bilinear::bilinear_relations;
use super::motion::{Motion, compose, is_plainly_prime, variables_of};
use super::section::SMALL_GROUP;
use super::witness::Witness;
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Result};
use crate::groebner::Ideal;
use crate::invariants::equations::Sampler;
use crate::poly::{AnyPoly, Elem, Fraction, Fractions, factor, joint_ring, shifted};

/// The variables are g, y and x, and those of the first two kinds are the unknowns.
pub struct Frame<'a> {
    motion: &'a Motion,
    pub field: Fractions,
    /// Of all the variables, in terms of those that are still free.
    pub values: Vec<Fraction>,
    equations: Vec<AnyPoly>,
    /// The irreducible polynomials that were divided by.
    inverted: Vec<AnyPoly>,
    witness: Option<Vec<Elem>>,
    sampler: Sampler<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// The generic point of the section. Shortcuts that hold for it alone are taken.
    Point,
    /// Equations whose solutions at any x are group elements that take the section to x.
    Locus,
    /// All the group elements that take the section to x.
    Frame,
}

impl<'a> Frame<'a> {
    /// `None` where the method does not apply, or leaves too much unsolved.
    pub fn solve(
        motion: &'a Motion,
        section: &[AnyPoly],
        goal: Goal,
        control: &'a Control,
    ) -> Result<Option<Self>> {
        let ((m, n), polys) = (motion.sizes(), motion.polys());
        let variety = Ideal::new(polys, section.to_vec());
        if motion.is_on_variety()
            || !is_plainly_prime(&variety, control)?
            || !motion.is_connected(control)?
        {
            return Ok(None);
        }
        let Some((mut sampler, _)) = Sampler::on(&variety, 14, "frame", control)? else {
            return Ok(None);
        };
        let Some(orbit) = sampler.witness(motion, &[], &[], &[], m)? else { return Ok(None) };
        let is_complete =
            goal != Goal::Frame && variety.dimension(control)? == Some(n - orbit.tangents.rows());
        let field = Fractions::new(&joint_ring(polys.base(), 0, m + 2 * n));
        let ring = &field.polys().clone();
        let equations = section.iter().map(|f| shifted(ring, f, m)).collect();
        let mut frame = Frame {
            motion,
            values: variables_of(&field),
            field,
            equations,
            inverted: vec![],
            witness: None,
            sampler,
        };
        frame.settle(m..m + n, true)?;
        for f in bilinear_relations(motion, ring, control)? {
            frame.impose(&f)?;
        }
        frame.settle(0..m, true)?;
        let Some(shortcuts) = frame.choose_witness(section, &orbit, is_complete, goal)? else {
            return Ok(None);
        };
        for f in shortcuts {
            if f.involves_any(m + n..m + 2 * n) {
                let v = (m + n..m + 2 * n).find(|&v| f.involves(v)).expect("it has a variable");
                frame.substitute(v, &frame.field.zero())?;
            } else {
                frame.impose(&f)?;
            }
        }
        let is_done = |frame: &Frame| goal == Goal::Point && frame.point().is_some();
        frame.advance()?;
        // Short formulas first. Those of jets are known only by their order.
        let length =
            |i: usize| if motion.jets.is_some() { 0 } else { motion.images[i].numerator.len() };
        let mut jet = Vec::new();
        for i in (0..n).ordered_by_key(|&i| length(i)) {
            if is_done(&frame) {
                return Ok(Some(frame));
            }
            let Some(image) = frame.image(i, &mut jet) else { return Ok(None) };
            let gap = frame.field.sub(&image, &frame.values[m + n + i]);
            frame.invert_denominator(i)?;
            frame.invert(&image.denominator)?;
            frame.add(&gap.numerator)?;
            frame.advance()?;
            frame.settle_inverses()?;
        }
        for f in motion.group.generators() {
            if !is_done(&frame) {
                frame.impose(&shifted(ring, f, 0))?;
                frame.advance()?;
            }
        }
        let is_short = frame.free(0..m).len() <= frame.max_unsolved() || motion.jets.is_some();
        Ok((is_done(&frame) || is_short).then_some(frame))
    }

    /// Finds a witness at which the action is onto. Returns what it satisfies besides the section:
    /// levels of group coordinates, and zeros for the coordinates that no invariant depends on.
    fn choose_witness(
        &mut self,
        section: &[AnyPoly],
        orbit: &Witness,
        is_complete: bool,
        goal: Goal,
    ) -> Result<Option<Vec<AnyPoly>>> {
        let (motion, ring) = (self.motion, self.field.polys().clone());
        let ((m, n), group) = (motion.sizes(), motion.group.ring());
        let Some(mut witness) = self
            .sampler
            .witness(motion, &[], section, &[], m + n)?
            .filter(|w| w.tangents.rows() == n)
        else {
            return Ok(None);
        };
        let (mut levels, mut zeros, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
        let stabilizer =
            motion.group_dimension(self.sampler.control)?.saturating_sub(orbit.tangents.rows());
        if motion.jets.is_some() && goal == Goal::Point && ring.characteristic().is_zero() {
            let joint = Fractions::new(&joint_ring(ring.base(), 0, m + n));
            let variables = variables_of(&joint);
            let y = self.values[m..m + n]
                .iter()
                .map(|q| compose(&joint, q, &[&variables[..], &variables[m..]].concat()))
                .collect::<Option<Vec<_>>>();
            // In echelon form, a row with one entry is a direction along which the orbit is straight.
            let is_straight = |i: usize| {
                orbit
                    .tangents
                    .iter_rows()
                    .any(|row| row.iter().positions(|c| !self.sampler.field.is_zero(c)).eq([i]))
            };
            for i in (0..n).filter(|&i| motion.order_of(i) <= 1 && is_straight(i)).collect_vec() {
                let Some(image) =
                    y.as_ref().and_then(|y| motion.image(&joint, &variables[..m], y, i))
                else {
                    break;
                };
                let polys = joint.polys();
                let mut found = false;
                for (f, _) in factor(polys, &image.numerator, self.sampler.control)? {
                    zeros.push(f);
                    let other = self.sampler.witness(motion, &[], section, &zeros, m + n)?;
                    if let Some(other) = other.filter(|w| w.tangents.rows() == n - zeros.len()) {
                        (witness, found) = (other, true);
                        break;
                    }
                    zeros.pop();
                }
                dropped.extend(found.then(|| ring.variable(m + n + i)));
            }
        }
        for (c, v) in [0, 1].into_iter().cartesian_product(self.free(0..m)) {
            if is_complete
                && levels.len() < stabilizer
                && !levels.iter().any(|f: &AnyPoly| f.involves(v))
            {
                levels.push(group.sub(&group.variable(v), &group.int(c)));
                match self.sampler.witness(motion, &levels, section, &zeros, m + n)? {
                    Some(other) if other.tangents.rows() == n - zeros.len() => witness = other,
                    _ => drop(levels.pop()),
                }
            }
        }
        self.witness = Some([witness.point, witness.image].concat());
        Ok(Some(dropped.into_iter().chain(levels.iter().map(|f| shifted(&ring, f, 0))).collect()))
    }

    /// With more coordinates of the group left unsolved, elimination in the original equations is
    /// faster.
    fn max_unsolved(&self) -> usize {
        if self.motion.sizes().0 <= SMALL_GROUP && self.motion.jets.is_none() { 1 } else { 2 }
    }

    /// A coordinate of g y. Those of one order of a jet come together, and are kept in `jet`.
    fn image(&self, i: usize, jet: &mut Vec<Fraction>) -> Option<Fraction> {
        let (field, (g, y)) =
            (&self.field, self.values[..self.unknowns()].split_at(self.motion.sizes().0));
        if i < self.motion.images.len() {
            return self.motion.image(field, g, y, i);
        }
        if i >= jet.len() {
            let embed = |c: &Elem| field.polynomial(&field.polys().constant(c.clone()));
            *jet = self.motion.apply(field, &embed, g, y, self.motion.order_of(i))?;
        }
        compose(field, &jet[i], &self.values)
    }

    fn unknowns(&self) -> usize {
        self.motion.sizes().0 + self.motion.sizes().1
    }

    fn free(&self, among: std::ops::Range<usize>) -> Vec<usize> {
        among.filter(|&v| self.values[v].numerator.involves(v)).collect()
    }

    /// The point on the section, if it is a function of x.
    fn point(&self) -> Option<Vec<Fraction>> {
        let (m, end) = (self.motion.sizes().0, self.unknowns());
        let narrow = |f: &AnyPoly| (!f.involves_any(0..end)).then(|| self.on_space(f));
        let fractions = Fractions::new(self.motion.polys());
        self.values[m..end]
            .iter()
            .map(|q| {
                Some(fractions.coprime_fraction(narrow(&q.numerator)?, narrow(&q.denominator)?))
            })
            .collect()
    }

    fn on_space(&self, f: &AnyPoly) -> AnyPoly {
        self.motion.polys().collect(f.terms().map(|(m, c)| (&m[self.unknowns()..], c.clone())))
    }

    fn is_nonzero(&self, f: &AnyPoly) -> bool {
        self.witness.as_ref().is_some_and(|w| !self.sampler.field.is_zero(&self.sampler.at(f, w)))
    }

    /// Adds an equation in the original variables.
    fn impose(&mut self, f: &AnyPoly) -> Result<()> {
        let value =
            compose(&self.field, &self.field.polynomial(f), &self.values).expect("a polynomial");
        self.add(&value.numerator)
    }

    fn add(&mut self, f: &AnyPoly) -> Result<()> {
        let ring = self.field.polys();
        if f.is_zero() {
            return Ok(());
        }
        let f = if self.witness.is_some() {
            let factors = factor(ring, f, self.sampler.control)?.into_iter().map(|(f, _)| f);
            ring.product(factors.filter(|f| !self.is_nonzero(f)))
        } else {
            ring.normalize(f)
        };
        if !self.equations.contains(&f) {
            self.equations.push(f);
        }
        Ok(())
    }

    fn invert(&mut self, f: &AnyPoly) -> Result<()> {
        let ring = self.field.polys();
        let mut rest = f.clone();
        for known in &self.inverted {
            while let Some(quotient) = ring.divide(&rest, known).filter(|q| !q.is_zero()) {
                rest = quotient;
            }
        }
        if !rest.is_constant() {
            self.inverted
                .extend(factor(ring, &rest, self.sampler.control)?.into_iter().map(|(f, _)| f));
        }
        Ok(())
    }

    /// The denominator of an image, before anything cancels against it.
    fn invert_denominator(&mut self, i: usize) -> Result<()> {
        let Some(image) = self.motion.images.get(i) else { return Ok(()) };
        let bottom = self.field.polynomial(&shifted(self.field.polys(), &image.denominator, 0));
        self.invert(&compose(&self.field, &bottom, &self.values).expect("a polynomial").numerator)
    }

    /// Imposes the binomial equations of the group that have one unknown left. Any earlier they would spoil
    /// the linearity of the images, and any later the unknown is found at the cost of a division.
    fn settle_inverses(&mut self) -> Result<()> {
        for f in self.motion.group.generators() {
            let inputs = (0..f.variables())
                .filter(|&v| f.involves(v))
                .map(|v| &self.values[v])
                .collect_vec();
            let occurs = |v: &usize| {
                inputs.iter().any(|q| q.numerator.involves(*v) || q.denominator.involves(*v))
            };
            if (0..self.unknowns()).filter(occurs).count() == 1 && f.len() == 2 {
                self.impose(&shifted(self.field.polys(), f, 0))?;
            }
        }
        self.advance()
    }

    fn advance(&mut self) -> Result<()> {
        let m = self.motion.sizes().0;
        self.settle(0..m, false)?;
        if self.free(0..m).len() <= self.max_unsolved() {
            self.settle(0..self.unknowns(), false)?;
        }
        Ok(())
    }

    /// Solves for these unknowns as long as one occurs linearly, the simplest coefficient first.
    fn settle(&mut self, among: std::ops::Range<usize>, by_constants: bool) -> Result<()> {
        let ring = self.field.polys().clone();
        loop {
            self.sampler.control.check()?;
            let pivots = self.equations.iter().enumerate().flat_map(|(k, f)| {
                let degrees = f.exponent_bounds().1;
                among.clone().filter(move |&v| degrees[v] == 1).map(move |v| (k, v))
            });
            let pivots = pivots.map(|(k, v)| (k, v, ring.derivative(&self.equations[k], v)));
            // Solving for a coordinate that was divided by would divide by its value too.
            let is_divisor = |v: usize| {
                v >= self.motion.sizes().0 && self.inverted.iter().any(|f| f.involves(v))
            };
            let cost = |(k, v, slope): &(usize, usize, AnyPoly)| {
                (
                    slope.involves_any(0..self.unknowns()),
                    is_divisor(*v),
                    slope.len(),
                    slope.total_degree(),
                    self.equations[*k].len(),
                )
            };
            let mut pivots = pivots.ordered_by_key(cost);
            let Some((k, v, slope)) =
                pivots.find(|p| p.2.is_constant() || !by_constants && self.is_nonzero(&p.2))
            else {
                return Ok(());
            };
            let rest = self.equations.swap_remove(k).filter(|m| m[v] == 0);
            self.invert(&slope)?;
            self.substitute(v, &self.field.fraction(&ring.neg(&rest), &slope))?;
        }
    }

    fn substitute(&mut self, v: usize, value: &Fraction) -> Result<()> {
        let field = self.field.clone();
        let mut point = variables_of(&field);
        point[v] = value.clone();
        for q in
            self.values.iter_mut().filter(|q| q.numerator.involves(v) || q.denominator.involves(v))
        {
            *q = compose(&field, q, &point).ok_or_else(|| {
                crate::control::Error::internal("a denominator vanishes at the witness")
            })?;
        }
        let moved = |f: &AnyPoly| {
            compose(&field, &field.polynomial(f), &point).expect("a polynomial").numerator
        };
        for f in self.equations.extract_if(.., |f| f.involves(v)).collect_vec() {
            self.add(&moved(&f))?;
        }
        for f in self.inverted.extract_if(.., |f| f.involves(v)).collect_vec() {
            self.invert(&moved(&f))?;
        }
        Ok(())
    }

    /// What is left to eliminate, in a block ring: inverses and free unknowns, then one variable for
    /// each output, then x.
    fn system(&self, outputs: &[Fraction]) -> ([usize; 3], Vec<AnyPoly>) {
        let (end, n) = (self.unknowns(), self.motion.sizes().1);
        let bottoms = outputs.iter().map(|q| &q.denominator);
        let is_covered = |d: &&AnyPoly| {
            let ring = self.field.polys();
            let strip = |rest: AnyPoly, f| {
                std::iter::successors(Some(rest), |r| ring.divide(r, f))
                    .last()
                    .expect("it starts with one")
            };
            self.inverted.iter().fold((*d).clone(), strip).is_constant()
        };
        let inverted = self
            .inverted
            .iter()
            .chain(bottoms.filter(|d| !is_covered(d)))
            .filter(|f| f.involves_any(0..end))
            .unique()
            .collect_vec();
        let free = self.free(0..end);
        let sizes = [inverted.len() + free.len(), outputs.len(), n];
        let ring = block_ring(self.field.polys().base(), sizes);
        let mut places = vec![0; end];
        free.iter().zip(inverted.len()..).for_each(|(&v, place)| places[v] = place);
        places.extend(sizes[0] + sizes[1]..ring.variables());
        let place = |f: &AnyPoly| {
            ring.collect(f.terms().map(|(m, c)| {
                let mut moved = vec![0; ring.variables()];
                m.iter().zip(&places).filter(|(e, _)| **e != 0).for_each(|(e, &v)| moved[v] = *e);
                (moved, c.clone())
            }))
        };
        let mut polys = self.equations.iter().map(place).collect_vec();
        polys.extend(inverted.iter().enumerate().map(|(w, f)| inverting(&ring, w, &place(f))));
        polys.extend((sizes[0]..).zip(outputs).map(|(y, q)| {
            ring.sub(&ring.mul(&ring.variable(y), &place(&q.denominator)), &place(&q.numerator))
        }));
        (sizes, polys)
    }

    pub fn on_section(&self) -> &[Fraction] {
        &self.values[self.motion.sizes().0..self.unknowns()]
    }

    /// The orbit-section ideal; `None` after an unlucky witness.
    pub fn basis(&self) -> Result<Option<Basis>> {
        let basis = match self.point() {
            Some(point) => Some(Basis::of_point(&self.motion.space, &point)),
            None => self.eliminate(self.on_section())?,
        };
        // Tangents understate an inseparable orbit, and then the section only seemed complete.
        let mut sampler =
            Sampler::new(self.motion.polys().base(), 30, "invariance", self.sampler.control);
        let witness = sampler.witness(self.motion, &[], &[], &[], 0)?;
        Ok(basis.filter(|basis| {
            witness.is_some_and(|w| basis.coefficients().iter().all(|q| sampler.agrees(q, &w)))
        }))
    }

    /// The ideal over K(x) of the values of functions of the unknowns.
    pub fn eliminate(&self, outputs: &[Fraction]) -> Result<Option<Basis>> {
        let (sizes, polys) = self.system(outputs);
        let all = over_function_field(self.motion.polys(), sizes, &polys, self.sampler.control)?;
        Ok(Basis::of_eliminated(&self.motion.space, sizes, &all))
    }

    /// Polynomials in x, off whose zeros each point of the specialized basis lies in the orbit of x.
    /// Where the full basis is defined it stays a basis, and still reduces the equations to zero.
    pub fn locus(&self) -> Result<Vec<AnyPoly>> {
        let (sizes, polys) = self.system(self.on_section());
        let all = over_function_field(self.motion.polys(), sizes, &polys, self.sampler.control)?;
        let poles =
            all.iter().flat_map(AnyPoly::coefficients).map(|c| c.fraction().denominator.clone());
        let divisors = self.inverted.iter().filter(|f| !f.involves_any(0..self.unknowns()));
        Ok(poles.chain(divisors.map(|f| self.on_space(f))).collect())
    }
}
