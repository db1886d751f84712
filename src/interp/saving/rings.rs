//! Rings as text. Most rings are equal only to themselves, so reading must find the one meant.

use std::cell::RefCell;

use itertools::Itertools;

use super::{bind, element_code};
use crate::interp::print::quoted;
use crate::interp::{Interp, Value};
use crate::poly::{AnyPolyRing, AnyRing, Block, ExtensionKind, MonomialOrder, RingKind};

/// A ring that was written or read. `copy` tells apart those built and named alike.
struct Known {
    ring: AnyRing,
    names: Vec<String>,
    copy: usize,
}

thread_local! {
    static KNOWN: RefCell<Vec<Known>> = const { RefCell::new(Vec::new()) };
}

/// Whether the same construction on the same smaller ring gives both.
fn are_alike(a: &AnyRing, b: &AnyRing) -> bool {
    use RingKind::{Extension, Polynomial, Quotient};
    match (a.kind(), b.kind()) {
        (Polynomial(p, false), Polynomial(q, false)) => {
            (p.base(), p.order(), p.weights(), p.is_laurent())
                == (q.base(), q.order(), q.weights(), q.is_laurent())
        }
        (Quotient(p, p_cover), Quotient(q, q_cover)) => {
            p_cover == q_cover && p.relations() == q.relations()
        }
        (Extension(p, _), Extension(q, _)) if !is_unique(a) && !is_unique(b) => {
            p.base() == q.base() && p.modulus() == q.modulus()
        }
        _ => a == b,
    }
}

/// Whether building it again gives an equal ring.
fn is_unique(ring: &AnyRing) -> bool {
    match ring.kind() {
        RingKind::Polynomial(_, is_univariate) => *is_univariate,
        RingKind::Quotient(..) | RingKind::Extension(_, ExtensionKind::General) => false,
        RingKind::Extension(field, ExtensionKind::LargeFinite) => field.base().base().is_none(),
        _ => true,
    }
}

fn has_own_names(ring: &AnyRing) -> bool {
    let is_default = |name: &String| match ring.kind() {
        RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => *name == format!("zeta_{n}"),
        _ => name.starts_with('$'),
    };
    !ring.names().iter().all(is_default)
}

fn copy_number(ring: &AnyRing) -> usize {
    let names = ring.names();
    KNOWN.with_borrow_mut(|known| {
        let alike = || known.iter().filter(|old| old.names == names && are_alike(&old.ring, ring));
        if let Some(old) = alike().find(|old| old.ring == *ring) {
            return old.copy;
        }
        let copy = alike().map(|old| old.copy).max().unwrap_or(0) + 1;
        known.push(Known { ring: ring.clone(), names, copy });
        copy
    })
}

/// The call that makes a polynomial ring, and the parameters of `SavedRing` that complete it.
fn multivariate(polys: &AnyPolyRing, base: &str) -> (String, Vec<String>) {
    let (n, order, mut options) = (polys.variables(), polys.order(), Vec::new());
    let is_grevlex = n > 0 && *order == MonomialOrder::grevlex(n);
    if !is_grevlex && *order != MonomialOrder::lex(n) {
        let block = |block: &Block| match block {
            Block::Lex(size) => size.to_string(),
            Block::Grevlex(weights) => format!("{weights:?}"),
        };
        let blocks = order.blocks().iter().map(block).join(", ");
        options.push(format!("Rows := {:?}, Blocks := [* {blocks} *]", order.rows()));
    }
    if polys.weights().iter().any(|&weight| weight != 1) {
        options.push(format!("Weights := {:?}", polys.weights()));
    }
    let laurent = if polys.is_laurent() { "Laurent" } else { "" };
    let order = if is_grevlex { ", \"grevlex\"" } else { "" };
    (format!("{laurent}PolynomialRing({base}, {n}{order})"), options)
}

fn construction(ring: &AnyRing) -> (String, Vec<String>) {
    let base = || ring.base().map(|base| ring_code(&base)).unwrap_or_default();
    let size = || ring.size().map(|size| size.to_string()).unwrap_or_default();
    let call = match ring.kind() {
        RingKind::Integers => "IntegerRing()".into(),
        RingKind::Rationals => "RationalField()".into(),
        RingKind::Residues(_, false) => format!("IntegerRing({})", size()),
        RingKind::Extension(_, ExtensionKind::Cyclotomic(n)) => format!("CyclotomicField({n})"),
        RingKind::Extension(_, ExtensionKind::Quadratic(d)) => format!("QuadraticField({d})"),
        RingKind::Extension(field, _) if !is_unique(ring) => {
            let line = field.base().univariate();
            let modulus = line.polys().expect("polynomials").univariate(field.modulus(), 0);
            format!("ext<{} | {}>", base(), element_code(&line, &modulus.into()))
        }
        RingKind::Prime(_)
        | RingKind::Residues(..)
        | RingKind::Galois(_)
        | RingKind::Extension(..) => format!("GF({})", size()),
        RingKind::Polynomial(_, true) => format!("PolynomialRing({})", base()),
        RingKind::Polynomial(polys, false) => return multivariate(polys, &base()),
        RingKind::Quotient(quotient, cover) => {
            let mut relations =
                quotient.relations().iter().map(|f| element_code(cover, &f.clone().into()));
            format!("quo<{} | {}>", ring_code(cover), relations.join(", "))
        }
        RingKind::Fractions(_, source) => format!("FieldOfFractions({})", ring_code(source)),
        RingKind::Series(series) => match series.cap() {
            Some(cap) => format!("PowerSeriesRing({}, {cap})", base()),
            None => match series.own_default_precision() {
                Some(precision) => {
                    format!("PowerSeriesRing({} : Precision := {precision})", base())
                }
                None => format!("PowerSeriesRing({})", base()),
            },
        },
    };
    (call, Vec::new())
}

/// An expression for the ring, inside the text being written.
pub fn ring_code(ring: &AnyRing) -> String {
    if matches!(ring.kind(), RingKind::Fractions(..)) || is_unique(ring) && !has_own_names(ring) {
        return construction(ring).0;
    }
    bind(ring, || {
        let (call, mut options) = construction(ring);
        options.extend(Some(copy_number(ring)).filter(|n| *n > 1).map(|n| format!("Copy := {n}")));
        let colon = if options.is_empty() { "" } else { " : " };
        let names = ring.names().iter().map(|name| quoted(name)).join(", ");
        format!("SavedRing({call}, [{names}]{colon}{})", options.join(", "))
    })
}

/// The ring of a variable's value, and those that it is built on.
fn rings_of(value: &Value) -> impl Iterator<Item = AnyRing> + use<> {
    let top = match value {
        Value::Ring(ring) => Some(ring.clone()),
        Value::Element(element) => Some(element.ring.clone()),
        _ => None,
    };
    std::iter::successors(top, |ring| match ring.kind() {
        RingKind::Quotient(_, source) | RingKind::Fractions(_, source) => Some(source.clone()),
        _ => ring.base(),
    })
}

impl Interp {
    /// The ring that saved text means by `built` with these names: the one it was written from or
    /// read as before; or else one of the workspace; or else `built`.
    pub fn saved_ring(&self, built: AnyRing, names: Vec<String>, copy: usize) -> AnyRing {
        if is_unique(&built) {
            if !has_own_names(&built) {
                built.set_names(names);
            }
            return built;
        }
        let is_meant =
            |old: &&Known| old.copy == copy && old.names == names && are_alike(&old.ring, &built);
        if let Some(ring) =
            KNOWN.with_borrow(|known| Some(known.iter().find(is_meant)?.ring.clone()))
        {
            return ring;
        }
        let generator = names.first().and_then(|name| self.globals.variables.get(name.as_str()));
        let values = generator.map(|&slot| &self.globals.values[slot as usize]).into_iter();
        let mut rings = values.chain(&self.globals.values).flat_map(rings_of);
        let ring = rings.find(|ring| ring.names() == names && are_alike(ring, &built));
        let ring = ring.unwrap_or(built);
        ring.set_names(names.clone());
        KNOWN.with_borrow_mut(|known| known.push(Known { ring: ring.clone(), names, copy }));
        ring
    }
}
