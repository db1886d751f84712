//! `Export`: a value becomes a [`tree::Node`], and each target writes that.

mod c;
mod formula;
mod json;
mod latex;
mod names;
mod programs;
mod singular;
mod systems;
mod tree;

use crate::builtins::prelude::*;
use crate::interp::Table;
use programs::{Language, programs_of};
use systems::System;
use tree::Node;

pub const TABLES: &[Table] = &[BUILTINS];

fn writer(format: &str) -> Result<fn(&Node) -> Result<String>> {
    Ok(match format.to_lowercase().as_str() {
        "latex" => latex::write,
        "json" => json::write,
        "singular" => singular::write,
        "macaulay2" => |node| systems::write(node, System::Macaulay2),
        "sage" => |node| systems::write(node, System::Sage),
        "c" => c::write,
        "python" => {
            bail!("\"Python\" is for programs, from Expand := false; other values have \"Sage\"")
        }
        _ => bail!(
            "the formats are \"LaTeX\", \"JSON\", \"Singular\", \"Macaulay2\", \"Sage\" and \"C\""
        ),
    })
}

builtins! { cx;
    /// The text of x in "LaTeX", "JSON", "Singular", "Macaulay2", "Sage" or "C". For the last four
    /// it is a program that defines `result`. An invariant ring stands for its fundamental
    /// invariants, and a group for its generators. Programs go to "C" or "Python", as a function
    /// of an array.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Export(x^2 - y/2, \"LaTeX\") eq \"x^{2} - \\\\frac{1}{2} y\";"]
    fn Export {
        (x: &Value, format: &str) => {
            match (programs_of(x), &format.to_lowercase()[..]) {
                (Some(programs), "c") => Language::C.write(programs).blame(0)?,
                (Some(programs), "python") => Language::Python.write(programs).blame(0)?,
                (Some(_), _) => return Err(Error::new("a program goes to \"C\" or \"Python\"; for another format, Expand it")).blame(1),
                (None, _) => writer(format).blame(1)?(&Node::of(x, cx).blame(0)?).blame(0)?,
            }
        };
    }
}
