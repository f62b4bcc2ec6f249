//! Controllers for the host. A change stays in the list once it has gone, so that it is not repeated, a locate can send it
//! again, and a pedal that was pressed is lifted.

use super::sender::Sender;
use crate::clock::{Clock, frame_of};
use crate::host::Midi;
use crate::reserved::Reserved;
use crate::state::state;
use crate::units::Beats;
use std::ops::Range;

/// Changes that wait for their time or are remembered. More are not sent.
const CHANGES: usize = 256;

#[derive(Clone, Copy, Debug)]
struct Change {
    sender: Sender,
    /// Its channel and its number.
    controller: (u8, u8),
    value: u8,
    /// The played beat that it belongs on, if it is on the grid.
    played: Option<Beats>,
    frame: u64,
    is_sent: bool,
}

impl Change {
    fn is_pedal(&self, down: bool) -> bool {
        self.controller.1 == Midi::PEDAL && (self.value >= 64) == down
    }

    fn send_at(&mut self, frame: u64) {
        (self.is_sent, self.played, self.frame) = (false, None, frame);
    }
}

#[derive(Clone)]
pub(super) struct ControllerOut {
    changes: Reserved<Change>,
}

state!(ControllerOut { changes: nested });

impl ControllerOut {
    pub fn new() -> Self {
        Self { changes: Reserved::new(CHANGES) }
    }

    /// `value` is from 0 to 1. Off the grid, it is sent only if it differs from the last.
    pub fn set(&mut self, sender: Sender, controller: (u8, u8), value: f64, played: Option<Beats>, frame: u64) {
        let value = (value.clamp(0.0, 1.0) * 127.0).round() as u8;
        let last = self.changes.iter().rfind(|change| change.controller == controller);
        if played.is_none() && last.is_some_and(|last| last.value == value) {
            return;
        }
        let can_be_forgotten = |change: &Change| change.is_sent && !change.is_pedal(true);
        if self.changes.len() == CHANGES
            && let Some(oldest) = self.changes.iter().position(can_be_forgotten)
        {
            self.changes.remove(oldest);
        }
        self.changes.try_push(Change { sender, controller, value, played, frame, is_sent: false });
    }

    /// Keeps what was played early on its beat through a change of tempo.
    pub fn follow(&mut self, clock: &Clock) {
        for change in self.changes.iter_mut().filter(|change| !change.is_sent) {
            change.frame =
                change.played.map_or(change.frame, |played| frame_of(clock.time_of(played)).max(clock.frame()));
        }
    }

    /// Has the latest value of each controller sent again.
    pub fn chase(&mut self, now: u64) {
        self.changes.iter_mut().filter(|change| change.is_sent).for_each(|change| change.send_at(now));
    }

    /// Takes over the pedals that `old` has yet to lift, unless this one knows where they are.
    pub fn take_pedals(&mut self, old: &mut Self) {
        for owed in old.changes.drain(..) {
            if !self.changes.iter().any(|change| change.controller == owed.controller && change.played.is_none()) {
                self.changes.try_push(owed);
            }
        }
    }

    /// Forgets the changes of some slots, and lifts their pedals.
    pub fn end(&mut self, slots: impl Fn(usize) -> bool) {
        self.changes.retain_mut(|change| {
            if !slots(change.sender.slot) {
                return true;
            }
            let is_owed = change.is_pedal(change.is_sent);
            change.value = 0;
            change.send_at(0);
            is_owed
        });
    }

    /// Lifts the pedals of some slots. Changes that were played early still go out.
    pub fn lift_pedals(&mut self, slots: impl Fn(usize) -> bool) {
        for change in self.changes.iter_mut().filter(|it| it.is_sent && it.is_pedal(true) && slots(it.sender.slot)) {
            change.value = 0;
            change.send_at(0);
        }
    }

    /// Sends what is due in these frames, in order. What is overdue goes on the first of them.
    #[inline]
    pub fn send(&mut self, frames: Range<u64>, send: &mut impl FnMut(u64, Sender, Midi)) {
        let is_due = |change: &Change| !change.is_sent && change.frame.max(frames.start) < frames.end;
        while let Some(next) = (0..self.changes.len())
            .filter(|index| is_due(&self.changes[*index]))
            .min_by_key(|index| self.changes[*index].frame)
        {
            let Change { sender, controller: controller @ (channel, number), value, frame, .. } = self.changes[next];
            send(frame.max(frames.start), sender, Midi::Control { channel, number, value: f32::from(value) / 127.0 });
            self.changes[next].is_sent = true;
            let is_outdated = |index: usize| {
                index != next && self.changes[index].is_sent && self.changes[index].controller == controller
            };
            if let Some(outdated) = (0..self.changes.len()).find(|index| is_outdated(*index)) {
                self.changes.remove(outdated);
            }
        }
    }
}
