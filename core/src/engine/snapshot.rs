//! The world as the editor draws it.

use std::ops::Range;

use super::Controls;
use super::mix::{peak, within};
use super::stage::Stage;
use crate::chunk::{Chunk, Span};
use crate::clock::Clock;
use crate::limits::{AGENTS, COPIES, EARS};
use crate::point::Point;
use crate::sim::world::PAINTED;
use crate::sound::{SYNTHS, Source};

const PER_SECOND: f64 = 60.0;
const LIGHTS: usize = 512;
/// Seconds for a meter to fall by a factor of e.
const FALL: f64 = 0.25;

/// Frames of recent output in a snapshot.
pub const SCOPE: usize = 4096;

/// A snapshot, taken about sixty times a second. Its vectors have their capacity from the start.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// Which run this shows: see [`super::EngineHandle::run`]. Agent numbers refer to that run's scene.
    pub run: u64,
    /// Seconds of audio that the engine has made. It never runs backwards, so it can time animations.
    pub age: f64,
    pub playing: bool,
    pub beats: f64,
    pub tempo: f64,
    /// In cells, with the host's offset.
    pub listener: Point,
    pub heading: f64,
    /// The speed of sound in cells per second.
    pub sound_speed: f64,
    /// The living copies, in the scene's order.
    pub copies: Vec<CopySnapshot>,
    /// In the scene's order.
    pub agents: [AgentSnapshot; AGENTS],
    /// The cells that snippets have painted: index and value.
    pub painted: Vec<(u32, f32)>,
    /// The ring elements that are sounding.
    pub lights: Vec<Light>,
    /// Linear, falling slowly.
    pub peaks: [f32; EARS],
    /// The limiter's lowest recent gain: 1 when it rests.
    pub limiter: f32,
    /// The latest output, averaged over the ears, oldest first.
    pub scope: Vec<f32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct AgentSnapshot {
    /// Linear, after the fader, falling slowly.
    pub peak: f32,
    /// Stopped by a fault.
    pub stopped: bool,
    /// Has lately skipped ticks because the snippets together are over their budget.
    pub yielding: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct CopySnapshot {
    pub agent: u8,
    pub copy: u16,
    /// In cells.
    pub position: Point,
    /// The name of the synth, or `sample`; empty when silent.
    pub voice: &'static str,
    /// Linear, at the agent.
    pub level: f32,
    /// Hz; 0 when silent.
    pub pitch: f32,
    /// Counts the hits, wrapping.
    pub hits: u32,
    /// For a Betablocker thread, which stands on its program counter: where its addresses count from.
    pub origin: Option<u8>,
}

#[derive(Clone, Debug)]
pub struct Light {
    pub agent: u8,
    /// Whether `bytes` are in the prelude and not in the agent's snippet.
    pub in_prelude: bool,
    pub bytes: Range<usize>,
}

impl Snapshot {
    /// A triple buffer whose three snapshots all have room for the largest scene.
    pub(super) fn buffers() -> (triple_buffer::Input<Self>, triple_buffer::Output<Self>) {
        let (mut input, mut output) = triple_buffer::TripleBuffer::<Self>::default().split();
        for _ in 0..3 {
            input.write(Self {
                copies: Vec::with_capacity(COPIES),
                painted: Vec::with_capacity(PAINTED),
                lights: Vec::with_capacity(LIGHTS),
                scope: vec![0.0; SCOPE],
                limiter: 1.0,
                ..Self::default()
            });
            output.update();
        }
        (input, output)
    }
}

/// Takes the snapshots, on the audio thread. It changes nothing that can be heard.
pub(super) struct SnapshotWriter {
    sample_rate: f64,
    snapshots: triple_buffer::Input<Snapshot>,
    frames: u64,
    /// The frame and the run of the last snapshot.
    last: (u64, u64),
    /// A ring of output, the place of its oldest frame, and the frames recorded since the last snapshot.
    scope: Vec<f32>,
    oldest: usize,
    recorded: usize,
    peaks: [f32; EARS],
    limiter: f32,
}

impl SnapshotWriter {
    pub fn new(sample_rate: f64, snapshots: triple_buffer::Input<Snapshot>) -> Self {
        let scope = vec![0.0; SCOPE];
        Self {
            sample_rate,
            snapshots,
            frames: 0,
            last: (0, 0),
            scope,
            oldest: 0,
            recorded: 0,
            peaks: [0.0; EARS],
            limiter: 1.0,
        }
    }

    pub fn record(&mut self, span: &Span, ears: &[Chunk]) {
        if self.oldest + span.len() > SCOPE {
            let split = span.start + SCOPE - self.oldest;
            self.record(&(span.start..split), ears);
            return self.record(&(split..span.end), ears);
        }
        let (scope, share) = (&mut self.scope[self.oldest..][..span.len()], 1.0 / ears.len() as f32);
        scope.fill(0.0);
        for (ear, highest) in ears.iter().zip(&mut self.peaks) {
            *highest = highest.max(peak(&ear[span.clone()]));
            scope.iter_mut().zip(&ear[span.clone()]).for_each(|(sum, sample)| *sum += sample * share);
        }
        self.oldest = (self.oldest + span.len()) % SCOPE;
        self.recorded += span.len();
    }

    /// After each block of so many frames: takes a snapshot, if it is time.
    pub fn shoot(&mut self, frames: usize, stage: &mut Stage, clock: &Clock, controls: &Controls, limiter: f32) {
        self.frames += frames as u64;
        self.limiter = self.limiter.min(limiter);
        let seconds = (self.frames - self.last.0) as f64 / self.sample_rate;
        if seconds * PER_SECOND < 1.0 && self.last.1 == stage.run {
            return;
        }
        self.last = (self.frames, stage.run);
        if std::mem::take(&mut self.recorded) == 0 {
            self.scope.fill(0.0);
        }
        let (snapshot, scene) = (self.snapshots.input_buffer_mut(), stage.score.scene());
        let listener = stage.tick.players[stage.listener()].state.body;
        (snapshot.run, snapshot.age) = (stage.run, self.frames as f64 / self.sample_rate);
        (snapshot.playing, snapshot.beats, snapshot.tempo) = (clock.is_running(), clock.position(), clock.tempo());
        (snapshot.listener, snapshot.heading) = (listener.position + stage.listener_offset(controls), listener.heading);
        snapshot.sound_speed = scene.law.speed * f64::from(within(controls.sound_speed, 0.25, 4.0)) / scene.world.cell;
        (snapshot.peaks, snapshot.limiter) = (self.peaks, self.limiter);
        snapshot.scope.clear();
        snapshot.scope.extend_from_slice(&self.scope[self.oldest..]);
        snapshot.scope.extend_from_slice(&self.scope[..self.oldest]);
        snapshot.painted.clear();
        snapshot.painted.extend(stage.tick.world.ground.painted());
        stage.draw(snapshot, clock);
        self.snapshots.publish();

        let fall = (-seconds / FALL).exp() as f32;
        let lower = |level: &mut f32| *level = if *level > 1e-6 { *level * fall } else { 0.0 };
        self.peaks.iter_mut().chain(stage.troupes.iter_mut().map(|troupe| &mut troupe.status.peak)).for_each(lower);
        self.limiter = if self.limiter > 0.999 { 1.0 } else { 1.0 - (1.0 - self.limiter) * fall };
    }
}

impl Stage {
    fn draw(&self, snapshot: &mut Snapshot, clock: &Clock) {
        snapshot.copies.clear();
        snapshot.lights.clear();
        snapshot.agents = Default::default();
        let samples = self.score.terrain().samples().len();
        for (agent, troupe) in self.troupes.iter().enumerate().take(self.score.scene().agents.len()) {
            let status = troupe.status;
            let yielding = status.yielded.is_some_and(|frame| clock.now() - (frame as f64) < clock.sample_rate());
            snapshot.agents[agent] = AgentSnapshot { peak: status.peak, stopped: status.stopped, yielding };
            let players = self.tick.players[self.plan(agent).players.clone()].iter().enumerate();
            let living = players.filter(|(_, player)| player.state.is_alive());
            for (copy, player) in living.clone() {
                let banks = troupe.banks.iter().flatten().filter(|bank| copy < bank.copies());
                let loudest = banks.map(|bank| (bank.level(copy), bank.pitch(copy))).max_by(|a, b| a.0.total_cmp(&b.0));
                let (level, pitch) = loudest.unwrap_or_default();
                let named = player.parts.iter().find(|part| part.pattern.sounds());
                let voice = named.map_or("", |part| match part.source(samples) {
                    Source::Synth(synth) => SYNTHS.get(synth).map_or("", |synth| synth.name),
                    _ => "sample",
                });
                let (position, hits) = (player.state.body.position, player.state.hits);
                snapshot.copies.push(CopySnapshot {
                    agent: agent as u8,
                    copy: copy as u16,
                    position,
                    voice,
                    level,
                    pitch,
                    hits,
                    origin: player.state.cpu.map(|cpu| cpu.thread.origin),
                });
            }
            let parts = living.take(usize::from(clock.is_running())).flat_map(|(_, player)| &player.parts);
            let lit = parts.flat_map(|part| part.lights());
            let lit = lit.filter_map(|(origin, index)| self.score.program(agent).element(origin, index));
            let lights = lit.map(|(in_prelude, bytes)| Light { agent: agent as u8, in_prelude, bytes });
            snapshot.lights.extend(lights.take(LIGHTS - snapshot.lights.len()));
        }
    }
}
