//! Magma's names of types, and which is a kind of which.

use std::fmt;
use std::hash::Hasher;

use super::{CollectionKind, Object, Result, Value, rings, user_types};
use crate::syntax::ast::TypeName;

/// Each general type, and the types directly below it. Every type that a program can name is here.
const KINDS: &[(&str, &str)] = &[
    (
        "Any",
        "BoolElt MonStgElt SeqEnum List Tup Rec RecFrmt Assoc Map Cat Err Program Set Rng RngElt Grp GrpElt Mtrx",
    ),
    (
        "Any",
        "Bool MonStg PowSeqEnum PowSetEnum PowSetIndx PowSetMulti SetCart PowStr ModTupRng ModMatRng AlgMat",
    ),
    (
        "Any",
        "Lat LatElt ModMPol ModMPolGrd ModCpx AlgChtrElt ModGrp ModCovar GrpRed InvarProg RngInvar FldInvar Action Cycles IO Infty ExtRe",
    ),
    ("Any", "RngDiffPolChain"),
    ("Rng", "RngDiffPol"),
    ("RngElt", "RngDiffPolElt"),
    // Scripts test for these types, of which we have no values.
    (
        "Any",
        "ECat Sch Crv CrvCon CrvEll CrvHyp CrvPln Prj Aff Pt PtEll PtHyp SetPt MapSch JacHyp Code Graph GrphUnd Process",
    ),
    ("Rng", "RngOrd RngLoc RngPad RngVal RngGal RngSerLaur RngFunOrd AlgQuat AlgAss AlgLie"),
    ("RngElt", "RngOrdElt RngLocElt RngPadElt RngSerLaurElt AlgQuatElt AlgAssElt AlgLieElt"),
    ("Fld", "FldAC FldFun FldFunG FldOrd FldPad FldLoc"),
    ("FldElt", "FldACElt FldFunElt FldFunGElt FldOrdElt FldPadElt"),
    ("Grp", "GrpFP GrpPC GrpLie GrpAuto GrpSLP"),
    ("GrpElt", "GrpFPElt GrpPCElt GrpLieElt"),
    ("Program", "UserProgram Intrinsic"),
    ("Set", "SetEnum SetIndx SetMulti"),
    ("Rng", "RngInt RngIntRes RngUPol RngMPol RngMPolRes RngUPolRes RngMPolLaur RngSer Fld"),
    ("RngSer", "RngSerPow"),
    ("Fld", "FldRat FldFin FldAlg FldFunRat FldRe FldCom"),
    ("FldAlg", "FldNum"),
    ("FldNum", "FldCyc FldQuad"),
    (
        "RngElt",
        "RngIntElt RngIntResElt RngUPolElt RngMPolElt RngMPolResElt RngUPolResElt RngMPolLaurElt RngSerElt FldElt",
    ),
    ("RngSerElt", "RngSerPowElt"),
    ("FldElt", "FldRatElt FldFinElt FldAlgElt FldFunRatElt FldReElt FldComElt"),
    ("FldAlgElt", "FldNumElt"),
    ("FldNumElt", "FldCycElt FldQuadElt"),
    ("Grp", "GrpPerm GrpMat GrpAb"),
    ("GrpElt", "GrpPermElt GrpMatElt GrpAbElt"),
    ("Mtrx", "AlgMatElt ModMatRngElt ModTupRngElt GrpMatElt"),
    ("ModMatRngElt", "ModMatFldElt"),
    ("ModTupRngElt", "ModTupFldElt"),
    ("ModTupRng", "ModTupFld"),
    ("ModMatRng", "ModMatFld"),
];

/// Whether the type `name` is `general` or a kind of it.
pub fn is_a(name: &str, general: &str) -> bool {
    let below =
        KINDS.iter().filter(|(above, _)| *above == general).flat_map(|(_, below)| below.split(' '));
    name == general
        || user_types::is_declared_a(name, general)
        || general == "Any"
        || general == "."
        || below.into_iter().any(|kind| is_a(name, kind))
}

/// A type, as a value.
pub struct Category(pub &'static str);

impl Category {
    pub(super) fn named(name: &str) -> Option<Category> {
        let mut names = KINDS.iter().flat_map(|(above, below)| below.split(' ').chain([*above]));
        names.find(|known| *known == name).or_else(|| user_types::declared(name)).map(Category)
    }
}

impl Object for Category {
    fn type_name(&self) -> &'static str {
        "Cat"
    }

    fn label() -> &'static str {
        "Type"
    }

    fn show(&self) -> String {
        self.0.into()
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(Some(self.show()))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(other.downcast::<Category>().map(|other| self.0 == other.0))
    }

    fn hash(&self, state: &mut dyn Hasher) {
        state.write(self.0.as_bytes());
    }

    fn index(&self, index: &Value) -> Result<Option<Value>> {
        let entries = Some(Box::new(TypePattern::of_type(index)?));
        Ok(Some(Value::object(TypePattern { name: self.0.into(), entries })))
    }
}

/// An extended type, such as `SeqEnum[RngIntElt]`: a value, or that of a parameter of an intrinsic.
#[derive(Clone, PartialEq)]
pub struct TypePattern {
    name: String,
    entries: Option<Box<TypePattern>>,
}

impl TypePattern {
    pub fn new(written: &TypeName) -> TypePattern {
        TypePattern {
            name: written.name.into(),
            entries: written.entries.as_deref().map(TypePattern::new).map(Box::new),
        }
    }

    pub fn of_value(value: &Value) -> TypePattern {
        let _level = value.descend();
        TypePattern {
            name: value.type_name().into(),
            entries: value.component().map(|part| Box::new(TypePattern::of_value(&part))),
        }
    }

    /// A plain or an extended type.
    pub fn of_type(kind: &Value) -> Result<TypePattern> {
        match kind.downcast::<TypePattern>() {
            Some(pattern) => Ok(pattern.clone()),
            None => Ok(TypePattern { name: kind.to::<&Category>()?.0.into(), entries: None }),
        }
    }

    pub fn is_kind_of(&self, other: &TypePattern) -> bool {
        is_a(&self.name, &other.name)
            && other
                .entries
                .as_ref()
                .is_none_or(|other| self.entries.as_ref().is_some_and(|own| own.is_kind_of(other)))
    }

    pub fn matches(&self, value: &Value) -> bool {
        let entries_match =
            |pattern: &TypePattern| value.component().is_none_or(|part| pattern.matches(&part));
        is_a(value.type_name(), &self.name) && self.entries.as_deref().is_none_or(entries_match)
    }
}

impl Object for TypePattern {
    fn type_name(&self) -> &'static str {
        "ECat"
    }

    fn label() -> &'static str {
        "ExtendedType"
    }

    fn show(&self) -> String {
        self.to_string()
    }

    fn code(&self) -> Result<Option<String>> {
        Ok(Some(self.show()))
    }

    fn equals(&self, other: &Value) -> Result<Option<bool>> {
        Ok(TypePattern::of_type(other).ok().map(|other| *self == other))
    }
}

impl fmt::Display for TypePattern {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.name)?;
        self.entries.iter().try_for_each(|entries| write!(f, "[{entries}]"))
    }
}

impl Value {
    pub fn type_name(&self) -> &'static str {
        use crate::arith::Ring;
        match self {
            Value::Undefined => "undefined",
            Value::Bool(_) => "BoolElt",
            Value::Int(_) => "RngIntElt",
            Value::Rational(_) => "FldRatElt",
            Value::Real(_) => "FldReElt",
            Value::String(_) => "MonStgElt",
            Value::Ring(ring) => rings::type_names(ring).0,
            Value::Element(element) => rings::type_names(&element.ring).1,
            Value::Matrix(matrix) if matrix.entries.is_square() => "AlgMatElt",
            Value::Matrix(matrix) if matrix.ring.is_field() => "ModMatFldElt",
            Value::Matrix(_) => "ModMatRngElt",
            Value::Vector(vector) if vector.ring.is_field() => "ModTupFldElt",
            Value::Vector(_) => "ModTupRngElt",
            Value::Sequence(_) => "SeqEnum",
            Value::Set(set) if set.kind() == CollectionKind::IndexedSet => "SetIndx",
            Value::Set(set) if set.kind() == CollectionKind::Multiset => "SetMulti",
            Value::Set(_) => "SetEnum",
            Value::List(_) => "List",
            Value::Tuple(_) => "Tup",
            Value::Record(_) => "Rec",
            Value::Associative(_) => "Assoc",
            Value::Cycles(_) => "Cycles",
            Value::Function(_) => "UserProgram",
            Value::Intrinsic(_) => "Intrinsic",
            Value::Object(object) => object.type_name(),
        }
    }

    pub(super) fn first_entry(&self) -> Option<Value> {
        match self {
            Value::Sequence(sequence) => sequence.get(0),
            Value::Set(set) => set.get(0).cloned(),
            _ => None,
        }
    }

    /// A value of the type in the brackets of the extended type: an entry, or the ring of coefficients.
    fn component(&self) -> Option<Value> {
        let coefficients = |ring: &crate::poly::AnyRing| {
            ring.base().filter(|_| ring.defining_polynomial().is_none()).map(Value::Ring)
        };
        let zero = |universe: &super::Parent| {
            universe.as_ring().and_then(|_| universe.coerce(&Value::int(0)).ok())
        };
        match self {
            Value::Ring(ring) => coefficients(ring),
            Value::Element(element) => coefficients(&element.ring),
            Value::Matrix(matrix) => Some(Value::Ring(matrix.ring.clone())),
            Value::Vector(vector) => Some(Value::Ring(vector.ring.clone())),
            Value::Sequence(sequence) => self.first_entry().or_else(|| zero(sequence.universe())),
            Value::Set(set) => self.first_entry().or_else(|| zero(set.universe())),
            _ => None,
        }
    }

    /// The type, with that of the entries: `SeqEnum[RngIntElt]`.
    pub fn extended_type(&self) -> String {
        match self.first_entry() {
            Some(entry) => format!("{}[{}]", self.type_name(), entry.extended_type()),
            None => self.type_name().into(),
        }
    }

    /// What kind of thing this is, for an error message.
    pub fn described(&self) -> String {
        let noun = match self {
            Value::Undefined => "an undefined value",
            Value::Bool(_) => "a boolean",
            Value::Int(_) => "an integer",
            Value::Rational(_) => "a rational number",
            Value::Real(_) => "a real number",
            Value::String(_) => "a string",
            Value::Ring(_) => "a ring",
            Value::Element(element) => return format!("an element of {}", element.ring.brief()),
            Value::Matrix(matrix) => {
                return format!(
                    "a {} by {} matrix",
                    matrix.entries.rows(),
                    matrix.entries.columns()
                );
            }
            Value::Vector(vector) => return format!("a vector of length {}", vector.entries.len()),
            Value::Sequence(_) | Value::Set(_) => {
                let noun = if matches!(self, Value::Set(_)) { "set" } else { "sequence" };
                return match self.first_entry() {
                    Some(entry) => format!("a {noun} of {}", entry.extended_type()),
                    None => format!("an empty {noun}"),
                };
            }
            Value::List(_) => "a list",
            Value::Tuple(_) => "a tuple",
            Value::Record(_) => "a record",
            Value::Associative(_) => "an associative array",
            Value::Cycles(_) => "a permutation without a group (write G!(1,2))",
            Value::Function(_) | Value::Intrinsic(_) => "a function",
            Value::Object(object) => return format!("a value of type {}", object.type_name()),
        };
        noun.into()
    }
}
