//! The parameters, as the editor works them.

use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::ParamSetter;
use wavefolk_core::engine::Controls;
use wavefolk_core::limits::AGENTS;
use wavefolk_core::scene::Scene;

use super::Project;
use super::data::{Dirty, DirtyHook};
use crate::params::{Binding, Control};

impl Project {
    /// What is heard, in the control's own unit.
    pub fn value(&self, control: Control) -> f32 {
        self.params.value(control)
    }

    /// Is heard at once. Unless the control is grabbed, the host gets a gesture of its own for it.
    pub fn set(&self, control: Control, value: f32) {
        self.data().gestures.set(&self.params, control, value);
    }

    /// Begins a gesture, which the host records as one move.
    pub fn grab(&self, control: Control) {
        self.data().gestures.grab(control);
    }

    /// Ends the gesture.
    pub fn release(&self, control: Control) {
        self.data().gestures.release(control);
    }

    /// Where a fader stands for this value, from 0 to 1.
    pub fn position(&self, control: Control, value: f32) -> f32 {
        self.params.position(control, value)
    }

    /// The value of a fader that stands here.
    pub fn value_at(&self, control: Control, position: f32) -> f32 {
        self.params.value_at(control, position)
    }

    /// By slot, from 0.
    pub fn muted(&self, slot: usize) -> bool {
        self.params.muted[slot].load(Relaxed)
    }

    /// A mute wins over a solo.
    pub fn set_muted(&self, slot: usize, on: bool) {
        self.params.muted[slot].store(on, Relaxed);
        self.data().changed();
    }

    /// By slot, from 0.
    pub fn soloed(&self, slot: usize) -> bool {
        self.params.soloed[slot].load(Relaxed)
    }

    /// While any slot is soloed, the others are silent.
    pub fn set_soloed(&self, slot: usize, on: bool) {
        self.params.soloed[slot].store(on, Relaxed);
        self.data().changed();
    }

    /// Binds the next MIDI controller that moves to this control.
    pub fn learn(&self, control: Option<Control>) {
        self.params.learn(control);
        self.data().changed();
    }

    /// The control that is waiting for a MIDI controller.
    pub fn learning(&self) -> Option<Control> {
        self.params.learning()
    }

    /// The MIDI controller that moves this control.
    pub fn binding(&self, control: Control) -> Option<Binding> {
        self.params.binding(control)
    }

    /// Forgets that controller.
    pub fn unbind(&self, control: Control) {
        self.params.bind(control, None);
        self.data().changed();
    }

    /// Passes on gestures, the values that a scene or a controller has set, and that the project has changed.
    pub fn tell_host(&self, host: &ParamSetter) {
        let mut data = self.data();
        let edited = data.dirty == Dirty::Due;
        if edited {
            data.dirty = Dirty::Told;
        }
        let tell = data.gestures.take_pending(&self.params, edited);
        drop(data);
        tell(host);
        if let Some(DirtyHook::UiThread(mark_dirty)) = self.host.dirty_hook.get().filter(|_| edited) {
            mark_dirty();
        }
    }

    /// Whether [`Project::tell_host`] has anything to say.
    pub(crate) fn has_news_for_host(&self) -> bool {
        let data = self.data();
        data.dirty == Dirty::Due || data.gestures.has_pending(&self.params)
    }

    fn clear_strip(&self, slot: usize) {
        self.params.muted[slot].store(false, Relaxed);
        self.params.soloed[slot].store(false, Relaxed);
    }

    /// For another scene. The master and the other global parameters belong to the track, and stay.
    pub(super) fn set_up_params(&self, faders: &Controls) {
        for control in Control::all().filter(|control| matches!(control, Control::Volume(_) | Control::Macro(_))) {
            self.params.hold(control, control.read(faders));
        }
        (0..AGENTS).for_each(|slot| self.clear_strip(slot));
    }

    pub(super) fn faders_are_at_start(&self, scene: &Scene) -> bool {
        let volumes = scene.agents.iter().map(|agent| (Control::Volume(agent.slot), agent.volume));
        let mut starts = volumes.chain((0..).map(Control::Macro).zip(scene.macros));
        starts.all(|(control, start)| (self.value(control) - start).abs() < 1e-3)
    }

    /// Moves the faders whose starting value an edit has changed, and those of new agents.
    pub(super) fn follow_starting_values(&self, old: &Scene, new: &Scene) {
        for slot in 0..AGENTS {
            let volume = |scene: &Scene| scene.agents.iter().find(|agent| agent.slot == slot).map(|agent| agent.volume);
            match volume(new) {
                None => self.clear_strip(slot),
                Some(start) if volume(old) != Some(start) => self.params.hold(Control::Volume(slot), start),
                Some(_) => {}
            }
        }
        for (index, (_, start)) in old.macros.iter().zip(new.macros).enumerate().filter(|(_, (old, new))| *old != new) {
            self.params.hold(Control::Macro(index), start);
        }
    }
}
