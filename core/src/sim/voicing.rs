//! Takes each voice through its ticks and steps, and carries what it decides to the renderer.

use std::ops::Range;

use super::sender::Sender;
use super::sequencer::{Action, Part, Setting};
use super::{EventKind, EventSink, Outputs, Sim};
use crate::clock::{Cadence, Clock, Moment, frame_of};
use crate::plan::Stream;
use crate::protocol::{RenderCommand, ReverbSettings, VoiceAction, VoiceId};
use crate::random::Random;
use crate::units::{Frames, Seconds};

/// The longest glide between two ticks: a slow tick is a change, not a ramp.
const LONGEST_GLIDE: Seconds = Seconds(0.05);
/// The layers of a pattern can have steps that are less than a frame apart. Any more wait for the next frame.
const STEPS_PER_FRAME: usize = 4;
/// Streams of chance that each copy has for its voices' steps. Finished songs depend on this number.
const STREAMS_PER_COPY: usize = 4;

/// One voice of one copy.
#[derive(Clone, Copy)]
pub(super) struct Voice {
    pub agent: usize,
    pub id: usize,
    pub copy: usize,
    pub index: usize,
}

impl Voice {
    pub fn command(self, action: VoiceAction<'_>) -> RenderCommand<'_> {
        RenderCommand::Voice(self.id(), action)
    }

    pub fn id(self) -> VoiceId {
        VoiceId { agent: self.agent, copy: self.copy, voice: self.index }
    }
}

impl Sim {
    pub(super) fn voices_of(&self, id: usize) -> impl Iterator<Item = Voice> + use<> {
        let agent = self.agent_of(id);
        let copy = id - self.plan(agent).copies.start;
        (0..self.plan(agent).voices).map(move |index| Voice { agent, id, copy, index })
    }

    pub(super) fn part(&self, voice: Voice) -> &Part {
        &self.tick.copies[voice.id].parts[voice.index]
    }

    pub(super) fn part_mut(&mut self, voice: Voice) -> &mut Part {
        &mut self.tick.copies[voice.id].parts[voice.index]
    }

    fn rng(&self, voice: Voice) -> Random {
        let stream = self
            .plan(voice.agent)
            .stream(Stream::Steps, voice.copy * STREAMS_PER_COPY + voice.index % STREAMS_PER_COPY);
        if voice.index < STREAMS_PER_COPY { stream } else { stream.fork_text("voice").fork(voice.index as u64) }
    }

    pub(super) fn sender(&self, voice: Voice) -> Sender {
        Sender { slot: self.score.scene().agents[voice.agent].slot, copy: voice.copy, voice: voice.index }
    }

    /// After a tick that has kept its settings: true if that leaves nothing to be done for any voice of the copy.
    #[inline]
    pub(super) fn keep_voices(&mut self, id: usize, moment: &Moment) -> bool {
        let plan = &self.score.plans()[self.agent_of(id)];
        // All copies of an agent take turns to set its reverb.
        let follows_more =
            plan.reads_place || plan.needs.reads_ground() || plan.reverb || plan.echo.is_some() || plan.needs.keys;
        !follows_more && self.tick.copies[id].parts.iter_mut().all(|part| part.keep(moment))
    }

    /// Acts on what a tick said about a copy's voices.
    pub(super) fn follow_patterns(
        &mut self,
        id: usize,
        moment: &Moment,
        now: u64,
        clock: &Clock,
        out: &mut Outputs<'_>,
    ) {
        let cadence = self.tick.copies[id].state.ticker.cadence();
        let glide = cadence.period(clock).min(clock.frames_of(LONGEST_GLIDE)).0.ceil() as usize;
        let samples = self.score.terrain().samples().len();
        // A tick on the grid is too early for its own hit if it was cued, or if it has jumped nearer to the listener.
        let holds = matches!(cadence, Cadence::Every(_))
            && self.plan_of(id).leads
            && self.tick.copies[id].state.is_alive()
            && frame_of(clock.time_of(moment.played) - self.geometry.travel(id)) > now + 1;
        let mut echoing = false;
        for voice in self.voices_of(id) {
            let rng = self.rng(voice);
            let was_sustained = self.part(voice).is_sustained();
            let action = self.part_mut(voice).tick(moment, cadence, holds, clock, now, rng);
            if was_sustained && action != Action::Sustain {
                self.midi.let_go(self.sender(voice), now);
            }
            let part = self.part(voice);
            let reads_ground = || self.plan(voice.agent).needs.reads_ground() && part.hit().reads_ground();
            match action {
                Action::Rest => continue,
                Action::Release => out.commands.apply(now, voice.command(VoiceAction::Release)),
                Action::Hit => self.hit(voice, now, moment.played, clock, out),
                _ if !out.commands.is_heard() || out.commands.is_shed(voice.id()) => {}
                Action::Keep if !self.plan(voice.agent).reads_place && !reads_ground() => {}
                Action::Modulate | Action::Keep => {
                    // The renderer follows with the notes of the latest hit, which is the last layer.
                    if let Some(hit) = part.hit().layers().last() {
                        let sound = hit.sound(&self.tick.surroundings(&self.score, id), None);
                        out.commands.apply(now, voice.command(VoiceAction::Modulate(&sound, glide)));
                    }
                }
                Action::Sustain => {
                    let sound = part.hit().sound(&self.tick.surroundings(&self.score, id), None);
                    out.commands.apply(now, voice.command(VoiceAction::Sustain(&sound, glide)));
                }
            }
            if action == Action::Sustain {
                self.hold_midi(voice, now);
            }
            if action == Action::Sustain || self.part(voice).settings.has(Setting::Keys) {
                self.send_controllers(voice, None, now);
            }
            echoing |= self.plan(voice.agent).echo.is_some_and(|echo| echo == self.part(voice).hit().source(samples));
            self.set_reverb(voice, now, out);
        }
        if self.plan_of(id).echo.is_some() {
            out.commands.apply(now, RenderCommand::Echoing(id, echoing));
        }
    }

    /// Plays the triggers that a copy has held back, if they are due by the frame `by`.
    pub(super) fn release_triggers(&mut self, id: usize, by: u64, now: u64, clock: &Clock, out: &mut Outputs<'_>) {
        if !self.tick.copies[id].parts.iter().any(Part::holds_trigger) {
            return;
        }
        for voice in self.voices_of(id) {
            let due = self.part(voice).trigger_due(clock, self.tick.copies[id].state.lead);
            if due < Frames::NEVER && frame_of(due) <= by {
                let rng = self.rng(voice);
                if let Some(played) = self.part_mut(voice).release_trigger(now, rng) {
                    self.hit(voice, now, played, clock, out);
                    self.set_reverb(voice, now, out);
                }
            }
        }
    }

    /// Plays a copy's steps that are due.
    pub(super) fn take_steps(&mut self, id: usize, now: u64, clock: &Clock, out: &mut Outputs<'_>) {
        self.release_triggers(id, now, now, clock, out);
        let lead = self.tick.copies[id].state.lead;
        for voice in self.voices_of(id) {
            for _ in 0..STEPS_PER_FRAME {
                if frame_of(self.part_mut(voice).due(clock, lead)) > now
                    || !self.preview_step(id, voice.index, now, clock)
                {
                    break;
                }
                let rng = self.rng(voice);
                self.budget.count_step(voice.agent);
                if let Some(step) = self.part_mut(voice).step(clock, now, lead, rng) {
                    self.hit(voice, now, step.played, clock, out);
                    self.set_reverb(voice, now, out);
                }
            }
        }
    }

    /// Sends the MIDI that is due in these frames.
    pub fn send_midi(&mut self, frames: Range<u64>, events: &mut dyn EventSink) {
        self.midi.send(frames, |frame, sender, midi| {
            let agent = self.score.scene().agents.iter().position(|agent| agent.slot == sender.slot);
            events.report(&self.score, agent, sender.copy, frame, EventKind::Midi(midi));
        });
    }

    /// A voice that is not named keeps the reverb as it was, so that its last hit rings out in it.
    fn set_reverb(&mut self, voice: Voice, now: u64, out: &mut Outputs<'_>) {
        if !self.plan(voice.agent).reverb || !self.part(voice).settings.sounds() {
            return;
        }
        let wishes = self.tick.copies[voice.id].parts.iter().filter_map(|part| {
            let amount = part.hit().value(Setting::ReverbAmount)? as f32;
            let seconds = part.hit().value(Setting::ReverbSeconds).map(|seconds| seconds as f32);
            Some(ReverbSettings { amount, seconds: seconds.unwrap_or(ReverbSettings::default().seconds) })
        });
        let reverb = &mut self.agents[voice.agent].reverb;
        let wanted =
            wishes.max_by(|a, b| a.amount.total_cmp(&b.amount)).unwrap_or(ReverbSettings { amount: 0.0, ..*reverb });
        if std::mem::replace(reverb, wanted) != wanted {
            out.commands.apply(now, RenderCommand::Reverb(voice.agent, wanted));
        }
    }

    /// Releases a copy's voices and MIDI notes, and forgets their settings.
    pub(super) fn silence(&mut self, id: usize, now: u64, out: &mut Outputs<'_>) {
        self.tick.copies[id].state.described = None;
        for voice in self.voices_of(id) {
            self.part_mut(voice).stop();
            out.commands.apply(now, voice.command(VoiceAction::Release));
            self.midi.let_go(self.sender(voice), now);
        }
    }
}
