//! The `[[agent]]` tables, and the rules for names and slots.

use toml_edit::{Item, TableLike, Value};

use super::reader::{self, AGENT, Fields, Span};
use super::text::excerpt;
use super::{Agent, position};
use crate::limits;

const LONGEST_NAME: usize = 256;

/// The agents' tables with their spans, written as `[[agent]]` or as an inline list. `None` for anything else.
pub fn tables(item: &Item) -> Option<Vec<(&dyn TableLike, Span)>> {
    match item {
        Item::ArrayOfTables(tables) => Some(tables.iter().map(|table| (table as _, table.span())).collect()),
        _ => item.as_array()?.iter().map(|value| Some((value.as_inline_table()? as _, value.span()))).collect(),
    }
}

pub fn read(top: &Fields<'_>) -> Vec<Agent> {
    let reader = top.reader;
    let misshapen = || reader.refuse(top.key_span("agent"), format!("start each agent with {AGENT}, in two brackets"));
    let mut tables = top.item("agent").and_then(|item| tables(item).or_else(misshapen)).unwrap_or_default();
    if let Some((_, span)) = tables.get(limits::AGENTS) {
        reader.note(span.clone(), too_many());
        tables.truncate(limits::AGENTS);
    }
    let (mut agents, mut wanted, mut copies) = (Vec::<Agent>::new(), Vec::new(), 0);
    let mut outputs = Vec::new();
    for (table, span) in tables {
        let fields = reader.table(AGENT, Some(table));
        for key in ["name", "code"].into_iter().filter(|key| !table.contains_key(key)) {
            reader.note(span.clone(), format!("this agent has no `{key}`"));
        }
        let name = fields.text("name");
        if let Some(Err(message)) = name.map(|name| check_name(name, agents.iter().map(|agent| &*agent.name))) {
            reader.note(fields.span("name"), message);
        }
        let slot = fields.whole("slot", 1..=limits::AGENTS).map(|slot| slot - 1);
        if let Some(taken) = slot
            && let Some(holder) = wanted.iter().position(|other| *other == slot)
        {
            let message = format!("slot {} is taken by `{}`", taken + 1, excerpt(&agents[holder].name));
            reader.note(fields.span("slot"), message);
        }
        wanted.push(slot);
        outputs.push(fields.get(
            "output",
            &format!("a whole number from 1 to {}, or \"main\"", limits::OUTPUTS),
            output,
        ));

        let count = fields.whole("count", 1..=limits::COPIES).unwrap_or(1);
        let pool = fields.whole("pool", count..=limits::COPIES);
        let before = copies;
        copies += pool.unwrap_or(count);
        if before <= limits::COPIES && copies > limits::COPIES {
            let message = format!("this makes {copies} copies in all, past the limit of {}", limits::COPIES);
            reader.note(fields.span("pool").or(fields.span("count")).or(span.clone()), message);
        }
        let what = format!("a number of decibels up to {}, or -inf", limits::LOUDEST_DB);
        let volume = fields.get("volume", &what, |db| reader::number(db).filter(|db| *db <= limits::LOUDEST_DB.into()));
        agents.push(Agent {
            name: name.unwrap_or_default().to_owned(),
            place: reader.place(span),
            start: position::start(&fields),
            count,
            pool,
            slot: 0,
            output: None,
            volume: (volume.unwrap_or(0.0) as f32).max(limits::SILENT_DB),
            code: fields.code("code").unwrap_or_default(),
        });
    }
    for ((agent, slot), output) in agents.iter_mut().zip(slots(&wanted)).zip(outputs) {
        agent.slot = slot;
        agent.output = output.unwrap_or((slot < limits::OUTPUTS).then_some(slot));
    }
    agents
}

/// The value of `output`, if it is one.
fn output(value: &Value) -> Option<Option<usize>> {
    if value.as_str().is_some_and(|word| word.trim().eq_ignore_ascii_case("main")) {
        return Some(None);
    }
    let number = reader::number(value)?;
    (number.fract() == 0.0 && (1.0..=limits::OUTPUTS as f64).contains(&number)).then(|| Some(number as usize - 1))
}

/// Every agent's slot: the one it asks for, or else the first that is free.
pub fn slots(wanted: &[Option<usize>]) -> impl Iterator<Item = usize> {
    let mut free = (0..).filter(|slot| !wanted.contains(&Some(*slot)));
    wanted.iter().filter_map(move |slot| slot.or_else(|| free.next()))
}

pub fn check_name<'a>(name: &str, mut others: impl Iterator<Item = &'a str>) -> Result<(), String> {
    if name.trim().is_empty() {
        Err("an agent's name cannot be empty".to_owned())
    } else if name.chars().count() > LONGEST_NAME {
        Err(format!("this name is longer than the limit of {LONGEST_NAME} characters"))
    } else if name.eq_ignore_ascii_case("listener") {
        Err(format!("`{name}` is the listener's name: give the agent another"))
    } else if others.any(|other| other == name) {
        Err(format!("there is already an agent named `{}`", excerpt(name)))
    } else {
        Ok(())
    }
}

pub fn too_many() -> String {
    format!("this agent is past the limit of {} agents", limits::AGENTS)
}
