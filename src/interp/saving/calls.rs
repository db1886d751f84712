//! Values that are written as what made them: functions, actions, maps, invariant rings and fields.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::interp::{Closure, Named, Object, Result, Value};

const WRITTEN_AS_CALLS: [&str; 4] = ["Action", "RngInvar", "FldInvar", "Map"];

struct Call {
    /// Keeps the address from being used again.
    result: Weak<dyn Object>,
    name: Rc<str>,
    arguments: Vec<Value>,
    named: Vec<(Rc<str>, Value)>,
}

thread_local! {
    /// By the address of the result.
    static CALLS: RefCell<FxHashMap<usize, Rc<Call>>> = RefCell::default();
}

fn address(object: &Rc<dyn Object>) -> usize {
    Rc::as_ptr(object).addr()
}

/// Remembers the call of a builtin that has just made `result`.
pub fn record_call(result: &Rc<dyn Object>, name: &Rc<str>, arguments: &[Value], named: &Named) {
    if Rc::strong_count(result) > 1 || !WRITTEN_AS_CALLS.contains(&result.type_name()) {
        return;
    }
    let call = Call {
        result: Rc::downgrade(result),
        name: name.clone(),
        arguments: arguments.to_vec(),
        named: named.entries.clone(),
    };
    CALLS.with_borrow_mut(|calls| {
        if calls.len() == calls.capacity() {
            calls.retain(|_, call| call.result.strong_count() > 0);
        }
        calls.insert(address(result), Rc::new(call));
    });
}

fn codes(values: &[Value]) -> Result<String> {
    Ok(values.iter().map(Value::to_code).collect::<Result<Vec<_>>>()?.join(", "))
}

pub fn call_code(object: &Rc<dyn Object>) -> Result<Option<String>> {
    let Some(call) = CALLS.with_borrow(|calls| calls.get(&address(object)).cloned()) else {
        return Ok(None);
    };
    if call.name.ends_with('>') {
        let ("hom<>", [domain, codomain, Value::List(images)]) = (&*call.name, &call.arguments[..])
        else {
            return Ok(None);
        };
        let (domain, codomain) = (domain.to_code()?, codomain.to_code()?);
        return Ok(Some(format!("hom<{domain} -> {codomain} | {}>", codes(images)?)));
    }
    let mut text = format!("{}({}", call.name, codes(&call.arguments)?);
    for (index, (name, value)) in call.named.iter().enumerate() {
        text += &format!("{} {name} := {}", if index == 0 { " :" } else { "," }, value.to_code()?);
    }
    Ok(Some(text + ")"))
}

/// The source of a function, with the values that it captured.
pub fn function_code(closure: &Closure) -> Result<Option<String>> {
    let code = &closure.code;
    let Some(span) = code.span else { return Ok(None) };
    let (keyword, rest) = (code.keyword(), span.of(&code.source.text));
    let mut text = match &code.name {
        _ if !rest.starts_with('(') => format!("{}<{rest}>", &keyword[..4]),
        // A definition may call itself by its name.
        Some(name) => format!("(function() {keyword} {name}{rest}; return {name}; end function)()"),
        None => format!("{keyword}{rest}"),
    };
    let captured = code.captured_names.iter().zip(&closure.captured);
    for (name, value) in captured.filter(|(_, value)| value.is_defined()) {
        text += &format!(" where {name} is {}", value.to_code()?);
    }
    Ok(Some(format!("({text})")))
}

/// The equality of values that have no other: they were made in the same way from the same values.
pub fn are_written_alike(a: &Value, b: &Value) -> bool {
    let is_call = |value: &Value| match value {
        Value::Object(object) => WRITTEN_AS_CALLS.contains(&object.type_name()),
        _ => matches!(value, Value::Function(_)),
    };
    is_call(a) && is_call(b) && matches!((a.to_code(), b.to_code()), (Ok(a), Ok(b)) if a == b)
}
