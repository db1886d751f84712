//! Programs for Macaulay2 and Sage, which both build rings as values, one on another.

use std::cell::Cell;

use itertools::Itertools;

use super::formula::{MAX_PACKED_DEGREE, Notation, formula, modulus, plain_sum, polynomial};
use super::names::Names;
use super::tree::{Node, images, tower};
use crate::builtins::prelude::*;
use crate::poly::{AnyPolyRing, Block, Exponent, MonomialOrder, RingKind};

/// Sage's class for the matrix groups that it does not hand to GAP.
const GENERIC_GROUP: &str = "FinitelyGeneratedMatrixGroup_generic";

/// Python's compiler recurses once for each `+`.
const MAX_PLAIN_TERMS: usize = 200;

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum System {
    Macaulay2,
    Sage,
}
use System::{Macaulay2, Sage};

struct Program {
    system: System,
    names: Names,
    rings: Vec<AnyRing>,
    lines: Vec<String>,
    /// Whether a monomial has been written that Sage's default rings may not hold.
    has_high_degree: Cell<bool>,
}

/// Sage's `MatrixGroup` hands its generators to GAP, which fails over number fields and polynomials.
fn is_foreign_to_gap(ring: &AnyRing) -> bool {
    ring.base().is_some() && ring.size().is_none()
}

impl Notation for Program {
    fn admit(&self, _: &AnyRing, monomial: &[Exponent]) -> Result<()> {
        // Sage multiplies a Laurent polynomial out, which at most doubles its exponents.
        let size: i64 = monomial.iter().map(|&exponent| i64::from(exponent).abs()).sum();
        if size > MAX_PACKED_DEGREE {
            self.has_high_degree.set(true);
        }
        Ok(())
    }

    fn names(&self, ring: &AnyRing) -> Vec<String> {
        self.names.of(ring)
    }

    fn fraction(&self, ring: &AnyRing, top: &str, bottom: &str) -> String {
        format!("{}/{}", self.cast(ring, top), self.cast(ring, bottom))
    }

    fn order_term(&self, power: &str) -> Result<String> {
        Ok(format!("O({power})"))
    }

    fn sum(&self, terms: &[String]) -> String {
        match self.system {
            Sage if terms.len() > MAX_PLAIN_TERMS => format!("sum([{}])", terms.join(", ")),
            _ => plain_sum(terms),
        }
    }
}

fn macaulay2_options(polys: &AnyPolyRing) -> String {
    if polys.is_laurent() {
        return "MonomialOrder => Lex, Inverses => true".into();
    }
    let list = |weights: &[u32]| format!("{{{}}}", weights.iter().join(", "));
    let rows = polys.order().rows().iter().map(|row| format!("Weights => {}", list(row)));
    let blocks = polys.order().blocks().iter().map(|block| match block {
        Block::Lex(n) => format!("Lex => {n}"),
        Block::Grevlex(weights) => format!("GRevLex => {}", list(weights)),
    });
    let order = rows.chain(blocks).join(", ");
    format!("MonomialOrder => {{{order}}}, Degrees => {}", list(polys.weights()))
}

fn sage_order(order: &MonomialOrder) -> Result<String> {
    let block = |block: &Block| match block {
        Block::Lex(n) => format!("TermOrder('lex', {n})"),
        Block::Grevlex(w) if w.iter().all(|&weight| weight == 1) => {
            format!("TermOrder('degrevlex', {})", w.len())
        }
        Block::Grevlex(w) => format!("TermOrder('wdegrevlex', {w:?})"),
    };
    Ok(match (order.rows(), order.blocks()) {
        ([], blocks) => blocks.iter().map(block).join(" + "),
        ([row], [Block::Lex(_)]) if !row.contains(&0) => format!("TermOrder('wdeglex', {row:?})"),
        _ => bail!("exporting this weight order to Sage is not supported: change the order first"),
    })
}

impl Program {
    fn name(&self, ring: &AnyRing) -> String {
        match self.rings.iter().position(|known| known == ring) {
            Some(index) => format!("resultRing{}", index + 1),
            None if ring.is_integers() => "ZZ".into(),
            None => "QQ".into(),
        }
    }

    fn cast(&self, ring: &AnyRing, text: &str) -> String {
        match self.system {
            _ if ring.is_integers() => text.into(),
            Macaulay2 => format!("promote({text}, {})", self.name(ring)),
            Sage => format!("{}({text})", self.name(ring)),
        }
    }

    fn relations(&self, ring: &AnyRing) -> Result<String> {
        let RingKind::Quotient(quotient, _) = ring.kind() else { return modulus(self, ring) };
        let relations = quotient.relations().iter().map(|f| polynomial(self, ring, f));
        Ok(relations
            .chain([Ok("0".into())])
            .take(quotient.relations().len().max(1))
            .collect::<Result<Vec<_>>>()?
            .join(", "))
    }

    fn in_macaulay2(&self, ring: &AnyRing) -> Result<Vec<String>> {
        let (name, p) = (self.name(ring), ring.characteristic());
        let unsupported = || bail!("Macaulay2 has no rings like {}", ring.brief());
        let Some(base) = ring.base() else {
            let is_word = ring.is_field() && p.to_u64().is_some();
            return if is_word { Ok(vec![format!("{name} = ZZ/{p};")]) } else { unsupported() };
        };
        // Macaulay2 joins the variables of both rings, and all or none must have inverses.
        if let (Some(polys), RingKind::Polynomial(below, _)) = (ring.polys(), base.kind())
            && polys.is_laurent() != below.is_laurent()
        {
            return unsupported();
        }
        let variables = self.names.of(ring).iter().map(|x| format!("symbol {x}")).join(", ");
        let options = ring.polys().map_or(String::new(), |p| format!(", {}", macaulay2_options(p)));
        let free = format!("{name} = {}[{variables}{options}];", self.name(&base));
        let is_plain = base.base().is_none();
        let second = match ring.kind() {
            RingKind::Polynomial(..) => return Ok(vec![free]),
            RingKind::Quotient(..) => format!("{name}/ideal({})", self.relations(ring)?),
            RingKind::Fractions(..) if is_plain || base.size().is_some() => format!("frac {name}"),
            RingKind::Galois(_) => format!("GF({name}/ideal({}))", self.relations(ring)?),
            RingKind::Extension(..) => format!("toField({name}/ideal({}))", self.relations(ring)?),
            _ => return unsupported(),
        };
        let generators = self.names.of(ring).into_iter().enumerate();
        let generators = generators.map(|(index, x)| format!("{x} = {name}_{index};"));
        Ok([free, format!("{name} = {second};")].into_iter().chain(generators).collect())
    }

    fn in_sage(&self, ring: &AnyRing) -> Result<Vec<String>> {
        let (name, p) = (self.name(ring), ring.characteristic());
        let Some(base) = ring.base() else {
            return Ok(vec![format!(
                "{name} = {}({p})",
                if ring.is_field() { "GF" } else { "Zmod" }
            )]);
        };
        let (base, names) = (self.name(&base), self.names.of(ring));
        let list = format!("{names:?}");
        let is_wide = self.has_high_degree.get();
        let free = match (ring.kind(), ring.polys()) {
            (RingKind::Series(_), _) => format!("PowerSeriesRing({base}, {list})"),
            (_, Some(polys)) if !ring.is_univariate() => {
                let laurent = if polys.is_laurent() { "Laurent" } else { "" };
                let (n, order) = (names.len(), sage_order(polys.order())?);
                let wide = if is_wide { ", implementation='generic'" } else { "" };
                format!("{laurent}PolynomialRing({base}, {n}, names={list}, order={order}{wide})")
            }
            (RingKind::Polynomial(..), _) if is_wide => {
                format!("PolynomialRing({base}, {list}, sparse=True)")
            }
            _ => format!("PolynomialRing({base}, {list})"),
        };
        let second = match ring.kind() {
            RingKind::Polynomial(..) | RingKind::Series(_) => None,
            RingKind::Fractions(..) => Some(format!("{name}.fraction_field()")),
            RingKind::Quotient(..) => {
                Some(format!("{name}.quotient({name}.ideal([{}]), {list})", self.relations(ring)?))
            }
            _ => Some(format!("{base}.extension({}, {:?})", self.relations(ring)?, names[0])),
        };
        let generators =
            names.iter().enumerate().map(|(i, x)| format!("{x} = {name}.gen({i})")).join("; ");
        let steps = [free].into_iter().chain(second);
        Ok(steps.map(|step| format!("{name} = {step}; {generators}")).collect())
    }

    fn declare(&mut self, ring: &AnyRing) -> Result<()> {
        if ring.is_integers() || ring.is_rationals() || self.rings.contains(ring) {
            return Ok(());
        }
        ensure!(
            ring.base().is_none() || ring.generator_count() > 0,
            "exporting a polynomial ring without variables is not supported"
        );
        self.rings.push(ring.clone());
        let lines = match self.system {
            Macaulay2 => self.in_macaulay2(ring)?,
            Sage => self.in_sage(ring)?,
        };
        self.lines.extend(lines);
        Ok(())
    }

    fn list(&self, entries: impl Iterator<Item = Result<String>>) -> Result<String> {
        let entries = entries.collect::<Result<Vec<_>>>()?.join(", ");
        Ok(if self.system == Sage { format!("[{entries}]") } else { format!("{{{entries}}}") })
    }

    fn element(&self, ring: &AnyRing, a: &Elem) -> Result<String> {
        Ok(self.cast(ring, &formula(self, ring, a)?))
    }

    fn quoted(&self, text: &str) -> String {
        match self.system {
            Macaulay2 => super::singular::quoted(text).replace('\n', "\\n").replace('\r', "\\r"),
            Sage => serde_json::Value::from(text).to_string(),
        }
    }

    fn matrix(&self, m: &RingMatrix) -> Result<String> {
        let (ring, rows, columns) = (self.name(&m.ring), m.entries.rows(), m.entries.columns());
        let row = |i| self.list(m.entries.row(i).iter().map(|a| formula(self, &m.ring, a)));
        let entries = self.list((0..rows).map(row))?;
        Ok(match self.system {
            Macaulay2 if rows * columns == 0 => format!("map({ring}^{rows}, {ring}^{columns}, 0)"),
            Macaulay2 => format!("matrix({ring}, {entries})"),
            Sage => format!("matrix({ring}, {rows}, {columns}, {entries})"),
        })
    }

    fn value(&self, node: &Node) -> Result<String> {
        let all = |nodes: &[Node]| self.list(nodes.iter().map(|node| self.value(node)));
        Ok(match (node, self.system) {
            (Node::Bool(b), Macaulay2) => b.to_string(),
            (Node::Bool(b), Sage) => if *b { "True" } else { "False" }.into(),
            (Node::Real(x), _) => format!("{x:?}"),
            (Node::Text(text), _) => self.quoted(text),
            (Node::Element(a), _) => self.element(&a.ring, &a.value)?,
            (Node::Matrix(m), _) => self.matrix(m)?,
            (Node::Permutation(g), Macaulay2) => format!("{{{}}}", images(g).join(", ")),
            (Node::Permutation(g), Sage) => format!("Permutation([{}])", images(g).join(", ")),
            (Node::Ring(ring), _) => self.name(ring),
            (Node::Ideal(ring, basis), _) => {
                let basis = if basis.is_empty() { &[ring.zero()] } else { &basis[..] };
                let basis = self.list(basis.iter().map(|f| self.element(ring, f)))?;
                format!("ideal({basis})")
            }
            (Node::Record(fields), system) => {
                let arrow = if system == Sage { ":" } else { " =>" };
                let fields = fields.iter().map(|(name, node)| {
                    Ok(format!("{}{arrow} {}", self.quoted(name), self.value(node)?))
                });
                let fields = fields.collect::<Result<Vec<_>>>()?.join(", ");
                format!("{}{{{fields}}}", if system == Sage { "" } else { "hashTable " })
            }
            (Node::Group(degree, nodes), Sage) => match &nodes[0] {
                Node::Matrix(g) if is_foreign_to_gap(&g.ring) => {
                    format!("{GENERIC_GROUP}({degree}, {}, {})", self.name(&g.ring), all(nodes)?)
                }
                Node::Matrix(_) => format!("MatrixGroup({})", all(nodes)?),
                _ => format!("PermutationGroup({}, domain=range(1, {}))", all(nodes)?, degree + 1),
            },
            (Node::List(CollectionKind::Tuple, nodes), Macaulay2) => {
                format!("toSequence({})", all(nodes)?)
            }
            (Node::List(CollectionKind::Tuple, nodes), Sage) => format!("tuple({})", all(nodes)?),
            (Node::List(_, nodes) | Node::Group(_, nodes) | Node::Invariants(_, nodes, _), _) => {
                all(nodes)?
            }
        })
    }

    fn text(&mut self, node: &Node) -> Result<String> {
        let (comment, end) = if self.system == Sage { ("#", "") } else { ("--", ";") };
        self.lines = self.names.legend(comment);
        self.rings.clear();
        for ring in node.rings().iter().flat_map(tower) {
            self.declare(&ring)?;
        }
        let value = self.value(node)?;
        if self.system == Sage && value.contains(GENERIC_GROUP) {
            self.lines.push(format!(
                "from sage.groups.matrix_gps.finitely_generated import {GENERIC_GROUP}"
            ));
        }
        self.lines.push(format!("result = {value}{end}"));
        Ok(self.lines.join("\n"))
    }
}

pub fn write(node: &Node, system: System) -> Result<String> {
    // Macaulay2 keeps `chi` for the Euler characteristic.
    let is_reserved = if system == Sage { |_: &str| false } else { |name: &str| name == "chi" };
    let names = Names::of_rings(&node.rings(), is_reserved);
    let has_high_degree = Cell::new(false);
    let mut program =
        Program { system, names, rings: Vec::new(), lines: Vec::new(), has_high_degree };
    let text = program.text(node)?;
    // The rings were declared before the degrees were known.
    if system == Sage && program.has_high_degree.get() { program.text(node) } else { Ok(text) }
}
