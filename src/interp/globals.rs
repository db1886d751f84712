//! The variables of the workspace, and the builtins behind them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Category, Intrinsic, Library, Value};

pub type Namespace = FxHashMap<Rc<str>, u32>;

/// Variables and intrinsics get separate slots, so that a user's name hides a builtin without
/// replacing it.
pub struct Globals {
    pub values: Vec<Value>,
    pub names: Vec<Rc<str>>,
    /// Swapped out while a package is read.
    pub variables: Namespace,
    intrinsics: Namespace,
    /// Variables declared `forward`: functions read them when called, not when defined.
    pub forwarded: FxHashSet<u32>,
    library: &'static Library,
}

impl Globals {
    pub fn new(library: &'static Library) -> Self {
        let (variables, intrinsics, forwarded) = Default::default();
        Globals { values: Vec::new(), names: Vec::new(), variables, intrinsics, forwarded, library }
    }

    fn add(&mut self, name: &str, value: Value) -> (Rc<str>, u32) {
        let name: Rc<str> = name.into();
        self.names.push(name.clone());
        self.values.push(value);
        (name, self.values.len() as u32 - 1)
    }

    pub fn variable_slot(&mut self, name: &str) -> u32 {
        if let Some(&slot) = self.variables.get(name) {
            return slot;
        }
        let (name, slot) = self.add(name, Value::Undefined);
        self.variables.insert(name, slot);
        slot
    }

    pub fn intrinsic_slot(&mut self, name: &str) -> u32 {
        if let Some(&slot) = self.intrinsics.get(name) {
            return slot;
        }
        let value = match self.library.find(name) {
            [] => Category::named(name).map_or(Value::Undefined, Value::object),
            builtins => Value::Intrinsic(Rc::new(Intrinsic {
                name: name.into(),
                builtins,
                users: Vec::new(),
            })),
        };
        let (name, slot) = self.add(name, value);
        self.intrinsics.insert(name, slot);
        slot
    }

    pub fn clear_variables(&mut self) {
        for &slot in self.variables.values() {
            self.values[slot as usize] = Value::Undefined;
        }
    }

    pub fn known_names(&self) -> impl Iterator<Item = &str> {
        let slots = self.variables.iter().chain(&self.intrinsics);
        let defined = slots.filter(|(_, slot)| self.values[**slot as usize].is_defined());
        defined.map(|(name, _)| &**name).chain(self.library.names().map(|name| -> &str { name }))
    }

    pub fn suggestion(&self, name: &str) -> String {
        suggestion(name, self.known_names())
    }
}

/// "; did you mean ...?" if one of `known` is close to `name`, and else nothing.
pub fn suggestion<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    if name.contains(['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹']) {
        return "; a superscript digit is part of a name, so write a power with `^`".into();
    }
    let lowered = name.to_lowercase();
    let near = known.filter(|other| *other != name && other.len().abs_diff(name.len()) <= 3);
    let scored = near.map(|other| (strsim::osa_distance(&lowered, &other.to_lowercase()), other));
    match scored.min() {
        Some((distance, other)) if distance <= (name.len() / 4).min(3) => {
            format!("; did you mean `{other}`?")
        }
        _ => String::new(),
    }
}
