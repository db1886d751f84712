//! The printed forms of values: for people, and for `eval`.

use std::fmt;

use itertools::Itertools;

use super::{CollectionKind, Parent, Result, Value, bail, ring_code, saving};

/// How much of a value an error message quotes.
const BRIEF: usize = 100;

/// Indents every line by four.
pub fn indent(text: &str) -> String {
    text.split('\n')
        .map(|line| if line.is_empty() { String::new() } else { format!("    {line}") })
        .join("\n")
}

/// The texts of the values of one `print`, with blanks between them. A block has lines of its own,
/// and a sequence ends its line.
pub(super) fn joined(values: &[Value], texts: Vec<String>) -> String {
    let is_block = |text: &str| text.trim_matches('\n').contains('\n');
    let mut line = String::new();
    for (index, text) in texts.iter().enumerate() {
        if let Some(before) = texts[..index].last().filter(|before| !before.ends_with('\n')) {
            let follows_sequence = matches!(values[index - 1], Value::Sequence(_));
            line.push(if follows_sequence || is_block(before) || is_block(text) {
                '\n'
            } else {
                ' '
            });
        }
        line += text;
    }
    line
}

fn brackets(kind: CollectionKind) -> (&'static str, &'static str) {
    match kind {
        CollectionKind::Sequence => ("[", "]"),
        CollectionKind::Set => ("{", "}"),
        CollectionKind::IndexedSet => ("{@", "@}"),
        CollectionKind::Multiset => ("{*", "*}"),
        CollectionKind::List => ("[*", "*]"),
        CollectionKind::Tuple => ("<", ">"),
    }
}

/// Matrices are set apart by empty lines.
fn collection(kind: CollectionKind, entries: Vec<String>, is_inline: bool) -> String {
    let (open, close) = brackets(kind);
    let has_blocks = entries.iter().any(|entry| entry.contains('\n'));
    match (entries.is_empty(), is_inline && !has_blocks) {
        (true, _) if open.len() == 1 => format!("{open}{close}"),
        (true, _) => format!("{open} {close}"),
        (_, true) if kind == CollectionKind::Tuple => format!("<{}>", entries.join(", ")),
        (_, true) => format!("{open} {} {close}", entries.join(", ")),
        _ => {
            let separator =
                if entries.iter().any(|entry| entry.contains("]\n[")) { ",\n\n" } else { ",\n" };
            format!("{open}\n{}\n{close}", indent(&entries.join(separator)))
        }
    }
}

fn with_multiplicity(text: String, count: usize) -> String {
    if count == 1 { text } else { format!("{text}^^{count}") }
}

pub(super) fn quoted(text: &str) -> String {
    let escaped = text
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('\n', "\\n")
        .replace('\r', "\\r")
        .replace('\t', "\\t");
    format!("\"{escaped}\"")
}

fn cycles(cycles: &[Vec<usize>]) -> String {
    cycles.iter().map(|cycle| format!("({})", cycle.iter().join(", "))).collect()
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let _level = self.descend();
        crate::control::poll();
        let texts = |entries: &[Value]| entries.iter().map(Value::to_string).collect();
        let text = match self {
            Value::Undefined => "undef".into(),
            Value::Bool(truth) => return truth.fmt(f),
            Value::Int(n) => return n.fmt(f),
            Value::Rational(q) => return q.fmt(f),
            Value::Real(x) => return x.fmt(f),
            Value::String(text) => return f.write_str(text),
            Value::Ring(ring) => ring.to_string(),
            Value::Element(element) => element.ring.format(&element.value),
            Value::Matrix(matrix) => matrix.show(),
            Value::Vector(vector) => vector.show(),
            Value::Sequence(sequence) => match sequence.as_range() {
                Some((first, last, 1)) if first != last => format!("[ {first} .. {last} ]"),
                Some((first, last, step)) if first != last => {
                    format!("[ {first} .. {last} by {step} ]")
                }
                _ => collection(
                    CollectionKind::Sequence,
                    texts(sequence.items()),
                    sequence.universe().is_inline(),
                ),
            },
            Value::Set(set) => {
                let entries = set
                    .ordered()
                    .into_iter()
                    .map(|(element, count)| with_multiplicity(element.to_string(), count));
                collection(set.kind(), entries.collect(), set.universe().is_inline())
            }
            Value::List(entries) => collection(CollectionKind::List, texts(entries), true),
            Value::Tuple(entries) => {
                let show = |entry: &Value| {
                    if let Value::String(text) = entry { quoted(text) } else { entry.to_string() }
                };
                collection(CollectionKind::Tuple, entries.iter().map(show).collect(), true)
            }
            Value::Record(record) => {
                let fields =
                    record.assigned().map(|(name, value)| format!("{name} := {value}")).join(",\n");
                let format = super::Object::show(&*record.format);
                if fields.is_empty() {
                    format!("rec<{format} | >")
                } else {
                    format!("rec<{format} |\n{}>", indent(&fields))
                }
            }
            Value::Associative(array) => match array.keys().universe() {
                Parent::Unknown => "Associative Array with no universe".into(),
                universe => format!("Associative Array with index universe {}", universe.brief()),
            },
            Value::Cycles(written) => cycles(written),
            Value::Function(closure) => {
                let (keyword, parameters) =
                    (closure.code.keyword(), closure.code.parameters.iter().map(|(name, _)| name));
                format!("{keyword}({}) ... end {keyword}", parameters.into_iter().join(", "))
            }
            Value::Intrinsic(intrinsic) => intrinsic.help(),
            Value::Object(object) => object.show(),
        };
        f.write_str(&text)
    }
}

impl Value {
    /// One short line, for an error message.
    pub fn brief(&self) -> String {
        let text = match self {
            Value::String(text) => quoted(text),
            Value::Ring(ring) => ring.brief(),
            Value::Object(_) => self.to_string().lines().next().unwrap_or_default().into(),
            Value::Sequence(sequence) if sequence.len() > BRIEF => self.described(),
            Value::Intrinsic(intrinsic) => intrinsic.name.to_string(),
            _ => self.to_string().split_whitespace().join(" "),
        };
        text.char_indices()
            .nth(BRIEF)
            .map_or_else(|| text.clone(), |(cut, _)| format!("{}...", &text[..cut]))
    }

    /// Text that `eval` reads back as an equal value, also in another run.
    pub fn to_code(&self) -> Result<String> {
        saving::self_contained(|| self.code())
    }

    fn code(&self) -> Result<String> {
        let _level = self.descend();
        crate::control::poll();
        let all =
            |entries: &[Value]| entries.iter().map(Value::to_code).collect::<Result<Vec<_>>>();
        let listed = |kind, universe: Option<&Parent>, entries: Vec<String>| {
            let (open, close) = brackets(kind);
            let universe = universe.filter(|_| entries.is_empty()).and_then(Parent::to_code);
            format!(
                "{open} {}{} {close}",
                universe.map_or(String::new(), |code| code + " | "),
                entries.join(", ")
            )
        };
        let code = match self {
            Value::Bool(_) | Value::Int(_) | Value::Cycles(_) => Some(self.to_string()),
            Value::Rational(q) => Some(format!("{}/{}", q.numerator(), q.denominator())),
            Value::Real(x) => Some(x.literal()),
            Value::String(text) => Some(quoted(text)),
            Value::Ring(ring) => Some(ring_code(ring)),
            Value::Element(element) => Some(saving::element_code(&element.ring, &element.value)),
            Value::Matrix(matrix) => Some(matrix.code()?),
            Value::Vector(vector) => Some(vector.code()?),
            Value::Sequence(sequence) if sequence.as_range().is_some() => Some(self.to_string()),
            Value::Sequence(sequence) => Some(listed(
                CollectionKind::Sequence,
                Some(sequence.universe()),
                all(sequence.items())?,
            )),
            Value::Set(set) => {
                let entries = set
                    .ordered()
                    .into_iter()
                    .map(|(element, count)| Ok(with_multiplicity(element.to_code()?, count)));
                Some(listed(set.kind(), Some(set.universe()), entries.collect::<Result<_>>()?))
            }
            Value::List(entries) => Some(listed(CollectionKind::List, None, all(entries)?)),
            Value::Tuple(entries) => Some(format!("<{}>", all(entries)?.join(", "))),
            Value::Record(record) => {
                let fields = record
                    .assigned()
                    .map(|(name, value)| Ok(format!("{name} := {}", value.to_code()?)));
                let fields = fields.collect::<Result<Vec<_>>>()?.join(", ");
                Some(format!("rec<{} | {fields}>", record.format.text(Value::to_code)?))
            }
            Value::Associative(array) => {
                let pairs = array.keys().elements()?.into_iter().zip(array.values()?);
                let pairs: Vec<Value> =
                    pairs.map(|(key, value)| Value::tuple(vec![key, value])).collect();
                Some(format!(
                    "AssociativeArray({})",
                    listed(CollectionKind::List, None, all(&pairs)?)
                ))
            }
            Value::Intrinsic(intrinsic) => Some(intrinsic.name.to_string()),
            Value::Object(object) => match object.code()? {
                None => saving::call_code(object)?,
                own => own,
            },
            Value::Function(closure) => saving::function_code(closure)?,
            Value::Undefined => None,
        };
        code.map_or_else(|| bail!("printing {} as code is not supported", self.described()), Ok)
    }
}
