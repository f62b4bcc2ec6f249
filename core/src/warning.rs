//! Something that the user should know about playing code, which does not stop it.

#![warn(missing_docs)]

use std::fmt;

/// A warning that owns no memory, so the audio thread can raise it. The agent's name is put before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Warning {
    text: &'static str,
    numbers: [f64; 2],
    /// The number of the written function that it is about.
    function: Option<u32>,
}

impl Warning {
    /// Each `{}` in the text stands for one of the numbers given to [`Warning::with`].
    pub const fn new(text: &'static str) -> Self {
        Self { text, numbers: [0.0; 2], function: None }
    }

    /// With one or two numbers, which are shown to two decimals at most.
    pub fn with<const N: usize>(self, numbers: [f64; N]) -> Self {
        const { assert!(N <= 2) };
        Self { numbers: std::array::from_fn(|index| numbers.get(index).copied().unwrap_or(0.0)), ..self }
    }

    /// About the written function with this number, whose name is put before the text.
    pub fn about(self, function: usize) -> Self {
        Self { function: Some(function as u32), ..self }
    }

    /// The number of that function.
    pub fn function(&self) -> Option<usize> {
        self.function.map(|number| number as usize)
    }

    /// What tells one kind of warning from another.
    pub fn text(&self) -> &'static str {
        self.text
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts = self.text.split("{}");
        out.write_str(parts.next().unwrap_or_default())?;
        parts.zip(self.numbers).try_for_each(|(part, number)| write!(out, "{}{part}", (number * 100.0).round() / 100.0))
    }
}
