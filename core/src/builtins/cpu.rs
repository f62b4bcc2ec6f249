//! Betablocker's threads, which walk a heap terrain and play their agent's voices.

use super::Need;
use super::machines::GROUP;
use super::{AgentCopy, Row, TickContext};
use crate::betablocker::{Memory, Played, Rules, SIDE, Thread, byte};
use crate::point::Point;
use crate::script::{Call, Gives, Outcome, Param};
use crate::sim::sequencer::{Pitching, Role};
use crate::sim::world::Ground;
use crate::terrain::Kind;

pub(super) const ROWS: &[Row] = &[Row::function("cpu", &[Param::number("address", "0 to 255")], Gives::Number, cpu)
    .needs(&[Need::Thread, Need::InOrder, Need::Canvas, Need::Numbers(1)])
    .doc(
        GROUP,
        "Runs one instruction of a thread that starts at this address of `[terrain] heap`, and gives its last pitch.",
        "every(1/16);\ncpu(0);\nsynth(\"pluck\");",
    )];

/// For a heap terrain only, which has a cell for each address.
impl Memory for Ground {
    fn read(&self, address: u8) -> u8 {
        byte(self.field().cells()[usize::from(address)].into())
    }

    fn write(&mut self, address: u8, value: u8) {
        self.paint(address.into(), value.into());
    }
}

/// A copy's thread.
#[derive(Clone, Copy, Debug)]
pub struct Cpu {
    pub thread: Thread,
    start: u8,
    /// What NOTE and VOX last popped, and whether one has in this tick.
    pitch: Option<u8>,
    sound: u8,
    plays: bool,
}

fn cpu(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    if tick.world.ground.terrain().kind() != Kind::Heap {
        return Err("a thread needs a heap to run on, such as `heap = \"PSHL 60 NOTE JMP 0\"` under `[terrain]`".into());
    }
    let (start, slot) = (byte(call.number(0)), &mut tick.players[tick.me].state.cpu);
    let fresh = Cpu { thread: Thread::at(start), start, pitch: None, sound: 0, plays: false };
    let cpu = slot.insert(slot.filter(|cpu| cpu.start == start).unwrap_or(fresh));
    // A first tick between two steps of the grid is no occasion for a hit, so a NOTE in it would be lost.
    if !tick.moment.between
        && let Some(played) = cpu.thread.step(&mut tick.world.ground, Rules::Rhythm)
    {
        cpu.plays = true;
        match played {
            Played::Note(pitch) => cpu.pitch = Some(pitch),
            Played::Vox(sound) => cpu.sound = sound,
        }
    }
    let (address, pitch) = (usize::from(cpu.thread.address()), cpu.pitch.unwrap_or(0));
    let cell = Point::new((address % SIDE) as f64 + 0.5, (address / SIDE) as f64 + 0.5);
    tick.move_body(call, |body, ground| body.jump(cell, ground));
    call.charge(32);
    Ok(pitch.into())
}

impl TickContext {
    /// After a snippet has run: its thread says of each voice whatever the snippet has not.
    pub(super) fn play_thread(&mut self) {
        let AgentCopy { state, parts } = &mut self.players[self.me];
        if !self.machines.threads[self.agent] {
            state.cpu = None;
            return;
        }
        let plays = state.cpu.as_mut().is_some_and(|cpu| std::mem::take(&mut cpu.plays));
        let named = parts.iter_mut().enumerate().filter(|(voice, _)| self.voices >> voice & 1 == 1);
        for pattern in named.map(|(_, part)| &mut part.pattern) {
            if pattern.trigger.is_none() && pattern.grid().is_none() {
                pattern.trigger = Some(plays);
            }
            let Some(cpu) = state.cpu else { continue };
            pattern.narrow(Role::Source, cpu.sound.into());
            if let Some(pitch) = cpu.pitch.filter(|_| pattern.ring(Role::Pitch).is_none()) {
                pattern.pitching = Pitching::Byte;
                pattern.set(Role::Pitch, &[pitch.into()], None);
            }
        }
    }
}
