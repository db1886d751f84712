//! Strings.

use crate::builtins::prelude::*;
use crate::interp::{format, position};

fn parse_integer(text: &str, base: u32) -> Result<Integer> {
    ensure!((2..=36).contains(&base), "the base must lie between 2 and 36");
    let parsed = num_bigint::BigInt::parse_bytes(text.trim().as_bytes(), base)
        .filter(|_| !text.contains('_'));
    parsed.map_or_else(
        || bail!("{} is not an integer", Value::string(text).brief()),
        |n| Ok(n.into()),
    )
}

/// As in Magma, a separator at the very end is followed by no field.
fn split<'a>(text: &'a str, separators: &str, keeps_empty: bool) -> Vec<&'a str> {
    text.split_terminator(|c| separators.contains(c))
        .filter(|field| keeps_empty || !field.is_empty())
        .collect()
}

fn find(text: &str, part: &str) -> usize {
    text.find(part).map_or(0, |at| text[..at].chars().count() + 1)
}

builtins! { cx;
    /// The text that `print` shows. The level "Magma" gives text that `eval` reads back.
    #[example = "assert Sprint([1, 2]) eq \"[ 1, 2 ]\";"]
    fn Sprint {
        (x: &Value) => x.to_string();
        (x: &Value, level: &str) => x.at_level(level).blame(0)?;
    }

    /// The text that `printf` shows: %o is a value, %m one that `eval` reads back, and %5o or %-5o
    /// one padded on the left or the right.
    #[example = "assert Sprintf(\"%3o|%m\", 7, \"a\") eq \"  7|\\\"a\\\"\";"]
    fn Sprintf {
        (template: &str, values: Rest) => format(template, values.0).blame(0)?;
    }

    /// The digits of n, in base 10 or in the given base.
    #[example = "assert IntegerToString(255, 16) eq \"FF\";"]
    fn IntegerToString {
        (n: &Integer) => n.to_string();
        (n: &Integer, base: u32) => {
            ensure!((2..=36).contains(&base), "the base must lie between 2 and 36");
            n.to_big().to_str_radix(base).to_uppercase()
        };
    }

    /// The integer with these digits, in base 10 or in the given base.
    #[example = "assert StringToInteger(\"-17\") eq -17 and StringToInteger(\"ff\", 16) eq 255;"]
    fn StringToInteger {
        (s: &str) => parse_integer(s, 10).blame(0)?;
        (s: &str, base: u32) => parse_integer(s, base)?;
    }

    /// The integers in a string, where blanks separate them.
    #[example = "assert StringToIntegerSequence(\"1 -2\") eq [1, -2];"]
    fn StringToIntegerSequence {
        (s: &str) => s.split_whitespace().map(|word| parse_integer(word, 10)).collect::<Result<Vec<_>>>().blame(0)?;
    }

    /// The Unicode number of the first character.
    #[example = "assert StringToCode(\"A\") eq 65;"]
    fn StringToCode {
        (s: &str) => s.chars().next().map(u32::from).ok_or_else(|| Error::new("the string is empty"))?;
    }

    /// The character with this Unicode number.
    #[example = "assert CodeToString(65) eq \"A\";"]
    fn CodeToString {
        (n: u32) => char::from_u32(n).map(String::from).ok_or_else(|| Error::new(format!("no character has the number {n}")))?;
    }

    /// The characters, each as a string.
    #[example = "assert Eltseq(\"ab\") eq [\"a\", \"b\"];"]
    fn ElementToSequence | Eltseq {
        (s: &str) => s.chars().map(String::from).collect::<Vec<_>>();
        (S: Vec<Value>) => S;
    }

    /// The part of s that starts at position i and has at most n characters.
    #[example = "assert Substring(\"gordan\", 2, 3) eq \"ord\";"]
    fn Substring {
        (s: &str, i: &Value, n: usize) => s.chars().skip(position(i, s.chars().count() + 1).blame(1)?).take(n).collect::<String>();
    }

    /// The first position at which t occurs in s, or 0.
    #[example = "assert Position(\"gordan\", \"da\") eq 4;"]
    fn Index | Position {
        (s: &str, t: &str) => find(s, t);
    }

    /// The lines of s, or its fields between any of the given characters.
    #[example = "assert Split(\"a,b;;c\", \",;\") eq [\"a\", \"b\", \"c\"];"]
    fn Split {
        (s: &str; IncludeEmpty: bool = false) => split(s, "\n", IncludeEmpty);
        (s: &str, separators: &str; IncludeEmpty: bool = false) => split(s, separators, IncludeEmpty);
    }

    /// The strings one after another, with the separator between them.
    #[example = "assert Join([\"a\", \"b\"], \", \") eq \"a, b\";"]
    fn Join {
        (S: Vec<&str>, separator: &str) => {
            cx.control.reserve(S.iter().map(|s| (s.len() + separator.len()) as f64).sum(), "this string")?;
            S.join(separator)
        };
    }

    /// s with every occurrence of `old` replaced by `new`.
    #[example = "assert SubstituteString(\"x^2\", \"^\", \"**\") eq \"x**2\";"]
    fn SubstituteString {
        (s: &str, old: &str, new: &str) => {
            cx.control.reserve(s.matches(old).count() as f64 * new.len() as f64, "this string")?;
            s.replace(old, new)
        };
    }

    /// s in capitals.
    #[example = "assert StringToUpper(\"Gl\") eq \"GL\";"]
    fn StringToUpper {
        (s: &str) => s.to_uppercase();
    }

    /// s in small letters.
    #[example = "assert StringToLower(\"Gl\") eq \"gl\";"]
    fn StringToLower {
        (s: &str) => s.to_lowercase();
    }

    /// Whether a regular expression matches part of a string; if so the first match, and the parts in
    /// parentheses.
    #[example = "ok, all, parts := Regexp(\"([a-z]+)([0-9]+)\", \"(ab12)\"); assert ok and all eq \"ab12\" and parts eq [\"ab\", \"12\"];"]
    fn Regexp {
        (pattern: &str, text: &str) => {
            let pattern = regex_lite::Regex::new(pattern).map_err(|error| Error::new(format!("this is not a regular expression: {error}"))).blame(0)?;
            let found = pattern.captures(text);
            let parts = found.as_ref().map(|found| found.iter().skip(1).flatten().map(|part| part.as_str().to_owned()).collect::<Vec<_>>());
            (found.is_some(), found.as_ref().map(|found| found[0].to_owned()), parts)
        };
    }
}
