//! Plays the simulation's commands, and mixes the agents.

use std::sync::Arc;

use super::input::InputChunks;
use super::parallel::Log;
use super::placement::Viewpoint;
use super::taps::{Chokes, Taps};
use super::voice::{Bank, Context, Outlook, Sampling, readable_samples};
use super::{AgentRenderer, Buses, Shedding};
use crate::acoustics::{self, Space};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span, add_span};
use crate::clock::Clock;
use crate::limits;
use crate::plan::{Matches, Plan};
use crate::protocol::{CommandSink, Feedback, RenderCommand, Touches, VoiceId};
use crate::random::Random;
use crate::samples::{Sample, Take};
use crate::sound::{Param, Sound, Source, VoiceNeeds};
use crate::state::{State, state};
use crate::terrain::Field;

/// What voices read of the world beside their commands.
#[derive(Clone, Copy)]
pub struct Scenery<'a> {
    /// The terrain's cells as they are painted now.
    pub field: &'a Field,
    /// What has been recorded.
    pub takes: &'a [Take],
    /// How the keys are being played.
    pub touches: &'a Touches,
    /// The host's input: its mix, and then its channels.
    pub input: &'a [&'a [f32]],
    /// Where the span begins in those.
    pub input_offset: usize,
}

/// What holds for a whole chunk.
#[derive(Clone, Copy, Default)]
struct ChunkContext {
    /// The host's position at the chunk's start.
    beats: f64,
    seconds: f64,
    beats_per_frame: f64,
}

/// All the sound of one score. Only `new` and `clone` allocate.
#[derive(Clone)]
pub struct Renderer {
    agents: Box<[AgentRenderer]>,
    space: Space,
    /// What the space was built for.
    air: Arc<acoustics::Setup>,
    samples: Arc<[Arc<Sample>]>,
    /// What written functions can `read`, and each agent's sound in the last chunk. Each is empty unless it is read.
    readable: Arc<[Arc<Sample>]>,
    outputs: Box<[Chunk]>,
    /// Plays a sample for the editor, straight to the ears.
    audition: Option<Bank>,
    chunk: ChunkContext,
    viewpoint: Viewpoint,
    chokes: Chokes,
    taps: Taps,
    input: InputChunks,
    buses: Buses,
    /// In a bounce on several cores it only writes down what it is told, and stays silent.
    pub(crate) log: Option<Box<Log>>,
}

state!(Renderer {
    agents: nested + no_adopt,
    space: nested + no_adopt,
    air: shared,
    samples: shared,
    readable: shared,
    outputs: buffer(SILENCE) + no_adopt,
    audition: nested,
    chunk: value + copied,
    viewpoint: value + copied,
    chokes: value,
    taps: value,
    input: fixed,
    buses: nested,
    log: nested + no_adopt,
});

impl Renderer {
    /// For agents with these plans, with these samples and in this air.
    pub fn new(plans: &[Plan], samples: &Arc<[Arc<Sample>]>, air: &Arc<acoustics::Setup>) -> Self {
        let mut sampler = VoiceNeeds::default();
        sampler.add_source(Source::Sample(0));
        let reads_samples = plans.iter().flat_map(|plan| &plan.functions).any(|it| !it.patch.samples().is_empty());
        Self {
            agents: plans.iter().map(|plan| AgentRenderer::new(plan, air.sample_rate)).collect(),
            space: Space::new(air),
            air: air.clone(),
            samples: samples.clone(),
            readable: if reads_samples { readable_samples(samples, air.sample_rate) } else { Arc::default() },
            outputs: vec![SILENCE; if plans.iter().any(|plan| plan.output_is_read) { plans.len() } else { 0 }].into(),
            audition: (!samples.is_empty()).then(|| Bank::new(1, &sampler, air.sample_rate, Random::new(0))),
            chunk: ChunkContext::default(),
            viewpoint: Viewpoint::default(),
            chokes: Chokes::default(),
            taps: Taps::default(),
            input: InputChunks::SILENT,
            buses: Buses::new(air),
            log: None,
        }
    }

    /// Goes on from the renderer of another score, between two chunks. What has no match stays there, and can ring out.
    pub fn go_on_from(&mut self, old: &mut Self, matches: Matches<'_>) {
        self.adopt(old);
        for (output, was) in self.outputs.iter_mut().zip(matches.agents) {
            *output = was.and_then(|was| old.outputs.get(was)).copied().unwrap_or(SILENCE);
        }
        self.buses.keep_routes(&old.buses, &matches.agents);
        let same_ears = self.ears() == old.ears();
        for (agent, was) in self.agents.iter_mut().zip(matches.agents) {
            let Some(was) = was.and_then(|was| old.agents.get_mut(was)) else { continue };
            agent.adopt(was);
            if same_ears {
                agent.keep_reverb(was);
            }
        }
        if self.air == old.air && matches.copies.iter().zip(0..).all(|(was, id)| *was == Some(id)) {
            // The usual edit leaves the air as it is, and thousands of paths need not be moved one by one.
            std::mem::swap(&mut self.space, &mut old.space);
        } else {
            self.space.adopt_sources(&mut old.space, matches.copies);
        }
    }

    /// What it was built for.
    pub fn air(&self) -> &Arc<acoustics::Setup> {
        &self.air
    }

    /// How many ears the listener has.
    pub fn ears(&self) -> usize {
        self.air.layout.ears()
    }

    /// The longest that a sound can be on its way, in frames.
    pub fn longest_travel(&self) -> u64 {
        let slowest = self.air.law.speed / 8.0;
        ((self.air.reach / slowest).min(limits::TRAVEL_SECONDS) * self.air.sample_rate) as u64
    }

    /// Its part for each agent.
    pub fn agents(&mut self) -> &mut [AgentRenderer] {
        &mut self.agents
    }

    /// Sets the agents' faders. `snap` sets them at once, as for the first sample of a bounce.
    pub fn set_gains(&mut self, gains: impl Iterator<Item = f32>, snap: bool) {
        self.agents.iter_mut().zip(gains).for_each(|(agent, gain)| agent.set_gain(gain, snap));
    }

    /// Leaves this work out, until the next reset or swap.
    pub fn shed(&mut self, shedding: &Shedding) {
        self.space.limit_quality(shedding.quality);
        self.space.limit_echoes(shedding.order.map(usize::from));
        self.agents.iter_mut().zip(&shedding.agents).for_each(|(agent, limits)| agent.shed(limits, &mut self.space));
    }

    /// Plays a sample between two shares of it, from an offset of this chunk.
    pub fn audition(&mut self, sample: usize, part: Option<[f32; 2]>, offset: usize) {
        let mut sound = Sound::new(Source::Sample(sample));
        if let Some([start, end]) = part {
            sound.set(Param::Start, start.into());
            sound.set(Param::End, end.into());
            // In a list, each sample makes way for the next.
            self.audition.iter_mut().for_each(|bank| bank.cut(0, offset));
        }
        self.audition.iter_mut().for_each(|bank| bank.hit(0, offset, &sound));
    }

    /// Fades out that sample.
    pub fn cut_audition(&mut self, offset: usize) {
        self.audition.iter_mut().for_each(|bank| bank.cut(0, offset));
    }

    /// Renders a span that starts at the clock's frame, after its commands. Says whether anything sounds.
    pub fn render(&mut self, span: &Span, clock: &Clock, scenery: Scenery<'_>, feedback: &mut Feedback) -> bool {
        if let Some(log) = &mut self.log {
            self.input.take(span, scenery.input, scenery.input_offset);
            log.render(span, clock, (!scenery.input.is_empty()).then_some(&self.input), scenery.touches);
            return true;
        }
        self.render_agents(span, clock, scenery, feedback, &mut |buses, agent, heard| buses.add(agent, span, heard))
    }

    /// The same, with `mix` in the place of adding each agent's channels to its bus.
    pub(super) fn render_agents(
        &mut self,
        span: &Span,
        clock: &Clock,
        scenery: Scenery<'_>,
        feedback: &mut Feedback,
        mix: &mut dyn FnMut(&mut Buses, usize, &[Chunk]),
    ) -> bool {
        if span.start == 0 {
            self.chunk = ChunkContext {
                beats: clock.beats().0,
                seconds: clock.seconds_at(clock.now()).0,
                beats_per_frame: clock.beats_per_frame(),
            };
            self.taps.begin_chunk(self.chunk.beats, self.chunk.beats_per_frame);
        }
        self.input.take(span, scenery.input, scenery.input_offset);
        let context = Context {
            beats: self.chunk.beats,
            beats_per_frame: self.chunk.beats_per_frame,
            opening: clock.chunk_start() == 0,
            field: scenery.field,
            samples: &self.samples,
            sampling: Sampling { takes: scenery.takes, chokes: self.chokes.all(), ..Sampling::default() },
            input: &self.input.0,
            heard: &[],
            heaps: &*feedback.heaps,
            touches: scenery.touches,
            outlook: Outlook { seconds: self.chunk.seconds, samples: &self.readable, outputs: &self.outputs },
        };
        self.buses.begin();
        let mut sounds = false;
        for (number, agent) in self.agents.iter_mut().enumerate() {
            let context = Context { sampling: Sampling { agent: number, ..context.sampling }, ..context };
            sounds |= agent.emit(span, &context, &mut self.space, &mut self.taps);
            mix(&mut self.buses, number, agent.listen(span, self.air.layout, &mut self.space));
        }
        sounds |= self.buses.finish(span, self.space.tail_conditions());
        if let Some(bank) = self.audition.as_mut().filter(|bank| !bank.is_silent()) {
            let (mut sample, mut sounding) = ([SILENCE], [false]);
            bank.render(span.clone(), &context, &mut sample, &mut sounding);
            self.buses
                .main(span)
                .iter_mut()
                .take(self.air.layout.plain_ears())
                .for_each(|mix| add_span(&sample[0], mix, span));
            sounds |= sounding[0];
        }
        if span.end == CHUNK {
            self.space.end();
            self.outputs
                .iter_mut()
                .zip(&mut self.agents)
                .for_each(|(output, agent)| *output = agent.sources.take_output());
            self.agents.iter_mut().enumerate().for_each(|(number, agent)| agent.report_warnings(number, feedback));
            self.chokes.clear();
            for (number, agent) in self.agents.iter().enumerate() {
                let warnings = agent
                    .sources
                    .recordings()
                    .filter_map(|recording| self.taps.warning(recording, self.air.sample_rate));
                warnings.for_each(|warning| feedback.warn(number, warning));
            }
            self.agents.iter_mut().for_each(|agent| agent.hear(clock.chunk_start(), &self.space, feedback));
        }
        sounds
    }

    /// The air.
    pub(super) fn space(&mut self) -> &mut Space {
        &mut self.space
    }

    /// What is to be recorded of this chunk.
    pub fn taps(&self) -> &Taps {
        &self.taps
    }

    /// The mixes, which hold what was last rendered.
    pub fn buses(&mut self) -> &mut Buses {
        &mut self.buses
    }
}

impl CommandSink for Renderer {
    #[inline]
    fn is_shed(&self, id: VoiceId) -> bool {
        self.agents[id.agent].limit.refuses(id.copy)
    }

    #[inline]
    fn apply(&mut self, frame: u64, command: RenderCommand<'_>) {
        if let Some(log) = &mut self.log {
            return log.apply(frame, command);
        }
        let offset = frame as usize % CHUNK;
        match command {
            RenderCommand::BeginChunk(conditions) => {
                self.space.begin(frame, conditions);
                self.viewpoint.offset = conditions.offset.0;
                self.agents.iter_mut().for_each(|agent| agent.begin_chunk(&self.space));
            }
            RenderCommand::Voice(id, action) => {
                let agent = &mut self.agents[id.agent];
                self.chokes.notice(id, offset, action, agent.loops);
                if let Some(sound) = action.sound() {
                    agent.sources.turn(id.voice, id.copy, frame, &mut self.space, || {
                        let is_stereo =
                            |number: usize| self.samples.get(number).is_some_and(|sample| sample.is_stereo());
                        let is_stereo = matches!(sound.source, Source::Sample(number) if is_stereo(number));
                        self.viewpoint.angles(sound, is_stereo || sound.is_stereo_input(), self.air.cell)
                    });
                }
                agent.act(id.voice, id.copy, offset, action);
            }
            RenderCommand::Place { id, waypoint, newborn, direct } => {
                if newborn {
                    self.space.revive(id);
                }
                self.space.set_direct(id, frame, direct);
                self.space.place(id, waypoint);
            }
            RenderCommand::PlaceListener(waypoint, heading) => {
                self.viewpoint = Viewpoint { position: waypoint.position.0, heading, ..self.viewpoint };
                self.space.place_listener(waypoint, heading);
            }
            RenderCommand::Listening(id, alive) => self.space.set_hearing(id, alive),
            RenderCommand::Echoing(id, echoing) => self.space.set_echoing(id, echoing),
            RenderCommand::Reverb(agent, settings) => self.agents[agent].set_reverb(settings),
            RenderCommand::Lift(key) => self.agents.iter_mut().for_each(|agent| agent.lift(offset, key)),
            RenderCommand::ReleaseAll => self.agents.iter_mut().for_each(|agent| agent.release_all(offset)),
            RenderCommand::Cut(agent, travel) => {
                self.agents[agent].cut(offset, travel);
                self.buses.cut();
            }
        }
    }
}
