//! The shapes that can be exported.

use super::{Entry, Table};
use crate::builtins::groups::{GroupElement, GroupValue};
use crate::builtins::ideals::IdealValue;
use crate::builtins::prelude::*;
use crate::group::Perm;

/// How deep collections may nest.
const MAX_DEPTH: usize = 200;

pub enum Node {
    Bool(bool),
    Real(f64),
    Text(String),
    Element(Element),
    Matrix(Rc<RingMatrix>),
    Permutation(Perm),
    List(CollectionKind, Vec<Node>),
    Record(Vec<(String, Node)>),
    Ring(AnyRing),
    Ideal(AnyRing, Vec<Elem>),
    /// The degree and the generators, of which there is at least one.
    Group(usize, Vec<Node>),
    /// Generators of an invariant ring, or if the flag is set a field, over these coefficients.
    Invariants(AnyRing, Vec<Node>, bool),
}

impl Node {
    pub fn of(value: &Value, cx: &mut Interp) -> Result<Node> {
        Node::at_depth(value, 0, cx)
    }

    fn at_depth(value: &Value, depth: usize, cx: &mut Interp) -> Result<Node> {
        ensure!(depth < MAX_DEPTH, "the value is nested too deeply: the limit is {MAX_DEPTH}");
        cx.control.check()?;
        let all = |values: &[Value], cx: &mut Interp| -> Result<Vec<Node>> {
            values.iter().map(|value| Node::at_depth(value, depth + 1, cx)).collect()
        };
        if let Some(element) = value.as_element() {
            return Ok(Node::Element(element));
        }
        if let Some(f) = value.downcast::<crate::builtins::differential::DifferentialPolynomial>() {
            return Ok(Node::Element(f.plain()));
        }
        if let Some(table) = value.downcast::<Table>() {
            let row =
                |(heading, entry): &(&str, Entry)| (heading.to_string(), Node::Text(entry.plain()));
            return Ok(Node::Record(table.0.iter().map(row).collect()));
        }
        if let Some(ideal) = value.downcast::<IdealValue>() {
            let basis = ideal.basis().into_iter().map(|f| ideal.ring.polynomial(f));
            return Ok(Node::Ideal(ideal.ring.clone(), basis.collect()));
        }
        if let Some(g) = value.downcast::<GroupElement>().and_then(GroupElement::permutation) {
            return Ok(Node::Permutation(g.clone()));
        }
        if let Some(group) = value.downcast::<GroupValue>() {
            let count = cx.call_builtin("Ngens", [value.clone()])?.to()?;
            let mut generators = Vec::new();
            for index in 0..count {
                generators.extend(Object::generator(group, value, index)?);
            }
            if generators.is_empty() {
                generators.push(cx.call_builtin("Identity", [value.clone()])?);
            }
            return Ok(Node::Group(group.degree(), all(&generators, cx)?));
        }
        Ok(match value {
            Value::Bool(b) => Node::Bool(*b),
            Value::Real(x) if x.to_f64().is_normal() || x.signum() == 0 => Node::Real(x.to_f64()),
            Value::String(text) => Node::Text(text.to_string()),
            Value::Ring(ring) => Node::Ring(ring.clone()),
            Value::Matrix(matrix) => Node::Matrix(matrix.clone()),
            Value::Vector(vector) => {
                let element = |a: &Elem| Element { ring: vector.ring.clone(), value: a.clone() };
                Node::List(
                    CollectionKind::Tuple,
                    vector.entries.iter().map(element).map(Node::Element).collect(),
                )
            }
            Value::Sequence(sequence) => {
                Node::List(CollectionKind::Sequence, all(sequence.items(), cx)?)
            }
            Value::Set(set) => Node::List(CollectionKind::Set, all(&set.elements()?, cx)?),
            Value::List(entries) => Node::List(CollectionKind::List, all(entries, cx)?),
            Value::Tuple(entries) => Node::List(CollectionKind::Tuple, all(entries, cx)?),
            Value::Record(record) => {
                let fields = record.assigned().map(|(name, value)| {
                    Ok((name.to_owned(), Node::at_depth(value, depth + 1, cx)?))
                });
                Node::Record(fields.collect::<Result<_>>()?)
            }
            Value::Associative(array) => {
                let (keys, values) = (array.keys().elements()?, all(&array.values()?, cx)?);
                if keys.iter().all(|key| matches!(key, Value::String(_))) {
                    return Ok(Node::Record(
                        keys.iter().map(Value::to_string).zip(values).collect(),
                    ));
                }
                let pair = |(key, value)| Node::List(CollectionKind::Tuple, vec![key, value]);
                Node::List(
                    CollectionKind::List,
                    all(&keys, cx)?.into_iter().zip(values).map(pair).collect(),
                )
            }
            _ if matches!(value.type_name(), "RngInvar" | "FldInvar") => {
                let is_field = value.type_name() == "FldInvar";
                let ambient = if is_field { "FunctionField" } else { "PolynomialRing" };
                let ambient: AnyRing = cx.call_builtin(ambient, [value.clone()])?.to()?;
                let generators: Vec<Value> =
                    cx.call_builtin("FundamentalInvariants", [value.clone()])?.to()?;
                Node::Invariants(ambient.base().unwrap_or(ambient), all(&generators, cx)?, is_field)
            }
            _ => match value.underlying() {
                Some(plain) => Node::at_depth(&plain, depth + 1, cx)?,
                None => bail!("exporting {} is not supported", value.described()),
            },
        })
    }

    pub fn children(&self) -> Vec<&Node> {
        match self {
            Node::List(_, nodes) | Node::Group(_, nodes) | Node::Invariants(_, nodes, _) => {
                nodes.iter().collect()
            }
            Node::Record(fields) => fields.iter().map(|(_, node)| node).collect(),
            _ => Vec::new(),
        }
    }

    /// The rings of all that is inside, each once.
    pub fn rings(&self) -> Vec<AnyRing> {
        let mut rings = match self {
            Node::Element(Element { ring, .. }) | Node::Ring(ring) | Node::Ideal(ring, _) => {
                vec![ring.clone()]
            }
            Node::Matrix(matrix) => vec![matrix.ring.clone()],
            _ => Vec::new(),
        };
        for ring in self.children().into_iter().flat_map(Node::rings) {
            if !rings.contains(&ring) {
                rings.push(ring);
            }
        }
        rings
    }
}

/// The images of 1, 2, ..., counted from 1.
pub fn images(g: &Perm) -> impl Iterator<Item = u32> {
    g.images().iter().map(|image| image + 1)
}

/// The rings that `ring` is built on, from the smallest, and then itself.
pub fn tower(ring: &AnyRing) -> Vec<AnyRing> {
    let mut rings: Vec<_> = std::iter::successors(Some(ring.clone()), AnyRing::base).collect();
    rings.reverse();
    rings
}
