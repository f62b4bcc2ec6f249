//! Values as a person would write them.

use toml_edit::Value;

/// The value of one key.
#[derive(Clone, Debug, PartialEq)]
pub enum Scalar {
    /// `true` or `false`.
    Flag(bool),
    /// An integer.
    Whole(i64),
    /// A float.
    Number(f64),
    /// A string.
    Text(String),
}

impl Scalar {
    pub(super) fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Boolean(flag) => Some(Self::Flag(*flag.value())),
            Value::Integer(whole) => Some(Self::Whole(*whole.value())),
            Value::Float(number) => Some(Self::Number(*number.value())),
            Value::String(text) => Some(Self::Text(text.value().clone())),
            _ => None,
        }
    }
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Flag(flag) => flag.into(),
            Scalar::Whole(whole) => whole.into(),
            Scalar::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => (number as i64).into(),
            Scalar::Number(number) => number.into(),
            Scalar::Text(text) => text.into(),
        }
    }
}

macro_rules! scalars {
    ($($type:ty: |$value:ident| $scalar:expr;)*) => {$(
        impl From<$type> for Scalar {
            fn from($value: $type) -> Self {
                $scalar
            }
        }
    )*};
}

scalars! {
    bool: |flag| Self::Flag(flag);
    i32: |whole| Self::Whole(whole.into());
    i64: |whole| Self::Whole(whole);
    // TOML's integers are signed. A seed past their range is written as a negative one, and reads back the same.
    u64: |whole| Self::Whole(whole.cast_signed());
    usize: |whole| Self::Whole(whole as i64);
    f64: |number| Self::Number(number);
    // By way of its shortest decimal, so that 0.3 is not written as 0.30000001192092896.
    f32: |number| Self::Number(number.to_string().parse().unwrap_or(number.into()));
    &str: |text| Self::Text(text.to_owned());
    String: |text| Self::Text(text);
}

/// A snippet between `'''` lines, where it reads as typed, unless only escapes can carry it.
pub fn code(text: &str) -> Value {
    let is_plain = !text.contains("'''") && !text.contains(|c: char| c.is_control() && c != '\n' && c != '\t');
    let literal = (is_plain && text.contains('\n')).then(|| format!("'''\n{text}'''").parse().ok());
    literal.flatten().unwrap_or_else(|| text.into())
}

/// A path in a form that reads back exactly. `\t` and its kin would be taken for Windows separators.
pub fn path(text: &str) -> Value {
    let escape = |c: char| if c.is_control() || "\"\\".contains(c) { format!("\\u{:04x}", c as u32) } else { c.into() };
    let escaped =
        text.contains(char::is_control).then(|| format!("\"{}\"", String::from_iter(text.chars().map(escape))));
    escaped.and_then(|raw| raw.parse().ok()).unwrap_or_else(|| text.into())
}
