//! Stands in for the renderer, and keeps count of what would be sounding.

use super::prices::{self, value};
use crate::limits::CHORD;
use crate::point::Point;
use crate::protocol::{CommandSink, RenderCommand, VoiceAction};
use crate::sim::Score;
use crate::sound::{Param, Sound, Source};

/// How long a drum of the kit and a plucked string last, about.
const DRUM_SECONDS: f64 = 0.3;
const PLUCK_SECONDS: f64 = 2.0;
/// The level at which a delay's echoes are dropped.
const FAINTEST_ECHO: f64 = 1e-5;

/// Work for each frame, until a frame.
#[derive(Clone, Copy, Default)]
struct Work {
    price: f32,
    until: f32,
}

impl Work {
    fn at(self, frame: f32) -> f64 {
        if frame < self.until { self.price.into() } else { 0.0 }
    }
}

#[derive(Clone, Copy, Default)]
struct Voice {
    effects: Work,
    /// A new note takes the place of the oldest.
    notes: [Work; CHORD],
    next: usize,
}

#[derive(Clone, Copy, Default)]
struct Motion {
    position: Option<Point>,
    until: f64,
}

/// What one agent is doing on one frame.
#[derive(Clone, Copy, Default)]
pub struct Activity {
    /// Nanoseconds for each frame.
    pub voices: f64,
    /// Copies.
    pub sounding: f64,
    pub moving: f64,
}

pub struct AgentTally {
    /// Those of each copy in turn.
    voices: Vec<Voice>,
    /// Nanoseconds for all its commands so far.
    pub commands: f64,
}

pub struct Tally<'a> {
    score: &'a Score,
    sample_rate: f64,
    pub agents: Vec<AgentTally>,
    /// By id, with the listener last.
    motions: Vec<Motion>,
}

impl<'a> Tally<'a> {
    pub fn new(score: &'a Score, sample_rate: f64) -> Self {
        let plans = score.plans();
        let agents = plans
            .iter()
            .map(|plan| AgentTally { voices: vec![Voice::default(); plan.copies.len() * plan.voices], commands: 0.0 });
        let motions = vec![Motion::default(); plans.last().map_or(0, |plan| plan.copies.end)];
        Self { score, sample_rate, agents: agents.collect(), motions }
    }

    pub fn activity(&self, agent: usize, frame: u64) -> Activity {
        let plan = &self.score.plans()[agent];
        let moving = self.motions[plan.copies.clone()].iter().filter(|motion| motion.until > frame as f64).count();
        let mut activity = Activity { moving: moving as f64, ..Activity::default() };
        let frame = frame as f32;
        for voices in self.agents[agent].voices.chunks(plan.voices.max(1)) {
            let awake = voices.iter().filter(|voice| frame < voice.effects.until);
            let price: f64 =
                awake.flat_map(|voice| voice.notes.iter().chain([&voice.effects])).map(|it| it.at(frame)).sum();
            activity.voices += price;
            activity.sounding += f64::from(price > 0.0);
        }
        activity
    }

    /// How long a hit of this sound lasts.
    fn seconds(&self, sound: &Sound) -> f64 {
        if let Some(gate) = sound.gate {
            let release = [Param::AdsrRelease, Param::Release].into_iter().find(|param| sound.has(*param));
            return f64::from(gate) / self.sample_rate + release.map_or(0.0, |release| value(sound, release) / 1e3);
        }
        let envelope = (value(sound, Param::Attack).max(0.0) + value(sound, Param::Release)) / 1e3;
        let whole = match sound.source {
            Source::Kit(_) => DRUM_SECONDS,
            Source::Sample(index) => {
                // A take is taken to last a bar.
                let seconds = self.score.samples().get(index).map_or(2.0, |sample| sample.seconds());
                let fitted =
                    value(sound, Param::Stretch).max(value(sound, Param::Fit)) * 240.0 / self.score.scene().tempo;
                let part = (value(sound, Param::End) - value(sound, Param::Start)).abs() / value(sound, Param::Slices);
                part * if fitted > 0.0 { fitted } else { seconds }
            }
            source if Some(source) == Source::synth("pluck") => PLUCK_SECONDS,
            _ => return envelope,
        };
        let whole = whole / value(sound, Param::Speed).abs().max(0.01);
        if sound.has(Param::Release) && value(sound, Param::Attack) >= 0.0 { whole.min(envelope) } else { whole }
    }

    /// How long its delay rings on after it.
    fn tail_seconds(&self, sound: &Sound) -> f64 {
        let echoes = 1.0 + FAINTEST_ECHO.ln() / value(sound, Param::DelayFeedback).max(FAINTEST_ECHO).ln();
        let length = value(sound, Param::DelayLength) * 240.0 / self.score.scene().tempo;
        if sound.has(Param::DelayLength) { echoes * length } else { 0.0 }
    }

    fn act(&mut self, frame: u64, agent: usize, voice: usize, action: VoiceAction<'_>) {
        let after = |seconds: f64| (frame as f64 + seconds * self.sample_rate) as f32;
        let (sound, until, price) = match action {
            VoiceAction::Hit(sound) => (sound, after(self.seconds(sound)), prices::HIT * sound.notes().len() as f64),
            VoiceAction::Hold(_, sound) | VoiceAction::Sustain(sound, _) => (sound, f32::INFINITY, prices::UPDATE),
            VoiceAction::Modulate(..) => return self.agents[agent].commands += prices::UPDATE,
            VoiceAction::Release => {
                let Voice { effects, notes, .. } = &mut self.agents[agent].voices[voice];
                let held = notes.iter_mut().chain([effects]).filter(|work| work.until.is_infinite());
                return held.for_each(|work| work.until = after(Param::Release.default_value() / 1e3));
            }
        };
        let tail = (self.tail_seconds(sound) * self.sample_rate) as f32;
        let polyphony = self.score.plans()[agent].needs.polyphony().min(CHORD);
        let tally = &mut self.agents[agent];
        tally.commands += price;
        let voice = &mut tally.voices[voice];
        // A synth's single note ends the one before. Samples and chords ring on under the next.
        if until.is_infinite() || matches!(sound.source, Source::Synth(_)) && !sound.is_chord() && sound.gate.is_none()
        {
            voice.notes = Default::default();
        }
        let note = Work {
            price: ((prices::note(sound) + prices::resampling(sound, self.score.samples()))
                * value(sound, Param::UnisonCount).floor()) as f32,
            until,
        };
        for _ in sound.notes() {
            voice.notes[voice.next % polyphony] = note;
            voice.next += 1;
        }
        let last = voice.notes.iter().map(|note| note.until).fold(0.0, f32::max);
        voice.effects = Work { price: prices::voice(sound) as f32, until: last + tail };
    }
}

impl CommandSink for Tally<'_> {
    fn apply(&mut self, frame: u64, command: RenderCommand<'_>) {
        let (id, waypoint) = match command {
            RenderCommand::Voice(id, action) => {
                let voice = id.copy * self.score.plans()[id.agent].voices + id.voice;
                return self.act(frame, id.agent, voice, action);
            }
            RenderCommand::Place { id, waypoint, .. } => (id, waypoint),
            RenderCommand::PlaceListener(waypoint, _) => (self.motions.len() - 1, waypoint),
            _ => return,
        };
        let motion = &mut self.motions[id];
        if motion.position.replace(waypoint.position.0).is_some_and(|before| before != waypoint.position.0) {
            motion.until = (waypoint.time + waypoint.period * 2.0).0;
        }
    }
}
