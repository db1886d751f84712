//! The invariants of one degree, as a kernel that the structure of the group shrinks first.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::AlgebraicAction;
use super::standard::derive;
use super::structure::Structure;
use crate::arith::Ring;
use crate::arith::sorting::{self, Ordered};
use crate::control::limits::MAX_EXPONENT;
use crate::control::{Control, Result};
use crate::groebner::{Ideal, MonomialIdeal, Solution, lifted_kernel};
use crate::linalg::Matrix;
use crate::linalg::modp::RowSpace;
use crate::poly::{AnyPoly, AnyPolyRing, Elem, Monomial, MonomialOrder, monomial, shifted};

pub struct Solver {
    structure: Structure,
    ring: AnyPolyRing,
    /// In the ring with grevlex, where normal forms do not raise the degree.
    space: Ideal,
    leads: MonomialIdeal,
    /// For each subvariety of the group, its ideal with the space's, and the images modulo that.
    substitutions: Vec<(Ideal, Vec<AnyPoly>)>,
    /// Whether the invariants are graded by the ring's own degree.
    pub is_graded: bool,
}

impl Solver {
    pub fn new(action: &AlgebraicAction, control: &Control) -> Result<Self> {
        Solver::with(action, Structure::new(action, control)?, control)
    }

    pub fn with(action: &AlgebraicAction, structure: Structure, control: &Control) -> Result<Self> {
        let (ring, joint) = (action.polys().clone(), action.joint());
        let (images, m) = (action.polynomial_images()?, action.group_variables());
        let grevlex = ring.with_order(MonomialOrder::weighted_grevlex(ring.weights().to_vec()));
        let space = Ideal::new(
            &grevlex,
            action.space().generators().iter().map(|f| grevlex.reorder(f)).collect(),
        );
        let substitution = |part: &Ideal| {
            let equations = part.generators().iter().map(|f| shifted(joint, f, 0));
            let ideal = Ideal::new(
                joint,
                equations.chain(space.generators().iter().map(|f| shifted(joint, f, m))).collect(),
            );
            ideal.normal_forms(&images, control).map(|images| (ideal, images))
        };
        let substitutions = structure.subvarieties.iter().map(substitution).try_collect()?;
        let is_graded = structure.gradings.includes(ring.weights());
        Ok(Solver {
            leads: space.leading_ideal(control)?,
            structure,
            ring,
            space,
            substitutions,
            is_graded,
        })
    }

    pub fn structure(&self) -> &Structure {
        &self.structure
    }

    /// A basis of the invariants of these degrees together, by decreasing leading monomial.
    pub fn invariants(
        &self,
        degrees: std::ops::RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let pieces = self
            .pieces(degrees, control)?
            .into_iter()
            .map(|piece| self.solve(piece, None, control));
        let basis: Vec<AnyPoly> = pieces.flatten_ok().try_collect()?;
        Ok(basis
            .into_iter()
            .ordered_by(|f, g| self.ring.order().cmp(g.monomial(0), f.monomial(0)))
            .collect())
    }

    /// The standard monomials of weight 0, in sets that are systems of their own.
    pub fn pieces(
        &self,
        degrees: std::ops::RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Vec<Vec<Monomial>>> {
        if *degrees.end() > MAX_EXPONENT as u64 {
            return Err(monomial::exponent_too_large());
        }
        let (n, mut found) = (self.ring.variables(), Vec::new());
        for degree in degrees {
            let mut weights = vec![0; self.structure.torus.len()];
            self.extend(
                &mut monomial::one(n),
                0,
                degree as i64,
                &mut weights,
                &mut found,
                control,
            )?;
        }
        let key = |m: &Monomial| self.structure.gradings.of_monomial(m);
        Ok(found
            .into_iter()
            .into_group_map_by(key)
            .into_iter()
            .ordered()
            .map(|(_, piece)| piece)
            .collect())
    }

    fn extend(
        &self,
        m: &mut Monomial,
        next: usize,
        rest: i64,
        weights: &mut [i128],
        found: &mut Vec<Monomial>,
        control: &Control,
    ) -> Result<()> {
        let (degrees, torus) = (self.ring.weights(), &self.structure.torus);
        // The rest of the degree, spent on one of the later variables, bounds what a weight can become.
        let can_vanish = |(row, weight): (&Vec<i64>, &i128)| {
            let ends = || {
                (next..m.len()).map(|i| {
                    weight * i128::from(degrees[i]) + i128::from(rest) * i128::from(row[i])
                })
            };
            ends().any(|end| end <= 0) && ends().any(|end| end >= 0)
        };
        if next == m.len() {
            if rest == 0 && weights.iter().all(|&w| w == 0) && !self.leads.contains(m) {
                found.push(m.clone());
                if found.len().is_power_of_two() {
                    control.reserve(
                        (found.len() * (256 + 8 * m.len())) as f64,
                        "the space of invariants of this degree",
                    )?;
                }
            }
        } else if torus.iter().zip(&*weights).all(can_vanish) {
            control.check()?;
            let most = rest / i64::from(degrees[next]);
            for e in if next + 1 == m.len() { most } else { 0 }..=most {
                m[next] = e as i32;
                weights
                    .iter_mut()
                    .zip(torus)
                    .for_each(|(w, row)| *w += i128::from(e) * i128::from(row[next]));
                self.extend(
                    m,
                    next + 1,
                    rest - e * i64::from(degrees[next]),
                    weights,
                    found,
                    control,
                )?;
                weights
                    .iter_mut()
                    .zip(torus)
                    .for_each(|(w, row)| *w -= i128::from(e) * i128::from(row[next]));
            }
        }
        Ok(())
    }

    /// The invariants among some monomials, in reduced echelon form. If their `dimension` is given,
    /// equations are taken only until they leave no more.
    pub fn solve(
        &self,
        mut piece: Vec<Monomial>,
        dimension: Option<usize>,
        control: &Control,
    ) -> Result<Vec<AnyPoly>> {
        let (ring, grevlex) = (&self.ring, self.space.ring());
        sorting::sort_by(&mut piece, |a, b| ring.order().cmp(a, b));
        let mut basis = piece.iter().map(|m| ring.monomial(m)).collect_vec();
        if !self.structure.is_torus {
            let moved = |derivation: &Vec<AnyPoly>| {
                let images = basis.iter().map(|f| derive(ring, derivation, f));
                match self.space.generators().is_empty() {
                    true => Ok(images.collect()),
                    false => self
                        .space
                        .normal_forms(&images.map(|f| grevlex.reorder(&f)).collect_vec(), control),
                }
            };
            let images: Vec<_> = self.structure.derivations.iter().map(moved).try_collect()?;
            basis = killed(ring, basis, &images, dimension, control)?;
        }
        for substitution in &self.substitutions {
            if dimension == Some(basis.len()) {
                break;
            }
            let moved = moved_by(substitution, &basis, control)?;
            basis = killed(ring, basis, &[moved], None, control)?;
        }
        Ok(basis)
    }

    pub fn is_invariant(&self, f: &AnyPoly, control: &Control) -> Result<bool> {
        let weight = |row: &[i64], m: &[i32]| -> i128 {
            row.iter().zip(m).map(|(&w, &e)| i128::from(w) * i128::from(e)).sum()
        };
        let moved = self.structure.derivations.iter().map(|d| derive(&self.ring, d, f));
        let heavy = self.structure.torus.iter().map(|row| f.filter(|m| weight(row, m) != 0));
        let gaps = moved.chain(heavy).map(|gap| self.space.ring().reorder(&gap)).collect_vec();
        if !self.space.contains_all(&gaps, control)? {
            return Ok(false);
        }
        for substitution in &self.substitutions {
            if !moved_by(substitution, std::slice::from_ref(f), control)?[0].is_zero() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The image of each polynomial less itself.
fn moved_by(
    (ideal, images): &(Ideal, Vec<AnyPoly>),
    polys: &[AnyPoly],
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let joint = ideal.ring();
    let moved = |f: &AnyPoly| {
        let image = f.evaluate(joint, images, |c| joint.constant(c.clone())).expect("a polynomial");
        control
            .check()
            .map(|()| joint.sub(&image, &shifted(joint, f, joint.variables() - images.len())))
    };
    ideal.normal_forms(&polys.iter().map(moved).collect::<Result<Vec<_>>>()?, control)
}

/// The combinations of a basis that some linear maps take to zero. Each map is given by its images.
fn killed(
    ring: &AnyPolyRing,
    basis: Vec<AnyPoly>,
    maps: &[Vec<AnyPoly>],
    dimension: Option<usize>,
    control: &Control,
) -> Result<Vec<AnyPoly>> {
    let (field, count, mut equations) =
        (ring.base(), basis.len(), Vec::<Vec<(usize, &Elem)>>::new());
    for images in maps {
        let mut places = FxHashMap::default();
        for (k, (m, c)) in
            images.iter().enumerate().flat_map(|(k, f)| f.terms().map(move |term| (k, term)))
        {
            let place = *places.entry(m).or_insert(equations.len());
            equations.resize(equations.len().max(place + 1), vec![]);
            equations[place].push((k, c));
        }
    }
    if equations.is_empty() {
        return Ok(basis);
    }
    control.reserve(
        4.0 * (count as f64).powi(2),
        "the linear system for the invariants of this degree",
    )?;
    let rank = count - dimension.unwrap_or(0);
    let lifted = lifted_kernel(field, &maps.concat(), control, |prime, image| {
        let mut space = RowSpace::new(prime.p(), count);
        let dense = |equation: &Vec<(usize, &Elem)>| {
            let mut row = vec![0; count];
            equation.iter().try_for_each(|&(k, c)| image(c).map(|c| row[k] = c)).map(|()| row)
        };
        for batch in equations.chunks(256) {
            let Some(rows) = batch.iter().map(dense).collect::<Option<Vec<_>>>() else {
                return Ok(None);
            };
            space.insert(&rows, control)?;
            if space.rank() == rank {
                break;
            }
        }
        Ok(Some(space))
    })?;
    let solutions = lifted.map_or_else(
        || {
            control.reserve(
                (count * equations.len() * size_of::<Elem>()) as f64,
                "the linear system for the invariants of this degree",
            )?;
            let mut system = Matrix::zero(field, equations.len(), count);
            equations
                .iter()
                .enumerate()
                .for_each(|(i, row)| row.iter().for_each(|&(k, c)| system[(i, k)] = c.clone()));
            Ok::<_, crate::control::Error>(Solution::all(field, system))
        },
        Ok,
    )?;
    let combine = |solution: &Solution| {
        let terms = solution
            .others
            .iter()
            .flat_map(|(k, c)| basis[*k].terms().map(move |(m, b)| (m, field.mul(b, c))));
        ring.add(&basis[solution.free], &ring.collect(terms))
    };
    let kernel = solutions.iter().map(combine).collect_vec();
    // The lift is only probably right, and what is returned must be exactly invariant.
    for solution in solutions.iter().filter(|_| field.characteristic().is_zero()) {
        let mut vector = vec![field.zero(); count];
        solution
            .others
            .iter()
            .cloned()
            .chain([(solution.free, field.one())])
            .for_each(|(k, c)| vector[k] = c);
        let value = |equation: &Vec<(usize, &Elem)>| {
            field.sum(
                equation
                    .iter()
                    .filter(|(k, _)| !field.is_zero(&vector[*k]))
                    .map(|(k, c)| field.mul(c, &vector[*k])),
            )
        };
        if !equations.iter().all(|equation| field.is_zero(&value(equation))) {
            return Err(crate::control::Error::internal("a lifted invariant fails its equations"));
        }
    }
    Ok(kernel)
}
