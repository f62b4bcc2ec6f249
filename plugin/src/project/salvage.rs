//! Reading what can still be read from a state that is cut short or garbled.

use std::collections::BTreeMap;

use serde_json::Value;
use wavefolk_core::scene::{Document, Scene};

/// Each attempt parses the whole scene so far, so their number is what bounds the time.
const MOST_ATTEMPTS: usize = 400;

/// Whether an object in `found` lacks a key of `known`, and has a stranger in its place that differs in a letter or two.
/// Such JSON parses, but its value would be lost with no word said. A key of a later version does not look like that.
pub fn has_garbled_key(found: &Value, known: &Value) -> bool {
    let (Some(found), Some(known)) = (found.as_object(), known.as_object()) else { return false };
    let resembles =
        |a: &str, b: &str| a.len() == b.len() && a.bytes().zip(b.bytes()).filter(|(a, b)| a != b).count() <= 2;
    known.iter().any(|(key, inner)| match found.get(key) {
        Some(value) => has_garbled_key(value, inner),
        None => found.keys().any(|stranger| !known.contains_key(stranger) && resembles(stranger, key)),
    })
}

/// The value of the first such key anywhere in a text, if that value is whole.
pub fn value_after(text: &str, key: &str) -> Option<Value> {
    serde_json::Deserializer::from_str(after(text, key)?).into_iter().next()?.ok()
}

fn after<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.split_once(&format!("\"{key}\":")).map(|(_, rest)| rest.trim_start())
}

/// Undoes one level of JSON's escapes. A broken escape stays as its letter, and a stray control character is a space.
pub fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        plain.extend(match character {
            '\\' => characters.next().map(|escape| match escape {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                other => other,
            }),
            _ => Some(character),
        });
    }
    plain.replace(|character: char| character.is_control() && !"\n\r\t".contains(character), " ")
}

/// The JSON string that `text` starts within, and what follows it. A quote ends it only where a string can end.
fn string(text: &str) -> (String, &str) {
    let mut escaped = false;
    for (at, character) in text.char_indices() {
        let rest = &text[at + character.len_utf8()..];
        if character == '"' && !escaped && (rest.starts_with(",\"") || rest.starts_with('}')) {
            return (unescape(&text[..at]), rest);
        }
        escaped = character == '\\' && !escaped;
    }
    (unescape(text), "")
}

/// The drafts in a damaged state, by their keys.
pub fn drafts(state: &str) -> BTreeMap<String, String> {
    let mut drafts = BTreeMap::new();
    let mut rest = after(state, "drafts").or(state.rfind("{\"agent/").map(|at| &state[at..])).unwrap_or_default();
    while let Some((key, value)) = rest.get(1..).and_then(|entry| entry.strip_prefix('"')?.split_once("\":\"")) {
        let (draft, later) = string(value);
        drafts.insert(unescape(key), draft);
        rest = if later.starts_with(',') { later } else { "" };
    }
    drafts
}

/// The scene in a damaged state, made to parse. It has an agent for each of `agents`, so that their drafts show.
pub fn scene(state: &str, agents: impl Iterator<Item = String>) -> Option<String> {
    let by_key = after(state, "scene").and_then(|rest| rest.get(1..));
    let by_content = || {
        let within = state.find("format = ").or(state.find("[[agent]]"))?;
        Some(&state[state[..within].rfind("\":\"").map_or(within, |at| at + 3)..])
    };
    let (text, _) = string(by_key.or_else(by_content)?);
    let (whole, broken) = if Scene::parse(&text).is_ok() { (text, Vec::new()) } else { sort_tables(&text) };
    let mut document = Document::parse(&whole).ok()?;
    for name in agents {
        // It is refused if the scene has it already.
        _ = document.add_agent(&name, "");
    }
    // Such code does not compile, so it is silent, but it can be read and copied in its tab.
    for table in broken {
        _ = document.add_agent(&document.free_name("recovered"), table);
    }
    Some(document.to_string())
}

/// A scene of the tables that parse or can be made to, and the text of the others.
fn sort_tables(text: &str) -> (String, Vec<&str>) {
    let mut whole = String::new();
    let mut broken = Vec::new();
    let mut attempts = 0..MOST_ATTEMPTS;
    for table in tables(text) {
        let closed = ["", "'''", "\"\"\"", "'", "\""].into_iter().map(|quote| format!("{table}{quote}\n"));
        let settings = table.split_inclusive('\n').take_while(|line| !line.contains("'''"));
        let without_a_line = settings.filter(|line| !line.contains(';')).map(|line| table.replacen(line, "", 1) + "\n");
        let mut scenes = closed.chain(without_a_line).zip(&mut attempts).map(|(mended, _)| format!("{whole}{mended}"));
        match scenes.find(|scene| Scene::parse(scene).is_ok()) {
            Some(scene) => whole = scene,
            None => broken.extend(Some(table).filter(|table| !table.trim().is_empty())),
        }
        if whole.is_empty() {
            whole = format!("format = {}\n", if table.contains("format = 2") { 2 } else { 1 });
        }
    }
    (whole, broken)
}

/// The keys at the top, and then each table with its header.
fn tables(text: &str) -> Vec<&str> {
    let is_header = |line: &str| {
        let name = line.trim_end().trim_start_matches('[').trim_end_matches(']');
        line.starts_with('[') && !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_lowercase())
    };
    let line_starts = text.match_indices('\n').map(|(at, _)| at + 1);
    let headers = line_starts.filter(|at| text[*at..].lines().next().is_some_and(is_header));
    let cuts = Vec::from_iter([0].into_iter().chain(headers).chain([text.len()]));
    cuts.windows(2).map(|pair| &text[pair[0]..pair[1]]).collect()
}
