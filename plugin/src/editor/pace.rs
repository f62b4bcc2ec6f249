//! Spreads a burst of input over several frames.
//!
//! egui looks at a frame's events all at once. On a slow computer one frame can hold a click in the code and the typing
//! after it, or the whole of a drag, and then the typing or the drag would be lost.

use std::collections::VecDeque;

use egui::{Context, Event, Plugin, RawInput};

#[derive(Default)]
pub struct Pace {
    /// Each event, with the time of the frame in which it arrived.
    waiting: VecDeque<(Option<f64>, Event)>,
}

impl Plugin for Pace {
    fn debug_name(&self) -> &'static str {
        "pace"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.waiting.extend(input.events.drain(..).map(|event| (input.time, event)));
        while let Some((time, event)) = self.waiting.pop_front_if(|(_, next)| may_follow(next, &input.events)) {
            // A double-click that has waited is still a double-click.
            input.time = time;
            input.events.push(event);
        }
    }
}

/// Whether `next` means the same in one frame with `earlier` as in a frame of its own.
fn may_follow(next: &Event, earlier: &[Event]) -> bool {
    let is_shortcut = |event: &Event| matches!(event, Event::Key { pressed: true, modifiers, .. } if modifiers.command);
    let is_typing = |event: &Event| matches!(event, Event::Text(_) | Event::Key { pressed: true, .. });
    match next {
        Event::PointerButton { .. } => earlier.is_empty(),
        // A run must find all that was typed before it in the draft.
        _ if is_shortcut(next) && earlier.iter().any(is_typing) => false,
        _ => !earlier.last().is_some_and(|last| is_shortcut(last) || matches!(last, Event::PointerButton { .. })),
    }
}
