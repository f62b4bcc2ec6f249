//! The voices of all copies of one agent: their memory, and the events that they take.

use super::channel::Channel;
use super::context::Warnings;
use super::effects::EffectSet;
use super::events::{Action, Events};
use super::lanes::Lanes;
use super::notes::{Notes, SideMixes};
use super::status::Status;
use super::synths::Commons;
use super::written::Functions;
use crate::chunk::CHUNK;
use crate::dsp::blocks::{LANES, Row};
use crate::dsp::{Frame, frames, vector_level};
use crate::random::Random;
use crate::sound::{Function, Sound, VoiceNeeds};
use crate::state::{Buffer, State, state};
use crate::warning::Warning;
use fearless_simd::Level;
use std::sync::Arc;

/// Milliseconds in which the effects of a sounding voice move to those of a new note, and the shortest glide.
pub(super) const JUMP: f32 = 1.0;
const LONGEST_GLIDE: usize = 1 << 24;

/// One voice of every copy of an agent.
///
/// Events carry an offset in the current chunk and take effect on that frame. Those of one copy come in the order of
/// their offsets, before the span that holds them is rendered. A copy that does not exist is ignored.
///
/// A swap comes between chunks. It takes over the copies that both banks have, and leaves those silent in the old one.
#[derive(Clone)]
pub struct Bank {
    pub(super) needs: VoiceNeeds,
    pub(super) sample_rate: f32,
    pub(super) seed: Random,
    pub(super) level: Level,
    /// The effects that the code can turn on, and those that run: an adopted voice may still be using others.
    pub(super) allowed: EffectSet,
    pub(super) running: EffectSet,
    /// The start of the current chunk.
    pub(super) start: Frame,
    /// Whether any voice is awake or has an event waiting.
    pub(super) busy: bool,
    pub(super) warnings: Warnings,
    pub(super) events: Events,
    pub(super) statuses: Box<[Status]>,
    pub(super) notes: Box<[Notes]>,
    pub(super) channels: Box<[Channel]>,
    pub(super) commons: Commons,
    /// Only for a crowd of plain voices.
    pub(super) lanes: Option<Box<Lanes>>,
    /// Only for code that has written synths or effects, or while those of older code ring out.
    pub(super) functions: Option<Box<Functions>>,
    /// Scratch for the order in which the copies of such a bank are rendered.
    pub(super) order: Box<[u32]>,
    /// Scratch: one note, the further sums of one copy, and the gate of each lane.
    pub(super) wave: Row,
    pub(super) sides: SideMixes,
    pub(super) gates: Box<[Row]>,
}

state!(Bank {
    needs: fixed,
    sample_rate: fixed,
    seed: fixed,
    level: fixed,
    allowed: fixed,
    running: value(*allowed) + no_adopt,
    start: value + copied,
    busy: value + no_adopt,
    warnings: nested,
    events: nested,
    statuses: buffer + no_adopt,
    notes: nested + no_adopt,
    channels: nested,
    commons: nested + swapped,
    lanes: nested + no_adopt,
    functions: nested,
    order: scratch,
    wave: value + no_reset + no_adopt,
    sides: value + no_reset + no_adopt,
    gates: scratch,
}, before_reset: Self::sleep_all, adopt_if: Self::has_the_rate_of, after_adopt: Self::adopt_voices);

impl Bank {
    /// Allocates all that the needs call for.
    pub fn new(copies: usize, needs: &VoiceNeeds, sample_rate: f64, seed: Random) -> Self {
        let sample_rate = sample_rate as f32;
        let lanes = copies.min(LANES);
        let silent = Row::SILENT;
        Self {
            needs: *needs,
            sample_rate,
            seed,
            level: vector_level(),
            allowed: EffectSet::new(needs),
            running: EffectSet::new(needs),
            start: 0,
            busy: false,
            warnings: Warnings::default(),
            events: Events::new(copies, needs, sample_rate),
            statuses: vec![Status::default(); copies].into(),
            notes: (0..copies).map(|_| Notes::new(needs, sample_rate)).collect(),
            channels: Channel::all(copies, lanes, needs, sample_rate),
            commons: Commons::new(sample_rate),
            lanes: Lanes::new(copies, needs),
            functions: None,
            order: vec![0; copies].into(),
            wave: silent,
            sides: SideMixes {
                stereo: needs.stereo,
                sends: needs.sends,
                side: silent,
                sent: silent,
                sent_side: silent,
            },
            gates: vec![silent; lanes].into(),
        }
    }

    /// The same, able to play these written synths and effects.
    pub fn with_functions(self, functions: &[Arc<Function>], sample_rate: f64) -> Self {
        if functions.is_empty() {
            return self;
        }
        let functions = Some(Box::new(Functions::new(functions, self.copies(), &self.needs, sample_rate)));
        Self { functions, lanes: None, events: self.events.with_functions(), ..self }
    }

    /// What a bank allocates for rendering many copies side by side, which one of a single copy does not show.
    pub fn crowd_bytes(copies: usize, needs: &VoiceNeeds) -> usize {
        Lanes::bytes(copies, needs)
    }

    /// How many copies it has.
    pub fn copies(&self) -> usize {
        self.statuses.len()
    }

    /// What it was built for.
    pub fn needs(&self) -> &VoiceNeeds {
        &self.needs
    }

    /// Plays a note, or a chord, until its gate closes or it has run its course.
    pub fn hit(&mut self, copy: usize, offset: usize, sound: &Sound) {
        self.queue(copy, offset, Action::Hit, Some(sound));
    }

    /// Plays a note until its key is lifted.
    pub fn hold(&mut self, copy: usize, offset: usize, key: u8, sound: &Sound) {
        self.queue(copy, offset, Action::Hold { key }, Some(sound));
    }

    /// Lets go of the notes that a key holds.
    pub fn lift(&mut self, copy: usize, offset: usize, key: u8) {
        // A pedal lifts many keys at once, and every copy is told of each.
        if self.notes.get(copy).is_some_and(|notes| notes.has_key(key) || self.events.will_hold(copy, key)) {
            self.queue(copy, offset, Action::Lift { key }, None);
        }
    }

    /// Starts a continuous voice, or glides it to `sound`.
    pub fn sustain(&mut self, copy: usize, offset: usize, sound: &Sound, glide_frames: usize) {
        self.queue(copy, offset, Action::Sustain { glide: self.glide(glide_frames) }, Some(sound));
    }

    /// Glides the effects, the latest hit and the held notes to `sound`. The notes keep their source.
    pub fn modulate(&mut self, copy: usize, offset: usize, sound: &Sound, glide_frames: usize) {
        self.queue(copy, offset, Action::Modulate { glide: self.glide(glide_frames) }, Some(sound));
    }

    /// Lets go of continuous voices and keys. Hits run to the end of their gates, and tails ring out.
    pub fn release(&mut self, copy: usize, offset: usize) {
        self.queue(copy, offset, Action::Release, None);
    }

    /// The same, and closes the gates of hits, as when the transport stops.
    pub fn stop(&mut self, copy: usize, offset: usize) {
        self.queue(copy, offset, Action::Stop, None);
    }

    /// Fades everything out in 5 ms, tails too.
    pub fn cut(&mut self, copy: usize, offset: usize) {
        self.queue(copy, offset, Action::Cut, None);
    }

    fn glide(&self, glide_frames: usize) -> Frame {
        (glide_frames.min(LONGEST_GLIDE) as Frame).max(frames(JUMP, self.sample_rate))
    }

    #[inline]
    fn queue(&mut self, copy: usize, offset: usize, action: Action, sound: Option<&Sound>) {
        let Some(status) = self.statuses.get(copy) else { return };
        if status.awake || self.events.next_offset(copy) < CHUNK || self.starts_notes(action, sound) {
            self.events.push(copy, offset, action, sound);
            self.lanes.iter_mut().for_each(|lanes| lanes.notice_event(copy));
            self.busy = true;
        }
    }

    fn starts_notes(&self, action: Action, sound: Option<&Sound>) -> bool {
        matches!(action, Action::Hit | Action::Hold { .. } | Action::Sustain { .. })
            && sound.is_some_and(|sound| self.needs.plays(sound.source) && !sound.notes().is_empty())
    }

    /// The recent peak of a copy.
    pub fn level(&self, copy: usize) -> f32 {
        self.statuses
            .get(copy)
            .map_or(0.0, |status| self.active_lanes().map_or(status.level, |lanes| lanes.level(copy)))
    }

    /// The pitch of a copy's newest note in Hz, or 0 if it has none.
    pub fn pitch(&self, copy: usize) -> f32 {
        self.notes
            .get(copy)
            .map_or(0.0, |notes| self.active_lanes().map_or_else(|| notes.pitch(), |lanes| lanes.pitch(copy)))
    }

    /// Whether nothing sounds and no event waits.
    pub fn is_silent(&self) -> bool {
        !self.busy
    }

    /// Takes one of the warnings about values that had to be cut to fit.
    #[inline]
    pub fn take_warning(&mut self) -> Option<Warning> {
        self.warnings.take()
    }

    pub(super) fn sleep(&mut self, copy: usize) {
        if std::mem::take(&mut self.statuses[copy]).awake {
            self.channels.iter_mut().for_each(|channel| channel.chains[copy].reset());
            self.functions.iter_mut().for_each(|functions| functions.sleep(copy));
        }
    }

    fn sleep_all(&mut self) {
        (0..self.copies()).for_each(|copy| self.sleep(copy));
    }

    fn has_the_rate_of(&self, other: &Self) -> bool {
        self.sample_rate == other.sample_rate
    }

    /// Each voice keeps what it is playing with, and gains what the new code needs beyond that.
    fn adopt_voices(&mut self, old: &mut Self) {
        let alike = self.needs == old.needs && self.copies() == old.copies();
        if alike && self.lanes.is_some() && old.lanes.is_some() {
            std::mem::swap(&mut self.lanes, &mut old.lanes);
        } else {
            old.leave_lanes();
        }
        self.statuses.exchange(&mut old.statuses);
        self.busy |= old.busy;
        if self.functions.is_none() && old.busy {
            std::mem::swap(&mut self.functions, &mut old.functions);
            self.functions.iter_mut().for_each(|functions| functions.retire());
        }
        if alike {
            std::mem::swap(&mut self.notes, &mut old.notes);
        } else {
            self.notes.adopt(&mut old.notes);
        }
        self.channels.iter_mut().for_each(|channel| channel.adopt_chains(&mut old.channels, alike));
        if self.needs == old.needs {
            self.running = old.running;
        } else {
            let chains = self.channels.iter().flat_map(|channel| channel.chains.iter().take(old.copies()));
            chains.for_each(|chain| self.running.include(chain, self.start));
        }
    }
}
