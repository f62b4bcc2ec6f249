//! Betablocker's threads, which walk a heap terrain and play their agent's voices.

use super::betablocker::GROUP;
use crate::betablocker::{SIDE, Walker, byte};
use crate::builtins::needs::Need;
use crate::builtins::row::Row;
use crate::point::Point;
use crate::script::{Call, Gives, Outcome, Param};
use crate::sim::sequencer::{Pitching, Setting};
use crate::sim::{AgentCopy, TickContext};
use crate::terrain::Kind;

pub(super) const ROWS: &[Row] = &[Row::function("cpu", &[Param::number("address", "0 to 255")], Gives::Number, cpu)
    .needs(&[Need::Thread, Need::InOrder, Need::Canvas, Need::Numbers(1)])
    .doc(
        GROUP,
        "Runs one instruction of a thread that starts at this address of `[terrain] heap`, and gives its last pitch.",
        "every(1/16);\ncpu(0);\nsynth(\"pluck\");",
    )];

fn cpu(tick: &mut TickContext, call: &mut Call<'_>) -> Outcome {
    if tick.world.ground.terrain().kind() != Kind::Heap {
        return Err("a thread needs a heap to run on, such as `heap = \"PSHL 60 NOTE JMP 0\"` under `[terrain]`".into());
    }
    let start = byte(call.number(0));
    let slot = &mut tick.copies[tick.me].state.walker;
    let cpu = slot.insert(slot.filter(|cpu| cpu.start == start).unwrap_or(Walker::at(start)));
    // A first tick between two steps of the grid is no occasion for a hit, so a NOTE in it would be lost.
    if !tick.moment.between {
        cpu.step(&mut tick.world.ground);
    }
    let (address, pitch) = (usize::from(cpu.thread.address()), cpu.pitch.unwrap_or(0));
    let cell = Point::new((address % SIDE) as f64 + 0.5, (address / SIDE) as f64 + 0.5);
    tick.move_body(call, |body, ground| body.jump(cell, ground));
    call.charge(32);
    Ok(pitch.into())
}

/// After a snippet that can call `cpu` has run: its thread says of each voice whatever the snippet has not.
pub fn play_thread(tick: &mut TickContext) {
    let AgentCopy { state, parts } = &mut tick.copies[tick.me];
    let plays = state.walker.as_mut().is_some_and(|cpu| std::mem::take(&mut cpu.plays));
    let named = parts.iter_mut().enumerate().filter(|(voice, _)| tick.voices >> voice & 1 == 1);
    for settings in named.map(|(_, part)| &mut part.settings) {
        if settings.trigger.is_none() && !settings.has_steps() {
            settings.trigger = Some(plays);
        }
        let Some(cpu) = state.walker else { continue };
        settings.narrow(Setting::Source, cpu.sound.into());
        if let Some(pitch) = cpu.pitch.filter(|_| !settings.has_values(Setting::Pitch)) {
            settings.pitching = Pitching::Byte;
            settings.set(Setting::Pitch, &[pitch.into()], None);
        }
    }
}
