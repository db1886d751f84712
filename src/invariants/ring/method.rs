//! The methods that the parameter `Al` can name.

use std::fmt;

use itertools::Itertools;

use crate::control::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Default,
    /// The ideal of the generators so far ends the search [Kin13].
    King,
    /// A minimal set among primary and irreducible secondary invariants [KS99].
    MinPrimSec,
    /// A localization from the extended Derksen ideal, and then unlocalizing [Kem16].
    Kemper,
    /// Traces up to Noether's bound [Ren02, Theorem 2.3].
    Noether,
    /// Module generators over an enclosing reflection group [Ren02, Algorithm 6].
    Renault,
    /// The degrees come from the Hilbert ideal [Der99].
    Derksen,
    /// Each degree comes from a Groebner basis [Bay03, Algorithm 1].
    Bayer,
}

impl Method {
    /// The method of this name, if it is the default or among the `known`.
    pub fn parse(name: &str, known: &[Method]) -> Result<Method> {
        let all = || [Method::Default].into_iter().chain(known.iter().copied());
        all().find(|method| method.to_string() == name).ok_or_else(|| {
            let list = all().map(|method| format!("\"{method}\"")).join(", ");
            Error::invalid(format!("Al must be one of {list} here, not \"{name}\""))
        })
    }

    pub fn or(self, other: Method) -> Method {
        if self == Method::Default { other } else { self }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
