//! What the editor does to a simulation.

use super::Sim;
use crate::point::Point;
use crate::protocol::{CommandSink, NoSound, RenderCommand};
use crate::units::Frames;

impl Sim {
    /// Moves one copy of the agent with this name, or all of them.
    pub fn move_agent(&mut self, name: &str, copy: Option<usize>, to: Point, commands: &mut dyn CommandSink) {
        let ids =
            self.score.find(name).filter(|_| to.is_finite()).map_or(0..0, |agent| self.plan(agent).copies.clone());
        for id in ids.skip(copy.unwrap_or(0)).take(copy.map_or(usize::MAX, |_| 1)) {
            self.tick.copies[id].state.body.carry(to, &self.tick.world.ground);
            self.show(id, 0, commands);
        }
    }

    /// Sets `world.NAME`, if a snippet names it.
    pub fn share(&mut self, name: &str, value: f64) {
        if let Some(slot) = self.score.names().shared.iter().position(|known| known == name && value.is_finite()) {
            self.shared[slot] = value;
        }
    }

    /// Lifts every key, and cuts every voice, tail and MIDI note.
    pub fn cut_all(&mut self, now: u64, commands: &mut dyn CommandSink) {
        self.tick.world.keyboard.lift_all();
        self.end_keys(now, &mut NoSound);
        self.midi.end_all();
        for agent in 0..self.score.scene().agents.len() {
            let travel = self.score.plans()[agent]
                .copies
                .clone()
                .map(|id| self.geometry.travel(id))
                .fold(Frames::ZERO, Frames::max);
            commands.apply(now, RenderCommand::Cut(agent, travel.0 as usize));
        }
    }
}
