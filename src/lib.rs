//! Computational invariant theory in a Magma-like language.
//!
//! ```
//! assert_eq!(gordan::run("&+[1..100];").unwrap(), "5050\n");
//! assert_eq!(gordan::run("x := 1;\n1/0;").unwrap_err().line, Some(2));
//! ```

mod arith;
mod builtins;
mod control;
mod differential;
mod drawing;
mod groebner;
mod group;
mod interp;
mod invariants;
mod lattice;
mod linalg;
mod poly;
mod rep;
mod shell;
mod syntax;

pub use shell::{CommandLine, Diagnostic, run};
