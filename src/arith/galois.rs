//! Small finite fields by Zech logarithms, and the polynomials that define finite fields.

use std::collections::BTreeMap;
use std::sync::Arc;

use parking_lot::Mutex;

use super::{Dense, Extension, Integer, PrimeField, Ring, primes};

/// GF(p^k) on its Conway polynomial. The element 0 is zero, and `e + 1` is the `e`-th power of
/// the generator.
#[derive(Clone, Debug)]
pub struct GaloisField(Arc<Tables>);

#[derive(Debug)]
struct Tables {
    p: u32,
    modulus: Vec<u32>,
    /// The coordinates of each element, as digits in base p.
    digits: Vec<u32>,
    /// The inverse of `digits`.
    elements: Vec<u32>,
    /// Each element plus one.
    successors: Vec<u32>,
}

impl GaloisField {
    pub const MAX_SIZE: u32 = 1 << 20;

    /// `p^degree` is at most [`Self::MAX_SIZE`].
    pub fn new(p: u32, degree: u32) -> Self {
        static BUILT: Mutex<BTreeMap<u32, GaloisField>> = Mutex::new(BTreeMap::new());
        BUILT.lock().entry(p.pow(degree)).or_insert_with(|| Self::build(p, degree)).clone()
    }

    fn build(p: u32, degree: u32) -> Self {
        let field = PrimeField::new(p);
        let modulus = conway_polynomial(field, degree);
        let size = p.pow(degree) as usize;
        let (mut digits, mut elements) = (vec![0; size], vec![0; size]);
        let mut power = vec![0; degree as usize];
        power[0] = 1;
        for (element, packed) in digits.iter_mut().enumerate().skip(1) {
            *packed = power.iter().rev().fold(0, |packed, digit| packed * p + digit);
            elements[*packed as usize] = element as u32;
            power.rotate_right(1);
            let minus_top = field.neg(&std::mem::take(&mut power[0]));
            power.iter_mut().zip(&modulus).for_each(|(c, m)| field.add_mul(c, &minus_top, m));
        }
        let successor =
            |&d: &u32| elements[(if d % p == p - 1 { d + 1 - p } else { d + 1 }) as usize];
        let successors = digits.iter().map(successor).collect();
        GaloisField(Arc::new(Tables { p, modulus, digits, elements, successors }))
    }

    pub fn p(&self) -> u32 {
        self.0.p
    }

    pub fn degree(&self) -> usize {
        self.0.modulus.len() - 1
    }

    #[inline]
    pub fn size(&self) -> u32 {
        self.0.digits.len() as u32
    }

    pub fn modulus(&self) -> &[u32] {
        &self.0.modulus
    }

    /// The generator to the given power.
    pub fn exp(&self, exponent: u64) -> u32 {
        (exponent % u64::from(self.size() - 1)) as u32 + 1
    }

    pub fn log(&self, a: u32) -> Option<u32> {
        a.checked_sub(1)
    }

    /// The coordinates over GF(p) in the power basis.
    pub fn coordinates(&self, a: u32) -> impl Iterator<Item = u32> + use<> {
        let p = self.p();
        let shifts = std::iter::successors(Some(self.0.digits[a as usize]), move |d| Some(d / p));
        shifts.map(move |d| d % p).take(self.degree())
    }

    /// The residue of an element of the prime field.
    pub fn residue(&self, a: u32) -> Option<u32> {
        Some(self.0.digits[a as usize]).filter(|&digits| digits < self.p())
    }
}

impl PartialEq for GaloisField {
    fn eq(&self, other: &Self) -> bool {
        self.size() == other.size()
    }
}

impl Ring for GaloisField {
    type Elem = u32;

    fn zero(&self) -> u32 {
        0
    }
    fn one(&self) -> u32 {
        1
    }
    fn integer(&self, n: &Integer) -> u32 {
        self.0.elements[n.mod_u32(self.p()) as usize]
    }
    #[inline]
    fn is_zero(&self, a: &u32) -> bool {
        *a == 0
    }
    #[inline]
    fn add(&self, a: &u32, b: &u32) -> u32 {
        let (low, high) = (*a.min(b), *a.max(b));
        if low == 0 { high } else { self.mul(&low, &self.0.successors[(high - low + 1) as usize]) }
    }
    #[inline]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        self.add(a, &self.neg(b))
    }
    #[inline]
    fn neg(&self, a: &u32) -> u32 {
        self.mul(a, &self.0.elements[self.p() as usize - 1])
    }
    #[inline]
    fn mul(&self, a: &u32, b: &u32) -> u32 {
        if *a == 0 || *b == 0 {
            return 0;
        }
        let product = a + b - 1;
        if product >= self.size() { product + 1 - self.size() } else { product }
    }
    fn inverse(&self, a: &u32) -> Option<u32> {
        Some(self.exp((self.size() - 1 - self.log(*a)?).into()))
    }
    fn pow(&self, a: &u32, exponent: u64) -> u32 {
        match self.log(*a) {
            Some(log) => self.exp(u64::from(log) * (exponent % u64::from(self.size() - 1))),
            None => u32::from(exponent == 0),
        }
    }
    fn characteristic(&self) -> Integer {
        self.p().into()
    }
    fn is_field(&self) -> bool {
        true
    }
}

/// The Conway polynomial, from its definition: the least primitive polynomial, in the order of
/// the coefficients with alternating signs, whose root has the roots of the smaller Conway
/// polynomials as its norms.
fn conway_polynomial(field: PrimeField, degree: u32) -> Vec<u32> {
    let p = field.p();
    let primitive_root = field.root_of_unity(p - 1);
    let order = u64::from(p).pow(degree) - 1;
    let order_primes = primes::prime_divisors(order);
    let subfields: Vec<(u64, Vec<u32>)> = primes::prime_divisors(degree.into())
        .into_iter()
        .map(|q| degree / q as u32)
        .map(|d| (order / (u64::from(p).pow(d) - 1), conway_polynomial(field, d)))
        .collect();
    let candidate = |index: u32| {
        // The norm to the prime field fixes the constant.
        let unsigned = |i| if i == 0 { primitive_root } else { index / p.pow(i - 1) % p };
        let signed = |i| if (degree - i) % 2 == 1 { field.neg(&unsigned(i)) } else { unsigned(i) };
        (0..degree).map(signed).chain([1]).collect::<Vec<u32>>()
    };
    let is_conway = |modulus: &Vec<u32>| {
        let ring = Extension::new(field, modulus);
        let x = ring.generator();
        let is_compatible = |(cofactor, smaller): &(u64, Vec<u32>)| {
            let lifted: Vec<_> = smaller.iter().map(|&c| ring.int(c.into())).collect();
            Dense(ring.clone()).evaluate(&lifted, &ring.pow(&x, *cofactor)).is_empty()
        };
        subfields.iter().all(is_compatible)
            && ring.is_one(&ring.pow(&x, order))
            && order_primes.iter().all(|q| !ring.is_one(&ring.pow(&x, order / q)))
    };
    (0..p.pow(degree - 1)).map(candidate).find(is_conway).expect("Conway polynomials exist")
}

/// A monic irreducible polynomial of the given degree over a prime field: the first with small
/// coefficients that passes Ben-Or's test.
pub fn field_polynomial<R: Ring>(field: &R, degree: usize) -> Vec<R::Elem> {
    let p = field.characteristic();
    let radix = p.to_u64().map_or(64, |p| p.min(64));
    let polys = Dense(field.clone());
    let candidate = |index: u64| {
        let digits = std::iter::successors(Some(index), |rest| Some(rest / radix));
        let tail = digits.take(degree).map(|rest| field.int((rest % radix) as i64));
        tail.chain([field.one()]).collect::<Vec<_>>()
    };
    (1..)
        .map(candidate)
        .find(|f| polys.is_irreducible(f, &p))
        .expect("irreducible polynomials exist")
}
