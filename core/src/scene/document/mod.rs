//! Edits to a scene's text that leave its comments and layout alone.

mod agents;
mod room;
mod samples;
mod terrain;
mod value;

use std::fmt;

use toml_edit::{Array, DocumentMut, Item, Table, TableLike, Value};

pub use agents::RemovedAgent;
pub use value::Scalar;

use super::syntax;
use super::text::excerpt;
use crate::problem::{Owner, Place, Problem};

/// A scene's text, open for editing. It has to be TOML, but need not be a valid scene.
#[derive(Clone, Debug)]
pub struct Document {
    tree: DocumentMut,
}

/// A table of a scene.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section<'a> {
    /// The keys before any table.
    Top,
    /// `[world]`
    World,
    /// `[terrain]`
    Terrain,
    /// `[samples]`
    Samples,
    /// `[law]`
    Law,
    /// `[room]`
    Room,
    /// `[listener]`
    Listener,
    /// The `[[agent]]` with this name.
    Agent(&'a str),
}

impl Section<'_> {
    /// The table's key, where it has one to itself.
    fn key(self) -> Option<&'static str> {
        match self {
            Self::World => Some("world"),
            Self::Terrain => Some("terrain"),
            Self::Samples => Some("samples"),
            Self::Law => Some("law"),
            Self::Room => Some("room"),
            Self::Listener => Some("listener"),
            Self::Top | Self::Agent(_) => None,
        }
    }
}

impl Document {
    /// Fails only if the text is not TOML.
    pub fn parse(text: &str) -> Result<Self, Problem> {
        Ok(Self { tree: syntax::parse(text)?.into_mut() })
    }

    /// The value of a key, if it is written.
    pub fn get(&self, section: Section<'_>, key: &str) -> Option<Scalar> {
        Scalar::of(self.table(section)?.get(key)?.as_value()?)
    }

    /// Adds the table and the key if need be. Fails when there is no such agent.
    pub fn set(&mut self, section: Section<'_>, key: &str, value: impl Into<Scalar>) -> Result<(), Problem> {
        if matches!(section, Section::Agent(_)) && key == "slot" {
            self.pin_slots();
        }
        put(self.table_mut(section)?, key, value.into().into());
        Ok(())
    }

    /// Takes a key out, so that its default holds. Says whether it was there.
    pub fn remove(&mut self, section: Section<'_>, key: &str) -> bool {
        self.table(section).is_some_and(|table| table.contains_key(key))
            && self.table_mut(section).is_ok_and(|table| table.remove(key).is_some())
    }

    /// `None` where the scene has no such snippet. The terrain's is its `code` or its `heap`.
    pub fn code(&self, owner: &Owner) -> Option<&str> {
        let (section, key) = self.home(owner);
        self.table(section)?.get(key)?.as_str()
    }

    /// Code for a terrain of another kind becomes its source. Fails when there is no such agent.
    pub fn set_code(&mut self, owner: &Owner, code: &str) -> Result<(), Problem> {
        match self.home(owner) {
            _ if self.code(owner) == Some(code) => {}
            (Section::Terrain, key) => self.set_source(Some((key, value::code(code))))?,
            (section, key) => put(self.table_mut(section)?, key, value::code(code)),
        }
        Ok(())
    }

    /// Zeros at the end are left out.
    pub fn set_macros(&mut self, macros: &[f32]) {
        let used = macros.iter().rposition(|value| *value != 0.0).map_or(0, |last| last + 1);
        if used > 0 || self.tree.contains_key("macros") {
            let list = Array::from_iter(macros[..used].iter().map(|value| Value::from(Scalar::from(*value))));
            put(self.tree.as_table_mut(), "macros", list.into());
        }
    }

    fn home<'a>(&self, owner: &'a Owner) -> (Section<'a>, &'static str) {
        match owner {
            Owner::Prelude => (Section::Top, "prelude"),
            Owner::Listener => (Section::Listener, "code"),
            Owner::Terrain if self.get(Section::Terrain, "heap").is_some() => (Section::Terrain, "heap"),
            Owner::Terrain => (Section::Terrain, "code"),
            Owner::Agent(name) => (Section::Agent(name), "code"),
        }
    }

    fn table(&self, section: Section<'_>) -> Option<&dyn TableLike> {
        match (section, section.key()) {
            (Section::Agent(name), _) => Some(self.agent_tables()[self.agent_index(name).ok()?]),
            (_, Some(key)) => self.tree.get(key)?.as_table_like(),
            (_, None) => Some(self.tree.as_table()),
        }
    }

    fn table_mut(&mut self, section: Section<'_>) -> Result<&mut dyn TableLike, Problem> {
        match (section, section.key()) {
            (Section::Agent(name), _) => {
                let index = self.agent_index(name)?;
                Ok(self.agents_mut()?.get_mut(index).ok_or_else(|| unknown_agent(name))?)
            }
            (_, Some(key)) => {
                // A new table goes above the agents, as people write it.
                let mut table = Table::new();
                let agents = self.tree.get("agent").and_then(Item::as_array_of_tables);
                table.set_position(agents.and_then(|agents| Some(agents.get(0)?.position()? - 1)));
                let item = self.tree.entry(key).or_insert(table.into());
                item.as_table_like_mut().ok_or_else(|| refusal(format!("`{key}` is not a table: write [{key}]")))
            }
            (_, None) => Ok(self.tree.as_table_mut()),
        }
    }
}

impl fmt::Display for Document {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.fmt(out)
    }
}

/// Sets a value, and keeps the comments above and beside the old one.
fn put(table: &mut dyn TableLike, key: &str, mut value: Value) {
    if let Some(old) = table.get_mut(key).and_then(Item::as_value_mut) {
        *value.decor_mut() = old.decor().clone();
        *old = value;
    } else {
        value.decor_mut().clear();
        table.insert(key, value.into());
    }
}

fn refusal(message: String) -> Problem {
    Problem::new(Place::START, message)
}

fn unknown_agent(name: &str) -> Problem {
    refusal(format!("there is no agent named `{}`", excerpt(name)))
}
