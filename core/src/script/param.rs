//! The parameters of a built-in.

/// What a parameter accepts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    /// One number.
    Number,
    /// A ring of numbers. A number counts as a ring of one.
    Ring,
    /// The same, or a ring of rings: see [`Call::rows`](super::Call::rows).
    Rings,
    /// A pattern of anything, or what can become one: a text, a number, or a ring over one whole note.
    Pattern,
    /// A text.
    Text,
    /// A ring of texts.
    Texts,
    /// A number, a ring of numbers or a text: see [`Call::value`](super::Call::value).
    Any,
    /// A text that the resolver turns into a number within this domain.
    Name(&'static str),
    /// A name, or a ring of names.
    Names(&'static str),
    /// A handle of this kind.
    Handle(&'static str),
    /// A ring of anything. All `Items`, `Item` and `Edited` arguments of one call hold the same kind.
    Items,
    /// One element of such a ring.
    Item,
    /// A ring of anything that the call changes in place. Only a first parameter can be one.
    Edited,
}

/// How many arguments a parameter takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    /// One.
    Required,
    /// One, or none.
    Optional,
    /// Any number of them, or none. Only a last parameter can repeat.
    Repeated,
}

/// One parameter of a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Param {
    /// As help and messages call it.
    pub name: &'static str,
    /// Empty for a plain number.
    pub unit: &'static str,
    /// What it accepts.
    pub takes: Takes,
    /// Whether it must be given.
    pub presence: Presence,
    /// What a pattern means to it.
    pub patterns: Patterns,
    /// For names: whether a word of a pattern may be a plain number too.
    pub(super) numbered: bool,
    /// Whether it takes a ring of the names of notes.
    pub(super) is_note: bool,
    /// Whether it takes minus infinity, which is `ftom(0)`, as an empty ring.
    pub(super) may_be_no_pitch: bool,
    /// The domain in which one constant word is looked up, before it is taken as a pattern.
    pub(super) or_name: Option<&'static str>,
}

/// What a parameter makes of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Patterns {
    /// It is given the pattern's value now.
    AsNumbers,
    /// The same, and a text is a pattern too.
    Now,
    /// It is given the pattern, for [`Call::pattern`](super::Call::pattern). A text is a pattern too, unless it is a name that it takes.
    UnlessName,
    /// The same, but every lone text is a pattern.
    Always,
}

impl Param {
    /// One that must be given, and has no unit.
    pub const fn new(name: &'static str, takes: Takes) -> Self {
        let patterns = if matches!(takes, Takes::Pattern) { Patterns::Always } else { Patterns::AsNumbers };
        let presence = Presence::Required;
        Self {
            name,
            unit: "",
            takes,
            presence,
            patterns,
            numbered: false,
            is_note: false,
            may_be_no_pitch: false,
            or_name: None,
        }
    }

    /// Takes patterns too. The parameters of a chain of methods do so unasked.
    pub const fn or_pattern(self) -> Self {
        Self { patterns: Patterns::UnlessName, ..self }
    }

    /// Takes the value now of a pattern, or of a text that is one.
    pub const fn or_pattern_now(self) -> Self {
        Self { patterns: Patterns::Now, ..self }
    }

    /// Takes every lone text as a pattern, even one that is a name.
    pub const fn always_pattern(self) -> Self {
        Self { patterns: Patterns::Always, ..self }
    }

    /// Lets a pattern of names hold plain numbers too.
    pub const fn or_numbered(self) -> Self {
        Self { numbered: true, ..self }
    }

    /// Takes a ring of the names of notes too.
    pub const fn or_note_names(self) -> Self {
        Self { is_note: true, ..self }
    }

    /// Takes one constant name of this domain too, as the number that it resolves to.
    pub const fn or_name_in(self, domain: &'static str) -> Self {
        Self { or_name: Some(domain), ..self }
    }

    /// Takes `ftom(0)` as an empty ring, and not as a fault.
    pub const fn or_no_pitch(self) -> Self {
        Self { may_be_no_pitch: true, ..self }
    }

    /// Whether it is a musical length, in whose patterns `1/4` is a quarter.
    pub(super) fn is_length(self) -> bool {
        self.unit == "whole notes"
    }

    /// One number.
    pub const fn number(name: &'static str, unit: &'static str) -> Self {
        Self { unit, ..Self::new(name, Takes::Number) }
    }

    /// A ring of numbers, or one.
    pub const fn ring(name: &'static str, unit: &'static str) -> Self {
        Self { unit, ..Self::new(name, Takes::Ring) }
    }

    /// A ring of numbers, or a ring of such rings.
    pub const fn rings(name: &'static str, unit: &'static str) -> Self {
        Self { unit, ..Self::new(name, Takes::Rings) }
    }

    /// One that can be left out.
    pub const fn optional(self) -> Self {
        Self { presence: Presence::Optional, ..self }
    }

    /// One that takes all further arguments.
    pub const fn repeated(self) -> Self {
        Self { presence: Presence::Repeated, ..self }
    }
}
