//! Calling users' functions, builtins and maps.

use std::mem::{replace, take};
use std::rc::Rc;

use itertools::Itertools;

use super::compile::{Flow, FunctionCode};
use super::error::caught;
use super::globals::suggestion;
use super::{Blame, Builtin, Error, FromValue, Interp, Overload, Result, Value, bail, ensure};

/// How deep calls may nest.
const MAX_DEPTH: usize = 100_000;

/// A user's function, with the values that it captured.
pub struct Closure {
    pub(super) code: Rc<FunctionCode>,
    pub(super) captured: Box<[Value]>,
}

/// All overloads of one name: the builtin ones, and those that packages added.
pub struct Intrinsic {
    pub(super) name: Rc<str>,
    pub(super) builtins: &'static [&'static Builtin],
    pub(super) users: Vec<Rc<Closure>>,
}

/// The named arguments of a call.
#[derive(Default)]
pub struct Named {
    /// How many values a multiple assignment takes from the call; otherwise 0.
    pub(super) wanted: usize,
    pub(super) entries: Vec<(Rc<str>, Value)>,
    /// How many arguments come before them, for pointing at one.
    pub(super) offset: usize,
}

/// Bit `i` says that argument `i` is passed with `~`.
pub(super) type References = u64;

fn has(references: References, index: usize) -> bool {
    index < References::BITS as usize && references >> index & 1 == 1
}

#[inline(always)]
pub(super) fn stack_address() -> usize {
    let marker = 0u8;
    std::ptr::from_ref(&marker).addr()
}

impl Named {
    pub fn get<'a, T: FromValue<'a>>(&'a self, name: &str) -> Result<Option<T>> {
        let Some(index) = self.entries.iter().position(|(given, _)| &**given == name) else {
            return Ok(None);
        };
        self.entries[index].1.to().map(Some).blame(self.offset + index)
    }

    fn check<'a>(
        &self,
        function: &str,
        known: impl Iterator<Item = &'a str> + Clone,
    ) -> Result<()> {
        let is_unknown =
            |(name, _): &(Rc<str>, Value)| !known.clone().any(|other| other == &**name);
        let Some(index) = self.entries.iter().position(is_unknown) else { return Ok(()) };
        let name = &self.entries[index].0;
        let mut hint = suggestion(name, known.clone());
        if hint.is_empty() && known.clone().next().is_some() {
            hint = format!("; it has {}", known.clone().join(", "));
        }
        Err(Error::new(format!("{function} has no parameter `{name}`{hint}")))
            .blame(self.offset + index)
    }
}

impl Interp {
    /// Calls a function, a builtin or a map, and returns its first value.
    pub fn call(
        &mut self,
        callee: &Value,
        arguments: impl IntoIterator<Item = Value>,
    ) -> Result<Value> {
        let base = self.stack.len();
        self.stack.extend(arguments);
        let result = self.invoke(callee, base, 0, &Named::default());
        self.stack.truncate(base);
        let value = result.map_err(Error::unblamed)?;
        ensure!(value.is_defined(), "expected a function, but this procedure returns no value");
        Ok(value)
    }

    /// Whether the running builtin's value with this number, from 2, is being assigned. As in
    /// Magma, some values are neither computed nor printed otherwise. Ask before calling anything.
    pub fn wants_value(&self, number: usize) -> bool {
        self.wanted >= number
    }

    /// Calls a builtin by its name.
    pub fn call_builtin(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = Value>,
    ) -> Result<Value> {
        let slot = self.globals.intrinsic_slot(name);
        let callee = self.globals.values[slot as usize].clone();
        ensure!(callee.is_defined(), "there is no builtin `{name}`");
        self.call(&callee, arguments)
    }

    /// Calls `callee` on the stack from `base` up. Arguments passed by reference are left there,
    /// also after an error. Values after the first are left in `further`.
    #[inline]
    pub(super) fn invoke(
        &mut self,
        callee: &Value,
        base: usize,
        references: References,
        named: &Named,
    ) -> Result<Value> {
        match callee {
            Value::Function(closure) => self.invoke_closure(closure, base, references, named),
            Value::Intrinsic(intrinsic) => {
                self.invoke_intrinsic(intrinsic, base, references, named)
            }
            _ => self.invoke_map(callee, base, references == 0 && named.entries.is_empty()),
        }
    }

    fn invoke_map(&mut self, callee: &Value, base: usize, is_plain: bool) -> Result<Value> {
        let Value::Object(map) = callee else { bail!("{} cannot be called", callee.described()) };
        ensure!(
            is_plain && self.stack.len() > base,
            "a map takes one argument, without `~` or parameters"
        );
        let mut arguments = self.stack.split_off(base);
        let argument =
            if arguments.len() == 1 { arguments.remove(0) } else { Value::tuple(arguments) };
        let image = self.deeper(|cx| caught(|| super::maps::image(cx, &**map, &argument))).blame(0);
        self.further.clear();
        image
    }

    /// Runs `work` one level deeper, within the recursion limit.
    #[inline(always)]
    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        // A quarter of the stack is kept for the parser, the engine and deeply nested values.
        if self.depth >= MAX_DEPTH
            || stack_address().abs_diff(self.stack_origin) > self.stack_bytes / 4 * 3
        {
            bail!(
                "the recursion is too deep: the limit was reached at a depth of {} calls",
                self.depth
            );
        }
        self.control.check()?;
        self.depth += 1;
        let result = work(self);
        self.depth -= 1;
        result
    }

    pub(super) fn invoke_closure(
        &mut self,
        closure: &Rc<Closure>,
        base: usize,
        references: References,
        named: &Named,
    ) -> Result<Value> {
        self.run_closure(closure, base, references, named)?;
        Ok(take(&mut self.returned))
    }

    /// Leaves the first value in `returned`.
    pub(super) fn run_closure(
        &mut self,
        closure: &Rc<Closure>,
        base: usize,
        references: References,
        named: &Named,
    ) -> Result<()> {
        let code = &*closure.code;
        let is_plain =
            named.entries.is_empty() && !code.is_variadic && references == code.references;
        if !is_plain || self.stack.len() - base != code.parameters.len() {
            self.fit_arguments(code, base, references, named)?;
        }
        for _ in code.parameters.len()..code.frame_size {
            self.stack.push(Value::Undefined);
        }
        let outer = (replace(&mut self.base, base), self.running.replace(closure.clone()));
        let flow = self.deeper(|cx| {
            if !code.options.is_empty() {
                caught(|| cx.set_options(code, named))?;
            }
            code.body.run(cx)
        });
        (self.base, self.running) = outer;
        match flow {
            Ok(Flow::RETURN) => Ok(()),
            Ok(_) if code.is_procedure => {
                self.further.clear();
                self.returned = Value::Undefined;
                Ok(())
            }
            Ok(_) => bail!("{} ended without a `return`", code.title()),
            Err(error) => Err(error.within(&code.source)),
        }
    }

    fn set_options(&mut self, code: &FunctionCode, named: &Named) -> Result<()> {
        for (index, (name, default)) in code.options.iter().enumerate() {
            let given = named.entries.iter().find(|(given, _)| given == name);
            let value = given.map_or_else(|| default.run(self), |(_, value)| Ok(value.clone()))?;
            self.stack[self.base + code.parameters.len() + index] = value;
        }
        Ok(())
    }

    fn fit_arguments(
        &mut self,
        code: &FunctionCode,
        base: usize,
        references: References,
        named: &Named,
    ) -> Result<()> {
        let (given, wanted) = (self.stack.len() - base, code.parameters.len());
        if given != wanted && !(code.is_variadic && given > wanted) {
            let (least, plural) = (
                if code.is_variadic { "at least " } else { "" },
                if wanted == 1 { "" } else { "s" },
            );
            bail!("{} takes {least}{wanted} argument{plural}, but got {given}", code.title());
        }
        if references != code.references {
            let index = (references ^ code.references).trailing_zeros() as usize;
            let advice = if has(references, index) {
                "by value: drop the `~`"
            } else {
                "by reference: write `~` before it"
            };
            return Err(Error::new(format!("{} takes this argument {advice}", code.title())))
                .blame(index);
        }
        if !named.entries.is_empty() {
            named.check(&code.title(), code.options.iter().map(|(name, _)| &**name))?;
        }
        if code.is_variadic {
            let rest = self.stack.split_off(base + wanted - 1);
            self.stack.push(Value::list(rest));
        }
        Ok(())
    }

    fn invoke_intrinsic(
        &mut self,
        intrinsic: &Intrinsic,
        base: usize,
        references: References,
        named: &Named,
    ) -> Result<Value> {
        let given = &self.stack[base..];
        if let Some(user) = intrinsic.user_overload(given, references) {
            return self.invoke_closure(user, base, references, named);
        }
        let fits = |overload: &&Overload| {
            overload.takes(given.len()) && overload.matched(given, references) == given.len()
        };
        let Some(overload) = intrinsic.overloads().find(fits) else {
            return intrinsic.mismatch(given, references);
        };
        if !named.entries.is_empty() {
            named.check(&intrinsic.name, overload.options.iter().map(|(name, _)| *name))?;
        }
        self.wanted = named.wanted;
        if overload.is_variadic() && !intrinsic.name.ends_with('>') {
            let rest = self.stack.split_off(base + overload.parameters.len() - 1);
            self.stack.push(Value::list(rest));
        }
        // The builtin may call back, so its arguments leave the stack meanwhile.
        let mut arguments = self.spare_arguments.pop().unwrap_or_default();
        arguments.extend(self.stack.drain(base..));
        let result = caught(|| (overload.run)(self, &mut arguments, named));
        if let Ok(Value::Object(object)) = &result {
            super::saving::record_call(object, &intrinsic.name, &arguments, named);
        }
        self.stack.truncate(base);
        self.stack.append(&mut arguments);
        self.spare_arguments.push(arguments);
        result
    }
}

impl Overload {
    #[inline]
    fn takes(&self, count: usize) -> bool {
        count == self.parameters.len() || self.is_variadic() && count + 1 >= self.parameters.len()
    }

    /// How many of the arguments fit before one does not. Their number must be right.
    #[inline]
    fn matched(&self, arguments: &[Value], references: References) -> usize {
        let fits = |(index, argument): &(usize, &Value)| {
            let parameter = &self.parameters[(*index).min(self.parameters.len() - 1)];
            parameter.by_reference == has(references, *index) && (parameter.accepts)(argument)
        };
        arguments.iter().enumerate().take_while(fits).count()
    }
}

impl Intrinsic {
    /// Of the overloads from packages that fit, the one with the most special types, or else the latest.
    pub(super) fn user_overload(
        &self,
        arguments: &[Value],
        references: References,
    ) -> Option<&Rc<Closure>> {
        let fitting = self
            .users
            .iter()
            .filter(|user| user.code.references == references && user.code.accepts(arguments));
        fitting.reduce(|old, new| {
            if old.code.is_as_special_as(&new.code) && !new.code.is_as_special_as(&old.code) {
                old
            } else {
                new
            }
        })
    }

    fn overloads(&self) -> impl Iterator<Item = &'static Overload> + Clone + use<> {
        self.builtins.iter().flat_map(|builtin| builtin.overloads)
    }

    /// Blames the argument at which the closest overloads stop fitting.
    #[cold]
    fn mismatch(&self, arguments: &[Value], references: References) -> Result<Value> {
        let name = &*self.name;
        let builtin = self.overloads().map(|overload| overload.signature(name));
        let signatures =
            builtin.chain(self.users.iter().map(|user| user.code.heading())).join("\n    ");
        let candidates = self.overloads().filter(|overload| overload.takes(arguments.len()));
        let closest = candidates.max_set_by_key(|overload| overload.matched(arguments, references));
        let Some(index) = closest.first().map(|overload| overload.matched(arguments, references))
        else {
            let given = arguments.iter().map(Value::extended_type).join(", ");
            bail!("{name} cannot be called with ({given}); it takes\n    {signatures}");
        };
        let wanted = closest.iter().filter_map(|overload| overload.parameters.get(index));
        let tilde = |by_reference| if by_reference { "~" } else { "" };
        let wanted = wanted
            .map(|p| format!("{}{}", tilde(p.by_reference), (p.describe)()))
            .unique()
            .join(" or ");
        let found =
            format!("{}{}", tilde(has(references, index)), arguments[index].extended_type());
        let message = format!(
            "argument {} of {name} must be {wanted}, not {found}; it takes\n    {signatures}",
            index + 1
        );
        Err(Error::new(message)).blame(index)
    }

    pub fn help(&self) -> String {
        let users = self
            .users
            .iter()
            .map(|user| format!("{}\n    {}", user.code.heading(), user.code.description));
        self.builtins.iter().map(|builtin| builtin.describe(&self.name)).chain(users).join("\n\n")
    }
}
