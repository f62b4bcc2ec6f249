//! The sound of one agent: its voices, through the air, its reverb and its fader, onto a bus of its own.
//!
//! The reverb and the fader are at the listener's end. So automation is heard on its exact frame however far away the
//! agent is, and the other agents go on hearing one that is turned down.

use std::mem::swap;
use std::ops::Range;

use super::hearing::Hearing;
use super::reverb_feed::reverberate;
use super::shed::{AgentShedding, VoiceLimit};
use super::sources::AgentSources;
use super::taps::{Recording, Taps};
use super::voice::{Bank, Context};
use crate::acoustics::Space;
use crate::chunk::{CHUNK, Chunk, SILENCE, Span, peak};
use crate::dsp::{Fader, Reverb};
use crate::limits::{BUS_CHANNELS, VOICES};
use crate::plan::{Plan, Senses, Stream};
use crate::protocol::{Feedback, Heard, ReverbSettings, VoiceAction};
use crate::scene::Layout;
use crate::sound::{FULL_SEND, Param};
use crate::state::{State, state};

/// Longer than a voice takes to fade when it is cut, at any sample rate.
const CUT_FRAMES: usize = 4096;

/// All that one agent needs to be rendered, with its own scratch.
#[derive(Clone)]
pub struct AgentRenderer {
    /// The ids of its copies, which are also their sources in the air.
    ids: Range<usize>,
    /// One for each voice. After a swap there may be more, which are ringing out.
    banks: [Option<Bank>; VOICES],
    pub(super) limit: VoiceLimit,
    takes_keys: bool,
    /// Whether its code has `.looping`.
    pub(super) loops: bool,
    senses: Option<Senses>,
    hearings: Box<[Hearing]>,
    /// What each copy heard in the last chunk, for `echo`.
    mixtures: Box<[Chunk]>,
    reverb: Option<Box<Reverb>>,
    /// As last asked for, and as it stood when the chunk began.
    reverb_wanted: ReverbSettings,
    reverb_in_chunk: ReverbSettings,
    /// Frames for which the reverb, and the send to the tail, stay off after a cut.
    dry_for: usize,
    fader: Fader,
    /// The highest level on the bus lately.
    peak: f32,
    pub(super) sources: AgentSources,
    /// The agent as each ear hears it, and then what it sends to the room's tail.
    bus: [Chunk; BUS_CHANNELS + 1],
}

state!(AgentRenderer {
    ids: shared,
    banks: nested,
    limit: nested + no_adopt,
    takes_keys: value + no_reset + no_adopt,
    loops: fixed,
    senses: fixed,
    hearings: nested + no_adopt,
    mixtures: buffer(SILENCE),
    reverb: nested + no_adopt,
    reverb_wanted: value + copied,
    reverb_in_chunk: value + copied,
    dry_for: value + copied,
    fader: value + no_reset + copied,
    peak: value,
    sources: nested,
    bus: fixed,
}, after_adopt: Self::keep_what_rings);

impl AgentRenderer {
    /// Allocates all that the plan calls for.
    pub fn new(plan: &Plan, sample_rate: f64) -> Self {
        let copies = plan.copies.len();
        let bank = |voice| {
            Bank::new(copies, &plan.needs, sample_rate, plan.stream(Stream::Voices, voice))
                .with_functions(&plan.functions, sample_rate)
        };
        let hearing = |id| plan.senses.map(|senses| Hearing::new(sample_rate, senses, id));
        Self {
            ids: plan.copies.clone(),
            banks: std::array::from_fn(|voice| (voice < plan.voices).then(|| bank(voice))),
            limit: VoiceLimit::new(&plan.copies),
            takes_keys: plan.needs.keys,
            loops: plan.needs.params.contains(Param::LoopStart),
            senses: plan.senses,
            hearings: plan.copies.clone().filter_map(hearing).collect(),
            mixtures: vec![SILENCE; plan.echo.map_or(0, |_| copies)].into(),
            reverb: plan.reverb.then(|| Box::new(Reverb::new(sample_rate))),
            reverb_wanted: ReverbSettings::default(),
            reverb_in_chunk: ReverbSettings::default(),
            dry_for: 0,
            fader: Fader::new(sample_rate, 0.0),
            peak: 0.0,
            sources: AgentSources::new(plan),
            bus: [SILENCE; BUS_CHANNELS + 1],
        }
    }

    /// Takes the ears of the old renderer, and the voices that the new code no longer has, which ring out.
    fn keep_what_rings(&mut self, old: &mut Self) {
        // A key may still hold a note of the old code.
        self.takes_keys |= old.takes_keys;
        for (bank, old_bank) in self.banks.iter_mut().zip(&mut old.banks).filter(|(bank, _)| bank.is_none()) {
            if let Some(spare) = old_bank.as_mut().filter(|it| !it.is_silent() && it.copies() <= self.ids.len()) {
                (0..spare.copies()).for_each(|copy| spare.release(copy, 0));
                swap(bank, old_bank);
            }
        }
        if self.senses == old.senses {
            self.hearings.iter_mut().zip(&mut old.hearings).for_each(|(hearing, old)| swap(hearing, old));
        }
        if self.reverb.is_none() {
            self.reverb_wanted.amount = 0.0;
        }
    }

    /// Takes the old renderer's reverb, which must have as many ears, if it is still wanted or still rings.
    pub(super) fn keep_reverb(&mut self, old: &mut Self) {
        if old.reverb.as_ref().is_some_and(|reverb| self.reverb.is_some() || reverb.is_ringing()) {
            swap(&mut self.reverb, &mut old.reverb);
        }
    }

    /// `snap` sets the fader at once, as for the first sample of a bounce.
    pub(super) fn set_gain(&mut self, gain: f32, snap: bool) {
        if snap { self.fader.snap(gain) } else { self.fader.set(gain) }
    }

    pub(super) fn set_reverb(&mut self, settings: ReverbSettings) {
        self.reverb_wanted = settings;
    }

    #[inline]
    pub(super) fn act(&mut self, voice: usize, copy: usize, offset: usize, action: VoiceAction<'_>) {
        let Some(bank) = self.banks[voice].as_mut().filter(|_| self.limit.admits(copy, &action)) else { return };
        self.sources.record(voice, copy, || action.sound().and_then(Recording::of));
        match action {
            VoiceAction::Hit(sound) => bank.hit(copy, offset, sound),
            VoiceAction::Hold(key, sound) => bank.hold(copy, offset, key, &sound.keyed()),
            VoiceAction::Sustain(sound, glide) => bank.sustain(copy, offset, sound, glide),
            VoiceAction::Modulate(sound, glide) => bank.modulate(copy, offset, sound, glide),
            VoiceAction::Release => bank.release(copy, offset),
        }
    }

    fn each_voice(&mut self, mut act: impl FnMut(&mut Bank, usize)) {
        for bank in self.banks.iter_mut().flatten() {
            (0..bank.copies()).for_each(|copy| act(bank, copy));
        }
    }

    pub(super) fn lift(&mut self, offset: usize, key: u8) {
        if self.takes_keys {
            self.each_voice(|bank, copy| bank.lift(copy, offset, key));
        }
    }

    pub(super) fn release_all(&mut self, offset: usize) {
        self.each_voice(|bank, copy| bank.stop(copy, offset));
    }

    /// What was cut is still in the air for `travel` frames.
    pub(super) fn cut(&mut self, offset: usize, travel: usize) {
        self.each_voice(|bank, copy| bank.cut(copy, offset));
        self.reverb.reset();
        self.dry_for = travel + CUT_FRAMES;
    }

    pub(super) fn begin_chunk(&mut self, space: &Space) {
        self.reverb_in_chunk = self.reverb_wanted;
        self.dry_for = self.dry_for.saturating_sub(CHUNK);
        if self.limit.is_due() {
            let level = |copy| self.banks.iter().flatten().map(|bank| bank.level(copy)).fold(0.0, f32::max);
            self.limit.review(level, |copy| space.gain(self.ids.start + copy));
            for bank in self.banks.iter_mut().flatten() {
                self.limit.silenced().for_each(|copy| bank.cut(copy, 0));
            }
        }
    }

    pub(super) fn shed(&mut self, shedding: &AgentShedding, space: &mut Space) {
        self.limit.set(shedding.sounding.map(usize::from));
        self.ids.clone().enumerate().for_each(|(copy, id)| space.limit_hearing(id, shedding.heard_by(copy)));
    }

    /// Renders a span of the voices into the air. Says whether any sounds.
    pub(super) fn emit(&mut self, span: &Span, context: &Context<'_>, space: &mut Space, taps: &mut Taps) -> bool {
        self.sources.emit(&mut self.banks, span, &Context { heard: &self.mixtures, ..*context }, space, taps)
    }

    /// Renders a span of the agent as the listener hears it, and gives the layout's channels, or none for silence. If it
    /// sends anything to the room's tail, that follows them.
    pub(super) fn listen(&mut self, span: &Span, layout: Layout, space: &mut Space) -> &[Chunk] {
        let bus = &mut self.bus[..layout.channels()];
        let mut audible = self.sources.listen_to_sent(span, bus, space);
        if let Some(reverb) = self.reverb.as_mut().filter(|_| self.dry_for == 0) {
            if !audible {
                bus.iter_mut().for_each(|ear| ear[span.clone()].fill(0.0));
            }
            let amount = if self.sources.has_sends() { FULL_SEND } else { self.reverb_in_chunk.amount };
            reverberate(reverb, layout, span, bus, amount, self.reverb_in_chunk.seconds);
            audible |= reverb.is_ringing();
        }
        if self.sources.has_sends() {
            audible = self.sources.add_dry(span, bus, audible, space);
        }
        let sends = space.take_sent(&mut self.bus[layout.channels()]) && self.dry_for == 0;
        let bus = &mut self.bus[..if audible { layout.channels() + usize::from(sends) } else { 0 }];
        self.fader.apply(span.clone(), bus);
        self.peak = bus.iter().take(layout.channels()).map(|ear| peak(&ear[span.clone()])).fold(self.peak, f32::max);
        bus
    }

    /// Lets the copies that listen hear the chunk that began on `frame`.
    pub(super) fn hear(&mut self, frame: u64, space: &Space, feedback: &mut Feedback) {
        for (hearing, id) in self.hearings.iter_mut().zip(self.ids.clone()) {
            let direction = space.direction(id).map(|degrees| degrees as f32);
            feedback.heard[id].update(Heard { direction, ..hearing.feed(frame, space.mixture(id), space.power(id)) });
        }
        for (mixture, id) in self.mixtures.iter_mut().zip(self.ids.clone()) {
            *mixture = *space.mixture(id).unwrap_or(&SILENCE);
        }
    }

    /// Passes on what its voices have had to cut to fit. `agent` is its number.
    pub(super) fn report_warnings(&mut self, agent: usize, feedback: &mut Feedback) {
        for bank in self.banks.iter_mut().flatten() {
            while let Some(warning) = bank.take_warning() {
                feedback.warn(agent, warning);
            }
        }
    }

    /// The level and the pitch in Hz of a copy's loudest voice.
    pub fn loudest_voice(&self, copy: usize) -> (f32, f32) {
        let voices = self.banks.iter().flatten().map(|bank| (bank.level(copy), bank.pitch(copy)));
        voices.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }

    /// The meter: the highest recent level after the fader, which its reader lowers.
    pub fn peak(&mut self) -> &mut f32 {
        &mut self.peak
    }
}
