//! The modules that have names: standard, adjoint, harmonic, and by highest weight.
//!
//! Where an irreducible module is a power of the standard one it is built so, and then has the
//! basis that users expect.

use itertools::Itertools;

use super::module::fitting;
use super::subquotient::Subquotient;
use super::{Character, Kind, Module, Part, ReductiveGroup, Shape};
use crate::arith::{Integer, Ring};
use crate::control::{Control, Error, Result};
use crate::group::root_datum::Weight;

/// Sums of many larger entries would pass the limit on exponents.
const MAX_ENTRY: i64 = 1 << 20;

/// The place and the value of the only entry that is not zero.
fn only_entry(entries: &[i32]) -> Option<(usize, usize)> {
    let nonzero = entries.iter().enumerate().filter(|(_, entry)| **entry != 0);
    nonzero.exactly_one().ok().map(|(place, &entry)| (place, entry as usize))
}

fn tensor_of(group: &ReductiveGroup, parts: Vec<Module>) -> Result<Module> {
    let mut parts = parts.into_iter().filter(|part| !matches!(part.shape(), Shape::Trivial));
    let first = parts.next().unwrap_or_else(|| Module::trivial(group));
    parts.try_fold(first, |product, part| product.tensor(&part))
}

impl Module {
    pub fn standard(group: &ReductiveGroup, factor: usize) -> Result<Self> {
        Module::new(
            group,
            match &group.factors()[factor].kind {
                Kind::SimplyConnected(highest) => Shape::Irreducible(factor, highest.clone()),
                _ => Shape::Standard(factor),
            },
        )
    }

    fn determinant(group: &ReductiveGroup, factor: usize, power: i32) -> Result<Self> {
        Module::new(
            group,
            if power == 0 { Shape::Trivial } else { Shape::Determinant(factor, power) },
        )
    }

    fn power(&self, degree: usize) -> Result<Self> {
        match degree {
            0 => Ok(Module::trivial(self.group())),
            1 => Ok(self.clone()),
            _ => self.symmetric_power(degree),
        }
    }

    fn wedge(&self, degree: usize) -> Result<Self> {
        if degree == 1 { Ok(self.clone()) } else { self.exterior_power(degree) }
    }

    /// The Lie algebra of one factor.
    pub fn adjoint(group: &ReductiveGroup, factor: usize) -> Result<Self> {
        let (own, standard) = (&group.factors()[factor], Module::standard(group, factor)?);
        match own.kind {
            Kind::General(_) => standard.tensor(&standard.dual()?),
            Kind::Special(n) => {
                let ambient = standard.tensor(&standard.dual()?)?;
                let traceless = Subquotient::new(ambient, Part::Traceless, n * n - 1);
                Module::new(group, Shape::Subquotient(factor, traceless))
            }
            Kind::Symplectic(_) => standard.symmetric_power(2),
            Kind::Orthogonal(..) => standard.exterior_power(2),
            Kind::Finite(_) => Module::sum(group, &[]),
            Kind::SimplyConnected(_) => {
                let mut parts = Vec::new();
                for component in &own.datum().components {
                    let mut highest = own.datum().zero();
                    let labels = &component.system.highest_root().labels;
                    highest[component.places.clone()].copy_from_slice(labels);
                    parts.push(Module::new(group, Shape::Irreducible(factor, highest))?);
                }
                Module::sum(group, &parts)
            }
        }
    }

    pub fn harmonic(group: &ReductiveGroup, factor: usize, order: usize) -> Result<Self> {
        let own = &group.factors()[factor];
        if !matches!(own.kind, Kind::Orthogonal(..)) {
            return Err(Error::invalid(format!("harmonic tensors need SO or O, not {}", own.name)));
        }
        let standard = Module::standard(group, factor)?;
        let ambient = standard.power(order)?;
        if order < 2 {
            return Ok(ambient);
        }
        let dimension = ambient.dimension() - standard.power(order - 2)?.dimension();
        let harmonic = Subquotient::new(ambient, Part::Harmonic(order), dimension);
        Module::new(group, Shape::Subquotient(factor, harmonic))
    }

    /// The weight is written as by [`ReductiveGroup::written`].
    pub fn of_highest_weight(group: &ReductiveGroup, written: &[Integer]) -> Result<Self> {
        let (rank, count) = (group.datum().rank, written.len());
        if count != rank {
            return Err(Error::invalid(format!(
                "the weight has the wrong length: {group} has rank {rank}, but the weight has length {count}"
            )));
        }
        let small = |a: &Integer| a.to_i64().filter(|a| a.unsigned_abs() <= MAX_ENTRY as u64);
        let written: Option<Weight> = written.iter().map(|a| small(a).map(|a| a as i32)).collect();
        let written = written.ok_or_else(|| {
            Error::limit(format!("the weight is too large: its entries may reach {MAX_ENTRY}"))
        })?;
        let parts = group.parts(&written).into_iter().enumerate();
        let parts = parts.map(|(factor, part)| Module::of_factor(group, factor, part));
        tensor_of(group, parts.collect::<Result<_>>()?)
    }

    fn of_factor(group: &ReductiveGroup, factor: usize, written: &[i32]) -> Result<Self> {
        let own = &group.factors()[factor];
        let (mut highest, mut twist) = (Weight::from(written), 0);
        let mut demand = "Dynkin labels must not be negative";
        if let Kind::General(n) = own.kind {
            (twist, demand) = (written[n - 1], "its entries must not increase");
            highest = written.windows(2).map(|pair| pair[0] - pair[1]).collect();
            highest.push(written.iter().map(|entry| entry - twist).sum());
        }
        if !own.datum().is_dominant(&highest) {
            let name = &own.name;
            return Err(Error::invalid(format!(
                "{written:?} is not dominant for {name}: {demand}"
            )));
        }
        fitting(&own.datum().dimension(&highest))?;
        if let Kind::Orthogonal(n, is_full) = own.kind {
            return Module::of_orthogonal_factor(group, factor, (n, is_full), &highest);
        }
        let (standard, labels) =
            (Module::standard(group, factor)?, &highest[..own.datum().labels().len()]);
        let is_linear = matches!(own.kind, Kind::Special(_) | Kind::General(_));
        let module = match only_entry(labels) {
            _ if labels.iter().all(|&label| label == 0) => Module::trivial(group),
            Some((0, degree)) if !matches!(own.kind, Kind::SimplyConnected(_)) => {
                standard.power(degree)?
            }
            Some((place, degree)) if is_linear && place + 1 == labels.len() => {
                twist += if matches!(own.kind, Kind::General(_)) { degree as i32 } else { 0 };
                standard.dual()?.power(degree)?
            }
            Some((place, 1)) if is_linear => standard.exterior_power(place + 1)?,
            _ => {
                need_characteristic_zero(group)?;
                Module::new(group, Shape::Irreducible(factor, highest))?
            }
        };
        tensor_of(group, vec![module, Module::determinant(group, factor, twist)?])
    }

    /// It lies in a product of symmetric powers of exterior powers, one for each length of a
    /// column of its Young diagram.
    fn of_orthogonal_factor(
        group: &ReductiveGroup,
        factor: usize,
        (n, is_full): (usize, bool),
        highest: &[i32],
    ) -> Result<Self> {
        let (own, k, mut columns) = (&group.factors()[factor], n / 2, highest.to_vec());
        if highest.iter().all(|&label| label == 0) {
            return Ok(Module::trivial(group));
        }
        if n == 2 && is_full {
            return Module::harmonic(group, factor, highest[0].unsigned_abs() as usize);
        }
        if n % 2 == 0 && n > 2 {
            columns[k - 2] = highest[k - 2].min(highest[k - 1]);
            columns[k - 1] = (highest[k - 2] - highest[k - 1]).abs();
        }
        let name = &own.name;
        if n > 2 && columns[k - 1] % 2 == 1 {
            return Err(Error::invalid(format!(
                "{highest:?} is a weight of spinors, on which Spin{n} acts but {name} does not"
            )));
        }
        if n % 4 == 2 && columns[k - 1] != 0 && !is_full {
            let other = if n == 2 { "U1".into() } else { format!("Spin{n}") };
            return Err(Error::invalid(format!(
                "the module of weight {highest:?} is not real, so {name} has no Cartesian coordinates for it; use {other}"
            )));
        }
        columns[k - 1] /= 2;
        let standard = Module::standard(group, factor)?;
        match only_entry(&columns) {
            Some((0, order)) => return Module::harmonic(group, factor, order),
            Some((place, 1)) if 2 * (place + 1) < n || is_full => return standard.wedge(place + 1),
            _ if is_full && n % 2 == 0 => {
                return Err(Error::unsupported(format!(
                    "a highest weight of {name} other than those of harmonic and alternating tensors"
                )));
            }
            _ => need_characteristic_zero(group)?,
        }
        let mut parts = Vec::new();
        for (place, &count) in columns.iter().enumerate().filter(|(_, count)| **count > 0) {
            parts.push(standard.wedge(place + 1)?.power(count as usize)?);
        }
        let dimension = fitting(&own.datum().dimension(highest))?;
        let part = Part::Generated(highest.into());
        let submodule = Subquotient::new(tensor_of(group, parts)?, part, dimension);
        Module::new(group, Shape::Subquotient(factor, submodule))
    }

    /// The highest weights for the component of the identity, with repetitions, as users write them.
    pub fn highest_weights(&self, control: &Control) -> Result<Vec<Weight>> {
        self.need_complete_reducibility()?;
        let (group, mut all) = (self.group(), Vec::new());
        for summand in self.summands() {
            let own = Character::of(summand.weights(control)?).highest_weights(group.datum());
            all.extend(own.iter().map(|weight| group.written(weight)));
        }
        Ok(all)
    }

    pub fn need_complete_reducibility(&self) -> Result<()> {
        match self.group().field().characteristic().is_zero() {
            true => Ok(()),
            false => Err(Error::unsupported("decomposing a module in positive characteristic")),
        }
    }

    /// Irreducible modules whose sum is isomorphic to this one.
    pub fn decomposition(&self, control: &Control) -> Result<Vec<Module>> {
        self.need_complete_reducibility()?;
        let group = self.group();
        // O(n) for odd n is the product of SO(n) and -1, which so acts by a sign on each summand.
        let mut reflecting = Vec::new();
        for factor in self.factors().filter(|&factor| !group.factors()[factor].is_connected()) {
            match group.factors()[factor].kind {
                Kind::Orthogonal(n, _) if n % 2 == 1 => reflecting.push(factor),
                _ => {
                    let name = &group.factors()[factor].name;
                    return Err(Error::unsupported(format!("decomposing a module of {name}")));
                }
            }
        }
        let mut all = Vec::new();
        for summand in self.summands() {
            let mut weights = summand.weights(control)?;
            for &factor in &reflecting {
                let signs = summand.parities(factor, control)?;
                weights.iter_mut().zip(signs).for_each(|(weight, sign)| weight.push(sign));
            }
            for highest in Character::of(weights).highest_weights(group.datum()) {
                let (weight, signs) = highest.split_at(group.datum().rank);
                let written = group.written(weight).iter().map(|&a| a.into()).collect_vec();
                let module = Module::of_highest_weight(group, &written).map_err(|error| match error {
                    Error::Invalid(_) => Error::invalid(format!(
                        "the summand of highest weight {written:?} is complex, and {group} has only real modules; HighestWeights lists the summands"
                    )),
                    other => other,
                })?;
                let mut parts = vec![module];
                for (&factor, sign) in reflecting.iter().zip(signs) {
                    let own = parts[0].parities(factor, control)?[0];
                    if own != *sign {
                        let standard = Module::standard(group, factor)?;
                        parts.push(standard.exterior_power(standard.dimension())?);
                    }
                }
                all.push(tensor_of(group, parts)?);
            }
        }
        Ok(all)
    }
}

fn need_characteristic_zero(group: &ReductiveGroup) -> Result<()> {
    if group.field().characteristic().is_zero() {
        return Ok(());
    }
    Err(Error::unsupported(
        "in positive characteristic, a highest weight other than that of a power of the standard module",
    ))
}
