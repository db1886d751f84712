//! A Singular program. Singular has one current ring, so everything must lie in one.

use itertools::Itertools;

use super::formula::{Notation, formula, modulus, polynomial};
use super::names::Names;
use super::tree::{Node, images};
use crate::builtins::prelude::*;
use crate::poly::{Block, MonomialOrder, RingKind};

struct Program {
    names: Names,
    ring: AnyRing,
    lines: Vec<String>,
}

impl Notation for Program {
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

fn ordering(order: &MonomialOrder) -> String {
    let rows = order.rows().iter().map(|row| format!("a({})", row.iter().join(", ")));
    let blocks = order.blocks().iter().map(|block| match block {
        Block::Lex(n) => format!("lp({n})"),
        Block::Grevlex(w) if w.iter().all(|&weight| weight == 1) => format!("dp({})", w.len()),
        Block::Grevlex(w) => format!("wp({})", w.iter().join(", ")),
    });
    format!("({})", rows.chain(blocks).join(", "))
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

    fn declare_ring(&mut self) -> Result<()> {
        let ring = self.ring.clone();
        let (field, variables, order) = match ring.polys().filter(|_| has_variables(&ring)) {
            Some(polys) => (polys.base(), self.names.of(&ring).join(", "), ordering(polys.order())),
            None => (&ring, "unusedVariable".into(), "dp".into()),
        };
        let coefficients = self.coefficients(field)?;
        self.lines.push(format!("ring resultRing = {coefficients}, ({variables}), {order};"));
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
                let name = format!("resultMatrix{}n", self.lines.len());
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
    let names = Names::of_rings(std::slice::from_ref(&ring));
    let mut program = Program { lines: names.legend("//"), names, ring };
    if !rings.is_empty() {
        program.declare_ring()?;
    }
    let (kind, value) = program.value(node)?;
    program.lines.push(format!("{kind} result = {value};"));
    Ok(program.lines.join("\n"))
}
