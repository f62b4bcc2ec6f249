//! What the user does to the faders, kept until the editor can tell the host.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;

use nice_plug::prelude::ParamSetter;

use super::parameter::Gesture;
use super::{Control, Params};

/// The begins, moves and ends of the user's gestures, in order.
#[derive(Default)]
pub(crate) struct GestureQueue {
    grabbed: BTreeSet<Control>,
    gestures: Vec<(Control, Gesture)>,
}

impl GestureQueue {
    /// Begins a gesture, unless one is open.
    pub fn grab(&mut self, control: Control) {
        if self.grabbed.insert(control) {
            self.gestures.push((control, Gesture::Begin));
        }
    }

    /// Ends the open gesture.
    pub fn release(&mut self, control: Control) {
        if self.grabbed.remove(&control) {
            self.gestures.push((control, Gesture::End));
        }
    }

    /// Holds the value at once, and queues the move.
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

    /// Whether there is anything that the host has not heard of.
    pub fn has_pending(&self, params: &Params) -> bool {
        !self.gestures.is_empty() || params.listed().any(|control| params.entry(control).untold.load(Relaxed))
    }

    /// Takes all that the host has not heard of. It is told by the returned call, which needs no lock: a host may
    /// answer a gesture by saving the state there and then.
    pub fn take_pending<'a>(&mut self, params: &'a Params, edited: bool) -> impl FnOnce(&ParamSetter) + use<'a> {
        for control in params.listed() {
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
