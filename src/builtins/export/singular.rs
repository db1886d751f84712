//! A Singular program. Singular has one current ring, so everything must lie in one.

use std::cell::Cell;

use itertools::Itertools;

use super::formula::{MAX_PACKED_DEGREE, Notation, formula, modulus, polynomial};
use super::names::Names;
use super::tree::{Node, images};
use crate::builtins::prelude::*;
use crate::poly::{Block, Exponent, MonomialOrder, RingKind, monomial};

struct Program {
    names: Names,
    ring: AnyRing,
    /// The statements that follow the declaration of the ring.
    lines: Vec<String>,
    /// The largest total degree in the ring's variables that has been written.
    degree: Cell<i64>,
}

/// The exponents of parameters and in quotient rings wrap around past this, with no warning, and no
/// option widens them.
fn max_fixed_exponent(variables: usize) -> Exponent {
    match variables {
        ..=2 => Exponent::MAX,
        3 => (1 << 20) - 1,
        _ => (1 << 16) - 1,
    }
}

impl Notation for Program {
    // Singular would add the terms by cross-multiplying, where exponents can wrap around unseen.
    const HAS_NEGATIVE_POWERS: bool = false;

    fn admit(&self, ring: &AnyRing, exponents: &[Exponent]) -> Result<()> {
        if has_variables(ring) {
            let degree = monomial::degree(exponents);
            // Singular computes powers only up to half of the largest exponent.
            let (count, limit) = (exponents.len(), max_fixed_exponent(exponents.len()) / 2);
            ensure!(
                degree <= limit.into() || !matches!(self.ring.kind(), RingKind::Quotient(..)),
                "Singular cannot hold a degree above {limit} in a quotient ring of {count} variables: export the ideal and the representatives as polynomials"
            );
            self.degree.set(self.degree.get().max(degree));
            return Ok(());
        }
        let (count, limit) = (exponents.len(), max_fixed_exponent(exponents.len()));
        ensure!(
            exponents.iter().all(|&exponent| exponent <= limit),
            "Singular cannot hold an exponent above {limit} in a fraction of {count} variables: export the numerator and the denominator as polynomials"
        );
        Ok(())
    }

    fn names(&self, ring: &AnyRing) -> Vec<String> {
        self.names.of(ring)
    }

    fn fraction(&self, _: &AnyRing, top: &str, bottom: &str) -> String {
        format!("number({top})/({bottom})")
    }
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The order, with room for monomials of this total degree.
fn ordering(order: &MonomialOrder, degree: i64) -> String {
    let rows = order.rows().iter().map(|row| format!("a({})", row.iter().join(", ")));
    let blocks = order.blocks().iter().map(|block| match block {
        Block::Lex(n) => format!("lp({n})"),
        Block::Grevlex(w) if w.iter().all(|&weight| weight == 1) => format!("dp({})", w.len()),
        Block::Grevlex(w) => format!("wp({})", w.iter().join(", ")),
    });
    // The bound is a 32-bit integer, and its largest value gives each exponent a whole word.
    let bound = (degree > MAX_PACKED_DEGREE).then(|| format!("L({})", degree.min(i32::MAX.into())));
    format!("({})", rows.chain(blocks).chain(bound).join(", "))
}

/// Laurent polynomials become rational functions, which Singular has only as coefficients.
fn has_variables(ring: &AnyRing) -> bool {
    !matches!(ring.kind(), RingKind::Fractions(..))
        && ring.polys().is_some_and(|polys| !polys.is_laurent() && polys.variables() > 0)
}

impl Program {
    fn coefficients(&self, ring: &AnyRing) -> Result<String> {
        let p = ring.characteristic();
        let is_word = p.to_u64().is_some_and(|p| p < 1 << 31);
        let has_parameters = ring.defining_polynomial().is_some()
            || ring.polys().is_some()
                && !has_variables(ring)
                && !matches!(ring.kind(), RingKind::Quotient(..));
        Ok(match ring.base() {
            None if ring.is_integers() => "integer".into(),
            None if ring.is_field() && is_word => p.to_string(),
            None => format!("(integer, {p})"),
            Some(base)
                if has_parameters
                    && is_word
                    && base.base().is_none()
                    && (base.is_field() || base.is_integers()) =>
            {
                format!("({p}, {})", self.names.of(ring).join(", "))
            }
            _ => bail!("Singular has no coefficients like {}", ring.brief()),
        })
    }

    fn coefficient_ring(&self) -> &AnyRing {
        match self.ring.polys() {
            Some(polys) if has_variables(&self.ring) => polys.base(),
            _ => &self.ring,
        }
    }

    /// This comes first in the program, but is written last, when all degrees are known.
    fn ring_declaration(&self, coefficients: &str) -> String {
        let (variables, order) = match self.ring.polys() {
            Some(polys) if has_variables(&self.ring) => {
                (self.names.of(&self.ring).join(", "), ordering(polys.order(), self.degree.get()))
            }
            _ => ("unusedVariable".into(), "dp".into()),
        };
        format!("ring resultRing = {coefficients}, ({variables}), {order};")
    }

    fn declare_relations(&mut self) -> Result<()> {
        let (ring, field) = (self.ring.clone(), self.coefficient_ring());
        if field.defining_polynomial().is_some() {
            self.lines.push(format!("minpoly = {};", modulus(self, field)?));
        }
        if let RingKind::Quotient(quotient, _) = ring.kind() {
            ensure!(has_variables(&ring), "Singular has no rings like {}", ring.brief());
            let relations = quotient.relations().iter().map(|f| polynomial(self, &ring, f));
            let relations = relations.collect::<Result<Vec<_>>>()?.join(", ");
            self.lines.push(format!("qring resultQuotient = std(ideal({relations}));"));
        }
        Ok(())
    }

    fn elements(&self, ring: &AnyRing, entries: &[Elem]) -> Result<String> {
        let element = |a: &Elem| match self.ring.coerce(ring, a) {
            _ if ring.is_integers() => Ok(ring.format(a)),
            Some(a) => formula(self, &self.ring, &a),
            None => bail!("{} does not lie in {}", ring.format(a), self.ring.brief()),
        };
        Ok(entries.iter().map(element).collect::<Result<Vec<_>>>()?.join(", "))
    }

    /// The type and the expression.
    fn value(&mut self, node: &Node) -> Result<(&'static str, String)> {
        Ok(match node {
            Node::Bool(b) => ("int", u8::from(*b).to_string()),
            Node::Real(_) => bail!("Singular has no real numbers outside a ring of them"),
            Node::Text(text) => ("string", quoted(text)),
            Node::Element(a) => {
                let text = self.elements(&a.ring, std::slice::from_ref(&a.value))?;
                match has_variables(&self.ring) {
                    _ if a.ring.is_integers() => ("bigint", text),
                    true => ("poly", format!("poly({text})")),
                    false => ("number", format!("number({text})")),
                }
            }
            Node::Matrix(m) => {
                let (rows, columns) = (m.entries.rows(), m.entries.columns());
                ensure!(rows * columns > 0, "Singular has no empty matrices");
                let kind = if m.ring.is_integers() { "bigintmat" } else { "matrix" };
                let name = format!("resultMatrix{}n", self.lines.len() + 1);
                let entries = self.elements(&m.ring, m.entries.entries())?;
                self.lines.push(format!("{kind} {name}[{rows}][{columns}] = {entries};"));
                (kind, name)
            }
            Node::Permutation(g) => ("intvec", format!("intvec({})", images(g).join(", "))),
            Node::Ring(ring) | Node::Ideal(ring, _) if *ring != self.ring => {
                bail!("Singular holds one ring at a time: export {} apart", ring.brief())
            }
            Node::Ring(_) => ("def", "basering".into()),
            Node::Ideal(ring, basis) => {
                ensure!(has_variables(ring), "Singular has no ideals of {}", ring.brief());
                let basis = if basis.is_empty() { "0".into() } else { self.elements(ring, basis)? };
                ("ideal", format!("ideal({basis})"))
            }
            Node::Record(fields) => {
                let pairs = fields.iter().map(|(name, node)| {
                    Ok(format!("list({}, {})", quoted(name), self.value(node)?.1))
                });
                ("list", format!("list({})", pairs.collect::<Result<Vec<_>>>()?.join(", ")))
            }
            Node::List(_, nodes) | Node::Group(_, nodes) | Node::Invariants(_, nodes, _) => {
                let entries = nodes.iter().map(|node| Ok(self.value(node)?.1));
                ("list", format!("list({})", entries.collect::<Result<Vec<_>>>()?.join(", ")))
            }
        })
    }
}

pub fn write(node: &Node) -> Result<String> {
    let rings = node.rings();
    let largest = rings.iter().find(|ring| rings.iter().all(|other| ring.receives(other)));
    ensure!(
        largest.is_some() || rings.is_empty(),
        "Singular holds one ring at a time, but the parts of this value lie in several: export them apart"
    );
    let ring = largest.cloned().unwrap_or_else(AnyRing::integers);
    let names = Names::of_rings(std::slice::from_ref(&ring), |_| false);
    let mut lines = names.legend("//");
    let mut program = Program { names, ring, lines: Vec::new(), degree: Cell::new(0) };
    let coefficients = program.coefficients(program.coefficient_ring())?;
    program.declare_relations()?;
    let (kind, value) = program.value(node)?;
    if !rings.is_empty() {
        lines.push(program.ring_declaration(&coefficients));
    }
    lines.append(&mut program.lines);
    lines.push(format!("{kind} result = {value};"));
    Ok(lines.join("\n"))
}
