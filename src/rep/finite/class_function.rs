//! Class functions with cyclotomic values, and the table of the irreducible characters.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;

use super::dixon::irreducibles_modulo_prime;
use crate::arith::sorting;
use crate::arith::{Integer, PrimeField, Rational, Ring, primes};
use crate::control::{Control, Error, Result, cached};
use crate::group::{ClassMap, PermGroup};
use crate::poly::{AnyRing, Elem};

/// Q, or else the cyclotomic field with roots of unity of this order.
pub(super) fn cyclotomic(order: usize) -> Result<AnyRing> {
    let order = if order % 4 == 2 { order / 2 } else { order };
    if order == 1 { Ok(AnyRing::rationals()) } else { AnyRing::cyclotomic_field(order as u64) }
}

/// exp(2 pi i exponent / order), in a field that has it.
pub(super) fn root_of_unity(field: &AnyRing, exponent: usize, order: usize) -> Elem {
    let common = num_integer::gcd(exponent, order);
    match order / common {
        1 => field.one(),
        2 => field.int(-1),
        own => field.pow(
            &field.cyclotomic_root(own as u32).expect("the field has it"),
            (exponent / common) as u64,
        ),
    }
}

/// A large prime field with a root of unity of this order.
pub(super) fn prime_with_roots(order: usize) -> Result<(PrimeField, u32)> {
    let field = u32::try_from(order)
        .ok()
        .and_then(|order| primes::fields_with_roots_of_unity(order).next());
    let field = field.filter(|field| field.p() > 1 << 30);
    let field = field.ok_or_else(|| {
        Error::limit(format!(
            "roots of unity of order {order} are too many for a prime of one word"
        ))
    })?;
    Ok((field, field.root_of_unity(order as u32)))
}

/// Cyclotomic numbers modulo a prime, where `root` has an order that the field's divides.
pub(super) fn residues(
    field: &AnyRing,
    values: &[Elem],
    (prime, root, order): (PrimeField, u32, usize),
) -> Option<Vec<u32>> {
    let generator = prime.pow(&root, order as u64 / u64::from(field.cyclotomic_order()?));
    let horner =
        |sum: u32, c: &Rational| Some(prime.add(&prime.mul(&sum, &generator), &prime.rational(c)?));
    field
        .rational_rows(values)
        .iter_rows()
        .map(|row| row.iter().rev().try_fold(0, horner))
        .collect()
}

/// How often each power of `root` is an eigenvalue, from the traces of all the powers of an element.
fn multiplicities(field: PrimeField, root: u32, traces: &[u32]) -> Vec<u32> {
    let order = traces.len();
    let powers =
        std::iter::successors(Some(1), |a| Some(field.mul(a, &root))).take(order).collect_vec();
    if traces[0] == 1
        && let Some(place) = powers.iter().position(|&a| a == traces[1 % order])
        && (0..order).all(|t| traces[t] == powers[t * place % order])
    {
        return (0..order).map(|j| u32::from(j == place)).collect();
    }
    let share = field.inverse(&field.int(order as i64)).expect("the prime is large");
    let sum = |j: usize| {
        field.sum((0..order).map(|t| field.mul(&traces[t], &powers[(order - j) * t % order])))
    };
    (0..order).map(|j| field.mul(&sum(j), &share)).collect()
}

/// The classes of a group, and its irreducible characters once they are wanted.
pub struct Characters {
    pub classes: ClassMap,
    table: OnceLock<Vec<(AnyRing, Vec<Elem>)>>,
}

#[derive(Clone)]
pub struct ClassFunction {
    pub owner: Arc<Characters>,
    /// Q or a cyclotomic field.
    pub field: AnyRing,
    pub values: Vec<Elem>,
}

impl Characters {
    pub fn new(group: &PermGroup) -> Result<Arc<Self>> {
        Ok(Arc::new(Characters { classes: group.class_map()?, table: OnceLock::new() }))
    }

    /// The exact values of a character, in the least cyclotomic field. Its values modulo a prime
    /// give the multiplicities of the eigenvalues.
    pub(super) fn lifted(
        &self,
        (prime, root, exponent): (PrimeField, u32, usize),
        values: &[u32],
    ) -> Result<(AnyRing, Vec<Elem>)> {
        let (q, mut lifted) = (AnyRing::rationals(), Vec::new());
        for (class, powers) in self.classes.powers.iter().enumerate() {
            let order = powers.len();
            let is_fixed_modulo = |m: usize| {
                (1..order)
                    .step_by(m)
                    .all(|t| num_integer::gcd(t, order) > 1 || values[powers[t]] == values[class])
            };
            if !exponent.is_multiple_of(order)
                || (1..order).all(|t| num_integer::gcd(t, order) > 1 || powers[t] == class)
            {
                lifted.push((
                    q.clone(),
                    q.integer(&Integer::from(values[class]).mod_symmetric(&prime.p().into())),
                ));
                continue;
            }
            let traces = powers.iter().map(|&k| values[k]).collect_vec();
            let counts =
                multiplicities(prime, prime.pow(&root, (exponent / order) as u64), &traces);
            let whole = AnyRing::cyclotomic_field(order as u64)?;
            let value =
                whole.at_generator(&counts.iter().map(|&count| q.int(count.into())).collect_vec());
            for m in
                primes::divisors(order as u64).into_iter().filter(|&m| is_fixed_modulo(m as usize))
            {
                let field =
                    if m as usize == order { whole.clone() } else { cyclotomic(m as usize)? };
                if let Some(value) = field.coerce(&whole, &value) {
                    lifted.push((field, value));
                    break;
                }
            }
        }
        let conductor = lifted
            .iter()
            .filter_map(|(field, _)| field.cyclotomic_order())
            .fold(1, num_integer::lcm);
        let field = cyclotomic(conductor as usize)?;
        let values = lifted
            .iter()
            .map(|(own, value)| field.coerce(own, value).expect("it is a subfield"))
            .collect();
        Ok((field, values))
    }

    /// By increasing degree, from the trivial character on.
    pub fn irreducibles(self: &Arc<Self>, control: &Control) -> Result<Vec<ClassFunction>> {
        let table = cached(&self.table, || {
            let (roots, residues) = irreducibles_modulo_prime(&self.classes, control)?;
            let mut rows = Vec::new();
            for values in &residues {
                control.check()?;
                rows.push(self.lifted(roots, values)?);
            }
            let key = |(field, values): &(AnyRing, Vec<Elem>)| {
                let coordinates = field.rational_rows(values);
                let is_trivial = values.iter().all(|value| field.is_one(value));
                (
                    coordinates[(0, 0)].clone(),
                    !is_trivial,
                    field.cyclotomic_order(),
                    std::cmp::Reverse(coordinates.entries().to_vec()),
                )
            };
            sorting::sort_by_key(&mut rows, key);
            Ok(rows)
        })?;
        Ok(table
            .iter()
            .cloned()
            .map(|(field, values)| ClassFunction { owner: self.clone(), field, values })
            .collect())
    }

    pub fn integral(self: &Arc<Self>, value: impl Fn(usize) -> i64) -> ClassFunction {
        let field = AnyRing::rationals();
        let values = (0..self.classes.count()).map(|class| field.int(value(class))).collect();
        ClassFunction { owner: self.clone(), field, values }
    }
}

impl ClassFunction {
    fn map(&self) -> &ClassMap {
        &self.owner.classes
    }

    fn with(&self, value: impl Fn(usize) -> Elem) -> Self {
        ClassFunction { values: (0..self.values.len()).map(value).collect(), ..self.clone() }
    }

    /// The same function over a field that holds this one.
    pub fn over(&self, field: &AnyRing) -> Self {
        let raised = self.with(|class| {
            field.coerce(&self.field, &self.values[class]).expect("it is a subfield")
        });
        ClassFunction { field: field.clone(), ..raised }
    }

    /// Both over one field.
    pub fn beside(&self, other: &Self) -> Result<[Self; 2]> {
        let field = self
            .field
            .common(&other.field)
            .ok_or_else(|| Error::limit("the field of the values is too large"))?;
        Ok([self.over(&field), other.over(&field)])
    }

    /// Class by class.
    pub fn combine(
        &self,
        other: &Self,
        operation: impl Fn(&AnyRing, &Elem, &Elem) -> Elem,
    ) -> Result<Self> {
        let [a, b] = self.beside(other)?;
        Ok(a.with(|class| operation(&a.field, &a.values[class], &b.values[class])))
    }

    /// The Adams operation: its value at g is this one's at a power of g.
    pub fn at_power(&self, exponent: usize) -> Self {
        self.with(|class| self.values[self.map().power(class, exponent)].clone())
    }

    pub fn conjugate(&self) -> Self {
        let field = &self.field;
        let Some(inverse) = field.inverse(&field.generator(0)).filter(|_| !field.is_rationals())
        else {
            return self.clone();
        };
        let horner =
            |sum: Elem, c: &Elem| field.add(&field.mul(&sum, &inverse), &field.constant(c.clone()));
        self.with(|class| {
            field.coordinates(&self.values[class]).iter().rev().fold(field.zero(), horner)
        })
    }

    /// The mean over the group.
    pub fn mean(&self) -> Elem {
        let (field, map) = (&self.field, self.map());
        let sum = field.sum(
            self.values
                .iter()
                .zip(&map.classes)
                .map(|(value, class)| field.mul(value, &field.integer(&class.size))),
        );
        field.exact_quotient(&sum, &field.integer(map.group.order()))
    }

    /// With its field.
    pub fn inner_product(&self, other: &Self) -> Result<(AnyRing, Elem)> {
        let product = self.combine(&other.conjugate(), AnyRing::mul)?;
        Ok((product.field.clone(), product.mean()))
    }

    /// The symmetric power, or with `is_exterior` the exterior one, by Newton's identities.
    pub fn power(&self, degree: usize, is_exterior: bool, control: &Control) -> Result<Self> {
        let field = &self.field;
        control.reserve(degree as f64 * 256.0, "the powers of the character")?;
        let at = |class: usize| {
            let mut all = vec![field.one()];
            for d in 1..=degree {
                crate::control::poll();
                let term = |k: usize| {
                    let product = field.mul(&self.values[self.map().power(class, k)], &all[d - k]);
                    if is_exterior && k.is_multiple_of(2) { field.neg(&product) } else { product }
                };
                all.push(field.exact_quotient(&field.sum((1..=d).map(term)), &field.int(d as i64)));
            }
            all.swap_remove(degree)
        };
        Ok(self.with(at))
    }

    /// The function on a larger group, in which the classes have these places.
    pub fn induced(&self, owner: &Arc<Characters>, fusion: &[usize]) -> Self {
        let (field, large) = (&self.field, &owner.classes);
        let (mut values, index) =
            (vec![field.zero(); large.count()], large.group.order() / self.map().group.order());
        for ((value, class), &place) in self.values.iter().zip(&self.map().classes).zip(fusion) {
            let factor = Rational::new(&index * &class.size, large.classes[place].size.clone());
            field.add_mul(
                &mut values[place],
                value,
                &field.rational(&factor).expect("the field holds Q"),
            );
        }
        ClassFunction { owner: owner.clone(), field: field.clone(), values }
    }

    pub fn degree(&self) -> Option<Rational> {
        self.field.to_rational(&self.values[0])
    }

    /// The multiplicity of each irreducible character, if they are natural numbers.
    pub fn constituents(&self, control: &Control) -> Result<Option<Vec<(ClassFunction, usize)>>> {
        let mut found = Vec::new();
        for irreducible in self.owner.irreducibles(control)? {
            let (field, product) = self.inner_product(&irreducible)?;
            let Some(count) = field.to_integer(&product).and_then(|count| count.to_usize()) else {
                return Ok(None);
            };
            found.extend((count > 0).then_some((irreducible, count)));
        }
        Ok(Some(found))
    }

    pub fn check_character(&self, control: &Control) -> Result<()> {
        self.constituents(control)?
            .map(drop)
            .ok_or_else(|| Error::invalid("the class function is not a character"))
    }

    /// The values modulo a prime, where `root` has an order that the conductor divides.
    pub(super) fn residues(&self, prime: PrimeField, root: u32, order: usize) -> Option<Vec<u32>> {
        residues(&self.field, &self.values, (prime, root, order))
    }

    pub(super) fn conductor(&self) -> usize {
        self.field.cyclotomic_order().expect("the field is cyclotomic") as usize
    }

    /// For each class, the eigenvalues of a character as powers of exp(2 pi i / order), with their
    /// multiplicities.
    pub fn eigenvalues(&self, control: &Control) -> Result<Vec<Vec<(usize, usize)>>> {
        let no_character = || Error::invalid("the class function is not a character");
        let degree = self
            .degree()
            .and_then(|degree| degree.to_integer()?.to_u64())
            .ok_or_else(no_character)?;
        let mut all = Vec::new();
        let mut known: Option<(usize, _, _, _)> = None;
        for powers in &self.map().powers {
            control.check()?;
            let order = num_integer::lcm(powers.len(), self.conductor());
            if known.as_ref().is_none_or(|(own, ..)| *own != order) {
                let (prime, root) = prime_with_roots(order)?;
                known = Some((
                    order,
                    prime,
                    root,
                    self.residues(prime, root, order).ok_or_else(no_character)?,
                ));
            }
            let (_, prime, root, values) = known.as_ref().expect("it was just set");
            let traces = powers.iter().map(|&class| values[class]).collect_vec();
            let counts =
                multiplicities(*prime, prime.pow(root, (order / powers.len()) as u64), &traces);
            if counts.iter().map(|&count| u64::from(count)).sum::<u64>() != degree {
                return Err(no_character());
            }
            all.push(
                counts
                    .into_iter()
                    .map(|count| count as usize)
                    .enumerate()
                    .filter(|own| own.1 > 0)
                    .collect(),
            );
        }
        Ok(all)
    }
}
