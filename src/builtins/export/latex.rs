//! LaTeX for mathematics mode, with amsmath and amssymb.

use itertools::Itertools;

use super::formula::{Notation, formula, hilbert_parts, polynomial};
use super::tree::{Node, tower};
use super::{Entry, Table};
use crate::builtins::algebra::hilbert_form::HilbertForm;
use crate::builtins::prelude::*;
use crate::poly::{Exponent, RingKind};

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho \
    sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";

/// The letters of [`GREEK`], in its order.
const GREEK_LETTERS: &str = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

/// The widest that amsmath's matrices are by default.
const MAX_MATRIX_COLUMNS: usize = 10;

/// A displayed sum is broken into lines of about this many characters of LaTeX.
const LINE_BYTES: usize = 130;

/// The symbols of the generators of each ring of a tower, from the bottom up.
struct Latex(Vec<Vec<String>>);

/// pdfLaTeX has Greek letters only as commands of mathematics mode.
fn greek_name(letter: char) -> Option<&'static str> {
    GREEK.split_whitespace().nth(GREEK_LETTERS.chars().position(|other| other == letter)?)
}

fn text(raw: &str) -> String {
    let escape = |c: char| match c {
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '{' | '}' | '$' | '&' | '#' | '_' | '%' => format!("\\{c}"),
        _ if let Some(name) = greek_name(c) => format!("$\\{name}$"),
        _ if c.is_control() => " ".into(),
        _ => c.to_string(),
    };
    format!("\\text{{{}}}", raw.chars().map(escape).join(""))
}

/// Trailing digits, or what follows an underscore, become a subscript.
fn symbol(name: &str) -> String {
    let (stem, index) = name
        .split_once(['_', '['])
        .map(|(stem, index)| (stem, index.trim_end_matches(']')))
        .unwrap_or_else(|| {
            name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len())
        });
    let stem = stem.parse().ok().and_then(greek_name).unwrap_or(stem);
    let stem = match stem {
        _ if !index.chars().all(|c| c.is_ascii_alphanumeric() || c == ',') => return text(name),
        _ if GREEK.split_whitespace().contains(&stem) => format!("\\{stem}"),
        _ if stem.is_empty() || !stem.chars().all(|c| c.is_ascii_alphabetic()) => {
            return text(name);
        }
        _ if stem.len() == 1 => stem.into(),
        _ => format!("\\mathit{{{stem}}}"),
    };
    if index.is_empty() { stem } else { format!("{stem}_{{{index}}}") }
}

impl Latex {
    /// Different generators get different symbols. Names that would share one are set as text, and
    /// unnamed generators take the first letter that is free.
    fn over(ring: &AnyRing) -> Latex {
        let tower = tower(ring);
        let named = tower.iter().flat_map(AnyRing::names).filter(|name| !name.starts_with("$."));
        let mut uses = named.unique().map(|name| symbol(&name)).counts();
        let symbols = |ring: &AnyRing| {
            let (names, is_field) = (ring.names(), ring.defining_polynomial().is_some());
            let letters = if is_field { ["alpha", "beta", "gamma"] } else { ["x", "y", "z"] };
            let letters = letters.map(String::from).into_iter();
            let with = |letter: String| {
                let unnamed = |index| match names.len() {
                    1 => symbol(letter.trim_end_matches(',')),
                    _ => symbol(&format!("{letter}{index}")),
                };
                names.iter().map(|name| name.strip_prefix("$.").map(unnamed)).collect_vec()
            };
            let chosen = letters
                .chain((3..).map(|level| format!("u_{level},")))
                .map(with)
                .find(|all| all.iter().flatten().all(|symbol| !uses.contains_key(symbol)))
                .expect("the letters have no end");
            uses.extend(chosen.iter().flatten().map(|symbol| (symbol.clone(), 1)));
            let given =
                |name: &str| if uses[&symbol(name)] > 1 { text(name) } else { symbol(name) };
            let both = names.iter().zip(chosen);
            both.map(|(name, chosen)| chosen.unwrap_or_else(|| given(name))).collect()
        };
        Latex(tower.iter().map(symbols).collect())
    }
}

impl Notation for Latex {
    const TIMES: &str = " ";
    const PARENTHESES: [&str; 2] = ["\\left(", "\\right)"];

    fn names(&self, ring: &AnyRing) -> Vec<String> {
        self.0[tower(ring).len() - 1].clone()
    }

    fn number(&self, numerator: &str, denominator: Option<&str>) -> Result<String> {
        Ok(denominator.map_or(numerator.into(), |d| format!("\\frac{{{numerator}}}{{{d}}}")))
    }

    fn power(&self, name: &str, exponent: Exponent) -> String {
        format!("{name}^{{{exponent}}}")
    }

    fn fraction(&self, _: &AnyRing, top: &str, bottom: &str) -> String {
        format!("\\frac{{{top}}}{{{bottom}}}")
    }

    fn order_term(&self, power: &str) -> Result<String> {
        Ok(format!("O({power})"))
    }
}

fn between(
    open: &str,
    entries: impl Iterator<Item = Result<String>>,
    close: &str,
) -> Result<String> {
    Ok(format!("\\left{open} {} \\right{close}", entries.collect::<Result<Vec<_>>>()?.join(", ")))
}

fn ring_symbol(ring: &AnyRing) -> Result<String> {
    symbol_in_tower(&Latex::over(ring), ring)
}

fn symbol_in_tower(latex: &Latex, ring: &AnyRing) -> Result<String> {
    let base =
        ring.base().map(|base| symbol_in_tower(latex, &base)).transpose()?.unwrap_or_default();
    let names = latex.names(ring);
    let list = names.join(", ");
    Ok(match (ring.kind(), ring.size()) {
        (RingKind::Integers, _) => "\\mathbb{Z}".into(),
        (RingKind::Rationals, _) => "\\mathbb{Q}".into(),
        (RingKind::Residues(_, false), Some(n)) => format!("\\mathbb{{Z}}/{n}\\mathbb{{Z}}"),
        (_, Some(q)) => format!("\\mathbb{{F}}_{{{q}}}"),
        (RingKind::Polynomial(polys, _), _) if polys.is_laurent() => {
            format!("{base}[{}]", names.iter().map(|x| format!("{x}^{{\\pm 1}}")).join(", "))
        }
        (RingKind::Polynomial(..), _) => format!("{base}[{list}]"),
        (RingKind::Quotient(quotient, _), _) => {
            let relations = quotient.relations().iter().map(|f| polynomial(latex, ring, f));
            format!("{base}[{list}]/{}", between("\\langle", relations, "\\rangle")?)
        }
        (RingKind::Series(_), _) => format!("{base}[[{list}]]"),
        _ => format!("{base}({list})"),
    })
}

fn matrix(m: &RingMatrix) -> Result<String> {
    let latex = Latex::over(&m.ring);
    let row = |i| -> Result<String> {
        let entries = m.entries.row(i).iter().map(|a| formula(&latex, &m.ring, a));
        Ok(entries.collect::<Result<Vec<_>>>()?.join(" & "))
    };
    let rows = (0..m.entries.rows()).map(row).collect::<Result<Vec<_>>>()?.join(" \\\\ ");
    Ok(match m.entries.columns() {
        ..=MAX_MATRIX_COLUMNS => format!("\\begin{{pmatrix}} {rows} \\end{{pmatrix}}"),
        n => format!("\\left(\\begin{{array}}{{*{{{n}}}{{c}}}} {rows} \\end{{array}}\\right)"),
    })
}

pub fn hilbert_form(form: &HilbertForm) -> Result<String> {
    let latex = Latex::over(&form.ring);
    let (top, factors) = hilbert_parts(&latex, form)?;
    Ok(if factors.is_empty() { top } else { latex.fraction(&form.ring, &top, &factors.concat()) })
}

fn array(columns: &str, rows: &[String]) -> String {
    format!("\\begin{{array}}{{{columns}}} {} \\end{{array}}", rows.join(" \\\\ "))
}

pub fn table(table: &Table) -> Result<String> {
    let row = |(heading, entry): &(&str, Entry)| {
        let entry = match entry {
            Entry::Text(raw) => text(raw),
            Entry::Series(form) => hilbert_form(form)?,
        };
        Ok(format!("{} & {entry}", text(heading)))
    };
    Ok(array("ll", &table.0.iter().map(row).collect::<Result<Vec<_>>>()?))
}

/// A long sum, broken before signs that stand in no braces or parentheses.
fn lines(sum: &str) -> Vec<String> {
    let (mut lines, mut depth) = (vec![String::new()], 0);
    for word in sum.split_inclusive(' ') {
        if depth == 0
            && matches!(word, "+ " | "- ")
            && lines.last().is_some_and(|line| line.len() > LINE_BYTES)
        {
            lines.push("\\quad {} ".into());
        }
        depth += word.matches(['{', '(']).count() as i64 - word.matches(['}', ')']).count() as i64;
        *lines.last_mut().expect("there is a line") += word;
    }
    lines
}

/// For a screen: long sums are broken, and a long list has a line for each entry.
pub fn displayed(node: &Node) -> Result<String> {
    let broken = |node: &Node, text: &str| match node {
        Node::Element(_) => lines(text),
        _ => vec![text.to_owned()],
    };
    let Node::List(CollectionKind::Sequence, entries) = node else {
        let mut rows = broken(node, &write(node)?);
        return Ok(if rows.len() > 1 { array("l", &rows) } else { rows.remove(0) });
    };
    let texts: Vec<String> = entries.iter().map(write).try_collect()?;
    let whole = between("[", texts.iter().cloned().map(Ok), "]")?;
    if whole.len() <= LINE_BYTES {
        return Ok(whole);
    }
    let mut rows =
        entries.iter().zip(&texts).map(|(entry, text)| broken(entry, text).join(" \\\\ "));
    Ok(format!("\\left[ {} \\right]", array("l", &[rows.join(", \\\\[3pt] ")])))
}

pub fn write(node: &Node) -> Result<String> {
    let inside = |open, close| between(open, node.children().into_iter().map(write), close);
    match node {
        Node::Bool(b) => Ok(text(&b.to_string())),
        Node::Real(x) => Ok(x.to_string()),
        Node::Text(raw) => Ok(text(raw)),
        Node::Element(a) => match HilbertForm::of_series(a, &crate::control::ambient())? {
            Some(form) => hilbert_form(&form),
            None => formula(&Latex::over(&a.ring), &a.ring, &a.value),
        },
        Node::Matrix(m) => matrix(m),
        Node::Permutation(g) if g.is_identity() => Ok("()".into()),
        Node::Permutation(g) => Ok(g.to_string()),
        Node::List(CollectionKind::Set, _) => inside("\\{", "\\}"),
        Node::List(CollectionKind::Tuple, _) => inside("(", ")"),
        Node::List(..) => inside("[", "]"),
        Node::Record(fields) => {
            let field =
                |(name, node): &(String, Node)| Ok(format!("{} = {}", text(name), write(node)?));
            between("(", fields.iter().map(field), ")")
        }
        Node::Ring(ring) => ring_symbol(ring),
        Node::Ideal(ring, basis) => {
            let latex = Latex::over(ring);
            between("\\langle", basis.iter().map(|f| formula(&latex, ring, f)), "\\rangle")
        }
        Node::Group(..) => inside("\\langle", "\\rangle"),
        Node::Invariants(field, generators, _) if generators.is_empty() => ring_symbol(field),
        Node::Invariants(field, _, true) => Ok(ring_symbol(field)? + &inside("(", ")")?),
        Node::Invariants(field, _, false) => Ok(ring_symbol(field)? + &inside("[", "]")?),
    }
}
