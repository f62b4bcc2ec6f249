//! The built-ins of one compile, by name, with the type of their context set aside.

use std::collections::HashMap;

use crate::script::builtin::{Action, Builtin, Doc, Form, Gives, HostFn};
use crate::script::param::{Param, Patterns, Presence, Takes};
use crate::script::standard;

pub struct Row {
    pub doc: Doc,
    /// Its place in the host's library. A standard row has none.
    pub number: Option<usize>,
    /// The host's code is an index into the program's list.
    pub action: Action<usize>,
}

impl Row {
    pub fn standard(row: &standard::Row) -> Self {
        Self {
            doc: row.doc,
            number: None,
            action: row.action.map(|_| unreachable!("the standard rows need no context")),
        }
    }

    pub fn is_variable(&self) -> bool {
        matches!(self.doc.form, Form::Variable { .. })
    }

    pub fn edits(&self) -> bool {
        self.doc.params.first().is_some_and(|param| param.takes == Takes::Edited)
    }

    /// Whether it takes this many arguments, with the receiver as one.
    pub fn takes_count(&self, count: usize) -> bool {
        let Some(count) = count.checked_sub(self.doc.receiver().is_some().into()) else { return false };
        let params = self.doc.params;
        let repeats = params.last().is_some_and(|last| last.presence == Presence::Repeated);
        count >= params.iter().filter(|param| param.presence == Presence::Required).count()
            && (repeats || count <= params.len())
    }

    /// The parameter of each argument, for a count that it takes.
    pub fn params(&self) -> impl Iterator<Item = Param> + use<> {
        let receiver = self.doc.receiver().map(|kind| Param::new(kind, Takes::Handle(kind)));
        let params = self.doc.params;
        // The calls of a chain, from the one that starts it on, take patterns unasked.
        let is_chained = matches!(self.doc.gives, Gives::Receiver | Gives::Handle(_));
        let params = params.iter().chain(params.last().into_iter().cycle()).map(move |&param| match param.takes {
            Takes::Ring | Takes::Rings | Takes::Names(_) if is_chained && param.patterns == Patterns::AsNumbers => {
                param.or_pattern()
            }
            Takes::Number if is_chained && receiver.is_some() => param.or_pattern_now(),
            _ => param,
        });
        receiver.into_iter().chain(params)
    }
}

pub struct Table {
    rows: Vec<Row>,
    by_name: HashMap<&'static str, Vec<usize>>,
}

impl Table {
    /// The table, and the host's code that its rows point into. The host's rows come before the standard ones.
    pub fn new<C, N>(library: &[&[Builtin<C, N>]]) -> (Self, Vec<HostFn<C>>) {
        let mut hosts = Vec::new();
        let mut list = |code| {
            hosts.push(code);
            hosts.len() - 1
        };
        let own = library.iter().copied().flatten().enumerate().map(|(number, row)| Row {
            doc: row.doc,
            number: Some(number),
            action: row.action.map(&mut list),
        });
        let rows: Vec<Row> = own.chain(standard::rows().map(Row::standard)).collect();
        let mut by_name: HashMap<_, Vec<usize>> = HashMap::new();
        for (index, row) in rows.iter().enumerate() {
            row.doc.names().for_each(|name| by_name.entry(name).or_default().push(index));
        }
        (Self { rows, by_name }, hosts)
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Row> + Clone + use<'a> {
        self.by_name.get(name).into_iter().flatten().map(|&index| &self.rows[index])
    }

    pub fn variable(&self, name: &str) -> Option<&Row> {
        self.named(name).find(|row| row.is_variable())
    }

    /// The variables named `root.something`.
    pub fn fields<'a>(&'a self, root: &'a str) -> impl Iterator<Item = &'static str> + 'a {
        let names = self.rows.iter().flat_map(|row| row.doc.names());
        names.filter(move |name| name.strip_prefix(root).is_some_and(|rest| rest.starts_with('.')))
    }
}
