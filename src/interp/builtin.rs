//! The declaration of a builtin, from which dispatch, argument errors and help all come.

use std::sync::OnceLock;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{Interp, Named, Result, Value};

/// Declares the builtins of one file, as `BUILTINS`.
///
/// ```text
/// builtins! { cx;
///     /// The help text.
///     #[example = "assert Gcd(4, 6) eq 2;"]
///     fn Gcd | GreatestCommonDivisor {
///         (a: &Integer, b: &Integer) => a.gcd(b);
///         (S: Vec<Integer>; Proof: bool = false) => gcd_of_all(&S, Proof, &cx.control)?;
///     }
/// }
/// ```
///
/// The first overload whose parameters accept the arguments runs; other files may add overloads of
/// the same name. A parameter's type is any [`FromValue`](super::FromValue), or `&mut Value` for
/// `~x`. Named parameters follow a semicolon, with their defaults. The result is any
/// [`IntoValue`](super::IntoValue), a tuple of them for several values, or `()` for none.
///
/// The constructor `sub<G | a, b>` is the builtin `"sub<>"`, called with `G` and then the list of
/// what follows the bar, which a last parameter of type [`Rest`](super::Rest) receives.
macro_rules! builtins {
    ($cx:ident; $(
        $(#[doc = $help:literal])+
        #[example = $example:literal]
        fn $($name:tt)|+ {$(
            ($($parameter:ident: $type:ty),* $(; $($option:ident: $option_type:ty = $default:expr),+)?)
                => $body:expr;
        )+}
    )*) => {
        #[allow(non_snake_case, unused_variables, unused_mut, unreachable_code)]
        #[allow(clippy::let_unit_value, clippy::diverging_sub_expression)]
        pub const BUILTINS: $crate::interp::Table = &[$($crate::interp::Builtin {
            names: &[$(stringify!($name)),+],
            help: concat!($($help),+),
            example: $example,
            overloads: &[$($crate::interp::Overload {
                parameters: &[$($crate::interp::Parameter::of::<$type>(stringify!($parameter))),*],
                options: &[$($((stringify!($option), stringify!($default))),+)?],
                run: |$cx, arguments, named| {
                    let mut arguments = arguments.iter_mut().enumerate();
                    $(let mut $parameter: $type = $crate::interp::Argument::next(&mut arguments)?;)*
                    $($(let $option: $option_type = match named.get(stringify!($option))? {
                        Some(value) => value,
                        None => $default,
                    };)+)?
                    let result = $body;
                    Ok($crate::interp::Returned::deliver(result, $cx))
                },
            }),+],
        }),*];
    };
}
pub(crate) use builtins;

/// The builtins of one file.
pub type Table = &'static [Builtin];

pub struct Builtin {
    /// The name and its synonyms, as written in the declaration.
    pub names: &'static [&'static str],
    pub help: &'static str,
    pub example: &'static str,
    pub overloads: &'static [Overload],
}

pub struct Overload {
    pub parameters: &'static [Parameter],
    /// The named parameters, with the Rust text of their defaults.
    pub options: &'static [(&'static str, &'static str)],
    pub run: fn(&mut Interp, &mut [Value], &Named) -> Result<Value>,
}

pub struct Parameter {
    name: &'static str,
    pub(super) describe: fn() -> String,
    pub(crate) accepts: fn(&Value) -> bool,
    pub(crate) by_reference: bool,
    pub(crate) takes_rest: bool,
}

impl Parameter {
    pub const fn of<'a, T: super::Argument<'a>>(name: &'static str) -> Self {
        Parameter {
            name,
            describe: T::expected,
            accepts: T::fits,
            by_reference: T::BY_REFERENCE,
            takes_rest: T::TAKES_REST,
        }
    }
}

impl Builtin {
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.names.iter().map(|name| name.trim_matches('"'))
    }

    /// The signatures, the meaning and the example.
    pub fn describe(&self, name: &str) -> String {
        let signatures = self.overloads.iter().map(|overload| overload.signature(name)).join("\n");
        let mut text =
            format!("{signatures}\n    {}\n    Example: {}", self.help.trim(), self.example);
        if self.names.len() > 1 {
            text += &format!(
                "\n    Also called: {}",
                self.names().filter(|other| *other != name).join(", ")
            );
        }
        text
    }
}

impl Overload {
    pub(super) fn is_variadic(&self) -> bool {
        self.parameters.last().is_some_and(|last| last.takes_rest)
    }

    pub fn signature(&self, name: &str) -> String {
        let constructor = name.strip_suffix("<>");
        let mut text = String::new();
        for (index, parameter) in self.parameters.iter().enumerate() {
            text += match index {
                0 => "",
                _ if constructor.is_some() && index + 1 == self.parameters.len() => " | ",
                _ => ", ",
            };
            text += &match parameter {
                Parameter { takes_rest: true, name, .. } => format!("{name}..."),
                Parameter { by_reference: true, name, describe, .. } => {
                    format!("~{name}::{}", describe())
                }
                Parameter { name, describe, .. } => format!("{name}::{}", describe()),
            };
        }
        if !self.options.is_empty() {
            let show = |&(option, default): &(&str, &str)| match default {
                "None" => option.to_owned(),
                _ if default.contains("::") || default.contains('!') => option.to_owned(),
                _ => format!("{option} := {default}"),
            };
            text += &format!(" : {}", self.options.iter().map(show).join(", "));
        }
        constructor.map_or_else(|| format!("{name}({text})"), |name| format!("{name}<{text}>"))
    }
}

/// All builtins, by topic and file. The declarations are constants, so start-up only indexes names.
pub struct Library {
    topics: &'static [&'static [Table]],
    index: OnceLock<FxHashMap<&'static str, Vec<&'static Builtin>>>,
}

impl Library {
    pub const fn new(topics: &'static [&'static [Table]]) -> Self {
        Library { topics, index: OnceLock::new() }
    }

    pub fn builtins(&self) -> impl Iterator<Item = &'static Builtin> + use<> {
        self.topics.iter().copied().flatten().copied().flatten()
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.builtins().flat_map(Builtin::names)
    }

    pub fn find(&self, name: &str) -> &[&'static Builtin] {
        let index = self.index.get_or_init(|| {
            let mut index = FxHashMap::<_, Vec<_>>::default();
            for builtin in self.builtins() {
                builtin.names().for_each(|name| index.entry(name).or_default().push(builtin));
            }
            index
        });
        index.get(name).map_or(&[], Vec::as_slice)
    }
}
