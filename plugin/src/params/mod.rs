//! Host parameters, mutes, solos and MIDI learn. It is all atomics, so the audio thread may read it.
//!
//! A plugin can tell its host of a new parameter value only from an open editor. A value from anywhere else (a scene,
//! a MIDI controller, OSC) is therefore *held*: it applies at once and is saved with the project, and it lasts until
//! the host moves that parameter.

mod control;
mod gestures;
mod parameter;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicUsize};

use atomic_float::AtomicF32;
use nice_plug::prelude::{BoolParam, Param, ParamPtr, RemoteControlsPage};
use serde::{Deserialize, Serialize};
use wavefolk_core::engine::Controls;
use wavefolk_core::limits::AGENTS;

pub use control::Control;
pub(crate) use gestures::GestureQueue;
use parameter::Parameter;

const NOT_HELD: f32 = f32::NAN;
const UNBOUND: u16 = u16::MAX;
const NOT_LEARNING: usize = usize::MAX;

/// A MIDI controller. Channels count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub channel: u8,
    pub number: u8,
}

impl Binding {
    fn packed(self) -> u16 {
        u16::from_be_bytes([self.channel, self.number])
    }
}

/// What [`Params`] adds to a project, beside the parameters that the host saves. Slots count from 1.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct SavedParams {
    held: BTreeMap<String, f32>,
    learned: BTreeMap<String, Binding>,
    muted: Vec<usize>,
    soloed: Vec<usize>,
}

struct Entry {
    parameter: Parameter,
    held: Arc<AtomicF32>,
    /// The host has yet to hear of the held value.
    untold: AtomicBool,
    binding: AtomicU16,
}

/// The value of every control, with its mute, solo and MIDI binding.
pub(crate) struct Params {
    entries: Vec<Entry>,
    /// The framework cannot mark a project as changed, but a host does so when a parameter moves.
    /// Ardour heeds only those that can be automated.
    edited: BoolParam,
    pub muted: [AtomicBool; AGENTS],
    pub soloed: [AtomicBool; AGENTS],
    learning: AtomicUsize,
}

impl Params {
    pub fn new(defaults: &Controls) -> Self {
        let entry = |control: Control| {
            let held = Arc::new(AtomicF32::new(NOT_HELD));
            let let_go = held.clone();
            let parameter = Parameter::new(control, control.read(defaults), move || let_go.store(NOT_HELD, Relaxed));
            Entry { parameter, held, untold: false.into(), binding: UNBOUND.into() }
        };
        Self {
            entries: Control::all().map(entry).collect(),
            edited: BoolParam::new("Edited", false).hide_in_generic_ui(),
            muted: Default::default(),
            soloed: Default::default(),
            learning: NOT_LEARNING.into(),
        }
    }

    fn entry(&self, control: Control) -> &Entry {
        &self.entries[control.index()]
    }

    /// Each parameter's ID and address, which holds for as long as `self` stays where it is.
    pub fn parameters(&self) -> impl Iterator<Item = (String, ParamPtr)> {
        let controls = Control::all().map(|control| (control.id(), self.entry(control).parameter.pointer()));
        controls.chain([("edited".into(), self.edited.as_ptr())])
    }

    pub fn add_to_page(&self, control: Control, page: &mut impl RemoteControlsPage) {
        match &self.entry(control).parameter {
            Parameter::Fader(fader) => page.add_param(fader),
            Parameter::Switch(switch) => page.add_param(switch),
        }
    }

    fn held(&self, control: Control) -> Option<f32> {
        Some(self.entry(control).held.load(Relaxed)).filter(|value| !value.is_nan())
    }

    pub fn value(&self, control: Control) -> f32 {
        self.held(control).unwrap_or_else(|| control.clamp(self.entry(control).parameter.value()))
    }

    pub fn hold(&self, control: Control, value: f32) {
        let value = control.clamp(value);
        if value != self.value(control) {
            self.entry(control).held.store(value, Relaxed);
            self.entry(control).untold.store(true, Relaxed);
        }
    }

    pub fn position(&self, control: Control, value: f32) -> f32 {
        self.entry(control).parameter.position(control.clamp(value))
    }

    pub fn value_at(&self, control: Control, position: f32) -> f32 {
        self.entry(control).parameter.value_at(position)
    }

    pub fn controls(&self) -> Controls {
        let mut controls = Controls::default();
        for control in Control::all() {
            control.write(&mut controls, self.value(control));
        }
        let solo = self.soloed.iter().any(|soloed| soloed.load(Relaxed));
        controls.muted =
            std::array::from_fn(|slot| self.muted[slot].load(Relaxed) || solo && !self.soloed[slot].load(Relaxed));
        controls
    }

    pub fn learn(&self, control: Option<Control>) {
        self.learning.store(control.map_or(NOT_LEARNING, Control::index), Relaxed);
    }

    pub fn learning(&self) -> Option<Control> {
        Control::all().nth(self.learning.load(Relaxed))
    }

    pub fn binding(&self, control: Control) -> Option<Binding> {
        let packed = self.entry(control).binding.load(Relaxed);
        let [channel, number] = packed.to_be_bytes();
        (packed != UNBOUND).then_some(Binding { channel, number })
    }

    pub fn bind(&self, control: Control, binding: Option<Binding>) {
        self.entry(control).binding.store(binding.map_or(UNBOUND, Binding::packed), Relaxed);
    }

    /// Whether a controller moves a fader, which it does from now on if one was waiting to learn.
    pub fn answers_to(&self, binding: Binding) -> bool {
        // Numbers from 120 are channel modes such as All Notes Off, which hosts send by themselves.
        if binding.number < 120
            && let Some(control) = self.learning()
        {
            self.bind(control, Some(binding));
            self.learn(None);
        }
        Control::all().any(|control| self.binding(control) == Some(binding))
    }

    pub fn turn(&self, binding: Binding, position: f32) {
        for control in Control::all().filter(|&control| self.binding(control) == Some(binding)) {
            self.hold(control, self.value_at(control, position));
        }
    }

    pub fn save(&self) -> SavedParams {
        let slots = |flags: &[AtomicBool]| (1..=AGENTS).filter(|slot| flags[slot - 1].load(Relaxed)).collect();
        SavedParams {
            held: Control::all().filter_map(|control| Some((control.id(), self.held(control)?))).collect(),
            learned: Control::all().filter_map(|control| Some((control.id(), self.binding(control)?))).collect(),
            muted: slots(&self.muted),
            soloed: slots(&self.soloed),
        }
    }

    pub fn restore(&self, saved: &SavedParams) {
        for control in Control::all() {
            let held = saved.held.get(&control.id());
            self.entry(control).held.store(held.map_or(NOT_HELD, |&value| control.clamp(value)), Relaxed);
            self.entry(control).untold.store(held.is_some(), Relaxed);
            self.bind(control, saved.learned.get(&control.id()).copied());
        }
        for slot in 0..AGENTS {
            self.muted[slot].store(saved.muted.contains(&(slot + 1)), Relaxed);
            self.soloed[slot].store(saved.soloed.contains(&(slot + 1)), Relaxed);
        }
    }
}
