//! Programs as functions of C or Python, which take the point as an array.

use itertools::Itertools;

use crate::builtins::invariants::InvariantProgram;
use crate::builtins::prelude::*;
use crate::invariants::program::Program;
use crate::linalg::SparseMatrix;

/// Long sums are split, as compilers limit the depth of an expression.
const TERMS_PER_STATEMENT: usize = 16;

/// A line of Fortran has at most 132 characters.
const TERMS_PER_LINE: usize = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Language {
    /// In doubles.
    C,
    /// In doubles, in free form.
    Fortran,
    /// In any numbers: exactly for integers and fractions.
    Python,
}

/// The programs of a value that is one, or a sequence of them; and whether it is a sequence.
pub fn programs_of(value: &Value) -> Option<(Vec<&Program>, bool)> {
    let program = |value: &'_ Value| value.downcast::<InvariantProgram>().is_some();
    match value {
        Value::Sequence(all) if all.get(0).is_some_and(|first| program(&first)) => Some((
            all.items()
                .iter()
                .filter_map(|f| Some(&*f.downcast::<InvariantProgram>()?.program))
                .collect(),
            true,
        )),
        _ => Some((vec![&value.downcast::<InvariantProgram>()?.program], false)),
    }
}

impl Language {
    fn number(self, q: &Rational) -> Result<String> {
        Ok(match self {
            Language::C | Language::Fortran => {
                ensure!(
                    q.to_f64().is_finite() && q.to_f64() != 0.0,
                    "a constant of the program does not fit a double"
                );
                match self {
                    Language::Fortran => format!("{:e}", q.to_f64()).replace('e', "d"),
                    _ => format!("{:?}", q.to_f64()),
                }
            }
            Language::Python if q.is_integer() => q.to_string(),
            Language::Python => format!("Fraction({}, {})", q.numerator(), q.denominator()),
        })
    }

    pub(super) fn statement(self, text: &str) -> String {
        format!("    {text}{}\n", if self == Language::C { ";" } else { "" })
    }

    /// Statements that set the target to a sum of terms.
    pub(super) fn assign(self, target: &str, terms: Vec<(Rational, String)>) -> Result<String> {
        let mut text =
            if terms.is_empty() { self.statement(&format!("{target} = 0")) } else { String::new() };
        for (number, chunk) in terms
            .chunks(if self == Language::Fortran { TERMS_PER_LINE } else { TERMS_PER_STATEMENT })
            .enumerate()
        {
            let mut sum = if number == 0 { String::new() } else { target.to_owned() };
            for (c, product) in chunk {
                sum += match (c.is_negative(), sum.is_empty()) {
                    (true, true) => "-",
                    (true, false) => " - ",
                    (false, true) => "",
                    (false, false) => " + ",
                };
                if product.is_empty() {
                    sum += &self.number(&c.abs())?;
                } else if c.abs() != Rational::ONE {
                    sum += &format!("{}*", self.number(&c.abs())?);
                }
                sum += product;
            }
            text += &self.statement(&format!("{target} = {sum}"));
        }
        Ok(text)
    }

    fn array(self, name: &str, length: usize) -> String {
        self.statement(&if self == Language::C {
            format!("double {name}[{length}]")
        } else {
            format!("{name} = [0]*{length}")
        })
    }

    fn function(self, name: &str, is_private: bool, body: &str) -> String {
        match self {
            Language::C => format!(
                "{}double {name}(const double *x) {{\n{body}}}\n",
                if is_private { "static " } else { "" }
            ),
            _ => format!("def {name}(x):\n{body}"),
        }
    }

    fn forms(self, program: &Program, matrix: &SparseMatrix<Elem>, target: &str) -> Result<String> {
        let mut text = String::new();
        for (k, row) in matrix.rows.iter().enumerate() {
            let terms = row.iter().map(|(j, c)| Ok((rational(program, c)?, format!("x[{j}]"))));
            text += &self.assign(&format!("{target}[{k}]"), terms.collect::<Result<_>>()?)?;
        }
        Ok(text)
    }

    fn program(self, program: &Program, name: &str) -> Result<String> {
        let (first, scale) = (program.forms.rows.len(), rational(program, &program.scale)?);
        let mut body = self.array("r", first + program.sums.len())
            + &self.forms(program, &program.forms, "r")?;
        for (k, sum) in (first..).zip(&program.sums) {
            let terms = sum.iter().map(|(i, j, c)| (c.clone().into(), format!("r[{i}]*r[{j}]")));
            body += &self.assign(&format!("r[{k}]"), terms.collect())?;
        }
        let factor = if scale == Rational::ONE {
            String::new()
        } else {
            format!("{}*", self.number(&scale)?)
        };
        body += &self.statement(&format!("return {factor}r[{}]", first + program.sums.len() - 1));
        // A formula from a saved text may hold anything, and must stay a comment.
        let formula: String = program
            .formula
            .chars()
            .filter(|c| c.is_ascii_graphic() && !"\\?".contains(*c) || *c == ' ')
            .collect();
        let comment = format!("{} {formula}\n", if self == Language::C { "//" } else { "#" });
        if program.views.is_empty() {
            return Ok(comment + &self.function(name, false, &body));
        }
        let mut total = self.array("y", program.polys.variables());
        total +=
            &self.statement(if self == Language::C { "double total = 0" } else { "total = 0" });
        for view in &program.views {
            total += &(self.forms(program, view, "y")?
                + &self.statement(&format!("total = total + {name}_term(y)")));
        }
        total += &self.statement("return total");
        Ok(format!(
            "{}\n{comment}{}",
            self.function(&format!("{name}_term"), true, &body),
            self.function(name, false, &total)
        ))
    }

    pub fn write(self, (programs, is_sequence): (Vec<&Program>, bool)) -> Result<String> {
        let mut parts = Vec::from_iter(
            (self == Language::Python).then(|| "from fractions import Fraction\n".to_owned()),
        );
        let names = (1..=programs.len())
            .map(|k| if is_sequence { format!("result_{k}") } else { "result".into() })
            .collect_vec();
        for (program, name) in programs.iter().zip(&names) {
            crate::control::poll();
            parts.push(self.program(program, name)?);
        }
        parts.extend(is_sequence.then(|| match self {
            Language::C => {
                let body = names
                    .iter()
                    .enumerate()
                    .map(|(k, name)| format!("    out[{k}] = {name}(x);\n"))
                    .join("");
                format!("void result(const double *x, double out[{}]) {{\n{body}}}\n", names.len())
            }
            _ => self.function(
                "result",
                false,
                &self.statement(&format!(
                    "return [{}]",
                    names.iter().map(|name| format!("{name}(x)")).join(", ")
                )),
            ),
        }));
        Ok(parts.join("\n").trim_end().to_owned())
    }
}

fn rational(program: &Program, c: &Elem) -> Result<Rational> {
    program
        .polys
        .base()
        .to_rational(c)
        .ok_or_else(|| Error::new("exporting a program with irrational constants is not supported"))
}
