//! One score being played: a clock, a simulation and its renderer.

use std::sync::Arc;

use super::load::Shed;
use super::{Command, When};
use crate::acoustics;
use crate::chunk::{CHUNK, Span};
use crate::clock::{Clock, GRACE};
use crate::compile::cost;
use crate::host::{Controls, Midi};
use crate::limits;
use crate::plan::Matches;
use crate::render::{RecorderParcel, Renderer, Scenery};
use crate::samples::Take;
use crate::sim::world::Keyboard;
use crate::sim::{EventSink, NoEvents, Outputs, Score, Sim};
use crate::state::{State, state};
use crate::units::Beats;

/// -140 dB, under the last bit of a 24-bit converter.
const FAINTEST_INPUT: f32 = 1e-7;

/// What a performance is given for a stretch of frames.
#[derive(Clone, Copy)]
pub(super) struct Inputs<'a> {
    pub controls: &'a Controls,
    /// The host's input, and the frame of it at which the stretch begins.
    pub audio: &'a [&'a [f32]],
    pub offset: usize,
    /// What has been recorded.
    pub takes: &'a [Take],
}

/// All the memory that playing a score can need, allocated before the audio thread gets it.
#[derive(Clone)]
pub(super) struct Performance {
    /// The number of the run that brought its score.
    pub run: u64,
    pub when: When,
    pub clock: Clock,
    pub sim: Sim,
    pub renderer: Renderer,
    pub recorder: RecorderParcel,
    pub shed: Shed,
    /// Whether its transport has run since it was last put back at its start.
    pub has_played: bool,
    /// Frames since anything sounded.
    pub quiet: u64,
    /// Scratch for a swap: each copy's id in the old score.
    kept: Box<[Option<u32>]>,
}

state!(Performance {
    run: fixed,
    when: fixed,
    clock: value + no_reset + copied,
    sim: nested + no_adopt,
    renderer: nested + no_adopt,
    recorder: shared,
    shed: nested,
    has_played: value + copied,
    quiet: value(u64::MAX) + copied,
    kept: scratch,
});

impl Performance {
    /// At the top of the song, and stopped.
    pub fn new(score: &Score, air: &Arc<acoustics::Setup>, run: u64, when: When) -> Box<Self> {
        let mut new = Self::around(Sim::new(score, air), Clock::new(air.sample_rate), air, run);
        new.when = when;
        new
    }

    /// Gives a simulation a renderer that has heard nothing yet.
    pub fn around(mut sim: Sim, clock: Clock, air: &Arc<acoustics::Setup>, run: u64) -> Box<Self> {
        let score = sim.score();
        // First, so that the renderer reuses the memory that the trial of the score has freed.
        let shed = Shed::new(cost::ceiling(score, air));
        let mut renderer = Renderer::new(&score.plans()[..score.scene().agents.len()], score.samples(), air);
        sim.introduce(&clock, &mut renderer);
        let kept = vec![None; air.sources].into();
        Box::new(Self {
            run,
            when: When::Now,
            shed,
            clock,
            sim,
            renderer,
            recorder: RecorderParcel::default(),
            has_played: false,
            quiet: u64::MAX,
            kept,
        })
    }

    /// Whether a position is after the top of the song, and near enough to it to be chased.
    pub fn needs_chase(beats: Beats, clock: &Clock) -> bool {
        clock.seconds_in(beats) > GRACE && clock.seconds_in(beats).0 <= limits::CHASE_SECONDS
    }

    pub fn score(&self) -> &Score {
        self.sim.score()
    }

    /// Puts the world back at its start, and cuts all sound. The clock stays as it is.
    pub fn restart(&mut self) {
        self.reset();
        self.sim.show_all(&mut self.renderer);
    }

    /// Takes over what is alive in a performance of another score, between two chunks. Agents are matched by name. Says
    /// whether some copy was left behind there, which then has sound of its own to fade out.
    pub fn go_on_from(&mut self, old: &mut Self, controls: &Controls) -> bool {
        self.set_controls(controls, true);
        self.adopt(old);
        let matches = matches(self.sim.score(), old.score(), &mut self.kept);
        self.sim.go_on_from(&mut old.sim, matches, &self.clock);
        self.renderer.go_on_from(&mut old.renderer, matches);
        self.sim.show_all(&mut self.renderer);
        self.set_controls(controls, false);
        self.kept.iter().flatten().count() < old.kept.len()
    }

    /// `snap` sets the faders at once, as for the first sample of a bounce.
    pub fn set_controls(&mut self, controls: &Controls, snap: bool) {
        self.sim.set_controls(controls);
        let agents = &self.sim.score().scene().agents;
        self.renderer.set_gains(agents.iter().map(|agent| controls.slot_gain(agent.slot)), snap);
        self.renderer.buses().route(agents, controls.routing, snap);
    }

    /// `score` is the one whose numbers the command uses, which may be about to take this one's place.
    pub fn apply_command(&mut self, command: Command, score: &Score) {
        let agents = &score.scene().agents;
        match command {
            Command::MoveAgent { agent, copy, to } => {
                agents
                    .get(agent)
                    .iter()
                    .for_each(|agent| self.sim.move_agent(&agent.name, copy, to, &mut self.renderer));
            }
            Command::MoveListener { to } => self.sim.move_agent(score.name(agents.len()), None, to, &mut self.renderer),
            Command::Share { name, value } => {
                score.names().shared.get(name).iter().for_each(|name| self.sim.share(name, value))
            }
            Command::Audition { sound } => {
                self.renderer.audition(sound, None, self.clock.chunk_offset());
                self.quiet = 0;
            }
            Command::AuditionPart { sound, part } => {
                self.renderer.audition(sound, Some(part), self.clock.chunk_offset());
                self.quiet = 0;
            }
            Command::AuditionAgent { agent } => {
                self.sim.audition(score.name(agent), &self.clock);
                self.quiet = 0;
            }
            Command::Panic => {
                self.sim.cut_all(self.clock.frame(), &mut self.renderer);
                self.sim.reset_controls(self.clock.frame(), &mut self.renderer);
                self.renderer.cut_audition(self.clock.chunk_offset());
            }
        }
    }

    /// Takes a MIDI message on the clock's frame.
    pub fn receive(&mut self, midi: Midi, events: &mut dyn EventSink) {
        // Some hosts send it before every start, where a cut would also take the reverb from the first notes.
        if matches!(midi, Midi::Control { number: Midi::ALL_SOUND_OFF, .. }) && !self.is_silent() {
            self.sim.cut_all(self.clock.frame(), &mut self.renderer);
            self.renderer.cut_audition(self.clock.chunk_offset());
        }
        let out = &mut Outputs { commands: &mut self.renderer, events };
        self.sim.receive(midi, self.clock.frame(), self.clock.is_running(), out);
        self.quiet = if matches!(midi, Midi::NoteOn { .. }) { 0 } else { self.quiet };
    }

    /// Takes the keys and controllers of the world before a start or a locate.
    pub fn resume_keys(&mut self, keyboard: Keyboard) {
        let out = &mut Outputs { commands: &mut self.renderer, events: &mut NoEvents };
        self.sim.resume_keys(keyboard, self.clock.frame(), out);
    }

    /// While the transport stands: wakes the agents that play the input, if there is any in this block or it `is_live`.
    pub fn notice_input(&mut self, audio: &[&[f32]], is_live: bool) {
        let listens = !self.clock.is_running() && self.sim.plays_input();
        let sounds = |channel: &&[f32]| channel.iter().any(|sample| sample.abs() > FAINTEST_INPUT);
        if listens && (is_live || audio.iter().any(sounds)) {
            self.sim.notice_input(&self.clock);
            self.quiet = 0;
        }
    }

    /// Plays up to so many frames, within one chunk, and gives their span in the renderer's buses.
    pub fn play(&mut self, frames: usize, inputs: Inputs<'_>, events: &mut dyn EventSink) -> Span {
        let frames = self.clock.straight(frames.min(CHUNK - self.clock.chunk_offset()));
        let span =
            self.sim.run(frames, inputs.controls, &self.clock, &mut Outputs { commands: &mut self.renderer, events });
        self.has_played |= self.clock.is_running();
        self.render(&span, inputs);
        span
    }

    /// The same with no ticks and no steps, so that only what already sounds goes on.
    pub fn ring_out(&mut self, frames: usize, inputs: Inputs<'_>) -> Span {
        let span = self.clock.chunk_offset()..CHUNK.min(self.clock.chunk_offset() + frames);
        if span.start == 0 {
            let out = &mut Outputs { commands: &mut self.renderer, events: &mut NoEvents };
            self.sim.begin_chunk(inputs.controls, &self.clock, out);
        }
        self.render(&span, inputs);
        span
    }

    fn render(&mut self, span: &Span, inputs: Inputs<'_>) {
        let (ground, touches, feedback) = self.sim.for_renderer();
        let scenery = Scenery {
            field: ground.field(),
            touches,
            takes: inputs.takes,
            input: inputs.audio,
            input_offset: inputs.offset,
        };
        let sounds = self.renderer.render(span, &self.clock, scenery, feedback);
        self.quiet = if sounds { 0 } else { self.quiet.saturating_add(span.len() as u64) };
        self.clock.advance(span.len());
    }

    /// Whether every tail has ended, and the air is empty.
    pub fn is_silent(&self) -> bool {
        self.quiet > self.renderer.longest_travel() + 2 * CHUNK as u64
    }
}

/// Matches the agents of two scores by name. `kept` is scratch with a place for each source of the new one.
pub(super) fn matches<'a>(score: &Score, old_score: &Score, kept: &'a mut [Option<u32>]) -> Matches<'a> {
    let agents = std::array::from_fn(|agent| old_score.find(score.name(agent)).filter(|_| agent < score.plans().len()));
    for (plan, was) in score.plans().iter().zip(agents).take(score.scene().agents.len()) {
        let old_ids = was.map_or(0..0, |was| old_score.plans()[was].copies.clone());
        kept[plan.copies.clone()].iter_mut().zip(old_ids).for_each(|(kept, id)| *kept = Some(id as u32));
        for (source, was) in was.into_iter().flat_map(|was| plan.linked().matches(old_score.plans()[was].linked())) {
            kept[source] = Some(was as u32);
        }
    }
    Matches { agents, copies: kept }
}
