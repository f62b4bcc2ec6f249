//! The desk, as the editor works it.

use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::ParamSetter;
use wavefolk_core::engine::Controls;
use wavefolk_core::limits::AGENTS;
use wavefolk_core::scene::Scene;

use super::session::Mark;
use super::{Binding, Control, Studio};

impl Studio {
    pub fn value(&self, control: Control) -> f32 {
        self.desk.value(control)
    }

    /// Is heard at once. Unless the control is grabbed, the host gets a gesture of its own for it.
    pub fn set(&self, control: Control, value: f32) {
        self.session().hand.set(&self.desk, control, value);
    }

    pub fn grab(&self, control: Control) {
        self.session().hand.grab(control);
    }

    pub fn release(&self, control: Control) {
        self.session().hand.release(control);
    }

    /// Where a fader stands for this value, from 0 to 1.
    pub fn position(&self, control: Control, value: f32) -> f32 {
        self.desk.position(control, value)
    }

    pub fn value_at(&self, control: Control, position: f32) -> f32 {
        self.desk.value_at(control, position)
    }

    pub fn muted(&self, slot: usize) -> bool {
        self.desk.muted[slot].load(Relaxed)
    }

    pub fn set_muted(&self, slot: usize, on: bool) {
        self.desk.muted[slot].store(on, Relaxed);
        self.session().changed();
    }

    pub fn soloed(&self, slot: usize) -> bool {
        self.desk.soloed[slot].load(Relaxed)
    }

    pub fn set_soloed(&self, slot: usize, on: bool) {
        self.desk.soloed[slot].store(on, Relaxed);
        self.session().changed();
    }

    /// Binds the next MIDI controller that moves to this control.
    pub fn learn(&self, control: Option<Control>) {
        self.desk.learn(control);
        self.session().changed();
    }

    pub fn learning(&self) -> Option<Control> {
        self.desk.learning()
    }

    pub fn binding(&self, control: Control) -> Option<Binding> {
        self.desk.binding(control)
    }

    pub fn unbind(&self, control: Control) {
        self.desk.bind(control, None);
        self.session().changed();
    }

    /// Passes on gestures, the values that a scene or a controller has set, and that the project has changed.
    pub fn tell_host(&self, host: &ParamSetter) {
        let mut session = self.session();
        let edited = session.mark == Mark::Due;
        if edited {
            session.mark = Mark::Told;
        }
        let tell = session.hand.news(&self.desk, edited);
        drop(session);
        tell(host);
    }

    fn clear_strip(&self, slot: usize) {
        self.desk.muted[slot].store(false, Relaxed);
        self.desk.soloed[slot].store(false, Relaxed);
    }

    /// For another scene. The master and the other global parameters belong to the track, and stay.
    pub(super) fn set_up_desk(&self, faders: &Controls) {
        for control in Control::all().filter(|control| matches!(control, Control::Volume(_) | Control::Macro(_))) {
            self.desk.hold(control, control.read(faders));
        }
        (0..AGENTS).for_each(|slot| self.clear_strip(slot));
    }

    /// Moves the faders whose starting value an edit has changed, and those of new agents.
    pub(super) fn follow_starting_values(&self, old: &Scene, new: &Scene) {
        for slot in 0..AGENTS {
            let volume = |scene: &Scene| scene.agents.iter().find(|agent| agent.slot == slot).map(|agent| agent.volume);
            match volume(new) {
                None => self.clear_strip(slot),
                Some(start) if volume(old) != Some(start) => self.desk.hold(Control::Volume(slot), start),
                Some(_) => {}
            }
        }
        for (index, (_, start)) in old.macros.iter().zip(new.macros).enumerate().filter(|(_, (old, new))| *old != new) {
            self.desk.hold(Control::Macro(index), start);
        }
    }
}
