//! The audio thread's half of the engine.

use std::time::Duration;

use super::links::Links;
use super::load::Governor;
use super::performance::{Inputs, Performance};
use super::reports::{ReportQueue, Reporter};
use super::snapshot_writer::SnapshotWriter;
use super::{Command, Event, ProcessInput, When};
use crate::chunk::{SILENCE, Span};
use crate::clock::{Change, Following};
use crate::host::Controls;
use crate::render::Master;
use crate::state::State;
use crate::units::Seconds;

/// How long the copies that a swap leaves behind take to fade.
const FADE: Seconds = Seconds(0.02);

/// Plays scores. Its methods for the audio thread never allocate, free, lock or wait.
pub struct Engine {
    pub(super) links: Links,
    pub(super) reports: ReportQueue,
    pub(super) snapshots: SnapshotWriter,
    pub(super) master: Master,
    pub(super) governor: Governor,
    pub(super) current: Option<Box<Performance>>,
    /// A run that is waiting for its chunk.
    pub(super) next: Option<Box<Performance>>,
    /// The performance before, and the frames that it has faded for.
    pub(super) fading: Option<(Box<Performance>, usize)>,
}

impl Engine {
    /// Cuts all sound, forgets keys and controllers, and keeps the scene; the next block that plays is a start.
    pub fn reset(&mut self) {
        self.current.iter_mut().for_each(|current| current.clock.rewind());
        self.current.iter_mut().for_each(|current| current.sim.forget_midi_input());
        self.restart();
    }

    /// Replaces the clock by which it measures its own load, which tells the time that the thread has worked.
    pub fn set_work_clock(&mut self, clock: impl FnMut() -> Duration + Send + 'static) {
        self.governor.clock = Box::new(clock);
    }

    /// Overwrites `output`, a slice per channel, all of one length.
    pub fn process(&mut self, input: ProcessInput<'_>, output: &mut [&mut [f32]], events: &mut dyn FnMut(Event<'_>)) {
        let frames = output.iter().map(|channel| channel.len()).min().unwrap_or(0);
        self.governor.begin(!input.offline && input.controls.shedding);
        self.take_run();
        self.follow_host(&input);
        self.take_commands();
        self.play(frames, &input, output, events);
        if let Some(current) = &mut self.current {
            self.snapshots.write(frames, current, input.controls, self.master.limiter_gain());
            self.governor.end(frames as f64 / current.clock.sample_rate(), current.clock.is_running());
        }
    }

    fn take_run(&mut self) {
        if self.links.runs.update()
            && let Some(run) = self.links.runs.output_buffer_mut().take()
        {
            let skipped = self.next.replace(run);
            self.links.retire(skipped);
        }
    }

    /// Takes the transport and the host's parameters.
    fn follow_host(&mut self, input: &ProcessInput<'_>) {
        let first = self.current.is_none();
        if first {
            self.current = self.next.take();
        }
        let Some(current) = &mut self.current else { return };
        let tempo = self.next.as_ref().filter(|next| next.when == When::Now).unwrap_or(current).score().scene().tempo;
        let change = current
            .clock
            .follow(&input.transport, Following { free: input.controls.free_clock, tempo, resumes: false });
        match change {
            Change::Started => self.restart(),
            Change::Stopped => current.sim.stop(current.clock.frame(), &mut current.renderer),
            Change::None => {}
        }
        let snap = first || change == Change::Started;
        self.master.set_gain(input.controls.master_gain(), snap);
        self.current.iter_mut().for_each(|current| current.set_controls(input.controls, snap));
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
            if !matches!(command, Command::Panic | Command::Audition { .. }) {
                self.next.iter_mut().for_each(|next| next.apply_command(command, &score));
            }
        }
    }

    /// Returns to the start of the newest score.
    fn restart(&mut self) {
        self.links.retire(self.fading.take().map(|(old, _)| old));
        let Some(current) = &mut self.current else { return };
        if let Some(mut next) = self.next.take() {
            next.clock = current.clock;
            next.sim.replace(&mut current.sim);
            self.links.retire(Some(std::mem::replace(current, next)));
        } else {
            current.restart();
        }
        self.master.reset();
    }

    /// Cuts the block into spans at MIDI messages and chunks, and plays each.
    fn play(
        &mut self,
        frames: usize,
        input: &ProcessInput<'_>,
        output: &mut [&mut [f32]],
        events: &mut dyn FnMut(Event<'_>),
    ) {
        let (mut done, mut midi) = (0, input.midi);
        while done < frames {
            self.swap(input.controls);
            let Some(current) = &mut self.current else {
                return output.iter_mut().for_each(|channel| channel.fill(0.0));
            };
            self.governor.apply(&mut current.shed, &mut current.sim, &mut current.renderer);
            // A message with a frame past the block counts to its last frame.
            let due = midi.iter().take_while(|(frame, _)| *frame as usize <= done || done + 1 == frames).count();
            let (now, later) = midi.split_at(due);
            let until = later.first().map_or(frames, |(frame, _)| (*frame as usize).min(frames - 1));
            midi = later;

            let frame = current.clock.frame();
            let reporter = &mut Reporter {
                events,
                queue: &mut self.reports,
                run: current.run,
                into_block: (done as u64).wrapping_sub(frame),
            };
            let at_rest = !current.clock.is_running() && current.clock.chunk_offset() == 0 && current.is_silent();
            if at_rest && now.is_empty() && self.fading.is_none() {
                // Time stands still, so that a stopped instance costs next to nothing.
                current.sim.send_midi(frame..frame + 1, reporter);
                current.set_controls(input.controls, true);
                self.master.set_gain(input.controls.master_gain(), true);
                output.iter_mut().for_each(|channel| channel[done..until].fill(0.0));
                done = until;
                continue;
            }
            now.iter().for_each(|(_, message)| current.receive(*message, reporter));
            let inputs = Inputs { controls: input.controls, audio: input.input, offset: done };
            let span = current.play(until - done, inputs, reporter);
            self.add_fading(&span, inputs);
            self.write(&span, output, done);
            done += span.len();
        }
    }

    /// Lets the waiting run take over, if its time has come.
    fn swap(&mut self, controls: &Controls) {
        let Some(current) = self.current.as_mut().filter(|it| self.fading.is_none() && it.clock.chunk_offset() == 0)
        else {
            return;
        };
        let clock = &current.clock;
        let ready = |next: &mut Box<Performance>| {
            next.when == When::Now
                || !clock.is_running()
                || clock.until_next(next.when == When::NextBar) < current.sim.notice(clock)
        };
        let Some(next) = self.next.take_if(ready) else { return };
        let mut old = std::mem::replace(current, next);
        if current.go_on_from(&mut old, controls) && !old.is_silent() {
            self.fading = Some((old, 0));
        } else {
            self.links.retire(Some(old));
        }
    }

    fn add_fading(&mut self, span: &Span, inputs: Inputs<'_>) {
        let (Some((old, faded)), Some(current)) = (&mut self.fading, &mut self.current) else { return };
        let length = current.clock.frames_of(FADE).0;
        old.ring_out(span.len(), inputs);
        for offset in span.clone() {
            let left = (1.0 - *faded as f64 / length).max(0.0) as f32;
            let ears = current.renderer.mix().iter_mut().zip(old.renderer.mix());
            ears.for_each(|(ear, old)| ear[offset] += old[offset] * left * left * (3.0 - 2.0 * left));
            *faded += 1;
        }
        self.links.retire(self.fading.take_if(|(_, faded)| *faded as f64 >= length).map(|(old, _)| old));
    }

    /// Takes a span of the mix through the master section to the output. `done` frames of the block come before it.
    fn write(&mut self, span: &Span, output: &mut [&mut [f32]], done: usize) {
        let Some(current) = &mut self.current else { return };
        let mix = current.renderer.mix();
        self.master.process(span, mix);
        for (index, channel) in output.iter_mut().enumerate() {
            let ear = mix.get(if mix.len() == 1 { 0 } else { index }).unwrap_or(&SILENCE);
            channel[done..done + span.len()].copy_from_slice(&ear[span.clone()]);
        }
        self.snapshots.record(span, mix);
    }
}
