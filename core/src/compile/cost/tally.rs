//! Stands in for the renderer, and keeps count of what would be sounding.

use super::prices::{self, value};
use crate::point::Point;
use crate::protocol::{CommandSink, RenderCommand, VoiceAction};
use crate::samples::Sample;
use crate::sim::Score;
use crate::sound::{FunctionCall, Param, Role, Sound, Source};

/// How long a drum of the kit, a recorded take and a plucked string last, about.
const DRUM_SECONDS: f64 = 0.3;
const TAKE_SECONDS: f64 = 2.0;
const PLUCK_SECONDS: f64 = 2.0;
/// The same for the release of a written synth, and for the tail of a written effect until that sleeps.
const WRITTEN_RELEASE_SECONDS: f64 = 0.2;
const WRITTEN_TAIL_SECONDS: f64 = 2.0;
/// The most hits of one voice that are counted as ringing together.
const HITS: usize = 8;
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
    /// The notes of each hit. A new hit takes the place of the oldest.
    notes: [Work; HITS],
    next: usize,
    /// The frame of the latest.
    struck: u64,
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
    /// Sources in the air. A copy has several if it is stereo or has sends.
    pub sounding: f64,
    /// Copies.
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
            let count = awake.clone().count();
            let price: f64 =
                awake.flat_map(|voice| voice.notes.iter().chain([&voice.effects])).map(|it| it.at(frame)).sum();
            activity.voices += price;
            activity.sounding += (plan.needs.channels() * if plan.needs.stereo { count } else { count.min(1) }) as f64;
        }
        Activity { voices: activity.voices * prices::side_by_side(plan, activity.sounding), ..activity }
    }

    fn sample(&self, sound: &Sound) -> Option<&'a Sample> {
        let Source::Sample(index) = sound.source else { return None };
        self.score.samples().get(index).map(|sample| &**sample)
    }

    /// How long a hit of this sound lasts.
    fn seconds(&self, sound: &Sound) -> f64 {
        let release = [Param::AdsrRelease, Param::Release].into_iter().find(|param| sound.has(*param));
        let release = release.map(|release| value(sound, release) / 1e3);
        let shape = (value(sound, Param::Attack).max(0.0) + value(sound, Param::Release)) / 1e3;
        let gated = sound.gate.map(|gate| f64::from(gate) / self.sample_rate + release.unwrap_or(0.0));
        let whole = match sound.source {
            Source::Kit(_) | Source::Sample(_) => self.sample_seconds(sound),
            source if Some(source) == Source::synth("pluck") => PLUCK_SECONDS,
            source if source.is_written() && release.is_none() => {
                return gated.unwrap_or(shape) + WRITTEN_RELEASE_SECONDS;
            }
            _ => return gated.unwrap_or(shape),
        };
        let shaped = (release.is_some() && value(sound, Param::Attack) >= 0.0).then_some(shape);
        let loops = sound.has(Param::LoopEnd) || self.sample(sound).is_some_and(|sample| sample.sustain_loop.is_some());
        gated.or(shaped).map_or(whole, |length| if loops { length } else { length.min(whole) })
    }

    /// How long the part of a drum or a sample that it plays lasts.
    fn sample_seconds(&self, sound: &Sound) -> f64 {
        let unknown = if matches!(sound.source, Source::Kit(_)) { DRUM_SECONDS } else { TAKE_SECONDS };
        let recorded = self.sample(sound).map_or(unknown, Sample::seconds);
        let fitted = [Param::Stretch, Param::Fit].into_iter().find(|param| prices::is_on(sound, *param));
        let whole = fitted.map_or(recorded, |length| self.seconds_of(sound, length));
        let share = (value(sound, Param::End) - value(sound, Param::Start)).abs() / value(sound, Param::Slices);
        whole * share / value(sound, Param::Speed).abs().max(0.01)
    }

    /// Of a parameter that is in whole notes.
    fn seconds_of(&self, sound: &Sound, length: Param) -> f64 {
        value(sound, length) * 240.0 / self.score.scene().tempo
    }

    /// How long its delay rings on after it.
    fn tail_seconds(&self, sound: &Sound) -> f64 {
        let echoes = 1.0 + FAINTEST_ECHO.ln() / value(sound, Param::DelayFeedback).max(FAINTEST_ECHO).ln();
        let length = self.seconds_of(sound, Param::DelayLength);
        let written = if sound.written.effects().len() > 0 { WRITTEN_TAIL_SECONDS } else { 0.0 };
        written + if sound.has(Param::DelayLength) { echoes * length } else { 0.0 }
    }

    /// The price of the written synth of all of a sound's notes, and that of its written effects.
    fn written(&self, agent: usize, sound: &Sound) -> (f64, f64) {
        let plan = &self.score.plans()[agent];
        let price = |role, call: FunctionCall<'_>, count: usize| {
            let function = plan.functions.iter().find(|function| function.answers(role, call));
            function.map_or(0.0, |function| count as f64 * prices::written(function, count * plan.count))
        };
        let sides = 1 + usize::from(plan.needs.stereo);
        let effects = sound.written.effects().map(|call| price(Role::Effect, call, sides)).sum();
        (price(Role::Synth, sound.synth_call(), note_count(sound) as usize), effects)
    }

    fn act(&mut self, frame: u64, agent: usize, voice: usize, action: VoiceAction<'_>) {
        let after = |seconds: f64| (frame as f64 + seconds * self.sample_rate) as f32;
        let (sound, until, price) = match action {
            VoiceAction::Hit(sound) => {
                (sound, after(self.seconds(sound)), prices::HIT * (1.0 + note_count(sound)) / 2.0)
            }
            VoiceAction::Hold(_, sound) | VoiceAction::Sustain(sound, _) => (sound, f32::INFINITY, prices::UPDATE),
            VoiceAction::Modulate(..) => return self.agents[agent].commands += prices::UPDATE,
            VoiceAction::Release => {
                let Voice { effects, notes, .. } = &mut self.agents[agent].voices[voice];
                let held = notes.iter_mut().chain([effects]).filter(|work| work.until.is_infinite());
                return held.for_each(|work| work.until = after(Param::Release.default_value() / 1e3));
            }
        };
        let tail = (self.tail_seconds(sound) * self.sample_rate) as f32;
        let needs = &self.score.plans()[agent].needs;
        let hits = (needs.polyphony() as f64 / note_count(sound).max(1.0)).clamp(1.0, HITS as f64) as usize;
        let (written_notes, written_effects) = self.written(agent, sound);
        let notes = Work {
            price: (written_notes
                + prices::partials(sound, needs, self.sample_rate)
                + sound.notes().len() as f64 * prices::note(sound, self.sample(sound))) as f32,
            until,
        };
        let tally = &mut self.agents[agent];
        tally.commands += price;
        let voice = &mut tally.voices[voice];
        // A synth's single note ends the one before. Samples, chords, notes with a length and layers of one hit ring on.
        let is_single = matches!(sound.source, Source::Synth(_)) && !sound.is_chord() && sound.gate.is_none();
        if std::mem::replace(&mut voice.struck, frame) != frame && is_single || until.is_infinite() {
            voice.notes = Default::default();
        }
        voice.notes[voice.next % hits] = notes;
        voice.next += 1;
        let last = voice.notes.iter().map(|note| note.until).fold(0.0, f32::max);
        voice.effects = Work {
            price: (written_effects + prices::voice(sound, needs) * needs.channels() as f64) as f32,
            until: last + tail,
        };
    }
}

fn note_count(sound: &Sound) -> f64 {
    sound.notes().len() as f64 * value(sound, Param::UnisonCount).floor()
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
