//! Records, associative arrays and caught errors.

use std::rc::Rc;

use itertools::Itertools;

use super::{CollectionKind, Object, Set, Value};
use crate::interp::globals::suggestion;
use crate::interp::{Category, Cause, Error, Parent, Result, bail, ensure, is_a};

/// The names of the fields, each with the type or the structure that it is limited to, if any.
pub struct RecordFormat {
    pub fields: Vec<(String, Option<Value>)>,
}

#[derive(Clone)]
pub struct Record {
    pub format: Rc<RecordFormat>,
    pub values: Vec<Value>,
}

/// The value of a key stands at the key's position.
#[derive(Clone)]
pub struct Associative {
    keys: Set,
    values: Vec<Value>,
    /// What a missing key reads as, if anything.
    default: Value,
}

/// What `catch` binds.
pub struct CaughtError {
    pub object: Value,
    is_raised: bool,
    position: String,
}

impl Object for RecordFormat {
    fn type_name(&self) -> &'static str {
        "RecFrmt"
    }

    fn show(&self) -> String {
        // The text of a ring with names is too long to be read by people.
        let short = |limit: &Value| limit.to_code().ok().filter(|code| !code.contains("SavedRing"));
        self.text(|limit| Ok(short(limit).unwrap_or_else(|| limit.brief()))).unwrap_or_default()
    }

    fn code(&self) -> Result<Option<String>> {
        self.text(Value::to_code).map(Some)
    }
}

impl RecordFormat {
    pub(in crate::interp) fn text(
        &self,
        write: impl Fn(&Value) -> Result<String>,
    ) -> Result<String> {
        let field = |(name, limit): &(String, Option<Value>)| match limit {
            Some(limit) => Ok(format!("{name}: {}", write(limit)?)),
            None => Ok(name.clone()),
        };
        let fields = self.fields.iter().map(field).collect::<Result<Vec<_>>>()?;
        Ok(format!("recformat<{}>", fields.iter().join(", ")))
    }
}

impl Record {
    pub fn new(format: Rc<RecordFormat>) -> Record {
        Record { values: vec![Value::Undefined; format.fields.len()], format }
    }

    /// The fields that have a value, by name.
    pub fn assigned(&self) -> impl Iterator<Item = (&str, &Value)> {
        let names = self.format.fields.iter().map(|(name, _)| name.as_str());
        names.zip(&self.values).filter(|(_, value)| value.is_defined())
    }

    pub fn position(&self, name: &str) -> Result<usize> {
        let names = || self.format.fields.iter().map(|(field, _)| field.as_str());
        let Some(position) = names().position(|field| field == name) else {
            bail!("this record has no field `{name}`{}", suggestion(name, names()))
        };
        Ok(position)
    }

    pub fn set(&mut self, name: &str, mut value: Value) -> Result<()> {
        let position = self.position(name)?;
        if let (Some(limit), true) = (&self.format.fields[position].1, value.is_defined()) {
            match limit.downcast::<Category>() {
                Some(kind) => {
                    ensure!(
                        is_a(value.type_name(), kind.0),
                        "the field `{name}` holds a {}, not {}",
                        kind.0,
                        value.described()
                    );
                }
                None => value = limit.coerce(&value)?,
            }
        }
        self.values[position] = value;
        Ok(())
    }
}

impl Associative {
    pub fn new(universe: Parent, default: Value) -> Associative {
        Associative { keys: Set::empty(CollectionKind::Set, universe), values: Vec::new(), default }
    }

    pub fn keys(&self) -> &Set {
        &self.keys
    }

    pub fn get(&self, key: &Value) -> Result<Option<&Value>> {
        Ok(self.keys.position(key)?.map(|position| &self.values[position]))
    }

    pub(in crate::interp) fn get_mut(&mut self, key: &Value) -> Result<Option<&mut Value>> {
        Ok(self.keys.position(key)?.map(|position| &mut self.values[position]))
    }

    pub fn get_or_default(&self, key: &Value) -> Result<Value> {
        let value = self.get(key)?.unwrap_or(&self.default);
        ensure!(
            value.is_defined(),
            "the associative array has no value at the key {}",
            key.brief()
        );
        Ok(value.clone())
    }

    /// The values, in the order in which the keys print.
    pub fn values(&self) -> Result<Vec<Value>> {
        self.keys.ordered().into_iter().map(|(key, _)| self.get_or_default(key)).collect()
    }

    /// An undefined value removes the key.
    pub fn set(&mut self, key: &Value, value: Value) -> Result<()> {
        match (self.keys.position(key)?, value.is_defined()) {
            (Some(position), true) => self.values[position] = value,
            (Some(position), false) => {
                self.keys.exclude(key)?;
                self.values.swap_remove(position);
            }
            (None, true) if self.keys.universe().holds(key) => {
                self.keys.include(key.clone(), 1)?;
                self.values.push(value);
            }
            (None, true) => {
                // Keys that a wider universe identifies would lose their values.
                let (wider, key) = self.keys.universe().widened_for(key)?;
                if let Some(wider) = wider {
                    let mut keys = self.keys.clone();
                    keys.change_universe(wider)?;
                    ensure!(
                        keys.distinct() == self.values.len(),
                        "this key would make other keys of the array equal"
                    );
                    self.keys = keys;
                }
                match self.keys.position(&key)? {
                    Some(position) => self.values[position] = value,
                    None => self.keys.include(key, 1).map(|()| self.values.push(value))?,
                }
            }
            (None, false) => {}
        }
        Ok(())
    }
}

impl CaughtError {
    pub fn new(error: &Error) -> CaughtError {
        let (object, is_raised) = match error.cause() {
            Cause::Raised(object) => (object.clone(), true),
            _ => (Value::string(error.message()), false),
        };
        let place = error.places().first();
        let position =
            place.map(|(source, span)| format!("{}:{}", source.name, source.position(*span).line));
        CaughtError { object, is_raised, position: position.unwrap_or_default() }
    }

    pub fn with_object(object: Value) -> CaughtError {
        CaughtError { object, is_raised: true, position: String::new() }
    }
}

impl Object for CaughtError {
    fn type_name(&self) -> &'static str {
        "Err"
    }

    fn show(&self) -> String {
        self.object.to_string()
    }

    fn attribute(&self, name: &str) -> Result<Option<Value>> {
        Ok(match name {
            "Object" => Some(self.object.clone()),
            "Type" => Some(Value::string(if self.is_raised { "ErrUser" } else { "Err" })),
            "Position" | "Traceback" => Some(Value::string(self.position.clone())),
            _ => None,
        })
    }
}
