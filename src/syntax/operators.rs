//! The binary operators, their spellings and how tightly they bind.

/// Binding strengths of the constructs that are not binary operators. Larger is tighter.
pub(super) mod level {
    pub const LOOSEST: u8 = 1;
    pub const NOT: u8 = 4;
    pub const NEGATION: u8 = 14;
    pub const PREFIX: u8 = 19;
}

macro_rules! operators {
    ($($level:literal: $($name:ident $text:literal),+;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($($name),+),+ }

        impl Op {
            pub fn from_text(text: &str) -> Option<Op> {
                match text { $($($text => Some(Op::$name),)+)+ _ => None }
            }

            pub fn text(self) -> &'static str {
                match self { $($(Op::$name => $text,)+)+ }
            }

            pub(super) fn level(self) -> u8 {
                match self { $($(Op::$name)|+ => $level,)+ }
            }
        }
    };
}

operators! {
    1: Repeat "^^";
    2: Or "or", Xor "xor";
    3: And "and";
    5: Eq "eq", Ne "ne", CmpEq "cmpeq", CmpNe "cmpne", Lt "lt", Le "le", Gt "gt", Ge "ge";
    6: In "in", NotIn "notin", Subset "subset", NotSubset "notsubset";
    7: Join "join";
    8: Diff "diff";
    9: SymDiff "sdiff";
    10: Meet "meet";
    11: Add "+", Sub "-";
    12: Mul "*", Div "/", Quo "div", Mod "mod";
    13: Cat "cat";
    15: Pow "^";
    16: Coerce "!";
    17: Image "@", Preimage "@@";
    18: Dot ".";
}

impl Op {
    pub fn groups_to_the_right(self) -> bool {
        matches!(self, Op::Pow | Op::Coerce)
    }
}
