//! The outer layer of a saved state, which is the framework's JSON.
//!
//! The framework drops a state that it cannot parse, and the next save would then lose the piece. So such bytes are
//! put into a state that it can parse, from which the project takes them and later gives them back.

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{Plugin, PluginState};
use serde_json::{Value, json};
use wavefolk_core::engine::Controls;

use crate::host::Wavefolk;
use crate::host::state::{complete, effect_parameters, parameters};
use crate::project::{Project, damaged_fields, has_garbled_key, value_after};
use crate::variant::Variant;

/// No state that Wavefolk saves is near this size. It is the framework's own limit.
pub const MOST_BYTES: usize = 256 << 20;
const OPENING: &[u8] = b"{\"version\"";

/// Loads a state, and says whether it was one.
///
/// `bytes` are all that the host gave, and `json` is what follows their header. `is_framed` is false if that header
/// does not fit. `load` hands JSON to the framework.
pub fn load(project: &Project, bytes: &[u8], json: &[u8], is_framed: bool, load: impl FnOnce(&[u8]) -> bool) -> bool {
    let load = |state| serde_json::to_vec(&adapted(state, project.variant())).is_ok_and(|json| load(&json));
    if let Some(state) = whole(json).filter(|_| is_framed) {
        return load(state);
    }
    let text = String::from_utf8_lossy(json);
    let is_ours = OPENING.iter().zip(json).all(|(ours, theirs)| ours == theirs) && !json.is_empty()
        || ["\"params\"", "\"fields\"", "\"wavefolk\"", "\\\"scene\\\""].iter().any(|mark| text.contains(mark));
    if !is_ours {
        if !bytes.is_empty() {
            project.refuse_state(damaged_fields(bytes));
        }
        return false;
    }
    let readable = |id: String| {
        let value: ParamValue = serde_json::from_value(value_after(&text, &id)?).ok()?;
        Some((id, value))
    };
    let params = defaults().into_keys().filter_map(readable).collect();
    load(PluginState { version: Wavefolk::VERSION.into(), params, fields: damaged_fields(bytes) })
}

/// Every parameter that a state of any of the plugins can hold.
fn defaults() -> BTreeMap<String, ParamValue> {
    parameters(&Controls::default()).into_iter().chain(effect_parameters()).collect()
}

/// A state may come from another of the plugins. This gives it the effect's parameters, or takes them away.
fn adapted(mut state: PluginState, variant: Variant) -> PluginState {
    for (id, default) in effect_parameters() {
        if variant == Variant::Effect {
            state.params.entry(id).or_insert(default);
        } else {
            state.params.remove(&id);
        }
    }
    state
}

fn whole(json: &[u8]) -> Option<PluginState> {
    let found = serde_json::from_slice::<Value>(json).ok()?;
    let known = json!({ "version": "", "params": defaults(), "fields": {} });
    let clock = found["params"]["clock"]["string"].as_str();
    let is_known_clock = clock.is_none_or(|clock| ["host", "free"].contains(&clock));
    // A number too large for its parameter reads as infinite, which JSON could not hold when it is written again.
    let mut state: PluginState = serde_json::from_slice(json).ok()?;
    complete(&mut state);
    state.params.retain(|_, value| !matches!(value, ParamValue::F32(value) if !value.is_finite()));
    (is_known_clock && !has_garbled_key(&found, &known)).then_some(state)
}
