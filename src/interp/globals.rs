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
    pub library: &'static Library,
    /// While it is there, statements are compiled and not run.
    pub survey: Option<Box<super::survey::Survey>>,
}

impl Globals {
    pub fn new(library: &'static Library) -> Self {
        let (variables, intrinsics, forwarded) = Default::default();
        Globals {
            values: Vec::new(),
            names: Vec::new(),
            variables,
            intrinsics,
            forwarded,
            library,
            survey: None,
        }
    }

    /// A copy with all that a compiled function can read: intrinsics and forward declarations.
    pub fn for_functions(&self) -> Self {
        let mut values = vec![Value::Undefined; self.values.len()];
        for &slot in self.intrinsics.values().chain(&self.forwarded) {
            values[slot as usize] = self.values[slot as usize].clone();
        }
        Globals {
            values,
            names: self.names.clone(),
            intrinsics: self.intrinsics.clone(),
            forwarded: self.forwarded.clone(),
            ..Globals::new(self.library)
        }
    }

    /// The value in the slot of an intrinsic, if it has a slot.
    pub fn known_intrinsic(&self, name: &str) -> Option<&Value> {
        self.intrinsics.get(name).map(|&slot| &self.values[slot as usize])
    }

    /// The error for a name without a value.
    pub fn unknown(&self, name: &str) -> String {
        lacking(name)
            .unwrap_or_else(|| format!("`{name}` has not been assigned{}", self.suggestion(name)))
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

    pub fn known_variable(&self, name: &str) -> Option<Value> {
        Some(self.values[*self.variables.get(name)? as usize].clone()).filter(Value::is_defined)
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

/// Well-known names of Magma that are no builtins.
fn lacking_names() -> impl Iterator<Item = &'static str> {
    include_str!("lacking.txt")
        .lines()
        .filter(|line| !line.starts_with("//"))
        .flat_map(str::split_whitespace)
}

/// The error for such a name.
pub fn lacking(name: &str) -> Option<String> {
    lacking_names().any(|known| known == name).then(|| {
        format!("gordan does not have this part of Magma: `{}`", name.replace("<>", "<...>"))
    })
}
