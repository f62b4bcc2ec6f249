//! What a renderer was told during a stretch of a song, sorted by the part that is to play it.

use super::Partition;
use crate::acoustics::{Conditions, TailConditions};
use crate::chunk::{Chunk, Span};
use crate::clock::Clock;
use crate::plan::Plan;
use crate::protocol::{RenderCommand, Touches, VoiceAction, VoiceId};
use crate::render::input::InputChunks;
use crate::sound::Sound;
use crate::state::State;
use crate::warning::Warning;

/// A [`VoiceAction`] without its sound.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Hit,
    Hold(u8),
    Sustain(usize),
    Modulate(usize),
}

impl Action {
    pub fn with(self, sound: &Sound) -> VoiceAction<'_> {
        match self {
            Self::Hit => VoiceAction::Hit(sound),
            Self::Hold(key) => VoiceAction::Hold(key, sound),
            Self::Sustain(glide) => VoiceAction::Sustain(sound, glide),
            Self::Modulate(glide) => VoiceAction::Modulate(sound, glide),
        }
    }
}

/// One call to a renderer. A number is the frame of a command.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    /// One that borrows nothing.
    Command(u64, RenderCommand<'static>),
    /// It takes the next of the part's sounds.
    Voice(u64, VoiceId, Action),
    /// The flags say whether the terrain casts shadows, and whether it gives echoes.
    BeginChunk(u64, Conditions<'static>, [bool; 2]),
    /// It takes the next of the log's spans.
    Render,
}

/// One call to render.
#[derive(Clone)]
pub(super) struct LoggedSpan {
    pub span: Span,
    pub clock: Clock,
    /// If the host gave any.
    pub input: Option<Box<InputChunks>>,
    /// If they have changed.
    pub touches: Option<Box<Touches>>,
    /// Whether the room's tails were cut before it.
    pub cut: bool,
}

/// What all parts read of a log.
#[derive(Clone, Copy)]
pub struct Spans<'a>(pub(super) &'a [LoggedSpan]);

/// One part's share of a log, and the sound that the part makes of it.
#[derive(Clone, Default)]
pub struct PartLog {
    pub(super) entries: Vec<Entry>,
    pub(super) sounds: Vec<Sound>,
    /// For each span, and in it for each of the part's agents: how many channels it has, and those channels.
    pub(super) widths: Vec<usize>,
    pub(super) channels: Vec<Chunk>,
    /// For each span.
    pub(super) tails: Vec<TailConditions>,
    /// Each with the index of the span that ended its chunk, and its agent.
    pub(super) warnings: Vec<(usize, usize, Warning)>,
}

/// The calls of one stretch.
#[derive(Clone)]
pub struct Log {
    pub(super) spans: Vec<LoggedSpan>,
    pub(super) parts: Vec<PartLog>,
    part_of_agent: Vec<usize>,
    /// `None` for a wall, whose place every part needs.
    part_of_copy: Vec<Option<usize>>,
    touches: Option<Box<Touches>>,
    cut: bool,
}

// A bounce is reset only as it starts, when its parts are still new.
impl State for Log {
    fn reset(&mut self) {
        self.clear();
    }

    fn adopt(&mut self, _: &mut Self) {}

    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Log {
    /// An empty one, for agents with these plans.
    pub fn new(plans: &[Plan], partition: &Partition) -> Self {
        let copies = plans.iter().zip(partition.part_of());
        let copies =
            copies.flat_map(|(plan, part)| plan.copies.clone().map(|_| (!plan.motion.reflects).then_some(*part)));
        Self {
            spans: Vec::new(),
            parts: vec![PartLog::default(); partition.parts()],
            part_of_agent: partition.part_of().to_vec(),
            part_of_copy: copies.collect(),
            touches: None,
            cut: false,
        }
    }

    /// Empties it for another stretch, and keeps its memory.
    pub fn clear(&mut self) {
        (self.touches, self.cut) = (None, false);
        self.spans.clear();
        for PartLog { entries, sounds, widths, channels, tails, warnings } in &mut self.parts {
            entries.clear();
            sounds.clear();
            widths.clear();
            channels.clear();
            tails.clear();
            warnings.clear();
        }
    }

    /// For the parts to play, in their order.
    pub fn share_out(&mut self) -> (Spans<'_>, &mut [PartLog]) {
        (Spans(&self.spans), &mut self.parts)
    }

    #[inline(never)]
    pub(in crate::render) fn apply(&mut self, frame: u64, command: RenderCommand<'_>) {
        use RenderCommand as C;
        let of_agent = |agent: usize| Some(self.part_of_agent[agent]);
        let (part, command) = match command {
            C::BeginChunk(&Conditions { sound_speed, offset, walls, reflecting }) => {
                let conditions = Conditions { sound_speed, offset, walls: None, reflecting: None };
                return self.push(None, Entry::BeginChunk(frame, conditions, [walls.is_some(), reflecting.is_some()]));
            }
            C::Voice(id, VoiceAction::Hit(sound)) => return self.push_voice(frame, id, Action::Hit, sound),
            C::Voice(id, VoiceAction::Hold(key, sound)) => return self.push_voice(frame, id, Action::Hold(key), sound),
            C::Voice(id, VoiceAction::Sustain(sound, glide)) => {
                return self.push_voice(frame, id, Action::Sustain(glide), sound);
            }
            C::Voice(id, VoiceAction::Modulate(sound, glide)) => {
                return self.push_voice(frame, id, Action::Modulate(glide), sound);
            }
            C::Voice(id, VoiceAction::Release) => (of_agent(id.agent), C::Voice(id, VoiceAction::Release)),
            C::Place { id, waypoint, newborn, direct } => {
                (self.part_of_copy[id], C::Place { id, waypoint, newborn, direct })
            }
            C::PlaceListener(waypoint, heading) => (None, C::PlaceListener(waypoint, heading)),
            C::Listening(id, alive) => (self.part_of_copy[id], C::Listening(id, alive)),
            C::Echoing(id, echoing) => (self.part_of_copy[id], C::Echoing(id, echoing)),
            C::Reverb(agent, settings) => (of_agent(agent), C::Reverb(agent, settings)),
            C::Lift(key) => (None, C::Lift(key)),
            C::ReleaseAll => (None, C::ReleaseAll),
            C::Cut(agent, travel) => {
                self.cut = true;
                (of_agent(agent), C::Cut(agent, travel))
            }
        };
        self.push(part, Entry::Command(frame, command));
    }

    #[inline(never)]
    pub(in crate::render) fn render(
        &mut self,
        span: &Span,
        clock: &Clock,
        input: Option<&InputChunks>,
        touches: &Touches,
    ) {
        let touches =
            (self.touches.as_deref() != Some(touches)).then(|| self.touches.insert(Box::new(*touches)).clone());
        let (input, cut) = (input.copied().map(Box::new), std::mem::take(&mut self.cut));
        self.spans.push(LoggedSpan { span: span.clone(), clock: *clock, input, touches, cut });
        self.push(None, Entry::Render);
    }

    fn push_voice(&mut self, frame: u64, id: VoiceId, action: Action, sound: &Sound) {
        let part = &mut self.parts[self.part_of_agent[id.agent]];
        part.entries.push(Entry::Voice(frame, id, action));
        part.sounds.push(*sound);
    }

    /// To one part, or to all.
    #[inline]
    fn push(&mut self, part: Option<usize>, entry: Entry) {
        match part {
            Some(part) => self.parts[part].entries.push(entry),
            None => self.parts.iter_mut().for_each(|part| part.entries.push(entry)),
        }
    }
}
