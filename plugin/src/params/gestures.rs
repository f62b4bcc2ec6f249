//! What the user does to the faders, kept until the editor can tell the host.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::ParamSetter;

use super::parameter::Gesture;
use super::{Control, Params};

#[derive(Default)]
pub(crate) struct GestureQueue {
    grabbed: BTreeSet<Control>,
    gestures: Vec<(Control, Gesture)>,
}

impl GestureQueue {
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

    pub fn set(&mut self, params: &Params, control: Control, value: f32) {
        params.hold(control, value);
        params.entry(control).untold.store(false, Relaxed);
        self.record(control, params.position(control, value));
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
    pub fn take_pending<'a>(&mut self, params: &'a Params, edited: bool) -> impl FnOnce(&ParamSetter) + use<'a> {
        for control in Control::all() {
            if params.entry(control).untold.swap(false, Relaxed)
                && let Some(value) = params.held(control)
            {
                self.record(control, params.position(control, value));
            }
        }
        let gestures = std::mem::take(&mut self.gestures);
        move |host| {
            for (control, gesture) in gestures {
                params.entry(control).parameter.tell(host, gesture);
            }
            if edited {
                for gesture in Gesture::whole(f32::from(!params.edited.value())) {
                    gesture.tell(host, &params.edited);
                }
            }
        }
    }
}
