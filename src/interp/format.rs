//! The formats of `printf` and `Sprintf`.

use super::{Result, Value, bail, ensure};

const MAX_WIDTH: usize = 1 << 20;

/// Knows `%o`, `%m`, `%O`, `%h` and `%%`, with a width that may be negative or `*`, and a precision.
pub fn format(template: &str, values: &[Value]) -> Result<String> {
    let mut values = values.iter();
    let mut next = || {
        values
            .next()
            .ok_or_else(|| super::Error::new("the format needs more values than it was given"))
    };
    let (mut text, mut rest) = (String::new(), template);
    while let Some((before, after)) = rest.split_once('%') {
        text += before;
        let (options, after) = after.split_at(
            after.find(|c| !matches!(c, '0'..='9' | '-' | '.' | '*')).unwrap_or(after.len()),
        );
        let (width, precision) = options
            .split_once('.')
            .map_or((options, None), |(width, digits)| (width, Some(digits)));
        let mut number = |digits: &str| -> Result<i64> {
            match digits {
                "" => Ok(0),
                "*" => next()?.to(),
                _ => digits.parse().or_else(|_| bail!("`%{options}` is not a width")),
            }
        };
        let (width, precision) = (number(width)?, precision.map(number).transpose()?);
        let largest = width.unsigned_abs().max(precision.unwrap_or(0).unsigned_abs());
        ensure!(largest <= MAX_WIDTH as u64, "this width is too large: the limit is {MAX_WIDTH}");
        let mut chars = after.chars();
        let piece = match chars.next() {
            Some('%') => "%".into(),
            Some('o' | 's') => match (next()?, precision) {
                (Value::Real(real), Some(digits)) => real.fixed(digits.max(0) as usize),
                (value, _) => value.to_string(),
            },
            Some('m') => next()?.to_code()?,
            Some('O') => next()?.at_level(next()?.to()?)?,
            Some('h') => format!("{:#x}", *next()?.to::<crate::arith::Integer>()?.to_big()),
            other => bail!(
                "`%{}` is not a format; use %o, %m, or %% for a percent sign",
                other.map(String::from).unwrap_or_default()
            ),
        };
        let padding =
            " ".repeat((width.unsigned_abs() as usize).saturating_sub(piece.chars().count()));
        text.extend(if width < 0 { [piece, padding] } else { [padding, piece] });
        rest = chars.as_str();
    }
    ensure!(next().is_err(), "the format takes fewer values than it was given");
    Ok(text + rest)
}
