//! What a start, a stop, a seek and a loop wrap do to the performance. `chase` explains where cues come from.

use super::When;
use super::audio::{Block, Engine};
use super::chase::{Assumptions, LEAD_IN, Purpose};
use super::crossfade::Incoming;
use super::performance::{Inputs, Performance};
use super::playhead::Jump;
use crate::clock::{Change, Clock, Following, GRACE, frame_of};
use crate::host::Controls;
use crate::scene::Locate;
use crate::sim::NoEvents;
use crate::sim::world::Keyboard;
use crate::state::State;
use crate::units::Frames;

/// A change of tempo can move the frame on which a cue is due to this much before the current one.
const SLIGHTLY_LATE: Frames = Frames(8.0);
/// For a transport that has a position and a tempo.
const AS_GIVEN: Following = Following { free: false, tempo: 120.0, resumes: false };

impl Engine {
    /// Takes the transport and the host's parameters, at the start of a block.
    pub(super) fn follow_host(&mut self, block: &Block<'_>) {
        let (input, first) = (&block.input, self.current.is_none());
        if first {
            self.current = self.next.take();
        }
        let Some(current) = &mut self.current else { return };
        let takes_over = |next: &&Performance| next.when == When::Now || !current.clock.is_running();
        let scene = self.next.as_deref().filter(takes_over).unwrap_or(current).score().scene();
        let following = Following { free: input.controls.free_clock, tempo: scene.tempo, resumes: false };
        self.playhead.follow(&input.transport, following, input.offline);
        self.locate = match scene.world.locate {
            Locate::Chase if self.playhead.clock.is_free() => Locate::Reset,
            // A bounce does not depend on what was played before it.
            Locate::Keep if input.offline || !current.has_played => Locate::Reset,
            locate => locate,
        };
        self.master.set_gain(input.controls.master_gain(), first);
        current.set_controls(input.controls, first);
        let starts = self.playhead.pending() == Some(Jump::Start);
        if starts && self.locate != Locate::Keep && !input.offline && current.sim.is_played_live(current.clock.frame())
        {
            self.tail.take_from(current, block.inputs(&self.recorder), false);
        }

        let change = match self.locate {
            Locate::Chase if !self.playhead.clock.is_running() => {
                current.clock.follow(&self.playhead.unlooped(false), AS_GIVEN)
            }
            Locate::Chase => {
                if current.clock.is_running() && self.playhead.pending().is_none() {
                    current.clock.join(&self.playhead.clock);
                }
                Change::None
            }
            locate => current
                .clock
                .follow(&self.playhead.transport, Following { resumes: locate == Locate::Keep, ..following }),
        };
        match change {
            Change::Started if self.locate == Locate::Keep => {
                current.sim.sustain_again(current.clock.frame(), &mut current.renderer)
            }
            Change::Started => self.start_afresh(input.controls),
            Change::Stopped => {
                current.sim.stop(current.clock.frame(), input.controls.input_is_live, &mut current.renderer)
            }
            Change::None => {}
        }
        if let Some(current) = &mut self.current {
            current.notice_input(input.input, input.controls.input_is_live);
        }
    }

    /// Before each span: follows a jump of the playhead, and lets a cue fade in or take over. Gives how many frames can
    /// pass before any of that is due again.
    pub(super) fn follow_playhead(&mut self, block: &mut Block<'_>) -> usize {
        let (jump, frames) = self.playhead.straight(block.frames - block.done);
        let chases = self.locate == Locate::Chase && self.playhead.clock.is_running();
        let Some(current) = self.current.as_mut().filter(|_| chases) else {
            self.drop_incoming();
            return frames;
        };
        if let count_in @ 1.. = self.playhead.until_top() {
            // There is no song before its top, so the world waits as if the transport stood.
            if current.clock.follow(&self.playhead.unlooped(false), AS_GIVEN) == Change::Stopped {
                current.sim.stop(current.clock.frame(), block.input.controls.input_is_live, &mut current.renderer);
            }
            self.drop_incoming();
            return frames.min(count_in as usize);
        }
        if let Some(jump) = if current.clock.is_running() { jump } else { Some(Jump::Start) } {
            self.chase(jump, block);
        } else if let Some(incoming) = self.incoming.take_if(|incoming| incoming.left() == 0) {
            match incoming.performance {
                Some(cue) if !incoming.wraps => self.hand_over(cue, false, block),
                // The loop has gone since the cue began.
                cue => cue.into_iter().for_each(|cue| self.cues.retire(cue)),
            }
        }
        frames.min(self.begin_incoming(block))
    }

    /// Starts to fade in a cue whose time has come. Gives the frames until one is next due to start, or to take over.
    fn begin_incoming(&mut self, block: &Block<'_>) -> usize {
        let Some(run) = self.current.as_ref().map(|current| current.run).filter(|_| !block.input.offline) else {
            return usize::MAX;
        };
        if let Some(incoming) = &self.incoming {
            return incoming.left();
        }
        let host = &self.playhead.clock;
        let lead_in = host.frames_of(LEAD_IN).0 as usize;
        let until_wrap = host.until_wrap().map_or(usize::MAX, |frames| frames as usize);
        let to_the_top = host.cycle().is_some_and(|(start, _)| host.seconds_in(start) <= GRACE);
        let for_loop = if to_the_top {
            Some(Frames(until_wrap as f64 - lead_in as f64))
        } else {
            self.cues.until(Purpose::Loop, run, host)
        };
        let for_playhead = self.cues.until(Purpose::CatchUp, run, host).filter(|_| until_wrap > 2 * lead_in);
        let is_due = |until: Frames| until <= Frames::ZERO && until >= -SLIGHTLY_LATE;
        let mut incoming = if for_loop.is_some_and(is_due) {
            Incoming::new(self.cues.take(Purpose::Loop), true, until_wrap)
        } else if for_playhead.is_some_and(is_due) {
            Incoming::new(self.cues.take(Purpose::CatchUp), false, lead_in)
        } else {
            if for_playhead.is_some_and(|until| until < Frames::ZERO) {
                self.cues.ask_further_ahead(host);
            }
            let to_come = for_loop.into_iter().chain(for_playhead).filter(|until| *until > Frames::ZERO);
            return to_come.fold(Frames::NEVER, Frames::min).0 as usize;
        };
        if let Some(cue) = &mut incoming.performance {
            cue.set_controls(block.input.controls, true);
            self.governor.apply(&mut cue.shed, &mut cue.sim, &mut cue.renderer);
        }
        self.incoming.insert(incoming).left()
    }

    pub(super) fn drop_incoming(&mut self) {
        if let Some(cue) = self.incoming.take().and_then(|incoming| incoming.performance) {
            self.cues.retire(cue);
        }
    }

    /// Makes the world what playing from the top would have made it, now if that can be, and else as soon as it can.
    fn chase(&mut self, jump: Jump, block: &mut Block<'_>) {
        let faded = self.incoming.take_if(|incoming| incoming.wraps && jump == Jump::Wrap).map(|it| it.performance);
        self.drop_incoming();
        self.cues.give_up();
        let has_faded = faded.is_some();
        if let Some(cue) = faded.flatten() {
            return self.hand_over(cue, true, block);
        }
        if jump == Jump::Start && self.next.is_some() {
            self.start_afresh(block.input.controls);
        }
        let (Some(current), host) = (&mut self.current, &self.playhead.clock) else { return };
        let (controls, needs_chase) = (block.input.controls, Performance::needs_chase(host.beats(), host));
        let in_place = host.seconds_in(host.beats()) <= GRACE || needs_chase && block.input.offline;
        let cue = (needs_chase && !in_place).then(|| {
            self.cues.locate(
                Assumptions::new(current.score(), host, controls, &self.recorder),
                host,
                jump == Jump::Seek { back: true },
            );
            self.cues.take_for_playhead(current.run, host)
        });
        let cue = cue.flatten();
        if jump != Jump::Start && !block.input.offline && !has_faded && (in_place || cue.is_some()) {
            self.tail.take_from(current, block.inputs(&self.recorder), cue.is_some());
        }
        if in_place {
            self.chase_in_place(block);
        } else if let Some(mut cue) = cue {
            cue.set_controls(controls, true);
            self.master.reset();
            self.master.set_gain(controls.master_gain(), jump == Jump::Start);
            self.hand_over(cue, true, block);
        } else {
            // Until a cue comes, the parts on the grid play.
            if jump == Jump::Start {
                current.clock.rewind();
            }
            if current.clock.follow(&self.playhead.unlooped(true), AS_GIVEN) == Change::Started {
                self.start_afresh(controls);
            }
        }
    }

    /// Puts a cue in the place of the current performance.
    fn hand_over(&mut self, cue: Box<Performance>, jumped: bool, block: &mut Block<'_>) {
        self.links.retire(self.outgoing.take().map(|outgoing| outgoing.performance));
        let Some(current) = &mut self.current else { return };
        let mut old = std::mem::replace(current, cue);
        current.clock.join(&self.playhead.clock);
        current.sim.take_midi_from(&mut old.sim, jumped, &current.clock);
        current.set_controls(block.input.controls, false);
        let keyboard = old.sim.take_keyboard();
        current.resume_keys(keyboard);
        if keyboard.any_down() {
            self.cues.disturb();
        }
        let reporter = &mut block.reporter(current, &mut self.reports);
        current.sim.report_faults(current.clock.frame(), reporter);
        self.cues.retire(old);
    }

    /// Plays from the top to the playhead on this thread, unheard. Only an offline render has time for more than a frame
    /// or two of that.
    fn chase_in_place(&mut self, block: &mut Block<'_>) {
        let (keyboard, controls) = (self.restart(), block.input.controls);
        let (Some(current), host) = (&mut self.current, &self.playhead.clock) else { return };
        current.clock = Clock::from_the_top(host.sample_rate(), host.tempo(), host.bars());
        let reporter = &mut block.reporter(current, &mut self.reports);
        current.sim.send_midi(0..1, reporter);
        current.set_controls(controls, true);
        self.master.set_gain(controls.master_gain(), true);
        let inputs = Inputs { controls, audio: &[], offset: 0, takes: self.recorder.takes() };
        let goal = frame_of(current.clock.time_of(host.beats()));
        while current.clock.frame() < goal {
            let frames = (goal - current.clock.frame()) as usize;
            let span = current.play(frames, inputs, &mut NoEvents);
            self.master.process(&span, current.renderer.buses());
        }
        current.clock.join(host);
        current.sim.chase_midi(&current.clock);
        current.resume_keys(keyboard);
        let reporter = &mut block.reporter(current, &mut self.reports);
        current.sim.report_faults(goal, reporter);
    }

    /// Starts the world from its beginning, wherever the song is.
    fn start_afresh(&mut self, controls: &Controls) {
        let keyboard = self.restart();
        self.master.set_gain(controls.master_gain(), true);
        if let Some(current) = &mut self.current {
            current.set_controls(controls, true);
            current.resume_keys(keyboard);
        }
    }

    /// Puts the newest score at its beginning, with no sound and no MIDI input, and gives the input that there was.
    pub(super) fn restart(&mut self) -> Keyboard {
        self.links.retire(self.outgoing.take().map(|outgoing| outgoing.performance));
        self.master.reset();
        let Some(current) = &mut self.current else { return Keyboard::default() };
        let keyboard = current.sim.take_keyboard();
        if let Some(mut next) = self.next.take() {
            next.clock = current.clock;
            next.sim.end_midi_of(&mut current.sim);
            self.links.retire(Some(std::mem::replace(current, next)));
        } else {
            current.restart();
        }
        keyboard
    }
}
