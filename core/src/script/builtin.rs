//! A built-in is one row: its name, signature, help and code. The compiler, completion, hover help and the reference
//! all read the same rows.

use super::call::{Call, Outcome, VARS};
use super::param::{Param, Presence};

/// The code of a built-in that needs the host's context.
pub type HostFn<C> = fn(&mut C, &mut Call<'_>) -> Outcome;
pub(super) type PureFn = fn(&mut Call<'_>) -> Outcome;

/// What a built-in gives. The number that its code returns counts only for `Number`, `Handle` and `Item`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gives {
    /// No value.
    Nothing,
    /// One number.
    Number,
    /// The numbers that it wrote with [`Call::push`].
    Ring,
    /// The pattern that it wrote.
    Pattern,
    /// A handle of this kind.
    Handle(&'static str),
    /// The handles that it wrote with [`Call::push`].
    Handles(&'static str),
    /// The handle that the method was called on, so that calls chain.
    Receiver,
    /// One element, of the kind that its `Items` arguments hold.
    Item,
    /// A ring of that kind.
    Items,
}

/// How a built-in is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `name`, which may hold one dot, as `heard.level` does.
    Variable {
        /// Whether a snippet can assign to it.
        writable: bool,
    },
    /// `name(a, b)`, or `a.name(b)`.
    Function,
    /// `handle.name(a, b)`, on a handle of this kind.
    Method(&'static str),
    /// `handle.name`.
    Property(&'static str),
    /// `call("name", a, b)`, in this call. No row has this form: it is for help on a written synth or effect.
    Named(&'static str),
}

/// All that is known of a built-in but its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Doc {
    /// Its usual name.
    pub name: &'static str,
    /// Its other names.
    pub aliases: &'static [&'static str],
    /// How it is written.
    pub form: Form,
    /// Without the receiver of a method.
    pub params: &'static [Param],
    /// What it gives.
    pub gives: Gives,
    /// Its heading in the reference.
    pub group: &'static str,
    /// One line.
    pub help: &'static str,
    /// A complete snippet.
    pub example: &'static str,
    /// Whether the prelude can call it as a statement, for every snippet.
    pub in_prelude: bool,
}

impl Doc {
    /// Its usual name, and then the others.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        std::iter::once(self.name).chain(self.aliases.iter().copied())
    }

    /// The kind of handle that a method or a property belongs to.
    pub fn receiver(&self) -> Option<&'static str> {
        match self.form {
            Form::Method(kind) | Form::Property(kind) => Some(kind),
            Form::Variable { .. } | Form::Function | Form::Named(_) => None,
        }
    }

    /// Such as `.time(length, offset?)` or `join(rings...)`.
    pub fn signature(&self) -> String {
        let dot = if self.receiver().is_some() { "." } else { "" };
        if matches!(self.form, Form::Variable { .. } | Form::Property(_)) {
            return format!("{dot}{}", self.name);
        }
        let params = self.params.iter().map(|param| match param.presence {
            Presence::Required => param.name.to_owned(),
            Presence::Optional => format!("{}?", param.name),
            Presence::Repeated => format!("{}...", param.name),
        });
        if let Form::Named(call) = self.form {
            return format!("{call}({:?}{})", self.name, String::from_iter(params.map(|param| format!(", {param}"))));
        }
        format!("{dot}{}({})", self.name, params.collect::<Vec<_>>().join(", "))
    }
}

/// What bounds the length of the ring that a function gives, so that room need not be kept for the longest there is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Length {
    Any,
    /// The length of its first argument.
    First,
    /// The value of its first argument.
    Count,
    /// The value of its second.
    SecondCount,
    /// The lengths of all its arguments together.
    All,
    /// The same as a packed pattern.
    Packed,
}

/// What a built-in does. `H` stands for code that needs the host's context.
#[derive(Clone, Copy)]
pub(super) enum Action<H> {
    Constant(f64),
    Slot(usize),
    Host { get: H, set: Option<H> },
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    Pure { code: PureFn, seeded: bool, length: Length },
}

impl<H> Action<H> {
    pub fn map<T>(self, mut convert: impl FnMut(H) -> T) -> Action<T> {
        match self {
            Self::Constant(value) => Action::Constant(value),
            Self::Slot(slot) => Action::Slot(slot),
            Self::Host { get, set } => Action::Host { get: convert(get), set: set.map(convert) },
            Self::Unary(code) => Action::Unary(code),
            Self::Binary(code) => Action::Binary(code),
            Self::Pure { code, seeded, length } => Action::Pure { code, seeded, length },
        }
    }
}

/// One row of the table, for snippets that run against a context `C`. Rows may share a name if their arguments differ
/// in number or kind.
pub struct Builtin<C, N: 'static = ()> {
    /// Its name, signature and help.
    pub doc: Doc,
    /// What the host must provide for a snippet that can reach this row.
    pub needs: &'static [N],
    pub(super) action: Action<HostFn<C>>,
}

impl<C, N> Builtin<C, N> {
    pub(super) const fn new(
        name: &'static str,
        form: Form,
        params: &'static [Param],
        gives: Gives,
        action: Action<HostFn<C>>,
    ) -> Self {
        let doc = Doc { name, aliases: &[], form, params, gives, group: "", help: "", example: "", in_prelude: false };
        Self { doc, needs: &[], action }
    }

    /// A number that snippets read from `vars[slot]`.
    pub const fn slot(name: &'static str, slot: usize) -> Self {
        assert!(slot < VARS);
        Self::new(name, Form::Variable { writable: false }, &[], Gives::Number, Action::Slot(slot))
    }

    /// A number that snippets read and write in `vars[slot]`. What they write is finite.
    pub const fn writable_slot(name: &'static str, slot: usize) -> Self {
        let mut row = Self::slot(name, slot);
        row.doc.form = Form::Variable { writable: true };
        row
    }

    /// A variable that is worked out each time it is read.
    pub const fn getter(name: &'static str, gives: Gives, get: HostFn<C>) -> Self {
        Self::new(name, Form::Variable { writable: false }, &[], gives, Action::Host { get, set: None })
    }

    /// A number that is read through `get` and written through `set`, which finds it in `call.number(0)`.
    pub const fn accessor(name: &'static str, get: HostFn<C>, set: HostFn<C>) -> Self {
        Self::new(name, Form::Variable { writable: true }, &[], Gives::Number, Action::Host { get, set: Some(set) })
    }

    /// A function, which also works as a method of its first argument.
    pub const fn function(name: &'static str, params: &'static [Param], gives: Gives, code: HostFn<C>) -> Self {
        Self::new(name, Form::Function, params, gives, Action::Host { get: code, set: None })
    }

    /// A method of the handles of `kind` that gives its receiver back.
    pub const fn method(kind: &'static str, name: &'static str, params: &'static [Param], code: HostFn<C>) -> Self {
        Self::new(name, Form::Method(kind), params, Gives::Receiver, Action::Host { get: code, set: None })
    }

    /// A number that belongs to the handles of `kind`.
    pub const fn property(kind: &'static str, name: &'static str, get: HostFn<C>) -> Self {
        Self::new(name, Form::Property(kind), &[], Gives::Number, Action::Host { get, set: None })
    }

    /// Gives it its group, its one line of help and its example.
    pub const fn doc(mut self, group: &'static str, help: &'static str, example: &'static str) -> Self {
        self.doc = Doc { group, help, example, ..self.doc };
        self
    }

    /// Says what the host must provide for it.
    pub const fn needs(mut self, needs: &'static [N]) -> Self {
        self.needs = needs;
        self
    }

    /// Lets the prelude call it as a statement.
    pub const fn for_prelude(mut self) -> Self {
        self.doc.in_prelude = true;
        self
    }

    /// Other names for it.
    pub const fn aliases(mut self, aliases: &'static [&'static str]) -> Self {
        self.doc.aliases = aliases;
        self
    }
}
