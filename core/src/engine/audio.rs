//! The audio thread's half of the engine.

use std::time::Duration;

use super::chase::{Assumptions, Cues, Purpose};
use super::crossfade::{Incoming, Outgoing, Tail};
use super::links::Links;
use super::load::Governor;
use super::outputs::Outputs;
use super::performance::{Inputs, Performance};
use super::playhead::Playhead;
use super::reports::{ReportQueue, Reporter};
use super::snapshot_writer::SnapshotWriter;
use super::{Command, Event, ProcessInput, When};
use crate::chunk::CHUNK;
use crate::host::{Controls, Midi, Routing, Setup};
use crate::render::{Master, Recorder};
use crate::scene::Locate;

/// Plays scores. Its methods for the audio thread never allocate, free, lock or wait.
pub struct Engine {
    pub(super) setup: Setup,
    pub(super) routing: Routing,
    pub(super) links: Links,
    pub(super) cues: Cues,
    pub(super) reports: ReportQueue,
    pub(super) snapshots: SnapshotWriter,
    pub(super) playhead: Playhead,
    /// What a locate does in this block.
    pub(super) locate: Locate,
    pub(super) master: Master,
    pub(super) governor: Governor,
    pub(super) current: Option<Box<Performance>>,
    /// A run that is waiting for its chunk.
    pub(super) next: Option<Box<Performance>>,
    pub(super) outgoing: Option<Outgoing>,
    pub(super) incoming: Option<Incoming>,
    pub(super) tail: Tail,
    pub(super) recorder: Recorder,
    /// The run and the controls to which the faders were last snapped, if nothing has been played since.
    pub(super) rested_with: Option<(u64, Controls)>,
    /// Whether new takes go to the project as they are made.
    pub(crate) publishes_takes: bool,
}

/// The block that is being played.
pub(super) struct Block<'a> {
    pub input: ProcessInput<'a>,
    pub events: &'a mut dyn FnMut(Event<'_>),
    pub frames: usize,
    /// How many of those have been played.
    pub done: usize,
}

impl<'a> Block<'a> {
    pub fn inputs<'b>(&self, recorder: &'b Recorder) -> Inputs<'b>
    where
        'a: 'b,
    {
        Inputs { controls: self.input.controls, audio: self.input.input, offset: self.done, takes: recorder.takes() }
    }

    /// For the events of a performance whose clock stands at the block's next frame.
    pub fn reporter<'b>(&'b mut self, performance: &Performance, queue: &'b mut ReportQueue) -> Reporter<'b> {
        let into_block = (self.done as u64).wrapping_sub(performance.clock.frame());
        Reporter { events: self.events, queue, run: performance.run, into_block }
    }

    /// Takes the MIDI messages of the next frame, and gives the frames until the one after them. A message with a frame
    /// past the block counts to its last frame.
    fn take_midi(&mut self) -> (&'a [(u32, Midi)], usize) {
        let is_due = |(frame, _): &&(u32, Midi)| *frame as usize <= self.done || self.done + 1 == self.frames;
        let (now, later) = self.input.midi.split_at(self.input.midi.iter().take_while(is_due).count());
        self.input.midi = later;
        (now, later.first().map_or(self.frames, |(frame, _)| (*frame as usize).min(self.frames - 1)) - self.done)
    }
}

impl Engine {
    /// Cuts all sound, forgets keys and controllers, and keeps the scene; the next block that plays is a start.
    pub fn reset(&mut self) {
        self.playhead.clock.rewind();
        self.current.iter_mut().for_each(|current| current.clock.rewind());
        self.drop_incoming();
        self.tail.cut();
        self.rested_with = None;
        let keyboard = self.restart().at_rest();
        self.current.iter_mut().for_each(|current| current.resume_keys(keyboard));
    }

    /// Replaces the clock by which it measures its own load, which tells the time that the thread has worked.
    pub fn set_work_clock(&mut self, clock: impl FnMut() -> Duration + Send + 'static) {
        self.governor.clock = Box::new(clock);
    }

    /// Overwrites `output`, a slice per channel, all of one length.
    pub fn process(&mut self, input: ProcessInput<'_>, output: &mut [&mut [f32]], events: &mut dyn FnMut(Event<'_>)) {
        self.process_stems(input, output, &mut [], events);
    }

    /// The same, with the stems that the setup names. `stems` has the setup's channels for each of them in turn. One whose
    /// slices are missing or too short is not connected.
    pub fn process_stems(
        &mut self,
        input: ProcessInput<'_>,
        main: &mut [&mut [f32]],
        stems: &mut [&mut [f32]],
        events: &mut dyn FnMut(Event<'_>),
    ) {
        let output = &mut Outputs::new(main, stems, self.setup);
        // A block of no frames does not show what is connected.
        if output.frames > 0 {
            self.routing = output.routing(self.setup.stems);
        }
        let input = ProcessInput { controls: &Controls { routing: self.routing, ..*input.controls }, ..input };
        let frames = output.frames;
        let block = &mut Block { input, events, frames, done: 0 };
        self.governor.begin(!input.offline && input.controls.shedding);
        self.take_run();
        self.cues.collect();
        self.follow_host(block);
        self.take_commands();
        self.reports.inspector.begin_block(frames as f64 / self.setup.sample_rate, self.current.as_deref());
        self.play(block, output);
        if !self.playhead.clock.is_running() {
            self.recorder.stand(frames);
        }
        if self.publishes_takes {
            self.recorder.publish(frames);
        }
        self.post_wishes(block);
        self.write_snapshot(block);
        self.governor.end(frames as f64 / self.playhead.clock.sample_rate(), self.playhead.clock.is_running());
    }

    /// Whether a start from where the host stands would have the right notes at once.
    pub fn is_cued(&self) -> bool {
        self.current
            .as_ref()
            .is_some_and(|it| self.cues.until(Purpose::Playhead, it.run, &self.playhead.clock).is_some())
    }

    /// Hands the project every take that is whole, at once.
    pub(crate) fn publish_takes(&mut self) {
        const ALL: usize = 1 << 20;
        self.recorder.stand(ALL);
        self.recorder.publish(ALL);
    }

    pub(super) fn take_run(&mut self) {
        if self.links.runs.update()
            && let Some(mut run) = self.links.runs.output_buffer_mut().take()
        {
            if let Some(recorder) = &mut run.recorder.0 {
                recorder.go_on_from(&mut self.recorder);
                std::mem::swap(&mut **recorder, &mut self.recorder);
            }
            let skipped = self.next.replace(run);
            self.links.retire(skipped);
        }
    }

    fn take_commands(&mut self) {
        let Some(current) = &mut self.current else { return };
        let newest = self.next.as_ref().map_or(current.run, |next| next.run);
        while let Ok(&(run, command)) = self.links.commands.peek()
            && run <= newest
        {
            _ = self.links.commands.pop();
            // The clone is never the last one, which the performance holds.
            let score = self.next.as_ref().filter(|next| next.run == run).unwrap_or(current).score().clone();
            current.apply_command(command, &score);
            if let Some(next) = self.next.as_mut().filter(|_| {
                !matches!(command, Command::Panic | Command::Audition { .. } | Command::AuditionPart { .. })
            }) {
                next.clock = current.clock;
                next.apply_command(command, &score);
            }
            self.cues.disturb();
        }
    }

    /// Cuts the block into spans at locates, MIDI messages and chunks, and plays each.
    fn play(&mut self, block: &mut Block<'_>, output: &mut Outputs<'_, '_, '_>) {
        while block.done < block.frames {
            self.master.hold_true_peaks(self.current.as_ref().is_some_and(|it| it.score().scene().settings.true_peaks));
            let straight = self.follow_playhead(block);
            self.swap(block.input.controls);
            if let Some(current) = self.current.as_ref().filter(|_| self.reports.inspector.is_on()) {
                self.reports.inspector.begin_span(current);
            }
            let (midi, until_midi) = block.take_midi();
            let frames = straight.min(until_midi);
            let played = if midi.is_empty() && self.is_idle() {
                self.rest(frames, block, output)
            } else {
                self.play_span(frames, midi, block, output)
            };
            self.playhead.clock.advance(played);
            block.done += played;
        }
    }

    /// Lets the waiting run take over, if its time has come.
    fn swap(&mut self, controls: &Controls) {
        let free = self.outgoing.is_none() && self.incoming.is_none();
        let Some(current) = self.current.as_mut().filter(|current| free && current.clock.chunk_offset() == 0) else {
            return;
        };
        let host = &self.playhead.clock;
        let ready = |next: &mut Box<Performance>| {
            next.when == When::Now
                || !host.is_running()
                || host.until_next(next.when == When::NextBar) < current.sim.notice(host)
        };
        let Some(next) = self.next.take_if(ready) else { return };
        let mut old = std::mem::replace(current, next);
        if current.go_on_from(&mut old, controls) && !old.is_silent() {
            self.outgoing = Some(Outgoing::new(old));
        } else {
            self.links.retire(Some(old));
        }
    }

    /// Whether the transport stands and every tail has ended.
    fn is_idle(&self) -> bool {
        let rests = |it: &Performance| !it.clock.is_running() && it.clock.chunk_offset() == 0 && it.is_silent();
        self.current.as_deref().is_none_or(rests) && self.outgoing.is_none() && self.tail.is_over()
    }

    /// Time stands still for the world, so that a stopped instance costs next to nothing.
    fn rest(&mut self, frames: usize, block: &mut Block<'_>, output: &mut Outputs<'_, '_, '_>) -> usize {
        if let Some(current) = &mut self.current {
            let (frame, controls) = (current.clock.frame(), block.input.controls);
            let reporter = &mut block.reporter(current, &mut self.reports);
            current.sim.send_midi(frame..frame + 1, reporter);
            if self.rested_with.replace((current.run, *controls)) != Some((current.run, *controls)) {
                current.set_controls(controls, true);
                self.master.set_gain(controls.master_gain(), true);
            }
        }
        output.clear(block.done, frames);
        frames
    }

    /// Plays up to so many frames, within one chunk, and says how many it played.
    fn play_span(
        &mut self,
        frames: usize,
        midi: &[(u32, Midi)],
        block: &mut Block<'_>,
        output: &mut Outputs<'_, '_, '_>,
    ) -> usize {
        let Some(current) = &mut self.current else { return self.rest(frames, block, output) };
        self.rested_with = None;
        self.governor.apply(&mut current.shed, &mut current.sim, &mut current.renderer);
        let (inputs, done) = (block.inputs(&self.recorder), block.done);
        let reporter = &mut block.reporter(current, &mut self.reports);
        for (_, message) in midi {
            current.receive(*message, reporter);
            self.cues.disturb();
        }
        let span = current.play(frames, inputs, reporter);
        if self.reports.inspector.is_on() {
            self.reports.inspector.end_span(span.len(), current);
        }
        if span.end == CHUNK && current.clock.is_running() {
            self.recorder.end_chunk(current.renderer.taps());
        }
        let inputs = block.inputs(&self.recorder);
        let plain_ears = current.renderer.air().layout.plain_ears();
        let mix = current.renderer.buses();
        let faded = self.outgoing.take_if(|outgoing| outgoing.add_to(mix, &span, inputs));
        self.links.retire(faded.map(|outgoing| outgoing.performance));
        self.incoming.iter_mut().for_each(|incoming| incoming.add_to(mix, &span, inputs));
        self.tail.add_to(mix, &span);
        self.master.process(&span, mix);
        self.snapshots.record(&span, mix.whole(&span), plain_ears);
        output.write(mix, &span, done);
        span.len()
    }

    fn post_wishes(&mut self, block: &Block<'_>) {
        let Some(current) = self.current.as_deref() else { return };
        let chases = self.locate == Locate::Chase && current.score().scene().world.locate == Locate::Chase;
        let host = &self.playhead.clock;
        let chased = (chases && !block.input.offline)
            .then_some(|| Assumptions::new(current.score(), host, block.input.controls, &self.recorder));
        self.cues.update(current.run, chased, host, block.frames);
    }

    fn write_snapshot(&mut self, block: &Block<'_>) {
        if let Some(current) = &mut self.current {
            let (limiter, catching_up) = (self.master.limiter_gain(), self.cues.is_catching_up());
            let (inspector, playhead) = (&mut self.reports.inspector, &self.playhead);
            self.snapshots.write(block.frames, current, block.input.controls, limiter, |snapshot| {
                (snapshot.catching_up, snapshot.bars) = (catching_up, *playhead.clock.bars());
                if inspector.is_on() {
                    snapshot.cycle = playhead.transport.cycle.filter(|_| !playhead.clock.is_free());
                    snapshot.watches = inspector.take_readings();
                }
            });
        }
    }
}
