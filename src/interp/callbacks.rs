//! Calling the intrinsics of packages for operators, and from the hooks of users' objects.
//!
//! A hook, such as that for printing, has no interpreter at hand. So it borrows a spare one, which
//! has a copy of the intrinsics and shares the attributes.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::error::caught;
use super::{Closure, Error, Interp, Named, Output, Result, Value, ensure};
use crate::syntax::Op;

/// Each level takes a spare interpreter.
const MAX_NESTED_HOOKS: usize = 200;

#[derive(Clone, Copy, Default)]
pub(super) struct Callbacks {
    /// Whether a type has been declared.
    pub are_wanted: bool,
    /// Whether an intrinsic is named after an operator.
    has_operators: bool,
    /// How many intrinsics have been defined.
    definitions: usize,
}

struct Spares {
    model: Interp,
    /// The number of definitions and of forward declarations with a value, when the model was made.
    version: (usize, usize),
    idle: RefCell<Vec<Interp>>,
}

thread_local! {
    static SPARES: RefCell<Option<Rc<Spares>>> = const { RefCell::new(None) };
    static NESTED: Cell<usize> = const { Cell::new(0) };
}

/// The values of the intrinsic of a package, unless none takes these arguments.
pub(super) fn call_back(name: &str, arguments: &[Value]) -> Result<Option<Vec<Value>>> {
    let Some(spares) = SPARES.with_borrow(Clone::clone) else { return Ok(None) };
    let Some(overload) = spares.model.user_overload(name, arguments) else { return Ok(None) };
    ensure!(
        NESTED.get() < MAX_NESTED_HOOKS,
        "the recursion through `{name}` is too deep: the limit is {MAX_NESTED_HOOKS} levels"
    );
    let mut spare = spares.idle.borrow_mut().pop().unwrap_or_else(|| spares.model.spare());
    NESTED.set(NESTED.get() + 1);
    let first = caught(|| spare.call_overload(&overload, arguments));
    NESTED.set(NESTED.get() - 1);
    let values = std::iter::once(first?).chain(std::mem::take(&mut spare.further)).collect();
    spares.idle.borrow_mut().push(spare);
    Ok(Some(values))
}

/// What such an intrinsic prints, without a last line break.
pub(super) fn printed_by(name: &str, arguments: &[Value]) -> Result<Option<String>> {
    let (values, text) = Output::capture_pending(|| call_back(name, arguments));
    Ok(values?.map(|_| text.strip_suffix('\n').unwrap_or(&text).to_owned()))
}

impl Interp {
    pub(super) fn note_intrinsic(&mut self, slot: usize) {
        self.callbacks.definitions += 1;
        self.callbacks.has_operators |= Op::from_text(&self.globals.names[slot]).is_some();
    }

    /// Brings the spare interpreters up to date.
    pub(super) fn share_intrinsics(&mut self) {
        if !self.callbacks.are_wanted || NESTED.get() > 0 {
            return;
        }
        let forwarded = self
            .globals
            .forwarded
            .iter()
            .filter(|&&slot| self.globals.values[slot as usize].is_defined());
        let version = (self.callbacks.definitions, forwarded.count());
        if SPARES
            .with_borrow(|spares| spares.as_ref().is_none_or(|spares| spares.version != version))
        {
            SPARES.set(Some(Rc::new(Spares {
                model: self.spare(),
                version,
                idle: RefCell::default(),
            })));
        }
    }

    fn spare(&self) -> Interp {
        let mut spare = Interp::new(
            self.globals.library,
            self.control.clone(),
            Output::pending(),
            self.stack_bytes,
        );
        spare.globals = self.globals.for_functions();
        spare.attributes = self.attributes.clone();
        spare.stack_origin = self.stack_origin;
        spare.callbacks = self.callbacks;
        spare
    }

    fn user_overload(&self, name: &str, arguments: &[Value]) -> Option<Rc<Closure>> {
        let Value::Intrinsic(intrinsic) = self.globals.known_intrinsic(name)? else { return None };
        intrinsic.user_overload(arguments, 0).cloned()
    }

    fn call_overload(&mut self, overload: &Rc<Closure>, arguments: &[Value]) -> Result<Value> {
        let base = self.stack.len();
        self.stack.extend_from_slice(arguments);
        let result = self.invoke_closure(overload, base, 0, &Named::default());
        self.stack.truncate(base);
        result.map_err(Error::unblamed)
    }

    /// The result of an intrinsic that is named after the operator, if one takes the operands.
    #[inline]
    pub(super) fn user_operator(
        &mut self,
        op: Op,
        left: &Value,
        right: &Value,
    ) -> Option<Result<Value>> {
        if !self.callbacks.has_operators {
            return None;
        }
        let operands = [left.clone(), right.clone()];
        let overload = self
            .user_overload(op.text(), &operands)
            .filter(|overload| !overload.code.is_procedure)?;
        Some(self.call_overload(&overload, &operands))
    }
}
