//! C99 functions that evaluate a value: in doubles, or exactly modulo a number below 2^32.

use itertools::Itertools;

use super::formula::{Notation, formula, modulus};
use super::names::Names;
use super::tree::{Node, images, tower};
use crate::builtins::prelude::*;
use crate::poly::Exponent;

/// The names, and the modulus if there is one.
struct Arithmetic<'a>(&'a Names, Option<u64>);

impl Notation for Arithmetic<'_> {
    fn names(&self, ring: &AnyRing) -> Vec<String> {
        self.0.of(ring)
    }

    fn number(&self, numerator: &str, denominator: Option<&str>) -> Result<String> {
        let double = |digits: &str| {
            let fits = digits.parse().is_ok_and(f64::is_finite);
            ensure!(fits, "a number of {} digits does not fit a double", digits.len());
            Ok(format!("{digits}.0"))
        };
        match (self.1, denominator) {
            (Some(_), _) => Ok(format!("{numerator}ULL")),
            (_, Some(denominator)) => {
                Ok(format!("{}/{}", double(numerator)?, double(denominator)?))
            }
            _ => double(numerator),
        }
    }

    fn power(&self, name: &str, exponent: Exponent) -> String {
        format!("POWER({name}, {exponent})")
    }

    fn fraction(&self, _: &AnyRing, top: &str, bottom: &str) -> String {
        format!("({top})/({bottom})")
    }

    /// Products run from the left, so reducing before each `*` keeps them in 64 bits.
    fn sum(&self, terms: &[String]) -> String {
        let Some(n) = self.1.filter(|_| !terms.is_empty()) else {
            return super::formula::plain_sum(terms);
        };
        let reduced =
            |term: &String| format!("{} % {n}ULL", term.replace('*', &format!(" % {n}ULL*")));
        format!("({}) % {n}ULL", terms.iter().map(reduced).join(" + "))
    }
}

/// Whether a standard header may define an identifier from [`Names`] as a macro without parameters.
/// The other such names have underscores, or are words, to which a 0 is appended. A parameter may
/// share its name with a function, such as `y1`.
fn is_macro_name(name: &str) -> bool {
    let continues = |prefix: &str, is_next: fn(char) -> bool| {
        name.strip_prefix(prefix).is_some_and(|rest| rest.starts_with(is_next))
    };
    let is_conversion = |c: char| c.is_ascii_lowercase() || c == 'B' || c == 'X';
    // Compilers for 32-bit x86 define i386 themselves.
    matches!(name, "I" | "i386")
        || continues("E", |c| c.is_ascii_digit() || c.is_ascii_uppercase())
        || continues("SIG", |c| c.is_ascii_uppercase())
        || continues("PRI", is_conversion)
        || continues("SCN", is_conversion)
}

/// Octal escapes take at most three digits, so they cannot swallow what follows.
fn quoted(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", text.bytes().map(escape).join(""))
}

/// Appends all entries, row by row; false if one is no ring element.
fn flatten(node: &Node, entries: &mut Vec<Element>) -> bool {
    let mut add = |ring: &AnyRing, values: &[Elem]| {
        entries.extend(values.iter().map(|a| Element { ring: ring.clone(), value: a.clone() }));
        true
    };
    match node {
        Node::Element(a) => add(&a.ring, std::slice::from_ref(&a.value)),
        Node::Matrix(m) => add(&m.ring, m.entries.entries()),
        Node::Ideal(ring, basis) => add(ring, basis),
        Node::Permutation(g) => {
            let points = images(g).map(|point| Elem::Integer(point.into()));
            add(&AnyRing::integers(), &points.collect_vec())
        }
        Node::List(_, nodes) | Node::Group(_, nodes) | Node::Invariants(_, nodes, _) => {
            nodes.iter().all(|node| flatten(node, entries))
        }
        _ => false,
    }
}

fn power_function(name: &str, scalar: &str, n: Option<u64>) -> String {
    let reduce = n.map_or(String::new(), |n| format!(" % {n}ULL"));
    let invert = if n.is_some() { "" } else { "    if (e < 0) x = 1/x;\n" };
    format!(
        "static {scalar} {name}({scalar} x, long e) {{\n    {scalar} y = 1;\n{invert}    \
         for (; e; e /= 2, x = x*x{reduce})\n        if (e % 2) y = y*x{reduce};\n    return y;\n}}"
    )
}

/// All entries lie in `ring`. The generators of its tower are the parameters.
fn function(name: &str, ring: &AnyRing, entries: &[Elem], is_array: bool) -> Result<String> {
    let (levels, p) = (tower(ring), ring.characteristic());
    let names = Names::of_rings(std::slice::from_ref(ring), is_macro_name);
    let n = p.to_u64().filter(|&p| p > 0);
    let is_plain = |ring: &AnyRing| matches!(ring.kind(), crate::poly::RingKind::Polynomial(polys, _) if !polys.is_laurent());
    ensure!(
        p.is_zero() || n.is_some_and(|n| n < 1 << 32) && levels[1..].iter().all(is_plain),
        "C cannot compute in {}: in positive characteristic it takes polynomials modulo a number below 2^32",
        ring.brief()
    );
    let (arithmetic, mut lines) = (Arithmetic(&names, n), names.legend("//"));
    let fields = levels.iter().filter(|level| level.defining_polynomial().is_some()).collect_vec();
    for field in &fields {
        let equation = modulus(&arithmetic, field)?.replace("POWER", "pow");
        lines.push(format!("// {} must be a root of {equation}", names.of(field)[0]));
    }
    let scalar = match n {
        Some(_) => "unsigned long long",
        None if fields.is_empty() => "double",
        None => "double _Complex",
    };
    let variables = levels.iter().rev().flat_map(|level| names.of(level)).collect_vec();
    let mut parameters = variables.iter().map(|x| format!("{scalar} {x}")).collect_vec();
    let prepare = |x| n.map_or(format!("    (void){x};\n"), |n| format!("    {x} %= {n}ULL;\n"));
    let mut body = variables.iter().map(prepare).join("");
    for (index, entry) in entries.iter().enumerate() {
        let target = if is_array { format!("out[{index}] =") } else { "return".into() };
        body += &format!("    {target} {};\n", formula(&arithmetic, ring, entry)?);
    }
    if body.contains("POWER(") {
        body = body.replace("POWER(", &format!("{name}_power("));
        lines.push(power_function(&format!("{name}_power"), scalar, n));
    }
    parameters.extend(is_array.then(|| format!("{scalar} out[{}]", entries.len())));
    let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
    let returned = if is_array { "void" } else { scalar };
    lines.push(format!("{returned} {name}({parameters}) {{\n{body}}}"));
    Ok(lines.join("\n"))
}

fn numbers(name: &str, entries: &[Element], is_array: bool) -> Result<Option<String>> {
    let word = |a: &Element| a.ring.is_integers().then(|| a.value.integer().to_i64()).flatten();
    let words = entries.iter().map(|a| word(a).filter(|&n| n != i64::MIN));
    if let Some(words) = words.collect::<Option<Vec<_>>>() {
        return Ok(Some(match words.len() {
            0 => format!("const long long *const {name} = 0;"),
            _ if !is_array => format!("const long long {name} = {};", words[0]),
            n => format!("const long long {name}[{n}] = {{{}}};", words.iter().join(", ")),
        }));
    }
    let ring = entries.first().map(|a| &a.ring);
    let Some(ring) = ring.filter(|ring| entries.iter().all(|a| a.ring == **ring)) else {
        return Ok(None);
    };
    let values = entries.iter().map(|a| a.value.clone()).collect_vec();
    function(name, ring, &values, is_array).map(Some)
}

/// What is not one array becomes a definition for each part.
fn define(name: &str, node: &Node) -> Result<String> {
    let mut entries = Vec::new();
    if flatten(node, &mut entries)
        && let Some(text) = numbers(name, &entries, !matches!(node, Node::Element(_)))?
    {
        return Ok(text);
    }
    let mut fresh = Names::default();
    let parts: Vec<String> = match node {
        Node::Bool(b) => return Ok(format!("const int {name} = {};", u8::from(*b))),
        Node::Real(x) => return Ok(format!("const double {name} = {x:?};")),
        Node::Text(text) => return Ok(format!("const char {name}[] = {};", quoted(text))),
        Node::Ring(_) => bail!("C has no rings: export elements"),
        Node::Record(fields) => fields.iter().map(|(field, _)| fresh.fresh(field)).collect(),
        _ => (1..=node.children().len()).map(|number| number.to_string()).collect(),
    };
    let parts = parts.iter().zip(node.children());
    let parts = parts.map(|(part, node)| define(&format!("{name}_{part}"), node));
    Ok(parts.collect::<Result<Vec<_>>>()?.join("\n"))
}

pub fn write(node: &Node) -> Result<String> {
    define("result", node)
}
