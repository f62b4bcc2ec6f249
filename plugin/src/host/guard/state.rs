//! The outer layer of a saved state, which is the framework's JSON.
//!
//! The framework drops a state that it cannot parse, and the next save would then lose the piece. So such bytes are
//! put into a state that it can parse, from which the project takes them and later gives them back.

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{Plugin, PluginState};
use serde_json::{Value, json};

use crate::host::Wavefolk;
use crate::host::state::defaults;
use crate::project::{Project, damaged_fields, has_garbled_key, value_after};

/// No state that Wavefolk saves is near this size. It is the framework's own limit.
pub const MOST_BYTES: usize = 256 << 20;
const OPENING: &[u8] = b"{\"version\"";

/// Loads a state, and says whether it was one.
///
/// `bytes` are all that the host gave, and `json` is what follows their header. `is_framed` is false if that header
/// does not fit. `load` hands JSON to the framework.
pub fn load(project: &Project, bytes: &[u8], json: &[u8], is_framed: bool, load: impl FnOnce(&[u8]) -> bool) -> bool {
    if is_framed && is_whole(json) {
        return load(json);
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
    let state = PluginState { version: Wavefolk::VERSION.into(), params, fields: damaged_fields(bytes) };
    serde_json::to_vec(&state).is_ok_and(|json| load(&json))
}

fn is_whole(json: &[u8]) -> bool {
    let Ok(found) = serde_json::from_slice::<Value>(json) else { return false };
    let known = json!({ "version": "", "params": defaults(), "fields": {} });
    let clock = found["params"]["clock"]["string"].as_str();
    let is_known_clock = clock.is_none_or(|clock| ["host", "free"].contains(&clock));
    is_known_clock && !has_garbled_key(&found, &known) && serde_json::from_slice::<PluginState>(json).is_ok()
}
