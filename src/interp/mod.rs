//! Values, coercion, evaluation and printing.
//!
//! Each statement is compiled to closures in which every name is a slot, and then run. New kinds
//! of value plug in through [`Object`], and new builtins through [`builtins!`].

mod access;
mod arithmetic;
mod builtin;
mod call;
mod callbacks;
mod compare;
mod compile;
mod convert;
mod error;
mod format;
mod globals;
mod load;
mod maps;
mod operators;
mod output;
mod packages;
mod parent;
mod print;
mod reals;
mod rings;
mod saving;
mod survey;
mod types;
mod user_types;
mod values;

use std::path::PathBuf;
use std::rc::Rc;

pub use access::position;
pub use arithmetic::{common_ring, in_common_ring};
pub(crate) use builtin::builtins;
pub use builtin::{Builtin, Library, Overload, Parameter, Table};
pub use call::{Closure, Intrinsic, Named};
pub use convert::{
    Argument, FromValue, IntoValue, Polynomial, PolynomialRing, Quietly, Rest, Returned, Several,
};
pub use error::{Blame, Cause, Error, Result};
pub(crate) use error::{bail, ensure};
pub use format::format;
pub use load::{library_scripts, read_source, tour_text};
pub use maps::Map;
pub use operators::{binary, reduce};
pub use output::{Display, Notebook, Output, cpu_seconds};
pub use parent::Parent;
pub use print::indent;
pub use reals::{default_precision, set_default_precision};
pub use saving::{read_element, ring_code};
pub use types::{Category, TypePattern, is_a};
pub use user_types::{UserObject, declared_elements};
pub use values::*;

use crate::control::{Control, Rng};
use crate::poly::AnyRing;
use crate::syntax::{Script, Source};
use globals::Globals;

/// A workspace, and the state of the program running in it. Builtins know it as `cx`.
pub struct Interp {
    pub control: Control,
    pub output: Output,
    /// The stream behind `Random`.
    pub rng: Rng,
    pub checks_assertions: bool,
    globals: Globals,
    /// The local variables of all running functions; those of the innermost start at `base`.
    stack: Vec<Value>,
    base: usize,
    /// Empty vectors, kept so that calling a builtin allocates nothing.
    spare_arguments: Vec<Vec<Value>>,
    running: Option<Rc<Closure>>,
    depth: usize,
    /// An address near the bottom of this thread's stack.
    stack_origin: usize,
    stack_bytes: usize,
    /// The first value of a `return`, on its way out.
    returned: Value,
    /// The values after the first of the call that has just ended.
    further: Vec<Value>,
    /// See [`Interp::wants_value`].
    wanted: usize,
    /// `$1`, `$2`, ...
    previous: Vec<Value>,
    /// Whether printing a call shows the `further` values.
    prints_further: bool,
    attributes: Rc<std::cell::RefCell<access::UserAttributes>>,
    callbacks: callbacks::Callbacks,
    packages: packages::Packages,
    /// The rings that are unique up to names, so that asking for one again finds its names.
    shared_rings: Vec<AnyRing>,
    /// The files being run, innermost last.
    loading: Vec<PathBuf>,
}

impl Interp {
    /// Must be called near the start of a thread with a stack of `stack_bytes`.
    pub fn new(
        library: &'static Library,
        control: Control,
        output: Output,
        stack_bytes: usize,
    ) -> Self {
        Interp {
            rng: control.rng("Random"),
            control,
            output,
            checks_assertions: true,
            globals: Globals::new(library),
            stack: Vec::new(),
            base: 0,
            spare_arguments: Vec::new(),
            running: None,
            depth: 0,
            stack_origin: call::stack_address(),
            stack_bytes,
            returned: Value::Undefined,
            further: Vec::new(),
            wanted: 0,
            previous: Vec::new(),
            prints_further: true,
            attributes: Rc::default(),
            callbacks: Default::default(),
            packages: Default::default(),
            shared_rings: Vec::new(),
            loading: Vec::new(),
        }
    }

    /// Runs the statements of `source` up to the first error.
    pub fn run(&mut self, source: Source) -> Result<()> {
        let source = Rc::new(source);
        let script = if self.globals.survey.is_some() {
            Script::lenient(&source.text)
        } else {
            Script::new(&source.text)
        };
        let control = self.control.clone();
        for statement in script.statements() {
            let outcome = control.guard(|| compile::run_top_level(self, &source, statement?));
            outcome
                .unwrap_or_else(|error| Err(error.into()))
                .map_err(|error| error.within(&source))?;
        }
        if let Some(survey) = &mut self.globals.survey {
            script
                .take_errors()
                .into_iter()
                .for_each(|error| survey.find(&source, error.span, error.message));
        }
        Ok(())
    }

    pub fn set_variable(&mut self, name: &str, value: Value) {
        let slot = self.globals.variable_slot(name);
        self.globals.values[slot as usize] = value;
    }

    #[cfg(test)]
    pub fn variable(&mut self, name: &str) -> Value {
        let slot = self.globals.variable_slot(name);
        self.globals.values[slot as usize].clone()
    }

    /// The first ring equal to `ring` that this workspace has seen, among its recent ones.
    pub fn shared_ring(&mut self, ring: AnyRing) -> AnyRing {
        const REMEMBERED: usize = 256;
        let known = self.shared_rings.iter().position(|known| *known == ring);
        let ring = known.map_or(ring, |index| self.shared_rings.remove(index));
        self.shared_rings.insert(0, ring.clone());
        self.shared_rings.truncate(REMEMBERED);
        ring
    }

    /// The builtin of this name, even if a variable hides it.
    fn intrinsic(&mut self, name: &str) -> Value {
        let slot = self.globals.intrinsic_slot(name);
        self.globals.values[slot as usize].clone()
    }

    /// What `?name` shows.
    pub fn help(&mut self, name: &str) -> Result<String> {
        let constructor = format!("{}<>", name.trim_end_matches(['<', '>']));
        let is_constructor = self.known_names().any(|known| known == constructor);
        match &self.intrinsic(if is_constructor { &constructor } else { name }) {
            Value::Intrinsic(intrinsic) => Ok(intrinsic.help()),
            _ if let Some(message) = globals::lacking(name) => bail!("{message}"),
            _ => bail!("there is no builtin `{name}`{}", self.globals.suggestion(name)),
        }
    }

    /// The value of a variable of the workspace, if it has one.
    pub fn known_variable(&self, name: &str) -> Option<Value> {
        self.globals.known_variable(name)
    }

    /// The names of the builtins and of the variables that have a value.
    pub fn known_names(&self) -> impl Iterator<Item = &str> {
        self.globals.known_names()
    }
}
