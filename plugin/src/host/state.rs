//! The project behind the framework's parameters and saved state.

use std::collections::BTreeMap;

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::{ParamPtr, Params, PluginState};
use wavefolk_core::engine::Controls;

use crate::params::{BYPASS_ID, Control};
use crate::project::{Fields, Project};

// The derived implementation drops a field that is not valid JSON, and a damaged state has to come back whole.
// SAFETY: the pointers lead into the project's `Params`, which lives on the heap, unmoved, for as long as the project does.
unsafe impl Params for Project {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        self.params.parameters().map(|(id, pointer)| (id, pointer, String::new())).collect()
    }

    fn serialize_fields(&self) -> Fields {
        self.save_state()
    }

    fn deserialize_fields(&self, fields: &Fields) {
        self.load_state(fields);
    }
}

/// The parameters as the framework stores them.
pub fn parameters(controls: &Controls) -> BTreeMap<String, ParamValue> {
    let value = |control: Control| match control {
        Control::Clock => ParamValue::String(if controls.free_clock { "free" } else { "host" }.into()),
        _ => ParamValue::F32(control.read(controls)),
    };
    Control::all().map(|control| (control.id(), value(control))).collect()
}

/// The parameters that only the effect has, at their defaults.
pub fn effect_parameters() -> [(String, ParamValue); 2] {
    let mix = Control::Mix.read(&Controls::default());
    [(Control::Mix.id(), ParamValue::F32(mix)), (BYPASS_ID.into(), ParamValue::Bool(false))]
}

/// The framework takes any number, and leaves a parameter that the state lacks at whatever it was.
pub fn complete(state: &mut PluginState) {
    for (id, default) in parameters(&Controls::default()) {
        state.params.entry(id).or_insert(default);
    }
    for (id, value) in &mut state.params {
        if let (Some(control), ParamValue::F32(value)) = (Control::with_id(id), value) {
            *value = control.clamp(*value);
        }
    }
}
