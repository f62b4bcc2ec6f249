//! Lets a simulation go on where it was not heard before: with a new renderer, or in another one's place.

use super::world::Keyboard;
use super::{EventKind, EventSink, Failure, Sim};
use crate::acoustics::Waypoint;
use crate::clock::Clock;
use crate::protocol::{CommandSink, RenderCommand, VoiceAction};
use crate::units::Frames;

impl Sim {
    /// Tells a renderer that has heard nothing yet where everybody is, and what sounds all the time.
    pub fn introduce(&mut self, clock: &Clock, commands: &mut dyn CommandSink) {
        let now = clock.frame();
        self.show_all(commands);
        for (id, copy) in self.tick.copies.iter().enumerate().filter(|(_, copy)| copy.state.age.is_some()) {
            let waypoint = self.waypoint(id, clock.now(), copy.state.ticker.cadence().period(clock), clock);
            // A body that is foreseen has been under way since its latest tick.
            let since = copy.state.ticker.last().map_or(Frames::ZERO, |last| clock.now() - last.time);
            let way = waypoint.velocity * since.min(waypoint.period).max(Frames::ZERO).0;
            let waypoint = Waypoint { jump: true, ..waypoint.moved_to(waypoint.place() + way) };
            commands.apply(
                now,
                match id == self.listener() {
                    true => RenderCommand::PlaceListener(waypoint, copy.state.body.heading),
                    false => RenderCommand::Place { id, waypoint, newborn: true, direct: copy.state.direct },
                },
            );
        }
        for (agent, own) in self.agents[..self.score.scene().agents.len()].iter().enumerate() {
            commands.apply(now, RenderCommand::Reverb(agent, own.reverb));
        }
        self.sustain_again(now, commands);
    }

    /// Starts the continuous voices, which would otherwise wait for their next tick.
    pub fn sustain_again(&self, now: u64, commands: &mut dyn CommandSink) {
        for id in 0..self.listener() {
            for voice in self.voices_of(id).filter(|voice| self.part(*voice).is_sustained()) {
                let sound = self.part(voice).hit().sound(&self.tick.surroundings(&self.score, id), None);
                commands.apply(now, voice.command(VoiceAction::Sustain(&sound, 0)));
            }
        }
    }

    /// The longest time by which any copy plays early.
    pub fn longest_lead(&self) -> Frames {
        let living = self.tick.copies.iter().filter(|copy| copy.state.is_alive());
        living.map(|copy| copy.state.tick_lead()).fold(Frames::ZERO, Frames::max)
    }

    /// Takes out what has come from the host's MIDI input, and leaves it as if nothing had.
    pub fn take_keyboard(&mut self) -> Keyboard {
        std::mem::take(&mut self.tick.world.keyboard)
    }

    /// Takes the place of a simulation at the same position, or at another if the song has `jumped`. The MIDI notes that
    /// sound there end, unless they sound here too.
    pub fn take_midi_from(&mut self, old: &mut Self, jumped: bool, clock: &Clock) {
        self.midi.go_on_from(&mut old.midi, jumped, clock);
    }

    /// Takes the place of a simulation that it does not go on from, and ends the MIDI notes that sound there.
    pub fn end_midi_of(&mut self, old: &mut Self) {
        std::mem::swap(&mut self.midi, &mut old.midi);
        self.midi.end_all();
    }

    /// After playing unheard up to the clock's frame: the host is yet to get the MIDI notes that sound.
    pub fn chase_midi(&mut self, clock: &Clock) {
        self.midi.chase(clock);
    }

    /// Reports the faults that stopped agents while it played unheard. Its warnings will be raised again.
    pub fn report_faults(&mut self, now: u64, events: &mut dyn EventSink) {
        for (agent, own) in self.agents.iter_mut().enumerate() {
            own.warned = Default::default();
            if let Some((copy, fault)) = own.fault {
                let failure = Failure { score: &self.score, agent, fault };
                events.report(&self.score, Some(agent), copy, now, EventKind::Error(failure));
            }
        }
    }
}
