//! Resolves names to slots.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::arith::sorting;
use crate::interp::globals::Globals;
use crate::interp::{Error, Interp, Result, Value};
use crate::syntax::ast::Name;
use crate::syntax::{Source, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Global(u32),
    Local(u32),
    Captured(u32),
    /// The running function, under its own name.
    This,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub place: Place,
    /// The slot of the builtin of the same name, which is read while the variable has no value.
    fallback: u32,
    pub span: Span,
}

/// What is known of one function, or of a top-level statement.
#[derive(Default)]
pub struct Frame<'a> {
    pub size: u32,
    /// Parameters and assigned variables.
    pub locals: FxHashMap<&'a str, u32>,
    /// Variables of loops and of `where`, innermost last.
    pub bound: Vec<(&'a str, u32)>,
    /// Where each captured value is found in the enclosing frame.
    pub captures: IndexMap<&'a str, Place>,
    /// The variable of each enclosing loop.
    pub loops: Vec<&'a str>,
    pub own_name: Option<&'a str>,
    pub is_procedure: bool,
    /// The slot of the sequence that `Self` reads, and whether anything does.
    pub growing: Option<(u32, bool)>,
}

pub struct Compiler<'g, 'a> {
    pub globals: &'g mut Globals,
    pub source: Rc<Source>,
    /// The first is the top-level statement.
    pub frames: Vec<Frame<'a>>,
}

impl<'g, 'a> Compiler<'g, 'a> {
    pub fn new(globals: &'g mut Globals, source: &Rc<Source>) -> Self {
        Compiler { globals, source: source.clone(), frames: vec![Frame::default()] }
    }

    pub fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().expect("the top level has a frame")
    }

    pub fn in_function(&self) -> bool {
        self.frames.len() > 1
    }

    pub fn new_slot(&mut self) -> u32 {
        self.frame().size += 1;
        self.frame().size - 1
    }

    /// A variable that lasts to the end of the enclosing [`Self::scoped`].
    pub fn bind(&mut self, name: &'a str) -> u32 {
        let slot = self.new_slot();
        self.frame().bound.push((name, slot));
        slot
    }

    pub fn declare_local(&mut self, name: &'a str) -> u32 {
        let slot = self.new_slot();
        self.frame().locals.insert(name, slot);
        slot
    }

    pub fn scoped<T>(&mut self, compile: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (bound, loops) = (self.frame().bound.len(), self.frame().loops.len());
        let compiled = compile(self);
        self.frame().bound.truncate(bound);
        self.frame().loops.truncate(loops);
        compiled
    }

    fn own_slot(&self, depth: usize, name: &str) -> Option<u32> {
        let frame = &self.frames[depth];
        let bound = frame.bound.iter().rev().find(|(other, _)| *other == name);
        bound.map(|(_, slot)| slot).or_else(|| frame.locals.get(name)).copied()
    }

    fn is_local(&self, name: &str) -> bool {
        (0..self.frames.len()).any(|depth| {
            self.own_slot(depth, name).is_some() || self.frames[depth].own_name == Some(name)
        })
    }

    fn resolve(&mut self, depth: usize, name: &'a str) -> Place {
        if let Some(slot) = self.own_slot(depth, name) {
            return Place::Local(slot);
        }
        if depth == 0 {
            return Place::Global(self.globals.variable_slot(name));
        }
        if self.frames[depth].own_name == Some(name) {
            return Place::This;
        }
        match self.resolve(depth - 1, name) {
            Place::Global(slot) if self.globals.forwarded.contains(&slot) => Place::Global(slot),
            outer => Place::Captured(self.frames[depth].captures.insert_full(name, outer).0 as u32),
        }
    }

    pub fn variable_at(&mut self, place: Place, name: Name) -> Variable {
        Variable { place, fallback: self.globals.intrinsic_slot(name.text), span: name.span }
    }

    pub fn readable(&mut self, name: Name<'a>) -> Variable {
        let place = self.resolve(self.frames.len() - 1, name.text);
        if self.globals.survey.is_some() && !self.is_local(name.text) {
            self.globals.survey_read(&self.source, name);
        }
        self.variable_at(place, name)
    }

    /// In a function, a name that is assigned before it is read is local.
    pub fn writable(&mut self, name: Name<'a>) -> Result<Variable> {
        if self.in_function() && self.own_slot(self.frames.len() - 1, name.text).is_none() {
            match self.frame().captures.get(name.text).copied() {
                Some(Place::Global(slot)) if !self.globals.values[slot as usize].is_defined() => {}
                Some(Place::Global(_) | Place::Local(_)) => return Err(outer_variable(name)),
                _ => {}
            }
            self.declare_local(name.text);
        }
        let variable = self.readable(name);
        if let (Some(survey), Place::Global(slot)) = (&mut self.globals.survey, variable.place) {
            survey.assigned.insert(slot);
        }
        Ok(variable)
    }

    /// A variable whose old value is changed.
    pub fn changeable(&mut self, name: Name<'a>) -> Result<Variable> {
        self.readable(name);
        self.writable(name)
    }

    /// Every name that is not global and can be seen from here.
    pub fn visible_names(&self) -> Vec<&'a str> {
        let of_frame = |frame: &Frame<'a>| {
            let bound = frame.bound.iter().map(|(name, _)| *name);
            bound.chain(frame.locals.keys().copied()).chain(frame.own_name).collect::<Vec<_>>()
        };
        let mut names: Vec<_> = self.frames.iter().flat_map(of_frame).collect();
        sorting::sort(&mut names);
        names.dedup();
        names
    }
}

fn outer_variable(name: Name) -> Error {
    let message = format!(
        "`{0}` comes from outside this function, which cannot change it; pass it as `~{0}`",
        name.text
    );
    Error::new(message).at(name.span)
}

impl Place {
    /// The value stored here, which for `This` is none.
    #[inline(always)]
    pub fn peek(self, cx: &Interp) -> &Value {
        match (self, &cx.running) {
            (Place::Local(slot), _) => &cx.stack[cx.base + slot as usize],
            (Place::Global(slot), _) => &cx.globals.values[slot as usize],
            (Place::Captured(index), Some(closure)) => &closure.captured[index as usize],
            _ => const { &Value::Undefined },
        }
    }

    pub fn get(self, cx: &Interp) -> Value {
        match (self, &cx.running) {
            (Place::This, Some(closure)) => Value::Function(closure.clone()),
            _ => self.peek(cx).clone(),
        }
    }

    #[inline(always)]
    pub fn assign(self, value: Value, cx: &mut Interp) {
        if let (Place::Global(slot), Value::Object(_) | Value::Ring(_)) = (self, &value) {
            take_name(&value, &cx.globals.names[slot as usize]);
        }
        self.slot(cx).overwrite(value);
    }

    #[inline(always)]
    pub fn slot(self, cx: &mut Interp) -> &mut Value {
        match self {
            Place::Local(slot) => &mut cx.stack[cx.base + slot as usize],
            Place::Global(slot) => &mut cx.globals.values[slot as usize],
            Place::Captured(_) | Place::This => {
                unreachable!("only local and global variables are writable")
            }
        }
    }
}

impl Variable {
    #[inline(always)]
    pub fn read(&self, cx: &Interp) -> Result<Value> {
        match self.place.peek(cx) {
            Value::Undefined => self.read_fallback(cx),
            value => Ok(value.quick_clone()),
        }
    }

    /// Whether the name means its builtin, to which no package has added.
    #[inline(always)]
    pub fn is_plain_builtin(&self, cx: &Interp) -> bool {
        self.place != Place::This
            && !self.place.peek(cx).is_defined()
            && matches!(&cx.globals.values[self.fallback as usize], Value::Intrinsic(builtin) if builtin.users.is_empty())
    }

    fn read_fallback(&self, cx: &Interp) -> Result<Value> {
        match (self.place, &cx.globals.values[self.fallback as usize]) {
            (Place::This, _) => Ok(self.place.get(cx)),
            (_, Value::Undefined) => Err(self.unassigned(cx)),
            (_, builtin) => Ok(builtin.clone()),
        }
    }

    #[cold]
    pub fn unassigned(&self, cx: &Interp) -> Error {
        let name = &cx.globals.names[self.fallback as usize];
        let is_global = |&slot: &u32| cx.globals.values[slot as usize].is_defined();
        let message = match self.place {
            Place::Captured(_) if cx.globals.variables.get(name).is_some_and(is_global) => {
                format!(
                    "`{name}` had no value when this function was defined; declare it with `forward {name};`"
                )
            }
            Place::Local(_) => format!("the local variable `{name}` has not been assigned"),
            _ => cx.globals.unknown(name),
        };
        Error::new(message).at(self.span)
    }
}

/// Groups and fields print with the name of the first variable that holds them.
fn take_name(value: &Value, variable: &str) {
    match value {
        Value::Object(object) => object.take_name(variable),
        Value::Ring(ring) => ring.take_name(variable),
        _ => {}
    }
}
