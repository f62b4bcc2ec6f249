//! What the compiler is asked for.

/// What a function is given for one of its parameters.
#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    /// A number that never changes.
    Constant(f64),
    /// A name, for `read` or `output`.
    Text(String),
    /// A number that is asked for while it runs.
    Signal {
        /// Its bounds only decide how long delay lines are.
        low: f64,
        /// The same.
        high: f64,
    },
}

impl Argument {
    /// A signal of which nothing is known.
    pub const ANY: Self = Self::Signal { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// A note's frequency. A delay of one cycle is in tune down to the lowest that can be heard.
    pub const FREQ: Self = Self::Signal { low: 16.0, high: f64::INFINITY };
}

/// A function, and all that it depends on beside its names.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request<'a> {
    /// The snippet, whose functions come first.
    pub code: &'a str,
    /// Constants and functions.
    pub prelude: &'a str,
    /// Built-in functions, which come last and see only each other. An error in one of them is placed at the user's
    /// call of it, or else on line 0.
    pub library: &'a str,
    /// The function.
    pub name: &'a str,
    /// One for each of its parameters.
    pub arguments: &'a [Argument],
}

/// What a name in a function stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Named {
    /// In `read`.
    Sample,
    /// In `output`.
    Agent,
}

/// Turns a name into its number, or says why it cannot.
pub type Resolver<'a> = dyn FnMut(Named, &str) -> Result<usize, String> + Send + 'a;
