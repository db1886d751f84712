//! `Export`: a value becomes a [`tree::Node`], and each target writes that.

mod c;
mod circuits;
mod display;
mod formula;
mod json;
mod latex;
mod names;
mod programs;
mod singular;
mod systems;
mod tree;

pub use display::{Entry, Picture, Table, typeset};

use crate::builtins::general::overwrite;
use crate::builtins::prelude::*;
use circuits::circuit_of;
use programs::{Language, programs_of};
use systems::System;
use tree::Node;

pub const TABLES: &[crate::interp::Table] = &[BUILTINS];

/// Replaces the file. A notebook also shows the picture.
pub fn save_picture(picture: Picture, file: &str, cx: &mut Interp) -> Result<()> {
    overwrite(file, &picture.svg)?;
    cx.show_in_notebook(&[Value::object(picture)], file, false).map(drop)
}

fn writer(format: &str) -> Result<fn(&Node) -> Result<String>> {
    Ok(match format.to_lowercase().as_str() {
        "latex" => latex::write,
        "json" => json::write,
        "singular" => singular::write,
        "macaulay2" => |node| systems::write(node, System::Macaulay2),
        "sage" => |node| systems::write(node, System::Sage),
        "c" => c::write,
        _ => bail!(
            "the formats are \"LaTeX\", \"JSON\", \"Singular\", \"Macaulay2\", \"Sage\", \"C\", \"Fortran\" and \"Python\""
        ),
    })
}

builtins! { cx;
    /// The text of x in "LaTeX", "JSON", "Singular", "Macaulay2", "Sage" or "C". For the last four
    /// it is a program that defines `result`. An invariant ring stands for its fundamental
    /// invariants, and a group for its generators. Programs go to "C", "Fortran" or "Python", as a
    /// function of an array. So do rational polynomials, with shared subexpressions, to the last two and
    /// with Gradient also to "C". With Gradient the function gives all derivatives too. A picture goes to "SVG". In LaTeX a
    /// Hilbert series stands over its HilbertDenominator.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Export(x^2 - y/2, \"LaTeX\") eq \"x^{2} - \\\\frac{1}{2} y\";"]
    fn Export {
        (x: &Value, format: &str; Gradient: bool = false) => {
            match (programs_of(x), &format.to_lowercase()[..]) {
                (_, "svg") if !Gradient => x.downcast::<Picture>().ok_or_else(|| Error::new("only a picture from Plot goes to \"SVG\"")).blame(0)?.svg.clone(),
                (_, "fortran") => Language::Fortran.write_circuit(&circuit_of(x, Gradient, cx).blame(0)?).blame(0)?,
                (_, "c") if Gradient => Language::C.write_circuit(&circuit_of(x, true, cx).blame(0)?).blame(0)?,
                (programs, "python") if Gradient || programs.is_none() => Language::Python.write_circuit(&circuit_of(x, Gradient, cx).blame(0)?).blame(0)?,
                _ if Gradient => return Err(Error::new("Gradient is for \"C\", \"Fortran\" and \"Python\"")).blame(1),
                (Some(programs), "c") => Language::C.write(programs).blame(0)?,
                (Some(programs), "python") => Language::Python.write(programs).blame(0)?,
                (Some(_), _) => return Err(Error::new("a program goes to \"C\", \"Fortran\" or \"Python\"; for another format, Expand it")).blame(1),
                (None, "latex") if let Some(table) = x.downcast::<Table>() => latex::table(table)?,
                (None, _) => writer(format).blame(1)?(&Node::of(x, cx).blame(0)?).blame(0)?,
            }
        };
    }
}
