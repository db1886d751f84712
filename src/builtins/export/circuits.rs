//! Polynomials or programs as one function of an array in C, Fortran or Python, perhaps with gradients.

use itertools::Itertools;

use super::programs::{Language, programs_of};
use super::tree::Node;
use crate::builtins::prelude::*;
use crate::invariants::circuit::Circuit;
use crate::poly::RingKind;

/// More registers than this do not go on the stack.
const MAX_STACK_REGISTERS: usize = 1 << 15;

/// The most steps in one function, as compilers take quadratic time for longer ones.
const STEPS_PER_FUNCTION: usize = 1000;

pub fn circuit_of(value: &Value, has_gradient: bool, cx: &mut Interp) -> Result<Circuit> {
    if let Some((programs, _)) = programs_of(value) {
        let mut circuit = Circuit::new(programs[0].polys.variables());
        for program in programs {
            ensure!(
                program.polys.variables() == circuit.variables,
                "the programs have different numbers of variables"
            );
            circuit.push_program(program, has_gradient)?;
        }
        return Ok(circuit);
    }
    let node = Node::of(value, cx)?;
    let nodes = if let Node::Element(_) = node { vec![&node] } else { node.children() };
    let mut circuit = None::<Circuit>;
    for own in nodes {
        let Node::Element(Element { ring, value }) = own else {
            bail!("expected polynomials, programs or an invariant ring")
        };
        let RingKind::Polynomial(polys, _) = ring.kind() else {
            bail!("expected polynomials, found an element of {}", ring.brief())
        };
        let circuit = circuit.get_or_insert_with(|| Circuit::new(polys.variables()));
        ensure!(
            polys.variables() == circuit.variables,
            "the polynomials have different numbers of variables"
        );
        circuit.push_polynomial(polys, value.poly(), has_gradient)?;
    }
    circuit
        .filter(|own| own.variables > 0)
        .ok_or_else(|| Error::new("expected at least one polynomial, in at least one variable"))
}

impl Language {
    fn entry(self, array: &str, place: usize) -> String {
        if self == Language::Fortran {
            format!("{array}({})", place + 1)
        } else {
            format!("{array}[{place}]")
        }
    }

    /// The bodies of the functions that fill the registers.
    fn parts(self, circuit: &Circuit) -> Result<Vec<String>> {
        let mut parts = Vec::new();
        for steps in &circuit.steps.iter().zip(circuit.variables..).chunks(STEPS_PER_FUNCTION) {
            let mut body = String::new();
            for (terms, register) in steps {
                let product =
                    |factors: &[usize]| factors.iter().map(|&k| self.entry("r", k)).join("*");
                body += &self.assign(
                    &self.entry("r", register),
                    terms.iter().map(|(c, factors)| (c.clone(), product(factors))).collect(),
                )?;
            }
            parts.push(body);
        }
        Ok(parts)
    }

    pub fn write_circuit(self, circuit: &Circuit) -> Result<String> {
        let (n, count, size) =
            (circuit.variables, circuit.values.len(), circuit.variables + circuit.steps.len());
        let (parts, has_gradient) = (self.parts(circuit)?, !circuit.gradients.is_empty());
        let optional = |text: &str| if has_gradient { text.to_owned() } else { String::new() };
        let copy = |target: String, &register: &usize| {
            self.statement(&format!("{target} = {}", self.entry("r", register)))
        };
        let mut outputs = circuit
            .values
            .iter()
            .enumerate()
            .map(|(k, register)| copy(self.entry("values", k), register))
            .join("");
        for (k, gradient) in circuit.gradients.iter().enumerate() {
            let target = |i: usize| {
                if self == Language::Fortran {
                    format!("gradients({}, {})", k + 1, i + 1)
                } else {
                    format!("gradients[{k}][{i}]")
                }
            };
            outputs += &gradient
                .iter()
                .enumerate()
                .map(|(i, register)| copy(target(i), register))
                .join("");
        }
        let each = |line: &dyn Fn(usize, &String) -> String| {
            parts.iter().enumerate().map(|(k, body)| line(k + 1, body)).join("")
        };
        let is_large = size > MAX_STACK_REGISTERS;
        Ok(match self {
            Language::C => format!(
                "{}void result(const double x[{n}], double values[{count}]{}) {{\n    {}double r[{size}];\n    for (int i = 0; i < {n}; i++) r[i] = x[i];\n{}{outputs}}}",
                each(&|k, body| format!("static void result_{k}(double *r) {{\n{body}}}\n\n")),
                optional(&format!(", double gradients[{count}][{n}]")),
                if is_large { "static _Thread_local " } else { "" },
                each(&|k, _| format!("    result_{k}(r);\n")),
            ),
            Language::Fortran => format!(
                "subroutine result(x, values{})\n    implicit none\n    double precision, intent(in) :: x({n})\n    double precision, intent(out) :: values({count}){}\n    \
                 double precision, allocatable :: r(:)\n    allocate(r({size}))\n    r(1:{n}) = x\n{}{outputs}contains\n{}end subroutine result",
                optional(", gradients"),
                optional(&format!(", gradients({count}, {n})")),
                each(&|k, _| format!("    call part_{k}()\n")),
                each(&|k, body| format!("subroutine part_{k}()\n{body}end subroutine part_{k}\n")),
            ),
            Language::Python => format!(
                "from fractions import Fraction\n\ndef result(x):\n    r = list(x) + [0]*{}\n    values = [0]*{count}\n{}{}{outputs}    return values{}",
                size - n,
                optional(&format!("    gradients = [[0]*{n} for _ in values]\n")),
                parts.concat(),
                optional(", gradients"),
            ),
        })
    }
}
