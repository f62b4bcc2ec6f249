//! Host parameters, mutes, solos and MIDI learn. All that the audio thread reads of them is atomic.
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
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU16, AtomicU32, AtomicUsize};
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF32;
use nice_plug::prelude::{BoolParam, Param, ParamPtr, RemoteControlsPage};
use serde::{Deserialize, Serialize};
use wavefolk_core::engine::Controls;
use wavefolk_core::limits::{AGENTS, MACROS};

pub use control::Control;
pub(crate) use gestures::GestureQueue;
use parameter::Parameter;

use crate::variant::Variant;

/// The ID of the effect's bypass, which is the host's own switch.
pub const BYPASS_ID: &str = "bypass";

/// Hosts have little room for a value's text.
const PURPOSE_BYTES: usize = 40;
const NOT_HELD: f32 = f32::NAN;
const UNBOUND: u16 = u16::MAX;
const NOT_LEARNING: usize = usize::MAX;

/// A MIDI controller. Channels count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    /// From 0 to 15.
    pub channel: u8,
    /// From 0 to 127.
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
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    never_shed: bool,
}

impl SavedParams {
    /// The faders of a state in which the host's parameters, by their IDs, have the `stored` values.
    pub fn faders(&self, stored: impl Fn(&str) -> Option<f32>) -> Controls {
        let mut faders = Controls::default();
        for control in Control::all() {
            if let Some(value) = self.held.get(&control.id()).copied().or_else(|| stored(&control.id())) {
                control.write(&mut faders, control.clamp(value));
            }
        }
        faders
    }
}

struct Entry {
    /// The number by which hosts know the parameter.
    host_id: u32,
    parameter: Parameter,
    /// What the scene calls it.
    purpose: Arc<Mutex<String>>,
    held: Arc<AtomicF32>,
    /// The host has yet to hear of the held value.
    untold: AtomicBool,
    binding: AtomicU16,
}

/// The value of every control, with its mute, solo and MIDI binding.
pub(crate) struct Params {
    pub variant: Variant,
    entries: Vec<Entry>,
    /// Flipped after an edit, for hosts that mark their project as changed only when a parameter moves.
    edited: BoolParam,
    bypass: BoolParam,
    /// A bit for each of the stems' outputs that the host has connected.
    connected: AtomicU32,
    /// By slot.
    pub muted: [AtomicBool; AGENTS],
    /// By slot.
    pub soloed: [AtomicBool; AGENTS],
    /// For hosts that call a bounce real time. It is no parameter, so nothing can automate it.
    pub never_shed: AtomicBool,
    learning: AtomicUsize,
}

impl Params {
    /// `defaults` are what a host resets each parameter to.
    pub fn new(variant: Variant, defaults: &Controls) -> Self {
        let entry = |control: Control| {
            let held = Arc::new(AtomicF32::new(NOT_HELD));
            let let_go = held.clone();
            let purpose = Arc::<Mutex<String>>::default();
            let parameter = Parameter::new(control, control.read(defaults), purpose.clone(), move || {
                let_go.store(NOT_HELD, Relaxed)
            });
            Entry {
                host_id: control.host_id(),
                parameter,
                purpose,
                held,
                untold: false.into(),
                binding: UNBOUND.into(),
            }
        };
        Self {
            variant,
            entries: Control::with_mix().map(entry).collect(),
            edited: BoolParam::new("Edited", false).non_automatable().hide_in_generic_ui(),
            bypass: BoolParam::new("Bypass", false).make_bypass(),
            connected: u32::MAX.into(),
            muted: Default::default(),
            soloed: Default::default(),
            never_shed: false.into(),
            learning: NOT_LEARNING.into(),
        }
    }

    fn entry(&self, control: Control) -> &Entry {
        &self.entries[control.index()]
    }

    /// The controls that this plugin has.
    pub fn listed(&self) -> impl Iterator<Item = Control> + use<> {
        Control::all().chain((self.variant == Variant::Effect).then_some(Control::Mix))
    }

    /// A parameter's own name is fixed, so hosts are given the scene's name for a macro with its value: `0.45 (tone)`.
    pub fn name_macros<'a>(&self, name_of: impl Fn(usize) -> &'a str) {
        for index in 0..MACROS {
            let name = name_of(index);
            let name = name[..name.floor_char_boundary(PURPOSE_BYTES)].to_owned();
            _ = self.entry(Control::Macro(index)).purpose.lock().map(|mut purpose| *purpose = name);
        }
    }

    /// Whether the host has switched the effect out.
    pub fn is_bypassed(&self) -> bool {
        self.bypass.value()
    }

    /// Whether the host has connected one of the stems' outputs, from 0.
    pub fn is_connected(&self, output: usize) -> bool {
        output < self.variant.stems() && self.connected.load(Relaxed) >> output & 1 == 1
    }

    /// Takes a bit for each output.
    pub fn set_connected(&self, outputs: u32) {
        self.connected.store(outputs, Relaxed);
    }

    /// Each parameter's ID and address, which holds for as long as `self` stays where it is.
    pub fn parameters(&self) -> impl Iterator<Item = (String, ParamPtr)> {
        let controls = self.listed().map(|control| (control.id(), self.entry(control).parameter.pointer()));
        let bypass = (self.variant == Variant::Effect).then(|| (BYPASS_ID.into(), self.bypass.as_ptr()));
        controls.chain([("edited".into(), self.edited.as_ptr())]).chain(bypass)
    }

    /// Puts the control on a CLAP host's page of remote controls.
    pub fn add_to_page(&self, control: Control, page: &mut impl RemoteControlsPage) {
        match &self.entry(control).parameter {
            Parameter::Fader(fader) => page.add_param(fader),
            Parameter::Switch(switch) => page.add_param(switch),
        }
    }

    fn held(&self, control: Control) -> Option<f32> {
        Some(self.entry(control).held.load(Relaxed)).filter(|value| !value.is_nan())
    }

    /// The held value, or else the host's with its modulation.
    pub fn value(&self, control: Control) -> f32 {
        self.held(control).unwrap_or_else(|| control.clamp(self.entry(control).parameter.value()))
    }

    /// Overrides the host's value until the host next moves the parameter.
    pub fn hold(&self, control: Control, value: f32) {
        let value = control.clamp(value);
        if value != self.value(control) {
            self.entry(control).held.store(value, Relaxed);
            self.entry(control).untold.store(true, Relaxed);
        }
    }

    /// The control that hosts know by this number.
    pub fn with_host_id(&self, id: u32) -> Option<Control> {
        self.listed().find(|control| self.entry(*control).host_id == id)
    }

    /// Ends a held value when the host's automation says what the parameter already stores. The framework reports only
    /// changes, so a flat lane would otherwise never be obeyed.
    pub fn automated(&self, host_id: u32, position: f32) {
        if let Some(entry) = self.with_host_id(host_id).map(|control| self.entry(control))
            && (entry.parameter.stored_position() - position).abs() < 1e-6
        {
            entry.held.store(NOT_HELD, Relaxed);
        }
    }

    /// Where a fader stands for this value, from 0 to 1.
    pub fn position(&self, control: Control, value: f32) -> f32 {
        self.entry(control).parameter.position(control.clamp(value))
    }

    /// The value of a fader that stands here.
    pub fn value_at(&self, control: Control, position: f32) -> f32 {
        self.entry(control).parameter.value_at(position)
    }

    /// All values as the engine takes them, with solos turned into mutes.
    pub fn controls(&self) -> Controls {
        let (shedding, input_is_live) = (!self.never_shed.load(Relaxed), self.variant == Variant::Effect);
        let mut controls = Controls { shedding, input_is_live, ..Controls::default() };
        for control in Control::all() {
            control.write(&mut controls, self.value(control));
        }
        let solo = self.soloed.iter().any(|soloed| soloed.load(Relaxed));
        controls.muted =
            std::array::from_fn(|slot| self.muted[slot].load(Relaxed) || solo && !self.soloed[slot].load(Relaxed));
        controls
    }

    /// Makes a control wait for the next MIDI controller that moves.
    pub fn learn(&self, control: Option<Control>) {
        self.learning.store(control.map_or(NOT_LEARNING, Control::index), Relaxed);
    }

    /// The control that is waiting for a MIDI controller.
    pub fn learning(&self) -> Option<Control> {
        self.listed().nth(self.learning.load(Relaxed))
    }

    /// The MIDI controller that moves this control.
    pub fn binding(&self, control: Control) -> Option<Binding> {
        let packed = self.entry(control).binding.load(Relaxed);
        let [channel, number] = packed.to_be_bytes();
        (packed != UNBOUND).then_some(Binding { channel, number })
    }

    /// Sets or removes that controller.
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
        self.listed().any(|control| self.binding(control) == Some(binding))
    }

    /// Moves each control that is bound to this controller.
    pub fn turn(&self, binding: Binding, position: f32) {
        for control in self.listed().filter(|&control| self.binding(control) == Some(binding)) {
            self.hold(control, self.value_at(control, position));
        }
    }

    /// What the host does not save by itself.
    pub fn save(&self) -> SavedParams {
        let slots = |flags: &[AtomicBool]| (1..=AGENTS).filter(|slot| flags[slot - 1].load(Relaxed)).collect();
        SavedParams {
            held: self.listed().filter_map(|control| Some((control.id(), self.held(control)?))).collect(),
            learned: self.listed().filter_map(|control| Some((control.id(), self.binding(control)?))).collect(),
            muted: slots(&self.muted),
            soloed: slots(&self.soloed),
            never_shed: self.never_shed.load(Relaxed),
        }
    }

    /// The reverse of [`Params::save`].
    pub fn restore(&self, saved: &SavedParams) {
        for control in self.listed() {
            let held = saved.held.get(&control.id());
            self.entry(control).held.store(held.map_or(NOT_HELD, |&value| control.clamp(value)), Relaxed);
            self.entry(control).untold.store(held.is_some(), Relaxed);
            self.bind(control, saved.learned.get(&control.id()).copied());
        }
        self.never_shed.store(saved.never_shed, Relaxed);
        for slot in 0..AGENTS {
            self.muted[slot].store(saved.muted.contains(&(slot + 1)), Relaxed);
            self.soloed[slot].store(saved.soloed.contains(&(slot + 1)), Relaxed);
        }
    }
}
