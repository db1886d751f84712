//! The types that programs declare, and their objects.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::callbacks::{call_back, printed_by};
use super::{Category, Interp, Object, Result, Side, Value, bail, ensure, is_a};
use crate::arith::Integer;
use crate::syntax::Op;

struct Declaration {
    elements: Option<String>,
    above: Vec<String>,
}

thread_local! {
    /// Each workspace has a thread of its own. A name is leaked once, as those of our own types are static.
    static DECLARED: RefCell<FxHashMap<&'static str, Declaration>> = RefCell::default();
}

pub(super) fn declared(name: &str) -> Option<&'static str> {
    DECLARED.with_borrow(|types| types.get_key_value(name).map(|(name, _)| *name))
}

pub(super) fn is_declared_a(name: &str, general: &str) -> bool {
    DECLARED.with_borrow(|types| {
        types.get(name).is_some_and(|own| own.above.iter().any(|above| is_a(above, general)))
    })
}

/// The type of the elements of a declared type of structure.
pub fn declared_elements(name: &str) -> Option<Category> {
    DECLARED.with_borrow(|types| Category::named(types.get(name)?.elements.as_ref()?))
}

/// It holds attributes, and its behaviour comes from intrinsics. Copies are the same object.
pub struct UserObject {
    kind: &'static str,
    this: Weak<UserObject>,
    pub(super) attributes: RefCell<FxHashMap<String, Value>>,
}

impl Interp {
    pub(super) fn declare_type(
        &mut self,
        name: &str,
        elements: Option<String>,
        above: Vec<String>,
    ) -> Result<()> {
        let slot = self.globals.intrinsic_slot(name) as usize;
        ensure!(
            declared(name).is_some() || !self.globals.values[slot].is_defined(),
            "`{name}` is already the name of a type or an intrinsic"
        );
        ensure!(
            !above.iter().any(|above| is_a(above, name)),
            "the type `{name}` cannot be a kind of itself"
        );
        if let Some(own) =
            elements.as_deref().filter(|&own| own != name && Category::named(own).is_none())
        {
            self.declare_type(own, None, Vec::new())?;
        }
        let name = declared(name).unwrap_or_else(|| name.to_owned().leak());
        DECLARED.with_borrow_mut(|types| types.insert(name, Declaration { elements, above }));
        self.globals.values[slot] = Value::object(Category(name));
        self.callbacks.are_wanted = true;
        self.note_intrinsic(slot);
        Ok(())
    }

    pub fn new_object(&mut self, kind: &Category) -> Result<Value> {
        ensure!(declared(kind.0).is_some(), "{} is not a type from `declare type`", kind.0);
        self.share_intrinsics();
        Ok(Value::Object(Rc::new_cyclic(|this| UserObject {
            kind: kind.0,
            this: this.clone(),
            attributes: RefCell::default(),
        })))
    }
}

impl UserObject {
    fn value(&self) -> Value {
        Value::Object(self.this.upgrade().expect("the object is alive"))
    }

    /// Another object with the same attributes.
    pub fn duplicate(&self) -> Value {
        Value::Object(Rc::new_cyclic(|this| UserObject {
            kind: self.kind,
            this: this.clone(),
            attributes: self.attributes.clone(),
        }))
    }
}

impl Value {
    /// The text at a print level. Only an object of a declared type tells Minimal and Maximal from Default.
    pub fn at_level(&self, level: &str) -> Result<String> {
        let text = match level {
            "Magma" => return self.to_code(),
            "Minimal" | "Maximal" if self.downcast::<UserObject>().is_some() => {
                printed_by("Print", &[self.clone(), Value::string(level)])?
            }
            _ => None,
        };
        Ok(text.unwrap_or_else(|| self.to_string()))
    }
}

fn first(name: &str, arguments: &[Value]) -> Result<Option<Value>> {
    Ok(call_back(name, arguments)?.and_then(|values| values.into_iter().next()))
}

impl Object for UserObject {
    fn type_name(&self) -> &'static str {
        self.kind
    }

    fn label() -> &'static str {
        "Object"
    }

    fn show(&self) -> String {
        let print = |arguments: &[Value]| {
            printed_by("Print", arguments).unwrap_or_else(|error| error.abort())
        };
        let text =
            print(&[self.value()]).or_else(|| print(&[self.value(), Value::string("Default")]));
        text.unwrap_or_else(|| format!("An object of type {}", self.kind))
    }

    fn code(&self) -> Result<Option<String>> {
        printed_by("Print", &[self.value(), Value::string("Magma")])
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        first("eq", &[self.value(), other.clone()])?.map(|equal| equal.to()).transpose()
    }

    fn hash(&self, mut state: &mut dyn Hasher) {
        first("Hash", &[self.value()]).unwrap_or_else(|error| error.abort()).hash(&mut state);
    }

    fn parent(&self) -> Option<Value> {
        first("Parent", &[self.value()]).unwrap_or_else(|error| error.abort())
    }

    fn count(&self) -> Result<Option<Integer>> {
        first("#", &[self.value()])?.map(|count| count.to()).transpose()
    }

    fn contains(&self, value: &Value) -> Result<Option<bool>> {
        first("in", &[value.clone(), self.value()])?.map(|found| found.to()).transpose()
    }

    fn coerce(&self, this: &Value, value: &Value) -> Result<Option<Value>> {
        match call_back("IsCoercible", &[this.clone(), value.clone()])?.as_deref() {
            Some([Value::Bool(true), image, ..]) => Ok(Some(image.clone())),
            Some([_, Value::String(reason), ..]) => bail!("{reason}"),
            _ => Ok(None),
        }
    }

    fn negate(&self) -> Result<Option<Value>> {
        first("-", &[self.value()])
    }

    fn binary(&self, op: Op, side: Side, other: &Value) -> Result<Option<Value>> {
        first(
            op.text(),
            &if side == Side::Left {
                [self.value(), other.clone()]
            } else {
                [other.clone(), self.value()]
            },
        )
    }

    fn apply(&self, _: &mut Interp, value: &Value) -> Result<Option<Value>> {
        first("@", &[value.clone(), self.value()])
    }
}
