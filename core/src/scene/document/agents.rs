//! Adding, removing and renaming agents, so that no other agent changes its volume parameter.

use toml_edit::{ArrayOfTables, Item, Table, TableLike};

use super::{Document, Section, put, refusal, unknown_agent, value};
use crate::limits;
use crate::problem::Problem;
use crate::scene::{agents, reader};

/// An agent that was taken out, with its settings and comments, for [`Document::restore_agent`].
#[derive(Clone, Debug)]
pub struct RemovedAgent {
    index: usize,
    table: Table,
}

impl RemovedAgent {
    /// The name that it had.
    pub fn name(&self) -> &str {
        name_of(&self.table)
    }
}

impl Document {
    /// The agents' names, in order.
    pub fn agents(&self) -> Vec<&str> {
        self.agent_tables().into_iter().map(name_of).collect()
    }

    /// `base`, or else the first of `base2`, `base3` and so on that no agent has.
    pub fn free_name(&self, base: &str) -> String {
        let taken = self.agents();
        let mut names = std::iter::once(base.to_owned()).chain((2..).map(|number| format!("{base}{number}")));
        names.find(|name| !taken.contains(&name.as_str())).unwrap_or_default()
    }

    /// Adds an agent at the end, where it gets the first free slot.
    pub fn add_agent(&mut self, name: &str, code: &str) -> Result<(), Problem> {
        self.check_room(name)?;
        self.agents_mut()?.push(Table::from_iter([("name", name.into()), ("code", value::code(code))]));
        Ok(())
    }

    /// Adds a copy of an agent of `source` at the end, with its settings and comments, on the first free slot.
    pub fn copy_agent(&mut self, source: &Self, name: &str, new_name: &str) -> Result<(), Problem> {
        self.check_room(new_name)?;
        let mut table = source.clone().remove_agent(name)?.table;
        table.set_position(None);
        table.remove("slot");
        put(&mut table, "name", new_name.into());
        self.agents_mut()?.push(table);
        Ok(())
    }

    /// Takes an agent out, and gives what is needed to put it back.
    pub fn remove_agent(&mut self, name: &str) -> Result<RemovedAgent, Problem> {
        let index = self.agent_index(name)?;
        self.pin_slots();
        Ok(RemovedAgent { index, table: self.agents_mut()?.remove(index) })
    }

    /// Puts an agent back where it was, on its old slot if that is still free.
    pub fn restore_agent(&mut self, removed: &RemovedAgent) -> Result<(), Problem> {
        self.check_room(removed.name())?;
        self.pin_slots();
        let mut table = removed.table.clone();
        if self.agent_tables().into_iter().any(|other| slot_of(other) == slot_of(&table)) {
            table.remove("slot");
        }
        let tables = self.agents_mut()?;
        // Tables are printed by position, and then by their order in the list.
        table.set_position(tables.get(removed.index).and_then(Table::position));
        tables.insert(removed.index.min(tables.len()), table);
        Ok(())
    }

    /// Fails if there is no such agent, or the new name will not do.
    pub fn rename_agent(&mut self, name: &str, new_name: &str) -> Result<(), Problem> {
        agents::check_name(new_name, self.agents().into_iter().filter(|other| *other != name)).map_err(refusal)?;
        self.set(Section::Agent(name), "name", new_name)
    }

    fn check_room(&self, name: &str) -> Result<(), Problem> {
        let others = self.agents();
        if others.len() >= limits::AGENTS {
            return Err(refusal(agents::too_many()));
        }
        agents::check_name(name, others.into_iter()).map_err(refusal)
    }

    /// Writes down the slots that agents have by their order alone.
    pub(super) fn pin_slots(&mut self) {
        let wanted = Vec::from_iter(self.agent_tables().into_iter().take(limits::AGENTS).map(slot_of));
        let Ok(tables) = self.agents_mut() else { return };
        for (table, slot) in tables.iter_mut().zip(agents::slots(&wanted)) {
            if !table.contains_key("slot") {
                put(table, "slot", (slot as i64 + 1).into());
                // The code stays last, where it is easiest to read.
                table.sort_values_by(|a, _, b, _| (a.get() == "code").cmp(&(b.get() == "code")));
            }
        }
    }

    pub(super) fn agent_index(&self, name: &str) -> Result<usize, Problem> {
        self.agents().iter().position(|other| *other == name).ok_or_else(|| unknown_agent(name))
    }

    pub(super) fn agent_tables(&self) -> Vec<&dyn TableLike> {
        self.tree.get("agent").and_then(agents::tables).into_iter().flatten().map(|(table, _)| table).collect()
    }

    /// Turns an inline list of agents into `[[agent]]` tables.
    pub(super) fn agents_mut(&mut self) -> Result<&mut ArrayOfTables, Problem> {
        if let Some(list) = self.tree.get("agent").and_then(Item::as_array)
            && let Some(tables) = list.iter().map(|agent| Some(agent.as_inline_table()?.clone().into_table())).collect()
        {
            self.tree.insert("agent", Item::ArrayOfTables(tables));
        }
        let item = self.tree.entry("agent").or_insert(ArrayOfTables::new().into());
        item.as_array_of_tables_mut().ok_or_else(|| refusal("start each agent with [[agent]]".to_owned()))
    }
}

fn name_of(table: &dyn TableLike) -> &str {
    table.get("name").and_then(Item::as_str).unwrap_or_default()
}

fn slot_of(table: &dyn TableLike) -> Option<usize> {
    (reader::number(table.get("slot")?.as_value()?)? as usize).checked_sub(1)
}
