//! Values that are made to be looked at, and the forms in which a notebook shows a result.

use itertools::Itertools;

use super::formula::{Plain, hilbert_parts};
use super::latex;
use super::tree::Node;
use crate::builtins::algebra::hilbert_form::HilbertForm;
use crate::builtins::differential::DifferentialPolynomial;
use crate::builtins::modules::Character;
use crate::builtins::prelude::*;
use crate::drawing::escaped;

/// A result with a longer plain text is not typeset, which would stall the browser.
const MAX_TYPESET_BYTES: usize = 6000;

pub struct Picture {
    pub svg: String,
    /// What it shows, as a phrase that follows "of".
    pub subject: &'static str,
}

impl Object for Picture {
    fn type_name(&self) -> &'static str {
        "Picture"
    }

    fn show(&self) -> String {
        format!(
            "A picture of {}. A notebook shows it, and Plot with a file name saves it.",
            self.subject
        )
    }
}

#[derive(Clone)]
pub enum Entry {
    Text(String),
    Series(HilbertForm),
}

impl Entry {
    pub fn plain(&self) -> String {
        let form = match self {
            Entry::Text(text) => return text.clone(),
            Entry::Series(form) => form,
        };
        let (top, factors) = hilbert_parts(&Plain, form).unwrap_or_else(|error| error.abort());
        let top = if top.contains(' ') && !factors.is_empty() { format!("({top})") } else { top };
        match &factors[..] {
            [] => top,
            [factor] => format!("{top}/{factor}"),
            _ => format!("{top}/({})", factors.join("*")),
        }
    }

    fn html(&self) -> String {
        match self {
            Entry::Series(form)
                if self.plain().len() < 400
                    && let Some(formula) =
                        latex::hilbert_form(form).ok().filter(|text| is_formula(text)) =>
            {
                format!("$\\displaystyle {formula}$")
            }
            _ => html_text(&self.plain()),
        }
    }
}

/// Rows of a heading and an entry.
pub struct Table(pub Vec<(&'static str, Entry)>);

impl Object for Table {
    fn type_name(&self) -> &'static str {
        "Table"
    }

    fn show(&self) -> String {
        let width = self.0.iter().map(|(heading, _)| heading.len()).max().unwrap_or(0);
        self.0
            .iter()
            .map(|(heading, entry)| format!("{heading:width$}  {}", entry.plain()))
            .join("\n")
    }
}

/// Names that are no plain symbols are set as text, which a browser's TeX may still interpret.
fn is_formula(latex: &str) -> bool {
    !latex.contains("\\text")
}

/// A browser's TeX looks for its delimiters inside one element, so each gets its own.
fn html_text(text: &str) -> String {
    escaped(text).replace('$', "<span>$</span>").replace('\\', "<span>\\</span>")
}

/// Each row has its heading, and its entries as HTML.
fn html_table(rows: impl Iterator<Item = (String, Vec<String>)>, alignment: &str) -> String {
    let row = |(heading, entries): (String, Vec<String>)| {
        let entries = entries
            .iter()
            .map(|entry| format!("<td style=\"text-align: {alignment}\">{entry}</td>"));
        format!(
            "<tr><th style=\"text-align: left\">{}</th>{}</tr>",
            html_text(&heading),
            entries.format("")
        )
    };
    format!("<table>\n{}\n</table>", rows.map(row).join("\n"))
}

fn character_table(characters: &Sequence, cx: &mut Interp) -> Option<String> {
    let characters: Vec<&Character> =
        characters.items().iter().map(Value::downcast).collect::<Option<_>>()?;
    let owner = &characters.first()?.function.owner;
    characters.iter().all(|chi| std::sync::Arc::ptr_eq(&chi.function.owner, owner)).then_some(())?;
    let classes = &owner.classes.classes;
    let headings = [
        ("Order".to_owned(), classes.iter().map(|class| class.order.to_string()).collect()),
        ("Size".to_owned(), classes.iter().map(|class| class.size.to_string()).collect()),
    ];
    let row = |(index, chi): (usize, &&Character)| {
        let field = &chi.function.field;
        let values = chi.function.values.iter().map(|value| {
            let formula = match field.to_rational(value) {
                Some(_) => None,
                None => formulas(&[Value::element(field, value.clone())], cx),
            };
            formula.unwrap_or_else(|| html_text(&field.format(value)))
        });
        (format!("[{}]", index + 1), values.collect())
    };
    Some(html_table(headings.into_iter().chain(characters.iter().enumerate().map(row)), "right"))
}

/// Whether typesetting gains anything, or `None` if the value must stay plain.
fn gains(value: &Value, depth: usize) -> Option<bool> {
    match value {
        Value::Matrix(matrix) => Some(matrix.entries.rows() * matrix.entries.columns() > 0),
        Value::Vector(vector) => Some(vector.ring.base().is_some()),
        Value::Sequence(sequence) => any_gains(sequence.items(), depth),
        Value::Tuple(entries) => any_gains(entries, depth),
        _ if value.downcast::<DifferentialPolynomial>().is_some() => Some(true),
        _ => value.as_element().map(|element| element.ring.base().is_some()),
    }
}

fn any_gains(items: &[Value], depth: usize) -> Option<bool> {
    items.iter().try_fold(false, |so_far, item| Some(gains(item, depth.checked_sub(1)?)? || so_far))
}

fn formulas(values: &[Value], cx: &mut Interp) -> Option<String> {
    any_gains(values, 4)?.then_some(())?;
    let formulas = values.iter().map(|value| latex::displayed(&Node::of(value, cx).ok()?).ok());
    let text = formulas.collect::<Option<Vec<_>>>()?.join(" \\qquad ");
    is_formula(&text).then(|| format!("$\\displaystyle {text}$"))
}

/// The media type and the text of a richer form of printed values. Only a result is typeset, and
/// nothing with a string in it.
pub fn typeset(
    values: &[Value],
    text: &str,
    is_result: bool,
    cx: &mut Interp,
) -> Option<(&'static str, String)> {
    match values {
        [value] if let Some(picture) = value.downcast::<Picture>() => {
            Some(("image/svg+xml", picture.svg.clone()))
        }
        _ if text.len() > MAX_TYPESET_BYTES => None,
        [value] if let Some(table) = value.downcast::<Table>() => {
            let rows =
                table.0.iter().map(|(heading, entry)| (heading.to_string(), vec![entry.html()]));
            Some(("text/html", html_table(rows, "left")))
        }
        _ if !is_result => None,
        [Value::Sequence(sequence)] if let Some(table) = character_table(sequence, cx) => {
            Some(("text/html", table))
        }
        _ => Some(("text/latex", formulas(values, cx)?)),
    }
}
