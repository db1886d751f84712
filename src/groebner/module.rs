//! Submodules of free modules over a polynomial ring: bases, syzygies and cofactors.
//!
//! A module is computed as an ideal. Unit vector i of r becomes s^i t^(r - i), and all monomials of
//! degree r + 1 in s and t join the ideal, so that components never mix. Two more variables mark
//! the components that are to be eliminated, and a last one carries the degree of each component.
//! A Laurent ring is computed as an affine algebra, with its relation in every component.

use std::sync::OnceLock;

use itertools::Itertools;

use super::basis::check_ring;
use super::laurent::{from_affine, to_affine};
use super::{Ideal, Route};
use crate::arith::Ring;
use crate::arith::sorting::Ordered;
use crate::control::{Control, Result, cached};
use crate::poly::{AnyPoly, AnyPolyRing, Block, Exponent, MonomialOrder, monomial};

pub type Vector = Vec<AnyPoly>;

pub struct Submodule {
    ring: AnyPolyRing,
    /// The degree of each unit vector. It only guides the computation, unless all is homogeneous.
    degrees: Vec<i64>,
    generators: Vec<Vector>,
    plain: OnceLock<Encoded>,
    /// Each generator followed by a unit vector that records its use.
    tagged: OnceLock<Encoded>,
}

struct Encoded {
    ring: AnyPolyRing,
    /// The exponents of the five extra variables in each component.
    markers: Vec<[Exponent; 5]>,
    ideal: Ideal,
}

impl Encoded {
    /// The first `leading` components are larger than all others; within both groups, terms are
    /// compared before positions.
    fn new(
        ring: &AnyPolyRing,
        degrees: &[i64],
        leading: usize,
        vectors: &[Vector],
        control: &Control,
    ) -> Result<Self> {
        let space =
            if ring.is_laurent() { Ideal::presenting(ring) } else { Ideal::new(ring, vec![]) };
        let (given, ring) = (ring, space.ring());
        let (n, rank) = (ring.variables(), degrees.len() as Exponent);
        let least = degrees.iter().copied().min().unwrap_or(0);
        let marker = |(i, degree): (usize, &i64)| {
            let (is_leading, i) = (Exponent::from(i < leading), i as Exponent);
            [is_leading, 1 - is_leading, rank - i, i, monomial::checked((degree - least).into())]
        };
        let pad = |row: &[u32], tail: [u32; 5]| [row, &tail].concat();
        let mut rows = vec![pad(&vec![0; n], [1, 0, 0, 0, 0])];
        rows.extend(ring.order().grevlex_weights().map(|weights| pad(weights, [0, 0, 0, 0, 1])));
        rows.extend(ring.order().rows().iter().map(|row| pad(row, [0; 5])));
        let order = MonomialOrder::new(rows, [ring.order().blocks(), &[Block::Lex(5)]].concat());
        let larger =
            AnyPolyRing::new(ring.base().clone(), order).with_weights(pad(ring.weights(), [1; 5]));
        let markers = degrees.iter().enumerate().map(marker).collect();
        let mut encoded =
            Encoded { ring: given.clone(), markers, ideal: Ideal::new(&larger, vec![]) };
        let mixed = (0..=rank + 1)
            .map(|i| [0, 0, rank + 1 - i, i, 0])
            .chain((0..3).map(|i| [2 - i, i, 0, 0, 0]));
        let mixed = mixed.map(|tail| larger.monomial(&[&monomial::one(n)[..], &tail].concat()));
        let relations =
            space.generators().iter().cartesian_product(&encoded.markers).map(|(f, marker)| {
                larger.collect(f.terms().map(|(m, c)| ([m, marker].concat(), c.clone())))
            });
        let polys = vectors.iter().map(|v| encoded.encode(v)).chain(relations).chain(mixed);
        encoded.ideal = Ideal::new(&larger, polys.collect());
        encoded.ideal.groebner_basis(Route::Direct, control)?;
        Ok(encoded)
    }

    /// Missing components are zero.
    fn encode(&self, vector: &[AnyPoly]) -> AnyPoly {
        self.ideal.ring().collect(vector.iter().zip(&self.markers).flat_map(|(f, marker)| {
            f.terms().map(move |(m, c)| match self.ring.is_laurent() {
                true => ([&to_affine(m)[..], marker].concat(), c.clone()),
                false => ([m, marker].concat(), c.clone()),
            })
        }))
    }

    /// `None` for the polynomials that only keep the components apart.
    fn decode(&self, f: &AnyPoly) -> Option<Vector> {
        let (n, mut terms) = (self.ideal.ring().variables() - 5, vec![vec![]; self.markers.len()]);
        let lower = |m: &[Exponent]| if self.ring.is_laurent() { from_affine(m) } else { m.into() };
        for (m, c) in f.terms() {
            let place = m[n + 3] as usize;
            (*self.markers.get(place)? == m[n..])
                .then(|| terms[place].push((lower(&m[..n]), c.clone())))?;
        }
        Some(terms.into_iter().map(|terms| self.ring.collect(terms)).collect())
    }

    fn basis(&self) -> impl Iterator<Item = Vector> {
        self.ideal.known_basis().into_iter().flatten().filter_map(|f| self.decode(f))
    }

    fn normal_forms(&self, vectors: &[Vector], control: &Control) -> Result<Vec<Vector>> {
        let forms = self
            .ideal
            .normal_forms(&vectors.iter().map(|v| self.encode(v)).collect_vec(), control)?;
        Ok(forms
            .iter()
            .map(|f| self.decode(f).expect("reduction keeps to the components"))
            .collect())
    }
}

impl Submodule {
    /// Each generator has one entry for each of the `degrees` of the unit vectors.
    pub fn new(ring: &AnyPolyRing, degrees: Vec<i64>, generators: Vec<Vector>) -> Self {
        Submodule {
            ring: ring.clone(),
            degrees,
            generators,
            plain: OnceLock::new(),
            tagged: OnceLock::new(),
        }
    }

    /// An ideal, as a module of rank 1.
    pub fn of_polynomials(ring: &AnyPolyRing, polys: &[AnyPoly]) -> Self {
        Submodule::new(ring, vec![0], polys.iter().map(|f| vec![f.clone()]).collect())
    }

    /// Another submodule of the same free module.
    pub fn sibling(&self, generators: Vec<Vector>) -> Self {
        Submodule::new(&self.ring, self.degrees.clone(), generators)
    }

    pub fn ring(&self) -> &AnyPolyRing {
        &self.ring
    }

    /// Whether the generators are homogeneous, in a polynomial ring over a field.
    pub fn is_graded(&self) -> bool {
        let is_homogeneous = |v: &Vector| {
            let mut parts = v.iter().zip(&self.degrees).filter(|(f, _)| !f.is_zero());
            parts.all(|(f, shift)| {
                self.ring.is_homogeneous(f) && self.ring.degree(f) == Some(self.degree(v) - shift)
            })
        };
        self.ring.base().is_field()
            && !self.ring.is_laurent()
            && self.generators.iter().all(is_homogeneous)
    }

    pub fn rank(&self) -> usize {
        self.degrees.len()
    }

    pub fn degrees(&self) -> &[i64] {
        &self.degrees
    }

    pub fn generators(&self) -> &[Vector] {
        &self.generators
    }

    fn degree(&self, vector: &[AnyPoly]) -> i64 {
        let degrees = vector
            .iter()
            .zip(&self.degrees)
            .filter_map(|(f, shift)| Some(self.ring.degree(f)? + shift));
        degrees.max().unwrap_or(0)
    }

    fn plain(&self, control: &Control) -> Result<&Encoded> {
        cached(&self.plain, || {
            Encoded::new(&self.ring, &self.degrees, 0, &self.generators, control)
        })
    }

    /// In grevlex, as any order serves for syzygies and cofactors.
    fn tagged(&self, control: &Control) -> Result<&Encoded> {
        cached(&self.tagged, || {
            let ring =
                self.ring.with_order(MonomialOrder::weighted_grevlex(self.ring.weights().to_vec()));
            let degrees =
                self.degrees.iter().copied().chain(self.generators.iter().map(|v| self.degree(v)));
            let tag = |(k, v): (usize, &Vector)| {
                [v.clone(), vec![ring.zero(); k], vec![ring.one()]].concat()
            };
            let vectors = self.generators.iter().enumerate().map(tag).collect_vec();
            let encoded =
                Encoded::new(&ring, &degrees.collect_vec(), self.rank(), &vectors, control)?;
            Ok(Encoded { ring: self.ring.clone(), ..encoded })
        })
    }

    /// The reduced basis, in the order that compares terms before positions.
    pub fn groebner_basis(&self, control: &Control) -> Result<Vec<Vector>> {
        check_ring(&self.ring)?;
        Ok(self.plain(control)?.basis().collect())
    }

    pub fn normal_forms(&self, vectors: &[Vector], control: &Control) -> Result<Vec<Vector>> {
        self.plain(control)?.normal_forms(vectors, control)
    }

    pub fn contains_all(&self, vectors: &[Vector], control: &Control) -> Result<bool> {
        Ok(self.normal_forms(vectors, control)?.iter().flatten().all(AnyPoly::is_zero))
    }

    /// The module of the relations among the generators.
    pub fn syzygies(&self, control: &Control) -> Result<Submodule> {
        let rank = self.rank();
        let relations =
            self.tagged(control)?.basis().filter(|v| v[..rank].iter().all(AnyPoly::is_zero));
        let degrees = self.generators.iter().map(|v| self.degree(v)).collect();
        Ok(Submodule::new(&self.ring, degrees, relations.map(|v| v[rank..].to_vec()).collect()))
    }

    /// The relations among the first `count` generators modulo the others, whose entries are free
    /// of the first `eliminated` variables. The ring's order must eliminate those.
    pub(super) fn free_relations(
        &self,
        count: usize,
        eliminated: usize,
        control: &Control,
    ) -> Result<Vec<Vector>> {
        let (ring, rank) = (&self.ring, self.rank());
        let degrees = self
            .degrees
            .iter()
            .copied()
            .chain(self.generators[..count].iter().map(|v| self.degree(v)));
        let tag = |(k, v): (usize, &Vector)| {
            if k < count {
                [v.clone(), vec![ring.zero(); k], vec![ring.one()]].concat()
            } else {
                v.clone()
            }
        };
        let vectors = self.generators.iter().enumerate().map(tag).collect_vec();
        let is_free = |v: &Vector| {
            v[..rank].iter().all(AnyPoly::is_zero)
                && v.iter().flat_map(AnyPoly::monomials).all(|m| monomial::is_one(&m[..eliminated]))
        };
        let encoded = Encoded::new(ring, &degrees.collect_vec(), rank, &vectors, control)?;
        Ok(encoded.basis().filter(is_free).map(|v| v[rank..].to_vec()).collect())
    }

    /// Coefficients that combine the generators to the vector, if it lies in the module.
    pub fn cofactors(&self, vector: Vector, control: &Control) -> Result<Option<Vector>> {
        let form = self.tagged(control)?.normal_forms(&[vector], control)?.remove(0);
        let (rest, used) = form.split_at(self.rank());
        Ok(rest
            .iter()
            .all(AnyPoly::is_zero)
            .then(|| used.iter().map(|f| self.ring.neg(f)).collect()))
    }

    pub fn intersection(&self, other: &Submodule, control: &Control) -> Result<Submodule> {
        let both = self.sibling([self.generators(), other.generators()].concat());
        let common = |relation: &Vector| {
            let entry = |i: usize| {
                self.ring
                    .sum(self.generators.iter().zip(relation).map(|(v, c)| self.ring.mul(&v[i], c)))
            };
            (0..self.rank()).map(entry).collect_vec()
        };
        let vectors = both.syzygies(control)?.generators.iter().map(common).collect_vec();
        Ok(self.sibling(vectors.into_iter().filter(|v| !v.iter().all(AnyPoly::is_zero)).collect()))
    }

    /// The same module on generators of which none is a combination of the others, by increasing
    /// degree. If they are homogeneous over a field, no generating set is smaller.
    pub fn minimized(&self, control: &Control) -> Result<Submodule> {
        self.minimized_modulo(&[], control)
    }

    /// As [`Self::minimized`], for the image in the quotient by the `relations`.
    pub fn minimized_modulo(&self, relations: &[Vector], control: &Control) -> Result<Submodule> {
        let is_graded = self.is_graded() && self.sibling(relations.to_vec()).is_graded();
        let sorted =
            self.generators.iter().cloned().ordered_by_key(|v| self.degree(v)).collect_vec();
        let mut kept: Vec<Vector> = Vec::new();
        for group in sorted.chunk_by(|v, w| is_graded && self.degree(v) == self.degree(w)) {
            let lower = self.sibling([relations, &kept].concat());
            let encoded = lower.plain(control)?;
            let forms = encoded
                .normal_forms(group, control)?
                .iter()
                .map(|v| encoded.encode(v))
                .collect_vec();
            let new = match is_graded {
                true => crate::poly::span::independent(encoded.ideal.ring(), &forms),
                false => forms.iter().positions(|f| !f.is_zero()).collect(),
            };
            kept.extend(new.into_iter().map(|k| group[k].clone()));
        }
        for k in (0..kept.len()).rev().filter(|_| !is_graded) {
            let others = self.sibling([relations, &kept[..k], &kept[k + 1..]].concat());
            if others.contains_all(&kept[k..=k], control)? {
                kept.remove(k);
            }
        }
        Ok(self.sibling(kept))
    }
}
