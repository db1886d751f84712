//! `Export`: a value becomes a [`tree::Node`], and each target writes that.

mod c;
mod formula;
mod json;
mod latex;
mod names;
mod singular;
mod systems;
mod tree;

use crate::builtins::prelude::*;
use crate::interp::Table;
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
        _ => bail!(
            "the formats are \"LaTeX\", \"JSON\", \"Singular\", \"Macaulay2\", \"Sage\" and \"C\""
        ),
    })
}

builtins! { cx;
    /// The text of x in "LaTeX", "JSON", "Singular", "Macaulay2", "Sage" or "C". For the last four
    /// it is a program that defines `result`. An invariant ring stands for its fundamental
    /// invariants, and a group for its generators.
    #[example = "P<x,y> := PolynomialRing(Rationals(), 2); assert Export(x^2 - y/2, \"LaTeX\") eq \"x^{2} - \\\\frac{1}{2} y\";"]
    fn Export {
        (x: &Value, format: &str) => {
            let write = writer(format).blame(1)?;
            write(&Node::of(x, cx).blame(0)?).blame(0)?
        };
    }
}
