//! JSON, on one line.

use serde_json::{Value as Json, json};

use super::tree::{Node, images};
use crate::builtins::prelude::*;
use crate::poly::{AnyPoly, RingKind};

/// Beyond this, readers that hold numbers in doubles round them in silence.
const MAX_EXACT: u64 = 1 << 53;

pub fn write(node: &Node) -> Result<String> {
    Ok(convert(node).to_string())
}

fn number(text: String) -> Json {
    match text.parse::<i64>() {
        Ok(n) if n.unsigned_abs() <= MAX_EXACT => n.into(),
        _ => text.into(),
    }
}

fn elements(ring: &AnyRing, entries: &[Elem]) -> Json {
    entries.iter().map(|a| element(ring, a)).collect()
}

fn terms(base: &AnyRing, f: &AnyPoly) -> Json {
    f.terms().map(|(m, c)| json!({"coefficient": element(base, c), "exponents": m})).collect()
}

fn element(ring: &AnyRing, a: &Elem) -> Json {
    crate::control::poll();
    let Some(base) = ring.base() else { return number(ring.format(a)) };
    let mut object = json!({"text": ring.format(a), "variables": ring.printed_names()});
    match a {
        Elem::Poly(f) => object["terms"] = terms(&base, f),
        Elem::Fraction(q) => {
            object["numerator"] = terms(&base, &q.numerator);
            object["denominator"] = terms(&base, &q.denominator);
        }
        Elem::Series(series) => {
            object["coefficients"] = elements(&base, &series.coefficients);
            object["precision"] = json!(series.precision);
        }
        _ => object["coordinates"] = elements(&base, &ring.coordinates(a)),
    }
    object
}

fn describe(ring: &AnyRing) -> Json {
    let characteristic = number(ring.characteristic().to_string());
    let mut object = json!({"name": ring.brief(), "characteristic": characteristic});
    let Some(base) = ring.base() else { return object };
    object["variables"] = json!(ring.printed_names());
    object["base"] = describe(&base);
    if let Some(modulus) = ring.defining_polynomial() {
        object["modulus"] = elements(&base, &modulus);
    }
    if let RingKind::Quotient(quotient, _) = ring.kind() {
        object["relations"] = quotient.relations().iter().map(|f| terms(&base, f)).collect();
    }
    object
}

fn convert(node: &Node) -> Json {
    let all = |nodes: &[Node]| nodes.iter().map(convert).collect::<Json>();
    match node {
        Node::Bool(b) => json!(b),
        Node::Real(x) => json!(x),
        Node::Text(text) => json!(text),
        Node::Element(a) => element(&a.ring, &a.value),
        Node::Matrix(m) => {
            (0..m.entries.rows()).map(|i| elements(&m.ring, m.entries.row(i))).collect()
        }
        Node::Permutation(g) => images(g).collect(),
        Node::List(_, nodes) => all(nodes),
        Node::Record(fields) => fields.iter().map(|(name, node)| (name, convert(node))).collect(),
        Node::Ring(ring) => describe(ring),
        Node::Ideal(ring, basis) => json!({"ring": describe(ring), "basis": elements(ring, basis)}),
        Node::Group(degree, generators) => {
            let mut object = json!({"degree": degree, "generators": all(generators)});
            node.rings().iter().for_each(|ring| object["ring"] = describe(ring));
            object
        }
        Node::Invariants(field, generators, _) => {
            json!({"coefficients": describe(field), "generators": all(generators)})
        }
    }
}
