//! The audio thread's half of the engine: it cuts a block into spans, and swaps stages between chunks.

use super::midi_out::MidiOut;
use super::mix::{Backdrop, gain};
use super::outbox::{Outbox, Outlet};
use super::perform::chunk_start;
use super::snapshot::SnapshotWriter;
use super::stage::Stage;
use super::{Command, Controls, Event, ProcessInput, Setup, Snapshot, When};
use crate::chunk::{CHUNK, Chunk, SILENCE, Span};
use crate::clock::{Change, Clock};
use crate::dsp::{Fader, Limiter};
use crate::limits::EARS;

/// How long the copies that a swap leaves behind take to fade.
const FADE_SECONDS: f64 = 0.02;

pub(super) struct Links {
    pub stages: triple_buffer::Output<Option<Box<Stage>>>,
    pub retired: rtrb::Producer<Box<Stage>>,
    pub commands: rtrb::Consumer<(u64, Command)>,
}

impl Links {
    fn retire(&mut self, stage: Option<Box<Stage>>) {
        if let Some(Err(rtrb::PushError::Full(stage))) = stage.map(|stage| self.retired.push(stage)) {
            // The queue is sized so that this cannot be. A leak would still be better than a free.
            std::mem::forget(stage);
        }
    }
}

/// Plays scores. Its methods never allocate, free, lock or wait.
pub struct Engine {
    links: Links,
    outbox: Outbox,
    camera: SnapshotWriter,
    clock: Clock,
    stage: Option<Box<Stage>>,
    /// Waiting for its chunk.
    next: Option<Box<Stage>>,
    /// The stage before, and the frames that it has faded for.
    fading: Option<(Box<Stage>, usize)>,
    midi: MidiOut,
    /// The seeks and loop wraps that `midi` knows of.
    jumps: u32,
    master: Fader,
    limiter: Limiter,
    backdrop: Backdrop,
    bus: [Chunk; EARS],
    mix: [Chunk; EARS],
    /// Frames since anything sounded.
    quiet: u64,
}

impl Engine {
    pub(super) fn with(setup: Setup, links: Links, outbox: Outbox, snapshots: triple_buffer::Input<Snapshot>) -> Self {
        Self {
            links,
            outbox,
            camera: SnapshotWriter::new(setup.sample_rate, snapshots),
            clock: Clock::new(setup.sample_rate),
            stage: None,
            next: None,
            fading: None,
            midi: MidiOut::new(),
            jumps: 0,
            master: Fader::new(setup.sample_rate, 1.0),
            limiter: Limiter::new(setup.sample_rate),
            backdrop: Backdrop { beats: 0.0, beats_per_frame: 0.0, opening: false, input: SILENCE },
            bus: [SILENCE; EARS],
            mix: [SILENCE; EARS],
            quiet: u64::MAX,
        }
    }

    /// Cuts all sound and keeps the scene; the next block that plays starts afresh.
    pub fn reset(&mut self) {
        self.clock.rewind();
        self.restart();
        self.quiet = u64::MAX;
    }

    /// Overwrites `output`, a slice per channel, all of one length.
    pub fn process(&mut self, block: ProcessInput<'_>, output: &mut [&mut [f32]], events: &mut dyn FnMut(Event<'_>)) {
        let frames = output.iter().map(|channel| channel.len()).min().unwrap_or(0);
        self.take_news(&block);
        let (mut done, mut midi) = (0, block.midi);
        while done < frames {
            let offset = self.clock.frame() as usize % CHUNK;
            if offset == 0 {
                self.swap(block.controls);
            }
            // A message with a frame past the block counts to its last frame.
            let due = midi.iter().take_while(|(frame, _)| *frame as usize <= done || done + 1 == frames).count();
            let (now, later) = midi.split_at(due);
            let until = later.first().map_or(frames, |(frame, _)| (*frame as usize).min(frames - 1));
            midi = later;

            let idle = offset == 0 && now.is_empty() && self.is_idle();
            let Some(stage) = &mut self.stage else {
                output.iter_mut().for_each(|channel| channel.fill(0.0));
                // There is no time without a scene: the first one starts from its beginning.
                return self.clock.rewind();
            };
            let (frame, into_block) = (self.clock.frame(), (done as u64).wrapping_sub(self.clock.frame()));
            let mut outlet = Outlet { events, outbox: &mut self.outbox, midi: &mut self.midi, into_block };
            if idle {
                outlet.send_midi(&stage.score, frame..frame + 1);
                stage.set_controls(block.controls, true);
                self.master.snap(gain(block.controls.master));
                output.iter_mut().for_each(|channel| channel[done..until].fill(0.0));
                done = until;
                continue;
            }
            for (_, message) in now {
                stage.receive(*message, frame, self.clock.is_running(), &mut outlet);
            }
            let length = self.clock.straight((CHUNK - offset).min(until - done));
            if std::mem::replace(&mut self.jumps, self.clock.jumps()) != self.clock.jumps() && self.clock.is_running() {
                outlet.midi.end_timed();
            }
            let span = conduct(stage, offset..offset + length, block.controls, &self.clock, &mut outlet);
            outlet.send_midi(&stage.score, frame..frame + span.len() as u64);
            self.render(&span, &block, done);
            self.write(&span, output, done);
            self.clock.advance(span.len());
            done += span.len();
        }
        if let Some(stage) = &mut self.stage {
            self.camera.shoot(frames, stage, &self.clock, block.controls, self.limiter.gain());
        }
    }

    /// Takes a new stage, the transport, the host's parameters and the commands.
    fn take_news(&mut self, block: &ProcessInput<'_>) {
        if self.links.stages.update()
            && let Some(stage) = self.links.stages.output_buffer_mut().take()
        {
            let skipped = self.next.replace(stage);
            self.links.retire(skipped);
        }
        let newest = self.next.as_ref().filter(|next| next.when == When::Now).or(self.stage.as_ref());
        let tempo = newest.or(self.next.as_ref()).map_or(120.0, |stage| stage.score.scene().tempo);
        let change = self.clock.follow(&block.transport, block.controls.free_clock, tempo);
        let (afresh, offset) = (change == Change::Started || self.stage.is_none(), self.clock.frame() as usize % CHUNK);
        if afresh {
            self.restart();
        }
        let master = gain(block.controls.master);
        if afresh {
            self.master.snap(master)
        } else {
            self.master.set(master)
        }
        let Some(stage) = &mut self.stage else { return };
        stage.set_controls(block.controls, afresh);
        self.midi.end(|slot| change == Change::Stopped || block.controls.muted[slot]);
        if change == Change::Stopped {
            stage.release_all(offset);
        }

        let newest = self.next.as_ref().map_or(stage.run, |next| next.run);
        while let Ok(&(run, command)) = self.links.commands.peek()
            && run <= newest
        {
            _ = self.links.commands.pop();
            // The clone is never the last one, which the stage holds.
            let score = self.next.as_ref().filter(|next| next.run == run).unwrap_or(stage).score.clone();
            stage.obey(command, &score, offset);
            match command {
                Command::Panic => self.midi.end(|_| true),
                Command::Audition { .. } => self.quiet = 0,
                _ => self.next.iter_mut().for_each(|next| next.obey(command, &score, 0)),
            }
        }
    }

    /// Returns to the start of the newest score.
    fn restart(&mut self) {
        self.links.retire(self.fading.take().map(|(stage, _)| stage));
        match (self.next.take(), &mut self.stage) {
            (Some(mut next), stage) => {
                stage.iter().for_each(|stage| next.tick.world.keyboard = stage.tick.world.keyboard);
                self.links.retire(stage.replace(next));
            }
            (None, stage) => stage.iter_mut().for_each(|stage| stage.reset()),
        }
        self.midi.end(|_| true);
        self.limiter.reset();
    }

    /// Lets the waiting stage take over, if its time has come.
    fn swap(&mut self, controls: &Controls) {
        let Some(stage) = self.stage.as_mut().filter(|_| self.fading.is_none()) else { return };
        let clock = &self.clock;
        let ready = |next: &mut Box<Stage>| {
            next.when == When::Now
                || !clock.is_running()
                || clock.until_next(next.when == When::NextBar) < stage.notice(clock)
        };
        let Some(next) = self.next.take_if(ready) else { return };
        let mut old = std::mem::replace(stage, next);
        if stage.adopt(&mut old, controls, clock, &mut self.midi) && self.quiet != u64::MAX {
            self.fading = Some((old, 0));
        } else {
            self.links.retire(Some(old));
        }
    }

    /// Whether the transport is stopped and every tail has ended. Time then stands still.
    fn is_idle(&mut self) -> bool {
        let farthest = self.stage.as_ref().map_or(0, |stage| stage.farthest + 2 * CHUNK as u64);
        let idle = !self.clock.is_running() && self.fading.is_none() && self.quiet > farthest;
        self.quiet = if idle { u64::MAX } else { self.quiet.min(farthest) };
        idle
    }

    /// Fills a span of the mix. `done` frames of the block come before it.
    fn render(&mut self, span: &Span, block: &ProcessInput<'_>, done: usize) {
        let Some(stage) = &mut self.stage else { return };
        let start = chunk_start(&self.clock);
        if span.start == 0 {
            (self.backdrop.beats, self.backdrop.beats_per_frame) = (self.clock.beats(), self.clock.beats_per_frame());
            self.backdrop.opening = start == 0;
        }
        let (input, share) = (&mut self.backdrop.input[span.clone()], 1.0 / block.input.len() as f32);
        input.fill(0.0);
        for channel in block.input {
            for (sum, sample) in input.iter_mut().zip(channel.get(done..).unwrap_or(&[])) {
                *sum += if sample.is_finite() { sample.clamp(-16.0, 16.0) * share } else { 0.0 };
            }
        }

        let ears = self.fading.as_ref().map_or(0, |(old, _)| old.ears).max(stage.ears);
        self.mix[..ears].iter_mut().for_each(|ear| ear[span.clone()].fill(0.0));
        if let Some((old, faded)) = &mut self.fading {
            if span.start == 0 {
                old.begin_chunk(start, block.controls);
            }
            old.render(span, &self.backdrop, &mut self.bus, &mut self.mix);
            let length = FADE_SECONDS * self.clock.sample_rate();
            for offset in span.clone() {
                let left = (1.0 - (*faded + offset) as f64 / length).max(0.0) as f32;
                self.mix[..ears].iter_mut().for_each(|ear| ear[offset] *= left * left * (3.0 - 2.0 * left));
            }
            if span.end == CHUNK {
                old.end_chunk(start);
                *faded += CHUNK;
                self.links.retire(self.fading.take_if(|(_, faded)| *faded as f64 >= length).map(|(old, _)| old));
            }
        }
        let sounds = stage.render(span, &self.backdrop, &mut self.bus, &mut self.mix);
        self.quiet = if sounds { 0 } else { self.quiet.saturating_add(span.len() as u64) };
        if span.end == CHUNK {
            stage.end_chunk(start);
        }
        self.master.apply(span.clone(), &mut self.mix[..stage.ears]);
        self.limiter.process(span.clone(), &mut self.mix[..stage.ears]);
    }

    fn write(&mut self, span: &Span, output: &mut [&mut [f32]], done: usize) {
        let mix = &self.mix[..self.stage.as_ref().map_or(1, |stage| stage.ears)];
        for (index, channel) in output.iter_mut().enumerate() {
            let ear = mix.get(if mix.len() == 1 { 0 } else { index }).unwrap_or(&SILENCE);
            channel[done..done + span.len()].copy_from_slice(&ear[span.clone()]);
        }
        self.camera.record(span, mix);
    }
}

/// Runs the ticks and steps of a span that starts now, and gives the span to render.
fn conduct(stage: &mut Stage, span: Span, controls: &Controls, clock: &Clock, outlet: &mut Outlet<'_>) -> Span {
    if !clock.is_running() {
        stage.agenda.clear();
    } else {
        if span.start == 0 {
            stage.open_chunk(clock);
        }
        stage.schedule_all(&span, clock);
    }
    if stage.agenda.first() == Some(span.start) {
        stage.perform(span.start, span.end, clock, outlet);
    }
    if span.start == 0 {
        stage.begin_chunk(clock.frame(), controls);
    }
    while let Some(offset) = stage.agenda.first() {
        // Voices read the terrain, so they must be up to date before a tick can paint it.
        if stage.tick.world.ground.is_paintable() {
            return span.start..offset;
        }
        stage.perform(offset, span.end, clock, outlet);
    }
    span
}
