//! Moves what is alive from the old stage into a new one, so that only what was edited changes.

use std::mem::swap;

use super::Controls;
use super::midi_out::MidiOut;
use super::stage::{DRY, Stage, Status, first_state, start};
use crate::builtins::State;
use crate::chunk::CHUNK;
use crate::clock::Clock;

/// The most seconds by which a run for the next beat or bar comes early, for a tick and for the travel time.
const EARLIEST: (f64, f64) = (0.05, 0.25);

impl Stage {
    /// Frames before a beat at which new code must take over, to have ticked before that beat is played.
    pub fn notice(&self, clock: &Clock) -> f64 {
        let living = self.tick.players.iter().filter(|player| player.state.is_alive());
        let lead =
            living.map(|player| player.state.tick_lead()).fold(0.0, f64::max).min(EARLIEST.1 * clock.sample_rate());
        let tick = (1.0 / self.score.scene().world.rate).min(EARLIEST.0) * clock.sample_rate();
        lead + tick + 2.0 * CHUNK as f64
    }

    /// Between two chunks. Agents are matched by name. Says whether some copy was left behind in `old`, which then
    /// has sound of its own to fade out.
    pub fn adopt(&mut self, old: &mut Self, controls: &Controls, clock: &Clock, midi: &mut MidiOut) -> bool {
        self.set_controls(controls, true);
        self.tick.world.ground.adopt(&mut old.tick.world.ground);
        self.tick.world.keyboard = old.tick.world.keyboard;
        swap(&mut self.tick.machines.heaps, &mut old.tick.machines.heaps);
        (self.budget, self.diary.vantage) = (old.budget, old.diary.vantage);
        let (names, old_names) = (self.score.names(), old.score.names());
        self.tick.world.mail.adopt(&old.tick.world.mail, matches(&names.messages, &old_names.messages));
        for (name, old_name) in matches(&names.shared, &old_names.shared) {
            self.shared[name] = old.shared[old_name];
        }
        if let (Some(bank), Some(old_bank)) = (&mut self.audition, &mut old.audition) {
            bank.adopt(old_bank);
        }

        // A bit for each slot whose agent is still on it, and for each whose code is the same too.
        let (mut staying, mut unchanged) = (0u64, 0u64);
        for agent in 0..self.troupes.len() {
            let Some(was) = old.score.find(self.score.name(agent)) else { continue };
            let same_code = self.score.code(agent) == old.score.code(was)
                && self.score.scene().prelude.text == old.score.scene().prelude.text;
            self.adopt_troupe(agent, old, was);
            for copy in 0..self.plan(agent).players.len().min(old.plan(was).players.len()) {
                self.adopt_copy(Match { agent, was, copy, same_code }, old, clock);
            }
            if let Some((now, before)) = self.score.scene().agents.get(agent).zip(old.score.scene().agents.get(was)) {
                let bit = u64::from(now.slot == before.slot) << now.slot;
                staying |= bit;
                unchanged |= if same_code && now.count == before.count && now.pool == before.pool { bit } else { 0 };
            }
        }
        midi.end(|slot| staying >> slot & 1 == 0);
        midi.end_begun(|slot| unchanged >> slot & 1 == 0);
        self.geometry.adopt(&old.geometry, &self.kept);
        if self.air == old.air && self.kept.iter().zip(0..).all(|(was, player)| *was == Some(player)) {
            // The usual edit leaves the air as it is, and thousands of paths need not be moved one by one.
            swap(&mut self.space, &mut old.space);
        } else {
            self.space.adopt(&mut old.space, &self.kept);
        }
        self.set_controls(controls, false);
        self.take_roll();
        self.kept.iter().flatten().count() < old.kept.len()
    }

    fn adopt_troupe(&mut self, agent: usize, old: &mut Self, was: usize) {
        let (troupe, former) = (&mut self.troupes[agent], &mut old.troupes[was]);
        let (plan, old_plan) = (&self.score.plans()[agent], &old.score.plans()[was]);
        swap(&mut troupe.fader, &mut former.fader);
        troupe.status = Status { stopped: false, ..former.status };
        for (bank, old_bank) in troupe.banks.iter_mut().zip(&mut former.banks) {
            match (&mut *bank, &mut *old_bank) {
                (Some(bank), Some(old_bank)) => bank.adopt(old_bank),
                // The code has a voice less. Its bank comes along to ring out.
                (None, Some(spare)) if !spare.is_silent() && spare.copies() <= plan.players.len() => {
                    (0..spare.copies()).for_each(|copy| spare.release(copy, 0));
                    swap(bank, old_bank);
                }
                _ => {}
            }
        }
        if self.ears == old.ears && former.reverb.as_ref().is_some_and(|reverb| plan.reverb || reverb.is_ringing()) {
            swap(&mut troupe.reverb, &mut former.reverb);
        }
        if !plan.reverb {
            troupe.status.room.0 = DRY.0;
        }
        if plan.senses == old_plan.senses {
            troupe.hearings.iter_mut().zip(&mut former.hearings).for_each(|(hearing, old)| swap(hearing, old));
        }
        troupe.mixtures.iter_mut().zip(&former.mixtures).for_each(|(mixture, old)| *mixture = *old);
    }

    fn adopt_copy(&mut self, Match { agent, was, copy, same_code }: Match, old: &mut Self, clock: &Clock) {
        let (scene, plan, old_plan) = (self.score.scene(), &self.score.plans()[agent], &old.score.plans()[was]);
        let (player, old_player) = (plan.players.start + copy, old_plan.players.start + copy);
        if let Some(kept) = self.kept.get_mut(player) {
            *kept = Some(old_player as u32);
        }
        let (it, former) = (&mut self.tick.players[player], &mut old.tick.players[old_player]);
        // Changing the code or the count brings the first copies back to life.
        if !former.state.is_alive() && copy < plan.count && !(same_code && plan.count == old_plan.count) {
            return;
        }
        let memory = &mut self.troupes[agent].memories[copy];
        memory.adopt(&old.troupes[was].memories[copy], self.score.program(agent), old.score.program(was));
        it.parts.iter_mut().zip(&mut former.parts).for_each(|(part, old)| part.adopt(old, same_code));
        it.state = former.state;

        // What the code no longer sets goes back to the scene's value.
        let State { body, ticker, rng, lead, cue, .. } = &mut it.state;
        if !plan.sets_cadence || plan.cadence_is_constant && !same_code {
            ticker.set(plan.cadence, clock, clock.now());
        }
        body.edges = if plan.sets_edges { body.edges } else { scene.world.edges };
        body.friction = if plan.sets_friction { body.friction } else { 0.0 };
        *lead = if plan.leads { *lead } else { 0.0 };
        *cue = if plan.cues { *cue } else { 0.0 };
        if scene.seed != old.score.scene().seed {
            *rng = first_state(&self.score, agent, player).rng;
        }
        if agent == scene.agents.len() && scene.listener.heading != old.score.scene().listener.heading {
            body.heading = scene.listener.heading;
        }
        let ground = &self.tick.world.ground;
        if copy < plan.count && start(&self.score, agent, copy) != start(&old.score, was, copy) {
            body.jump(start(&self.score, agent, copy), ground);
        } else if ground.field().size() != old.score.terrain().field().size() {
            body.jump(body.position, ground);
        }
    }
}

#[derive(Clone, Copy)]
struct Match {
    /// The agent's number in the new stage and in the old.
    agent: usize,
    was: usize,
    copy: usize,
    same_code: bool,
}

/// Pairs each name's number with its number among the old names.
fn matches<'a>(names: &'a [String], old: &'a [String]) -> impl Iterator<Item = (usize, usize)> + 'a {
    names.iter().enumerate().filter_map(|(index, name)| {
        let was = if old.get(index) == Some(name) { Some(index) } else { old.iter().position(|old| old == name) };
        Some((index, was?))
    })
}
