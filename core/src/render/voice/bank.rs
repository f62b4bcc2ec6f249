//! The voices of all copies of one agent.

use super::cutoffs::Clock;
use super::effects::{self, Chain, Effects, Tracks};
use super::events::{Action, Events};
use super::note::FADE;
use super::notes::{Moment, Notes};
use super::synths::{Commons, Play};
use super::{Context, Sound, Source, VoiceNeeds};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::dsp::blocks::{F32x16, LANES, Row, WHOLE, blocks, inside, load, store, store_inside};
use crate::dsp::{Frame, Glide, frames};
use crate::random::Random;
use crate::state::{self, State, state};
use fearless_simd::{Level, dispatch, prelude::*};
use std::mem::swap;

/// Milliseconds in which the effects of a sounding voice move to those of a new note, and the shortest glide.
const JUMP: f32 = 1.0;
const LONGEST_GLIDE: usize = 1 << 24;
/// Seconds in which a meter falls by a factor of e.
const METER_FALL: f32 = 0.05;

/// A voice that is asleep holds no state and costs nothing.
#[derive(Clone, Copy, Default)]
struct Status {
    awake: bool,
    level: f32,
    /// It falls from 1 to 0 in a cut.
    gate: Glide,
}

/// Room for a group of copies to be rendered in.
#[derive(Clone)]
struct Desk {
    wave: Row,
    signals: Box<[Row]>,
    gates: Box<[Row]>,
    tracks: Tracks,
}

state!(Desk { wave: value + no_reset + no_adopt, signals: scratch, gates: scratch, tracks: nested });

/// Events carry an offset in the current chunk and take effect on that frame. Those of one copy come in the order of
/// their offsets, before the span that holds them is rendered. A copy that does not exist is ignored.
#[derive(Clone)]
pub struct Bank {
    needs: VoiceNeeds,
    sample_rate: f32,
    seed: Random,
    pub(super) level: Level,
    /// The effects that the code can turn on, and those that run: an adopted voice may still be using others.
    allowed: Chain,
    chain: Chain,
    /// The start of the current chunk.
    start: Frame,
    /// Whether any voice is awake or has an event waiting.
    busy: bool,
    events: Events,
    statuses: Box<[Status]>,
    notes: Box<[Notes]>,
    effects: Box<[Effects]>,
    commons: Commons,
    desk: Desk,
}

// The effects of a voice that is asleep are reset already, so a reset need not visit them.
state!(Bank {
    needs: fixed,
    sample_rate: fixed,
    seed: fixed,
    level: fixed,
    allowed: fixed,
    chain: value(*allowed) + no_adopt,
    start: value + copied,
    busy: value + no_adopt,
    events: nested,
    statuses: buffer,
    notes: nested + no_adopt,
    effects: nested + no_reset + no_adopt,
    commons: nested + swapped,
    desk: nested,
}, before_reset: Self::sleep_all, adopt_if: Self::has_the_rate_of, after_adopt: Self::adopt_voices);

impl Bank {
    pub fn new(copies: usize, needs: &VoiceNeeds, sample_rate: f64, seed: Random) -> Self {
        Self::with_lanes(copies, copies.min(LANES), needs, sample_rate as f32, seed)
    }

    fn with_lanes(copies: usize, lanes: usize, needs: &VoiceNeeds, sample_rate: f32, seed: Random) -> Self {
        let rows = || vec![Row::SILENT; lanes].into();
        Self {
            needs: *needs,
            sample_rate,
            seed,
            level: Level::new(),
            allowed: Chain::new(needs.params),
            chain: Chain::new(needs.params),
            start: 0,
            busy: false,
            events: Events::new(copies, needs.keys, sample_rate),
            statuses: vec![Status::default(); copies].into(),
            notes: (0..copies).map(|_| Notes::new(needs, sample_rate)).collect(),
            effects: (0..copies).map(|_| Effects::new(needs, sample_rate)).collect(),
            commons: Commons::new(sample_rate),
            desk: Desk { wave: Row::SILENT, signals: rows(), gates: rows(), tracks: Tracks::new(lanes) },
        }
    }

    /// What [`Bank::new`] allocates, but for the tables that all banks share. It builds one copy to find out.
    pub fn bytes(copies: usize, needs: &VoiceNeeds, sample_rate: f64) -> usize {
        let lanes = copies.min(LANES);
        state::bytes_for(copies, |copies| Self::with_lanes(copies, lanes, needs, sample_rate as f32, Random::new(0)))
    }

    pub fn copies(&self) -> usize {
        self.statuses.len()
    }

    /// Plays a note, or a chord, that runs its course.
    pub fn hit(&mut self, copy: usize, offset: usize, sound: &Sound) {
        self.queue(copy, offset, Action::Hit, Some(sound));
    }

    /// Plays a note until its key is lifted.
    pub fn hold(&mut self, copy: usize, offset: usize, key: u8, sound: &Sound) {
        self.queue(copy, offset, Action::Hold { key }, Some(sound));
    }

    pub fn lift(&mut self, copy: usize, offset: usize, key: u8) {
        self.queue(copy, offset, Action::Lift { key }, None);
    }

    /// Starts a continuous voice, or glides it to `sound`.
    pub fn sustain(&mut self, copy: usize, offset: usize, sound: &Sound, glide_frames: usize) {
        self.queue(copy, offset, Action::Sustain { glide: self.glide(glide_frames) }, Some(sound));
    }

    /// Glides the effects, the latest hit and the held notes to `sound`. The notes keep their source.
    pub fn modulate(&mut self, copy: usize, offset: usize, sound: &Sound, glide_frames: usize) {
        self.queue(copy, offset, Action::Modulate { glide: self.glide(glide_frames) }, Some(sound));
    }

    /// Lets continuous voices and held notes go. Hits and tails ring out.
    pub fn release(&mut self, copy: usize, offset: usize) {
        self.queue(copy, offset, Action::Release, None);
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
            self.busy = true;
        }
    }

    fn starts_notes(&self, action: Action, sound: Option<&Sound>) -> bool {
        matches!(action, Action::Hit | Action::Hold { .. } | Action::Sustain { .. })
            && sound.is_some_and(|sound| self.needs.plays(sound.source) && !sound.notes().is_empty())
    }

    /// The recent peak of a copy.
    pub fn level(&self, copy: usize) -> f32 {
        self.statuses.get(copy).map_or(0.0, |status| status.level)
    }

    /// The pitch of a copy's newest note in Hz, or 0 if it has none.
    pub fn pitch(&self, copy: usize) -> f32 {
        self.notes.get(copy).map_or(0.0, Notes::pitch)
    }

    /// Whether nothing sounds and no event waits.
    pub fn is_silent(&self) -> bool {
        !self.busy
    }

    /// Returns to the state of [`Bank::new`].
    pub fn reset(&mut self) {
        State::reset(self);
    }

    fn sleep_all(&mut self) {
        (0..self.copies()).for_each(|copy| self.sleep(copy));
    }

    fn sleep(&mut self, copy: usize) {
        if std::mem::take(&mut self.statuses[copy]).awake {
            self.effects[copy].reset();
        }
    }

    /// Takes over the voices of the copies that both banks have, and leaves those silent in `old`. Call it between
    /// chunks, on a bank that has not played yet. It neither allocates nor frees.
    pub fn adopt(&mut self, old: &mut Self) {
        State::adopt(self, old);
    }

    fn has_the_rate_of(&self, other: &Self) -> bool {
        self.sample_rate == other.sample_rate
    }

    /// Each voice keeps what it is playing with, and gains what the new code needs beyond that.
    fn adopt_voices(&mut self, old: &mut Self) {
        self.busy |= old.busy;
        if self.needs == old.needs && self.copies() == old.copies() {
            swap(&mut self.notes, &mut old.notes);
            swap(&mut self.effects, &mut old.effects);
        } else {
            self.notes.adopt(&mut old.notes);
            self.effects.adopt(&mut old.effects);
        }
        if self.needs == old.needs {
            self.chain = old.chain;
        } else {
            self.effects.iter().take(old.copies()).for_each(|effects| self.chain.include(effects, self.start));
        }
    }

    /// Renders a span of each copy that sounds. It is written to the copy's chunk, and its flag is set; where the flag
    /// is set already it is added. The chunk and flag of a silent copy are left alone.
    pub fn render(&mut self, span: Span, context: &Context, out: &mut [Chunk], sounding: &mut [bool]) {
        if self.busy {
            dispatch!(self.level, simd => self.render_voices(simd, &span, context, out, sounding));
        }
        if span.end == CHUNK {
            self.start += CHUNK as Frame;
            if self.busy {
                self.end_chunk();
            }
        }
    }

    #[inline(always)]
    fn render_voices<S: Simd>(
        &mut self,
        simd: S,
        span: &Span,
        context: &Context,
        out: &mut [Chunk],
        flags: &mut [bool],
    ) {
        let (start, sample_rate) = (self.start, self.sample_rate);
        let clock = Clock {
            start,
            sample_rate,
            delay_frames: self.needs.delay_frames(sample_rate),
            delay_limit: self.needs.delay_limit(),
            context,
        };
        let mut copy = 0;
        while copy < self.copies() {
            let (mut group, mut gated, mut lanes) = ([0; LANES], [false; LANES], 0);
            while copy < self.copies() && lanes < LANES {
                let (status, has_events) = (&self.statuses[copy], self.events.next_offset(copy) < span.end);
                if status.awake || has_events {
                    (group[lanes], gated[lanes]) = (copy, has_events || !status.gate.rests_at(1.0, start));
                    self.render_notes(simd, span, &clock, copy, lanes, gated[lanes]);
                    lanes += 1;
                }
                copy += 1;
            }
            let Desk { signals, gates, tracks, .. } = &mut self.desk;
            effects::process(simd, self.chain, span, &mut self.effects, &group[..lanes], signals, tracks);
            for (lane, (&copy, Row(signal))) in group[..lanes].iter().zip(signals.iter_mut()).enumerate() {
                let (Some(out), Some(flag)) = (out.get_mut(copy), flags.get_mut(copy)) else { continue };
                if gated[lane] {
                    for at in blocks(span) {
                        store(load(simd, signal, at) * load(simd, &gates[lane].0, at), signal, at);
                    }
                }
                let peak = match (*span == WHOLE, std::mem::replace(flag, true)) {
                    (true, false) => deliver(simd, &WHOLE, signal, false, out),
                    (_, add) => deliver(simd, span, signal, add, out),
                };
                self.statuses[copy].level = self.statuses[copy].level.max(peak);
            }
        }
    }

    /// Fills a lane of the desk, in pieces from one event to the next.
    #[inline(always)]
    fn render_notes<S: Simd>(&mut self, simd: S, span: &Span, clock: &Clock, copy: usize, lane: usize, gated: bool) {
        let Clock { start, sample_rate, context, .. } = *clock;
        if span.start == 0 {
            self.effects[copy].begin_chunk(self.chain, clock);
        }
        self.desk.signals[lane].0 = SILENCE;
        let mut from = span.start;
        while from < span.end {
            if self.events.next_offset(copy) <= from {
                self.act(copy, from, clock);
            }
            let span = from..self.events.next_offset(copy).min(span.end);
            from = span.end;
            let Desk { wave, signals, gates, tracks } = &mut self.desk;
            self.effects[copy].trace(simd, self.chain, start, &span, tracks, lane);
            if gated {
                self.statuses[copy].gate.fill_eased(simd, start, &span, &mut gates[lane].0);
            }
            let mut play =
                Play { level: self.level, start, span, sample_rate, copy, context, release: Glide::default() };
            self.notes[copy].render(simd, &mut play, &mut self.commons, &mut wave.0, &mut signals[lane].0);
        }
    }

    /// Carries out the events of a copy that are due.
    #[inline(never)]
    fn act(&mut self, copy: usize, offset: usize, clock: &Clock) {
        let (now, sample_rate, needs) = (self.start + offset as Frame, self.sample_rate, &self.needs);
        let opening = clock.context.opening && offset == 0;
        let moment = Moment { now, opening, sample_rate, needs, random: self.seed.fork(copy as u64) };
        let (status, effects) = (&mut self.statuses[copy], &mut self.effects[copy]);
        while let Some(event) = self.events.pop(copy, offset) {
            let jump = if status.awake { frames(JUMP, sample_rate) } else { 0 };
            match event.action {
                Action::Hit | Action::Hold { .. } | Action::Sustain { .. } if needs.plays(event.sound.source) => {
                    let glide = match event.action {
                        Action::Sustain { glide } if status.awake => glide,
                        _ => jump,
                    };
                    if !matches!(event.action, Action::Sustain { .. }) {
                        effects.strike(&event.sound, now, sample_rate);
                    }
                    effects.follow(&event.sound, self.allowed, offset, glide, clock);
                    status.gate.to(1.0, now - 1, jump);
                    status.awake = true;
                }
                Action::Modulate { glide } if event.sound.source != Source::Silence => {
                    effects.follow(&event.sound, self.allowed, offset, glide, clock);
                }
                Action::Cut => {
                    effects.cut(now, sample_rate);
                    status.gate.to(0.0, now, frames(FADE, sample_rate));
                }
                _ => {}
            }
            self.notes[copy].act(event.action, &event.sound, &moment);
        }
    }

    /// Voices fall asleep only here, so that it does not matter how the chunk was split.
    fn end_chunk(&mut self) {
        let (now, sample_rate) = (self.start, self.sample_rate);
        let fall = 1.0 - CHUNK as f32 / (METER_FALL * sample_rate);
        self.events.end_chunk();
        self.commons.end_chunk();
        self.busy = false;
        for copy in 0..self.copies() {
            let lost_ending = self.events.take_lost_ending(copy);
            let status = &mut self.statuses[copy];
            if !status.awake {
                continue;
            }
            status.level = crate::dsp::flush(status.level * fall);
            let rings = self.effects[copy].end_chunk(self.chain, now, sample_rate) && !status.gate.rests_at(0.0, now);
            if self.notes[copy].end_chunk(now) || rings {
                self.busy = true;
                if lost_ending {
                    self.release(copy, 0);
                }
            } else {
                self.sleep(copy);
            }
        }
    }
}

/// Writes or adds a span of `signal` to `out`, and returns its peak.
#[inline(always)]
fn deliver<S: Simd>(simd: S, span: &Span, signal: &Chunk, add: bool, out: &mut Chunk) -> f32 {
    let mut peak = F32x16::splat(simd, 0.0);
    for at in blocks(span) {
        let block = load(simd, signal, at);
        peak = inside(simd, span, at).select(peak.max(block.abs()), peak);
        store_inside(simd, if add { block + load(simd, out, at) } else { block }, span, out, at);
    }
    peak.reduce_max()
}
