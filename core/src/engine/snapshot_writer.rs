//! Takes snapshots for the editor, on the audio thread.

use super::performance::Performance;
use super::snapshot::LIGHTS;
use super::{AgentSnapshot, CopySnapshot, Light, SCOPE, Snapshot};
use crate::chunk::{Chunk, Span, peak};
use crate::host::Controls;
use crate::limits::EARS;
use crate::notation::Mark;
use crate::sim::CopyView;
use crate::sound::{SYNTHS, Source};

const PER_SECOND: f64 = 60.0;
/// Seconds for a meter to fall by a factor of e.
const FALL: f64 = 0.25;

/// It changes nothing that can be heard.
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
    /// Whether the last snapshot found nothing recorded, and cleared the ring.
    is_blank: bool,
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
            is_blank: true,
            peaks: [0.0; EARS],
            limiter: 1.0,
        }
    }

    /// The scope shows the mean of the first `plain` ears: summed, ambisonic channels would cancel some directions.
    pub fn record(&mut self, span: &Span, ears: &[Chunk], plain: usize) {
        if self.oldest + span.len() > SCOPE {
            let split = span.start + SCOPE - self.oldest;
            self.record(&(span.start..split), ears, plain);
            return self.record(&(split..span.end), ears, plain);
        }
        let (scope, share) = (&mut self.scope[self.oldest..][..span.len()], 1.0 / plain as f32);
        scope.fill(0.0);
        for (ear, highest) in ears.iter().zip(&mut self.peaks) {
            *highest = highest.max(peak(&ear[span.clone()]));
        }
        for ear in ears.iter().take(plain) {
            scope.iter_mut().zip(&ear[span.clone()]).for_each(|(sum, sample)| *sum += sample * share);
        }
        self.oldest = (self.oldest + span.len()) % SCOPE;
        self.recorded += span.len();
    }

    /// After each block of so many frames: takes a snapshot, if it is time. `add` gives it what only the engine knows.
    pub fn write(
        &mut self,
        frames: usize,
        performance: &mut Performance,
        controls: &Controls,
        limiter: f32,
        add: impl FnOnce(&mut Snapshot),
    ) {
        self.frames += frames as u64;
        self.limiter = self.limiter.min(limiter);
        let seconds = (self.frames - self.last.0) as f64 / self.sample_rate;
        if seconds * PER_SECOND < 1.0 && self.last.1 == performance.run {
            return;
        }
        self.last = (self.frames, performance.run);
        let was_blank = std::mem::replace(&mut self.is_blank, std::mem::take(&mut self.recorded) == 0);
        if self.is_blank && !was_blank {
            self.scope.fill(0.0);
        }
        let snapshot = self.snapshots.input_buffer_mut();
        let Performance { sim, clock, .. } = &*performance;
        let scene = sim.score().scene();
        let listener = sim.listener_body();
        (snapshot.run, snapshot.age) = (performance.run, self.frames as f64 / self.sample_rate);
        (snapshot.playing, snapshot.beats, snapshot.tempo) = (clock.is_running(), clock.position().0, clock.tempo());
        snapshot.height = listener.height;
        (snapshot.listener, snapshot.heading) =
            (listener.position + controls.offset_in(sim.ground().field().size()).0, listener.heading);
        snapshot.sound_speed = scene.law.speed * controls.speed_factor() / scene.world.cell;
        (snapshot.peaks, snapshot.limiter) = (self.peaks, self.limiter);
        snapshot.shedding = performance.shed.cuts.shedding;
        add(snapshot);
        snapshot.keys = sim.keys_view();
        snapshot.bar = clock.bars().at(clock.position());
        snapshot.scope.clear();
        snapshot.scope.extend_from_slice(&self.scope[self.oldest..]);
        snapshot.scope.extend_from_slice(&self.scope[..self.oldest]);
        snapshot.painted.clear();
        snapshot.painted.extend(sim.ground().painted());
        draw_agents(snapshot, performance);
        self.snapshots.publish();

        let fall = (-seconds / FALL).exp() as f32;
        let lower = |level: &mut f32| *level = if *level > 1e-6 { *level * fall } else { 0.0 };
        self.peaks.iter_mut().chain(performance.renderer.agents().iter_mut().map(|agent| agent.peak())).for_each(lower);
        self.limiter = if self.limiter > 0.999 { 1.0 } else { 1.0 - (1.0 - self.limiter) * fall };
    }
}

fn draw_agents(snapshot: &mut Snapshot, Performance { sim, renderer, clock, .. }: &mut Performance) {
    snapshot.copies.clear();
    snapshot.lights.clear();
    snapshot.agents = Default::default();
    let samples = sim.score().terrain().samples().len();
    for (agent, renderer) in renderer.agents().iter_mut().enumerate() {
        let view = sim.agent_view(agent);
        let yielding = view.yielded.is_some_and(|frame| clock.now().0 - (frame as f64) < clock.sample_rate());
        snapshot.agents[agent] = AgentSnapshot { peak: *renderer.peak(), stopped: view.stopped, yielding };
        for CopyView { copy, state, parts } in sim.living(agent) {
            let (level, pitch) = renderer.loudest_voice(copy);
            let named = parts.iter().find(|part| part.settings.sounds());
            let voice = named.map_or("", |part| match part.hit().source(samples) {
                Source::Synth(synth) => SYNTHS.get(synth).map_or("fn", |synth| synth.name),
                _ => "sample",
            });
            snapshot.copies.push(CopySnapshot {
                agent: agent as u8,
                copy: copy as u16,
                position: state.body.position,
                height: state.body.height as f32,
                heading: state.body.heading as f32,
                build: state.body.build,
                voice,
                level,
                pitch,
                hits: state.hits,
                origin: state.walker.map(|walker| walker.thread.origin),
            });
        }
        let mut show = |mark: Mark| {
            if mark != Mark::NONE && snapshot.lights.len() < LIGHTS {
                snapshot.lights.push(Light { agent: agent as u8, in_prelude: mark.in_prelude, bytes: mark.bytes() });
            }
        };
        if let Some(CopyView { state, parts, .. }) = sim.living(agent).next().filter(|_| clock.is_running()) {
            parts.iter().for_each(|part| part.lights(sim.score().program(agent), &mut show));
            state.lights.into_iter().for_each(show);
        }
    }
}
