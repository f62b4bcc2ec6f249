//! What the user does to the faders, kept until the editor can tell the host.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::ParamSetter;

use super::parameter::Gesture;
use super::{Control, Desk};

#[derive(Default)]
pub(crate) struct Hand {
    grabbed: BTreeSet<Control>,
    gestures: Vec<(Control, Gesture)>,
}

impl Hand {
    pub fn grab(&mut self, control: Control) {
        if self.grabbed.insert(control) {
            self.gestures.push((control, Gesture::Begin));
        }
    }

    pub fn release(&mut self, control: Control) {
        if self.grabbed.remove(&control) {
            self.gestures.push((control, Gesture::End));
        }
    }

    pub fn set(&mut self, desk: &Desk, control: Control, value: f32) {
        desk.hold(control, value);
        desk.strip(control).untold.store(false, Relaxed);
        self.record(control, desk.position(control, value));
    }

    fn record(&mut self, control: Control, position: f32) {
        if self.grabbed.contains(&control) {
            self.gestures.push((control, Gesture::Move(position)));
        } else {
            self.gestures.extend(Gesture::whole(position).map(|gesture| (control, gesture)));
        }
    }

    /// Takes all that the host has not heard of. It is told by the returned call, which needs no lock: a host may
    /// answer a gesture by saving the state there and then.
    pub fn news<'a>(&mut self, desk: &'a Desk, edited: bool) -> impl FnOnce(&ParamSetter) + use<'a> {
        for control in Control::all() {
            if desk.strip(control).untold.swap(false, Relaxed)
                && let Some(value) = desk.held(control)
            {
                self.record(control, desk.position(control, value));
            }
        }
        let gestures = std::mem::take(&mut self.gestures);
        move |host| {
            for (control, gesture) in gestures {
                desk.strip(control).parameter.tell(host, gesture);
            }
            if edited {
                for gesture in Gesture::whole(f32::from(!desk.edited.value())) {
                    gesture.tell(host, &desk.edited);
                }
            }
        }
    }
}
