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

#[cfg(test)]
mod tests {
    use itertools::iproduct;

    use crate::syntax::ast::{Expr, ExprKind};
    use crate::syntax::{expressions::expression, input::Input, tokenize};

    /// The table of docs/language.md, tightest first. A prefix is followed by `_`.
    const TABLE: &str = "assigned_ ~_ #_ &+_ &*_ &cat_ &and_ &or_ &meet_ &join_; .; @ @@; !; ^; \
        -_ +_; cat; * / div mod; + -; meet; sdiff; diff; join; in notin subset notsubset; \
        eq ne cmpeq cmpne lt le gt ge; not_; and; or xor; ^^; eval_";

    /// The prefix or else the binary operators, each with its row of the table.
    fn operators(prefixes: bool) -> Vec<(&'static str, usize)> {
        let rows = TABLE.split(';').enumerate();
        rows.flat_map(|(row, words)| words.split_whitespace().map(move |word| (word, row)))
            .filter(|(word, _)| word.ends_with('_') == prefixes)
            .map(|(word, row)| (word.trim_end_matches('_'), row))
            .collect()
    }

    fn shape(tree: &Expr) -> String {
        match &tree.kind {
            ExprKind::Name(text) | ExprKind::Integer(text) => text.to_string(),
            ExprKind::Prefix(prefix, operand) => format!("({prefix:?} {})", shape(operand)),
            ExprKind::Chain(first, links) if links[0].op.groups_to_the_right() => {
                let operands = [&**first].into_iter().chain(links.iter().map(|l| &l.operand));
                let join = |right, left| format!("({left} {:?} {right})", links[0].op);
                operands.map(shape).rev().reduce(join).unwrap()
            }
            ExprKind::Chain(first, links) => links.iter().fold(shape(first), |left, link| {
                format!("({left} {:?} {})", link.op, shape(&link.operand))
            }),
            other => panic!("{other:?}"),
        }
    }

    fn parsed(text: &str) -> String {
        let tokens = tokenize(text);
        match expression(Input::new(text, &tokens, None)) {
            Ok((rest, tree)) if rest.at_end() => shape(&tree),
            _ => panic!("`{text}` does not parse"),
        }
    }

    #[test]
    fn a_prefix_takes_in_what_binds_tighter() {
        for ((prefix, own), (op, row)) in iproduct!(operators(true), operators(false)) {
            let meant = match row < own {
                true => format!("{prefix} (a {op} b)"),
                false => format!("({prefix} a) {op} b"),
            };
            assert_eq!(parsed(&format!("{prefix} a {op} b")), parsed(&meant), "{meant}");
        }
    }

    #[test]
    fn a_prefix_takes_in_the_same_after_any_operator() {
        let binary = operators(false);
        for (&(first, before), (prefix, own), &(second, after), b) in
            iproduct!(&binary, operators(true), &binary, ["b", "1"])
        {
            let meant = if after < own {
                format!("a {first} ({prefix} ({b} {second} c))")
            } else if after < before || after == before && matches!(first, "^" | "!") {
                format!("a {first} (({prefix} {b}) {second} c)")
            } else {
                format!("(a {first} ({prefix} {b})) {second} c")
            };
            let text = format!("a {first} {prefix} {b} {second} c");
            assert_eq!(parsed(&text), parsed(&meant), "{meant}");
        }
    }

    #[test]
    fn a_prefix_takes_in_the_same_after_another() {
        let prefixes = operators(true);
        for (&(outer, wide), &(inner, own), (op, row)) in
            iproduct!(&prefixes, &prefixes, operators(false))
        {
            let meant = match (row < own, row < wide) {
                (true, _) => format!("{outer} ({inner} (a {op} b))"),
                (false, true) => format!("{outer} (({inner} a) {op} b)"),
                (false, false) => format!("({outer} ({inner} a)) {op} b"),
            };
            assert_eq!(parsed(&format!("{outer} {inner} a {op} b")), parsed(&meant), "{meant}");
        }
    }
}
